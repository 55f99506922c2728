//! Whether the arms of a `match` leave a value out, after Maranget, "Warnings for pattern matching".

use super::Body;
use crate::ir::*;
use crate::mistake::{Mistake, either};

/// The values that a pattern matches.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cover {
    Any,
    /// Some of infinitely many values.
    Some,
    /// With patterns for its parts; none means that any parts will do.
    Head(Head, Vec<Cover>),
    Either(Vec<Cover>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Head {
    /// Of a type, a node, an enum or a boolean.
    Case(usize),
    /// Of a tuple or a record.
    Only,
    Nil,
    Some,
}

impl Cover {
    /// Whether this surely matches all that `other` does.
    pub(super) fn includes(&self, other: &Cover) -> bool {
        match (self, other) {
            (Cover::Any, _) => true,
            (_, Cover::Either(choices)) => choices.iter().all(|choice| self.includes(choice)),
            (Cover::Either(choices), _) => choices.iter().any(|choice| choice.includes(other)),
            (Cover::Head(a, ours), Cover::Head(b, theirs)) => {
                a == b
                    && ours.iter().enumerate().all(|(index, ours)| {
                        ours.includes(theirs.get(index).unwrap_or(&Cover::Any))
                    })
            }
            _ => false,
        }
    }

    pub(super) fn inside_some(&self) -> Option<&Cover> {
        if let Cover::Head(Head::Some, inner) = self { inner.first() } else { None }
    }

    /// The patterns for the `arity` parts of a value that starts with `head`, one row for each way
    /// in which this can match it.
    fn under(&self, head: Head, arity: usize) -> Vec<Vec<Cover>> {
        match self {
            Cover::Head(own, parts) if *own == head && !parts.is_empty() => vec![parts.clone()],
            Cover::Head(own, _) if *own == head => vec![vec![Cover::Any; arity]],
            Cover::Any => vec![vec![Cover::Any; arity]],
            Cover::Either(choices) => {
                choices.iter().flat_map(|choice| choice.under(head, arity)).collect()
            }
            // An arm after one for `nil` is typed without the optional around it.
            Cover::Head(Head::Case(_) | Head::Only, _) if head == Head::Some => {
                vec![vec![self.clone()]]
            }
            _ => Vec::new(),
        }
    }

    fn is_open(&self) -> bool {
        match self {
            Cover::Either(choices) => choices.iter().any(Cover::is_open),
            _ => *self == Cover::Any,
        }
    }
}

impl Body<'_, '_> {
    pub(super) fn check_coverage(&mut self, subject: &Expr, covers: &[Cover]) {
        if subject.ty.is_unknown() {
            return;
        }
        let rows: Vec<_> = covers.iter().map(|cover| vec![cover.clone()]).collect();
        let mut missing: Vec<_> = self
            .missing(&rows, std::slice::from_ref(&subject.ty))
            .iter()
            .map(|row| format!("`{}`", row[0]))
            .collect();
        if missing.len() > 4 {
            missing.splice(3.., ["others".into()]);
        }
        if !missing.is_empty() {
            let error = Mistake::NotExhaustive
                .at(subject.span, format!("this `match` has no arm for {}", either(&missing)));
            self.error(error.with_help("add one, or end with `_ => …`"));
        }
    }

    /// Whether an `Error` in a value of `ty` can be what keeps `cover` from matching it.
    pub(super) fn lets_error_by(&self, ty: &Ty, cover: &Cover) -> bool {
        *cover != Cover::Any && self.schema().can_hold_error(ty)
    }

    /// Each way for a value of `ty` to start, with its name and the annotations of its parts.
    fn heads(&self, ty: &Ty) -> Option<Vec<(Head, String, Vec<Ty>)>> {
        let built = |constructor| {
            let shape = self.schema().shape(constructor);
            let head = if let Constructor::Type(case) | Constructor::Node(case) = constructor {
                Head::Case(case)
            } else {
                Head::Only
            };
            (head, shape.name.clone(), shape.fields.iter().map(|field| field.ty.clone()).collect())
        };
        let plain = |(case, name): (usize, &str)| (Head::Case(case), name.to_string(), Vec::new());
        Some(match ty {
            Ty::Type(_) | Ty::Node(_) | Ty::Record(_) => self
                .schema()
                .constructors(ty)
                .into_iter()
                .filter(|each| *each != Constructor::Type(Schema::ERROR))
                .map(built)
                .collect(),
            Ty::Enum(id) => self.schema().enums[*id]
                .variants
                .iter()
                .map(|variant| variant.name.as_str())
                .enumerate()
                .map(plain)
                .collect(),
            Ty::Bool => ["false", "true"].into_iter().enumerate().map(plain).collect(),
            Ty::Tuple(parts) => vec![(Head::Only, String::new(), parts.clone())],
            Ty::Optional(inner) => vec![
                (Head::Nil, "nil".into(), Vec::new()),
                (Head::Some, String::new(), vec![(**inner).clone()]),
            ],
            _ => return None,
        })
    }

    /// Values of `columns` that no row matches: at most one for each head of the first column.
    fn missing(&self, rows: &[Vec<Cover>], columns: &[Ty]) -> Vec<Vec<String>> {
        if rows.iter().any(|row| row.iter().all(Cover::is_open)) {
            return Vec::new();
        }
        let [first, rest @ ..] = columns else { return vec![Vec::new()] };
        let Some(heads) = self.heads(first).filter(|_| rows.iter().any(|row| row[0] != Cover::Any))
        else {
            let open: Vec<_> =
                rows.iter().filter(|row| row[0].is_open()).map(|row| row[1..].to_vec()).collect();
            return self
                .missing(&open, rest)
                .into_iter()
                .take(1)
                .map(|row| [vec!["_".into()], row].concat())
                .collect();
        };
        let missing_under = |(head, name, parts): (Head, String, Vec<Ty>)| {
            let expand = |row: &Vec<Cover>| {
                row[0]
                    .under(head, parts.len())
                    .into_iter()
                    .map(|under| [&under[..], &row[1..]].concat())
                    .collect::<Vec<_>>()
            };
            let mut row = self
                .missing(
                    &rows.iter().flat_map(expand).collect::<Vec<_>>(),
                    &[&parts[..], rest].concat(),
                )
                .into_iter()
                .next()?;
            let inside: Vec<_> = row.drain(..parts.len()).collect();
            let shown = match head {
                Head::Some => inside.concat(),
                _ if !name.is_empty() && inside.iter().all(|part| part == "_") => name,
                _ => format!("{name}({})", inside.join(", ")),
            };
            Some([vec![shown], row].concat())
        };
        heads.into_iter().filter_map(missing_under).collect()
    }
}
