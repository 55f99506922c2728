//! Writes well-typed programs, each with its annotations and without. They have generic classes and
//! methods, bounds, F-bounds, casts, overriding, recursion, and members that share a name.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
enum Type {
    Object,
    Variable(&'static str),
    Class(usize, Vec<Type>),
}

/// Type variables, each with a type: its bound, or what to put for it.
type Variables = Vec<(&'static str, Type)>;

#[derive(Clone)]
struct Method {
    name: String,
    generics: Variables,
    parameters: Vec<Type>,
    result: Type,
}

struct Class {
    generics: Variables,
    parent: Type,
    fields: Vec<(String, Type)>,
    methods: Vec<Method>,
}

#[derive(Clone, Default)]
pub struct Text {
    pub annotated: String,
    pub erased: String,
}

type Term = (Text, Type);

struct Generator {
    rng: Rng,
    classes: Vec<Class>,
    /// The type variables in scope.
    bounds: Variables,
}

pub fn program(seed: u64) -> Text {
    let mut generator = Generator { rng: Rng::with_seed(seed), classes: vec![], bounds: vec![] };
    let mut text = Text::default();
    for _ in 0..generator.rng.usize(3..9) {
        generator.class(&mut text);
    }
    text
}

impl Text {
    fn of(text: &str) -> Text {
        Text::default().both(text)
    }

    fn both(mut self, text: &str) -> Text {
        self.erased += text;
        self.annotation(text)
    }

    fn annotation(mut self, text: &str) -> Text {
        self.annotated += text;
        self
    }

    fn then(mut self, next: &Text) -> Text {
        self.erased += &next.erased;
        self.annotation(&next.annotated)
    }

    fn list(self, parts: &[Text]) -> Text {
        let add = |text: Text, (i, part)| text.both(if i == 0 { "" } else { ", " }).then(part);
        parts.iter().enumerate().fold(self.both("("), add).both(")")
    }
}

impl Type {
    fn with(&self, images: &Variables) -> Type {
        match self {
            Type::Class(class, args) => {
                Type::Class(*class, args.iter().map(|arg| arg.with(images)).collect())
            }
            _ => (images.iter().find(|(name, _)| *self == Type::Variable(name)))
                .map_or(self.clone(), |(_, image)| image.clone()),
        }
    }

    fn show(&self) -> String {
        match self {
            Type::Object => "Object".into(),
            Type::Variable(name) => name.to_string(),
            Type::Class(class, args) => format!("C{class}{}", angled(args.iter().map(Type::show))),
        }
    }
}

fn angled(parts: impl Iterator<Item = String>) -> String {
    let parts: Vec<_> = parts.collect();
    if parts.is_empty() { String::new() } else { format!("<{}>", parts.join(", ")) }
}

fn declared(generics: &Variables) -> String {
    angled(generics.iter().map(|(name, bound)| format!("{name} extends {}", bound.show())))
}

fn types(variables: &Variables) -> Vec<Type> {
    variables.iter().map(|(_, ty)| ty.clone()).collect()
}

impl Method {
    fn with(&self, images: &Variables) -> Method {
        Method {
            name: self.name.clone(),
            generics: self.generics.iter().map(|(y, bound)| (*y, bound.with(images))).collect(),
            parameters: self.parameters.iter().map(|ty| ty.with(images)).collect(),
            result: self.result.with(images),
        }
    }
}

impl Generator {
    fn pick<T: Clone>(&mut self, all: &[T]) -> Option<T> {
        self.rng.choice(all).cloned()
    }

    fn class_of(&self, ty: &Type) -> Option<(&Class, Variables)> {
        let Type::Class(class, args) = ty else { return None };
        let class = &self.classes[*class];
        Some((class, class.generics.iter().map(|(name, _)| *name).zip(args.clone()).collect()))
    }

    fn supertypes(&self, ty: &Type) -> Vec<Type> {
        let above = |ty: &Type| match self.class_of(ty) {
            Some((class, images)) => Some(class.parent.with(&images)),
            None => (*ty != Type::Object).then(|| ty.with(&self.bounds)),
        };
        std::iter::successors(Some(ty.clone()), above).collect()
    }

    fn below(&self, a: &Type, b: &Type) -> bool {
        self.supertypes(a).contains(b)
    }

    fn fields(&self, ty: &Type) -> Vec<(String, Type)> {
        let mut all = Vec::new();
        for (class, images) in self.supertypes(ty).iter().rev().filter_map(|ty| self.class_of(ty)) {
            all.extend(class.fields.iter().map(|(name, ty)| (name.clone(), ty.with(&images))));
        }
        all
    }

    fn methods(&self, ty: &Type) -> Vec<Method> {
        let mut all: Vec<Method> = Vec::new();
        for (class, images) in self.supertypes(ty).iter().filter_map(|ty| self.class_of(ty)) {
            for method in &class.methods {
                if all.iter().all(|other| other.name != method.name) {
                    all.push(method.with(&images));
                }
            }
        }
        all
    }

    /// Type arguments from `pool`, if those that are drawn are within their bounds.
    fn instantiate(&mut self, generics: &Variables, pool: &[Type]) -> Option<Variables> {
        let images: Variables =
            generics.iter().map(|(x, _)| Some((*x, self.pick(pool)?))).collect::<Option<_>>()?;
        let fits =
            |((_, bound), (_, ty)): (&(_, Type), &(_, Type))| self.below(ty, &bound.with(&images));
        generics.iter().zip(&images).all(fits).then_some(images)
    }

    fn class_type(&mut self, pool: &[Type]) -> Option<Type> {
        let class = self.rng.choice(0..self.classes.len())?;
        let generics = self.classes[class].generics.clone();
        Some(Type::Class(class, types(&self.instantiate(&generics, pool)?)))
    }

    fn any_type(&mut self, depth: usize) -> Type {
        if let Some((name, _)) = self.pick(&self.bounds.clone()).filter(|_| self.rng.u8(..3) == 0) {
            return Type::Variable(name);
        }
        let pool: Vec<_> = (0..2 * depth).map(|_| self.any_type(depth - 1)).collect();
        (0..3).find_map(|_| self.class_type(&pool)).unwrap_or(Type::Object)
    }

    /// Declares some of `names`. A bound can mention its own variable.
    fn generics(&mut self, names: &[&'static str]) -> Variables {
        let start = self.bounds.len();
        for &name in &names[..self.rng.usize(..=names.len())] {
            self.bounds.push((name, Type::Object));
            let pool = [Type::Variable(name), self.any_type(0)];
            if let Some(bound) = self.class_type(&pool).filter(|_| self.rng.u8(..3) == 0) {
                *self.bounds.last_mut().expect("it was just pushed") = (name, bound);
            }
        }
        self.bounds[start..].to_vec()
    }

    /// A name that `taken` lacks. One in three may be that of a member of another class.
    fn name(&mut self, prefix: &str, taken: &[String]) -> String {
        let shared = format!("{prefix}{}", self.rng.u8(..3));
        if self.rng.u8(..3) == 0 && !taken.contains(&shared) {
            return shared;
        }
        format!("{prefix}{}_{}", self.classes.len(), taken.len())
    }

    fn class(&mut self, text: &mut Text) {
        let index = self.classes.len();
        self.bounds.clear();
        let generics = if self.rng.bool() { self.generics(&["X", "Y"]) } else { vec![] };
        let this = Type::Class(index, generics.iter().map(|(x, _)| Type::Variable(x)).collect());
        self.classes.push(Class {
            generics,
            parent: Type::Object,
            fields: vec![],
            methods: vec![],
        });
        let pool = [this.clone(), self.any_type(1), self.any_type(1)];
        if let Some(parent @ Type::Class(class, _)) = self.class_type(&pool)
            && class != index
        {
            self.classes[index].parent = parent;
        }
        let class = &self.classes[index];
        let (generics, parent) = (class.generics.clone(), class.parent.clone());
        let head = format!("class C{index}{} extends {} {{\n", declared(&generics), parent.show());
        let mut out = text.clone().both(&head);
        for _ in 0..self.rng.usize(..3) {
            let taken: Vec<_> = self.fields(&this).into_iter().map(|(name, _)| name).collect();
            let (name, ty) = (self.name("f", &taken), self.any_type(1));
            out = out.both(&format!("  {} {name};\n", ty.show()));
            self.classes[index].fields.push((name, ty));
        }
        for method in self.methods(&parent) {
            if self.rng.u8(..4) == 0 {
                out = out.then(&self.method(&this, method, true));
            }
        }
        for _ in 0..self.rng.usize(..4) {
            // Two methods that are declared at once can call each other.
            let count = if self.rng.u8(..5) == 0 { 2 } else { 1 };
            let recursive = count == 2 || self.rng.u8(..6) == 0;
            let batch: Vec<_> = (0..count).map(|_| self.signature(&this, recursive)).collect();
            for method in batch {
                out = out.then(&self.method(&this, method, recursive));
            }
        }
        *text = out.both("}\n");
    }

    fn own_methods(&mut self) -> &mut Vec<Method> {
        &mut self.classes.last_mut().expect("a class is being written").methods
    }

    fn signature(&mut self, this: &Type, recursive: bool) -> Method {
        let taken: Vec<_> = self.methods(this).into_iter().map(|method| method.name).collect();
        let outer = self.bounds.len();
        let generics = if recursive { vec![] } else { self.generics(&["T", "U"]) };
        let parameters = (0..self.rng.usize(..4)).map(|_| self.any_type(1)).collect();
        let (name, result) = (self.name("m", &taken), self.any_type(1));
        self.bounds.truncate(outer);
        let method = Method { name, generics, parameters, result };
        if recursive {
            self.own_methods().push(method.clone());
        }
        method
    }

    /// Writes a method. Unless its result is `fixed`, that follows from its body.
    fn method(&mut self, this: &Type, mut method: Method, fixed: bool) -> Text {
        let outer = self.bounds.len();
        self.bounds.extend(method.generics.clone());
        let names: Vec<_> =
            (0..method.parameters.len()).map(|i| Text::of(&format!("x{i}"))).collect();
        let mut pool: Vec<Term> = vec![(Text::of("this"), this.clone())];
        pool.extend(names.iter().cloned().zip(method.parameters.clone()));
        for _ in 0..self.rng.usize(..25) {
            let term = self.term(&pool, &method);
            pool.extend(term.filter(|(text, ty)| text.erased.len() < 120 && ty.show().len() < 40));
        }
        if !fixed {
            let above = self.supertypes(&pool[pool.len() - 1].1);
            method.result = above[self.rng.usize(..above.len()) / 2].clone();
        }
        let own = angled(method.generics.iter().map(|(y, _)| y.to_string()));
        let endless = Text::of("this.").annotation(&own).both(&method.name).list(&names);
        // Erasure drops the method's type variables, so no cast in its body can name them.
        let erasable = |text: &Text| !text.erased.contains(['T', 'U']);
        let body = pool.iter().rfind(|(text, ty)| erasable(text) && self.below(ty, &method.result));
        let parameters: Vec<_> = (names.iter().zip(&method.parameters))
            .map(|(name, ty)| Text::default().annotation(&(ty.show() + " ")).then(name))
            .collect();
        let head = format!("{} {} ", declared(&method.generics), method.result.show());
        let text =
            Text::of("  ").annotation(head.trim_start()).both(&method.name).list(&parameters);
        let text = text.both(" { return ").then(body.map_or(&endless, |(text, _)| text));
        self.bounds.truncate(outer);
        self.own_methods().retain(|other| other.name != method.name);
        self.own_methods().push(method);
        text.both("; }\n")
    }

    fn arguments(&mut self, wanted: &[Type], pool: &[Term]) -> Option<Vec<Text>> {
        let argument = |wanted| {
            let fitting: Vec<_> = pool.iter().filter(|(_, ty)| self.below(ty, wanted)).collect();
            Some(self.pick(&fitting)?.0.clone())
        };
        wanted.iter().map(argument).collect()
    }

    /// A term that is built from those of `pool`, in the body of `around`.
    fn term(&mut self, pool: &[Term], around: &Method) -> Option<Term> {
        let known: Vec<_> = pool.iter().flat_map(|(_, ty)| self.supertypes(ty)).collect();
        let (target, ty) = self.pick(pool)?;
        match self.rng.u8(..12) {
            0..3 => {
                let (name, ty) = self.pick(&self.fields(&ty))?;
                Some((target.both(".").both(&name), ty))
            }
            3..8 => {
                let method = self.pick(&self.methods(&ty))?;
                let recursive = method.name == around.name;
                let captures = self.supertypes(&ty).iter().any(|ty| ty.show().contains(['T', 'U']));
                if (recursive || captures) && !method.generics.is_empty() {
                    return None;
                }
                let images = self.instantiate(&method.generics, &known)?;
                let at_call = method.with(&images);
                let args = self.arguments(&at_call.parameters, pool)?;
                let generics = angled(types(&images).iter().map(Type::show));
                let text = target.both(".").annotation(&generics).both(&method.name);
                Some((text.list(&args), at_call.result))
            }
            8..11 => {
                let ty = self.class_type(&known)?;
                let wanted: Vec<_> = self.fields(&ty).into_iter().map(|(_, ty)| ty).collect();
                let shown = ty.show();
                let (name, generics) = shown.split_at(shown.find('<').unwrap_or(shown.len()));
                let text = Text::of("new ").both(name).annotation(generics);
                Some((text.list(&self.arguments(&wanted, pool)?), ty))
            }
            _ => {
                let to = self
                    .class_type(&known)
                    .filter(|to| self.below(to, &ty) || self.below(&ty, to))?;
                Some((Text::of(&format!("(({}) ", to.show())).then(&target).both(")"), to))
            }
        }
    }
}
