//! Inductive sets, and `components`.

use jiapi_spec::ir::*;

use super::{Power, Signature, Writer};

impl Writer<'_> {
    /// It asks itself about what is at hand or written out, so the questions come to an end.
    pub(super) fn inductive_set(&mut self) -> String {
        self.start(Power::Operator, 2);
        let (name, result) = (self.names.lower(), self.part().set());
        let params: Vec<_> = (0..self.rng.usize(1..3)).map(|_| self.part()).collect();
        let (parameters, mut body) = (self.parameters(&params), self.value(&result));
        for _ in 0..self.rng.usize(1..3) {
            let arguments: Vec<_> = params.iter().map(|ty| self.leaf(ty)).collect();
            // A difference can give less for more, which is a fault.
            let operator = self.word(&["+", "+", "+", "union", "union", "intersection", "\\"]);
            body = format!("({body} {operator} {name}({}))", arguments.join(", "));
        }
        let text =
            format!("inductive def {name}({parameters}): {} = {body}", self.spelled(&result));
        self.functions.push(Signature {
            name: name.into(),
            params,
            result,
            power: Power::Operator,
        });
        text
    }

    pub(super) fn components(&mut self, ty: &Ty) -> Option<String> {
        let Ty::List(group) = ty else { return None };
        let Ty::List(member) = &**group else { return None };
        let members = self.value(group);
        self.scoped(|this| {
            Some(format!("components({members}, {} -> {})", this.binder(member), this.value(group)))
        })
    }
}
