//! From text to the tree that the spec declares.

use std::cell::RefCell;

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::{Pair, Pairs};
use pest::pratt_parser::{Assoc::Left, Op as Infix, PrattParser};

use crate::checker::{Tree, View, enums::Op, nodes, types};
use crate::jiapi_runtime::{Diagnostic, Ident, NodeId, NodeList, Span, Type};

/// pest recurses for each bracket, and the stack must hold that.
const MAX_NESTING: usize = 200;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Grammar;

/// The tree of a file, and its root.
pub fn parse(text: &str, file: u32) -> Result<(Tree, NodeId), Box<Diagnostic>> {
    let error = |at, message: &str| Diagnostic::error("Syntax", Span::new(file, at..at), message);
    if let Some(at) = too_deep(text) {
        return Err(error(at, "this is nested too deeply").into());
    }
    let items = Grammar::parse(Rule::program, text).map_err(|problem| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = problem.location;
        error(at, &problem.variant.message())
    })?;
    let builder = Builder {
        file,
        tree: RefCell::new(Tree::new()),
        operators: PrattParser::new()
            .op(Infix::infix(Rule::comparison, Left))
            .op(Infix::infix(Rule::sum, Left))
            .op(Infix::infix(Rule::product, Left)),
    };
    let items = builder.list(items);
    let root = builder.add(Span::new(file, 0..text.len()), nodes::Program { items });
    Ok((builder.tree.into_inner(), root))
}

fn too_deep(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    text.bytes().position(|byte| {
        depth += usize::from(b"({".contains(&byte));
        depth = depth.saturating_sub(usize::from(b")}".contains(&byte)));
        depth > MAX_NESTING
    })
}

struct Builder {
    file: u32,
    tree: RefCell<Tree>,
    operators: PrattParser<Rule>,
}

impl Builder {
    fn node(&self, pair: Pair<Rule>) -> NodeId {
        let mut parts = pair.clone().into_inner();
        let mut part = || parts.next().expect("the grammar has this part");
        let node: View<Tree> = match pair.as_rule() {
            Rule::definition => {
                let (name, value) = (self.name(&part()), self.node(part()));
                nodes::Let { name, value }.into()
            }
            Rule::function => nodes::Fn {
                name: self.name(&part()),
                params: self.list(part().into_inner()),
                result: atomic(part().as_str()),
                body: self.node(part()),
            }
            .into(),
            Rule::parameter => {
                let (name, ty) = (self.name(&part()), atomic(part().as_str()));
                nodes::Param { name, ty }.into()
            }
            Rule::conditional => nodes::If {
                condition: self.node(part()),
                yes: self.node(part()),
                no: self.node(part()),
            }
            .into(),
            Rule::call => {
                let (name, args) = (self.name(&part()), self.list(parts));
                nodes::Call { name, args }.into()
            }
            Rule::name => {
                let name = self.name(&pair);
                nodes::Variable { name }.into()
            }
            Rule::int => nodes::Literal { ty: types::INT }.into(),
            Rule::float => nodes::Literal { ty: types::FLOAT }.into(),
            Rule::bool => nodes::Literal { ty: types::BOOL }.into(),
            Rule::text => nodes::Literal { ty: types::TEXT }.into(),
            Rule::expression => return self.expression(parts),
            rule => unreachable!("{rule:?} makes no node"),
        };
        self.add(self.span(&pair), node)
    }

    fn expression(&self, parts: Pairs<Rule>) -> NodeId {
        let binary = |(left, start): (_, Span), operator: Pair<Rule>, (right, end)| {
            let op = match operator.as_str() {
                "+" => Op::Add,
                "-" => Op::Subtract,
                "*" => Op::Multiply,
                "/" => Op::Divide,
                _ => Op::Less,
            };
            let span = start.to(end);
            (self.add(span, nodes::Binary { op, left, right }), span)
        };
        let operand = |pair: Pair<Rule>| (self.node(pair.clone()), self.span(&pair));
        let mut operators = self.operators.map_primary(operand).map_infix(binary);
        operators.parse(parts).0
    }

    fn list(&self, pairs: Pairs<Rule>) -> NodeList {
        let pairs = pairs.filter(|pair| pair.as_rule() != Rule::EOI);
        let nodes: Vec<_> = pairs.map(|pair| self.node(pair)).collect();
        self.tree.borrow_mut().list(nodes)
    }

    fn add(&self, span: Span, node: impl Into<View<Tree>>) -> NodeId {
        self.tree.borrow_mut().add(span, node)
    }

    fn name(&self, pair: &Pair<Rule>) -> Ident {
        self.tree.borrow_mut().name(self.span(pair), pair.as_str())
    }

    fn span(&self, pair: &Pair<Rule>) -> Span {
        Span::new(self.file, pair.as_span().start()..pair.as_span().end())
    }
}

fn atomic(name: &str) -> Type {
    match name {
        "int" => types::INT,
        "float" => types::FLOAT,
        "bool" => types::BOOL,
        _ => types::TEXT,
    }
}
