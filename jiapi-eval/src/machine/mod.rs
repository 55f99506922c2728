//! The interpreter of the IR. It runs on the same runtime as generated code.

mod control;
mod indexing;
mod inference;
mod observer;
mod operations;
mod primitives;
mod results;
mod state;
mod traps;
mod tree;
mod value;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use jiapi_runtime::support::{self as rt, Stop};
use jiapi_runtime::{NodeId, Span, Text, Type};
use jiapi_spec::ir::*;

pub use self::observer::{Model, Observer};
pub use self::tree::Node;
pub use self::value::{Built, Value};

/// A spec, and the state of one check with it.
pub struct Machine<'s> {
    pub spec: &'s Spec,
    names: rt::Names<'s>,
    state: rt::CheckState,
    types: rt::Interner<Built>,
    records: rt::Interner<Built>,
    scopes: rt::Scopes,
    inference: rt::Inference<control::Waiting>,
    is_positional: bool,
    deferred: rt::Deferred<control::Waiting>,
    /// Keys of different annotations are different, as they are in generated code.
    instances: rt::Instances<(Ty, Value)>,
    pools: Vec<rt::Pool<Value>>,
    /// By function, the answers of an inductive set.
    tables: Vec<rt::Table<Vec<Value>, Value>>,
    traps: Option<traps::Traps>,
    recorder: Option<rt::index::Recorder>,
    namespaces: Vec<state::Table>,
    attributes: Vec<rt::Attribute<Value>>,
    /// Each node, and its parent.
    nodes: RefCell<Vec<(Rc<Node>, Option<NodeId>)>>,
    /// The span of the nodes that are built now.
    site: Cell<Span>,
    observer: RefCell<Option<Rc<dyn Observer>>>,
    model: Option<Rc<dyn Model>>,
}

/// What is passed down the tree.
#[derive(Clone, Default)]
pub struct Env {
    contexts: Rc<Vec<(Value, Option<traps::Setting>)>>,
}

/// One call of a function.
pub struct Frame {
    pub function: FunctionId,
    pub locals: Vec<Value>,
}

/// Why a formula has no value.
pub enum Exit {
    Stop,
    Return(Option<usize>, Value),
}

impl From<Stop> for Exit {
    fn from(_: Stop) -> Exit {
        Exit::Stop
    }
}

pub type Flow = Result<Value, Exit>;

/// What a function gives when its body ends in this way.
fn returned(flow: Flow) -> Result<Value, Stop> {
    match flow {
        Ok(value) | Err(Exit::Return(_, value)) => Ok(value),
        Err(Exit::Stop) => Err(Stop),
    }
}

impl<'s> Machine<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        let types = rt::Interner::default();
        for case in 0..=spec.schema.order.less.len() {
            types.intern(Built::new(Constructor::Type(case), Vec::new()));
        }
        Machine {
            spec,
            names: rt::Names::default(),
            state: rt::CheckState::default(),
            types,
            records: Default::default(),
            scopes: Default::default(),
            inference: Default::default(),
            is_positional: spec.unifies_positionally(),
            deferred: Default::default(),
            instances: Default::default(),
            pools: spec.schema.pools.iter().map(|_| Default::default()).collect(),
            tables: spec.functions.iter().map(|_| Default::default()).collect(),
            traps: None,
            recorder: None,
            namespaces: spec.schema.namespaces.iter().map(|_| Default::default()).collect(),
            attributes: spec.schema.attributes.iter().map(|_| Default::default()).collect(),
            nodes: Default::default(),
            site: Default::default(),
            observer: Default::default(),
            model: None,
        }
    }

    pub fn outermost(&self) -> Result<Env, Stop> {
        let empty = Env { contexts: Rc::default() };
        let first = |&id| self.call(&empty, id, Vec::new()).map(|value| (value, None));
        let contexts = self.spec.context_defaults.iter().map(first);
        Ok(Env { contexts: Rc::new(contexts.collect::<Result<_, _>>()?) })
    }

    /// Calls a function in the outermost scope.
    pub fn run(&self, id: FunctionId, args: Vec<Value>) -> Result<Value, Stop> {
        // Like generated code, it meets a fault in a context's first value only if it needs one.
        let needs_env = self.spec.functions[id].effects.env;
        self.call(&if needs_env { self.outermost()? } else { Env::default() }, id, args)
    }

    /// The same, where the nodes that it builds get the span `site`.
    pub fn run_at(&self, site: Span, id: FunctionId, args: Vec<Value>) -> Result<Value, Stop> {
        self.site.set(site);
        self.run(id, args)
    }

    /// The `id` that is spelled so.
    pub fn name(&self, text: &str) -> Value {
        Value::Id(self.names.intern(text))
    }

    fn kind(&self, ty: Type) -> &Built {
        self.types.kind(ty)
    }

    /// A type as messages show it.
    pub fn show(&self, ty: Type) -> String {
        self.state.messages.printer.forget_variable_names();
        self.show_further(ty)
    }

    /// From now on a type variable has one name, in all that is shown.
    pub fn keep_variable_names(&self) {
        self.state.messages.printer.keep_variable_names();
    }

    /// The same as [`Self::show`], where type variables keep the names that they have been shown with.
    pub fn show_further(&self, ty: Type) -> String {
        let show = self.spec.operator(TypeOperator::Show);
        let shown = self.unobserved(|| self.run(show, vec![Value::Type(ty)]));
        shown.map(|text| text.text().to_string()).unwrap_or_default()
    }

    pub fn frame(&self, function: FunctionId, mut locals: Vec<Value>) -> Frame {
        locals.resize(self.spec.functions[function].locals.len(), Value::Unit);
        Frame { function, locals }
    }

    fn call(&self, env: &Env, id: FunctionId, args: Vec<Value>) -> Result<Value, Stop> {
        let function = &self.spec.functions[id];
        self.tell(|observer| observer.entered(id));
        let recorder = self.recorder.as_ref().filter(|_| !function.gives_names());
        let _mentions = recorder.map(rt::index::Recorder::mentions);
        if let Some(validity) = function.table {
            return self.solve(env, id, validity, args);
        }
        let mut frame = self.frame(id, args);
        let node = (function.role == Role::Pass).then(|| frame.locals[0].node());
        let operand =
            |index: usize| if index < function.arity { frame.locals[index].bits() } else { 0 };
        let question = function
            .assumed
            .filter(|_| function.effects.recursive)
            .map(|assumed| (assumed, [0, 1, 2].map(operand)));
        let mut body = || returned(self.eval(env, &mut frame, &function.body));
        let line = || self.spec.site(function.span);
        let guarded = || match question {
            Some((assumed, operands)) => {
                let relation =
                    rt::Relation { number: id.0 as u32, assumed, pure: !function.effects.reads };
                if function.result != Ty::Bool {
                    let bound = &mut || Ok(body()?.present().map(|ty| ty.ty()));
                    return Ok(self
                        .state
                        .ask_bound(line(), relation, operands, bound)?
                        .map(Value::Type)
                        .into());
                }
                self.state
                    .ask(line(), relation, operands, &mut || Ok(body()?.bool()))
                    .map(Value::Bool)
            }
            None if function.effects.recursive => self.state.descend(line(), body),
            None => body(),
        };
        // A frame here is much larger than in generated code, so the stack is looked at each time.
        rt::grow_stack(|| match node {
            Some(node) => self.state.messages.at(node, guarded),
            None if self.spec.is_abridged(id) => self
                .state
                .messages
                .printer
                .abridged(Ok(Value::Text(Text::literal(ELLIPSIS))), guarded),
            None => guarded(),
        })
    }

    fn solve(
        &self,
        env: &Env,
        id: FunctionId,
        validity: Validity,
        args: Vec<Value>,
    ) -> Result<Value, Stop> {
        let function = &self.spec.functions[id];
        let body = |args: &Vec<Value>| match returned(self.eval(
            env,
            &mut self.frame(id, args.clone()),
            &function.body,
        ))? {
            Value::Set(answers) => Ok(Rc::unwrap_or_clone(answers)),
            other => unreachable!("the spec is typed, yet this is {other:?}"),
        };
        let answers = self.tables[id.0].solve(
            &self.state,
            self.spec.site(function.span),
            validity,
            args,
            body,
        )?;
        Ok(Value::Set(answers.into()))
    }

    pub fn eval(&self, env: &Env, frame: &mut Frame, expr: &'s Expr) -> Flow {
        match &expr.kind {
            ExprKind::Local(local) => Ok(frame.locals[local.0].clone()),
            ExprKind::Literal(literal) => Ok(self.literal(literal, &expr.ty)),
            // One deep formula can take more of the stack than a call makes sure of.
            ExprKind::Op(op, operands) => rt::grow_stack(|| match self.observer() {
                Some(observer) => observer.operation(self, env, frame, expr, op, operands),
                None => self.operation(env, frame, expr, op, operands),
            }),
            _ => rt::grow_stack(|| self.compound(env, frame, expr)),
        }
    }

    fn compound(&self, env: &Env, frame: &mut Frame, expr: &'s Expr) -> Flow {
        Ok(match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Local(_) | ExprKind::Op(..) => {
                return self.eval(env, frame, expr);
            }
            ExprKind::Block(items) => {
                let mut last = Value::Unit;
                for item in items {
                    last = self.eval(env, frame, item)?;
                }
                last
            }
            ExprKind::Let(local, value) | ExprKind::Assign(local, value) => {
                frame.locals[local.0] = self.eval(env, frame, value)?;
                Value::Unit
            }
            ExprKind::Insert(local, item) => {
                let item = self.eval(env, frame, item)?;
                match self.observer() {
                    Some(observer) => observer.insertion(self, frame, expr, *local, item),
                    None => frame.locals[local.0].insert(item),
                }
                Value::Unit
            }
            ExprKind::If(parts) => {
                let holds = self.condition(env, frame, &parts[0])?;
                return self.eval(env, frame, &parts[if holds { 1 } else { 2 }]);
            }
            ExprKind::IfSome(local, parts) => {
                frame.locals[local.0] = self.eval(env, frame, &parts[0])?;
                return self.eval(
                    env,
                    frame,
                    &parts[if frame.locals[local.0] == Value::Nil { 2 } else { 1 }],
                );
            }
            ExprKind::Loop(Loop::Choose { explains }, local, parts) => {
                return self.search(env, frame, *explains, *local, parts);
            }
            ExprKind::Loop(how, local, parts) => {
                return self.repeat(env, frame, *how, *local, parts);
            }
            ExprKind::Labelled(label, body) => match self.eval(env, frame, body) {
                Err(Exit::Return(Some(left), value)) if left == *label => value,
                flow => flow?,
            },
            ExprKind::Return(label, value) => {
                return Err(Exit::Return(*label, self.eval(env, frame, value)?));
            }
            ExprKind::Scope(operands) => return self.scope(env, frame, operands),
            ExprKind::With(context, parts) => {
                let mut inner = env.clone();
                let value = self.eval(env, frame, &parts[0])?;
                let setting = self.traps.as_ref().map(|traps| traps.setting(self, expr.span));
                Rc::make_mut(&mut inner.contexts)[context.0] = (value, setting);
                return self.eval(&inner, frame, &parts[1]);
            }
            ExprKind::Rust(..) => {
                return Err(self
                    .state
                    .messages
                    .fault(self.spec.site(expr.span), "Rust cannot be interpreted")
                    .into());
            }
        })
    }

    fn literal(&self, literal: &Literal, ty: &Ty) -> Value {
        match literal {
            Literal::Unit => Value::Unit,
            Literal::Nil => Value::Nil,
            Literal::Bool(truth) => Value::Bool(*truth),
            Literal::Int(value) => Value::Int(*value),
            Literal::Real(value) => Value::Real((*value).into()),
            Literal::Text(text) if *ty == Ty::Id => self.name(text),
            Literal::Text(text) => Value::Text(Text::from(&text[..])),
            Literal::Variant(index) => Value::Variant(*index),
        }
    }

    fn repeat(
        &self,
        env: &Env,
        frame: &mut Frame,
        how: Loop,
        local: LocalId,
        [source, body]: &'s [Expr; 2],
    ) -> Flow {
        let listed;
        // A range is not built: the loop may leave it long before its end.
        let items: Box<dyn Iterator<Item = Value>> = match &source.kind {
            ExprKind::Op(Op::Range { closed }, ends) => {
                let ends = self.values(env, frame, ends)?;
                Box::new(operations::range(*closed, &ends).map(Value::Int))
            }
            _ => {
                listed = self.eval(env, frame, source)?.listed();
                Box::new(listed.items().iter().cloned())
            }
        };
        let (start, decisive) = (self.mark(), Value::Bool(how == Loop::Any));
        for item in items {
            let round = self.tell(|observer| {
                observer.iterated(self, frame, source);
                observer.mark()
            });
            frame.locals[local.0] = item;
            if self.eval(env, frame, body)? == decisive && matches!(how, Loop::All | Loop::Any) {
                self.tell(|observer| observer.undecisive(start..round));
                return Ok(decisive);
            }
        }
        Ok(if matches!(how, Loop::All | Loop::Any) {
            Value::Bool(how == Loop::All)
        } else {
            Value::Unit
        })
    }

    #[inline]
    pub fn values(
        &self,
        env: &Env,
        frame: &mut Frame,
        exprs: &'s [Expr],
    ) -> Result<Vec<Value>, Exit> {
        self.push_values(Vec::with_capacity(exprs.len()), env, frame, exprs)
    }

    #[inline]
    fn push_values(
        &self,
        mut values: Vec<Value>,
        env: &Env,
        frame: &mut Frame,
        exprs: &'s [Expr],
    ) -> Result<Vec<Value>, Exit> {
        for expr in exprs {
            values.push(self.eval(env, frame, expr)?);
        }
        Ok(values)
    }

    /// An operation with its operands, which a few evaluate only as far as they must.
    pub fn operation(
        &self,
        env: &Env,
        frame: &mut Frame,
        expr: &'s Expr,
        op: &'s Op,
        operands: &'s [Expr],
    ) -> Flow {
        match (op, operands) {
            (Op::And | Op::Or, [left, right]) => {
                let (start, decisive) = (self.mark(), Value::Bool(*op == Op::Or));
                if self.eval(env, frame, left)? == decisive {
                    return Ok(decisive);
                }
                let middle = self.mark();
                let outcome = self.eval(env, frame, right)?;
                if outcome == decisive {
                    self.tell(|observer| observer.undecisive(start..middle));
                }
                Ok(outcome)
            }
            (Op::Infer(Infer::Within), [steps, block]) => self.within(env, frame, steps, block),
            (Op::Control(control), _) if control.has_block() => {
                self.run_block(env, frame, expr, *control, operands)
            }
            (Op::Recover, [stopped, body]) => {
                let stopped = self.eval(env, frame, stopped)?;
                Ok(self.state.recover(stopped, || returned(self.eval(env, frame, body)))?)
            }
            (Op::Contains, [item, Expr { kind: ExprKind::Op(Op::Range { closed }, ends), .. }]) => {
                let (item, ends) = (self.eval(env, frame, item)?, self.values(env, frame, ends)?);
                Ok(Value::Bool(operations::range(*closed, &ends).contains(&item.int())))
            }
            (_, [operand]) if operations::is_glance(op) => {
                Ok(self.glance(op, self.eval(env, frame, operand)?))
            }
            (Op::Equal, [left, right]) => {
                Ok(Value::Bool(self.eval(env, frame, left)? == self.eval(env, frame, right)?))
            }
            (&Op::Declare { namespace, shadows }, [name, rest @ ..])
                if let Some(recorder) = &self.recorder =>
            {
                let name = self.eval(env, frame, name)?;
                let at = recorder.mentioned(name.id());
                let args = self.push_values(vec![name], env, frame, rest)?;
                self.declaring(namespace, shadows, &args, at);
                Ok(self.apply(env, frame, expr, op, args)?)
            }
            (Op::Call(id), _) => {
                let locals = Vec::with_capacity(self.spec.functions[*id].locals.len());
                Ok(self.call(env, *id, self.push_values(locals, env, frame, operands)?)?)
            }
            _ => {
                let args = self.values(env, frame, operands)?;
                Ok(self.apply(env, frame, expr, op, args)?)
            }
        }
    }
}
