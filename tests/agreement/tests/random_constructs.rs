//! The random specs have every construct of the language. This only reads their text.

use std::fs;
use std::path::Path;

use agreement::specs;
use jiapi_spec::ir::Primitive;

/// As many as a long run of `random_specs` compiles.
const SEEDS: u64 = 1000;

/// What shows a construct in one line. `…` stands for any text.
#[rustfmt::skip]
const MARKS: &[&str] = &[
    // Order.
    "defer …)\n", "defer … else ", "{ cycle }", "<- attempt {", "(attempt {", ").ok", ").value",
    ").errors", ").messages", ": Attempt[", "  report … note ", "(clean {", " : instance ",
    "(instance (", "fixpoint …, … {", "(gather ", "pool ", "inductive def …): Set[", "components(",
    "T(kid as ", "expected(", "lasting attribute ",
    // Actions and messages.
    "action … | … for ", "return … else return ", "  return … else … \"", ": place", ": code",
    "warn (…) \"", " fix … <- ", " label ", "spot: place? <- ….…[0]", " as node) as type?)",
    // Numbers and text, beside the functions that the compiler lists.
    ": bigint", " as bigint)", " as bigint?)", " as int?)", "bit_and((… as bigint)", "(|\"",
    // Inference.
    "fresh()", "  unify … = ", "unify … else ", "{ circular }", "generalize(", "instantiate(",
    "generic(", "resolved(", "unknowns(", "Unknown?(", "when (", "} else unify ", "choose ",
    "report failures", " in failures]", "{ reject }", "within ", "apart(", " binds ", "Rigid(",
    "rigid(id(", "substitute(", "free(", "<- parts(", "rebuild(", "constr …: type, …: Map[id, type])",
    "def unify … = (",
    // Reuse.
    "extends \"", "override context ", "override def …(", "{ override def ", "override action ",
    "<- super(", "override constr ", "override namespace ",
    // Threads.
    "parallel forall … in children(",
];

fn has(line: &str, mark: &str) -> bool {
    mark.split('…').try_fold(line, |rest, piece| Some(rest.split_once(piece)?.1)).is_some()
}

#[test]
fn each_construct_is_written_by_some_seed() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("agreement/constructs");
    let functions = Primitive::ALL.iter().filter(|(_, name)| !name.is_empty());
    let mut missing: Vec<_> = functions.map(|(_, name)| format!(" {name}(")).collect();
    missing.extend(MARKS.iter().map(|mark| mark.to_string()));
    for seed in 0..SEEDS {
        for file in specs::write(seed, &scratch).unwrap().files {
            let text = fs::read_to_string(&file).unwrap();
            missing.retain(|mark| !text.split_inclusive('\n').any(|line| has(line, mark)));
            fs::remove_file(file).unwrap();
        }
        if missing.is_empty() {
            return;
        }
    }
    panic!("no spec has any of {missing:#?}");
}
