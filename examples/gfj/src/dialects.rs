//! A dialect is a generated checker, and the part of the shared syntax that its spec has.

use jiapi_runtime::{Diagnostic, List, Name, NodeId, Type};
use logos::Logos;

use crate::classes::{Tree, gfj, gfj_inference, gfj_wildcards};
use crate::lexer::Token;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Annotated,
    Inferred,
    Wildcards,
}

/// How the dialect of a program is chosen.
pub trait Choice {
    fn dialect<'t>(texts: impl Iterator<Item = &'t str>) -> Dialect;
}

/// The dialect that a program's syntax calls for: only wildcards and `?:` have a `?`.
pub struct BySyntax;

impl Choice for BySyntax {
    fn dialect<'t>(mut texts: impl Iterator<Item = &'t str>) -> Dialect {
        let asks = |text: &str| {
            text.contains('?') && Token::lexer(text).any(|token| token == Ok(Token::Question))
        };
        if texts.any(asks) { Dialect::Wildcards } else { Dialect::Inferred }
    }
}

/// A method's type.
pub struct Signature {
    pub variables: List<Type>,
    pub bounds: List<Type>,
    pub parameters: List<Type>,
    pub result: Type,
}

/// What the checker of any dialect has found.
pub trait Findings {
    fn diagnostics(&self) -> Vec<Diagnostic>;
    fn show(&self, ty: Type) -> String;
    fn text(&self, name: Name) -> &str;
    fn type_of(&self, node: NodeId) -> Option<Type>;
    fn variable_of(&self, generic: NodeId) -> Option<Type>;
    fn layout_of(&self, class: NodeId) -> Option<List<(Name, Type)>>;
    fn signature_of(&self, method: NodeId) -> Option<Signature>;
    fn instance_of(&self, call: NodeId) -> Option<List<Type>>;
    fn detour_of(&self, cast: NodeId) -> Option<bool>;
}

macro_rules! dialects {
    ($($(#[$about:meta])* $name:ident = $module:ident,)*) => {
        impl Dialect {
            pub fn check(self, tree: &Tree, program: NodeId) -> Box<dyn Findings + '_> {
                match self {
                    $(Dialect::$name => {
                        let checker = $module::Checker::new(tree);
                        checker.check(program);
                        Box::new(checker)
                    })*
                }
            }
        }

        $(
            $(#[$about])*
            pub struct $name;

            impl Choice for $name {
                fn dialect<'t>(_texts: impl Iterator<Item = &'t str>) -> Dialect {
                    Dialect::$name
                }
            }

            impl Findings for $module::Checker<'_> {
                fn diagnostics(&self) -> Vec<Diagnostic> { self.diagnostics() }
                fn show(&self, ty: Type) -> String { self.show(ty) }
                fn text(&self, name: Name) -> &str { self.text(name) }
                fn type_of(&self, node: NodeId) -> Option<Type> { self.type_of(node) }
                fn variable_of(&self, generic: NodeId) -> Option<Type> { self.variable_of(generic) }
                fn layout_of(&self, class: NodeId) -> Option<List<(Name, Type)>> { self.layout_of(class) }
                fn instance_of(&self, call: NodeId) -> Option<List<Type>> { self.instance_of(call) }
                fn detour_of(&self, cast: NodeId) -> Option<bool> { self.detour_of(cast) }

                fn signature_of(&self, method: NodeId) -> Option<Signature> {
                    let $module::records::Signature { variables, bounds, parameters, result } =
                        self[self.signature_of(method)?].clone();
                    Some(Signature { variables, bounds, parameters, result })
                }
            }
        )*
    };
}

dialects! {
    /// With all its annotations, by `specs/gfj.jiapi`.
    Annotated = gfj,
    /// With global inference, by `specs/gfj-inference.jiapi`.
    Inferred = gfj_inference,
    /// With wildcards and `?:`, by `specs/gfj-wildcards.jiapi`.
    Wildcards = gfj_wildcards,
}
