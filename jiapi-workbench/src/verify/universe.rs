//! Enumerates types by size. A type's size is 1, and those of its components; each element of a
//! list counts for at least 1. Names and numbers come from small pools and count for nothing.

use std::cell::Cell;

use jiapi_eval::{Machine, Value};
use jiapi_runtime::Text;
use jiapi_spec::ir::*;

const MAX_SIZE: usize = 6;
/// No more ways than this are kept of filling some fields to some size.
const MAX_WAYS: usize = 3_000;
const NAMES: [&str; 2] = ["a", "b"];
const NUMBERS: [i64; 4] = [0, 1, 2, 3];

pub struct Universe {
    /// For each size from 1, the types of each constructor.
    levels: Vec<Vec<Vec<Value>>>,
    /// Whether these are all the types that there are.
    pub is_whole: bool,
}

impl Universe {
    /// `known` are the types of a sample. They stand for their constructor if it depends on
    /// declarations, which is taken to be so where it has a name or a node.
    pub fn new(machine: &Machine, known: &[Value]) -> Self {
        let types = &machine.spec.schema.types;
        let mut builder = Builder { machine, levels: Vec::new(), is_whole: Cell::new(true) };
        for size in 1..=MAX_SIZE + 1 {
            let of_case = |case: usize| {
                if Some(case) == machine.spec.schema.unknown {
                    return Vec::new();
                }
                let fields = &types[case].fields;
                let sampled: Vec<_> =
                    known.iter().filter(|ty| machine.built(ty).case == case).cloned().collect();
                if !sampled.is_empty()
                    && fields
                        .iter()
                        .any(|field| matches!(field.ty.required(), Ty::Id | Ty::Node(_)))
                {
                    builder.is_whole.set(false);
                    return if size == 1 { sampled } else { Vec::new() };
                }
                let made = builder.built(Constructor::Type(case), size - 1);
                let first = sampled
                    .into_iter()
                    .filter(|ty| size == 2 && !fields.is_empty() && !made.contains(ty));
                first.collect::<Vec<_>>().into_iter().chain(made).collect()
            };
            let level = (1..types.len()).map(of_case).collect();
            builder.levels.push(level);
        }
        let is_flat = |field: &Field| {
            !machine.spec.schema.holds(&field.ty, &|part| matches!(part, Ty::Type(cases) if !cases.is_subset(&machine.spec.schema.atomics())))
        };
        let is_bounded = types
            .iter()
            .all(|shape| shape.fields.iter().all(is_flat) && shape.fields.len() < MAX_SIZE);
        let is_last_empty =
            builder.levels.pop().is_some_and(|level| level.iter().all(Vec::is_empty));
        Universe {
            is_whole: builder.is_whole.get() && is_bounded && is_last_empty,
            levels: builder.levels,
        }
    }

    /// Whether any of these types has this constructor.
    pub fn has(&self, case: usize) -> bool {
        self.levels.iter().any(|level| !level[case - 1].is_empty())
    }

    pub fn count(&self) -> usize {
        self.levels.iter().flatten().map(Vec::len).sum()
    }

    /// The smallest types with their sizes, and the size up to which none is left out. Where a size
    /// does not fit whole, each constructor gets its share, spread over its types.
    pub fn smallest(&self, limit: usize) -> (Vec<(Value, usize)>, usize) {
        let (mut chosen, mut whole) = (Vec::new(), 0);
        for (level, size) in self.levels.iter().zip(1..) {
            let mut groups: Vec<_> = level.iter().filter(|types| !types.is_empty()).collect();
            let fits =
                groups.iter().map(|types| types.len()).sum::<usize>() + chosen.len() <= limit;
            if !fits {
                groups.sort_by_key(|types| types.len());
            }
            for (index, types) in groups.iter().enumerate() {
                let share = if fits {
                    types.len()
                } else {
                    (limit.saturating_sub(chosen.len()) / (groups.len() - index))
                        .clamp(usize::from(size == 1), types.len())
                };
                chosen
                    .extend((0..share).map(|nth| (types[nth * types.len() / share].clone(), size)));
            }
            if !fits {
                break;
            }
            whole = size;
        }
        (chosen, whole)
    }

    /// A few small types of each constructor, in the order of their declarations.
    pub fn representatives(&self, each: usize) -> Vec<Value> {
        let of_case = |case: usize| {
            self.levels.iter().flat_map(move |level| &level[case]).take(each).cloned()
        };
        (0..self.levels[0].len()).flat_map(of_case).collect()
    }
}

struct Builder<'m, 's> {
    machine: &'m Machine<'s>,
    levels: Vec<Vec<Vec<Value>>>,
    is_whole: Cell<bool>,
}

impl Builder<'_, '_> {
    fn built(&self, constructor: Constructor, size: usize) -> Vec<Value> {
        let fields = &self.machine.spec.schema.shape(constructor).fields;
        let is_legal = |values: &Vec<Value>| {
            fields.iter().enumerate().all(|(index, field)| match &values[..=index] {
                [.., Value::Int(low), Value::Int(high)] if field.ends_range => low <= high,
                _ => !field.nonempty || !values[index].items().is_empty(),
            })
        };
        let ways = self.product(&fields.iter().map(|field| &field.ty).collect::<Vec<_>>(), size);
        ways.into_iter()
            .filter(is_legal)
            .map(|values| self.machine.construct(constructor, values))
            .collect()
    }

    /// Each of `heads` of some size, before each of `tails` of the rest of `size`.
    fn combine(
        &self,
        size: usize,
        heads: impl Fn(usize) -> Vec<Value>,
        tails: impl Fn(usize) -> Vec<Vec<Value>>,
    ) -> Vec<Vec<Value>> {
        let mut ways = Vec::new();
        for (own, heads) in
            (0..=size).map(|own| (own, heads(own))).filter(|(_, heads)| !heads.is_empty())
        {
            let tails = tails(size - own);
            let pairs = heads.iter().flat_map(|head| {
                tails.iter().map(move |tail| [std::slice::from_ref(head), tail].concat())
            });
            ways.extend(pairs.take(MAX_WAYS - ways.len()));
        }
        self.is_whole.set(self.is_whole.get() && ways.len() < MAX_WAYS);
        ways
    }

    fn product(&self, tys: &[&Ty], size: usize) -> Vec<Vec<Value>> {
        match tys {
            [] => vec![Vec::new(); usize::from(size == 0)],
            [first, rest @ ..] => {
                self.combine(size, |own| self.values(first, own), |left| self.product(rest, left))
            }
        }
    }

    fn sequences(&self, element: &Ty, size: usize) -> Vec<Vec<Value>> {
        let elements = |own| match own {
            0 => Vec::new(),
            1 => [self.values(element, 0), self.values(element, 1)].concat(),
            _ => self.values(element, own),
        };
        if size == 0 {
            vec![Vec::new()]
        } else {
            self.combine(size, elements, |left| self.sequences(element, left))
        }
    }

    /// The values of `ty` that have exactly this size.
    fn values(&self, ty: &Ty, size: usize) -> Vec<Value> {
        let schema = &self.machine.spec.schema;
        if !matches!(ty, Ty::Type(_) | Ty::Optional(_) | Ty::Bool | Ty::Enum(_)) {
            self.is_whole.set(false);
        }
        match ty {
            Ty::Type(cases) => {
                let level = size
                    .checked_sub(1)
                    .and_then(|index| self.levels.get(index))
                    .into_iter()
                    .flatten();
                level
                    .zip(1..)
                    .filter(|(_, case)| cases.contains(*case))
                    .flat_map(|(types, _)| types.clone())
                    .collect()
            }
            Ty::Optional(inner) => (size == 0)
                .then_some(Value::Nil)
                .into_iter()
                .chain(self.values(inner, size))
                .collect(),
            Ty::List(_) | Ty::Set(_) | Ty::Map(..) => {
                let made = self
                    .sequences(&ty.element().unwrap_or(Ty::Unit), size)
                    .into_iter()
                    .map(|items| Value::collection(ty, items));
                made.collect::<jiapi_runtime::Set<_>>().to_vec()
            }
            Ty::Tuple(_) => self
                .product(&ty.parts(), size)
                .into_iter()
                .map(|parts| Value::Tuple(parts.into()))
                .collect(),
            Ty::Record(id) if schema.records[*id].group => {
                self.built(Constructor::Record(*id), size)
            }
            Ty::Record(id) if size > 0 => self.built(Constructor::Record(*id), size - 1),
            _ if size > 0 => Vec::new(),
            Ty::Id => NAMES.map(|name| self.machine.name(name)).into(),
            Ty::String => NAMES.map(|name| Value::Text(Text::literal(name))).into(),
            Ty::Int => NUMBERS.map(Value::Int).into(),
            Ty::Real => [0.0, 1.0].map(|real| Value::Real(real.into())).into(),
            Ty::Bool => [false, true].map(Value::Bool).into(),
            Ty::Enum(_) => schema.cases(ty).listed().map(Value::Variant).collect(),
            _ => Vec::new(),
        }
    }
}
