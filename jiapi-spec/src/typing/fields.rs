//! Fields of types, records, nodes and tuples, and elements of collections.

use super::Body;
use super::order::ATTEMPT_FIELDS;
use crate::ast::{self, Ident};
use crate::compiler::Symbol;
use crate::ir::*;
use crate::mistake::{Mistake, either, suggest};

impl Body<'_, '_> {
    pub(super) fn field(&mut self, base: &ast::Expr, name: &Ident, maybe: bool) -> Expr {
        if let Some(Symbol::Enum(id)) = self.named_symbol(base) {
            self.log(|log, schema| log.variant(schema, id, name));
            let variants = &self.schema().enums[id].variants;
            return match variants.iter().position(|variant| variant.name == name.text) {
                Some(index) => self.variant(id, index),
                None => {
                    let error = Mistake::UnknownName.at(
                        name.span,
                        format!("{} has no variant `{}`", self.quoted(&Ty::Enum(id)), name.text),
                    );
                    self.error(suggest(
                        error,
                        &name.text,
                        variants.iter().map(|variant| variant.name.as_str()),
                    ))
                }
            };
        }
        let value = self.value(base, None);
        if value.ty.is_optional() && !maybe {
            return self.may_be_nil(base.span);
        }
        self.map_present(value, |this, value| this.project(value, name))
    }

    /// What `ast` stands for, if it is the name of a declaration.
    pub(super) fn named_symbol(&mut self, ast: &ast::Expr) -> Option<Symbol> {
        let name = ast.as_name().filter(|name| self.binding(&name.text).is_none())?;
        self.cx.symbol(&name.text)
    }

    /// A field that every constructor of `value` has.
    pub(super) fn project(&mut self, value: Expr, name: &Ident) -> Expr {
        let built_in = if let Ty::Attempt(_) = value.ty { &ATTEMPT_FIELDS[..] } else { &[] };
        self.log(|log, schema| log.field(schema, &value.ty, name, built_in));
        if let Some(part) = name
            .text
            .parse()
            .ok()
            .and_then(|index: usize| self.tuple_parts(&value)?.into_iter().nth(index))
        {
            return part;
        }
        if matches!(value.ty, Ty::Attempt(_))
            && let Some(field) = self.attempt_field(value.clone(), &name.text)
        {
            return field;
        }
        let constructors = self.schema().constructors(&value.ty);
        let position = |&constructor: &Constructor| {
            Some((
                constructor,
                self.schema()
                    .shape(constructor)
                    .fields
                    .iter()
                    .position(|field| field.name == name.text)?,
            ))
        };
        let found: Vec<_> = constructors.iter().filter_map(position).collect();
        match found[..] {
            _ if value.ty == Ty::Unknown => value,
            [(constructor, index)] if constructors.len() == 1 => {
                value.field(self.schema(), constructor, index)
            }
            [_, ..] if found.len() == constructors.len() => {
                self.share("whole", value, |this, whole| {
                    let fields = found
                        .iter()
                        .map(|&(constructor, index)| {
                            whole.clone().field(this.schema(), constructor, index).at(name.span)
                        })
                        .collect();
                    let (_, fields) = this.unite(fields);
                    whole.switch(
                        this.schema()
                            .cases(&whole.ty)
                            .listed()
                            .map(Cases::one)
                            .zip(fields)
                            .collect(),
                    )
                })
            }
            [] => self.unknown_field(&value, name, &constructors),
            _ => {
                let subject = self.source_text(value.span);
                let tests: Vec<_> = found
                    .iter()
                    .take(3)
                    .map(|&(each, _)| format!("`{}?({subject})`", self.schema().shape(each).name))
                    .collect();
                let error = Mistake::NotNarrowed.at(
                    name.span,
                    format!("not every {} has a field `{}`", self.quoted(&value.ty), name.text),
                );
                let help = match subject.ends_with(']') {
                    true => "a test does not narrow an element: bind it with `let`, and test that"
                        .into(),
                    false => format!("test it first, with {}", either(&tests)),
                };
                self.error(error.with_help(help))
            }
        }
    }

    fn unknown_field(&mut self, value: &Expr, name: &Ident, constructors: &[Constructor]) -> Expr {
        let message = format!("{} has no field `{}`", self.quoted(&value.ty), name.text);
        let fields: Vec<_> = constructors
            .iter()
            .flat_map(|&each| &self.schema().shape(each).fields)
            .map(|field| field.name.as_str())
            .chain(ATTEMPT_FIELDS.into_iter().filter(|_| matches!(value.ty, Ty::Attempt(_))))
            .collect();
        let mut error = suggest(
            Mistake::UnknownField.at(name.span, message),
            &name.text,
            fields.iter().copied(),
        );
        match (name.text.as_str(), value.ty.element()) {
            ("kind", _) => {
                error.help = vec!["compare the values themselves: `a == b`, or `op == Add`".into()]
            }
            ("size" | "length" | "len" | "nchildren", Some(_)) => {
                error.help = vec!["a collection's size is written `|xs|`".into()]
            }
            _ if error.help.is_empty() && constructors.len() <= 1 && !fields.is_empty() => {
                error.notes.push(format!("its fields are {}", fields.join(", ")))
            }
            _ => {}
        }
        self.error(error)
    }

    pub(super) fn index(&mut self, base: &ast::Expr, index: &ast::Expr) -> Expr {
        if let Some(Symbol::Namespace(id)) = self.named_symbol(base) {
            return self.lookup(id, index, None);
        }
        let collection = self.value(base, None);
        let is_map = matches!(collection.ty, Ty::Map(..));
        let (wanted, result) = match collection.ty.clone() {
            Ty::List(element) => (Ty::Int, *element),
            Ty::Map(key, value) => (*key, Ty::Optional(value)),
            Ty::Unknown => return self.abandon([index]),
            Ty::Set(element) if *element == Ty::Nothing => (Ty::Nothing, Ty::Nothing.optional()),
            Ty::Optional(_) => return self.may_be_nil(base.span),
            other => {
                let mut error = Mistake::Mismatch
                    .at(base.span, format!("{} cannot be indexed", self.quoted(&other)));
                error.help.extend(
                    matches!(other, Ty::Set(_)).then(|| {
                        "take `first(s)` or `only(s)`, or make a list with `List(s)`".into()
                    }),
                );
                return self.error(error);
            }
        };
        let key = self.value(index, Some(&wanted));
        if wanted == Ty::Nothing {
            return Expr::block([collection, key, Expr::nil(&Ty::Nothing)]);
        }
        let wanted =
            wanted.join(&key.ty).filter(|joined| wanted.is_within(joined)).unwrap_or(wanted);
        let found = Op::Index.of([collection, self.coerce(key, &wanted)], result);
        if is_map { self.flattened(found) } else { found }
    }

    /// Optionals do not nest in a spec, so finding nothing and finding `nil` are one.
    pub(super) fn flattened(&mut self, found: Expr) -> Expr {
        let inner = found.ty.required().clone();
        match inner {
            Ty::Optional(_) => self.if_present(found, |_, value| value, |_| Expr::nil(&inner)),
            Ty::Unknown => Expr::unknown(),
            _ => found,
        }
    }
}
