//! `jiapi explain`: the derivation of a formula, recorded as the machine evaluates it.

use std::ops::Range;

use jiapi_runtime::{Diagnostic, Span};
use jiapi_spec::ir::*;

use crate::machine::{Env, Exit, Flow, Frame, Machine, Value};

/// More than anyone reads; an endless recursion would have far more.
const MAX_STEPS: usize = 20_000;
const MAX_DEPTH: usize = 60;
const QUESTION: &str = "\ndef _question() =\n";

/// The steps so far, in the order in which they are printed.
#[derive(Default)]
pub struct Trace {
    steps: Vec<Step>,
    depth: usize,
    abridged: bool,
}

struct Step {
    depth: usize,
    /// Whether it holds, if it is a formula.
    holds: Option<bool>,
    text: String,
    source: String,
}

/// The derivation of a formula.
pub struct Explanation {
    pub text: String,
    /// Whether it is true, or has a value and gave rise to no error.
    pub holds: bool,
}

/// Explains `formula`, or gives its mistakes, which are in the file after the spec's own.
pub fn explain(spec: &Spec, formula: &str) -> Result<Explanation, Vec<Diagnostic>> {
    let compiled = jiapi_spec::compile_with(spec, &format!("{QUESTION}{formula}"));
    let Some(extended) = compiled.spec else {
        let mut errors: Vec<_> =
            compiled.diagnostics.into_iter().filter(Diagnostic::is_error).collect();
        let spans = errors.iter_mut().flat_map(|error| {
            error.labels.iter_mut().map(|label| &mut label.span).chain([&mut error.span])
        });
        for span in spans.filter(|span| span.file > spec.files.own) {
            [span.start, span.end] =
                [span.start, span.end].map(|offset| offset.saturating_sub(QUESTION.len() as u32));
        }
        return Err(errors);
    };
    let id = FunctionId(
        extended
            .functions
            .iter()
            .rposition(|function| function.name == "_question")
            .unwrap_or_default(),
    );
    let machine = Machine::new(&extended);
    let (text, value) =
        machine.derive(&mut machine.frame(id, Vec::new()), &extended.functions[id].body);
    let faults = machine
        .state
        .messages
        .diagnostics(|_| Span::default())
        .into_iter()
        .filter(|each| each.code == "SpecFault");
    let faults: String = faults.map(|fault| format!("{}\n", fault.message)).collect();
    let (verdict, holds) = match &value {
        Some(Value::Bool(holds)) => {
            ((if *holds { "It holds." } else { "It does not hold." }).into(), *holds)
        }
        Some(Value::Unit) | None if machine.state.messages.failed() => {
            ("It has errors.".into(), false)
        }
        Some(Value::Unit) | None => ("It has no errors.".into(), true),
        Some(value) => (
            format!("Its value is {}.", machine.describe(value, &extended.functions[id].result, 3)),
            !machine.state.messages.failed(),
        ),
    };
    Ok(Explanation { text: format!("{text}{faults}\n{verdict}\n"), holds })
}

impl<'s> Machine<'s> {
    /// Evaluates a formula, and draws its derivation.
    pub fn derive(&self, frame: &mut Frame, formula: &'s Expr) -> (String, Option<Value>) {
        let Ok(env) = self.outermost() else { return (String::new(), None) };
        self.trace.replace(Some(Trace::default()));
        let value = match self.eval(&env, frame, formula) {
            Ok(value) | Err(Exit::Return(_, value)) => Some(value),
            Err(Exit::Stop) => None,
        };
        (self.trace.take().unwrap_or_default().draw(), value)
    }

    pub fn steps_so_far(&self) -> usize {
        self.trace.borrow().as_ref().map_or(0, |trace| trace.steps.len())
    }

    /// Drops premises that turned out not to decide anything. What checked a node stays.
    pub fn forget_steps(&self, range: Range<usize>) {
        if let Some(Trace { steps, depth, .. }) = &mut *self.trace.borrow_mut()
            && steps[range.clone()].iter().all(|step| {
                step.depth > *depth && !step.text.starts_with("T(") || step.holds.is_some()
            })
        {
            steps.drain(range);
        }
    }

    /// Evaluates a condition. How a derived function picks its clause is no step, nor is the arm
    /// for another variant.
    pub fn choose(&self, env: &Env, frame: &mut Frame, condition: &'s Expr) -> Result<bool, Exit> {
        let start = self.steps_so_far();
        let holds = self.eval(env, frame, condition)?.bool();
        let is_other_arm = !holds
            && matches!(
                (condition.op(), condition.operands()),
                (Some(Op::Is(_)), [Expr { ty: Ty::Enum(_), .. }])
            );
        let is_dispatch = || {
            self.is_derived(frame.function)
                && condition.find(&|part| matches!(part.op(), Some(Op::Call(_)))).is_none()
        };
        if self.trace.borrow().is_some() && (is_other_arm || is_dispatch()) {
            self.forget_steps(start..self.steps_so_far());
        }
        Ok(holds)
    }

    fn is_derived(&self, id: FunctionId) -> bool {
        matches!(self.spec.functions[id].role, Role::Derived | Role::Pass)
    }

    fn untraced<R>(&self, run: impl FnOnce() -> R) -> R {
        let trace = self.trace.take();
        let result = run();
        self.trace.replace(trace);
        result
    }

    fn with_trace<R: Default>(&self, change: impl FnOnce(&mut Trace) -> R) -> R {
        self.trace.borrow_mut().as_mut().map(change).unwrap_or_default()
    }

    pub fn traced(
        &self,
        env: &Env,
        frame: &mut Frame,
        expr: &'s Expr,
        op: &'s Op,
        operands: &'s [Expr],
    ) -> Flow {
        let is_full =
            self.with_trace(|trace| trace.steps.len() >= MAX_STEPS || trace.depth >= MAX_DEPTH);
        let is_machinery =
            *op == Op::Follows || operands.first().and_then(Expr::op) == Some(&Op::ErrorsSeen);
        if is_full || is_machinery || matches!(op, Op::Format | Op::Join | Op::Place(_)) {
            self.with_trace(|trace| trace.abridged |= is_full);
            return self.untraced(|| self.operation(env, frame, expr, op, operands));
        }
        let is_step = match op {
            Op::Call(id) => {
                !self.spec.functions[*id].effects.builds && !self.is_clause_of(*id, frame.function)
            }
            Op::Infer(infer) => matches!(infer, Infer::Unify | Infer::Instantiate),
            Op::Equal => !self.is_derived(frame.function),
            Op::Contains => !matches!(operands[1].op(), Some(Op::Range { .. })),
            // A comparison that `zip` or `min` makes has no operands of its own in the spec.
            Op::Compare(_) => operands[0].span != expr.span,
            Op::Visit | Op::Lookup(_) | Op::Declare { .. } | Op::Report(_) | Op::Is(_) => true,
            _ => matches!(op, Op::AtomicLess | Op::AtomicLub | Op::AtomicGlb),
        };
        if !is_step {
            // A clause has no step of its own: it is the source of its dispatcher's.
            if let Op::Call(id) = op
                && self.is_clause_of(*id, frame.function)
            {
                let source = self.source(self.spec.functions[*id].span);
                self.with_trace(|trace| {
                    trace
                        .steps
                        .iter_mut()
                        .rfind(|step| step.depth + 1 == trace.depth)
                        .map(|step| step.source = source)
                });
            }
            return self.operation(env, frame, expr, op, operands);
        }
        let args = if let Op::Report(_) = op {
            self.untraced(|| self.values(env, frame, operands))?
        } else {
            self.values(env, frame, operands)?
        };
        let shown: Vec<_> = args
            .iter()
            .zip(operands)
            .map(|(value, operand)| self.describe(value, &operand.ty, 2))
            .collect();
        let (text, source) = self.caption(frame, expr, op, &args, &shown);
        let negation = self
            .negation(expr, &text)
            .filter(|_| expr.ty == Ty::Bool && !self.is_derived(frame.function));
        let (is_negated, text) = (negation.is_some(), negation.unwrap_or(text));
        let is_repeat = *op == Op::Visit && self.state.types.get(args[0].node()).is_some();
        let index = self.steps_so_far();
        self.with_trace(|trace| {
            trace.steps.push(Step { depth: trace.depth, holds: None, text, source });
            trace.depth += 1;
        });
        let result = self.apply(env, frame, expr, op, args.clone());
        let value = if *op == Op::Visit {
            self.state.types.get(args[0].node()).map(Value::Type)
        } else {
            result.clone().ok()
        };
        let (holds, suffix) = match value {
            Some(Value::Bool(holds)) => (Some(holds != is_negated), String::new()),
            None | Some(Value::Unit) => (None, String::new()),
            Some(value) => (None, format!(" = {}", self.describe(&value, &expr.ty, 2))),
        };
        self.with_trace(|trace| {
            trace.depth -= 1;
            trace.steps[index].holds = holds;
            trace.steps[index].text += &suffix;
            trace.steps.truncate(if is_repeat { index } else { usize::MAX });
        });
        Ok(result?)
    }

    /// A step as the spec states it, if that is negated, so that a premise that is met shows as met.
    fn negation(&self, expr: &Expr, step: &str) -> Option<String> {
        let (text, span) = (self.spec.files.text(expr.span), expr.span.range());
        let operator =
            expr.operands().first().and_then(|left| text.get(left.span.range().end..span.end));
        let operator = operator.unwrap_or("").trim_start_matches([' ', '\n', ')']);
        let is_bracketed = text[span.end..].starts_with(')');
        let before = text[..span.start]
            .strip_suffix('(')
            .filter(|_| is_bracketed)
            .unwrap_or(&text[..span.start]);
        let is_negated = before.ends_with(['!', '¬']) || text[span].starts_with(['!', '¬']);
        (is_negated != operator.starts_with(['!', '≠', '∉'])).then(|| match expr.op() {
            Some(Op::Equal) => step.replacen(" == ", " != ", 1),
            Some(Op::Is(_)) => step.replacen(" is ", " is not ", 1),
            _ => format!("not {step}"),
        })
    }

    fn is_clause_of(&self, callee: FunctionId, caller: FunctionId) -> bool {
        let is_operator = self.spec.operators.iter().any(|&(_, id)| id == callee);
        self.is_derived(caller) && !is_operator && callee != caller
    }

    /// The place in the spec, unless `span` is in what was appended to it.
    fn source(&self, span: Span) -> String {
        if span == Span::default() || span.file > self.spec.files.own {
            String::new()
        } else {
            self.spec.place(span)
        }
    }

    fn caption(
        &self,
        frame: &Frame,
        expr: &Expr,
        op: &Op,
        args: &[Value],
        shown: &[String],
    ) -> (String, String) {
        let spec = self.spec;
        let here =
            if self.is_derived(frame.function) { String::new() } else { self.source(expr.span) };
        let namespace =
            |id: &NamespaceId| format!("{}[{}]", spec.schema.namespaces[*id].name, shown[0]);
        let order = || {
            spec.outline
                .iter()
                .find(|passage| passage.title == "atomic")
                .map(|passage| spec.place(passage.span))
                .unwrap_or_default()
        };
        match op {
            Op::Call(id) => {
                let operator =
                    spec.operators.iter().find(|(_, own)| own == id).map(|(operator, _)| *operator);
                let text = match operator {
                    Some(relation) if relation.result() == Ty::Bool => {
                        shown.join(&format!(" {} ", relation.spelling()))
                    }
                    _ => format!(
                        "{}({})",
                        operator.map_or(&spec.functions[*id].name[..], |each| each.spelling()),
                        shown.join(", ")
                    ),
                };
                (
                    text,
                    if self.is_derived(*id) {
                        "by default".into()
                    } else {
                        self.source(spec.functions[*id].span)
                    },
                )
            }
            Op::Visit => {
                let action = &spec.functions[spec.actions[self.node(args[0].node()).kind]];
                (
                    format!("T({})", shown[0]),
                    if action.role == Role::Action {
                        spec.place(action.span)
                    } else {
                        "by default".into()
                    },
                )
            }
            Op::Infer(Infer::Unify) => (format!("unify {}", shown.join(" = ")), here),
            Op::Infer(_) => (format!("instantiate({})", shown[0]), here),
            Op::AtomicLess => (format!("{} < {} in the order", shown[0], shown[1]), order()),
            Op::AtomicLub | Op::AtomicGlb => {
                (format!("the bound of {} and {} in the order", shown[0], shown[1]), order())
            }
            Op::Lookup(id) => (
                namespace(id)
                    + &shown.get(1).map(|owner| format!(" of {owner}")).unwrap_or_default(),
                here,
            ),
            Op::Declare { namespace: id, .. } => {
                (format!("declare {} <- {}", namespace(id), shown[shown.len() - 1]), here)
            }
            Op::Report(report) => (format!("reports {}: {}", report.code, args[0].text()), here),
            _ => {
                let names = |cases: &Cases| {
                    let tested = expr.operands()[0].ty.clone();
                    let name = |case: usize| match &tested {
                        Ty::Type(_) => spec.schema.types[case].name.clone(),
                        Ty::Node(_) => spec.schema.nodes[case].name.clone(),
                        ty => self.plain(&Value::Variant(case), ty),
                    };
                    cases.listed().map(name).collect::<Vec<_>>().join(" or ")
                };
                let instance = match op {
                    Op::Is(cases) => format!("{} is {}", shown[0], names(cases)),
                    Op::Compare(comparison) => {
                        shown.join([" < ", " <= ", " > ", " >= "][*comparison as usize])
                    }
                    _ => shown.join(if *op == Op::Equal { " == " } else { " in " }),
                };
                (instance, here)
            }
        }
    }

    /// A value for a step, with nodes abridged below `depth`.
    pub fn describe(&self, value: &Value, ty: &Ty, depth: usize) -> String {
        let (schema, ty) = (&self.spec.schema, ty.required());
        let built = |shape: &Shape, fields: &[Value]| match depth.checked_sub(1) {
            _ if fields.is_empty() => shape.name.clone(),
            None => format!("{}(…)", shape.name),
            Some(below) => {
                let fields = fields
                    .iter()
                    .zip(&shape.fields)
                    .map(|(value, field)| self.describe(value, &field.ty, below));
                format!("{}({})", shape.name, fields.collect::<Vec<_>>().join(", "))
            }
        };
        let all = |value: &Value, tys: &mut dyn Iterator<Item = Ty>| {
            let shown: Vec<_> = value
                .items()
                .iter()
                .zip(tys)
                .take(8)
                .map(|(item, ty)| self.describe(item, &ty, depth))
                .collect();
            shown.join(", ") + if value.items().len() > 8 { ", …" } else { "" }
        };
        let mut elements = std::iter::repeat(ty.element().unwrap_or(Ty::Unit));
        match value {
            Value::Type(ty) => self.show_further(*ty),
            Value::Text(text) if *ty == Ty::String => format!("{text:?}"),
            Value::Node(node) => {
                built(&schema.nodes[self.node(*node).kind], &self.node(*node).fields)
            }
            Value::Record(_) => {
                built(&schema.records[self.built(value).case].shape, &self.built(value).fields)
            }
            Value::Tuple(_) => format!("({})", all(value, &mut ty.parts().into_iter().cloned())),
            Value::List(_) => format!("[{}]", all(value, &mut elements)),
            Value::Set(_) | Value::Map(_) => {
                format!("{{{}}}", all(&value.clone().listed(), &mut elements))
            }
            _ => self.plain(value, ty),
        }
    }
}

impl Trace {
    fn draw(&self) -> String {
        // From the bottom up, `open[d]` says that a later step of depth `d` still needs its line.
        let (mut open, mut lines) = (Vec::new(), Vec::new());
        for step in self.steps.iter().rev() {
            open.resize(step.depth + 1, false);
            let lead = |(depth, &open): (usize, &bool)| match (depth == step.depth, open) {
                (true, true) => "├─ ",
                (true, false) => "└─ ",
                (false, true) => "│  ",
                (false, false) => "   ",
            };
            let mark = step.holds.map_or("", |holds| if holds { "✓ " } else { "✗ " });
            let source =
                if step.source.is_empty() { String::new() } else { format!("  ({})", step.source) };
            lines.push(format!(
                "{}{mark}{}{source}\n",
                open.iter().enumerate().skip(1).map(lead).collect::<String>(),
                step.text
            ));
            open[step.depth] = true;
        }
        lines
            .into_iter()
            .rev()
            .chain(self.abridged.then(|| "(further steps are left out)\n".into()))
            .collect()
    }
}
