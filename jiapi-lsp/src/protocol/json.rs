//! Places and edits, from and to the protocol's JSON.

use std::ops::Range;

use jiapi_runtime::Span;
use lsp_server::ErrorCode;
use serde_json::{Map, Value, json};

use crate::files::{Files, Position};

/// Why a request has no answer.
pub struct Refusal(pub ErrorCode, pub String);

pub type Answer<T = Value> = Result<T, Refusal>;

/// The parameter at a path such as `/position/line`.
pub fn parameter<'v, T>(
    params: &'v Value,
    path: &str,
    read: impl Fn(&'v Value) -> Option<T>,
) -> Answer<T> {
    params.pointer(path).and_then(read).ok_or_else(|| {
        let name = path[1..].replace('/', ".");
        Refusal(ErrorCode::InvalidParams, format!("`{name}` is missing or malformed"))
    })
}

pub fn read_position(value: &Value) -> Option<Position> {
    let number = |key| value[key].as_u64().map(|number| number.try_into().unwrap_or(u32::MAX));
    number("line").zip(number("character"))
}

pub fn read_range(value: &Value) -> Option<Range<Position>> {
    Some(read_position(&value["start"])?..read_position(&value["end"])?)
}

pub fn range(files: &Files, span: Span) -> Value {
    let [start, end] = [span.start, span.end.max(span.start)].map(|offset| {
        let (line, character) =
            files.lines(span.file).map_or((0, 0), |text| text.position(offset as usize));
        json!({"line": line, "character": character})
    });
    json!({"start": start, "end": end})
}

/// `None` if there is no such file.
pub fn location(files: &Files, span: Span) -> Option<Value> {
    files.text(span.file)?;
    Some(json!({"uri": files.uri(span.file), "range": range(files, span)}))
}

pub fn locations(files: &Files, spans: &[Span]) -> Value {
    spans.iter().filter_map(|&span| location(files, span)).collect()
}

/// The edit that replaces each span by its text.
pub fn workspace_edit<'t>(files: &Files, edits: impl Iterator<Item = (Span, &'t str)>) -> Value {
    let mut changes = Map::new();
    for (span, text) in edits {
        let Some(lines) = files.lines(span.file) else { continue };
        let edit =
            json!({"range": range(files, span), "newText": text.replace('\n', lines.line_end())});
        if let Value::Array(edits) = changes.entry(files.uri(span.file)).or_insert(json!([])) {
            edits.push(edit);
        }
    }
    json!({"changes": changes})
}
