//! Random trees of any spec's syntax, in the notation of its tests.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use jiapi_spec::ir::*;

/// With so few names, a use often meets a declaration.
const NAMES: [&str; 3] = ["a", "b", "c"];
/// A spec may count up to a number in the tree, so none is large.
const INTS: [&str; 8] = ["0", "0", "0", "1", "1", "2", "-1", "300"];
const REALS: [&str; 4] = ["0.0", "1.5", "-2.0", "1e30"];
const STRINGS: [&str; 4] = ["\"\"", "\"a\"", "\"é \\\"{{\\n\"", "\"b\""];

/// Grows trees from a seed.
pub struct Grower<'s> {
    schema: &'s Schema,
    rng: Rng,
    /// The ids that the rules spell out, such as `main`.
    special_names: Vec<String>,
    /// For each kind of node, the height of its lowest tree, if it has a finite one.
    heights: Vec<Option<usize>>,
    /// The kinds that no field holds by name, which are whole programs.
    roots: Vec<usize>,
    /// How many more nodes the tree may get before it takes the shortest way to its leaves.
    room: usize,
}

impl<'s> Grower<'s> {
    pub fn new(spec: &'s Spec, seed: u64) -> Self {
        let schema = &spec.schema;
        let fields = || schema.nodes.iter().flat_map(|node| &node.fields);
        let is_held = |kind| {
            let holds =
                |ty: &Ty| matches!(ty, Ty::Node(kinds) if !kinds.is_all() && kinds.contains(kind));
            fields().any(|field| holds(&field.ty) || field.ty.parts().into_iter().any(holds))
        };
        let heights = heights(schema);
        Grower {
            schema,
            rng: Rng::with_seed(seed),
            special_names: special_names(spec),
            roots: (0..heights.len())
                .filter(|&kind| heights[kind].is_some() && !is_held(kind))
                .collect(),
            heights,
            room: 0,
        }
    }

    /// A tree of about `size` nodes at most, unless the syntax has no finite tree.
    pub fn tree(&mut self, size: usize) -> Option<String> {
        let any = (0..self.heights.len()).filter(|&kind| self.heights[kind].is_some()).collect();
        let whole = !self.roots.is_empty() && self.rng.usize(..4) > 0;
        let kind = self.rng.choice(if whole { self.roots.clone() } else { any })?;
        self.room = size;
        Some(self.node(kind))
    }

    fn node(&mut self, kind: usize) -> String {
        let Shape { name, fields, .. } = &self.schema.nodes[kind];
        self.room = self.room.saturating_sub(1);
        // In order, the first field would always get the most room.
        let mut order: Vec<_> = (0..fields.len()).collect();
        self.rng.shuffle(&mut order);
        let mut values = vec![String::new(); fields.len()];
        for index in order {
            values[index] = self.value(&fields[index].ty, fields[index].nonempty);
        }
        if values.is_empty() { name.clone() } else { format!("{name}({})", values.join(", ")) }
    }

    fn value(&mut self, ty: &Ty, nonempty: bool) -> String {
        let can_have = |part: &Ty| match part {
            Ty::Node(kinds) => self.room > 0 && lowest(&self.heights, kinds).is_some(),
            _ => true,
        };
        match ty {
            Ty::Optional(inner) if can_have(inner) && self.rng.bool() => self.value(inner, false),
            Ty::Optional(_) => "nil".into(),
            Ty::List(element) => {
                let lengths: &[usize] = match **element {
                    _ if !can_have(element) => &[0],
                    Ty::Node(_) => &[0, 1, 1, 2, 3],
                    _ => &[0, 0, 0, 1, 1, 2],
                };
                let length = self.pick(lengths).max(nonempty.into());
                let items: Vec<_> = (0..length).map(|_| self.value(element, false)).collect();
                format!("[{}]", items.join(", "))
            }
            Ty::Node(kinds) => {
                let lowest = lowest(&self.heights, kinds);
                let fits =
                    |height: Option<_>| height.is_some() && (self.room > 0 || height == lowest);
                let kinds =
                    kinds.among(self.heights.len()).filter(|&kind| fits(self.heights[kind]));
                let kind = self.pick(&kinds.collect::<Vec<_>>());
                self.node(kind)
            }
            Ty::Enum(id) => {
                let Enum { name, variants, .. } = &self.schema.enums[*id];
                format!("{name}.{}", variants[self.rng.usize(..variants.len())].name)
            }
            Ty::Type(_) => {
                let case = self.pick(&self.schema.atomics().listed().collect::<Vec<_>>());
                self.schema.types[case].name.clone()
            }
            Ty::Id if !self.special_names.is_empty() && self.rng.usize(..6) == 0 => {
                format!("\"{}\"", self.special_names[self.rng.usize(..self.special_names.len())])
            }
            Ty::Id => format!("\"{}\"", self.pick(&NAMES)),
            Ty::String => self.pick(&STRINGS).into(),
            Ty::Int => self.pick(&INTS).into(),
            Ty::Real => self.pick(&REALS).into(),
            Ty::Bool => self.rng.bool().to_string(),
            _ => unreachable!("a node has no field of {ty:?}"),
        }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}

fn lowest(heights: &[Option<usize>], kinds: &Cases) -> Option<usize> {
    kinds.among(heights.len()).filter_map(|kind| heights[kind]).min()
}

fn heights(schema: &Schema) -> Vec<Option<usize>> {
    let mut heights = vec![None; schema.nodes.len()];
    for _ in &schema.nodes {
        let below =
            |field: &Field| match if field.nonempty { field.ty.parts()[0] } else { &field.ty } {
                Ty::Node(kinds) => lowest(&heights, kinds),
                _ => Some(0),
            };
        let height = |node: &Shape| {
            node.fields
                .iter()
                .try_fold(1, |height: usize, field| Some(height.max(below(field)? + 1)))
        };
        heights = schema.nodes.iter().map(height).collect();
    }
    heights
}

fn special_names(spec: &Spec) -> Vec<String> {
    let mut names = BTreeSet::new();
    for function in spec.functions.iter().filter(|function| function.role != Role::Test) {
        function.body.walk(&mut |expr| {
            if let (ExprKind::Literal(Literal::Text(text)), Ty::Id) = (&expr.kind, &expr.ty)
                && text.chars().all(char::is_alphanumeric)
            {
                names.insert(text.clone());
            }
        });
    }
    names.into_iter().collect()
}

/// Of so many random trees, those that do something that few before them did: report a code, or
/// give a kind of node a type or `Error`. Interpreting a tree costs far less than compiling it.
pub fn varied(spec: &Spec, seed: u64, candidates: usize) -> Vec<String> {
    const EXAMPLES_OF_EACH: usize = 4;
    /// These are kept whatever they do, so that the interpreter does not choose all its own cases.
    const UNCHOSEN: usize = 20;
    let (mut grower, mut seen) = (Grower::new(spec, seed), BTreeMap::new());
    let trees = (0..candidates).map_while(|index| grower.tree(4 + index % 40));
    let is_novel = |(index, tree): &(usize, String)| {
        let checked = jiapi_workbench::run(spec, tree, 0);
        let codes = checked.diagnostics.iter().map(|each| each.code.to_string());
        let types = checked.types.iter().map(|(_, kind, ty)| format!("{kind} {}", ty == "Error"));
        let mut is_novel = *index < UNCHOSEN;
        for deed in codes.chain(types).collect::<BTreeSet<_>>() {
            let count = seen.entry(deed).or_insert(0);
            *count += 1;
            is_novel |= *count <= EXAMPLES_OF_EACH;
        }
        is_novel
    };
    trees.enumerate().filter(is_novel).map(|(_, tree)| tree).collect()
}

/// What starts the name of each test of [`as_tests`].
pub const TEST_NAME: &str = "random tree";

/// A test for each tree. It passes whatever the check finds: that goes into its transcript.
pub fn as_tests(trees: &[String]) -> String {
    let test = |(index, tree)| format!("test \"{TEST_NAME} {index}\" : |errors({tree})| >= 0\n");
    trees.iter().enumerate().map(test).collect()
}
