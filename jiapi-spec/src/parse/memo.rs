//! Keeps what files have parsed to. Parsing is half of a compilation, and an edit changes one file.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;

use jiapi_runtime::Diagnostic;

use crate::ast::Spec;
use crate::files::Document;

/// What the result depends on besides the text: the file's number, whether the spec has a grammar, and
/// the section that it starts in.
type Setting = (u32, bool, u8);
type Memo = HashMap<(PathBuf, Setting), (String, Spec)>;

thread_local! {
    static MEMO: RefCell<Option<Memo>> = const { RefCell::new(None) };
}

/// While `work` runs, this thread parses a file again only if its text has changed.
pub fn remembering<R>(work: impl FnOnce() -> R) -> R {
    MEMO.set(Some(Memo::new()));
    let result = work();
    MEMO.set(None);
    result
}

/// What `parse` gives. That is kept, unless it has added to the `diagnostics`.
pub(super) fn recall(
    document: &Document,
    setting: Setting,
    diagnostics: &mut Vec<Diagnostic>,
    parse: impl FnOnce(&mut Vec<Diagnostic>) -> Spec,
) -> Spec {
    MEMO.with_borrow_mut(|memo| {
        let Some(memo) = memo else { return parse(diagnostics) };
        let (key, count) = ((document.path.clone(), setting), diagnostics.len());
        if let Some((_, spec)) = memo.get(&key).filter(|(text, _)| *text == document.text) {
            return spec.clone();
        }
        let spec = parse(diagnostics);
        if diagnostics.len() == count {
            memo.insert(key, (document.text.clone(), spec.clone()));
        }
        spec
    })
}
