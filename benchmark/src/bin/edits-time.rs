//! How long an edit takes: in a large Java program beside checking it all, and in the WGSL spec.

use std::hint::black_box;
use std::path::Path;

use benchmark::figures::{Outcome, least, row, timed};
use benchmark::java_edits::{self, Edit, FILES};
use editing::client::Client;
use espresso::{Editable, Java, Program};
use example_driver::Program as _;
use fastrand::Rng;
use jiapi_report::Sources;

#[global_allocator]
static ALLOCATOR: example_driver::Allocator = example_driver::Allocator;

const ROUNDS: usize = 7;

/// The figure that a share of the others are below.
fn quantile(figures: &mut [f64], share: f64) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[(figures.len() as f64 * share) as usize]
}

fn java() -> Outcome<()> {
    let texts = java_edits::texts()?;
    let plain = || {
        let mut sources = Sources::default();
        texts.iter().for_each(|text| _ = sources.add("", text));
        timed(|| {
            Program::<Java>::parse(&mut sources, FILES as u32)
                .map(|program| (program.check(1), program))
        })
        .1
    };
    let first = |start: fn() -> _| timed(|| java_edits::first_check(start(), &texts)).1;
    let indexed = || Java::start().indexed();
    let rounds: Vec<_> =
        (0..ROUNDS).map(|_| [plain(), first(Java::start), first(indexed)]).collect();
    let [plain, first, first_indexed] =
        [0, 1, 2].map(|at| least(rounds.iter().map(|round| round[at])));
    let (lines, peer) =
        (texts.iter().map(|text| text.lines().count()).sum::<usize>(), ("all, plainly", plain));
    row(&format!("the first check of {lines} lines of Java"), "ms", first, peer);
    row("the same with an index, as a server makes it", "ms", first_indexed, peer);

    for (start, how) in [(Java::start as fn() -> _, ""), (indexed, ", with an index")] {
        let (mut program, messages) = java_edits::first_check(start(), &texts);
        assert_eq!(messages, []);
        let mut rng = Rng::with_seed(0);
        for (edit, what, count) in [
            (Edit::Body, "body", 400),
            (Edit::Signature, "signature", 40),
            (Edit::Supertype, "supertype", 20),
        ] {
            let mut times = Vec::new();
            while times.len() < count {
                let file = rng.usize(..FILES);
                let Some(new) = edit.made(&mut rng, &texts[file]) else { continue };
                for text in [&new, &texts[file]] {
                    let check = || {
                        java_edits::set(&mut program, file, text);
                        black_box(program.check().diagnostics())
                    };
                    times.push(timed(check).1);
                }
            }
            row(
                &format!("an edit in a {what}{how}, the median"),
                "ms",
                quantile(&mut times, 0.5),
                peer,
            );
            row("the same, the slowest but a twentieth", "ms", quantile(&mut times, 0.95), peer);
        }
    }
    Ok(())
}

fn spec() -> Outcome<()> {
    let jiapi = std::env::current_exe()?.with_file_name("jiapi").display().to_string();
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../specs/wgsl/statements.jiapi");
    let mut client = Client::start(&[&jiapi, "lsp"], &[]);
    let (file, text) = (client.uri(&path.display().to_string()), std::fs::read_to_string(&path)?);
    client.open_with(&file, &text);
    client.diagnostics(&file);
    let mut edit = |old, new, errors| {
        client.edit(&file, old, new);
        let (messages, time) = timed(|| client.diagnostics(&file));
        assert_eq!(messages.len(), errors);
        time
    };
    let round = |_| [edit(" T(", " TT(", 1), edit(" TT(", " T(", 0)];
    let mut times: Vec<_> = (0..20).flat_map(round).collect();
    row(
        "`jiapi lsp`, from an edit in the WGSL spec to its messages, the median",
        "ms",
        quantile(&mut times, 0.5),
        ("goal", 300.0),
    );
    row("the same, the slowest but a twentieth", "ms", quantile(&mut times, 0.95), ("goal", 300.0));
    Ok(())
}

fn main() -> Outcome<()> {
    spec()?;
    java()
}
