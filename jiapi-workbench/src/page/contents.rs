//! The order of a spec's declarations on its page, and their index.

use jiapi_spec::ir::*;

use super::links::code_anchor;
use super::{anchor, escape};

/// A longer list of names is folded away, so that the rules stay on the first screen.
const LONGEST_OPEN: usize = 24;

pub const TYPES: &str = "Types";
pub const SYNTAX: &str = "Syntax";
pub const RULES: &str = "Typing rules";
pub const PASSES: &str = "Passes";
pub const CLAUSES: &str = "Clauses";
pub const DEFINITIONS: &str = "Definitions";
pub const STATE: &str = "Names and context";
pub const LAWS: &str = "Laws";
pub const ORDER: &str = "Order";
pub const TABLE: &str = "Assignability";
pub const CODES: &str = "Error codes";

/// A declaration, and where it goes.
pub struct Entry<'s> {
    pub chapter: &'static str,
    /// Its sort, pass or clause; empty if it has none.
    pub group: &'s str,
    pub name: &'s str,
    pub passage: &'s Passage,
    pub anchor: String,
}

/// The declarations, with those of one group and of one name together.
pub fn entries(spec: &Spec) -> Vec<Entry<'_>> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut passages: Vec<_> = spec.outline.iter().collect();
    // The rules go in the order of the syntax, whichever file has them.
    passages.sort_by_cached_key(|passage| {
        let is_subject =
            |node: &Shape| passage.topic == Topic::Actions && node.name == passage.title;
        spec.schema.nodes.iter().position(is_subject)
    });
    for passage in passages {
        let title = &passage.title[..];
        let (chapter, group, name) = match (passage.topic, title.split_once(' ')) {
            (Topic::Actions, Some((pass, subject))) => (PASSES, pass, subject),
            (Topic::Actions, None) => (RULES, sort_of(&spec.schema, title), title),
            (Topic::Clauses, _) => (CLAUSES, title, defined_in(spec, passage).unwrap_or(title)),
            (Topic::Types, _) => (TYPES, "", title),
            (Topic::Syntax, _) => (SYNTAX, "", title),
            (Topic::State, _) => (STATE, "", title),
            (Topic::Definitions, _) => (DEFINITIONS, "", title),
            (Topic::Laws, _) => (LAWS, "", title),
        };
        let mut anchor = format!("line-{}", spec.line(passage.span));
        if entries.iter().any(|entry| entry.anchor == anchor) {
            anchor += &format!("-{}", entries.len());
        }
        let is_kin = |entry: &Entry| (entry.chapter, entry.group) == (chapter, group);
        let is_same = |entry: &Entry| is_kin(entry) && entry.name == name;
        let same = match passage.topic {
            // A later rule of the same name overrides the earlier one, so it goes before that.
            Topic::Actions | Topic::Definitions => entries.iter().position(is_same),
            _ => entries.iter().rposition(is_same).map(|last| last + 1),
        };
        let at = same.or(entries.iter().rposition(is_kin).map(|last| last + 1));
        entries
            .insert(at.unwrap_or(entries.len()), Entry { chapter, group, name, passage, anchor });
    }
    // Without a heading of their own, the rules of no sort must come before those of the sorts.
    entries.sort_by_key(|entry| !entry.group.is_empty());
    entries
}

/// The largest sort that has this node or sort.
fn sort_of<'s>(schema: &'s Schema, name: &str) -> &'s str {
    let kinds = match schema.nodes.iter().position(|node| node.name == name) {
        Some(kind) => Some(Cases::one(kind)),
        None => schema.sorts.iter().find(|sort| sort.name == name).map(|sort| sort.kinds.clone()),
    };
    let sorts = schema
        .sorts
        .iter()
        .filter(|sort| kinds.as_ref().is_some_and(|kinds| kinds.is_subset(&sort.kinds)));
    // A sort that only gathers others, such as that of all phrases, says less than they do.
    let size = |sort: &&Sort| sort.kinds.listed().count();
    let gathers = |sort: &&Sort| {
        schema.sorts.iter().any(|other| {
            size(&other) * 2 > size(sort)
                && size(&other) < size(sort)
                && other.kinds.is_subset(&sort.kinds)
        })
    };
    sorts.max_by_key(|sort| (!gathers(sort), size(sort))).map_or("", |sort| &sort.name)
}

/// How the operator or function that a passage of a clause defines is spelled.
fn defined_in<'s>(spec: &'s Spec, passage: &Passage) -> Option<&'s str> {
    let is_written = |function: &&Function| {
        matches!(function.role, Role::Operator | Role::Definition) && passage.holds(function.span)
    };
    let function = spec.functions.iter().find(is_written)?;
    let word = function.name.trim_start_matches("super ").split(' ').next()?;
    let operator =
        TypeOperator::ALL.iter().find(|entry| function.role == Role::Operator && entry.2 == word);
    Some(operator.map_or(word, |entry| entry.1))
}

/// A row for each chapter, with a link to each name that it has.
pub fn index(spec: &Spec, chapters: &[&str], entries: &[Entry]) -> String {
    let row = |&chapter: &&str| {
        let contents = match chapter {
            ORDER => "<p>a diagram of the atomic types</p>".into(),
            TABLE => "<p>a table of which types accept which</p>".into(),
            CODES => names(
                chapter,
                spec.reports().into_keys().map(|code| ("", code, code_anchor(code))).collect(),
            ),
            _ => {
                let own = entries.iter().filter(|entry| entry.chapter == chapter);
                names(
                    chapter,
                    own.map(|entry| (entry.group, entry.name, entry.anchor.clone())).collect(),
                )
            }
        };
        format!("<dt><a href=\"#{}\">{chapter}</a></dt><dd>{contents}</dd>\n", anchor(chapter))
    };
    format!(
        "<nav aria-label=\"Index\"><dl>\n{}</dl></nav>",
        chapters.iter().map(row).collect::<String>()
    )
}

/// A line for each group of names. Each of `links` is a group, a name and an anchor.
fn names(chapter: &str, mut links: Vec<(&str, &str, String)>) -> String {
    links.dedup_by_key(|link| (link.0, link.1));
    if matches!(chapter, DEFINITIONS | STATE) {
        links.sort_by_key(|link| link.1.to_lowercase());
    }
    let line = |group: &[(&str, &str, String)]| {
        let title = (!group[0].0.is_empty()).then(|| format!("<b>{}</b>", escape(group[0].0)));
        let links = group
            .iter()
            .map(|(_, name, anchor)| format!("<a href=\"#{anchor}\">{}</a>", escape(name)));
        format!("<p>{}</p>", title.into_iter().chain(links).collect::<Vec<_>>().join(" "))
    };
    // A law's name is a sentence, which needs a line to itself.
    let lines: String = links.chunk_by(|a, b| a.0 == b.0 && chapter != LAWS).map(line).collect();
    match chapter != RULES && links.len() > LONGEST_OPEN {
        true => format!("<details><summary>{} entries</summary>{lines}</details>", links.len()),
        false => lines,
    }
}
