//! The types of the table of assignability: the atomic ones, and examples that show how each
//! constructor behaves.

use jiapi_eval::{Machine, Value};
use jiapi_runtime::Set;
use jiapi_spec::ir::*;

use crate::constants::visit_parts;
use crate::verify::World;

/// How many of a constructor's types are shown where the spec or its sample names them.
const NAMED: usize = 6;
/// How many made-up types of a constructor are searched for one that accepts another.
const CANDIDATES: usize = 40;

/// The atomic types, and then the examples of each constructor. No two look alike.
pub fn groups(world: &World) -> Vec<Vec<Value>> {
    let (machine, schema) = (&world.machine, &world.machine.spec.schema);
    let (atomics, components) = (schema.order.less.len(), components(machine));
    let mut groups = vec![(1..=atomics).map(|case| atomic(machine, case)).collect::<Vec<_>>()];
    groups.extend((atomics + 1..schema.types.len()).map(|case| examples(world, case, &components)));

    // A constructor can treat subclasses otherwise than numbers, as Java's arrays do.
    let is_named = |types: &&Vec<Value>| types.iter().all(|ty| has_name(machine, ty));
    let classes =
        groups[1..].iter().filter(is_named).find_map(|types| ordered_pair(machine, types));
    if let (Some(classes), Some(low)) = (classes, components.first()) {
        for types in &mut groups[1..] {
            let around = |ty| {
                ordered_pair(
                    machine,
                    &classes.each_ref().map(|class| with_component(machine, ty, low, class)),
                )
            };
            if let Some(pair) =
                types.iter().find_map(around).filter(|_| ordered_pair(machine, types).is_none())
            {
                types.extend(pair);
            }
        }
    }
    let mut labels = Set::new();
    groups.iter_mut().for_each(|types| types.retain(|ty| labels.insert(label(machine, ty))));
    groups.retain(|types| !types.is_empty());
    groups
}

fn has_name(machine: &Machine, ty: &Value) -> bool {
    machine.built(ty).fields.iter().any(|field| matches!(field, Value::Id(_) | Value::Node(_)))
}

/// `ty` with `new` in each field that has `old` and can have any type.
fn with_component(machine: &Machine, ty: &Value, old: &Value, new: &Value) -> Value {
    let built = machine.built(ty);
    let fields = built.fields.iter().zip(&machine.spec.schema.types[built.case].fields);
    let fields =
        fields.map(|(value, field)| if value == old && field.ty == Ty::TYPE { new } else { value });
    machine.construct(Constructor::Type(built.case), fields.cloned().collect())
}

/// The earliest type that accepts another which does not accept it, and that other.
fn ordered_pair(machine: &Machine, types: &[Value]) -> Option<[Value; 2]> {
    let is_above = |&[a, b]: &[&Value; 2]| {
        accepts(machine, a, b) == Some(true)
            && accepts(machine, b, a) == Some(false)
            && label(machine, a) != label(machine, b)
    };
    let mut pairs = types.iter().flat_map(|a| types.iter().map(move |b| [a, b]));
    Some(pairs.find(is_above)?.map(Value::clone))
}

/// What the table calls a type.
pub fn label(machine: &Machine, ty: &Value) -> String {
    let name = || machine.spec.schema.types[machine.built(ty).case].name.clone();
    Some(machine.show(ty.ty())).filter(|shown| !shown.trim().is_empty()).unwrap_or_else(name)
}

fn atomic(machine: &Machine, case: usize) -> Value {
    machine.construct(Constructor::Type(case), Vec::new())
}

/// `None` if the spec faults.
pub fn accepts(machine: &Machine, variable: &Value, value: &Value) -> Option<bool> {
    let assignable = machine.spec.operator(TypeOperator::Assignable);
    machine.run(assignable, vec![variable.clone(), value.clone()]).ok().map(|holds| holds.bool())
}

/// The two atomic types that examples are built from: the one that the spec mentions most, of those
/// that have another above them, and that other. Such a pair shows whether a constructor is covariant.
fn components(machine: &Machine) -> Vec<Value> {
    let (spec, less) = (machine.spec, &machine.spec.schema.order.less);
    let mut uses = vec![0; spec.schema.types.len()];
    for function in spec.functions.iter().filter(|function| !function.role.is_derived()) {
        function.body.walk(&mut |expr| {
            if let Some(Op::Construct(Constructor::Type(case))) = expr.op() {
                uses[*case] += 1;
            }
        });
    }
    let rows = || (0..less.len()).rev();
    let Some(low) = rows().max_by_key(|&row| (less[row].contains(&true), uses[row + 1])) else {
        return Vec::new();
    };
    let high = rows().filter(|&row| row != low).max_by_key(|&row| (less[low][row], uses[row + 1]));
    [low].into_iter().chain(high).map(|row| atomic(machine, row + 1)).collect()
}

fn examples(world: &World, case: usize, components: &[Value]) -> Vec<Value> {
    let World { machine, universe, .. } = world;
    let schema = &machine.spec.schema;
    let mut named = universe.named(machine, case);
    let takes_atomics = schema.types[case].fields.iter().any(|field| {
        schema.holds(&field.ty, &|part| matches!(part, Ty::Type(cases) if cases.contains(1)))
    });
    let is_plain = |ty: &&Value| {
        let mut parts = Vec::new();
        visit_parts(machine, ty, &mut |part| {
            parts.extend(matches!(part, Value::Type(_)).then(|| part.clone()))
        });
        let distinct: Set<_> = parts.iter().cloned().collect();
        distinct.len() == parts.len()
            && (!takes_atomics || parts[1..].iter().all(|part| components.contains(part)))
    };
    let mut candidates: Vec<_> =
        universe.all_of(case).filter(is_plain).take(CANDIDATES).cloned().collect();
    if candidates.is_empty() {
        candidates.extend(universe.all_of(case).take(CANDIDATES).cloned());
    }
    if named.len() > 1 || universe.is_declared(case) {
        candidates = named.iter().take(CANDIDATES).cloned().collect();
        named.truncate(NAMED);
    }
    match ordered_pair(machine, &candidates) {
        Some(pair) => named.extend(pair),
        None => named.extend(candidates.into_iter().take(2)),
    }
    named
}
