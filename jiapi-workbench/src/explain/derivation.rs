//! The steps of a derivation, and their drawing as a tree.

/// The steps so far, in the order in which they are printed.
#[derive(Default)]
pub struct Derivation {
    pub steps: Vec<Step>,
    pub depth: usize,
    pub abridged: bool,
}

pub struct Step {
    pub depth: usize,
    /// Whether it holds, if it is a formula.
    pub holds: Option<bool>,
    pub text: String,
    pub source: String,
}

impl Derivation {
    pub fn draw(&self) -> String {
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
            let source =
                if step.source.is_empty() { String::new() } else { format!("  ({})", step.source) };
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
