//! Taking times, and printing them.

use std::time::Instant;

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub fn timed<R>(work: impl FnOnce() -> R) -> (R, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64() * 1e3)
}

/// Noise only adds time, so the least is the best estimate.
pub fn least(figures: impl IntoIterator<Item = f64>) -> f64 {
    figures.into_iter().fold(f64::NAN, f64::min)
}

/// Prints a line of the table.
pub fn row(measure: &str, unit: &str, ours: f64, (peer, theirs): (&str, f64)) {
    let ratio = if ours < theirs {
        format!("1/{:.2}", theirs / ours)
    } else {
        format!("{:.2}", ours / theirs)
    };
    println!("| {measure} | {ours:.1} {unit} | {peer}: {theirs:.1} {unit} | {ratio} |");
}
