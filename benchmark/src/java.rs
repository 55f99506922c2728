//! `espresso --dialect java` against javac and ecj, and against itself.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use benchmark::figures::{Outcome, least, row};

use crate::measure::{Bench, Run};

const CLASSES: usize = 1_000;
const ROUNDS: usize = 60;

pub fn espresso(bench: &Bench, program: &Path, flags: &[&str]) -> Command {
    let mut command = bench.binary("espresso");
    command.args(["--dialect", "java", "--stats"]).args(flags).arg(program);
    command
}

pub fn check_ms(runs: &[Run]) -> f64 {
    least(runs.iter().map(|run| run.stat("check_ms")))
}

fn generate(bench: &Bench, classes: usize) -> Outcome<PathBuf> {
    let (script, path) = (
        bench.root.join("examples/espresso/oracle/genjava.py"),
        bench.scratch(&format!("Big{classes}.java")),
    );
    fs::write(
        &path,
        bench.run(Command::new("python3").arg(script).arg(classes.to_string()), 0)?.out,
    )?;
    Ok(path)
}

/// Parsing and checking `program` with each class in a file of its own, on two threads against one.
fn in_many_files(bench: &Bench, program: &Path) -> Outcome<()> {
    let (text, mut files) = (fs::read_to_string(program)?, Vec::new());
    for (number, class) in text.split_inclusive("\n}\n").enumerate() {
        let file = bench.scratch(&format!("Part{number}.java"));
        fs::write(&file, class)?;
        files.push(file);
    }
    let commands = ["1", "2"].map(|threads| {
        let mut command = espresso(bench, &files[0], &["--threads", threads]);
        command.args(&files[1..]);
        (command, 1)
    });
    let [one, two] = bench.in_turns(ROUNDS, commands, 0)?;
    let phases: [(_, &[_]); 2] =
        [("parsing", &["parse_ms"]), ("parsing and checking", &["parse_ms", "check_ms"])];
    for (work, stats) in phases {
        let ms = |runs: &[Run]| {
            least(runs.iter().map(|run| stats.iter().map(|stat| run.stat(stat)).sum()))
        };
        let measure = format!("Java in {} files, {work} on two threads", files.len());
        row(&measure, "ms", ms(&two), ("one", ms(&one)));
    }
    Ok(())
}

/// Ten times the `program`, against the mean of ten runs in a row on it. A single short run can fall into a
/// quiet moment of the host, which a long one cannot.
fn growth(bench: &Bench, program: &Path) -> Outcome<()> {
    let large = espresso(bench, &generate(bench, 10 * CLASSES)?, &[]);
    let [large, small] =
        bench.in_turns(15, [(large, 1), (espresso(bench, program, &[]), 10)], 0)?;
    type Measure = fn(&Run) -> f64;
    let measures: [(_, _, Measure); 3] = [
        ("whole process", "ms", |run| run.wall_ms),
        ("checking", "ms", |run| run.stat("check_ms")),
        ("peak memory", "MB", |run| run.peak_mb),
    ];
    for (what, unit, of) in measures {
        let once = least(small.chunks(10).map(|ten| ten.iter().map(of).sum::<f64>() / 10.0));
        row(
            &format!("ten times the program, {what}"),
            unit,
            least(large.iter().map(of)),
            ("once", once),
        );
    }
    Ok(())
}

pub fn run(bench: &Bench) -> Outcome<()> {
    let program = generate(bench, CLASSES)?;
    let on = |threads| (espresso(bench, &program, &["--threads", threads]), 1);
    let [one, two] = bench.in_turns(ROUNDS, ["1", "2"].map(on), 0)?;
    let (wall_ms, peak_mb) = (
        |runs: &[Run]| least(runs.iter().map(|run| run.wall_ms)),
        |runs: &[Run]| least(runs.iter().map(|run| run.peak_mb)),
    );

    let oracle = bench.root.join("examples/espresso/oracle/Javac.java");
    let javac =
        bench.run(Command::new("java").arg(oracle).args(["time", "12"]).arg(&program), 0)?;
    let analysis = javac
        .out
        .split(|c: char| !c.is_ascii_digit() && c != '.')
        .filter_map(|word| word.parse().ok())
        .next_back();
    row(
        "Java, checking",
        "ms",
        check_ms(&one),
        ("javac's warm analysis", analysis.ok_or("Javac.java printed no time")?),
    );
    let ecj = bench.repeat(
        3,
        Command::new("ecj").args(["-d", "none", "-8", "-nowarn", "-proc:none"]).arg(&program),
        0,
    )?;
    row("Java, whole process", "ms", wall_ms(&one), ("ecj", wall_ms(&ecj)));
    row("Java, peak memory", "MB", peak_mb(&one), ("ecj", peak_mb(&ecj)));
    row("Java, checking on two threads", "ms", check_ms(&two), ("one", check_ms(&one)));

    let faulty = bench.scratch("Faulty.java");
    fs::write(&faulty, fs::read_to_string(&program)?.replace("p0 > 7", "p0 > missing"))?;
    let on = |threads| (espresso(bench, &faulty, &["--format", "json", "--threads", threads]), 1);
    let [alone, spread] = bench.in_turns(ROUNDS / 3, ["1", "2"].map(on), 1)?;
    if spread.iter().any(|run| run.out != alone[0].out) {
        return Err("two threads print other errors than one".into());
    }
    row(
        &format!("the same with {} errors, printed alike", alone[0].out.lines().count()),
        "ms",
        check_ms(&spread),
        ("one", check_ms(&alone)),
    );

    in_many_files(bench, &program)?;

    growth(bench, &program)
}
