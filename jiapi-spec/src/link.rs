//! Makes one spec of several files: sorts, enums and overloads are joined, declarations are overridden,
//! and the tests of other files are left out. Rules are overridden when they are resolved, since `super` can
//! still call them.

use std::collections::BTreeSet;
use std::mem::discriminant;
use std::path::Path;

use jiapi_runtime::{Diagnostic, Span};

use crate::ast::*;
use crate::files::Files;
use crate::mistake::{Mistake, suggest};

pub fn link(files: &Files, spec: &mut Spec, diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.extend(forgotten_parts(files, &spec.items));
    spec.items.retain(|item| !files.ignores_tests || item.section != Section::Tests);
    leave_out_private(files, &mut spec.items);
    join(files, spec, diagnostics);
}

/// All of that, for items of which none is private to another file.
pub fn join(files: &Files, spec: &mut Spec, diagnostics: &mut Vec<Diagnostic>) {
    let is_kept = |span: Span| {
        spec.items.iter().any(|item| {
            item.span.file == span.file && item.span.range().contains(&span.range().start)
        })
    };
    spec.parsed.retain(|rule| is_kept(rule.span));
    let mut linked = Vec::new();
    for item in std::mem::take(&mut spec.items) {
        match item.kind {
            ItemKind::Def(_) | ItemKind::Action(_) => linked.push(item),
            _ if item.overrides => diagnostics.extend(replace(files, &mut linked, item)),
            _ => add(&mut linked, item),
        }
    }
    spec.items = linked;
}

fn words_of<'f>(files: &'f Files, item: &Item) -> BTreeSet<&'f str> {
    files.text(item.span)[item.span.range()]
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .collect()
}

/// Warns of a file that stands among parts and needs them, but whose tests would be left behind.
fn forgotten_parts(files: &Files, items: &[Item]) -> Vec<Diagnostic> {
    let folder = |file: u32| files[file].document.path.parent();
    let is_among_parts =
        |file| (0..files.own).any(|part| files[part].is_part && folder(part) == folder(file));
    let warning = |file| {
        let own = || items.iter().filter(|item| item.span.file == file);
        let test = own().find(|item| matches!(item.kind, ItemKind::Test { .. }))?;
        let words: BTreeSet<_> = own().flat_map(|item| words_of(files, item)).collect();
        let is_lacking = |name: &String| {
            let declarers: Vec<_> = items
                .iter()
                .filter(|item| item.kind.declares(name))
                .map(|item| item.span)
                .collect();
            declarers.iter().any(|span| files.is_own(span.file))
                && !declarers.iter().any(|&span| span.file == file || files.sees(test.span, span))
        };
        let name = words
            .into_iter()
            .flat_map(|word| [word.into(), format!("{word}?")])
            .find(is_lacking)?;
        let link = items.iter().filter(|item| files.is_own(item.span.file)).find(|item| {
            matches!(&item.kind, ItemKind::Link(link) if Path::new(&link.path).ends_with(&files[file].name))
        })?;
        let warning = Mistake::Pitfall
            .at(link.span, "this file's tests are not run")
            .with_note(format!("it needs `{name}`, so it cannot be tested alone"));
        Some(warning.with_help("start it with `part of \"…\"`, as the files beside it do"))
    };
    (0..files.own)
        .filter(|&file| !files[file].is_part && is_among_parts(file))
        .filter_map(warning)
        .collect()
}

/// Another file's tests stay behind, with the name of its checker. The definitions among them come
/// along where a test of ours needs them.
pub fn leave_out_private(files: &Files, items: &mut Vec<Item>) {
    let has_samples = |file: &u32| {
        items.iter().any(|item| matches!(item.kind, ItemKind::Sample(_)) && item.span.file == *file)
    };
    let sampled =
        std::iter::successors(Some(files.own), |&file| files[file].base).find(has_samples);
    items.retain(|item| match item.kind {
        ItemKind::File(_) | ItemKind::Package(_) => item.span.file >= files.own,
        ItemKind::Test { .. } => files.is_own(item.span.file),
        ItemKind::Sample(_) => Some(item.span.file) == sampled || files[item.span.file].is_part,
        _ => true,
    });
    let helper = |item: &Item| match &item.kind {
        ItemKind::Def(def) if item.section == Section::Tests && !files.is_own(item.span.file) => {
            Some(def.name.text.clone())
        }
        _ => None,
    };
    let is_shadowed = |item: &Item, name: &str| {
        items.iter().any(|other| {
            other.span.file != item.span.file
                && !(other.overrides && matches!(other.kind, ItemKind::Def(_)))
                && other.kind.declares(name)
                && (other.span.file > item.span.file || helper(other).is_none())
        })
    };
    let mut is_kept: Vec<_> = items.iter().map(|item| helper(item).is_none()).collect();
    let mut pending: Vec<_> = items
        .iter()
        .filter(|item| item.section == Section::Tests && helper(item).is_none())
        .collect();
    while let Some(user) = pending.pop() {
        let words = words_of(files, user);
        for (item, is_kept) in items.iter().zip(&mut is_kept).filter(|(_, is_kept)| !**is_kept) {
            *is_kept = helper(item).is_some_and(|name| {
                words.contains(name.trim_end_matches('?')) && !is_shadowed(item, &name)
            });
            pending.extend(is_kept.then_some(item));
        }
    }
    let mut is_kept = is_kept.into_iter();
    items.retain(|_| is_kept.next() == Some(true));
}

/// Adds a declaration. A sort or an enum joins another file's of that name, and a table of overloads any.
fn add(linked: &mut Vec<Item>, mut item: Item) {
    for earlier in linked.iter_mut() {
        if let (ItemKind::Sort(first, members), ItemKind::Sort(name, more))
        | (ItemKind::Enum(first, members), ItemKind::Enum(name, more)) =
            (&mut earlier.kind, &mut item.kind)
            && first.text == name.text
            && earlier.span.file != item.span.file
        {
            return members.append(more);
        }
        if let (ItemKind::Overloads(first, rows, joined), ItemKind::Overloads(name, more, _)) =
            (&mut earlier.kind, &mut item.kind)
            && first.text == name.text
        {
            joined.push((item.doc, item.span));
            return rows.append(more);
        }
    }
    linked.push(item);
}

/// Puts an `override` in the place of what it overrides.
fn replace(files: &Files, linked: &mut Vec<Item>, mut item: Item) -> Option<Diagnostic> {
    let (span, kind) = (item.span, discriminant(&item.kind));
    let name = item.kind.name().unwrap_or("atomic").to_string();
    let is_peer = |other: &Item| discriminant(&other.kind) == kind;
    let earlier =
        linked.iter().position(|other| is_peer(other) && other.kind.name() == Some(&name));
    let error = match (&mut item.kind, earlier) {
        (ItemKind::Atomic(ladders), _) => {
            let replaced: Vec<_> = linked
                .extract_if(.., |other| is_peer(other) && files.sees(span, other.span))
                .collect();
            let is_dropped = |name: &Ident| {
                let has = |ladders: &[Vec<Ident>]| {
                    ladders.iter().flatten().any(|each| each.text == name.text)
                };
                !has(ladders)
                    && replaced
                        .iter()
                        .any(|old| matches!(&old.kind, ItemKind::Atomic(old) if has(old)))
            };
            linked.retain(|other| !matches!(&other.kind, ItemKind::Clause { subject, .. } if is_dropped(subject)));
            replaced.is_empty().then(|| nothing_to_override(&name, span))
        }
        (ItemKind::Sort(..) | ItemKind::Enum(..), _) => Some(
            Mistake::Override
                .at(span, format!("`{name}` can be added to, but not overridden"))
                .with_help("drop `override`, and list the new members"),
        ),
        (_, Some(index)) => {
            let old = std::mem::replace(&mut linked[index], item);
            return misplaced_override(files, &name, span, old.span);
        }
        (kind, None) if kind.name().is_none() => {
            Some(Mistake::Override.at(span, "this cannot be overridden"))
        }
        (kind, None) => {
            if let (ItemKind::Node(shape), Some(member)) = (kind, member_called(linked, &name)) {
                shape.fields.get_or_insert_default();
                std::mem::swap(member, shape);
                return misplaced_override(files, &name, span, shape.name.span);
            }
            let peers =
                linked.iter().filter(|other| is_peer(other)).filter_map(|other| other.kind.name());
            Some(suggest(nothing_to_override(&name, span), &name, peers))
        }
    };
    add(linked, item);
    error
}

/// The member of a sort that declares the node `name`.
fn member_called<'a>(items: &'a mut [Item], name: &str) -> Option<&'a mut Shape> {
    let members = items.iter_mut().flat_map(|item| match &mut item.kind {
        ItemKind::Sort(_, members) => &mut members[..],
        _ => &mut [],
    });
    members.filter(|member| member.name.text == name).min_by_key(|member| member.fields.is_none())
}

pub fn nothing_to_override(name: &str, span: Span) -> Diagnostic {
    Mistake::Override
        .at(span, format!("there is no `{name}` to override"))
        .with_note("`override` replaces what a file that this one extends or includes declares")
}

/// The mistake of overriding, at `span`, what is at `old`, unless that file builds on this.
pub fn misplaced_override(files: &Files, name: &str, span: Span, old: Span) -> Option<Diagnostic> {
    let error = match old.file == span.file {
        _ if files.sees(span, old) => return None,
        true => Mistake::Duplicate.at(span, format!("`{name}` is declared twice")),
        false => Mistake::Override.at(
            span,
            format!(
                "this `{name}` clashes with that of {}, which this file does not build on",
                files[old.file].name
            ),
        ),
    };
    Some(error.with_label(old, "first here"))
}
