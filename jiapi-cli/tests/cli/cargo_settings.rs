//! `test --compiled` under the settings that its user has for Cargo.

use super::*;

const CONFIG: &str = "[build]\ntarget = \"wasm32-unknown-unknown\"\ntarget-dir = \"elsewhere\"\n\
    build-dir = \"aside\"\n[term]\ncolor = \"always\"\nverbose = true\n";

/// Tests a spec that passes if `verdict` is true, in a cache inside a workspace that has [`CONFIG`].
fn test(verdict: bool, settings: &[(&str, &str)]) -> Outcome {
    let workspace = Path::new(env!("CARGO_TARGET_TMPDIR")).join("settings");
    fs::create_dir_all(workspace.join(".cargo")).unwrap();
    fs::write(workspace.join(".cargo/config.toml"), CONFIG).unwrap();
    fs::write(workspace.join("Cargo.toml"), "[workspace]\nmembers = [\"cache/*\"]\n").unwrap();
    let folder = folder_with("a.jiapi", &format!("%%%%%%%%\ntest \"it\" : {{: {verdict} :}}"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_jiapi"));
    command.args(["test", "--compiled", "a.jiapi"]).current_dir(&folder);
    outcome(command.env("JIAPI_CACHE", workspace.join("cache")).envs(settings.iter().copied()))
}

#[test]
#[ignore = "slow"]
fn the_tests_that_run_are_those_of_the_spec() {
    for setting in [
        ("CARGO_BUILD_TARGET", "host-tuple"),
        ("CARGO_BUILD_TARGET", "aarch64-apple-ios"),
        ("CARGO_TARGET_DIR", "other"),
        ("CARGO_BUILD_BUILD_DIR", "other"),
        ("CARGO_PROFILE_DEV_STRIP", "true"),
    ] {
        let passed = test(true, &[]);
        assert_eq!((passed.code, &passed.err[..]), (0, ""));
        let failed = test(false, &[setting]);
        assert!(failed.code == 1 && failed.out.starts_with("FAIL"), "{setting:?}\n{}", failed.err);
    }
    let broken = test(true, &[("RUSTC_WRAPPER", "no-such-wrapper")]);
    assert!(broken.code == 2 && broken.err.contains("no-such-wrapper"), "{}", broken.err);
}
