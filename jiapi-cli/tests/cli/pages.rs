//! `lattice` and `doc`.

use super::*;

fn written(spec: &str, command: &str, file: &str) -> String {
    let folder = folder_with("tiny.jiapi", spec);
    assert_eq!(jiapi(folder.path(), &[command, "tiny.jiapi", "-o", file]).code, 0);
    fs::read_to_string(folder.path().join(file)).unwrap()
}

#[test]
fn the_diagram_has_only_the_steps_with_nothing_between() {
    let dot = written("%%\natomic { [a < b < c], [a < c], d }", "lattice", "a.dot");
    let edges: Vec<_> = dot.lines().filter(|line| line.contains("->")).map(str::trim).collect();
    assert_eq!(edges, [r#""a" -> "b";"#, r#""b" -> "c";"#]);
    assert!(dot.contains(r#""d";"#));
}

#[test]
fn the_readmes_lattice_is_current() {
    assert_eq!(
        written(TINY, "lattice", "a.svg"),
        fs::read_to_string(root().join("docs/tiny-lattice.svg")).unwrap()
    );
}

#[test]
fn the_page_has_the_table_the_rules_and_the_codes() {
    let page = written(TINY, "doc", "a.html");
    let row = page.lines().find(|line| line.starts_with("<tr><th scope=\"row\">int<")).unwrap();
    assert_eq!(row.matches('✓').count(), 4, "byte, short, char and int");
    assert!(page.contains("<svg") && page.contains("<dt>StrayBreak</dt>"));
    assert!(page.contains("(∀ <i>i</i> ∈ 0..|<i>args</i>|"));
    assert!(!page.contains("src=") && !page.contains("<link"));
}

#[test]
fn text_from_the_spec_stays_text() {
    let spec = r#"%%
        /// <script>alert(1)</script> & `</code><script>`
        constr Odd
        node N
        %%
        clause Odd { def show(t) = "<script>" }
        law "<script>" : true
        %%
        action N for n { error Bad "</pre><script>" /* <script> */ }"#;
    let page = written(spec, "doc", "a.html");
    assert!(
        !page.contains("<script") && page.contains("&lt;script&gt;alert(1)&lt;/script&gt; &amp;")
    );
}

#[test]
fn a_page_of_the_users_is_not_overwritten() {
    let folder = folder_with("tiny.jiapi", TINY);
    assert_eq!(jiapi(folder.path(), &["doc", "tiny.jiapi", "-o", "tiny.jiapi"]).code, 2);
    assert_eq!(fs::read_to_string(folder.path().join("tiny.jiapi")).unwrap(), TINY);
}
