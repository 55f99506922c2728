//! Looks for a smallest counterexample to a law.

use std::cell::RefCell;
use std::rc::Rc;

use jiapi_eval::{Env, Exit, Frame, Machine, Model, Value};
use jiapi_runtime::{Diagnostic, Span};
use jiapi_spec::ir::*;

use super::universe::{Choice, Names, Universe};
use crate::explain::{Derivation, derive};

/// How many types a law ranges over, by how deep its quantifiers nest beyond its first premise.
const TYPES: [usize; 6] = [1, 2_000, 200, 40, 16, 8];
/// The search gives up after so many evaluations.
const FUEL: usize = 1_000_000;
/// `given` predicates are interpreted over up to so many types, in up to so many ways each time.
const MODEL_SIZE: usize = 3;
const INTERPRETATIONS: usize = 20_000;

/// The state that a sample leaves, and the types that there are in it.
pub struct World<'s> {
    pub machine: Machine<'s>,
    pub universe: Universe,
    model: Rc<Interpretation>,
}

/// What the law that is being tried means by all types, and by its `given` predicates.
struct Interpretation {
    types: RefCell<Value>,
    /// What the predicates have answered; a new question is answered with false.
    answers: RefCell<Vec<(FunctionId, Vec<Value>, bool)>>,
}

impl Model for Interpretation {
    fn universe(&self) -> Value {
        self.types.borrow().clone()
    }

    fn holds(&self, predicate: FunctionId, args: &[Value]) -> bool {
        let mut answers = self.answers.borrow_mut();
        let known = answers.iter().find(|answer| answer.0 == predicate && answer.1 == args);
        known.map(|answer| answer.2).unwrap_or_else(|| {
            answers.push((predicate, args.to_vec(), false));
            false
        })
    }
}

pub enum Finding {
    Counterexample { values: String, derivation: Derivation, fault: Option<String> },
    None { cases: u128, size: usize, exhaustive: bool },
}

impl<'s> World<'s> {
    /// One for each sample, or else one in which nothing is declared.
    pub fn all(spec: &'s Spec, names: Names, diagnostics: &mut Vec<Diagnostic>) -> Vec<World<'s>> {
        let world = |sample: Option<&FunctionId>| {
            let model = Rc::new(Interpretation {
                types: Value::list([]).into(),
                answers: RefCell::default(),
            });
            let machine = Machine::new(spec).with_model(model.clone());
            let span = sample.map_or(Span::default(), |&id| spec.functions[id].span);
            if sample.is_some_and(|&id| machine.run(id, Vec::new()).is_err() || machine.failed()) {
                let notes = machine
                    .messages()
                    .into_iter()
                    .map(|each| format!("{}: {}", each.code, each.message));
                diagnostics.push(notes.fold(
                    Diagnostic::error("Sample", span, "this sample has errors"),
                    Diagnostic::with_note,
                ));
            }
            let known: Vec<_> = machine
                .types()
                .into_iter()
                .filter(|ty| !ty.has_error() && !ty.has_variable())
                .map(Value::Type)
                .collect();
            World { universe: Universe::new(&machine, &known, names), machine, model }
        };
        let samples = &spec.laws.samples;
        (0..samples.len().max(1)).map(|index| samples.get(index)).map(world).collect()
    }

    pub fn try_law(&self, id: FunctionId) -> Finding {
        let (machine, law) = (&self.machine, &self.machine.spec.functions[id]);
        let Ok(env) = machine.outermost() else {
            return Finding::None { cases: 0, size: 0, exhaustive: false };
        };
        let (mut variables, mut matrix) = (Vec::new(), &law.body);
        while let ExprKind::Loop(Loop::All, variable, parts) = &matrix.kind
            && parts[0].op() == Some(&Op::Universe)
        {
            variables.push(*variable);
            matrix = &parts[1];
        }
        let premises = if law.effects.writes || law.effects.uninterpreted {
            Vec::new()
        } else {
            premises(matrix, &variables)
        };
        let mut search = Search {
            machine,
            env,
            frame: machine.frame(id, Vec::new()),
            variables,
            matrix,
            premises,
            types: Vec::new(),
            cases: 0,
            fuel: FUEL,
            best: None,
        };
        if law.effects.uninterpreted {
            return self.try_models(search);
        }
        let inner = nesting(matrix);
        let is_pruned = search.premises.iter().any(|(level, _)| *level < search.variables.len());
        let depth =
            search.variables.len() + inner - usize::from(is_pruned && search.variables.len() > 2);
        let limit = TYPES.get(depth).copied().unwrap_or(4);
        let Choice { types, size, is_whole, outermost } = self.universe.choose(limit);
        self.model.types.replace(Value::list(types.iter().map(|(ty, _)| ty.clone())));
        // A witness is often larger than what it is for, so the outer variables stay smaller.
        let outer = if inner > 0 && !is_whole { size.saturating_sub(1).max(1) } else { usize::MAX };
        let has_room =
            |(ty, size): &(Value, usize)| *size <= outer && (inner == 0 || !outermost.contains(ty));
        search.types = types.into_iter().filter(has_room).collect();
        search.descend(0, 0);
        let bounded = (inner > 0 && !is_whole).then(|| {
            format!(
                "; inner quantifiers ranged over {} types only",
                self.model.types.borrow().items().len()
            )
        });
        let exhaustive = search.fuel > 0 && (depth == 0 || is_whole && !law.effects.reads);
        search.counterexample(bounded.unwrap_or_default()).unwrap_or(Finding::None {
            cases: search.cases,
            size: size.min(outer),
            exhaustive,
        })
    }

    /// Tries every meaning of the `given` predicates on a few types.
    fn try_models(&self, mut search: Search<'_, 's>) -> Finding {
        let (machine, types) = (&self.machine, self.universe.smallest(MODEL_SIZE));
        let most = types.len().min(MODEL_SIZE);
        for size in 1..=most {
            search.types = types[..size].to_vec();
            self.model.types.replace(Value::list(search.types.iter().map(|(ty, _)| ty.clone())));
            self.model.answers.take();
            for _ in 0..INTERPRETATIONS {
                search.descend(0, 0);
                if search.best.is_some() {
                    let show = |values: &[Value]| {
                        values.iter().map(|ty| machine.show(ty.ty())).collect::<Vec<_>>().join(", ")
                    };
                    let facts =
                        self.model.answers.borrow().clone().into_iter().filter(|answer| answer.2);
                    let facts: Vec<_> = facts
                        .map(|(id, args, _)| {
                            format!("{}({})", machine.spec.functions[id].name, show(&args))
                        })
                        .collect();
                    let facts = if facts.is_empty() {
                        "no given predicate holds".into()
                    } else {
                        format!("nothing holds but {}", facts.join(" and "))
                    };
                    if let Some(found) = search.counterexample(format!(
                        "; among the types {}, where {facts}",
                        show(self.model.types.borrow().items())
                    )) {
                        return found;
                    }
                }
                // The answers count up like the digits of a binary number.
                let mut answers = self.model.answers.borrow_mut();
                while answers.pop_if(|answer| answer.2).is_some() {}
                let Some(last) = answers.last_mut() else { break };
                last.2 = true;
            }
        }
        Finding::None { cases: search.cases, size: most, exhaustive: false }
    }
}

/// How deep the quantifiers over all types nest.
fn nesting(expr: &Expr) -> usize {
    let inside = expr.operands().iter().map(nesting).max().unwrap_or(0);
    inside + usize::from(expr.operands().first().and_then(Expr::op) == Some(&Op::Universe))
}

/// The conjuncts before a `=>`, each with how many variables must have values before it and those
/// to its left can be evaluated.
fn premises<'s>(matrix: &'s Expr, variables: &[LocalId]) -> Vec<(usize, &'s Expr)> {
    let (Some(Op::Or), [left, _]) = (matrix.op(), matrix.operands()) else { return Vec::new() };
    let (mut pending, mut premises, mut level) = (
        left.operands().iter().filter(|_| left.op() == Some(&Op::Not)).collect::<Vec<_>>(),
        Vec::new(),
        1,
    );
    while let Some(premise) = pending.pop() {
        if premise.op() == Some(&Op::And) {
            pending.extend(premise.operands().iter().rev());
            continue;
        }
        let is_used = |variable: &LocalId| {
            premise
                .find(&|part| matches!(part.kind, ExprKind::Local(local) if local == *variable))
                .is_some()
        };
        level = level.max(variables.iter().rposition(is_used).map_or(0, |index| index + 1));
        premises.push((level, premise));
    }
    premises
}

struct Search<'m, 's> {
    machine: &'m Machine<'s>,
    env: Env,
    frame: Frame,
    variables: Vec<LocalId>,
    matrix: &'s Expr,
    premises: Vec<(usize, &'s Expr)>,
    /// With their sizes, smallest first.
    types: Vec<(Value, usize)>,
    cases: u128,
    fuel: usize,
    /// The smallest counterexample so far, with its size.
    best: Option<(usize, Vec<Value>)>,
}

impl<'s> Search<'_, 's> {
    /// `None` if the spec faults.
    fn holds(&mut self, formula: &'s Expr) -> Option<bool> {
        self.fuel = self.fuel.saturating_sub(1);
        match self.machine.eval(&self.env, &mut self.frame, formula) {
            Ok(value) | Err(Exit::Return(_, value)) => Some(value.bool()),
            Err(Exit::Stop) => None,
        }
    }

    /// Tries all values for the variables from `level` on, where the others add up to `size`.
    fn descend(&mut self, level: usize, size: usize) {
        let Some(&variable) = self.variables.get(level) else {
            self.cases += 1;
            if self.holds(self.matrix) != Some(true) {
                self.best = Some((size, self.frame.locals.clone()));
            }
            return;
        };
        let later = self.variables.len() - level - 1;
        for index in 0..self.types.len() {
            let (ty, own) = self.types[index].clone();
            if self.fuel == 0
                || self.best.as_ref().is_some_and(|(best, _)| size + own + later >= *best)
            {
                return;
            }
            self.frame.locals[variable.0] = ty;
            let is_vacuous = later > 0
                && (0..self.premises.len()).any(|nth| {
                    self.premises[nth].0 == level + 1
                        && self.holds(self.premises[nth].1) == Some(false)
                });
            match is_vacuous {
                true => self.cases += (self.types.len() as u128).saturating_pow(later as u32),
                false => self.descend(level + 1, size + own),
            }
        }
    }

    fn counterexample(&mut self, remark: String) -> Option<Finding> {
        let machine = self.machine;
        self.frame.locals = self.best.take()?.1;
        let law = &machine.spec.functions[self.frame.function];
        let mut values: Vec<_> = self
            .variables
            .iter()
            .map(|&each| {
                format!(
                    "{} = {}",
                    law.locals[each].name,
                    machine.show(self.frame.locals[each.0].ty())
                )
            })
            .collect();
        values.sort();
        let (derivation, value) = derive(machine, &mut self.frame, self.matrix);
        let fault = value.is_none().then(|| machine.messages().pop()).flatten();
        let fault = fault.map(|fault| fault.message);
        let values = if values.is_empty() {
            "it is false".into()
        } else {
            format!("for {}", values.join(", "))
        };
        Some(Finding::Counterexample { values: values + &remark, derivation, fault })
    }
}
