//! The verdicts of the course's reference compiler. The corpus is not part of this repository: the
//! test runs with `--ignored`, on the folder that `ESPRESSO_CORPUS` names.

use std::path::PathBuf;
use std::process::Command;

#[test]
#[ignore = "needs the corpus in ESPRESSO_CORPUS"]
fn verdicts_and_first_lines_are_the_reference_compilers() {
    let corpus =
        PathBuf::from(std::env::var_os("ESPRESSO_CORPUS").expect("ESPRESSO_CORPUS is set"));
    let verdicts = std::fs::read_to_string(corpus.join("verdicts.tsv")).unwrap();
    let (mut programs, mut wrong, mut listed, mut on_line, mut single) = (0, Vec::new(), 0, 0, 0);
    for row in verdicts.lines().skip(1) {
        let [file, verdict, _phase, line] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("malformed row: {row}")
        };
        let output = Command::new(env!("CARGO_BIN_EXE_espresso"))
            .args(["--format", "short", file])
            .current_dir(&corpus)
            .output()
            .unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        let errors: Vec<_> = printed.lines().filter(|line| line.contains(": error[")).collect();
        programs += 1;
        single += usize::from(errors.len() == 1);
        if output.status.code() != Some(i32::from(verdict == "reject"))
            || printed.contains("SpecFault")
        {
            wrong.push(format!("{file} should {verdict}\n{printed}"));
        }
        // The reference compiler gives line 0 where it knows none.
        if !matches!(line, "" | "0") {
            listed += 1;
            match errors.first().is_some_and(|first| first.starts_with(&format!("{file}:{line}:")))
            {
                true => on_line += 1,
                false => {
                    println!("line {line} is listed, but: {}", errors.first().unwrap_or(&file))
                }
            }
        }
    }
    println!(
        "verdicts: {} of {programs}; first lines: {on_line} of {listed}; one error only: {single}",
        programs - wrong.len()
    );
    assert!(programs > 0 && wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(on_line * 10 >= listed * 9);
}
