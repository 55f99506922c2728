//! The contexts, and the sections of clauses, actions and tests.

use jiapi_spec::ir::*;

use super::locals::Binding;
use super::{Global, Power, Signature, Writer, braces};
use crate::trees::{self, Grower};

const DEPTH: usize = 3;

impl Writer<'_> {
    /// All that follows the declarations, which `declared` has.
    pub(super) fn rules(&mut self, declared: &Spec) -> String {
        let contexts = self.several(0..3, Self::context).join("\n");

        let mut clauses = self.several(0..3, Self::constant);
        clauses.extend(self.several(0..2, |this| this.function(Power::Operator)));
        clauses.extend(self.several(0..2, Self::inductive));
        clauses.extend(self.clauses());
        clauses.extend(self.several(0..2, Self::show));

        let mut actions = self.several(0..3, |this| this.function(Power::Action));
        actions.extend(self.several(0..2, Self::recursive));
        actions.extend(self.several(0..2, Self::pass));
        actions.extend(self.actions());
        let sections = [contexts, clauses.join("\n"), actions.join("\n"), self.tests(declared)];
        sections.join("\n%%\n")
    }

    fn several(
        &mut self,
        count: std::ops::Range<usize>,
        write: fn(&mut Self) -> String,
    ) -> Vec<String> {
        (0..self.rng.usize(count)).map(|_| self.scoped(write)).collect()
    }

    fn start(&mut self, power: Power, depth: usize) {
        (self.power, self.depth, self.own_node) = (power, depth, None);
    }

    fn context(&mut self) -> String {
        self.start(Power::Constant, 0);
        let (name, ty) = (self.names.lower(), self.annotation());
        let text = format!("context {name}: {} <- {}", self.spelled(&ty), self.expected(&ty));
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
        self.globals.push(Global { name, ty, power: Power::Constant });
        text
    }

    /// Brings parameters into scope, and gives their list.
    fn parameters(&mut self, tys: &[Ty]) -> String {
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
        let text = format!(
            "def {name}({}){annotation} = {}",
            self.parameters(&params),
            self.body(&result)
        );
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
        subjects.retain(|_| self.one_in(2));
        subjects.extend(self.one_in(4).then_some(Ty::TYPE));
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
        match result {
            Ty::Bool => format!("def {left} {spelling} ({right}) <=> {}", self.value(&result)),
            _ => format!("def {spelling}({left}, {right}) = {}", self.expected(&result)),
        }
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

    /// The sorts, and the root, which is in neither.
    fn subjects(&self) -> Vec<Ty> {
        let Schema { sorts, nodes, .. } = self.schema;
        let loose =
            (0..nodes.len()).filter(|&kind| sorts.iter().all(|sort| !sort.kinds.contains(kind)));
        let kinds = sorts.iter().map(|sort| sort.kinds.clone()).chain(loose.map(Cases::one));
        kinds.map(Ty::Node).collect()
    }

    fn pass(&mut self) -> String {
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

    fn actions(&mut self) -> Vec<String> {
        let kinds = (0..self.schema.nodes.len()).map(|kind| Constructor::Node(kind).ty());
        let mut subjects: Vec<_> = kinds.filter(|_| !self.one_in(4)).collect();
        let typed = self.typed_nodes();
        let own = subjects.iter().filter(|subject| subject.is_within(&typed)).count();
        subjects.extend((own < self.schema.constructors(&typed).len()).then_some(typed));
        subjects.iter().map(|subject| self.scoped(|this| this.action(subject))).collect()
    }

    fn action(&mut self, subject: &Ty) -> String {
        self.start(Power::Action, DEPTH);
        let gives_type = subject.is_within(&self.typed_nodes());
        // A sort's action is only for those of its nodes that have none of their own.
        let node = self.bind_fresh(subject, Binding::Inferred);
        self.own_node = Some(node.clone());
        self.exit = Some(if gives_type { Ty::TYPE } else { Ty::Unit });
        let mut body = self.statements(0..2);
        // The children come early, so that a fault seldom keeps them from being checked.
        let visit = format!("T(children({node}))");
        body.push(if self.one_in(3) { format!("scope {{ {visit} }}") } else { visit });
        body.extend(self.statements(1..3));
        body.push(self.observation());
        if gives_type {
            body.push(match self.one_in(4) {
                true => format!("T({node}) <- {}", self.value(&Ty::TYPE.optional())),
                false => format!("return {}", self.value(&Ty::TYPE)),
            });
        }
        format!("action {} for {node} {}", self.spelled(subject), braces(&body))
    }

    fn tests(&mut self, declared: &Spec) -> String {
        let mut grower = Grower::new(declared, self.rng.u64(..));
        let trees: Vec<_> = (0..4).filter_map(|_| grower.tree(8)).collect();
        // These need not pass: a failure shows its values, which the back ends must agree on.
        let formulas = self.several(1..3, |this| {
            this.start(Power::Action, 2);
            format!("test \"formula\" : {}\n", this.equation())
        });
        trees::as_tests(&trees) + &formulas.concat()
    }
}
