//! The heap of an incremental check of a large Java program, over many edits.

use benchmark::figures::{Outcome, row};
use benchmark::java_edits::{self, Edit, FILES};
use espresso::{Editable, Java};
use fastrand::Rng;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const EDITS: usize = 10_000;

fn main() -> Outcome<()> {
    let texts = java_edits::texts()?;
    let before = HEAP.current_usage();
    let megabytes = |bytes: usize| (bytes - before) as f64 / 1e6;
    let (mut program, _) = java_edits::first_check(Java::start(), &texts);
    let (mut rng, first) = (Rng::with_seed(0), megabytes(HEAP.current_usage()));
    let (mut count, mut most) = (0, first);
    while count < EDITS {
        // Each also takes back the last edit of its file.
        let edit = match rng.u8(..100) {
            0 => Edit::Supertype,
            1..5 => Edit::Signature,
            _ => Edit::Body,
        };
        let file = rng.usize(..FILES);
        let Some(text) = edit.made(&mut rng, &texts[file]) else { continue };
        java_edits::set(&mut program, file, &text);
        drop(text);
        program.check();
        (count, most) = (count + 1, most.max(megabytes(HEAP.current_usage())));
    }
    let peer = ("after the first check", first);
    row(&format!("the heap after {EDITS} edits"), "MB", megabytes(HEAP.current_usage()), peer);
    row("the most after any of them", "MB", most, peer);
    Ok(())
}
