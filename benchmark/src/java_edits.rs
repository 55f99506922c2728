//! A large Java program in many files, and seeded edits of it.

use std::process::Command;

use espresso::classes::java::Incremental;
use espresso::{Editable, Java};
use fastrand::Rng;
use jiapi_runtime::Diagnostic;

use crate::figures::Outcome;

pub const FILES: usize = 1_000;
const CLASSES_A_FILE: usize = 10;

/// The million lines of `genjava.py 10000`.
pub fn texts() -> Outcome<Vec<String>> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/espresso/oracle/genjava.py");
    let output =
        Command::new("python3").arg(script).arg((FILES * CLASSES_A_FILE).to_string()).output()?;
    let text = String::from_utf8(output.stdout)?;
    let classes: Vec<_> = text.split_inclusive("\n}\n").collect();
    let texts: Vec<_> = classes.chunks(CLASSES_A_FILE).map(<[_]>::concat).collect();
    if texts.len() == FILES { Ok(texts) } else { Err("genjava.py has failed".into()) }
}

/// Parses the file at an `index` among the texts.
pub fn set(program: &mut Incremental, index: usize, text: &str) {
    Java::set(program, text, (Java::library().len() + index) as u32).expect("each edit parses");
}

/// The first check, from the texts to the messages.
pub fn first_check(mut program: Incremental, texts: &[String]) -> (Incremental, Vec<Diagnostic>) {
    for (file, (_, text)) in (0..).zip(Java::library()) {
        Java::set(&mut program, text, file).expect("the library parses");
    }
    texts.iter().enumerate().for_each(|(index, text)| set(&mut program, index, text));
    let messages = program.check().diagnostics();
    (program, messages)
}

#[derive(Clone, Copy)]
pub enum Edit {
    /// A new statement before a `return`. Every other one has an error.
    Body,
    /// Another type for a parameter of a method.
    Signature,
    /// A class loses its interface, and so do its subclasses.
    Supertype,
}

impl Edit {
    /// A changed text, if it has a place for that.
    pub fn made(self, rng: &mut Rng, text: &str) -> Option<String> {
        let value = if rng.bool() { "p0 + 1" } else { "missing" };
        let (old, new) = match self {
            Edit::Body => {
                ("\n    return ", format!("\n    {{ int added = {value}; }}\n    return "))
            }
            Edit::Signature => ("_1(int p0", "_1(short p0".into()),
            Edit::Supertype => (" implements Sized {", " {".into()),
        };
        let at = rng.choice(text.match_indices(old).map(|(at, _)| at).collect::<Vec<_>>())?;
        Some([&text[..at], &new, &text[at + old.len()..]].concat())
    }
}
