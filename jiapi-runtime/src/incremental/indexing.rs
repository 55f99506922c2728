//! The index of an incremental check. Each unit keeps the links of its own names.

use super::files::Files;
use super::program::Incremental;
use super::reasons::{self, Work};
use super::rules::{Live, Rules, Watched};
use crate::index::outline::Outline;
use crate::index::recorder::{Found, Link, Probe, Recorder};
use crate::index::{Index, Indexed};
use crate::{Name, NodeId, Span, Type};

impl<R: Rules> Incremental<R> {
    /// Has each check log where names are declared and used, so that the [index](Self::index) is ready.
    #[must_use]
    pub fn indexed(mut self) -> Self {
        self.keep_index();
        self
    }

    fn keep_index(&mut self) {
        if self.journal().recorder.is_none() {
            self.journal().recorder = Some(Box::new(Recorder::new(R::NAMESPACES)));
            self.start_afresh(reasons::INDEXED);
        }
    }

    /// Checks the program, and tells what is where. From now on it is [`indexed`](Self::indexed).
    pub fn index(&mut self) -> Index<'_> {
        self.keep_index();
        self.check();
        Index::of(self)
    }
}

impl<R: Rules> Indexed for &mut Incremental<R> {
    fn outline(&mut self, file: u32) -> Outline {
        let Files { tree, tops, .. } = &self.files;
        let flat = Files::flat(tree, tops.get(&file).map_or(&[], Vec::as_slice), 0);
        let mut outline = Outline::default();
        for (position, entry) in flat.entries.iter().enumerate() {
            let children =
                flat.children_of(position).iter().map(|&child| flat.entries[child as usize].node);
            outline.node(entry.node, tree.kind_name(entry.node), entry.span, children.collect());
            for name in flat.names_of(position) {
                name.span
                    .zip(name.mark)
                    .inspect(|&(span, mark)| outline.name(name.text, span, mark));
            }
        }
        outline
    }

    fn each_link(&mut self, visit: &mut dyn FnMut(&Link)) {
        let journal = self.journal();
        journal.recorder.iter().for_each(|recorder| recorder.each_link(visit));
        let units = journal.book.get_mut().units.iter();
        let mut stretches: Vec<_> = units.flat_map(|(_, unit)| &unit.stretches).collect();
        stretches.sort_unstable_by_key(|stretch| stretch.time);
        stretches.iter().flat_map(|stretch| &stretch.links).for_each(visit);
    }

    fn unmarked(&mut self, mark: Span) -> Option<Span> {
        self.files.tree.store().unmarked(mark)
    }

    fn type_of(&mut self, node: NodeId) -> Option<Option<Type>> {
        let checked = self.checked(Work::default());
        let ty = R::type_of(&checked, node);
        checked.check_state().types.is_visited(node).then_some(ty)
    }

    fn kind(&mut self, node: NodeId) -> String {
        self.files.tree.kind_name(node).into()
    }

    fn show(&mut self, ty: Type) -> String {
        R::show(&self.checked(Work::default()), ty)
    }

    fn text(&mut self, name: Name) -> String {
        R::text(&self.checked(Work::default()), name).into()
    }

    fn namespace(&mut self, namespace: u32) -> String {
        self.checked(Work::default()).table_names()[1][namespace as usize].into()
    }

    fn probe(&mut self, probe: Probe, node: NodeId) -> Vec<Found> {
        let set = |program: &mut Self, probe| {
            program.journal().recorder.as_ref().map(|recorder| recorder.probe(probe))
        };
        set(self, Some(probe));
        self.check_again(node);
        set(self, None).unwrap_or_default()
    }
}
