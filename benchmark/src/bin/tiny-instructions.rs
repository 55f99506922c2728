//! Counts the instructions that Tiny's checker takes for a node, and fails if they have grown.

use std::process::Command;

use benchmark::figures::Outcome;
use benchmark::programs;
use benchmark::trees::{Trees, Way};
use clap::{Parser, ValueEnum};

const SIZE: usize = 1_100_000;
const TOLERANCE: f64 = 1.05;

/// Counts under callgrind the instructions of checking Tiny. Build it with `--release`.
#[derive(Parser)]
struct Arguments {
    /// Only check the program in this way, as is done under callgrind
    way: Option<Way>,
}

/// The counts on x86-64 that `docs/performance.md` gives. That of a tree of boxes depends on addresses.
fn recorded(way: Way) -> Option<f64> {
    match way {
        Way::Ready => Some(140.0),
        Way::Arena => Some(153.0),
        Way::Plain => Some(322.0),
        Way::ByHand | Way::Boxes => None,
    }
}

fn count(way: Way) -> Outcome<f64> {
    let profile = tempfile::NamedTempFile::new()?;
    let mut callgrind = Command::new("valgrind");
    callgrind
        .args(["--quiet", "--tool=callgrind", "--toggle-collect=*Trees::check"])
        .arg(format!("--callgrind-out-file={}", profile.path().display()))
        .arg(std::env::current_exe()?)
        .args(way.to_possible_value().as_ref().map(|value| value.get_name()));
    let status = callgrind.status().map_err(|error| format!("cannot run valgrind: {error}"))?;
    let profile = std::fs::read_to_string(profile)?;
    let total = profile.lines().find_map(|line| line.strip_prefix("totals: ")?.parse().ok());
    total
        .filter(|&total| status.success() && total > 0.0)
        .ok_or("callgrind has counted nothing".into())
}

fn main() -> Outcome<()> {
    let Arguments { way } = Arguments::parse();
    if cfg!(debug_assertions) {
        return Err("run this with `--release`".into());
    }
    let program = programs::program(SIZE, 1, None);
    if let Some(way) = way {
        Trees::of(program).check(way, 1);
        return Ok(());
    }
    let mut has_grown = false;
    println!("| Tiny | instructions a node | recorded |\n|---|---|---|");
    for way in [Way::ByHand, Way::Ready, Way::Arena, Way::Plain] {
        let each = count(way)? / program.0.node_count() as f64;
        let recorded = recorded(way).filter(|_| cfg!(target_arch = "x86_64"));
        println!(
            "| {} | {each:.1} | {} |",
            way.title(),
            recorded.map_or(String::new(), |count| count.to_string())
        );
        has_grown |= recorded.is_some_and(|count| each > count * TOLERANCE);
    }
    if has_grown { Err("a count has grown by more than 5%".into()) } else { Ok(()) }
}
