//! Seeded programs of the subset. They aim at being well typed, and now and then slip. Fields,
//! parameters and locals share five names, so they often hide each other.

use fastrand::Rng;

const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];
const NUMBERS: [&str; 6] = ["byte", "char", "int", "long", "float", "double"];
/// `B` and `C` extend `A`. A `#` stands for the suffix of the classes' names.
const OTHERS: [&str; 8] = ["boolean", "String", "Object", "A#", "B#", "C#", "int[]", "A#[]"];

type Ty = &'static str;

struct Writer {
    rng: Rng,
    /// One choice in so many is made blindly.
    slips: u32,
    /// The innermost is last.
    variables: Vec<(&'static str, Ty)>,
    /// How many of the variables are fields.
    fields: usize,
    /// The types of `A`'s field `a`, of the parameter of all constructors, and of `A.m`'s result.
    field: Ty,
    parameter: Ty,
    result: Ty,
}

/// Three classes, whose names end in `suffix`. Two of them have only what the other may use.
pub fn program(seed: u64, suffix: &str) -> String {
    let mut rng = Rng::with_seed(seed);
    let [field, parameter, result] = [(); 3].map(|()| any_type(&mut rng));
    let slips = [10, 30, u32::MAX][rng.usize(..3)];
    let mut writer =
        Writer { rng, slips, variables: Vec::new(), fields: 0, field, parameter, result };
    let full = writer.pick(&["A#", "B#"]);
    let mut classes = ["A#", "B#", "C#"].map(|name| writer.class(name, name == full));
    writer.rng.shuffle(&mut classes);
    classes.concat().replace('#', suffix)
}

fn any_type(rng: &mut Rng) -> Ty {
    if rng.bool() { NUMBERS[rng.usize(..NUMBERS.len())] } else { OTHERS[rng.usize(..OTHERS.len())] }
}

impl Writer {
    fn slips(&mut self) -> bool {
        self.rng.u32(..self.slips) == 0
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn class(&mut self, name: &str, is_full: bool) -> String {
        self.variables = vec![("a", self.field)];
        let (is_base, parameter) = (name == "A#", self.parameter);
        let mut members = if is_base { format!("  {} a;\n", self.field) } else { String::new() };
        if is_full && self.rng.bool() {
            let (field, ty) = (self.pick(&NAMES[usize::from(is_base)..]), any_type(&mut self.rng));
            self.variables.retain(|variable| variable.0 != field);
            members += &format!("  {ty} {field} = {};\n", self.initializer(ty));
            self.variables.push((field, ty));
        }
        self.fields = self.variables.len();
        let own = self.pick(&NAMES);
        self.variables.push((own, parameter));
        let passed = if is_full && self.slips() { self.expr(parameter, 1) } else { own.into() };
        let call = if is_base || is_full && self.slips() {
            String::new()
        } else {
            format!("super({passed});")
        };
        members += &format!(
            "  {name}({parameter} {own}) {{ {call} {} }}\n",
            self.statements(1, if is_full { 2 } else { 0 })
        );
        if is_base || is_full && self.rng.u8(..4) == 0 {
            self.variables.truncate(self.fields);
            self.variables.push((own, "long"));
            let result = if self.slips() { any_type(&mut self.rng) } else { self.result };
            members += &format!(
                "  {result} m(long {own}) {{ return {}; }}\n",
                self.expr(result, is_full.into())
            );
        }
        if is_full && self.rng.u8(..6) == 0 {
            self.variables.truncate(self.fields);
            let passed = if self.slips() { String::new() } else { self.literal(parameter) };
            members += &format!("  {name}() {{ this({passed}); }}\n");
        }
        let parent = match (is_full && self.slips(), is_base) {
            (true, _) => self.pick(&["A#", "B#", "D#"]),
            (false, true) => "Object",
            (false, false) => "A#",
        };
        format!("class {name} extends {parent} {{\n{members}}}\n")
    }

    fn statements(&mut self, depth: u8, most: usize) -> String {
        let outer = self.variables.len();
        let all: Vec<_> = (0..self.rng.usize(..=most)).map(|_| self.statement(depth)).collect();
        self.variables.truncate(outer);
        all.join(" ")
    }

    fn statement(&mut self, depth: u8) -> String {
        let (ty, name) = (any_type(&mut self.rng), self.pick(&NAMES));
        let is_taken = self.variables[self.fields..].iter().any(|variable| variable.0 == name);
        let may_declare = !is_taken || self.slips();
        match self.rng.u8(..if depth == 0 { 6 } else { 10 }) {
            0..=2 if may_declare => {
                self.variables.push((name, "void"));
                let value = self.initializer(ty);
                self.variables.pop();
                self.variables.push((name, ty));
                format!("{ty} {name} = {value};")
            }
            3 if self.slips() => self.pick(&["break;", "return 1;", "return;", "a++;"]).into(),
            6 => format!("if ({}) {{ {} }}", self.expr("boolean", 1), self.statements(0, 2)),
            7 => {
                let (body, condition) = (self.statements(0, 1), self.expr("boolean", 1));
                format!("do {{ {body} continue; }} while ({condition} && this == null);")
            }
            8 if may_declare => {
                self.variables.push((name, "int"));
                let body = self.statements(0, 2);
                self.variables.pop();
                format!("for (int {name} = 0; {name} < 9; {name}++) {{ {body} }}")
            }
            9 => format!("{{ {} }}", self.statements(0, 2)),
            _ => {
                let name = self.variables[self.rng.usize(..self.variables.len())].0;
                let ty = self.type_of(name).unwrap_or(ty);
                let is_compound = (NUMBERS.contains(&ty) || self.slips()) && self.rng.bool();
                format!("{name} {}= {};", if is_compound { "+" } else { "" }, self.expr(ty, 2))
            }
        }
    }

    fn type_of(&self, name: &str) -> Option<Ty> {
        self.variables.iter().rfind(|variable| variable.0 == name).map(|variable| variable.1)
    }

    fn initializer(&mut self, ty: Ty) -> String {
        match ty.strip_suffix("[]").or(self.slips().then_some("int")) {
            Some(element) if self.rng.bool() => format!("{{{}}}", self.expr(element, 1)),
            _ => self.expr(ty, 2),
        }
    }

    /// A type whose values can be assigned to `ty`.
    fn below(&mut self, ty: Ty) -> Ty {
        match (ty, NUMBERS.iter().position(|&number| number == ty)) {
            (_, Some(rank @ 2..)) => self.pick(&NUMBERS[..=rank]),
            ("Object", _) => self.pick(&OTHERS[1..]),
            ("A#", _) => self.pick(&["A#", "B#", "C#"]),
            _ => ty,
        }
    }

    fn literal(&mut self, ty: Ty) -> String {
        match ty {
            "byte" => "(byte) 300".into(),
            "char" => "'x'".into(),
            "int" => self.pick(&["1", "200"]).into(),
            "long" => "2L".into(),
            "float" => "0.5f".into(),
            "double" => "1.5".into(),
            "boolean" => "true".into(),
            "String" => "\"s\"".into(),
            "int[]" | "A#[]" => format!("(new {})", ty.replace("[]", "[2]")),
            _ => format!("(({ty}) null)"),
        }
    }

    fn expr(&mut self, wanted: Ty, depth: u8) -> String {
        let ty = if self.slips() { any_type(&mut self.rng) } else { self.below(wanted) };
        let name = NAMES.into_iter().find(|name| self.type_of(name) == Some(ty));
        let Some(next) = depth.checked_sub(1).filter(|_| self.rng.u8(..3) > 0) else {
            return match name {
                _ if self.slips() => self.pick(&["a", "b", "c", "null", "this", "1"]).into(),
                Some(name) => name.into(),
                None => self.literal(ty),
            };
        };
        match (self.rng.u8(..6), ty) {
            (0 | 1, _) if ty == self.field => format!("{}.a", self.base(next)),
            (0 | 2, _) if ty == self.result => {
                format!("{}.m({})", self.base(next), self.expr("long", next))
            }
            (3, _) => {
                let condition = self.expr("boolean", 0);
                format!("({condition} ? {} : {})", self.expr(ty, next), self.expr(ty, next))
            }
            (4, "int" | "A#") => {
                let array = if ty == "int" { "int[]" } else { "A#[]" };
                format!("{}[{}]", self.expr(array, next), self.expr("int", 0))
            }
            (5, "int") => format!("({}).length", self.expr("int[]", next)),
            (4, "byte" | "char") => format!("({} + 27)", self.pick(&["100", "101", "-30"])),
            (_, "byte" | "char") => format!("(({ty}) {})", self.expr("double", next)),
            (_, "int" | "long") => self.binary(ty, &["+", "*", "&", "<<"], next),
            (_, "float" | "double") => self.binary(ty, &["+", "-", "/"], next),
            (0, "boolean") => format!("({} instanceof B#)", self.base(next)),
            (1, "boolean") => self.binary("A#", &["=="], next),
            (2, "boolean") => self.binary(ty, &["&&", "^", "!="], next),
            (_, "boolean") => self.binary("double", &["<", "=="], next),
            (_, "String") => format!("({} + {})", self.expr(ty, next), self.expr("float", next)),
            (5, "B#" | "C#") => format!("(({ty}) {})", self.base(next)),
            (_, "A#" | "B#" | "C#") => format!("new {ty}({})", self.expr(self.parameter, next)),
            _ => self.expr(ty, 0),
        }
    }

    /// An expression whose type is `A` itself.
    fn base(&mut self, depth: u8) -> String {
        format!("((A#) {})", self.expr("A#", depth))
    }

    fn binary(&mut self, operands: Ty, operators: &[&'static str], depth: u8) -> String {
        let (left, right) = (self.expr(operands, depth), self.expr(operands, depth));
        format!("({left} {} {right})", self.pick(operators))
    }
}
