//! Finds the quotes and the kinds of escape in the rule for a string.

use jiapi_runtime::support::parsing::Quotes;

use super::peg::{Peg, Term, TermKind};

const QUOTES: [char; 3] = ['"', '\'', '`'];

impl Peg {
    /// What can stand around the text of a string, longest first. The last is nothing at all.
    pub fn quotes(&self, term: &Term) -> Vec<Quotes> {
        let mut all = Vec::new();
        let (mut pending, mut seen) = (vec![term], Vec::new());
        while let Some(term) = pending.pop() {
            match &term.kind {
                TermKind::Rule(rule) if !seen.contains(rule) => {
                    seen.push(*rule);
                    pending.push(&self.rules[*rule].body);
                }
                TermKind::Choice(parts) => pending.extend(parts.iter().rev()),
                TermKind::Sequence(parts) => all.extend(self.quotes_around(term, parts)),
                // Quoted pieces in a row are the usual way to say that a quote is doubled.
                TermKind::Repeat { term, min: 1, max: None }
                    if matches!(term.kind, TermKind::Sequence(_)) =>
                {
                    let pieces = self.quotes_around(term, term.parts()).into_iter();
                    let pieces = pieces.filter(|it| it.open == it.close);
                    all.extend(pieces.map(|it| Quotes { is_doubled: true, ..it }));
                }
                _ => {}
            }
        }
        all.sort_by_key(|quotes| usize::MAX - quotes.open.len());
        let has_escapes = all.is_empty() && self.has_escapes(term);
        all.push(Quotes { open: "".into(), close: "".into(), has_escapes, is_doubled: false });
        all
    }

    pub fn is_quoted(&self, term: &Term) -> bool {
        self.quotes(term).iter().any(|quotes| quotes.open.contains(QUOTES))
    }

    /// The opening quote can have a prefix, as in `"b"? ~ "\""`, and the closing one a suffix.
    fn quotes_around(&self, whole: &Term, parts: &[Term]) -> Vec<Quotes> {
        let spelled = |parts: &[Term]| {
            self.spellings(&TermKind::Sequence(parts.to_vec()).into(), true).unwrap_or_default()
        };
        let parts: Vec<_> = parts.iter().filter(|part| !part.is_lookahead()).cloned().collect();
        let Some((last, rest)) = parts.split_last() else { return Vec::new() };
        let quotes = |open: &String, close: &String| Quotes {
            open: open.clone().into(),
            close: close.clone().into(),
            has_escapes: self.has_escapes(whole),
            is_doubled: rest.iter().any(|part| self.names(part, &close.repeat(2))),
        };
        if let (Some(first @ Term { kind: TermKind::Push(_), .. }), TermKind::BuiltIn(name)) =
            (rest.first(), &last.kind)
            && name == "POP"
        {
            let marks =
                spelled(std::slice::from_ref(first)).into_iter().filter(|it| it.contains(QUOTES));
            return marks.map(|mark| quotes(&mark, &mark)).collect();
        }
        // Other marks, such as `[[` and `]]`, count where any text can be between them.
        if let [first, inside @ Term { kind: TermKind::Repeat { .. }, .. }] = rest
            && let (TermKind::Literal { text: open, .. }, TermKind::Literal { text: close, .. }) =
                (&first.kind, &last.kind)
            && inside.has_built_in("ANY")
            && !close.trim().is_empty()
        {
            return vec![quotes(open, close)];
        }
        let is_close =
            |all: &Vec<String>| !all.is_empty() && all.iter().all(|it| it.starts_with(QUOTES));
        let ends = (1..=rest.len().min(2)).map(|count| spelled(&parts[parts.len() - count..]));
        let closers = ends.into_iter().find(is_close).unwrap_or_default();
        let is_open =
            |all: &Vec<String>| !all.is_empty() && all.iter().all(|it| it.contains(QUOTES));
        let openers = (1..=rest.len().min(3)).map(|count| spelled(&rest[..count])).find(is_open);
        let mut all = Vec::new();
        for open in openers.unwrap_or_default() {
            all.extend(closers.iter().map(|close| quotes(&open, close)));
        }
        all
    }

    /// Whether some part of a term has just this spelling.
    fn names(&self, term: &Term, text: &str) -> bool {
        let is_it = |kind: &TermKind| match kind {
            TermKind::Repeat { term, min: 2, max: Some(2) } => self
                .spellings(term, true)
                .is_some_and(|all| all.len() == 1 && all[0].repeat(2) == text),
            _ => self.spellings(&kind.clone().into(), true).is_some_and(|all| all == [text]),
        };
        self.leads_to(term, &is_it)
    }

    /// Whether it names a backslash.
    fn has_escapes(&self, term: &Term) -> bool {
        let is_escape = |kind: &TermKind| matches!(kind, TermKind::Literal { text, .. } if text.starts_with('\\'));
        self.leads_to(term, &is_escape)
    }
}
