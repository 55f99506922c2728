//! The interpreter against the generated checker, on some shaders of every test of the corpora.

use std::collections::BTreeMap;
use std::path::Path;

use wgsl::{Diagnostic, Shader};

use crate::{Case, corpus};

/// What a message says. Its places are in the text for one checker, and in the tree for the other.
fn said(messages: Vec<Diagnostic>) -> Vec<String> {
    let words = |Diagnostic { severity, code, message, labels, notes, help, .. }| {
        let labels: Vec<_> = labels.into_iter().map(|label| label.message).collect();
        format!("{severity:?} {code} {message} {labels:?} {notes:?} {help:?}")
    };
    let mut all: Vec<_> = messages.into_iter().map(words).collect();
    all.sort();
    all
}

/// Of each test's valid shaders, and of its invalid ones, the first, the middle one and the last.
fn sample(cases: &[Case], test: impl Fn(&str) -> &str) -> Vec<&Case> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    cases
        .iter()
        .for_each(|case| groups.entry((test(&case.name), case.is_valid)).or_default().push(case));
    let picks = groups.into_values().flat_map(|group| {
        let mut places = vec![0, group.len() / 2, group.len() - 1];
        places.dedup();
        places.into_iter().map(move |at| group[at])
    });
    picks.collect()
}

#[test]
#[ignore = "needs the corpora in WGSL_CORPUS"]
fn the_interpreter_says_the_same_on_a_sample_of_each_corpus() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../specs/wgsl.jiapi");
    let spec = jiapi_codegen::tool::load(&path).unwrap().1.spec.unwrap();
    let [cts, programs, tint] = ["cts", "programs", "tint"].map(corpus::read);
    // Each of Tint's tests is one file, so those are sampled by folder.
    let by_folder = sample(&tint, |name| name.rsplit_once('/').map_or(name, |(folder, _)| folder));
    let cases = [sample(&cts, |name| name), sample(&programs, |name| name), by_folder].concat();
    jiapi_spec::with_stack_for(spec, |spec| {
        let mut compared = 0;
        for Case { name, code, .. } in cases {
            let Ok(shader) = Shader::parse(code, 0) else { continue };
            let options = jiapi_workbench::Options::default();
            let interpreted = jiapi_workbench::run_with(&spec, &shader.notation(), 0, options);
            assert_eq!(said(interpreted.diagnostics), said(shader.check()), "{name}\n{code}");
            compared += 1;
        }
        println!("the interpreter agrees on {compared} shaders");
        assert!(compared > 1_000);
    });
}
