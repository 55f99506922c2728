//! Substitution for rigid variables, which no type that binds a variable captures.

use super::Infer;
use crate::check::stack::grow_stack;
use crate::messages::fault::Fault;
use crate::{List, Map, Set, Type};

/// The component types of a type.
pub fn parts(checker: &impl Infer, ty: Type) -> List<Type> {
    let (mut parts, ty) = (List::new(), checker.inference().head(ty));
    if ty.is_interned() {
        checker.map_parts(ty, &mut |part| {
            parts.push(part);
            part
        });
    }
    parts
}

/// The same type with other components.
pub fn rebuild(checker: &impl Infer, ty: Type, new: &[Type]) -> Result<Type, Fault> {
    let (ty, mut rest) = (checker.inference().head(ty), new.iter().copied());
    if parts(checker, ty).len() != new.len() {
        return Err(Fault::Operand("`rebuild` needs as many types as the type has parts"));
    }
    Ok(if new.is_empty() {
        ty
    } else {
        checker.map_parts(ty, &mut |old| rest.next().unwrap_or(old))
    })
}

/// The rigid variables in a type that nothing in it binds.
pub fn free(checker: &impl Infer, ty: Type) -> Set<Type> {
    free_in(checker, ty, &mut Map::new())
}

fn free_in(checker: &impl Infer, ty: Type, done: &mut Map<Type, Set<Type>>) -> Set<Type> {
    let ty = checker.inference().head(ty);
    if checker.rigid_name(ty).is_some() {
        return [ty].into();
    }
    let settled = &checker.inference().free;
    let known = settled.borrow().get(&ty).or(done.get(&ty)).cloned();
    known.unwrap_or_else(|| {
        let (bound, mut found) = (checker.bound_by(ty), Set::new());
        for &part in parts(checker, ty).iter() {
            let inside = grow_stack(|| free_in(checker, part, done));
            inside
                .iter()
                .filter(|variable| !bound.contains(variable))
                .for_each(|&variable| _ = found.insert(variable));
        }
        if ty.has_variable() {
            done.insert(ty, found.clone());
        } else {
            settled.borrow_mut().insert(ty, found.clone());
        }
        found
    })
}

/// `ty` with each key of `images` replaced, all at once, save where a type binds it.
pub fn substitute(checker: &impl Infer, ty: Type, images: &Map<Type, Type>) -> Type {
    replace(checker, ty, images, &mut Map::new())
}

fn replace(
    checker: &impl Infer,
    ty: Type,
    images: &Map<Type, Type>,
    done: &mut Map<Type, Type>,
) -> Type {
    let ty = checker.inference().head(ty);
    if let Some(&image) = images.get(&ty).or(done.get(&ty)) {
        return image;
    }
    if !ty.is_interned() {
        return ty;
    }
    let image = grow_stack(|| match &checker.bound_by(ty)[..] {
        [] => checker.map_parts(ty, &mut |part| replace(checker, part, images, done)),
        bound => match under_binder(checker, ty, bound, images) {
            // Sharing `done` keeps the work linear where several binders hold one part.
            None => checker.map_parts(ty, &mut |part| replace(checker, part, images, done)),
            Some(inner) => {
                let mut done = Map::new();
                checker.map_parts(ty, &mut |part| replace(checker, part, &inner, &mut done))
            }
        },
    });
    done.insert(ty, image);
    image
}

/// The images inside `binder`: its own variables stay, or get new names if an image has them free.
/// Gives `None` if they are the same as outside.
fn under_binder(
    checker: &impl Infer,
    binder: Type,
    bound: &[Type],
    images: &Map<Type, Type>,
) -> Option<Map<Type, Type>> {
    let is_bound = |variable: &Type| bound.contains(variable);
    let clashes = |(key, &image)| is_bound(key) || free(checker, image).iter().any(is_bound);
    if !images.iter().any(clashes) {
        return None;
    }
    let own = free(checker, binder);
    let matters = |key: Type| {
        !bound.contains(&key) && (checker.rigid_name(key).is_none() || own.contains(&key))
    };
    let mut inner: Map<_, _> =
        images.iter().map(|(&key, &image)| (key, image)).filter(|&(key, _)| matters(key)).collect();
    let incoming: Vec<_> = inner.iter().map(|(_, &image)| free(checker, image)).collect();
    for &variable in
        bound.iter().filter(|variable| incoming.iter().any(|free| free.contains(variable)))
    {
        if let Some(name) = checker.rigid_name(variable) {
            inner.insert(variable, checker.rigid(name, checker.inference().next_number()));
        }
    }
    Some(inner)
}
