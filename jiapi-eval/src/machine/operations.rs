//! The operations on values alone.

use std::ops::RangeInclusive;

use jiapi_runtime::support::{self as rt, Fault, Stop, Value as _};
use jiapi_runtime::{Real, Text};
use jiapi_spec::ir::*;

use super::{Built, Env, Frame, Machine, Value};

pub(super) fn range(closed: bool, ends: &[Value]) -> RangeInclusive<i64> {
    let (low, high) = (ends[0].int(), ends[1].int());
    if closed {
        low..=high
    } else {
        high.checked_sub(1).map_or(RangeInclusive::new(1, 0), |last| low..=last)
    }
}

/// Whether it only looks at one value. Most operations do, and they need no list of operands.
pub(super) fn is_glance(op: &Op) -> bool {
    use Op::*;
    matches!(op, Not | Some | Unwrap | Project(_) | Field(..) | Is(_) | Size)
}

impl<'s> Machine<'s> {
    #[inline]
    pub(super) fn glance(&self, op: &Op, operand: Value) -> Value {
        match (op, &operand) {
            (Op::Not, _) => Value::Bool(!operand.bool()),
            (Op::Project(index), _) => operand.items()[*index].clone(),
            (Op::Field(_, index), Value::Node(node)) => {
                let node = self.node(*node);
                self.mention(&node, *index);
                node.fields[*index].clone()
            }
            (Op::Field(_, index), _) => self.built(&operand).fields[*index].clone(),
            (Op::Is(cases), _) => Value::Bool(cases.contains(self.case(&operand))),
            (Op::Size, Value::Map(map)) => Value::Int(map.len() as i64),
            (Op::Size, _) => Value::Int(operand.items().len() as i64),
            // An optional is its value.
            _ => operand,
        }
    }

    /// An operation on the values of its operands.
    pub fn apply(
        &self,
        env: &Env,
        frame: &Frame,
        expr: &'s Expr,
        op: &'s Op,
        args: Vec<Value>,
    ) -> Result<Value, Stop> {
        let attempt = |result: Result<Value, Fault>| {
            result.map_err(|fault| self.state.messages.fault(self.spec.site(expr.span), fault))
        };
        Ok(match (op, &args[..]) {
            (Op::Call(id), _) => self.call(env, *id, args)?,
            (_, [operand]) if is_glance(op) => self.glance(op, operand.clone()),
            (Op::Equal, [a, b]) => Value::Bool(a == b),
            (Op::Compare(comparison), [Value::Real(a), Value::Real(b)]) => {
                Value::Bool(compare(*comparison, a, b))
            }
            (Op::Compare(comparison), [Value::Big(a), Value::Big(b)]) => {
                Value::Bool(compare(*comparison, a, b))
            }
            (Op::Compare(comparison), [Value::Text(a), Value::Text(b)]) => {
                Value::Bool(compare(*comparison, a, b))
            }
            (Op::Compare(comparison), [a, b]) => {
                Value::Bool(compare(*comparison, a.int(), b.int()))
            }
            (Op::Arithmetic(how), [Value::Real(a), .., Value::Real(b)]) => {
                Value::Real(Real(on_reals(*how, a.0, b.0)))
            }
            (Op::Arithmetic(how), [Value::Real(a)]) => Value::Real(Real(on_reals(*how, a.0, 0.0))),
            (Op::Arithmetic(how), [a, rest @ ..]) => {
                attempt(on_ints(*how, a.int(), rest.first().map_or(0, Value::int)).map(Value::Int))?
            }
            (Op::Bits(how), [a, rest @ ..]) => {
                attempt(on_bits(*how, a.int(), rest.first().map_or(0, Value::int)).map(Value::Int))?
            }
            (Op::Convert, [Value::Real(real)]) => Value::Int(real.0 as i64),
            (Op::Convert, [int]) => Value::Real(Real(int.int() as f64)),
            (Op::Primitive(primitive), _) => attempt(super::primitives::call(*primitive, &args))?,
            (Op::Components, [graph]) => {
                let entry = |pair: &Value| {
                    (pair.items()[0].clone(), pair.items()[1].items().iter().cloned().collect())
                };
                let groups = rt::components(&Vec::from_iter(graph.items().iter().map(entry)));
                Value::list(groups.iter().map(|group| Value::List(group.clone().into())))
            }
            (Op::Tuple, _) => Value::Tuple(args.into()),
            (Op::Construct(constructor), _) => self.construct(*constructor, args),
            (Op::Collection, _) => Value::collection(&expr.ty, args),
            (Op::Range { closed }, ends) => Value::list(range(*closed, ends).map(Value::Int)),
            (Op::Index, [Value::Map(map), key]) => map.get(key).cloned().into(),
            (Op::Index, [Value::List(list), index]) => attempt(list.at(index.int()))?,
            (Op::Contains, [key, Value::Map(map)]) => Value::Bool(map.get(key).is_some()),
            (Op::Contains, [item, Value::Set(set)]) => Value::Bool(set.contains(item)),
            (Op::Contains, [item, list]) => Value::Bool(list.items().contains(item)),
            (Op::Skip, [Value::List(list), count]) => {
                attempt(list.skip(count.int()).map(|rest| Value::List(rest.into())))?
            }
            (Op::First, [items]) => items.items().first().cloned().into(),
            (Op::Last, [items]) => items.items().last().cloned().into(),
            (Op::Only, [items]) => rt::only(items.items()).into(),
            (Op::Reverse, [items]) => Value::list(items.items().iter().rev().cloned()),
            (Op::Format, _) => {
                let pieces = args
                    .iter()
                    .zip(expr.operands())
                    .map(|(value, piece)| self.plain(value, &piece.ty));
                Value::Text(pieces.collect::<String>().into())
            }
            (Op::Join, [items, separator]) => Value::Text(rt::join(
                &items.items().iter().map(Value::text).collect::<Vec<Text>>(),
                &separator.text(),
            )),
            (Op::Intern, [text]) => Value::Id(self.names.intern(&text.text())),
            (Op::Nearest, [name, candidates]) => {
                let known: Vec<_> = candidates.items().iter().map(Value::id).collect();
                self.recorder.as_ref().inspect(|recorder| recorder.guess(name.id(), &known));
                rt::nearest(&self.names, name.id(), &known).map(Value::Id).into()
            }
            (Op::AtomicLess | Op::AtomicLub | Op::AtomicGlb, [a, b]) => self.in_order(op, a, b),
            (Op::HasError, [value]) => Value::Bool(value.has_error()),
            _ => self.touch_state(env, frame, expr, op, args)?,
        })
    }

    pub fn construct(&self, constructor: Constructor, fields: Vec<Value>) -> Value {
        match constructor {
            Constructor::Type(_) => {
                Value::Type(self.types.intern_type(Built::new(constructor, fields)))
            }
            Constructor::Record(_) => {
                Value::Record(self.records.intern(Built::new(constructor, fields)))
            }
            Constructor::Node(kind) => Value::Node(self.add_node(super::Node {
                kind,
                fields,
                span: self.site.get(),
                name_spans: Vec::new(),
            })),
        }
    }

    /// The structure of a type or a record.
    pub fn built(&self, value: &Value) -> &Built {
        match value {
            Value::Record(record) => self.records.get(*record),
            _ => self.kind(value.ty()),
        }
    }

    fn case(&self, value: &Value) -> usize {
        match value {
            Value::Variant(index) => *index,
            Value::Node(node) => self.node(*node).kind,
            _ => self.built(value).case,
        }
    }

    fn in_order(&self, op: &Op, a: &Value, b: &Value) -> Value {
        let order = &self.spec.schema.order;
        let row = |ty: &Value| {
            let case = (!ty.ty().is_variable()).then(|| self.case(ty))?;
            case.checked_sub(1).filter(|&row| row < order.less.len())
        };
        let rows = row(a).zip(row(b));
        let bound = match op {
            Op::AtomicLess => return Value::Bool(rows.is_some_and(|(a, b)| order.less[a][b])),
            Op::AtomicLub => Order::lub,
            _ => Order::glb,
        };
        rows.and_then(|(a, b)| bound(order, a, b))
            .map(|row| self.construct(Constructor::Type(row + 1), Vec::new()))
            .into()
    }

    /// A value that needs no function of the spec to be shown.
    pub fn plain(&self, value: &Value, ty: &Ty) -> String {
        match (value, ty.required()) {
            (Value::Bool(truth), _) => truth.to_string(),
            (Value::Int(number), _) => number.to_string(),
            (Value::Big(number), _) => number.to_string(),
            (Value::Place(place), _) => self.plain(
                &place.name.map_or(Value::Node(place.node), |(name, _)| Value::Id(name)),
                ty,
            ),
            (Value::Real(number), _) => number.to_string(),
            (Value::Id(name), _) => self.names.text(*name).to_string(),
            (Value::Variant(index), Ty::Enum(id)) => {
                self.spec.schema.enums[*id].variants[*index].name.clone()
            }
            (Value::Node(node), _) => self.spec.schema.nodes[self.node(*node).kind].name.clone(),
            (Value::Text(text), _) => text.to_string(),
            _ => "nil".into(),
        }
    }
}

fn compare<N: PartialOrd>(comparison: Comparison, a: N, b: N) -> bool {
    match comparison {
        Comparison::Less => a < b,
        Comparison::AtMost => a <= b,
        Comparison::Greater => a > b,
        Comparison::AtLeast => a >= b,
    }
}

fn on_reals(how: Arithmetic, a: f64, b: f64) -> f64 {
    match how {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        Arithmetic::Divide => a / b,
        Arithmetic::Remainder => a % b,
        Arithmetic::Negate => -a,
        Arithmetic::Abs => a.abs(),
    }
}

fn on_ints(how: Arithmetic, a: i64, b: i64) -> Result<i64, Fault> {
    match how {
        Arithmetic::Add => rt::add(a, b),
        Arithmetic::Subtract => rt::subtract(a, b),
        Arithmetic::Multiply => rt::multiply(a, b),
        Arithmetic::Divide => rt::divide(a, b),
        Arithmetic::Remainder => rt::remainder(a, b),
        Arithmetic::Negate => rt::negate(a),
        Arithmetic::Abs => rt::abs(a),
    }
}

fn on_bits(how: Bits, a: i64, b: i64) -> Result<i64, Fault> {
    match how {
        Bits::And => Ok(a & b),
        Bits::Or => Ok(a | b),
        Bits::Xor => Ok(a ^ b),
        Bits::Not => Ok(!a),
        Bits::WrappingAdd => Ok(a.wrapping_add(b)),
        Bits::WrappingSubtract => Ok(a.wrapping_sub(b)),
        Bits::WrappingMultiply => Ok(a.wrapping_mul(b)),
        Bits::ShiftLeft => rt::shift_left(a, b),
        Bits::ShiftRight => rt::shift_right(a, b),
        Bits::Wrap => rt::wrap(a, b),
        Bits::WrapUnsigned => rt::wrap_unsigned(a, b),
    }
}
