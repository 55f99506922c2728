//! Annotations: the static types of the spec language.

use std::collections::BTreeSet;

use super::{EnumId, RecordId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    /// A type of the user's language that is one of these cases.
    Type(Cases),
    /// A node of one of these kinds.
    Node(Cases),
    Record(RecordId),
    Enum(EnumId),
    Id,
    Int,
    /// `bigint`.
    Big,
    Real,
    Bool,
    String,
    /// The code of a message.
    Code,
    List(Box<Ty>),
    Set(Box<Ty>),
    Map(Box<Ty>, Box<Ty>),
    Tuple(Vec<Ty>),
    Optional(Box<Ty>),
    /// Where a message points.
    Place,
    /// What came of an `attempt` with such a value. That is none of its [parts](Ty::parts): its
    /// `Error`s and variables belong to what was undone.
    Attempt(Box<Ty>),
    /// What a statement gives.
    Unit,
    /// Of something that does not finish, such as `return`.
    Never,
    /// The element of `[]`, and what `nil` would hold.
    Nothing,
    /// Of something whose mistake has been reported. No back end meets it.
    Unknown,
}

/// Some of the constructors of types, of the kinds of node, or of an enum's variants.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cases(Option<BTreeSet<usize>>);

impl Default for Cases {
    fn default() -> Self {
        Cases(Some(BTreeSet::new()))
    }
}

impl FromIterator<usize> for Cases {
    fn from_iter<I: IntoIterator<Item = usize>>(cases: I) -> Self {
        Cases(Some(cases.into_iter().collect()))
    }
}

impl Cases {
    pub const ALL: Cases = Cases(None);

    pub fn one(case: usize) -> Self {
        [case].into_iter().collect()
    }

    pub fn is_all(&self) -> bool {
        self.0.is_none()
    }

    pub fn is_empty(&self) -> bool {
        self.0.as_ref().is_some_and(BTreeSet::is_empty)
    }

    pub fn contains(&self, case: usize) -> bool {
        self.0.as_ref().is_none_or(|cases| cases.contains(&case))
    }

    /// The cases, of which there are `count` in all.
    pub fn among(&self, count: usize) -> impl Iterator<Item = usize> {
        (0..count).filter(|&case| self.contains(case))
    }

    /// The cases of a set that is not [`Cases::ALL`].
    pub fn listed(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flatten().copied()
    }

    pub fn is_subset(&self, other: &Cases) -> bool {
        other.is_all() || !self.is_all() && self.listed().all(|case| other.contains(case))
    }

    pub fn union(&self, other: &Cases) -> Cases {
        Cases(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| a | b))
    }

    /// The listed cases that `other` has too.
    pub fn intersection(&self, other: &Cases) -> Cases {
        self.listed().filter(|&case| other.contains(case)).collect()
    }

    /// The listed cases that `other` lacks.
    pub fn without(&self, other: &Cases) -> Cases {
        self.listed().filter(|&case| !other.contains(case)).collect()
    }
}

impl Ty {
    pub const TYPE: Ty = Ty::Type(Cases::ALL);
    pub const NODE: Ty = Ty::Node(Cases::ALL);

    pub fn list(self) -> Ty {
        Ty::List(self.into())
    }

    pub fn set(self) -> Ty {
        Ty::Set(self.into())
    }

    /// This or `nil`. Optionals do not nest.
    pub fn optional(self) -> Ty {
        match self {
            Ty::Optional(_) | Ty::Unknown => self,
            _ => Ty::Optional(self.into()),
        }
    }

    /// This, if it is not `nil`.
    pub fn required(&self) -> &Ty {
        match self {
            Ty::Optional(inner) => inner,
            _ => self,
        }
    }

    /// What a node's field holds, alone or under `?`, `*` or `+`.
    pub fn held(&self) -> &Ty {
        self.parts().first().copied().unwrap_or(self)
    }

    pub fn is_optional(&self) -> bool {
        matches!(self, Ty::Optional(_))
    }

    /// What a loop over this binds.
    pub fn element(&self) -> Option<Ty> {
        match self {
            Ty::List(element) | Ty::Set(element) => Some((**element).clone()),
            Ty::Map(key, value) => Some(Ty::Tuple(vec![(**key).clone(), (**value).clone()])),
            Ty::Unknown => Some(Ty::Unknown),
            _ => None,
        }
    }

    /// The same kind of collection, of other elements.
    pub fn with_element(&self, element: Ty) -> Ty {
        match (self, element) {
            (Ty::Map(..), Ty::Tuple(pair)) => {
                Ty::Map(pair[0].clone().into(), pair[1].clone().into())
            }
            (Ty::List(_), element) => element.list(),
            (_, element) => element.set(),
        }
    }

    pub fn parts(&self) -> Vec<&Ty> {
        match self {
            Ty::List(inner) | Ty::Set(inner) | Ty::Optional(inner) => vec![inner],
            Ty::Map(key, value) => vec![key, value],
            Ty::Tuple(parts) => parts.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether its values are a few words, with nothing to share or to free.
    pub fn is_copy(&self) -> bool {
        use Ty::*;
        !matches!(self, List(_) | Set(_) | Map(..) | String | Code | Big | Attempt(_))
            && self.parts().into_iter().all(Ty::is_copy)
    }

    /// Whether a node's field of this annotation holds something in its tree's own form.
    pub fn is_trees_own(&self) -> bool {
        matches!(self, Ty::Node(_) | Ty::Id | Ty::String)
            || self.parts().into_iter().any(Ty::is_trees_own)
    }

    pub fn is_unknown(&self) -> bool {
        self.mentions(&Ty::Unknown)
    }

    /// Whether this is written with `other`.
    pub fn mentions(&self, other: &Ty) -> bool {
        match self {
            Ty::Attempt(value) => value.mentions(other),
            _ => self == other || self.parts().into_iter().any(|part| part.mentions(other)),
        }
    }

    /// This without its sets of cases, which make no difference to how a value is kept.
    pub fn erased(&self) -> Ty {
        match self {
            Ty::Type(_) => Ty::TYPE,
            Ty::Node(_) => Ty::NODE,
            Ty::Code => Ty::String,
            Ty::Attempt(value) => Ty::Attempt(value.erased().into()),
            Ty::Optional(value) => value.erased().optional(),
            Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(Ty::erased).collect()),
            Ty::Unknown => Ty::Unknown,
            _ => self.element().map_or(self.clone(), |element| self.with_element(element.erased())),
        }
    }

    /// Whether every value of this is one of `other` as it stands, with no conversion.
    pub fn is_within(&self, other: &Ty) -> bool {
        match (self, other) {
            (Ty::Unknown | Ty::Never, _) | (_, Ty::Unknown) => true,
            (Ty::Type(a), Ty::Type(b)) | (Ty::Node(a), Ty::Node(b)) => a.is_subset(b),
            (Ty::Attempt(a), Ty::Attempt(b)) => a.is_within(b),
            _ if self.same_former(other) => {
                self.parts().iter().zip(other.parts()).all(|(a, b)| a.is_within(b))
            }
            _ => self == other,
        }
    }

    fn same_former(&self, other: &Ty) -> bool {
        let parts = self.parts().len();
        parts > 0
            && parts == other.parts().len()
            && std::mem::discriminant(self) == std::mem::discriminant(other)
    }

    /// The least annotation that holds both.
    pub fn join(&self, other: &Ty) -> Option<Ty> {
        Some(match (self, other) {
            (Ty::Unknown, _) | (_, Ty::Unknown) => Ty::Unknown,
            (Ty::Never, ty) | (ty, Ty::Never) => ty.clone(),
            (Ty::Unit, ty) | (ty, Ty::Unit) if *ty != Ty::Unit => return None,
            (Ty::Nothing, ty) | (ty, Ty::Nothing) => ty.clone(),
            (Ty::Type(a), Ty::Type(b)) => Ty::Type(a.union(b)),
            (Ty::Node(a), Ty::Node(b)) => Ty::Node(a.union(b)),
            (Ty::Optional(_), _) | (_, Ty::Optional(_)) => {
                self.required().join(other.required())?.optional()
            }
            (Ty::Tuple(a), Ty::Tuple(b)) if a.len() == b.len() => {
                Ty::Tuple(a.iter().zip(b).map(|(a, b)| a.join(b)).collect::<Option<_>>()?)
            }
            (Ty::Attempt(a), Ty::Attempt(b)) => Ty::Attempt(a.join(b)?.into()),
            // `{}` is also the empty map.
            (Ty::Set(element), map @ Ty::Map(..)) | (map @ Ty::Map(..), Ty::Set(element))
                if **element == Ty::Nothing =>
            {
                map.clone()
            }
            _ if self.same_former(other) => {
                self.with_element(self.element()?.join(&other.element()?)?)
            }
            _ if self == other => self.clone(),
            _ => return None,
        })
    }
}
