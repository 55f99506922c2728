//! `jiapi test`.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::Write;

use jiapi_runtime::support::{Outcome, Test, run_tests};
use jiapi_spec::ir::*;

use crate::machine::Machine;

/// What a spec's tests came to.
pub struct Tested {
    pub passed: bool,
    /// The actions and codes that no test reached, as a report.
    pub coverage: String,
}

/// Runs a spec's tests and prints their outcomes, with their transcripts on request.
pub fn test(spec: &Spec, transcripts: bool, out: &mut dyn Write) -> Tested {
    let (entered, reported) = (RefCell::new(BTreeSet::new()), RefCell::new(BTreeSet::new()));
    let run = |id| {
        let machine = Machine::new(spec);
        let result = machine.run(id, Vec::new()).map(|why| why.present().map(|why| why.text()));
        entered
            .borrow_mut()
            .extend((0..spec.functions.len()).filter(|&index| machine.entered[index].get()));
        reported.borrow_mut().extend(machine.reported.borrow().iter().copied());
        Outcome::of(result, &machine.state, |ty| machine.show(ty))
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
            entered.borrow().contains(&index),
        )
    });
    let codes = spec
        .reports()
        .into_iter()
        .map(|(code, reports)| (code, reports[0].span, reported.borrow().contains(code)));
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
