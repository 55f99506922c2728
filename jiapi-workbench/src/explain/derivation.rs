//! The steps of a derivation, and their drawing as a tree.

use jiapi_runtime::Span;
use jiapi_spec::ir::Spec;

/// Steps, in the order in which they are printed.
#[derive(Default)]
pub struct Derivation {
    pub steps: Vec<Step>,
    /// That of the next step.
    pub(super) depth: usize,
    /// Whether further steps are left out.
    pub abridged: bool,
}

pub struct Step {
    pub depth: usize,
    /// Whether it holds, if it is a formula.
    pub holds: Option<bool>,
    pub text: String,
    pub origin: Origin,
}

/// Where the rule of a step is.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Spec(Span),
    /// It holds without being written.
    Default,
    /// It is a part of the question, or of a rule that holds by default.
    Unplaced,
}

impl Derivation {
    pub fn draw(&self, spec: &Spec) -> String {
        // From the bottom up, `open[d]` says that a later step of depth `d` still needs its line.
        let (mut open, mut lines) = (Vec::new(), Vec::new());
        for step in self.steps.iter().rev() {
            open.resize(step.depth + 1, false);
            let lead = |(depth, &open): (usize, &bool)| match (depth == step.depth, open) {
                (true, true) => "├─ ",
                (true, false) => "└─ ",
                (false, true) => "│  ",
                (false, false) => "   ",
            };
            let mark = step.holds.map_or("", |holds| if holds { "✓ " } else { "✗ " });
            let source = match step.origin {
                Origin::Spec(span) => format!("  ({})", spec.place(span)),
                Origin::Default => "  (by default)".into(),
                Origin::Unplaced => String::new(),
            };
            lines.push(format!(
                "{}{mark}{}{source}\n",
                open.iter().enumerate().skip(1).map(lead).collect::<String>(),
                step.text
            ));
            open[step.depth] = true;
        }
        lines
            .into_iter()
            .rev()
            .chain(self.abridged.then(|| "(further steps are left out)\n".into()))
            .collect()
    }
}
