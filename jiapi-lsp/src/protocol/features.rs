//! The requests about a place in a file, and the JSON of their answers.

use std::cmp::Reverse;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::json::{
    Answer, Refusal, location, locations, parameter, range, read_position, workspace_edit,
};
use crate::files::Files;
use crate::language::{Completion, Hover, Language, Place, Sort, Symbol};

/// Some editors read JSON by recursion, so symbols nest no deeper.
const DEEPEST: usize = 32;

/// A request about a file that has a text.
pub struct Question<'q> {
    pub language: &'q mut dyn Language,
    pub files: &'q mut Files,
    pub file: u32,
    pub params: &'q Value,
    /// What the editor has said that it can do.
    pub client: &'q Value,
}

pub type Feature = fn(Question) -> Answer;

pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": 2, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": {"prepareProvider": true},
        "completionProvider": {"triggerCharacters": ["."]},
        "documentSymbolProvider": true,
        "codeActionProvider": {"codeActionKinds": ["quickfix"]},
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
    })
}

pub fn named(method: &str) -> Option<Feature> {
    Some(match method.strip_prefix("textDocument/")? {
        "hover" => hover,
        "definition" => definition,
        "references" => references,
        "prepareRename" => prepare_rename,
        "rename" => rename,
        "completion" => completion,
        "documentSymbol" => symbols,
        _ => return None,
    })
}

impl Question<'_> {
    fn place(&self) -> Answer<Place> {
        let position = parameter(self.params, "/position", read_position)?;
        let offset = self.files.lines(self.file).map_or(0, |text| text.offset(position));
        Ok(Place { file: self.file, offset: offset as u32 })
    }
}

fn failed(reason: String) -> Refusal {
    Refusal(ErrorCode::RequestFailed, reason)
}

fn hover(it: Question) -> Answer {
    let at = it.place()?;
    Ok(it.language.hover(it.files, at).map_or(Value::Null, |Hover { span, text }| {
        json!({"range": range(it.files, span), "contents": {"kind": "markdown", "value": text}})
    }))
}

fn definition(it: Question) -> Answer {
    let at = it.place()?;
    let spans = it.language.definition(it.files, at);
    Ok(locations(it.files, &spans))
}

fn references(it: Question) -> Answer {
    let at = it.place()?;
    let mut spans = it.language.uses(it.files, at);
    if it.params["context"]["includeDeclaration"] != false {
        spans.extend(it.language.definition(it.files, at));
    }
    spans.sort_unstable();
    spans.dedup();
    Ok(locations(it.files, &spans))
}

fn prepare_rename(it: Question) -> Answer {
    let at = it.place()?;
    let span = it.language.renamable(it.files, at).map_err(failed)?;
    Ok(range(it.files, span))
}

fn rename(it: Question) -> Answer {
    let (at, name) = (it.place()?, parameter(it.params, "/newName", Value::as_str)?);
    let (spans, text) = it.language.rename(it.files, at, name).map_err(failed)?;
    Ok(workspace_edit(it.files, spans.into_iter().map(|span| (span, &text[..]))))
}

/// The protocol's numbers for it as a completion, and as a symbol.
fn kinds(sort: Sort) -> (u32, u32) {
    match sort {
        Sort::Module => (9, 2),
        Sort::Class => (7, 5),
        Sort::Interface => (8, 11),
        Sort::Struct => (22, 23),
        Sort::Enum => (13, 10),
        Sort::Variant => (20, 22),
        Sort::Function => (3, 12),
        Sort::Method => (2, 6),
        Sort::Field => (5, 8),
        Sort::Variable => (6, 13),
        Sort::Constant => (21, 14),
        Sort::Keyword => (14, 20),
    }
}

fn with_detail(mut item: Value, detail: Option<String>) -> Value {
    detail.into_iter().for_each(|detail| item["detail"] = detail.into());
    item
}

fn completion(it: Question) -> Answer {
    let at = it.place()?;
    let mut all = it.language.completions(it.files, at);
    let mut seen = std::collections::HashSet::new();
    all.retain(|each| seen.insert(each.name.clone()));
    let item = |(rank, Completion { name, sort, detail }): (usize, _)| {
        with_detail(
            json!({"label": name, "kind": kinds(sort).0, "sortText": format!("{rank:06}")}),
            detail,
        )
    };
    Ok(all.into_iter().enumerate().map(item).collect())
}

fn symbols(it: Question) -> Answer {
    let mut all = it.language.symbols(it.files, it.file);
    all.retain(|symbol| !symbol.name.trim().is_empty());
    all.iter_mut().for_each(|Symbol { span, extent, .. }| {
        (extent.start, extent.end) = (extent.start.min(span.start), extent.end.max(span.end));
    });
    all.sort_by_key(|symbol| (symbol.extent.start, Reverse(symbol.extent.end), symbol.span));
    if it.client["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true {
        return Ok(nested(it.files, &mut all.into_iter().peekable(), None, 0));
    }
    let flat = |Symbol { name, sort, extent, .. }| json!({"name": name, "kind": kinds(sort).1, "location": location(it.files, extent)});
    Ok(all.into_iter().map(flat).collect())
}

/// Takes the symbols that are properly within `outer`.
fn nested(
    files: &Files,
    all: &mut std::iter::Peekable<std::vec::IntoIter<Symbol>>,
    outer: Option<jiapi_runtime::Span>,
    depth: usize,
) -> Value {
    let is_within =
        |it: &Symbol| outer.is_none_or(|outer| it.extent.end <= outer.end && it.extent != outer);
    let mut level = Vec::new();
    while let Some(Symbol { name, sort, detail, span, extent }) = all.next_if(is_within) {
        let symbol = json!({
            "name": name,
            "kind": kinds(sort).1,
            "range": range(files, extent),
            "selectionRange": range(files, span),
            "children": if depth < DEEPEST { nested(files, all, Some(extent), depth + 1) } else { json!([]) },
        });
        level.push(with_detail(symbol, detail));
    }
    level.into()
}
