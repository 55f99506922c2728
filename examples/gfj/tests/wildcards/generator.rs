//! Seeded programs with wildcards. Each has a library, partly random, and then questions: classes of
//! one line that nothing else uses. A question is built to nearly fit, so about half do.

use std::rc::Rc;

use fastrand::Rng;

use crate::library::{
    self, Class, Generic, Method, Substitution, Type, angled, commas, parse_generics,
};

/// The lines of a program. `a ?: b` is written `(if a else b)`, for each language to spell.
pub struct Program {
    pub library: Vec<String>,
    pub questions: Vec<String>,
}

pub fn program(seed: u64, questions: usize) -> Program {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        classes: library::standard(),
        members: Rc::default(),
        generics: Vec::new(),
        parameters: Vec::new(),
    };
    (0..3).for_each(|number| generator.add_class(number));
    generator.members = members(&generator.classes).into();
    let classes = &generator.classes;
    let library = classes.iter().map(|class| library::declaration(classes, class)).collect();
    Program { library, questions: (0..questions).map(|n| generator.question(n)).collect() }
}

/// How often in a hundred a choice goes astray on purpose.
const SLIPS: u8 = 13;

struct Generator {
    rng: Rng,
    classes: Vec<Class>,
    members: Rc<[(Class, Source, Method)]>,
    /// The type parameters and the parameters of the method that is being made.
    generics: Vec<Generic>,
    parameters: Vec<Type>,
}

/// A way to get a value.
enum Source {
    Field(String),
    Call,
    New,
}

/// The constructors, fields and methods, each with its class and as if it were a method.
fn members(classes: &[Class]) -> Vec<(Class, Source, Method)> {
    let plain =
        |result, parameters| Method { generics: vec![], result, name: String::new(), parameters };
    let mut all = Vec::new();
    for class in classes {
        let mut add = |source, method| all.push((class.clone(), source, method));
        let stored = library::fields(classes, &class.own_type()).into_iter().map(|(_, ty)| ty);
        add(Source::New, plain(class.own_type(), stored.collect()));
        for (name, ty) in &class.fields {
            add(Source::Field(name.clone()), plain(ty.clone(), Vec::new()));
        }
        class.methods.iter().for_each(|method| add(Source::Call, method.clone()));
    }
    all
}

impl Generator {
    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    // Declarations.

    /// A type over the type variables in scope. It uses no class with bounds, so it is well-formed.
    fn free_type(&mut self, depth: u8, wildcards: u8) -> Type {
        if depth == 0 || self.chance(25) {
            let generics = self.generics.clone();
            return Type::plain(&self.pick(&generics).name);
        }
        let (name, count) = self.pick(&[("List", 1), ("List", 1), ("Stack", 1), ("Pair", 2)]);
        let mut argument = || {
            let exact = self.free_type(depth - 1, 40);
            self.blurred(exact, wildcards)
        };
        Type::Named(name.into(), (0..count).map(|_| argument()).collect())
    }

    fn add_class(&mut self, number: usize) {
        let choices = ["X", "X, Y", "X extends Animal", "X extends Cat, Y", "X extends List<?>"];
        let generics = parse_generics(self.pick(&choices));
        self.generics = generics.clone();
        let parent = Some(self.free_type(2, 0));
        let parent = parent.filter(|ty| library::instance(&self.classes, ty).is_some());
        let fields = vec![(format!("f{number}"), self.free_type(2, 40))];
        let mut method = |letter| {
            let choices = ["", "U", "U", "U, V", "U extends X", "U extends Animal, V extends U"];
            let own = parse_generics(self.pick(&choices));
            self.generics = [generics.clone(), own.clone()].concat();
            let parameters = (0..self.rng.u8(1..3)).map(|_| self.free_type(2, 40)).collect();
            let (result, name) = (self.free_type(2, 40), format!("m{number}{letter}"));
            Method { generics: own, result, name, parameters }
        };
        let methods = vec![method('a'), method('b')];
        let (name, parent) = (format!("C{number}"), parent.unwrap_or(Type::plain("Object")));
        self.classes.push(Class { name, generics, parent, fields, methods });
    }

    fn question(&mut self, number: usize) -> String {
        (self.generics, self.parameters) = (Vec::new(), Vec::new());
        let mut result = self.any_type(2);
        if self.chance(15) {
            result = self.mutated(&result);
        }
        let depth = self.pick(&[0, 1, 1, 1, 2, 2, 2, 3]);
        let body = self.term(&result, depth);
        let parameters =
            commas(self.parameters.iter().zip(0..).map(|(ty, n)| format!("{ty} p{n}")));
        let method = format!("{} {result} m({parameters})", angled(&self.generics));
        format!("class Q{number} extends Tools {{ {} {{ return {body}; }} }}", method.trim())
    }

    // Types.

    fn any_type(&mut self, depth: u8) -> Type {
        if self.chance(6) && !self.generics.is_empty() {
            let generics = self.generics.clone();
            return Type::plain(&self.pick(&generics).name);
        }
        if depth == 0 || self.chance(20) {
            let names = ["Animal", "Animal", "Cat", "Cat", "Kitten", "Dog", "Num", "Int", "Object"];
            return Type::plain(self.pick(&names));
        }
        let class = loop {
            let index = self.rng.usize(..self.classes.len());
            let class = &self.classes[index];
            if class.name == "List" || !class.generics.is_empty() && self.rng.u8(..4) == 0 {
                break class.clone();
            }
        };
        let mut images = Substitution::new();
        self.complete(&class.generics, &mut images, depth - 1);
        self.blurred_arguments(class.own_type().substitute(&images), 55)
    }

    /// Gives a type within its bound to each of the type parameters that has none.
    fn complete(&mut self, generics: &[Generic], images: &mut Substitution, depth: u8) {
        for Generic { name, bound } in generics {
            if images.contains_key(name) {
                continue;
            }
            let image = match bound {
                Type::Named(class, _) if class == "Object" => self.any_type(depth),
                Type::Named(class, _) if class == "Ord" || class == "Rank" => {
                    Type::plain(self.pick(&["Num", "Num", "Num", "Word", "Word", "Int"]))
                }
                _ => self.below(&bound.substitute(images)),
            };
            images.insert(name.clone(), image);
        }
    }

    /// `exact`, or so often in a hundred a wildcard around it.
    fn blurred(&mut self, exact: Type, percent: u8) -> Type {
        match self.rng.u8(..6) {
            _ if !self.chance(percent) || !matches!(exact, Type::Named(..)) => exact,
            0 => Type::Any,
            1 | 2 => Type::Super(exact.into()),
            _ => Type::Extends(exact.into()),
        }
    }

    fn blurred_arguments(&mut self, ty: Type, percent: u8) -> Type {
        let Type::Named(name, args) = ty else { return ty };
        Type::Named(name, args.into_iter().map(|arg| self.blurred(arg, percent)).collect())
    }

    /// `ty` with one part changed.
    fn mutated(&mut self, ty: &Type) -> Type {
        match ty {
            Type::Named(name, args) if !args.is_empty() => {
                let (mut args, index) = (args.clone(), self.rng.usize(..args.len()));
                let exact = args[index].exact().cloned().unwrap_or(Type::plain("Animal"));
                let exact = if self.rng.bool() { self.mutated(&exact) } else { exact };
                args[index] = self.blurred(exact, 60);
                Type::Named(name.clone(), args)
            }
            _ if self.rng.bool() => self.above(ty),
            _ => self.any_type(0),
        }
    }

    fn above(&mut self, ty: &Type) -> Type {
        match library::instance(&self.classes, ty) {
            Some((class, images)) if images.is_empty() && self.rng.bool() => class.parent.clone(),
            _ => self.blurred_arguments(ty.clone(), 40),
        }
    }

    /// A subtype of `ty`, as a rule.
    fn below(&mut self, ty: &Type) -> Type {
        let Type::Named(name, args) = ty else { return self.any_type(1) };
        if self.chance(SLIPS) {
            return self.mutated(ty);
        }
        if name == "Object" {
            return self.any_type(1);
        }
        let narrow = Type::Named(name.clone(), args.iter().map(|arg| self.within(arg)).collect());
        if self.chance(8) {
            let name = format!("T{}", self.generics.len());
            self.generics.push(Generic { name: name.clone(), bound: narrow });
            return Type::plain(&name);
        }
        let is_child =
            |class: &&Class| matches!(&class.parent, Type::Named(parent, _) if parent == name);
        let children: Vec<_> = self.classes.iter().filter(is_child).cloned().collect();
        if children.is_empty() || self.chance(55) {
            return narrow;
        }
        let (child, mut images) = (self.pick(&children), Substitution::new());
        if !self.fit(&child.parent, &narrow, &child.generics, &mut images) {
            return narrow;
        }
        self.complete(&child.generics, &mut images, 0);
        let has_wildcard = args.iter().any(|arg| !matches!(arg, Type::Named(..)));
        self.blurred_arguments(child.own_type().substitute(&images), 40 * u8::from(has_wildcard))
    }

    /// A type argument that `argument` contains.
    fn within(&mut self, argument: &Type) -> Type {
        match argument {
            Type::Named(..) => argument.clone(),
            Type::Any if self.chance(40) => Type::Any,
            Type::Any => {
                let exact = Type::plain(self.pick(&["Cat", "Kitten", "Animal"]));
                self.blurred(exact, 50)
            }
            Type::Extends(bound) if self.rng.bool() => Type::Extends(self.below(bound).into()),
            Type::Extends(bound) => self.below(bound),
            Type::Super(bound) if self.rng.bool() => Type::Super(self.above(bound).into()),
            Type::Super(bound) => self.above(bound),
        }
    }

    /// Finds images for `generics` that make `pattern` look like `ty`, wildcards aside.
    fn fit(
        &self,
        pattern: &Type,
        ty: &Type,
        generics: &[Generic],
        found: &mut Substitution,
    ) -> bool {
        let (Some(Type::Named(x, patterns)), Some(ty @ Type::Named(name, args))) =
            (pattern.exact(), ty.exact())
        else {
            return true;
        };
        if let Some(generic) = generics.iter().find(|generic| generic.name == *x) {
            let is_loose = generics.iter().any(|other| Type::plain(&other.name) == generic.bound);
            let is_within = is_loose || self.inherits(ty, &generic.bound);
            return is_within && found.entry(x.clone()).or_insert(ty.clone()) == ty;
        }
        x == name && patterns.iter().zip(args).all(|(p, arg)| self.fit(p, arg, generics, found))
    }

    /// Whether the class of `ty` is that of `bound`, or below it.
    fn inherits(&self, ty: &Type, bound: &Type) -> bool {
        matches!((ty, bound), (Type::Named(a, _), Type::Named(b, _)) if a == b || b == "Object")
            || library::instance(&self.classes, ty)
                .is_some_and(|(class, _)| self.inherits(&class.parent, bound))
    }

    // Terms.

    fn term(&mut self, wanted: &Type, depth: u8) -> String {
        match self.rng.u8(..100) {
            _ if depth == 0 => self.variable(wanted),
            0..12 => {
                let [a, b] = [(); 2].map(|()| self.term(wanted, depth - 1));
                format!("(if {a} else {b})")
            }
            12..15 => {
                let near = if self.rng.bool() { self.mutated(wanted) } else { wanted.clone() };
                let to = self.below(wanted);
                format!("(({to}) {})", self.term(&near, depth - 1))
            }
            _ => (0..40)
                .find_map(|_| self.member(wanted, depth - 1))
                .unwrap_or_else(|| self.variable(wanted)),
        }
    }

    /// A parameter: one that has the very type, or a new one.
    fn variable(&mut self, wanted: &Type) -> String {
        let ty = self.below(wanted);
        let index = self.parameters.iter().position(|old| *old == ty).unwrap_or_else(|| {
            self.parameters.push(ty);
            self.parameters.len() - 1
        });
        format!("p{index}")
    }

    /// A field read, a call or a `new` that is picked at random, if its type looks like `wanted`.
    fn member(&mut self, wanted: &Type, depth: u8) -> Option<String> {
        let members = Rc::clone(&self.members);
        let (class, source, method) = &members[self.rng.usize(..members.len())];
        let mut images = Substitution::new();
        let generics = [class.generics.clone(), method.generics.clone()].concat();
        // A member whose type is a variable fits anything, and would crowd out the others.
        let is_variable = generics.iter().any(|x| Type::plain(&x.name) == method.result);
        if is_variable && self.chance(60)
            || !self.fit(&method.result, wanted, &generics, &mut images)
        {
            return None;
        }
        self.complete(&generics, &mut images, 1);
        let is_written = self.chance(20);
        let mut argument = |parameter: &Type| {
            let captured = if is_written { 5 } else { 30 };
            let wanted = self.blurred_arguments(parameter.substitute(&images), captured);
            let depth = self.rng.u8(..=depth);
            self.term(&wanted, depth)
        };
        let args = commas(method.parameters.iter().map(&mut argument));
        let own = class.own_type().substitute(&images);
        let mut receiver = || match &*class.name {
            "Tools" => "this".into(),
            _ => {
                let wanted = self.blurred_arguments(own.clone(), 45);
                self.term(&wanted, depth)
            }
        };
        Some(match source {
            Source::New if is_written || class.generics.is_empty() => format!("new {own}({args})"),
            Source::New => format!("new {}<>({args})", class.name),
            Source::Field(name) => format!("{}.{name}", receiver()),
            Source::Call => {
                let instance = method.generics.iter().filter(|_| is_written);
                let instance = angled(instance.map(|generic| &images[&generic.name]));
                format!("{}.{instance}{}({args})", receiver(), method.name)
            }
        })
    }
}
