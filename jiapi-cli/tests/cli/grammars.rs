//! The commands on source text.

use serde_json::Value;

use super::*;

const TIGER: &str = "specs/tiger.jiapi";

/// A folder with the grammar and the spec of a new project, and these further files.
fn project(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in ["language.pest", "language.jiapi"] {
        fs::copy(root().join("jiapi-cli/template").join(file), folder.path().join(file)).unwrap();
    }
    for (file, text) in files {
        fs::create_dir_all(folder.path().join(file).with_file_name("")).unwrap();
        fs::write(folder.path().join(file), text).unwrap();
    }
    folder
}

#[test]
fn the_marked_programs_of_tiger_and_of_a_new_project_reach_all_of_their_specs() {
    let starter = ["jiapi-cli/template/language.jiapi", "jiapi-cli/template/programs"];
    for [spec, programs] in [[TIGER, "specs/tiger"], starter] {
        let run = jiapi(&root(), &["test", spec, "--programs", programs, "--coverage"]);
        assert_eq!((run.code, &run.err[..]), (0, ""), "{}", run.out);
        assert!(run.out.contains("codes reached") && !run.out.contains("no test"), "{}", run.out);
    }
}

#[test]
#[ignore = "slow"]
fn compiled_programs_are_judged_as_interpreted_ones_are() {
    let folder =
        project(&[("p/wrong.txt", "let a = b; //! Mismatch\n"), ("p/cut.txt", "let //! Syntax")]);
    let here = folder.path().to_path_buf();
    for (folder, spec, programs, code) in
        [(root(), TIGER, "specs/tiger", 0), (here, "language.jiapi", "p", 1)]
    {
        let args = ["test", spec, "--programs", programs, "--compiled"];
        let (compiled, interpreted) = (jiapi(&folder, &args), jiapi(&folder, &args[..4]));
        assert_eq!((compiled.code, compiled.out), (code, interpreted.out), "{}", compiled.err);
    }
}

#[test]
fn marks_are_read_in_every_folder_and_told_in_json() {
    let folder = project(&[
        ("p/a.txt", "let a = b + c; /*! UnknownName, UnknownName: `b` */\r\nlet d = 1;\r\n"),
        ("p/inner/b.txt", "let a: int = 2.5; //! Mismatch: expected float\n"),
        ("p/.hidden", "not a program"),
    ]);
    let args = ["test", "language.jiapi", "--programs", "p", "--format", "json"];
    let run = jiapi(folder.path(), &args);
    let objects: Vec<Value> = run.out.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!((run.code, objects.len()), (1, 3));
    assert_eq!((&objects[0]["passed"], &objects[2]["failed"]), (&true.into(), &1.into()));
    assert_eq!(
        objects[1]["mismatches"][1],
        "p/inner/b.txt:1: no Mismatch with `expected float` is reported"
    );
    assert_eq!(jiapi(folder.path(), &[&args[..], &["a.txt"]].concat()).code, 0);
}

#[test]
fn no_programs_are_no_success() {
    let folder = project(&[("empty/.keep", ""), ("p/a.txt", "")]);
    for (args, why) in [
        (&["empty"][..], "cannot read empty: it has no programs"),
        (&["missing"], "cannot read missing"),
        (&["p", "other"], "no program has `other`"),
    ] {
        let run = jiapi(folder.path(), &[&["test", "language.jiapi", "--programs"], args].concat());
        assert!(run.code == 2 && run.err.contains(why), "{}", run.err);
    }
}

#[test]
fn run_shows_types_and_fixes_in_the_source() {
    let folder = project(&[("a.txt", "let total = 1;\nlet b = totl < 2.5;"), ("b.txt", "let")]);
    let args = ["run", "language.jiapi", "a.txt", "b.txt", "--types", "--format"];
    let run = jiapi(folder.path(), &[&args[..], &["short"]].concat());
    let expected = "a.txt:1:13: Literal: int\n\
        a.txt:2:9: Binary: Error\n\
        a.txt:2:9: Variable: Error\n\
        a.txt:2:16: Literal: float\n\
        a.txt:2:9: error[UnknownName]: `totl` is not defined\n\
        b.txt:1:4: error[Syntax]: expected a name, found the end of the file\n";
    assert_eq!((run.code, &run.out[..]), (1, expected));
    let json = jiapi(folder.path(), &[&args[..], &["json"]].concat()).out;
    assert!(json.contains(r#""replacement":"total""#), "{json}");
}

#[test]
fn a_spec_with_a_grammar_still_reads_trees() {
    let folder = project(&[("a.txt", "let a: text = 1;")]);
    let tree = jiapi(folder.path(), &["run", "language.jiapi", "a.txt", "--emit", "tree"]).out;
    fs::write(folder.path().join("a.tree"), tree).unwrap();
    let run =
        jiapi(folder.path(), &["run", "language.jiapi", "a.tree", "--trees", "--format=short"]);
    assert_eq!(run.out, "a.tree:4:5: error[Mismatch]: expected text, found int\n");
    let run = jiapi(&root(), &["run", "specs/tiny.jiapi", "README.md", "--emit", "tree"]);
    assert!(run.code == 2 && run.err.contains("`grammar`"), "{}", run.err);
}

#[test]
fn explain_parses_its_formula_and_points_into_it() {
    let folder = project(&[]);
    let explain = |formula| {
        jiapi(folder.path(), &["explain", "language.jiapi", formula, "--format=short"]).out
    };
    assert!(
        explain(r#"T(parse(if, "if true { 1 } else { 2.5 }"))"#).ends_with("Its value is float.\n")
    );
    assert_eq!(
        explain(r#"T(parse("let a = \"b\" 1;"))"#),
        "formula:1:24: error[Syntax]: expected `;`, found `1`\n"
    );
}

#[test]
fn a_grammar_is_inherited_until_it_is_overridden() {
    let base = "extends \"../language.jiapi\"\n";
    let test = |text: &str| {
        format!("%% %% %% %%\ntest \"reads\" : errors(parse(\"{text}\")) == [UnknownName]")
    };
    let folder = project(&[
        ("more/same.jiapi", &(base.to_string() + &test("a = 1;"))),
        ("more/other.jiapi", &format!("{base}override grammar \"words.pest\"\n{}", test("a"))),
        ("more/both.jiapi", &format!("{base}grammar \"words.pest\"")),
        ("more/words.pest", "variable = @{ ASCII_ALPHA+ }"),
    ]);
    for spec in ["more/same.jiapi", "more/other.jiapi"] {
        let run = jiapi(folder.path(), &["test", spec]);
        assert_eq!((run.code, &run.err[..]), (0, ""), "{}", run.out);
    }
    let run = jiapi(folder.path(), &["check", "more/both.jiapi"]);
    assert!(run.code == 1 && run.err.contains("write `override`"), "{}", run.err);
}

#[test]
fn a_parse_that_would_never_end_is_given_up() {
    let spec = "grammar \"twice.pest\"\n%%\nsort E { Pair (a: E, b: E), Leaf }";
    let grammar = "e = _{ pair | \"(\" ~ e ~ \")\" | leaf }\npair = { \"(\" ~ e ~ \",\" ~ e ~ \")\" }\nleaf = { \"x\" }";
    let deep = format!("{}x{}", "(".repeat(60), ")".repeat(60));
    let folder = project(&[("twice.jiapi", spec), ("twice.pest", grammar), ("deep.txt", &deep)]);
    let run = jiapi(folder.path(), &["run", "twice.jiapi", "deep.txt", "--format=short"]);
    assert!(run.out.starts_with("twice.pest:1:15: warning[Pitfall]"), "{}", run.out);
    assert!(run.out.ends_with("error[Syntax]: the parser takes too long here\n"), "{}", run.out);
}

#[test]
fn gen_names_pest_until_the_manifest_has_it() {
    let folder = project(&[("Cargo.toml", "[dependencies]\njiapi-runtime = \"0.1\"\n")]);
    let generate = || jiapi(folder.path(), &["gen", "language.jiapi", "-o", "src", "--cargo"]);
    let first = generate();
    assert!(first.out.contains("rerun-if-changed=language.pest\n"), "{}", first.out);
    let (_, lines) = first.err.split_once("\n\n").unwrap();
    edit(&folder.path().join("Cargo.toml"), "jiapi-runtime", &format!("{lines}jiapi-runtime"));
    assert_eq!(generate().err, "");
}

/// Runs our checkers for two of the grammars in the crate pest_grammars.
fn try_borrowed_grammars(flags: &[&str]) {
    let metadata = ["metadata", "--format-version=1", "--filter-platform=host-tuple", "--locked"];
    let metadata: Value = cargo(&root(), &metadata).out.parse().unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let theirs = packages.iter().find(|package| package["name"] == "pest_grammars").unwrap();
    let theirs =
        Path::new(theirs["manifest_path"].as_str().unwrap()).with_file_name("src/grammars");
    let (ours, folder) =
        (root().join("jiapi-cli/tests/cli/borrowed"), tempfile::tempdir().unwrap());
    for language in ["json", "sql"] {
        let (spec, grammar) = (format!("{language}.jiapi"), format!("{language}.pest"));
        fs::copy(ours.join(&spec), folder.path().join(&spec)).unwrap();
        fs::copy(theirs.join(&grammar), folder.path().join(&grammar)).unwrap();
        let programs = ours.join(language);
        for more in [&[][..], &["--programs", programs.to_str().unwrap()]] {
            let run = jiapi(folder.path(), &[&["test", &spec], more, flags].concat());
            assert!(run.code == 0 && run.out.starts_with("ok"), "{}{}", run.out, run.err);
        }
    }
}

#[test]
fn grammars_that_others_wrote_serve_unchanged() {
    try_borrowed_grammars(&[]);
}

#[test]
#[ignore = "slow"]
fn they_serve_generated_code_too() {
    try_borrowed_grammars(&["--compiled"]);
}

fn try_indentation(flags: &[&str]) {
    let spec = "jiapi-cli/tests/cli/indented/blocks.jiapi";
    let run = jiapi(&root(), &[&["test", spec], flags].concat());
    assert!(run.out.ends_with("1 passed, 0 failed\n"), "{}{}", run.out, run.err);
}

#[test]
fn blocks_can_go_by_indentation() {
    try_indentation(&[]);
}

#[test]
#[ignore = "slow"]
fn blocks_can_go_by_indentation_in_generated_code() {
    try_indentation(&["--compiled"]);
}
