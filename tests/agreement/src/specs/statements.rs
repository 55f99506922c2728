//! Statements.

use std::ops::Range;

use jiapi_spec::ir::*;

use super::locals::{Binding, Known};
use super::{Power, Writer, braces};

impl Writer<'_> {
    pub(super) fn statements(&mut self, count: Range<usize>) -> Vec<String> {
        (0..self.rng.usize(count)).map(|_| self.statement()).collect()
    }

    pub(super) fn statement(&mut self) -> String {
        let acts = self.power == Power::Action;
        let written = self.nested(|this| match this.below(5) {
            0 | 1 if acts => this.topical_statement(),
            2 | 3 if acts => this.deed(),
            _ => this.control(),
        });
        written.or_else(|| self.assignment()).unwrap_or_else(|| match acts {
            true => self.observation(),
            false => self.binding(),
        })
    }

    pub(super) fn block(&mut self) -> String {
        self.scoped(|this| braces(&this.statements(1..3)))
    }

    pub(super) fn binding(&mut self) -> String {
        let ty = self.annotation();
        let (keyword, binding) = match self.one_in(2) {
            true => ("def", Binding::Variable),
            false => ("let", Binding::Annotated),
        };
        match self.below(4) {
            0 | 1 => {
                let value = self.expected(&ty);
                format!("{keyword} {}: {} <- {value}", self.bind(&ty, binding), self.spelled(&ty))
            }
            2 if binding == Binding::Variable && self.one_in(2) => {
                // Its annotation comes from the second value.
                let (first, second) = (self.loose(&ty), self.value(&ty));
                let name = self.bind_fresh(&ty, binding);
                format!("def {name} <- {first}\n{name} <- {second}")
            }
            2 if binding == Binding::Variable => {
                let value = self.value(&ty);
                format!("def {} <- {value}", self.bind(&ty, binding))
            }
            _ => {
                let value = self.value(&ty);
                format!("let {} <- {value}", self.binder(&ty))
            }
        }
    }

    pub(super) fn assignment(&mut self) -> Option<String> {
        let variables = self.locals.iter().filter(|known| known.binding == Binding::Variable);
        let Known { text, ty, .. } = self.any(variables.cloned().collect::<Vec<_>>())?;
        let operator = self.word(&["+=", "+=", "-="]);
        Some(match &ty {
            _ if !self.can_make(&ty) => return None,
            _ if self.one_in(3) => format!("{text} <- {}", self.loose(&ty)),
            Ty::Int | Ty::Big | Ty::Real => format!("{text} {operator} {}", self.value(&ty)),
            Ty::String => format!("{text} += {}", self.value(&ty)),
            Ty::Map(key, value) if self.can_make(key) && self.can_make(value) => {
                format!("{text}[{}] <- {}", self.value(key), self.value(value))
            }
            // With collections for elements, it would be unclear which of the two is added.
            Ty::List(element) | Ty::Set(element) if element.required().element().is_none() => {
                let more = if self.can_make(element) && !self.one_in(3) { element } else { &ty };
                format!("{text} {operator} {}", self.value(more))
            }
            _ => format!("{text} <- {}", self.value(&ty)),
        })
    }

    /// A statement that does not finish.
    pub(super) fn departure(&mut self) -> Option<String> {
        if self.power == Power::Action && self.one_in(3) {
            return Some(format!("fail {}", self.message()));
        }
        Some(match self.exit.clone()? {
            Ty::Unit => "return".into(),
            ty if self.one_in(4) => {
                format!(
                    "return {} else return {}",
                    self.value(&ty.clone().optional()),
                    self.value(&ty)
                )
            }
            ty => format!("return {}", self.value(&ty)),
        })
    }

    /// The statements that need no more power than a constant has.
    fn control(&mut self) -> Option<String> {
        Some(match self.below(11) {
            0 | 1 => self.binding(),
            2..=4 => self.assignment()?,
            5 => self.scoped(|this| format!("{} => {}", this.narrowing(), this.block())),
            6 => {
                let then = self.scoped(|this| format!("{} => {}", this.narrowing(), this.block()));
                format!("{then}, {}", self.block())
            }
            7 => self.scoped(|this| format!("forall {} : {}", this.generators(), this.block())),
            8 => self.selection(&mut Self::block),
            9 => {
                let leave = self.departure()?;
                format!("{} => {}", self.seldom(), braces(&[leave]))
            }
            _ => {
                let (ty, leave) = (self.required(), self.departure()?);
                self.can_make(&ty).then(|| self.binding_or_else(&ty, &leave))?
            }
        })
    }

    fn binding_or_else(&mut self, ty: &Ty, otherwise: &str) -> String {
        // After `else`, a name and a string would be read as a message.
        let otherwise = otherwise.strip_prefix("fail ").unwrap_or(otherwise);
        let value = self.value(&ty.clone().optional());
        format!("let {} <- {value} else {otherwise}", self.bind(ty, Binding::Inferred))
    }

    /// The statements that report, declare, or walk the tree.
    fn deed(&mut self) -> Option<String> {
        Some(match self.below(20) {
            0..=2 => self.observation(),
            3 | 4 => format!("check {} else {}", self.value(&Ty::Bool), self.message()),
            5 => match (self.message(), self.one_in(2)) {
                (message, true) => format!("require {} else {message}", self.narrowing()),
                (message, false) => format!("{} => {{ error {message} }}", self.value(&Ty::Bool)),
            },
            6..=8 => {
                let Namespace { name, value, .. } =
                    self.any(&self.schema.namespaces).filter(|each| self.can_make(&each.value))?;
                let declaration =
                    format!("declare {name}[{}] <- {}", self.name(), self.expected(value));
                if self.one_in(2) {
                    format!("{declaration} else {}", self.message())
                } else {
                    declaration
                }
            }
            9 => self.scope(),
            10 | 11 => {
                let contexts = self.globals.iter().filter(|global| global.power > Power::Constant);
                let context = self.any(contexts.cloned().collect::<Vec<_>>())?;
                format!(
                    "with {} <- ({}) {}",
                    context.name,
                    self.expected(&context.ty),
                    self.block()
                )
            }
            12 | 13 => {
                let Attribute { name, ty, owners, .. } = self.any(&self.schema.attributes)?;
                let (node, _) = self.path(|_, ty| ty.is_within(&Ty::Node(owners.clone())))?;
                format!("{name}({node}) <- {}", self.expected(&ty.clone().optional()))
            }
            14 => {
                let nodes = self.any([Ty::NODE, Ty::NODE.list(), Ty::NODE.optional()])?;
                format!("T({})", self.child(&nodes)?)
            }
            15 => self.parallel_loop(),
            16 if self.one_in(3) => format!("{{ {} }}?", self.value(&Ty::Bool)),
            16 => format!("check {} else {}", self.value(&Ty::Bool), self.block()),
            17 => self.call(|_| true).filter(|call| !call.contains("?("))?,
            _ => self.call(|result| *result == Ty::Unit)?,
        })
    }

    fn scope(&mut self) -> String {
        let (owner, base) = (self.owner(), self.owner());
        let head = match self.below(5) {
            0 | 1 => String::new(),
            2 => format!("for ({}) ", self.value(&owner)),
            form => {
                let bases = if form == 3 { base.list() } else { base.optional() };
                format!("for ({}) extends ({}) ", self.value(&owner), self.value(&bases))
            }
        };
        format!("scope {head}{}", self.block())
    }

    pub(super) fn parallel_loop(&mut self) -> String {
        self.detached(|this| {
            format!("parallel forall {} : scope {}", this.generator(), this.block())
        })
    }
}
