//! How long the author of a spec waits.

use std::fs;
use std::path::Path;
use std::process::Command;

use benchmark::figures::{Outcome, least, row};

use crate::measure::Bench;

fn copy(from: &Path, to: &Path) -> Outcome<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        match from.join(&name) {
            _ if name == "target" || name == ".git" || name == "node_modules" => {}
            folder if folder.is_dir() => copy(&folder, &to.join(name))?,
            file => drop(fs::copy(file, to.join(name))?),
        }
    }
    Ok(())
}

pub fn run(bench: &Bench) -> Outcome<()> {
    let mut generate = bench.binary("jiapi");
    generate
        .arg("gen")
        .arg(bench.root.join("specs/java.jiapi"))
        .arg("-o")
        .arg(bench.scratch("generated"));
    row(
        "`jiapi gen` on Java",
        "ms",
        least(bench.repeat(10, &mut generate, 0)?.iter().map(|run| run.wall_ms)),
        ("goal", 150.0),
    );

    // The spec that is changed is that of a copy.
    let checkout = bench.kept("benchmark-checkout");
    copy(&bench.root, &checkout)?;
    for (package, spec) in [
        ("c-minor", "specs/c-minor.jiapi"),
        ("wgsl", "specs/wgsl/statements.jiapi"),
        ("espresso", "specs/java.jiapi"),
        ("espresso", "specs/espresso.jiapi"),
    ] {
        let mut build = Command::new(env!("CARGO"));
        build
            .args(["build", "--quiet", "--target-dir", "target", "-p", package])
            .current_dir(&checkout);
        bench.run(&mut build, 0)?;
        let rebuild = |round| {
            let text = fs::read_to_string(checkout.join(spec))?;
            fs::write(
                checkout.join(spec),
                format!(
                    "// This moves every line.\n{}",
                    text.replacen("cannot ", &format!("cannot {round} "), 1)
                ),
            )?;
            Ok(bench.run(&mut build, 0)?.wall_ms / 1e3)
        };
        let seconds = least((0..2).map(rebuild).collect::<Outcome<Vec<_>>>()?);
        row(
            &format!("debug rebuild of `{package}` after a change to `{spec}`"),
            "s",
            seconds,
            ("goal", 10.0),
        );
    }
    Ok(())
}
