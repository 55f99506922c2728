//! A grammar that is ready to run, and how pest_vm runs it.

use std::collections::HashMap;
use std::fmt;
use std::num::NonZero;
use std::sync::Mutex;

use jiapi_runtime::support::parsing::{self, Add, Grammar, Reader, Refusal, Step};
use jiapi_runtime::{Diagnostic, NodeId};
use pest::Token;
use pest::error::{ErrorVariant, InputLocation};

/// pest's steps for any text, and for each byte of it: some seconds for a small file, and many times
/// what a grammar takes that does not read nested text over and over.
const STEPS: [usize; 2] = [20_000_000, 5_000];

/// pest's limit on steps is one for the whole process.
static LIMIT: Mutex<()> = Mutex::new(());

/// The parser of a spec that has a grammar.
pub struct Parser {
    /// The rewritten grammar, in pest's notation. Its rules are those of the table, after `EOI`.
    pub text: String,
    pub table: Grammar,
    /// The rule to start from, for each that a test gives to `parse`.
    pub(crate) starts: HashMap<String, usize>,
    names: Vec<String>,
    numbers: HashMap<String, usize>,
    machine: pest_vm::Vm,
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Parser {
    /// Fails as pest_derive would on the same text.
    pub(super) fn new(
        text: String,
        table: Grammar,
        starts: HashMap<String, usize>,
        names: Vec<String>,
    ) -> Result<Parser, String> {
        let (_, rules) = pest_meta::parse_and_optimize(&text)
            .map_err(|errors| errors[0].variant.message().into_owned())?;
        let numbers = names.iter().cloned().zip(0..).collect();
        Ok(Parser { text, table, starts, names, numbers, machine: pest_vm::Vm::new(rules) })
    }

    /// Has the nodes of a text added, children first, and gives the root.
    pub fn parse(&self, text: &str, file: u32, add: Add) -> Result<NodeId, Box<Diagnostic>> {
        self.parse_from(self.table.start, text, file, add)
    }

    pub(crate) fn parse_from(
        &self,
        start: usize,
        text: &str,
        file: u32,
        add: Add,
    ) -> Result<NodeId, Box<Diagnostic>> {
        let _turn = LIMIT.lock();
        pest::set_call_limit(NonZero::new(STEPS[0] + STEPS[1].saturating_mul(text.len())));
        let root = parsing::parse(
            &self.table,
            &|rule, text, read| self.run(rule, text, read),
            start,
            text,
            file,
            add,
        );
        pest::set_call_limit(None);
        root
    }

    fn run(&self, rule: usize, text: &str, read: Reader) -> Result<(), Refusal> {
        match self.machine.parse(&self.names[rule], text) {
            Ok(pairs) => {
                read(&mut pairs.tokens().map(|token| match token {
                    Token::Start { rule, pos } => Step::Enter(self.numbers[rule], pos.pos()),
                    Token::End { pos, .. } => Step::Leave(pos.pos()),
                }));
                Ok(())
            }
            Err(error) => {
                let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
                let cause = match error.variant {
                    ErrorVariant::ParsingError { positives, .. } => {
                        Ok(positives.into_iter().map(|rule| self.numbers[rule]).collect())
                    }
                    ErrorVariant::CustomError { message } => Err(message),
                };
                Err(Refusal { at, cause })
            }
        }
    }
}
