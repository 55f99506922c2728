//! `match`.

use jiapi_spec::ir::*;

use super::locals::Binding;
use super::{Contents, Writer, braces};

impl<'s> Writer<'s> {
    /// A `match` whose arms have what `body` writes.
    pub(super) fn selection(&mut self, body: Contents<'_, 's>) -> String {
        match self.narrowable().filter(|(_, ty)| matches!(ty, Ty::Type(_) | Ty::Node(_))) {
            Some((path, ty)) if self.one_in(2) => self.by_case(&path, &ty, body),
            _ => self.by_pattern(body),
        }
    }

    /// Each arm narrows the subject. Together they cover all but `Error`.
    fn by_case(&mut self, path: &str, ty: &Ty, body: Contents<'_, 's>) -> String {
        let mut cases = self.schema.constructors(ty);
        cases.retain(|&each| each != Constructor::Type(Schema::ERROR));
        self.rng.shuffle(&mut cases);
        let rest = cases.split_off(cases.len().min(2));
        let arm = |case: Constructor| {
            self.scoped(|this| {
                let shape = this.schema.shape(case);
                // An atomic type has no annotation of its own.
                this.narrow(path, if shape.fields.is_empty() { ty.clone() } else { case.ty() });
                format!("{} => {}", this.case_name(case), body(this))
            })
        };
        let mut arms: Vec<_> = cases.into_iter().map(arm).collect();
        if !rest.is_empty() {
            let names: Vec<_> = rest.iter().map(|&case| self.case_name(case)).collect();
            arms.push(format!("{} => {}", names.join(" | "), body(self)));
        }
        format!("match {path} {}", braces(&arms))
    }

    fn case_name(&self, case: Constructor) -> &'s str {
        &self.schema.shape(case).name
    }

    fn by_pattern(&mut self, body: Contents<'_, 's>) -> String {
        let ty = self.annotation();
        let subject = self.tested(&ty);
        let mut arms = Vec::new();
        for _ in 0..self.rng.usize(1..3) {
            arms.push(self.scoped(|this| {
                let pattern = this.pattern(&ty, 2, true);
                let guard = this.one_in(4).then(|| format!(" if {}", this.narrowing()));
                format!("{pattern}{} => {}", guard.unwrap_or_default(), body(this))
            }));
        }
        arms.push(self.scoped(|this| format!("{} => {}", this.pattern(&ty, 0, true), body(this))));
        // A name before the brace would be read with it.
        format!("match ({subject}) {}", braces(&arms))
    }

    fn pattern(&mut self, ty: &Ty, levels: usize, binds: bool) -> String {
        let refutable = levels.checked_sub(1).and_then(|levels| match self.one_in(5) {
            true => {
                let [first, second] = [(); 2].map(|()| self.refutable(ty, levels, false));
                Some(format!("{} | {}", first?, second?))
            }
            false => self.refutable(ty, levels, binds),
        });
        refutable.unwrap_or_else(|| match binds && !self.one_in(3) {
            true => self.bind_fresh(ty, Binding::Inferred),
            false => "_".into(),
        })
    }

    fn refutable(&mut self, ty: &Ty, levels: usize, binds: bool) -> Option<String> {
        let parts = |this: &mut Self, tys: Vec<&Ty>| {
            let part = |ty| {
                let levels = this.rng.usize(..=levels);
                this.pattern(ty, levels, binds)
            };
            tys.into_iter().map(part).collect::<Vec<_>>().join(", ")
        };
        Some(match ty {
            Ty::Optional(_) if self.one_in(2) => "nil".into(),
            Ty::Optional(inner) => self.refutable(inner, levels, binds)?,
            Ty::Int => self.word(&["0", "1", "-1", "0x1_0000_0000"]).into(),
            Ty::Id | Ty::String => self.word(&["\"a\"", "\"b\"", "\"\""]).into(),
            Ty::Bool | Ty::Enum(_) => self.literal(ty),
            Ty::Tuple(_) => format!("({})", parts(self, ty.parts())),
            Ty::List(element) => {
                let length = self.below(3);
                format!("[{}]", parts(self, vec![element; length]))
            }
            _ if !self.can_spell(ty) => return None,
            _ => {
                let case = self.any(self.schema.constructors(ty))?;
                let Shape { name, fields, .. } = self.schema.shape(case);
                match fields.is_empty() || self.one_in(4) && !matches!(ty, Ty::Record(_)) {
                    true => name.clone(),
                    false => format!(
                        "{name}({})",
                        parts(self, fields.iter().map(|field| &field.ty).collect())
                    ),
                }
            }
        })
    }
}
