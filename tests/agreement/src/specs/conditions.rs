//! Formulas that are true or false.

use jiapi_spec::ir::*;

use super::{Power, Writer};

const RELATIONS: [&str; 9] = ["=T", "~T", "<:T", "<T", "<=T", ":=T", ">T", ">=T", "<:>T"];

impl Writer<'_> {
    /// A condition. What it shows when it holds is known from here on.
    pub(super) fn narrowing(&mut self) -> String {
        let Some((path, ty)) = self.narrowable().filter(|_| !self.one_in(3)) else {
            return self.value(&Ty::Bool);
        };
        let mut cases = self.schema.constructors(ty.required());
        cases.retain(|&each| !self.schema.shape(each).fields.is_empty());
        cases.retain(|each| !matches!(each, Constructor::Record(_)));
        let test = match self.any(cases) {
            Some(case) if !ty.is_optional() || self.one_in(2) => {
                self.narrow(&path, case.ty());
                format!("{}?({path})", self.schema.shape(case).name)
            }
            _ => {
                self.narrow(&path, ty.required().clone());
                format!("({path} != nil)")
            }
        };
        if self.one_in(3) { format!("({test} /\\ {})", self.value(&Ty::Bool)) } else { test }
    }

    /// A condition that tends to be false, so that what it guards does not hide all that follows.
    pub(super) fn seldom(&mut self) -> String {
        format!("({} /\\ {})", self.value(&Ty::Bool), self.value(&Ty::Bool))
    }

    pub(super) fn tested(&mut self, ty: &Ty) -> String {
        let value = self.value(ty);
        self.shielded(value)
    }

    pub(super) fn condition(&mut self) -> Option<String> {
        Some(match self.below(14) {
            0 => format!("(!{})", self.value(&Ty::Bool)),
            1 => {
                let connective = self.word(&["/\\", "\\/", "\\/", "<=>"]);
                format!("({} {connective} {})", self.value(&Ty::Bool), self.value(&Ty::Bool))
            }
            2 => self.scoped(|this| {
                let (test, connective) = (this.narrowing(), this.word(&["/\\", "=>"]));
                format!("({test} {connective} {})", this.value(&Ty::Bool))
            }),
            3..=5 => self.equation(),
            6 => {
                let is_ordered = |ty: &Ty| matches!(ty, Ty::Big | Ty::Real | Ty::String | Ty::Id);
                let ty = Some(self.part()).filter(is_ordered).unwrap_or(Ty::Int);
                let comparison = self.word(&["<", "<=", ">", ">="]);
                format!("({} {comparison} {})", self.value(&ty), self.value(&ty))
            }
            7 | 8 if self.power >= Power::Operator => {
                let relation = self.word(&RELATIONS);
                format!("({} {relation} {})", self.value(&Ty::TYPE), self.value(&Ty::TYPE))
            }
            9 | 10 => self.membership(),
            11 => {
                let ty = match self.below(4) {
                    0 => Ty::Map(self.part().into(), self.part().into()),
                    1 => self.part().list(),
                    _ => self.part().set(),
                };
                let operator = self.word(&["subset", "subseteq", "!subset"]);
                format!("({} {operator} {})", self.loose(&ty), self.loose(&ty))
            }
            12 => self.scoped(|this| match this.one_in(2) {
                true => format!("(exists {} : {})", this.generators(), this.value(&Ty::Bool)),
                // A block that is the whole body of a `forall` is a loop's, and `return` goes past it.
                false => format!("(forall {} : !{})", this.generators(), this.value(&Ty::Bool)),
            }),
            13 => self.predicate()?,
            _ => return None,
        })
    }

    pub(super) fn equation(&mut self) -> String {
        let (ty, operator) = (self.annotation(), self.word(&["==", "!="]));
        let [left, right] = [(); 2].map(|()| {
            let value = self.loose(&ty);
            self.shielded(value)
        });
        format!("({left} {operator} {right})")
    }

    fn membership(&mut self) -> String {
        let (element, operator) = (self.part(), self.word(&["in", "!in"]));
        let collection = match self.below(4) {
            0 => Ty::Map(element.clone().into(), self.part().into()),
            1 => element.clone().set(),
            _ => element.clone().list(),
        };
        // In a comprehension, `x in xs` would draw from `xs`, were it not for the `true`.
        format!("(true /\\ {} {operator} {})", self.tested(&element), self.loose(&collection))
    }

    fn predicate(&mut self) -> Option<String> {
        let family = self.owner();
        let subject = if self.one_in(4) { family.clone().optional() } else { family.clone() };
        let schema = self.schema;
        let cases =
            schema.constructors(&family).into_iter().map(|each| &schema.shape(each).name[..]);
        let broad = if family == Ty::TYPE { "Primitive" } else { &schema.sorts[0].name };
        Some(format!("{}?({})", self.any(cases.chain([broad]))?, self.tested(&subject)))
    }
}
