//! Calls of definitions, constructors, passes, attributes and `T`.

use super::{Body, Want};
use crate::ast::{self, Ident, Operator};
use crate::compiler::{Question, Symbol};
use crate::ir::*;
use crate::mistake::{Mistake, counted, either};

impl Body<'_, '_> {
    pub(super) fn call(
        &mut self,
        ast: &ast::Expr,
        name: &Ident,
        args: &[ast::Expr],
        want: Want,
    ) -> Expr {
        if name.text.ends_with('?') {
            return self.formula(ast);
        }
        match (self.cx.symbol(&name.text), self.slot_of(ast)) {
            (Some(symbol), _) if !self.leaves_built_in(symbol, name, args) => {
                self.call_symbol(symbol, name, args, want)
            }
            (_, Some(slot)) => self.read(slot),
            _ if name.text == "super" => self.call_super(name, args, want),
            _ => self.built_in(name, args, want),
        }
    }

    pub(super) fn call_super(&mut self, name: &Ident, args: &[ast::Expr], want: Want) -> Expr {
        match self.cx.wake_super(self.function) {
            Some(id) => {
                let rule = self.cx.functions[id].span;
                self.log(|log, _| log.calls_super(name, rule));
                self.call_symbol(Symbol::Function(id), name, args, want)
            }
            None => {
                self.error(Mistake::Misplaced.at(
                    name.span,
                    "`super` calls the rule that an `override` replaces, and there is none here",
                ));
                self.abandon(args)
            }
        }
    }

    /// A name that cannot be called, such as a namespace `names`, does not hide a built-in function.
    fn leaves_built_in(&self, symbol: Symbol, name: &Ident, args: &[ast::Expr]) -> bool {
        let callable = match symbol {
            Symbol::Constructor(constructor) => {
                args.is_empty() || !self.schema().shape(constructor).fields.is_empty()
            }
            Symbol::Function(_)
            | Symbol::Family(_)
            | Symbol::Pass(_)
            | Symbol::Attribute(_)
            | Symbol::Table(_) => true,
            _ => false,
        };
        !callable && super::builtins::names().any(|word| word == name.text)
    }

    pub(super) fn call_symbol(
        &mut self,
        symbol: Symbol,
        name: &Ident,
        args: &[ast::Expr],
        want: Want,
    ) -> Expr {
        let id = match symbol {
            Symbol::Function(id) => id,
            Symbol::Family(family) => self.cx.families[family].dispatcher,
            Symbol::Table(table) => self.cx.tables[table].answers[Question::Fitting as usize].0,
            Symbol::Constructor(constructor) => {
                return self.constructor_call(constructor, name, args);
            }
            Symbol::Pass(pass) => return self.pass_call(pass, name, args),
            Symbol::Attribute(id) => {
                let [node] = args else { return self.wrong_count(name, 1, args) };
                return self.attribute(id, node);
            }
            _ => {
                self.error(
                    Mistake::Misplaced.at(name.span, format!("`{}` cannot be called", name.text)),
                );
                return self.abandon(args);
            }
        };
        let Some(args) = self.arguments(name, &self.param_annotations(id), args) else {
            return Expr::unknown();
        };
        match want {
            // A statement needs no result, so such a call can be recursive without an annotation.
            Want::Statement => Expr::block([Op::Call(id).of(args, Ty::Unit), Expr::unit()]),
            _ => self.apply(id, args, name),
        }
    }

    fn param_annotations(&self, id: FunctionId) -> Vec<Ty> {
        let function = &self.cx.functions[id];
        function.params().map(|param| function.locals[param].ty.clone()).collect()
    }

    fn arguments(&mut self, name: &Ident, wanted: &[Ty], args: &[ast::Expr]) -> Option<Vec<Expr>> {
        if wanted.len() != args.len() {
            self.wrong_count(name, wanted.len(), args);
            return None;
        }
        Some(args.iter().zip(wanted).map(|(arg, ty)| self.expect(arg, ty)).collect())
    }

    pub(super) fn wrong_count(&mut self, name: &Ident, wanted: usize, args: &[ast::Expr]) -> Expr {
        let message =
            format!("`{}` takes {}, not {}", name.text, counted(wanted, "argument"), args.len());
        let mut error = Mistake::Arguments.at(name.span, message);
        if let Some(&(_, span)) = self.cx.symbols.get(&name.text) {
            error = error.with_label(span, "declared here");
        }
        if args.iter().any(|arg| {
            matches!(arg.kind, ast::ExprKind::Conditional(_, _, Some(_))) && !arg.parenthesized
        }) {
            error = error.with_note(
                "a `,` goes with the nearest `=>`; put parentheses around an implication",
            );
        }
        self.error(error);
        self.abandon(args)
    }

    /// A call that needs the function's result.
    pub(crate) fn apply(&mut self, id: FunctionId, args: Vec<Expr>, name: &Ident) -> Expr {
        if let Some(result) = self.cx.result(id) {
            return Op::Call(id).of(args, result);
        }
        let error = Mistake::NoResult.at(
            name.span,
            format!("the result of `{}` is needed before it can be inferred", name.text),
        );
        let help =
            format!("a recursive definition needs an annotation: `def {}(…): R = …`", name.text);
        self.error(error.with_label(self.cx.functions[id].span, "defined here").with_help(help))
    }

    pub(crate) fn relate(
        &mut self,
        operator: TypeOperator,
        operands: impl Into<Vec<Expr>>,
    ) -> Expr {
        Op::Call(self.cx.operator(operator)).of(operands, operator.result())
    }

    fn constructor_call(
        &mut self,
        constructor: Constructor,
        name: &Ident,
        args: &[ast::Expr],
    ) -> Expr {
        let wanted: Vec<_> =
            self.schema().shape(constructor).fields.iter().map(|field| field.ty.clone()).collect();
        // `[low..high]` gives the two fields of a range at once.
        let spread: Vec<_> =
            args.iter().flat_map(|arg| bounds(arg).map_or(vec![arg], Vec::from)).collect();
        let fields = match spread.len() == wanted.len() && args.len() < wanted.len() {
            true => Some(
                spread.into_iter().zip(&wanted).map(|(arg, ty)| self.expect(arg, ty)).collect(),
            ),
            false => self.arguments(name, &wanted, args),
        };
        fields.map_or(Expr::unknown(), |fields| self.construct(constructor, fields))
    }

    pub(super) fn construct(&mut self, constructor: Constructor, values: Vec<Expr>) -> Expr {
        let shape = self.schema().shape(constructor).clone();
        let checked = |(value, field): (Expr, &Field)| {
            let message = format!("the `{}` of `{}` must not be empty", field.name, shape.name);
            match (field.nonempty, value.op(), value.operands()) {
                (false, ..) | (_, Some(Op::Collection), [_, ..]) => value,
                (_, Some(Op::Collection), []) => {
                    self.error(Mistake::Arguments.at(value.span, message))
                }
                _ => self.share("items", value, |_, value| {
                    value
                        .clone()
                        .size()
                        .equals(Expr::int(0))
                        .choose(Expr::fault(Expr::text(message)), value)
                }),
            }
        };
        Op::Construct(constructor).of(
            values.into_iter().zip(&shape.fields).map(checked).collect::<Vec<_>>(),
            constructor.ty(),
        )
    }

    fn attribute(&mut self, id: AttributeId, ast: &ast::Expr) -> Expr {
        let node = self.value(ast, None);
        let Attribute { name, ty, owners, .. } = &self.schema().attributes[id];
        let ty = ty.clone().optional();
        if matches!(node.ty.required(), Ty::Node(_))
            && self.schema().cases(node.ty.required()).intersection(owners).is_empty()
        {
            let message = format!(
                "`{name}` is an attribute of {}, not of {}",
                self.quoted(&Ty::Node(owners.clone())),
                self.quoted(&node.ty)
            );
            return self.error(Mistake::Mismatch.at(ast.span, message));
        }
        self.map_present(node, |this, node| {
            Op::Attribute(id).of([this.coerce(node, &Ty::NODE)], ty)
        })
    }

    /// Applies `walk` to a node, to an optional one, or to each of a collection.
    fn over_nodes(
        &mut self,
        nodes: Expr,
        gives: bool,
        walk: &mut dyn FnMut(&mut Self, Expr) -> Expr,
    ) -> Expr {
        match nodes.ty {
            _ if !gives => self.each_present(nodes, &mut |this, node| walk(this, node)),
            Ty::List(_) | Ty::Set(_) => self
                .map_into(&Ty::Unit.list(), nodes, |this, node| this.over_nodes(node, gives, walk)),
            Ty::Optional(_) => {
                self.map_present(nodes, |this, node| this.over_nodes(node, gives, walk))
            }
            _ => walk(self, nodes),
        }
    }

    /// The kinds of node in `nodes`, unless that is a mistake.
    pub(super) fn kinds_in(&mut self, nodes: &Expr, walk: &str) -> Option<Cases> {
        let mut ty = &nodes.ty;
        while let Ty::List(inner) | Ty::Set(inner) | Ty::Optional(inner) = ty {
            ty = inner;
        }
        if !matches!(ty, Ty::Node(_) | Ty::Unknown) {
            self.error(Mistake::Mismatch.at(
                nodes.span,
                format!("`{walk}` takes a node or a list of nodes, not {}", self.quoted(&nodes.ty)),
            ));
        }
        matches!(ty, Ty::Node(_)).then(|| self.schema().cases(ty))
    }

    /// `T(nodes)`, or with what is `expected`, `T(nodes, t)`. In a test it starts a fresh checker.
    pub(super) fn visit(&mut self, nodes: Expr, expected: Option<Expr>, want: Want) -> Expr {
        if let (Ty::Type(_), None) = (&nodes.ty, &expected) {
            return nodes;
        }
        let Some(kinds) = self.kinds_in(&nodes, "T") else { return Expr::unknown() };
        let untyped = kinds.without(&self.schema().typed);
        if untyped.listed().any(|kind| self.cx.is_unread(&self.schema().nodes[kind].name)) {
            return Expr::unknown();
        }
        // Of any node at all, a type may be wanted. One that has none gives `nil`.
        let is_wanted =
            matches!(want, Want::Value(Some(hint)) if matches!(hint.required(), Ty::Type(_)));
        let may_lack = !untyped.is_empty() && nodes.ty == Ty::NODE && is_wanted;
        let gives = (untyped.is_empty() || may_lack) && !matches!(want, Want::Statement);
        let ty = if gives { Ty::TYPE } else { Ty::Unit };
        let is_test = self.cx.functions[self.function].role == Role::Test;
        let visit = |this: &mut Self, nodes, expected: Option<Expr>| {
            let check = |this: &mut Self, node, ty: &Ty| match &expected {
                Some(expected) => this.expecting(node, expected.clone(), ty),
                None => Op::Visit.of([node], ty.clone()),
            };
            let all = match may_lack {
                false => this.over_nodes(nodes, gives, &mut |this, node| check(this, node, &ty)),
                true => this.share("node", nodes, |this, node| {
                    let nothing =
                        Expr::block([check(this, node.clone(), &Ty::Unit), Expr::nil(&ty)]);
                    node.clone()
                        .one_of(untyped.clone())
                        .choose(nothing, check(this, node, &ty).some())
                }),
            };
            if is_test { Expr::block([Op::Reset.of([], Ty::Unit), all]) } else { all }
        };
        match expected {
            Some(expected) => {
                self.share_both(nodes, expected, |this, nodes, ty| visit(this, nodes, Some(ty)))
            }
            None if is_test => self.share("tree", nodes, |this, nodes| visit(this, nodes, None)),
            None => visit(self, nodes, None),
        }
    }

    fn pass_call(&mut self, pass: usize, name: &Ident, args: &[ast::Expr]) -> Expr {
        let id = self.cx.passes[pass].dispatcher;
        let (wanted, result) = (self.param_annotations(id), self.cx.functions[id].result.clone());
        if args.len() != wanted.len() {
            return self.wrong_count(name, wanted.len(), args);
        }
        let nodes = self.value(&args[0], None);
        let rest: Vec<_> =
            args[1..].iter().zip(&wanted[1..]).map(|(arg, ty)| self.expect(arg, ty)).collect();
        let Some(kinds) = self.kinds_in(&nodes, &name.text) else { return Expr::unknown() };
        let missing = self.cx.passes[pass]
            .actions
            .iter()
            .fold(kinds, |missing, (covered, _)| missing.without(covered));
        if !missing.is_empty()
            && !matches!(result, Ty::Unit | Ty::Optional(_))
            && !self.cx.is_unread(&name.text)
        {
            let names: Vec<_> = missing
                .listed()
                .map(|kind| format!("`{}`", self.schema().nodes[kind].name))
                .collect();
            let error = Mistake::NotExhaustive
                .at(name.span, format!("`{}` has no action for {}", name.text, either(&names)));
            self.error(error.with_help(format!(
                "write one for each, for their sort, or for any node: `action {} node for n`",
                name.text
            )));
        }
        if let Ty::Node(_) = nodes.ty {
            return Op::Call(id).of([nodes].into_iter().chain(rest).collect::<Vec<_>>(), result);
        }
        let shared: Vec<_> =
            rest.iter().map(|arg| self.local("argument", arg.ty.clone())).collect();
        let mut steps: Vec<_> =
            shared.iter().zip(rest).map(|(local, arg)| local.bind(arg)).collect();
        steps.push(self.over_nodes(nodes, result != Ty::Unit, &mut |this, node| {
            Op::Call(id).of(
                [node]
                    .into_iter()
                    .chain(shared.iter().map(|&local| this.read(local)))
                    .collect::<Vec<_>>(),
                result.clone(),
            )
        }));
        Expr::block(steps)
    }
}

/// The ends of `[low..high]`.
fn bounds(arg: &ast::Expr) -> Option<[&ast::Expr; 2]> {
    let ast::ExprKind::List(items) = &arg.kind else { return None };
    let [only] = &items[..] else { return None };
    only.as_binary(&Operator::Range).map(Into::into)
}
