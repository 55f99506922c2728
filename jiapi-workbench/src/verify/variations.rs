//! Small types that hold the names and numbers which a spec mentions, in place of the usual ones.

use jiapi_eval::{Machine, Value};
use jiapi_runtime::{Set, Text};
use jiapi_spec::ir::{Constructor, RecordId, Ty};

use super::universe::{Level, NUMBERS};

/// The sizes of each constructor that are varied. The second reaches the names in its lists.
const SIZES: usize = 2;

/// A few types of each of these constructors for each literal. `name` is the one to replace.
pub fn of(
    machine: &Machine,
    levels: &[Level],
    cases: &[usize],
    name: &str,
    literals: &[Value],
) -> Set<Value> {
    let [lowest, .., highest] = NUMBERS;
    let (id, text) = (machine.name(name), Value::Text(Text::from(name)));
    let usual = [id, text, Value::Int(lowest), Value::Int(highest), Value::Real(1.0.into())];
    let patterns = usual.each_ref().map(|usual| patterns(machine, levels, cases, usual));
    let mut types = Set::new();
    for literal in literals {
        // Each is an index into `usual`, and what goes in its place.
        let changes = match literal {
            // A bound is tried from both sides. An end is moved outwards, so a range stays one.
            Value::Int(number) => [*number, number.saturating_add(1), number.saturating_sub(1)]
                .into_iter()
                .filter(|number| !NUMBERS.contains(number))
                .map(|number| (if number < lowest { 2 } else { 3 }, Value::Int(number)))
                .collect(),
            Value::Real(real) => [real.0, real.0 + 1.0, real.0 - 1.0]
                .map(|real| (4, Value::Real(real.into())))
                .into(),
            _ => {
                let word = machine.plain(literal, &Ty::Id);
                vec![(0, machine.name(&word)), (1, Value::Text(word.into()))]
            }
        };
        for (index, new) in changes {
            for pattern in &patterns[index] {
                let case = Constructor::Type(machine.built(pattern).case);
                types.insert(rebuilt(machine, case, pattern, &usual[index], &new));
            }
        }
    }
    types
}

/// Of each constructor's smallest types that have `usual` in a field, the first and the last.
fn patterns(machine: &Machine, levels: &[Level], cases: &[usize], usual: &Value) -> Vec<Value> {
    let has_usual =
        |ty: &&Value| machine.built(ty).fields.iter().any(|field| holds(machine, field, usual));
    let of_case = |case: usize| {
        let ends = move |level: &Level| {
            let mut types = level[case - 1].iter().filter(has_usual).cloned();
            Some([Some(types.next()?), types.next_back()])
        };
        levels.iter().filter_map(ends).take(SIZES).flatten().flatten()
    };
    cases.iter().copied().flat_map(of_case).collect()
}

/// Whether a field has `usual` inside, other than in a further type.
fn holds(machine: &Machine, field: &Value, usual: &Value) -> bool {
    let any = |parts: &[Value]| parts.iter().any(|part| holds(machine, part, usual));
    match field {
        Value::Record(_) => any(&machine.built(field).fields),
        _ => field == usual || any(field.clone().listed().items()),
    }
}

fn rebuilt(
    machine: &Machine,
    constructor: Constructor,
    value: &Value,
    old: &Value,
    new: &Value,
) -> Value {
    let shapes = &machine.spec.schema.shape(constructor).fields;
    let fields = machine.built(value).fields.iter().zip(shapes);
    let fields = fields.map(|(field, shape)| replaced(machine, field, &shape.ty, old, new));
    machine.construct(constructor, fields.collect())
}

fn replaced(machine: &Machine, value: &Value, ty: &Ty, old: &Value, new: &Value) -> Value {
    let ty = ty.required();
    match (value, ty.element()) {
        _ if value == old => new.clone(),
        (Value::Record(_), _) => rebuilt(
            machine,
            Constructor::Record(RecordId(machine.built(value).case)),
            value,
            old,
            new,
        ),
        (Value::Tuple(parts), _) => {
            let parts = parts.iter().zip(ty.parts());
            Value::Tuple(parts.map(|(part, ty)| replaced(machine, part, ty, old, new)).collect())
        }
        (Value::List(_) | Value::Set(_) | Value::Map(_), Some(element)) => {
            let items = value.clone().listed();
            Value::collection(
                ty,
                items.items().iter().map(|item| replaced(machine, item, &element, old, new)),
            )
        }
        _ => value.clone(),
    }
}
