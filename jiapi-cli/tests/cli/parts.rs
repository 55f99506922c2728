//! A spec in several files that need each other.

use super::*;

const WHOLE: &str =
    "include \"even.jiapi\"\ninclude \"odd.jiapi\"\n%% %% %% %%\ntest \"whole\" : Even?(2)\n";
const EVEN: &str = "part of \"whole.jiapi\"\n%% %%\ndef Even?(n: int) = n == 0 \\/ Odd?(n - 1)\n\
    %% %%\ndef four <- 4\ntest \"even\" : Even?(four)\n";
const ODD: &str = "part of \"whole.jiapi\"\n%% %%\ndef Odd?(n: int) = n > 0 /\\ Even?(n - 1)\n\
    %% %%\ntest \"odd\" : !Odd?(four)\n";

fn files(more: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = folder_with("whole.jiapi", WHOLE);
    for (name, text) in [("even.jiapi", EVEN), ("odd.jiapi", ODD)].iter().chain(more) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn run(more: &[(&str, &str)], command: &str) -> Outcome {
    jiapi(files(more).path(), &command.split(' ').collect::<Vec<_>>())
}

#[test]
fn the_whole_runs_the_tests_of_its_parts_and_a_part_only_its_own() {
    assert_eq!(
        run(&[], "test whole.jiapi").out,
        "ok    even\nok    odd\nok    whole\n\n3 passed, 0 failed\n"
    );
    let part = run(&[], "test odd.jiapi");
    assert_eq!((&part.out[..], &part.err[..]), ("ok    odd\n\n1 passed, 0 failed\n", ""));
}

#[test]
fn a_spec_that_builds_on_the_whole_leaves_those_tests_behind() {
    let further =
        [("more.jiapi", "extends \"whole.jiapi\"\n%% %% %% %%\ntest \"more\" : Odd?(1)\n")];
    assert_eq!(run(&further, "test more.jiapi").out, "ok    more\n\n1 passed, 0 failed\n");
}

#[test]
fn the_warnings_of_a_part_are_shown() {
    let odd = format!("{ODD}def spare <- 1\n");
    let printed = run(&[("odd.jiapi", &odd)], "check whole.jiapi --format short").out;
    assert_eq!(printed, "odd.jiapi:6:5: warning[Unused]: `spare` is never used\n");
}

#[test]
fn a_part_must_name_a_whole_that_includes_it() {
    for (whole, problem) in [
        ("whole.jiapi", "`whole.jiapi` does not include this file"),
        ("odd.jiapi", "`odd.jiapi` is itself a part"),
        ("absent.jiapi", "absent.jiapi"),
    ] {
        let stray = run(
            &[("stray.jiapi", &format!("part of \"{whole}\"\n"))],
            "check stray.jiapi --format short",
        );
        assert!(
            stray.out.starts_with("stray.jiapi:1:1: error[Link]") && stray.out.contains(problem),
            "{}",
            stray.out
        );
        assert_eq!(stray.code, 1);
    }
}

#[test]
fn a_file_that_needs_the_parts_beside_it_is_told_to_be_one() {
    let odd = ODD.replace("part of \"whole.jiapi\"", "").replace("four", "4");
    let printed = run(&[("odd.jiapi", &odd)], "check whole.jiapi --format short").out;
    assert_eq!(printed, "whole.jiapi:2:1: warning[Pitfall]: this file's tests are not run\n");
    let alone = "%% %%\ndef Odd?(n: int) = n % 2 == 1\n%% %%\ntest \"odd\" : Odd?(1)\n";
    assert_eq!(run(&[("odd.jiapi", alone)], "check whole.jiapi --format short").out, "");
}

const TABLE: [(&str, &str); 2] = [
    (
        "table.jiapi",
        "include \"rows.jiapi\"\n%% atomic { a, b } constr Wide (n: int) %%\n\
        overloads table {\n  f(late: Wide(N)) -> b where N: int, N <= 38\n}\n\
        %% %%\ntest \"joined\" : [t | (_, t) in candidates(table, \"f\", [Wide(1)])] == [a, b]\n",
    ),
    ("rows.jiapi", "part of \"table.jiapi\"\n%% %%\noverloads table { f(early: a) -> a }\n"),
];

#[test]
fn a_table_of_overloads_takes_rows_from_several_files() {
    assert_eq!(run(&TABLE, "test table.jiapi").code, 0);
    let folder = files(&TABLE);
    jiapi(folder.path(), &["doc", "table.jiapi", "-o", "page.html"]);
    let page = fs::read_to_string(folder.path().join("page.html")).unwrap();
    assert!(page.contains("early") && page.contains("late"));
}

#[test]
fn explain_tells_why_each_row_fails() {
    let printed = run(&TABLE, "explain table.jiapi table(\"f\",[Wide(40)])").out;
    for step in [
        "`f(early: a) -> a` = nil  (rows.jiapi:3)",
        "✗ a :=T Wide(40)",
        "(table.jiapi:4)",
        "✗ 40 <= 38",
    ] {
        assert!(printed.contains(step), "{step}\n{printed}");
    }
}
