//! An array of words, most of which may be zero. While few are set, they are on pages that are made as
//! they are needed; where they are many, one array is quicker and hardly larger.

use crate::storage::zeros;

/// Few enough that an attribute of one node in a hundred takes little room.
const PAGE: usize = 16;
/// The array is made once one page in so many is: it then takes at most so many times their room.
const DENSE: usize = 4;
/// Up to so many pages start as the array, which takes one allocation.
const FEW: usize = 128;
/// So many pages, and one in so many of all, tell how dense the rest will be.
const SAMPLE: usize = 64;

/// A thread notes its changes in blocks of so many words.
const BLOCK: usize = 64;

#[derive(Default)]
pub(super) struct Words {
    all: Vec<u32>,
    /// They are here until there is that array.
    paged: Option<Box<Paged>>,
    /// If they are a thread's, whether it has set one in each block. Otherwise this is empty.
    changed: Box<[bool]>,
}

struct Paged {
    /// For each `PAGE` words the number of their page, counted from 1.
    index: Vec<u32>,
    pages: Vec<[u32; PAGE]>,
    /// The first and the last place in `index` that has a page.
    span: (usize, usize),
}

impl Paged {
    /// Adds a page at a place of the index, which has so many in `all`, unless it is time for the array.
    fn add(&mut self, at: usize, all: usize) -> bool {
        self.span = (self.span.0.min(at), self.span.1.max(at));
        let count = self.pages.len() + 1;
        let among = if count < SAMPLE.max(all / SAMPLE) { all } else { self.span.1 - self.span.0 };
        if count * DENSE >= among {
            return false;
        }
        self.index.resize(self.index.len().max(all), 0);
        self.index[at] = count as u32;
        self.pages.push([0; PAGE]);
        true
    }
}

impl Words {
    /// Words that note where they change, for [`Words::overlap`].
    pub(super) fn watched() -> Self {
        Words { changed: Box::new([false]), ..Self::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.all.is_empty() && self.paged.is_none()
    }

    pub(super) fn shrink(&mut self) {
        self.paged.iter_mut().for_each(|paged| paged.pages.shrink_to_fit());
    }

    /// A word, if it is in the array.
    #[inline(always)]
    pub(super) fn in_array(&self, place: usize) -> Option<u32> {
        self.all.get(place).copied()
    }

    #[inline(always)]
    pub(super) fn get(&self, place: usize) -> u32 {
        let on_page = || {
            let Paged { index, pages, .. } = self.paged.as_deref()?;
            Some(pages.get((*index.get(place / PAGE)? as usize).wrapping_sub(1))?[place % PAGE])
        };
        self.in_array(place).or_else(on_page).unwrap_or(0)
    }

    /// Sets a word, where the array would have at least this `length`.
    #[inline(always)]
    pub(super) fn set(&mut self, place: usize, word: u32, length: usize) {
        match self.all.get_mut(place) {
            Some(own) => *own = word,
            None => self.set_elsewhere(place, word, length),
        }
        if let Some(changed) = self.changed.get_mut(place / BLOCK) {
            *changed = true;
        }
    }

    /// Whether the words of two threads `clash` at a place where both may have set theirs.
    pub(super) fn overlap(&self, other: &Words, clash: impl Fn(u32, u32) -> bool) -> bool {
        let blocks = self.changed.iter().zip(&other.changed).enumerate();
        let shared = blocks.filter(|(_, (own, theirs))| **own & **theirs);
        let mut places = shared.flat_map(|(block, _)| block * BLOCK..(block + 1) * BLOCK);
        places.any(|place| clash(self.get(place), other.get(place)))
    }

    /// Lets a thread note its changes among so many words.
    fn watch(&mut self, length: usize) {
        if (1..length.div_ceil(BLOCK)).contains(&self.changed.len()) {
            let mut changed = std::mem::take(&mut self.changed).into_vec();
            changed.resize(length.div_ceil(BLOCK), false);
            self.changed = changed.into();
        }
    }

    #[inline(never)]
    fn set_elsewhere(&mut self, place: usize, word: u32, length: usize) {
        let (at, all_pages) = (place / PAGE, length.max(place) / PAGE + 1);
        self.watch(all_pages * PAGE);
        if self.all.is_empty() && (all_pages > FEW || self.paged.is_some()) {
            let new =
                || Paged { index: zeros(all_pages), pages: Vec::new(), span: (at, at) }.into();
            let paged = self.paged.get_or_insert_with(new);
            if paged.index.get(at).is_some_and(|&number| number > 0) || paged.add(at, all_pages) {
                return paged.pages[paged.index[at] as usize - 1][place % PAGE] = word;
            }
        }
        self.spread(all_pages);
        self.watch(self.all.len());
        self.all[place] = word;
    }

    /// Makes the array as long as so many pages, at least.
    fn spread(&mut self, all_pages: usize) {
        match self.paged.take() {
            None if self.all.is_empty() => self.all = zeros(all_pages * PAGE),
            // A tree that is numbered as it is met would come back for each page.
            None => self.all.resize((all_pages + all_pages / 8) * PAGE, 0),
            Some(paged) => {
                self.all = zeros(all_pages.max(paged.index.len()) * PAGE);
                let places = self.all.chunks_mut(PAGE).zip(paged.index);
                for (words, number) in places.filter(|&(_, number)| number > 0) {
                    words.copy_from_slice(&paged.pages[number as usize - 1]);
                }
            }
        }
    }
}
