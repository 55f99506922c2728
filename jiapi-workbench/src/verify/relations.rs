//! Warns of relations that obey every law because they hold too seldom: one that never holds, and a
//! `:=T` under which a type cannot be assigned to itself.

use jiapi_eval::Value;
use jiapi_runtime::{Diagnostic, Set, Span};
use jiapi_spec::ir::*;

use super::{World, declaration};
use crate::constants::{is_pure, visit_parts};

const REFLEXIVE: &str = ":=T is reflexive";
/// How many types are assigned to themselves.
const TYPES: usize = 2_000;
/// How many types of each constructor an operand takes, by the number of operands.
const EACH: [usize; 3] = [200, 40, 6];
/// A relation that would need more cases than this is given the benefit of the doubt.
const CASES: usize = 100_000;

/// The names under which these warnings can be waived.
pub fn waivable(spec: &Spec) -> Vec<String> {
    let types = spec.schema.types.iter().map(|shape| format!("{REFLEXIVE} on {}", shape.name));
    let relations = spec.functions.iter().filter_map(relation_name).map(can_hold);
    [REFLEXIVE.into()].into_iter().chain(types).chain(relations).collect()
}

pub fn warnings(spec: &Spec, worlds: &[World]) -> Vec<Diagnostic> {
    let ids = (0..spec.functions.len()).map(FunctionId);
    let mut warnings: Vec<_> = ids.filter_map(|id| never_holds(spec, id, worlds)).collect();
    warnings.extend(irreflexive(spec, worlds));
    warnings.sort_by_key(|warning| warning.span);
    warnings
}

fn is_waived(spec: &Spec, name: &str) -> bool {
    spec.laws.waivers.iter().any(|waiver| waiver.law == name)
}

fn how_to_waive(name: &str) -> String {
    format!("if that is meant, write `waive \"{name}\" : \"the reason\"`")
}

fn can_hold(relation: &str) -> String {
    format!("{relation} can hold")
}

fn operator_of(function: &Function) -> Option<TypeOperator> {
    let word = function.name.split(' ').next().filter(|_| function.role == Role::Operator)?;
    TypeOperator::ALL.iter().map(|entry| entry.0).find(|operator| operator.word() == word)
}

/// How a written relation or predicate is spelled.
fn relation_name(function: &Function) -> Option<&str> {
    let own = function.name.split(' ').next().filter(|_| function.role == Role::Definition);
    operator_of(function)
        .map(|each| each.spelling())
        .or(own)
        .filter(|_| function.result == Ty::Bool)
}

/// The constructors that each operand can have, if all are types.
fn operands(spec: &Spec, function: &Function) -> Option<Vec<Vec<usize>>> {
    let is_real = |&case: &usize| case != Schema::ERROR && Some(case) != spec.schema.unknown;
    let cases = |local: &Local| match &local.ty {
        Ty::Type(cases) => Some(cases.among(spec.schema.types.len()).filter(is_real).collect()),
        _ => None,
    };
    function.locals[..function.arity].iter().map(cases).collect()
}

/// The function, and those that it calls other than through an operator on types.
fn own_parts(spec: &Spec, id: FunctionId) -> Vec<&Function> {
    let (mut seen, mut pending) = (Set::new(), vec![id]);
    while let Some(id) = pending.pop() {
        if spec.operators.iter().all(|entry| entry.1 != id) && seen.insert(id) {
            pending.extend(spec.functions[id].callees());
        }
    }
    seen.iter().map(|&id| &spec.functions[id]).collect()
}

/// Whether a predicate says plainly `false`: on purpose, or for another spec to override.
fn is_plainly_false(function: &Function) -> bool {
    function.body.find(&|part| part.op().is_some()).is_none()
        && function.body.find(&|part| part.is(&Literal::Bool(false))).is_some()
}

/// Whether a function can tell a large type from the small ones of its constructor.
fn looks_inside(function: &Function) -> bool {
    let is_inside = |part: &Expr| match part.op() {
        Some(Op::Construct(_)) => !part.operands().is_empty(),
        Some(Op::Call(_)) => part.ty == Ty::String,
        op => matches!(op, Some(Op::Field(..) | Op::Infer(Infer::Parts | Infer::Free))),
    };
    function.arity > 0 && function.body.find(&is_inside).is_some()
}

fn never_holds(spec: &Spec, id: FunctionId, worlds: &[World]) -> Option<Diagnostic> {
    let function = &spec.functions[id];
    let (name, operands) = (relation_name(function)?, operands(spec, function)?);
    let (each, parts) = (*EACH.get(function.arity.checked_sub(1)?)?, own_parts(spec, id));
    if function.span.file != spec.files.own
        || !is_pure(function)
        || parts.iter().any(|part| is_plainly_false(part))
        || is_waived(spec, &can_hold(name))
    {
        return None;
    }
    let is_finite =
        operands.iter().flatten().all(|&case| spec.schema.types[case].fields.is_empty());
    // All the operators but `<T` are expected to hold between some type and itself.
    let is_reflexive = operator_of(function).is_some_and(|operator| operator != TypeOperator::Less)
        && operands[0].iter().any(|case| operands[1].contains(case));
    let is_whole = |world: &World| world.universe.is_whole && world.universe.count() <= each;
    let is_certain = is_finite || worlds.iter().all(is_whole);
    // Otherwise it may well hold on larger types than those that are tried.
    if !is_certain && !is_reflexive && parts.iter().any(|part| looks_inside(part)) {
        return None;
    }
    let mut tried = 0;
    for World { machine, universe, .. } in worlds {
        let mut domains = Vec::new();
        for cases in &operands {
            let of_cases: Vec<_> =
                cases.iter().map(|&case| universe.examples(machine, case, each)).collect();
            if of_cases.iter().any(Vec::is_empty) {
                return None;
            }
            domains.push(of_cases.concat());
        }
        let count = domains.iter().map(Vec::len).fold(1, usize::saturating_mul);
        for mut nth in (count <= CASES).then_some(0..count)? {
            let pick = |domain: &Vec<Value>| {
                let index = nth % domain.len();
                nth /= domain.len();
                domain[index].clone()
            };
            machine
                .run(id, domains.iter().map(pick).collect())
                .ok()
                .filter(|holds| !holds.bool())?;
        }
        tried += count;
    }
    let message = match (tried, is_certain) {
        (0, _) => return None,
        (_, true) => format!("this `{name}` never holds"),
        (_, false) => format!("this `{name}` holds in none of the {tried} cases tried"),
    };
    let warning = Diagnostic::warning("NeverHolds", function.span, message);
    Some(warning.with_help(how_to_waive(&can_hold(name))))
}

/// One warning for each rule that is to blame, about the smallest such type of each constructor.
fn irreflexive(spec: &Spec, worlds: &[World]) -> Vec<Diagnostic> {
    let assignable = spec.operator(TypeOperator::Assignable);
    // Without a sample, a rule that looks names up would meet only types that nothing declares.
    let is_blind = spec.functions[assignable].effects.reads && spec.laws.samples.is_empty();
    let mut found: Vec<(Span, usize, String)> = Vec::new();
    for World { machine, universe, .. } in worlds.iter().filter(|_| !is_waived(spec, REFLEXIVE)) {
        let fails = |ty: &Value| {
            (!is_blind || machine.built(ty).fields.is_empty())
                && matches!(machine.run(assignable, vec![ty.clone(); 2]), Ok(Value::Bool(false)))
        };
        let failing: Set<_> =
            universe.choose(TYPES).types.into_iter().map(|entry| entry.0).filter(fails).collect();
        for ty in failing.iter() {
            let (case, mut is_caused) = (machine.built(ty).case, false);
            visit_parts(machine, ty, &mut |part| is_caused |= part != ty && failing.contains(part));
            let waiver = format!("{REFLEXIVE} on {}", spec.schema.types[case].name);
            if !is_caused && !is_waived(spec, &waiver) && found.iter().all(|entry| entry.1 != case)
            {
                found.push((rule_for(spec, case), case, machine.show(ty.ty())));
            }
        }
    }
    found.sort_by_key(|entry| entry.0);
    let warn = |group: &[(Span, usize, String)]| {
        let (span, case, shown) = &group[0];
        let mut warning = Diagnostic::warning(
            "Irreflexive",
            *span,
            format!("`{shown}` cannot be assigned to itself"),
        );
        let others: Vec<_> = group[1..].iter().map(|entry| format!("`{}`", entry.2)).collect();
        warning
            .notes
            .extend((!others.is_empty()).then(|| format!("nor can {}", others.join(", "))));
        warning
            .with_help(how_to_waive(&format!("{REFLEXIVE} on {}", spec.schema.types[*case].name)))
    };
    found.chunk_by(|a, b| a.0 == b.0).map(warn).collect()
}

/// The `:=T` that applies to two types of this constructor, or else the constructor's declaration.
fn rule_for(spec: &Spec, case: usize) -> Span {
    let assignable = &spec.functions[spec.operator(TypeOperator::Assignable)];
    let applies = |clause: &&Function| {
        operator_of(clause) == Some(TypeOperator::Assignable)
            && operands(spec, clause)
                .is_some_and(|all| all.iter().all(|cases| cases.contains(&case)))
    };
    // The operator calls its clauses in the order in which it tries them.
    let clause = assignable.callees().into_iter().map(|id| &spec.functions[id]).find(applies);
    let start = Span { file: spec.files.own, ..Span::default() };
    clause.map(|clause| clause.span).or(declaration(spec, case)).unwrap_or(start)
}
