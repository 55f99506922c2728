//! The dialect with wildcards: on marked programs, and against javac on generated ones.
//!
//!     cargo test -p gfj --test wildcards -- --include-ignored --nocapture

mod differences;
mod generator;
#[path = "../javac/mod.rs"]
mod javac;
mod library;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use example_driver::testing::Example;

use crate::differences::{Difference, KINDS};

const GFJ: Example = Example(env!("CARGO_BIN_EXE_gfj"));

fn messages(program: &str) -> String {
    GFJ.messages(&[("program", program.as_bytes())])
}

#[test]
fn each_mistake_gets_one_message() {
    GFJ.assert_marked(&[], Path::new("tests/wildcards/programs"));
}

#[test]
fn a_wildcard_is_captured_anew_at_each_use() {
    let passing = |parameters, args| {
        messages(&format!(
            "class List<X> {{}}
             class Main {{
               <X> Object m({parameters}) {{ return this; }}
               Object main(List<?> l) {{ return this.m({args}); }}
             }}"
        ))
    };
    assert_eq!(passing("List<X> a", "l"), "");
    assert_eq!(
        passing("List<X> a, List<X> b", "l, l"),
        "program:4:58: error[Mismatch]: expected `List<CAP#1>`, found `List<CAP#2>`\n"
    );
}

#[test]
fn expansive_inheritance_runs_out_of_fuel_at_the_place() {
    let printed = messages(include_str!("programs/expansive.fj"));
    let question = "whether `Grow<Main>` is a subtype of `Sink<? super Grow<Main>>`";
    assert_eq!(printed, format!("program:6:59: error[OutOfFuel]: cannot decide {question}\n"));
}

/// A library and one question, in both languages.
struct Case {
    question: String,
    ours: PathBuf,
    java: PathBuf,
}

/// Writes a program for each question of each library.
fn write_cases(programs: &[generator::Program], folder: &Path) -> Vec<Case> {
    let mut cases = Vec::new();
    for generator::Program { library, questions } in programs {
        for question in questions {
            let text = format!("{question}\n{}", library.join("\n"));
            let write = |extension, open, between| {
                let file = folder.join(format!("case{}.{extension}", cases.len()));
                let spelled = text.replace("(if ", open).replace(" else ", between);
                fs::write(&file, spelled).expect("the file is written");
                file
            };
            let (ours, java) = (write("fj", "(", " ?: "), write("java", "(true ? ", " : "));
            cases.push(Case { question: question.clone(), ours, java });
        }
    }
    cases
}

/// The program as Java, or else the messages with their notes. The question must be their cause.
fn translated(case: &Case) -> Result<String, String> {
    let path = case.ours.to_str().expect("a path in UTF-8");
    let output = GFJ.run(Path::new("."), &["--dialect", "wildcards", "--emit", "java", path]);
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let printed = String::from_utf8_lossy(&output.stderr).into_owned();
    let is_broken = ["[Syntax]", "[SpecFault]"].iter().any(|code| printed.contains(code));
    assert!(printed.contains(".fj:1:") && !is_broken, "{printed}");
    Err(printed)
}

/// How many cases javac refuses, and those on which we differ from it.
fn compare(cases: &[Case]) -> (usize, Vec<Difference>) {
    let theirs = javac::errors(&cases.iter().map(|case| case.java.clone()).collect::<Vec<_>>());
    let differing: Vec<_> = (cases.iter().zip(&theirs))
        .map(|(case, theirs)| (case, translated(case), theirs))
        .filter(|(_, ours, theirs)| ours.is_ok() != theirs.is_none())
        .collect();
    let mut written_out = Vec::new();
    for (case, ours, _) in &differing {
        if let Ok(java) = ours {
            fs::write(&case.java, java).expect("the file is written");
        }
        written_out.push(case.java.clone());
    }
    let differences = (differing.into_iter().zip(javac::errors(&written_out)))
        .map(|((case, ours, theirs), second)| Difference {
            question: case.question.clone(),
            ours: ours.err(),
            theirs: theirs.clone(),
            compiles_written_out: second.is_none(),
        })
        .collect();
    (theirs.iter().flatten().count(), differences)
}

#[test]
#[ignore = "needs javac"]
fn the_verdicts_are_javacs_but_for_the_known_kinds() {
    let count = std::env::var("GFJ_PROGRAMS").map_or(1000, |n| n.parse().expect("a number"));
    let programs: Vec<_> = (0..count / 10).map(|seed| generator::program(seed, 10)).collect();
    let folder = tempfile::tempdir().expect("a temporary folder");
    let cases = write_cases(&programs, folder.path());
    let (refused, differences) = compare(&cases);
    let mut kinds = BTreeMap::new();
    for difference in &differences {
        *kinds.entry(difference.kind().unwrap_or("unknown")).or_insert(0) += 1;
    }
    println!("{} programs, {refused} ill-typed, differences: {kinds:?}", cases.len());
    assert!((40..=60).contains(&(100 * refused / cases.len())), "about half are ill-typed");
    let unknown: Vec<_> = differences.iter().filter(|each| each.kind().is_none()).collect();
    assert!(unknown.is_empty(), "{unknown:#?}");
    // A criterion can also fit a mistake of ours, so the known kinds must stay rare.
    assert!(differences.len() <= cases.len() / 100, "{differences:#?}");
}

#[test]
#[ignore = "needs javac"]
fn each_known_kind_is_a_real_difference() {
    let mut program = generator::program(0, 0);
    let question = |method| format!("class Q extends Tools {{ {method} }}");
    program.questions = KINDS.iter().map(|kind| question(kind.example)).collect();
    let folder = tempfile::tempdir().expect("a temporary folder");
    let (_, differences) = compare(&write_cases(&[program], folder.path()));
    let found: Vec<_> = differences.iter().map(Difference::kind).collect();
    assert_eq!(found, KINDS.map(|kind| Some(kind.name)), "{differences:#?}");
}
