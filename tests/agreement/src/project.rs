//! A Cargo project with the generated code of many specs, so that the compiler starts only once.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};

use jiapi_codegen::tool::{Output, test_program};
use jiapi_spec::ir::Spec;
use quote::{format_ident, quote};
use serde_json::Value;

use crate::files::{repository, write};
use crate::{on_all_cores, ready, transcript};

const PEST: &str = "pest = '2'\npest_derive = { version = '2', features = ['grammar-extras'] }\n";

/// A spec, under a name that suits a Rust module.
pub struct Module {
    pub name: String,
    pub spec: Spec,
    pub trial: Trial,
}

/// What both back ends run. Each kind of tree has the compiler build the rules anew, so it is one.
pub enum Trial {
    Tests,
    /// These trees, as [ready] ones.
    Threads(Vec<String>),
}

/// Its library has the checkers as `jiapi gen` writes them, and its program has their trials.
pub struct Project<'m> {
    folder: PathBuf,
    modules: &'m [Module],
}

impl<'m> Project<'m> {
    /// Writes the project into `folder`. Projects in one parent folder share what Cargo builds.
    pub fn new(folder: &Path, modules: &'m [Module]) -> Self {
        let project = Project { folder: folder.into(), modules };
        project.write_manifest();
        let checkers = on_all_cores(modules, |module| project.write_module(module));
        project.write_library(&checkers);
        project.write_program();
        project
    }

    /// Every warning of rustc or clippy, and every test on which the back ends differ.
    pub fn faults(&self) -> Vec<String> {
        thread::scope(|threads| {
            let lints = threads.spawn(|| self.cargo("clippy", "checkers").1);
            let (program, complaints) = self.cargo("build", "tests");
            let disagreements = match program {
                Some(program) => self.disagreements(&program),
                None if complaints.is_some() => Vec::new(),
                None => vec!["Cargo names no program that it has built".into()],
            };
            lints.join().unwrap().into_iter().chain(complaints).chain(disagreements).collect()
        })
    }

    fn disagreements(&self, program: &Path) -> Vec<String> {
        let compare = |Module { name, spec, trial }: &Module| {
            let run = Command::new(program).arg(name).env("JIAPI_TRANSCRIPTS", "1").output();
            let run = run.expect("the program has been built");
            let compiled = [run.stdout, run.stderr].concat();
            let interpreted = match trial {
                Trial::Tests => transcript::interpret(spec).text,
                Trial::Threads(trees) => ready::interpret(spec, trees),
            };
            let difference =
                transcript::difference(&interpreted, &String::from_utf8_lossy(&compiled));
            Some(format!("{name}: {}", difference?))
        };
        on_all_cores(self.modules, compare).into_iter().flatten().collect()
    }

    fn package(&self, part: &str) -> String {
        format!("{}-{part}", self.folder.file_name().unwrap_or_default().display())
    }

    /// Cargo locks its target folder, so the two commands that run at once have one each.
    fn target(&self, command: &str) -> PathBuf {
        self.folder.with_file_name(format!("target-{command}"))
    }

    /// The program that the command has built, and its errors and warnings. Whatever the user's
    /// settings say, it builds for this machine, and in a folder of its own.
    fn cargo(&self, command: &str, part: &str) -> (Option<PathBuf>, Option<String>) {
        let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
            .args([command, "--offline", "--quiet", "--package", &self.package(part)])
            .args(["--target=host-tuple", "--message-format=json-render-diagnostics"])
            .env("CARGO_TARGET_DIR", self.target(command))
            .env("CARGO_BUILD_BUILD_DIR", self.target(command))
            .current_dir(&self.folder)
            .output()
            .expect("Cargo can be run");
        let events = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
        let program = events.flatten().find_map(|event| Some(event["executable"].as_str()?.into()));
        let (succeeded, printed) =
            (output.status.success(), String::from_utf8_lossy(&output.stderr));
        let complaints = format!("cargo {command} in {}:\n{printed}", self.folder.display());
        (program, (!succeeded || !printed.is_empty()).then_some(complaints))
    }

    fn write_manifest(&self) {
        // Unwinding and the standard library's own assertions would take a quarter of the build.
        let workspace = "[workspace]\nresolver = \"3\"\nmembers = [\"checkers\", \"tests\"]\n\n\
            [profile.dev]\ndebug = false\nincremental = false\ncodegen-units = 1\n\
            panic = \"abort\"\ndebug-assertions = false\noverflow-checks = true\n";
        write(&self.folder.join("Cargo.toml"), workspace);
        // The repository's versions are those that are sure to be there offline.
        fs::copy(repository().join("Cargo.lock"), self.folder.join("Cargo.lock")).unwrap();
        let has_parser = self.modules.iter().any(|module| module.spec.parser.is_some());
        // Generated code is for either edition.
        for (part, edition) in [("checkers", 2021), ("tests", 2024)] {
            let (name, runtime) = (self.package(part), repository().join("jiapi-runtime"));
            let parser = if part == "checkers" && has_parser { PEST } else { "" };
            let manifest = format!(
                "[package]\nname = {name:?}\nedition = \"{edition}\"\n\n\
                [dependencies.jiapi-runtime]\npath = {runtime:?}\n\
                features = [\"bigint\", \"floats\", \"parallel\"]\n\n\
                [dependencies]\n{parser}"
            );
            write(&self.folder.join(part).join("Cargo.toml"), &manifest);
        }
    }

    /// Writes its checker and its trial, and gives the checker's file.
    fn write_module(&self, Module { name, spec, trial }: &Module) -> String {
        let checker = Output::of(spec, &self.folder.join("checkers/src").join(name), false);
        checker.write().unwrap();
        let path = checker.path.display().to_string();
        let program = match trial {
            Trial::Tests => test_program(spec),
            Trial::Threads(trees) => {
                let main = ready::program(spec, &fs::read_to_string(&path).unwrap(), trees);
                quote!(include!(#path); #main).to_string()
            }
        };
        write(&self.folder.join(format!("tests/src/{name}.rs")), &program);
        path
    }

    fn write_library(&self, checkers: &[String]) {
        let modules =
            self.modules.iter().zip(checkers).enumerate().map(|(index, (module, path))| {
                let name = format_ident!("{}", module.name);
                // Lints differ between what is exported and what is not.
                let visibility = (index % 2 == 0).then(|| quote!(pub));
                quote!(#visibility mod #name { include!(#path); })
            });
        let library = quote! {
            #![warn(clippy::pedantic, missing_debug_implementations, unused_results)]
            #(#modules)*
        };
        write(&self.folder.join("checkers/src/lib.rs"), &library.to_string());
    }

    fn write_program(&self) {
        let (mut modules, mut arms) = (Vec::new(), Vec::new());
        for Module { name, .. } in self.modules {
            let (module, file) = (format_ident!("{name}"), format!("{name}.rs"));
            modules.push(quote! {
                mod #module {
                    include!(#file);
                    pub const MAIN: fn() -> ::std::process::ExitCode = main;
                }
            });
            arms.push(quote!(Some(#name) => #module::MAIN(),));
        }
        let main = quote! {
            #(#modules)*

            fn main() -> ::std::process::ExitCode {
                match ::std::env::args().nth(1).as_deref() {
                    #(#arms)*
                    other => panic!("there is no spec {other:?}"),
                }
            }
        };
        write(&self.folder.join("tests/src/main.rs"), &main.to_string());
    }
}
