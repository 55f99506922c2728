//! `jiapi doc` and `jiapi lattice`.

mod contents;
mod examples;
mod lattice;
mod links;
mod notation;
mod table;

use jiapi_spec::MARK;
use jiapi_spec::ir::*;

use self::contents::{
    CLAUSES, CODES, DEFINITIONS, Entry, LAWS, ORDER, PASSES, RULES, STATE, SYNTAX, TABLE, TYPES,
};
pub use self::lattice::{lattice_dot, lattice_svg};
use self::links::{Links, code_anchor};

/// Text as it must be written in HTML or SVG to stay text.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn anchor(chapter: &str) -> String {
    chapter.to_lowercase().replace(' ', "-")
}

/// A spec's reference page: one HTML file that needs no other.
pub fn reference_page(spec: &Spec) -> String {
    let entries = contents::entries(spec);
    let links = Links::new(spec, &entries);
    let declared = |title| (title, passages(spec, title, &entries, &links));
    // The rules come before all that they call.
    let mut chapters = Vec::from([RULES, PASSES, SYNTAX, TYPES].map(declared));
    chapters.extend([(ORDER, order(spec)), (TABLE, table::assignability(spec))]);
    chapters.extend([CLAUSES, DEFINITIONS, STATE, LAWS].map(declared));
    chapters.push((CODES, codes(spec, &entries, &links)));
    chapters.retain(|(_, body)| !body.is_empty());
    let index =
        contents::index(spec, &Vec::from_iter(chapters.iter().map(|chapter| chapter.0)), &entries);
    let chapter = |(title, body): &(&str, String)| {
        let back = "<a class=\"top\" href=\"#index\">index</a>";
        format!("<h2 id=\"{}\">{title}{back}</h2>\n{body}\n", anchor(title))
    };
    let body: String = chapters.iter().map(chapter).collect();
    let (title, style) = (escape(spec.name()), include_str!("page.css"));
    format!(
        "<!doctype html><!-- {MARK} -->\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n<h1 id=\"index\">{title}</h1>\n{index}\n{body}</html>\n"
    )
}

fn order(spec: &Spec) -> String {
    match spec.schema.order.less.len() {
        0 => String::new(),
        _ => format!(
            "<p>Each atomic type is below those that a line leads up to.</p>\n<div class=\"wide\">{}</div>",
            lattice::drawing(spec)
        ),
    }
}

/// `///` text, in which backquotes mark code.
fn prose(text: &str, links: &Links) -> String {
    let parts = text.split('`').enumerate().map(|(index, part)| match links.of_name(part) {
        _ if index % 2 == 0 => escape(part),
        Some(anchor) => format!("<a href=\"#{anchor}\"><code>{}</code></a>", escape(part)),
        None => format!("<code>{}</code>", escape(part)),
    });
    parts.collect()
}

fn passages(spec: &Spec, chapter: &str, entries: &[Entry], links: &Links) -> String {
    let (mut html, mut group, mut name) = (String::new(), "", "");
    for entry in entries.iter().filter(|entry| entry.chapter == chapter) {
        let Passage { doc, span, .. } = entry.passage;
        if std::mem::replace(&mut group, entry.group) != entry.group {
            html += &format!("<h3>{}</h3>\n", escape(group));
        }
        html += &format!("<div class=\"rule\" id=\"{}\">", entry.anchor);
        if chapter == RULES && std::mem::replace(&mut name, entry.name) != entry.name {
            html += &format!("<h4>{}</h4>", escape(name));
        }
        if !doc.is_empty() {
            html += &format!("<p>{}</p>", prose(doc, links));
        }
        let (place, rule) =
            (escape(&spec.place(*span)), notation::mathematical(spec, entry, links));
        html += &format!("<pre><span class=\"line\">{place}</span>{rule}</pre></div>\n");
    }
    html
}

fn codes(spec: &Spec, entries: &[Entry], links: &Links) -> String {
    let message = |report: &&Expr| {
        let text = &report.operands()[0];
        let written = if let ExprKind::Literal(Literal::Text(plain)) = &text.kind {
            plain.clone()
        } else {
            spec.files.quote(text.span).trim_matches('"').into()
        };
        let (text, place) = (prose(&written, links), escape(&spec.place(report.span)));
        match entries.iter().find(|entry| entry.passage.holds(report.span)) {
            Some(rule) => format!("<li>{text} <a href=\"#{}\">{place}</a></li>", rule.anchor),
            None => format!("<li>{text} {place}</li>"),
        }
    };
    let row = |(code, reports): (&str, Vec<&Expr>)| {
        let (code, messages) = (escape(code), reports.iter().map(message).collect::<String>());
        format!(
            "<div id=\"{}\"><dt>{code}</dt><dd><ul>{messages}</ul></dd></div>\n",
            code_anchor(&code)
        )
    };
    let rows: String = spec.reports().into_iter().map(row).collect();
    if rows.is_empty() { rows } else { format!("<dl>\n{rows}</dl>") }
}
