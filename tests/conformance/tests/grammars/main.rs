//! Parsers from grammars. `JIAPI_SEEDS=0..1000` chooses the seeds.

mod agreement;
mod api;
mod inventions;
mod sentences;
mod soundness;

use std::ops::Range;
use std::path::{Path, PathBuf};

use jiapi_spec::ir::Spec;
use jiapi_spec::peg::Peg;

/// Each spec that we ship with a grammar, from the root of the repository.
const TIGER: &str = "specs/tiger.jiapi";
const STARTER: &str = "jiapi-cli/template/language.jiapi";
const PARSED: &str = "tests/conformance/specs/parsed.jiapi";

fn path(spec: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(spec)
}

fn load(spec: &str) -> Spec {
    jiapi_codegen::tool::load(&path(spec)).unwrap().1.spec.unwrap()
}

/// A spec's grammar as it is written, and the name of its start.
fn grammar(spec: &Spec) -> (&str, Peg, String) {
    let text = &spec.files.all.iter().find(|file| file.is_grammar).unwrap().document.text;
    let peg = jiapi_spec::read_grammar(text, 0).unwrap();
    let is_start = |line: &&str| line.contains("SOI") && !line.starts_with("//");
    let start = text.lines().find(is_start).unwrap().split(' ').next().unwrap().into();
    (text, peg, start)
}

fn seeds(default: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("JIAPI_SEEDS") else { return default };
    let (first, last) = range.split_once("..").unwrap();
    first.parse().unwrap()..last.parse().unwrap()
}
