//! The interpreter's part in the language servers: checks and tests that can be stopped, and an index.

use std::cell::Cell;
use std::rc::Rc;

use jiapi_eval::{Env, Exit, Flow, Frame, Machine, Observer};
use jiapi_runtime::support::index::{Found, Indexed, Link, Outline, Probe};
use jiapi_runtime::{Diagnostic, Index, Name, NodeId, Span, Type};
use jiapi_spec::ir::*;

use crate::tree::read_program;

/// It is asked whether to stop once in so many operations.
const PATIENCE: u32 = 1024;

/// Has every operation fail, once it has been told to stop.
struct Brake<F> {
    should_stop: F,
    operations: Cell<u32>,
    has_stopped: Cell<bool>,
}

impl<F: Fn() -> bool> Observer for Brake<F> {
    fn operation<'s>(
        &self,
        machine: &Machine<'s>,
        env: &Env,
        frame: &mut Frame,
        expr: &'s Expr,
        op: &'s Op,
        operands: &'s [Expr],
    ) -> Flow {
        self.operations.update(|count| (count + 1) % PATIENCE);
        if self.has_stopped.get() || self.operations.get() == 0 && (self.should_stop)() {
            self.has_stopped.set(true);
            return Err(Exit::Stop);
        }
        machine.operation(env, frame, expr, op, operands)
    }
}

fn unless<R>(
    should_stop: impl Fn() -> bool + 'static,
    machine: &Machine,
    work: impl FnOnce() -> R,
) -> Option<R> {
    let brake =
        Rc::new(Brake { should_stop, operations: Cell::new(0), has_stopped: Cell::new(false) });
    let result = machine.observed(brake.clone(), work);
    (!brake.has_stopped.get()).then_some(result)
}

/// Why a test fails, if it does. `None` if it has been stopped.
pub fn run_test(
    spec: &Spec,
    test: FunctionId,
    should_stop: impl Fn() -> bool + 'static,
) -> Option<Option<String>> {
    let machine = Machine::new(spec);
    let result = unless(should_stop, &machine, || machine.run(test, Vec::new()))?;
    Some(machine.outcome(result.map(|why| why.present().map(|why| why.text()))).failure)
}

pub fn syntax_error(spec: &Spec, parser: &Parser, text: &str, file: u32) -> Option<Diagnostic> {
    read_program(&Machine::new(spec), parser, text, file).err().map(|error| *error)
}

/// The messages about a program, unless the check has been stopped.
pub fn check_text(
    spec: &Spec,
    parser: &Parser,
    (text, file): (&str, u32),
    should_stop: impl Fn() -> bool + 'static,
) -> Option<Vec<Diagnostic>> {
    let machine = Machine::new(spec);
    match read_program(&machine, parser, text, file) {
        Ok(root) => {
            unless(should_stop, &machine, || machine.check(root)).map(|()| machine.diagnostics())
        }
        Err(error) => Some(vec![*error]),
    }
}

/// The index of a program. It has what each check has found within its time, if `timer` starts one.
pub fn index_text<'p, F: Fn() -> bool + 'static>(
    spec: &'p Spec,
    parser: &'p Parser,
    (text, file): (&'p str, u32),
    timer: impl Fn() -> F + 'p,
) -> Index<'p> {
    let check = move |probe| {
        let machine = Machine::new(spec).indexed(probe);
        let root = read_program(&machine, parser, text, file).ok();
        root.and_then(|root| unless(timer(), &machine, || machine.check(root)));
        (machine, root)
    };
    let (machine, root) = check(None);
    Index::of(Interpreted { machine, root: root.map(|root| (file, root)), check: Box::new(check) })
}

type Check<'p> = dyn Fn(Option<Probe>) -> (Machine<'p>, Option<NodeId>) + 'p;

struct Interpreted<'p> {
    machine: Machine<'p>,
    root: Option<(u32, NodeId)>,
    /// Checks again, which gives each node, name and type the number that it had.
    check: Box<Check<'p>>,
}

impl Indexed for Interpreted<'_> {
    fn outline(&mut self, file: u32) -> Outline {
        self.root
            .filter(|root| root.0 == file)
            .map(|(_, root)| self.machine.outline(root))
            .unwrap_or_default()
    }

    fn each_link(&mut self, visit: &mut dyn FnMut(&Link)) {
        self.machine.recorder().inspect(|recorder| recorder.each_link(visit));
    }

    fn unmarked(&mut self, mark: Span) -> Option<Span> {
        Some(mark)
    }

    fn type_of(&mut self, node: NodeId) -> Option<Option<Type>> {
        self.machine.is_visited(node).then(|| self.machine.type_of(node))
    }

    fn kind(&mut self, node: NodeId) -> String {
        self.machine.spec.schema.nodes[self.machine.node(node).kind].name.clone()
    }

    fn show(&mut self, ty: Type) -> String {
        self.machine.show(ty)
    }

    fn text(&mut self, name: Name) -> String {
        self.machine.text(name)
    }

    fn namespace(&mut self, namespace: u32) -> String {
        self.machine.spec.schema.namespaces[namespace as usize].name.clone()
    }

    fn probe(&mut self, probe: Probe, _: NodeId) -> Vec<Found> {
        self.machine = (self.check)(Some(probe)).0;
        self.machine.recorder().map(|recorder| recorder.probe(None)).unwrap_or_default()
    }
}
