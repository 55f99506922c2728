//! The verdicts and times of WGSL's generated checker, beside naga's.

use std::collections::BTreeSet;
use std::process::Command;

use benchmark::figures::{Outcome, least, row, timed};
use benchmark::shaders::{self, Case, Checker, naga, ours};

/// How many cases get their listed verdict, and in how many tests all of them do.
fn verdicts(cases: &[Case], checker: Checker) -> String {
    let wrong: Vec<_> = cases.iter().filter(|case| checker(&case.code) != case.is_valid).collect();
    let tests = cases.iter().map(|case| &case.test).collect::<BTreeSet<_>>().len();
    let failed = wrong.iter().map(|case| &case.test).collect::<BTreeSet<_>>().len();
    format!("{}; all in {} of {tests} tests", cases.len() - wrong.len(), tests - failed)
}

/// The time of each job. They take turns, so that a slow spell of the machine meets them all.
fn times<const N: usize>(rounds: usize, jobs: [(Checker, &[String]); N]) -> [f64; N] {
    let time = |(checker, texts): (Checker, &[String])| {
        timed(|| assert!(texts.iter().all(|text| checker(text)))).1
    };
    let rounds: Vec<_> = (0..rounds).map(|_| jobs.map(time)).collect();
    std::array::from_fn(|job| least(rounds.iter().map(|round| round[job])))
}

/// The time of a check that is the first of its process, which is this program with a file.
fn first_time(text: &str) -> Outcome<f64> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, text)?;
    let run = Command::new(std::env::current_exe()?).arg(file.path()).output()?;
    Ok(String::from_utf8(run.stdout)?.parse()?)
}

fn main() -> Outcome<()> {
    if let Some(file) = std::env::args_os().nth(1) {
        print!("{}", times(1, [(ours, &[std::fs::read_to_string(file)?])])[0]);
        return Ok(());
    }
    let programs = shaders::programs()?;
    if programs.is_empty() {
        eprintln!("WGSL_CORPUS is not set: the corpora are NOT measured.");
    } else {
        let [our, their] = times(200, [(ours, &programs), (naga, &programs)]);
        row(&format!("WGSL, {} real programs", programs.len()), "ms", our, ("naga", their));
        for name in ["cts", "tint", "programs"] {
            let cases = shaders::corpus(name)?;
            let (our, their) = (verdicts(&cases, ours), verdicts(&cases, naga));
            println!("| right verdicts of {} in `{name}` | {our} | naga: {their} | |", cases.len());
        }
    }
    let shapes: [(_, fn(_) -> _); 2] =
        [("many functions", shaders::many_functions), ("one function", shaders::one_function)];
    for (shape, shader) in shapes {
        let (tenth, all) = ([shader(10_000)], [shader(100_000)]);
        let [our, whole, their] = times(15, [(ours, &tenth), (ours, &all), (naga, &tenth)]);
        row(&format!("10000 lines in {shape}"), "ms", our, ("naga", their));
        let round = |_| Ok((first_time(&all[0])?, first_time(&tenth[0])?));
        let (large, small): (Vec<_>, Vec<_>) = (0..15).map(round).collect::<Outcome<_>>()?;
        row(
            "100000 lines, as the first check of a process",
            "ms",
            least(large),
            ("10000", least(small)),
        );
        row("the same, checked again and again", "ms", whole, ("10000", our));
    }
    let empty = vec![String::new(); 1000];
    let [our, their] = times(50, [(ours, &empty), (naga, &empty)]);
    row("an empty shader", "µs", our, ("naga", their));
    Ok(())
}
