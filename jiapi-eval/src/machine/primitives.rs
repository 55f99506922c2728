//! Calls of the runtime's built-in functions on plain values.

use jiapi_runtime::support::{Fault, primitives};
use jiapi_runtime::{BigInt, List, Real, Text};
use jiapi_spec::ir::Primitive;

use super::Value;

/// What a primitive can give.
trait Given {
    fn value(self) -> Value;
}

macro_rules! given {
    ($($ty:ty => $variant:ident),*) => {$(
        impl Given for $ty {
            fn value(self) -> Value {
                Value::$variant(self)
            }
        }
    )*};
}

given!(bool => Bool, i64 => Int, BigInt => Big, Real => Real, Text => Text);

impl<T: Given> Given for Option<T> {
    fn value(self) -> Value {
        self.map(T::value).into()
    }
}

impl Given for List<Text> {
    fn value(self) -> Value {
        Value::list(self.iter().cloned().map(Value::Text))
    }
}

#[rustfmt::skip]
macro_rules! taken {
    (String $value:expr) => { $value.text() };
    (Int $value:expr) => { $value.int() };
    (Big $value:expr) => { $value.big() };
    (Real $value:expr) => { $value.real() };
}

#[rustfmt::skip]
macro_rules! outcome {
    ($call:expr, faults) => { $call? };
    ($call:expr,) => { $call };
}

macro_rules! dispatch {
    ($($feature:ident: $($name:ident $spelling:literal ($($param:ident),*) $result:ident $($faults:ident)?;)*)=>*) => {
        pub(super) fn call(primitive: Primitive, args: &[Value]) -> Result<Value, Fault> {
            let mut args = args.iter();
            let mut next = || args.next().unwrap_or(&Value::Nil);
            Ok(match primitive {$($(
                Primitive::$name => {
                    outcome!(primitives::$name($(taken!($param next())),*), $($faults)?).value()
                }
            )*)*})
        }
    };
}

jiapi_spec::with_primitives!(dispatch);
