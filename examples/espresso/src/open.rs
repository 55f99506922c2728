//! `--open`: checks classes without the rest of their program, and says what they provide and what
//! they require of it.

use std::io::{self, Write};

use jiapi_runtime::{Diagnostic, Fragment, Need, NodeId, Provision, Type};

use crate::classes::java_subset_bottom_up::{Checker, Syntax, Tree, View};
use crate::dialects::{Dialect, SUBSET};
use crate::{Parsed, Rules};

/// The subset's rules, for a part of a program.
pub struct Open;

impl Rules for Open {
    const DIALECT: &Dialect = &SUBSET;

    fn check(parsed: &Parsed, threads: usize) -> Vec<Diagnostic> {
        let checker = Checker::new(&parsed.tree).with_threads(threads);
        let fragment = checker.fragment(parsed.program);
        if !checker.has_errors() {
            let lines = Describer { tree: &parsed.tree, checker: &checker }.lines(&fragment);
            let _ = io::stdout().write_all(lines.concat().as_bytes());
        }
        checker.diagnostics()
    }
}

/// Puts the spec's namespaces into Java's words.
struct Describer<'a> {
    tree: &'a Tree,
    checker: &'a Checker<'a>,
}

impl Describer<'_> {
    fn lines(&self, fragment: &Fragment) -> Vec<String> {
        let provided = fragment.provides.iter().filter_map(|each| self.provision(each));
        let mut required: Vec<_> =
            fragment.needs.iter().filter_map(|need| self.need(need, fragment)).collect();
        required.sort();
        required.dedup();
        provided.chain(required).map(|line| line + "\n").collect()
    }

    fn provision(&self, provision: &Provision) -> Option<String> {
        let (owner, ty) = (self.checker.show(provision.owner?), self.checker.show(provision.ty?));
        match provision.table {
            _ if ["Object", "String"].contains(&&*owner) => None,
            "variables" => Some(format!("{owner} provides field {}: {ty}", provision.name)),
            "constructors" => Some(format!("{owner} provides constructor {ty}")),
            "methods" => Some(format!("{owner} provides method {ty}")),
            _ => None,
        }
    }

    fn need(&self, need: &Need, fragment: &Fragment) -> Option<String> {
        let name = need.name.as_deref()?;
        let show = |ty: Type| self.checker.show(ty);
        let arguments = || {
            let first = need.operands.len().saturating_sub(self.arity(need.node));
            self.checker.show_together(&need.operands[first..]).join(", ")
        };
        // To require a member of a class is to require the class.
        let is_owner = |other: &Need| {
            other.table != "ancestors" && other.owner.is_some_and(|owner| show(owner) == name)
        };
        Some(match (need.table, need.owner.map(show)) {
            ("classes", _) if !fragment.needs.iter().any(is_owner) => {
                format!("requires class {name}")
            }
            ("variables", None) => format!("requires an inherited field {name}"),
            ("variables", Some(owner)) => format!("requires of {owner} a field {name}"),
            ("methods", Some(owner)) => {
                format!("requires of {owner} a method {name} that takes ({})", arguments())
            }
            ("constructors", Some(owner)) => {
                format!("requires of {owner} a constructor that takes ({})", arguments())
            }
            ("ancestors", Some(owner)) => {
                format!("requires to know whether {owner} extends {name}")
            }
            _ => return None,
        })
    }

    /// How many arguments a node passes. They are its last operands.
    fn arity(&self, node: NodeId) -> usize {
        match self.tree.view(node) {
            View::Call(call) => self.tree.len(call.args),
            View::New(new) => self.tree.len(new.args),
            View::Delegation(delegation) => self.tree.len(delegation.args),
            _ => 0,
        }
    }
}
