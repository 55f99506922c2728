//! The ways to write a `$span`.

use jiapi_runtime::{Diagnostic, Span};

use super::document::{Document, Item, Token};
use crate::tree::{Read, Source, mistake};

/// A position as it is written: a byte, or a line and a column.
enum Position {
    Byte(Item),
    Column(Item, Item),
}

/// The part of the source that `item` stands for.
pub fn read(document: &Document, item: Item, source: &Source) -> Read<Span> {
    let number = |item| {
        let written = document.written(item);
        written.strip_suffix(".0").unwrap_or(written).parse::<usize>().map_err(|_| {
            let found = document.describe(item);
            mistake(
                document.span(item),
                format!("expected a position in the source, found {found}"),
            )
        })
    };
    let offset = |position| {
        let (found, first, last) = match position {
            Position::Byte(byte) => (source.at_byte(number(byte)?), byte, byte),
            Position::Column(line, column) => {
                (source.at_column(number(line)?, number(column)?), line, column)
            }
        };
        let (first, last) = (document.span(first), document.span(last));
        found.map_err(|why| mistake(first.min(last).to(first.max(last)), why))
    };
    let [start, end] = ends(document, item)?;
    let (start, end) = (offset(start)?, offset(end)?);
    if start > end {
        let error = mistake(document.span(item), "this span ends before it starts");
        return Err(error.with_help("its second part is its end, not its length").into());
    }
    Ok(Span::new(source.file, start..end))
}

fn ends(document: &Document, item: Item) -> Read<[Position; 2]> {
    let by_name = parts(document, item, &["line", "column", "end_line", "end_column"])?;
    if let [line, column, end_line, end_column] = by_name[..] {
        return Ok([Position::Column(line, column), Position::Column(end_line, end_column)]);
    }
    let position = |part| match parts(document, part, &["line", "column"])?[..] {
        [line, column] => Ok(Position::Column(line, column)),
        _ if matches!(document.kind(part), Token::List | Token::Object) => {
            Err(malformed(document.span(item)))
        }
        _ => Ok(Position::Byte(part)),
    };
    match parts(document, item, &["start", "end"])?[..] {
        [start, end] => Ok([position(start)?, position(end)?]),
        _ => Err(malformed(document.span(item))),
    }
}

/// The elements of a list, or those of these keys that an object has.
fn parts(document: &Document, item: Item, keys: &[&str]) -> Read<Vec<Item>> {
    if document.kind(item) == Token::List {
        return Ok(document.elements(item).take(keys.len() + 1).collect());
    }
    keys.iter().filter_map(|key| document.get(item, key).transpose()).collect()
}

fn malformed(span: Span) -> Box<Diagnostic> {
    mistake(span, "a `$span` is `[start, end]` in bytes, or `[[line, column], [line, column]]`")
}
