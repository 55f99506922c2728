//! The values of the spec language.

use std::rc::Rc;

use jiapi_runtime::support::{self as rt, Bits};
use jiapi_runtime::{BigInt, Handle, List, Map, Name, NodeId, Real, Set, Text, Type};
use jiapi_spec::ir::{Constructor, Ty};

/// A value. An optional that is not `nil` is its value, since optionals do not nest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Unit,
    Nil,
    Bool(bool),
    Int(i64),
    Big(BigInt),
    Real(Real),
    Text(Text),
    Id(Name),
    Variant(usize),
    Type(Type),
    Record(Handle<Built>),
    Node(NodeId),
    Tuple(Rc<[Value]>),
    List(Rc<List<Value>>),
    Set(Rc<Set<Value>>),
    Map(Rc<Map<Value, Value>>),
    Place(Rc<rt::Place>),
    Attempt(Rc<rt::Attempt<Value>>),
}

/// A type or a record: which it is among its kind, and its fields.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Built {
    pub case: usize,
    pub fields: Vec<Value>,
    pub is_error: bool,
}

impl Built {
    pub(super) fn new(constructor: Constructor, fields: Vec<Value>) -> Self {
        let (Constructor::Type(case)
        | Constructor::Node(case)
        | Constructor::Record(jiapi_spec::ir::RecordId(case))) = constructor;
        Built {
            case,
            fields,
            is_error: constructor == Constructor::Type(jiapi_spec::ir::Schema::ERROR),
        }
    }
}

impl rt::Value for Built {
    fn has_error(&self) -> bool {
        self.is_error || self.fields.iter().any(rt::Value::has_error)
    }

    fn has_variable(&self) -> bool {
        self.fields.iter().any(rt::Value::has_variable)
    }
}

impl rt::Value for Value {
    fn has_error(&self) -> bool {
        match self {
            Value::Type(ty) => Type::has_error(*ty),
            Value::Record(record) => record.has_error(),
            Value::Tuple(_) | Value::List(_) | Value::Set(_) => {
                self.items().iter().any(Self::has_error)
            }
            Value::Map(map) => map.has_error(),
            _ => false,
        }
    }

    fn has_variable(&self) -> bool {
        match self {
            Value::Type(ty) => Type::has_variable(*ty),
            Value::Record(record) => record.has_variable(),
            Value::Map(map) => map.has_variable(),
            _ => self.items().iter().any(Self::has_variable),
        }
    }
}

macro_rules! accessors {
    ($($method:ident: $variant:ident -> $ty:ty,)*) => {
        impl Value {$(
            pub fn $method(&self) -> $ty {
                let Value::$variant(inner) = self else { unreachable!("the spec is typed, yet this is {self:?}") };
                inner.clone()
            }
        )*}
    };
}

accessors! {
    bool: Bool -> bool,
    int: Int -> i64,
    big: Big -> BigInt,
    real: Real -> Real,
    attempt: Attempt -> Rc<rt::Attempt<Value>>,
    text: Text -> Text,
    id: Id -> Name,
    ty: Type -> Type,
    node: Node -> NodeId,
}

impl Value {
    /// The collection of annotation `ty` that has these elements.
    pub fn collection(ty: &Ty, items: impl IntoIterator<Item = Value>) -> Value {
        let mut collection = match ty {
            Ty::Set(_) => Value::Set(Rc::default()),
            Ty::Map(..) => Value::Map(Rc::default()),
            _ => Value::List(Rc::default()),
        };
        items.into_iter().for_each(|item| collection.insert(item));
        collection
    }

    pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
        Value::List(Rc::new(items.into_iter().collect()))
    }

    pub fn insert(&mut self, item: Value) {
        match self {
            Value::List(list) => Rc::make_mut(list).push(item),
            Value::Set(set) => drop(Rc::make_mut(set).insert(item)),
            Value::Map(map) => {
                Rc::make_mut(map).insert(item.items()[0].clone(), item.items()[1].clone())
            }
            _ => unreachable!("the spec is typed, yet this is {self:?}"),
        }
    }

    /// The parts of a tuple, a list or a set.
    pub fn items(&self) -> &[Value] {
        match self {
            Value::Tuple(parts) => parts,
            Value::List(list) => list,
            Value::Set(set) => set,
            _ => &[],
        }
    }

    /// A map as the list of its entries, and any other collection as it is.
    pub fn listed(self) -> Value {
        match self {
            Value::Map(map) => Value::list(
                map.iter().map(|(key, value)| Value::Tuple([key.clone(), value.clone()].into())),
            ),
            other => other,
        }
    }

    pub fn present(self) -> Option<Value> {
        Some(self).filter(|value| *value != Value::Nil)
    }

    /// A handle as a plain number.
    pub(super) fn bits(&self) -> u32 {
        match self {
            Value::Type(ty) => ty.bits(),
            Value::Record(record) => record.bits(),
            Value::Node(node) => node.bits(),
            _ => self.id().bits(),
        }
    }
}

impl From<Option<Value>> for Value {
    fn from(value: Option<Value>) -> Value {
        value.unwrap_or(Value::Nil)
    }
}
