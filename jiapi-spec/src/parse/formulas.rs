//! Reads formulas and patterns.

use jiapi_runtime::{Diagnostic, Span};

use super::declarations::rust;
use super::{Pair, Parts, Reader, Rule};
use crate::ast::*;
use crate::mistake::Mistake;

/// A literal of no more digits fits a `bigint`.
const MAX_DIGITS: usize = 16_000;

impl Reader<'_> {
    pub(super) fn invalid(&mut self, error: Diagnostic) -> Expr {
        let span = error.span;
        self.diagnostics.push(error);
        Expr::new(ExprKind::Invalid, span)
    }

    pub(super) fn boxed(&mut self, pair: Pair) -> Box<Expr> {
        Box::new(self.expr(pair))
    }

    /// Reads formulas inside brackets, out of reach of the `=>` around them.
    pub(super) fn exprs<'p>(&mut self, pairs: impl Iterator<Item = Pair<'p>>) -> Vec<Expr> {
        let outer = std::mem::take(&mut self.open_branches);
        let exprs = pairs.map(|pair| self.expr(pair)).collect();
        self.open_branches = outer;
        exprs
    }

    pub(super) fn expr(&mut self, pair: Pair) -> Expr {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let kind = match rule {
            Rule::expr => return self.nested(pair, Self::equivalences),
            Rule::chain => return self.nested(pair, Self::chain),
            Rule::form => return self.form(pair),
            Rule::number => return self.number(&pair),
            Rule::braces | Rule::brackets => return self.collection(pair),
            Rule::parens => return self.parens(pair),
            Rule::name => ExprKind::Name(self.ident(&pair)),
            Rule::rust => ExprKind::Rust(rust(pair)),
            Rule::string => {
                ExprKind::String(Parts::of(pair).map(|piece| self.piece(piece)).collect())
            }
            Rule::empty => ExprKind::Set(Vec::new()),
            Rule::nothing => ExprKind::Block(Vec::new()),
            Rule::angles => ExprKind::List(self.exprs(Parts::of(pair))),
            Rule::size => ExprKind::Size(self.boxed(Parts::of(pair).part())),
            Rule::call => {
                let mut parts = Parts::of(pair);
                let name = self.ident(&parts.part());
                self.spec.called.insert(name.text.clone());
                ExprKind::Call(name, self.exprs(parts))
            }
            Rule::parse => self.parse_call(Parts::of(pair)),
            Rule::attempt => ExprKind::Attempt(self.block(Parts::of(pair).part()).into()),
            Rule::clean => ExprKind::Clean(self.block(Parts::of(pair).part()).into()),
            Rule::gather => {
                let mut parts = Parts::of(pair);
                ExprKind::Gather(self.ident(&parts.part()), self.block(parts.part()).into())
            }
            Rule::quantified => self.quantified(Parts::of(pair)),
            Rule::selection => {
                let mut parts = Parts::of(pair);
                ExprKind::Match(self.boxed(parts.part()), parts.map(|arm| self.arm(arm)).collect())
            }
            _ => self.statement(pair),
        };
        Expr::new(kind, span)
    }

    fn equivalences(&mut self, pair: Pair) -> Expr {
        let mut parts = Parts::of(pair);
        let first = self.expr(parts.part());
        parts.fold(first, |left, right| {
            let span = left.span.to(self.span(&right));
            Expr::new(ExprKind::Binary(Operator::Iff, left.into(), self.boxed(right)), span)
        })
    }

    fn form(&mut self, pair: Pair) -> Expr {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let first = self.expr(parts.part());
        let Some(rest) = parts.next() else { return first };
        let mut parts = Parts::of(rest);
        if let Some(assigner) = parts.maybe(Rule::assigner) {
            let assigner = match assigner.as_str() {
                "+=" => Assigner::Add,
                "-=" => Assigner::Remove,
                _ => Assigner::Set,
            };
            return Expr::new(
                ExprKind::Assign(first.into(), assigner, self.boxed(parts.part())),
                span,
            );
        }
        self.open_branches += 1;
        let then = self.boxed(parts.part());
        self.open_branches -= 1;
        let otherwise = parts.next().map(|comma| {
            self.check_dangling(first.span, self.span(&comma));
            self.boxed(parts.part())
        });
        Expr::new(ExprKind::Conditional(first.into(), then, otherwise), span)
    }

    fn check_dangling(&mut self, condition: Span, comma: Span) {
        let indent = |lead: &str| lead.len() - lead.trim_start().len();
        let lead = self.lead(comma.start as usize);
        if self.open_branches > 0
            && lead.trim().is_empty()
            && lead.len() < indent(self.lead(condition.start as usize))
        {
            let warning = Mistake::DanglingComma
                .at(comma, "this `,` is indented as if it belonged to an outer `=>`");
            let warning = warning.with_label(condition, "it goes with this condition");
            self.diagnostics.push(warning.with_help("put braces around the inner conditional"));
        }
    }

    fn number(&mut self, pair: &Pair) -> Expr {
        let (span, digits) = (self.span(pair), pair.as_str().replace('_', ""));
        let negated = self.text[..span.start as usize].ends_with('-');
        let is_real = !digits.starts_with("0x") && digits.contains(['.', 'e', 'E']);
        let (digits, radix) = digits.strip_prefix("0x").map_or((&digits[..], 10), |hex| (hex, 16));
        let kind = match i64::from_str_radix(digits, radix) {
            _ if is_real => digits.parse().ok().filter(|x: &f64| x.is_finite()).map(ExprKind::Real),
            Ok(value) => Some(ExprKind::Int(value)),
            _ if radix == 10 && negated && format!("-{digits}").parse() == Ok(i64::MIN) => {
                Some(ExprKind::Int(i64::MIN))
            }
            _ => (1..=MAX_DIGITS)
                .contains(&digits.len())
                .then(|| ExprKind::Wide(digits.into(), radix)),
        };
        match kind {
            Some(kind) => Expr::new(kind, span),
            None => self.invalid(Mistake::Limit.at(span, "this number does not fit in 64 bits")),
        }
    }

    fn piece(&mut self, pair: Pair) -> Piece {
        let text = pair.as_str();
        let escaped = match (pair.as_rule(), text) {
            (Rule::hole, _) => return Piece::Hole(self.expr(Parts::of(pair).part())),
            (Rule::text, _) => return Piece::Text(text.into()),
            _ if text.starts_with("\\\n") => return Piece::Text(String::new()),
            (_, "\\n") => Some('\n'),
            (_, "\\t") => Some('\t'),
            (_, "{{" | "}}" | "}" | "\\\\" | "\\\"") => text.chars().next_back(),
            _ => text.strip_prefix("\\u{").and_then(|hex| {
                char::from_u32(u32::from_str_radix(hex.trim_end_matches('}'), 16).ok()?)
            }),
        };
        escaped.map(|c| Piece::Text(c.into())).unwrap_or_else(|| {
            let error = Mistake::Syntax.at(self.span(&pair), format!("`{text}` is not an escape"));
            Piece::Hole(self.invalid(
                error.with_help(r#"the escapes are \n, \t, \", \\ and \u{…}; a brace is doubled"#),
            ))
        })
    }

    fn parens(&mut self, pair: Pair) -> Expr {
        let span = self.span(&pair);
        match <[Expr; 1]>::try_from(self.exprs(Parts::of(pair))) {
            Ok([only]) => Expr { parenthesized: true, span, ..only },
            Err(parts) => Expr::new(ExprKind::Tuple(parts), span),
        }
    }

    fn collection(&mut self, pair: Pair) -> Expr {
        let (set, span) = (pair.as_rule() == Rule::braces, self.span(&pair));
        let parts: Vec<_> = Parts::of(pair).collect();
        let find = |rule| parts.iter().find(|part| part.as_rule() == rule).cloned();
        let mut items =
            self.exprs(parts.iter().filter(|part| part.as_rule() == Rule::expr).cloned());
        let commas = parts.iter().filter(|part| part.as_rule() == Rule::listed).count();
        let is_member = |item: &Expr| !is_statement(item) || item.parenthesized && commas > 0;
        let kind = if let Some(such_that) = find(Rule::such_that) {
            ExprKind::Comprehension {
                set,
                head: items.remove(0).into(),
                qualifiers: self.exprs(Parts::of(such_that)),
            }
        } else if !set {
            ExprKind::List(items)
        } else if find(Rule::optional).is_some() && items.len() == 1 {
            self.validated(items.remove(0), span)
        } else if find(Rule::optional).is_some() {
            return self.invalid(Mistake::Syntax.at(span, "`{ … }?` holds one formula"));
        } else if commas + 1 >= items.len() && items.iter().all(is_member) {
            ExprKind::Set(items)
        } else if let Some(comma) = find(Rule::listed) {
            let error = Mistake::Syntax.at(self.span(&comma), "this `,` has no `=>` before it");
            return self.invalid(error.with_help(
                "statements are separated by `;` or a line break, and a set's members by `,`",
            ));
        } else {
            ExprKind::Block(items)
        };
        Expr::new(kind, span)
    }

    fn quantified(&mut self, mut parts: Parts) -> ExprKind {
        let quantifier = match parts.part().as_str() {
            "\\/" | "∃" | "⋁" | "∨" | "exists" => Quantifier::Any,
            "⋃" | "∪" | "union" => Quantifier::Union,
            "⋂" | "∩" | "intersection" => Quantifier::Intersection,
            word if word.starts_with("parallel") => Quantifier::Parallel,
            _ => Quantifier::All,
        };
        let mut generators = Vec::new();
        while let Some(generator) = parts.maybe(Rule::generator) {
            let span = self.span(&generator);
            let (binders, universe): (Vec<_>, Vec<_>) =
                Parts::of(generator).partition(|part| part.as_rule() == Rule::binder);
            if universe.is_empty() && !self.in_law {
                let error = Mistake::Notation.at(span, "this quantifier has no universe");
                return self
                    .invalid(error.with_help("say what it ranges over: `forall x in xs : …`"))
                    .kind;
            }
            for binder in binders {
                let universe = universe
                    .first()
                    .map_or(Expr::new(ExprKind::Universe, span), |set| self.expr(set.clone()));
                generators.push((self.pattern(binder), universe));
            }
        }
        ExprKind::Quantified { quantifier, generators, body: self.boxed(parts.part()) }
    }

    fn arm(&mut self, pair: Pair) -> Arm {
        let mut parts = Parts::of(pair);
        Arm {
            pattern: self.pattern(parts.part()),
            guard: parts.maybe(Rule::chain).map(|guard| self.expr(guard)),
            body: self.expr(parts.part()),
        }
    }

    pub(super) fn pattern(&mut self, pair: Pair) -> Pattern {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let kind = match rule {
            Rule::name => PatternKind::Name(self.ident(&pair)),
            Rule::number | Rule::string => PatternKind::Constant(self.expr(pair)),
            Rule::negative => PatternKind::Constant(Expr::new(
                ExprKind::Negate(self.boxed(Parts::of(pair).part())),
                span,
            )),
            Rule::variant => {
                let mut parts = Parts::of(pair);
                let name = self.ident(&parts.part());
                match parts.next() {
                    None => PatternKind::Name(name),
                    Some(variant) if variant.as_rule() == Rule::name => {
                        let base = Expr::new(ExprKind::Name(name.clone()), name.span).into();
                        PatternKind::Constant(Expr::new(
                            ExprKind::Field { base, name: self.ident(&variant), maybe: false },
                            span,
                        ))
                    }
                    Some(fields) => PatternKind::Constructor(
                        name,
                        Parts::of(fields).map(|part| self.pattern(part)).collect(),
                    ),
                }
            }
            _ => {
                let mut parts: Vec<_> = Parts::of(pair).map(|part| self.pattern(part)).collect();
                match rule {
                    Rule::list_pattern => PatternKind::List(parts),
                    _ if parts.len() == 1 => return parts.remove(0),
                    Rule::pattern => PatternKind::Or(parts),
                    _ => PatternKind::Tuple(parts),
                }
            }
        };
        Pattern { kind, span }
    }
}

fn is_statement(expr: &Expr) -> bool {
    use ExprKind::*;
    match &expr.kind {
        Conditional(_, then, _) => is_statement(then),
        kind => matches!(
            kind,
            Let(_)
                | Assign(..)
                | Check { .. }
                | Report(_)
                | Declare { .. }
                | Scope { .. }
                | With(..)
                | Instance(..)
                | Return(_)
        ),
    }
}
