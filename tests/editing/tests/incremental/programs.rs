//! Seeded programs of the language in `specs`. Each leaves some constructs out, since one use of them can
//! keep all units from running alone.

use fastrand::Rng;

/// In a form, `E` is an expression, and another capital a name: of a function, record, slot, value or template.
const PLAIN: [&str; 9] =
    ["E + E", "E + 1", "F(E)", "F(E)", "F(1)", "(let V = E in E)", "(new R).S", "(E).S", "new R"];
const OTHERS: [&str; 9] = [
    "(try E or E)",
    "throw V",
    "(catch V E)",
    "(quiet E)",
    "(again V = E in E)",
    "size F",
    "needs F",
    "M<E>",
    "g",
];

struct Writer {
    rng: Rng,
    forms: Vec<&'static str>,
    /// A function calls only those from this one on, unless it slips.
    first_callee: u32,
}

const FUNCTIONS: u32 = 8;

impl Writer {
    fn expanded(&mut self, form: &str, depth: u32) -> String {
        let part = |letter: char| match letter {
            'E' if depth == 0 => {
                self.rng.choice(["1", "2", "3", "a", "a", "yes", "it"]).unwrap().into()
            }
            'E' => {
                let (form, depth) = (*self.rng.choice(&self.forms).unwrap(), self.rng.u32(..depth));
                self.expanded(form, depth)
            }
            'F' if self.rng.u8(..30) == 0 => format!("f{}", self.rng.u32(..FUNCTIONS)),
            'F' => format!("f{}", self.rng.u32(self.first_callee..=FUNCTIONS)),
            'R' => format!("R{}", self.rng.u8(..3)),
            'Y' => self.rng.choice(["Int", "Int", "Int", "Bool", "R0", "R1"]).unwrap().into(),
            'S' => format!("s{}", self.rng.u8(..3)),
            'V' => self.rng.choice(["a", "b"]).unwrap().into(),
            'M' => format!("m{}", self.rng.u8(..2)),
            other => other.to_string(),
        };
        form.chars().map(part).collect()
    }
}

pub fn program(rng: &mut Rng) -> Vec<String> {
    let share = rng.u8(..5);
    let forms =
        PLAIN.into_iter().chain(OTHERS.into_iter().filter(|_| rng.u8(..4) < share)).collect();
    let mut writer = Writer { rng: rng.fork(), forms, first_callee: 0 };
    let mut items = vec![format!("fn f{FUNCTIONS}(a) = a;"), "var g;".into()];
    items.extend(
        ["record R0 { s0: ", "record R1 : R0 { s1: ", "record R2 : R1 { s2: "]
            .map(|head| head.to_string() + &writer.expanded("Y; }", 0)),
    );
    items.extend(
        (0..2).map(|number| format!("template m{number} = it + {};", writer.expanded("E", 1))),
    );
    items.extend((0..5).map(|_| writer.expanded("claim let a = 1 in E;", 3)));
    for number in 0..FUNCTIONS {
        writer.first_callee = number + 1;
        let form =
            rng.choice(["(a) = E;", "(a: Y) = E;", "(a: Y): Y = E;", "(a: Y): Y = E;"]).unwrap();
        items.push(format!("fn f{number}{}", writer.expanded(form, 3)));
    }
    rng.shuffle(&mut items);
    items.chunks(5).map(|items| items.join("\n")).collect()
}
