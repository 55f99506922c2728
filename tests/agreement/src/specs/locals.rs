//! The locals in scope, the paths of fields that start at them, and what tests have shown of those.

use jiapi_spec::ir::*;

use super::Writer;

/// A local, or a path of fields that a test has narrowed.
#[derive(Clone)]
pub struct Known {
    pub text: String,
    pub ty: Ty,
    pub binding: Binding,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Binding {
    /// A constant whose annotation is written, so a test narrows it to whatever case it names.
    Annotated,
    /// A constant that the compiler may know more of than the writer does.
    Inferred,
    Variable,
    Narrowed,
}

impl Known {
    fn starts_at(&self, name: &str) -> bool {
        self.text.split('.').next() == Some(name)
    }
}

impl Writer<'_> {
    /// Brings a local into scope, perhaps in place of another, and gives its name.
    pub(super) fn bind(&mut self, ty: &Ty, binding: Binding) -> String {
        // A value that is half written may be counting on a node.
        let is_node = |known: &Known| matches!(known.ty, Ty::Node(_));
        let is_free =
            |name: &&&str| !self.locals.iter().any(|known| known.starts_at(name) && is_node(known));
        let names: Vec<_> =
            self.names.for_locals().iter().filter(is_free).take(12).copied().collect();
        let name = self.word(&names);
        self.locals.retain(|known| !known.starts_at(name));
        self.locals.push(Known { text: name.into(), ty: ty.clone(), binding });
        name.into()
    }

    /// The same, with a name that hides none.
    pub(super) fn bind_fresh(&mut self, ty: &Ty, binding: Binding) -> String {
        let is_free = |name: &&&str| !self.locals.iter().any(|known| known.starts_at(name));
        let names: Vec<_> =
            self.names.for_locals().iter().filter(is_free).take(20).copied().collect();
        let name = self.word(&names);
        self.locals.push(Known { text: name.into(), ty: ty.clone(), binding });
        name.into()
    }

    /// A name, or a tuple of names, for a value of `ty`.
    pub(super) fn binder(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Tuple(parts) if !self.one_in(3) => {
                let names: Vec<_> = parts.iter().map(|part| self.binder(part)).collect();
                format!("({})", names.join(", "))
            }
            _ => self.bind_fresh(ty, Binding::Inferred),
        }
    }

    pub(super) fn narrow(&mut self, path: &str, ty: Ty) {
        self.locals.push(Known { text: path.into(), ty, binding: Binding::Narrowed });
    }

    /// A value to be tested without being narrowed a second time, perhaps to another case.
    pub(super) fn shielded(&self, value: String) -> String {
        let is_it = |known: &Known| known.binding == Binding::Narrowed && known.text == value;
        if self.locals.iter().any(is_it) { format!("[{value}][0]") } else { value }
    }

    /// Adds a value and its fields, and theirs, to `paths`.
    fn extend(&self, paths: &mut Vec<(String, Ty)>, text: &str, ty: &Ty, levels: usize) {
        paths.push((text.into(), ty.clone()));
        let Some(levels) = levels.checked_sub(1) else { return };
        if let Ty::Tuple(parts) = ty {
            for (index, part) in parts.iter().enumerate() {
                self.extend(paths, &format!("{text}.{index}"), part, levels);
            }
        }
        if let [constructor] = self.schema.constructors(ty.required())[..] {
            for Field { name, ty: field, .. } in &self.schema.shape(constructor).fields {
                match ty.is_optional() {
                    true => self.extend(
                        paths,
                        &format!("{text}?.{name}"),
                        &field.clone().optional(),
                        levels,
                    ),
                    false => self.extend(paths, &format!("{text}.{name}"), field, levels),
                }
            }
        }
    }

    /// A local, a global or a field of one, whose annotation is as `wanted` asks.
    pub(super) fn path(&mut self, wanted: impl Fn(&Self, &Ty) -> bool) -> Option<(String, Ty)> {
        let mut paths = Vec::new();
        self.locals.iter().for_each(|known| self.extend(&mut paths, &known.text, &known.ty, 2));
        for global in self.globals.iter().filter(|global| global.power <= self.power) {
            self.extend(&mut paths, global.name, &global.ty, 0);
        }
        paths.retain(|(_, ty)| wanted(self, ty));
        self.any(paths)
    }

    /// A path that a test can narrow, and that none has.
    pub(super) fn narrowable(&mut self) -> Option<(String, Ty)> {
        let mut paths = Vec::new();
        for known in self.locals.iter().filter(|known| known.binding == Binding::Annotated) {
            self.extend(&mut paths, &known.text, &known.ty, 1);
        }
        paths.retain(|(text, ty)| {
            let has_cases = self.schema.constructors(ty).len() > 1;
            (has_cases || ty.is_optional())
                && !text.contains('?')
                && self.shielded(text.clone()) == *text
        });
        self.any(paths)
    }
}
