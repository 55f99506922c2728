//! A program together with the rules that it is checked by.

use std::marker::PhantomData;

use jiapi_report::Sources;
use jiapi_runtime::Diagnostic;

use crate::classes::{espresso, java, java_subset, java_subset_bottom_up, notation};
use crate::dialects::{self, Dialect};
use crate::front::Parsed;

/// A checker, and the dialect that it takes.
pub trait Rules {
    const DIALECT: &Dialect;

    fn check(parsed: &Parsed, threads: usize) -> Vec<Diagnostic>;
}

macro_rules! rules {
    ($($(#[$about:meta])* $name:ident = $module:ident in $dialect:ident,)*) => {$(
        $(#[$about])*
        pub struct $name;

        impl Rules for $name {
            const DIALECT: &Dialect = &dialects::$dialect;

            fn check(parsed: &Parsed, threads: usize) -> Vec<Diagnostic> {
                let checker = $module::Checker::new(&parsed.tree).with_threads(threads);
                checker.check(parsed.program);
                checker.diagnostics()
            }
        }
    )*};
}

rules! {
    /// Espresso, by `specs/espresso.jiapi`.
    Espresso = espresso in ESPRESSO,
    /// The part of Java that has Espresso's syntax, by `specs/java.jiapi`.
    Java = java in JAVA,
    /// A smaller part of Java, by `specs/java-subset.jiapi`.
    TopDown = java_subset in SUBSET,
    /// The same, checked without a context.
    BottomUp = java_subset_bottom_up in SUBSET,
}

/// A program that is to be checked by the rules `R`.
pub struct Program<R> {
    pub parsed: Parsed,
    rules: PhantomData<R>,
}

impl<R: Rules> example_driver::Program for Program<R> {
    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>> {
        Self::parse_on_threads(sources, files, 1)
    }

    fn parse_on_threads(
        sources: &mut Sources,
        files: u32,
        threads: usize,
    ) -> Result<Self, Vec<Diagnostic>> {
        Ok(Program { parsed: Parsed::of(sources, files, R::DIALECT, threads)?, rules: PhantomData })
    }

    fn node_count(&self) -> usize {
        self.parsed.tree.node_count()
    }

    fn tree(&self) -> String {
        notation(&self.parsed.tree, self.parsed.program)
    }

    fn check(&self, threads: usize) -> Vec<Diagnostic> {
        R::check(&self.parsed, threads)
    }
}
