//! `wgsl --lsp`.

use editing::client::Client;
use editing::neovim::Session;

const LIGHTS: &str = include_str!("../edited/lights.wgsl");

fn opened() -> Client {
    let mut client =
        Client::start(&[crate::WGSL.0, "--lsp"], &[("a.wgsl", LIGHTS), ("b.wgsl", LIGHTS)]);
    client.open("a.wgsl");
    client
}

#[test]
fn each_shader_is_checked_by_itself_as_it_is_typed() {
    let mut client = opened();
    client.open("b.wgsl");
    client.edit("a.wgsl", "light.colour", "light.color");
    assert_eq!(
        (client.diagnostics("a.wgsl"), client.diagnostics("b.wgsl")),
        (vec!["NoMember color".into()], vec![])
    );
    assert_eq!(client.fixes("a.wgsl", ".$color"), [("Change to `colour`".into(), LIGHTS.into())]);
    client.close("a.wgsl");
    client.expect("a.wgsl", &[]);
}

#[test]
fn names_and_members_lead_to_their_declarations() {
    let mut client = opened();
    assert_eq!(client.hover("a.wgsl", "dot(normalize($towards)")[0], "towards: vec3<f32>");
    assert_eq!(client.definition("a.wgsl", "light.$colour"), ["a.wgsl:36 colour"]);
    assert_eq!(
        client.references("a.wgsl", "const $reach", false),
        ["a.wgsl:19 reach", "a.wgsl:43 reach"]
    );
    assert!(
        client.symbols("a.wgsl").contains("Scene[lights, count], Light[position, colour], Rgb")
    );
}

#[test]
fn a_rename_takes_one_meaning_of_a_name() {
    let mut client = opened();
    let expected = LIGHTS.replace("light.position", "light.place").replace("{ position", "{ place");
    assert_eq!(client.rename("a.wgsl", "light.$position", "place").unwrap()["a.wgsl"], expected);
    assert!(client.rename("a.wgsl", "fn $clip", "max").is_err());
    assert_eq!(
        client.rename("a.wgsl", "$normalize", "unit").unwrap_err(),
        "`normalize` is not declared in this program"
    );
}

#[test]
fn completion_has_members_after_a_dot_and_otherwise_names_and_built_ins() {
    let mut client = opened();
    client.edit("a.wgsl", "  if facing", "  let more = light.\n  if facing");
    assert_eq!(client.completions("a.wgsl", "light.$\n"), ["colour", "position"]);
    client.open_with("new.wgsl", "struct S { x: f32 }\nfn f(a: S) {\n  let b = max(1.0, a.");
    assert_eq!(client.completions("new.wgsl", " a.$"), ["x"]);
    client.edit("a.wgsl", "more = light.", "more = fa");
    let names = client.completions("a.wgsl", "= fa$\n");
    let has = |name: &str| names.iter().any(|it| it == name);
    assert!(
        ["facing", "falloff", "faceForward"].map(has) == [true; 3] && !has("texel") && !has("lerp"),
        "{names:?}"
    );
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_has_every_feature() {
    let session = Session {
        files: &[("a.wgsl", &LIGHTS.replace("  return light", "  /* 😀 */ return light"))],
        usage: r"colour \* \zsfacing",
        hover: "facing: f32",
        definition: "a.wgsl:14",
        references: &["a.wgsl:15", "a.wgsl:16"],
        message: "UnknownName facin",
    };
    session.run(crate::WGSL.0);
}
