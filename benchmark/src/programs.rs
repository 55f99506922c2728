//! Seeded Tiny programs, with all its kinds of node in the mix that ordinary code has.

use fastrand::Rng;
use jiapi_runtime::{Ident, NodeId, Span, Type};

use crate::tiny::enums::Op;
use crate::tiny::{Tree, View, nodes, types};

const NUMBERS: [Type; 5] = [types::BYTE, types::SHORT, types::INT, types::LONG, types::DOUBLE];
/// Each class has one field of each kind of number. The first of every so many has no parent.
const FAMILY: usize = 5;
/// A function has this many nodes, roughly.
const FUNCTION: usize = 250;

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    /// A position in `NUMBERS`.
    Number(usize),
    Truth,
    Class(usize),
    Ints,
}

struct Writer {
    tree: Tree,
    rng: Rng,
    /// One in so many choices is a mistake.
    mistakes: Option<u32>,
    classes: usize,
    functions: usize,
    variables: Vec<Wanted>,
}

/// A program of about so many nodes. It is correct, unless one in so many choices is to be a mistake.
pub fn program(nodes: usize, seed: u64, mistakes: Option<u32>) -> (Tree, NodeId) {
    let functions = (nodes / FUNCTION).max(3);
    let mut writer = Writer {
        tree: Tree::new(),
        rng: Rng::with_seed(seed),
        mistakes,
        classes: functions / 10 + 2,
        functions,
        variables: Vec::new(),
    };
    let classes: Vec<_> = (0..writer.classes).map(|class| writer.class(class)).collect();
    let functions: Vec<_> = (0..functions).map(|function| writer.function(function)).collect();
    let (classes, functions) = (writer.tree.list(classes), writer.tree.list(functions));
    let root = writer.add(nodes::Program { classes, functions });
    (writer.tree, root)
}

impl Writer {
    fn add(&mut self, node: impl Into<View<Tree>>) -> NodeId {
        let at = self.tree.node_count();
        self.tree.add(Span::new(0, at..at + 1), node)
    }

    fn slips(&mut self) -> bool {
        self.mistakes.is_some_and(|one_in| self.rng.u32(..one_in) == 0)
    }

    fn name(&mut self, prefix: &str, number: usize) -> Ident {
        let number = if self.slips() { self.rng.usize(..number + 3) } else { number };
        self.tree.name(Span::default(), &format!("{prefix}{number}"))
    }

    fn any(&mut self) -> Wanted {
        match self.rng.u32(..10) {
            0 => Wanted::Truth,
            1 | 2 => Wanted::Class(self.rng.usize(..self.classes)),
            3 => Wanted::Ints,
            _ => Wanted::Number(self.rng.usize(2..NUMBERS.len())),
        }
    }

    fn annotation(&mut self, wanted: Wanted) -> NodeId {
        let node: View<Tree> = match wanted {
            _ if self.slips() => nodes::Named { name: self.name("Unknown", 0) }.into(),
            Wanted::Number(number) => nodes::Builtin { which: NUMBERS[number] }.into(),
            Wanted::Truth => nodes::Builtin { which: types::BOOLEAN }.into(),
            Wanted::Class(class) => nodes::Named { name: self.name("C", class) }.into(),
            Wanted::Ints => nodes::ArrayOf { element: self.annotation(Wanted::Number(2)) }.into(),
        };
        self.add(node)
    }

    fn binding(&mut self, name: Ident, wanted: Wanted) -> NodeId {
        let annotation = self.annotation(wanted);
        self.add(nodes::Binding { name, annotation })
    }

    fn class(&mut self, class: usize) -> NodeId {
        let mut field = |number| {
            let name = self.name("field", class % FAMILY * NUMBERS.len() + number);
            self.binding(name, Wanted::Number(number))
        };
        let fields: Vec<_> = (0..NUMBERS.len()).map(&mut field).collect();
        let parent = (!class.is_multiple_of(FAMILY)).then(|| self.name("C", class - 1));
        let (name, fields) = (self.name("C", class), self.tree.list(fields));
        self.add(nodes::ClassDecl { name, parent, fields })
    }

    /// Three functions share a name, and take and give an int, a long and a double.
    fn function(&mut self, function: usize) -> NodeId {
        let number = Wanted::Number(2 + function % 3);
        self.variables = vec![number, Wanted::Ints];
        let params = [number, Wanted::Ints].into_iter().enumerate().map(|(index, wanted)| {
            let name = self.name("v", index);
            self.binding(name, wanted)
        });
        let params: Vec<_> = params.collect();
        let (result, mut body) = (self.annotation(number), self.statements(16, false));
        let value = (!self.slips()).then(|| self.expression(number, 3));
        body.push(self.add(nodes::Return { value }));
        let (name, params, body) =
            (self.name("f", function / 3), self.tree.list(params), self.tree.list(body));
        self.add(nodes::FunDecl { name, params, result, body })
    }

    fn statements(&mut self, count: usize, in_loop: bool) -> Vec<NodeId> {
        (0..count).map(|_| self.statement(count / 4, in_loop)).collect()
    }

    fn statement(&mut self, inner: usize, in_loop: bool) -> NodeId {
        if self.rng.u32(..8) == 0 && (in_loop || self.slips()) {
            return self.add(View::Break);
        }
        if self.rng.u32(..6) == 0 && inner > 0 {
            let (condition, outer) = (self.expression(Wanted::Truth, 3), self.variables.len());
            let body = self.statements(inner, true);
            self.variables.truncate(outer);
            let body = self.tree.list(body);
            return self.add(nodes::While { condition, body });
        }
        let wanted = self.any();
        let (annotation, value) = (Some(self.annotation(wanted)), self.expression(wanted, 3));
        let annotation = annotation.filter(|_| !self.slips());
        let name = self.name("v", self.variables.len());
        self.variables.push(wanted);
        self.add(nodes::Let { name, annotation, value })
    }

    fn variable(&mut self, wanted: Wanted) -> Option<View<Tree>> {
        let (count, start) = (self.variables.len(), self.rng.usize(..self.variables.len()));
        let index =
            (start..count).chain(0..start).find(|&index| self.variables[index] == wanted)?;
        Some(nodes::Var { name: self.name("v", index) }.into())
    }

    fn expression(&mut self, wanted: Wanted, depth: u32) -> NodeId {
        let wanted = if self.slips() { self.any() } else { wanted };
        let choice = self.rng.u32(..if depth == 0 { 4 } else { 20 });
        let node = match (wanted, choice) {
            (_, 0..=2) if let Some(variable) = self.variable(wanted) => variable,
            (Wanted::Ints, _) => self.variable(wanted).unwrap_or(View::NullLiteral),
            (Wanted::Class(_), 3) if depth > 0 => View::NullLiteral,
            (Wanted::Class(class), _) => {
                let last = (class - class % FAMILY + FAMILY).min(self.classes);
                let class = Wanted::Class(self.rng.usize(class..last));
                nodes::New { class: self.annotation(class) }.into()
            }
            (Wanted::Truth, 0..=3) => {
                nodes::Literal { which: if self.slips() { types::STRING } else { types::BOOLEAN } }
                    .into()
            }
            (Wanted::Truth, _) => {
                self.binary(if choice < 14 { Op::Less } else { Op::Equal }, 4, depth)
            }
            (Wanted::Number(number), 0..=3) => {
                nodes::Literal { which: NUMBERS[self.rng.usize(..=number)] }.into()
            }
            (Wanted::Number(number), 4..=13) => self.binary(Op::Add, number, depth),
            (Wanted::Number(number), 14 | 15) => {
                let class = self.rng.usize(..self.classes);
                let field = self.rng.usize(..=class % FAMILY) * NUMBERS.len() + number;
                nodes::Field {
                    target: self.expression(Wanted::Class(class), 0),
                    name: self.name("field", field),
                }
                .into()
            }
            (Wanted::Number(_), 16) => nodes::Index {
                target: self.expression(Wanted::Ints, 0),
                index: self.expression(Wanted::Number(2), depth - 1),
            }
            .into(),
            (Wanted::Number(_), _) => {
                let args = [self.expression(wanted, depth - 1), self.expression(Wanted::Ints, 0)];
                let function = self.rng.usize(..self.functions / 3);
                nodes::Call { name: self.name("f", function), args: self.tree.list(args) }.into()
            }
        };
        self.add(node)
    }

    fn binary(&mut self, op: Op, number: usize, depth: u32) -> View<Tree> {
        let [left, right] = [(); 2].map(|()| self.expression(Wanted::Number(number), depth - 1));
        nodes::Binary { op, left, right }.into()
    }
}
