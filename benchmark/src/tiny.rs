//! Tiny's generated checker against the hand-written one, and on the kinds of tree that compilers bring.

use benchmark::figures::{least, row, timed};
use benchmark::programs;
use benchmark::trees::{Trees, Way};

const ROUNDS: usize = 30;

pub fn run() {
    let trees = Trees::of(programs::program(1_100_000, 1, None));
    // The two take turns, so that a busy host slows both.
    let compare = |(way, threads): (Way, usize), peer: (Way, usize)| {
        let ms = |(way, threads)| timed(|| trees.check(way, threads)).1;
        let (ours, theirs): (Vec<_>, Vec<_>) =
            (0..ROUNDS).map(|_| (ms((way, threads)), ms(peer))).unzip();
        let on = if threads == 1 { "" } else { ", on two threads" };
        let measure = format!("Tiny, {} nodes, {}{on}", trees.ready.node_count(), way.title());
        row(&measure, "ms", least(ours), (peer.0.title(), least(theirs)));
    };
    compare((Way::Ready, 1), (Way::ByHand, 1));
    for way in [Way::Arena, Way::Plain, Way::Boxes] {
        compare((way, 1), (Way::Ready, 1));
    }
    compare((Way::Arena, 2), (Way::Ready, 2));
}
