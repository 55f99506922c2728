//! The verdicts of the C Minor compiler's test suite. The corpus is not part of this repository:
//! the test runs with `--ignored`, on the folder that `C_MINOR_CORPUS` names.

use example_driver::testing::Example;

#[test]
#[ignore = "needs the corpus in C_MINOR_CORPUS"]
fn the_corpus_gets_its_verdicts_and_none_rests_on_a_syntax_error() {
    let programs = Example(env!("CARGO_BIN_EXE_c-minor")).judge_corpus("C_MINOR_CORPUS");
    let wrong: Vec<_> = (programs.iter())
        .filter(|program| !program.agrees || program.printed.contains("error[Syntax]"))
        .map(|program| format!("{}\n{}", program.file, program.printed))
        .collect();
    let errors = || programs.iter().map(|program| program.errors().count());
    println!(
        "verdicts: {} of {}; rejected with one error only: {} of {}",
        programs.len() - wrong.len(),
        programs.len(),
        errors().filter(|count| *count == 1).count(),
        errors().filter(|count| *count > 0).count()
    );
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
