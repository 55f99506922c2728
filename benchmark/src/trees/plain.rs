//! The ready tree, with nothing but the methods that every `Syntax` must have.

use jiapi_runtime::{Ident, NodeId, NodeList, Span};

use crate::tiny::{Syntax, Tree, View, nodes};

pub struct Plain<'t>(pub &'t Tree);

/// Makes a view of one tree that of another with the same types.
macro_rules! same_view {
    ($view:expr, $($kind:ident { $($field:ident),* })*) => {
        match $view {
            $(View::$kind(nodes::$kind { $($field),* }) => View::$kind(nodes::$kind { $($field),* }),)*
            View::Break => View::Break,
            View::NullLiteral => View::NullLiteral,
        }
    };
}

impl Syntax for Plain<'_> {
    type Node = NodeId;
    type List = NodeList;
    type Name = Ident;

    fn view(&self, node: NodeId) -> View<Self> {
        same_view!(self.0.view(node),
            Program { classes, functions } ClassDecl { name, parent, fields }
            FunDecl { name, params, result, body } Binding { name, annotation }
            Builtin { which } Named { name } ArrayOf { element }
            Let { name, annotation, value } While { condition, body } Return { value }
            Literal { which } Var { name } New { class } Field { target, name }
            Index { target, index } Binary { op, left, right } Call { name, args }
        )
    }

    fn items(&self, list: NodeList) -> impl Iterator<Item = NodeId> {
        self.0.items(list)
    }

    fn text(&self, name: Ident) -> &str {
        self.0.text(name)
    }

    fn span(&self, node: NodeId) -> Span {
        self.0.span(node)
    }
}
