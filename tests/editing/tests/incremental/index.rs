//! What the index says of places.

use jiapi_runtime::{Index, Span, Visible};

use crate::items::{Kind, Syntax};
use crate::{inferred, items, program};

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

#[test]
fn the_spec_can_say_what_a_name_refers_to() {
    let text = "claim catch e (catch f (catch e throw e) + throw e);";
    let mut program = program(&[text]);
    let mut index = program.index();
    let catches: Vec<_> = text.match_indices("catch e").map(|(at, _)| (0, at as u32 + 6)).collect();
    let mut handler =
        |(at, _)| starts(index.declarations(0, at as u32 + 6).iter().map(|it| it.span));
    assert_eq!(
        Vec::from_iter(text.match_indices("throw").map(&mut handler)),
        [[catches[1]], [catches[0]]]
    );
}

/// All that an index says of some places in a text.
fn answers(mut index: Index, places: &[u32]) -> Vec<String> {
    let answer = |&offset: &u32| {
        let typed = index.type_at(0, offset).map(|(span, ty)| (span, index.show(ty)));
        let declared: Vec<_> = index
            .declarations(0, offset)
            .into_iter()
            .map(|it| (index.uses(&it), it.span, it.kind))
            .collect();
        let [visible, candidates] =
            [index.visible(0, offset), index.candidates(0, offset)].map(|all| {
                Vec::from_iter(
                    all.into_iter().map(|it| (it.name, it.namespace, it.kind, it.declaration)),
                )
            });
        format!(
            "{offset}: {typed:?} {declared:?} {:?} {visible:?} {candidates:?}",
            index.namesakes(0, offset)
        )
    };
    places.iter().map(answer).collect()
}

#[test]
fn both_back_ends_give_the_same_index() {
    let load = |name: &str| {
        jiapi_codegen::tool::load(format!("specs/{name}.jiapi").as_ref()).unwrap().1.spec.unwrap()
    };
    let specs = ["items", "inferred"].map(load);
    for seed in 0..20 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let text = crate::programs::program(&mut rng).join("\n");
        let places: Vec<_> = (0..15).map(|_| rng.u32(..text.len() as u32)).collect();
        let mut tree = items::Tree::new();
        let (top, mut plain) =
            (items::parse(&mut tree, &text, 0).unwrap(), items::Incremental::new());
        plain.set(0, &tree, top);
        let mut tree = inferred::Tree::new();
        let (top, mut inferring) =
            (inferred::parse(&mut tree, &text, 0).unwrap(), inferred::Incremental::new());
        inferring.set(0, &tree, top);
        for (spec, generated) in specs.iter().zip([plain.index(), inferring.index()]) {
            let interpreted = jiapi_workbench::index_text(
                spec,
                spec.parser.as_ref().unwrap(),
                (&text, 0),
                || || false,
            );
            for (generated, interpreted) in
                answers(generated, &places).iter().zip(answers(interpreted, &places))
            {
                assert_eq!(*generated, interpreted, "seed {seed} of {}:\n{text}", spec.name());
            }
        }
    }
}
