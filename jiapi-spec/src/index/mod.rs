//! What each name in a spec means, for an editor. It is made whatever errors the spec has.

mod declarations;
mod log;

use std::collections::{BTreeMap, BTreeSet};

use jiapi_runtime::Span;

use self::declarations::Survey;
pub(crate) use self::log::Log;
use crate::ast::ItemKind;
use crate::compiler::{Compiler, Symbol};
use crate::files::Files;
use crate::ir::*;
use crate::{link, parse, resolve, stack, typing};

/// Where a name has this in it, the index says what could stand in its place.
pub const PLACEHOLDER: &str = "qzxq";

/// What a name means, within one spec.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Global(String),
    /// Each with the name of what has it.
    Variant(String, String),
    Field(String, String),
    /// By where it is bound.
    Local(Span),
    Code(String),
    /// Of the grammar.
    Rule(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Atomic,
    /// A constructed type, a record or a node.
    Shape,
    NodeSort,
    Enum,
    Variant,
    Field,
    /// A namespace, a context, an attribute or a pool.
    State,
    Function,
    Constant,
    Action,
    /// A clause.
    Group,
    /// Or a law.
    Test,
    Local,
    Code,
    Keyword,
}

#[derive(Debug)]
pub struct Declaration {
    /// `None` for what no name can mean, such as a test.
    pub key: Option<Key>,
    pub sort: Sort,
    pub name: String,
    /// Its name, without a `?`.
    pub span: Span,
    pub extent: Span,
    pub signature: String,
    pub doc: String,
    /// Whether it takes the place of those before it.
    pub replaces: bool,
}

/// A name in the text, without a `?`.
#[derive(Debug)]
pub struct Mention {
    pub span: Span,
    /// A field can be that of several constructors.
    pub keys: Vec<Key>,
    /// The annotation of its value there.
    pub ty: Option<String>,
    /// What it leads to, if it is `super` or the path of a file.
    pub target: Option<Span>,
    /// Whether it is not declared, although it should be.
    pub is_unknown: bool,
}

/// What can stand in the place of the placeholder, each perhaps with its annotation.
#[derive(Debug)]
pub struct Offer {
    pub names: Vec<(String, Sort, Option<String>)>,
    /// Whether no global name can.
    pub is_all: bool,
}

#[derive(Debug)]
pub struct Index {
    pub files: Files,
    /// Both in the order of the text.
    pub declarations: Vec<Declaration>,
    pub mentions: Vec<Mention>,
    pub offer: Option<Offer>,
    /// The declarations that do not parse, and have no mentions.
    pub unparsed: Vec<Span>,
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn without_mark(files: &Files, name: Span) -> Span {
    Span { end: name.end - u32::from(files.text(name)[name.range()].ends_with('?')), ..name }
}

/// The first string of an item, such as a test's name.
pub fn title(files: &Files, item: Span) -> Span {
    let text = &files.text(item)[item.range()];
    let mut quotes = text.match_indices('"').filter(|(at, _)| !text[..*at].ends_with('\\'));
    let (Some((start, _)), Some((end, _))) = (quotes.next(), quotes.next()) else { return item };
    Span { start: item.start + start as u32, end: item.start + end as u32 + 1, ..item }
}

/// The names that need no declaration.
pub fn built_in_names() -> impl Iterator<Item = (&'static str, Sort)> {
    let functions = typing::built_in_names().map(|name| (name, Sort::Function));
    let constants = ["true", "false", "nil", "Error"].map(|name| (name, Sort::Constant));
    let words = resolve::BUILT_IN_ANNOTATIONS.into_iter().chain(parse::KEYWORDS.split_whitespace());
    constants.into_iter().chain(functions).chain(words.map(|word| (word, Sort::Keyword)))
}

impl Index {
    pub fn of(files: &Files) -> Index {
        stack::with_room_for(files, || survey(files))
    }

    /// All the declarations of something, with those that are overridden.
    pub fn declarations_of<'i>(&'i self, key: &'i Key) -> impl Iterator<Item = &'i Declaration> {
        self.declarations.iter().filter(move |each| each.key.as_ref() == Some(key))
    }

    /// The name at an offset, or that ends there.
    pub fn mention_at(&self, file: u32, offset: u32) -> Option<&Mention> {
        let after =
            self.mentions.partition_point(|it| (it.span.file, it.span.start) <= (file, offset));
        let last = self.mentions[..after].last().filter(|it| it.span.file == file)?;
        let has_mark = self.files.text(last.span)[last.span.end as usize..].starts_with("?(");
        (offset <= last.span.end + u32::from(has_mark)).then_some(last)
    }

    /// What a word would mean that nothing else is known of.
    pub fn keys_for(&self, word: &str) -> Vec<Key> {
        let named = |key: &&Key| matches!(key, Key::Global(name) | Key::Variant(_, name) if name.trim_end_matches('?') == word);
        self.declarations
            .iter()
            .filter_map(|each| each.key.as_ref())
            .find(named)
            .cloned()
            .into_iter()
            .collect()
    }
}

fn survey(files: &Files) -> Index {
    let mut unreported = Vec::new();
    let mut ast = parse::parse(files, &mut unreported);
    link::leave_out_private(files, &mut ast.items);
    let Survey { mut declarations, mut meanings, .. } = Survey::of(files, &ast);
    let mut kept: Vec<_> = ast.items.iter().map(|item| item.span).collect();
    kept.sort_unstable();
    let mut mentions: Vec<_> = ast.items.iter().filter_map(|item| path_in(files, item)).collect();
    link::join(files, &mut ast, &mut unreported);
    let mut compiler = resolve::resolve(files, &ast, &mut unreported);
    compiler.log = Some(Log::default());
    compiler.compile_bodies();
    let unknown = compiler.diagnostics.iter().filter(|it| it.code == "UnknownName");
    let unknown: BTreeSet<_> = unknown.map(|it| it.span).collect();
    compiler.wake_all();
    let Log { meanings: typed, tys, supers, offer } = compiler.log.take().unwrap_or_default();
    meanings.extend(typed);
    settle(&compiler, &mut declarations);

    let keys: BTreeSet<_> = declarations.iter().filter_map(|each| each.key.clone()).collect();
    let is_kept = |span: &Span| {
        kept[..kept.partition_point(|item| (item.file, item.start) <= (span.file, span.start))]
            .last()
            .is_some_and(|item| item.file == span.file && span.end <= item.end)
    };
    let names: BTreeSet<_> = ast.names.borrow().iter().copied().filter(is_kept).collect();
    mentions.extend(names.into_iter().map(|span| {
        Mention {
            keys: meanings.remove(&span).unwrap_or_else(|| by_spelling(&compiler, &keys, span)),
            ty: tys
                .get(&span)
                .filter(|ty| !matches!(ty, Ty::Unknown | Ty::Unit | Ty::Never))
                .map(|ty| compiler.schema.annotation(ty)),
            target: supers.get(&span).map(|&rule| without_mark(files, rule)),
            span: without_mark(files, span),
            is_unknown: unknown.contains(&span),
        }
    }));
    mentions.sort_by_key(|mention| mention.span);
    declarations.sort_by_key(|declaration| declaration.span);
    Index { files: files.clone(), declarations, mentions, offer, unparsed: ast.unparsed.clone() }
}

/// The path in a link, with the file that it leads to.
fn path_in(files: &Files, item: &crate::ast::Item) -> Option<Mention> {
    let own = &files[item.span.file];
    let file = match &item.kind {
        ItemKind::Link(link) => {
            let name = std::path::Path::new(&link.path).file_name()?.to_str()?;
            let named = own.builds_on.iter().filter(|&&file| files[file].name == name);
            *named.max_by_key(|&&file| files[file].document.path.ends_with(&link.path))?
        }
        ItemKind::PartOf(_) if own.is_part => files.own,
        ItemKind::Grammar(..) => own.grammar?,
        _ => return None,
    };
    Some(Mention {
        span: title(files, item.span),
        keys: Vec::new(),
        ty: None,
        target: Some(Span::new(file, 0..0)),
        is_unknown: false,
    })
}

/// The meaning of a name that the typing has said nothing of.
fn by_spelling(compiler: &Compiler, keys: &BTreeSet<Key>, span: Span) -> Vec<Key> {
    let (before, name) =
        compiler.files.text(span)[..span.end as usize].split_at(span.start as usize);
    if before.ends_with('.') && !before.ends_with("..") {
        return Vec::new();
    }
    let is_value =
        matches!(compiler.symbols.get(name), Some((Symbol::Constant(_) | Symbol::Context(_), _)));
    if compiler.ast.code_spans.contains(&span) && !is_value {
        return vec![Key::Code(name.into())];
    }
    let globals = [name, name.trim_end_matches('?')].map(|name| Key::Global(name.into()));
    let variant = |(id, _): (EnumId, usize)| {
        Key::Variant(compiler.schema.enums[id].name.clone(), name.into())
    };
    match globals.into_iter().find(|key| keys.contains(key)) {
        Some(key) => vec![key],
        None => compiler.variants(name).into_iter().map(variant).collect(),
    }
}

/// Gives declarations the annotations that have been inferred, and drops those that only name a node.
fn settle(compiler: &Compiler, declarations: &mut Vec<Declaration>) {
    let Compiler { files, schema, functions, symbols, .. } = compiler;
    let shapes =
        schema.types.iter().chain(&schema.nodes).chain(schema.records.iter().map(|it| &it.shape));
    let shapes: BTreeMap<_, _> = shapes.map(|shape| (&shape.name, shape)).collect();
    let written = functions
        .iter()
        .filter(|it| matches!(it.role, Role::Definition | Role::Constant | Role::Test));
    let written: BTreeMap<_, _> =
        written.map(|function| (without_mark(files, function.span), function)).collect();
    let signature = |word: &str, name: &str, function: &Function, is_constant: bool| {
        let param = |local: &Local| format!("{}: {}", local.name, schema.annotation(&local.ty));
        let params: Vec<_> = function.locals[..function.arity].iter().map(param).collect();
        let params = if is_constant { String::new() } else { format!("({})", params.join(", ")) };
        match function.result {
            Ty::Unit | Ty::Never | Ty::Unknown => format!("{word} {name}{params}"),
            ref result => format!("{word} {name}{params}: {}", schema.annotation(result)),
        }
    };
    declarations.retain_mut(|it| {
        match (&it.key, it.sort) {
            (Some(Key::Global(name)), Sort::Shape) if it.extent == it.span => {
                return symbols.get(name).is_none_or(|(_, span)| *span == it.span);
            }
            (Some(Key::Field(owner, name)), _) => {
                let field = shapes
                    .get(owner)
                    .and_then(|shape| shape.fields.iter().find(|field| field.name == *name));
                let ty = field.map(|field| format!(": {}", schema.annotation(&field.ty)));
                it.signature = format!("{owner}.{name}{}", ty.unwrap_or_default());
            }
            (Some(Key::Global(name)), Sort::Action)
                if let Some((Symbol::Pass(pass), _)) = symbols.get(name) =>
            {
                it.signature =
                    signature("action", name, &functions[compiler.passes[*pass].dispatcher], false);
            }
            (Some(Key::Global(name)), Sort::Function | Sort::Constant)
                if let Some(function) =
                    written.get(&it.span).filter(|_| name != crate::ast::UNIFY) =>
            {
                it.signature = signature("def", name, function, it.sort == Sort::Constant);
            }
            _ => {}
        }
        true
    });
}
