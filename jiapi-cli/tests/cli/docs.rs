//! The examples in the docs.

use super::*;

/// The fenced blocks of a page: the text before each, its language and its lines.
fn blocks(page: &str) -> Vec<[String; 3]> {
    let text = fs::read_to_string(root().join(page)).unwrap();
    let block = |pair: &[&str]| {
        let (language, lines) = pair[1].split_once('\n').unwrap();
        [pair[0], language, lines].map(String::from)
    };
    text.split("```").collect::<Vec<_>>().chunks_exact(2).map(block).collect()
}

/// Makes the changes of a `diff` block, which has lines of `…` between them.
fn patch(path: &Path, diff: &str) {
    for hunk in diff.split("…\n") {
        let without = |sign| {
            hunk.split_inclusive('\n')
                .filter(|it| !it.starts_with(sign))
                .map(|it| &it[1..])
                .collect::<String>()
        };
        edit(path, &without('+'), &without('-'));
    }
}

/// Writes or changes each file that a page names, runs each command that it shows, starting in
/// `folder`, and gives their number.
fn follow(page: &str, folder: &Path) -> usize {
    let (mut commands, mut here) = (0, folder.to_path_buf());
    for [before, language, block] in blocks(page) {
        let file =
            before.trim_end().strip_suffix("`:").and_then(|before| before.rsplit('`').next());
        match (file, &language[..]) {
            (Some(file), "diff") => patch(&here.join(file), &block),
            (Some(_), "console") | (None, _) => {}
            (Some(file), _) => fs::write(here.join(file), &block).unwrap(),
        }
        for session in block.split("$ ").skip(1).filter(|_| language == "console") {
            let (command, expected) = session.split_once('\n').unwrap();
            let (words, quoted) = command.split_once(" '").unwrap_or((command, ""));
            let printed =
                match &words.split(' ').chain(quoted.strip_suffix('\'')).collect::<Vec<_>>()[..] {
                    ["jiapi", args @ ..] => {
                        let run = jiapi(&here, args);
                        run.out + &run.err
                    }
                    ["cd", inner] => {
                        here.push(inner);
                        String::new()
                    }
                    words => {
                        // The same versions as the workspace's are already fetched.
                        fs::copy(root().join("Cargo.lock"), here.join("Cargo.lock")).unwrap();
                        let run = cargo(&here, &words[1..]);
                        run.out + &run.err
                    }
                };
            // A line of `…` stands for any lines.
            let mut rest = printed.trim_end();
            let (expected, is_whole) = match expected.trim_end().strip_suffix("\n…") {
                Some(start) => (start, false),
                None => (expected.trim_end(), true),
            };
            for (index, part) in expected.split("…\n").enumerate() {
                let at = rest.find(part).filter(|&at| index > 0 || at == 0);
                rest = &rest[at.unwrap_or_else(|| panic!("{command}\n{printed}")) + part.len()..];
            }
            assert_eq!(rest.is_empty(), is_whole, "{command}\n{rest}");
            commands += 1;
        }
    }
    commands
}

#[test]
#[ignore = "slow"]
fn the_tutorial_adds_loops_and_arrays_in_the_grammar_and_the_spec_alone() {
    assert!(follow("docs/tutorial.md", tempfile::tempdir().unwrap().path()) >= 7);
}

#[test]
#[ignore = "slow"]
fn a_checker_for_ones_own_parser_is_made_from_an_empty_folder() {
    let folder = tempfile::tempdir().unwrap();
    let project = folder.path();
    fs::create_dir(project.join("src")).unwrap();
    assert!(follow("docs/own-parser.md", project) >= 4);
    assert_eq!(follow("docs/cargo.md", project), 1);
}

#[test]
fn the_workbench_prints_what_its_page_shows() {
    assert!(follow("docs/workbench.md", folder_with("tiny.jiapi", TINY).path()) >= 4);
}

#[test]
fn a_grammar_does_what_its_page_shows() {
    assert!(follow("docs/grammars.md", tempfile::tempdir().unwrap().path()) >= 2);
}

#[test]
fn the_specs_in_the_reference_pass_their_tests_and_laws() {
    assert!(run_reference(false) >= 5);
}

#[test]
#[ignore = "slow"]
fn so_do_those_with_rust() {
    assert!(run_reference(true) >= 1);
}

/// Each `jiapi` block of these pages is a whole spec. This runs those that have Rust, or the others,
/// and gives their number.
fn run_reference(has_rust: bool) -> usize {
    let blocks = ["language", "order", "inference", "library", "recipes"]
        .into_iter()
        .flat_map(|page| blocks(&format!("docs/{page}.md")));
    let specs: Vec<_> = blocks
        .filter(|[_, language, spec]| language == "jiapi" && spec.contains("{:") == has_rust)
        .collect();
    for [.., spec] in &specs {
        let folder = folder_with("page.jiapi", spec);
        let flags: &[_] = if has_rust { &["--compiled"] } else { &[] };
        let run = jiapi(folder.path(), &[&["test", "page.jiapi"], flags].concat());
        assert_eq!((run.code, &run.err[..]), (0, ""), "{spec}\n{}", run.out);
        assert!(run.out.starts_with("ok"), "{spec}");
        assert!(
            !spec.contains("law ") || jiapi(folder.path(), &["verify", "page.jiapi"]).code == 0,
            "{spec}"
        );
    }
    specs.len()
}
