//! Small seeded grammars, each with a syntax and a table of operators. Most do not fit together.

use fastrand::Rng;

const RULES: [&str; 4] = ["one", "two", "three", "four"];
const FIELDS: [&str; 3] = ["x", "y", "z"];

const TOKENS: &str = r#"
name = @{ ASCII_ALPHA ~ ASCII_DIGIT }
num = @{ ASCII_DIGIT+ }
word = { "red" | "blue" }
plus = { "+" }
x = { "x"? }
red = { "red" | "RED" }
WHITESPACE = _{ " " | NEWLINE }
"#;

fn pick<'a>(rng: &mut Rng, all: &[&'a str]) -> &'a str {
    all[rng.usize(..all.len())]
}

fn term(rng: &mut Rng, depth: usize) -> String {
    let parts =
        |rng: &mut Rng| (0..rng.usize(2..4)).map(|_| term(rng, depth - 1)).collect::<Vec<_>>();
    match rng.u8(..if depth == 0 { 10 } else { 24 }) {
        0..3 => pick(rng, &["name", "num", "word", "plus", "leaf", "leaf", "x", "red"]).into(),
        3..5 => pick(rng, &["leaf", "chain"]).into(),
        5..7 => format!("(\"[\" ~ {} ~ \"]\")", pick(rng, &RULES)),
        7 => pick(rng, &RULES).into(),
        8..10 => pick(rng, &["\";\"", "\"-\"", "\"k\"", "&\"[\"", "!(name ~ name)"]).into(),
        10..15 => format!("({})", parts(rng).join(" ~ ")),
        15..18 => format!("({})", parts(rng).join(" | ")),
        18..22 => format!("({}){}", term(rng, depth - 1), pick(rng, &["?", "?", "*", "+", "{2}"])),
        _ => format!("(#{} = ({}))", pick(rng, &FIELDS), term(rng, depth - 1)),
    }
}

/// Operands and operators that mostly take turns.
fn chain(rng: &mut Rng) -> String {
    let mut link = |usual: &[&'static str]| {
        let any = ["leaf", "plus", "\"-\"", "\"!\"", "chain", "four"];
        let stray = format!("{}{}", pick(rng, &any), pick(rng, &["", "?", "*"]));
        if rng.u8(..12) == 0 {
            stray
        } else {
            pick(rng, usual).into()
        }
    };
    let (before, after) = (
        ["\"-\"*", "\"-\"?", "&ANY"],
        ["\"!\"*", "(\"!\" | index)?", "(\"(\" ~ chain? ~ \")\" | \"!\")*", "!\"k\""],
    );
    let operands = ["leaf", "(leaf | \"(\" ~ chain ~ \")\")", "(\"(\" ~ operand ~ \")\" | leaf)"];
    let operand = [link(&before), link(&operands), link(&after)].join(" ~ ");
    let infix = link(&[
        "plus",
        "(plus | \"-\")",
        "(\"-\" ~ \"k\" | \"-\")",
        "plus ~ \"!\"",
        "\"-\"",
        "\"?\" ~ chain ~ \":\"",
        "&ANY",
    ]);
    let rest = link(&["operand", "chain"]);
    let repeat = pick(rng, &["*", "?", "+"]);
    format!("chain = {{ operand ~ ({infix} ~ {rest}){repeat} }}\noperand = _{{ {operand} }}\n")
}

/// The texts of a spec and of its grammar.
pub fn invent(rng: &mut Rng) -> [String; 2] {
    let mut grammar = format!("top = {{ SOI ~ (\"top\" ~ one)* ~ EOI }}\n{}", chain(rng));
    grammar += "leaf = @{ \"l\" }\nindex = { \".\" ~ name }\n";
    let (mut nodes, mut lines) =
        (String::from("node Top (all*: node)\nnode Leaf\n"), String::new());
    for rule in RULES {
        let kind = pick(rng, &["", "", "", "", "_", "_", "$", "!", "@"]);
        let depth = rng.usize(..3);
        grammar += &format!("{rule} = {kind}{{ {} }}\n", term(rng, depth));
        let field = |name: &&str| {
            let held = pick(rng, &["node", "node", "node", "id", "id", "int", "Colour", "boolean"]);
            format!("{name}{}: {held}", pick(rng, &["", "?", "*", "*", "+"]))
        };
        let fields: Vec<_> = FIELDS.iter().map(field).collect();
        if rng.u8(..3) > 0 {
            nodes += &format!("node {rule} ({})\n", fields[..rng.usize(..=3)].join(", "));
            if rng.u8(..4) == 0 && nodes.lines().last().unwrap().contains(": node") {
                lines += &format!("{rule} -> {rule} or child; ");
            }
        }
    }
    let fixity = pick(rng, &["left", "right", "nonassoc"]);
    let mut levels = [
        &format!("{fixity} plus | \"-\" | \"- k\" | \"+!\" | \"\" -> Pair, \"?\" -> Triple"),
        "prefix \"-\" -> Alone",
        "postfix \"!\" -> Alone, index, \"(\" -> Call",
    ];
    rng.shuffle(&mut levels);
    let spec = format!(
        "grammar \"invented.pest\" {{ {lines}operators chain {{ {} }} }}\n%%\n{nodes}\
         node Pair (a: node, b: node)\nnode Triple (a: node, b: node, c: node)\nnode Call (a: node, b?: node)\n\
         node Alone (a: node)\nnode Index (a: node, b: id)\nenum Colour {{ Red, Blue }}",
        levels.join("; ")
    );
    [spec, grammar + TOKENS]
}
