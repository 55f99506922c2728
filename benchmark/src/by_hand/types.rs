//! Tiny's types, as numbers, with the relations of the atomic ones in tables.

use jiapi_runtime::Type;
use jiapi_runtime::support::Bits;
use rustc_hash::FxHashMap;

/// The atomic types have the numbers that the tree gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty(pub(super) u32);

const TAINT: u32 = 1 << 31;
const NAMES: [&str; 11] = [
    "Error", "boolean", "string", "void", "byte", "short", "int", "long", "double", "char", "Null",
];
/// For each atomic type, the set of those that it widens to, with itself.
const ABOVE: [u16; 10] = [
    0,
    0b10,
    0b100,
    0b1000,
    0b1_1111_0000,
    0b1_1110_0000,
    0b1_1100_0000,
    0b1_1000_0000,
    0b1_0000_0000,
    0b11_1100_0000,
];

impl Ty {
    pub const ERROR: Ty = Ty(TAINT);
    /// Of a node that has no type.
    pub(super) const NONE: Ty = Ty(0);
    pub(super) const BOOLEAN: Ty = Ty(1);
    pub(super) const STRING: Ty = Ty(2);
    pub(super) const VOID: Ty = Ty(3);
    pub(super) const NULL: Ty = Ty(10);

    pub(super) fn atomic(which: Type) -> Ty {
        Ty(which.bits())
    }

    pub(super) fn is_tainted(self) -> bool {
        self.0 & TAINT != 0
    }

    pub(super) fn is_numeric(self) -> bool {
        (4..=9).contains(&self.0)
    }

    pub(super) fn is_integral(self) -> bool {
        self.is_numeric() && self.0 != 8
    }

    /// The sum of two numbers.
    pub(super) fn wider(self, other: Ty) -> Ty {
        if self == other {
            self
        } else {
            Ty((ABOVE[self.0 as usize] & ABOVE[other.0 as usize]).trailing_zeros())
        }
    }

    pub(super) fn index(self) -> usize {
        (self.0 & !TAINT) as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Atomic,
    Array(Ty),
    Class { name: u32, parent: Option<Ty> },
}

pub(super) struct Types {
    shapes: Vec<Shape>,
    known: FxHashMap<Shape, Ty>,
    pub(super) class_names: FxHashMap<Ty, String>,
}

impl Types {
    pub(super) fn new() -> Self {
        Types {
            shapes: vec![Shape::Atomic; NAMES.len()],
            known: FxHashMap::default(),
            class_names: FxHashMap::default(),
        }
    }

    pub(super) fn intern(&mut self, shape: Shape) -> Ty {
        *self.known.entry(shape).or_insert_with(|| {
            let taint = if let Shape::Array(element) = shape { element.0 & TAINT } else { 0 };
            self.shapes.push(shape);
            Ty((self.shapes.len() as u32 - 1) | taint)
        })
    }

    pub(super) fn shape(&self, ty: Ty) -> Shape {
        self.shapes[ty.index()]
    }

    pub(super) fn lineage(&self, class: Ty) -> impl Iterator<Item = Ty> {
        std::iter::successors(Some(class), |&class| {
            if let Shape::Class { parent, .. } = self.shape(class) { parent } else { None }
        })
    }

    #[inline]
    pub(super) fn accepts(&self, wanted: Ty, found: Ty) -> bool {
        match ABOVE.get(found.0 as usize) {
            Some(above) => wanted.0 < 10 && above >> wanted.0 & 1 == 1,
            None if wanted == found => !wanted.is_tainted(),
            None if found == Ty::NULL => self.shape(wanted) != Shape::Atomic,
            None => self.lineage(found).skip(1).any(|class| class == wanted),
        }
    }

    pub(super) fn show(&self, ty: Ty) -> String {
        match self.shape(ty) {
            Shape::Atomic => NAMES[ty.index()].into(),
            Shape::Array(element) => format!("{}[]", self.show(element)),
            Shape::Class { .. } => self.class_names[&ty].clone(),
        }
    }
}
