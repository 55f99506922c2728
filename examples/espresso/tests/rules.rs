//! Each dialect's rules, each on a small program. A line that ends in `//! Code` has that one error,
//! and no other line has any.

use std::path::Path;

use example_driver::testing::{Example, line_and_code};

const ESPRESSO: Example = Example(env!("CARGO_BIN_EXE_espresso"));
const SUBSET: &[&str] = &["--dialect", "subset"];
const BOTTOM_UP: &[&str] = &["--dialect", "subset", "--bottom-up"];
const OPEN: &[&str] = &["--dialect", "subset", "--open"];
const JAVA: &[&str] = &["--dialect", "java"];

fn here() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// What is printed for one program with these options, in the short format.
fn printed_with(options: &[&str], program: &str) -> String {
    ESPRESSO.messages_with(options, &[("A", program.as_bytes())])
}

fn assert_marked_with(options: &[&str], folder: &str) {
    ESPRESSO.assert_marked(options, &here().join("tests/programs").join(folder));
}

#[test]
fn each_marked_line_of_espresso_has_its_one_error() {
    assert_marked_with(&[], "espresso");
}

#[test]
fn each_marked_line_of_java_has_its_one_error() {
    assert_marked_with(JAVA, "java");
}

#[test]
fn each_marked_line_of_the_subset_has_its_one_error_in_both_modes() {
    assert_marked_with(SUBSET, "java-subset");
    assert_marked_with(BOTTOM_UP, "java-subset");
}

#[test]
fn an_open_class_requires_what_its_parent_provides() {
    let open = |files: &[&str]| {
        let output = ESPRESSO.run(&here().join("samples"), &[OPEN, files].concat());
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let point = "Point provides field x: int\nPoint provides field y: float\n\
        Point provides constructor Point(int, float)\n";
    let pixel = "Pixel provides constructor Pixel(int, float)\n";
    let required = "requires of Point a constructor that takes (int, float)\n";
    assert_eq!(open(&["Point.java"]), point);
    assert_eq!(open(&["Pixel.java"]), format!("{pixel}{required}"));
    assert_eq!(open(&["Point.java", "Pixel.java"]), format!("{point}{pixel}"));
}

#[test]
fn a_requirement_is_an_error_if_it_is_not_met() {
    let pixel = "class Pixel extends Point { Pixel() { super(1, 0.5); } }";
    assert_eq!(
        printed_with(OPEN, &format!("{pixel} class Point {{ Point(int x, float y) {{}} }}")),
        "A:1:39: error[NoOverload]: the arguments (int, double) do not fit Point(int, float)\n"
    );
    assert!(printed_with(BOTTOM_UP, pixel).contains("error[UnknownClass]"));
}

#[test]
fn each_kind_of_requirement_is_printed() {
    let program = "class A extends P { Q q; R r = q; int f(long n) { return q.g(n, x) + q.y; } }";
    let printed = printed_with(OPEN, program);
    assert_eq!(
        printed.lines().filter(|line| line.starts_with("requires")).collect::<Vec<_>>(),
        [
            "requires an inherited field x",
            "requires class R",
            "requires of P a constructor that takes ()",
            "requires of Q a field y",
            "requires of Q a method g that takes (long, 'a)",
            "requires to know whether Q extends R",
        ]
    );
}

#[test]
fn a_class_requires_neither_its_own_constructor_nor_its_own_parentage() {
    assert_eq!(
        printed_with(OPEN, "class A extends P { P p = new A(); }"),
        "A provides field p: P\nA provides constructor A()\n\
         requires of P a constructor that takes ()\n"
    );
}

#[test]
fn indexing_a_number_is_blamed_where_it_is_done() {
    let program = "class A { int i; void f() { i = i * 2;\n i = i[0]; } }";
    for options in [SUBSET, BOTTOM_UP] {
        let printed = printed_with(options, program);
        assert_eq!(printed, "A:2:6: error[NotAnArray]: int cannot be indexed\n");
    }
}

#[test]
fn deep_programs_with_many_names_are_checked_bottom_up() {
    const LEVELS: usize = 20_000;
    let each = |part: fn(usize) -> String| (1..LEVELS).map(part).collect::<String>();
    let (names, sum) = (each(|at| format!("int x{at};")), each(|at| format!(" + x{at}")));
    let (calls, ends) = (each(|at| format!(".g(x{at})")), "}".repeat(LEVELS - 1));
    let blocks = each(|at| format!("{{ int x{at} = x{};", at - 1));
    // Each has a mistake that shows only if the types have come through all the levels.
    for members in [
        format!("void f(long x0) {{ {names} int y =\nx0{sum}; }}"),
        format!("{names} long x0; int y =\nx0{sum};"),
        format!("{names} A g(int i) {{ return this; }} int y =\ng(0){calls};"),
        format!("void f(int x0) {{ {blocks} boolean y =\nx0{sum}; {ends} }}"),
    ] {
        let printed = printed_with(BOTTOM_UP, &format!("class A {{ {members} }}"));
        assert!(printed.lines().map(line_and_code).eq([Some((2, "Mismatch"))]), "{printed}");
    }
    let printed = printed_with(OPEN, &format!("class A extends P {{ int y = x0{sum}; }}"));
    assert_eq!(printed.matches("requires an inherited field").count(), LEVELS);
}

#[test]
fn only_the_subset_is_checked_bottom_up() {
    for option in ["--bottom-up", "--open"] {
        let output = ESPRESSO.run(here(), &[option, "samples/Point.java"]);
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(said.starts_with(&format!("error: `{option}` needs `--dialect subset`")), "{said}");
    }
}

#[test]
fn the_samples_do_what_the_readme_shows() {
    let root = here().join("../..");
    assert!(ESPRESSO.run(&root, &["examples/espresso/samples/Shapes.java"]).status.success());
    let output = ESPRESSO.run(&root, &["examples/espresso/samples/Mistakes.java"]);
    let printed = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    insta::assert_snapshot!(printed);
    let readme = std::fs::read_to_string(root.join("README.md")).unwrap();
    assert!(readme.contains(printed.split("\n\n").next().unwrap()));
}

#[test]
fn flow_errors_point_at_their_causes() {
    let output = ESPRESSO.run(here(), &["--dialect", "java", "samples/Flow.java"]);
    insta::assert_snapshot!(String::from_utf8(output.stderr).unwrap());
}

#[test]
fn only_java_has_bare_elements_initializer_blocks_and_string_as_a_name() {
    for member in ["int[] a = {1};", "{}", "int String;"] {
        let program = format!("class A {{ {member} }}");
        assert_eq!(printed_with(JAVA, &program), "");
        assert!(
            ESPRESSO.messages(&[("A", program.as_bytes())]).contains("error[Syntax]"),
            "{member}"
        );
    }
}

#[test]
fn several_files_are_one_program() {
    let (a, b) = (b"class A extends B { int x; }", b"class B { int x; A a; }");
    assert_eq!(
        ESPRESSO.messages(&[("A.java", a), ("B.java", b)]),
        "A.java:1:25: error[Duplicate]: field `x` is inherited from B already\n"
    );
}

#[test]
fn a_syntax_error_names_its_place_and_cause() {
    let bodies = [
        "int x = 1 }",
        "x + 1; }",
        "int x = 2147483648; }",
        "char c = 'ab'; }",
        "f(\"a); }",
        "/* }",
        "int x = #; }",
        "this(); }",
        "{",
    ];
    let printed: String = bodies
        .iter()
        .map(|body| {
            ESPRESSO.messages(&[("A", format!("class A {{ static {{ {body} }}").as_bytes())])
        })
        .collect();
    insta::assert_snapshot!(printed);
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = "// café\r\nclass A { String s = \"é\"; int x = s; }";
    let utf16: Vec<_> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<_> = text.chars().map(|c| c as u8).collect();
    for bytes in [text.as_bytes(), format!("\u{feff}{text}").as_bytes(), &utf16, &latin1] {
        assert_eq!(
            ESPRESSO.messages(&[("A", bytes)]),
            "A:2:35: error[Mismatch]: expected int, found String\n"
        );
    }
}

#[test]
fn a_no_break_space_is_a_space_unless_it_is_quoted() {
    for dialect in ["espresso", "java", "subset"] {
        let program = "class\u{a0}A {\u{a0}byte\u{a0}b = '\u{a0}' - 33, c = '\u{a0}' - 32; }";
        let printed = printed_with(&["--dialect", dialect], program);
        assert_eq!(printed, "A:1:34: error[Mismatch]: expected byte, found int\n");
    }
    let program = "class A { static { switch (\"\") { case \"\u{a0}\": case \" \": } } }";
    assert_eq!(printed_with(JAVA, program) + &printed_with(&[], program), "");
}

#[test]
fn messages_point_into_the_text_that_has_the_escapes() {
    for (member, message) in [
        (r"\u0069nt \uuu0078 = \u0079;", "31: error[UnknownName]: there is no variable `y`"),
        (r"// \u000a int x = \ud835\udc00;", "29: error[UnknownName]: there is no variable `𝐀`"),
        (
            r"\u001a",
            "11: error[Syntax]: expected a member or `}`, found a Control-Z, which ends the file",
        ),
        (
            r"/* \\u \users */",
            r"18: error[Syntax]: a Unicode escape needs four hexadecimal digits after `\u`",
        ),
    ] {
        let program = format!("class A {{ {member} }}");
        assert_eq!(printed_with(JAVA, &program), format!("A:1:{message}\n"));
    }
}

#[test]
fn a_fraction_that_its_type_cannot_hold_is_refused() {
    for (literal, problem) in [("1e39f", "large for a float"), ("2e-324", "small for a double")] {
        assert_eq!(
            printed_with(JAVA, &format!("class A {{ double d = {literal}; }}")),
            format!("A:1:22: error[Syntax]: the literal {literal} is too {problem}\n")
        );
    }
}

#[test]
fn second_rounds_of_nested_loops_do_not_multiply() {
    let loops = "while (p) if (false) ".repeat(200);
    let program = format!("class A {{ void m(boolean p) {{ final int x; {loops} x = 1; }} }}");
    // Code under `if (false)` counts every variable as unassigned, in each round.
    assert_eq!(printed_with(JAVA, &program), "");
}

#[test]
fn deep_programs_are_checked_on_worker_threads_too() {
    let (sum, open, close) = ("1 + ".repeat(100_000), "(".repeat(10_000), ")".repeat(10_000));
    let (chain, begin, end) =
        ("if (p) {} else ".repeat(10_000), "{".repeat(10_000), "}".repeat(10_000));
    let body =
        format!("void m(boolean p) {begin} {chain} {{ byte b = {open}{sum}1{close}; }} {end}");
    let program = format!("class A {{ {body} }} class B {{ {body} }}");
    for dialect in ["espresso", "java", "subset"] {
        let printed = printed_with(&["--dialect", dialect, "--threads", "2"], &program);
        assert_eq!(printed.matches("expected byte, found int\n").count(), 2, "{printed}");
    }
}

#[test]
fn files_that_are_parsed_on_threads_give_the_same_tree_and_messages() {
    let folder = tempfile::tempdir().unwrap();
    let names: Vec<_> = (0..40).map(|file| format!("C{file}.java")).collect();
    for (mistake, code) in [("missing", "UnknownName"), ("(", "Syntax")] {
        for (file, name) in names.iter().enumerate() {
            let next = (file + 1) % names.len();
            let method = |n| format!("int m{n}(C{next} c) {{ return c.m{n}(null) + f{file}; }}\n");
            let value = if file % 10 == 9 { mistake } else { "1" };
            let methods: String = (0..300).map(method).collect();
            let class = format!("class C{file} {{ int f{file} = {value};\n{methods} }}");
            std::fs::write(folder.path().join(name), class).unwrap();
        }
        let printed = |options: &[&str]| {
            let files: Vec<_> = names.iter().map(String::as_str).collect();
            let output = ESPRESSO.run(folder.path(), &[JAVA, options, &files].concat());
            String::from_utf8(output.stdout).unwrap()
        };
        let messages = printed(&["--format", "short", "--threads", "3"]);
        let places = messages.lines().map(|line| (line.split(':').next(), line_and_code(line)));
        let expected = [9, 19, 29, 39].map(|file| (Some(&*names[file]), Some((1, code))));
        assert_eq!(Vec::from_iter(places), expected);
        assert_eq!(messages, printed(&["--format", "short"]));
        assert!(printed(&["--emit", "tree", "--threads", "3"]) == printed(&["--emit", "tree"]));
    }
}

#[test]
fn a_name_is_told_from_the_keywords_and_the_names_that_start_as_it_does() {
    let names = "in ints abstracts interfac interfaces implement instanceofs do$ _do synchronize \
        sixteen_letters_ sixteen_letters_a sixteen_letters_b eight_ab eight_ab$ eight_abé";
    let fields: String = names.split(' ').map(|name| format!("int {name}=-1;")).collect();
    // The parser looks for a lambda's arrow past more tokens than it scans at a time.
    let all = vec![names.replace(' ', "&"); 20].join("&");
    assert_eq!(printed_with(JAVA, &format!("class A{{{fields}int x=({all})+1;}}")), "");
}

#[test]
fn nesting_ends_in_a_message_and_not_in_the_stack() {
    // Each level goes through every precedence, which takes the most stack.
    let level = "a || a && a | a ^ a & a == a < a << a + a * new A(";
    let program = format!("class A {{ int x = {} }}", level.repeat(3_000) + &"(".repeat(97_001));
    let printed = printed_with(JAVA, &program);
    assert!(printed.ends_with("this is nested too deeply\n"), "{printed}");
}

#[test]
fn stats_go_to_standard_error_and_a_missing_file_exits_2() {
    let stats = String::from_utf8(ESPRESSO.run(here(), &["--stats", "samples/Shapes.java"]).stderr)
        .unwrap();
    assert!(
        stats.starts_with("{\"nodes\":")
            && stats.contains("\"parse_ms\":")
            && stats.contains("\"check_ms\":"),
        "{stats}"
    );
    let missing = ESPRESSO.run(here(), &["Missing.java"]);
    assert_eq!(missing.status.code(), Some(2));
    assert!(
        String::from_utf8(missing.stderr).unwrap().starts_with("error: cannot read Missing.java: ")
    );
}
