//! Messages as the editor gets them, and their fixes as code actions.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use jiapi_runtime::{Diagnostic, Fix, Label, Span};
use serde_json::{Value, json};

use super::json::{location, range, workspace_edit};
use crate::files::Files;

/// What the editor has been told.
#[derive(Default)]
pub struct Published {
    latest: Vec<Diagnostic>,
    /// With the URI under which they were sent.
    by_file: BTreeMap<u32, (String, Vec<Value>)>,
    /// The open files that have changed since. An editor may wait for their messages.
    pub due: BTreeSet<u32>,
}

impl Published {
    /// Gives the parameters of the notifications that bring the editor up to date.
    pub fn replace(&mut self, files: &Files, diagnostics: Vec<Diagnostic>) -> Vec<Value> {
        let due = std::mem::take(&mut self.due);
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        by_file.extend(due.iter().chain(self.by_file.keys()).map(|&file| (file, Vec::new())));
        for each in diagnostics.iter().filter(|each| files.text(each.span.file).is_some()) {
            by_file.entry(each.span.file).or_default().push(diagnostic(files, each));
        }
        self.latest = diagnostics;
        let mut all = Vec::new();
        for (file, new) in by_file {
            let (uri, old) = (files.uri(file), self.by_file.remove(&file));
            if let Some((old_uri, _)) = old.as_ref().filter(|(old_uri, _)| old_uri != uri) {
                all.push(json!({"uri": old_uri, "diagnostics": []}));
            }
            if due.contains(&file) || old.is_none_or(|old| old.0 != uri || old.1 != new) {
                let mut params = json!({"uri": uri, "diagnostics": new});
                files.version(file).inspect(|&version| params["version"] = version.into());
                all.push(params);
            }
            if !new.is_empty() {
                self.by_file.insert(file, (uri.into(), new));
            }
        }
        all
    }

    /// An action for each message that touches a range of a file, and has fixes. Those go together.
    pub fn actions(&self, files: &Files, file: u32, range: Range<usize>) -> Value {
        let touches = |span: Span| {
            span.file == file && span.range().start <= range.end && range.start <= span.range().end
        };
        let is_wanted =
            |it: &&Diagnostic| it.fixes.iter().any(|fix| touches(it.span) || touches(fix.span));
        let action = |it: &Diagnostic| {
            json!({
                "title": it.fixes.iter().map(|fix| title(files, fix)).collect::<Vec<_>>().join("; "),
                "kind": "quickfix",
                "diagnostics": [diagnostic(files, it)],
                "isPreferred": true,
                "edit": workspace_edit(files, it.fixes.iter().map(|fix| (fix.span, &fix.replacement[..]))),
            })
        };
        self.latest.iter().filter(is_wanted).map(action).collect()
    }
}

fn title(files: &Files, Fix { span, replacement, .. }: &Fix) -> String {
    let old = files.text(span.file).and_then(|text| text.get(span.range())).unwrap_or_default();
    match (old, replacement.trim()) {
        ("", new) => format!("Insert `{new}`"),
        (old, "") if !old.contains('\n') => format!("Remove `{}`", old.trim()),
        (_, "") => "Remove this".into(),
        (_, new) => format!("Change to `{new}`"),
    }
}

fn diagnostic(files: &Files, diagnostic: &Diagnostic) -> Value {
    let Diagnostic { code, message, span, labels, notes, help, .. } = diagnostic;
    let mut lines = vec![message.clone()];
    lines.extend(notes.iter().map(|note| format!("note: {note}")));
    lines.extend(help.iter().map(|help| format!("help: {help}")));
    let related = |Label { span, message, .. }: &Label| {
        Some(json!({"location": location(files, *span)?, "message": message}))
    };
    json!({
        "range": range(files, *span),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": code,
        "message": lines.join("\n"),
        "relatedInformation": labels.iter().filter_map(related).collect::<Value>(),
    })
}
