//! Compiles a Jiapi spec to a small typed IR, or finds its mistakes.
//!
//! This crate serves Jiapi's own back ends, and its items change with them. A build script wants
//! `jiapi-codegen`.

mod ast;
mod compiler;
mod derive;
mod effects;
pub mod ir;
mod mistake;
mod parse;
mod resolve;
mod restrictions;
mod silence;
mod typing;
mod unused;

use jiapi_runtime::Diagnostic;

/// Room for the passes to recurse through the deepest formula that the parser lets in.
const STACK: usize = 256 << 20;

/// What came of a spec.
#[derive(Debug)]
pub struct Compiled {
    /// The spec, unless it has errors. A back end cannot meet an error in it.
    pub spec: Option<ir::Spec>,
    /// Its errors and warnings, in order. Their spans are in file 0.
    pub diagnostics: Vec<Diagnostic>,
}

/// Compiles `text`, which is the spec in a file called `file_name`.
pub fn compile(file_name: &str, text: &str) -> Compiled {
    let mut diagnostics = Vec::new();
    let spec = with_deep_stack(|| passes(file_name, text, &mut diagnostics));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    diagnostics.dedup();
    // A mistake leaves things unused that would not be without it.
    let failed = diagnostics.iter().any(Diagnostic::is_error);
    diagnostics.retain(|diagnostic| !failed || diagnostic.code != "Unused");
    Compiled { spec: (!failed).then_some(spec), diagnostics }
}

/// Runs a walk over a spec's formulas, however deep they are.
pub fn with_deep_stack<R>(walk: impl FnOnce() -> R) -> R {
    stacker::grow(STACK, walk)
}

fn passes(file_name: &str, text: &str, diagnostics: &mut Vec<Diagnostic>) -> ir::Spec {
    let ast = parse::parse(text, diagnostics);
    // Every declaration has its place in the schema, and every function its signature.
    let mut compiler = resolve::resolve(text, &ast, diagnostics);
    // No names and no sugar are left, and what holds without being written has been derived.
    compiler.compile_bodies();
    unused::check(&mut compiler);
    let mut spec = compiler.finish(file_name);
    effects::infer(&mut spec);
    restrictions::check(&spec, diagnostics);
    // Each message stands under the test that keeps it from following another.
    silence::guard_reports(&mut spec);
    spec
}
