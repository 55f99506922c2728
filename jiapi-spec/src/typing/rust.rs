//! `{: :}` in a formula or as a statement.

use jiapi_runtime::Span;

use super::{Body, Want};
use crate::ast::{self, ExprKind as Ast, Ident};
use crate::ir::*;
use crate::mistake::Mistake;
use crate::parse::free_receivers;

impl Body<'_, '_> {
    pub(super) fn rust(&mut self, code: &str, want: Want, span: Span) -> Expr {
        let word = |text: &str| ast::Expr::new(Ast::Name(Ident { text: text.into(), span }), span);
        let mut seen: Vec<(String, Expr)> = Vec::new();
        for (name, after) in words(code) {
            if self.binding(name).is_none() {
                continue;
            }
            let value = self.value(&word(name), None);
            let member = after.strip_prefix('.').and_then(|after| {
                words(after).next().filter(|(member, _)| after.starts_with(member))
            });
            if let Some((member, rest)) = member
                && self.is_opaque(&value.ty, member)
            {
                // The dissertation's accessors, `{: n.left() :}`, are fields here.
                if code == format!("{name}.{member}{rest}") && matches!(rest, "" | "()") {
                    return self.field(&word(name), &Ident { text: member.into(), span }, false);
                }
                let error = Mistake::Notation
                    .at(span, format!("in Rust, `{name}` is a handle, which has no `{member}`"));
                let help = if member == "kind" {
                    format!("compare it in the spec: `{name} == …`")
                } else {
                    format!("read the field in the spec: `let x <- {name}.{member}`")
                };
                return self.error(error.with_help(help));
            }
            if seen.iter().all(|(earlier, _)| earlier != name) {
                seen.push((name.into(), value));
            }
        }
        let receivers = match free_receivers(&format!("{{ {code}\n}}")) {
            Ok(receivers) => receivers,
            Err(error) => {
                return self.error(Mistake::Rust.at(span, format!("this is not Rust: {error}")));
            }
        };
        if let Some(name) = receivers.iter().find(|name| !self.rust_can_see(name)) {
            let error = Mistake::UnknownName.at(span, format!("there is no `{name}`"));
            return self.error(error.with_note(
                "Rust sees the locals, `self`, `tree`, the `host` if there is one, and the header's items",
            ));
        }
        let ty = match want.hint() {
            _ if code.contains("System.") => {
                let error = Mistake::Rust.at(span, "this is Java, and `{: :}` holds Rust");
                return self.error(error.with_help("to report a mistake, write `Error(\"…\")`"));
            }
            Some(ty) if !self.schema().holds(ty, &|part| *part == Ty::Nothing) => ty.clone(),
            _ if matches!(want, Want::Statement | Want::Tail(_)) => Ty::Unit,
            _ => {
                let error = Mistake::Rust.at(span, "nothing says what this Rust gives");
                return self.error(
                    error.with_help("annotate it: `{: … :} as int`, or `let x: int <- {: … :}`"),
                );
            }
        };
        let (names, values) = seen.into_iter().unzip();
        Expr::new(ExprKind::Rust(code.into(), names, values), ty)
    }

    /// Whether Rust in this body may have a variable of this name. A glob can import any.
    fn rust_can_see(&self, name: &str) -> bool {
        let Header { rust, host, .. } = &self.cx.header;
        let declares = |(items, _): &(String, Span)| {
            items.contains('*') || words(items).any(|(word, _)| word == name)
        };
        self.binding(name).is_some()
            || matches!(name, "self" | "tree")
            || name == "host" && host.is_some()
            || rust.iter().any(declares)
    }

    /// Whether Rust has no such member for a value of `ty`, although the spec's author may think so.
    fn is_opaque(&self, ty: &Ty, member: &str) -> bool {
        let is_field =
            self.schema().constructors(ty).iter().any(|&each| {
                self.schema().shape(each).fields.iter().any(|field| field.name == member)
            });
        match ty.required() {
            Ty::Node(_) => is_field || !ty.is_optional() && member != "index",
            Ty::List(_) => matches!(member, "size" | "nchildren" | "children"),
            Ty::Type(_) | Ty::Enum(_) => is_field || member == "kind",
            _ => is_field,
        }
    }
}

/// Each word that could name a variable, with the text after it.
fn words(code: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    code.char_indices().filter_map(move |(at, first)| {
        let before = &code[..at];
        if !is_letter(first)
            || before.ends_with(is_letter)
            || before.ends_with('.') && !before.ends_with("..")
        {
            return None;
        }
        Some(code[at..].split_at(code[at..].find(|c| !is_letter(c)).unwrap_or(code.len() - at)))
    })
}
