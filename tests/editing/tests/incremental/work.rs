//! What runs again after an edit, and what is said of why.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use jiapi_runtime::Work;

use crate::items::{self, Incremental};
use crate::program;

const LIBRARY: &str = "fn one(): Int = 1;\nfn truth(): Bool = yes;\n";
const USER: &str = "fn two(): Int = one() + 1;\nclaim truth();\n";

fn edited(texts: [&str; 2]) -> (Vec<String>, Work) {
    let mut program = program(&[LIBRARY, USER]);
    assert_eq!(program.check().diagnostics(), []);
    (0..).zip(texts).for_each(|(file, text)| items::set(&mut program, text, file).unwrap());
    let checked = program.check();
    (checked.diagnostics().into_iter().map(|each| each.message).collect(), checked.work().clone())
}

/// The first words of each unit that has run.
fn units<'t>(work: &Work, texts: [&'t str; 2]) -> Vec<&'t str> {
    let spans = work.checked.iter().map(|unit| unit.span.unwrap());
    spans.map(|span| texts[span.file as usize][span.range()].split('(').next().unwrap()).collect()
}

#[test]
fn text_that_only_moves_is_not_checked_again() {
    let (messages, work) = edited([&format!("// A comment.\n{LIBRARY}"), USER]);
    assert_eq!((messages.len(), work.outside, work.checked), (0, None, vec![]));
}

#[test]
fn an_edited_body_is_checked_alone() {
    let texts = [LIBRARY, &USER.replace("+ 1", "+ 1 + 2")];
    let (messages, work) = edited(texts);
    assert_eq!((messages.len(), &work.outside, units(&work, texts)), (0, &None, vec!["fn two"]));
}

#[test]
fn a_changed_signature_has_its_users_checked_and_no_others() {
    let texts = [&LIBRARY.replace("Int = 1", "Bool = yes"), USER];
    let (messages, work) = edited(texts);
    assert_eq!(
        (messages, units(&work, texts)),
        (vec!["expected int, found bool".into()], vec!["fn one", "fn two"])
    );
    assert!(work.to_string().contains("a `signature` that it read has changed"), "{work}");
}

#[test]
fn a_unit_that_cannot_be_kept_says_why() {
    let mut program = program(&[LIBRARY, USER, "template same = it;\nclaim same<1>;"]);
    program.check();
    items::set(&mut program, &USER.replace("+ 1", "+ 1 + 2"), 1).unwrap();
    let work = program.check().work().to_string();
    assert!(work.contains("outside the units: the program has instances"), "{work}");
    assert!(
        work.lines()
            .any(|line| line.contains("of items.jiapi:")
                && line.ends_with("it enters an `instance`")),
        "{work}"
    );
}

#[test]
fn a_file_can_be_removed_and_added_again() {
    let mut program = program(&[LIBRARY, USER]);
    let count = |program: &mut Incremental| program.check().diagnostics().len();
    assert_eq!((program.remove(0), program.remove(0), count(&mut program)), (true, false, 2));
    items::set(&mut program, LIBRARY, 7).unwrap();
    assert_eq!(count(&mut program), 0);
}

#[test]
fn a_cancelled_check_keeps_the_units_that_have_ended() {
    let body = "1 + ".repeat(100);
    let text: String = (0..200).map(|number| format!("fn f{number}() = {body} yes;\n")).collect();
    // How often a check asks tells how much it does.
    let asked = |program: &mut Incremental, limit: u32| {
        let count = Arc::new(AtomicU32::new(0));
        let own = count.clone();
        let checked = program.check_unless(move || own.fetch_add(1, Relaxed) == limit);
        (checked.map(|checked| checked.diagnostics().len()), count.load(Relaxed))
    };
    let (messages, whole) = asked(&mut program(&[&text]), u32::MAX);
    let mut program = program(&[&text]);
    assert_eq!((messages, asked(&mut program, whole * 3 / 4).0), (Some(200), None));
    let (messages, rest) = asked(&mut program, u32::MAX);
    assert!(messages == Some(200) && rest < whole / 2, "{rest} of {whole}");
}

#[test]
fn the_waste_of_many_edits_is_freed() {
    let mut program = program(&[LIBRARY]);
    let mut sweeps = 0;
    for round in 0..400 {
        let body = if round % 2 == 0 { "1 + ".repeat(100) } else { String::new() };
        items::set(&mut program, &format!("fn long(): Int = {body} one() + yes;"), 1).unwrap();
        let checked = program.check();
        sweeps +=
            u32::from(checked.work().outside.as_ref().is_some_and(|why| why.contains("freed")));
        assert_eq!(checked.diagnostics().len(), 1);
    }
    assert!((1..10).contains(&sweeps), "{sweeps}");
}
