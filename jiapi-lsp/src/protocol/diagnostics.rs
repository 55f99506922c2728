//! Messages as the editor gets them, and their fixes as code actions.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use jiapi_runtime::{Diagnostic, Fix, Label};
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

    /// The fixes of the messages that touch a range of a file.
    pub fn actions(&self, files: &Files, file: u32, range: Range<usize>) -> Value {
        let mut actions = Vec::new();
        for each in &self.latest {
            let touches = |span: jiapi_runtime::Span| {
                span.file == file
                    && span.range().start <= range.end
                    && range.start <= span.range().end
            };
            let fixes = each.fixes.iter().filter(|fix| touches(each.span) || touches(fix.span));
            actions.extend(fixes.map(|fix| {
                json!({
                    "title": title(files, fix),
                    "kind": "quickfix",
                    "diagnostics": [diagnostic(files, each)],
                    "isPreferred": each.fixes.len() == 1,
                    "edit": workspace_edit(files, &[fix.span], &fix.replacement),
                })
            }));
        }
        actions.into()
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
    let Diagnostic { code, message, span, labels, notes, help, fixes, .. } = diagnostic;
    let mut lines = vec![message.clone()];
    lines.extend(notes.iter().map(|note| format!("note: {note}")));
    lines.extend(help.iter().map(|help| format!("help: {help}")));
    lines.extend(fixes.iter().map(|fix| {
        let title = title(files, fix);
        format!("help: {}{}", title[..1].to_lowercase(), &title[1..])
    }));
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
