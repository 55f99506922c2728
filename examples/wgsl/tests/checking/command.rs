//! Files, exit codes, and the call from a build script.

use std::fs;
use std::process::Command;

use super::WGSL;

const BAD: &[u8] = b"const a = b;";

#[test]
fn each_file_is_a_module_of_its_own() {
    let files =
        [("one", &b"const a = 1;"[..]), ("two", b"const a = ;"), ("three", b"const b = a;")];
    let printed = WGSL.messages(&files);
    let places: Vec<_> = printed.lines().map(|line| line.split(": ").next().unwrap()).collect();
    assert_eq!(places, ["two:1:11", "three:1:11"]);
}

#[test]
fn a_file_that_cannot_be_read_does_not_stop_the_others_on_any_threads() {
    let folder = tempfile::tempdir().unwrap();
    ["a", "b", "c"].iter().for_each(|name| fs::write(folder.path().join(name), BAD).unwrap());
    for threads in ["1", "3"] {
        let run = WGSL
            .run(folder.path(), &["--format=short", "--threads", threads, "a", "absent", "b", "c"]);
        let files: String =
            String::from_utf8_lossy(&run.stdout).lines().map(|line| &line[..1]).collect();
        assert_eq!((run.status.code(), &files[..]), (Some(2), "abc"));
        assert!(String::from_utf8_lossy(&run.stderr).starts_with("error: cannot read absent"));
    }
}

#[test]
fn a_shader_is_in_utf8_with_any_line_ends() {
    assert!(
        WGSL.messages(&[("f", b"\r\n\rconst a = b;")]).starts_with("f:3:11: error[UnknownName]")
    );
    assert!(WGSL.messages(&[("f", b"// caf\xe9")]).starts_with("f:1:7: error[Encoding]"));
    assert!(WGSL.messages(&[("f", b"\xef\xbb\xbf")]).contains("byte-order mark"));
}

#[test]
fn a_dash_is_standard_input() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f"), BAD).unwrap();
    let input = fs::File::open(folder.path().join("f")).unwrap();
    let run = Command::new(WGSL.0).args(["--format=short", "-"]).stdin(input).output().unwrap();
    assert!(run.stdout.starts_with(b"<stdin>:1:11: error"));
}

/// `build` ends its process, so this test runs itself as the build script.
#[test]
fn a_build_script_checks_a_folder() {
    if let Some(path) = std::env::var_os("SHADERS") {
        return wgsl::build(path);
    }
    let folder = tempfile::tempdir().unwrap();
    let build = || {
        let mut script = Command::new(std::env::current_exe().unwrap());
        script.args(["a_build_script", "--nocapture"]).env("SHADERS", "shaders");
        let run = script.current_dir(&folder).output().unwrap();
        (run.status.success(), String::from_utf8([run.stdout, run.stderr].concat()).unwrap())
    };
    let write =
        |name, text: &[u8]| fs::write(folder.path().join("shaders").join(name), text).unwrap();
    assert!(matches!(build(), (false, printed) if printed.contains("cannot read shaders")));
    fs::create_dir_all(folder.path().join("shaders/inner")).unwrap();
    write("notes.txt", BAD);
    assert!(matches!(build(), (false, printed) if printed.contains("there is no .wgsl file")));
    write("a.wgsl", b"diagnostic(off, nothing);");
    let (passes, printed) = build();
    assert!(passes && printed.contains("cargo::rerun-if-changed=shaders\n"), "{printed}");
    assert!(
        printed.contains("cargo::warning=shaders/a.wgsl:1:17: warning[UnknownRule]"),
        "{printed}"
    );
    write("inner/b.wgsl", BAD);
    assert!(matches!(build(), (false, printed) if printed.contains("there is no `b`")));
}
