//! The types and the classes that generated programs use. The generator knows them only roughly:
//! whether a program is well-typed is for the checkers to say.

use std::collections::HashMap;
use std::fmt;

#[derive(Clone, PartialEq)]
pub enum Type {
    /// A class, or a type variable.
    Named(String, Vec<Type>),
    Any,
    Extends(Box<Type>),
    Super(Box<Type>),
}

pub type Substitution = HashMap<String, Type>;

impl Type {
    pub fn plain(name: &str) -> Self {
        Type::Named(name.into(), Vec::new())
    }

    fn parse(text: &str) -> Self {
        if let Some(bound) = text.strip_prefix("? extends ") {
            Type::Extends(Type::parse(bound).into())
        } else if let Some(bound) = text.strip_prefix("? super ") {
            Type::Super(Type::parse(bound).into())
        } else if let Some((name, args)) = text.split_once('<') {
            Type::Named(name.into(), parse_types(&args[..args.len() - 1]))
        } else if text == "?" {
            Type::Any
        } else {
            Type::plain(text)
        }
    }

    /// The type itself, or the bound of a wildcard.
    pub fn exact(&self) -> Option<&Type> {
        match self {
            Type::Named(..) => Some(self),
            Type::Any => None,
            Type::Extends(bound) | Type::Super(bound) => Some(bound),
        }
    }

    pub fn substitute(&self, images: &Substitution) -> Type {
        match self {
            Type::Named(name, args) => images.get(name).cloned().unwrap_or_else(|| {
                Type::Named(name.clone(), args.iter().map(|arg| arg.substitute(images)).collect())
            }),
            Type::Any => Type::Any,
            Type::Extends(bound) => Type::Extends(bound.substitute(images).into()),
            Type::Super(bound) => Type::Super(bound.substitute(images).into()),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Named(name, args) => write!(out, "{name}{}", angled(args)),
            Type::Any => write!(out, "?"),
            Type::Extends(bound) => write!(out, "? extends {bound}"),
            Type::Super(bound) => write!(out, "? super {bound}"),
        }
    }
}

pub fn commas(parts: impl IntoIterator<Item = impl ToString>) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(", ")
}

pub fn angled(parts: impl IntoIterator<Item = impl ToString>) -> String {
    Some(commas(parts))
        .filter(|all| !all.is_empty())
        .map_or(String::new(), |all| format!("<{all}>"))
}

/// Splits at the commas that are outside all `<…>`.
fn split(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_separator = move |c| {
        depth += i32::from(c == '<') - i32::from(c == '>');
        c == ',' && depth == 0
    };
    text.split(is_separator).map(str::trim).filter(|part| !part.is_empty())
}

fn parse_types(text: &str) -> Vec<Type> {
    split(text).map(Type::parse).collect()
}

/// A type parameter.
#[derive(Clone)]
pub struct Generic {
    pub name: String,
    pub bound: Type,
}

impl fmt::Display for Generic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} extends {}", self.name, self.bound)
    }
}

pub fn parse_generics(text: &str) -> Vec<Generic> {
    let parse = |part: &str| {
        let (name, bound) = part.split_once(" extends ").unwrap_or((part, "Object"));
        Generic { name: name.into(), bound: Type::parse(bound) }
    };
    split(text).map(parse).collect()
}

#[derive(Clone)]
pub struct Method {
    pub generics: Vec<Generic>,
    pub result: Type,
    pub name: String,
    pub parameters: Vec<Type>,
}

impl fmt::Display for Method {
    /// A method that calls itself, which fits any signature.
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Method { generics, result, name, parameters } = self;
        let declared = commas(parameters.iter().zip(0..).map(|(ty, n)| format!("{ty} p{n}")));
        let passed = commas((0..parameters.len()).map(|n| format!("p{n}")));
        let instance = angled(generics.iter().map(|generic| &generic.name));
        write!(out, "{} {result} {name}({declared}) ", angled(generics))?;
        write!(out, "{{ return this.{instance}{name}({passed}); }}")
    }
}

#[derive(Clone)]
pub struct Class {
    pub name: String,
    pub generics: Vec<Generic>,
    pub parent: Type,
    pub fields: Vec<(String, Type)>,
    pub methods: Vec<Method>,
}

impl Class {
    pub fn own_type(&self) -> Type {
        Type::Named(self.name.clone(), self.generics.iter().map(|x| Type::plain(&x.name)).collect())
    }
}

/// Each class's name, type parameters, superclass and fields.
const CLASSES: [[&str; 4]; 21] = [
    ["Animal", "", "Object", ""],
    ["Cat", "", "Animal", ""],
    ["Kitten", "", "Cat", ""],
    ["Dog", "", "Animal", ""],
    ["Rank", "X", "Object", ""],
    ["Ord", "X extends Ord<X>", "Rank<X>", ""],
    ["Num", "", "Ord<Num>", ""],
    ["Int", "", "Num", ""],
    ["Word", "", "Ord<Word>", ""],
    ["List", "X", "Object", "X head"],
    ["Stack", "X", "List<X>", ""],
    ["Cage", "X extends Animal", "List<X>", "X keeper"],
    ["Litter", "", "List<Kitten>", ""],
    ["Matrix", "X", "List<List<X>>", ""],
    ["Views", "X", "List<List<? extends X>>", "List<? super X> drain"],
    ["Pair", "X, Y", "Object", "X first, Y second"],
    ["Twin", "X", "Pair<X, X>", ""],
    ["Swap", "X, Y", "Pair<Y, X>", ""],
    ["Span", "X, Y extends X", "Pair<X, Y>", ""],
    ["Shelf", "X extends List<? extends Animal>", "Object", "X row"],
    ["Tools", "", "Object", ""],
];

/// Each method's class, type parameters, result, name and parameters.
const METHODS: [[&str; 5]; 26] = [
    ["Ord", "", "X", "next", ""],
    ["Ord", "", "Ord<X>", "compare", "X"],
    ["List", "", "X", "get", ""],
    ["List", "", "List<X>", "add", "X"],
    ["List", "", "List<X>", "addAll", "List<? extends X>"],
    ["List", "", "List<? extends X>", "view", ""],
    ["List", "", "List<? super X>", "sink", ""],
    ["List", "", "List<List<X>>", "split", ""],
    ["List", "U", "Pair<X, U>", "with", "U"],
    ["List", "U extends X", "U", "put", "U"],
    ["Pair", "U", "Pair<U, Y>", "map", "Pair<? super X, ? extends U>"],
    ["Tools", "U", "U", "id", "U"],
    ["Tools", "U", "U", "pick", "U, U"],
    ["Tools", "U", "List<U>", "empty", ""],
    ["Tools", "U", "List<U>", "wrap", "U"],
    ["Tools", "U", "U", "head", "List<U>"],
    ["Tools", "U", "List<U>", "shuffle", "List<U>"],
    ["Tools", "U", "List<U>", "concat", "List<U>, List<U>"],
    ["Tools", "U", "List<U>", "flatten", "List<List<U>>"],
    ["Tools", "U", "List<U>", "merge", "List<? extends List<? extends U>>"],
    ["Tools", "U", "U", "copy", "List<? super U>, List<? extends U>"],
    ["Tools", "U", "U", "same", "Pair<U, U>"],
    ["Tools", "U extends Animal", "Cage<U>", "lock", "List<U>"],
    ["Tools", "U extends Ord<U>", "U", "max", "List<? extends U>"],
    ["Tools", "U extends Rank<? super U>", "U", "min", "U, U"],
    ["Tools", "U, V extends List<U>", "U", "last", "V"],
];

/// The classes that every program has.
pub fn standard() -> Vec<Class> {
    let method = |[_, generics, result, name, parameters]: &[&str; 5]| Method {
        generics: parse_generics(generics),
        result: Type::parse(result),
        name: name.to_string(),
        parameters: parse_types(parameters),
    };
    let field = |text: &str| {
        let (ty, name) = text.rsplit_once(' ').expect("a type and a name");
        (name.into(), Type::parse(ty))
    };
    let class = |[name, generics, parent, fields]: [&str; 4]| Class {
        name: name.into(),
        generics: parse_generics(generics),
        parent: Type::parse(parent),
        fields: split(fields).map(field).collect(),
        methods: METHODS.iter().filter(|row| row[0] == name).map(method).collect(),
    };
    CLASSES.map(class).into()
}

/// The class of a type, and the type's arguments for its parameters.
pub fn instance<'a>(classes: &'a [Class], ty: &Type) -> Option<(&'a Class, Substitution)> {
    let Type::Named(name, args) = ty else { return None };
    let class = classes.iter().find(|class| class.name == *name)?;
    Some((class, class.generics.iter().map(|x| x.name.clone()).zip(args.clone()).collect()))
}

/// All the fields of a type without wildcards, the inherited ones first.
pub fn fields(classes: &[Class], ty: &Type) -> Vec<(String, Type)> {
    let Some((class, images)) = instance(classes, ty) else { return Vec::new() };
    let mut all = fields(classes, &class.parent.substitute(&images));
    all.extend(class.fields.iter().map(|(name, ty)| (name.clone(), ty.substitute(&images))));
    all
}

/// The declaration of a class, on one line.
pub fn declaration(classes: &[Class], class: &Class) -> String {
    let Class { name, generics, parent, fields: own, methods } = class;
    let inherited = fields(classes, parent);
    let mut text = format!("class {name}{} extends {parent} {{ ", angled(generics));
    text.extend(own.iter().map(|(field, ty)| format!("{ty} {field}; ")));
    let parameters = commas(inherited.iter().chain(own).map(|(field, ty)| format!("{ty} {field}")));
    let passed = commas(inherited.iter().map(|(field, _)| field));
    text += &format!("{name}({parameters}) {{ super({passed}); ");
    text.extend(own.iter().map(|(field, _)| format!("this.{field} = {field}; ")));
    text.push('}');
    text.extend(methods.iter().map(|method| format!(" {method}")));
    text + " }"
}
