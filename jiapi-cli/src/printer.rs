//! All that goes to standard output: as text, or under `--format json` as one object a line.

use std::io::{self, Write};
use std::path::Path;

use jiapi_report::{Format, Sources};
use jiapi_runtime::{Diagnostic, Span};
use jiapi_spec::ir::Spec;
use jiapi_workbench::{Checked, Explanation, Line, Origin, Step, Tested, Verdict, Verified};
use serde_json::{Value, json};

/// Prints on standard output, which may have been closed.
pub fn print(text: &str) {
    let _ = io::stdout().write_all(text.as_bytes());
}

fn print_object(kind: &str, mut object: Value) {
    object["kind"] = kind.into();
    print(&format!("{object}\n"));
}

/// Prints text that is meant for another program, such as a shell.
pub fn print_text(text: &str, format: Format) {
    if format == Format::Json { print_object("text", json!({ "text": text })) } else { print(text) }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// How many lines of a profile a human is shown.
const TOP_LINES: usize = 15;

/// Prints the results of the workbench.
pub struct Printer<'a> {
    spec: &'a Spec,
    pub sources: &'a Sources,
    format: Format,
}

impl<'a> Printer<'a> {
    pub fn new(spec: &'a Spec, sources: &'a Sources, format: Format) -> Self {
        Printer { spec, sources, format }
    }

    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    pub fn diagnostics(&self, diagnostics: &[Diagnostic]) {
        self.sources.print(diagnostics, self.format);
    }

    pub fn text(&self, text: &str) {
        print_text(text, self.format);
    }

    /// Adds the keys that a diagnostic has for its place.
    fn placed(&self, mut object: Value, span: Option<Span>) -> Value {
        let Some(span) = span else { return object };
        let (file, line, column) = self.sources.locate(span);
        let (_, end_line, end_column) = self.sources.locate(Span { start: span.end, ..span });
        object["file"] = file.into();
        let numbers = [
            ("line", line),
            ("column", column),
            ("end_line", end_line),
            ("end_column", end_column),
        ];
        numbers.into_iter().for_each(|(key, number)| object[key] = number.into());
        object
    }

    pub fn types(&self, checked: &Checked) {
        for (span, node, ty) in &checked.types {
            if self.is_json() {
                print_object("type", self.placed(json!({ "node": node, "type": ty }), Some(*span)));
            } else {
                let (name, line, column) = self.sources.locate(*span);
                print(&format!("{name}:{line}:{column}: {node}: {ty}\n"));
            }
        }
    }

    /// The spec's lines with their steps: for a human the first few, and otherwise all.
    pub fn profile(&self, lines: &[Line]) {
        let total: u64 = lines.iter().map(|line| line.steps).sum();
        let share = |steps: u64| steps as f64 / total as f64;
        let place = |line: &Line| {
            let (name, number, _) = self.sources.locate(line.span);
            format!("{name}:{number}")
        };
        match self.format {
            Format::Json => {
                for &Line { span, text, steps } in lines {
                    let object = json!({ "steps": steps, "share": share(steps), "text": text });
                    print_object("line", self.placed(object, Some(span)));
                }
                print_object("profile", json!({ "steps": total, "lines": lines.len() }));
            }
            Format::Short => {
                for line @ Line { text, steps, .. } in lines {
                    let (place, percent) = (place(line), 100.0 * share(*steps));
                    print(&format!(
                        "{place}: {} ({percent:.1}%): {text}\n",
                        counted(*steps, "step")
                    ));
                }
            }
            _ => {
                let (top, rest) = lines.split_at(lines.len().min(TOP_LINES));
                let digits = total.to_string().len().max("steps".len());
                let width = top.iter().map(|line| place(line).chars().count()).max().unwrap_or(0);
                let row = |steps: u64, what: String| {
                    print(&format!("{steps:digits$}  {:5.1}%  {what}\n", 100.0 * share(steps)))
                };
                if !top.is_empty() {
                    print(&format!("{:>digits$}   share  line\n", "steps"));
                }
                for line in top {
                    row(line.steps, format!("{:width$}  {}", place(line), line.text));
                }
                if !rest.is_empty() {
                    let steps = rest.iter().map(|line| line.steps).sum();
                    row(steps, counted(rest.len() as u64, "other line"));
                }
                print(&format!("{} in all\n", counted(total, "step")));
            }
        }
    }

    /// What went wrong in each test, as JSON. As text, the runner prints that itself.
    pub fn tests(&self, failures: &[Option<String>]) {
        for (&id, failure) in self.spec.tests.iter().zip(failures) {
            let test = &self.spec.functions[id];
            let object =
                json!({ "name": test.name, "passed": failure.is_none(), "failure": failure });
            print_object("test", self.placed(object, Some(test.span)));
        }
        let failed = failures.iter().flatten().count();
        print_object("tests", json!({ "passed": failures.len() - failed, "failed": failed }));
    }

    /// What is wrong with each marked program, as it becomes known. Tells whether nothing is.
    pub fn programs<'p>(&self, judged: impl Iterator<Item = (&'p Path, Vec<String>)>) -> bool {
        let (mut passed, mut failed) = (0, 0);
        for (path, wrong) in judged {
            *if wrong.is_empty() { &mut passed } else { &mut failed } += 1;
            let file = path.display().to_string();
            if self.is_json() {
                print_object(
                    "program",
                    json!({ "file": file, "passed": wrong.is_empty(), "mismatches": wrong }),
                );
            } else {
                let lines: String = wrong.iter().map(|line| format!("      {line}\n")).collect();
                print(&format!(
                    "{:6}{file}\n{lines}",
                    if wrong.is_empty() { "ok" } else { "FAIL" }
                ));
            }
        }
        match self.is_json() {
            true => print_object("tests", json!({ "passed": passed, "failed": failed })),
            false => print(&format!("\n{passed} passed, {failed} failed\n")),
        }
        failed == 0
    }

    pub fn coverage(&self, tested: &Tested) {
        let mut text = String::from("\n");
        for (what, coverage) in [("actions", &tested.actions), ("codes", &tested.codes)] {
            let (reached, total, missed) =
                (coverage.reached, coverage.total(), coverage.missed.iter());
            if self.is_json() {
                let missed =
                    missed.map(|(name, span)| self.placed(json!({ "name": name }), Some(*span)));
                let missed: Value = missed.collect();
                print_object(
                    "coverage",
                    json!({ "of": what, "reached": reached, "total": total, "missed": missed }),
                );
                continue;
            }
            text += &format!("{what} reached: {reached} of {total}\n");
            text.extend(missed.map(|(name, span)| {
                format!("  {}: no test reaches {name}\n", self.spec.place(*span))
            }));
            print(&std::mem::take(&mut text));
        }
    }

    fn step(&self, Step { depth, holds, text, origin }: &Step) -> Value {
        let by_default = *origin == Origin::Default;
        let object =
            json!({ "depth": depth, "holds": holds, "text": text, "by_default": by_default });
        self.placed(object, if let Origin::Spec(span) = origin { Some(*span) } else { None })
    }

    pub fn explanation(
        &self,
        Explanation { derivation, faults, value, verdict, holds }: &Explanation,
    ) {
        if !self.is_json() {
            let faults: String = faults.iter().map(|fault| format!("{fault}\n")).collect();
            return print(&format!("{}{faults}\n{verdict}\n", derivation.draw(self.spec)));
        }
        derivation.steps.iter().for_each(|step| print_object("step", self.step(step)));
        let abridged = derivation.abridged;
        print_object(
            "answer",
            json!({ "holds": holds, "value": value, "faults": faults, "abridged": abridged }),
        );
    }

    pub fn laws(&self, verified: &Verified, proofs: bool) {
        for law in &verified.laws {
            let proof = law.proof.as_deref().filter(|_| proofs);
            let verdict = match law.verdict {
                Verdict::Proved => "proved",
                Verdict::Holds => "holds",
                Verdict::Waived => "waived",
                Verdict::Refuted => "REFUTED",
            };
            if self.is_json() {
                let steps: Value =
                    law.derivation.steps.iter().map(|step| self.step(step)).collect();
                let object = json!({
                    "name": law.name, "verdict": verdict.to_lowercase(), "reason": law.reason,
                    "steps": steps, "fault": law.fault, "proof": proof,
                });
                print_object("law", self.placed(object, law.span));
            } else {
                let details =
                    law.derivation.draw(self.spec) + law.fault.as_deref().or(proof).unwrap_or("");
                let details: String =
                    details.lines().map(|line| format!("{:9}{line}\n", "")).collect();
                print(&format!("{verdict:8} {}: {}\n{details}", law.name, law.reason));
            }
        }
        let [proved, held, waived, refuted] =
            [Verdict::Proved, Verdict::Holds, Verdict::Waived, Verdict::Refuted]
                .map(|verdict| verified.count(verdict));
        if self.is_json() {
            print_object(
                "laws",
                json!({ "proved": proved, "held": held, "waived": waived, "refuted": refuted }),
            );
        } else {
            print(&format!(
                "\n{proved} proved, {held} held on the cases tried, {waived} waived, {refuted} refuted\n"
            ));
        }
    }
}
