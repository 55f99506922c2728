//! Type variables: making, unifying, generalizing and awaiting them, and searching.

use jiapi_spec::ir::*;

use super::annotations::mentions;
use super::locals::Binding;
use super::topics::Topic;
use super::{Contents, Power, Writer, braces};

const RIGID: [&str; 2] = ["Rigid(\"X\", 0)", "Rigid(\"Y\", 0)"];

impl<'s> Writer<'s> {
    /// A local for a new variable, so that what follows has one at hand.
    pub(super) fn variable(&mut self) -> String {
        format!("let {} <- fresh()", self.bind_fresh(&Ty::TYPE, Binding::Annotated))
    }

    pub(super) fn rigid(&mut self) -> String {
        self.word(&RIGID).into()
    }

    /// A value whose types are likely to be variables.
    fn open(&mut self, ty: &Ty) -> String {
        match ty {
            _ if *ty == Ty::TYPE => match self.below(6) {
                0 => "fresh()".into(),
                1 if self.topics.has(Topic::Binders) => self.rigid(),
                2 => self.nested(Self::open_structure).unwrap_or_else(|| self.literal(ty)),
                _ => self.leaf(ty),
            },
            Ty::List(_) | Ty::Set(_) | Ty::Map(..) if ty.parts().contains(&&Ty::TYPE) => {
                let is_plain = ty.parts().into_iter().all(|part| self.can_make(part));
                if is_plain { self.listed(ty, Self::open) } else { self.literal(ty) }
            }
            // Two maps unify only if their keys are the same.
            Ty::Id => "id(\"a\")".into(),
            _ => self.literal(ty),
        }
    }

    fn open_constructor(&mut self) -> Option<Constructor> {
        let has_parts = |each: &Constructor| {
            let mut fields = self.schema.shape(*each).fields.iter();
            matches!(each, Constructor::Type(_)) && fields.any(|field| field.ty.mentions(&Ty::TYPE))
        };
        self.any(self.structures().into_iter().filter(has_parts).collect::<Vec<_>>())
    }

    fn open_structure(&mut self) -> Option<String> {
        let constructor = self.open_constructor()?;
        Some(self.construct(constructor, Self::open))
    }

    pub(super) fn unification(&mut self) -> Option<String> {
        let [left, right] = match self.below(4) {
            0 => [self.leaf(&Ty::TYPE), self.open_structure()?],
            1 if self.power == Power::Action => [self.open(&Ty::TYPE), self.value(&Ty::TYPE)],
            _ => {
                let constructor = self.open_constructor()?;
                [(); 2].map(|()| self.construct(constructor, Self::open))
            }
        };
        let has_else = self.power == Power::Action && self.one_in(2);
        let otherwise =
            has_else.then(|| format!(" else {}", self.handler_with("circular", Ty::Bool)));
        Some(format!("unify {left} = {right}{}", otherwise.unwrap_or_default()))
    }

    /// A clause's own unification. It goes on with the parts alone, so that it ends.
    pub(super) fn unifier(&mut self) -> Option<String> {
        self.start(Power::Constant, 1);
        let subject = self.open_constructor()?.ty();
        let other = if self.one_in(2) { subject.clone() } else { Ty::TYPE };
        let (test, own) = (self.value(&Ty::Bool), self.bind_fresh(&subject, Binding::Annotated));
        let (name, order) =
            (self.bind_fresh(&other, Binding::Annotated), self.word(&["", "reverse"]));
        let pairs = format!("zip(parts({own}), {order}(parts({name})))");
        let otherwise = self.word(&["", " else Uneven \"{one} is not {another}\""]);
        let mut body =
            vec![format!("forall (one, another) in {pairs} : unify one = another{otherwise}")];
        body.extend(
            self.one_in(2).then(|| format!("check {test} else Unlike \"unlike {{{name}}}\"")),
        );
        body.extend(self.one_in(3).then(|| format!("unify fresh() = {own}")));
        let right =
            if other == subject { format!("({name}: {})", self.spelled(&other)) } else { name };
        Some(format!(
            "clause {} {{ def unify {own} = {right} {} }}",
            self.spelled(&subject),
            braces(&body)
        ))
    }

    /// A scheme of what `contents` leaves, and an instance of it.
    pub(super) fn generalization(&mut self, contents: Contents<'_, 's>) -> String {
        let block = self.scoped(|this| {
            this.exit = Some(Ty::TYPE);
            let variable = this.variable();
            let inside = this.scoped(|this| braces(&[contents(this)]));
            braces(&[variable, inside, this.open_structure().unwrap_or("fresh()".into())])
        });
        let [scheme, copy] = [(); 2].map(|()| self.bind_fresh(&Ty::TYPE, Binding::Inferred));
        let shown = format!(
            "warn Scheme \"scheme\" note \"{{{scheme}}} {{generic({scheme})}} {{{copy}}}\""
        );
        format!("let {scheme} <- generalize({block})\nlet {copy} <- instantiate({scheme})\n{shown}")
    }

    pub(super) fn wait(&mut self, contents: Contents<'_, 's>) -> String {
        let subject = self.open(&Ty::TYPE);
        self.detached(|this| {
            let block = this.scoped(|this| braces(&[contents(this)]));
            let otherwise = match this.below(4) {
                0 => String::new(),
                1 => format!(" else {}", this.handler()),
                _ => format!(" else unify {subject} = {}", this.literal(&Ty::TYPE)),
            };
            format!("when ({subject}) {block}{otherwise}")
        })
    }

    pub(super) fn choice(&mut self, contents: Contents<'_, 's>) -> String {
        let (options, option) = match self.one_in(3) {
            true => self.source(),
            false => (self.listed(&Ty::TYPE.list(), Self::open), Ty::TYPE),
        };
        let head = self.sealed(|this| {
            let binder = this.binder(&option);
            let mut block = Vec::from_iter(this.unification());
            block.extend(
                this.one_in(3).then(|| format!("{} => {{ reject }}", this.value(&Ty::Bool))),
            );
            block.push(contents(this));
            format!("choose {binder} in ({options}) {}", braces(&block))
        });
        let failures = Ty::Attempt(option.required().clone().into()).list();
        match self.below(4) {
            0 => head,
            1 => format!("{head} else {{ report failures }}"),
            _ => format!("{head} else {}", self.handler_with("failures", failures)),
        }
    }

    pub(super) fn budget(&mut self, contents: Contents<'_, 's>) -> String {
        let steps = self.word(&["0", "1", "3", "20", "1000"]);
        let block = braces(&[self.sealed(contents)]);
        format!("within {steps} steps {block} else {}", self.message())
    }

    /// Whether `ty` has types inside, and any other type could take the place of each.
    fn is_open(&self, ty: &Ty) -> bool {
        let is_narrow = |part: &Ty| matches!(part, Ty::Type(cases) if !cases.is_all());
        self.schema.can_hold_variable(ty) && !mentions(ty, &is_narrow)
    }

    /// A call of a built-in function on variables.
    pub(super) fn inferred(&mut self, ty: &Ty) -> Option<String> {
        let has_binders = self.topics.has(Topic::Binders);
        Some(match (self.below(9), ty) {
            (0, _) if self.is_open(ty) => format!("generalize({})", self.value(ty)),
            (1, _) if self.is_open(ty) => format!("instantiate({})", self.value(ty)),
            (2, _) if self.is_open(ty) => format!("resolved({})", self.value(ty)),
            (3, _) if self.is_open(ty) => {
                let key =
                    if has_binders && self.one_in(2) { self.rigid() } else { self.leaf(&Ty::TYPE) };
                let whole = if *ty == Ty::TYPE { self.open_structure()? } else { self.value(ty) };
                format!("substitute({whole}, {{{key} -> {}}})", self.open(&Ty::TYPE))
            }
            (4, Ty::Type(_)) if *ty == Ty::TYPE => {
                let whole = self.open_structure()?;
                let others = format!("[{} | each in parts(whole)]", self.open(ty));
                let parts = if self.one_in(2) { "reverse(parts(whole))" } else { &others };
                format!(
                    "({})",
                    braces(&[format!("let whole <- {whole}"), format!("rebuild(whole, {parts})")])
                )
            }
            (5, Ty::Type(_)) if *ty == Ty::TYPE && has_binders => format!("rigid({})", self.name()),
            (_, Ty::Type(_)) if *ty == Ty::TYPE => self.open(ty),
            (_, Ty::Bool) => format!("Unknown?([{}][0])", self.open(&Ty::TYPE)),
            (_, Ty::List(_)) if *ty == Ty::TYPE.list() => {
                format!("parts({})", self.value(&Ty::TYPE))
            }
            (_, Ty::List(group)) if matches!(**group, Ty::List(_)) => {
                format!("apart({})", self.open(group))
            }
            (_, Ty::Set(_)) if *ty == Ty::TYPE.set() => {
                let name =
                    self.word(&["unknowns", "generic", "free"][..2 + usize::from(has_binders)]);
                let whole = if self.one_in(2) { Ty::TYPE } else { self.annotation() };
                format!("{name}({})", self.value(&whole))
            }
            _ => return None,
        })
    }
}
