//! `espresso --lsp`.

use editing::client::Client;
use editing::neovim::Session;

const SHAPE: &str = "interface Shape { double area(); }\n";
const CIRCLE: &str = "class Circle implements Shape {
  double radius;
  static int made;
  Circle(double radius) { this.radius = radius; }
  public double area() { return Math.PI * radius * radius; }
  Circle scaled(int by) { return new Circle(radius * by); }
  Circle scaled(double by) { return new Circle(radius * by); }
}
";
const MAIN: &str = "class Main {
  double total(Shape shape, Circle circle) {
    int count = 2;
    double sum = circle.scaled(count).area();
    return sum + circle.scaled(0.5).radius + shape.area();
  }
}
";

fn opened() -> Client {
    let files = [("Shape.java", SHAPE), ("round/Circle.java", CIRCLE), ("Main.java", MAIN)];
    let mut client =
        Client::start(&[env!("CARGO_BIN_EXE_espresso"), "--dialect", "java", "--lsp"], &files);
    client.open("Main.java");
    client
}

#[test]
fn the_files_under_the_root_are_one_program() {
    let mut client = opened();
    assert_eq!(client.diagnostics("Main.java"), [""; 0]);
    client.open("round/Circle.java");
    client.edit("round/Circle.java", "double area", "double surface");
    client.expect("round/Circle.java", &["Unimplemented Circle"]);
    client.edit("round/Circle.java", "double radius;", "private double radius;");
    client.expect("Main.java", &["Private circle.scaled(0.5).radius"]);
}

#[test]
fn the_dialect_is_espresso_unless_another_is_named() {
    let mut client = Client::start(&[env!("CARGO_BIN_EXE_espresso"), "--lsp"], &[]);
    client.open_with("A.java", "class A { double d = Math.PI; }");
    assert_eq!(client.diagnostics("A.java"), ["UnknownName Math"]);
    client.edit("A.java", "class", "import Math; class");
    assert_eq!(client.diagnostics("A.java"), [""; 0]);
    assert!(client.definition("A.java", "Math.$PI")[0].starts_with("Math.java:"));
}

#[test]
fn hover_shows_a_type_and_where_the_name_is_from() {
    let mut client = opened();
    assert_eq!(client.hover("Main.java", "scaled(cou$nt)"), ["count: int", "int count = 2;"]);
    assert_eq!(client.hover("Main.java", "sum $+ circle"), ["double"]);
    assert_eq!(client.hover("Main.java", "Circle $circle"), ["circle: Circle"]);
    assert_eq!(client.hover("Main.java", "$return"), [""; 0]);
}

#[test]
fn a_call_leads_to_the_overload_that_it_means() {
    let mut client = opened();
    assert_eq!(client.definition("Main.java", "$scaled(count)"), ["Circle.java:6 scaled"]);
    assert_eq!(client.definition("Main.java", "$scaled(0.5)"), ["Circle.java:7 scaled"]);
    assert_eq!(
        client.references("round/Circle.java", "$scaled(int", true),
        ["Circle.java:6 scaled", "Main.java:4 scaled"]
    );
}

#[test]
fn a_field_is_told_from_a_parameter_of_its_name() {
    let uses = [
        "Circle.java:4",
        "Circle.java:5",
        "Circle.java:5",
        "Circle.java:6",
        "Circle.java:7",
        "Main.java:5",
    ];
    assert_eq!(
        opened().references("Main.java", ".$radius", false),
        uses.map(|place| format!("{place} radius"))
    );
}

#[test]
fn a_class_is_renamed_with_its_constructors_and_a_method_with_its_overrides() {
    let mut client = opened();
    let renamed = client.rename("Main.java", "$Circle", "Disc").unwrap();
    assert_eq!(
        Vec::from_iter(renamed.into_values()),
        [CIRCLE, MAIN].map(|text| text.replace("Circle", "Disc"))
    );
    let renamed = client.rename("Main.java", "shape.$area", "size").unwrap();
    assert_eq!(
        Vec::from_iter(renamed.into_values()),
        [CIRCLE, MAIN, SHAPE].map(|text| text.replace("area", "size"))
    );
}

#[test]
fn a_rename_that_would_change_the_program_is_refused() {
    let mut client = opened();
    let mut refusal = |file, piece, name| client.rename(file, piece, name).unwrap_err();
    assert_eq!(refusal("Main.java", "$count", "while"), "`while` cannot be a name here");
    assert_eq!(refusal("Main.java", "$count", "a = 1, b"), "`a = 1, b` cannot be a name here");
    assert_eq!(
        refusal("Main.java", "$count", "sum"),
        "that would give an error: `sum` is declared twice"
    );
    assert_eq!(
        refusal("round/Circle.java", "int $by", "radius"),
        "it would be confused with another `radius`"
    );
    assert_eq!(refusal("round/Circle.java", "$PI", "TAU"), "`PI` belongs to the library");
    assert_eq!(client.diagnostics("Main.java"), [""; 0]);
}

#[test]
fn members_are_completed_after_a_dot_in_a_line_that_is_not_finished() {
    for (line, piece) in [
        ("circle.", "  circle.$\n"),
        ("sum = Math.max(1, circle.sc", "circle.sc$\n"),
        ("if (circle.) {}", "circle.$)"),
    ] {
        let mut client = opened();
        client.edit("Main.java", "    return", &format!("    {line}\n    return"));
        let names = client.completions("Main.java", piece);
        let has = |name: &str| names.iter().any(|it| it == name);
        assert!(
            ["radius", "area", "scaled", "toString"].map(has) == [true; 4]
                && !has("count")
                && !has("Main"),
            "{line}: {names:?}"
        );
    }
}

#[test]
fn names_in_scope_are_completed_although_another_line_is_broken() {
    let mut client = opened();
    client.edit("Main.java", "class Main {", "class Main { int (");
    client.edit("Main.java", "    double sum", "    count = c\n    double sum");
    let names = client.completions("Main.java", "= c$\n");
    let has = |name: &str| names.iter().any(|it| it == name);
    assert!(
        ["count", "circle", "total", "Circle"].map(has) == [true; 4]
            && !has("sum")
            && !has("radius"),
        "{names:?}"
    );
}

#[test]
fn a_text_that_is_being_typed_is_mended_as_its_errors_ask() {
    let start = "class A { static final int K = 1; int n;\n  int f(A a, int[] all) {\n    ";
    for (rest, wanted) in [
        ("return a.$", "n"),
        ("return a.$\n}", "n"),
        ("if (n > 0) {\n a.$\n", "f"),
        ("for (int kk = 0; k$)\n}}", "kk"),
        ("return n > 0 ? a.$\n}}", "n"),
        ("switch (n) { case A.$\n}}", "K"),
        ("int b = ;\n return all.$\n}}", "length"),
    ] {
        let mut client = opened();
        client.open_with("A.java", &[start, &rest.replace('$', "")].concat());
        let names = client.completions("A.java", rest);
        assert!(names.iter().any(|name| name == wanted), "{rest}: {names:?}");
    }
}

#[test]
fn a_call_with_an_error_does_not_tie_overloads_together() {
    let mut client = opened();
    client.edit("Main.java", "scaled(count)", "scaled(missing)");
    let refusal = client.rename("round/Circle.java", "$scaled(int", "times").unwrap_err();
    assert_eq!(
        refusal,
        "Main.java has errors, and it is not clear which `scaled` its line 4 means"
    );
}

#[test]
fn a_method_is_renamed_with_an_inherited_one_that_implements_it() {
    let (mut client, text) = (
        opened(),
        "interface I { int m(); } class B { public int m() { return 0; } } class C extends B implements I {}",
    );
    client.open_with("I.java", text);
    assert_eq!(
        client.rename("I.java", "{ int $m", "z").unwrap()["I.java"],
        text.replace("m()", "z()")
    );
}

#[test]
fn symbols_nest_as_their_declarations_do() {
    assert_eq!(opened().symbols("Main.java"), "Main[total[shape, circle, count, sum]]");
}

#[test]
fn a_fix_is_a_code_action() {
    let mut client = opened();
    client.edit("Main.java", ".radius", ".radios");
    assert_eq!(client.fixes("Main.java", "rad$ios"), [("Change to `radius`".into(), MAIN.into())]);
    assert_eq!(client.fixes("Main.java", "$count"), []);
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_has_every_feature() {
    let main = MAIN.replace("return sum", "/* 😀 */ return sum");
    let session = Session {
        files: &[("Main.java", &main), ("Shape.java", SHAPE), ("round/Circle.java", CIRCLE)],
        usage: r"shape\.\zsarea",
        hover: "area: double",
        definition: "Shape.java:1",
        references: &["Circle.java:5", "Main.java:5"],
        message: "UnknownName are",
    };
    session.run(env!("CARGO_BIN_EXE_espresso"));
}
