//! `jiapi run`: checks the trees that a file holds, in the notation of the tests, in JSON, or as source text.

mod json;
mod notation;
mod program;
mod source;
mod strings;

use jiapi_eval::Machine;
use jiapi_runtime::{Diagnostic, NodeId, Span};
use jiapi_spec::ir::*;

pub(crate) use self::program::read as read_program;
pub use self::program::tree_of;
pub use self::source::Source;

/// How many nodes can be around a value.
const MAX_DEPTH: usize = 500_000;
/// The code of the messages about a file's form.
const CODE: &str = "Tree";

/// What came of checking a file's trees.
#[derive(Default)]
pub struct Checked<'s> {
    pub diagnostics: Vec<Diagnostic>,
    /// The place of every node, in pre-order.
    pub nodes: Vec<Span>,
    /// Each node that has a type, in pre-order: its place, its kind and the type.
    pub types: Vec<(Span, &'s str, String)>,
}

/// Checks the trees in `text`, whose spans are to be in `file`.
pub fn run<'s>(spec: &'s Spec, text: &str, file: u32) -> Checked<'s> {
    run_with(spec, text, file, Options { types: true, ..Options::default() })
}

/// How to check a file's trees.
#[derive(Clone, Copy, Default)]
pub struct Options<'t> {
    /// What reads the file, if that is source text.
    pub parser: Option<&'t Parser>,
    /// The program that the `$span`s of a JSON tree are in.
    pub source: Option<&'t Source<'t>>,
    /// Whether to show each node's type, which for large types costs far more than the check.
    pub types: bool,
}

/// Like [`run`], with options.
pub fn run_with<'s>(spec: &'s Spec, text: &str, file: u32, options: Options) -> Checked<'s> {
    run_through(spec, text, file, options, &Machine::check)
}

/// What has a machine check a tree.
type Check<'a, 's> = &'a dyn Fn(&Machine<'s>, NodeId);

/// Like [`run_with`], where `check` stands around the check of each tree.
pub(crate) fn run_through<'s>(
    spec: &'s Spec,
    text: &str,
    file: u32,
    Options { parser, source, types }: Options,
    check: Check<'_, 's>,
) -> Checked<'s> {
    let mut checked = Checked::default();
    if let Some(parser) = parser {
        let machine = Machine::new(spec).with_traps();
        checked.add(&machine, program::read(&machine, parser, text, file), types, check);
        return checked;
    }
    let mut is_placed = false;
    if json::is_json(text) {
        match json::Reader::new(text, file, source) {
            Err(error) => checked.diagnostics.push(*error),
            Ok(mut reader) => {
                for root in reader.roots() {
                    let machine = Machine::new(spec).with_traps();
                    let root = reader.tree(&machine, root);
                    checked.diagnostics.extend(reader.take_warnings());
                    checked.add(&machine, root, types, check);
                }
                is_placed = reader.has_spans();
            }
        }
    } else {
        let machine = Machine::new(spec).with_traps();
        checked.add(&machine, notation::read(&machine, text, file), types, check);
    }
    // An edit is one of the program's text, which a tree file is not.
    for diagnostic in &mut checked.diagnostics {
        diagnostic.fixes.retain(|fix| fix.span.file != file);
    }
    if let Some(root) = checked.nodes.first().filter(|_| source.is_some() && !is_placed) {
        let message =
            "no node has a `$span`, so messages point into this tree, not into the source";
        let start = Span { end: root.start, ..*root };
        checked.diagnostics.insert(0, Diagnostic::warning(CODE, start, message));
    }
    checked
}

impl<'s> Checked<'s> {
    fn add(
        &mut self,
        machine: &Machine<'s>,
        root: Read<NodeId>,
        types: bool,
        check: Check<'_, 's>,
    ) {
        let root = match root {
            Ok(root) => root,
            Err(error) => return self.diagnostics.push(*error),
        };
        check(machine, root);
        self.diagnostics.extend(machine.diagnostics());
        let mut traps = machine.traps();
        traps.retain(|trap| !self.diagnostics.contains(trap));
        self.diagnostics.extend(traps);
        machine.keep_variable_names();
        for id in machine.pre_order(root) {
            let node = machine.node(id);
            let kind = &machine.spec.schema.nodes[node.kind].name[..];
            self.nodes.push(node.span);
            let ty = machine.type_of(id).filter(|_| types);
            self.types.extend(ty.map(|ty| (node.span, kind, machine.show_further(ty))));
        }
    }
}

/// Reading stops at the first mistake. It is boxed to keep the frames of a deep tree small.
type Read<T> = Result<T, Box<Diagnostic>>;

fn mistake(span: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Diagnostic::error(CODE, span, message).into()
}

fn too_deep(span: Span) -> Box<Diagnostic> {
    mistake(span, "this is nested too deeply: a tree can have 500,000 levels")
}

fn too_large(span: Span, number: &str) -> Box<Diagnostic> {
    mistake(span, format!("{} does not fit an `int`, which has 64 bits", excerpt(number)))
}

fn must_not_be_empty(span: Span, shape: &Shape, field: &Field) -> Box<Diagnostic> {
    mistake(span, format!("the `{}` of `{}` must not be empty", field.name, shape.name))
}

/// A bracket at `open` that the token at `found` should have closed.
fn unclosed(open: Span, [left, right]: [char; 2], found: Option<(Span, &str)>) -> Box<Diagnostic> {
    let Some((span, found)) = found else {
        return mistake(open, format!("this `{left}` is never closed: add `{right}`"));
    };
    let error =
        mistake(span, format!("a `{left}` is still open: write `{right}` before `{found}`"));
    error.with_label(open, "opened here").into()
}

/// Why no token starts here, if a string or a comment is left open.
fn left_open(at: Span, rest: &str) -> Option<Box<Diagnostic>> {
    let message = match rest {
        _ if rest.starts_with('"') => {
            "this string is never closed: end it with `\"` on this line, and write a line break as `\\n`"
        }
        _ if rest.starts_with("/*") => "this comment is never closed: end it with `*/`",
        _ => return None,
    };
    Some(mistake(Span { end: at.start + 1, ..at }, message))
}

/// Text in backquotes, cut short so that a message stays a line.
fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// The variant that `name` spells, with or without the name of its enum.
fn variant(declared: &Enum, name: &str) -> Option<usize> {
    let bare = name.strip_prefix(&declared.name).and_then(|rest| rest.strip_prefix('.'));
    declared.variants.iter().position(|each| each.name == bare.unwrap_or(name))
}

/// Adds what could stand in place of `name` as a `ty`: a near spelling, or else all the choices.
fn with_choices(error: Diagnostic, schema: &Schema, ty: &Ty, name: &str) -> Box<Diagnostic> {
    const MOST: usize = 12;
    let names: Vec<&str> = match ty.required() {
        Ty::Enum(id) => schema.enums[*id].variants.iter().map(|each| &each.name[..]).collect(),
        ty => schema.constructors(ty).iter().map(|&each| &schema.shape(each).name[..]).collect(),
    };
    let error = jiapi_spec::suggest(error, name, names.iter().copied());
    if !error.help.is_empty() || names.len() < 2 {
        return error.into();
    }
    let more = if names.len() > MOST { ", …" } else { "" };
    error
        .with_help(format!("write one of {}{more}", names[..names.len().min(MOST)].join(", ")))
        .into()
}
