//! The resident memory of an incremental check of a large Java program, over many edits.

use benchmark::figures::{Outcome, row};
use benchmark::java_edits::{self, Edit, FILES};
use espresso::{Editable, Java};
use fastrand::Rng;

const EDITS: usize = 10_000;

/// A count of allocations would take in room that is reserved and never used.
fn resident_megabytes() -> Outcome<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).ok_or("no VmRSS")?;
    Ok(line.trim_end_matches("kB").trim().parse::<f64>()? / 1e3)
}

fn main() -> Outcome<()> {
    let texts = java_edits::texts()?;
    let (mut program, _) = java_edits::first_check(Java::start(), &texts);
    let (mut rng, first) = (Rng::with_seed(0), resident_megabytes()?);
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
        program.check();
        (count, most) = (count + 1, most.max(resident_megabytes()?));
    }
    let peer = ("after the first check", first);
    row(&format!("resident memory after {EDITS} edits"), "MB", resident_megabytes()?, peer);
    row("the most after any of them", "MB", most, peer);
    Ok(())
}
