//! Makes nodes of the steps of a parse. It has no recursion, and the spec compiler has shown that each
//! field gets values of its own form, and as many as it takes.

use std::borrow::Cow;
use std::ops::Range;

use super::literals::{self, Replacement};
use super::operators::{self, Link};
use super::table::{Build, Form, Grammar, Role, Rule};
use super::{Add, Step};
use crate::{NodeId, Real, Span};

/// How many nodes and groups can be around a token. Stacks differ, and this does not.
pub(super) const MAX_DEPTH: usize = 5_000;

const SHOWN: &str = "the spec compiler has held the grammar against the syntax";

/// The value of a field, or an element of it.
#[derive(Clone, Debug)]
pub enum Part<'t> {
    /// A child.
    Node(NodeId),
    /// A name or a string, and where it is.
    Text(Span, Cow<'t, str>),
    /// An `int`.
    Int(i64),
    /// A `real`.
    Real(Real),
    /// The number of a variant, an atomic type or a truth.
    Constant(usize),
}

macro_rules! readers {
    ($($method:ident: $pattern:pat => $value:expr, $ty:ty;)*) => {
        impl Part<'_> {$(
            /// What it holds, which must be of this form.
            pub fn $method(&self) -> $ty {
                let $pattern = self else { unreachable!("{SHOWN}") };
                $value
            }
        )*}
    };
}

readers! {
    node: Part::Node(node) => *node, NodeId;
    span: Part::Text(span, _) => *span, Span;
    text: Part::Text(_, text) => text, &str;
    int: Part::Int(number) => *number, i64;
    real: Part::Real(number) => *number, Real;
    constant: Part::Constant(number) => *number, usize;
}

/// The parts of a new node, each with the number of its field.
#[derive(Clone, Debug, Default)]
pub struct Fields<'t>(pub(super) Vec<(usize, Part<'t>)>);

impl<'t> Fields<'t> {
    /// The elements of a list.
    pub fn all(&self, field: usize) -> impl Iterator<Item = &Part<'t>> {
        self.0.iter().filter(move |(own, _)| *own == field).map(|(_, part)| part)
    }

    /// The value of an optional field.
    pub fn any(&self, field: usize) -> Option<&Part<'t>> {
        self.all(field).next()
    }

    /// The value of a field that has one.
    pub fn one(&self, field: usize) -> &Part<'t> {
        self.any(field).expect(SHOWN)
    }

    /// The value of a `boolean`, which is false if the text has none.
    pub fn flag(&self, field: usize) -> bool {
        self.all(field).any(|part| part.constant() == 1)
    }

    /// The same, apart from the text that they were read from.
    pub fn into_owned(self) -> Fields<'static> {
        let own = |part| match part {
            Part::Text(span, text) => Part::Text(span, Cow::into_owned(text).into()),
            Part::Node(node) => Part::Node(node),
            Part::Int(number) => Part::Int(number),
            Part::Real(number) => Part::Real(number),
            Part::Constant(number) => Part::Constant(number),
        };
        Fields(self.0.into_iter().map(|(field, part)| (field, own(part))).collect())
    }

    /// Adds the node that has these parts and those that `build` gives.
    pub(super) fn finish(&mut self, build: &Build, span: Span, add: Add) -> NodeId {
        self.0.extend(build.given.iter().map(|&(field, value)| (field, Part::Constant(value))));
        add(build.kind, span, self)
    }
}

/// What is wrong with a text that fits the grammar.
pub(super) enum Flaw {
    TooDeep(usize),
    /// A number, and what it does not fit.
    TooLarge(Span, &'static str),
    /// Two operators that do not group.
    Chained([Span; 2]),
}

/// What a rule has given to the one around it.
enum Given<'g, 't> {
    /// Its span has the brackets around it, and its field is settled by the rule around.
    Part(Part<'t>, Span, usize),
    Operator(Box<operators::Pending<'g, 't>>),
}

/// A rule whose end is yet to come.
struct Open<'g> {
    rule: &'g Rule,
    /// How much had been given before it.
    before: usize,
    /// The start of its first token, once it has one.
    start: Option<usize>,
    entered: usize,
}

struct Builder<'a, 'g, 't> {
    text: &'t str,
    file: u32,
    add: Add<'a>,
    open: Vec<Open<'g>>,
    given: Vec<Given<'g, 't>>,
    /// The escapes of the string at hand.
    escapes: Vec<Replacement<'g>>,
    /// The tokens of the text at hand, without the space between them.
    words: String,
    /// Kept from node to node for its room.
    fields: Fields<'t>,
    /// The end of the last token.
    end: usize,
    /// How many of the open rules are nodes or groups, and how many give their text.
    depth: usize,
    texts: usize,
}

pub(super) fn build(
    grammar: &Grammar,
    steps: impl Iterator<Item = Step>,
    text: &str,
    file: u32,
    add: Add,
) -> Result<NodeId, Flaw> {
    let mut builder = Builder {
        text,
        file,
        add,
        open: Vec::new(),
        given: Vec::new(),
        escapes: Vec::new(),
        words: String::new(),
        fields: Fields::default(),
        end: 0,
        depth: 0,
        texts: 0,
    };
    for step in steps {
        match step {
            Step::Enter(rule, at) => builder.enter(&grammar.rules[rule], at)?,
            Step::Leave(at) => builder.leave(at)?,
        }
    }
    let [Given::Part(root, ..)] = &builder.given[..] else { unreachable!("{SHOWN}") };
    Ok(root.node())
}

impl<'g, 't> Builder<'_, 'g, 't> {
    fn enter(&mut self, rule: &'g Rule, at: usize) -> Result<(), Flaw> {
        self.open.push(Open { rule, before: self.given.len(), start: None, entered: at });
        self.depth += usize::from(rule.role.nests());
        self.texts += usize::from(matches!(rule.role, Role::Text(_)));
        if self.depth > MAX_DEPTH { Err(Flaw::TooDeep(at)) } else { Ok(()) }
    }

    fn leave(&mut self, at: usize) -> Result<(), Flaw> {
        let Some(Open { rule, before, mut start, entered }) = self.open.pop() else {
            return Ok(());
        };
        // A line break that ends a statement is no part of it.
        let counts = |token: &str| !if self.texts > 0 { token } else { token.trim() }.is_empty();
        if rule.is_token && counts(&self.text[entered..at]) {
            (start, self.end) = (Some(entered), at);
            self.words += if self.texts > 0 { &self.text[entered..at] } else { "" };
        }
        if let Some(outer) = self.open.last_mut() {
            outer.start = outer.start.or(start);
        }
        let range = start.map_or(entered..entered, |start| start..self.end);
        let span = Span::new(self.file, range.clone());
        self.depth -= usize::from(rule.role.nests());
        let part = match &rule.role {
            Role::Through => return Ok(()),
            Role::Field(field) => {
                for given in &mut self.given[before..] {
                    let Given::Part(.., own) = given else { unreachable!("{SHOWN}") };
                    *own = *field;
                }
                return Ok(());
            }
            Role::Escape(escape) => {
                self.escapes.push((entered..at, escape));
                return Ok(());
            }
            Role::Operator(operator) => {
                self.take_fields(before);
                let fields = std::mem::take(&mut self.fields);
                let pending = operators::Pending { operator, span, fields };
                self.given.push(Given::Operator(pending.into()));
                return Ok(());
            }
            Role::Text(form) => {
                self.texts -= 1;
                self.read(form, range)?
            }
            Role::NodeOrChild(_, field) if matches!(&self.given[before..], [Given::Part(.., own)] if own == field) =>
            {
                self.take_fields(before);
                self.fields.one(*field).clone()
            }
            Role::Node(build) | Role::NodeOrChild(build, _) => {
                self.take_fields(before);
                Part::Node(self.fields.finish(build, span, self.add))
            }
            Role::Group => {
                let links = self.given.drain(before..).map(|given| match given {
                    Given::Part(part, span, _) => Link::Operand(part.node(), span),
                    Given::Operator(pending) => Link::Operator(*pending),
                });
                Part::Node(operators::group(links, self.add)?)
            }
        };
        self.given.push(Given::Part(part, span, 0));
        Ok(())
    }

    fn take_fields(&mut self, before: usize) {
        self.fields.0.clear();
        self.fields.0.extend(self.given.drain(before..).map(|given| match given {
            Given::Part(part, _, field) => (field, part),
            Given::Operator(_) => unreachable!("{SHOWN}"),
        }));
    }

    fn read(&mut self, form: &Form, range: Range<usize>) -> Result<Part<'t>, Flaw> {
        let (text, span) = (&self.text[range.clone()], Span::new(self.file, range.clone()));
        let part = match form {
            Form::Name => Part::Text(span, text.into()),
            Form::String(quotes) => {
                Part::Text(span, literals::string(self.text, range, quotes, &self.escapes))
            }
            Form::Int => Part::Int(literals::int(text).ok_or(Flaw::TooLarge(span, "64 bits"))?),
            Form::Real => {
                let number = literals::real(text).ok_or(Flaw::TooLarge(span, "a 64-bit float"))?;
                Part::Real(number.into())
            }
            Form::Constant(value) => Part::Constant(*value),
            Form::Spelled(spellings) => {
                let text = &self.words;
                let exact = spellings.iter().find(|(spelling, _)| spelling == text);
                let loose = || spellings.iter().find(|(it, _)| it.eq_ignore_ascii_case(text));
                Part::Constant(exact.or_else(loose).expect(SHOWN).1)
            }
        };
        self.escapes.clear();
        self.words.clear();
        Ok(part)
    }
}

impl Role {
    fn nests(&self) -> bool {
        matches!(self, Role::Node(_) | Role::NodeOrChild(..) | Role::Operator(_) | Role::Group)
    }
}
