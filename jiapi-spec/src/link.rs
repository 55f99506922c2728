//! Makes one spec of several files: sorts, enums and overloads are joined, declarations are overridden,
//! and the tests of other files are left out. Rules are overridden when they are resolved, since `super` can
//! still call them.

use std::collections::BTreeSet;
use std::mem::discriminant;

use jiapi_runtime::{Diagnostic, Span};

use crate::ast::*;
use crate::files::Files;
use crate::mistake::{Mistake, suggest};

pub fn link(files: &Files, spec: &mut Spec, diagnostics: &mut Vec<Diagnostic>) {
    leave_out_private(files, &mut spec.items);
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

/// Another file's tests stay behind, with the name of its checker. The definitions among them come
/// along where a test of ours needs them.
fn leave_out_private(files: &Files, items: &mut Vec<Item>) {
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
        let words: BTreeSet<_> = files.text(user.span)[user.span.range()]
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .collect();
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

/// Adds a declaration. A sort, an enum or a table of overloads joins another file's of that name.
fn add(linked: &mut Vec<Item>, mut item: Item) {
    for earlier in linked.iter_mut().filter(|earlier| earlier.span.file != item.span.file) {
        if let (ItemKind::Sort(first, members), ItemKind::Sort(name, more))
        | (ItemKind::Enum(first, members), ItemKind::Enum(name, more)) =
            (&mut earlier.kind, &mut item.kind)
            && first.text == name.text
        {
            return members.append(more);
        }
        if let (ItemKind::Overloads(first, rows), ItemKind::Overloads(name, more)) =
            (&mut earlier.kind, &mut item.kind)
            && first.text == name.text
        {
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
