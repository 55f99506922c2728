//! What is at a place in a checked program: nodes, types, declarations, uses and visible names.

mod meanings;
pub(crate) mod mentions;
pub(crate) mod outline;
pub(crate) mod recorder;

use std::fmt;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::meanings::Facts;
use self::outline::{Outline, OutlineName};
use self::recorder::{Fact, Found, Link, Probe};
use crate::{Name, NodeId, Span, Type};

/// A checked program whose names have been logged.
pub trait Indexed {
    /// The nodes and names of a file.
    fn outline(&mut self, file: u32) -> Outline;

    /// Shows each link to `visit`.
    fn each_link(&mut self, visit: &mut dyn FnMut(&Link));

    /// The span that a name's mark stands for.
    fn unmarked(&mut self, mark: Span) -> Option<Span>;

    /// Whether a node's action has run, and its type if it has one.
    fn type_of(&mut self, node: NodeId) -> Option<Option<Type>>;

    /// What the spec calls the kind of a node.
    fn kind(&mut self, node: NodeId) -> String;

    /// A type as messages show it.
    fn show(&mut self, ty: Type) -> String;

    /// How a name is spelled.
    fn text(&mut self, name: Name) -> String;

    /// What the spec calls a namespace.
    fn namespace(&mut self, namespace: u32) -> String;

    /// Checks again as much as the probe needs, which is about `node`.
    fn probe(&mut self, probe: Probe, node: NodeId) -> Vec<Found>;
}

/// A name where it is declared.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration {
    /// How it is spelled.
    pub name: String,
    /// Where the name is.
    pub span: Span,
    /// The node that has the name as a field.
    pub node: NodeId,
    /// What the spec calls the kind of that node.
    pub kind: String,
    /// Where that node is.
    pub extent: Span,
    /// The namespace, unless only a `refers` knows it.
    pub namespace: Option<String>,
    /// The type that it is declared with, or else that of its node.
    pub ty: Option<Type>,
    mark: Span,
}

/// A name that can be written at some place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visible {
    /// How it is spelled.
    pub name: String,
    /// Its namespace, unless the spec knows it only as a correction.
    pub namespace: Option<String>,
    /// What the spec calls the kind of the node that declares it.
    pub kind: Option<String>,
    /// Where it is declared, if that is in a file.
    pub declaration: Option<Span>,
    /// The type that it is declared with, or else that of its node.
    pub ty: Option<Type>,
}

/// Answers questions about the places of a checked program. A place is a file and an offset in bytes. A
/// name is also at the offset of its end.
pub struct Index<'p> {
    program: Box<dyn Indexed + 'p>,
    outlines: FxHashMap<u32, Rc<Outline>>,
}

impl fmt::Debug for Index<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").finish_non_exhaustive()
    }
}

impl<'p> Index<'p> {
    #[doc(hidden)]
    pub fn of(program: impl Indexed + 'p) -> Self {
        Index { program: Box::new(program), outlines: FxHashMap::default() }
    }

    fn outline(&mut self, file: u32) -> Rc<Outline> {
        self.outlines.entry(file).or_insert_with(|| self.program.outline(file).into()).clone()
    }

    /// The innermost node at a place.
    pub fn node_at(&mut self, file: u32, offset: u32) -> Option<NodeId> {
        let outline = self.outline(file);
        let named = outline.name_at(offset).map(|name| &outline.nodes[name.owner]);
        Some(named.or_else(|| outline.nodes_at(offset).first().copied())?.node)
    }

    /// The type of that node, and its span. For a name, the span is its own, and where its node has no
    /// type, it has that of its declaration.
    pub fn type_at(&mut self, file: u32, offset: u32) -> Option<(Span, Type)> {
        let (outline, node) = (self.outline(file), self.node_at(file, offset)?);
        let own = self.program.type_of(node).flatten();
        let Some(name) = outline.name_at(offset) else {
            return Some((outline.nodes_at(offset).first()?.span, own?));
        };
        let facts =
            self.facts(&[name.mark].into_iter().collect()).remove(&name.mark).unwrap_or_default();
        let declared = facts.declaration().and_then(|(_, ty, _)| ty);
        let found = || self.declarations(file, offset).first()?.ty;
        Some((name.span, declared.or(own).or_else(found)?))
    }

    /// A type as messages show it.
    pub fn show(&mut self, ty: Type) -> String {
        self.program.show(ty)
    }

    /// The span and the spelling of the name at a place.
    pub fn name_at(&mut self, file: u32, offset: u32) -> Option<(Span, String)> {
        self.outline(file).name_at(offset).map(|name| (name.span, name.text.clone()))
    }

    /// The declaration of the name at a place. They are several where the spec does not say which
    /// overload it means.
    pub fn declarations(&mut self, file: u32, offset: u32) -> Vec<Declaration> {
        let Some(mark) = self.outline(file).name_at(offset).map(|name| name.mark) else {
            return Vec::new();
        };
        let own = self.facts(&[mark].into_iter().collect()).remove(&mark).unwrap_or_default();
        let mut targets = own.targets();
        // What only a `refers` leads to is a declaration too.
        if targets.is_empty() && !self.users(&[mark].into_iter().collect()).is_empty() {
            targets.insert(mark);
        }
        let facts = self.facts(&targets.iter().copied().collect());
        let declaration = |&mark: &Span| {
            let file = self.program.unmarked(mark)?.file;
            let outline = self.outline(file);
            Some(self.declaration(&outline, outline.name_marked(mark)?, facts.get(&mark)))
        };
        targets.iter().filter_map(declaration).collect()
    }

    /// The declarations in a file, in the order of its text.
    pub fn symbols(&mut self, file: u32) -> Vec<Declaration> {
        let outline = self.outline(file);
        let facts = self.facts(&outline.names.iter().map(|name| name.mark).collect());
        let declared = |name: &OutlineName| {
            let facts = facts.get(&name.mark).filter(|facts| facts.declaration().is_some())?;
            Some(self.declaration(&outline, name, Some(facts)))
        };
        let mut all: Vec<_> = outline.names.iter().filter_map(declared).collect();
        all.sort_by_key(|declaration| declaration.span);
        all
    }

    /// The names that mean a declaration, by file and position. Its own is not among them.
    pub fn uses(&mut self, declaration: &Declaration) -> Vec<Span> {
        let users = self.users(&[declaration.mark].into_iter().collect());
        self.spans(users.into_iter().filter(|&user| user != declaration.mark))
    }

    /// All that must be renamed with the name at a place, itself too: its declarations, their uses, what
    /// else those can mean, and so on. It is empty if the name has no declaration in any file.
    pub fn namesakes(&mut self, file: u32, offset: u32) -> Vec<Span> {
        let Some((_, text)) = self.name_at(file, offset) else { return Vec::new() };
        let declarations = self.declarations(file, offset).into_iter();
        let mut new: FxHashSet<_> =
            declarations.filter(|it| it.name == text).map(|it| it.mark).collect();
        let mut all = new.clone();
        while !new.is_empty() {
            let meant = self.facts(&new).into_values().flat_map(|facts| facts.targets().to_vec());
            new = meant.chain(self.users(&new)).collect();
            new.retain(|&mark| !all.contains(&mark) && self.is_spelled(mark, &text));
            all.extend(&new);
        }
        self.spans(all.into_iter())
    }

    /// The names in scope at a place, in each namespace from the nearest on.
    pub fn visible(&mut self, file: u32, offset: u32) -> Vec<Visible> {
        let mut landmarks = self.outline(file).landmarks(offset).into_iter();
        match landmarks.find(|&(node, _)| self.program.type_of(node).is_some()) {
            Some((node, true)) => self.probe(Probe::Before(node), node),
            Some((node, false)) => self.probe(Probe::After(node), node),
            None => Vec::new(),
        }
    }

    /// What the lookups of the name at a place could have found, and what the spec would correct it to.
    /// For a name that is not declared, that is all that can stand there: after a `.`, the members.
    pub fn candidates(&mut self, file: u32, offset: u32) -> Vec<Visible> {
        let outline = self.outline(file);
        let Some(name) = outline.name_at(offset) else { return Vec::new() };
        self.probe(Probe::Lookups(name.mark), outline.nodes[name.owner].node)
    }

    fn probe(&mut self, probe: Probe, node: NodeId) -> Vec<Visible> {
        let mut found = self.program.probe(probe, node);
        self.outlines.clear();
        // A name can be in several namespaces, and be suggested besides.
        found.sort_by_key(|Found(_, namespace, _)| namespace.is_none());
        let (mut names, mut seen) = (FxHashSet::default(), FxHashSet::default());
        found.retain(|Found(name, namespace, binding)| {
            (names.insert(*name) || namespace.is_some()) && seen.insert((*name, binding.at))
        });
        let visible = |Found(name, namespace, binding)| Visible {
            kind: match binding.node {
                Some(node) => Some(self.program.kind(node)),
                None => binding.at.and_then(|mark| self.kind_of_owner(mark)),
            },
            name: self.program.text(name),
            namespace: namespace.map(|namespace| self.program.namespace(namespace)),
            declaration: binding.at.and_then(|mark| self.program.unmarked(mark)),
            ty: binding.ty.or_else(|| self.program.type_of(binding.node?)?),
        };
        found.into_iter().map(visible).collect()
    }

    fn declaration(
        &mut self,
        outline: &Outline,
        name: &OutlineName,
        facts: Option<&Facts>,
    ) -> Declaration {
        let (owner, declared) = (&outline.nodes[name.owner], facts.and_then(Facts::declaration));
        let (ty, node) = declared.map_or((None, None), |(_, ty, node)| (ty, node));
        Declaration {
            name: name.text.clone(),
            span: name.span,
            node: owner.node,
            kind: owner.kind.clone(),
            extent: owner.span,
            namespace: declared.map(|(namespace, ..)| self.program.namespace(namespace)),
            ty: ty.or_else(|| self.program.type_of(node.unwrap_or(owner.node))?),
            mark: name.mark,
        }
    }

    fn facts(&mut self, marks: &FxHashSet<Span>) -> FxHashMap<Span, Facts> {
        let mut all = FxHashMap::<_, Facts>::default();
        self.program.each_link(&mut |link| {
            if marks.contains(&link.from) {
                all.entry(link.from).or_default().0.push(*link);
            }
        });
        all
    }

    /// The names that mean any of some declarations.
    fn users(&mut self, declarations: &FxHashSet<Span>) -> Vec<Span> {
        let mut suspects = FxHashSet::default();
        self.program.each_link(&mut |link| {
            if Fact::target(link.fact).is_some_and(|target| declarations.contains(&target)) {
                suspects.insert(link.from);
            }
        });
        let mut facts = self.facts(&suspects);
        facts.retain(|_, facts| facts.targets().iter().any(|target| declarations.contains(target)));
        facts.into_keys().collect()
    }

    fn kind_of_owner(&mut self, mark: Span) -> Option<String> {
        let outline = self.program.unmarked(mark).map(|span| self.outline(span.file))?;
        Some(outline.nodes[outline.name_marked(mark)?.owner].kind.clone())
    }

    fn is_spelled(&mut self, mark: Span, text: &str) -> bool {
        let outline = self.program.unmarked(mark).map(|span| self.outline(span.file));
        outline
            .is_some_and(|outline| outline.name_marked(mark).is_some_and(|name| name.text == text))
    }

    fn spans(&mut self, marks: impl Iterator<Item = Span>) -> Vec<Span> {
        let mut spans: Vec<_> = marks.filter_map(|mark| self.program.unmarked(mark)).collect();
        spans.sort_unstable();
        spans.dedup();
        spans
    }
}
