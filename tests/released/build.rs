//! Generates the checkers of each release's program.

#[rustfmt::skip]
#[allow(warnings, clippy::all)]
#[path = "7f46c79/build.rs"]
mod release_7f46c79;

fn main() {
    release_7f46c79::generate("7f46c79/specs".as_ref());
}
