//! `jiapi test`.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::Write;
use std::rc::Rc;

use jiapi_eval::{Machine, Observer};
use jiapi_runtime::support::{Test, run_tests};
use jiapi_spec::ir::*;

/// The functions that have run, and the codes that have been reported.
#[derive(Default)]
struct Reached {
    functions: RefCell<BTreeSet<FunctionId>>,
    codes: RefCell<BTreeSet<String>>,
}

impl Observer for Reached {
    fn entered(&self, function: FunctionId) {
        self.functions.borrow_mut().insert(function);
    }

    fn reported(&self, report: &Report) {
        self.codes.borrow_mut().insert(report.code.clone());
    }
}

/// What a spec's tests came to.
pub struct Tested {
    pub passed: bool,
    /// The actions and codes that no test reached, as a report.
    pub coverage: String,
}

/// Runs a spec's tests and prints their outcomes, with their transcripts on request.
pub fn test(spec: &Spec, transcripts: bool, out: &mut dyn Write) -> Tested {
    let reached = &Rc::new(Reached::default());
    let run = |id| {
        let machine = Machine::new(spec);
        let result = machine.observed(reached.clone(), || machine.run(id, Vec::new()));
        machine.outcome(result.map(|why| why.present().map(|why| why.text())))
    };
    let test = |&id: &FunctionId| {
        let function = &spec.functions[id];
        Test {
            name: &function.name,
            place: spec.place(function.span),
            run: Box::new(move || run(id)),
        }
    };
    let passed = run_tests(&spec.tests.iter().map(test).collect::<Vec<_>>(), transcripts, out);

    let actions =
        spec.functions.iter().enumerate().filter(|(_, function)| function.role == Role::Action);
    let actions = actions.map(|(index, action)| {
        (
            action.name.strip_prefix("check ").unwrap_or(&action.name),
            action.span,
            reached.functions.borrow().contains(&FunctionId(index)),
        )
    });
    let codes = spec
        .reports()
        .into_iter()
        .map(|(code, reports)| (code, reports[0].span, reached.codes.borrow().contains(code)));
    let section = |what: &str, mut all: Vec<(&str, _, bool)>| {
        all.sort_by_key(|&(_, span, _)| span);
        let missed: Vec<_> = all
            .iter()
            .filter(|entry| !entry.2)
            .map(|(name, span, _)| format!("  {}: no test reaches {name}\n", spec.place(*span)))
            .collect();
        format!(
            "{what} reached: {} of {}\n{}",
            all.len() - missed.len(),
            all.len(),
            missed.concat()
        )
    };
    Tested {
        passed,
        coverage: section("actions", actions.collect()) + &section("codes", codes.collect()),
    }
}
