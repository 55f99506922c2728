//! Messages, with their codes and places.

use jiapi_spec::ir::*;

use super::locals::{Binding, Known};
use super::topics::Topic;
use super::{Writer, braces};

/// The codes that are values. No other name is like these, which would count as a misspelling.
pub const CODES: [&str; 3] = ["Unheard", "Misplaced", "TypeError"];

impl Writer<'_> {
    /// A warning that puts a value into the transcript. No `Error` in a note silences it.
    pub(super) fn observation(&mut self) -> String {
        let code = self.word(&self.codes.clone());
        format!("warn {code} \"seen\" note {}", self.template())
    }

    pub(super) fn message(&mut self) -> String {
        let text = if self.one_in(2) { self.template() } else { self.literal(&Ty::String) };
        format!("{} {text}{}", self.code(), self.remarks())
    }

    fn code(&mut self) -> String {
        if !self.topics.has(Topic::Messages) || self.one_in(2) {
            return self.word(&self.codes.clone()).into();
        }
        let at_hand = self.path(|_, ty| *ty == Ty::Code).filter(|_| self.one_in(2));
        at_hand.map_or_else(|| format!("({})", self.value(&Ty::Code)), |(path, _)| path)
    }

    /// What can follow a message's text.
    pub(super) fn remarks(&mut self) -> String {
        let mut remarks = String::new();
        if let Some(place) = self.place().filter(|_| self.one_in(3)) {
            remarks += &format!(" at {place}");
        }
        if let Some(place) = self.place().filter(|_| self.one_in(4)) {
            remarks += &format!(" label {place} {}", self.template());
        }
        if self.one_in(3) {
            let remark = self.word(&["note", "help"]);
            remarks += &format!(" {remark} {}", self.expected(&Ty::String.optional()));
        }
        if let Some(place) = self.place().filter(|_| self.one_in(5)) {
            let text = if self.one_in(2) { Ty::Id } else { Ty::String };
            remarks += &format!(" fix {place} <- {}", self.loose(&text.optional()));
        }
        remarks
    }

    fn place(&mut self) -> Option<String> {
        let is_place = |ty: &Ty| ty.is_within(&Ty::NODE) || *ty == Ty::Place;
        let (path, ty) = self.path(|_, ty| is_place(ty.required()))?;
        Some(self.name_in(path, &ty))
    }

    pub(super) fn place_literal(&mut self) -> String {
        let (node, ty) = self.path(|_, ty| ty.is_within(&Ty::NODE)).expect("a node is at hand");
        // The name may be optional.
        let place = self.name_in(node.clone(), &ty);
        let spots = [format!("let spot: place? <- {place}"), format!("spot ?? ({node} as place)")];
        format!("({})", braces(&spots))
    }

    /// One of the names of `node`, or else that itself.
    fn name_in(&mut self, node: String, ty: &Ty) -> String {
        let [kind] = self.schema.constructors(ty)[..] else { return node };
        let is_name = |ty: &Ty| matches!(ty, Ty::Id | Ty::String);
        let names = self.schema.shape(kind).fields.iter().filter_map(|field| match &field.ty {
            ty if is_name(ty.required()) => Some(format!("{node}.{}", field.name)),
            Ty::List(each) if field.nonempty && is_name(each) => {
                Some(format!("{node}.{}[0]", field.name))
            }
            _ => None,
        });
        self.any(names).unwrap_or(node)
    }

    /// What follows an `else` that need not end the action.
    pub(super) fn handler(&mut self) -> String {
        if self.one_in(2) { self.message() } else { self.block() }
    }

    /// The same, where the language binds `name`.
    pub(super) fn handler_with(&mut self, name: &str, ty: Ty) -> String {
        let shown = match ty.element() {
            Some(Ty::Attempt(_)) => format!("[(each.value, each.errors) | each in {name}]"),
            _ => name.into(),
        };
        self.scoped(|this| {
            // Inside another such `else`, the name keeps its first meaning.
            if !this.locals.iter().any(|known| known.text == name) {
                this.locals.push(Known { text: name.into(), ty, binding: Binding::Inferred });
            }
            match this.one_in(2) {
                true => format!("{} \"{{ {shown} }}\"{}", this.code(), this.remarks()),
                false => this.handler(),
            }
        })
    }
}
