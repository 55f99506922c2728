//! What the index says of places.

use jiapi_runtime::{Span, Visible};

use crate::items::{Kind, Syntax};
use crate::program;

const TEXTS: [&str; 2] = [
    "record Base { x: Int; }\nrecord Point : Base { y: Bool; }\nfn make(): Point = new Point;",
    "fn sum(p: Point, n: Int): Int = (let n = p.x in n + make().x) + n;\nclaim make().z;",
];

/// The place of the `$` in a piece of a text.
fn at(piece: &str) -> (u32, u32) {
    let (before, whole) = (piece.find('$').unwrap(), piece.replace('$', ""));
    (0..)
        .zip(TEXTS)
        .find_map(|(file, text)| Some((file, (text.find(&whole)? + before) as u32)))
        .unwrap()
}

fn starts(spans: impl IntoIterator<Item = Span>) -> Vec<(u32, u32)> {
    spans.into_iter().map(|span| (span.file, span.start)).collect()
}

fn names(all: Vec<Visible>, namespace: &str) -> Vec<String> {
    all.into_iter()
        .filter(|it| it.namespace.as_deref() == Some(namespace))
        .map(|it| it.name)
        .collect()
}

#[test]
fn a_place_has_a_node_and_a_type() {
    let (mut program, (file, offset)) = (program(&TEXTS), at("$make().x"));
    let mut index = program.index();
    let (node, (span, ty)) =
        (index.node_at(file, offset).unwrap(), index.type_at(file, offset).unwrap());
    assert_eq!((&TEXTS[1][span.range()], &index.show(ty)[..]), ("make", "Point"));
    drop(index);
    assert_eq!(program.check().tree().kind(node), Kind::Call);
}

#[test]
fn a_name_means_its_nearest_declaration() {
    let mut program = program(&TEXTS);
    let mut index = program.index();
    let pairs = [
        ("in $n +", "let $n"),
        (") + $n;", "$n: Int"),
        ("p.$x", "$x: Int"),
        (": $Base", "record $Base"),
    ];
    for (usage, declaration) in pairs {
        let found = index.declarations(at(usage).0, at(usage).1);
        assert_eq!(starts(found.iter().map(|it| it.span)), [at(declaration)], "{usage}");
    }
    assert_eq!(index.declarations(1, at(".$z").1), []);
}

#[test]
fn a_declaration_has_its_uses_in_all_files() {
    let mut program = program(&TEXTS);
    let mut index = program.index();
    let [point] = &index.declarations(0, at("record $Point").1)[..] else { panic!() };
    assert_eq!((&point.kind[..], point.namespace.as_deref()), ("Record", Some("records")));
    assert_eq!(starts(index.uses(point)), ["(): $Point", "new $Point", "p: $Point"].map(at));
    let symbols = index.symbols(0).into_iter().map(|it| it.name);
    assert_eq!(Vec::from_iter(symbols), ["Base", "x", "Point", "y", "make"]);
}

#[test]
fn the_visible_names_are_those_of_the_scopes_around_a_place() {
    let mut program = program(&TEXTS);
    let mut index = program.index();
    let inner = index.visible(1, at("in $n +").1);
    let local = inner.iter().find(|it| it.name == "n").unwrap();
    assert_eq!(starts(local.declaration), [at("let $n")]);
    assert_eq!(names(inner, "values"), ["n", "p"]);
    assert_eq!(names(index.visible(1, at("claim $make").1), "values"), [""; 0]);
    assert_eq!(names(index.candidates(1, at(".$z").1), "slots"), ["y", "x"]);
}
