//! The syntax of a family: every node, atomic type and variant that any of its specs has.

use jiapi_spec::ir::*;

use crate::names::position;

/// The schema of the tree that `specs` share, or why they cannot share one.
pub fn unite(specs: &[&Spec]) -> Result<Schema, String> {
    let mut union = Schema::default();
    for Spec { schema, .. } in specs {
        add_new(&mut union.types, &schema.types[..=schema.order.less.len()]);
        add_new(&mut union.nodes, &schema.nodes);
        for field in schema.nodes.iter().flat_map(|node| &node.fields) {
            if let Ty::Enum(id) = field.ty.held()
                && enum_called(&union, &schema.enums[*id].name).is_none()
            {
                let Enum { name, doc, .. } = &schema.enums[*id];
                union.enums.push(Enum {
                    name: name.clone(),
                    doc: doc.clone(),
                    variants: Vec::new(),
                });
            }
        }
    }
    let atomics = union.types.len().saturating_sub(1);
    union.order.less = vec![vec![false; atomics]; atomics];
    for Spec { schema, .. } in specs {
        for each in &schema.enums {
            if let Some(id) = enum_called(&union, &each.name) {
                add_new(&mut union.enums[id].variants, &each.variants);
            }
        }
        for Sort { name, kinds } in &schema.sorts {
            let kinds = moved_cases(kinds, &schema.nodes, &union.nodes);
            match union.sorts.iter_mut().find(|sort| sort.name == *name) {
                Some(sort) => sort.kinds = sort.kinds.union(&kinds),
                None => union.sorts.push(Sort { name: name.clone(), kinds }),
            }
        }
    }
    for kind in 0..union.nodes.len() {
        union.nodes[kind].fields = fields(specs, &union, &union.nodes[kind].name)?;
    }
    Ok(union)
}

/// The fields of the node `name`, which can hold whatever they can in any of the specs.
fn fields(specs: &[&Spec], union: &Schema, name: &str) -> Result<Vec<Field>, String> {
    let owners = specs.iter().filter_map(|spec| {
        Some((*spec, &spec.schema.nodes[position(&spec.schema.nodes, name)?].fields))
    });
    let (mut all, mut earlier) = (Vec::<Field>::new(), Vec::new());
    for (spec, own) in owners {
        if let Some(difference) =
            earlier.iter().find_map(|&other| difference(name, other, (spec, own)))
        {
            return Err(difference);
        }
        for (index, field) in own.iter().enumerate() {
            let ty = moved(&field.ty, &spec.schema, union);
            match all.get_mut(index) {
                Some(known) => known.ty = joined(&known.ty, &ty),
                None => all.push(Field { ty, ..field.clone() }),
            }
        }
        earlier.push((spec, own));
    }
    Ok(all)
}

type Declared<'s> = (&'s Spec, &'s Vec<Field>);

/// How two specs' fields of the node `name` differ, other than by what one of them lacks altogether.
fn difference(name: &str, (a, in_a): Declared, (b, in_b): Declared) -> Option<String> {
    let problem = format!("{} and {} cannot share a tree", a.name(), b.name());
    let listed = |spec: &Spec, fields: &[Field]| {
        let field = |each: &Field| format!("{}: {}", each.name, spec.schema.annotation(&each.ty));
        format!("`{name} ({})`", fields.iter().map(field).collect::<Vec<_>>().join(", "))
    };
    let is_alike = |(x, y): (&Field, &Field)| {
        x.name == y.name && is_same_form(&x.ty, &a.schema, &y.ty, &b.schema)
    };
    if in_a.len() != in_b.len() || !in_a.iter().zip(in_b).all(is_alike) {
        return Some(format!(
            "{problem}: one has {}, and the other {}",
            listed(a, in_a),
            listed(b, in_b)
        ));
    }
    in_a.iter().zip(in_b).find_map(|(x, y)| {
        let (of_a, of_b, x_cases, y_cases) = match (x.ty.held(), y.ty.held()) {
            (Ty::Node(x), Ty::Node(y)) => (&a.schema.nodes, &b.schema.nodes, x, y),
            (Ty::Type(x), Ty::Type(y)) => (&a.schema.types, &b.schema.types, x, y),
            _ => return None,
        };
        let (case, odd) = of_a.iter().enumerate().find(|(case, shape)| {
            position(of_b, &shape.name)
                .is_some_and(|other| x_cases.contains(*case) != y_cases.contains(other))
        })?;
        Some(format!(
            "{problem}: both have `{}`, but only {} allows it as the `{}` of `{name}`",
            odd.name,
            if x_cases.contains(case) { a.name() } else { b.name() },
            x.name
        ))
    })
}

/// Whether two annotations are held in the same Rust type.
fn is_same_form(x: &Ty, a: &Schema, y: &Ty, b: &Schema) -> bool {
    match (x, y) {
        (Ty::List(x), Ty::List(y)) | (Ty::Optional(x), Ty::Optional(y)) => is_same_form(x, a, y, b),
        (Ty::Node(_), Ty::Node(_)) | (Ty::Type(_), Ty::Type(_)) => true,
        (Ty::Enum(x), Ty::Enum(y)) => a.enums[*x].name == b.enums[*y].name,
        _ => x == y,
    }
}

/// An annotation of a node's field in `from`, as it is in `to`.
fn moved(ty: &Ty, from: &Schema, to: &Schema) -> Ty {
    match ty {
        Ty::List(inner) => moved(inner, from, to).list(),
        Ty::Optional(inner) => moved(inner, from, to).optional(),
        Ty::Node(cases) => Ty::Node(moved_cases(cases, &from.nodes, &to.nodes)),
        Ty::Type(cases) => Ty::Type(moved_cases(cases, &from.types, &to.types)),
        Ty::Enum(id) => enum_called(to, &from.enums[*id].name).map_or(Ty::Unknown, Ty::Enum),
        _ => ty.clone(),
    }
}

fn moved_cases(cases: &Cases, from: &[Shape], to: &[Shape]) -> Cases {
    cases.among(from.len()).filter_map(|case| position(to, &from[case].name)).collect()
}

fn joined(a: &Ty, b: &Ty) -> Ty {
    match (a, b) {
        (Ty::List(a), Ty::List(b)) => joined(a, b).list(),
        (Ty::Optional(a), Ty::Optional(b)) => joined(a, b).optional(),
        (Ty::Node(a), Ty::Node(b)) => Ty::Node(a.union(b)),
        (Ty::Type(a), Ty::Type(b)) => Ty::Type(a.union(b)),
        _ => a.clone(),
    }
}

fn add_new(shapes: &mut Vec<Shape>, more: &[Shape]) {
    for shape in more {
        if position(shapes, &shape.name).is_none() {
            shapes.push(shape.clone());
        }
    }
}

fn enum_called(schema: &Schema, name: &str) -> Option<EnumId> {
    schema.enums.iter().position(|each| each.name == name).map(EnumId)
}
