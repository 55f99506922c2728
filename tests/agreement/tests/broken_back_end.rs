//! The comparison can fail: generated code that is tampered with is found out.

use std::fs;
use std::path::Path;

use agreement::files;
use agreement::project::{Module, Project, Trial};

/// Its test passes whatever the note says, so only the transcript can tell.
const SPEC: &str = r#"%%
node Number (value: int)
%% %%
action Number for n { warn Next "next" note "{n.value + 1}" }
%%
test "a note" : warnings(Number(2)) == [Next]
"#;

#[test]
#[ignore = "slow"]
fn a_wrong_note_and_a_lint_are_both_found() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("agreement/broken");
    let path = scratch.join("next.jiapi");
    files::write(&path, SPEC);
    let spec = files::load(&path).unwrap();
    let modules = [Module { name: "next".into(), spec, trial: Trial::Tests }];
    let project = Project::new(&scratch, &modules);
    let edit = |file: &str, change: fn(String) -> String| {
        let path = scratch.join(file);
        files::write(&path, &change(fs::read_to_string(&path).unwrap()));
    };
    edit("tests/src/next.rs", |code| code.replace("rt::add(", "rt::subtract("));
    edit("checkers/src/lib.rs", |code| code + "pub fn one() -> u8 { return 1; }");

    let [lint, difference] = &project.faults()[..] else { panic!("there should be two faults") };
    assert!(lint.contains("needless_return"), "{lint}");
    assert!(difference.contains(r#"notes: ["3"]"#), "{difference}");
    assert!(difference.contains(r#"notes: ["1"]"#), "{difference}");
}
