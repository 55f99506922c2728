//! The sections after the declarations, and the contexts, definitions, clauses and tests in them.

use jiapi_spec::ir::*;

use super::locals::Binding;
use super::messages::CODES;
use super::topics::{Topic, Topics};
use super::{Global, Power, Signature, Writer, braces};
use crate::trees::{self, Grower};

const DEPTH: usize = 2;

/// Definitions that give a spec the built-in types and the codes of its topics, whatever else it has.
pub fn preamble(topics: &Topics) -> String {
    let definitions = [
        (topics.has(Topic::Inference), "def _unknown() = fresh()\n".into()),
        (topics.has(Topic::Binders), "def _rigid() = rigid(\"X\")\n".into()),
        (true, format!("def _codes: List[code] <- [{}]\n", CODES.join(", "))),
    ];
    definitions.into_iter().filter_map(|(is_needed, text)| is_needed.then_some(text)).collect()
}

impl Writer<'_> {
    /// All that is between the declarations and the tests.
    pub(super) fn rules(&mut self) -> String {
        let contexts = self.several(0..3, Self::context).join("\n");

        let mut clauses = vec![preamble(&self.topics)];
        clauses.extend(self.several(0..2, Self::constant));
        clauses.extend(self.seldom_one(|this| this.function(Power::Operator)));
        clauses.extend(self.seldom_one(Self::inductive));
        clauses.extend(self.clauses());
        clauses.extend(self.seldom_one(Self::show));
        if self.topics.has(Topic::Unifiers) {
            clauses.extend(self.scoped(Self::unifier));
        }
        // These come after the relations, since the two cannot need each other.
        if self.topics.has(Topic::Graphs) {
            clauses.extend(self.several(1..3, Self::inductive_set));
        }

        let mut actions = self.several(0..2, |this| this.function(Power::Action));
        actions.extend(self.seldom_one(Self::recursive));
        actions.extend(self.seldom_one(Self::pass));
        actions.extend(self.actions());
        [contexts, clauses.join("\n"), actions.join("\n")].join("\n%%\n")
    }

    fn seldom_one(&mut self, write: fn(&mut Self) -> String) -> Option<String> {
        self.one_in(3).then(|| self.scoped(write))
    }

    fn several(
        &mut self,
        count: std::ops::Range<usize>,
        write: fn(&mut Self) -> String,
    ) -> Vec<String> {
        (0..self.rng.usize(count)).map(|_| self.scoped(write)).collect()
    }

    pub(super) fn start(&mut self, power: Power, depth: usize) {
        (self.power, self.depth, self.own_node) = (power, depth, None);
    }

    fn context(&mut self) -> String {
        self.start(Power::Constant, 0);
        let (name, ty) = (self.names.lower(), self.annotation());
        let head = format!("context {name}: {}", self.spelled(&ty));
        let text = format!("{head} <- {}", self.expected(&ty));
        if self.is_overridden() {
            let value = self.expected(&ty);
            self.overrides.state.push(format!("override {head} <- {value}"));
        }
        self.globals.push(Global { name, ty, power: Power::Operator });
        text
    }

    fn constant(&mut self) -> String {
        self.start(Power::Constant, 2);
        let (name, ty) = (self.names.lower(), self.annotation());
        let text = match self.one_in(2) {
            true => format!("def {name} <- {}", self.value(&ty)),
            false => format!("def {name}: {} <- {}", self.spelled(&ty), self.expected(&ty)),
        };
        if self.is_overridden() {
            let value = self.value(&ty);
            self.overrides.clauses.push(format!("override def {name} <- {value}"));
        }
        self.globals.push(Global { name, ty, power: Power::Constant });
        text
    }

    /// Brings parameters into scope, and gives their list.
    pub(super) fn parameters(&mut self, tys: &[Ty]) -> String {
        let parameter =
            |ty| format!("{}: {}", self.bind_fresh(ty, Binding::Annotated), self.spelled(ty));
        tys.iter().map(parameter).collect::<Vec<_>>().join(", ")
    }

    /// An annotation that its caller is likely to have a value of.
    fn parameter(&mut self) -> Ty {
        match self.below(5) {
            0 => self.typed_nodes(),
            1 => Ty::TYPE,
            _ => self.annotation(),
        }
    }

    fn body(&mut self, result: &Ty) -> String {
        self.exit = Some(result.clone());
        match result {
            Ty::Unit => braces(&[self.statements(1..3), vec![self.observation()]].concat()),
            _ if self.one_in(2) => self.block_value(result),
            _ => self.value(result),
        }
    }

    fn function(&mut self, power: Power) -> String {
        self.start(power, DEPTH);
        let params: Vec<_> = (0..self.below(3)).map(|_| self.parameter()).collect();
        let result = match self.below(4) {
            0 if power == Power::Action => Ty::Unit,
            1 => Ty::TYPE,
            _ => self.annotation(),
        };
        let name = format!("{}{}", self.names.lower(), if result == Ty::Bool { "?" } else { "" });
        let is_annotated = result != Ty::Unit && self.one_in(2);
        let annotation =
            if is_annotated { format!(": {}", self.spelled(&result)) } else { String::new() };
        let head = format!("def {name}({}){annotation}", self.parameters(&params));
        let text = format!("{head} = {}", self.scoped(|this| this.body(&result)));
        if self.is_overridden() {
            let body = self.overriding_body(&result);
            self.overrides.actions.push(format!("override {head} = {body}"));
        }
        self.functions.push(Signature { name, params, result, power });
        text
    }

    /// A function that counts down. Below zero, it may never end.
    fn recursive(&mut self) -> String {
        self.start(Power::Action, 2);
        let (name, result) = (self.names.lower(), self.annotation());
        let (count, spelled) =
            (self.bind_fresh(&Ty::Int, Binding::Annotated), self.spelled(&result));
        let ends = if self.one_in(3) { "==" } else { "<=" };
        let base = self.value(&result);
        let rest = self.bind_fresh(&result, Binding::Inferred);
        let step = braces(&[format!("let {rest} <- {name}({count} - 1)"), self.value(&result)]);
        self.functions.push(Signature {
            name: name.into(),
            params: vec![Ty::Int],
            result,
            power: Power::Action,
        });
        format!(
            "def {name}({count}: int): {spelled} = {count} {ends} 0 \\/ {count} > 3 => {base}, {step}"
        )
    }

    fn inductive(&mut self) -> String {
        self.start(Power::Operator, 2);
        let (name, params) =
            (format!("{}?", self.names.lower()), vec![Ty::TYPE; self.rng.usize(1..4)]);
        let (keyword, parameters) =
            (self.word(&["inductive", "coinductive"]), self.parameters(&params));
        let (base, connective) = (self.value(&Ty::Bool), self.word(&["\\/", "/\\"]));
        let arguments: Vec<_> = params.iter().map(|ty| self.value(ty)).collect();
        let again = format!("{name}({})", arguments.join(", "));
        let text = format!("{keyword} def {name}({parameters}) = {base} {connective} {again}");
        self.functions.push(Signature { name, params, result: Ty::Bool, power: Power::Operator });
        text
    }

    fn clauses(&mut self) -> Vec<String> {
        let constructed = self.structures().into_iter().map(Constructor::ty);
        let mut subjects: Vec<_> = constructed.filter(|ty| ty.is_within(&Ty::TYPE)).collect();
        subjects.push(Ty::Type(self.schema.atomics()));
        subjects.retain(|_| self.one_in(4));
        subjects.extend(self.one_in(6).then_some(Ty::TYPE));
        let predicate = format!("{}?", self.names.lower());
        let mut clauses = Vec::new();
        for subject in &subjects {
            let operators = TypeOperator::ALL.map(|(operator, ..)| operator);
            let operators = self.rng.choose_multiple(operators, 2);
            let mut members: Vec<_> = operators
                .into_iter()
                .map(|operator| self.scoped(|this| this.operator(subject, operator)))
                .collect();
            members.push(self.scoped(|this| {
                let own = this.bind_fresh(subject, Binding::Inferred);
                format!("def {predicate}({own}) = {}", this.value(&Ty::Bool))
            }));
            clauses.push(format!("clause {} {}", self.spelled(subject), braces(&members)));
        }
        let signature = Signature {
            name: predicate,
            params: vec![Ty::TYPE],
            result: Ty::Bool,
            power: Power::Operator,
        };
        self.functions.extend((!clauses.is_empty()).then_some(signature));
        clauses
    }

    fn operator(&mut self, subject: &Ty, operator: TypeOperator) -> String {
        self.start(Power::Operator, 2);
        let (spelling, result) = (operator.spelling(), operator.result());
        if operator == TypeOperator::Show {
            return self.show_of(subject);
        }
        let on_right = result == Ty::Bool && self.one_in(4);
        let left = self.bind_fresh(if on_right { &Ty::TYPE } else { subject }, Binding::Annotated);
        let right = self.parameters(&[if on_right { subject.clone() } else { Ty::TYPE }]);
        let head = match result {
            Ty::Bool => format!("def {left} {spelling} ({right}) <=>"),
            _ => format!("def {spelling}({left}, {right}) ="),
        };
        let text = format!("{head} {}", self.expected(&result));
        if self.is_overridden() {
            let (subject, body) = (self.spelled(subject), self.overriding_body(&result));
            self.overrides.clauses.push(format!("clause {subject} {{ override {head} {body} }}"));
        }
        text
    }

    /// A `show` for a record or an enum.
    fn show(&mut self) -> String {
        let records = self
            .structures()
            .into_iter()
            .map(Constructor::ty)
            .filter(|ty| matches!(ty, Ty::Record(_)));
        let enums = (0..self.schema.enums.len()).map(|index| Ty::Enum(EnumId(index)));
        self.any(records.chain(enums)).map(|ty| self.show_of(&ty)).unwrap_or_default()
    }

    /// It shows fields alone: one that showed its own value would never end, and hide all else.
    fn show_of(&mut self, ty: &Ty) -> String {
        self.start(Power::Constant, 1);
        let (own, text) = (self.bind_fresh(ty, Binding::Annotated), self.value(&Ty::String));
        let fields = match self.schema.constructors(ty)[..] {
            [only] => &self.schema.shape(only).fields[..],
            _ => &[],
        };
        let holes: String =
            fields.iter().map(|field| format!(" {{{own}.{}}}", field.name)).collect();
        format!("def show({own}: {}) = {text} + \"{holes}\"", self.spelled(ty))
    }

    pub(super) fn trees(&mut self, declared: &Spec) -> Vec<String> {
        let mut grower = Grower::new(declared, self.rng.u64(..));
        (0..4).filter_map(|_| grower.tree(8)).collect()
    }

    pub(super) fn tests(&mut self, trees: &[String]) -> String {
        // A test cannot defer.
        self.topics.remove(Topic::Defer);
        // These need not pass: a failure shows its values, which the back ends must agree on.
        let formulas = self.several(0..2, |this| {
            this.start(Power::Action, 2);
            format!("test \"formula\" : {}\n", this.equation())
        });
        trees::as_tests(trees) + &formulas.concat()
    }
}
