//! The later pass: runs a checked program. Like a machine's, its values are bare words, so the
//! checker's types say what each means, and its attributes say which variable a name stands for.

use std::collections::HashMap;
use std::io::{self, Write};

use jiapi_runtime::{Diagnostic, Handle, Type, grow_stack};

use crate::abacus::{Checker, Syntax, records::Variable, types};
use crate::adapter::{Adapter, Node};
use crate::ast::{Expr, ExprKind, Op, Stmt, StmtKind};

const CHECKED: &str = "a program without errors has all its types and attributes";

/// An int, 0 or 1 for a bool, or the bits of a real.
type Word = i64;

/// Why a program ended early.
pub enum Stop {
    Arithmetic(Box<Diagnostic>),
    Output(io::Error),
}

pub struct Machine<'a, 'c, W> {
    tree: &'a Adapter<'a>,
    checker: &'c Checker<'a, Adapter<'a>>,
    memory: HashMap<Handle<Variable>, Word>,
    out: W,
}

impl<'a, 'c, W: Write> Machine<'a, 'c, W> {
    /// The checker must have found no error.
    pub fn new(tree: &'a Adapter<'a>, checker: &'c Checker<'a, Adapter<'a>>, out: W) -> Self {
        Machine { tree, checker, memory: HashMap::new(), out }
    }

    pub fn run(&mut self, stmt: &'a Stmt) -> Result<(), Stop> {
        grow_stack(|| match &stmt.kind {
            StmtKind::Block(body) => body.iter().try_for_each(|stmt| self.run(stmt)),
            StmtKind::Let(_, _, value) => self.store(stmt.node(), value),
            StmtKind::Assign(target, value) => self.store(target.node(), value),
            StmtKind::If(condition, then, otherwise) => match self.value(condition)? {
                0 => otherwise.iter().try_for_each(|stmt| self.run(stmt)),
                _ => self.run(then),
            },
            StmtKind::While(condition, body) => {
                while self.value(condition)? != 0 {
                    self.run(body)?;
                }
                Ok(())
            }
            StmtKind::Print(value) => match (self.type_of(value), self.value(value)?) {
                (types::BOOL, word) => writeln!(self.out, "{}", word != 0),
                (types::REAL, word) => writeln!(self.out, "{:?}", real(word)),
                (_, word) => writeln!(self.out, "{word}"),
            }
            .map_err(Stop::Output),
        })
    }

    fn store(&mut self, target: Node<'a>, value: &'a Expr) -> Result<(), Stop> {
        let variable = self.checker.variable_of(target).expect(CHECKED);
        let word = self.value_as(self.checker[variable].holds, value)?;
        self.memory.insert(variable, word);
        Ok(())
    }

    fn type_of(&self, expr: &'a Expr) -> Type {
        self.checker.type_of(expr.node()).expect(CHECKED)
    }

    /// The value of `expr`, widened to `wanted`.
    fn value_as(&self, wanted: Type, expr: &'a Expr) -> Result<Word, Stop> {
        let value = self.value(expr)?;
        Ok(if (self.type_of(expr), wanted) == (types::INT, types::REAL) {
            word(value as f64)
        } else {
            value
        })
    }

    fn value(&self, expr: &'a Expr) -> Result<Word, Stop> {
        let failed = |problem| {
            let span = self.tree.span(expr.node());
            Stop::Arithmetic(Box::new(Diagnostic::error("Arithmetic", span, problem)))
        };
        grow_stack(|| match &expr.kind {
            ExprKind::Bool(value) => Ok(Word::from(*value)),
            ExprKind::Int(value) => Ok(*value),
            ExprKind::Real(value) => Ok(word(*value)),
            ExprKind::Var(_) => {
                Ok(self.memory[&self.checker.variable_of(expr.node()).expect(CHECKED)])
            }
            ExprKind::Negate(operand) => match (self.type_of(expr), self.value(operand)?) {
                (types::REAL, value) => Ok(word(-real(value))),
                (_, value) => on_ints(Op::Subtract, 0, value).map_err(failed),
            },
            ExprKind::Binary(op, left, right) => {
                let operands = self.checker.operands_of(expr.node()).expect(CHECKED);
                let (a, b) = (self.value_as(operands, left)?, self.value_as(operands, right)?);
                match operands {
                    types::REAL => Ok(on_reals(*op, real(a), real(b))),
                    _ => on_ints(*op, a, b).map_err(failed),
                }
            }
        })
    }
}

fn real(word: Word) -> f64 {
    f64::from_bits(word.cast_unsigned())
}

fn word(real: f64) -> Word {
    real.to_bits().cast_signed()
}

fn on_ints(op: Op, a: i64, b: i64) -> Result<Word, &'static str> {
    let result = match op {
        Op::Add => a.checked_add(b),
        Op::Subtract => a.checked_sub(b),
        Op::Multiply => a.checked_mul(b),
        Op::Divide if b == 0 => return Err("division by zero"),
        Op::Divide => a.checked_div(b),
        Op::Less => Some(Word::from(a < b)),
        Op::Equal => Some(Word::from(a == b)),
    };
    result.ok_or("the result does not fit in an int")
}

fn on_reals(op: Op, a: f64, b: f64) -> Word {
    match op {
        Op::Add => word(a + b),
        Op::Subtract => word(a - b),
        Op::Multiply => word(a * b),
        Op::Divide => word(a / b),
        Op::Less => Word::from(a < b),
        Op::Equal => Word::from(a == b),
    }
}
