//! Finds where a spec relies on `T` running again, or running elsewhere, and says what to write.
//!
//! That shows only while a tree is checked. Nothing here changes a result.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};

use jiapi_runtime::support::{Infer as _, Instance, Leave};
use jiapi_runtime::{Diagnostic, Name, NodeId, Span, Type};
use jiapi_spec::ir::*;

use super::{Env, Machine, Value};

const CODE: &str = "Pitfall";
const DEFER: &str = "write `defer` where the item is declared, so that it is checked there";

/// The run of a `with` that has given a context its value.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    time: u64,
    node: Option<NodeId>,
    span: Span,
}

/// One run of an action of `T`.
struct Check {
    node: NodeId,
    time: u64,
    asker: Option<NodeId>,
    asked_at: Span,
    /// The contexts from outside that it has read, with their values and the times of those.
    reads: Vec<(ContextId, Value, u64)>,
    /// What `expected` gives in it, and whether it has asked.
    expected: (Value, bool),
    /// The innermost of the running checks, down to this, whose asker is not above its node.
    demand: Option<usize>,
    /// How many scopes were open around it.
    scopes: usize,
}

type Local = (NamespaceId, Name);

/// An open scope. That of an owner or of a block that runs later has no opener, and hides the others.
struct Scope {
    opener: Option<NodeId>,
    names: Vec<Local>,
    /// The first of the open scopes that can be seen from it.
    floor: usize,
}

#[derive(Default)]
pub(super) struct Traps {
    clock: Cell<u64>,
    running: RefCell<Vec<Check>>,
    done: RefCell<HashMap<(Instance, NodeId), Check>>,
    deferred: RefCell<HashSet<NodeId>>,
    scopes: RefCell<Vec<Scope>>,
    /// For each local, the open scopes that declare it, and where.
    locals: RefCell<HashMap<Local, Vec<(usize, Span)>>>,
    /// In a spec that searches: when the check started in which a node last declared a name.
    declared: RefCell<HashMap<(Span, NodeId, Name), u64>>,
    found: RefCell<Vec<Diagnostic>>,
}

impl Machine<'_> {
    /// Has it look out for the traps of a remembered `T`.
    pub fn with_traps(self) -> Self {
        Machine { traps: Some(Traps::default()), ..self }
    }

    /// Warnings about the spec, for the traps that it has fallen into.
    pub fn traps(&self) -> Vec<Diagnostic> {
        self.traps.iter().flat_map(|traps| traps.found.take()).collect()
    }

    fn is_above(&self, outer: Option<NodeId>, node: NodeId) -> bool {
        outer.is_none_or(|outer| self.is_within(node, outer))
    }

    fn expected_of(&self, env: &Env, node: NodeId) -> Value {
        let value = |id: ContextId| env.contexts.get(id.0).map(|(value, _)| value.clone());
        let own =
            self.spec.schema.expected.filter(|&[whose, _]| value(whose) == Some(Value::Node(node)));
        own.and_then(|[_, what]| value(what)).into()
    }

    fn differ(&self, a: &Value, b: &Value) -> bool {
        self.resolved_value(a) != self.resolved_value(b)
    }
}

impl Traps {
    fn tick(&self) -> u64 {
        self.clock.replace(self.clock.get() + 1) + 1
    }

    fn warn(&self, at: Span, message: String, more: impl FnOnce(Diagnostic) -> Diagnostic) {
        let mut found = self.found.borrow_mut();
        if at != Span::default() && found.iter().all(|earlier| earlier.span != at) {
            found.push(more(Diagnostic::warning(CODE, at, message)));
        }
    }

    /// A test has started a fresh checker.
    pub(super) fn forget(&self) {
        self.done.take();
        self.deferred.take();
        self.declared.take();
    }

    pub(super) fn setting(&self, machine: &Machine, span: Span) -> Setting {
        Setting { time: self.tick(), node: machine.state.messages.node(), span }
    }

    pub(super) fn defer(&self, nodes: impl Iterator<Item = NodeId>) {
        self.deferred.borrow_mut().extend(nodes);
    }

    /// The `defer` of the items `at` is about to check one of its items, or to report a cycle of them.
    pub(super) fn cycle(&self, machine: &Machine, items: &[NodeId], at: Span) {
        if items.iter().any(|&item| machine.type_of(item).is_some()) {
            let message = "these have a cycle through an item that has set its type, which they would not if it came first";
            self.warn(at, message.into(), |it| {
                it.with_help("where an item is used, take its declared type, and ask for `T` only if it has none")
            });
        }
    }

    pub(super) fn start_check(
        &self,
        machine: &Machine,
        env: &Env,
        node: NodeId,
        asked_at: Span,
    ) -> Leave<impl FnMut() + use<'_>> {
        let (asker, instance) = (machine.state.messages.node(), machine.state.types.instance());
        let (mut running, is_deferred) =
            (self.running.borrow_mut(), self.deferred.borrow().contains(&node));
        // An instance is given its surroundings on purpose.
        let demand = match is_deferred || instance != Instance::default() {
            true => None,
            false if machine.is_above(asker, node) => running.last().and_then(|outer| outer.demand),
            false => Some(running.len()),
        };
        let (expected, scopes) =
            ((machine.expected_of(env, node), false), self.scopes.borrow().len());
        running.push(Check {
            node,
            time: self.tick(),
            asker,
            asked_at,
            reads: Vec::new(),
            expected,
            demand,
            scopes,
        });
        Leave(move || {
            let mut running = self.running.borrow_mut();
            let Some(check) = running.pop().filter(|_| !is_deferred) else { return };
            if let Some(outer) = running.last_mut() {
                check.reads.iter().cloned().for_each(|read| outer.note(read));
            }
            let mut done = self.done.borrow_mut();
            if check.reads.is_empty() && !check.expected.1 {
                done.remove(&(instance, node));
            } else {
                done.insert((instance, node), check);
            }
        })
    }

    /// The running check has given `ty`, and has `reported` the first error that counts here or not.
    pub(super) fn end_check(&self, machine: &Machine, ty: Type, reported: bool) {
        let running = self.running.borrow();
        let Some(item) = running.last().filter(|check| check.demand == Some(running.len() - 1))
        else {
            return;
        };
        let consequence = if reported && machine.state.is_tentative() {
            "whose own errors then fail the alternative or attempt around this"
        } else if machine.inference.level().get() > 0 && machine.resolved(ty).has_variable() {
            "whose type is then generalized with its asker's"
        } else {
            return;
        };
        self.warn(item.asked_at, format!("this checks an item on demand, {consequence}"), |it| {
            it.with_help(DEFER)
        });
    }

    /// `T(node)` has been answered from memory.
    pub(super) fn recall(&self, machine: &Machine, env: &Env, node: NodeId, at: Span) {
        let done = self.done.borrow();
        let Some(first) = done.get(&(machine.state.types.instance(), node)) else { return };
        let advise = |warning: Diagnostic| {
            let line = machine.spec.place(first.asked_at);
            let warning = match first.asked_at {
                same if same == at => {
                    warning.with_note(format!("it was first checked here too, at {line}"))
                }
                other if other == Span::default() => warning,
                other => warning.with_label(other, "it was first checked here"),
            };
            warning.with_help("to check a node again, put the earlier check in an `attempt` or a `fixpoint`, or each in an `instance`")
        };
        let expected = machine.expected_of(env, node);
        if first.expected.1
            && expected != Value::Nil
            && machine.differ(&expected, &first.expected.0)
        {
            self.warn(
                at,
                "this gives a remembered type, and ignores the one that is expected now".into(),
                advise,
            );
        }
        for (id, value, _) in &first.reads {
            if let (now, Some(setting)) = &env.contexts[id.0]
                && setting.time > first.time
                && machine.differ(now, value)
                && (setting.node == machine.state.messages.node()
                    || machine.is_above(setting.node, node))
            {
                let name = &machine.spec.schema.contexts[*id].name;
                let message = format!(
                    "this gives a remembered type, although its action read `{name}`, which has changed"
                );
                let changed = format!("`{name}` is changed here");
                self.warn(at, message, |warning| {
                    advise(warning.with_label(keyword(setting.span, "with"), changed))
                });
            }
        }
    }

    pub(super) fn read(&self, machine: &Machine, env: &Env, id: ContextId) {
        let (schema, mut running) = (&machine.spec.schema, self.running.borrow_mut());
        let (Some(check), (value, setting)) = (running.last_mut(), &env.contexts[id.0]) else {
            return;
        };
        if schema.expected.is_some_and(|pair| pair.contains(&id)) {
            return check.expected.1 = true;
        } else if schema.pools.iter().any(|pool| pool.gather == id) {
            return;
        }
        check.note((id, value.clone(), setting.map_or(0, |setting| setting.time)));
        if let Some(item) = check.demand.map(|position| &running[position])
            && let Some(setting) = setting.filter(|it| it.time < item.time && it.node != item.asker)
            && !machine.is_above(setting.node, item.node)
        {
            let name = &schema.contexts[id].name;
            let message = format!(
                "this checks an item on demand, which then reads the `{name}` of its asker"
            );
            let set = format!("`{name}` is set here");
            self.warn(item.asked_at, message, |it| {
                it.with_label(keyword(setting.span, "with"), set).with_help(DEFER)
            });
        }
    }

    /// Enters a scope that `is_nested` in the last, or else other surroundings.
    pub(super) fn open_scope(
        &self,
        machine: &Machine,
        is_nested: bool,
    ) -> Leave<impl FnMut() + use<'_>> {
        let mut scopes = self.scopes.borrow_mut();
        let floor =
            if is_nested { scopes.last().map_or(0, |outer| outer.floor) } else { scopes.len() };
        scopes.push(Scope {
            opener: machine.state.messages.node().filter(|_| is_nested),
            names: Vec::new(),
            floor,
        });
        Leave(|| {
            for name in self.scopes.borrow_mut().pop().iter().flat_map(|scope| &scope.names) {
                self.locals.borrow_mut().get_mut(name).and_then(Vec::pop);
            }
        })
    }

    pub(super) fn on_namespace(
        &self,
        machine: &Machine,
        expr: &Expr,
        args: &[Value],
        result: &Value,
    ) {
        match (expr.op(), args) {
            (Some(&Op::Lookup(id)), [name]) => self.look_up(machine, (id, name.id())),
            (Some(&Op::Declare { namespace, .. }), [name, ..]) => {
                let mut scopes = self.scopes.borrow_mut();
                let position = scopes.len().wrapping_sub(1);
                if let Some(scope) = scopes.last_mut().filter(|scope| scope.opener.is_some()) {
                    scope.names.push((namespace, name.id()));
                    self.locals
                        .borrow_mut()
                        .entry((namespace, name.id()))
                        .or_default()
                        .push((position, expr.span));
                } else if machine.spec.uses.search {
                    self.declare_for_good(expr.span, name.id(), *result != Value::Bool(false));
                }
            }
            _ => {}
        }
    }

    fn look_up(&self, machine: &Machine, name: Local) {
        let (running, scopes) = (self.running.borrow(), self.scopes.borrow());
        if let Some(item) = running.last().and_then(|check| running.get(check.demand?))
            && let Some(&(position, declared)) =
                self.locals.borrow().get(&name).and_then(|all| all.last())
            && (scopes.last().map_or(0, |scope| scope.floor)..item.scopes).contains(&position)
            && !machine.is_above(scopes[position].opener, item.node)
        {
            let message =
                "this checks an item on demand, which then sees a local of its asker".into();
            self.warn(item.asked_at, message, |it| {
                it.with_label(declared, "the local is declared here").with_help(DEFER)
            });
        }
    }

    /// A name in the scope of an owner outlives a failed alternative, and the check of its node does not.
    fn declare_for_good(&self, at: Span, name: Name, is_new: bool) {
        let Some((node, time)) = self.running.borrow().last().map(|check| (check.node, check.time))
        else {
            return;
        };
        let mut declared = self.declared.borrow_mut();
        if is_new {
            declared.insert((at, node, name), time);
        } else if declared.get(&(at, node, name)).is_some_and(|&earlier| earlier != time) {
            let message =
                "this name is taken only because an alternative that failed has declared it".into();
            self.warn(at, message, |it| {
                it.with_help("`choose` does not undo a `scope for`; try each alternative in an `attempt`, which does")
            });
        }
    }
}

impl Check {
    fn note(&mut self, read: (ContextId, Value, u64)) {
        if read.2 < self.time && self.reads.iter().all(|earlier| earlier.0 != read.0) {
            self.reads.push(read);
        }
    }
}

/// The first word of a statement that may take many lines.
fn keyword(statement: Span, word: &str) -> Span {
    Span { end: statement.end.min(statement.start + word.len() as u32), ..statement }
}
