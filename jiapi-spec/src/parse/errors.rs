//! Syntax errors in the user's words.

use jiapi_runtime::support::describe_character;
use jiapi_runtime::{Diagnostic, Span};
use pest::error::{Error, ErrorVariant, InputLocation};

use super::Rule;
use crate::mistake::{Mistake, either, nearest};

const DECLARATIONS: [&str; 28] = [
    "extends",
    "include",
    "grammar",
    "override",
    "file",
    "package",
    "use",
    "code",
    "host",
    "atomic",
    "constr",
    "record",
    "node",
    "sort",
    "enum",
    "namespace",
    "context",
    "attribute",
    "pool",
    "overloads",
    "def",
    "clause",
    "action",
    "test",
    "law",
    "given",
    "waive",
    "sample",
];

/// How a token that only separates is written.
pub(super) fn punctuation(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::open_paren => "`(`",
        Rule::close_paren => "`)`",
        Rule::open_bracket => "`[`",
        Rule::close_bracket => "`]`",
        Rule::open_brace => "`{`",
        Rule::close_brace => "`}`",
        Rule::close_angle => "`⟩`",
        Rule::close_bar => "`|`",
        Rule::close_quote => "a closing `\"`",
        Rule::close_rust => "`:}`",
        Rule::colon => "`:`",
        Rule::gets => "`<-`",
        Rule::equals => "`=`",
        Rule::arrow => "`=>`",
        Rule::maps_to => "`->`",
        Rule::word_else => "`else`",
        Rule::word_for => "`for`",
        Rule::end | Rule::stop | Rule::EOI => "the end of the line",
        _ => return None,
    })
}

fn phrase(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::expr | Rule::form | Rule::chain | Rule::number => "a formula",
        Rule::annotation => "an annotation, such as `type`",
        Rule::pattern | Rule::arm => "a pattern",
        Rule::field => "a field",
        Rule::string | Rule::verbatim => "a string",
        Rule::symbols | Rule::operator => "a rule or a literal",
        Rule::target | Rule::qualified => "a node or a constant",
        Rule::or_child => "`or child`",
        Rule::fixity => "`left`, `right`, `nonassoc`, `prefix`, `postfix`",
        Rule::rust => "Rust between `{:` and `:}`",
        Rule::definition => "`def`",
        Rule::name | Rule::binder | Rule::shape | Rule::ladder | Rule::rungs | Rule::generator => {
            "a name"
        }
        Rule::unknown
        | Rule::subjects
        | Rule::parameter
        | Rule::side
        | Rule::alias
        | Rule::constant_def => "a name",
        _ => return None,
    })
}

/// Explains why the declaration at `start` did not parse.
pub(super) fn explain(file: u32, text: &str, start: usize, error: &Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let at = start + at;
    let operator = ["==", "=>", "!=", "<-", "->"].into_iter().find(|it| text[at..].starts_with(it));
    let token = operator.unwrap_or(token_at(&text[at..]));
    let span = Span::new(file, at..at + token.len());
    let (wanted, refused) = match &error.variant {
        ErrorVariant::ParsingError { positives, negatives } => (&positives[..], &negatives[..]),
        ErrorVariant::CustomError { .. } => (&[][..], &[][..]),
    };
    if refused.contains(&Rule::too_deep) {
        return Mistake::Limit
            .at(span, "this is nested too deeply")
            .with_help("move a part into a `def`");
    }
    let found = match token.chars().next() {
        None if at == text.len() => "nothing more".into(),
        None => "the end of the line".into(),
        Some(c) if c.is_alphanumeric() || c == '_' || operator.is_some() => format!("`{token}`"),
        Some(c) => describe_character(c),
    };
    let expected = if at == start { "a declaration".into() } else { expectation(wanted) };
    let mut diagnostic = Mistake::Syntax.at(span, format!("expected {expected}, found {found}"));
    diagnostic.help.extend(advice(&text[start..at], &text[at..]));
    if wanted.iter().any(|rule| {
        matches!(
            rule,
            Rule::close_paren | Rule::close_bracket | Rule::close_brace | Rule::close_rust
        )
    }) && let Some(open) = unclosed(&text[start..at]).map(|open| start + open)
        && text[open..at].contains('\n')
        && !wanted.contains(&Rule::stop)
    {
        diagnostic = diagnostic.with_label(Span::new(file, open..open + 1), "opened here");
    }
    diagnostic
}

fn expectation(wanted: &[Rule]) -> String {
    let mut phrases: Vec<_> = wanted.iter().filter_map(|&rule| phrase(rule)).collect();
    // Whatever else could start here is a kind of formula.
    if let Some(kind) = ["a pattern", "a formula"].into_iter().find(|kind| phrases.contains(kind)) {
        phrases = vec![kind];
    }
    phrases.extend(wanted.iter().filter_map(|&rule| punctuation(rule)));
    phrases.sort_by_key(|phrase| phrase.starts_with('`'));
    phrases.dedup();
    if phrases.is_empty() { "something else".into() } else { either(&phrases) }
}

fn token_at(rest: &str) -> &str {
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
    let first = rest.chars().next().filter(|&c| c != '\n').map_or(0, char::len_utf8);
    &rest[..word.max(first)]
}

/// The last bracket of `text` that nothing closes.
fn unclosed(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.char_indices().rev().find_map(|(at, c)| {
        depth += i32::from(")]}".contains(c)) - i32::from("([{".contains(c));
        (depth < 0).then_some(at)
    })
}

/// What to write instead, for habits from other languages.
fn advice(before: &str, rest: &str) -> Option<String> {
    let token = token_at(rest);
    if before.is_empty() && !matches!(token, "“" | "”" | "/") {
        return Some(match nearest(token, DECLARATIONS) {
            _ if token == "import" => "write `include` for a spec, or `use` for Rust".into(),
            _ if token == "part" => {
                "a part starts with `part of \"whole.jiapi\"`, and the whole includes it".into()
            }
            Some(word) => format!("did you mean `{word}`?"),
            None => "a declaration starts with a word such as `atomic`, `node`, `def` or `action`"
                .into(),
        });
    }
    let line = before.rsplit('\n').next().unwrap_or("");
    let previous = line.split_whitespace().next_back().unwrap_or("");
    let advice = match (previous, token) {
        (_, "“" | "”" | "‘" | "’" | "'") => "a string stands between plain double quotes",
        (_, "/") if rest.starts_with("/*") => "this comment has no `*/`",
        _ if before.trim_start_matches("override ").starts_with("overloads") => {
            "a row is `f | \"+\" (a: P, b?: Q) -> R where X in xs, Y: type, (condition)`"
        }
        _ if before.trim_start_matches("override ").starts_with("grammar") => {
            "a line here is `rule -> Node`, `rule called \"words\"`, `start rule`, or \
             `operators rule { left \"+\" -> Binary(Add), … }`"
        }
        (_, "↪" | "↳") => "this marks a wrapped line in print; delete it",
        ("if", _) | (_, "else") if !before.contains("check") || previous == "if" => {
            "a conditional is written `condition => a, b`"
        }
        ("for" | "while", _) => "a loop is written `forall x in xs : statement`",
        (_, "=") if line.contains(" help ") || line.contains(" note ") => {
            "a conditional after `note` or `help` needs parentheses"
        }
        (_, "?") if line.contains("forall ") => {
            "a quantifier takes no test among its generators: write `forall x in xs : P?(x) => …`"
        }
        (_, "<") if rest.starts_with("<<") => {
            "a value of the host's is written `{: … :}`; a node's field is `n.name`, and a list `[a, b]`"
        }
        (_, ".") if rest.starts_with("..") && before.trim_start().starts_with("constr") => {
            "the two ends of a range are declared as `[low..high]`"
        }
        ("not", _) => "negation is written `!` or `¬`",
        ("var", _) => "a variable is declared with `def x <- value`",
        (_, ":" | "=") if rest.starts_with(":=") || line.ends_with(':') && token == "=" => {
            "assignability is written `:=T`, with no space; assignment is `<-`"
        }
        (_, "(")
            if line.trim_start().starts_with("def ") && line.starts_with(char::is_whitespace) =>
        {
            "a function is defined outside any action or block"
        }
        _ => return None,
    };
    Some(advice.into())
}
