//! Which declaration a word on the page names. A word that could name two things gets no link.

use std::collections::{HashMap, HashSet};

use jiapi_spec::ir::*;

use super::contents::{self, Entry};
use super::notation::members;

/// The annotations that an atomic type can be named like.
const ANNOTATIONS: [&str; 6] = ["int", "real", "boolean", "string", "id", "code"];

pub struct Links<'s> {
    /// The anchors of the declared names, of the variants, and of the nodes' typing rules.
    declared: HashMap<&'s str, &'s str>,
    variants: HashMap<&'s str, Option<&'s str>>,
    rules: HashMap<&'s str, &'s str>,
    codes: HashSet<&'s str>,
}

/// A word of a passage, with the text around it.
pub struct Word<'t> {
    pub before: &'t str,
    pub text: &'t str,
    pub after: &'t str,
}

pub fn code_anchor(code: &str) -> String {
    format!("code-{code}")
}

impl<'s> Links<'s> {
    pub fn new(spec: &'s Spec, entries: &'s [Entry<'s>]) -> Self {
        let (mut declared, mut variants, mut rules) =
            (HashMap::new(), HashMap::new(), HashMap::new());
        for Entry { chapter, group, name, anchor, .. } in entries {
            let (table, name) = match *chapter {
                contents::RULES => (&mut rules, name),
                contents::PASSES => (&mut declared, group),
                contents::LAWS => continue,
                // These are the language's own words, which many clauses define.
                _ if *name == "atomic" || TypeOperator::spelled(name).is_some() => continue,
                _ => (&mut declared, name),
            };
            table.entry(*name).or_insert(&anchor[..]);
        }
        let has_members =
            |entry: &&Entry| matches!(entry.chapter, contents::TYPES | contents::SYNTAX);
        for Entry { name, passage, anchor, .. } in entries.iter().filter(has_members) {
            let is_enum = spec.schema.enums.iter().any(|each| each.name == *name);
            for member in members(&spec.files.text(passage.span)[passage.span.range()]) {
                if is_enum {
                    variants
                        .entry(member)
                        .and_modify(|known| *known = None)
                        .or_insert(Some(&anchor[..]));
                } else {
                    declared.entry(member).or_insert(anchor);
                }
            }
        }
        Links { declared, variants, rules, codes: spec.reports().into_keys().collect() }
    }

    /// The anchor of a name that stands alone.
    pub fn of_name(&self, name: &str) -> Option<&'s str> {
        match (self.declared.get(name), self.variants.get(name)) {
            (Some(_), Some(_)) => None,
            (declared, variant) => declared.copied().or(variant.copied().flatten()),
        }
    }

    /// The anchor of a word of `entry`, in which the `locals` hide declared names.
    pub fn of_word(&self, word: &Word, entry: &Entry, locals: &HashSet<&str>) -> Option<String> {
        let Word { before, text, after } = *word;
        let previous = before.split_whitespace().next_back().unwrap_or("");
        let is_field = before.ends_with('.') && !before.ends_with("..")
            || after.trim_start_matches(['?', '*', '+']).starts_with(':')
                && !after.starts_with(":=")
            || previous == "by";
        let target = match text {
            _ if after.trim_start().starts_with('"') && self.codes.contains(text) => {
                return Some(code_anchor(text));
            }
            _ if is_field => None,
            _ if after.starts_with("?(") => {
                self.declared.get(&format!("{text}?")[..]).copied().or(self.of_name(text))
            }
            _ if after.trim_start_matches(' ').starts_with('(') && !locals.contains(text)
                || after.starts_with('(')
                || after.starts_with(" for ") =>
            {
                self.declared.get(text).copied()
            }
            _ if locals.contains(text) => None,
            _ if ANNOTATIONS.contains(&text) && is_annotation(before) => None,
            _ => self.of_name(text),
        };
        // Where a node is declared, the reader wants its rule.
        let is_declaration = target? == entry.anchor;
        let rule = || self.rules.get(text).filter(|_| !before.trim_end().ends_with(':')).copied();
        if is_declaration { rule() } else { target }.map(String::from)
    }
}

/// Whether an annotation follows this text: in `x: _`, `as _`, `x: (id, _)` or `List[_]`.
fn is_annotation(before: &str) -> bool {
    // The `:` of a quantifier or a law has a space before it.
    let introduces = |text: &str| {
        let text = text.trim_end();
        text.ends_with(':') && !text.ends_with(" :") || text.ends_with(" as")
    };
    let mut depth = 0;
    let open = before.rfind(|character| {
        depth += i32::from(")]}".contains(character)) - i32::from("([{".contains(character));
        depth < 0
    });
    let is_inside = |at: usize| match &before[at..=at] {
        "[" => ["List", "Set", "Map"].iter().any(|former| before[..at].ends_with(former)),
        "(" => is_annotation(&before[..at]),
        _ => false,
    };
    introduces(before) || open.is_some_and(is_inside)
}
