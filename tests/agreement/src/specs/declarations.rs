//! The section of types and syntax.

use fastrand::Rng;

use super::names::{self, Names};
use super::topics::{Topic, Topics};

const PLAIN: [&str; 7] = ["id", "id", "string", "int", "int", "real", "boolean"];

/// Writes declarations. A value that a field must have is of an earlier one, so each can be built.
pub struct Declarer<'d> {
    rng: &'d mut Rng,
    names: &'d mut Names,
    topics: &'d Topics,
    lines: Vec<String>,
    /// The enums, types and records so far.
    declared: Vec<&'static str>,
    /// The sort of the nodes that have a type, and that of the others.
    sorts: [&'static str; 2],
}

impl<'d> Declarer<'d> {
    /// Its first sort is to have types, and its one node outside the sorts is the root.
    pub fn section(rng: &'d mut Rng, names: &'d mut Names, topics: &'d Topics) -> String {
        let sorts = [names.upper(), names.upper()];
        let mut declarer =
            Declarer { rng, names, topics, lines: Vec::new(), declared: Vec::new(), sorts };
        declarer.atomics();
        let enums: Vec<_> = (0..declarer.rng.usize(..2)).map(|_| declarer.enumeration()).collect();
        (0..declarer.rng.usize(1..3)).for_each(|_| declarer.structure());
        declarer.generic_types();
        declarer.syntax(&enums);
        declarer.state();
        declarer.topical_state();
        declarer.lines.join("\n")
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn atomics(&mut self) {
        let mut all: Vec<_> = (0..self.rng.usize(1..5)).map(|_| self.names.lower()).collect();
        all.extend(self.rng.bool().then_some("int"));
        all.extend(self.rng.bool().then(|| self.names.upper()));
        let mut ladders: Vec<_> = all.iter().map(|name| name.to_string()).collect();
        for (index, low) in all.iter().enumerate() {
            let above = all[index + 1..].iter().filter(|_| self.rng.bool());
            ladders.extend(above.map(|high| format!("[{low} < {high}]")));
        }
        self.lines.push(format!("atomic {{ {} }}", ladders.join(", ")));
    }

    fn enumeration(&mut self) -> &'static str {
        let (name, count) = (self.names.upper(), self.rng.usize(1..4));
        let variants = names::for_constants(self.rng, count).join(", ");
        self.lines.push(format!("/// `{name}` */ \"quoted\"\nenum {name} {{ {variants} }}"));
        self.declared.push(name);
        name
    }

    fn simple(&mut self) -> &'static str {
        match self.rng.usize(..3) {
            0 if self.topics.has(Topic::Numbers) && self.rng.bool() => "bigint",
            0 if self.topics.has(Topic::Messages) && self.rng.bool() => "code",
            0 => self.pick(&PLAIN),
            1 if !self.declared.is_empty() => self.pick(&self.declared.clone()),
            _ => self.pick(&["type", "type", "type", "atomic"]),
        }
    }

    fn annotation(&mut self) -> String {
        let (first, second) = (self.simple(), self.simple());
        match self.rng.usize(..12) {
            0 => format!("List[{first}]"),
            1 => format!("Set[{first}]"),
            2 => format!("Map[{first}, {second}]"),
            3 => format!("({first}, {second}?)"),
            _ => first.into(),
        }
    }

    fn structure(&mut self) {
        let (name, is_record) = (self.names.upper(), self.rng.usize(..3) == 0);
        let count = self.rng.usize(is_record.into()..4);
        let mut fields = Vec::new();
        for field in names::for_fields(self.rng, count) {
            let (some, any) = (self.pick(&["?", "*"]), self.pick(&["", "", "", "?", "*", "+"]));
            fields.push(match self.rng.usize(..12) {
                0 => format!("{field}{some}: {name}"),
                1 => format!("{field}{some}: {}", self.pick(&self.sorts.clone())),
                2 if !is_record => {
                    let parts = names::for_fields(self.rng, 2);
                    let parts = format!("{}: id, {}: {}", parts[0], parts[1], self.simple());
                    match self.rng.usize(..3) {
                        0 => format!("({parts})*: {field}"),
                        1 => format!("({parts})+: {field}"),
                        _ => format!("{{{parts}}}*: {field}"),
                    }
                }
                _ => format!("{field}{any}: {}", self.annotation()),
            });
        }
        let keyword = if is_record { "record" } else { "constr" };
        self.lines.push(format!("{keyword} {}", shape(name, &fields)));
        self.declared.push(name);
    }

    /// Types with room for variables.
    fn generic_types(&mut self) {
        let [first, second] = names::for_fields(self.rng, 2)[..] else { unreachable!() };
        if self.topics.has(Topic::Inference) {
            let (name, parts) =
                (self.names.upper(), self.pick(&["type", "List[type]", "Map[id, type]"]));
            self.lines.push(format!("constr {name} ({first}: type, {second}: {parts})"));
        }
        if self.topics.has(Topic::Binders) {
            let name = self.names.upper();
            self.lines
                .push(format!("constr {name} ({first}*: type, {second}: type) binds {first}"));
        }
    }

    fn node(&mut self, enums: &[&'static str], children: &[&'static str]) -> String {
        let count = self.rng.usize(usize::from(!children.is_empty())..4);
        let mut fields = Vec::new();
        for field in names::for_fields(self.rng, count) {
            let annotation = match self.rng.usize(..6) {
                _ if fields.is_empty() && !children.is_empty() => self.pick(children),
                0 | 1 if !children.is_empty() => self.pick(children),
                2 if !enums.is_empty() => self.pick(enums),
                3 => "atomic",
                _ => self.pick(&PLAIN),
            };
            fields.push(format!("{field}{}: {annotation}", self.pick(&["", "", "?", "*", "+"])));
        }
        shape(self.names.upper(), &fields)
    }

    fn syntax(&mut self, enums: &[&'static str]) {
        let [typed, untyped] = self.sorts;
        for (sort, children) in
            [(typed, [typed, typed, untyped]), (untyped, [typed, untyped, untyped])]
        {
            // The first member is a leaf, so that trees can end.
            let mut members = vec![self.node(enums, &[])];
            members.extend((0..self.rng.usize(1..3)).map(|_| self.node(enums, &children)));
            self.lines.push(format!("sort {sort} {{ {} }}", members.join(", ")));
        }
        let (root, fields) = (self.names.upper(), names::for_fields(self.rng, 2));
        self.lines
            .push(format!("node {root} ({}+: {untyped}, {}+: {typed})", fields[0], fields[1]));
    }

    fn state(&mut self) {
        for _ in 0..self.rng.usize(..3) {
            let (name, annotation) = (self.names.lower(), self.annotation());
            let line = match self.rng.usize(..4) {
                0 => format!("namespace {name}*: {annotation}"),
                1 => {
                    let (record, fields) = (self.names.upper(), names::for_fields(self.rng, 2));
                    let (key, other) = (fields[0], fields[1]);
                    self.lines
                        .push(format!("record {record} ({key}: {annotation}, {other}: type)"));
                    format!("namespace {name}*: {record} by {key}")
                }
                _ => format!("namespace {name}: {annotation}"),
            };
            self.lines.push(line);
        }
        for _ in 0..self.rng.usize(..3) {
            let (name, annotation) = (self.names.lower(), self.annotation());
            let owners = if self.rng.bool() { self.sorts.join(", ") } else { self.sorts[0].into() };
            let lasting = self.pick(&["", "", "lasting "]);
            self.lines.push(format!("{lasting}attribute {name}: {annotation} for {owners}"));
        }
    }

    fn topical_state(&mut self) {
        if self.topics.has(Topic::Defer) {
            self.lines.push(format!("namespace {}: {}", self.names.lower(), self.sorts[0]));
        }
        let pools = if self.topics.has(Topic::Pools) { self.rng.usize(1..3) } else { 0 };
        for _ in 0..pools {
            let (name, annotation) = (self.names.lower(), self.annotation());
            self.lines.push(format!("pool {name}: {annotation}"));
        }
        if self.topics.has(Topic::Messages) {
            let (name, held) = (self.names.lower(), self.pick(&["place", "(code, place)"]));
            self.lines.push(format!("namespace {name}: {held}"));
        }
    }
}

fn shape(name: &str, fields: &[String]) -> String {
    if fields.is_empty() { name.into() } else { format!("{name} ({})", fields.join(", ")) }
}
