//! From what pest makes of a text to nodes, or to a syntax error. Both back ends run the same grammar,
//! which the spec compiler has rewritten so that each rule has one [`Role`]. This module does not
//! depend on pest: it is given the [`Step`]s of a parse.

mod building;
mod errors;
mod literals;
mod operators;
mod table;

pub use self::building::{Fields, Part};
pub use self::table::{
    Build, Delimited, Escape, Expected, Fixity, Form, Grammar, Operator, Quotes, Role, Row, Rule,
    Words,
};
use crate::{Diagnostic, NodeId, Span, grow_stack};

/// Holds the deepest text that the builder takes, in a build without optimization too.
const DEEP_STACK: usize = 256 << 20;

/// The start or the end of a rule's match, at an offset of the text.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// The rule's number, and the offset.
    Enter(usize, usize),
    /// The offset.
    Leave(usize),
}

/// Why pest has refused a text.
#[derive(Clone, Debug)]
pub struct Refusal {
    /// The farthest offset at which a rule has failed.
    pub at: usize,
    /// The numbers of those rules, or pest's words for the limit that it has reached.
    pub cause: Result<Vec<usize>, String>,
}

impl Refusal {
    fn is_for_depth(&self) -> bool {
        self.cause.as_ref().is_err_and(|limit| limit.contains("stack"))
    }
}

/// Takes the steps of a parse.
pub type Reader<'r> = &'r mut dyn FnMut(&mut dyn Iterator<Item = Step>);

/// Runs the rule of a number on a text, and gives the steps to a reader if it matches.
pub type Pest<'p> = &'p dyn Fn(usize, &str, Reader) -> Result<(), Refusal>;

/// Adds a node of a kind to a tree.
pub type Add<'a> = &'a mut dyn FnMut(usize, Span, &Fields) -> NodeId;

/// Parses the `text` of a `file` from the rule `start`, has its nodes added, children first, and gives the root.
pub fn parse(
    grammar: &Grammar,
    pest: Pest,
    start: usize,
    text: &str,
    file: u32,
    add: Add,
) -> Result<NodeId, Box<Diagnostic>> {
    let mut built = Err(building::Flaw::TooDeep(0));
    let mut run =
        || pest(start, text, &mut |steps| built = building::build(grammar, steps, text, file, add));
    let outcome = match grow_stack(&mut run) {
        Err(refusal) if refusal.is_for_depth() => stacker::grow(DEEP_STACK, run),
        outcome => outcome,
    };
    let explainer = errors::Explainer { grammar, pest, start, text, file };
    outcome.map_err(|refusal| explainer.refusal(&refusal))?;
    built.map_err(|flaw| explainer.flaw(flaw).into())
}
