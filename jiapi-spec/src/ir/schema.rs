//! What a spec declares: types, records, syntax, and the state of a check.

use super::{Cases, ContextId, RecordId, Ty};

#[derive(Clone, Debug, Default)]
pub struct Schema {
    /// `Error`, then the atomic types, then the constructed ones. A position here is a case of
    /// [`Ty::Type`].
    pub types: Vec<Shape>,
    pub order: Order,
    pub records: Vec<Record>,
    /// A position here is a case of [`Ty::Node`].
    pub nodes: Vec<Shape>,
    pub sorts: Vec<Sort>,
    pub enums: Vec<Enum>,
    pub namespaces: Vec<Namespace>,
    pub contexts: Vec<Context>,
    pub attributes: Vec<Attribute>,
    pub pools: Vec<Pool>,
    /// The contexts behind `T(n, t)`, once something needs them: the node, and the type.
    pub expected: Option<[ContextId; 2]>,
    /// The kinds of node whose action gives a type.
    pub typed: Cases,
    /// If types can have variables, the case of `Unknown`, which a variable counts as.
    pub unknown: Option<usize>,
    /// If there are rigid variables, the case of `Rigid`.
    pub rigid: Option<usize>,
}

/// A name with fields: a type, a record or a kind of node.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub name: String,
    pub doc: String,
    pub fields: Vec<Field>,
}

impl Shape {
    /// Whether two equal values of this can differ. The types and records in it cannot: they are handles.
    pub fn can_be_unlike(&self) -> bool {
        fn can_differ(ty: &Ty) -> bool {
            matches!(ty, Ty::Set(_) | Ty::Map(..) | Ty::Real)
                || ty.parts().into_iter().any(can_differ)
        }
        self.fields.iter().any(|field| can_differ(&field.ty))
    }
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub doc: String,
    pub ty: Ty,
    pub nonempty: bool,
    /// Whether it is the `high` of a `[low..high]`.
    pub ends_range: bool,
    /// Whether it lists the rigid variables that its type binds.
    pub binds: bool,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub shape: Shape,
    /// Whether it is a constructor's named group, which converts to and from a tuple.
    pub group: bool,
}

/// What builds a value with fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constructor {
    Type(usize),
    Record(RecordId),
    Node(usize),
}

impl Constructor {
    /// The annotation of what it builds.
    pub fn ty(self) -> Ty {
        match self {
            Constructor::Type(case) => Ty::Type(Cases::one(case)),
            Constructor::Record(id) => Ty::Record(id),
            Constructor::Node(case) => Ty::Node(Cases::one(case)),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Sort {
    pub name: String,
    pub kinds: Cases,
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub name: String,
    pub doc: String,
    pub variants: Vec<Shape>,
}

#[derive(Clone, Debug)]
pub struct Namespace {
    pub name: String,
    pub doc: String,
    pub value: Ty,
    /// Where a name has several meanings, what tells them apart.
    pub key: Option<Key>,
}

#[derive(Clone, Debug)]
pub struct Key {
    pub ty: Ty,
    /// The field that is the key, unless the whole value is.
    pub field: Option<(Constructor, usize)>,
}

#[derive(Clone, Debug)]
pub struct Context {
    pub name: String,
    pub doc: String,
    pub ty: Ty,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: String,
    pub doc: String,
    pub ty: Ty,
    pub owners: Cases,
    /// Whether it keeps its values when a block is undone.
    pub is_lasting: bool,
}

#[derive(Clone, Debug)]
pub struct Pool {
    pub name: String,
    pub ty: Ty,
    /// The context that holds the number of the innermost `gather`.
    pub gather: ContextId,
}

/// The order of the atomic types, which are counted from 0 here.
#[derive(Clone, Debug, Default)]
pub struct Order {
    /// `less[a][b]`, closed under transitivity.
    pub less: Vec<Vec<bool>>,
}

impl Order {
    pub fn lub(&self, a: usize, b: usize) -> Option<usize> {
        self.bound(a, b, |x, y| x == y || self.less[x][y])
    }

    pub fn glb(&self, a: usize, b: usize) -> Option<usize> {
        self.bound(a, b, |x, y| x == y || self.less[y][x])
    }

    fn bound(&self, a: usize, b: usize, reaches: impl Fn(usize, usize) -> bool) -> Option<usize> {
        let bounds = || (0..self.less.len()).filter(|&x| reaches(a, x) && reaches(b, x));
        let nearest = bounds().reduce(|best, x| if reaches(x, best) { x } else { best })?;
        bounds().all(|x| reaches(nearest, x)).then_some(nearest)
    }
}

impl Schema {
    /// The case of `Error`.
    pub const ERROR: usize = 0;

    pub fn atomics(&self) -> Cases {
        (1..=self.order.less.len()).collect()
    }

    pub fn shape(&self, constructor: Constructor) -> &Shape {
        match constructor {
            Constructor::Type(case) => &self.types[case],
            Constructor::Record(id) => &self.records[id].shape,
            Constructor::Node(case) => &self.nodes[case],
        }
    }

    /// What can have built a value of `ty`.
    pub fn constructors(&self, ty: &Ty) -> Vec<Constructor> {
        match ty {
            Ty::Type(cases) => cases.among(self.types.len()).map(Constructor::Type).collect(),
            Ty::Node(cases) => cases.among(self.nodes.len()).map(Constructor::Node).collect(),
            Ty::Record(id) => vec![Constructor::Record(*id)],
            _ => Vec::new(),
        }
    }

    /// The cases that a value of `ty` can be, one by one.
    pub fn cases(&self, ty: &Ty) -> Cases {
        match ty {
            Ty::Type(cases) => cases.among(self.types.len()).collect(),
            Ty::Node(cases) => cases.among(self.nodes.len()).collect(),
            Ty::Enum(id) => (0..self.enums[*id].variants.len()).collect(),
            _ => Cases::default(),
        }
    }

    /// Whether a value of `ty` can have a part, at any depth, that `wanted` accepts.
    pub fn holds(&self, ty: &Ty, wanted: &impl Fn(&Ty) -> bool) -> bool {
        let mut seen = Vec::new();
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            if wanted(ty) {
                return true;
            }
            pending.extend(ty.parts());
            for constructor in self.constructors(ty) {
                if !matches!(constructor, Constructor::Node(_)) && !seen.contains(&constructor) {
                    seen.push(constructor);
                    pending.extend(self.shape(constructor).fields.iter().map(|field| &field.ty));
                }
            }
        }
        false
    }

    pub(crate) fn add_unknown(&mut self) -> usize {
        let doc = "What a type variable counts as.".into();
        self.types.push(Shape { name: "Unknown".into(), doc, fields: Vec::new() });
        *self.unknown.insert(self.types.len() - 1)
    }

    pub(crate) fn add_rigid(&mut self) -> usize {
        let field = |(name, ty): (&str, Ty)| Field {
            name: name.into(),
            doc: String::new(),
            ty,
            nonempty: false,
            ends_range: false,
            binds: false,
        };
        let (doc, fields) = (
            "A variable that equals only itself.".into(),
            [("name", Ty::Id), ("number", Ty::Int)].map(field).into(),
        );
        self.types.push(Shape { name: "Rigid".into(), doc, fields });
        *self.rigid.insert(self.types.len() - 1)
    }

    /// Whether a value of `ty` can have a type variable inside.
    pub fn can_hold_variable(&self, ty: &Ty) -> bool {
        self.unknown.is_some() && self.holds(ty, &|part| matches!(part, Ty::Type(_)))
    }

    /// The fields of a record that tell an editor of a name's type, and of its declaration.
    pub fn telling_fields(&self, id: RecordId) -> [Option<usize>; 2] {
        let fields = &self.records[id].shape.fields;
        let is_type = |field: &Field| matches!(field.ty, Ty::Type(_));
        let named = fields.iter().position(|field| is_type(field) && field.name == "type");
        let node = fields.iter().position(|field| matches!(field.ty, Ty::Node(_)));
        [named.or_else(|| fields.iter().position(is_type)), node]
    }

    /// Whether some type binds variables.
    pub fn has_binders(&self) -> bool {
        self.types.iter().flat_map(|shape| &shape.fields).any(|field| field.binds)
    }

    pub fn can_hold_error(&self, ty: &Ty) -> bool {
        self.holds(ty, &|ty| matches!(ty, Ty::Type(cases) if cases.contains(Self::ERROR)))
    }

    /// `ty` as a spec would write it.
    pub fn annotation(&self, ty: &Ty) -> String {
        let all = |parts: &[&Ty]| {
            parts.iter().map(|part| self.annotation(part)).collect::<Vec<_>>().join(", ")
        };
        match ty {
            Ty::Type(cases) if cases.is_all() => "type".into(),
            Ty::Node(cases) if cases.is_all() => "node".into(),
            Ty::Type(_) | Ty::Node(_) => self.name_cases(ty),
            Ty::Record(id) => self.records[*id].shape.name.clone(),
            Ty::Enum(id) => self.enums[*id].name.clone(),
            Ty::List(_) => format!("List[{}]", all(&ty.parts())),
            Ty::Set(_) => format!("Set[{}]", all(&ty.parts())),
            Ty::Map(..) => format!("Map[{}]", all(&ty.parts())),
            Ty::Tuple(_) => format!("({})", all(&ty.parts())),
            Ty::Optional(inner) if **inner == Ty::Nothing => "nil".into(),
            Ty::Optional(inner) => format!("{}?", self.annotation(inner)),
            Ty::Id => "id".into(),
            Ty::Int => "int".into(),
            Ty::Real => "real".into(),
            Ty::Bool => "boolean".into(),
            Ty::String => "string".into(),
            Ty::Code => "code".into(),
            Ty::Unit | Ty::Never => "no value".into(),
            Ty::Big => "bigint".into(),
            Ty::Place => "place".into(),
            Ty::Attempt(value) if **value == Ty::Nothing => "Attempt".into(),
            Ty::Attempt(value) => format!("Attempt[{}]", self.annotation(value)),
            Ty::Nothing | Ty::Unknown => "_".into(),
        }
    }

    fn name_cases(&self, ty: &Ty) -> String {
        let cases = self.cases(ty);
        let sorts = self
            .sorts
            .iter()
            .filter(|sort| matches!(ty, Ty::Node(_)) && cases.is_subset(&sort.kinds));
        let names: Vec<_> =
            self.constructors(ty).iter().map(|&each| self.shape(each).name.as_str()).collect();
        match (ty, sorts.min_by_key(|sort| sort.kinds.among(self.nodes.len()).count())) {
            (Ty::Type(_), _) if cases.is_subset(&self.atomics()) => "atomic".into(),
            _ if names.len() == 1 => names[0].into(),
            (_, Some(sort)) => sort.name.clone(),
            (Ty::Type(_), _) if names.len() > 3 => "type".into(),
            _ if names.len() > 3 => "node".into(),
            _ => names.join(" or "),
        }
    }
}
