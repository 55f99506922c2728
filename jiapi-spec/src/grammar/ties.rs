//! What the spec says about its grammar, with the names resolved.

use std::collections::BTreeMap;

use jiapi_runtime::support::parsing::{Build, Escape, Fixity};
use jiapi_runtime::{Diagnostic, Span};

use super::peg::Peg;
use super::syntax::Syntax;
use crate::ast::{self, Ident, Symbol, Tie};
use crate::ir::Ty;
use crate::mistake::{Mistake, counted, suggest};

#[derive(Clone, Default)]
pub struct Ties {
    pub start: Option<usize>,
    pub rules: BTreeMap<usize, Mapping>,
    /// The constants that spellings stand for, at most one of each annotation.
    pub spellings: Vec<(String, Ident)>,
    pub ignored: Vec<String>,
    /// What errors call each rule.
    pub called: BTreeMap<usize, String>,
    pub tables: Vec<Table>,
}

/// What a rule builds.
#[derive(Clone)]
pub enum Mapping {
    Node(Target),
    Constant(Ident),
    Escape(Escape),
    Text,
    Children,
    Nothing,
}

/// A node, and what is settled of it.
#[derive(Clone)]
pub struct Target {
    pub build: Build,
    /// The fields that are left to the text.
    pub open: Vec<usize>,
    /// Whether arguments settle all its fields, so that the rule's children are ignored.
    pub is_settled: bool,
    /// The field whose child stands for the node, if it is the only value.
    pub or_child: Option<usize>,
}

#[derive(Clone)]
pub struct Table {
    pub rule: usize,
    pub span: Span,
    pub entries: Vec<Entry>,
}

/// An operator.
#[derive(Clone)]
pub struct Entry {
    pub sign: Sign,
    pub span: Span,
    pub fixity: Fixity,
    pub level: usize,
    pub target: Target,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Sign {
    Rule(usize),
    Spelling(String),
}

pub struct Resolver<'a> {
    pub peg: &'a Peg,
    pub syntax: &'a Syntax<'a>,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

impl Resolver<'_> {
    pub fn resolve(&mut self, written: &[Tie]) -> Ties {
        let (mut ties, mut said) = (Ties::default(), Vec::new());
        for tie in written {
            match tie {
                Tie::Start(name) => {
                    self.once(&mut said, "`start`".into(), name.span);
                    ties.start = self.rule(name);
                }
                Tie::Called(name, words) => {
                    self.once(&mut said, format!("what `{}` is called", name.text), name.span);
                    ties.called.extend(self.rule(name).map(|rule| (rule, words.clone())));
                }
                Tie::Mapping(symbols, target, or_child) => {
                    for symbol in symbols {
                        let what = match (symbol, target) {
                            (Symbol::Literal(_), ast::Target::Named(name, _)) => {
                                format!("what {symbol} is as {}", self.syntax.family_of(&name.text))
                            }
                            _ => format!("what {symbol} builds"),
                        };
                        self.once(&mut said, what, symbol.span());
                        self.map(symbol, target, *or_child, &mut ties);
                    }
                }
                Tie::Operators(..) => {}
            }
        }
        for tie in written {
            let Tie::Operators(name, levels) = tie else { continue };
            self.once(&mut said, format!("what `{}` builds", name.text), name.span);
            let entries = self.entries(levels, &ties);
            ties.tables.extend(self.rule(name).map(|rule| Table {
                rule,
                span: name.span,
                entries,
            }));
        }
        ties
    }

    fn once(&mut self, said: &mut Vec<(String, Span)>, what: String, span: Span) {
        if let Some((_, first)) = said.iter().find(|(earlier, _)| *earlier == what) {
            let error = Mistake::Duplicate.at(span, format!("{what} is given twice"));
            self.diagnostics.push(error.with_label(*first, "first here"));
        }
        said.push((what, span));
    }

    fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.push(error);
        None
    }

    fn rule(&mut self, name: &Ident) -> Option<usize> {
        self.peg.named(&name.text).or_else(|| self.refuse(no_rule(self.peg, name)))
    }

    fn map(
        &mut self,
        symbol: &Symbol,
        target: &ast::Target,
        or_child: Option<Span>,
        ties: &mut Ties,
    ) -> Option<()> {
        let mut mapping = self.mapping(target)?;
        if let Some(span) = or_child {
            mapping = self.or_child(mapping, span)?;
        }
        match (symbol, mapping) {
            (Symbol::Rule(name), mapping) => {
                ties.rules.insert(self.rule(name)?, mapping);
            }
            (Symbol::Literal(text), Mapping::Constant(name)) => {
                ties.spellings.push((text.text.clone(), name));
            }
            (Symbol::Literal(text), Mapping::Nothing) => {
                ties.ignored.push(text.text.clone());
            }
            (Symbol::Literal(text), Mapping::Escape(_)) => {
                let error = Mistake::Grammar.at(text.span, "only a rule can be an escape");
                return self
                    .refuse(error.with_help("give this a rule, and use that in the string's"));
            }
            (Symbol::Literal(text), _) => {
                let message = "a literal can stand for a variant, an atomic type or a truth";
                let help = "to build a node, give it a rule, or put it in a table of `operators`";
                return self.refuse(Mistake::Grammar.at(text.span, message).with_help(help));
            }
        }
        Some(())
    }

    fn or_child(&mut self, mapping: Mapping, span: Span) -> Option<Mapping> {
        if let Mapping::Node(target) = mapping {
            let fields = &self.syntax.schema.nodes[target.build.kind].fields;
            let mut open = target.open.iter().copied();
            let or_child = open.find(|&index| matches!(fields[index].ty.held(), Ty::Node(_)));
            if or_child.is_some() {
                return Some(Mapping::Node(Target { or_child, ..target }));
            }
        }
        self.refuse(Mistake::Grammar.at(span, "`or child` needs a node with a field for children"))
    }

    fn mapping(&mut self, target: &ast::Target) -> Option<Mapping> {
        let (name, args) = match target {
            ast::Target::Text(text) => {
                return Some(Mapping::Escape(Escape::Text(text.text.clone().into())));
            }
            ast::Target::Named(name, args) => (name, args.as_deref()),
        };
        let nodes = &self.syntax.schema.nodes;
        if let Some(kind) = nodes.iter().position(|node| node.name == name.text) {
            return self.target(kind, name, args).map(Mapping::Node);
        }
        Some(match (&name.text[..], args.unwrap_or_default()) {
            (word, []) if self.syntax.constants().any(|each| each == word) => {
                Mapping::Constant(name.clone())
            }
            ("text", []) => Mapping::Text,
            ("children", []) => Mapping::Children,
            ("nothing", []) => Mapping::Nothing,
            ("character", [radix]) if let Ok(radix @ 2..=36) = radix.text.parse() => {
                Mapping::Escape(Escape::Character(radix))
            }
            ("character", _) => {
                let message = "`character` takes a radix from 2 to 36, as in `character(10)`";
                return self.refuse(Mistake::Arguments.at(name.span, message));
            }
            (word, _) => {
                let error = Mistake::UnknownName
                    .at(name.span, format!("there is no node, variant or atomic type `{word}`"));
                let constants: Vec<_> = self.syntax.constants().collect();
                let known = nodes.iter().map(|node| &node.name).chain(&constants);
                let known = known.map(String::as_str).chain(["text", "children", "nothing"]);
                return self.refuse(suggest(error, word, known));
            }
        })
    }

    /// Each argument is a constant, `nil` for none, or `_` for what the text gives.
    fn target(&mut self, kind: usize, name: &Ident, written: Option<&[Ident]>) -> Option<Target> {
        let args = written.unwrap_or_default();
        let fields = &self.syntax.schema.nodes[kind].fields;
        if args.len() > fields.len() {
            let count = counted(fields.len(), "field");
            let message = format!("`{}` has {count}, not {}", name.text, args.len());
            let error = Mistake::Arguments.at(name.span, message);
            return self.refuse(error.with_label(self.syntax.node_span(kind), "declared here"));
        }
        let (mut given, mut open) = (Vec::new(), Vec::new());
        for (index, field) in fields.iter().enumerate() {
            let Some(arg) = args.get(index).filter(|arg| arg.text != "_") else {
                open.push(index);
                continue;
            };
            let is_empty = arg.text == "nil"
                && matches!(field.ty, Ty::Optional(_) | Ty::List(_))
                && !field.nonempty;
            match self.syntax.constant(&field.ty, &arg.text) {
                Some(value) => given.push((index, value)),
                None if is_empty => {}
                None => {
                    let (place, label) = self.syntax.field_label(kind, index);
                    let field = self.syntax.field_name(kind, index);
                    let error = Mistake::Grammar
                        .at(arg.span, format!("`{}` cannot be {field}", arg.text))
                        .with_label(place, label)
                        .with_note(
                            "an argument is a constant, `nil`, or `_` for what the text gives",
                        );
                    let choices = self.syntax.choices(&fields[index].ty);
                    return self.refuse(suggest(error, &arg.text, choices.iter().map(|it| it.0)));
                }
            }
        }
        let is_settled = written.is_some() && open.is_empty();
        Some(Target {
            build: Build { kind, given: given.into() },
            open,
            is_settled,
            or_child: None,
        })
    }

    fn entries(&mut self, levels: &[ast::Level], ties: &Ties) -> Vec<Entry> {
        let (mut entries, mut said) = (Vec::new(), Vec::new());
        for (level, &ast::Level { fixity, ref operators }) in levels.iter().enumerate() {
            for (symbols, target) in operators {
                for symbol in symbols {
                    let side = if fixity == Fixity::Prefix { "before" } else { "after" };
                    self.once(&mut said, format!("{symbol} {side} an operand"), symbol.span());
                    let Some((sign, target)) = self.operator(symbol, target.as_ref(), ties) else {
                        continue;
                    };
                    entries.push(Entry { sign, span: symbol.span(), fixity, level, target });
                }
            }
        }
        entries
    }

    fn operator(
        &mut self,
        symbol: &Symbol,
        target: Option<&ast::Target>,
        ties: &Ties,
    ) -> Option<(Sign, Target)> {
        let sign = match symbol {
            Symbol::Rule(name) => Sign::Rule(self.rule(name)?),
            Symbol::Literal(text) => Sign::Spelling(text.text.clone()),
        };
        let mapping = match (target, &sign) {
            (Some(target), _) => Some(self.mapping(target)?),
            (None, Sign::Rule(rule)) => match ties.rules.get(rule) {
                Some(mapping) => Some(mapping.clone()),
                None => self.syntax.node_like(&self.peg.rules[*rule].name).map(Mapping::Node),
            },
            (None, Sign::Spelling(_)) => None,
        };
        let Some(Mapping::Node(target)) = mapping else {
            let error = Mistake::Grammar.at(symbol.span(), format!("{symbol} builds no node"));
            return self.refuse(error.with_help(
                "an operator names its node and any constants, as in `\"+\" -> Binary(Add)`",
            ));
        };
        if target.or_child.is_some() {
            let message = format!("{symbol} is an operator, so it cannot have `or child`");
            return self.refuse(Mistake::Grammar.at(symbol.span(), message));
        }
        Some((sign, target))
    }
}

pub fn no_rule(peg: &Peg, name: &Ident) -> Diagnostic {
    let message = format!("the grammar has no rule `{}`", name.text);
    let rules = peg.rules.iter().map(|rule| &rule.name[..]);
    suggest(Mistake::UnknownName.at(name.span, message), &name.text, rules)
}
