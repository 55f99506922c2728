use benchmark::*;
use std::time::Instant;
fn main() {
    let (tree, root) = programs::program(1_000_000, 1, None);
    let which = std::env::args().nth(1).unwrap_or_default();
    let mut best = [f64::MAX; 3];
    for _ in 0..if which.is_empty() { 40 } else { 3 } {
        for i in 0..3 {
            if !which.is_empty() && which != i.to_string() {
                continue;
            }
            let t = Instant::now();
            if i == 0 {
                assert!(by_hand::Checker::run(&tree, root).diagnostics().is_empty());
            } else {
                let c = tiny::Checker::new(&tree).with_threads(i);
                c.check(root);
                assert!(!c.has_errors());
            }
            best[i] = best[i].min(t.elapsed().as_secs_f64() * 1e3);
        }
    }
    println!("{} {best:?} {}", tree.node_count(), best[1] / best[0]);
}
