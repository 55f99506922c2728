//! The verdicts of the PCF terms of Krebs's thesis. The corpus is not part of this repository: the
//! test runs with `--ignored`, on the folder that `PCF_CORPUS` names.

use std::collections::BTreeSet;
use std::path::PathBuf;

use example_driver::testing::{Example, line_and_code};

#[test]
#[ignore = "needs the corpus in PCF_CORPUS"]
fn the_corpus_gets_its_verdicts_in_both_modes() {
    let corpus = PathBuf::from(std::env::var_os("PCF_CORPUS").expect("PCF_CORPUS is set"));
    // PCF has commas only between its terms.
    let terms = |file| std::fs::read_to_string(corpus.join(file)).unwrap().split(',').count();
    let run = |mode: &[&str], file| {
        let args = [mode, &["--format", "short", file]].concat();
        let output = Example(env!("CARGO_BIN_EXE_pcf")).run(&corpus, &args);
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    };
    let (good, bad) = (terms("welltyped.typ"), terms("illtyped.typ"));
    for mode in [&[][..], &["--bottom-up"], &["--dialect", "ml"]] {
        let (code, types) = run(mode, "welltyped.typ");
        assert_eq!((code, types.lines().count()), (Some(0), good), "{mode:?}\n{types}");
        assert_eq!(types, run(&[], "welltyped.typ").1, "{mode:?}");

        // Each ill-typed term is on a line of its own.
        let (code, errors) = run(mode, "illtyped.typ");
        let line = |message| match line_and_code(message) {
            Some((line, "Mismatch" | "UnknownName" | "NotAFunction")) => line,
            _ => panic!("{mode:?}: this is no type error: {message}"),
        };
        let lines: BTreeSet<_> = errors.lines().map(line).collect();
        assert_eq!((code, lines.len()), (Some(1), bad), "{mode:?}\n{errors}");
        println!("{mode:?}: {good} terms accepted, {bad} rejected");
    }
}
