//! Short ways to write IR.

use jiapi_runtime::Span;

use super::*;

impl Op {
    pub(crate) fn of(self, operands: impl Into<Vec<Expr>>, ty: Ty) -> Expr {
        Expr::new(ExprKind::Op(self, operands.into()), ty)
    }
}

impl Control {
    pub(crate) fn of(self, operands: impl Into<Vec<Expr>>, ty: Ty) -> Expr {
        Op::Control(self).of(operands, ty)
    }
}

impl Primitive {
    pub(crate) fn of(self, operands: impl Into<Vec<Expr>>) -> Expr {
        Op::Primitive(self).of(operands, self.signature().result)
    }
}

impl Expr {
    pub(crate) fn new(kind: ExprKind, ty: Ty) -> Expr {
        Expr { kind, ty, span: Span::default() }
    }

    pub(crate) fn literal(literal: Literal, ty: Ty) -> Expr {
        Expr::new(ExprKind::Literal(literal), ty)
    }

    pub(crate) fn unit() -> Expr {
        Expr::literal(Literal::Unit, Ty::Unit)
    }

    pub(crate) fn unknown() -> Expr {
        Expr::literal(Literal::Unit, Ty::Unknown)
    }

    pub(crate) fn bool(value: bool) -> Expr {
        Expr::literal(Literal::Bool(value), Ty::Bool)
    }

    pub(crate) fn int(value: i64) -> Expr {
        Expr::literal(Literal::Int(value), Ty::Int)
    }

    pub(crate) fn text(text: impl Into<String>) -> Expr {
        Expr::literal(Literal::Text(text.into()), Ty::String)
    }

    pub(crate) fn nil(ty: &Ty) -> Expr {
        Expr::literal(Literal::Nil, ty.clone().optional())
    }

    pub(crate) fn error() -> Expr {
        let error = Constructor::Type(Schema::ERROR);
        Op::Construct(error).of([], error.ty())
    }

    pub(crate) fn stop() -> Expr {
        Op::Stop.of([], Ty::Never)
    }

    pub(crate) fn fault(text: Expr) -> Expr {
        Op::Fault.of([text], Ty::Never)
    }

    pub(crate) fn format(pieces: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat: Vec<Expr> = Vec::new();
        let spread = |piece: Expr| match piece.kind {
            ExprKind::Op(Op::Format, inner) => inner,
            _ => vec![piece],
        };
        for piece in pieces.into_iter().flat_map(spread) {
            match (flat.last_mut().map(|last| &mut last.kind), &piece.kind) {
                (
                    Some(ExprKind::Literal(Literal::Text(text))),
                    ExprKind::Literal(Literal::Text(more)),
                ) => text.push_str(more),
                _ => flat.push(piece),
            }
        }
        match &flat[..] {
            [] => Expr::text(""),
            [only] if only.ty == Ty::String => flat.remove(0),
            _ => Op::Format.of(flat, Ty::String),
        }
    }

    pub(crate) fn typed(self, ty: Ty) -> Expr {
        Expr { ty, ..self }
    }

    /// Gives a span to this and to what was made up for it.
    pub(crate) fn at(mut self, span: Span) -> Expr {
        self.fill_spans(span);
        self
    }

    fn fill_spans(&mut self, span: Span) {
        if self.span == Span::default() {
            self.span = span;
            self.operands_mut().iter_mut().for_each(|operand| operand.fill_spans(span));
        }
    }

    /// Puts this under an operation that gives a value of the same annotation.
    pub(crate) fn wrap(&mut self, op: Op) {
        let inner = std::mem::replace(self, Expr::unit());
        *self =
            Expr { ty: inner.ty.clone(), span: inner.span, kind: ExprKind::Op(op, vec![inner]) };
    }

    /// This as an optional.
    pub(crate) fn some(self) -> Expr {
        match self.ty {
            Ty::Optional(_) | Ty::Never => self,
            _ => {
                let ty = self.ty.clone().optional();
                Op::Some.of([self], ty)
            }
        }
    }

    pub(crate) fn negated(self) -> Expr {
        match self.kind {
            ExprKind::Op(Op::Not, mut operand) => operand.remove(0),
            _ => Op::Not.of([self], Ty::Bool),
        }
    }

    pub(crate) fn and(self, other: Expr) -> Expr {
        self.connect(Op::And, true, other)
    }

    pub(crate) fn or(self, other: Expr) -> Expr {
        self.connect(Op::Or, false, other)
    }

    fn connect(self, op: Op, neutral: bool, other: Expr) -> Expr {
        match (self.is(&Literal::Bool(neutral)), other.is(&Literal::Bool(neutral))) {
            (true, _) => other,
            (_, true) => self,
            _ => op.of([self, other], Ty::Bool),
        }
    }

    pub(crate) fn equals(self, other: Expr) -> Expr {
        Op::Equal.of([self, other], Ty::Bool)
    }

    pub(crate) fn equals_nil(self) -> Expr {
        let nil = Expr::nil(&self.ty);
        self.equals(nil)
    }

    pub(crate) fn one_of(self, cases: Cases) -> Expr {
        Op::Is(cases).of([self], Ty::Bool)
    }

    pub(crate) fn size(self) -> Expr {
        Op::Size.of([self], Ty::Int)
    }

    pub(crate) fn field(self, schema: &Schema, constructor: Constructor, index: usize) -> Expr {
        Op::Field(constructor, index).of([self], schema.shape(constructor).fields[index].ty.clone())
    }

    /// This as a statement.
    pub(crate) fn dropped(self) -> Expr {
        if matches!(self.ty, Ty::Unit | Ty::Never) {
            self
        } else {
            Expr::block([self, Expr::unit()])
        }
    }

    pub(crate) fn block(items: impl Into<Vec<Expr>>) -> Expr {
        let mut items = items.into();
        match items.last() {
            None => Expr::unit(),
            Some(only) if items.len() == 1 && !matches!(only.kind, ExprKind::Let(..)) => {
                items.remove(0)
            }
            Some(last) => {
                let ty = last.ty.clone();
                Expr::new(ExprKind::Block(items), ty)
            }
        }
    }

    /// `self => then, otherwise`, whose branches are already alike.
    pub(crate) fn choose(self, then: Expr, otherwise: Expr) -> Expr {
        let ty = then.ty.join(&otherwise.ty).unwrap_or(Ty::Unknown);
        Expr::new(ExprKind::If([self, then, otherwise].into()), ty)
    }

    pub(crate) fn then(self, statement: Expr) -> Expr {
        self.choose(statement.dropped(), Expr::unit())
    }

    pub(crate) fn if_some(self, local: LocalId, then: Expr, otherwise: Expr) -> Expr {
        let ty = then.ty.join(&otherwise.ty).unwrap_or(Ty::Unknown);
        Expr::new(ExprKind::IfSome(local, [self, then, otherwise].into()), ty)
    }

    pub(crate) fn repeat(self, how: Loop, local: LocalId, body: Expr) -> Expr {
        let (body, ty) = match how {
            Loop::Each | Loop::Parallel => (body.dropped(), Ty::Unit),
            Loop::All | Loop::Any => (body, Ty::Bool),
            Loop::Choose { .. } => {
                (body.dropped(), Ty::Attempt(Ty::Nothing.into()).list().optional())
            }
        };
        Expr::new(ExprKind::Loop(how, local, [self, body].into()), ty)
    }

    pub(crate) fn returned(self) -> Expr {
        Expr::new(ExprKind::Return(None, self.into()), Ty::Never)
    }

    /// The first result whose condition holds, or else `last`.
    pub(crate) fn ladder(rungs: Vec<(Expr, Expr)>, last: Expr) -> Expr {
        rungs.into_iter().rfold(last, |rest, (condition, result)| condition.choose(result, rest))
    }

    /// The result for the case that this is, where the results cover all that it can be.
    pub(crate) fn switch(&self, mut results: Vec<(Cases, Expr)>) -> Expr {
        let last = results
            .pop()
            .map_or_else(|| Expr::fault(Expr::text("no case applies")), |(_, result)| result);
        Expr::ladder(
            results
                .into_iter()
                .map(|(cases, result)| (self.clone().one_of(cases), result))
                .collect(),
            last,
        )
    }
}

impl LocalId {
    pub(crate) fn bind(self, value: Expr) -> Expr {
        Expr::new(ExprKind::Let(self, value.into()), Ty::Unit)
    }

    pub(crate) fn assign(self, value: Expr) -> Expr {
        Expr::new(ExprKind::Assign(self, value.into()), Ty::Unit)
    }

    pub(crate) fn insert(self, element: Expr) -> Expr {
        Expr::new(ExprKind::Insert(self, element.into()), Ty::Unit)
    }
}
