//! Local names and variables, and the temporaries that lowering needs.

use jiapi_runtime::Span;

use super::Body;
use super::facts::Root;
use crate::ast::{Ident, Pattern, PatternKind};
use crate::ir::*;
use crate::mistake::{Mistake, counted};

pub(super) struct Binding {
    pub name: String,
    pub span: Span,
    pub local: LocalId,
    /// Whether its annotation is inferred from all its values.
    pub widens: bool,
    /// False while it deserves a warning.
    pub used: bool,
}

impl Body<'_, '_> {
    pub(crate) fn local(&mut self, name: &str, ty: Ty) -> LocalId {
        self.locals.push(Local { name: name.into(), ty, mutable: false });
        LocalId(self.locals.len() - 1)
    }

    pub(crate) fn variable(&mut self, name: &str, ty: Ty) -> LocalId {
        let local = self.local(name, ty);
        self.locals[local].mutable = true;
        local
    }

    pub(crate) fn read(&self, local: LocalId) -> Expr {
        Expr::new(ExprKind::Local(local), self.locals[local].ty.clone())
    }

    /// Evaluates `value` once, for `body` to use as often as it likes.
    pub(crate) fn share(
        &mut self,
        name: &str,
        value: Expr,
        body: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        if self.is_simple(&value) {
            return body(self, value);
        }
        let local = self.local(name, value.ty.clone());
        let read = self.read(local).at(value.span);
        Expr::block([local.bind(value), body(self, read)])
    }

    fn is_simple(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Literal(_) => true,
            ExprKind::Local(local) => !self.locals[*local].mutable,
            ExprKind::Op(Op::Unwrap, operands) => self.is_simple(&operands[0]),
            _ => false,
        }
    }

    /// `then` of an optional's value, or else `otherwise`.
    pub(crate) fn if_present(
        &mut self,
        value: Expr,
        then: impl FnOnce(&mut Self, Expr) -> Expr,
        otherwise: impl FnOnce(&Expr) -> Expr,
    ) -> Expr {
        if !value.ty.is_optional() {
            return then(self, value);
        }
        let local = self.local("value", value.ty.required().clone());
        let then = then(self, self.read(local).at(value.span));
        let otherwise = otherwise(&then);
        value.if_some(local, then, otherwise)
    }

    /// `then` of an optional's value, or `nil`.
    pub(crate) fn map_present(
        &mut self,
        value: Expr,
        then: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        match value.ty.is_optional() {
            true => self.if_present(
                value,
                |this, value| then(this, value).some(),
                |then| Expr::nil(&then.ty),
            ),
            false => then(self, value),
        }
    }

    pub(crate) fn each(
        &mut self,
        how: Loop,
        over: Expr,
        body: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let item = self.local("item", over.ty.element().unwrap_or(Ty::Unknown));
        let body = body(self, self.read(item).at(over.span));
        over.repeat(how, item, body)
    }

    /// Runs a statement for a value, an optional's value, or each element of a collection.
    pub(crate) fn each_present(
        &mut self,
        value: Expr,
        body: &mut impl FnMut(&mut Self, Expr) -> Expr,
    ) -> Expr {
        match value.ty {
            Ty::List(_) | Ty::Set(_) => {
                self.each(Loop::Each, value, |this, item| this.each_present(item, body))
            }
            Ty::Optional(_) => self.if_present(
                value,
                |this, value| this.each_present(value, body),
                |_| Expr::unit(),
            ),
            _ => body(self, value).dropped(),
        }
    }

    /// A collection that `fill` inserts into. `fill` also gives its annotation.
    pub(crate) fn gather(&mut self, fill: impl FnOnce(&mut Self, LocalId) -> (Expr, Ty)) -> Expr {
        let items = self.variable("items", Ty::Unknown);
        let (statement, ty) = fill(self, items);
        self.locals[items].ty = ty.clone();
        Expr::block([items.bind(Op::Collection.of([], ty)), statement, self.read(items)])
    }

    /// A collection of the same kind as `like`, of what `image` makes of each element.
    pub(crate) fn map_into(
        &mut self,
        like: &Ty,
        over: Expr,
        image: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        self.gather(|this, items| {
            let mut element = Ty::Unknown;
            let statement = this.each(Loop::Each, over, |this, item| {
                let image = image(this, item);
                element = image.ty.clone();
                items.insert(image)
            });
            (statement, like.with_element(element))
        })
    }

    pub(crate) fn filter(
        &mut self,
        over: Expr,
        keep: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let ty = over.ty.clone();
        self.gather(|this, items| {
            (
                this.each(Loop::Each, over, |this, item| {
                    keep(this, item.clone()).then(items.insert(item))
                }),
                ty,
            )
        })
    }

    pub(super) fn binding(&self, name: &str) -> Option<LocalId> {
        self.bindings.iter().rfind(|binding| binding.name == name).map(|binding| binding.local)
    }

    /// The local that a name in a formula stands for.
    pub(super) fn local_named(&mut self, name: &Ident) -> Option<LocalId> {
        let &Binding { local, span, .. } =
            self.bindings.iter().rfind(|binding| binding.name == name.text)?;
        self.log(|log, _| log.local(name, span));
        Some(local)
    }

    pub(super) fn binding_mut(&mut self, local: LocalId) -> &mut Binding {
        self.bindings
            .iter_mut()
            .rfind(|binding| binding.local == local)
            .expect("a local that has a name")
    }

    pub(super) fn name_local(&mut self, name: &Ident, local: LocalId) {
        // Some locals have names that the spec does not write.
        if let Some(log) = &mut self.cx.log
            && self.cx.files.text(name.span)[name.span.range()] == name.text
        {
            log.local(name, name.span);
            log.value(name.span, &self.locals[local].ty);
        }
        self.bindings.push(Binding {
            name: name.text.clone(),
            span: name.span,
            local,
            widens: false,
            used: true,
        });
    }

    pub(super) fn name_params<'n>(&mut self, names: impl Iterator<Item = &'n Ident>) {
        names.enumerate().for_each(|(index, name)| self.name_local(name, LocalId(index)));
    }

    /// Types something whose names end with it.
    pub(super) fn scoped<R>(&mut self, walk: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.bindings.len();
        let result = walk(self);
        for binding in self.bindings.split_off(outer) {
            if !binding.used && !binding.name.starts_with('_') {
                self.diagnostics.push(
                    Mistake::Unused.at(binding.span, format!("`{}` is never used", binding.name)),
                );
            }
        }
        result
    }

    /// Binds a name or a tuple of names to a value of `ty`. Gives the local that is to hold the
    /// value, and the statements that take it apart.
    pub(super) fn bind(&mut self, binder: &Pattern, ty: Ty) -> (LocalId, Vec<Expr>) {
        let parts = match &binder.kind {
            PatternKind::Name(name) => {
                let local = self.local(&name.text, ty);
                self.name_local(name, local);
                return (local, Vec::new());
            }
            PatternKind::Tuple(parts) => parts,
            _ => unreachable!("a binder is a name or a tuple"),
        };
        let whole = self.local("parts", ty.clone());
        let values = self
            .tuple_parts(&self.read(whole))
            .filter(|values| values.len() == parts.len())
            .unwrap_or_else(|| {
                if ty != Ty::Unknown {
                    let message = format!(
                        "{} cannot be taken apart into {}",
                        self.quoted(&ty),
                        counted(parts.len(), "name")
                    );
                    self.error(Mistake::Mismatch.at(binder.span, message));
                }
                vec![Expr::unknown(); parts.len()]
            });
        let mut statements = Vec::new();
        for (part, value) in parts.iter().zip(values) {
            let (local, inner) = self.bind(part, value.ty.clone());
            statements.push(local.bind(value));
            statements.extend(inner);
        }
        (whole, statements)
    }

    /// The annotation that the walks so far have found for what is declared at `span`, once it
    /// holds `value` too.
    pub(super) fn widen(&mut self, span: Span, value: &Expr) -> Ty {
        let before = self.widest.get(&(span, None)).cloned();
        match before {
            Some(before)
                if before.join(&value.ty).is_none()
                    && self.convert(value.clone(), &before).is_some() =>
            {
                before
            }
            _ => self.widen_entry((span, None), &value.ty),
        }
    }

    fn widen_entry(&mut self, key: (Span, Option<Span>), ty: &Ty) -> Ty {
        let before = self.widest.get(&key).cloned().unwrap_or(Ty::Never);
        match before.join(ty) {
            // It may be unknown only because something else has yet to widen.
            _ if ty.is_unknown() && before == Ty::Never => Ty::Unknown,
            Some(after) if after != before && !ty.is_unknown() => {
                self.widest.insert(key, after.clone());
                self.widened = Some(key.0);
                after
            }
            _ => before,
        }
    }

    /// `value`, converted for a variable, which is narrowed to it from here on.
    pub(super) fn store(&mut self, local: LocalId, value: Expr) -> Expr {
        let Binding { span, widens, .. } = *self.binding_mut(local);
        if widens {
            self.locals[local].ty = self.widen(span, &value);
        }
        let declared = self.locals[local].ty.clone();
        self.log(|log, _| log.value(span, &declared));
        let known = match &value.ty {
            ty if ty.is_within(declared.required()) && *ty != Ty::Unknown => ty.clone(),
            Ty::Optional(_) => declared.clone(),
            _ => declared.required().clone(),
        };
        self.note_assignment(local, known);
        self.coerce(value, &declared)
    }

    pub(super) fn note_assignment(&mut self, local: LocalId, known: Ty) {
        let span = self.binding_mut(local).span;
        for around in self.loops.clone() {
            self.widen_entry((span, Some(around)), &known);
        }
        self.facts.reset(Root::Local(local), Some(known));
    }
}
