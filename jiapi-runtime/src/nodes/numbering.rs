//! Dense numbers for the nodes of a tree that has none of its own.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::arena::entry;
use crate::NodeId;
use crate::storage::index::{Index, hash_of};

/// The places on a page.
const PAGE: usize = 256;
/// Beyond so many, a page must serve a few nodes on average, or no more are ever made.
const FREE_PAGES: usize = 4096;
const FEWEST_ON_PAGE: usize = 4;

/// Numbers nodes in the order in which the checker meets them.
pub struct Numbering<N>(RefCell<Numbers<N>>);

/// A node mostly hashes as an index or an address, and is met soon after its neighbours. So its hash
/// is taken as a place in an array, of which only the pages in use are kept. Against a hash table, that
/// spares the moves of growing and most cache misses.
struct Numbers<N> {
    nodes: Vec<N>,
    /// The one that is open is missing.
    pages: Vec<Option<Page>>,
    /// The number of each page in that array, and an index of those.
    titles: Vec<u64>,
    by_title: Index,
    open: Open,
    /// The nodes whose place was taken, or had no page.
    others: Index,
    is_scattered: bool,
}

/// For each place, a node counted from 1.
type Page = Box<[u32; PAGE]>;

/// The page that was used last.
#[derive(Default)]
struct Open {
    page: Option<Page>,
    title: u64,
    position: usize,
}

impl<N> Default for Numbering<N> {
    fn default() -> Self {
        let (nodes, pages, titles, by_title, open, others, is_scattered) = Default::default();
        Numbering(Numbers { nodes, pages, titles, by_title, open, others, is_scattered }.into())
    }
}

impl<N: Copy + Eq + Hash> Numbering<N> {
    /// The number of `node`.
    #[inline(never)]
    pub fn id(&self, node: N) -> NodeId {
        let place = Place::of(node);
        let near = self.0.borrow_mut().on_open_page(node, place);
        near.map_or_else(|| self.id_elsewhere(node, place), NodeId::new)
    }

    /// It borrows anew, so that `id` has nothing to keep across the call.
    #[inline(never)]
    fn id_elsewhere(&self, node: N, place: u64) -> NodeId {
        NodeId::new(self.0.borrow_mut().find_or_add(node, place))
    }

    /// How many nodes have been met.
    pub fn count(&self) -> usize {
        self.0.borrow().nodes.len()
    }

    /// The node with a number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node(&self, id: NodeId) -> N {
        // To borrow for writing takes fewer instructions than to count readers.
        *entry(&self.0.borrow_mut().nodes, id.index())
    }
}

impl<N: Copy + Eq + Hash> Numbers<N> {
    /// The same as `find_or_add`, if that takes no search and no allocation.
    #[inline(always)]
    fn on_open_page(&mut self, node: N, place: u64) -> Option<usize> {
        let page = self.open.page.as_mut().filter(|_| place / PAGE as u64 == self.open.title)?;
        let count = self.nodes.len();
        match &mut page[place as usize % PAGE] {
            entry @ 0 if count < self.nodes.capacity() => {
                self.nodes.push(node);
                *entry = count as u32 + 1;
                Some(count)
            }
            &mut entry => {
                let at = (entry as usize).wrapping_sub(1);
                (self.nodes.get(at) == Some(&node)).then_some(at)
            }
        }
    }

    fn find_or_add(&mut self, node: N, place: u64) -> usize {
        let has_page = self.open(place / PAGE as u64);
        let page = self.open.page.as_mut().filter(|_| has_page);
        let entry = page.map(|page| &mut page[place as usize % PAGE]);
        let nodes = &mut self.nodes;
        match entry {
            Some(free @ 0) => *free = nodes.len() as u32 + 1,
            Some(&mut taken) if nodes[taken as usize - 1] == node => return taken as usize - 1,
            _ => match self.others.find(hash_of(&node), |at| nodes[at as usize] == node) {
                Ok(at) => return at as usize,
                Err(vacancy) => self.others.fill(vacancy, nodes.len() as u32),
            },
        }
        nodes.push(node);
        nodes.len() - 1
    }

    /// Opens the page with this title, and tells whether it has been or could be made.
    fn open(&mut self, title: u64) -> bool {
        let count = self.pages.len();
        let at = match self.by_title.find(hash_of(&title), |at| self.titles[at as usize] == title) {
            Ok(at) => at as usize,
            Err(_)
                if self.is_scattered || count > FREE_PAGES + self.nodes.len() / FEWEST_ON_PAGE =>
            {
                self.is_scattered = true;
                return false;
            }
            Err(vacancy) => {
                self.by_title.fill(vacancy, count as u32);
                self.titles.push(title);
                self.pages.push(Some(Box::new([0; PAGE])));
                count
            }
        };
        if let page @ Some(_) = self.open.page.take() {
            self.pages[self.open.position] = page;
        }
        self.open = Open { page: self.pages[at].take(), title, position: at };
        true
    }
}

/// A hash that keeps neighbours together: the last number that is written counts as it is.
struct Place(u64);

impl Place {
    #[inline(always)]
    fn of(node: impl Hash) -> u64 {
        let mut place = Place(0);
        node.hash(&mut place);
        place.finish()
    }
}

impl Hasher for Place {
    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }

    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            let word = u64::from_le_bytes(word);
            // So large a number is an address, and nodes are seldom less than 16 bytes apart.
            let word = if word > u32::MAX.into() { word >> 4 } else { word };
            self.0 = self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(word);
        }
    }
}

/// A reference that compares and hashes by address: the identity of a node in a tree of boxes.
///
/// A struct can share its address with its first field, so keep nodes of different types apart, as
/// the variants of an enum do. Values of a type without size cannot be told apart at all.
#[derive(Debug)]
pub struct ByAddress<'a, T>(pub &'a T);

impl<T> ByAddress<'_, T> {
    /// The address as a plain number: a key for `into_results_by` that borrows nothing. It stands
    /// for this node as long as that is not moved, so keep the root in a `Box` too.
    pub fn address(self) -> usize {
        std::ptr::from_ref(self.0).addr()
    }
}

impl<T> Clone for ByAddress<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for ByAddress<'_, T> {}

impl<T> PartialEq for ByAddress<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl<T> Eq for ByAddress<'_, T> {}

impl<T> PartialOrd for ByAddress<'_, T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for ByAddress<'_, T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.address().cmp(&other.address())
    }
}

impl<T> Hash for ByAddress<'_, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}
