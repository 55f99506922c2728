//! `jiapi explain`: the derivation of a formula, recorded as the machine evaluates it.

mod captions;
mod derivation;
mod recorder;

use std::rc::Rc;

use jiapi_eval::{Exit, Frame, Machine, Value};
use jiapi_runtime::Diagnostic;
use jiapi_spec::ir::*;

pub(crate) use self::captions::describe;
pub use self::derivation::{Derivation, Origin, Step};
use self::recorder::Recorder;

const QUESTION: &str = "\ndef _question() =\n";

/// The derivation of a formula.
pub struct Explanation {
    pub derivation: Derivation,
    /// The faults of the spec that it met.
    pub faults: Vec<String>,
    /// Its value, unless it is true, false, or has none.
    pub value: Option<String>,
    /// What it comes to, as a sentence.
    pub verdict: String,
    /// Whether it is true, or has a value and gave rise to no error.
    pub holds: bool,
}

/// Explains `formula`, or gives its mistakes, which are in the file after the spec's own.
pub fn explain(spec: &Spec, formula: &str) -> Result<Explanation, Vec<Diagnostic>> {
    let compiled = jiapi_spec::compile_with(spec, &format!("{QUESTION}{formula}"));
    let Some(extended) = compiled.spec else {
        let mut errors: Vec<_> =
            compiled.diagnostics.into_iter().filter(Diagnostic::is_error).collect();
        let spans = errors.iter_mut().flat_map(|error| {
            error.labels.iter_mut().map(|label| &mut label.span).chain([&mut error.span])
        });
        for span in spans.filter(|span| span.file > spec.files.own) {
            [span.start, span.end] =
                [span.start, span.end].map(|offset| offset.saturating_sub(QUESTION.len() as u32));
        }
        return Err(errors);
    };
    let id = FunctionId(
        extended
            .functions
            .iter()
            .rposition(|function| function.name == "_question")
            .unwrap_or_default(),
    );
    let machine = Machine::new(&extended);
    machine.keep_variable_names();
    let (derivation, value) =
        derive(&machine, &mut machine.frame(id, Vec::new()), &extended.functions[id].body);
    let faults = machine.messages().into_iter().filter(|each| each.code == "SpecFault");
    let faults = faults.map(|fault| fault.message).collect();
    let (mut shown, mut holds) = (None, !machine.failed());
    let verdict = match value {
        Some(Value::Bool(truth)) => {
            holds = truth;
            if holds { "It holds." } else { "It does not hold." }.into()
        }
        Some(Value::Unit) | None => {
            if holds { "It has no errors." } else { "It has errors." }.into()
        }
        Some(value) => {
            let value = describe(&machine, &value, &extended.functions[id].result, 3);
            format!("Its value is {}.", shown.insert(value))
        }
    };
    Ok(Explanation { derivation, faults, value: shown, verdict, holds })
}

/// Evaluates a formula, and records its derivation.
pub fn derive<'s>(
    machine: &Machine<'s>,
    frame: &mut Frame,
    formula: &'s Expr,
) -> (Derivation, Option<Value>) {
    let Ok(env) = machine.outermost() else { return (Derivation::default(), None) };
    let recorder = Rc::new(Recorder::default());
    let value = match machine.observed(recorder.clone(), || machine.eval(&env, frame, formula)) {
        Ok(value) | Err(Exit::Return(_, value)) => Some(value),
        Err(Exit::Stop) => None,
    };
    (recorder.take(), value)
}
