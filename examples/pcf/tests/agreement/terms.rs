//! Seeded PCF terms. Each is written to have some type, with a chance of a slip at each node. There are
//! only three names, so they often hide each other.

use std::fmt;

use fastrand::Rng;

#[derive(Clone, PartialEq)]
pub enum Type {
    Num,
    Bool,
    Arrow(Box<Type>, Box<Type>),
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Num => write!(out, "Num"),
            Type::Bool => write!(out, "Bool"),
            Type::Arrow(from, to) => write!(out, "({from} -> {to})"),
        }
    }
}

pub struct Writer {
    pub rng: Rng,
    /// The chance that a node ignores the type that it should have.
    pub slips: f64,
    /// Whether a name has been declared inside its own scope.
    pub has_shadowed: bool,
    scope: Vec<(char, Type)>,
}

impl Writer {
    pub fn new(seed: u64, slips: f64) -> Self {
        Writer { rng: Rng::with_seed(seed), slips, has_shadowed: false, scope: Vec::new() }
    }

    pub fn any_term(&mut self, depth: usize) -> String {
        let ty = self.ty(2);
        self.term(&ty, depth)
    }

    /// A balanced sum of 2 to the power of `height` terms, in the scope of all three names.
    pub fn wide_term(&mut self, height: usize) -> String {
        let function = Type::Arrow(Type::Num.into(), Type::Num.into());
        self.scope = vec![('x', Type::Num), ('y', Type::Bool), ('z', function)];
        let mut terms: Vec<_> = (0..1 << height).map(|_| self.term(&Type::Num, 2)).collect();
        while terms.len() > 1 {
            terms = terms.chunks(2).map(|pair| format!("({})", pair.join(" + "))).collect();
        }
        self.scope
            .drain(..)
            .fold(terms.concat(), |body, (name, ty)| format!("\\{name}: {ty}. {body}"))
    }

    fn ty(&mut self, depth: usize) -> Type {
        match self.rng.usize(..if depth == 0 { 2 } else { 3 }) {
            0 => Type::Num,
            1 => Type::Bool,
            _ => Type::Arrow(self.ty(depth - 1).into(), self.ty(depth - 1).into()),
        }
    }

    /// `name: declared`, and a term in its scope.
    fn under(&mut self, declared: &Type, ty: &Type, depth: usize) -> (String, String) {
        let name = self.rng.char('x'..='z');
        self.has_shadowed |= self.scope.iter().any(|outer| outer.0 == name);
        self.scope.push((name, declared.clone()));
        let body = self.term(ty, depth);
        self.scope.pop();
        (format!("{name}: {declared}"), body)
    }

    fn variable(&mut self, ty: &Type) -> Option<String> {
        let fits = |name: &char| {
            self.scope.iter().rfind(|each| each.0 == *name).is_some_and(|each| each.1 == *ty)
        };
        let names: Vec<_> = ('x'..='z').filter(fits).collect();
        self.rng.choice(names).map(String::from)
    }

    fn term(&mut self, ty: &Type, depth: usize) -> String {
        if self.rng.f64() < self.slips {
            return if self.rng.bool() {
                self.rng.char('x'..='z').into()
            } else {
                self.any_term(depth)
            };
        }
        if (depth == 0 || self.rng.usize(..5) == 0)
            && let Some(name) = self.variable(ty)
        {
            return name;
        }
        let (below, other) = (depth.saturating_sub(1), self.ty(1));
        match (if depth == 0 { 0 } else { self.rng.usize(1..9) }, ty) {
            (0, Type::Num) => self.rng.i8(-1..3).to_string(),
            (0, Type::Bool) => ["True", "False"][self.rng.usize(..2)].into(),
            (1, _) => {
                let [a, b, c] = [&Type::Bool, ty, ty].map(|ty| self.term(ty, below));
                format!("(if {a} then {b} else {c})")
            }
            (2 | 3, _) => {
                let function = Type::Arrow(other.clone().into(), ty.clone().into());
                format!("({} {})", self.term(&function, below), self.term(&other, below))
            }
            (4, _) => {
                let (value, (binder, body)) =
                    (self.term(&other, below), self.under(&other, ty, below));
                format!("({binder} = {value}; {body})")
            }
            (5, _) => {
                let (binder, body) = self.under(ty, ty, below);
                format!("(fix {binder}. {body})")
            }
            (_, Type::Arrow(from, to)) => {
                let (binder, body) = self.under(from, to, below);
                format!("(\\{binder}. {body})")
            }
            (_, Type::Num) => format!("({} + {})", self.term(ty, below), self.term(ty, below)),
            (6, Type::Bool) => format!("(~{})", self.term(ty, below)),
            (7, Type::Bool) => format!("({} and {})", self.term(ty, below), self.term(ty, below)),
            _ => format!("({} > {})", self.term(&Type::Num, below), self.term(&Type::Num, below)),
        }
    }
}
