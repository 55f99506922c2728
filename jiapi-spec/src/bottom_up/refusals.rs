//! What cannot be derived, and why.

use jiapi_runtime::{Diagnostic, Span};

use super::reports_error;
use crate::ir::*;
use crate::mistake::Mistake;

fn refusal(span: Span, reason: &str) -> Diagnostic {
    Mistake::BottomUp.at(span, format!("this cannot be checked bottom-up: {reason}"))
}

/// The functions that run as part of the actions of these kinds.
fn under(spec: &Spec, kinds: impl Iterator<Item = usize>) -> impl Iterator<Item = &Function> {
    spec.functions
        .iter()
        .zip(reachable(&spec.functions, kinds.map(|kind| spec.actions[kind])))
        .filter_map(|(each, reached)| reached.then_some(each))
}

/// Refuses a spec that infers types, at the first place where it does. Nothing else that its author
/// could change would help, so this is the only message.
pub(super) fn of_inference(spec: &Spec) -> Option<Diagnostic> {
    let (reached, mut found) = (reachable(&spec.functions, spec.entry_points()), Vec::new());
    for (function, _) in spec.functions.iter().zip(reached).filter(|(_, reached)| *reached) {
        function.body.walk(&mut |expr| {
            let reason = match &expr.kind {
                ExprKind::Op(Op::Infer(Infer::Deepen | Infer::Surface | Infer::Reason), _) => {
                    return;
                }
                ExprKind::Loop(Loop::Choose { .. }, ..) => "a choice could depend on anything",
                ExprKind::Op(Op::Infer(_), _) => "the rules have type variables of their own",
                _ => return,
            };
            found.push((expr.span, reason));
        });
    }
    let (span, reason) = found.into_iter().min_by_key(|(span, _)| (span.file, span.start))?;
    Some(
        refusal(span, reason)
            .with_help("a spec that infers or searches has only the ordinary checker"),
    )
}

/// Refuses what no order of the rules could save, and gives the kinds of node that are roots.
pub(super) fn of_constructs(spec: &Spec, diagnostics: &mut Vec<Diagnostic>) -> Cases {
    let all = spec.schema.cases(&Ty::NODE);
    let fields = spec.schema.nodes.iter().flat_map(|node| &node.fields);
    let held = fields
        .map(|field| field.ty.parts().first().map_or(&field.ty, |part| *part))
        .filter(|ty| matches!(ty, Ty::Node(_)));
    let children = held.fold(Cases::default(), |kinds, ty| kinds.union(&spec.schema.cases(ty)));
    let is_global = |expr: &Expr| match &expr.kind {
        ExprKind::Scope(operands) => operands.len() > 1,
        kind => matches!(kind, ExprKind::Op(Op::Declare { .. }, operands) if operands.len() == 3),
    };
    let is_root = |&kind: &usize| {
        under(spec, [kind].into_iter()).any(|function| function.body.find(&is_global).is_some())
    };
    let roots: Cases = all.without(&children).listed().filter(is_root).collect();
    let operators = reachable(&spec.functions, spec.entry_points());
    for function in
        spec.functions.iter().zip(operators).filter_map(|(each, reached)| reached.then_some(each))
    {
        let reason = "the answers of an inductive set cannot wait for the context";
        diagnostics.extend(function.table.map(|_| refusal(function.span, reason)));
        refuse_anywhere(spec, &function.body, false, diagnostics);
    }
    for function in under(spec, all.without(&roots).listed()) {
        function.body.walk(&mut |expr| {
            let reason = match (&expr.kind, expr.operands()) {
                (ExprKind::Scope(_), _) if is_global(expr) => "any part of a program can look into a `scope for`",
                _ if is_global(expr) => "the rest of a program can add to these overloads",
                (ExprKind::If(_), [condition, otherwise, _]) if matches!(condition.operands(), [Expr { kind: ExprKind::Op(Op::Declare { .. }, _), .. }]) && !reports_error(otherwise) => {
                    return diagnostics.push(refusal(condition.span, "whether the name is new is known only later, so the `else` must be an error"));
                }
                _ if against_order(spec, expr).is_some() => return,
                (ExprKind::Op(Op::Declare { .. }, _), [_, value]) | (ExprKind::With(..), [value, _]) if hides_types(spec, &value.ty) => {
                    let reason = "the types inside this value may not be known yet, and only a type itself can wait";
                    return diagnostics.push(refusal(expr.span, reason).with_help("make the value a type, with a `constr`"));
                }
                _ => return,
            };
            diagnostics.push(refusal(expr.span, reason).with_help("do this in the action of the tree's root, or in a pass that only it calls"));
        });
    }
    roots
}

fn holds_node(spec: &Spec, ty: &Ty) -> bool {
    spec.schema.holds(ty, &|part| matches!(part, Ty::Node(_) | Ty::Place))
}

fn hides_types(spec: &Spec, ty: &Ty) -> bool {
    !matches!(ty.required(), Ty::Type(_))
        && spec.schema.holds(ty, &|part| matches!(part, Ty::Type(_)))
}

/// Why a construct that says where and how often a node is checked has no bottom-up form.
fn against_order(spec: &Spec, expr: &Expr) -> Option<&'static str> {
    let is_expected = |id| spec.schema.expected.is_some_and(|pair| pair.contains(id));
    Some(match &expr.kind {
        ExprKind::With(id, _) | ExprKind::Op(Op::Context(id), _) if is_expected(id) => {
            "a node is checked before its parent can expect anything"
        }
        ExprKind::Op(Op::Control(control), _) => match control {
            Control::Deferral { .. } => {
                "a deferred item is checked for whoever needs it, in any part of a program"
            }
            Control::Attempt | Control::Fixpoint | Control::Instance => {
                "each node is checked once, before its parent"
            }
            Control::Clean => "a fragment's errors may show only in its context",
            Control::Add(_) | Control::Close(_) => {
                "a pool is not part of what a node hands to its parent"
            }
            _ => return None,
        },
        _ => return None,
    })
}

fn refuse_anywhere(spec: &Spec, expr: &Expr, in_message: bool, diagnostics: &mut Vec<Diagnostic>) {
    if let Some(reason) = against_order(spec, expr) {
        return diagnostics.push(refusal(expr.span, reason));
    }
    let reason = match (&expr.kind, expr.operands()) {
        (ExprKind::Rust(..), _) => Some("Rust could depend on anything"),
        (ExprKind::Op(Op::Attribute(_) | Op::SetAttribute(_), _), _) => {
            Some("an attribute is not part of what a node hands to its parent")
        }
        (ExprKind::Op(Op::Names(_) | Op::Declared(_), _), _) if !in_message => {
            Some("a fragment does not know all names; only a message can list those at hand")
        }
        (ExprKind::Op(Op::Lookup(_) | Op::Context(_), _), _) if holds_node(spec, &expr.ty) => {
            Some("it gives a node from outside the fragment")
        }
        (ExprKind::Op(Op::Lookup(_), _), [_, Expr { ty: Ty::Node(_), .. }]) => {
            Some("only a type's scope can be looked into from outside")
        }
        _ => None,
    };
    diagnostics.extend(reason.map(|reason| refusal(expr.span, reason)));
    let in_message = in_message || matches!(expr.op(), Some(Op::Report(_)));
    expr.operands()
        .iter()
        .for_each(|operand| refuse_anywhere(spec, operand, in_message, diagnostics));
}

/// Where something first talks to its children or its scope, and where it can first be blocked.
#[derive(Clone, Copy, Default, PartialEq)]
struct Behaviour {
    talks: Option<Span>,
    blocks: Option<Span>,
}

/// An action that is blocked runs again without its children or its scope, so it must be done with
/// them before anything can block it.
pub(super) fn of_order(spec: &Spec, roots: &Cases, diagnostics: &mut Vec<Diagnostic>) {
    let mut known = vec![Behaviour::default(); spec.functions.len()];
    let follow = |known: &[Behaviour], function: &Function| {
        let mut order = Order {
            spec,
            function,
            known,
            so_far: Behaviour::default(),
            visited: Vec::new(),
            refusals: Vec::new(),
        };
        order.follow(&function.body);
        (order.so_far, order.refusals)
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, function) in spec.functions.iter().enumerate() {
            let (found, old) = (follow(&known, function).0, known[index]);
            known[index] =
                Behaviour { talks: old.talks.or(found.talks), blocks: old.blocks.or(found.blocks) };
            changed |= known[index] != old;
        }
    }
    let others = spec.schema.cases(&Ty::NODE).without(roots);
    let functions = under(spec, others.listed());
    // What is inside something that must go anyway needs no message.
    let refused: Vec<_> =
        diagnostics.iter().filter(|each| each.is_error()).map(|each| each.span).collect();
    let is_new = |Diagnostic { span, .. }: &Diagnostic| {
        !refused
            .iter()
            .any(|outer| outer.file == span.file && outer.range().contains(&span.range().start))
    };
    diagnostics.extend(
        functions.filter_map(|function| follow(&known, function).1.into_iter().find(is_new)),
    );
}

struct Order<'a> {
    spec: &'a Spec,
    function: &'a Function,
    known: &'a [Behaviour],
    so_far: Behaviour,
    /// The nodes that `T` has been asked for, as they are written. Asking again is no talk.
    visited: Vec<String>,
    refusals: Vec<Diagnostic>,
}

impl Order<'_> {
    fn follow(&mut self, expr: &Expr) {
        let (before, visited) = (self.so_far.blocks, self.visited.len());
        match (&expr.kind, expr.operands()) {
            (ExprKind::If(_) | ExprKind::IfSome(..), [condition, branches @ ..]) => {
                self.follow(condition);
                let (start, visited, mut end) =
                    (self.so_far.blocks, self.visited.len(), self.so_far.blocks);
                for branch in branches {
                    self.so_far.blocks = start;
                    self.follow(branch);
                    self.visited.truncate(visited);
                    end = end.or(self.so_far.blocks);
                }
                self.so_far.blocks = end;
            }
            (ExprKind::Loop(..), [source, body]) => {
                [source, body, body].into_iter().for_each(|part| {
                    self.follow(part);
                    self.visited.truncate(visited);
                })
            }
            // A message is written only for a mistake, and only once what it shows is known.
            (ExprKind::Op(Op::Report(_), _), _) => {}
            (ExprKind::Op(Op::BottomUp(BottomUp::Attempt), _), [statement]) => {
                self.follow(statement);
                self.so_far.blocks = before;
            }
            (_, operands) => {
                operands.iter().for_each(|operand| self.follow(operand));
                self.note(expr);
            }
        }
    }

    /// Whether a test has narrowed this type, which is then known.
    fn is_tested(&self, ty: &Expr) -> bool {
        match ty.kind {
            ExprKind::Local(local) => !self.function.locals[local].ty.is_within(&ty.ty),
            _ => ty.op() == Some(&Op::Visit),
        }
    }

    fn note(&mut self, expr: &Expr) {
        let here = Some(expr.span);
        let own = match expr.op() {
            Some(Op::Call(id)) => Behaviour {
                talks: self.known[id.0].talks.and(here),
                blocks: self.known[id.0].blocks.and(here),
            },
            Some(Op::Visit) => {
                let node = self.spec.files.quote(expr.span);
                let is_new = !self.visited.contains(&node) || !node.starts_with("T(");
                self.visited.push(node);
                Behaviour { talks: here.filter(|_| is_new), blocks: None }
            }
            Some(Op::BottomUp(BottomUp::Structure)) if self.is_tested(&expr.operands()[0]) => {
                return;
            }
            Some(Op::Declare { .. }) => Behaviour { talks: here, blocks: None },
            Some(Op::BottomUp(op)) => Behaviour {
                talks: here.filter(|_| matches!(op, BottomUp::Ask { .. })),
                blocks: here.filter(|_| expr.can_stop()),
            },
            _ => return,
        };
        if let (Some(talk), Some(block)) = (own.talks, self.so_far.blocks) {
            let error = refusal(talk, "it comes after a test that may have to wait")
                .with_label(block, "this needs what only the context knows");
            self.refusals.push(error.with_help("call `T`, look up and declare first, and test afterwards; a `check` can stand anywhere"));
        }
        self.so_far = Behaviour {
            talks: self.so_far.talks.or(own.talks),
            blocks: self.so_far.blocks.or(own.blocks),
        };
    }
}
