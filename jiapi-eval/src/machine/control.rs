//! The operations that say where and how often a node is checked.

use std::cell::Cell;
use std::rc::Rc;

use jiapi_runtime::support::{self as rt, Infer as _, Step, Stop};
use jiapi_spec::ir::*;

use super::{Env, Flow, Frame, Machine, Value, returned};

/// The block of a `when` or a `defer`, with its surroundings and the values that it uses.
pub type Waiting = (FunctionId, Env, Vec<Value>);

impl rt::Control for Machine<'_> {
    type Waiting = Waiting;

    fn state(&self) -> &rt::CheckState {
        &self.state
    }

    fn scopes(&self) -> &rt::Scopes {
        &self.scopes
    }

    fn resume(&self, (id, env, values): Waiting, is_due: bool) -> Result<(), Stop> {
        let _elsewhere = self.traps.as_ref().map(|traps| traps.open_scope(self, false));
        self.call(&env, id, [vec![Value::Bool(is_due)], values].concat()).map(drop)
    }

    fn step(&self, step: Step, names: Step) {
        self.scopes.step(names);
        self.namespaces.iter().for_each(|namespace| namespace.step(names));
        self.recorder.as_ref().inspect(|recorder| recorder.step(names));
        let attributes = self.attributes.iter().zip(&self.spec.schema.attributes);
        attributes
            .filter(|(_, declared)| !declared.is_lasting)
            .for_each(|(table, _)| table.step(step));
        self.pools.iter().for_each(|pool| pool.step(step));
        self.step_inference(step);
    }

    fn deferred(&self) -> Option<&rt::Deferred<Waiting>> {
        Some(&self.deferred)
    }

    fn level(&self) -> Option<&Cell<u32>> {
        Some(self.inference.level())
    }
}

impl<'s> Machine<'s> {
    /// An operation that runs a block among its operands itself.
    pub(super) fn run_block(
        &self,
        env: &Env,
        frame: &mut Frame,
        expr: &'s Expr,
        control: Control,
        operands: &'s [Expr],
    ) -> Flow {
        if let [key, block] = operands {
            let key = (key.ty.erased(), self.eval(env, frame, key)?);
            self.tell(|observer| observer.keyed(self, &key.1, &key.0));
            let _instance = self.instances.enter(&self.state, key);
            return self.eval(env, frame, block);
        }
        let mut block = || returned(self.eval(env, frame, &operands[0]));
        Ok(match control {
            Control::Attempt => {
                Value::Attempt(rt::attempt(self, || block().map(Value::present))?.into())
            }
            Control::Clean => Value::Bool(self.state.clean(|| block().map(drop))?),
            _ => {
                let mut rounds = 0;
                let round = || {
                    rounds += 1;
                    self.tell(|observer| observer.round(rounds));
                    block().map(|pair| (pair.items()[0].bool(), pair.items()[1].bool()))
                };
                rt::fixpoint(self, self.spec.site(expr.span), round)?;
                Value::Unit
            }
        })
    }

    pub(super) fn search(
        &self,
        env: &Env,
        frame: &mut Frame,
        explains: bool,
        local: LocalId,
        [options, block]: &'s [Expr; 2],
    ) -> Flow {
        let options = self.eval(env, frame, options)?.listed();
        let alternative = |option: &Value| {
            frame.locals[local.0] = option.clone();
            returned(self.eval(env, frame, block)).map(drop)
        };
        let failures = rt::choose(self, explains, options.items(), alternative)?;
        Ok(failures
            .map(|all| Value::list(all.iter().cloned().map(Rc::new).map(Value::Attempt)))
            .into())
    }

    pub(super) fn control(
        &self,
        env: &Env,
        expr: &Expr,
        control: Control,
        mut args: Vec<Value>,
    ) -> Result<Value, Stop> {
        let texts = |all: jiapi_runtime::List<_>| Value::list(all.iter().cloned().map(Value::Text));
        Ok(match control {
            Control::Defer { block, has_else } => {
                let nodes = args.remove(0);
                let nodes = nodes.items().iter().map(Value::node);
                self.traps.as_ref().inspect(|traps| traps.defer(nodes.clone()));
                rt::defer(self, nodes, (block, env.clone(), args), has_else);
                Value::Unit
            }
            Control::Subject => {
                let items = self.deferred.subject();
                self.traps.as_ref().inspect(|traps| traps.cycle(self, &items, expr.span));
                Value::list(items.iter().copied().map(Value::Node))
            }
            Control::Finish => {
                self.finish();
                args.remove(0)
            }
            Control::IsOk => Value::Bool(args[0].attempt().ok),
            Control::Value => args[0].attempt().value.clone().into(),
            Control::Errors => texts(args[0].attempt().errors()),
            Control::Messages => texts(args[0].attempt().messages()),
            Control::Help => texts(args[0].attempt().help()),
            Control::WithValue => {
                Value::Attempt(args[0].attempt().with_value(args.remove(1).present()).into())
            }
            Control::Owner => {
                Value::Node(self.scopes.owner_here(&self.state.types, args[0].node()))
            }
            Control::Open(id) => Value::Int(self.pools[id.0].open()),
            Control::Add(id) => {
                let added = self.pools[id.0].add(args[0].int(), args.remove(1));
                self.state.messages.attempt(self.spec.site(expr.span), added)?;
                Value::Unit
            }
            Control::Close(id) => Value::List(self.pools[id.0].close(args[0].int()).into()),
            Control::Outdate => {
                self.state.tables.outdate();
                args.remove(0)
            }
            Control::Deferral { .. }
            | Control::Attempt
            | Control::Clean
            | Control::Fixpoint
            | Control::Instance => {
                unreachable!("{control:?} has operands that are not evaluated first")
            }
        })
    }
}
