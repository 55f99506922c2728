//! The actions of `T`, and those of passes.

use jiapi_spec::ir::*;

use super::locals::Binding;
use super::topics::Topic;
use super::{Power, Signature, Writer, braces};

const DEPTH: usize = 2;

impl Writer<'_> {
    /// The sorts, and the root, which is in neither.
    fn subjects(&self) -> Vec<Ty> {
        let Schema { sorts, nodes, .. } = self.schema;
        let loose =
            (0..nodes.len()).filter(|&kind| sorts.iter().all(|sort| !sort.kinds.contains(kind)));
        let kinds = sorts.iter().map(|sort| sort.kinds.clone()).chain(loose.map(Cases::one));
        kinds.map(Ty::Node).collect()
    }

    pub(super) fn pass(&mut self) -> String {
        let (name, param) = (self.names.lower(), self.annotation());
        let result = self
            .any([Ty::Unit, Ty::Unit, Ty::TYPE, Ty::Int, Ty::Id.optional()])
            .unwrap_or(Ty::Unit);
        let annotation =
            if result == Ty::Unit { String::new() } else { format!(": {}", self.spelled(&result)) };
        let mut subjects = self.subjects();
        // These have a default for the nodes without an action.
        if matches!(result, Ty::Unit | Ty::Optional(_)) {
            subjects.truncate(1);
        }
        let action = |subject: &Ty| {
            self.scoped(|this| {
                this.start(Power::Action, 2);
                this.exit = Some(result.clone());
                let node = this.bind_fresh(subject, Binding::Annotated);
                let argument = this.bind_fresh(&param, Binding::Annotated);
                let head = format!(
                    "{} for {node} ({argument}: {})",
                    this.spelled(subject),
                    this.spelled(&param)
                );
                let mut body = vec![format!("{name}(children({node}), {argument})")];
                body.extend(this.statements(1..2));
                body.extend(
                    (result != Ty::Unit).then(|| format!("return {}", this.expected(&result))),
                );
                format!("action {name} {head}{annotation} {}", braces(&body))
            })
        };
        let actions: Vec<_> = subjects.iter().map(action).collect();
        let params = vec![Ty::NODE, param];
        self.functions.push(Signature { name: name.into(), params, result, power: Power::Action });
        actions.join("\n")
    }

    pub(super) fn actions(&mut self) -> Vec<String> {
        let [typed, untyped, root] = &self.subjects()[..] else { unreachable!("see `Declarer`") };
        let mut heads = Vec::new();
        for sort in [typed, untyped] {
            let mut kinds = self.schema.constructors(sort);
            self.rng.shuffle(&mut kinds);
            if self.one_in(3) {
                let names = kinds.drain(..2).map(|kind| &self.schema.shape(kind).name[..]);
                heads.push((names.collect::<Vec<_>>().join(" | "), sort.clone()));
            }
            let own = kinds.pop().map(Constructor::ty);
            // The sort's action is for the nodes that are left.
            let rest =
                (!kinds.is_empty() && (sort == typed || self.one_in(3))).then(|| sort.clone());
            heads.extend(own.into_iter().chain(rest).map(|ty| (self.spelled(&ty), ty)));
        }
        let mut actions = vec![self.scoped(|this| this.root_action(root))];
        for (head, subject) in heads {
            actions.push(self.scoped(|this| this.action(&head, &subject)));
            if self.is_overridden() {
                let action = self.scoped(|this| this.overriding_action(&head, &subject));
                self.overrides.actions.push(action);
            }
        }
        actions
    }

    /// Gives the name of its node.
    pub(super) fn start_action(&mut self, subject: &Ty, depth: usize) -> String {
        self.start(Power::Action, depth);
        // A sort's action is only for those of its nodes that have none of their own.
        let node = self.bind_fresh(subject, Binding::Inferred);
        self.own_node = Some(node.clone());
        self.exit = Some(if subject.is_within(&self.typed_nodes()) { Ty::TYPE } else { Ty::Unit });
        node
    }

    /// It sets up what the other actions count on: items to ask for, pools to add to, and threads.
    fn root_action(&mut self, root: &Ty) -> String {
        let node = self.start_action(root, DEPTH);
        let items = &self.schema.shape(self.schema.constructors(root)[0]).fields[1].name;
        let mut visit = Vec::from_iter(self.enrolment(&format!("{node}.{items}")));
        visit.push(self.sealed(|this| match this.topics.has(Topic::Threads) {
            true => this.parallel_visit(&node),
            false => this.visit(&node, 2),
        }));
        for Pool { name, .. } in &self.schema.pools {
            let shown = "warn Gathered \"gathered\" note \"{gathered}\"";
            visit = vec![format!("let gathered <- gather {name} {}", braces(&visit)), shown.into()];
        }
        visit.extend(self.statements(0..2));
        format!("action {} for {node} {}", self.spelled(root), braces(&visit))
    }

    fn action(&mut self, head: &str, subject: &Ty) -> String {
        let node = self.start_action(subject, DEPTH);
        let gives_type = subject.is_within(&self.typed_nodes());
        let mut body = Vec::from_iter(self.topics.has(Topic::Inference).then(|| self.variable()));
        if gives_type && self.topics.has(Topic::Expected) {
            body.push(self.observed(&format!("expected({node})"), &Ty::TYPE.optional()));
        }
        if gives_type && self.one_in(6) {
            // Whoever asks for the node from here on closes no cycle.
            body.push(format!("T({node}) <- {}", self.leaf(&Ty::TYPE)));
        }
        body.extend(self.one_in(3).then(|| self.statement()));
        // The children come early, so that a fault seldom keeps them from being checked.
        let enclosures = self.below(2);
        body.push(self.visit(&node, enclosures));
        if self.topics.has(Topic::Inference) && self.one_in(2) {
            body.extend(self.unification());
        }
        body.push(self.statement());
        body.extend(self.one_in(3).then(|| self.observation()));
        if gives_type {
            body.push(match self.below(6) {
                0 => format!("T({node}) <- {}", self.value(&Ty::TYPE.optional())),
                1 => format!("return {} else {}", self.value(&Ty::TYPE.optional()), self.message()),
                _ => format!("return {}", self.value(&Ty::TYPE)),
            });
        }
        format!("action {head} for {node} {}", braces(&body))
    }
}
