//! Enumerates types by size. A type's size is 1, and those of its components; each element of a
//! list counts for at least 1. Names and numbers come from small pools and count for nothing.

use std::cell::Cell;

use jiapi_eval::{Machine, Value};
use jiapi_runtime::{Set, Text};
use jiapi_spec::ir::*;

use super::variations;
use crate::constants::Mentions;

const MAX_SIZE: usize = 6;
/// No more ways than this are kept of filling some fields to some size.
const MAX_WAYS: usize = 3_000;
/// The largest size of the types that are built around the spec's own.
const MAX_SIZE_AROUND: usize = 3;
pub const NUMBERS: [i64; 4] = [0, 1, 2, 3];

/// The names that types are built with.
pub type Names = [&'static str; 2];
/// The types of one size, for each constructor but `Error`.
pub type Level = Vec<Vec<Value>>;

pub struct Universe {
    /// For each size from 1.
    levels: Vec<Level>,
    /// The constructors that take their types from a sample.
    declared: Vec<usize>,
    /// The types in the spec's constants.
    constants: Set<Value>,
    /// The types that the spec mentions, then those that have its names and numbers. They count as
    /// of size 1, and are tried besides the others, so that many of them crowd none out.
    own: Vec<Value>,
    /// For each size from 2, the types that have one of those inside.
    around: Vec<Level>,
    /// Whether `levels` has all the types that there are.
    pub is_whole: bool,
}

/// The types that one law is tried on.
pub struct Choice {
    /// With their sizes, smallest first.
    pub types: Vec<(Value, usize)>,
    /// The size up to which none is left out.
    pub size: usize,
    /// Whether they are all the types that there are.
    pub is_whole: bool,
    /// Those that are there only for the spec's sake, and lack some type that is built right on them.
    pub outermost: Set<Value>,
}

impl Universe {
    /// `known` are the types of a sample. They stand for their constructor if it depends on
    /// declarations, which is taken to be so where it has a name or a node.
    pub fn new(machine: &Machine, known: &[Value], names: Names) -> Self {
        let types = &machine.spec.schema.types;
        let mut builder = Builder { machine, names, levels: Vec::new(), is_whole: Cell::new(true) };
        let is_declared = |&case: &usize| {
            known.iter().any(|ty| machine.built(ty).case == case)
                && types[case]
                    .fields
                    .iter()
                    .any(|field| matches!(field.ty.required(), Ty::Id | Ty::Node(_)))
        };
        let (declared, free): (Vec<_>, Vec<_>) = (1..types.len()).partition(is_declared);
        for size in 1..=MAX_SIZE + 1 {
            let of_case = |case: usize| {
                if Some(case) == machine.spec.schema.unknown {
                    return Vec::new();
                }
                let fields = &types[case].fields;
                let sampled: Vec<_> =
                    known.iter().filter(|ty| machine.built(ty).case == case).cloned().collect();
                if declared.contains(&case) {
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
        let (is_whole, levels) =
            (builder.is_whole.get() && is_bounded && is_last_empty, builder.levels);

        let Mentions { named: constants, types: mentioned, literals } = Mentions::of(machine);
        let varied = variations::of(machine, &levels, &free, names[0], &literals);
        let own: Set<_> = mentioned.iter().chain(varied.iter()).cloned().collect();
        let is_new = |ty: &&Value| {
            let case = machine.built(ty).case;
            Some(case) != machine.spec.schema.unknown && !levels[0][case - 1].contains(ty)
        };
        let own: Vec<_> = own.iter().filter(is_new).cloned().collect();
        let around = Builder { levels: Vec::new(), ..builder }.around(&own, &levels, &free);
        Universe { levels, declared, constants, own, around, is_whole }
    }

    /// The enumerated types of a constructor, smallest first.
    pub fn all_of(&self, case: usize) -> impl Iterator<Item = &Value> {
        self.levels.iter().flat_map(move |level| &level[case - 1])
    }

    /// So many of those, and as many of the spec's own and of those around them.
    pub fn examples(&self, machine: &Machine, case: usize, count: usize) -> Vec<Value> {
        let own = self.own.iter().filter(|ty| machine.built(ty).case == case);
        let around = self.around.iter().flat_map(|level| &level[case - 1]).take(count);
        self.all_of(case).take(count).chain(own).chain(around).cloned().collect::<Set<_>>().to_vec()
    }

    /// Whether a constructor takes its types from the sample.
    pub fn is_declared(&self, case: usize) -> bool {
        self.declared.contains(&case)
    }

    /// The types of a constructor that are constants of the spec, or that the sample declares.
    pub fn named(&self, machine: &Machine, case: usize) -> Vec<Value> {
        let constants = self.constants.iter().filter(|ty| machine.built(ty).case == case);
        let declared = self.all_of(case).filter(|_| self.is_declared(case));
        constants.chain(declared).cloned().collect::<Set<_>>().to_vec()
    }

    pub fn count(&self) -> usize {
        self.levels.iter().flatten().map(Vec::len).sum()
    }

    /// About so many of the enumerated types, with their sizes.
    pub fn smallest(&self, limit: usize) -> Vec<(Value, usize)> {
        smallest(&self.levels, 1, limit).0
    }

    /// Those, and besides up to half as many of the spec's own, and a tenth as many around these.
    pub fn choose(&self, limit: usize) -> Choice {
        let (mut types, size) = smallest(&self.levels, 1, limit);
        let is_whole = self.is_whole && types.len() == self.count();
        let (around, around_size) = smallest(&self.around, 2, limit / 10);
        let own = self.own.iter().take(limit / 2).map(|ty| (ty.clone(), 1));
        let (mut seen, mut outermost): (Set<_>, _) =
            (types.iter().map(|entry| entry.0.clone()).collect(), Set::new());
        for (ty, size) in own.chain(around).filter(|(ty, _)| seen.insert(ty.clone())) {
            if size >= around_size {
                outermost.insert(ty.clone());
            }
            types.push((ty, size));
        }
        types.sort_by_key(|entry| entry.1);
        Choice { types, size, is_whole, outermost }
    }
}

/// The smallest types of `levels` with their sizes, and the size up to which none is left out. Where a size
/// does not fit whole, each constructor gets its share, spread over its types.
fn smallest(levels: &[Level], first_size: usize, limit: usize) -> (Vec<(Value, usize)>, usize) {
    let (mut chosen, mut whole) = (Vec::new(), 0);
    for (level, size) in levels.iter().zip(first_size..) {
        let mut groups: Vec<_> = level.iter().filter(|types| !types.is_empty()).collect();
        let fits = groups.iter().map(|types| types.len()).sum::<usize>() + chosen.len() <= limit;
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
            chosen.extend((0..share).map(|nth| (types[nth * types.len() / share].clone(), size)));
        }
        if !fits {
            break;
        }
        whole = size;
    }
    (chosen, whole)
}

struct Builder<'m, 's> {
    machine: &'m Machine<'s>,
    names: Names,
    levels: Vec<Level>,
    is_whole: Cell<bool>,
}

impl Builder<'_, '_> {
    /// The types of the `free` constructors that `usual` lacks, where `own` are of size 1 too.
    fn around(mut self, own: &[Value], usual: &[Level], free: &[usize]) -> Vec<Level> {
        let mut first = usual[0].clone();
        own.iter()
            .rev()
            .for_each(|ty| first[self.machine.built(ty).case - 1].insert(0, ty.clone()));
        self.levels.push(first);
        let mut around = Vec::new();
        for size in (2..=MAX_SIZE_AROUND).filter(|_| !own.is_empty()) {
            let mut level = vec![Vec::new(); usual[0].len()];
            free.iter()
                .for_each(|&case| level[case - 1] = self.built(Constructor::Type(case), size - 1));
            let known: Set<_> = usual[size - 1].iter().flatten().cloned().collect();
            let new = |types: &Vec<Value>| {
                types.iter().filter(|ty| !known.contains(ty)).cloned().collect()
            };
            around.push(level.iter().map(new).collect());
            self.levels.push(level);
        }
        around
    }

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
                made.collect::<Set<_>>().to_vec()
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
            Ty::Id => self.names.map(|name| self.machine.name(name)).into(),
            Ty::String => self.names.map(|name| Value::Text(Text::literal(name))).into(),
            Ty::Int => NUMBERS.map(Value::Int).into(),
            Ty::Real => [0.0, 1.0].map(|real| Value::Real(real.into())).into(),
            Ty::Bool => [false, true].map(Value::Bool).into(),
            Ty::Enum(_) => schema.cases(ty).listed().map(Value::Variant).collect(),
            _ => Vec::new(),
        }
    }
}
