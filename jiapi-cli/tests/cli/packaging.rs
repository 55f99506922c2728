//! The runtime as modules, and crates that are packaged with it.

use super::*;

const SPEC: &str = r#"file checker
code requires {:
    use jiapi_runtime::Text;
    fn shout(text: &Text) -> Text { Text::from(text.to_uppercase()) }
:}
%%
atomic { unit }
node Word (text: id)
%%
def loud(text: string): string = {: shout(&text) :}
%%
action Word for w {
  let text <- loud("{w.text}")
  warn Loud "{text}"
}
%%
test "Rust sees the runtime" : loud("a") == "A"
"#;

/// Prints `HI`, by means of the `checker` and the `jiapi_runtime` that are in scope.
const MAIN: &str = r#"
fn main() {
    let (mut tree, span) = (checker::Tree::new(), jiapi_runtime::Span::default());
    let text = tree.name(span, "hi");
    let word = tree.add(span, checker::nodes::Word { text });
    let checker = checker::Checker::new(&tree);
    checker.check(word);
    println!("{}", checker.diagnostics()[0]);
}
"#;

fn write(project: &Path, files: &[(&str, &str)]) {
    for (file, text) in files {
        fs::create_dir_all(project.join(file).parent().unwrap()).unwrap();
        fs::write(project.join(file), text).unwrap();
    }
}

/// Runs `jiapi runtime --modules`, and adds to each file what that says.
fn follow_advice(project: &Path) {
    let advice = jiapi(project, &["runtime", "--modules"]).err;
    for step in advice.split("Add to ").skip(1) {
        let (file, lines) = step.split_once(":\n").unwrap();
        let old = fs::read_to_string(project.join(file)).unwrap();
        fs::write(project.join(file), old + lines).unwrap();
    }
    assert_eq!(jiapi(project, &["runtime"]).err, "");
    fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
}

#[track_caller]
fn succeeds(run: Outcome) -> Outcome {
    assert_eq!(run.code, 0, "{}{}", run.out, run.err);
    run
}

#[test]
#[ignore = "slow"]
fn a_new_project_is_packaged_as_it_stands() {
    let folder = tempfile::tempdir().unwrap();
    succeeds(jiapi(folder.path(), &["new", "packed"]));
    let project = &folder.path().join("packed");
    fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    let without = succeeds(cargo_without_jiapi(project, &["package"])).err;
    assert!(!without.contains("checker.rs"), "{without}");

    // Cargo fails a package whose build script changes it.
    let spec = fs::read_to_string(project.join("language.jiapi")).unwrap();
    write(project, &[("language.jiapi", &spec.replace("Mismatch", "Clash"))]);
    let stale = succeeds(cargo(project, &["package"])).err;
    assert!(stale.contains("src/checker.rs is not what this `jiapi` makes"), "{stale}");
}

#[test]
#[ignore = "slow"]
fn a_strict_library_of_edition_2021_takes_the_modules_and_is_packaged() {
    let manifest = "[package]\nname = \"strict\"\nversion = \"0.1.0\"\nedition = \"2021\"\n\n\
        [features]\nparallel = []\njiapi-miette = []\njiapi-parallel = [\"dep:rayon-core\"]\n\n\
        [dependencies.rayon-core]\nversion = \"1\"\noptional = true\n";
    let library = "//! A library.\n#![deny(missing_docs, missing_debug_implementations)]\n\
        #![deny(clippy::pedantic, clippy::nursery)]\n\n\
        /// A nested module.\n#[allow(missing_docs, missing_debug_implementations)]\n\
        #[allow(clippy::pedantic, clippy::nursery)]\npub mod front {\n    pub mod checker;\n}\n\
        pub mod jiapi_lsp;\n";
    let folder = folder_with("a.jiapi", SPEC);
    let project = folder.path();
    let own_checker = format!("mod checker;\nuse strict::jiapi_runtime;\n{MAIN}");
    write(
        project,
        &[
            ("Cargo.toml", manifest),
            ("src/lib.rs", library),
            ("src/main.rs", &format!("use strict::{{front::checker, jiapi_runtime}};\n{MAIN}")),
            ("src/bin/second/main.rs", &own_checker),
        ],
    );
    follow_advice(project);
    for output in ["src/front", "src/bin/second"] {
        assert_eq!(jiapi(project, &["gen", "a.jiapi", "-o", output, "--tests"]).err, "");
    }
    for binary in ["strict", "second"] {
        assert_eq!(succeeds(cargo(project, &["run", "-q", "--bin", binary])).out, "HI\n");
    }
    let tested = succeeds(cargo(project, &["test", "-q"])).out;
    assert_eq!(tested.matches("running 1 test\n").count(), 2, "{tested}");
    assert_eq!(tested.matches("running 0 tests\n").count(), 2, "{tested}");
    succeeds(cargo(project, &["clippy", "--all-features", "--", "-D", "warnings"]));
    assert_eq!(cargo(project, &["doc", "-q", "--no-deps", "--lib"]).err, "");
    // In this edition, what an `if let` borrows stays borrowed in its `else`.
    let rescoped = ["clippy", "-q", "--lib", "--", "--force-warn", "if_let_rescope"];
    let warnings = succeeds(cargo(project, &rescoped)).err;
    assert!(!warnings.contains("src/jiapi_"), "{warnings}");
    succeeds(cargo_without_jiapi(project, &["package"]));
}

#[test]
#[ignore = "slow"]
fn a_crate_of_procedural_macros_takes_the_modules() {
    let folder = folder_with("a.jiapi", SPEC);
    let manifest = "[package]\nname = \"macros\"\nedition = \"2024\"\n[lib]\nproc-macro = true\n";
    write(folder.path(), &[("Cargo.toml", manifest), ("src/lib.rs", "mod checker;\n")]);
    follow_advice(folder.path());
    succeeds(jiapi(folder.path(), &["gen", "a.jiapi", "-o", "src"]));
    assert_eq!(cargo(folder.path(), &["check", "-q"]).err, "");
}

#[test]
fn both_forms_have_their_licences_and_pass_rustfmt() {
    let folder = tempfile::tempdir().unwrap();
    succeeds(jiapi(folder.path(), &["new", "both"]));
    let project = &folder.path().join("both");
    let advice = succeeds(jiapi(project, &["runtime", "-o", "jiapi"])).err;
    let manifest = fs::read_to_string(project.join("Cargo.toml")).unwrap();
    let (_, paths) = advice.split_once("[dependencies]").unwrap();
    write(project, &[("Cargo.toml", &(manifest + paths))]);
    succeeds(cargo(project, &["fmt", "--all", "--check"]));
    let forms = ["src/jiapi_", "jiapi/jiapi-"];
    for folder in
        forms.iter().flat_map(|form| ["runtime", "report"].map(|it| format!("{form}{it}")))
    {
        for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
            let written = fs::read(project.join(&folder).join(licence)).unwrap();
            assert!(written == fs::read(root().join(licence)).unwrap(), "{folder}/{licence}");
        }
    }
}

#[test]
fn runtime_says_what_an_upgrade_lacks_and_spares_the_users_module() {
    let folder =
        folder_with("Cargo.toml", "[package]\nname = \"a\"\n[lib]\npath = \"rust/a.rs\"\n");
    let project = folder.path();
    write(project, &[("rust/a.rs", "mod jiapi_runtime;"), ("rust/jiapi_report/mod.rs", "mine")]);
    assert_eq!(jiapi(project, &["runtime", "--modules"]).code, 2);
    assert!(!project.join("rust/jiapi_runtime").exists());

    fs::remove_file(project.join("rust/jiapi_report/mod.rs")).unwrap();
    succeeds(jiapi(project, &["runtime", "--modules"]));
    let advice = succeeds(jiapi(&project.join("rust"), &["runtime"])).err;
    assert!(advice.contains("\nena = ") && !advice.contains("miette"), "{advice}");
    assert!(!advice.contains("mod ") && !project.join("rust/jiapi").exists(), "{advice}");
}
