//! What the dialects leave out of Java gets one message, which names it and says so.

use example_driver::testing::Example;

const LEFT_OUT: &str = " left out of this subset of Java";

/// What is printed for a program, in the short format.
fn printed(dialect: &str, program: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("A"), program).unwrap();
    let options = ["--dialect", dialect, "--format", "short", "A"];
    let output = Example(env!("CARGO_BIN_EXE_espresso")).run(folder.path(), &options);
    String::from_utf8(output.stdout).unwrap()
}

fn in_method(body: &str) -> String {
    format!("class T {{ void f(boolean p, int n, Object o, String s) {{{body} }} }}")
}

/// What is wrong, unless the program's only message is at its `§` and says that `what` left out.
fn complaint(dialect: &str, marked: &str, what: &str) -> Option<String> {
    let column = marked.find('§').expect("the place is marked") + 1;
    let printed = printed(dialect, &marked.replace('§', ""));
    let right = printed.lines().count() == 1
        && printed.starts_with(&format!("A:1:{column}: error["))
        && printed.ends_with(&format!("]: {what}{LEFT_OUT}\n"));
    (!right).then(|| format!("{marked}\n{printed}"))
}

#[test]
fn each_construct_is_named_at_its_place() {
    let (mut what, mut complaints) = ("", Vec::new());
    for line in include_str!("programs/left-out.txt").lines() {
        match line.chars().next() {
            None | Some('#') => {}
            Some('=') => what = &line[2..],
            Some(' ') => complaints.extend(complaint("java", &in_method(line), what)),
            Some(_) => complaints.extend(complaint("java", line, what)),
        }
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

#[test]
fn only_java_has_labels() {
    for dialect in ["espresso", "subset"] {
        for body in ["§a: while (p) break a;", "while (p) break §a;", "while (p) continue §a;"] {
            assert_eq!(complaint(dialect, &in_method(body), "labels are"), None);
        }
    }
}

#[test]
fn a_program_can_use_the_names_of_what_is_left_out() {
    let program = "class Integer { static int MAX_VALUE; } class var { } class record { }
        class T { T java, sealed, permits; int n = Integer.MAX_VALUE; var v;
          record f(int a, int b) { record r = null; java.sealed = permits; return r; } }";
    assert_eq!(printed("java", program), "");
}

#[test]
fn what_java_lacks_too_is_not_said_to_be_left_out() {
    let bodies = ["Integr i;", "s.lenght();", "goto a;", "n < 1;", "if (< n) ;", "o = (n, n);"];
    let own = "class String { } class T { Object o = new String().getBytes(); }";
    for program in bodies.map(in_method).iter().map(String::as_str).chain([own]) {
        let printed = printed("java", program);
        assert!(printed.contains("error[") && !printed.contains(LEFT_OUT), "{printed}");
    }
}
