//! ML's principal types are those of `ocamlc -i`, on `ML_TERMS` random terms (by default 1,000).
//!
//! OCaml generalizes only values. So `let x = e` becomes `let x () = e`, and each use of it `x ()`.

use std::collections::VecDeque;
use std::process::Command;

use fastrand::Rng;
use pcf::terms::ml;
use pcf::{Dialect, parse_term};

const PRELUDE: &str = "let rec fix f = f (fix f)
let head = List.hd
let tail = List.tl
let null xs = xs = []
";

/// One term, in our syntax and in OCaml's.
struct Term(String, String);

impl Term {
    /// OCaml would read `true x` as a constructor with an argument, so this goes through `@@`.
    fn applied_to(self, argument: Term) -> Term {
        Term(format!("({} {})", self.0, argument.0), format!("({} @@ {})", self.1, argument.1))
    }
}

struct Writer {
    rng: Rng,
    /// The names in scope, and whether a `let` binds them.
    scope: Vec<(char, bool)>,
}

impl Writer {
    /// A new name with any annotation, OCaml's for that annotation, and a term in its scope.
    fn under(&mut self, is_let: bool, depth: usize) -> (char, &'static str, &'static str, Term) {
        let name = self.rng.char('a'..='d');
        let (ours, theirs) = match self.rng.usize(..40) {
            0 => (": Num", "int"),
            1 => (": Num -> Bool", "int -> bool"),
            2 => (": [Num] * Bool", "int list * bool"),
            _ => ("", "_"),
        };
        self.scope.push((name, is_let));
        let body = self.term(depth);
        self.scope.pop();
        (name, ours, theirs, body)
    }

    fn variable(&mut self) -> Option<Term> {
        let name = self.rng.choice(&self.scope)?.0;
        let is_let = self.scope.iter().rfind(|each| each.0 == name)?.1;
        Some(Term(name.into(), if is_let { format!("({name} ())") } else { name.into() }))
    }

    fn leaf(&mut self) -> Term {
        self.variable().filter(|_| self.rng.usize(..5) > 0).unwrap_or_else(|| {
            let constants = ["1", "True", "[]", "fst", "snd", "head", "tail", "null"];
            let constant = constants[self.rng.usize(..constants.len())];
            Term(constant.into(), constant.to_lowercase())
        })
    }

    fn function(&mut self, depth: usize) -> Term {
        let (name, ours, theirs, Term(a, b)) = self.under(false, depth);
        Term(format!("(\\{name}{ours}. {a})"), format!("(fun ({name} : {theirs}) -> {b})"))
    }

    /// A function that is defined under a parameter and used twice, so that it matters just which of
    /// its variables are generalized.
    fn polymorphic_use(&mut self) -> Term {
        self.scope.push(('p', false));
        let Term(a, b) = self.function(2);
        self.scope.push(('f', true));
        let [x, y] = [(); 2].map(|()| Term("f".into(), "(f ())".into()).applied_to(self.term(1)));
        Term(
            format!("\\p. f = {a}; ({}, {})", x.0, y.0),
            format!("fun p -> let f () = {b} in ({}, {})", x.1, y.1),
        )
    }

    /// Two terms, put into a pattern for each language at `#` and `$`.
    fn two(&mut self, depth: usize, ours: &str, theirs: &str) -> Term {
        let (left, right) = (self.term(depth), self.term(depth));
        let fill = |pattern: &str, a: &str, b: &str| pattern.replace('#', a).replace('$', b);
        Term(fill(ours, &left.0, &right.0), fill(theirs, &left.1, &right.1))
    }

    fn term(&mut self, depth: usize) -> Term {
        let Some(below) = depth.checked_sub(1) else { return self.leaf() };
        match self.rng.usize(..40) {
            0..=4 => self.leaf(),
            5..=12 => self.function(below),
            13..=19 => {
                let value = if self.rng.bool() { self.function(below) } else { self.term(below) };
                let (name, ours, theirs, Term(a, b)) = self.under(true, below);
                Term(
                    format!("(let {name}{ours} = {} in {a})", value.0),
                    format!("(let {name} () : {theirs} = {} in {b})", value.1),
                )
            }
            20..=25 => self.leaf().applied_to(self.term(below)),
            26 => self.term(below).applied_to(self.term(below)),
            27..=32 => self.two(below, "(#, $)", "(#, $)"),
            33 => self.two(below / 2, "[#, $]", "[#; $]"),
            34 | 35 => self.two(below / 2, "(# :: $)", "(# :: $)"),
            36 => {
                let (Term(a, b), rest) = (self.leaf(), self.two(below / 2, "# else $", "# else $"));
                Term(format!("(if {a} then {})", rest.0), format!("(if {b} then {})", rest.1))
            }
            37 => match self.rng.usize(..3) {
                0 => self.two(below / 3, "(# + $)", "(# + $)"),
                1 => self.two(below / 3, "(# > $)", "((# : int) > $)"),
                _ => self.two(below / 3, "(# and ~$)", "(# && not $)"),
            },
            _ => {
                let Term(a, b) = self.function(below);
                Term(a.replacen('\\', "fix ", 1), format!("(fix {b})"))
            }
        }
    }
}

/// Reads a type of OCaml's, and writes it as ours, with its variables named in order.
struct Translator<'a> {
    tokens: VecDeque<&'a str>,
    variables: Vec<&'a str>,
}

/// A type's text, and how tightly that holds together: an arrow is 0, a product 1 and the rest 2.
struct Shown(String, u8);

impl Shown {
    fn at_least(self, level: u8) -> String {
        if self.1 < level { format!("({})", self.0) } else { self.0 }
    }
}

impl Translator<'_> {
    fn take(&mut self, token: &str) -> bool {
        self.tokens.pop_front_if(|next| *next == token).is_some()
    }

    fn arrow(&mut self) -> Shown {
        let mut left = self.list();
        if self.take("*") {
            left = Shown(format!("{} * {}", left.at_least(2), self.list().at_least(2)), 1);
        }
        if self.take("->") {
            Shown(format!("{} -> {}", left.at_least(1), self.arrow().0), 0)
        } else {
            left
        }
    }

    fn list(&mut self) -> Shown {
        let mut ty = match self.tokens.pop_front().unwrap() {
            "int" => Shown("Num".into(), 2),
            "bool" => Shown("Bool".into(), 2),
            "(" => {
                let inner = self.arrow();
                assert!(self.take(")"));
                inner
            }
            variable => {
                assert!(variable.starts_with('\'') && !variable.starts_with("'_"), "{variable}");
                if !self.variables.contains(&variable) {
                    self.variables.push(variable);
                }
                let number = self.variables.iter().position(|each| *each == variable).unwrap();
                let round = if number < 26 { String::new() } else { (number / 26).to_string() };
                Shown(format!("'{}{round}", char::from(b'a' + (number % 26) as u8)), 2)
            }
        };
        while self.take("list") {
            ty = Shown(format!("[{}]", ty.0), 2);
        }
        ty
    }
}

/// The types of some terms, or OCaml's message about the first that has none.
fn ocaml_types(terms: &[&Term]) -> Result<Vec<String>, String> {
    let folder = tempfile::tempdir().unwrap();
    let lines = terms.iter().enumerate().map(|(n, term)| format!("let term{n} () = {}\n", term.1));
    std::fs::write(
        folder.path().join("terms.ml"),
        PRELUDE.to_string() + &lines.collect::<String>(),
    )
    .unwrap();
    let mut ocamlc = Command::new("ocamlc");
    let output = ocamlc.args(["-w", "-a", "-i", "terms.ml"]).current_dir(folder.path()).output();
    let output = output.expect("ocamlc is installed");
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let printed = String::from_utf8(output.stdout).unwrap().replace('(', " ( ").replace(')', " ) ");
    let translate = |signature: &str| {
        // A signature starts with `0 : unit ->`.
        let tokens = signature.split_whitespace().skip(4).collect();
        let mut translator = Translator { tokens, variables: Vec::new() };
        let ty = translator.arrow().0;
        assert!(translator.tokens.is_empty(), "{signature}");
        ty
    };
    Ok(printed.split("val term").skip(1).map(translate).collect())
}

fn our_type(term: &Term) -> Option<String> {
    let mut tree = ml::Tree::new();
    let root = parse_term(&term.0, 0, Dialect::Ml, &mut tree).unwrap();
    let checker = ml::Checker::new(&tree);
    let ty = checker.check(root).unwrap();
    assert!(checker.diagnostics().iter().all(|each| each.code != "SpecFault"), "{}", term.0);
    (!checker.has_errors()).then(|| checker.show(ty))
}

#[test]
#[ignore = "needs ocamlc"]
fn principal_types_are_those_of_ocaml() {
    let count = std::env::var("ML_TERMS").map_or(1_000, |count| count.parse().expect("a number"));
    let write = |seed| {
        let mut writer = Writer { rng: Rng::with_seed(seed), scope: Vec::new() };
        if seed % 2 == 0 {
            writer.function(3 + seed as usize % 4 / 2)
        } else {
            writer.polymorphic_use()
        }
    };
    let terms: Vec<_> = (0..count).map(write).collect();
    let (mut typable, mut types) = (Vec::new(), Vec::new());
    for term in &terms {
        if let Some(ty) = our_type(term) {
            typable.push(term);
            types.push(ty);
            continue;
        }
        // OCaml stops at its first error, so each of these needs a run of its own.
        let error = ocaml_types(&[term]).expect_err(&term.0);
        assert!(error.contains("Error: This ") && error.contains("type"), "{}\n{error}", term.0);
    }
    let expected = ocaml_types(&typable).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(expected.len(), types.len());
    for ((term, ours), theirs) in typable.iter().zip(&types).zip(&expected) {
        assert_eq!(ours, theirs, "{}", term.0);
    }
    let polymorphic = types.iter().filter(|ty| ty.contains('\'')).count();
    println!("{count} terms agree: {} typable, {polymorphic} of them polymorphic", types.len());
    assert!((terms.len() / 5..=terms.len() * 4 / 5).contains(&types.len()));
}
