//! Rules that take the place of another file's.

use jiapi_runtime::Span;

use crate::ast::Ident;
use crate::compiler::{Compiler, Source};
use crate::ir::{FunctionId, Role};
use crate::link::misplaced_override;

/// A rule that is overridden. It is compiled only if `super` calls it, since it may not fit the spec
/// as it now stands.
pub struct Overridden<'a> {
    pub by: FunctionId,
    pub function: FunctionId,
    asleep: Option<(Role, Source<'a>)>,
}

impl<'a> Compiler<'a> {
    /// Whether a rule called `name` can take the place of the one at `old`; if not, that is reported.
    pub(super) fn may_replace(&mut self, name: &Ident, overrides: bool, old: Span) -> bool {
        if !overrides {
            self.duplicate(name, old);
            return false;
        }
        // Where two files override one rule, a file that builds on both settles it with a third.
        self.clashes.retain(|clash| {
            !(clash.span == old
                && clash.labels.iter().all(|label| self.files.sees(name.span, label.span)))
        });
        self.clashes.extend(misplaced_override(self.files, &name.text, name.span, old));
        true
    }

    pub(super) fn replace(&mut self, function: FunctionId, by: FunctionId) {
        let old = &mut self.functions[function];
        old.name = format!("super {}", old.name);
        let role = std::mem::replace(&mut old.role, Role::Derived);
        let source = std::mem::replace(&mut self.sources[function.0], Source::Taken);
        self.overridden.push(Overridden { by, function, asleep: Some((role, source)) });
    }

    /// What `super` means in a function: the last rule before it from a file that it builds on.
    pub(crate) fn wake_super(&mut self, of: FunctionId) -> Option<FunctionId> {
        let before = |id| self.overridden.iter().position(|each| each.by == id);
        let chain: Vec<_> =
            std::iter::successors(before(of), |&at| before(self.overridden[at].function)).collect();
        let is_seen = |at: &&usize| {
            self.files
                .sees(self.functions[of].span, self.functions[self.overridden[**at].function].span)
        };
        let at = *chain.iter().find(is_seen).or(chain.first())?;
        Some(self.wake(at))
    }

    /// Compiles every rule that is overridden, for the names in it.
    pub(crate) fn wake_all(&mut self) {
        (0..self.overridden.len()).for_each(|at| _ = self.wake(at));
    }

    fn wake(&mut self, at: usize) -> FunctionId {
        let Overridden { function, ref mut asleep, .. } = self.overridden[at];
        if let Some((role, source)) = asleep.take() {
            (self.functions[function].role, self.sources[function.0]) = (role, source);
            self.compile(function);
        }
        function
    }

    /// Where the rules are that no longer take part.
    pub(crate) fn replaced_spans(&self) -> Vec<Span> {
        self.overridden
            .iter()
            .filter(|each| each.asleep.is_some())
            .map(|each| self.functions[each.function].span)
            .collect()
    }
}
