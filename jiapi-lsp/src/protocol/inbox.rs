//! Reads the editor's messages on a thread of their own, so that one can stop the work on another.
//!
//! `lsp_server` has a reader too, but it ends at the first malformed message.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use lsp_server::{ErrorCode, Notification, Request, RequestId};
use serde_json::{Value, from_value};

use crate::language::Stop;

/// No line of a header is longer.
const LONGEST_LINE: u64 = 1 << 16;

pub enum Letter {
    /// With whether it has been cancelled.
    Request(Request, Arc<AtomicBool>),
    Notification(Notification),
    /// With its `id`, which is null if it has none.
    Malformed(Value, ErrorCode, String),
    /// The editor has gone.
    End,
}

/// The requests that have not been answered.
type Pending = Mutex<HashMap<RequestId, Arc<AtomicBool>>>;

pub struct Inbox {
    letters: Receiver<Letter>,
    waiting: Arc<AtomicUsize>,
    pending: Arc<Pending>,
}

impl Inbox {
    pub fn of(mut input: impl BufRead + Send + 'static) -> Self {
        let (sender, letters) = mpsc::channel();
        let inbox = Inbox { letters, waiting: Arc::default(), pending: Arc::default() };
        let (waiting, pending) = (inbox.waiting.clone(), inbox.pending.clone());
        std::thread::spawn(move || {
            while let Ok(Some(body)) = next_body(&mut input) {
                let Some(letter) = open(body, &pending) else { continue };
                waiting.fetch_add(1, Relaxed);
                if sender.send(letter).is_err() {
                    break;
                }
            }
            waiting.fetch_add(1, Relaxed);
        });
        inbox
    }

    /// `None` if nothing comes in time.
    pub fn next(&self, patience: Duration) -> Option<Letter> {
        let letter = match self.letters.recv_timeout(patience) {
            Ok(letter) => letter,
            Err(RecvTimeoutError::Timeout) => return None,
            Err(RecvTimeoutError::Disconnected) => Letter::End,
        };
        self.waiting.fetch_sub(1, Relaxed);
        Some(letter)
    }

    /// Stops work as soon as a message is waiting.
    pub fn has_news(&self) -> Stop {
        let waiting = self.waiting.clone();
        Arc::new(move || waiting.load(Relaxed) > 0)
    }

    pub fn answered(&self, id: &RequestId) {
        self.pending.lock().unwrap_or_else(PoisonError::into_inner).remove(id);
    }
}

/// The next message's bytes, or else what is wrong with its header. `None` is the end of the input.
fn next_body(input: &mut impl BufRead) -> io::Result<Option<Result<Vec<u8>, &'static str>>> {
    const KEY: &str = "content-length:";
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_LINE).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        // What is left of a malformed message can stand before the key.
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once(KEY) {
            Some((_, number)) => length = number.trim().parse::<u64>().ok(),
            None if line.trim().is_empty() && has_header => break,
            None => {}
        }
        has_header |= !line.trim().is_empty();
    }
    let Some(length) = length else { return Ok(Some(Err("the header has no `Content-Length`"))) };
    let mut body = Vec::new();
    let is_whole = input.take(length).read_to_end(&mut body)? as u64 == length;
    Ok(is_whole.then_some(Ok(body)))
}

/// An editor's text can have half of a surrogate pair, and no string can. U+FFFD is as wide.
fn without_lone_surrogates(mut body: Vec<u8>) -> Vec<u8> {
    let unit = |body: &[u8], at: usize| {
        u16::from_str_radix(str::from_utf8(body.get(at..at + 6)?.strip_prefix(b"\\u")?).ok()?, 16)
            .ok()
    };
    let mut at = 0;
    while let Some(distance) =
        body.get(at..).and_then(|rest| rest.iter().position(|&byte| byte == b'\\'))
    {
        at += distance;
        match (unit(&body, at), unit(&body, at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => at += 6,
            (Some(0xD800..0xE000), _) => body[at + 2..at + 6].copy_from_slice(b"fffd"),
            _ => {}
        }
        at += 2;
    }
    body
}

/// `None` for a response, and for a cancellation, which takes effect at once.
fn open(body: Result<Vec<u8>, &str>, pending: &Pending) -> Option<Letter> {
    let parse = |body: Vec<u8>| {
        serde_json::from_slice::<Value>(&without_lone_surrogates(body))
            .map_err(|error| error.to_string())
    };
    let message = match body.map_err(String::from).and_then(parse) {
        Ok(message) => message,
        Err(problem) => {
            return Some(Letter::Malformed(Value::Null, ErrorCode::ParseError, problem));
        }
    };
    let mut pending = pending.lock().unwrap_or_else(PoisonError::into_inner);
    let has = |key| message.get(key).is_some();
    let id = Some(message["id"].clone()).filter(|id| id.is_number() || id.is_string());
    let letter = if !message.is_object() {
        Err("a message is one object".into())
    } else if !has("method") && (has("result") || has("error")) {
        return None;
    } else if has("id") {
        from_value(message).map_err(|error| error.to_string()).map(|request: Request| {
            let is_cancelled = Arc::<AtomicBool>::default();
            pending.insert(request.id.clone(), is_cancelled.clone());
            Letter::Request(request, is_cancelled)
        })
    } else if message["method"] == "$/cancelRequest" {
        pending.get(&from_value(message["params"]["id"].clone()).ok()?)?.store(true, Relaxed);
        return None;
    } else {
        from_value(message).map(Letter::Notification).map_err(|error| error.to_string())
    };
    let malformed =
        |problem| Letter::Malformed(id.unwrap_or_default(), ErrorCode::InvalidRequest, problem);
    Some(letter.unwrap_or_else(malformed))
}
