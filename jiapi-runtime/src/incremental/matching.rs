//! Which nodes of a file's new tree are those of its old one. Any matching of nodes of one kind gives
//! right results; a good one leaves few nodes changed.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::flat::Flat;

/// What a node is known by, from the surest down: all that is under it, its kind and names, its kind.
type Likeness = [u64; 3];

fn likenesses<N>(flat: &Flat<N>) -> Vec<Likeness> {
    let mut all = vec![Likeness::default(); flat.entries.len()];
    for (position, entry) in flat.entries.iter().enumerate().rev() {
        let mut hasher = FxHasher::default();
        hasher.write_u32(entry.kind);
        flat.names_of(position).iter().for_each(|name| name.text.hash(&mut hasher));
        let named = hasher.finish();
        hasher.write_u64(entry.shape);
        flat.children_of(position)
            .iter()
            .for_each(|&child| hasher.write_u64(all[child as usize][0]));
        all[position] = [hasher.finish(), named, entry.kind.into()];
    }
    all
}

struct Matching {
    old: Vec<Likeness>,
    new: Vec<Likeness>,
    is_taken: Vec<bool>,
    partners: Vec<Option<u32>>,
}

/// For each new node, the position of the old one that it is, if any.
pub(super) fn partners<O, N>(old: &Flat<O>, new: &Flat<N>) -> Vec<Option<u32>> {
    let mut matching = Matching {
        old: likenesses(old),
        new: likenesses(new),
        is_taken: vec![false; old.entries.len()],
        partners: vec![None; new.entries.len()],
    };
    matching.siblings(&old.roots, &new.roots);
    for position in 0..new.entries.len() {
        if let Some(partner) = matching.partners[position] {
            matching.siblings(old.children_of(partner as usize), new.children_of(position));
        }
    }
    matching.partners
}

impl Matching {
    /// Pairs two nodes if they are free, and alike to this `degree`.
    #[inline]
    fn pair(&mut self, old: u32, new: u32, degree: usize) -> bool {
        let (was, is) = (self.old[old as usize], self.new[new as usize]);
        let fits = was[degree] == is[degree]
            && was[2] == is[2]
            && !self.is_taken[old as usize]
            && self.partners[new as usize].is_none();
        if fits {
            (self.is_taken[old as usize], self.partners[new as usize]) = (true, Some(old));
        }
        fits
    }

    #[inline]
    fn siblings(&mut self, old: &[u32], new: &[u32]) {
        let same = old.iter().zip(new).take_while(|&(&old, &new)| self.pair(old, new, 0)).count();
        if same < old.len().min(new.len()) {
            self.changed_siblings(&old[same..], &new[same..]);
        }
    }

    fn changed_siblings(&mut self, old: &[u32], new: &[u32]) {
        let from_the_end = old.iter().rev().zip(new.iter().rev());
        let same = from_the_end.take_while(|&(&old, &new)| self.pair(old, new, 0)).count();
        let (old, new) = (&old[..old.len() - same], &new[..new.len() - same]);
        for degree in 0..3 {
            let mut free = FxHashMap::<u64, Vec<u32>>::default();
            for &old in old.iter().rev().filter(|&&old| !self.is_taken[old as usize]) {
                free.entry(self.old[old as usize][degree]).or_default().push(old);
            }
            for &new in new {
                if self.partners[new as usize].is_none()
                    && let Some(old) =
                        free.get_mut(&self.new[new as usize][degree]).and_then(Vec::pop)
                {
                    self.pair(old, new, degree);
                }
            }
        }
    }
}
