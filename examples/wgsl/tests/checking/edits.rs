//! After each of many edits, the incremental checker must say what a fresh one does. Modules that one
//! checker is given in turn share their names, so here a program has several files.

use std::fs;

use editing::edits::{Results, Subject, Texts};
use editing::results;
use fastrand::Rng;
use wgsl::Shader;
use wgsl::checker::{Checker, Incremental, Syntax, Tree, children};

use crate::folder;

const SWAPS: &[(&str, &str)] = &[
    ("f32", "u32"),
    ("u32", "i32"),
    ("f32", "§"),
    ("vec3", "vec2"),
    ("let ", "var "),
    ("let ", "const "),
    ("const ", "override "),
    ("<private>", "<workgroup>"),
    ("read_write", "read"),
    ("()", "(extra: f32)"),
    (") {", ") -> f32 {"),
    ("@compute", "@fragment"),
    ("{", "{ workgroupBarrier();"),
    ("{", "{ _ = §();"),
    (" + ", " / "),
];

fn program(rng: &mut Rng) -> Vec<String> {
    let entries = ["tests/programs", "tests/edited", "samples"]
        .map(|name| fs::read_dir(folder(name)).unwrap());
    let mut texts: Vec<_> = entries
        .into_iter()
        .flatten()
        .map(|it| fs::read_to_string(it.unwrap().path()).unwrap())
        .collect();
    texts.retain(|text| Shader::parse(text, 0).is_ok());
    texts.sort();
    let count = rng.usize(1..3);
    rng.choose_multiple(texts, count)
}

fn fresh(texts: &Texts) -> Option<Results> {
    let (mut tree, mut roots) = (Tree::new(), Vec::new());
    for (&file, text) in texts {
        let shader = Shader::parse(text, file).ok()?;
        roots.push(tree.append(&shader.tree).node(shader.root));
    }
    let checker = Checker::new(&tree);
    roots.iter().for_each(|&root| _ = checker.check(root));
    Some(results!(checker, &tree, roots))
}

#[test]
fn after_each_edit_wgsl_is_checked_as_if_afresh() {
    let subject = Subject {
        start: Incremental::new,
        set: Shader::set_in,
        results: |checked, texts| {
            results!(checked, checked.tree(), texts.keys().map(|&file| checked.tops(file)[0]))
        },
        fresh,
        program: &program,
        swaps: SWAPS,
    };
    subject.hold(500);
}
