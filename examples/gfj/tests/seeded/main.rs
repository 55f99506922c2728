//! Whatever `--emit java` prints must pass the checker for annotated programs, and javac.
//!
//!     GFJ_CORPUS=FOLDER cargo test -p gfj -- --include-ignored

mod generator;
#[path = "../javac/mod.rs"]
mod javac;

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use example_driver::testing::Example;

const GFJ: Example = Example(env!("CARGO_BIN_EXE_gfj"));

/// What `gfj` prints for a program that it accepts, or else its messages and the program.
fn accepted(options: &[&str], file: &Path) -> Result<Vec<u8>, String> {
    let path = file.to_str().expect("a path in UTF-8");
    let output = GFJ.run(Path::new("."), &[options, &["--format", "short", path]].concat());
    if output.status.success() {
        return Ok(output.stdout);
    }
    let text = fs::read_to_string(file).expect("the program is readable");
    Err(format!("{}{text}", String::from_utf8_lossy(&output.stdout)))
}

/// Infers each program, and gives the files in `folder` that have them as Java.
fn as_java(programs: &[PathBuf], folder: &Path) -> Vec<PathBuf> {
    let translate = |program: &PathBuf| {
        let java = folder.join(program.file_name().expect("a file")).with_extension("java");
        fs::write(&java, accepted(&["--emit", "java"], program)?).expect("the file is written");
        accepted(&["--dialect", "annotated"], &java).map(|_| java)
    };
    let results: Vec<_> = programs.iter().map(translate).collect();
    let wrong: Vec<_> = results.iter().filter_map(|result| result.clone().err()).collect();
    assert!(wrong.is_empty(), "{} of {}:\n{}", wrong.len(), programs.len(), wrong.join("\n"));
    results.into_iter().flatten().collect()
}

/// Writes the erased programs, each of which is well-typed with its annotations.
fn erased(seeds: Range<u64>, folder: &Path) -> Vec<PathBuf> {
    let write = |seed| {
        let (text, file) = (generator::program(seed), folder.join(format!("seed{seed}.fj")));
        fs::write(&file, text.annotated).expect("the file is written");
        assert_eq!(accepted(&["--dialect", "annotated"], &file).err(), None);
        fs::write(&file, text.erased).expect("the file is written");
        file
    };
    seeds.map(write).collect()
}

/// Those that `GFJ_SEEDS` gives as `FIRST..END`, or else the usual ones.
fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("GFJ_SEEDS") else { return usual };
    let (first, end) = range.split_once("..").expect("a range");
    first.parse().expect("a number")..end.parse().expect("a number")
}

fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).expect("the folder is readable").flatten();
    entries
        .map(|entry| entry.path())
        .filter(|path| path.extension() == Some("fj".as_ref()))
        .collect()
}

fn assert_javac_accepts(files: &[PathBuf]) {
    let refused: Vec<_> =
        files.iter().zip(javac::errors(files)).filter(|(_, error)| error.is_some()).collect();
    assert_eq!(refused, []);
}

#[test]
fn erased_programs_get_types_that_check() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let programs = erased(seeds(0..60), folder.path());
    assert_eq!(as_java(&programs, folder.path()).len(), programs.len());
}

#[test]
fn programs_that_need_a_wide_search_get_types_that_check() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    assert!(!as_java(&programs_in(Path::new("tests/seeded/hard")), folder.path()).is_empty());
}

#[test]
#[ignore = "needs javac"]
fn javac_accepts_the_samples_and_the_erased_programs() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let samples = ["samples/ambiguous.fj", "samples/inferred.fj"].map(PathBuf::from);
    let programs = [samples.to_vec(), erased(seeds(0..500), folder.path())].concat();
    assert_javac_accepts(&as_java(&programs, folder.path()));
}

#[test]
#[ignore = "needs javac and GFJ_CORPUS"]
fn javac_accepts_the_corpus() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let programs = programs_in(Path::new(&std::env::var_os("GFJ_CORPUS").expect("GFJ_CORPUS")));
    assert!(!programs.is_empty(), "the corpus is empty");
    assert_javac_accepts(&as_java(&programs, folder.path()));
}
