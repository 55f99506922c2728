//! The warnings of `test` about specs that rely on `T` running again, or elsewhere.

use super::*;

#[test]
fn each_trap_is_named_with_its_lines_and_its_remedy() {
    let mut specs = specs_in("jiapi-cli/tests/cli/traps");
    specs.sort();
    let warnings = |spec: &PathBuf| {
        let name = spec.file_name().unwrap().to_str().unwrap();
        let printed = jiapi(spec.parent().unwrap(), &["test", name]).err;
        assert!(printed.contains("warning[Pitfall]"), "{name}: {printed}");
        printed
    };
    insta::assert_snapshot!(specs.iter().map(warnings).collect::<String>());
}
