//! What the editor says of its files.

use serde_json::Value;

use super::json::{Answer, parameter, read_range};
use crate::files::{Files, Text, uri};

pub fn document(files: &mut Files, params: &Value) -> Answer<u32> {
    Ok(files.at_uri(parameter(params, "/textDocument/uri", Value::as_str)?))
}

/// Takes in a notification. One that is not known is passed over.
pub fn take(files: &mut Files, method: &str, params: &Value) -> Answer<()> {
    let text = |path| parameter(params, path, Value::as_str);
    let version = params["textDocument"]["version"].as_i64();
    match method {
        "textDocument/didOpen" => {
            let language = text("/textDocument/languageId").unwrap_or_default();
            let contents = Text::new(text("/textDocument/text")?.into());
            files.open(text("/textDocument/uri")?, language, version, contents);
        }
        "textDocument/didChange" => {
            let file = document(files, params)?;
            let changes = parameter(params, "/contentChanges", Value::as_array)?;
            let Some(old) = files.lines(file).filter(|_| files.is_open(file)) else {
                return Ok(());
            };
            let mut new = None;
            for change in changes {
                new = Some(changed(new.as_ref().unwrap_or(old), change)?);
            }
            new.into_iter().for_each(|new| files.edit(file, version, new));
        }
        "textDocument/didClose" => {
            let file = document(files, params)?;
            files.close(file);
        }
        "textDocument/didSave" => files.poll(),
        "workspace/didChangeWatchedFiles" => {
            for change in parameter(params, "/changes", Value::as_array)? {
                let file = files.at_uri(parameter(change, "/uri", Value::as_str)?);
                files.distrust(file);
            }
            files.poll();
        }
        "workspace/didChangeWorkspaceFolders" => {
            folders(&params["event"]["removed"]).iter().for_each(|root| files.remove_root(root));
            folders(&params["event"]["added"]).into_iter().for_each(|root| files.add_root(root));
            files.poll();
        }
        _ => {}
    }
    Ok(())
}

fn changed(old: &Text, change: &Value) -> Answer<Text> {
    let new = parameter(change, "/text", Value::as_str)?;
    match change["range"] {
        Value::Null => Ok(Text::new(new.into())),
        _ => Ok(old.edited(parameter(change, "/range", read_range)?, new)),
    }
}

fn folders(list: &Value) -> Vec<std::path::PathBuf> {
    let all = list.as_array().into_iter().flatten();
    all.filter_map(|folder| uri::path_of(folder["uri"].as_str()?)).collect()
}

/// Those of `initialize`, which has three ways to give them.
pub fn roots(params: &Value) -> Vec<std::path::PathBuf> {
    let mut roots = folders(&params["workspaceFolders"]);
    if roots.is_empty() {
        let root = params["rootUri"].as_str().and_then(uri::path_of);
        roots.extend(root.or(params["rootPath"].as_str().map(Into::into)));
    }
    roots
}
