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

/// The text between `start` and the next `end`.
fn part<'p>(page: &'p str, start: &str, end: &str) -> &'p str {
    page.split_once(start).unwrap().1.split_once(end).unwrap().0
}

#[test]
fn the_page_opens_with_an_index_and_has_the_rules_before_their_helpers() {
    let page = written(TINY, "doc", "a.html");
    let line = TINY.lines().position(|line| line.starts_with("action Call")).unwrap() + 1;
    assert!(part(&page, "</h1>", "<h2").contains(&format!("<a href=\"#line-{line}\">Call</a>")));
    let chapters = ["typing-rules", "clauses", "definitions"]
        .map(|id| page.find(&format!("<h2 id=\"{id}\"")).unwrap());
    assert!(chapters.is_sorted());
}

#[test]
fn a_name_links_to_its_definition_unless_it_is_a_local_or_a_field() {
    let spec = "%%\natomic { int }\nnode N (size: int)\n%%\ndef size <- 1\ndef Big?(t) = t in {int}\n%%\n\
                action N for n { check Big?(int) /\\ n.size < size else Small \"\" }\n\
                def hidden(size: List[(int, int)]) = size";
    let page = written(spec, "doc", "a.html");
    let links = |line: usize| {
        let rule = part(&page, &format!("id=\"line-{line}\""), "</div>");
        Vec::from_iter(rule.split("href=\"#").skip(1).map(|link| link.split('"').next().unwrap()))
    };
    assert_eq!(links(8), ["line-3", "line-6", "line-2", "line-5", "code-Small"]);
    assert_eq!(links(3), ["line-8"], "the node leads to its rule, and this `int` is the number");
    assert_eq!(links(6), ["line-2"]);
    assert_eq!(links(9), [""; 0]);
}

#[test]
fn every_link_of_a_large_page_leads_to_one_place() {
    let folder = tempfile::tempdir().unwrap();
    let spec = root().join("specs/java.jiapi");
    assert_eq!(jiapi(folder.path(), &["doc", spec.to_str().unwrap(), "-o", "a.html"]).code, 0);
    let page = fs::read_to_string(folder.path().join("a.html")).unwrap();
    let after = |start| page.split(start).skip(1).map(|rest| rest.split('"').next().unwrap());
    let ids: std::collections::BTreeSet<_> = after(" id=\"").collect();
    assert_eq!(ids.len(), after(" id=\"").count());
    assert!(after("href=\"#").count() > 1_000);
    assert_eq!(after("href=\"#").find(|link| !ids.contains(link)), None);
}

#[test]
fn the_tables_examples_show_inheritance_and_invariance() {
    let page = written(TINY, "doc", "a.html");
    let columns = Vec::from_iter(
        part(&page, "<thead>", "</thead>")
            .split("<span>")
            .skip(1)
            .map(|rest| rest.split('<').next().unwrap()),
    );
    let accepted = |name: &str| {
        let cells = part(&page, &format!("<th scope=\"row\">{name}</th>"), "</tr>").split("</td>");
        Vec::from_iter(
            cells.zip(&columns).filter(|(cell, _)| cell.contains('✓')).map(|(_, column)| *column),
        )
    };
    assert_eq!(accepted("A"), ["A", "B", "Null"]);
    assert_eq!(accepted("long[]"), ["long[]", "Null"]);
    assert!(columns.contains(&"int[]") && !columns.contains(&"void[]"), "{columns:?}");
    assert!(page.contains("<dt>B</dt><dd><code>Class(name: B, parent: A)</code>"));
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
