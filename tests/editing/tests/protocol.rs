//! What every server does with the protocol, shown on one for the language in `specs`.

use std::fs;

use editing::client::{Client, framed};
use serde_json::{Value, json};

const SERVER: &[&str] = &[env!("CARGO_BIN_EXE_items")];
const NONE: [&str; 0] = [];

fn opened(text: &str) -> Client {
    let mut client = Client::start(SERVER, &[]);
    client.open_with("a.items", text);
    client
}

fn code(outcome: Result<Value, (i64, String)>) -> i64 {
    outcome.unwrap_err().0
}

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let mut client = Client::spawn(SERVER, &[]);
    assert_eq!(code(client.request("shutdown", Value::Null)), -32002);
    let greeting = client.request("initialize", json!({"capabilities": {}})).unwrap();
    assert_eq!(greeting["capabilities"]["textDocumentSync"]["change"], 2);
    assert_eq!(code(client.request("initialize", json!({"capabilities": {}}))), -32600);
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(code(client.request("textDocument/hover", json!({}))), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn an_end_without_shutdown_is_a_failure() {
    let mut client = Client::start(SERVER, &[]);
    client.notify("exit", Value::Null);
    assert_eq!([client, Client::start(SERVER, &[])].map(Client::exit_code), [Some(1); 2]);
}

#[test]
fn a_bad_message_gets_an_error_and_the_server_lives_on() {
    let mut client = opened("claim 1;");
    let cases: [(Vec<u8>, Value, i64); 8] = [
        (framed("{\"id\": 5,").into(), Value::Null, -32700),
        (b"Content-Length: 2\r\n\r\n\xff\xfe".into(), Value::Null, -32700),
        (b"Content-Length: many\r\n\r\n{}".into(), Value::Null, -32700),
        (framed("[]").into(), Value::Null, -32600),
        (framed(r#"{"id": "x", "method": 1}"#).into(), json!("x"), -32600),
        (framed(r#"{"id": 6}"#).into(), json!(6), -32600),
        (framed(r#"{"id": 7, "method": "$/odd"}"#).into(), json!(7), -32601),
        (
            framed(r#"{"id": 8, "method": "textDocument/hover", "params": 3}"#).into(),
            json!(8),
            -32602,
        ),
    ];
    for (bytes, id, code) in cases {
        client.send_bytes(&bytes);
        let response = client.response();
        assert_eq!(
            (&response["id"], &response["error"]["code"]),
            (&id, &json!(code)),
            "{response}"
        );
    }
    client.notify("textDocument/didChange", json!({"textDocument": 1}));
    client.notify("$/unknown", json!([]));
    client.send(&json!({"id": 99, "result": null}));
    assert_eq!(client.hover("a.items", "$1"), ["int"]);
    assert_eq!(client.others[0]["method"], "window/logMessage");
}

#[test]
fn a_header_can_have_other_fields_in_any_case() {
    let mut client = Client::start(SERVER, &[]);
    let body = r#"{"id": 1, "method": "shutdown"}"#;
    client.send_bytes(
        format!("content-length: {}\r\nContent-Type: text/plain\r\n\r\n{body}", body.len())
            .as_bytes(),
    );
    assert_eq!(client.response().get("result"), Some(&Value::Null));
}

#[test]
fn a_panic_is_reported_and_the_server_lives_on() {
    let mut client = opened("claim 1; // PANIC");
    assert_eq!(client.raw_diagnostics("a.items")[0]["message"], "the parser has panicked: a panic");
    client.edit("a.items", "PANIC", "CRASH");
    assert_eq!(
        client.raw_diagnostics("a.items")[0]["message"],
        "the checker has panicked: a crash"
    );
    let refusal = client.request("textDocument/hover", client.at("a.items", "$1"));
    assert_eq!(refusal, Err((-32603, "the server has panicked: a crash".into())));
    client.edit("a.items", "1; // CRASH", "twice(1);");
    assert_eq!(client.diagnostics("a.items"), NONE);
    assert_eq!(client.hover("a.items", "$1"), ["int"]);
}

#[test]
fn a_request_can_be_cancelled() {
    let mut client = opened("claim 1; // WAIT");
    let hover = |id| json!({"id": id, "method": "textDocument/hover", "params": client.at("a.items", "$1")});
    let [first, second] = ["first", "second"].map(hover);
    client.send(&first);
    client.send(&second);
    client.notify("$/cancelRequest", json!({"id": "first"}));
    client.notify("$/cancelRequest", json!({"id": "none"}));
    // A pipe holds less than this, so the cancellation has been read when this has been written.
    client.notify("$/padding", json!(["x".repeat(1 << 21)]));
    client.write("go", "");
    assert_eq!(client.response()["error"]["code"], -32800);
    assert!(client.response()["result"].is_object());
}

#[test]
fn columns_count_utf_16_and_lines_can_end_in_cr_lf() {
    let mut client = opened("// 😀\r\nfn 𝑓é(): Int = 1;\r\nclaim 𝑓é() + yes;\r\n");
    let range = json!({"start": {"line": 2, "character": 14}, "end": {"line": 2, "character": 17}});
    assert_eq!(client.raw_diagnostics("a.items")[0]["range"], range);
    client.edit("a.items", "1;\r\nclaim 𝑓é() + yes", "2;\r\n\r\nclaim yes + 𝑓é()");
    assert_eq!(client.diagnostics("a.items"), ["Mismatch yes"]);
    assert_eq!(client.definition("a.items", "+ 𝑓$é"), ["a.items:2 𝑓é"]);
}

#[test]
fn half_of_a_surrogate_pair_is_a_character_like_another() {
    let mut client = opened("claim 1;");
    let document = json!({"uri": client.uri("b.items"), "version": 1, "text": "claim 1; // HALF\\ud83d\nclaim yes;"});
    let message = json!({"method": "textDocument/didOpen", "params": {"textDocument": document}});
    client.send_bytes(
        framed(&message.to_string().replace("HALF", "\\ud83d\\ude00\\ud83d")).as_bytes(),
    );
    let params = json!({"textDocument": {"uri": client.uri("b.items")}, "position": {"line": 1, "character": 7}});
    assert_eq!(
        client.request("textDocument/hover", params).unwrap()["range"]["end"]["character"],
        9
    );
}

#[test]
fn the_changes_of_one_notification_build_on_each_other() {
    let mut client = opened("claim 1;");
    let at = |line, character| json!({"start": {"line": line, "character": character}, "end": {"line": line, "character": character}});
    let changes = json!([{"text": "claim 2"}, {"range": at(0, 99), "text": " +\n"}, {"range": at(9, 0), "text": "yes;"}]);
    client.notify("textDocument/didChange", json!({"textDocument": {"uri": client.uri("a.items"), "version": 2}, "contentChanges": changes}));
    let mut params = client.at("a.items", "$1");
    params["position"] = json!({"line": 1, "character": 1});
    assert_eq!(
        client.request("textDocument/hover", params).unwrap()["contents"]["value"],
        "```test\nbool\n```"
    );
}

#[test]
fn files_that_are_not_open_are_followed_on_disk() {
    let mut client =
        Client::start(SERVER, &[("a.items", "claim one() + 1;"), ("sub/b.items", "fn one() = 1;")]);
    client.open("a.items");
    assert_eq!(client.diagnostics("a.items"), NONE);
    client.write("sub/b.items", "fn one() = yes;");
    client.expect("a.items", &["Mismatch one()"]);
    fs::remove_file(client.path("sub/b.items")).unwrap();
    client.expect("a.items", &["UnknownName one"]);
    client.write("c.items", "fn one() = 1 + yes;");
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": [{"uri": client.uri("c.items"), "type": 1}]}),
    );
    assert_eq!(client.definition("a.items", "$one"), ["c.items:1 one"]);
    client.expect("c.items", &["Mismatch yes"]);
}

#[test]
fn an_open_file_has_the_editors_text_until_it_is_closed() {
    let mut client =
        Client::start(SERVER, &[("a.items", "claim one() + 1;"), ("b.items", "fn one() = 1;")]);
    client.open_with("b.items", "fn one() = yes;");
    client.expect("a.items", &["Mismatch one()"]);
    client.close("b.items");
    client.expect("a.items", &[]);
    for unsaved in ["new.items", "untitled:Untitled-1"] {
        client.open_with(unsaved, "claim one() + yes;");
        assert_eq!(client.diagnostics(unsaved), ["Mismatch yes"]);
        client.edit(unsaved, "claim", "fn one() = 2; claim");
        client.close(unsaved);
    }
    assert_eq!(client.definition("a.items", "$one"), ["b.items:1 one"]);
}

#[test]
fn a_file_is_one_however_its_uri_is_spelled() {
    let mut client = Client::start(SERVER, &[("a b.items", "fn one() = 1;")]);
    let other = client.uri("sub/../a b.items").replace("a%20b", "%61%20b");
    client.open_with(&other, "fn one() = one;");
    assert_eq!(client.diagnostics(&other), ["UnknownName one"]);
}

#[test]
fn a_file_outside_the_root_is_a_program_of_its_own() {
    let mut client = Client::start(SERVER, &[("a.items", "fn one() = 1;")]);
    let outside = client.uri("../elsewhere.items");
    client.open_with(&outside, "claim twice(one());");
    assert_eq!(client.diagnostics(&outside), ["UnknownName one"]);
}

#[test]
fn a_definition_in_the_library_is_a_file_that_cannot_be_renamed() {
    let mut client = opened("claim twice(1);");
    assert_eq!(client.definition("a.items", "$twice"), ["prelude.items:1 twice"]);
    assert_eq!(
        client.rename("a.items", "$twice", "double"),
        Err("`twice` belongs to the library".into())
    );
}

#[test]
fn a_file_that_does_not_parse_is_answered_from_its_last_good_text() {
    let mut client = opened("fn one() = 1;\nclaim one() + yes;\n");
    client.edit("a.items", "fn one", "claim (\n\nfn one");
    assert!(matches!(&client.diagnostics("a.items")[..], [only] if only.starts_with("Syntax")));
    assert_eq!(client.definition("a.items", "claim $one"), ["a.items:3 one"]);
    assert_eq!(client.references("a.items", "fn $one", false), ["a.items:4 one"]);
    assert_eq!(client.symbols("a.items"), "one");
    assert!(client.rename("a.items", "fn $one", "unit").unwrap_err().contains("does not parse"));
}

#[test]
fn an_editor_that_cannot_nest_symbols_gets_a_list_and_one_that_can_watch_is_asked_to() {
    let mut client = Client::spawn(SERVER, &[("a.items", "record R { x: Int; }")]);
    let capabilities =
        json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let folders = json!([{"uri": client.uri(""), "name": "root"}]);
    client
        .request("initialize", json!({"capabilities": capabilities, "workspaceFolders": folders}))
        .unwrap();
    client.notify("initialized", json!({}));
    let symbols =
        client.request("textDocument/documentSymbol", client.at("a.items", "$R")).unwrap();
    assert_eq!(
        (&symbols[1]["name"], &symbols[1]["location"]["uri"]),
        (&json!("x"), &json!(client.uri("a.items")))
    );
    assert_eq!(
        client.others[0]["params"]["registrations"][0]["registerOptions"]["watchers"][0]["globPattern"],
        "**/*.items"
    );
}
