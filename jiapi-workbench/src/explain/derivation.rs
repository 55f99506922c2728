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

/// How the text of a step starts that gives a message, and of one that would have.
pub(super) const MESSAGE: [&str; 3] = ["reports ", "relays ", "leaves out a message"];

impl Step {
    fn is_message(&self) -> bool {
        self.holds.is_none() && MESSAGE.iter().any(|start| self.text.starts_with(start))
    }
}

impl Derivation {
    /// If there are messages, keeps only the steps around each, and the nearest premises before it.
    /// Gives the number of those that it has dropped.
    pub fn keep_ways_to_messages(&mut self) -> usize {
        const PREMISES: usize = 2;
        let (steps, mut is_kept) = (&self.steps, vec![false; self.steps.len()]);
        for (index, message) in steps.iter().enumerate().filter(|(_, step)| step.is_message()) {
            let (mut depth, mut premises) = (message.depth, 0);
            is_kept[index] = true;
            for (step, is_kept) in steps[..index].iter().zip(&mut is_kept).rev() {
                let is_around = step.depth < depth;
                depth = depth.min(step.depth);
                let is_near = depth == message.depth && premises < PREMISES;
                *is_kept |= is_around || is_near && (step.depth == depth || premises == 0);
                premises += usize::from(step.depth == message.depth);
            }
        }
        let (before, mut is_kept) = (steps.len(), is_kept.into_iter());
        if steps.iter().any(Step::is_message) {
            self.steps.retain(|_| is_kept.next() == Some(true));
        }
        before - self.steps.len()
    }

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
