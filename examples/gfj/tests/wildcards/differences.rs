//! The ways in which the calculus differs from Java, as `docs/wildcards.md` lists them, and how to
//! recognise each.

/// A question that only one of the two checkers accepts.
#[derive(Debug)]
pub struct Difference {
    pub question: String,
    /// Our messages, if we refuse it.
    pub ours: Option<String>,
    /// javac's code for its first error.
    pub theirs: Option<String>,
    /// Whether javac accepts the program with the type arguments that we have found.
    pub compiles_written_out: bool,
}

pub struct Kind {
    pub name: &'static str,
    /// A method for a subclass of the library's `Tools`.
    pub example: &'static str,
    criterion: fn(&Difference) -> bool,
}

pub const KINDS: [Kind; 7] = [
    Kind {
        name: "type arguments",
        example: "List<? super Cat> m(List<Animal> a, List<? super Cat> b) \
                  { return this.id(this.pick(a, b)); }",
        criterion: |it| it.theirs.is_some() && it.compiles_written_out,
    },
    Kind {
        name: "bound of a variable",
        example: "<T0 extends List<? extends Cat>> Cat m(T0 l) { return this.head(l); }",
        criterion: |it| it.javac_says("cant.apply") && it.has_wildcard_in_a_bound(),
    },
    Kind {
        name: "branches as an argument",
        example: "Cat m(List<? extends Cat> l) { return this.head((if l else l)); }",
        criterion: |it| {
            it.javac_says("cant.apply")
                && it.branches().any(|(before, _)| before.ends_with('(') || before.ends_with(", "))
        },
    },
    Kind {
        name: "branches as a receiver",
        example: "Object m(List<? super Cat> a, List<Animal> b, Cat c) \
                  { return (if a else b).add(c); }",
        criterion: |it| {
            it.theirs.is_some() && it.branches().any(|(_, after)| after.starts_with('.'))
        },
    },
    Kind {
        name: "linked lower bounds",
        example: "<T0 extends Cat> Object m(Span<? super Cat, ? super T0> s) { return s; }",
        criterion: |it| it.javac_says("not.within.bounds") && it.question.contains("Span<? super"),
    },
    Kind {
        name: "captured result",
        example: "Object m(List<? extends List<? super Cat>> a, List<Cat> b) \
                  { return this.same(a.with(b)); }",
        criterion: |it| it.we_say("error[Mismatch]") && it.we_say("CAP#") && it.nests_calls(),
    },
    Kind {
        name: "cast",
        example: "Object m(List<Object> l) { return ((Cage<?>) l); }",
        criterion: |it| it.we_say("error[Cast]") || it.javac_says("prob.found.req") && it.casts(),
    },
];

impl Difference {
    /// The first kind whose criterion holds.
    pub fn kind(&self) -> Option<&'static str> {
        KINDS.iter().find(|kind| (kind.criterion)(self)).map(|kind| kind.name)
    }

    fn javac_says(&self, code: &str) -> bool {
        self.theirs.as_ref().is_some_and(|theirs| theirs.contains(code))
    }

    fn we_say(&self, text: &str) -> bool {
        self.ours.as_ref().is_some_and(|ours| ours.contains(text))
    }

    fn body(&self) -> &str {
        self.question.split_once("return ").map_or("", |(_, body)| body)
    }

    fn has_wildcard_in_a_bound(&self) -> bool {
        let generics = self.question.find("{ <").map(|at| &self.question[at + 2..]);
        generics.is_some_and(|text| bracketed(text, ['<', '>']).contains('?'))
    }

    /// The text of the body before and after each `?:`.
    fn branches(&self) -> impl Iterator<Item = (&str, &str)> {
        self.body().match_indices("(if ").map(|(at, _)| {
            let (before, rest) = self.body().split_at(at);
            (before, &rest[bracketed(rest, ['(', ')']).len()..])
        })
    }

    /// Whether a call is among the arguments of another.
    fn nests_calls(&self) -> bool {
        let body = self.body();
        let mut calls = body.match_indices('(').filter(|(at, _)| !is_grouping(&body[..*at]));
        calls.any(|(at, _)| bracketed(&body[at..], ['(', ')'])[1..].contains('('))
    }

    fn casts(&self) -> bool {
        let mut after_two_brackets = self.body().split("((").skip(1);
        after_two_brackets.any(|rest| rest.trim_start_matches('(').starts_with(char::is_uppercase))
    }
}

/// Whether a `(` after this text only groups, and starts no arguments.
fn is_grouping(before: &str) -> bool {
    !before.ends_with(|c: char| c.is_alphanumeric() || c == '>')
}

/// The start of `text`, which is an opening bracket, up to the one that closes it.
fn bracketed(text: &str, [open, close]: [char; 2]) -> &str {
    let mut depth = 0;
    let is_last = |c| {
        depth += i32::from(c == open) - i32::from(c == close);
        depth == 0
    };
    text.find(is_last).map_or(text, |end| &text[..=end])
}
