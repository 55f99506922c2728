//! Whether a value fits a field, and how text is read for one.

use jiapi_runtime::support::parsing::Form;

use super::lexical::{GAP, Shape};
use super::meanings::{Meanings, Source};
use super::peg::{RuleType, Term};
use super::syntax::is_like;
use super::ties::Mapping;
use crate::ir::{Field, Ty};

/// Why a value does not fit a field.
pub struct Misfit {
    /// What it is, to follow "`rule` …".
    pub what: String,
    pub help: Option<String>,
}

fn misfit<T>(what: String, help: Option<String>) -> Result<T, Misfit> {
    Err(Misfit { what, help })
}

impl Meanings<'_> {
    pub fn fit(&self, source: Source, field: &Field) -> Result<(), Misfit> {
        let kind = match source {
            Source::Node(kind, _) => kind,
            Source::Text(rule) => match (field.ty.held(), &self.all[rule].target) {
                (Ty::Node(_), Some(target)) => target.build.kind,
                // Only a token with several spellings is text as well.
                (_, Some(target))
                    if self.all[rule].is_fixed
                        || !self.peg.rules[rule].is_atomic() && target.is_settled =>
                {
                    target.build.kind
                }
                (ty, _) if self.all[rule].is_flag => {
                    let name = &self.peg.rules[rule].name;
                    if *ty == Ty::Bool && is_like(name, &field.name) {
                        return Ok(());
                    }
                    let help = format!("to ignore it, write `{name} -> nothing`");
                    return misfit(format!("makes a field `{name}` true"), Some(help));
                }
                (ty, _) => return self.form(rule, ty).map(drop),
            },
        };
        match field.ty.held() {
            Ty::Node(kinds) if kinds.contains(kind) => Ok(()),
            _ => misfit(format!("builds `{}`", self.syntax.schema.nodes[kind].name), None),
        }
    }

    /// How the text of a rule gives a value of `ty`.
    pub fn form(&self, rule: usize, ty: &Ty) -> Result<Form, Misfit> {
        let own = &self.peg.rules[rule];
        if let Some(Mapping::Constant(name)) = self.mapping(rule) {
            return match self.syntax.constant(ty, &name.text) {
                Some(value) => self.always(rule, value),
                None => misfit(format!("builds `{}`", name.text), None),
            };
        }
        match ty {
            Ty::Id => Ok(Form::Name),
            Ty::String => Ok(Form::String(self.peg.quotes(&own.body).into())),
            Ty::Int => self.number(rule, Shape::Int).map(|()| Form::Int),
            Ty::Real => self.number(rule, Shape::Real).map(|()| Form::Real),
            Ty::Bool if self.all[rule].is_flag => self.flag(rule),
            Ty::Enum(_) | Ty::Type(_) | Ty::Bool => self.constant(rule, ty),
            _ => misfit("gives text".into(), Some(self.how_to_build(rule))),
        }
    }

    pub fn how_to_build(&self, rule: usize) -> String {
        let name = &self.peg.rules[rule].name;
        format!(
            "to have it build a node, write `{name} -> SomeNode` in the spec, or put it in a rule with the node's name"
        )
    }

    fn number(&self, rule: usize, shape: Shape) -> Result<(), Misfit> {
        let own = &self.peg.rules[rule];
        let Some(text) = self.peg.misfit(&own.body, own.is_tight(false), shape) else {
            return Ok(());
        };
        let help = match self.peg.misfit(&own.body, true, shape) {
            None => "make the rule atomic, with `@`",
            Some(_) => "a `string` field takes any text, and a rule can read a number from that",
        };
        misfit(format!("can match {}", shown(&text)), Some(help.into()))
    }

    /// A flag is false where its rule matches no text.
    fn flag(&self, rule: usize) -> Result<Form, Misfit> {
        let spellings = self.peg.spellings(&self.peg.rules[rule].body, true).unwrap_or_default();
        if !spellings.iter().any(String::is_empty) {
            return Ok(Form::Constant(1));
        }
        self.has_plain_words(rule, &spellings)?;
        let entry = |text: String| (text.replace(GAP, "").into(), usize::from(!text.is_empty()));
        Ok(Form::Spelled(spellings.into_iter().map(entry).collect()))
    }

    /// A `!` rule inside a token puts space and comments into the token's text.
    fn has_plain_words(&self, rule: usize, spellings: &[String]) -> Result<(), Misfit> {
        let inner = self.peg.reach(&Term::rule(rule), |_| true).into_iter();
        let mut inner = inner.map(|it| &self.peg.rules[it]);
        if spellings.iter().any(|it| it.contains(GAP))
            && inner.clone().any(|it| it.kind == RuleType::NonAtomic)
            && inner.any(|it| it.is_atomic())
        {
            let help = "give these words a rule with the constant's name, outside any `@` rule";
            return misfit("can match a token with space in it".into(), Some(help.into()));
        }
        Ok(())
    }

    /// One constant for all that a rule matches. That must not be both a word and its absence.
    fn always(&self, rule: usize, value: usize) -> Result<Form, Misfit> {
        let body = &self.peg.rules[rule].body;
        let can_be_empty = self.peg.misfit(body, true, Shape::Name).is_some_and(|it| it.is_empty());
        if can_be_empty && !self.peg.is_blank(body) {
            let help = "put the `?` where the rule is used, not inside it";
            return misfit(format!("can match {}", shown("")), Some(help.into()));
        }
        Ok(Form::Constant(value))
    }

    /// The constant that the rule is named after, or else those of its spellings.
    fn constant(&self, rule: usize, ty: &Ty) -> Result<Form, Misfit> {
        let own = &self.peg.rules[rule];
        if let Some(value) = self.syntax.constant_like(ty, &own.name) {
            return self.always(rule, value);
        }
        let example = self.syntax.choices(ty).last().map_or("…", |choice| choice.0);
        let Some(spellings) = self.peg.spellings(&own.body, own.is_tight(false)) else {
            let help = format!("say which it stands for, as in `{} -> {example}`", own.name);
            return misfit("can match many texts".into(), Some(help));
        };
        self.has_plain_words(rule, &spellings)?;
        let entry = |spelling: String| match self.spelled(ty, &spelling) {
            Some(value) => Ok((spelling.replace(GAP, "").into(), value)),
            None => misfit(
                format!("can match {}", shown(&spelling)),
                Some(format!(
                    "say what that stands for, as in `{:?} -> {example}`",
                    spelling.replace(GAP, " ")
                )),
            ),
        };
        Ok(Form::Spelled(spellings.into_iter().map(entry).collect::<Result<_, _>>()?))
    }
}

fn shown(text: &str) -> String {
    match text {
        "" => "no text at all".into(),
        _ => format!("`{}`", text.replace(GAP, " ").replace(char::is_control, "…")),
    }
}
