//! A compiler's own arena: one array of nodes, with lists and names in arrays of their own.

use jiapi_runtime::{Ident, NodeId, NodeList, Span, Type};
use rustc_hash::FxHashMap;

use crate::tiny::enums::Op;
use crate::tiny::{Syntax, Tree, View, nodes};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(u32);

impl Id {
    /// What a node of the ready tree has become.
    pub fn of(node: NodeId) -> Id {
        Id(node.index() as u32)
    }
}

#[derive(Clone, Copy)]
pub struct Symbol(u32);

/// The start and the end of a list.
#[derive(Clone, Copy)]
pub struct Ids(u32, u32);

enum Node {
    Program(Ids, Ids),
    Class(Symbol, Option<Symbol>, Ids),
    /// Functions are few, and their fields would make every node larger.
    Function(Box<(Symbol, Ids, Id, Ids)>),
    Binding(Symbol, Id),
    Builtin(Type),
    Named(Symbol),
    ArrayOf(Id),
    Let(Symbol, Option<Id>, Id),
    While(Id, Ids),
    Break,
    Return(Option<Id>),
    Literal(Type),
    Null,
    Var(Symbol),
    New(Id),
    Field(Id, Symbol),
    Index(Id, Id),
    Binary(Op, Id, Id),
    Call(Symbol, Ids),
}

#[derive(Default)]
pub struct Arena {
    nodes: Vec<Node>,
    spans: Vec<Span>,
    lists: Vec<Id>,
    spellings: Vec<String>,
    symbols: FxHashMap<String, Symbol>,
}

impl Arena {
    pub fn of(tree: &Tree) -> Arena {
        let mut arena = Arena::default();
        for node in (0..tree.node_count()).map(NodeId::new) {
            let own = arena.node(tree, node);
            arena.nodes.push(own);
            arena.spans.push(tree.span(node));
        }
        arena
    }

    fn node(&mut self, tree: &Tree, node: NodeId) -> Node {
        let mut name = |name: Ident| {
            *self.symbols.entry(tree.text(name).into()).or_insert_with_key(|text| {
                self.spellings.push(text.clone());
                Symbol(self.spellings.len() as u32 - 1)
            })
        };
        let mut list = |list: NodeList| {
            let start = self.lists.len() as u32;
            self.lists.extend(tree.items(list).map(Id::of));
            Ids(start, self.lists.len() as u32)
        };
        let id = Id::of;
        match tree.view(node) {
            View::Program(p) => Node::Program(list(p.classes), list(p.functions)),
            View::ClassDecl(c) => Node::Class(name(c.name), c.parent.map(name), list(c.fields)),
            View::FunDecl(f) => {
                Node::Function((name(f.name), list(f.params), id(f.result), list(f.body)).into())
            }
            View::Binding(b) => Node::Binding(name(b.name), id(b.annotation)),
            View::Builtin(b) => Node::Builtin(b.which),
            View::Named(n) => Node::Named(name(n.name)),
            View::ArrayOf(a) => Node::ArrayOf(id(a.element)),
            View::Let(l) => Node::Let(name(l.name), l.annotation.map(id), id(l.value)),
            View::While(w) => Node::While(id(w.condition), list(w.body)),
            View::Break => Node::Break,
            View::Return(r) => Node::Return(r.value.map(id)),
            View::Literal(l) => Node::Literal(l.which),
            View::NullLiteral => Node::Null,
            View::Var(v) => Node::Var(name(v.name)),
            View::New(n) => Node::New(id(n.class)),
            View::Field(f) => Node::Field(id(f.target), name(f.name)),
            View::Index(i) => Node::Index(id(i.target), id(i.index)),
            View::Binary(b) => Node::Binary(b.op, id(b.left), id(b.right)),
            View::Call(c) => Node::Call(name(c.name), list(c.args)),
        }
    }
}

impl Syntax for Arena {
    type Node = Id;
    type List = Ids;
    type Name = Symbol;

    #[inline(always)]
    fn view(&self, node: Id) -> View<Self> {
        match self.nodes[node.0 as usize] {
            Node::Program(classes, functions) => nodes::Program { classes, functions }.into(),
            Node::Class(name, parent, fields) => nodes::ClassDecl { name, parent, fields }.into(),
            Node::Function(ref function) => {
                let (name, params, result, body) = **function;
                nodes::FunDecl { name, params, result, body }.into()
            }
            Node::Binding(name, annotation) => nodes::Binding { name, annotation }.into(),
            Node::Builtin(which) => nodes::Builtin { which }.into(),
            Node::Named(name) => nodes::Named { name }.into(),
            Node::ArrayOf(element) => nodes::ArrayOf { element }.into(),
            Node::Let(name, annotation, value) => nodes::Let { name, annotation, value }.into(),
            Node::While(condition, body) => nodes::While { condition, body }.into(),
            Node::Break => View::Break,
            Node::Return(value) => nodes::Return { value }.into(),
            Node::Literal(which) => nodes::Literal { which }.into(),
            Node::Null => View::NullLiteral,
            Node::Var(name) => nodes::Var { name }.into(),
            Node::New(class) => nodes::New { class }.into(),
            Node::Field(target, name) => nodes::Field { target, name }.into(),
            Node::Index(target, index) => nodes::Index { target, index }.into(),
            Node::Binary(op, left, right) => nodes::Binary { op, left, right }.into(),
            Node::Call(name, args) => nodes::Call { name, args }.into(),
        }
    }

    fn items(&self, list: Ids) -> impl Iterator<Item = Id> {
        self.lists[list.0 as usize..list.1 as usize].iter().copied()
    }

    fn text(&self, name: Symbol) -> &str {
        &self.spellings[name.0 as usize]
    }

    fn span(&self, node: Id) -> Span {
        self.spans[node.0 as usize]
    }

    fn id_count(&self) -> Option<usize> {
        Some(self.nodes.len())
    }

    fn node_id(&self, node: Id) -> usize {
        node.0 as usize
    }

    fn node_with_id(&self, id: usize) -> Id {
        Id(id as u32)
    }

    fn name_id(&self, name: Symbol) -> Option<usize> {
        Some(name.0 as usize)
    }
}
