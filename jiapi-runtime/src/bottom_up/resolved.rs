//! The types in which no variable is bound. A type that grows at each level of a deep term would
//! otherwise be walked at each.

use rustc_hash::FxHashMap;

use super::{Rules, agenda};
use crate::check::stack::grow_stack;
use crate::{Map, Type};

/// Such types that have variables, each with the others that it is a part of.
#[derive(Default)]
pub(super) struct Resolved(FxHashMap<Type, Vec<Type>>);

impl Resolved {
    /// Forgets the types around a variable that has been bound.
    #[inline]
    pub fn forget(&mut self, variable: Type) {
        let Some(mut wholes) = self.0.remove(&variable) else { return };
        while let Some(whole) = wholes.pop() {
            wholes.extend(self.0.remove(&whole).unwrap_or_default());
        }
    }

    fn resolve(&mut self, rules: &impl Rules, ty: Type, done: &mut Map<Type, Type>) -> Type {
        let ty = rules.inference().head(ty);
        if !ty.has_variable() || ty.is_variable() || self.0.contains_key(&ty) {
            return ty;
        }
        if let Some(&image) = done.get(&ty) {
            return image;
        }
        let mut open_parts = Vec::new();
        let image = grow_stack(|| {
            rules.map_parts(ty, &mut |part| {
                let part = self.resolve(rules, part, done);
                open_parts.extend(part.has_variable().then_some(part));
                part
            })
        });
        if image.has_variable() && !self.0.contains_key(&image) {
            rules.inference().variables.keep_log();
            self.0.insert(image, Vec::new());
            open_parts.into_iter().for_each(|part| self.0.entry(part).or_default().push(image));
        }
        done.insert(ty, image);
        image
    }
}

/// `ty` with all that is known filled in, walking only the parts that are new or have changed.
pub(super) fn resolved(rules: &impl Rules, ty: Type) -> Type {
    agenda::notice_bindings(rules);
    rules.fragments().resolved.borrow_mut().resolve(rules, ty, &mut Map::new())
}
