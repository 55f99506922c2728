//! The back ends agree on every spec that we ship: on its own tests, and on random trees.

use std::fs;
use std::path::{Path, PathBuf};

use agreement::project::{Module, Project, Trial};
use agreement::transcript::{self, Reach};
use agreement::{files, on_all_cores, trees};

const SEED: u64 = 1;
const TREES_PER_KIND: usize = 100;

/// The shipped specs that can be interpreted, with random trees after their own tests.
fn with_random_trees(scratch: &Path) -> Vec<Module> {
    let paths = files::shipped();
    let text = |path: &Path| fs::read_to_string(files::repository().join(path)).unwrap();
    let load = |path: &Path| files::load(path).unwrap_or_else(|errors| panic!("{errors}"));
    // The copies keep their places among each other, in case one names another.
    paths
        .iter()
        .chain(&files::grammars())
        .for_each(|path| files::write(&scratch.join(path), &text(path)));
    let module = |path: &Path| {
        let copy = scratch.join(path);
        let spec = (!files::is_part(&text(path))).then(|| load(&copy));
        let spec = spec.filter(|spec| !spec.has_rust())?;
        let trees = trees::varied(&spec, SEED, TREES_PER_KIND * spec.schema.nodes.len());
        // Another spec may be reading the copy. But parts give their tests only to the file that they name.
        let is_part = |each: &PathBuf| files::is_part(&text(each));
        let has_parts =
            paths.iter().filter(|each| each.starts_with(path.with_extension(""))).any(is_part);
        let longer = if has_parts { copy } else { copy.with_extension("trees.jiapi") };
        files::write(&longer, &files::with_tests(&text(path), &trees::as_tests(&trees)));
        let name = path.with_extension("").display().to_string().to_lowercase();
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let with_trees = load(&longer);
        assert_eq!(with_trees.tests.len(), spec.tests.len() + trees.len(), "the tests of {name}");
        Some(Module { name, spec: with_trees, trial: Trial::Tests })
    };
    on_all_cores(&paths, |path| module(path)).into_iter().flatten().collect()
}

#[test]
#[ignore = "compiles for minutes"]
fn the_back_ends_agree_on_each_specs_tests_and_on_random_trees() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("agreement/shipped");
    let modules = with_random_trees(&scratch);
    assert!(modules.iter().any(|module| module.name == "specs_tiny"));
    let faults = Project::new(&scratch, &modules).faults();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));

    let (mut actions, mut codes) = (Reach::default(), Reach::default());
    for Module { name, mut spec, .. } in modules {
        let tests = spec.tests.len();
        spec.tests.retain(|&id| spec.functions[id].name.starts_with(trees::TEST_NAME));
        let (trees, reach) = (spec.tests.len(), transcript::interpret(&spec));
        println!(
            "{name}: {} tests; {trees} random trees reach {} actions and {} codes",
            tests - trees,
            reach.actions,
            reach.codes
        );
        actions += reach.actions;
        codes += reach.codes;
    }
    println!("in all, random trees reach {actions} actions and {codes} codes");
    assert!(actions.is_at_least(75) && codes.is_at_least(60), "the trees test too little");
}
