//! The signatures of definitions, and the families that clauses form.

use jiapi_runtime::Span;

use crate::ast::{self, Def, ExprKind, Ident, ItemKind, Section};
use crate::compiler::{Compiler, Family, Member, Source, Symbol, param};
use crate::ir::*;
use crate::link::nothing_to_override;
use crate::mistake::{Mistake, counted, suggest};

impl<'a> Compiler<'a> {
    pub(super) fn resolve_definitions(&mut self) {
        for (operator, spelling, word) in TypeOperator::ALL {
            let names = if operator == TypeOperator::Show { &["ty"][..] } else { &["a", "b"] };
            let params = names.iter().map(|name| param(name, Ty::TYPE)).collect();
            let family = self.add_family(
                &format!("types {word}"),
                params,
                operator.result(),
                Span::default(),
            );
            self.functions[self.families[family].dispatcher].doc =
                format!("`{spelling}`, for any types.");
        }
        for item in &self.ast.items {
            match &item.kind {
                ItemKind::Def(def) => self.add_definition(def, item.section),
                ItemKind::Overloads(name, rows, _) => self.add_table(name, &item.doc, rows),
                ItemKind::Clause { subject, defs, .. } => {
                    if let Some(cases) = self.clause_subject(subject) {
                        defs.iter().for_each(|def| self.add_to_clause(def, &cases));
                    }
                }
                ItemKind::Test { name, formula } => {
                    let test = self.add_function(
                        name,
                        Role::Test,
                        Vec::new(),
                        Ty::String.optional(),
                        Source::Test(formula),
                        item.span,
                    );
                    self.tests.push(test);
                }
                _ => {}
            }
        }
    }

    fn add_family(&mut self, name: &str, params: Vec<Local>, result: Ty, span: Span) -> usize {
        let dispatcher = self.add_function(
            name,
            Role::Derived,
            params,
            result,
            Source::Family(self.families.len()),
            span,
        );
        self.families.push(Family { dispatcher, members: Vec::new() });
        self.families.len() - 1
    }

    fn clause_subject(&mut self, name: &Ident) -> Option<Cases> {
        match (self.named_annotation(&name.text), self.symbols.get(&name.text)) {
            (_, Some(&(Symbol::Constructor(Constructor::Type(case)), _))) => {
                return Some(Cases::one(case));
            }
            (Some(Ty::Type(cases)), _) => return Some(cases),
            _ if self.is_unread(&name.text) => return None,
            _ => {}
        }
        let error = Mistake::UnknownName
            .at(name.span, format!("there is no type `{}` for this clause", name.text));
        let types = self.schema.types[1..].iter().map(|shape| shape.name.as_str());
        self.report(suggest(error, &name.text, types.chain(["atomic", "type"])));
        None
    }

    pub(super) fn params(&mut self, params: &[ast::Param]) -> Vec<Local> {
        self.check_distinct(params.iter().map(|param| &param.name));
        let mut typed = |each: &ast::Param| {
            param(
                &each.name.text,
                each.annotation.as_ref().map_or(Ty::TYPE, |a| self.annotation(a)),
            )
        };
        params.iter().map(&mut typed).collect()
    }

    /// The function of a definition, not yet under any name.
    fn add_def(&mut self, def: &'a Def, role: Role) -> FunctionId {
        let written = def.params.as_deref().unwrap_or_default();
        let params = self.params(written);
        let is_predicate = def.name.text.ends_with('?');
        let result = match &def.result {
            Some(annotation) => self.annotation(annotation),
            None if is_predicate || def.assumed.is_some() => Ty::Bool,
            None if def.name.text == ast::UNIFY => Ty::Unit,
            None => Ty::Never,
        };
        let is_tabled = def.assumed == Some(false) && matches!(result, Ty::Set(_));
        let is_handle = |param: &Local| {
            matches!(param.ty, Ty::Type(_) | Ty::Node(_) | Ty::Record(_) | Ty::Id | Ty::Unknown)
        };
        if (is_predicate || def.assumed.is_some() && !is_tabled) && !result.is_within(&Ty::Bool) {
            let message = format!("`{}` is a predicate, so it gives a `boolean`", def.name.text);
            let mut error = Mistake::Declaration.at(def.name.span, message);
            error
                .help
                .extend((!is_predicate).then(|| "an `inductive` one can also give a `Set`".into()));
            self.report(error);
        } else if def.assumed.is_some()
            && !is_tabled
            && (params.len() > 3 || !params.iter().all(is_handle))
        {
            let message = "an inductive or coinductive definition takes at most three types, nodes, records or ids";
            self.report(Mistake::Declaration.at(def.name.span, message));
        }
        let id = self.add_function(
            &def.name.text,
            role,
            params,
            result,
            Source::Formula(written, &def.body),
            def.name.span,
        );
        self.functions[id].doc = def.doc.clone();
        self.functions[id].assumed = def.assumed;
        self.functions[id].table = is_tabled.then_some(Validity::OneQuestion);
        id
    }

    fn add_definition(&mut self, def: &'a Def, section: Section) {
        if def.params.is_some() && self.add_operator(def, &Cases::ALL) {
            return;
        }
        let role = match def.params {
            _ if section == Section::Tests => Role::Test,
            None => Role::Constant,
            Some(_) => Role::Definition,
        };
        let id = self.add_def(def, role);
        let (name, symbol) = (
            &def.name,
            if def.params.is_none() { Symbol::Constant(id) } else { Symbol::Function(id) },
        );
        match self.symbols.get(&name.text).filter(|_| def.overrides) {
            Some(&(Symbol::Constant(old) | Symbol::Function(old), span)) => {
                self.may_replace(name, true, span);
                self.replace(old, id);
                self.symbols.insert(name.text.clone(), (symbol, name.span));
            }
            Some(&(Symbol::Family(_), span)) => {
                let error = Mistake::Override
                    .at(name.span, format!("`{}` is defined in a clause", name.text));
                self.report(
                    error
                        .with_label(span, "here")
                        .with_help("put the `override` in a clause for the same type"),
                );
            }
            _ => {
                if self.declare(name, symbol) && def.overrides {
                    let error = suggest(
                        nothing_to_override(&name.text, name.span),
                        &name.text,
                        self.symbols.keys().map(String::as_str),
                    );
                    self.report(error);
                }
            }
        }
    }

    fn add_to_clause(&mut self, def: &'a Def, subject: &Cases) {
        let Some([first, ..]) = def.params.as_deref() else {
            return self.add_definition(def, Section::Clauses);
        };
        if self.add_operator(def, subject) || self.restates_predicate(def, subject) {
            return;
        }
        let cases = match first.annotation.as_ref().map(|annotation| self.annotation(annotation)) {
            None => subject.clone(),
            Some(Ty::Type(cases)) if cases.is_subset(subject) => cases,
            Some(Ty::Type(cases)) if cases.is_all() => subject.clone(),
            Some(_) => return self.add_definition(def, Section::Clauses),
        };
        let function = self.add_def(def, Role::Definition);
        self.functions[function].locals[0].ty = Ty::Type(cases.clone());
        let family = match self.symbols.get(&def.name.text) {
            Some(&(Symbol::Family(family), _)) => family,
            _ => {
                let mut params = self.functions[function].locals.clone();
                params[0].ty = if def.name.text.ends_with('?') {
                    Ty::TYPE
                } else {
                    Ty::Type(Cases::default())
                };
                let family = self.add_family(&def.name.text, params, Ty::Never, def.name.span);
                self.declare(&def.name, Symbol::Family(family));
                family
            }
        };
        let dispatcher = self.families[family].dispatcher;
        let rest = |id: FunctionId| self.functions[id].locals[1..].iter().map(|local| &local.ty);
        if !rest(dispatcher).eq(rest(function)) {
            let error = Mistake::Declaration.at(
                def.name.span,
                format!("`{}` has other parameters in another clause", def.name.text),
            );
            return self
                .report(error.with_label(self.functions[dispatcher].span, "first defined here"));
        }
        if self.functions[function].result == Ty::Never {
            self.functions[function].result = self.functions[dispatcher].result.clone();
        }
        let result = self.functions[function].result.clone();
        let dispatcher = &mut self.functions[dispatcher];
        dispatcher.locals[0].ty =
            dispatcher.locals[0].ty.join(&Ty::Type(cases.clone())).unwrap_or(Ty::TYPE);
        if dispatcher.result == Ty::Never {
            dispatcher.result = result;
        }
        self.add_member(family, Member { operands: [cases, Cases::ALL], function }, def);
    }

    /// Puts `new` in the place of the `earlier` rule for the same operands, if there is one and `def`
    /// overrides it. Tells whether `new` takes part.
    fn succeed(&mut self, earlier: Option<FunctionId>, new: FunctionId, def: &Def) -> bool {
        match earlier {
            Some(old) if self.may_replace(&def.name, def.overrides, self.functions[old].span) => {
                self.replace(old, new)
            }
            Some(_) => return false,
            None if def.overrides => {
                let help = "no clause defines it for these operands, so drop `override`";
                self.report(nothing_to_override(&def.name.text, def.name.span).with_help(help));
            }
            None => {}
        }
        true
    }

    fn add_member(&mut self, family: usize, member: Member, def: &Def) {
        let earlier = self.families[family]
            .members
            .iter()
            .find(|earlier| earlier.operands == member.operands);
        if !self.succeed(earlier.map(|earlier| earlier.function), member.function, def) {
            return;
        }
        self.families[family].members.retain(|earlier| earlier.operands != member.operands);
        let words = member
            .operands
            .iter()
            .filter(|cases| !cases.is_all())
            .map(|cases| self.schema.annotation(&Ty::Type(cases.clone())));
        let function = &mut self.functions[member.function];
        function.name = format!("{} {}", function.name, words.collect::<Vec<_>>().join(" "));
        self.families[family].members.push(member);
    }

    /// Whether this is a clause's `def C?(t) = true`, which holds without being written.
    fn restates_predicate(&mut self, def: &Def, subject: &Cases) -> bool {
        let own = self.schema.annotation(&Ty::Type(subject.clone()));
        let name = def
            .name
            .text
            .strip_suffix('?')
            .map(|name| if name == "Primitive" { "atomic" } else { name });
        if name != Some(&own) {
            return false;
        }
        let value = match &def.body.kind {
            ExprKind::Return(Some(value)) => value,
            _ => &def.body,
        };
        if value.as_name().is_none_or(|name| name.text != "true") {
            let error = Mistake::Notation.at(
                def.name.span,
                format!("`{}` is built in: it holds for every `{own}`", def.name.text),
            );
            self.report(error.with_help("delete this definition, or give it another name"));
        }
        true
    }

    fn add_unification(&mut self, def: &'a Def, subject: &Cases) {
        let id = self.add_def(def, Role::Definition);
        let tys: Vec<_> = self.functions[id].locals.iter().map(|local| local.ty.clone()).collect();
        let (first, second) = match &tys[..] {
            [Ty::Type(first), Ty::Type(second)] if def.assumed.is_none() => (first, second),
            _ if tys.contains(&Ty::Unknown) => return,
            _ => {
                return self.report(
                    Mistake::Declaration
                        .at(def.name.span, "`unify` takes 2 types, and is no relation"),
                );
            }
        };
        let first = if first.is_all() { subject } else { first };
        self.functions[id].locals[0].ty = Ty::Type(first.clone());
        let family = self.unifier.unwrap_or_else(|| {
            let params = vec![param("a", Ty::TYPE), param("b", Ty::TYPE)];
            let family = self.add_family("unify by clauses", params, Ty::Bool, Span::default());
            self.sources[self.families[family].dispatcher.0] = Source::Unifier(family);
            family
        });
        self.unifier = Some(family);
        self.add_member(
            family,
            Member { operands: [first.clone(), second.clone()], function: id },
            def,
        );
    }

    /// Adds a definition of an operator on types, if that is what `def` is.
    fn add_operator(&mut self, def: &'a Def, subject: &Cases) -> bool {
        let name = &def.name;
        if let Some((_, base)) = [(">T", "<T"), (">=T", "<=T"), ("<:>T", "<:T")]
            .iter()
            .find(|(sugar, _)| *sugar == name.text)
        {
            let error = Mistake::Declaration
                .at(name.span, format!("`{}` follows from `{base}`", name.text));
            self.report(error.with_help(format!("define `{base}` instead")));
            return true;
        }
        if name.text == ast::UNIFY {
            self.add_unification(def, subject);
            return true;
        }
        let Some(operator) = TypeOperator::spelled(&name.text) else { return false };
        let id = self.add_def(def, Role::Operator);
        let arity = self.functions[self.operator(operator)].arity;
        let function = &mut self.functions[id];
        function.name = operator.word().into();
        function.result = operator.result();
        if operator != TypeOperator::Show {
            function
                .assumed
                .get_or_insert(matches!(operator, TypeOperator::Equal | TypeOperator::Equivalent));
        }
        let mut operands =
            match &function.locals.iter().map(|local| local.ty.clone()).collect::<Vec<_>>()[..] {
                [Ty::Type(first)] if arity == 1 => [first.clone(), Cases::ALL],
                [Ty::Type(first), Ty::Type(second)] if arity == 2 => {
                    [first.clone(), second.clone()]
                }
                [other @ (Ty::Record(_) | Ty::Enum(_) | Ty::Node(_))] if arity == 1 => {
                    function.name = format!("show {}", self.schema.annotation(other));
                    let earlier = self.shows.iter().find(|(ty, _)| ty == other).map(|(_, id)| *id);
                    if self.succeed(earlier, id, def) {
                        self.shows.retain(|(ty, _)| ty != other);
                        self.shows.push((other.clone(), id));
                    }
                    return true;
                }
                others => {
                    if !others.contains(&Ty::Unknown) {
                        self.report(Mistake::Declaration.at(
                            name.span,
                            format!("`{}` takes {}", name.text, counted(arity, "type")),
                        ));
                    }
                    return true;
                }
            };
        // An unannotated first operand is the clause's own type, unless the second is.
        if operands[0].is_all() && operands[1] != *subject {
            operands[0] = subject.clone();
            function.locals[0].ty = Ty::Type(subject.clone());
        }
        self.add_member(operator as usize, Member { operands, function: id }, def);
        true
    }
}
