//! The checker against others' verdicts. These run with `--ignored`, and need what is not part of this
//! repository: the corpora in the folder `WGSL_CORPUS`, and Tint, from `npm install` in `oracle`.

mod corpus;
mod divergence;
mod edges;
mod interpreter;
mod mutants;
mod tint;

/// A shader with somebody's verdict.
struct Case {
    name: String,
    code: String,
    is_valid: bool,
    /// The line of the first error, and what was said there.
    line: Option<usize>,
    message: String,
}

/// How our verdicts compare with those of some cases.
#[derive(Default)]
struct Comparison {
    cases: usize,
    invalid: usize,
    on_the_line: usize,
    /// The name of each case whose verdict differs or rests on a fault, and a report of it.
    differences: Vec<(String, String)>,
}

impl Comparison {
    fn of(cases: &[Case]) -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let share = |first| {
            let mut part = Comparison::default();
            cases.iter().skip(first).step_by(threads).for_each(|case| part.add(case));
            part
        };
        std::thread::scope(|scope| {
            let parts: Vec<_> =
                (0..threads).map(|first| scope.spawn(move || share(first))).collect();
            parts.into_iter().map(|part| part.join().unwrap()).fold(
                Comparison::default(),
                |mut all, part| {
                    all.cases += part.cases;
                    all.invalid += part.invalid;
                    all.on_the_line += part.on_the_line;
                    all.differences.extend(part.differences);
                    all
                },
            )
        })
    }

    fn add(&mut self, case: &Case) {
        let errors: Vec<_> =
            wgsl::check(&case.code).into_iter().filter(|each| each.is_error()).collect();
        let is_faulty = errors.iter().any(|each| matches!(&*each.code, "SpecFault" | "TypeError"));
        let line = |error: &wgsl::Diagnostic| {
            case.code[..error.span.start as usize].matches('\n').count() + 1
        };
        self.cases += 1;
        self.invalid += usize::from(!case.is_valid);
        self.on_the_line += usize::from(!case.is_valid && errors.first().map(line) == case.line);
        if is_faulty || errors.is_empty() != case.is_valid {
            let ours: Vec<_> =
                errors.iter().map(|each| (line(each), &each.code, &each.message)).collect();
            let place = case.line.or(errors.first().map(line)).unwrap_or(1);
            let text = case.code.lines().nth(place - 1).unwrap_or_default().trim();
            let report = format!(
                "{}:{place}: {text}\n  theirs: {}\n  ours: {ours:?}",
                case.name, case.message
            );
            self.differences.push((case.name.clone(), report));
        }
    }

    /// Prints the figures, and insists that no verdict differs.
    fn assert_agrees(&self, what: &str) -> &Self {
        let Comparison { cases, invalid, on_the_line, differences } = self;
        println!(
            "{what}: {} of {cases} verdicts; the first error is on Tint's line in {on_the_line} of {invalid}",
            cases - differences.len(),
        );
        let reports: Vec<_> = differences.iter().take(100).map(|(_, report)| &report[..]).collect();
        assert!(*cases > 0 && reports.is_empty(), "{}", reports.join("\n"));
        self
    }

    fn assert_on_the_line(&self) {
        assert!(
            self.on_the_line * 10 >= self.invalid * 9,
            "too few first errors are on Tint's line"
        );
    }
}

/// The seeds in `JIAPI_SEEDS`, such as `0..20000`, or else the first so many.
fn seeds(default: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("JIAPI_SEEDS") else { return 0..default };
    let (start, end) = range.split_once("..").expect("JIAPI_SEEDS is a range");
    start.parse().unwrap()..end.parse().unwrap()
}
