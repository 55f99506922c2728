//! Shows tree-sitter's tree to the checker, in place.

use std::iter;

use jiapi_runtime::Span;
use tree_sitter::Node;

use crate::lua::{Syntax, View, enums::Op, nodes, types};

/// The nodes of one file, which has no syntax error.
pub struct Adapter<'a> {
    pub text: &'a str,
    pub file: u32,
}

/// What a node of tree-sitter's stands for. One can stand for two of the spec's: a call for a
/// statement and its expression, an `if` for a statement and its first branch.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Stmt,
    Branch,
    Expr,
}

impl<'a> Syntax for Adapter<'a> {
    type Node = (Role, Node<'a>);
    /// The children of a node. The grammar leaves out a block that is empty.
    type List = (Role, Option<Node<'a>>);
    type Name = &'a str;

    fn view(&self, (role, node): Self::Node) -> View<Self> {
        match role {
            Role::Stmt => self
                .statement(node)
                .unwrap_or_else(|| nodes::Evaluate { value: (Role::Expr, node) }.into()),
            Role::Branch => {
                let body =
                    node.child_by_field_name("consequence").or(node.child_by_field_name("body"));
                nodes::Branch { condition: expr(node, "condition"), body: (Role::Stmt, body) }
                    .into()
            }
            Role::Expr => self
                .expression(node)
                .unwrap_or_else(|| nodes::Unsupported { what: describe(node) }.into()),
        }
    }

    fn items(&self, (role, parent): Self::List) -> impl Iterator<Item = Self::Node> {
        let belongs = move |node: &Node| match node.kind() {
            "elseif_statement" | "else_statement" => true,
            "empty_statement" | "hash_bang_line" => false,
            _ => role != Role::Branch,
        };
        parent.into_iter().flat_map(children).filter(belongs).map(move |node| (role, node))
    }

    fn text(&self, name: &'a str) -> &str {
        name
    }

    fn span(&self, (_, node): Self::Node) -> Span {
        Span::new(self.file, node.byte_range())
    }
}

impl<'a> Adapter<'a> {
    /// `None` leaves the node to `expression`: it is a call, or outside the subset.
    fn statement(&self, node: Node<'a>) -> Option<View<Self>> {
        let body = (Role::Stmt, node.child_by_field_name("body"));
        Some(match node.kind() {
            "chunk" => nodes::Do { body: (Role::Stmt, Some(node)) }.into(),
            "do_statement" => nodes::Do { body }.into(),
            "variable_declaration" if is_local(node) => {
                let (name, value) = sides(only_child(node)?)?;
                nodes::Local { name: self.source(name), value: (Role::Expr, value) }.into()
            }
            "function_declaration" if is_plain_function(node) => {
                let name = self.field_text(node, "name")?;
                nodes::LocalFunction { name, function: (Role::Expr, node) }.into()
            }
            "assignment_statement" => {
                let (target, value) = sides(node)?;
                nodes::Assign { target: (Role::Expr, target), value: (Role::Expr, value) }.into()
            }
            "if_statement" => {
                nodes::If { first: (Role::Branch, node), others: (Role::Branch, Some(node)) }.into()
            }
            "while_statement" => nodes::While { condition: expr(node, "condition")?, body }.into(),
            "for_statement" => {
                let clause = node.child_by_field_name("clause")?;
                let (name, step) = (self.field_text(clause, "name")?, expr(clause, "step"));
                let (start, limit) = (expr(clause, "start")?, expr(clause, "end")?);
                nodes::For { name, start, limit, step, body }.into()
            }
            "return_statement" => match children(node).next() {
                Some(values) => {
                    nodes::Return { value: Some((Role::Expr, only_child(values)?)) }.into()
                }
                None => nodes::Return { value: None }.into(),
            },
            "break_statement" => View::Break,
            _ => return None,
        })
    }

    /// `None` if the node is outside the subset.
    fn expression(&self, node: Node<'a>) -> Option<View<Self>> {
        Some(match node.kind() {
            "nil" => View::NilLiteral,
            "true" | "false" => nodes::Literal { which: types::BOOLEAN }.into(),
            "number" => nodes::Literal { which: types::NUMBER }.into(),
            "string" => nodes::Literal { which: types::STRING }.into(),
            "identifier" | "global" => nodes::Var { name: self.source(node) }.into(),
            "dot_index_expression" => {
                let name = self.field_text(node, "field")?;
                nodes::Member { table: expr(node, "table")?, name }.into()
            }
            "parenthesized_expression" => {
                nodes::Group { inner: (Role::Expr, only_child(node)?) }.into()
            }
            "function_definition" | "function_declaration" if is_plain_function(node) => {
                let params = (Role::Expr, node.child_by_field_name("parameters"));
                nodes::Lambda { params, body: (Role::Stmt, node.child_by_field_name("body")) }
                    .into()
            }
            "function_call" => {
                let args = (Role::Expr, node.child_by_field_name("arguments"));
                nodes::Call { function: expr(node, "name")?, args }.into()
            }
            "unary_expression" | "binary_expression" => {
                let op = class_of(self.field_text(node, "operator")?);
                let right = expr(node, "right").or(expr(node, "operand"))?;
                nodes::Operation { op, left: expr(node, "left"), right }.into()
            }
            _ => return None,
        })
    }

    fn source(&self, node: Node) -> &'a str {
        &self.text[node.byte_range()]
    }

    fn field_text(&self, node: Node, field: &str) -> Option<&'a str> {
        Some(self.source(node.child_by_field_name(field)?))
    }
}

fn expr<'a>(node: Node<'a>, field: &str) -> Option<(Role, Node<'a>)> {
    Some((Role::Expr, node.child_by_field_name(field)?))
}

/// The children that are neither punctuation nor comments. A cursor takes constant time for each,
/// while `Node::child` counts from the first.
fn children(parent: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let mut cursor = parent.walk();
    let first = cursor.goto_first_child().then(|| cursor.node());
    iter::successors(first, move |_| cursor.goto_next_sibling().then(|| cursor.node()))
        // The grammar leaves a variable that is called `global` without a name.
        .filter(|node| (node.is_named() || node.kind() == "global") && !node.is_extra())
}

fn only_child(parent: Node<'_>) -> Option<Node<'_>> {
    let mut children = children(parent);
    children.next().filter(|_| children.next().is_none())
}

/// The two sides of an assignment, if each has one thing.
fn sides(assignment: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let mut lists = children(assignment).map(only_child);
    lists.next()?.zip(lists.next()?)
}

/// Whether a function is local or has no name, and does not take `...`.
fn is_plain_function(node: Node) -> bool {
    let mut params = node.child_by_field_name("parameters").into_iter().flat_map(children);
    (node.kind() == "function_definition" || is_local(node))
        && params.all(|param| param.kind() == "identifier")
}

fn is_local(declaration: Node) -> bool {
    declaration.child(0).is_some_and(|first| first.kind() == "local")
}

fn class_of(operator: &str) -> Op {
    match operator {
        "and" | "or" | "not" => Op::Logic,
        "#" => Op::Length,
        ".." => Op::Concat,
        "<" | "<=" | ">" | ">=" => Op::Order,
        "==" | "~=" => Op::Equality,
        _ => Op::Arithmetic,
    }
}

/// What to call a node that is outside the subset.
fn describe(node: Node) -> &'static str {
    match node.kind() {
        "table_constructor" => "tables",
        "bracket_index_expression" => "indexing",
        "method_index_expression" => "method calls",
        "function_declaration" if !is_local(node) => "named functions that are not `local`",
        "function_declaration" | "function_definition" => "functions that take `...`",
        "vararg_expression" => "`...`",
        "variable_declaration" => "declarations other than `local name = value`",
        "assignment_statement" => "assigning several values",
        "return_statement" => "returning several values",
        "for_statement" => "`for … in`",
        "repeat_statement" => "`repeat`",
        "goto_statement" | "label_statement" => "`goto`",
        _ => "this construct",
    }
}
