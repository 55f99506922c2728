//! The operations that read or change the state of a check.

use std::rc::Rc;

use jiapi_runtime::support::{self as rt, Stop};
use jiapi_runtime::{List, Name, NodeId, Set, Severity, Span, Text, Type};
use jiapi_spec::ir::*;

use super::{Env, Flow, Frame, Machine, Value};

/// A namespace, which uses one of its two tables.
#[derive(Default)]
pub(super) struct Table {
    single: rt::Namespace<Value>,
    several: rt::Overloads<Value, Value>,
}

impl Table {
    pub(super) fn step(&self, step: rt::Step) {
        self.single.step(step);
        self.several.step(step);
    }
}

fn owner(value: &Value) -> rt::Owner {
    if let Value::Node(node) = value { rt::Owner::Node(*node) } else { rt::Owner::Type(value.ty()) }
}

fn place(value: Value) -> Option<rt::Place> {
    if let Value::Place(place) = value { Some(*place) } else { None }
}

fn ids(names: Set<Name>) -> Value {
    Value::Set(Rc::new(names.iter().copied().map(Value::Id).collect()))
}

impl<'s> Machine<'s> {
    /// `T(node)`, as the spec asks for it `at` some place.
    pub(super) fn visit(&self, env: &Env, node: NodeId, at: Span) -> Type {
        let action = self.spec.actions[self.node(node).kind];
        let function = &self.spec.functions[action];
        let run = || {
            self.call(env, action, vec![Value::Node(node)])
                .map(|result| if function.result == Ty::Unit { Type::NONE } else { result.ty() })
        };
        let line = || self.spec.site(function.span);
        let slot = self.state.types.slot(node);
        self.recorder
            .as_ref()
            .inspect(|recorder| recorder.visiting((&self.state, &self.scopes), node));
        if let Some(ty) = rt::recall(self, node, line) {
            self.traps.as_ref().inspect(|traps| traps.recall(self, env, node, at));
            return ty;
        }
        let _check = self.traps.as_ref().map(|traps| traps.start_check(self, env, node, at));
        let had_failed = self.failed();
        let ty = match self.spec.is_quiet(action) {
            true => self.state.finish::<true>(slot, run().unwrap_or(Type::ERROR)),
            false if self.spec.is_leaf(action) => self.state.run_leaf::<true>(slot, run),
            false => self.state.run(slot, line(), &run),
        };
        self.traps
            .as_ref()
            .inspect(|traps| traps.end_check(self, ty, !had_failed && self.failed()));
        self.recorder.as_ref().inspect(|recorder| recorder.visited(&self.scopes, node));
        ty
    }

    pub(super) fn scope(&self, env: &Env, frame: &mut Frame, operands: &'s [Expr]) -> Flow {
        let (owners, body) = operands.split_at(operands.len() - 1);
        let [own, bases @ ..] = &self.values(env, frame, owners)?[..] else {
            // With no names on the stacks, this back end is a check on the other's use of them.
            self.scopes.open();
            self.scopes.anchor(&[]);
            let _scope = rt::Leave(|| self.scopes.close());
            let _watch = self.traps.as_ref().map(|traps| traps.open_scope(self, true));
            return self.eval(env, frame, &body[0]);
        };
        let bases: Vec<List<_>> =
            bases.iter().map(|list| list.items().iter().map(owner).collect()).collect();
        let _scope = self.scopes.enter(owner(own), &bases, &|| ());
        let _watch = self.traps.as_ref().map(|traps| traps.open_scope(self, false));
        self.eval(env, frame, &body[0])
    }

    pub(super) fn touch_state(
        &self,
        env: &Env,
        frame: &Frame,
        expr: &'s Expr,
        op: &'s Op,
        args: Vec<Value>,
    ) -> Result<Value, Stop> {
        Ok(match (op, &args[..]) {
            (Op::Visit, [node]) => Some(self.visit(env, node.node(), expr.span))
                .filter(|_| expr.ty != Ty::Unit)
                .map_or(Value::Unit, Value::Type),
            (Op::SetType, [node, ty]) => {
                self.state.types.set(node.node(), ty.ty());
                Value::Unit
            }
            (Op::Context(id), _) => {
                self.traps.as_ref().inspect(|traps| traps.read(self, env, *id));
                self.state.messages.seen(env.contexts[id.0].0.clone())
            }
            (Op::Attribute(id), [node]) => {
                let value = self.attributes[id.0].get_in(self.state.types.instance(), node.node());
                self.state.messages.seen(value.into())
            }
            (Op::SetAttribute(id), [node, value]) => {
                self.attributes[id.0].set_undoably(
                    node.node(),
                    value.clone().present(),
                    &self.state.types,
                );
                Value::Unit
            }
            (
                Op::Lookup(id)
                | Op::Names(id)
                | Op::Declared(id)
                | Op::Declare { namespace: id, .. },
                _,
            ) => {
                let result = self.on_namespace(*id, op, &args);
                self.traps.as_ref().inspect(|traps| traps.on_namespace(self, expr, &args, &result));
                result
            }
            (Op::Place(name), [node, position @ ..]) => {
                let (node, own) = (node.node(), self.node(node.node()));
                let name = name.map(|(_, field)| {
                    let (whole, at) =
                        (&own.fields[field], position.first().map_or(0, Value::int) as usize);
                    let name = whole.items().get(at).unwrap_or(whole).clone().present();
                    let text = name.map(|name| self.plain(&name, &Ty::Id)).unwrap_or_default();
                    let (name, span) = (
                        self.names.intern(&text),
                        own.name_spans.get(field).and_then(|all| *all.get(at)?),
                    );
                    self.recorder
                        .as_ref()
                        .zip(span)
                        .inspect(|(recorder, span)| recorder.mention(name, *span));
                    (name, span)
                });
                Value::Place(rt::Place { node, name }.into())
            }
            (Op::IsIndexed, _) => Value::Bool(self.recorder.is_some()),
            (Op::Refer, [name, declaration]) => {
                self.refer(place(name.clone()), place(declaration.clone()));
                Value::Unit
            }
            (Op::Unplaced, [name]) => Value::Place(rt::Place::nowhere(name.id()).into()),
            (Op::Report(report), _) => {
                self.report(report, args);
                Value::Unit
            }
            (Op::Control(control), _) => self.control(env, expr, *control, args)?,
            (Op::Infer(infer), _) => self.infer(env, expr, *infer, args)?,
            (Op::Stop, _) => return Err(Stop),
            (Op::Fault, [text]) => {
                return Err(self.state.messages.fault(self.spec.site(expr.span), text.text()));
            }
            (Op::Follows, [tainted]) => {
                Value::Bool(self.state.messages.follows_error(tainted.bool()))
            }
            (Op::ErrorsSeen, _) => Value::Int(self.state.messages.errors_seen()),
            (Op::Reset, _) => {
                self.reset();
                Value::Unit
            }
            (Op::Codes(severity), [root]) => Value::list(
                self.state
                    .messages
                    .codes(*severity, &self.pre_order(root.node()))
                    .iter()
                    .cloned()
                    .map(Value::Text),
            ),
            (Op::Universe, _) => {
                self.model.as_ref().map_or_else(|| Value::list([]), |model| model.universe())
            }
            (Op::Uninterpreted, _) => Value::Bool(
                self.model.as_ref().is_some_and(|model| model.holds(frame.function, &frame.locals)),
            ),
            _ => unreachable!("{op:?} does not take {args:?}"),
        })
    }

    fn on_namespace(&self, id: NamespaceId, op: &Op, args: &[Value]) -> Value {
        let (Table { single, several }, scopes) = (&self.namespaces[id.0], &self.scopes);
        let has_keys = self.spec.schema.namespaces[id].key.is_some();
        match (op, args) {
            (Op::Lookup(_), [name, rest @ ..]) => {
                self.seeking(id, name, rest.first().map(owner));
                self.state.messages.seen(match (rest.first().map(owner), has_keys) {
                    (None, false) => single.get(scopes, name.id()).into(),
                    (Some(owner), false) => single.get_of(scopes, name.id(), owner).into(),
                    (None, true) => Value::Set(several.get(scopes, name.id()).into()),
                    (Some(owner), true) => {
                        Value::Set(several.get_of(scopes, name.id(), owner).into())
                    }
                })
            }
            (Op::Names(_), [of]) => ids(if has_keys {
                several.names_of(scopes, owner(of))
            } else {
                single.names_of(scopes, owner(of))
            }),
            (Op::Names(_), _) => {
                ids(if has_keys { several.names(scopes) } else { single.names(scopes) })
            }
            (Op::Declared(_), _) => {
                ids(if has_keys { several.declared(scopes) } else { single.declared(scopes) })
            }
            (Op::Declare { shadows: true, .. }, [name, rest @ .., value]) => {
                match rest.first() {
                    Some(key) => several.shadow(scopes, name.id(), key.clone(), value.clone()),
                    None => single.shadow(scopes, name.id(), value.clone()),
                }
                Value::Unit
            }
            (_, [name, key, value]) => {
                Value::Bool(several.declare(scopes, name.id(), key.clone(), value.clone()))
            }
            _ => Value::Bool(single.declare(scopes, args[0].id(), args[1].clone())),
        }
    }

    fn report(&self, report: &'s Report, args: Vec<Value>) {
        let mut args = args.into_iter();
        let mut next = || Value::from(args.next());
        let start = if report.severity == Severity::Error {
            rt::Report::error
        } else {
            rt::Report::warning
        };
        let (subject, mut code) = (next(), Text::from(report.code.as_deref().unwrap_or_default()));
        let text = |value: Value| value.present().map(|text| text.text());
        let first = if let Value::Text(text) = &subject { text.clone() } else { Text::literal("") };
        let made = start(code.clone(), first).at(place(next()));
        let made = report.remarks.iter().fold(made, |made, remark| match remark {
            Remark::Label => made.label(place(next()), next().text()),
            Remark::Labels => next().items().iter().fold(made, |made, label| {
                made.label(place(label.items()[0].clone()), label.items()[1].text())
            }),
            Remark::Note => made.note(text(next())),
            Remark::Help => made.help(text(next())),
            Remark::Fix => made.fix(place(next()), text(next())),
            Remark::Code => {
                code = next().text();
                made.code(code.clone())
            }
        });
        if let Value::List(attempts) = subject {
            let attempts = attempts.iter().map(|each| Rc::unwrap_or_clone(each.attempt()));
            return self.state.messages.relay(&Vec::from_iter(attempts), made);
        }
        self.tell(|observer| observer.reported(&code));
        self.state.messages.report(made);
    }

    fn reset(&self) {
        self.state.clear();
        self.scopes.clear();
        self.inference.clear();
        self.deferred.clear();
        self.traps.as_ref().inspect(|traps| traps.forget());
        self.attributes.iter().for_each(rt::Attribute::clear);
        for Table { single, several } in &self.namespaces {
            single.clear();
            several.clear();
        }
    }
}
