//! What `jiapi check` accepts compiles without a warning, and agrees with the interpreter.
//!
//! `JIAPI_SEEDS=0..1000` chooses the specs. Those of the last run stay in Cargo's `target/tmp`. For a
//! long run, `cargo test --config profile.dev.opt-level=1` repays the time that it takes to build.

use std::ops::Range;
use std::panic::catch_unwind;
use std::path::Path;

use agreement::project::Project;
use agreement::transcript::{self, Reach};
use agreement::{seeds, specs};

/// More in one crate would take the compiler more memory, and no less time.
const BATCH: usize = 50;
const SEEDS: Range<u64> = 0..40;

#[test]
#[ignore = "compiles for minutes"]
fn random_specs_compile_cleanly_and_agree_with_the_interpreter() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("agreement/random");
    let (mut faults, mut actions, mut codes) = (0, Reach::default(), Reach::default());
    for batch in seeds(SEEDS).collect::<Vec<_>>().chunks(BATCH) {
        let (mut modules, mut found) = (Vec::new(), Vec::new());
        for &seed in batch {
            let interpret = || {
                let module = specs::generate(seed, &scratch.join("specs"))?;
                Ok((transcript::interpret(&module.spec), module))
            };
            match catch_unwind(interpret).unwrap_or(Err("there was a panic".to_string())) {
                Ok((reach, module)) => {
                    actions += reach.actions;
                    codes += reach.codes;
                    modules.push(module);
                }
                Err(errors) => found.push(format!("seed_{seed} is refused:\n{errors}")),
            }
        }
        found.extend(Project::new(&scratch, &modules).faults());
        found.iter().for_each(|fault| println!("{fault}\n"));
        faults += found.len();
    }
    println!("seeds {:?}: the tests reach {actions} actions and {codes} codes", seeds(SEEDS));
    assert_eq!(faults, 0, "the faults are printed above");
    assert!(actions.reached > 0 && actions.is_at_least(50), "the specs test too little");
}
