//! The Language Server Protocol: a server's life, and whom each message is for.
//!
//! One thread does all the work. It checks when no message is waiting, and gives that up when one comes.

mod diagnostics;
mod features;
mod inbox;
mod json;
mod notifications;

use std::any::Any;
use std::io::{self, BufReader, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use self::diagnostics::Published;
use self::features::Question;
use self::inbox::{Inbox, Letter};
use self::json::{Answer, Refusal, parameter, read_range};
use crate::files::Files;
use crate::language::{Language, Stop};

/// The disk is looked at so often, unless that would take more than a hundredth of the time.
const POLL: Duration = Duration::from_millis(300);

/// Makes the language, at the start and after a panic.
type Maker<'m> = &'m dyn Fn(&mut Files) -> Box<dyn Language + 'm>;

#[derive(PartialEq)]
enum Stage {
    New,
    Running,
    ShutDown,
}

struct Session<'m> {
    make: Maker<'m>,
    language: Option<Box<dyn Language + 'm>>,
    files: Files,
    inbox: Inbox,
    stage: Stage,
    /// What the editor can do.
    client: Value,
    published: Published,
    /// Whether the editor may lack some messages.
    is_behind: bool,
    /// Whether those that it has are of the current texts.
    is_current: bool,
}

/// Serves on standard input and output, until the editor says `exit` or goes.
pub fn serve<'m>(make: Maker<'m>) -> ExitCode {
    let mut session = Session {
        make,
        language: None,
        files: Files::default(),
        inbox: Inbox::of(BufReader::new(io::stdin())),
        stage: Stage::New,
        client: Value::Null,
        published: Published::default(),
        is_behind: false,
        is_current: false,
    };
    let is_clean = session.run().is_ok() && session.stage == Stage::ShutDown;
    ExitCode::from(u8::from(!is_clean))
}

/// What a panic has said.
pub(crate) fn panic_text(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason is given")
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

fn notify(method: &str, params: Value) -> io::Result<()> {
    send(Notification::new(method.into(), params))
}

fn log(Refusal(_, problem): Refusal, during: &str) -> io::Result<()> {
    notify("window/logMessage", json!({"type": 1, "message": format!("{during}: {problem}")}))
}

/// `lsp_server` has no response for an `id` that is null, or no 32-bit integer.
fn refuse_malformed(id: Value, code: ErrorCode, problem: String) -> io::Result<()> {
    let error = json!({"code": code as i32, "message": problem});
    let body = json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

fn cancelled() -> Refusal {
    Refusal(ErrorCode::RequestCanceled, "cancelled".into())
}

impl Session<'_> {
    fn run(&mut self) -> io::Result<()> {
        let mut next_poll = Instant::now();
        loop {
            let has_work =
                self.stage == Stage::Running && (self.is_behind || self.files.has_changed());
            let patience = if has_work {
                Duration::ZERO
            } else {
                next_poll.saturating_duration_since(Instant::now())
            };
            match self.inbox.next(patience) {
                Some(Letter::End) => return Ok(()),
                Some(Letter::Notification(it)) if it.method == "exit" => return Ok(()),
                Some(Letter::Notification(it)) => self.notification(it)?,
                Some(Letter::Malformed(id, code, problem)) => refuse_malformed(id, code, problem)?,
                Some(Letter::Request(request, is_cancelled)) => {
                    self.request(request, &(Arc::new(move || is_cancelled.load(Relaxed)) as Stop))?;
                }
                None if has_work && Instant::now() < next_poll + POLL => self.catch_up()?,
                None => {
                    let start = Instant::now();
                    self.files.poll();
                    next_poll = Instant::now() + POLL.max(100 * start.elapsed());
                }
            }
        }
    }

    /// After a panic, nothing that the language has kept is trusted.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Answer<T>) -> Answer<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|panic| {
            let language = self.language.take();
            _ = catch_unwind(AssertUnwindSafe(|| drop(language)));
            Err(Refusal(
                ErrorCode::InternalError,
                format!("the server has panicked: {}", panic_text(&*panic)),
            ))
        })
    }

    /// Has the language take in all changes.
    fn update(&mut self) -> (&mut dyn Language, &mut Files) {
        let Session { make, language, files, published, .. } = self;
        let language = language.get_or_insert_with(|| {
            files.touch_all();
            make(files)
        });
        while files.has_changed() {
            let changed = files.take_changed();
            (self.is_behind, self.is_current) = (true, false);
            published.due.extend(changed.iter().filter(|&&file| files.is_open(file)));
            language.update(files, &changed);
        }
        (&mut **language, files)
    }

    fn catch_up(&mut self) -> io::Result<()> {
        let stop = self.inbox.has_news();
        match self.guarded(|session| session.publish(&stop)) {
            Err(refusal @ Refusal(ErrorCode::InternalError, _)) => {
                // Another try would end alike, until something changes.
                self.is_behind = false;
                self.files.take_changed();
                log(refusal, "checking")
            }
            _ => Ok(()),
        }
    }

    fn publish(&mut self, stop: &Stop) -> Answer<()> {
        let (language, files) = self.update();
        let findings = language.check(files, stop).ok_or_else(cancelled)?;
        (self.is_behind, self.is_current) = (!findings.is_final, true);
        for params in self.published.replace(&self.files, findings.diagnostics) {
            // An editor that has gone is noticed at the end of its input.
            _ = notify("textDocument/publishDiagnostics", params);
        }
        Ok(())
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        if self.stage != Stage::Running {
            return Ok(());
        } else if method == "initialized" {
            return self.ask_for_changes_on_disk();
        }
        let outcome = self.guarded(|session| {
            notifications::take(&mut session.files, &method, &params)?;
            // The language must see each text, since any may be the last that parses.
            session.update();
            Ok(())
        });
        outcome.or_else(|refusal| log(refusal, &method))
    }

    /// They would be found anyway, but later.
    fn ask_for_changes_on_disk(&mut self) -> io::Result<()> {
        let watch = |extension| json!({"globPattern": format!("**/*.{extension}")});
        let watchers: Vec<_> = self.files.extensions().iter().map(watch).collect();
        if watchers.is_empty()
            || self.client["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] != true
        {
            return Ok(());
        }
        let method = "workspace/didChangeWatchedFiles";
        let registration =
            json!({"id": method, "method": method, "registerOptions": {"watchers": watchers}});
        send(Request::new(
            0.into(),
            "client/registerCapability".into(),
            json!({"registrations": [registration]}),
        ))
    }

    fn request(&mut self, Request { id, method, params }: Request, stop: &Stop) -> io::Result<()> {
        let answer = self.guarded(|session| session.answer(&method, &params, stop));
        self.inbox.answered(&id);
        send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal(code, problem)) => Response::new_err(id, code as i32, problem),
        })
    }

    fn answer(&mut self, method: &str, params: &Value, stop: &Stop) -> Answer {
        let refusal = |code, problem: &str| Err(Refusal(code, problem.into()));
        match (&self.stage, method) {
            (Stage::New, "initialize") => Ok(self.initialize(params)),
            (Stage::New, _) => {
                refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first")
            }
            (Stage::ShutDown, _) => {
                refusal(ErrorCode::InvalidRequest, "the server has been shut down")
            }
            (_, "initialize") => {
                refusal(ErrorCode::InvalidRequest, "the server has been initialized")
            }
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            _ if stop() => Err(cancelled()),
            (_, "textDocument/codeAction") => self.code_actions(params, stop),
            _ => match features::named(method) {
                Some(feature) => self.ask(feature, params, stop),
                None => {
                    refusal(ErrorCode::MethodNotFound, &format!("there is no method `{method}`"))
                }
            },
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        (self.stage, self.client) = (Stage::Running, params["capabilities"].clone());
        notifications::roots(params).into_iter().for_each(|root| self.files.add_root(root));
        // Its built-in files must get the first numbers.
        self.language = Some((self.make)(&mut self.files));
        json!({"capabilities": features::capabilities()})
    }

    fn ask(&mut self, feature: features::Feature, params: &Value, stop: &Stop) -> Answer {
        let (file, client) =
            (notifications::document(&mut self.files, params)?, self.client.clone());
        let (language, files) = self.update();
        if files.text(file).is_none() {
            return Ok(Value::Null);
        } else if !language.prepare(files, file, stop) {
            return Err(cancelled());
        }
        feature(Question { language, files, file, params, client: &client })
    }

    fn code_actions(&mut self, params: &Value, stop: &Stop) -> Answer {
        let file = notifications::document(&mut self.files, params)?;
        let range = parameter(params, "/range", read_range)?;
        if self.files.has_changed() || !self.is_current {
            self.publish(stop)?;
        }
        let is_fix = |kind: &Value| kind == "quickfix" || kind == "";
        let is_wanted =
            params["context"]["only"].as_array().is_none_or(|only| only.iter().any(is_fix));
        let Some(text) = self.files.lines(file).filter(|_| is_wanted) else { return Ok(json!([])) };
        Ok(self.published.actions(
            &self.files,
            file,
            text.offset(range.start)..text.offset(range.end),
        ))
    }
}
