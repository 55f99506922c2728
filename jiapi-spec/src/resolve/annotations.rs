//! From a written annotation to a [`Ty`].

use jiapi_runtime::Diagnostic;

use crate::ast::{Annotation, Ident};
use crate::compiler::{Compiler, Symbol};
use crate::ir::{Constructor, Ty};
use crate::mistake::{Mistake, suggest};

pub const BUILT_IN: [&str; 12] = [
    "type", "atomic", "node", "id", "int", "bigint", "real", "boolean", "string", "code", "place",
    "Attempt",
];

impl Compiler<'_> {
    pub(crate) fn annotation(&mut self, annotation: &Annotation) -> Ty {
        let mut errors = Vec::new();
        let ty = self.read_annotation(annotation, &mut errors);
        self.diagnostics.extend(errors);
        ty
    }

    fn read_annotation(&mut self, annotation: &Annotation, errors: &mut Vec<Diagnostic>) -> Ty {
        let parts: Vec<_> =
            annotation.parts.iter().map(|part| self.read_annotation(part, errors)).collect();
        let ty = match (&annotation.name, &parts[..]) {
            (None, [only]) => Ok(only.clone()),
            (None, _) => Ty::tuple(parts, annotation.span).map_err(|error| *error),
            (Some(name), []) => {
                self.used.insert(name.text.clone());
                self.named_annotation(&name.text).ok_or_else(|| self.unknown_annotation(name))
            }
            (Some(name), _) => match (name.text.as_str(), &parts[..]) {
                ("List", [element]) => Ok(element.clone().list()),
                ("Set", [element]) => Ok(element.clone().set()),
                ("Attempt", [value]) => Ok(Ty::Attempt(value.required().clone().into())),
                ("Map", [key, value]) => Ok(Ty::Map(key.clone().into(), value.clone().into())),
                _ => Err(Mistake::Arguments
                    .at(annotation.span, format!("`{}` does not take these arguments", name.text))
                    .with_help("the collections are `List[X]`, `Set[X]` and `Map[K, V]`")),
            },
        };
        let ty = ty.unwrap_or_else(|error| {
            if !annotation.name.as_ref().is_some_and(|name| self.is_unread(&name.text)) {
                errors.push(error);
            }
            Ty::Unknown
        });
        if annotation.optional { ty.optional() } else { ty }
    }

    pub(super) fn named_annotation(&self, name: &str) -> Option<Ty> {
        Some(match (self.symbols.get(name).map(|(symbol, _)| *symbol), name) {
            (Some(Symbol::Constructor(constructor)), _) if !self.is_atomic(constructor) => {
                constructor.ty()
            }
            (Some(Symbol::Sort(sort)), _) => Ty::Node(self.schema.sorts[sort].kinds.clone()),
            (Some(Symbol::Enum(id)), _) => Ty::Enum(id),
            (_, "type") => Ty::TYPE,
            (_, "atomic") => Ty::Type(self.schema.atomics()),
            (_, "node") => Ty::NODE,
            (_, "id") => Ty::Id,
            (_, "int") => Ty::Int,
            (_, "real") => Ty::Real,
            (_, "boolean") => Ty::Bool,
            (_, "string") => Ty::String,
            (_, "code") => Ty::Code,
            (_, "bigint") => Ty::Big,
            (_, "place") => Ty::Place,
            (_, "Attempt") => Ty::Attempt(Ty::Nothing.into()),
            _ => return None,
        })
    }

    fn is_atomic(&self, constructor: Constructor) -> bool {
        matches!(constructor, Constructor::Type(case) if self.schema.atomics().contains(case))
    }

    fn unknown_annotation(&self, name: &Ident) -> Diagnostic {
        let error =
            Mistake::UnknownName.at(name.span, format!("there is no annotation `{}`", name.text));
        let help = match name.text.as_str() {
            "TSType" | "TType" => "write `type`",
            "TSPrimitive" | "Primitive" => "write `atomic`",
            "Sequence" | "List" | "Set" | "Map" => {
                "say what it holds: `List[X]`, `Set[X]` or `Map[K, V]`"
            }
            "bool" => "write `boolean`",
            "Name" => "write `id`",
            text if self.symbols.contains_key(text) => {
                "this is a value; an annotation is `type`, `atomic`, a `constr`, a `record`, a `node`, a `sort` or an `enum`"
            }
            _ if self.has_many_mistakes() => return error,
            text => {
                let declared = self
                    .symbols
                    .keys()
                    .map(String::as_str)
                    .filter(|name| self.named_annotation(name).is_some());
                let error = suggest(error, text, declared.chain(BUILT_IN));
                let help = "the abstract syntax is declared with `node`, `sort` and `enum`, after the first `%%`";
                return if error.help.is_empty() { error.with_help(help) } else { error };
            }
        };
        error.with_help(help)
    }
}

impl Ty {
    pub(crate) fn tuple(parts: Vec<Ty>, span: jiapi_runtime::Span) -> Result<Ty, Box<Diagnostic>> {
        match parts.len() {
            0..=8 => Ok(Ty::Tuple(parts)),
            _ => Err(Mistake::Limit
                .at(span, "a tuple has at most 8 parts")
                .with_help("declare a `record`")
                .into()),
        }
    }
}
