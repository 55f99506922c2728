//! The forms that say where and how often a node is checked.

use jiapi_spec::ir::*;

use super::locals::Binding;
use super::{Contents, Writer, braces};

impl<'s> Writer<'s> {
    pub(super) fn deferral(&mut self) -> Option<String> {
        let shape = self.any([Ty::NODE, Ty::NODE.list(), Ty::NODE.optional()])?;
        let nodes = self.child(&shape)?;
        Some(self.deferral_of(&nodes))
    }

    pub(super) fn deferral_of(&mut self, nodes: &str) -> String {
        if self.one_in(3) {
            return format!("defer {nodes}");
        }
        let otherwise = self.detached(|this| this.handler_with("cycle", Ty::NODE.list()));
        format!("defer {nodes} else {otherwise}")
    }

    /// The namespace through which any action can ask for an item, and so close a cycle.
    fn items(&self) -> Option<&'s str> {
        let items = self.schema.namespaces.iter().find(|each| each.value == self.typed_nodes());
        Some(&items?.name)
    }

    /// Names some of these nodes as items, and defers them all.
    pub(super) fn enrolment(&mut self, nodes: &str) -> Option<String> {
        let names = "[id(\"a\"), id(\"b\"), id(\"c\")]";
        let declaration = format!("declare {}[its_name] <- an_item", self.items()?);
        let deferral = self.deferral_of(nodes);
        Some(format!(
            "forall (its_name, an_item) in zip({names}, {nodes}) : {declaration}\n{deferral}"
        ))
    }

    /// The optional type of an item.
    pub(super) fn demand(&mut self) -> Option<String> {
        Some(format!("T({}[{}])", self.items()?, self.name()))
    }

    /// `T(n, t)`.
    pub(super) fn expectation(&mut self) -> Option<String> {
        let child = self.child(&self.typed_nodes())?;
        Some(format!("T({child}, {})", self.loose(&Ty::TYPE.optional())))
    }

    pub(super) fn expected_type(&mut self) -> Option<String> {
        let node = self.own_node.clone().filter(|_| !self.one_in(4));
        Some(format!("expected({})", node.or_else(|| self.child(&Ty::NODE))?))
    }

    pub(super) fn attempt(&mut self, value: &Ty) -> String {
        format!("(attempt {})", self.block_value(value))
    }

    /// A field of an attempt.
    pub(super) fn outcome(&mut self, ty: &Ty) -> Option<String> {
        let (field, value) = match ty {
            Ty::Optional(value) if self.can_make(value) => ("value", (**value).clone()),
            Ty::Bool => ("ok", self.simple()),
            _ if *ty == Ty::Code.list() => ("errors", self.simple()),
            _ if *ty == Ty::String.list() => ("messages", self.simple()),
            _ => return None,
        };
        Some(format!("{}.{field}", self.value(&Ty::Attempt(value.into()))))
    }

    /// An attempt that gets a name, and is shown or reported.
    pub(super) fn trial(&mut self, contents: Contents<'_, 's>) -> String {
        let ty = self.simple();
        let block = self.scoped(|this| {
            this.exit = Some(ty.clone());
            braces(&[contents(this), this.value(&ty)])
        });
        let name = self.bind_fresh(&Ty::Attempt(ty.into()), Binding::Inferred);
        let sequel = self.relay().filter(|_| self.one_in(2)).unwrap_or_else(|| {
            let fields = ["ok", "value", "errors", "messages", "help"]
                .map(|field| format!("{{{name}.{field}}}"));
            format!("warn Tried \"tried\" note \"{}\"", fields.join(" "))
        });
        format!("let {name} <- attempt {block}\n{sequel}")
    }

    /// `report`, of what a local holds.
    pub(super) fn relay(&mut self) -> Option<String> {
        let is_attempt = |ty: &Ty| matches!(ty.required(), Ty::Attempt(_));
        let (attempts, _) = self.path(|_, ty| match ty {
            Ty::List(element) | Ty::Set(element) => is_attempt(element),
            _ => is_attempt(ty),
        })?;
        Some(format!("report {attempts}{}", self.remarks()))
    }

    /// A counter makes it settle: ten thousand rounds in each of ten thousand would never end.
    pub(super) fn fixpoint(&mut self, contents: Contents<'_, 's>) -> String {
        let ty = self.annotation();
        let (start, last) = (self.expected(&ty), self.below(3));
        let [count, state] = [&Ty::Int, &ty].map(|ty| self.bind_fresh(ty, Binding::Inferred));
        let mut round = vec![format!(
            "{count} < {last} => {{ {state} <- {} }}",
            self.sealed(|this| this.expected(&ty))
        )];
        round.push(format!("{count} <- min({count} + 1, {last})"));
        round.push(self.sealed(contents));
        let awaited = if self.one_in(2) { format!("{count}, {state}") } else { count.clone() };
        let variables = format!("def {state}: {} <- {start}\ndef {count} <- 0", self.spelled(&ty));
        format!("{variables}\nfixpoint {awaited} {}", braces(&round))
    }

    pub(super) fn instance(&mut self, contents: Contents<'_, 's>) -> String {
        // Keys from a short list meet again, in this loop or in another action.
        let ty = self.part();
        let keys = self.listed(&ty.clone().list(), Self::value);
        self.scoped(|this| {
            let key = this.bind_fresh(&ty, Binding::Inferred);
            format!("forall {key} in {keys} : instance {key} {}", braces(&[contents(this)]))
        })
    }

    pub(super) fn instance_value(&mut self, ty: &Ty) -> String {
        let key = self.part();
        let key = self.value(&key);
        format!("(instance ({key}) {})", self.block_value(ty))
    }

    pub(super) fn clean(&mut self, contents: Contents<'_, 's>) -> String {
        format!("(clean {})", braces(&[self.sealed(contents)]))
    }

    /// A `gather` of a pool whose values fit `element`, and the annotation of what it gives.
    pub(super) fn gather(
        &mut self,
        element: Option<&Ty>,
        contents: Contents<'_, 's>,
    ) -> Option<(String, Ty)> {
        let is_wanted = |pool: &&Pool| element.is_none_or(|element| pool.ty.is_within(element));
        let pool = self.any(self.schema.pools.iter().filter(is_wanted))?;
        let block = self.sealed(|this| braces(&[this.addition_to(pool), contents(this)]));
        Some((format!("(gather {} {block})", pool.name), pool.ty.clone().list()))
    }

    pub(super) fn addition(&mut self) -> Option<String> {
        let pool = self.any(&self.schema.pools)?;
        Some(self.addition_to(pool))
    }

    fn addition_to(&mut self, Pool { name, ty, .. }: &Pool) -> String {
        // With collections for elements, it would be unclear which of the two is added.
        let is_several = ty.required().element().is_none() && self.one_in(3);
        let added = if is_several { ty.clone().list() } else { ty.clone() };
        format!("{name} += {}", self.value(&added))
    }
}
