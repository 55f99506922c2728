//! What a spec's tests print under `JIAPI_TRANSCRIPTS`: each one's outcome, its diagnostics, and the
//! types of its nodes.

use std::ops::AddAssign;

use jiapi_spec::ir::Spec;
use jiapi_workbench::Coverage;

/// What the interpreter made of a spec's tests.
pub struct Transcript {
    pub text: String,
    pub actions: Reach,
    pub codes: Reach,
}

/// How many of a spec's actions or codes its tests come to.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    pub reached: usize,
    pub all: usize,
}

impl Reach {
    pub fn is_at_least(self, percent: usize) -> bool {
        self.reached * 100 >= self.all * percent
    }
}

impl AddAssign for Reach {
    fn add_assign(&mut self, other: Reach) {
        *self = Reach { reached: self.reached + other.reached, all: self.all + other.all };
    }
}

impl std::fmt::Display for Reach {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} of {}", self.reached, self.all)
    }
}

pub fn interpret(spec: &Spec) -> Transcript {
    let mut printed = Vec::new();
    let tested = jiapi_spec::with_deep_stack(|| jiapi_workbench::test(spec, true, &mut printed));
    let reach = |of: Coverage| Reach { reached: of.reached, all: of.total() };
    let text = String::from_utf8(printed).expect("a transcript is text");
    Transcript { text, actions: reach(tested.actions), codes: reach(tested.codes) }
}

/// Where two transcripts first differ, if they do: the test, and what each has there.
pub fn difference(interpreted: &str, compiled: &str) -> Option<String> {
    const BEFORE: usize = 200;
    const AFTER: usize = 400;
    if interpreted == compiled {
        return None;
    }
    let same = interpreted.bytes().zip(compiled.bytes()).take_while(|(a, b)| a == b).count();
    let before = &interpreted[..interpreted.floor_char_boundary(same)];
    let is_heading = |line: &&str| line.starts_with("ok  ") || line.starts_with("FAIL  ");
    let test = before.lines().rfind(is_heading).unwrap_or("the start");
    let start = before.floor_char_boundary(same.saturating_sub(BEFORE));
    let [interpreted, compiled] =
        [interpreted, compiled].map(|text| &text[start..text.floor_char_boundary(same + AFTER)]);
    Some(format!(
        "the back ends differ after `{test}`\ninterpreted: …{interpreted}…\n   compiled: …{compiled}…"
    ))
}
