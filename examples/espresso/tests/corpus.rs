//! The verdicts of the course's reference compiler. The corpus is not part of this repository: the
//! test runs with `--ignored`, on the folder that `ESPRESSO_CORPUS` names.

use example_driver::testing::{Example, line_and_code};

#[test]
#[ignore = "needs the corpus in ESPRESSO_CORPUS"]
fn the_corpus_gets_the_reference_compilers_verdicts_and_first_lines() {
    let programs = Example(env!("CARGO_BIN_EXE_espresso")).judge_corpus("ESPRESSO_CORPUS");
    let (mut wrong, mut listed, mut on_line, mut single) = (Vec::new(), 0, 0, 0);
    for program in &programs {
        let [_phase, line] = &program.details[..] else {
            panic!("{}: malformed row", program.file)
        };
        single += usize::from(program.errors().count() == 1);
        if !program.agrees {
            wrong.push(format!("{} gets the wrong verdict\n{}", program.file, program.printed));
        }
        // The reference compiler gives line 0 where it knows none.
        if let Ok(line @ 1..) = line.parse::<usize>() {
            listed += 1;
            let first = program.errors().next().unwrap_or(&program.file);
            match line_and_code(first).is_some_and(|(found, _)| found == line) {
                true => on_line += 1,
                false => println!("line {line} is listed, but: {first}"),
            }
        }
    }
    println!(
        "verdicts: {} of {}; first lines: {on_line} of {listed}; one error only: {single}",
        programs.len() - wrong.len(),
        programs.len()
    );
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(on_line * 10 >= listed * 9);
}
