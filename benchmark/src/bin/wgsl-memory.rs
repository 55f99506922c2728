//! The most memory that WGSL's generated checker has allocated at once, beside naga's.

use benchmark::figures::row;
use benchmark::shaders::{self, Checker, naga, ours};

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

fn kilobytes(checker: Checker, text: &str) -> f64 {
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    assert!(checker(text));
    (HEAP.peak_usage() - before) as f64 / 1e3
}

fn main() -> std::io::Result<()> {
    let programs = shaders::programs()?;
    if !programs.is_empty() {
        let [our, their] = [ours, naga].map(|checker| {
            programs.iter().map(|text| kilobytes(checker, text)).collect::<Vec<_>>()
        });
        let mean = |all: &[f64]| all.iter().sum::<f64>() / all.len() as f64;
        let most = |all: &[f64]| all.iter().copied().fold(0.0, f64::max);
        row("peak heap on a real program, the mean", "kB", mean(&our), ("naga", mean(&their)));
        row("the same, the most", "kB", most(&our), ("naga", most(&their)));
    }
    let large = shaders::many_functions(10_000);
    row(
        "peak heap on 10000 lines",
        "kB",
        kilobytes(ours, &large),
        ("naga", kilobytes(naga, &large)),
    );
    Ok(())
}
