//! `jiapi doc` and `jiapi lattice`.

mod lattice;
mod notation;

use jiapi_eval::Value;
use jiapi_runtime::Set;
use jiapi_spec::MARK;
use jiapi_spec::ir::*;

pub use self::lattice::{lattice_dot, lattice_svg};
use crate::verify::World;

/// How many types of each constructor the table of assignability has.
const EXAMPLES: usize = 3;

const TOPICS: [(Topic, &str); 7] = [
    (Topic::Types, "Types"),
    (Topic::Syntax, "Syntax"),
    (Topic::State, "Names and context"),
    (Topic::Clauses, "Clauses"),
    (Topic::Definitions, "Definitions"),
    (Topic::Actions, "Typing rules"),
    (Topic::Laws, "Laws"),
];

/// Text as it must be written in HTML or SVG to stay text.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A spec's reference page: one HTML file that needs no other.
pub fn reference_page(spec: &Spec) -> String {
    let mut sections = vec![("Order", order(spec)), ("Assignability", assignability(spec))];
    sections.extend(TOPICS.map(|(topic, title)| (title, passages(spec, topic))));
    sections.push(("Error codes", codes(spec)));
    sections.retain(|(_, body)| !body.is_empty());
    let anchor = |title: &str| title.to_lowercase().replace(' ', "-");
    let links: String = sections
        .iter()
        .map(|(title, _)| format!("<a href=\"#{}\">{title}</a>\n", anchor(title)))
        .collect();
    let body: String = sections
        .iter()
        .map(|(title, body)| format!("<h2 id=\"{}\">{title}</h2>\n{body}\n", anchor(title)))
        .collect();
    let (title, style) = (escape(spec.name()), include_str!("page.css"));
    format!(
        "<!doctype html><!-- {MARK} -->\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n<nav>\n{links}</nav>\n{body}</html>\n"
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

fn assignability(spec: &Spec) -> String {
    let World { machine, universe, .. } = World::all(spec, &mut Vec::new()).remove(0);
    let (mut types, mut shown) = (universe.representatives(EXAMPLES), Set::new());
    types.retain(|ty| shown.insert(machine.show(ty.ty())));
    if types.is_empty() {
        return String::new();
    }
    let name = |ty: &Value| escape(&machine.show(ty.ty()));
    let cell = |a: &Value, b: &Value| match machine
        .run(spec.operator(TypeOperator::Assignable), vec![a.clone(), b.clone()])
    {
        Ok(Value::Bool(true)) => "<td class=\"yes\">✓</td>",
        Ok(_) => "<td></td>",
        Err(_) => "<td>?</td>",
    };
    let head: String = types
        .iter()
        .map(|ty| format!("<th scope=\"col\"><span>{}</span></th>", name(ty)))
        .collect();
    let row = |a| {
        format!(
            "<tr><th scope=\"row\">{}</th>{}</tr>\n",
            name(a),
            types.iter().map(|b| cell(a, b)).collect::<String>()
        )
    };
    format!(
        "<p>A mark says that the column's type can be assigned to the row's. Constructed types are a few examples.</p>\n\
         <div class=\"wide\"><table class=\"matrix\">\n<tr><td></td>{head}</tr>\n{}</table></div>",
        types.iter().map(row).collect::<String>()
    )
}

/// `///` text, in which backquotes mark code.
fn prose(text: &str) -> String {
    let parts = text.split('`').enumerate().map(|(index, part)| {
        if index % 2 == 1 { format!("<code>{}</code>", escape(part)) } else { escape(part) }
    });
    parts.collect()
}

fn passages(spec: &Spec, topic: Topic) -> String {
    let (mut html, mut heading) = (String::new(), "");
    for passage in spec.outline.iter().filter(|passage| passage.topic == topic) {
        if matches!(topic, Topic::Clauses | Topic::Actions)
            && std::mem::replace(&mut heading, &passage.title) != passage.title
        {
            html += &format!("<h3>{}</h3>\n", escape(&passage.title));
        }
        let doc = if passage.doc.is_empty() {
            String::new()
        } else {
            format!("<p>{}</p>", prose(&passage.doc))
        };
        let place = escape(&spec.place(passage.span));
        let (line, rule) = (spec.line(passage.span), notation::mathematical(spec, passage.span));
        html += &format!(
            "<div class=\"rule\" id=\"line-{line}\">{doc}<pre><span class=\"line\">{place}</span>{rule}</pre></div>\n"
        );
    }
    html
}

fn codes(spec: &Spec) -> String {
    let message = |report: &&Expr| {
        let text = &report.operands()[0];
        let written = if let ExprKind::Literal(Literal::Text(plain)) = &text.kind {
            plain.clone()
        } else {
            spec.files.quote(text.span).trim_matches('"').into()
        };
        let rule = spec
            .outline
            .iter()
            .find(|passage| passage.holds(report.span))
            .map_or(0, |passage| spec.line(passage.span));
        format!(
            "<li>{} <a href=\"#line-{rule}\">{}</a></li>",
            prose(&written),
            escape(&spec.place(report.span))
        )
    };
    let row = |(code, reports): (&str, Vec<&Expr>)| {
        format!(
            "<dt>{}</dt><dd><ul>{}</ul></dd>\n",
            escape(code),
            reports.iter().map(message).collect::<String>()
        )
    };
    let rows: String = spec.reports().into_iter().map(row).collect();
    if rows.is_empty() { rows } else { format!("<dl>\n{rows}</dl>") }
}
