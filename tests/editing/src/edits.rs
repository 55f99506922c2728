//! Holds an incremental checker to a fresh, plain one, after each of many seeded edits.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use fastrand::Rng;
use jiapi_runtime::support::live::Rules;
use jiapi_runtime::{Checked, Diagnostic, Incremental, Span, Work};

use crate::mutations::{WAYS, mutated};

/// A program is edited so often before the next begins.
const EPISODE: u64 = 50;

/// The texts of a program, by their numbers.
pub type Texts = BTreeMap<u32, String>;

#[derive(Debug, PartialEq)]
pub struct Results {
    pub diagnostics: Vec<Diagnostic>,
    /// Each node's place, and its type.
    pub types: Vec<(Span, Option<String>)>,
}

/// The [`Results`] of a checker for the nodes under some tops. The generated `Syntax` and `children` must be
/// in scope.
#[macro_export]
macro_rules! results {
    ($checker:expr, $tree:expr, $tops:expr) => {{
        let (mut types, mut pending) = (Vec::new(), Vec::from_iter($tops));
        while let Some(node) = pending.pop() {
            types.push((
                Syntax::span($tree, node),
                $checker.type_of(node).map(|ty| $checker.show(ty)),
            ));
            pending.extend(children($tree, node));
        }
        $crate::edits::Results { diagnostics: $checker.diagnostics(), types }
    }};
}

pub type Set<R> = fn(&mut Incremental<R>, &str, u32) -> Result<(), Vec<Diagnostic>>;

pub struct Subject<'s, R: Rules> {
    /// A program that has its library, whose files are numbered below 100.
    pub start: fn() -> Incremental<R>,
    pub set: Set<R>,
    pub results: fn(&Checked<R>, &Texts) -> Results,
    /// The same by a plain checker, or `None` if a text does not parse.
    pub fresh: fn(&Texts) -> Option<Results>,
    /// The texts of a program to start from.
    pub program: &'s dyn Fn(&mut Rng) -> Vec<String>,
    /// Pairs of phrases that can stand for each other. A `§` in the second is the name of some type.
    pub swaps: &'s [(&'s str, &'s str)],
}

/// How often each thing has happened.
pub type Tally = BTreeMap<&'static str, u64>;

struct Episode<'e, R: Rules> {
    subject: &'e Subject<'e, R>,
    rng: Rng,
    program: Incremental<R>,
    texts: Texts,
    originals: Texts,
    /// The last edit: a file, and the text that it had.
    last: Option<(u32, String)>,
    tally: &'e mut Tally,
}

impl<R: Rules> Subject<'_, R> {
    /// Makes so many edits, or as many as the variable `EDITS` says. `SEED` picks the first program.
    pub fn hold(&self, edits: u64) -> Tally {
        let number =
            |name| std::env::var(name).ok().map(|value| value.parse::<u64>().expect("a number"));
        let (first, mut tally) = (number("SEED").unwrap_or(0), Tally::new());
        for seed in first..first + number("EDITS").unwrap_or(edits).div_ceil(EPISODE) {
            let mut rng = Rng::with_seed(seed);
            let originals: Texts = (100..).step_by(2).zip((self.program)(&mut rng)).collect();
            let program = if seed % 3 == 0 { (self.start)().indexed() } else { (self.start)() };
            let (texts, tally) = (Texts::new(), &mut tally);
            Episode { subject: self, rng, program, texts, originals, last: None, tally }.run(seed);
        }
        println!("{tally:#?}");
        for path in [
            "units alone",
            "replayed",
            "cancelled",
            "file added",
            "file removed",
            "errors made",
            "errors mended",
        ] {
            assert!(tally.contains_key(path), "no edit has come to this: {path}");
        }
        tally
    }
}

impl<R: Rules> Episode<'_, R> {
    fn count(&mut self, what: &'static str) {
        *self.tally.entry(what).or_default() += 1;
    }

    fn set(&mut self, file: u32, text: String) -> bool {
        let is_new = self.texts.get(&file) != Some(&text)
            && (self.subject.set)(&mut self.program, &text, file).is_ok();
        if is_new {
            self.last = self.texts.insert(file, text).map(|old| (file, old));
        }
        is_new
    }

    fn run(mut self, seed: u64) {
        self.originals.clone().into_iter().for_each(|(file, text)| _ = self.set(file, text));
        let mut errors = self.compare(&format!("SEED={seed}, at first"));
        for step in 0..EPISODE {
            while self.edit().is_none() {}
            while self.rng.u8(..6) == 0 {
                self.interrupt();
                while self.edit().is_none() {}
            }
            let before =
                std::mem::replace(&mut errors, self.compare(&format!("SEED={seed}, edit {step}")));
            self.count("edits");
            if errors != before {
                self.count(if errors > before { "errors made" } else { "errors mended" });
            }
            if seed.is_multiple_of(3) && step % 5 == 4 {
                self.compare_names(&format!("SEED={seed}, edit {step}"));
            }
        }
    }

    /// `None` if the edit that it has tried does not parse, or changes nothing.
    fn edit(&mut self) -> Option<()> {
        let (original, first_text) =
            self.rng.choice(&self.originals).map(|(&file, text)| (file, text.clone()))?;
        let Some((&file, text)) = self.rng.choice(&self.texts) else {
            return self.set(original, first_text).then_some(());
        };
        let (file, text, what) = match self.rng.u8(..100) {
            0..2 => {
                self.texts.remove(&file);
                assert!(self.program.remove(file));
                self.count("file removed");
                return Some(());
            }
            2 if !self.texts.contains_key(&(original + 1)) => {
                (original + 1, first_text, "file added")
            }
            3..12 if !self.texts.contains_key(&original) => (original, first_text, "file added"),
            3..8 => (original, first_text, "file restored"),
            12..22 => self.last.clone().map(|(file, text)| (file, text, "undone"))?,
            _ => {
                // Most tries do not parse, and the edits that always do must not crowd the others out.
                let (text, way) = (text.clone(), self.rng.u8(..WAYS));
                let is_made = |_| {
                    mutated(&mut self.rng, way, &text, &first_text, self.subject.swaps)
                        .is_some_and(|new| self.set(file, new))
                };
                return (0..20).any(is_made).then(|| self.count("changed"));
            }
        };
        self.set(file, text).then(|| self.count(what))
    }

    /// Starts a check, and may cancel it.
    fn interrupt(&mut self) {
        let left = AtomicU32::new(self.rng.u32(..3));
        if self.program.check_unless(move || left.fetch_sub(1, Relaxed) == 0).is_none() {
            self.count("cancelled");
        }
    }

    /// Gives the number of messages.
    fn compare(&mut self, when: &str) -> usize {
        let checked = self.program.check();
        let (ours, work) = ((self.subject.results)(&checked, &self.texts), checked.work().clone());
        drop(checked);
        let fresh = (self.subject.fresh)(&self.texts).expect("each text has parsed");
        if ours != fresh {
            let differ = |ours: Vec<String>, fresh: Vec<String>| {
                let at = ours.iter().zip(&fresh).take_while(|(ours, fresh)| ours == fresh).count();
                format!("incremental: {:?}\nfresh: {:?}", ours.get(at), fresh.get(at))
            };
            let lines = |it: &Results| {
                let messages = it.diagnostics.iter().map(|message| format!("{message:?}"));
                messages.chain(it.types.iter().map(|ty| format!("{ty:?}"))).collect()
            };
            let texts: String =
                self.texts.iter().map(|(file, text)| format!("--- {file}\n{text}\n")).collect();
            panic!(
                "{texts}--- before, {:?}\n{when}\n{work}\n{}",
                self.last,
                differ(lines(&ours), lines(&fresh))
            );
        }
        self.count(match work {
            Work { outside: None, ref checked, .. } if checked.is_empty() => "only moved",
            Work { outside: None, .. } => "units alone",
            Work { reused: 0, .. } => "all again",
            _ => "replayed",
        });
        ours.diagnostics.len()
    }

    /// The index must be that of a first check, and asking it must change no result.
    fn compare_names(&mut self, when: &str) {
        let mut fresh = (self.subject.start)();
        self.texts.iter().for_each(|(&file, text)| {
            (self.subject.set)(&mut fresh, text, file).expect("it has parsed")
        });
        let place = |_| {
            self.rng
                .choice(&self.texts)
                .map(|(&file, text)| (file, self.rng.u32(..=text.len() as u32)))
        };
        let places: Vec<_> = (0..30).filter_map(place).collect();
        let [ours, fresh] = [&mut self.program, &mut fresh].map(|program| {
            let mut index = program.index();
            let answer = |(number, &(file, offset)): (usize, &(u32, u32))| {
                let declarations = index.declarations(file, offset);
                let uses: Vec<_> =
                    declarations.iter().map(|it| (it.span, index.uses(it))).collect();
                let names = match number {
                    0 => index.visible(file, offset),
                    1 => index.candidates(file, offset),
                    _ => Vec::new(),
                };
                (
                    (file, offset),
                    uses,
                    Vec::from_iter(names.into_iter().map(|it| (it.name, it.declaration))),
                )
            };
            places.iter().enumerate().map(answer).collect::<Vec<_>>()
        });
        for (ours, fresh) in ours.iter().zip(&fresh) {
            assert_eq!(ours, fresh, "{when}: {}", self.texts[&ours.0.0]);
        }
        self.compare(&format!("{when}, after the index"));
    }
}
