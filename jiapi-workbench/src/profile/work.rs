//! The steps that an operation takes beyond its first: one for each element that it goes through.

use std::rc::Rc;

use jiapi_eval::Value;
use jiapi_runtime::support::SCANNED;
use jiapi_spec::ir::*;

/// Text and a `bigint` are copied and compared many bytes at a time, and this keeps an ordinary word free.
const BYTES_IN_A_STEP: usize = 16;

/// Whether the work depends on the operands or the result. Such an operation takes all its operands
/// as values.
pub fn varies(spec: &Spec, op: &Op, operands: &[Expr]) -> bool {
    use Op::*;
    match op {
        // An inductive set finds its answers by its arguments.
        Call(id) => spec.functions[*id].table.is_some(),
        Contains => !matches!(operands[1].op(), Option::Some(Range { .. })),
        Control(control) => !control.has_block(),
        Infer(infer) => *infer != jiapi_spec::ir::Infer::Within,
        And | Or | Recover | Not | Some | Unwrap | Project(_) | Field(..) | Is(_) | Size => false,
        _ => true,
    }
}

/// The work of reading `args`. What inference does inside types is told by the machine as it happens.
pub fn on_operands(expr: &Expr, op: &Op, args: &[Value]) -> usize {
    match (op, args) {
        (Op::Equal, [a, b]) => compared(a, b),
        (Op::Compare(_), [a, b]) => inside(a).min(inside(b)),
        (Op::Contains, [item, Value::List(list)]) => {
            let read = list.iter().position(|own| own == item).map_or(list.len(), |at| at + 1);
            list[..read].iter().map(|own| 1 + compared(own, item)).sum()
        }
        (Op::Contains | Op::Infer(Infer::Contains), [key, _])
        | (Op::Index | Op::Infer(Infer::Index), [_, key]) => inside(key),
        (Op::Collection, _) if matches!(expr.ty, Ty::List(_)) => args.len(),
        (Op::Collection, _) => args.len() + inside_all(args),
        (Op::Declare { .. }, [_, key, value]) => inside(key) + inside(value),
        (Op::Control(Control::Defer { .. }), [nodes, ..]) => length(nodes),
        (Op::HasError, _) => args.iter().map(searched).sum(),
        (Op::Infer(Infer::Wait { .. }), _) => 0,
        (
            Op::Call(_)
            | Op::Construct(_)
            | Op::Primitive(_)
            | Op::Components
            | Op::Format
            | Op::Join
            | Op::Intern
            | Op::Nearest
            | Op::Report(_)
            | Op::Infer(_),
            _,
        ) => inside_all(args),
        // There is no catch-all, so that a new operation cannot hide its work.
        (Op::Equal | Op::Compare(_) | Op::Contains | Op::Index | Op::Declare { .. }, _)
        | (Op::Not | Op::And | Op::Or | Op::Arithmetic(_) | Op::Bits(_) | Op::Convert, _)
        | (Op::Some | Op::Unwrap | Op::Tuple | Op::Project(_) | Op::Field(..) | Op::Is(_), _)
        | (Op::Range { .. } | Op::Size | Op::Skip | Op::Reverse, _)
        | (Op::First | Op::Last | Op::Only | Op::AtomicLess | Op::AtomicLub | Op::AtomicGlb, _)
        | (Op::Visit | Op::SetType | Op::Context(_) | Op::Attribute(_) | Op::SetAttribute(_), _)
        | (Op::Lookup(_) | Op::Names(_) | Op::Declared(_) | Op::Place(_) | Op::Unplaced, _)
        | (Op::Stop | Op::Fault | Op::Recover | Op::Follows | Op::ErrorsSeen | Op::Control(_), _)
        | (Op::Optimised(_) | Op::IsIndexed | Op::Refer, _)
        | (Op::BottomUp(_) | Op::Universe | Op::Uninterpreted | Op::Reset | Op::Codes(_), _) => 0,
    }
}

/// The work of making `result`.
pub fn on_result(spec: &Spec, expr: &Expr, op: &Op, result: &Value) -> usize {
    match op {
        // What is fetched is searched for an `Error`.
        Op::Context(_) | Op::Attribute(_) | Op::Lookup(_)
            if length(result) > 0 && spec.schema.can_hold_error(&expr.ty) =>
        {
            searched(result)
        }
        Op::Lookup(id) if spec.schema.namespaces[*id].key.is_some() => length(result),
        Op::Primitive(_) => inside(result),
        Op::Range { .. }
        | Op::Skip
        | Op::Reverse
        | Op::Names(_)
        | Op::Declared(_)
        | Op::Infer(Infer::Free)
        | Op::Control(
            Control::Subject
            | Control::Errors
            | Control::Messages
            | Control::Help
            | Control::Close(_),
        ) => length(result),
        _ => 0,
    }
}

/// Adds `item` to `collection`, and gives the work of that.
pub fn insert(collection: &mut Value, item: Value) -> usize {
    let (hashed, holders) = match &*collection {
        Value::Set(set) => (inside(&item), Rc::strong_count(set)),
        Value::Map(map) => (inside(&item.items()[0]), Rc::strong_count(map)),
        Value::List(list) => (0, Rc::strong_count(list)),
        _ => (0, 1),
    };
    // The other holder keeps the old elements where they are, so they have moved only if copied.
    let shared = (holders > 1).then(|| collection.clone());
    collection.insert(item);
    hashed + shared.filter(|old| storage(old) != storage(collection)).map_or(0, |old| length(&old))
}

/// Where a collection keeps its elements; for a map, its values.
fn storage(collection: &Value) -> Option<*const Value> {
    let first = match collection {
        Value::Map(map) => map.iter().next().map(|(_, value)| value),
        _ => collection.items().first(),
    };
    first.map(std::ptr::from_ref)
}

/// The work of `a == b`, which stops at the first difference.
fn compared(a: &Value, b: &Value) -> usize {
    match (a, b) {
        _ if length(a) != length(b) => 0,
        (Value::List(_) | Value::Tuple(_), _) => {
            let pairs = || a.items().iter().zip(b.items());
            let read = pairs().position(|(a, b)| a != b).map_or(length(a), |at| at + 1);
            pairs().take(read).map(|(a, b)| 1 + compared(a, b)).sum()
        }
        _ => inside(a),
    }
}

/// The work of searching a value for an `Error`.
fn searched(value: &Value) -> usize {
    match value {
        // It looks at an entry only once after its insertion.
        Value::Map(_) | Value::Set(_) if length(value) > SCANNED => 0,
        Value::Map(map) => map.iter().map(|(key, value)| 1 + searched(key) + searched(value)).sum(),
        _ => value.items().iter().map(|item| 1 + searched(item)).sum(),
    }
}

fn length(value: &Value) -> usize {
    match value {
        Value::Map(map) => map.len(),
        Value::Text(text) => text.len() / BYTES_IN_A_STEP,
        Value::Big(number) => number.bits() as usize / 8 / BYTES_IN_A_STEP,
        _ => value.items().len(),
    }
}

/// The elements in a value, at any depth. A type or a record is a handle, and has none.
pub fn inside(value: &Value) -> usize {
    length(value)
        + match value {
            Value::Map(map) => map.iter().map(|(key, value)| inside(key) + inside(value)).sum(),
            _ => inside_all(value.items()),
        }
}

pub fn inside_all(values: &[Value]) -> usize {
    values.iter().map(inside).sum()
}
