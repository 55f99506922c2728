//! Between places in a text and in an earlier one, such as the last that has parsed.

use std::ops::Range;
use std::time::{Duration, Instant};

use jiapi_runtime::Span;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

/// After this, the rest of the differences count as one.
const PATIENCE: Duration = Duration::from_millis(50);

/// Where two texts differ, in order: each time the old bytes, and the new.
#[derive(Default)]
pub struct Drift(Vec<[Range<usize>; 2]>);

const OLD: usize = 0;
const NEW: usize = 1;

/// Words, and the other characters one by one.
fn pieces(text: &str) -> Vec<&str> {
    let mut rest = text;
    let next = || {
        let length = crate::language::word_around(rest, 0).end.max(rest.chars().next()?.len_utf8());
        let (piece, later) = rest.split_at(length);
        rest = later;
        Some(piece)
    };
    std::iter::from_fn(next).collect()
}

/// The differences between texts that are cut into these parts, and start at these offsets.
fn differences(
    parts: [Vec<&str>; 2],
    starts: [usize; 2],
    deadline: Instant,
) -> Vec<[Range<usize>; 2]> {
    let steps =
        capture_diff_slices_deadline(Algorithm::Myers, &parts[OLD], &parts[NEW], Some(deadline));
    let (mut ends, mut all) = (starts, Vec::new());
    for step in steps {
        let counts = [step.old_range(), step.new_range()];
        let ranges = [OLD, NEW].map(|side| {
            let start = ends[side];
            ends[side] +=
                parts[side][counts[side].clone()].iter().map(|part| part.len()).sum::<usize>();
            start..ends[side]
        });
        all.extend((step.tag() != DiffTag::Equal).then_some(ranges));
    }
    all
}

impl Drift {
    pub fn between(old: &str, new: &str) -> Self {
        let deadline = Instant::now() + PATIENCE;
        let lines = [old, new].map(|text| text.split_inclusive('\n').collect());
        let within = |[was, is]: [Range<usize>; 2]| {
            differences(
                [pieces(&old[was.clone()]), pieces(&new[is.clone()])],
                [was.start, is.start],
                deadline,
            )
        };
        Drift(differences(lines, [0, 0], deadline).into_iter().flat_map(within).collect())
    }

    /// An offset where text has changed comes to the start of the change, or to its end.
    fn moved(&self, offset: u32, (from, to): (usize, usize), is_end: bool) -> u32 {
        let offset = offset as usize;
        let is_before = |change: &[Range<usize>; 2]| {
            change[from].start < offset || !is_end && change[from].end == offset
        };
        let Some(last) = self.0[..self.0.partition_point(is_before)].last() else {
            return offset as u32;
        };
        match offset.checked_sub(last[from].end) {
            Some(distance) => (last[to].end + distance) as u32,
            None if is_end => last[to].end as u32,
            None => last[to].start as u32,
        }
    }

    fn touches(&self, range: Range<usize>, side: usize) -> bool {
        self.0.iter().any(|change| change[side].start < range.end && range.start < change[side].end)
    }

    /// Where an offset of the new text was, or else the nearest place.
    pub fn near_old(&self, offset: u32) -> u32 {
        self.moved(offset, (NEW, OLD), false)
    }

    /// The same, unless the character there is new.
    pub fn to_old(&self, offset: u32) -> Option<u32> {
        (!self.touches(offset as usize..offset as usize + 1, NEW)).then(|| self.near_old(offset))
    }

    /// What has become of a span, which may have changed within.
    pub fn around_new(&self, span: Span) -> Span {
        let start = self.moved(span.start, (OLD, NEW), false);
        Span { start, end: self.moved(span.end, (OLD, NEW), true).max(start), ..span }
    }

    /// Where a span is now, if it has not changed.
    pub fn to_new(&self, span: Span) -> Option<Span> {
        (!self.touches(span.range(), OLD)).then(|| self.around_new(span))
    }

    /// The old text with only the line of an offset taken from the new one, and that offset in it.
    pub fn graft(old: &str, new: &str, offset: usize) -> Option<(String, usize)> {
        let lines = [old, new].map(|text| text.split_inclusive('\n').collect());
        let changes = differences(lines, [0, 0], Instant::now() + PATIENCE);
        let has_offset = |[_, is]: &[Range<usize>; 2]| {
            is.contains(&offset) || is.end == new.len() && is.end == offset
        };
        let Some([was, is]) = changes.iter().find(|change| has_offset(change)).cloned() else {
            return Some((old.into(), Drift(changes).to_old(offset as u32)? as usize));
        };
        Some((
            [&old[..was.start], &new[is.clone()], &old[was.end..]].concat(),
            was.start + offset - is.start,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BEFORE: &str = "let a = 1;\nlet bé = a;\nlet c = bé;\n";
    const AFTER: &str = "let a = (1;\n\nlet bé = a;\nlet cc = bé +\n";

    fn span(text: &str, part: &str) -> Span {
        let start = text.rfind(part).unwrap();
        Span::new(0, start..start + part.len())
    }

    #[test]
    fn what_is_unchanged_is_found_between_and_beside_changes() {
        let drift = Drift::between(BEFORE, AFTER);
        for part in ["1", "bé = a", "bé"] {
            assert_eq!(drift.to_new(span(BEFORE, part)), Some(span(AFTER, part)), "{part}");
            assert_eq!(
                drift.to_old(span(AFTER, part).start),
                Some(span(BEFORE, part).start),
                "{part}"
            );
        }
    }

    #[test]
    fn a_word_that_has_grown_is_another() {
        let drift = Drift::between(BEFORE, AFTER);
        assert_eq!(
            (drift.to_new(span(BEFORE, "c")), drift.to_old(span(AFTER, "cc").start)),
            (None, None)
        );
        assert_eq!(drift.around_new(span(BEFORE, "let c = bé")), span(AFTER, "let cc = bé"));
    }

    #[test]
    fn a_graft_leaves_other_changes_out() {
        let (text, offset) = Drift::graft(BEFORE, AFTER, AFTER.len() - 1).unwrap();
        assert_eq!(text.split_at(offset), ("let a = 1;\nlet bé = a;\nlet cc = bé +", "\n"));
    }
}
