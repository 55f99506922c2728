//! Huge and deep input gets a verdict. A hang or an overflow of the stack would fail these.

use super::codes;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[test]
fn a_billion_constants_are_refused_or_shared() {
    assert_eq!(codes("const a = array<i32, 1000000000>();"), ["Limit"]);
    assert_eq!(
        codes("const a = array<array<u32, 30000>, 30000>(); const_assert a[29999][1] == 0;"),
        [""; 0]
    );
    // Each level doubles the elements, and no two neighbours are the same.
    let doubled = |levels| {
        let level = |k| {
            format!("const a{} = array(a{k}, b{k}); const b{} = array(b{k}, a{k});", k + 1, k + 1)
        };
        format!(
            "const a0 = 1; const b0 = 2;\n{}var<private> all = a{levels};",
            lines(levels, level)
        )
    };
    assert_eq!(codes(&doubled(29)), [""; 0]);
    assert_eq!(codes(&doubled(60)), ["Limit", "Limit"]);
    assert_eq!(codes(&doubled(29).replace("b0 = 2", "b0 = 4294967296")), ["Overflow"]);
}

#[test]
fn nesting_has_its_limits() {
    let nested =
        |open: &str, inner, close: &str, depth| open.repeat(depth) + inner + &close.repeat(depth);
    for (open, close) in [("(", ")"), ("-", ""), ("abs(", ")")] {
        assert_eq!(codes(&format!("const a = {};", nested(open, "1", close, 255))), [""; 0]);
        assert_eq!(codes(&format!("const a = {};", nested(open, "1", close, 100_000))), ["Syntax"]);
    }
    assert_eq!(
        codes(&format!("alias A = {};", nested("array<", "u32", ", 1>", 100_000))),
        ["Syntax"]
    );
    assert_eq!(codes(&format!("fn f() {}", nested("{", "", "}", 127))), [""; 0]);
    assert_eq!(codes(&format!("fn f() {}", nested("{", "", "}", 100_000))), ["Syntax"]);
    let types = lines(300, |k| format!("struct S{} {{ inner: S{k} }}", k + 1));
    assert_eq!(codes(&format!("alias S0 = u32;\n{types}")), ["Limit"]);
}

#[test]
fn chains_have_no_limit() {
    const LONG: usize = 10_000;
    assert_eq!(codes(&format!("const_assert 0{} == {LONG};", " + 1".repeat(LONG))), [""; 0]);
    let constants = lines(LONG, |k| format!("const c{k} = c{};", k + 1));
    assert_eq!(codes(&format!("{constants}const c{LONG} = 1;")), [""; 0]);
    let calls = lines(LONG, |k| format!("fn f{k}(a: u32) {{ f{}(a); }}", k + 1));
    let last = format!("fn f{LONG}(a: u32) {{ if a > 0 {{ workgroupBarrier(); }} }}");
    assert_eq!(
        codes(&format!("var<private> own: u32; fn g() {{ f0(own); }}\n{calls}{last}")),
        ["Uniformity"]
    );
    let branches = "if a > 0 { a++; } else ".repeat(LONG);
    assert_eq!(
        codes(&format!("fn f() {{ var a = 0; {branches} {{ workgroupBarrier(); }} }}")),
        [""; 0]
    );
}

#[test]
fn reading_stops_after_a_hundred_syntax_errors_or_64_mib() {
    assert_eq!(codes(&"const a = ;\n".repeat(5_000)).len(), 100);
    assert_eq!(codes(&" ".repeat((64 << 20) + 1)), ["Limit"]);
}
