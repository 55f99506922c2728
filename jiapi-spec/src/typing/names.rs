//! What a bare name stands for.

use jiapi_runtime::support::Report as Reported;

use super::Body;
use crate::ast::{self, Ident};
use crate::compiler::Symbol;
use crate::ir::*;
use crate::mistake::{Mistake, either, suggest};

const BRACKETS: &str =
    "what follows this keyword cannot start with a bracket: name it with `let` first";

impl Body<'_, '_> {
    pub(super) fn name(&mut self, name: &Ident, hint: Option<&Ty>) -> Expr {
        if let Some(log) = &mut self.cx.log {
            let locals =
                self.bindings.iter().rev().map(|it| (&it.name[..], &self.locals[it.local].ty));
            log.formula(&self.cx.schema, name, locals);
        }
        if let Some(local) = self.local_named(name) {
            self.binding_mut(local).used = true;
            return self.read(local);
        }
        self.global(name, hint).unwrap_or_else(|| self.unknown_name(name))
    }

    /// A name that is not a local.
    pub(super) fn global(&mut self, name: &Ident, hint: Option<&Ty>) -> Option<Expr> {
        let value = self.global_value(name, hint)?;
        self.log(|log, schema| log.global(schema, name, &value));
        Some(value)
    }

    /// Variants and codes may share their names with anything, so the annotation that is expected
    /// decides for them.
    fn global_value(&mut self, name: &Ident, hint: Option<&Ty>) -> Option<Expr> {
        let text = name.text.as_str();
        let variants = self.cx.variants(text);
        let is_code = self.cx.codes().any(|code| code == text) && !self.holds_code(name);
        let code = is_code.then(|| Expr::text(text).typed(Ty::Code));
        match hint.map(Ty::required) {
            Some(Ty::Code) if code.is_some() => return code,
            Some(Ty::Code) if text == "Error" => {
                return Some(Expr::text(Reported::DEFAULT_CODE).typed(Ty::Code));
            }
            Some(Ty::Code) if let Some(code) = self.new_code(name) => return Some(code),
            Some(&Ty::Enum(wanted))
                if let Some(&(id, index)) = variants.iter().find(|(id, _)| *id == wanted) =>
            {
                return Some(self.variant(id, index));
            }
            _ => {}
        }
        if let Some(symbol) = self.cx.symbol(text) {
            return Some(self.symbol_value(symbol, name));
        }
        Some(match (&variants[..], text) {
            (&[(id, index)], _) => self.variant(id, index),
            ([_, ..], _) if hint == Some(&Ty::Unknown) => Expr::unknown(),
            ([_, ..], _) => {
                let full: Vec<_> = variants
                    .iter()
                    .map(|(id, _)| format!("`{}.{text}`", self.schema().enums[*id].name))
                    .collect();
                let error = Mistake::UnknownName
                    .at(name.span, format!("more than one enum has a `{text}`"));
                self.error(error.with_help(format!("write {}", either(&full))))
            }
            (_, "true" | "false") => Expr::bool(text == "true"),
            (_, "nil") => Expr::nil(&Ty::Nothing),
            (_, "Error") => Expr::error(),
            (_, "super") => self.call_super(name, &[], super::Want::Value(None)),
            _ => return code,
        })
    }

    pub(super) fn variant(&mut self, id: EnumId, index: usize) -> Expr {
        self.cx.used.insert(self.schema().enums[id].name.clone());
        Expr::literal(Literal::Variant(index), Ty::Enum(id))
    }

    fn symbol_value(&mut self, symbol: Symbol, name: &Ident) -> Expr {
        let text = &name.text;
        let (what, usage) = match symbol {
            Symbol::Constructor(constructor)
                if self.schema().shape(constructor).fields.is_empty() =>
            {
                return self.construct(constructor, Vec::new());
            }
            Symbol::Context(id) => {
                return Op::Context(id).of([], self.schema().contexts[id].ty.clone());
            }
            Symbol::Constant(id) => return self.apply(id, Vec::new(), name),
            Symbol::Constructor(_) => (
                "a constructor with fields",
                format!("build one with `{text}(…)`, or test for one with `{text}?(x)`"),
            ),
            Symbol::Sort(_) => ("a sort", format!("test for it with `{text}?(n)`")),
            Symbol::Enum(_) => ("an enum", "name one of its variants".into()),
            Symbol::Namespace(_) => (
                "a namespace",
                format!("look a name up with `{text}[x]`, or list them with `names({text})`"),
            ),
            Symbol::Attribute(_) => ("an attribute", format!("read it with `{text}(n)`")),
            Symbol::Pool(_) => (
                "a pool",
                format!(
                    "add to it with `{text} += x`, and get its values with `gather {text} {{ … }}`"
                ),
            ),
            Symbol::Table(_) => {
                ("a table of overloads", format!("choose among them with `{text}(name, types)`"))
            }
            Symbol::Function(_) | Symbol::Family(_) | Symbol::Pass(_) => {
                ("a function", format!("call it with `{text}(…)`"))
            }
        };
        self.error(
            Mistake::Misplaced
                .at(name.span, format!("`{text}` is {what}, not a value"))
                .with_help(usage),
        )
    }

    pub(super) fn unknown_name(&mut self, name: &Ident) -> Expr {
        let text = name.text.as_str();
        let error = Mistake::UnknownName.at(name.span, format!("there is no `{text}`"));
        let owner = self.bindings.iter().find(|binding| {
            let constructors = self.schema().constructors(&self.locals[binding.local].ty);
            matches!(constructors[..], [only] if self.schema().shape(only).fields.iter().any(|field| field.name == text))
        });
        let error = match (owner, text) {
            _ if self.cx.is_unread(text) => return Expr::unknown(),
            (Some(owner), _) => {
                error.with_help(format!("the field is written `{}.{text}`", owner.name))
            }
            _ if self.cx.has_many_mistakes() => error,
            (_, "defer" | "report") => error.with_help(BRACKETS),
            (_, "null") => error.with_help("write `nil`"),
            (_, "ε" | "ϵ") => error.with_help("the empty statement is `;`"),
            _ => {
                let locals = self.bindings.iter().map(|binding| binding.name.as_str());
                let variants = self
                    .schema()
                    .enums
                    .iter()
                    .flat_map(|each| &each.variants)
                    .map(|variant| variant.name.as_str());
                let globals =
                    self.cx.symbols.keys().map(String::as_str).filter(|name| !name.ends_with('?'));
                suggest(
                    error,
                    text,
                    locals
                        .chain(globals)
                        .chain(variants)
                        .chain(self.cx.codes())
                        .chain(["true", "false", "nil", "Error"]),
                )
            }
        };
        self.error(error)
    }

    pub(super) fn unknown_call(&mut self, name: &Ident, args: &[ast::Expr]) -> Expr {
        let text = name.text.as_str();
        let what = if text.ends_with('?') { "predicate" } else { "function or constructor" };
        let error = Mistake::UnknownName.at(name.span, format!("there is no {what} `{text}`"));
        let tested =
            self.schema().types.iter().chain(&self.schema().nodes).map(|shape| shape.name.as_str());
        let sorts = self.schema().sorts.iter().map(|sort| sort.name.as_str());
        let predicates: Vec<_> =
            tested.chain(sorts).chain(["Primitive"]).map(|word| format!("{word}?")).collect();
        let declared = self.cx.symbols.keys().chain(&predicates).map(String::as_str);
        let error = match text.strip_prefix("TS").filter(|rest| self.cx.symbols.contains_key(*rest))
        {
            Some(rest) => error.with_help(format!("write `{rest}`")),
            None if self.cx.has_many_mistakes() => error,
            None if matches!(text, "defer" | "report") => error.with_help(BRACKETS),
            None if text == "not" => error.with_help("negation is written `!` or `¬`"),
            None => suggest(error, text, declared.chain(super::builtins::names())),
        };
        if !self.cx.is_unread(text) {
            self.error(error);
        }
        self.abandon(args)
    }
}
