//! Files as people save them, files that are too much, and readers that go away.

use std::process::Stdio;

use super::*;

/// The same text in each way that an editor may store it.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        text.into(),
        format!("{text}\n").into(),
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace(' ', "\u{a0}").into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
    ]
}

#[test]
fn a_spec_and_a_tree_mean_the_same_however_they_are_saved() {
    let spec = "%% // café\nnode Clé (nom: id)\n%%%%\naction Clé for c {\n\twarn Vu \"é{c.nom}\" at c.nom\n}";
    let tree = "// naïve\n\tClé( \"à\")";
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &[&str]| jiapi(folder.path(), &[args, &["--format", "short"]].concat()).out;
    let wrong = forms(&spec.replace("at c.nom", "at c.nomm"));
    for ((spec, tree), wrong) in forms(spec).into_iter().zip(forms(tree)).zip(wrong) {
        for (name, bytes) in [("my spec.jiapi", spec), ("my tree", tree), ("wrong.jiapi", wrong)] {
            fs::write(folder.path().join(name), bytes).unwrap();
        }
        assert_eq!(run(&["run", "my spec.jiapi", "my tree"]), "my tree:2:7: warning[Vu]: éà\n");
        assert!(run(&["check", "wrong.jiapi"]).starts_with("wrong.jiapi:5:26: error["));
    }
}

#[test]
fn a_stray_byte_is_named_and_spoils_no_other_character() {
    let folder = folder_with(
        "a.jiapi",
        "include \"b.jiapi\"\n%%%%%%\naction Clé for c { warn Vu \"{c.nom}\" }",
    );
    let write = |name, text: &str| {
        fs::write(folder.path().join(name), [text.as_bytes(), b"\r\n// na\xefve"].concat()).unwrap()
    };
    write("b.jiapi", "%%\r\nnode Clé (nom: id)");
    write("tree", "Clé(\"à\")");
    let run = |args: &[&str]| jiapi(folder.path(), &[args, &["--format", "short"]].concat());
    let warning =
        "warning[Encoding]: this file is UTF-8, but 0xEF here is not; it is read as `ï`\n";
    let checked = run(&["run", "a.jiapi", "tree"]);
    let expected = format!("b.jiapi:3:6: {warning}tree:2:6: {warning}tree:1:1: warning[Vu]: à\n");
    assert_eq!((checked.code, checked.out), (0, expected));
    let script = run(&["gen", "b.jiapi", "-o", ".", "--cargo"]).out;
    assert!(script.contains(&format!("cargo::warning=b.jiapi:3:6: {warning}")), "{script}");
}

#[test]
fn a_no_break_space_is_a_space_except_in_a_string() {
    let spec = "%%%%%%%%\ntest \"a\" : 1 ! in [2] /\\ for all n in [1] : n == 1"
        .replace(' ', "\u{a0}")
        + "\ntest \"b\" : \"\u{a0}\" == \"\\u{a0}\" /\\ \"\u{a0}\" != \" \"";
    let run = jiapi(folder_with("a.jiapi", &spec).path(), &["test", "a.jiapi"]);
    assert!(run.out.ends_with("2 passed, 0 failed\n"), "{}{}", run.out, run.err);
}

#[test]
fn a_character_from_a_document_is_named() {
    let folder = folder_with("tiny.jiapi", TINY);
    let run = |name: &str, text: &str, args: &[&str]| {
        fs::write(folder.path().join(name), text).unwrap();
        jiapi(folder.path(), &[args, &[name, "--format", "short"]].concat()).out
    };
    for (text, named) in [("“x”", "typographic quote `“` (U+201C)"), ("\u{200b}", "(U+200B)")]
    {
        assert!(run("a.jiapi", &format!("%%%%\ndef x <- {text}"), &["check"]).contains(named));
        assert!(run("a.tree", &format!("Var({text})"), &["run", "tiny.jiapi"]).contains(named));
    }
}

#[test]
fn a_file_past_its_limit_is_refused() {
    let folder = folder_with("tiny.jiapi", TINY);
    fs::write(folder.path().join("long.jiapi"), "// padding\n".repeat(100_000)).unwrap();
    fs::File::create(folder.path().join("huge.tree")).unwrap().set_len(1 << 30).unwrap();
    for (args, limit) in [
        (&["check", "long.jiapi"][..], "can have 1 MiB"),
        (&["run", "tiny.jiapi", "huge.tree"], "can have 64 MiB"),
    ] {
        let run = jiapi(folder.path(), args);
        assert!(run.code == 2 && run.err.contains(limit), "{}", run.err);
    }
}

#[test]
fn a_file_or_package_line_cannot_leave_the_output_folder() {
    let headers = [
        "file ../a",
        "file \"../a\"",
        "file /a",
        "file a/../../b",
        "package ..",
        "package a/../..",
        "package a...b",
    ];
    for header in headers {
        let folder = folder_with("a.jiapi", header);
        assert_eq!(jiapi(folder.path(), &["gen", "a.jiapi", "-o", "in/side"]).code, 1, "{header}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let folder = folder_with("tiny.jiapi", TINY);
    fs::write(folder.path().join("a.tree"), "Var(\"x\")").unwrap();
    for (args, code) in [
        ("test tiny.jiapi", 0),
        ("explain tiny.jiapi true", 0),
        ("completions zsh", 0),
        ("gen tiny.jiapi -o .", 0),
        ("run tiny.jiapi a.tree --types", 1),
        ("run tiny.jiapi a.tree --format json", 1),
    ] {
        let closed = || Stdio::from(std::io::pipe().unwrap().1);
        let mut command = Command::new(env!("CARGO_BIN_EXE_jiapi"));
        command.args(args.split(' ')).current_dir(&folder).stdout(closed()).stderr(closed());
        assert_eq!(command.status().unwrap().code(), Some(code), "{args}");
    }
}
