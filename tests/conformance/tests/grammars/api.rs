//! The generated `parse`.

use conformance::starter::{parse, Checker, Syntax, Tree, View};
use jiapi_runtime::Span;

fn error(text: &str) -> (String, &str) {
    let errors = parse(&mut Tree::new(), text, 0).unwrap_err();
    assert_eq!((errors.len(), &errors[0].code[..]), (1, "Syntax"));
    (errors[0].message.clone(), &text[errors[0].span.range()])
}

#[test]
fn a_span_ends_with_its_last_token_and_a_name_has_its_own() {
    let (text, mut tree) = ("  let größe = (1 + x) // ;\n * 2 // ;\n ;  // end", Tree::new());
    let root = parse(&mut tree, text, 4).unwrap();
    let View::Program(program) = tree.view(root) else { panic!() };
    let View::Let(binding) = tree.view(tree.item(program.statements, 0).unwrap()) else { panic!() };
    let View::Binary(product) = tree.view(binding.value) else { panic!() };
    assert_eq!(tree.name_span(binding.name), Some(Span::new(4, 6..13)));
    let covered = [root, binding.value, product.left].map(|node| &text[tree.span(node).range()]);
    assert_eq!(covered, ["let größe = (1 + x) // ;\n * 2 // ;\n ;", "(1 + x) // ;\n * 2", "1 + x"]);
}

#[test]
fn several_files_go_into_one_tree() {
    let mut tree = Tree::new();
    let first = parse(&mut tree, "let a = true;", 0).unwrap();
    let second = parse(&mut tree, "let b: int = a;", 1).unwrap();
    let checker = Checker::new(&tree);
    checker.check(first);
    checker.check(second);
    assert_eq!(checker.diagnostics()[0].message, "expected int, found bool");
    assert_eq!(checker.diagnostics()[0].span, Span::new(1, 13..14));
}

#[test]
fn a_syntax_error_is_in_the_words_of_the_language() {
    for (text, message, place) in [
        ("let a = (1 + 2;", "expected `)`, found `;`", ";"),
        ("let a = f(b c);", "expected `)` or `,`, found `c`", "c"),
        ("let a = 1\nlet b = 2;", "expected `;`, found `let`", ""),
        ("let a = 1 + ;", "expected an expression, found `;`", ";"),
        ("let a: 3 = 3;", "expected a type, found `3`", "3"),
        ("let if = 1;", "expected a name, found `if`", "if"),
        ("let a 1;", "expected `:` or `=`, found `1`", "1"),
        ("3;", "expected a statement or the end of the file, found `3`", "3"),
        ("let a = // more", "expected an expression, found the end of the file", ""),
        ("let a = \"one;\nlet b = 2;", "this string is never closed", "\""),
        ("let a = 1 \"one\";", "expected `;`, found `\"one\"`", "\"one\""),
        ("let a = 1 – 2;", "expected `;`, found the typographic dash `–` (U+2013)", "–"),
        ("let a = 1 ne\u{301};", "expected `;`, found `ne\u{301}`", "ne\u{301}"),
        ("let a = 1 < 2 < 3;", "`<` cannot follow `<`", "<"),
    ] {
        assert_eq!(error(text), (message.into(), place), "{text}");
    }
}

#[test]
fn a_misspelt_keyword_has_a_fix() {
    let fix = |text: &'static str| {
        let fix = parse(&mut Tree::new(), text, 0).unwrap_err().remove(0).fixes.pop()?;
        Some(format!("{} {}", &text[fix.span.range()], fix.replacement))
    };
    assert_eq!(fix("let a = if true { 1 } esle { 2 };").unwrap(), "esle else");
    assert_eq!(fix("let a = 1; lte b = 2;").unwrap(), "lte let");
    assert_eq!([fix("let lte = 1 2;"), fix("let a = f(iff")], [None, None]);
}

#[test]
fn a_keyword_is_suggested_in_the_case_that_it_was_written_in() {
    use conformance::parsed::{parse, Tree};
    let errors = parse(&mut Tree::new(), "CLAS C {}", 0).unwrap_err();
    assert_eq!(errors[0].fixes[0].replacement, "CLASS");
}

#[test]
fn a_name_that_starts_like_the_prefix_of_a_string_is_no_open_string() {
    use conformance::parsed::{parse, Tree};
    let errors = parse(&mut Tree::new(), "use a zip", 0).unwrap_err();
    assert!(errors[0].message.ends_with("found `zip`"), "{}", errors[0].message);
}

#[test]
fn further_arguments_are_not_what_is_missing() {
    use conformance::parsed::{parse, Tree};
    let errors = parse(&mut Tree::new(), "math (1 2;", 0).unwrap_err();
    assert_eq!(errors[0].message, "expected `)`, found `;`");
}

#[test]
fn a_number_that_does_not_fit_is_the_programs_mistake() {
    use conformance::parsed::{parse, Tree};
    let errors = parse(&mut Tree::new(), "const 9223372036854775808 as big", 0).unwrap_err();
    assert_eq!(errors[0].message, "this number does not fit in 64 bits");
    assert_eq!(errors[0].span.range(), 6..25);
}

#[test]
fn only_real_nesting_is_limited_whatever_the_stack() {
    let on_a_small_stack = || {
        let many = |text: &str| text.repeat(50_000);
        let long = format!("// {}\nlet a = {}1{};", many("("), many("-"), many(" + 1"));
        let mut tree = Tree::new();
        assert!(parse(&mut tree, &long, 0).is_ok() && tree.node_count() > 150_000);
        for deep in [many("("), many("f("), many("if ")] {
            assert_eq!(
                error(&format!("let a = {}", deep.repeat(8))).0,
                "this is nested too deeply"
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(on_a_small_stack)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn each_checker_of_a_family_parses_into_the_shared_tree() {
    use conformance::calculators::{notation, types, written, written_bottom_up, Tree};
    let mut tree = Tree::new();
    for parse in [written::parse, written_bottom_up::parse] {
        let root = parse(&mut tree, " -1 * 'a' ", 0).unwrap();
        let shape: String = notation(&tree, root).split_whitespace().collect();
        assert_eq!(shape, "Binary(Multiply,Negate(Literal(small)),Literal(letter))");
        assert_eq!(written::Checker::new(&tree).check(root), Some(types::MEDIUM));
    }
}
