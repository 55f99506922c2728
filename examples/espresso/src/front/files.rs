//! Parses a program's files into one tree, which is the same on any number of threads.
//!
//! Each thread takes the next batch of files that is left. A batch that cannot go straight into the
//! program's tree gets one of its own. This thread appends those in order as they come, so that few
//! exist at a time, and their memory is used again while it is in the cache.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;

use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId};

use super::parser;
use crate::classes::Tree;
use crate::dialects::Dialect;

/// A batch has at least so many bytes, which pay for starting its tree and for matching up its names.
const BATCH_BYTES: usize = 32 << 10;

/// Dense code has a node for about so many bytes. Room that is not used costs no page of memory.
pub const BYTES_A_NODE: usize = 4;

/// What some files declare, and the first mistake of each.
#[derive(Default)]
pub struct Contents {
    pub imports: Vec<NodeId>,
    pub classes: Vec<NodeId>,
    pub errors: Vec<Diagnostic>,
}

/// An empty tree with room for these files.
pub fn tree_for(sources: &Sources, files: Range<u32>) -> Tree {
    Tree::with_capacity(files.map(|file| sources.text(file).len()).sum::<usize>() / BYTES_A_NODE)
}

/// Adds the first `files` of `sources` to `tree`.
pub fn parse(
    sources: &Sources,
    files: u32,
    dialect: &'static Dialect,
    threads: usize,
    tree: &mut Tree,
) -> Contents {
    let (batches, next) = (batches(sources, files), AtomicUsize::new(0));
    let take = || Some(next.fetch_add(1, Relaxed)).filter(|&batch| batch < batches.len());
    let parse_into = |batch: usize, tree: &mut Tree, contents: &mut Contents| {
        for file in batches[batch].clone() {
            match parser::parse(sources.text(file), file, dialect, tree) {
                Ok(unit) => {
                    contents.imports.extend(unit.imports);
                    contents.classes.extend(unit.classes);
                }
                Err(error) => contents.errors.push(*error),
            }
        }
    };
    let parse_apart = |batch: usize| {
        let mut part = (tree_for(sources, batches[batch].clone()), Contents::default());
        parse_into(batch, &mut part.0, &mut part.1);
        (batch, Box::new(part))
    };
    std::thread::scope(|scope| {
        let (sender, finished) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, threads.min(batches.len()).saturating_sub(1)) {
            scope.spawn(move || {
                std::iter::from_fn(take).try_for_each(|batch| sender.send(parse_apart(batch))).ok()
            });
        }
        let mut waiting: Vec<Option<Box<(Tree, Contents)>>> =
            batches.iter().map(|_| None).collect();
        let (mut all, mut due) = (Contents::default(), 0);
        while due < batches.len() {
            if let Some(part) = waiting[due].take() {
                all.append(tree, *part);
                due += 1;
                continue;
            }
            let (batch, part) = match finished.try_recv().map_err(|_| take()) {
                Ok(done) => done,
                Err(Some(batch)) if batch == due => {
                    parse_into(batch, tree, &mut all);
                    due += 1;
                    continue;
                }
                Err(Some(batch)) => parse_apart(batch),
                Err(None) => finished.recv().expect("a thread sends each batch that it takes"),
            };
            waiting[batch] = Some(part);
        }
        all
    })
}

impl Contents {
    /// Takes over what was parsed into another tree. `tree` is the one that has these contents.
    fn append(&mut self, tree: &mut Tree, (other, contents): (Tree, Contents)) {
        let appended = tree.append(&other);
        self.imports.extend(contents.imports.iter().map(|&node| appended.node(node)));
        self.classes.extend(contents.classes.iter().map(|&node| appended.node(node)));
        self.errors.extend(contents.errors);
    }
}

fn batches(sources: &Sources, files: u32) -> Vec<Range<u32>> {
    let (mut batches, mut first, mut bytes) = (Vec::new(), 0, 0);
    for file in 0..files {
        bytes += sources.text(file).len();
        if bytes >= BATCH_BYTES || file + 1 == files {
            batches.push(first..file + 1);
            (first, bytes) = (file + 1, 0);
        }
    }
    batches
}
