//! An editor for tests: it starts a server in a folder of its own, and speaks the protocol to it.
//!
//! A place is given as a piece of a file's text, with a `$` at the cursor.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// A server that says nothing for so long has hung.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    server: Child,
    messages: Receiver<Value>,
    folder: tempfile::TempDir,
    /// The text and the version of each open file.
    open: BTreeMap<String, (String, i64)>,
    /// The parameters of the last diagnostics, by URI.
    published: BTreeMap<String, Value>,
    /// All else that the server has sent unasked.
    pub others: Vec<Value>,
    last_id: i64,
}

/// Where `offset` is, in lines and units of UTF-16.
pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap_or_default();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, character] =
        ["line", "character"].map(|key| position[key].as_u64().expect("a position") as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<_> = text[start..].encode_utf16().take(character).collect();
    start + String::from_utf16(&units).expect("whole characters").len()
}

fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    offset(text, &range["start"])..offset(text, &range["end"])
}

fn path_of(uri: &str) -> PathBuf {
    let mut parts = uri.strip_prefix("file://").expect("a file's URI").split('%');
    let mut path = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        path.push(u8::from_str_radix(&part[..2], 16).expect("two hexadecimal digits"));
        path.extend(part[2..].bytes());
    }
    String::from_utf8(path).expect("UTF-8").into()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn string(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string")).into()
}

impl Client {
    /// Starts a server in a folder that has these `files`, and has not greeted it.
    pub fn spawn(command: &[&str], files: &[(&str, &str)]) -> Client {
        let folder =
            tempfile::Builder::new().prefix("é d%it").tempdir().expect("a temporary folder");
        files.iter().for_each(|(name, text)| write(&folder.path().join(name), text));
        let mut server = Command::new(command[0]);
        server
            .args(&command[1..])
            .current_dir(&folder)
            .env("XDG_CACHE_HOME", folder.path().join(".cache"));
        let mut server =
            server.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("the server starts");
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().expect("a pipe")), channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).is_ok_and(|count| count > 0) {
                let length = header
                    .strip_prefix("Content-Length: ")
                    .and_then(|rest| rest.strip_suffix("\r\n"));
                let mut body =
                    vec![0; 2 + length.and_then(|it| it.parse::<usize>().ok()).expect("a header")];
                output.read_exact(&mut body).expect("a body");
                _ = sender.send(serde_json::from_slice(&body).expect("JSON"));
                header.clear();
            }
        });
        let (open, published, others) = Default::default();
        Client { server, messages, folder, open, published, others, last_id: 0 }
    }

    /// The same, and initializes it with that folder as its root.
    pub fn start(command: &[&str], files: &[(&str, &str)]) -> Client {
        let mut client = Client::spawn(command, files);
        let capabilities = json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
        let params =
            json!({"processId": null, "rootUri": client.uri(""), "capabilities": capabilities});
        client.request("initialize", params).expect("it initializes");
        client.notify("initialized", json!({}));
        client
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A name with a `:` is a URI as it stands.
    pub fn uri(&self, name: &str) -> String {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
        let encode = |byte: u8| {
            if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }
        };
        match name.contains(':') {
            true => name.into(),
            false => format!(
                "file://{}",
                String::from_iter(self.path(name).display().to_string().bytes().map(encode))
            ),
        }
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().expect("a pipe").write_all(bytes).expect("the server reads");
    }

    pub fn send(&mut self, message: &Value) {
        self.send_bytes(framed(&message.to_string()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    fn receive(&mut self) -> Option<Value> {
        let message = self
            .messages
            .recv_timeout(PATIENCE)
            .unwrap_or_else(|_| panic!("no message; so far {:#?}", self.published));
        assert_eq!(message["jsonrpc"], "2.0");
        match message["method"].as_str() {
            None => return Some(message),
            Some("textDocument/publishDiagnostics") => {
                self.published.insert(string(&message["params"]["uri"]), message["params"].clone());
            }
            Some(_) => self.others.push(message),
        }
        None
    }

    /// The next response.
    pub fn response(&mut self) -> Value {
        loop {
            if let Some(response) = self.receive() {
                return response;
            }
        }
    }

    /// The result, or else the code and the message of the error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, (i64, String)> {
        self.last_id += 1;
        self.send(
            &json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}),
        );
        let response = self.response();
        assert_eq!(response["id"], self.last_id);
        let error = || {
            (
                response["error"]["code"].as_i64().expect("a code"),
                string(&response["error"]["message"]),
            )
        };
        response.get("result").cloned().ok_or_else(error)
    }

    /// Closes the server's input, and gives its exit code.
    pub fn exit_code(mut self) -> Option<i32> {
        self.server.wait().expect("the server ends").code()
    }

    // Files.

    /// Changes a file on disk, and tells nobody.
    pub fn write(&self, name: &str, text: &str) {
        write(&self.path(name), text);
    }

    /// As the editor has it.
    pub fn text(&self, name: &str) -> String {
        self.text_at(&self.uri(name))
    }

    fn text_at(&self, uri: &str) -> String {
        let on_disk =
            || fs::read_to_string(path_of(uri)).unwrap_or_else(|error| panic!("{uri}: {error}"));
        self.open.get(uri).map_or_else(on_disk, |(text, _)| text.clone())
    }

    pub fn open(&mut self, name: &str) {
        self.open_with(name, &self.text(name));
    }

    pub fn open_with(&mut self, name: &str, text: &str) {
        let document =
            json!({"uri": self.uri(name), "languageId": "test", "version": 1, "text": text});
        self.published.remove(&self.uri(name));
        self.open.insert(self.uri(name), (text.into(), 1));
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn close(&mut self, name: &str) {
        self.open.remove(&self.uri(name));
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// Replaces the first `old` in an open file, by a ranged edit.
    pub fn edit(&mut self, name: &str, old: &str, new: &str) {
        let uri = self.uri(name);
        let (text, version) = self.open.get_mut(&uri).expect("the file is open");
        let start = text.find(old).unwrap_or_else(|| panic!("no `{old}` in {text}"));
        let range =
            json!({"start": position(text, start), "end": position(text, start + old.len())});
        text.replace_range(start..start + old.len(), new);
        *version += 1;
        let params = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"range": range, "text": new}]});
        self.notify("textDocument/didChange", params);
    }

    // Diagnostics.

    /// Those of the current text of an open file, as they have been sent.
    pub fn raw_diagnostics(&mut self, name: &str) -> Value {
        let uri = self.uri(name);
        while self.published.get(&uri).is_none_or(|it| it["version"] != self.open[&uri].1) {
            assert_eq!(self.receive(), None);
        }
        self.published[&uri]["diagnostics"].clone()
    }

    /// The same, each as its code and the text that it underlines.
    pub fn diagnostics(&mut self, name: &str) -> Vec<String> {
        self.raw_diagnostics(name);
        self.latest(name).unwrap_or_default()
    }

    fn latest(&self, name: &str) -> Option<Vec<String>> {
        let (list, text) = (&self.published.get(&self.uri(name))?["diagnostics"], self.text(name));
        let underlined = |range| text.get(bytes(&text, range)).unwrap_or_default();
        Some(
            items(list)
                .map(|it| format!("{} {}", string(&it["code"]), underlined(&it["range"])))
                .collect(),
        )
    }

    /// Waits until a file has these.
    pub fn expect(&mut self, name: &str, wanted: &[&str]) {
        while self.latest(name).is_none_or(|latest| latest != wanted) {
            assert_eq!(self.receive(), None);
        }
    }

    // Features.

    pub fn at(&self, name: &str, piece: &str) -> Value {
        let (text, (before, after)) = (self.text(name), piece.split_once('$').expect("a cursor"));
        let start = text
            .find(&[before, after].concat())
            .unwrap_or_else(|| panic!("no `{piece}` in {text}"));
        json!({"textDocument": {"uri": self.uri(name)}, "position": position(&text, start + before.len())})
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.request(&format!("textDocument/{method}"), params).expect("an answer")
    }

    /// Its lines, without the fences.
    pub fn hover(&mut self, name: &str, piece: &str) -> Vec<String> {
        let hover = self.ask("hover", self.at(name, piece));
        let lines = hover["contents"]["value"].as_str().unwrap_or_default().lines();
        lines
            .filter(|line| !line.is_empty() && !line.starts_with("```"))
            .map(String::from)
            .collect()
    }

    /// Each location as its file's name, its line from 1, and its text.
    fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let (uri, range) = (string(&location["uri"]), &location["range"]);
            let (text, line) =
                (self.text_at(&uri), range["start"]["line"].as_u64().expect("a line") + 1);
            format!(
                "{}:{line} {}",
                uri.rsplit('/').next().unwrap_or_default(),
                &text[bytes(&text, range)]
            )
        };
        let mut all: Vec<_> = items(locations).map(place).collect();
        all.sort();
        all
    }

    pub fn definition(&mut self, name: &str, piece: &str) -> Vec<String> {
        let found = self.ask("definition", self.at(name, piece));
        self.places(&found)
    }

    pub fn references(&mut self, name: &str, piece: &str, with_declaration: bool) -> Vec<String> {
        let mut params = self.at(name, piece);
        params["context"] = json!({"includeDeclaration": with_declaration});
        let found = self.ask("references", params);
        self.places(&found)
    }

    /// The text of each file that an edit changes, by its name.
    fn edited(&self, edit: &Value) -> BTreeMap<String, String> {
        let file = |(uri, edits): (&String, &Value)| {
            let mut text = self.text_at(uri);
            let mut edits: Vec<_> = items(edits)
                .map(|it| (bytes(&text, &it["range"]), string(&it["newText"])))
                .collect();
            edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
            edits.into_iter().for_each(|(range, new)| text.replace_range(range, &new));
            (uri.rsplit('/').next().unwrap_or_default().into(), text)
        };
        edit["changes"].as_object().expect("changes").iter().map(file).collect()
    }

    /// What the files would be, or why it is refused.
    pub fn rename(
        &mut self,
        name: &str,
        piece: &str,
        new: &str,
    ) -> Result<BTreeMap<String, String>, String> {
        let mut params = self.at(name, piece);
        params["newName"] = new.into();
        let edit = self
            .request("textDocument/rename", params)
            .inspect_err(|error| assert_eq!(error.0, -32803, "{error:?}"));
        edit.map(|edit| self.edited(&edit)).map_err(|error| error.1)
    }

    /// The labels, in alphabetical order.
    pub fn completions(&mut self, name: &str, piece: &str) -> Vec<String> {
        let mut labels: Vec<_> = items(&self.ask("completion", self.at(name, piece)))
            .map(|it| string(&it["label"]))
            .collect();
        labels.sort();
        labels
    }

    /// The outline on one line, with each symbol's children in brackets.
    pub fn symbols(&mut self, name: &str) -> String {
        fn outline(symbols: &Value) -> String {
            let symbol = |it: &Value| match outline(&it["children"]) {
                inner if inner.is_empty() => string(&it["name"]),
                inner => format!("{}[{inner}]", string(&it["name"])),
            };
            items(symbols).map(symbol).collect::<Vec<_>>().join(", ")
        }
        outline(&self.ask("documentSymbol", json!({"textDocument": {"uri": self.uri(name)}})))
    }

    /// The title of each code action at a place, and the text that it makes of that file.
    pub fn fixes(&mut self, name: &str, piece: &str) -> Vec<(String, String)> {
        let mut params = self.at(name, piece);
        params["range"] = json!({"start": params["position"], "end": params["position"]});
        params["context"] = json!({"diagnostics": []});
        let actions = self.ask("codeAction", params);
        items(&actions)
            .map(|it| (string(&it["title"]), self.edited(&it["edit"]).into_values().collect()))
            .collect()
    }
}

/// A message with its header.
pub fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub(crate) fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.with_file_name(""))
        .and_then(|()| fs::write(path, text))
        .expect("the file is written");
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
