//! A tree of boxes and strings, with a Rust type for each sort, as a parser generator would build it.

use jiapi_runtime::{ByAddress, Ident, NodeId, NodeList, Span, Type};

use crate::tiny::enums::Op;
use crate::tiny::{Syntax, Tree, View, nodes};

/// Something, and where it is written.
pub struct At<T>(T, Span);

pub struct Program {
    classes: Vec<At<Class>>,
    functions: Vec<At<Function>>,
    span: Span,
}

pub struct Class {
    name: String,
    parent: Option<String>,
    fields: Vec<At<Binding>>,
}

pub struct Function {
    name: String,
    params: Vec<At<Binding>>,
    result: At<TypeRef>,
    body: Vec<At<Stmt>>,
}

pub struct Binding(String, At<TypeRef>);

pub enum TypeRef {
    Builtin(Type),
    Named(String),
    ArrayOf(Box<At<TypeRef>>),
}

pub enum Stmt {
    Let(String, Option<At<TypeRef>>, At<Expr>),
    While(At<Expr>, Vec<At<Stmt>>),
    Break,
    Return(Option<At<Expr>>),
}

pub enum Expr {
    Literal(Type),
    Null,
    Var(String),
    New(At<TypeRef>),
    Field(Box<At<Expr>>, String),
    Index(Box<At<Expr>>, Box<At<Expr>>),
    Binary(Op, Box<At<Expr>>, Box<At<Expr>>),
    Call(String, Vec<At<Expr>>),
}

/// Declares `Node` and `List`, with a variant for each type.
macro_rules! sorts {
    ($($sort:ident)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Node<'a> {
            Program,
            $($sort(ByAddress<'a, At<$sort>>),)*
        }

        #[derive(Clone, Copy)]
        pub enum List<'a> {
            $($sort(&'a [At<$sort>]),)*
        }

        $(impl<'a> From<&'a At<$sort>> for Node<'a> {
            fn from(node: &'a At<$sort>) -> Self {
                Node::$sort(ByAddress(node))
            }
        })*

        impl<'a> List<'a> {
            fn get(self, index: usize) -> Option<Node<'a>> {
                match self {
                    $(List::$sort(all) => all.get(index).map(Node::from),)*
                }
            }
        }

        impl Node<'_> {
            fn span(self) -> Option<Span> {
                match self {
                    Node::Program => None,
                    $(Node::$sort(node) => Some(node.0.1),)*
                }
            }
        }
    };
}

sorts!(Class Function Binding TypeRef Stmt Expr);

impl<'a> Syntax for &'a Program {
    type Node = Node<'a>;
    type List = List<'a>;
    type Name = &'a str;

    #[inline(always)]
    fn view(&self, node: Node<'a>) -> View<Self> {
        match node {
            Node::Program => {
                let (classes, functions) =
                    (List::Class(&self.classes), List::Function(&self.functions));
                nodes::Program { classes, functions }.into()
            }
            Node::Class(ByAddress(At(Class { name, parent, fields }, _))) => {
                let (parent, fields) = (parent.as_deref(), List::Binding(fields));
                nodes::ClassDecl { name: &name[..], parent, fields }.into()
            }
            Node::Function(ByAddress(At(Function { name, params, result, body }, _))) => {
                let (params, body) = (List::Binding(params), List::Stmt(body));
                nodes::FunDecl { name: &name[..], params, result: result.into(), body }.into()
            }
            Node::Binding(ByAddress(At(Binding(name, annotation), _))) => {
                nodes::Binding { name: &name[..], annotation: annotation.into() }.into()
            }
            Node::TypeRef(ByAddress(At(annotation, _))) => match annotation {
                TypeRef::Builtin(which) => nodes::Builtin { which: *which }.into(),
                TypeRef::Named(name) => nodes::Named { name: &name[..] }.into(),
                TypeRef::ArrayOf(element) => nodes::ArrayOf { element: (&**element).into() }.into(),
            },
            Node::Stmt(ByAddress(At(statement, _))) => match statement {
                Stmt::Let(name, annotation, value) => {
                    let annotation = annotation.as_ref().map(Node::from);
                    nodes::Let { name: &name[..], annotation, value: value.into() }.into()
                }
                Stmt::While(condition, body) => {
                    nodes::While { condition: condition.into(), body: List::Stmt(body) }.into()
                }
                Stmt::Break => View::Break,
                Stmt::Return(value) => {
                    nodes::Return { value: value.as_ref().map(Node::from) }.into()
                }
            },
            Node::Expr(ByAddress(At(expression, _))) => match expression {
                Expr::Literal(which) => nodes::Literal { which: *which }.into(),
                Expr::Null => View::NullLiteral,
                Expr::Var(name) => nodes::Var { name: &name[..] }.into(),
                Expr::New(class) => nodes::New { class: class.into() }.into(),
                Expr::Field(target, name) => {
                    nodes::Field { target: (&**target).into(), name: &name[..] }.into()
                }
                Expr::Index(target, index) => {
                    nodes::Index { target: (&**target).into(), index: (&**index).into() }.into()
                }
                Expr::Binary(op, left, right) => {
                    nodes::Binary { op: *op, left: (&**left).into(), right: (&**right).into() }
                        .into()
                }
                Expr::Call(name, args) => {
                    nodes::Call { name: &name[..], args: List::Expr(args) }.into()
                }
            },
        }
    }

    fn items(&self, list: List<'a>) -> impl Iterator<Item = Node<'a>> {
        (0..).map_while(move |index| list.get(index))
    }

    fn text(&self, name: &'a str) -> &str {
        name
    }

    fn span(&self, node: Node<'a>) -> Span {
        node.span().unwrap_or(self.span)
    }
}

/// Copies the nodes of a ready tree.
struct Copier<'t>(&'t Tree);

impl Copier<'_> {
    fn name(&self, name: Ident) -> String {
        self.0.text(name).into()
    }

    fn one<T>(&self, node: NodeId, copy: fn(&Self, View<Tree>) -> T) -> At<T> {
        At(copy(self, self.0.view(node)), self.0.span(node))
    }

    fn all<T>(&self, list: NodeList, copy: fn(&Self, View<Tree>) -> T) -> Vec<At<T>> {
        self.0.items(list).map(|node| self.one(node, copy)).collect()
    }

    fn class(&self, view: View<Tree>) -> Class {
        let View::ClassDecl(c) = view else { unreachable!("this is a class") };
        let parent = c.parent.map(|name| self.name(name));
        Class { name: self.name(c.name), parent, fields: self.all(c.fields, Self::binding) }
    }

    fn function(&self, view: View<Tree>) -> Function {
        let View::FunDecl(f) = view else { unreachable!("this is a function") };
        Function {
            name: self.name(f.name),
            params: self.all(f.params, Self::binding),
            result: self.one(f.result, Self::annotation),
            body: self.all(f.body, Self::statement),
        }
    }

    fn binding(&self, view: View<Tree>) -> Binding {
        let View::Binding(b) = view else { unreachable!("this is a binding") };
        Binding(self.name(b.name), self.one(b.annotation, Self::annotation))
    }

    fn annotation(&self, view: View<Tree>) -> TypeRef {
        match view {
            View::Builtin(b) => TypeRef::Builtin(b.which),
            View::Named(n) => TypeRef::Named(self.name(n.name)),
            View::ArrayOf(a) => TypeRef::ArrayOf(self.one(a.element, Self::annotation).into()),
            _ => unreachable!("this is an annotation"),
        }
    }

    fn statement(&self, view: View<Tree>) -> Stmt {
        let value = |node| self.one(node, Self::expression);
        match view {
            View::Let(l) => {
                let annotation = l.annotation.map(|node| self.one(node, Self::annotation));
                Stmt::Let(self.name(l.name), annotation, value(l.value))
            }
            View::While(w) => Stmt::While(value(w.condition), self.all(w.body, Self::statement)),
            View::Break => Stmt::Break,
            View::Return(r) => Stmt::Return(r.value.map(value)),
            _ => unreachable!("this is a statement"),
        }
    }

    fn expression(&self, view: View<Tree>) -> Expr {
        let boxed = |node| Box::new(self.one(node, Self::expression));
        match view {
            View::Literal(l) => Expr::Literal(l.which),
            View::NullLiteral => Expr::Null,
            View::Var(v) => Expr::Var(self.name(v.name)),
            View::New(n) => Expr::New(self.one(n.class, Self::annotation)),
            View::Field(f) => Expr::Field(boxed(f.target), self.name(f.name)),
            View::Index(i) => Expr::Index(boxed(i.target), boxed(i.index)),
            View::Binary(b) => Expr::Binary(b.op, boxed(b.left), boxed(b.right)),
            View::Call(c) => Expr::Call(self.name(c.name), self.all(c.args, Self::expression)),
            _ => unreachable!("this is an expression"),
        }
    }
}

impl Program {
    pub fn of(tree: &Tree, root: NodeId) -> Program {
        let (View::Program(program), copier) = (tree.view(root), Copier(tree)) else {
            unreachable!("this is a program")
        };
        Program {
            classes: copier.all(program.classes, Copier::class),
            functions: copier.all(program.functions, Copier::function),
            span: tree.span(root),
        }
    }

    pub fn root(&self) -> Node<'_> {
        Node::Program
    }
}
