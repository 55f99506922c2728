//! Reads the trees that another program has written as JSON. The spec's syntax says what each
//! value must be, so a string can be a name, a variant, an atomic type or a node without fields.

mod document;
mod spans;

use std::borrow::Cow;
use std::collections::HashSet;

use jiapi_eval::{Machine, Node, Value};
use jiapi_runtime::support::grow_stack;
use jiapi_runtime::{Diagnostic, NodeId, Real, Span};
use jiapi_spec::ir::*;

pub use self::document::is_json;
use self::document::{Document, Item, Token};
use super::{
    CODE, MAX_DEPTH, Read, Source, excerpt, mistake, must_not_be_empty, too_deep, too_large,
    variant, with_choices,
};

pub struct Reader<'t> {
    document: Document<'t>,
    source: Option<&'t Source<'t>>,
    warnings: Vec<Diagnostic>,
    /// The keys that have been passed over in each kind of node. A slip of a parser's shows on
    /// every such node, and is told once.
    ignored: HashSet<(usize, &'t str, Vec<bool>, bool)>,
    has_spans: bool,
    has_stray_name: bool,
}

/// Where a value is in its tree.
#[derive(Clone, Copy, Default)]
struct Around {
    depth: usize,
    /// The span in the source of the nearest node that has one.
    span: Option<Span>,
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t str, file: u32, source: Option<&'t Source<'t>>) -> Read<Self> {
        let (document, ignored) = (Document::parse(text, file)?, HashSet::new());
        Ok(Reader {
            document,
            source,
            warnings: Vec::new(),
            ignored,
            has_spans: false,
            has_stray_name: false,
        })
    }

    pub fn roots(&self) -> Vec<Item> {
        self.document.roots().collect()
    }

    pub fn tree(&mut self, machine: &Machine, root: Item) -> Read<NodeId> {
        if self.document.kind(root) == Token::List {
            let help =
                "put the list in a node; or for separate trees, write one object after another";
            return Err(self.mismatch(machine, root, &Ty::NODE).with_help(help).into());
        }
        Ok(self.value(machine, root, &Ty::NODE, Around::default())?.node())
    }

    /// Whether anything has been placed in the source.
    pub fn has_spans(&self) -> bool {
        self.has_spans
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings)
    }

    fn mismatch(&self, machine: &Machine, item: Item, ty: &Ty) -> Box<Diagnostic> {
        let (wanted, found) = (machine.spec.schema.annotation(ty), self.document.describe(item));
        mistake(self.document.span(item), format!("expected `{wanted}`, found {found}"))
    }

    fn value(&mut self, machine: &Machine, item: Item, ty: &Ty, around: Around) -> Read<Value> {
        match (ty.required(), self.document.kind(item)) {
            _ if around.depth > MAX_DEPTH => Err(too_deep(self.document.span(item))),
            (Ty::List(element) | Ty::Set(element), Token::List) => {
                let items: Vec<_> = self.document.elements(item).collect();
                let values =
                    items.into_iter().map(|each| self.value(machine, each, element, around));
                Ok(Value::collection(ty.required(), values.collect::<Read<Vec<_>>>()?))
            }
            (Ty::Node(_), Token::Object | Token::Text) => {
                grow_stack(|| self.node(machine, item, ty, around))
            }
            _ => self.leaf(machine, item, ty),
        }
    }

    fn leaf(&self, machine: &Machine, item: Item, ty: &Ty) -> Read<Value> {
        let (document, schema) = (&self.document, &machine.spec.schema);
        let value = match (ty.required(), document.kind(item)) {
            (Ty::Id, Token::Text | Token::Object) => {
                Some(machine.name(&self.word(item, "$text")?.0))
            }
            (Ty::String, Token::Text | Token::Object) => {
                Some(Value::Text(self.word(item, "$text")?.0[..].into()))
            }
            (Ty::Type(_), Token::Text | Token::Object) => {
                Some(machine.construct(self.constructor(machine, item, ty)?, Vec::new()))
            }
            (Ty::Enum(id), Token::Text | Token::Object) => {
                let (name, span) = self.constant(item)?;
                let index = variant(&schema.enums[*id], &name);
                Some(Value::Variant(index.ok_or_else(|| unknown(schema, ty, &name, span))?))
            }
            (Ty::Bool, Token::Bool) => Some(Value::Bool(document.written(item) == "true")),
            // JavaScript can write a large int, or a real that is not finite, only as a string.
            (Ty::Int, Token::Number | Token::Text) => {
                integer(document.written(item).trim_matches('"'), document.span(item))?
            }
            (Ty::Real, Token::Number | Token::Text) => {
                document.written(item).trim_matches('"').parse().ok().map(Real).map(Value::Real)
            }
            _ => None,
        };
        value.ok_or_else(|| self.mismatch(machine, item, ty))
    }

    /// A string, alone or under `key` in an object, and where it is written.
    fn word(&self, item: Item, key: &str) -> Read<(Cow<'t, str>, Span)> {
        let document = &self.document;
        let word = match document.get(item, key)? {
            _ if document.kind(item) == Token::Text => item,
            Some(word) => word,
            None => return Err(self.lacks(item, key, format!("this object has no `{key}`"))),
        };
        if document.kind(word) != Token::Text {
            let message = format!("`{key}` must be a string, but is {}", document.describe(word));
            return Err(mistake(document.span(word), message));
        }
        Ok((document.string(word)?, document.span(word)))
    }

    /// A variant or an atomic type, which a parser may write like a node or like a name.
    fn constant(&self, item: Item) -> Read<(Cow<'t, str>, Span)> {
        self.word(item, if self.document.get(item, "$text")?.is_some() { "$text" } else { "$type" })
    }

    fn constructor(&self, machine: &Machine, item: Item, ty: &Ty) -> Read<Constructor> {
        let (schema, is_node) = (&machine.spec.schema, matches!(ty.required(), Ty::Node(_)));
        let (name, span) = if is_node { self.word(item, "$type")? } else { self.constant(item)? };
        let mut constructors = schema.constructors(ty.required()).into_iter();
        let found = constructors.find(|&each| schema.shape(each).name == name);
        found.ok_or_else(|| unknown(schema, ty, &name, span))
    }

    fn node(&mut self, machine: &Machine, item: Item, ty: &Ty, around: Around) -> Read<Value> {
        let Constructor::Node(kind) = self.constructor(machine, item, ty)? else {
            return Err(self.mismatch(machine, item, ty));
        };
        let shape = &machine.spec.schema.nodes[kind];
        let inside = Around { depth: around.depth + 1, span: self.place(item)?.or(around.span) };
        let given = shape.fields.iter().map(|field| self.document.get(item, &field.name));
        let given = given.collect::<Read<Vec<_>>>()?;
        let (mut fields, mut name_spans) = (Vec::new(), Vec::new());
        for (field, &value) in shape.fields.iter().zip(&given) {
            let Some(value) = value else {
                fields.push(self.absent(machine, item, shape, field)?);
                name_spans.push(Vec::new());
                continue;
            };
            let read = self.value(machine, value, &field.ty, inside)?;
            if field.nonempty && read.items().is_empty() {
                return Err(must_not_be_empty(self.document.span(value), shape, field));
            }
            let names: Vec<_> = match &read {
                Value::List(all) if !matches!(all.first(), Some(Value::Node(_))) => {
                    self.document.elements(value).zip(all.iter()).collect()
                }
                _ => vec![(value, &read)],
            };
            let spans = names.into_iter().map(|(item, name)| self.name_span(item, name, inside));
            name_spans.push(spans.collect::<Read<_>>()?);
            fields.push(read);
        }
        self.warn_of_ignored_keys(&machine.spec.schema, item, kind, &given);
        let span = inside.span.unwrap_or(self.document.span(item));
        Ok(Value::Node(machine.add_node(Node { kind, fields, span, name_spans })))
    }

    /// The value of a field that is missing or `null`.
    fn absent(&self, machine: &Machine, item: Item, shape: &Shape, field: &Field) -> Read<Value> {
        match &field.ty {
            Ty::Optional(_) => Ok(Value::Nil),
            Ty::List(_) | Ty::Set(_) if !field.nonempty => Ok(Value::collection(&field.ty, [])),
            ty => {
                let (node, name, ty) =
                    (&shape.name, &field.name, machine.spec.schema.annotation(ty));
                Err(self.lacks(item, name, format!("`{node}` lacks its field `{name}: {ty}`")))
            }
        }
    }

    /// An error about a key that `object` needs, which points out what may be meant for it.
    fn lacks(&self, object: Item, key: &str, message: String) -> Box<Diagnostic> {
        let document = &self.document;
        let mut error = *mistake(document.span(object), message);
        let spelled = |each| document.written(each).trim_matches('"');
        if let Some(given) = document.keys(object).find(|&each| spelled(each) == key) {
            error = error.with_label(document.span(given), "it cannot be `null`");
        } else if let Some(near) = document.keys(object).find(|&each| is_near(spelled(each), key)) {
            error = error.with_label(document.span(near), "this key is ignored");
            error = error.with_help(format!("did you mean `{key}` for `{}`?", spelled(near)));
        } else if document.kind(object) == Token::Text {
            error = error.with_help("only a node without fields can be written as a string");
        }
        error.into()
    }

    /// Other keys are ignored. That would lose a part of the tree if one is nearly a missing field's, or
    /// holds nodes while a field for nodes is missing.
    fn warn_of_ignored_keys(
        &mut self,
        schema: &Schema,
        item: Item,
        kind: usize,
        given: &[Option<Item>],
    ) {
        let (shape, document) = (&schema.nodes[kind], &self.document);
        let missing: Vec<_> = given.iter().map(Option::is_none).collect();
        let spelling = |key| document.written(key).trim_matches('"');
        let values = document.elements(item).skip(1).step_by(2);
        for (key, value) in document.keys(item).zip(values).filter(|_| missing.contains(&true)) {
            let spelled = spelling(key);
            if spelled.starts_with('$') || shape.fields.iter().any(|field| field.name == spelled) {
                continue;
            }
            let has_nodes = holds_nodes(document, schema, value);
            if !self.ignored.insert((kind, spelled, missing.clone(), has_nodes)) {
                continue;
            }
            let absent = shape.fields.iter().zip(&missing).filter(|(_, missing)| **missing);
            let mut absent = absent.map(|(field, _)| field);
            let takes_nodes = |field: &&Field| {
                has_nodes
                    && schema.holds(&field.ty, &|part| matches!(part, Ty::Node(_)))
                    && !document.keys(item).any(|key| spelling(key) == field.name)
            };
            let near = absent.clone().find(|field| is_near(spelled, &field.name));
            if let Some(Field { name, .. }) = near.or_else(|| absent.find(takes_nodes)) {
                let message =
                    format!("`{}` has no field `{spelled}`, so this is ignored", shape.name);
                let warning = Diagnostic::warning(CODE, document.span(key), message);
                self.warnings.push(warning.with_help(format!("did you mean `{name}`?")));
            }
        }
    }

    /// Where an object says that it is, if there is a source.
    fn place(&mut self, item: Item) -> Read<Option<Span>> {
        let Some(source) = self.source else { return Ok(None) };
        let span = self.document.get(item, "$span")?;
        self.has_spans |= span.is_some();
        span.map(|span| spans::read(&self.document, span, source)).transpose()
    }

    /// Where a message about a name points, unless that is at its node.
    fn name_span(&mut self, item: Item, value: &Value, around: Around) -> Read<Option<Span>> {
        if !matches!(value, Value::Id(_) | Value::Text(_)) {
            return Ok(None);
        }
        let (Some(span), Some(source)) = (self.place(item)?, self.source) else {
            return Ok(around.span.is_none().then(|| self.document.span(item)));
        };
        // A span that is as long as its name, yet holds other text, has been counted in another way.
        let (name, there) = (self.word(item, "$text")?.0, &source.text[span.range()]);
        if matches!(value, Value::Id(_))
            && [name.len(), name.chars().count()].contains(&there.len())
            && there.to_lowercase() != name.to_lowercase()
            && !std::mem::replace(&mut self.has_stray_name, true)
        {
            let (name, there) = (excerpt(&name), excerpt(&there.escape_debug().to_string()));
            let message = format!("the span of {name} holds {there}, so places may be wrong");
            let help = "offsets count the bytes of the file as it is stored, with any CR and \
                        byte-order mark; columns count characters from 1";
            let warning = Diagnostic::warning(CODE, self.document.span(item), message);
            self.warnings.push(warning.with_help(help));
        }
        Ok(Some(span))
    }
}

fn is_near(written: &str, meant: &str) -> bool {
    jiapi_spec::nearest(written, [meant]).is_some()
}

fn unknown(schema: &Schema, ty: &Ty, name: &str, span: Span) -> Box<Diagnostic> {
    let message = format!("expected `{}`, found {}", schema.annotation(ty), excerpt(name));
    with_choices(*mistake(span, message), schema, ty, name)
}

/// An int, which may be written like a real if that is exact, as in `3.0`.
fn integer(written: &str, span: Span) -> Read<Option<Value>> {
    let whole = match written.split_once('.') {
        Some((whole, fraction)) if fraction.bytes().all(|digit| digit == b'0') => whole,
        _ => written,
    };
    match (whole.parse(), written.parse::<f64>()) {
        (Ok(int), _) => Ok(Some(Value::Int(int))),
        (_, Ok(real)) if real.abs() >= i64::MAX as f64 => Err(too_large(span, written)),
        _ => Ok(None),
    }
}

/// Whether a value is a node of the spec, or a list that starts with one.
fn holds_nodes(document: &Document, schema: &Schema, value: Item) -> bool {
    let is_list = document.kind(value) == Token::List;
    let first = if is_list { document.elements(value).next() } else { Some(value) };
    let name = first.and_then(|first| document.get(first, "$type").ok().flatten());
    name.is_some_and(|name| {
        schema.nodes.iter().any(|shape| shape.name == document.written(name).trim_matches('"'))
    })
}
