//! Picks among the forms of a spec's topics.

use jiapi_spec::ir::*;

use super::locals::Binding;
use super::topics::Topic;
use super::{Contents, Power, Writer, braces};

/// Without this, the first thread would have done all the rounds before the second woke up.
const PAUSE: &str = "let _pause <- reduce(0..20_000, 0, (sum, each) -> sum + each)";

impl<'s> Writer<'s> {
    /// The statements of an ordinary block.
    fn contents(&mut self) -> String {
        self.statements(1..3).join("\n")
    }

    /// Statements that run `contents` in some special way.
    pub(super) fn enclosure(&mut self, topic: Topic, contents: Contents<'_, 's>) -> Option<String> {
        Some(match topic {
            Topic::Attempts => self.trial(contents),
            Topic::Fixpoints => self.fixpoint(contents),
            Topic::Instances => self.instance(contents),
            Topic::Phases => {
                let verdict = self.clean(contents);
                self.observed(&verdict, &Ty::Bool)
            }
            Topic::Pools => {
                let (values, ty) = self.gather(None, contents)?;
                self.observed(&values, &ty)
            }
            Topic::Inference => self.generalization(contents),
            Topic::Waiting => self.wait(contents),
            Topic::Search if self.one_in(3) => self.budget(contents),
            Topic::Search => self.choice(contents),
            _ => return None,
        })
    }

    pub(super) fn topical_statement(&mut self) -> Option<String> {
        let topic = self.topics.any(&mut self.rng);
        match topic {
            Topic::Defer if self.one_in(3) => self.deferral(),
            Topic::Attempts if self.one_in(4) => self.relay(),
            Topic::Attempts if self.one_in(3) => self.sample(topic),
            Topic::Pools if !self.one_in(4) => self.addition(),
            Topic::Threads => Some(self.parallel_loop()),
            Topic::Inference | Topic::Unifiers if !self.one_in(3) => self.unification(),
            Topic::Binders if self.one_in(2) => self.unification(),
            _ => self.enclosure(topic, &mut Self::contents).or_else(|| self.sample(topic)),
        }
    }

    /// Shows a value of a topic. Few formulas would ask for its annotation by chance.
    fn sample(&mut self, topic: Topic) -> Option<String> {
        let ty = match topic {
            Topic::Defer | Topic::Expected => Ty::TYPE.optional(),
            Topic::Numbers | Topic::Text => return self.primitive_samples(topic),
            Topic::Attempts => {
                let value = self.simple().optional();
                self.any([value, Ty::Bool, Ty::Code.list(), Ty::String.list()])?
            }
            Topic::Graphs if self.one_in(2) => self.simple().list().list(),
            Topic::Graphs => {
                let set = self.call(|result| matches!(result, Ty::Set(_)))?;
                return Some(format!("warn Reached \"reached\" note \"{{ {set} }}\""));
            }
            Topic::Messages => return Some(format!("warn {}", self.message())),
            Topic::Binders | Topic::Unifiers => {
                self.any([Ty::TYPE, Ty::TYPE.set(), Ty::TYPE.list(), Ty::TYPE.list().list()])?
            }
            _ => return None,
        };
        let value = self.value_of(topic, &ty)?;
        Some(self.observed(&value, &ty))
    }

    /// Names a value, and puts it into the transcript.
    pub(super) fn observed(&mut self, value: &str, ty: &Ty) -> String {
        let name = self.bind_fresh(ty, Binding::Inferred);
        format!("let {name} <- {value}\nwarn Found \"found\" note \"{{{name}}}\"")
    }

    pub(super) fn topical_value(&mut self, ty: &Ty) -> Option<String> {
        let topic = self.topics.any(&mut self.rng);
        self.value_of(topic, ty)
    }

    fn value_of(&mut self, topic: Topic, ty: &Ty) -> Option<String> {
        let is_optional_type = *ty == Ty::TYPE.optional();
        match (topic, ty) {
            (Topic::Numbers | Topic::Text, _) => self.primitive(topic, ty),
            (Topic::Graphs, _) => self.components(ty),
            _ if self.power < Power::Action => None,
            (Topic::Defer, _) if is_optional_type => self.demand(),
            (Topic::Expected, _) if is_optional_type => self.expected_type(),
            (Topic::Expected, _) if *ty == Ty::TYPE => self.expectation(),
            (Topic::Attempts, _) => self.outcome(ty),
            (Topic::Instances, _) if self.one_in(3) => Some(self.instance_value(ty)),
            (Topic::Phases, Ty::Bool) => Some(self.clean(&mut Self::contents)),
            (Topic::Pools, Ty::List(element)) => {
                Some(self.gather(Some(element), &mut Self::contents)?.0)
            }
            (Topic::Inference | Topic::Binders | Topic::Unifiers, _) => self.inferred(ty),
            _ => None,
        }
    }

    /// Checks the children of `node`, inside so many enclosures at most.
    pub(super) fn visit(&mut self, node: &str, enclosures: usize) -> String {
        let (topic, plain) = (self.topics.any(&mut self.rng), format!("T(children({node}))"));
        let enclosed = enclosures
            .checked_sub(1)
            .and_then(|fewer| self.enclosure(topic, &mut |this| this.visit(node, fewer)));
        match (enclosed, topic) {
            // What an attempt has checked is forgotten.
            (Some(enclosed), Topic::Attempts) => format!("{enclosed}\n{plain}"),
            (Some(enclosed), _) => enclosed,
            (None, Topic::Defer) => self.deferral_of(&format!("children({node})")),
            (None, Topic::Expected) => {
                let sort = self.spelled(&self.typed_nodes());
                let visit = format!("T(kid as {sort}, {})", self.loose(&Ty::TYPE.optional()));
                let visit = format!("{sort}?([kid][0]) => {}", braces(&[visit]));
                format!("forall kid in children({node}) : {}\n{plain}", braces(&[visit]))
            }
            (None, Topic::Threads) => self.parallel_visit(node),
            (None, _) if self.one_in(3) => format!("scope {{ {plain} }}"),
            (None, _) => plain,
        }
    }

    /// A round for each child of `node`.
    pub(super) fn parallel_visit(&mut self, node: &str) -> String {
        self.detached(|this| {
            let child = this.bind_fresh(&Ty::NODE, Binding::Annotated);
            let (topic, mut visit) =
                (this.topics.any(&mut this.rng), |_: &mut Self| format!("T({child})"));
            let mut round = vec![PAUSE.into()];
            round.extend(this.enclosure(topic, &mut visit));
            round.push(visit(this));
            round.extend(this.statements(0..2));
            format!("parallel forall {child} in children({node}) : scope {}", braces(&round))
        })
    }
}
