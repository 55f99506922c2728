//! The operations on type variables.

use jiapi_runtime::support::{self as rt, Infer as _, Stop, Value as _};
use jiapi_runtime::{List, Map, Name, Set, Type};
use jiapi_spec::ir::*;

use super::control::Waiting;
use super::{Env, Flow, Frame, Machine, Value, returned};

impl rt::Infer for Machine<'_> {
    fn inference(&self) -> &rt::Inference<Waiting> {
        &self.inference
    }

    fn is_positional(&self) -> bool {
        self.is_positional
    }

    fn unify_by_clause(&self, a: Type, b: Type) -> Result<bool, Stop> {
        let Some(unifier) = self.spec.unifier else { return Ok(false) };
        Ok(self.run(unifier, vec![Value::Type(a), Value::Type(b)])?.bool())
    }

    fn map_parts(&self, ty: Type, map: &mut dyn FnMut(Type) -> Type) -> Type {
        self.map_fields(Constructor::Type(self.kind(ty).case), &self.kind(ty).fields, map).ty()
    }

    fn rigid(&self, name: Name, number: i64) -> Type {
        self.construct(
            Constructor::Type(self.spec.schema.rigid.unwrap_or_default()),
            vec![Value::Id(name), Value::Int(number)],
        )
        .ty()
    }

    fn rigid_name(&self, ty: Type) -> Option<Name> {
        let built = (!ty.is_variable()).then(|| self.kind(ty))?;
        (Some(built.case) == self.spec.schema.rigid).then(|| built.fields[0].id())
    }

    fn bound_by(&self, ty: Type) -> List<Type> {
        let built = (!ty.is_variable()).then(|| self.kind(ty));
        let fields = built
            .iter()
            .flat_map(|built| built.fields.iter().zip(&self.spec.schema.types[built.case].fields));
        fields
            .filter(|(_, field)| field.binds)
            .flat_map(|(value, _)| value.items())
            .map(Value::ty)
            .collect()
    }
}

impl<'s> Machine<'s> {
    pub(super) fn within(
        &self,
        env: &Env,
        frame: &mut Frame,
        steps: &'s Expr,
        block: &'s Expr,
    ) -> Flow {
        let steps = self.eval(env, frame, steps)?.int();
        Ok(Value::Bool(rt::within(self, steps, || {
            returned(self.eval(env, frame, block)).map(drop)
        })?))
    }

    fn map_fields(
        &self,
        constructor: Constructor,
        fields: &[Value],
        map: &mut dyn FnMut(Type) -> Type,
    ) -> Value {
        self.tell(|observer| observer.walked(fields));
        self.construct(constructor, fields.iter().map(|field| self.map_types(field, map)).collect())
    }

    fn map_types(&self, value: &Value, map: &mut dyn FnMut(Type) -> Type) -> Value {
        let mut items =
            || Vec::from_iter(value.items().iter().map(|item| self.map_types(item, map)));
        match value {
            Value::Tuple(_) => Value::Tuple(items().into()),
            Value::List(_) => Value::list(items()),
            Value::Set(_) => Value::collection(&Ty::Unit.set(), items()),
            Value::Map(entries) => {
                let image =
                    |key: &_, value: &_| (self.map_types(key, map), self.map_types(value, map));
                Value::Map(self.inference.map_entries(entries, image).into())
            }
            Value::Type(ty) => Value::Type(map(*ty)),
            Value::Record(_) => self.map_fields(
                Constructor::Record(RecordId(self.built(value).case)),
                &self.built(value).fields,
                map,
            ),
            _ => value.clone(),
        }
    }

    fn map_key(&self, key: &Value, map: &mut dyn FnMut(Type) -> Type) -> Value {
        self.tell(|observer| observer.walked(std::slice::from_ref(key)));
        self.map_types(key, map)
    }

    fn value_under<'m>(&self, entries: &'m Value, key: &Value) -> Option<&'m Value> {
        let Value::Map(entries) = entries else {
            unreachable!("the spec is typed, yet this is {entries:?}")
        };
        rt::value_under(self, entries, key, |own, map| self.map_key(own, map))
    }

    /// A value with all that is known filled in.
    pub fn resolved_value(&self, value: &Value) -> Value {
        if value.has_variable() {
            self.map_types(value, &mut |ty| self.resolved(ty))
        } else {
            value.clone()
        }
    }

    pub(super) fn infer(
        &self,
        env: &Env,
        expr: &Expr,
        infer: Infer,
        mut args: Vec<Value>,
    ) -> Result<Value, Stop> {
        let unknown = || {
            self.construct(
                Constructor::Type(self.spec.schema.unknown.unwrap_or_default()),
                Vec::new(),
            )
            .ty()
        };
        Ok(match infer {
            Infer::Fresh => Value::Type(self.inference.fresh()),
            Infer::Unify => Value::Bool(self.unify(args[0].ty(), args[1].ty())),
            Infer::Reason => self.reason().map(Value::Text).into(),
            Infer::Case => Value::Type(self.inference.case(args[0].ty(), unknown())),
            Infer::Structure => {
                Value::Type(self.structure(args[0].ty(), self.spec.site(expr.span))?)
            }
            Infer::Resolved => self.resolved_value(&args[0]),
            Infer::Contains => Value::Bool(match &args[1] {
                Value::Set(set) => {
                    rt::has_member(self, set, &args[0], |own, map| self.map_key(own, map))
                }
                map => self.value_under(map, &args[0]).is_some(),
            }),
            Infer::Index => self.value_under(&args[0], &args[1]).cloned().into(),
            Infer::Pinned => self.map_types(&args[0], &mut |ty| self.pin(ty)),
            Infer::Deepen => Value::Int(self.inference.deepen()),
            Infer::Surface => {
                self.inference.surface(args[0].int());
                Value::Unit
            }
            Infer::Generalize => self.map_types(&args[0], &mut |ty| self.generalize(ty)),
            Infer::Instantiate => {
                let mut copies = Map::new();
                self.map_types(&args[0], &mut |ty| self.instantiate(ty, &mut copies))
            }
            Infer::IsGeneric => Value::Bool(self.inference.is_generic(args[0].ty())),
            Infer::GiveUp => {
                self.map_types(&args[0], &mut |ty| self.give_up_on(ty));
                Value::Unit
            }
            Infer::HasBoundError => Value::Bool(self.inference.has_bound_error()),
            Infer::Circular => Value::Bool(self.inference.is_circular()),
            Infer::Name => Value::Text(
                self.state.messages.printer.variable_name(self.inference.head(args[0].ty())),
            ),
            Infer::StartMessage => {
                self.state.messages.printer.start_message();
                Value::Unit
            }
            Infer::Primes => {
                Value::Text(self.state.messages.printer.primes(args[0].id(), args[1].ty()))
            }
            Infer::Wait { block, has_default } => {
                self.wait(args.remove(0).ty(), (block, env.clone(), args), has_default);
                Value::Unit
            }
            Infer::Rebuild => {
                let parts: Vec<_> = args[1].items().iter().map(Value::ty).collect();
                let rebuilt = rt::rebuild(self, args[0].ty(), &parts);
                Value::Type(self.state.messages.attempt(self.spec.site(expr.span), rebuilt)?)
            }
            Infer::Renamed => Value::Type(rt::renamed(self, args[0].ty(), args[1].ty())),
            Infer::Number => Value::Int(self.inference.next_number()),
            Infer::Substitute => {
                let entries = args[1].clone().listed();
                let images: Map<_, _> = entries
                    .items()
                    .iter()
                    .map(|entry| (entry.items()[0].ty(), entry.items()[1].ty()))
                    .collect();
                self.map_types(&args[0], &mut |ty| rt::substitute(self, ty, &images))
            }
            Infer::Free | Infer::Unknowns => {
                let mut found = Set::new();
                self.map_types(&args[0], &mut |ty| {
                    self.add_variables(ty, infer == Infer::Free, &mut found)
                });
                Value::collection(&expr.ty, found.iter().copied().map(Value::Type))
            }
            Infer::Parts => {
                Value::list(rt::parts(self, args[0].ty()).iter().copied().map(Value::Type))
            }
            Infer::Apart => {
                let sets: Vec<Set<_>> = args[0]
                    .items()
                    .iter()
                    .map(|set| set.items().iter().map(Value::ty).collect())
                    .collect();
                Value::list(
                    rt::apart(&sets)
                        .iter()
                        .map(|group| Value::list(group.iter().copied().map(Value::Int))),
                )
            }
            Infer::Burn => rt::burn(self).map(|()| Value::Unit)?,
            Infer::When | Infer::Within => {
                unreachable!("{infer:?} has operands that are not evaluated first")
            }
        })
    }
}
