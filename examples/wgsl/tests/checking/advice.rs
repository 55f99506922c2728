//! What the messages say beyond their codes.

#[test]
fn a_habit_of_another_language_gets_one_message_with_advice() {
    let in_function = [
        ("_ = i * 0.5;", "convert it with `f32(…)`"),
        ("let a: i32 = 0.5;", "drop its fraction"),
        ("_ = mod(5.0, 2.0);", "x % y"),
        ("_ = select(true, 1.0, 0.0);", "comes last"),
        ("_ = atan(1.0, 2.0);", "`atan2`"),
        ("_ = vec3f(v);", "`.xyz`"),
        ("if v == v {}", "`all(…)`"),
        ("var a: flaot;", "`f32`"),
        ("var a = array(1, 2); _ = arrayLength(&a);", "always has 2"),
        ("let mut a = 1;", "`var`"),
        ("_ = select(i < i, i > i, true);", "template list"),
        ("i * 2", "`return value;`"),
        ("if true {} elif i > 0 {}", "`else if`"),
        ("do { } while (i > 0);", "`loop"),
        ("_ = i as f32;", "`f32(value)`"),
        ("_ = (f32) i;", "`f32(value)`"),
        ("for k in 0..4 {}", "`for (var"),
        ("_ = v.length();", "no methods"),
        ("_ = Ray { to: 1.0 };", "`Name(a, b)`"),
        ("_ = [1, 2];", "`array(1, 2, 3)`"),
        ("var a: f32[3];", "`array<type, count>`"),
        ("float a = 1.0;", "`var name: type"),
        ("++i;", "`i++;`"),
        ("if (i > 0) return;", "needs braces"),
        ("if i = 2 {}", "`==`"),
        ("_ = 1.0f32;", "suffixes"),
    ];
    let whole = [
        ("fn f() -> void {}", "no `->`"),
        ("fn f(): f32 { return 1.0; }", "`->`"),
        ("fn f(f32 x) {}", "follows the name"),
        ("void main() {}", "`fn name("),
        ("@vertex fn f() -> vec4f { return vec4f(); }", "`-> @builtin(position) vec4<f32>`"),
        ("@fragment fn f(@builtin(frag_coord) p: vec4f) {}", "`position`"),
        ("var<workgroup> a: u32; fn f() { atomicAdd(&a, 1u); }", "`atomic<u32>`"),
        ("fn f() {\n  if true\n    let a = 1;\n  }\n  let b = 2;\n}\nfn g() {}", "needs braces"),
        ("fn f() {\n  }\n  let a = 1;\n  let b = 2;\n}\nfn g() {}", "remove a `}`"),
    ];
    let wrapped =
        in_function.map(|(body, help)| (format!("fn f(i: i32, v: vec4f) {{ {body} }}"), help));
    for (text, help) in wrapped.into_iter().chain(whole.map(|(text, help)| (text.into(), help))) {
        let messages = wgsl::check(&text);
        assert!(
            matches!(&messages[..], [only] if only.help.concat().contains(help)),
            "{text}\n{messages:?}"
        );
    }
}

#[test]
fn a_message_names_the_argument_or_the_brace_that_is_missing() {
    let sample = "fn f(t: texture_2d<f32>) { _ = textureSample(t, vec2f()); }";
    assert_eq!(wgsl::check(sample)[0].notes[0], "the argument `s` is missing");
    let unclosed = "fn f() {\n  if true {\n    return;\n}\nfn g() {}";
    assert_eq!(
        wgsl::check(unclosed)[0].labels[0].span.end as usize,
        unclosed.find("\n    return").unwrap()
    );
}
