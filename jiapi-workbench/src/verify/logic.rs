//! A law as a formula of first-order logic, in which the spec's functions are uninterpreted symbols.

use std::fmt::{self, Display};
use std::rc::Rc;

use jiapi_spec::ir::*;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// Its number tells it from others of its name.
    Variable(usize, String),
    /// A function, a predicate, or without arguments a constant.
    Apply(String, Vec<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Truth(bool),
    Atom(Term),
    Not(Rc<Formula>),
    /// Conjunction if the flag is set, else disjunction.
    Connect(bool, Rc<Formula>, Rc<Formula>),
    /// Universal if the flag is set, else existential.
    Quantify(bool, Term, Rc<Formula>),
}

impl Term {
    fn substitute(&self, variable: &Term, value: &Term) -> Term {
        match self {
            _ if self == variable => value.clone(),
            Term::Apply(symbol, args) => Term::Apply(
                symbol.clone(),
                args.iter().map(|arg| arg.substitute(variable, value)).collect(),
            ),
            Term::Variable(..) => self.clone(),
        }
    }
}

impl Formula {
    pub fn negated(&self) -> Formula {
        match self {
            Formula::Not(inner) => (**inner).clone(),
            Formula::Truth(truth) => Formula::Truth(!truth),
            _ => Formula::Not(self.clone().into()),
        }
    }

    fn connect(all: bool, a: Formula, b: Formula) -> Formula {
        match (a, b) {
            (Formula::Truth(truth), other) | (other, Formula::Truth(truth)) => {
                if truth == all {
                    other
                } else {
                    Formula::Truth(truth)
                }
            }
            (a, b) => Formula::Connect(all, a.into(), b.into()),
        }
    }

    fn choose(condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        Formula::connect(
            true,
            Formula::connect(false, condition.negated(), then),
            Formula::connect(false, condition, otherwise),
        )
    }

    pub fn substitute(&self, variable: &Term, value: &Term) -> Formula {
        let inside = |formula: &Formula| Rc::new(formula.substitute(variable, value));
        match self {
            Formula::Truth(_) => self.clone(),
            Formula::Atom(atom) => Formula::Atom(atom.substitute(variable, value)),
            Formula::Not(inner) => Formula::Not(inside(inner)),
            Formula::Connect(all, a, b) => Formula::Connect(*all, inside(a), inside(b)),
            Formula::Quantify(all, own, body) => Formula::Quantify(*all, own.clone(), inside(body)),
        }
    }
}

/// A symbol with `□` in it is a template for its arguments.
impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Variable(_, name) => f.write_str(name),
            Term::Apply(template, args) => f.write_str(
                &args
                    .iter()
                    .fold(template.clone(), |text, arg| text.replacen('□', &arg.to_string(), 1)),
            ),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |formula: &Formula| {
            if let Formula::Connect(..) = formula {
                format!("({formula})")
            } else {
                formula.to_string()
            }
        };
        match self {
            Formula::Truth(truth) => write!(f, "{truth}"),
            Formula::Atom(atom) => write!(f, "{atom}"),
            Formula::Not(inner) if matches!(&**inner, Formula::Atom(Term::Apply(template, _)) if template.starts_with('□')) =>
            {
                write!(f, "¬({inner})")
            }
            Formula::Not(inner) => write!(f, "¬{}", part(inner)),
            Formula::Connect(false, a, b) if let Formula::Not(premise) = &**a => {
                write!(f, "{} ⇒ {}", part(premise), part(b))
            }
            Formula::Connect(all, a, b) => {
                write!(f, "{} {} {}", part(a), if *all { '∧' } else { '∨' }, part(b))
            }
            Formula::Quantify(all, variable, body) => {
                write!(f, "{}{variable} {}", if *all { '∀' } else { '∃' }, part(body))
            }
        }
    }
}

/// The law, with calls replaced by their definitions up to `unfoldings` deep. `None` if it has
/// something that first-order logic has no word for.
pub fn translate(spec: &Spec, law: &Function, unfoldings: usize) -> Option<Formula> {
    if law.effects.writes || law.effects.builds || law.effects.rust {
        return None;
    }
    Translator { spec, function: law, locals: vec![None; law.locals.len()] }
        .formula(&law.body, unfoldings)
}

struct Translator<'s> {
    spec: &'s Spec,
    function: &'s Function,
    locals: Vec<Option<Term>>,
}

impl Translator<'_> {
    fn formula(&mut self, expr: &Expr, unfoldings: usize) -> Option<Formula> {
        let mut part = |index: usize| self.formula(&expr.operands()[index], unfoldings);
        Some(match (&expr.kind, expr.operands()) {
            (ExprKind::Literal(Literal::Bool(truth)), _) => Formula::Truth(*truth),
            (ExprKind::Op(Op::Not, _), _) => part(0)?.negated(),
            (ExprKind::Op(op @ (Op::And | Op::Or), _), _) => {
                Formula::connect(*op == Op::And, part(0)?, part(1)?)
            }
            (ExprKind::Op(Op::Equal, _), [a, _]) if a.ty == Ty::Bool => {
                Formula::choose(part(0)?, part(1)?, part(1)?.negated())
            }
            (ExprKind::If(_), _) => Formula::choose(part(0)?, part(1)?, part(2)?),
            (ExprKind::Block(_), [before @ .., last]) => {
                for binding in before {
                    let ExprKind::Let(local, value) = &binding.kind else { return None };
                    self.locals[local.0] = Some(self.term(value)?);
                }
                self.formula(last, unfoldings)?
            }
            (ExprKind::Loop(how @ (Loop::All | Loop::Any), local, _), [source, body])
                if source.op() == Some(&Op::Universe) =>
            {
                let variable = Term::Variable(local.0, self.function.locals[*local].name.clone());
                self.locals[local.0] = Some(variable.clone());
                Formula::Quantify(
                    *how == Loop::All,
                    variable,
                    self.formula(body, unfoldings)?.into(),
                )
            }
            // A law's variables stand for types without an `Error`.
            (ExprKind::Op(op, _), [subject])
                if (*op == Op::HasError || *op == Op::Is(Cases::one(Schema::ERROR)))
                    && matches!(
                        (&subject.ty, self.term(subject)?),
                        (Ty::Type(_), Term::Variable(..))
                    ) =>
            {
                Formula::Truth(false)
            }
            (ExprKind::Op(Op::Call(id), _), args)
                if unfoldings > 0
                    && let Some(unfolded) = self.unfold(*id, args, unfoldings - 1) =>
            {
                unfolded
            }
            _ => Formula::Atom(self.term(expr)?),
        })
    }

    /// A recursive relation is not what its body says: it assumes an answer when it meets itself.
    fn unfold(&self, id: FunctionId, args: &[Expr], unfoldings: usize) -> Option<Formula> {
        let function =
            Some(&self.spec.functions[id]).filter(|function| !function.effects.recursive)?;
        let mut locals =
            args.iter().map(|arg| self.term(arg).map(Some)).collect::<Option<Vec<_>>>()?;
        locals.resize(function.locals.len(), None);
        Translator { spec: self.spec, function, locals }.formula(&function.body, unfoldings)
    }

    fn term(&self, expr: &Expr) -> Option<Term> {
        let (spec, schema) = (self.spec, &self.spec.schema);
        let applied = |name: &str| {
            if expr.operands().is_empty() {
                name.into()
            } else {
                format!("{name}({})", vec!["□"; expr.operands().len()].join(", "))
            }
        };
        let template = match &expr.kind {
            ExprKind::Local(local) => return self.locals[local.0].clone(),
            ExprKind::Op(Op::Some | Op::Unwrap, inner) => return self.term(&inner[0]),
            ExprKind::Literal(Literal::Nil) => "nil".into(),
            ExprKind::Literal(Literal::Int(value)) => value.to_string(),
            ExprKind::Op(Op::Call(id), _) => match spec.operators.iter().find(|(_, own)| own == id)
            {
                Some((operator, _)) if expr.ty == Ty::Bool => {
                    format!("□ {} □", operator.spelling())
                }
                Some((operator, _)) => applied(operator.spelling()),
                // Names can repeat, and two functions must never be one symbol.
                None if spec
                    .functions
                    .iter()
                    .filter(|other| other.name == spec.functions[*id].name)
                    .count()
                    > 1 =>
                {
                    applied(&format!("{}#{}", spec.functions[*id].name, id.0))
                }
                None => applied(&spec.functions[*id].name),
            },
            ExprKind::Op(Op::Equal, _) => "□ == □".into(),
            ExprKind::Op(Op::AtomicLess, _) => "□ < □".into(),
            ExprKind::Op(Op::Construct(constructor), _) => {
                applied(&schema.shape(*constructor).name)
            }
            ExprKind::Op(Op::Field(constructor, index), _) => {
                format!("□.{}", schema.shape(*constructor).fields[*index].name)
            }
            ExprKind::Op(Op::Is(cases), subject) if matches!(subject[0].ty, Ty::Type(_)) => {
                format!(
                    "□ is {}",
                    cases
                        .listed()
                        .map(|case| &schema.types[case].name[..])
                        .collect::<Vec<_>>()
                        .join("|")
                )
            }
            _ => return None,
        };
        Some(Term::Apply(
            template,
            expr.operands().iter().map(|operand| self.term(operand)).collect::<Option<_>>()?,
        ))
    }
}
