//! Which action, of `T` and of each pass, belongs to which kind of node.

use jiapi_runtime::Span;

use crate::ast::{self, Action, ExprKind, Ident, ItemKind, Operator};
use crate::compiler::{Compiler, Pass, Source, Symbol, param};
use crate::ir::*;
use crate::link::nothing_to_override;
use crate::mistake::Mistake;

/// The actions for one walk and subject that override each other, oldest first, with their comments.
type Versions<'a> = Vec<(&'a Action, &'a String)>;

fn walk(action: &Action) -> Option<&String> {
    action.pass.as_ref().map(|pass| &pass.text)
}

impl<'a> Compiler<'a> {
    /// The actions, each with the kinds of node that no other takes from it.
    fn written_actions(&mut self) -> Vec<(Cases, Versions<'a>)> {
        let mut written: Vec<(Cases, &Ident, Versions)> = Vec::new();
        for item in &self.ast.items {
            let ItemKind::Action(action) = &item.kind else { continue };
            for subject in &action.subjects {
                self.add_version(&mut written, subject, action, item);
            }
        }
        // A node's own action comes before its sort's, and a smaller sort's before a larger one's.
        let is_node = |name| matches!(self.symbols.get(name), Some((Symbol::Constructor(_), _)));
        written
            .sort_by_key(|(kinds, subject, _)| (kinds.listed().count(), !is_node(&subject.text)));
        let mut merged: Vec<(Cases, Versions)> = Vec::new();
        let places = |all: &Versions| Vec::from_iter(all.iter().map(|(each, _)| each.subject.span));
        for (kinds, _, versions) in written {
            let earlier =
                merged.iter().filter(|(_, others)| walk(others[0].0) == walk(versions[0].0));
            let kinds = earlier.fold(kinds, |rest, (taken, _)| rest.without(taken));
            match merged.iter_mut().find(|(_, others)| places(others) == places(&versions)) {
                Some((all, _)) => *all = all.union(&kinds),
                None => merged.push((kinds, versions)),
            }
        }
        merged
    }

    fn add_version(
        &mut self,
        written: &mut Vec<(Cases, &'a Ident, Versions<'a>)>,
        subject: &'a Ident,
        action: &'a Action,
        item: &'a ast::Item,
    ) {
        let Some(kinds) = self.subject(subject) else { return };
        let peer = written.iter_mut().find(|(_, other, versions)| {
            walk(versions[0].0) == walk(action) && other.text == subject.text
        });
        let Some((_, old, versions)) = peer else {
            if item.overrides {
                let pass = walk(action).map_or(String::new(), |pass| format!("{pass} "));
                self.report(nothing_to_override(
                    &format!("action {pass}{}", subject.text),
                    subject.span,
                ));
            }
            return written.push((
                self.schema.cases(&Ty::Node(kinds)),
                subject,
                vec![(action, &item.doc)],
            ));
        };
        if item.overrides && self.may_replace(subject, true, old.span) {
            *old = subject;
            return versions.push((action, &item.doc));
        }
        let mut error =
            Mistake::Duplicate.at(subject.span, format!("`{}` has two actions", subject.text));
        let is_replaceable = self.files.sees(subject.span, old.span);
        error.help.extend(is_replaceable.then(|| "to replace it, write `override`".into()));
        self.report(error.with_label(old.span, "the first is here"));
    }

    pub(super) fn resolve_actions(&mut self) {
        let mut main = Vec::new();
        for (kinds, versions) in self.written_actions() {
            let (action, doc) = versions[versions.len() - 1];
            if kinds.is_empty() {
                self.report(
                    Mistake::Unused
                        .at(action.subject.span, "every node that this action is for has another"),
                );
                continue;
            }
            let id = match &action.pass {
                Some(pass) => self.add_pass_action(pass, action, &kinds),
                None => self.add_main_action(action, &kinds),
            };
            self.functions[id].doc = doc.to_string();
            versions.iter().rev().skip(1).fold(id, |new, (old, _)| {
                let result = self.action_result(old);
                let old =
                    self.add_action(walk(old).map_or("check", |pass| pass), old, &kinds, result);
                self.replace(old, new);
                old
            });
            main.extend(action.pass.is_none().then_some((kinds, id)));
        }
        for kind in 0..self.schema.nodes.len() {
            let own = main.iter().find(|(kinds, _)| kinds.contains(kind)).map(|(_, id)| *id);
            let action = own.unwrap_or_else(|| {
                let (name, node) = (
                    format!("check {}", self.schema.nodes[kind].name),
                    param("node", Constructor::Node(kind).ty()),
                );
                self.add_function(
                    &name,
                    Role::Derived,
                    vec![node],
                    Ty::Unit,
                    Source::VisitChildren(kind),
                    Span::default(),
                )
            });
            self.actions.push(action);
        }
        self.check_typed_sorts();
        self.type_lone_failures();
    }

    fn add_action(
        &mut self,
        walk: &str,
        action: &'a Action,
        kinds: &Cases,
        result: Ty,
    ) -> FunctionId {
        let mut params = vec![param(&action.node.text, Ty::Node(kinds.clone()))];
        let written = self.params(&action.params);
        for (index, own) in written.into_iter().enumerate() {
            let stated = self.stated(action, |each| each.params.get(index)?.annotation.as_ref());
            params.push(Local {
                ty: stated.map_or(own.ty, |annotation| self.annotation(annotation)),
                ..own
            });
        }
        let name = format!("{walk} {}", action.subject.text);
        self.add_function(
            &name,
            Role::Action,
            params,
            result,
            Source::Action(action),
            action.subject.span,
        )
    }

    fn add_main_action(&mut self, action: &'a Action, kinds: &Cases) -> FunctionId {
        if let Some(param) = action.params.first() {
            let error =
                Mistake::Declaration.at(param.name.span, "an action of `T` takes no parameters");
            self.report(error.with_help("pass the value down in a `context`, or name a pass: `action walk Node for n (x: X)`"));
        }
        let result = self.action_result(action);
        if result != Ty::Unit {
            self.schema.typed = self.schema.typed.union(kinds);
        }
        self.add_action("check", action, kinds, result)
    }

    /// An annotation of an action, which one of a pass can leave to another.
    fn stated(
        &self,
        action: &'a Action,
        pick: impl Fn(&'a Action) -> Option<&'a ast::Annotation>,
    ) -> Option<&'a ast::Annotation> {
        let pass = action.pass.as_ref().map(|pass| &pass.text);
        let peer = |item: &'a ast::Item| match &item.kind {
            ItemKind::Action(other)
                if other.pass.as_ref().is_some_and(|own| Some(&own.text) == pass) =>
            {
                pick(other)
            }
            _ => None,
        };
        pick(action).or_else(|| self.ast.items.iter().find_map(peer))
    }

    fn action_result(&mut self, action: &'a Action) -> Ty {
        match self.stated(action, |each| each.result.as_ref()) {
            Some(annotation) if action.pass.is_some() => self.annotation(annotation),
            Some(annotation) => match self.annotation(annotation) {
                Ty::Type(cases) => Ty::Type(cases.union(&Cases::one(Schema::ERROR))),
                Ty::Unknown => Ty::TYPE,
                _ => {
                    let error =
                        Mistake::Declaration.at(annotation.span, "an action of `T` gives a type");
                    self.report(error.with_help("for another result, set an `attribute` or name a pass: `action walk Node for n: R`"));
                    Ty::Unknown
                }
            },
            None if action.pass.is_none() && gives_type(&action.body, &action.node) => Ty::TYPE,
            None => Ty::Unit,
        }
    }

    fn add_pass_action(&mut self, name: &Ident, action: &'a Action, kinds: &Cases) -> FunctionId {
        let result = self.action_result(action);
        let id = self.add_action(&name.text, action, kinds, result.clone());
        let pass = match self.symbols.get(&name.text) {
            Some(&(Symbol::Pass(pass), _)) => pass,
            _ => {
                let mut params = self.functions[id].locals.clone();
                params[0] = param("node", Ty::NODE);
                let dispatcher = self.add_function(
                    &name.text,
                    Role::Pass,
                    params,
                    result,
                    Source::Pass(self.passes.len()),
                    name.span,
                );
                self.passes.push(Pass { dispatcher, actions: Vec::new() });
                self.declare(name, Symbol::Pass(self.passes.len() - 1));
                self.passes.len() - 1
            }
        };
        let signature = |id: FunctionId| {
            let function = &self.functions[id];
            function.locals[1..].iter().map(|local| &local.ty).chain([&function.result])
        };
        let dispatcher = self.passes[pass].dispatcher;
        if !signature(id).eq(signature(dispatcher))
            && !signature(id).chain(signature(dispatcher)).any(Ty::is_unknown)
        {
            let message =
                format!("the actions of `{}` differ in their parameters or result", name.text);
            let mut error = Mistake::Declaration
                .at(name.span, message)
                .with_label(self.functions[dispatcher].span, "unlike this one");
            let params = &self.functions[dispatcher].locals[1..];
            if params.len() != action.params.len() && !params.is_empty() {
                let names: Vec<_> = params.iter().map(|param| &param.name[..]).collect();
                let (node, names) = (&action.node.text, names.join(", "));
                error =
                    error.with_help(format!("each action names them all: `for {node} ({names})`"));
                // Its body would only be told that it has no such names.
                self.sources[id.0] = Source::Taken;
            }
            self.report(error);
        }
        self.passes[pass].actions.push((kinds.clone(), id));
        id
    }

    /// An action that only fails gives `Error`, unless its sort says that it gives nothing.
    fn type_lone_failures(&mut self) {
        for (kind, &id) in self.actions.iter().enumerate() {
            let only_fails = matches!(self.sources[id.0], Source::Action(action)
                if matches!(&action.body.kind, ExprKind::Block(all) if all.len() == 1) && ends_in_failure(&action.body));
            if only_fails && self.schema.sorts.iter().all(|sort| !sort.kinds.contains(kind)) {
                self.functions[id].result = Ty::TYPE;
                self.schema.typed = self.schema.typed.union(&Cases::one(kind));
            }
        }
    }

    /// If one action of a sort gives a type, all must, unless it does so for the sake of another sort:
    /// a declaration can have a type among statements that have none.
    fn check_typed_sorts(&mut self) {
        let fails = |kind: usize| matches!(self.sources[self.actions[kind].0], Source::Action(action) if ends_in_failure(&action.body));
        let failing: Cases = (0..self.actions.len()).filter(|&kind| fails(kind)).collect();
        let is_typed = |kinds: &Cases| kinds.without(&self.schema.typed).is_subset(&failing);
        let whole: Vec<_> = self.schema.sorts.iter().map(|sort| is_typed(&sort.kinds)).collect();
        let explained = (self.schema.sorts.iter().zip(&whole).filter(|(_, is_typed)| **is_typed))
            .fold(Cases::default(), |all, (sort, _)| all.union(&sort.kinds));
        for (sort, is_typed) in whole.into_iter().enumerate() {
            let Sort { name: sort, kinds } = &self.schema.sorts[sort];
            let typed = kinds.intersection(&self.schema.typed);
            let typed = if is_typed { typed } else { typed.without(&explained) };
            let Some(typed) = typed.listed().next() else { continue };
            for kind in kinds.without(&self.schema.typed).listed() {
                let id = self.actions[kind];
                if failing.contains(kind) {
                    self.functions[id].result = Ty::TYPE;
                    continue;
                }
                let (name, action) =
                    (&self.schema.nodes[kind].name, &self.functions[self.actions[kind]]);
                let error = match action.role {
                    Role::Action => Mistake::NoResult.at(
                        action.span,
                        format!("this action gives no type, but every `{sort}` needs one"),
                    ),
                    _ => Mistake::NoResult.at(
                        self.symbols[name].1,
                        format!("`{name}` has no action, but every `{sort}` needs a type"),
                    ),
                };
                if !self.is_unread(name) {
                    self.diagnostics.push(error.with_label(
                        self.functions[self.actions[typed]].span,
                        "because this action gives a type",
                    ));
                }
            }
            self.schema.typed = self.schema.typed.union(kinds);
        }
    }
}

fn ends_in_failure(statement: &ast::Expr) -> bool {
    match &statement.kind {
        ExprKind::Block(items) => items.last().is_some_and(ends_in_failure),
        kind => matches!(kind, ExprKind::Report(message) if message.verb == ast::Verb::Fail),
    }
}

/// Whether a statement of the action for `node` returns a type or sets `T(node)`.
fn gives_type(statement: &ast::Expr, node: &Ident) -> bool {
    let gives = |statement: &ast::Expr| gives_type(statement, node);
    let is_slot = |expr: &ast::Expr| {
        expr.as_type_of().and_then(ast::Expr::as_name).is_some_and(|name| name.text == node.text)
    };
    match &statement.kind {
        ExprKind::Return(value) => value.as_deref().is_some_and(|value| !is_slot(value)),
        ExprKind::Assign(target, ..) | ExprKind::Binary(Operator::LoneEquals, target, _) => {
            is_slot(target)
        }
        ExprKind::Block(items) | ExprKind::Set(items) => items.iter().any(gives),
        ExprKind::Conditional(_, then, otherwise) => {
            gives(then) || otherwise.as_deref().is_some_and(gives)
        }
        ExprKind::Match(_, arms) => arms.iter().any(|arm| gives(&arm.body)),
        ExprKind::Quantified { body, .. }
        | ExprKind::Scope { body, .. }
        | ExprKind::With(_, body)
        | ExprKind::Fixpoint(_, body) => gives(body),
        ExprKind::Instance(parts) => gives(&parts[1]),
        ExprKind::ReturnOr(..) => true,
        ExprKind::Check { otherwise, .. } => gives(otherwise),
        ExprKind::Let(binding) => binding.otherwise.as_ref().is_some_and(gives),
        _ => false,
    }
}
