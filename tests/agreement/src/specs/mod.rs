//! Random well-typed specs.
//!
//! The declarations are written first, and compiled. With their schema, the rest is written from
//! the top down: asked for a value of some annotation, the writer picks a form that gives one. The
//! compiler may infer a narrower annotation than was asked for, and every form allows for that.

mod actions;
mod annotations;
mod collections;
mod conditions;
mod declarations;
mod graphs;
mod inference;
mod locals;
mod messages;
mod names;
mod order;
mod overrides;
mod patterns;
mod primitives;
mod rules;
mod statements;
mod topical;
mod topics;
mod values;

use std::path::{Path, PathBuf};

use fastrand::Rng;
use jiapi_spec::ir::{Schema, Ty};

use self::declarations::Declarer;
use self::locals::{Binding, Known};
use self::names::Names;
use self::overrides::Overrides;
use self::topics::{Topic, Topics};
use crate::files;
use crate::project::{Module, Trial};

/// A spec that has been written, but not yet compiled.
pub struct Draft {
    /// Its own file, and any that this extends.
    pub files: Vec<PathBuf>,
    trial: Trial,
}

/// Writes the spec of a seed into `folder`, and gives it, or the errors for which it is refused.
pub fn generate(seed: u64, folder: &Path) -> Result<Module, String> {
    let Draft { files, trial } = write(seed, folder)?;
    Ok(Module { name: format!("seed_{seed}"), spec: files::load(&files[0])?, trial })
}

/// The same, compiling only its declarations.
pub fn write(seed: u64, folder: &Path) -> Result<Draft, String> {
    let (own, base) =
        (folder.join(format!("seed_{seed}.jiapi")), format!("seed_{seed}_base.jiapi"));
    let mut rng = Rng::with_seed(seed);
    let topics = Topics::draw(&mut rng);
    let mut names = Names::shuffled(&mut rng, &topics);
    let declarations = format!("%%\n{}\n", Declarer::section(&mut rng, &mut names, &topics));
    files::write(&own, &format!("{declarations}%%\n{}", rules::preamble(&topics)));
    let declared = files::load(&own)?;
    let mut writer = Writer {
        codes: names::for_constants(&mut rng, 5),
        rng,
        names,
        topics,
        schema: &declared.schema,
        globals: Vec::new(),
        functions: Vec::new(),
        overrides: Overrides::default(),
        locals: Vec::new(),
        power: Power::Constant,
        exit: None,
        own_node: None,
        depth: 0,
    };
    writer.override_declarations(&declarations);
    let (mut rules, mut files) = (declarations + &writer.rules(), vec![own]);
    if writer.topics.has(Topic::Reuse) {
        files.push(folder.join(&base));
        files::write(&files[1], &rules);
        rules = writer.overrides.extending(&base);
    }
    let trees = writer.trees(&declared);
    files::write(&files[0], &format!("{rules}\n%%\n{}", writer.tests(&trees)));
    let trial =
        if writer.topics.has(Topic::Threads) { Trial::Threads(trees) } else { Trial::Tests };
    Ok(Draft { files, trial })
}

/// What a body may do. Each allows all that those before it do.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Power {
    /// Nothing that depends on the check, as an operator on types may.
    Constant,
    /// It reads. It builds types from literals alone, so that no recursion can make them grow.
    Operator,
    Action,
}

/// A definition or a pass that can be called.
#[derive(Clone)]
struct Signature {
    name: String,
    params: Vec<Ty>,
    result: Ty,
    power: Power,
}

/// A constant or a context.
#[derive(Clone)]
struct Global {
    name: &'static str,
    ty: Ty,
    power: Power,
}

struct Writer<'s> {
    rng: Rng,
    names: Names,
    topics: Topics,
    schema: &'s Schema,
    codes: Vec<&'static str>,
    /// Only what is finished is listed in these two, so nothing is recursive by accident.
    globals: Vec<Global>,
    functions: Vec<Signature>,
    overrides: Overrides,
    locals: Vec<Known>,
    power: Power,
    /// What a `return` must give, where there can be one.
    exit: Option<Ty>,
    /// The node of the action of `T` that is being written.
    own_node: Option<String>,
    /// How much deeper formulas and statements may nest.
    depth: usize,
}

/// Writes what some form has inside: the statements of its block, or its arms.
type Contents<'c, 's> = &'c mut dyn FnMut(&mut Writer<'s>) -> String;

impl Writer<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.rng.usize(..count)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn word(&mut self, words: &[&'static str]) -> &'static str {
        words[self.below(words.len())]
    }

    fn any<T>(&mut self, choices: impl IntoIterator<Item = T>) -> Option<T> {
        self.rng.choice(choices.into_iter().collect::<Vec<_>>())
    }

    /// Writes something one level down. `write` gives up where its form cannot be used, and is
    /// asked again.
    fn nested(&mut self, mut write: impl FnMut(&mut Self) -> Option<String>) -> Option<String> {
        const ATTEMPTS: usize = 8;
        self.depth = self.depth.checked_sub(1)?;
        let text = (0..ATTEMPTS).find_map(|_| write(self));
        self.depth += 1;
        text
    }

    /// Writes something whose locals, and whose `return`, are its own.
    fn scoped<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        let outer = (self.locals.clone(), self.exit.clone());
        let result = write(self);
        (self.locals, self.exit) = outer;
        result
    }

    /// The same, for a block that no `return` can leave.
    fn sealed<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        self.scoped(|this| {
            this.exit = None;
            write(this)
        })
    }

    /// The same, for one that runs later or elsewhere, and so assigns no variable from outside.
    fn detached<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        self.sealed(|this| {
            for known in this.locals.iter_mut().filter(|known| known.binding == Binding::Variable) {
                known.binding = Binding::Inferred;
            }
            write(this)
        })
    }
}

/// Statements in braces, one a line, so that a fault's line tells which it is in.
fn braces(statements: &[String]) -> String {
    format!("{{\n  {}\n}}", statements.join("\n").replace('\n', "\n  "))
}
