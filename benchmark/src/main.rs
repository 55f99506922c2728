//! Measures generated checkers, and their peers in the same run.

mod bottom_up;
mod building;
mod generics;
mod grammars;
mod java;
mod measure;
mod order;
mod shapes;
mod tiny;

use std::process::Command;

use benchmark::figures::Outcome;
use clap::{Parser, ValueEnum};

use crate::measure::Bench;

/// Measures generated checkers beside their peers. Build it with `--release`.
#[derive(Parser)]
struct Arguments {
    /// The parts to run; by default, all
    parts: Vec<Part>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    // It comes first, since a process's peak memory counts that of its parent until then.
    /// The Java dialect against javac and ecj, on two threads, and at ten times the size
    Java,
    /// Edits in a million lines of Java, and in the WGSL spec
    Edits,
    /// Tiny's generated checker against a hand-written one, and on other kinds of tree
    Tiny,
    /// Lua on tree-sitter's tree
    TreeSitter,
    /// PCF bottom-up against top-down, after an edit and on two threads; ML at ten times the size
    BottomUp,
    /// Awkward programs, at a size and at ten times it
    Shapes,
    /// Deferred items, and modules that import each other
    Order,
    /// Tiger from source text, interpreted and generated
    Grammars,
    /// Generating a checker, and rebuilding an example
    Building,
    /// Global type inference for Generic Featherweight Java
    Generics,
    /// WGSL against naga, on the corpora in the folder `WGSL_CORPUS` and on large shaders
    Wgsl,
}

/// Runs a program of this package that needs a feature.
fn with_feature(feature: &str, program: &str) -> Outcome<()> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--release", "--quiet", "--features", feature, "--bin", program]);
    cargo.args(["--manifest-path", env!("CARGO_MANIFEST_PATH")]);
    if cargo.status()?.success() { Ok(()) } else { Err(format!("{program} has failed").into()) }
}

fn main() -> Outcome<()> {
    let Arguments { parts } = Arguments::parse();
    if cfg!(debug_assertions) {
        return Err("run this with `cargo run --release -p benchmark`".into());
    }
    println!("| measure | ours | against | ratio |\n|---|---|---|---|");
    for part in
        Part::value_variants().iter().filter(|part| parts.is_empty() || parts.contains(part))
    {
        match part {
            Part::Tiny => tiny::run(),
            Part::TreeSitter => with_feature("tree-sitter", "tree-sitter-time")?,
            Part::Java => java::run(&Bench::new()?)?,
            Part::Edits => {
                Bench::new()?;
                ["edits-time", "edits-memory"]
                    .into_iter()
                    .try_for_each(|program| with_feature("edits", program))?;
            }
            Part::BottomUp => bottom_up::run(),
            Part::Shapes => shapes::run(&Bench::new()?)?,
            Part::Order => order::run(&Bench::new()?)?,
            Part::Grammars => grammars::run(&Bench::new()?)?,
            Part::Building => building::run(&Bench::new()?)?,
            Part::Generics => generics::run(&Bench::new()?)?,
            Part::Wgsl => ["wgsl-time", "wgsl-memory"]
                .into_iter()
                .try_for_each(|program| with_feature("naga", program))?,
        }
    }
    Ok(())
}
