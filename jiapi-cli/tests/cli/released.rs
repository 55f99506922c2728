//! Runs the frozen command lines of each release. `tests/released/README.md` describes their table.

use serde_json::Value;

use super::*;

const RELEASES: [&str; 1] = ["7f46c79"];

#[test]
fn the_released_command_lines_still_work() {
    run_sessions(|title| !title.starts_with("slow:"));
}

#[test]
#[ignore = "slow"]
fn the_released_command_lines_that_run_cargo_still_work() {
    run_sessions(|title| title.starts_with("slow:"));
}

fn run_sessions(is_chosen: impl Fn(&str) -> bool) {
    let mut failures = Vec::new();
    for release in RELEASES {
        let frozen = root().join("tests/released").join(release);
        let table = fs::read_to_string(frozen.join("commands.txt")).unwrap();
        let lines: Vec<_> =
            table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
        let sessions = lines.chunk_by(|_, next| !next.starts_with("== "));
        let sessions: Vec<_> = sessions.filter(|lines| is_chosen(&lines[0][3..])).collect();
        assert!(!sessions.is_empty(), "{release} has no such command lines");
        for lines in sessions {
            let copy = tempfile::tempdir().unwrap();
            copy_folder(&frozen, copy.path());
            let failure = run_session(copy.path(), &lines[1..]).err();
            failures.extend(failure.map(|why| format!("{release} {}\n{why}", lines[0])));
        }
    }
    assert!(failures.is_empty(), "mend Jiapi, not the table:\n\n{}", failures.join("\n\n"));
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

fn run_session(top: &Path, lines: &[&str]) -> Result<(), String> {
    let mut folder = top.to_path_buf();
    let starts_step = |before: &str, line: &str| match verb(line).0 {
        "write" => verb(before).0 != "write",
        verb => matches!(verb, "$" | "cd" | "rename"),
    };
    for step in lines.chunk_by(|before, line| !starts_step(before, line)) {
        match verb(step[0]) {
            ("$", command) => run_command(&folder, command, &step[1..])?,
            ("write", _) => write_files(&folder, step),
            ("cd", path) if step.len() == 1 => folder = top.join(path),
            ("rename", paths) if step.len() == 1 => {
                let (old, new) = verb(paths);
                fs::rename(folder.join(old), folder.join(new)).unwrap();
            }
            _ => panic!("this is no step: {step:?}"),
        }
    }
    Ok(())
}

/// A line's first word, and the rest.
fn verb(line: &str) -> (&str, &str) {
    line.split_once(' ').unwrap_or((line, ""))
}

fn write_files(folder: &Path, step: &[&str]) {
    let (mut paths, mut text) = (Vec::new(), String::new());
    for line in step {
        match verb(line) {
            ("write", names) => paths.extend(names.split(' ').map(|name| folder.join(name))),
            ("|", line) => text.extend([line, "\n"]),
            _ => panic!("this is no line of a file: {line}"),
        }
    }
    for path in paths {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, &text).unwrap();
    }
}

fn run_command(folder: &Path, command: &str, expected: &[&str]) -> Result<(), String> {
    let stretches = command.split('\'').zip([false, true].into_iter().cycle());
    let words: Vec<_> = stretches
        .flat_map(
            |(text, quoted)| if quoted { vec![text] } else { text.split_whitespace().collect() },
        )
        .collect();
    let run = match words[..] {
        ["jiapi", ref args @ ..] => jiapi(folder, args),
        ["cargo", ref args @ ..] => {
            // With the workspace's versions, nothing has to be fetched.
            fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
            cargo(folder, args)
        }
        _ => panic!("this is no command: {command}"),
    };
    unmet(folder, &run, expected).map_or(Ok(()), |line| {
        Err(format!("$ {command}\nexpected: {line}\nexit {}\n{}{}", run.code, run.out, run.err))
    })
}

/// The first of the `expected` lines that does not hold of a run in `folder`.
fn unmet<'e>(folder: &Path, run: &Outcome, expected: &[&'e str]) -> Option<&'e str> {
    let (mut out, mut err) = (run.out.lines(), run.err.lines());
    let json = |line: &str| serde_json::from_str::<Value>(line).ok();
    let success = expected.iter().all(|line| verb(line).0 != "exit").then_some("exit 0");
    success.into_iter().chain(expected.iter().copied()).find(|line| {
        let holds = match verb(line) {
            ("exit", code) => code == run.code.to_string(),
            ("out", pattern) => out.any(|line| fits(pattern, line)),
            ("err", pattern) => err.any(|line| fits(pattern, line)),
            ("json", object) => {
                let object = json(object).unwrap();
                run.out.lines().all(|line| json(line).is_some())
                    && out.by_ref().filter_map(json).any(|found| is_part(&object, &found))
            }
            ("file", rest) => {
                let (path, pattern) = verb(rest);
                let text = fs::read_to_string(folder.join(path));
                text.is_ok_and(|text| text.lines().any(|line| fits(pattern, line)))
            }
            ("no", rest) => match verb(rest) {
                ("out", pattern) => !run.out.lines().any(|line| fits(pattern, line)),
                ("file", path) => !folder.join(path).exists(),
                _ => panic!("this is no expectation: {line}"),
            },
            _ => panic!("this is no expectation: {line}"),
        };
        !holds
    })
}

/// In `pattern`, `…` stands for any text.
fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once('…') else { return pattern == text };
    let (middle, end) = pattern.rsplit_once('…').unwrap_or(("", pattern));
    let inner = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    let after = |text, part| Some(str::split_once(text, part)?.1);
    inner.and_then(|inner| middle.split('…').try_fold(inner, after)).is_some()
}

/// Objects can gain keys, at any depth.
fn is_part(part: &Value, whole: &Value) -> bool {
    match (part, whole) {
        (Value::Object(part), Value::Object(whole)) => {
            part.iter().all(|(key, part)| whole.get(key).is_some_and(|whole| is_part(part, whole)))
        }
        (Value::Array(parts), Value::Array(wholes)) => {
            parts.len() == wholes.len() && parts.iter().zip(wholes).all(|(a, b)| is_part(a, b))
        }
        (Value::String(pattern), Value::String(text)) => fits(pattern, text),
        _ => part == whole,
    }
}

#[test]
fn each_kind_of_expectation_can_fail() {
    let folder = folder_with("a.txt", "text");
    let run = Outcome { code: 0, out: "{\"a\": [1]}\n{\"b\": \"xyz\"}".into(), err: "oh".into() };
    let met = ["out {…a…}", r#"json {"b": "x…"}"#, "err oh", "file a.txt t…t", "no file b.txt"];
    assert_eq!(unmet(folder.path(), &run, &met), None);
    let wrong: [&[&str]; 9] = [
        &["exit 1"],
        &["out …b…", "out …a…"],
        &["out …z…x…"],
        &["err o"],
        &["no out …xyz…"],
        &[r#"json {"a": [2]}"#],
        &[r#"json {"c": "…"}"#],
        &["file a.txt …q…"],
        &["no file a.txt"],
    ];
    for lines in wrong {
        assert_eq!(unmet(folder.path(), &run, lines), lines.last().copied());
    }
    assert_eq!(unmet(folder.path(), &Outcome { code: 1, ..run }, &[]), Some("exit 0"));
}
