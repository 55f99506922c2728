//! What a spec says outright: its constants, and the types, names and numbers that its rules spell.

use jiapi_eval::{Env, Machine, Value};
use jiapi_runtime::Set;
use jiapi_spec::ir::*;

/// Whether a function's result depends on its arguments alone, and it does nothing else.
pub fn is_pure(function: &Function) -> bool {
    let Effects { env, reads, writes, builds, rust, uninterpreted, .. } = function.effects;
    !(env || reads || writes || builds || rust || uninterpreted)
}

/// Whether a function only gives a name to a value, as `def c <- …` and `def c() = …` do.
pub fn is_constant(function: &Function) -> bool {
    function.arity == 0 && is_pure(function)
}

/// Visits a value and all that is inside it, outside first.
pub fn visit_parts(machine: &Machine, value: &Value, visit: &mut impl FnMut(&Value)) {
    let (mut pending, mut seen) = (vec![value.clone()], Set::new());
    while let Some(value) = pending.pop() {
        visit(&value);
        match &value {
            Value::Type(ty) if ty.has_variable() => {}
            // A type can hold another many times over, and so be far larger than its text.
            Value::Type(_) | Value::Record(_) if seen.insert(value.clone()) => {
                pending.extend(machine.built(&value).fields.iter().rev().cloned());
            }
            _ => pending.extend(value.listed().items().iter().rev().cloned()),
        }
    }
}

/// The values that a spec mentions, with those of its laws first.
#[derive(Default)]
pub struct Mentions {
    /// The types in its constants.
    pub named: Set<Value>,
    /// Those, and the types that its rules write out.
    pub types: Set<Value>,
    /// Names, strings and numbers.
    pub literals: Set<Value>,
}

impl Mentions {
    /// Tests are passed over, since they build ill-formed types on purpose.
    pub fn of(machine: &Machine) -> Self {
        let (spec, mut mentions) = (machine.spec, Mentions::default());
        let Laws { claims, samples, .. } = &spec.laws;
        let in_laws = reachable(&spec.functions, claims.iter().copied());
        let others = (0..spec.functions.len()).map(FunctionId);
        let others =
            others.filter(|id| ![claims, samples, &spec.tests].iter().any(|ids| ids.contains(id)));
        let mut others: Vec<_> = others.collect();
        others.sort_by_key(|id| !in_laws[id.0]);

        // A fault would stay on the machine, so each value is first made on another.
        let constants = others.iter().filter(|&&id| is_constant(&spec.functions[id]));
        let constants = constants.filter(|&&id| Machine::new(spec).run(id, Vec::new()).is_ok());
        let constants: Vec<_> =
            constants.filter_map(|&id| machine.run(id, Vec::new()).ok()).collect();
        claims.iter().for_each(|&id| mentions.read(machine, id, &spec.functions[id].body));
        let of_laws = std::mem::take(&mut mentions.types);
        constants.iter().for_each(|value| mentions.add(machine, value));
        mentions.named = mentions.types;
        mentions.types = of_laws.iter().chain(mentions.named.iter()).cloned().collect();
        for id in others {
            let Function { role, result, body, .. } = &spec.functions[id];
            let is_rule = !role.is_derived() && (*role != Role::Test || in_laws[id.0]);
            if is_rule && *result != Ty::String {
                mentions.read(machine, id, body);
            }
        }
        mentions
    }

    fn read<'s>(&mut self, machine: &Machine<'s>, function: FunctionId, expr: &'s Expr) {
        if matches!(expr.op(), Some(Op::Report(_) | Op::Format | Op::Fault)) {
            return;
        }
        let value = |on: &Machine<'s>| {
            on.eval(&Env::default(), &mut on.frame(function, Vec::new()), expr).ok()
        };
        let is_literal = matches!(expr.kind, ExprKind::Literal(_));
        if expr.ty != Ty::Code
            && is_spelled_out(machine.spec, expr)
            && (is_literal || value(&Machine::new(machine.spec)).is_some())
            && let Some(value) = value(machine)
        {
            self.add(machine, &value);
        }
        expr.operands().iter().for_each(|operand| self.read(machine, function, operand));
    }

    fn add(&mut self, machine: &Machine, value: &Value) {
        visit_parts(machine, value, &mut |part| match part {
            Value::Type(ty) if !ty.has_error() && !ty.has_variable() => {
                self.types.insert(part.clone());
            }
            Value::Id(_) | Value::Text(_) | Value::Int(_) | Value::Real(_) => {
                self.literals.insert(part.clone());
            }
            _ => {}
        });
    }
}

/// Whether a formula is a value that is made of literals and constants alone.
fn is_spelled_out(spec: &Spec, expr: &Expr) -> bool {
    let is_plain = match &expr.kind {
        ExprKind::Literal(_) => true,
        ExprKind::Op(Op::Call(id), _) => is_pure(&spec.functions[*id]) && expr.ty != Ty::Bool,
        ExprKind::Op(Op::Construct(constructor), _) => !matches!(constructor, Constructor::Node(_)),
        ExprKind::Op(op, _) => matches!(
            op,
            Op::Some
                | Op::Tuple
                | Op::Collection
                | Op::Intern
                | Op::Convert
                | Op::Arithmetic(_)
                | Op::Bits(_)
        ),
        _ => false,
    };
    is_plain && expr.operands().iter().all(|operand| is_spelled_out(spec, operand))
}
