//! After each of many edits, the incremental checker must say what a fresh one does.

use std::fs;
use std::path::Path;

use editing::edits::{Results, Subject, Texts};
use editing::results;
use espresso::classes::{Syntax, View, children, java};
use espresso::{Editable, Java, Program};
use example_driver::Program as _;
use fastrand::Rng;
use jiapi_report::Sources;
use jiapi_runtime::Span;

const SWAPS: &[(&str, &str)] = &[
    ("int ", "long "),
    ("int ", "§ "),
    ("void ", "int "),
    ("boolean ", "Object "),
    ("double ", "byte "),
    ("static ", ""),
    ("final ", ""),
    ("public ", "private "),
    ("abstract ", ""),
    ("class ", "final class "),
    ("class ", "abstract class "),
    ("class ", "interface "),
    (" {", " extends § {"),
    (" {", " implements § {"),
    ("extends ", "implements "),
    ("extends ", "extends § implements "),
    ("()", "(int extra)"),
    ("{", "{ static final int K = 1;"),
    ("{", "{ byte small = §.K;"),
    ("K = 1", "K = 1000"),
    ("K = 1", "K = §.K + 1"),
    ("return ", "new §(); return "),
];

/// Each class of a text, with the comments and imports before it.
fn files_of(text: &str) -> Vec<String> {
    let (mut files, mut depth) = (vec![String::new()], 0);
    for line in text.split_inclusive('\n') {
        files.last_mut().unwrap().push_str(line);
        depth += line.matches('{').count() as isize - line.matches('}').count() as isize;
        files.extend((depth == 0 && line.contains('}')).then(String::new));
    }
    files
}

/// Some of the marked programs and samples, and of the random ones.
fn program(rng: &mut Rng) -> Vec<String> {
    let folders =
        ["tests/programs/java", "tests/programs/java-subset", "tests/programs/espresso", "samples"];
    let folders = folders
        .map(|folder| fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap());
    let mut paths: Vec<_> =
        folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let text = |number: usize| match rng.bool() {
        true => fs::read_to_string(rng.choice(&paths).unwrap()).unwrap(),
        false => crate::random::program(rng.u64(..), &number.to_string()),
    };
    (0..3).map(text).flat_map(|text| files_of(&text)).collect()
}

/// As the command checks it. That numbers the files in another way.
fn fresh(texts: &Texts) -> Option<Results> {
    let mut sources = Sources::default();
    texts.values().for_each(|text| _ = sources.add("", text));
    let parsed = Program::<Java>::parse(&mut sources, texts.len() as u32).ok()?.parsed;
    let checker = java::Checker::new(&parsed.tree);
    checker.check(parsed.program);
    let View::Program(program) = parsed.tree.view(parsed.program) else { unreachable!() };
    let mut results = results!(checker, &parsed.tree, parsed.tree.items(program.classes));
    let numbers: Vec<_> = texts.keys().copied().chain(0..Java::library().len() as u32).collect();
    let renumber = |span: &mut Span| span.file = numbers[span.file as usize];
    results.types.iter_mut().for_each(|(span, _)| renumber(span));
    for each in &mut results.diagnostics {
        renumber(&mut each.span);
        each.labels.iter_mut().for_each(|label| renumber(&mut label.span));
        each.fixes.iter_mut().for_each(|fix| renumber(&mut fix.span));
    }
    // Messages are in the order of their files, and the library's now come first.
    results.diagnostics.sort_by_key(|each| each.span.file);
    Some(results)
}

#[test]
fn after_each_edit_java_is_checked_as_if_afresh() {
    let subject = Subject {
        start: || {
            let mut program = Java::start();
            (0..)
                .zip(Java::library())
                .for_each(|(file, (_, text))| Java::set(&mut program, text, file).unwrap());
            program
        },
        set: Java::set,
        results: |checked, texts| {
            let tops = texts.keys().flat_map(|&file| checked.tops(file)).copied();
            let classes =
                tops.filter(|&top| matches!(checked.tree().view(top), View::ClassDecl(_)));
            results!(checked, checked.tree(), classes)
        },
        fresh,
        program: &program,
        swaps: SWAPS,
    };
    subject.hold(500);
}
