//! Syntax errors, in the words of the language.

use std::ops::Range;

use super::building::Flaw;
use super::table::{Expected, Grammar};
use super::{Pest, Refusal, Step};
use crate::values::text::describe_character;
use crate::{Diagnostic, Span, grow_stack};

const CODE: &str = "Syntax";
const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

/// A longer list helps nobody.
const MOST_CHOICES: usize = 10;

/// How far back a misspelt keyword is looked for, and how often the text is parsed again for that.
const MOST_WORDS: usize = 24;
const MOST_TRIES: usize = 4;

/// The bracket that stands for too many. Where a stack ends varies, and where this opens does not.
const BLAMED_LEVEL: usize = 100;

pub(super) struct Explainer<'a, 't> {
    pub(super) grammar: &'a Grammar,
    pub(super) pest: Pest<'a>,
    pub(super) start: usize,
    pub(super) text: &'t str,
    pub(super) file: u32,
}

/// What the text before some offset leaves.
#[derive(Default)]
struct Before {
    /// The offsets of the brackets that are open, outermost first.
    open: Vec<usize>,
    /// Each token, apart from space.
    tokens: Vec<Range<usize>>,
}

impl Explainer<'_, '_> {
    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range)
    }

    fn error(&self, range: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(CODE, self.span(range), message)
    }

    pub(super) fn flaw(&self, flaw: Flaw) -> Diagnostic {
        match flaw {
            Flaw::TooDeep(at) => self.too_deep(at),
            Flaw::TooLarge(span, room) => {
                self.error(span.range(), format!("this number does not fit in {room}"))
            }
            Flaw::Chained([first, second]) => {
                let [earlier, later] = [first, second].map(|span| &self.text[span.range()]);
                self.error(second.range(), format!("`{later}` cannot follow `{earlier}`"))
                    .with_label(first, "these operators do not chain")
                    .with_help("put one of them in parentheses, with its operands")
            }
        }
    }

    pub(super) fn refusal(&self, refusal: &Refusal) -> Diagnostic {
        match &refusal.cause {
            Ok(rules) => self.unexpected(refusal.at, rules),
            Err(_) if refusal.is_for_depth() => self.too_deep(refusal.at),
            Err(_) => self
                .error(self.token(refusal.at), "the parser takes too long here")
                .with_note("a grammar whose alternatives start alike reads nested text many times"),
        }
    }

    fn too_deep(&self, at: usize) -> Diagnostic {
        let at = self.before(at).open.get(BLAMED_LEVEL).copied().unwrap_or(at);
        self.error(self.token(at), "this is nested too deeply")
    }

    fn unexpected(&self, at: usize, rules: &[usize]) -> Diagnostic {
        if let Some(error) = self.inside_token(at) {
            return error;
        }
        let before = self.before(at);
        let innermost = before.open.last().and_then(|&open| {
            let (_, closer) = BRACKETS.iter().find(|(it, _)| self.text[open..].starts_with(it))?;
            Some((open, *closer))
        });
        let wanted = self.wanted(rules, innermost.map(|(_, closer)| closer));
        let literals: Vec<_> = wanted.iter().map(|each| each.literal()).collect();
        let (token, last) = (self.token(at), before.tokens.last().map_or(0, |last| last.end));
        // A sign that is missing at the end of a line is not the fault of the next.
        let ends_line = matches!(literals[..], [Some(sign)] if !is_word(sign))
            && last > 0
            && self.text[last..at].contains('\n');
        let place = if ends_line || at == self.text.len() { last..last } else { token.clone() };
        let mut error = self.error(place.clone(), self.message(&wanted, token.clone()));
        if let Some((open, closer)) = innermost
            && literals.contains(&Some(closer))
            && self.text[open..place.start].contains('\n')
        {
            error = error.with_label(self.span(open..open + 1), "opened here");
        }
        let words = [token.clone()].into_iter().chain(before.tokens.into_iter().rev());
        let Some((word, keyword)) = self.misspelling(words, token.end.max(at + 1)) else {
            return error;
        };
        let written = &self.text[word.clone()];
        error
            .with_help(format!("did you mean `{keyword}` for `{written}`?"))
            .with_fix(self.span(word), keyword)
    }

    /// One of these `words` and a keyword like it, in whose place the parser gets beyond `end`.
    fn misspelling(
        &self,
        words: impl Iterator<Item = Range<usize>>,
        end: usize,
    ) -> Option<(Range<usize>, String)> {
        // Whether the language takes a keyword in another case is for the parser to say.
        let mut keywords: Vec<_> = (self.literals().filter(|keyword| is_word(keyword)))
            .flat_map(|keyword| [keyword.into(), keyword.to_uppercase(), keyword.to_lowercase()])
            .collect();
        keywords.sort();
        keywords.dedup();
        let near = words.take(MOST_WORDS).flat_map(|word| {
            let written = &self.text[word.clone()];
            let is_strange = is_word(written) && !keywords.iter().any(|keyword| keyword == written);
            let is_near = move |it: &&String| is_strange && strsim::osa_distance(it, written) == 1;
            keywords.iter().filter(is_near).map(move |it| (word.clone(), it.clone()))
        });
        near.take(MOST_TRIES).find(|(word, keyword)| {
            let mut mended = self.text.to_string();
            mended.replace_range(word.clone(), keyword);
            let outcome = grow_stack(|| (self.pest)(self.start, &mended, &mut |_| {}));
            outcome
                .err()
                .is_none_or(|it| it.cause.is_ok() && it.at + word.len() >= end + keyword.len())
        })
    }

    fn message(&self, wanted: &[&Expected], token: Range<usize>) -> String {
        let mut choices: Vec<_> = wanted.iter().map(|each| each.words()).collect();
        if choices.len() > MOST_CHOICES {
            choices.splice(MOST_CHOICES - 1.., ["something else".into()]);
        }
        let found = self.found(token);
        match &choices[..] {
            [] => format!("did not expect {found}"),
            [only] => format!("expected {only}, found {found}"),
            [rest @ .., last] => format!("expected {} or {last}, found {found}", rest.join(", ")),
        }
    }

    /// What these rules start with, where `closer` would end the innermost bracket.
    fn wanted(&self, rules: &[usize], closer: Option<&str>) -> Vec<&Expected> {
        let all = &self.grammar.expected;
        let starts = rules.iter().flat_map(|&rule| self.grammar.rules[rule].starts.iter());
        let mut wanted: Vec<_> = starts.copied().collect();
        for (summary, each) in all.iter().enumerate() {
            if let Expected::Summary(_, parts) = each
                && parts.iter().all(|part| wanted.contains(part))
            {
                wanted.retain(|each| !parts.contains(each));
                wanted.push(summary);
            }
        }
        wanted.sort_unstable();
        let mut wanted: Vec<_> = wanted.into_iter().map(|each| &all[each]).collect();
        // After a whole expression, what is missing is what ends it.
        let goes_on = |each: &&Expected| matches!(each, Expected::Operator | Expected::Sequel(_));
        if wanted.contains(&&Expected::Operator) && !wanted.iter().all(goes_on) {
            wanted.retain(|each| !goes_on(each));
        }
        wanted.sort_by_key(|each| match each.literal() {
            literal @ Some(_) if literal == closer => 0,
            Some(_) => 1,
            None => 2,
        });
        let mut seen = Vec::new();
        wanted.retain(|each| {
            seen.push(each.words());
            !seen[..seen.len() - 1].contains(&each.words())
        });
        wanted
    }

    /// The error in a string or a comment that starts at `at`, or so shortly before that the parser
    /// has taken its first character for an operator.
    fn inside_token(&self, at: usize) -> Option<Diagnostic> {
        if self.string_at(at).is_some() {
            return None;
        }
        let failures = self.grammar.delimited.iter().flat_map(|token| {
            let starts = at.saturating_sub(if token.is_comment { 2 } else { 0 })..=at;
            starts.filter_map(move |start| {
                let Refusal { at: length, cause } = self.run(token.rule, start).err()?;
                // The `f` of `f"…"` is as likely to start a name.
                let is_open =
                    token.is_comment || self.text[start..start + length].contains(['"', '\'', '`']);
                (is_open && start + length > at).then_some((
                    start + length,
                    start,
                    token,
                    cause.ok()?,
                ))
            })
        });
        let (end, start, token, rules) = failures.max_by_key(|failure| failure.0)?;
        let noun = if token.is_comment { "comment" } else { "string" };
        let wanted = self.wanted(&rules, None);
        Some(if end == self.text.len() || self.text[end..].starts_with(['\n', '\r']) {
            let opener = self.token(start);
            let is_closer =
                |it: &&str| !it.starts_with('\\') && !self.text[start..].starts_with(it);
            let mut literals = wanted.iter().filter_map(|each| each.literal());
            let closer = literals.clone().find(is_closer).or(literals.find(|it| *it != "\\"));
            let error = self.error(opener, format!("this {noun} is never closed"));
            match closer {
                Some(closer) => error.with_help(format!("end it with `{closer}`")),
                None => error,
            }
        } else {
            let character = end..self.text.ceil_char_boundary(end + 1);
            self.error(character.clone(), self.message(&wanted, character))
                .with_label(self.span(self.token(start)), format!("in this {noun}"))
        })
    }

    /// The length of a rule's match at an offset.
    fn run(&self, rule: usize, at: usize) -> Result<usize, Refusal> {
        let (mut last, rest) = (None, self.text.get(at..).unwrap_or_default());
        grow_stack(|| (self.pest)(rule, rest, &mut |steps| last = steps.last()))?;
        Ok(if let Some(Step::Leave(end)) = last { end } else { 0 })
    }

    fn string_at(&self, at: usize) -> Option<usize> {
        let mut strings = self.grammar.delimited.iter().filter(|token| !token.is_comment);
        strings.find_map(|token| self.run(token.rule, at).ok())
    }

    fn literals(&self) -> impl Iterator<Item = &str> {
        self.grammar.expected.iter().filter_map(Expected::literal)
    }

    /// A string, a word, the longest of the grammar's signs, or else one character.
    fn token(&self, at: usize) -> Range<usize> {
        let rest = &self.text[at..];
        let word = rest.find(|c: char| !is_letter(c)).unwrap_or(rest.len());
        let signs = self.literals().filter(|sign| rest.starts_with(sign) && !sign.contains(' '));
        let length = match rest.chars().next() {
            None | Some('\n' | '\r') => 0,
            Some(_) if word > 0 => word,
            Some(first) => (self.string_at(at))
                .unwrap_or_else(|| signs.map(str::len).fold(first.len_utf8(), usize::max)),
        };
        at..at + length
    }

    fn found(&self, token: Range<usize>) -> String {
        const LONGEST: usize = 30;
        let text = &self.text[token.clone()];
        let mut characters = text.chars();
        match (characters.next(), characters.next()) {
            (None, _) if token.start == self.text.len() => "the end of the file".into(),
            (None, _) => "the end of the line".into(),
            (Some(' '), None) => "a space".into(),
            (Some('\t'), None) => "a tab".into(),
            (Some(only), None) if !only.is_alphanumeric() => describe_character(only),
            _ => {
                let line = text.lines().next().unwrap_or(text);
                let shown = &line[..line.floor_char_boundary(LONGEST)];
                format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
            }
        }
    }

    fn before(&self, at: usize) -> Before {
        let (mut before, mut start) = (Before::default(), 0);
        let mut read = |step| match step {
            Step::Enter(_, at) => start = at,
            Step::Leave(end) => {
                let token = &self.text[start..end];
                if BRACKETS.iter().any(|(opener, _)| *opener == token) {
                    before.open.push(start);
                } else if BRACKETS.iter().any(|(_, closer)| *closer == token) {
                    before.open.pop();
                }
                before.tokens.extend((!token.trim().is_empty()).then_some(start..end));
            }
        };
        // If a comment is nested too deeply even for this, nothing is known.
        let _ = grow_stack(|| {
            (self.pest)(self.grammar.scan, &self.text[..at], &mut |steps| steps.for_each(&mut read))
        });
        before
    }
}

fn is_letter(character: char) -> bool {
    let is_accent = ('\u{300}'..='\u{36f}').contains(&character);
    character.is_alphanumeric() || character == '_' || is_accent
}

fn is_word(text: &str) -> bool {
    text.len() > 1 && text.chars().all(is_letter)
}

impl Expected {
    fn literal(&self) -> Option<&str> {
        if let Expected::Literal(text) | Expected::Sequel(text) = self { Some(text) } else { None }
    }

    fn words(&self) -> String {
        match self {
            Expected::Literal(text) | Expected::Sequel(text) => format!("`{text}`"),
            Expected::Phrase(words) | Expected::Summary(words, _) => words.to_string(),
            Expected::Operator => "an operator".into(),
        }
    }
}
