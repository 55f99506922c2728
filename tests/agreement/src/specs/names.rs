//! Awkward names: Rust's keywords and prelude, what the generator itself uses, and names that
//! differ only in case.

use fastrand::Rng;

use super::topics::{Topic, Topics};

const LOWER: &str = "self fn loop impl dyn super crate async await gen mut ref move struct trait \
    where while pub mod const unsafe try yield box env message report guarded element wanted \
    relation rt types ids items value result tree key all any walk scopes host visit kind intern \
    name text line action_ clone main std core format matches checker fields view nodes records \
    enums item parts seen outcome total fooBar foo_bar foo_bar_2 self_ r x x_2 x1 x_1 _x __ größe α \
    i64 bool usize str default hash eq is_equal lub type_of children_ notation reset adopt codes";

const UPPER: &str = "Self Some None Ok Err Option Result Vec Box String Into From Iterator Clone \
    Copy Debug Default Hash Eq PartialEq Sized Send Fn Drop Tree Syntax Checker View Kind Env Node \
    Name Type TypeKind Text Real Handle Value Stop Output TestTree S N R IO Io SELF ERROR ORDER \
    FooBar Foo_Bar FOO_BAR FooBar2 X1 Größe Ω New Index Item";

/// The names that a spec has not yet taken.
pub struct Names {
    lower: Vec<&'static str>,
    upper: Vec<&'static str>,
}

impl Names {
    pub fn shuffled(rng: &mut Rng, topics: &Topics) -> Self {
        // A spec's own names hide the built-in ones.
        let needed = [("super", Topic::Reuse), ("parts", Topic::Inference)];
        let is_free =
            |name: &&str| !needed.iter().any(|&(word, by)| word == *name && topics.has(by));
        let [lower, upper] = [LOWER, UPPER].map(|names| {
            let mut names: Vec<_> = names.split_whitespace().filter(is_free).collect();
            rng.shuffle(&mut names);
            names
        });
        Names { lower, upper }
    }

    pub fn lower(&mut self) -> &'static str {
        self.lower.pop().expect("a spec needs fewer names than there are")
    }

    pub fn upper(&mut self) -> &'static str {
        self.upper.pop().expect("a spec needs fewer names than there are")
    }

    /// The names that locals can have. Few come first, so that they shadow each other.
    pub fn for_locals(&self) -> &[&'static str] {
        &self.lower
    }
}

/// Distinct names for fields, which can repeat any other name.
pub fn for_fields(rng: &mut Rng, count: usize) -> Vec<&'static str> {
    let ours = ["type", "match", "let", "scope", "check", "new", "id", "code"];
    let all = LOWER.split_whitespace().chain(UPPER.split_whitespace()).chain(ours);
    rng.choose_multiple(all, count)
}

/// Distinct names for variants or codes, which can repeat those of declarations.
pub fn for_constants(rng: &mut Rng, count: usize) -> Vec<&'static str> {
    rng.choose_multiple(UPPER.split_whitespace(), count)
}
