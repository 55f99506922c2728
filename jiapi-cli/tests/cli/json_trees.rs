//! `run` on trees that another program has written.

use std::io::Write;
use std::process::Stdio;

use super::*;

const SPEC: &str = r#"%%
atomic { small, large }
enum Op { Add, Less }
node Block (body+: Stmt, rest*: Stmt, last?: Stmt)
sort Stmt { Use (name: id), Skip, Nest (inner*: Stmt), Show (op: Op, of: atomic, n: int, x: real, on: boolean, s: string) }
%% %%
action Use for u { error Unknown "no {u.name}" at u.name }
action Skip for s { warn Skipped "skipped" }
action Show for s { warn Shown "{s.op} {s.of} {s.n} {s.x} {s.on} {s.s}" }
"#;

fn run_in(files: &[(&str, &[u8])], args: &[&str]) -> Outcome {
    let folder = folder_with("a.jiapi", SPEC);
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    jiapi(folder.path(), &[&["run", "a.jiapi"], args].concat())
}

fn run(tree: &str) -> String {
    run_in(&[("t", tree.as_bytes())], &["t", "--format", "short"]).out
}

fn run_on(tree: &str, source: &[u8]) -> String {
    run_in(&[("t", tree.as_bytes()), ("s", source)], &["t", "--source", "s", "--format", "short"])
        .out
}

fn use_at(span: &str) -> String {
    format!(r#"{{"$type": "Use", "name": {{"$text": "xy", "$span": {span}}}}}"#)
}

fn show(field: &str, value: &str) -> String {
    let fields = [
        ("op", "\"Add\""),
        ("of", "\"small\""),
        ("n", "1"),
        ("x", "0.5"),
        ("on", "true"),
        ("s", "\"a\""),
    ];
    let fields = fields
        .map(|(key, usual)| format!("\"{key}\": {}", if key == field { value } else { usual }));
    let printed =
        run(&format!("{{{}, \"other\": [{{}}], \"$type\": \"Show\"}}", fields.join(", ")));
    printed.trim_end().split_once("]: ").unwrap().1.into()
}

#[test]
fn offsets_count_the_bytes_of_the_source_as_it_is_stored() {
    let (text, utf16) =
        ("é\r\n\r\nß = xy\r\n", |text: &str| text.encode_utf16().collect::<Vec<_>>());
    let forms: [(Vec<u8>, usize, usize); 7] = [
        (text.replace('\r', "").into(), 9, 2),
        (text.replace('\n', "").into(), 9, 2),
        (text.into(), 11, 2),
        (format!("\u{feff}{text}").into(), 14, 2),
        (b"\xe9\r\n\r\n\xdf = xy\r\n".into(), 9, 2),
        (
            utf16(&format!("\u{feff}{text}")).iter().flat_map(|unit| unit.to_le_bytes()).collect(),
            20,
            4,
        ),
        (utf16("\u{feff}😀\n\nß = xy").iter().flat_map(|unit| unit.to_be_bytes()).collect(), 18, 4),
    ];
    for (stored, start, length) in forms {
        let printed = run_on(&use_at(&format!("[{start}, {}]", start + length)), &stored);
        assert_eq!(printed, "s:3:5: error[Unknown]: no xy\n", "{stored:?}");
    }
}

#[test]
fn every_spelling_of_a_span_gives_the_same_place() {
    for span in [
        "[7, 9]",
        r#"{"start": 7, "end": 9}"#,
        "[[2, 3], [2, 5]]",
        "[2, 3, 2, 5]",
        "[7.0, 9.0]",
        r#"[{"line": 2, "column": 3}, {"line": 2, "column": 5}]"#,
        r#"{"start": {"line": 2, "column": 3}, "end": {"column": 5, "line": 2}}"#,
        r#"{"line": 2, "column": 3, "end_line": 2, "end_column": 5}"#,
    ] {
        assert_eq!(
            run_on(&use_at(span), "ab\r\né xy".as_bytes()),
            "s:2:3: error[Unknown]: no xy\n",
            "{span}"
        );
    }
}

#[test]
fn a_span_that_the_source_cannot_have_is_refused() {
    let spans = [
        "[0, 99]",
        "[5, 6]",
        "[9, 7]",
        "[-1, 2]",
        "[[2, 0], [2, 2]]",
        "[[1, 1], [3, 1]]",
        "[[1, 9], [2, 1]]",
        "[7]",
        "\"7..9\"",
    ];
    insta::assert_snapshot!(
        spans.map(|span| run_on(&use_at(span), "ab\r\né xy".as_bytes())).concat()
    );
}

#[test]
fn offsets_that_were_counted_in_characters_get_a_warning() {
    let printed = run_on(&use_at("[4, 6]"), "é = xy".as_bytes());
    assert!(printed.starts_with("t:1:26: warning[Tree]: the span of `xy` holds ` x`"), "{printed}");
}

#[test]
fn nodes_under_a_key_that_is_no_field_get_a_warning() {
    let nest = |rest: &str| run(&format!(r#"{{"$type": "Nest", "children": {rest}}}"#));
    let warning = "t:1:19: warning[Tree]: `Nest` has no field `children`, so this is ignored\n";
    assert_eq!(nest(r#"[{"$type": "Use", "name": "x"}]"#), warning);
    assert_eq!(nest(r#"{"$type": "Skip"}"#), warning);
    for harmless in ["[]", "7", r#"{"$type": "Load"}"#, r#"[{"$type": "Skip"}], "inner": null"#] {
        assert_eq!(nest(harmless), "");
    }
}

#[test]
fn advice_is_kept_where_a_line_is_too_long_to_show() {
    let tree = format!(r#"{{"pad": "{}", "$type": "Skp"}}"#, "x".repeat(5_000));
    let printed = run_in(&[("t", tree.as_bytes())], &["t"]).err;
    assert!(
        printed.starts_with("t:1:5022: error[Tree]")
            && printed.ends_with("  help: did you mean `Skip`?\n"),
        "{printed}"
    );
}

#[test]
fn what_has_no_span_is_placed_at_the_nearest_node_that_has_one() {
    let tree = r#"{"$type": "Nest", "inner": ["Skip", {"$type": "Nest", "$span": [2, 3], "inner": [{"$type": "Use", "name": "x"}]}]}"#;
    assert_eq!(
        run_on(tree, b"a b"),
        "t:1:29: warning[Skipped]: skipped\ns:1:3: error[Unknown]: no x\n"
    );
    assert_eq!(run(tree), "t:1:29: warning[Skipped]: skipped\nt:1:107: error[Unknown]: no x\n");
    assert!(run_on(r#"{"$type": "Skip", "span": [0, 1]}"#, b"a").contains("no node has a `$span`"));
}

#[test]
fn a_value_can_be_written_as_python_and_javascript_write_it() {
    for (field, value, shown) in [
        ("op", r#""Op.Less""#, "Less small 1 0.5 true a"),
        ("op", r#"{"$type": "Less"}"#, "Less small 1 0.5 true a"),
        ("of", r#"{"$text": "large"}"#, "Add large 1 0.5 true a"),
        ("n", "9007199254740993", "Add small 9007199254740993 0.5 true a"),
        ("n", r#""-9223372036854775808""#, "Add small -9223372036854775808 0.5 true a"),
        ("n", "3.0", "Add small 3 0.5 true a"),
        ("x", "-Infinity", "Add small 1 -inf true a"),
        ("x", "25e-2", "Add small 1 0.25 true a"),
        ("s", r#""{\ud83d\ude00\u00e9\/""#, "Add small 1 0.5 true {😀é/"),
        ("s", "\u{a0}\"b\"\u{a0}", "Add small 1 0.5 true b"),
        (
            "n",
            "9223372036854775808",
            "`9223372036854775808` does not fit an `int`, which has 64 bits",
        ),
        ("n", "1.5", "expected `int`, found `1.5`"),
        ("on", "1", "expected `boolean`, found `1`"),
    ] {
        assert_eq!(show(field, value), shown);
    }
    let empty = r#"{"$type": "Block", "body": [{"$type": "Nest"}, {"$type": "Nest", "inner": null}], "last": null}"#;
    assert_eq!(run(empty), "");
}

#[test]
fn a_malformed_tree_gets_a_message_that_names_the_cause() {
    let trees = [
        r#"{"$type": "Use", "name": "x""#,
        r#"{"$type": "Nest", "inner": ["Skip"}"#,
        r#"{"$type": "Use", "name": "x}"#,
        r#"{"$type": "Use", "name": "x",}"#,
        r#"{"$type": "Use" "name": "x"}"#,
        r#"{"$type": "Use", "name": }"#,
        r#"{'$type': 'Skip'}"#,
        r#"{"$type": "Use", "name": None}"#,
        r#"{"$type": "Use", "name": "\u{e9}"}"#,
        r#"{"$type": "Use", "name": "a\ud83d"}"#,
        r#"{"$type": "Use", "name": "C:\dir"}"#,
        r#"{"$type": "Use", "name": "x", "name": "y"}"#,
        r#"{"$type": "Use", "nmae": "x"}"#,
        r#"{"$type": "Use", "name": null}"#,
        r#"{"type": "Skip"}"#,
        r#"{"$type": "Skpi"}"#,
        r#"{"$type": "Nest", "inner": [{"$type": "Block"}]}"#,
        r#"{"$type": "Nest", "inner": ["Use"]}"#,
        r#"{"$type": "Nest", "inner": [null]}"#,
        r#"{"$type": "Nest", "inner": {"$type": "Skip"}}"#,
        r#"{"$type": "Nest", "iner": ["Skip"]}"#,
        r#"{"$type": "Block", "body": []}"#,
        r#"[{"$type": "Skip"}]"#,
    ];
    let told = |tree: &str| {
        let run = run_in(&[("t", tree.as_bytes())], &["t", "--format", "json"]);
        let error: serde_json::Value = serde_json::from_str(&run.out).unwrap();
        let help = error["help"][0].as_str().map(|help| format!(" ({help})")).unwrap_or_default();
        format!(
            "{tree}\n  exit {}, column {}: {}{help}\n",
            run.code,
            error["column"],
            error["message"].as_str().unwrap()
        )
    };
    insta::assert_snapshot!(trees.map(told).concat());
}

#[test]
fn several_trees_are_checked_apart_each_with_its_source() {
    let tree = use_at("[1, 3]");
    let lines = format!("{tree}\n{tree}\n");
    let files: [(&str, &[u8]); 5] = [
        ("bad", b"{"),
        ("one", tree.as_bytes()),
        ("two", lines.as_bytes()),
        ("s", b" xy"),
        ("z", b"\nxy"),
    ];
    let places = |args: &str| {
        let run = run_in(&files, &Vec::from_iter(args.split(' ').chain(["--format", "short"])));
        (
            run.code,
            Vec::from_iter(run.out.lines().map(|line| line.split(": ").next().unwrap())).join(" "),
        )
    };
    assert_eq!(places("bad one --source s"), (1, "bad:1:1 s:1:2".into()));
    assert_eq!(places("one two --source s --source z"), (1, "s:1:2 z:2:1 z:2:1".into()));
    for wrong in ["one --source s --source z", "- -", "one missing"] {
        assert_eq!(places(wrong), (2, String::new()), "{wrong}");
    }
}

#[test]
fn standard_input_holds_either_form_and_has_a_files_limit() {
    let folder = folder_with("a.jiapi", SPEC);
    let piped = |input: &[u8]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_jiapi"));
        command.args(["run", "a.jiapi", "-", "--format", "short"]).current_dir(folder.path());
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    for tree in ["Skip", "\u{feff}{\"$type\": \"Skip\"}"] {
        assert_eq!(piped(tree.as_bytes()), "<stdin>:1:1: warning[Skipped]: skipped\n");
    }
    assert_eq!(
        piped(&vec![b' '; (64 << 20) + 1]),
        "error: cannot read <stdin>: a source file can have 64 MiB\n"
    );
}

fn nested(levels: usize) -> [String; 2] {
    let around = |open: &str, last: &str, close: &str| {
        open.repeat(levels - 1) + last + &close.repeat(levels - 1)
    };
    [
        around("{\"$type\":\"Nest\",\"inner\":[\n", r#"{"$type":"Use","name":"x"}"#, "]}"),
        around("Nest([\n", "Use(\"x\")", "])"),
    ]
}

#[test]
fn a_deep_tree_is_checked_and_endless_brackets_are_refused() {
    let [json, _] = nested(20_000);
    assert_eq!(run(&json), "t:20000:23: error[Unknown]: no x\n");
    assert!(run(&"[".repeat(1_100_000)).contains("error[Tree]: this is nested too deeply"));
}

#[test]
#[ignore = "slow"]
fn both_forms_nest_as_deep_as_the_limit_and_no_deeper() {
    for (within, beyond) in nested(500_000).into_iter().zip(nested(500_001)) {
        assert!(run(&within).ends_with("error[Unknown]: no x\n"));
        assert!(run(&beyond).contains("error[Tree]: this is nested too deeply"));
    }
}
