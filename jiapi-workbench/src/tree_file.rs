//! `jiapi run`: checks a tree that a file holds. The file has constructors, literals, lists and
//! calls of the spec's definitions; it is read here, not by the spec's parser, because a tree can
//! be far larger and deeper than any formula.

use jiapi_eval::{Machine, Node, Value};
use jiapi_runtime::support::{describe_character, grow_stack};
use jiapi_runtime::{Diagnostic, Real, Span};
use jiapi_spec::ir::*;
use logos::{Lexer, Logos};

const MAX_DEPTH: usize = 500_000;

/// What came of checking a tree.
pub struct Checked<'s> {
    pub diagnostics: Vec<Diagnostic>,
    /// The place of every node, in pre-order.
    pub nodes: Vec<Span>,
    /// Each node that has a type, in pre-order: its place, its kind and the type.
    pub types: Vec<(Span, &'s str, String)>,
}

/// Checks the tree in `text`, whose spans are to be in `file`.
pub fn run<'s>(spec: &'s Spec, text: &str, file: u32) -> Checked<'s> {
    let machine = Machine::new(spec);
    let mut reader = Reader {
        machine: &machine,
        lexer: Token::lexer(text),
        token: None,
        span: Span::new(file, 0..0),
        end: 0,
    };
    let root = match reader.whole() {
        Ok(root) => root.node(),
        Err(error) => {
            return Checked { diagnostics: vec![*error], nodes: Vec::new(), types: Vec::new() };
        }
    };
    machine.check(root);
    let typed = |id| {
        Some((
            machine.node(id).span,
            &spec.schema.nodes[machine.node(id).kind].name[..],
            machine.show(machine.type_of(id)?),
        ))
    };
    let nodes = machine.pre_order(root);
    Checked {
        diagnostics: machine.diagnostics(),
        nodes: nodes.iter().map(|&node| machine.node(node).span).collect(),
        types: nodes.into_iter().filter_map(typed).collect(),
    }
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[\s]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
enum Token {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*(\.[\p{XID_Start}_]\p{XID_Continue}*)?")]
    Name,
    #[regex(r"-?(0x[0-9a-fA-F_]+|[0-9][0-9_]*(\.[0-9_]+)?([eE][+-]?[0-9]+)?)|-inf")]
    Number,
    #[regex(r#""([^"\\\n]|\\.)*""#)]
    Text,
    #[regex(r"[(\[⟨)\]⟩,]", |lexer| lexer.slice().chars().next())]
    Mark(char),
    Other,
}

type Read<T> = Result<T, Box<Diagnostic>>;

struct Reader<'r, 's> {
    machine: &'r Machine<'s>,
    lexer: Lexer<'r, Token>,
    token: Option<Token>,
    span: Span,
    /// Where the last token that was taken ends.
    end: u32,
}

impl<'r> Reader<'r, '_> {
    /// Takes the token, and gives its text.
    fn advance(&mut self) -> &'r str {
        let text = self.lexer.slice();
        self.token = self.lexer.next().map(|token| token.unwrap_or(Token::Other));
        (self.end, self.span) = (self.span.end, Span::new(self.span.file, self.lexer.span()));
        text
    }

    fn take(&mut self, mark: char) -> bool {
        let found = self.token == Some(Token::Mark(mark));
        if found {
            self.advance();
        }
        found
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let found = match (self.token, self.lexer.slice().chars().next()) {
            (Some(Token::Other), Some(character)) => describe_character(character),
            (Some(_), _) => format!("`{}`", self.lexer.slice()),
            (None, _) => "the end of the file".into(),
        };
        Diagnostic::error("Tree", self.span, format!("expected {what}, found {found}")).into()
    }

    fn whole(&mut self) -> Read<Value> {
        self.advance();
        let root = self.value(&Ty::NODE, 0)?;
        if self.token.is_some() { Err(self.expected("the end of the file")) } else { Ok(root) }
    }

    fn value(&mut self, ty: &Ty, depth: usize) -> Read<Value> {
        let (machine, text) = (self.machine, self.lexer.slice());
        let digits = || text.replace('_', "");
        let literal = match (self.token, ty.required()) {
            _ if depth > MAX_DEPTH => {
                return Err(
                    Diagnostic::error("Tree", self.span, "this is nested too deeply").into()
                );
            }
            (Some(Token::Mark(open @ ('[' | '⟨'))), Ty::List(element) | Ty::Set(element)) => {
                self.advance();
                let items = self.list(
                    std::iter::repeat(&**element),
                    if open == '[' { ']' } else { '⟩' },
                    depth,
                )?;
                return Ok(Value::collection(
                    ty.required(),
                    items.into_iter().map(|(item, _)| item),
                ));
            }
            (Some(Token::Text), Ty::Id) => unescape(text).map(|text| machine.name(&text)),
            (Some(Token::Text), Ty::String) => unescape(text).map(|text| Value::Text(text.into())),
            (Some(Token::Number), Ty::Int) => match digits().split_once("0x") {
                Some((sign, hex)) => {
                    i64::from_str_radix(&format!("{sign}{hex}"), 16).ok().map(Value::Int)
                }
                None => digits().parse().ok().map(Value::Int),
            },
            (Some(Token::Number | Token::Name), Ty::Real) if let Ok(real) = digits().parse() => {
                Some(Value::Real(Real(real)))
            }
            (Some(Token::Name), _) if text == "nil" && ty.is_optional() => Some(Value::Nil),
            (Some(Token::Name), Ty::Bool) if let Ok(truth) = text.parse() => {
                Some(Value::Bool(truth))
            }
            (Some(Token::Name), Ty::Enum(id)) => {
                let Enum { name, variants, .. } = &machine.spec.schema.enums[*id];
                let variant = text.strip_prefix(&format!("{name}.")).unwrap_or(text);
                variants.iter().position(|each| each.name == variant).map(Value::Variant)
            }
            (Some(Token::Name), _) => return grow_stack(|| self.application(ty, depth)),
            _ => None,
        };
        let literal = literal.ok_or_else(|| self.mismatch(ty))?;
        self.advance();
        Ok(literal)
    }

    fn mismatch(&self, ty: &Ty) -> Box<Diagnostic> {
        self.expected(&format!("`{}`", self.machine.spec.schema.annotation(ty)))
    }

    /// Values of these annotations, with their spans, up to and including `close`.
    fn list<'t>(
        &mut self,
        mut tys: impl Iterator<Item = &'t Ty>,
        close: char,
        depth: usize,
    ) -> Read<Vec<(Value, Span)>> {
        let mut values = Vec::new();
        while !self.take(close) {
            let (start, ty) =
                (self.span, tys.next().ok_or_else(|| self.expected(&format!("`{close}`")))?);
            values.push((self.value(ty, depth + 1)?, Span { end: self.end, ..start }));
            if !self.take(',') && self.token != Some(Token::Mark(close)) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(values)
    }

    /// The arguments after the name that starts at `start`, and the span of the whole.
    fn arguments(
        &mut self,
        tys: &[&Ty],
        start: Span,
        depth: usize,
    ) -> Read<(Vec<Value>, Vec<Span>, Span)> {
        let name = self.advance();
        let values =
            if self.take('(') { self.list(tys.iter().copied(), ')', depth)? } else { Vec::new() };
        let (values, spans): (Vec<_>, _) = values.into_iter().unzip();
        if values.len() < tys.len() {
            let wanted: Vec<_> =
                tys.iter().map(|ty| self.machine.spec.schema.annotation(ty)).collect();
            return Err(Diagnostic::error(
                "Tree",
                start,
                format!("`{name}` takes ({}), but has only {}", wanted.join(", "), values.len()),
            )
            .into());
        }
        Ok((values, spans, Span { end: self.end, ..start }))
    }

    fn application(&mut self, ty: &Ty, depth: usize) -> Read<Value> {
        let (machine, name, start) = (self.machine, self.lexer.slice(), self.span);
        let (schema, functions) = (&machine.spec.schema, &machine.spec.functions);
        let constructors = schema.constructors(ty.required());
        if let Some(&constructor) =
            constructors.iter().find(|&&each| schema.shape(each).name == name)
        {
            let shape = schema.shape(constructor);
            let (fields, spans, span) = self.arguments(
                &shape.fields.iter().map(|field| &field.ty).collect::<Vec<_>>(),
                start,
                depth,
            )?;
            if let Some(index) = (0..fields.len())
                .find(|&index| shape.fields[index].nonempty && fields[index].items().is_empty())
            {
                return Err(Diagnostic::error(
                    "Tree",
                    spans[index],
                    format!("the `{}` of `{name}` must not be empty", shape.fields[index].name),
                )
                .into());
            }
            let Constructor::Node(kind) = constructor else {
                return Ok(machine.construct(constructor, fields));
            };
            let name_spans = fields
                .iter()
                .zip(spans)
                .map(|(field, span)| matches!(field, Value::Id(_) | Value::Text(_)).then_some(span))
                .collect();
            return Ok(Value::Node(machine.add_node(Node { kind, fields, span, name_spans })));
        }
        let is_definition = |function: &Function| {
            matches!(function.role, Role::Test | Role::Definition | Role::Constant)
                && function.result.is_within(ty.required())
        };
        let Some(id) = functions
            .iter()
            .position(|function| function.name == name && is_definition(function))
            .map(FunctionId)
        else {
            let names = constructors.iter().map(|&each| &schema.shape(each).name[..]);
            return Err(jiapi_spec::suggest(*self.mismatch(ty), name, names).into());
        };
        let (args, _, span) = self.arguments(
            &functions[id]
                .params()
                .map(|param| &functions[id].locals[param].ty)
                .collect::<Vec<_>>(),
            start,
            depth,
        )?;
        machine.run_at(span, id, args).map_err(|_| {
            let why = machine
                .messages()
                .pop()
                .map(|fault| format!(": {}", fault.message))
                .unwrap_or_default();
            Diagnostic::error("Tree", span, format!("`{name}` gave no value{why}")).into()
        })
    }
}

fn unescape(quoted: &str) -> Option<String> {
    let (mut text, mut rest) = (String::new(), &quoted[1..quoted.len() - 1]);
    while let Some(at) = rest.find(['\\', '{', '}']) {
        text += &rest[..at];
        rest = &rest[at..];
        let (meant, length) = match rest.get(..2).unwrap_or(rest) {
            "\\n" => ('\n', 2),
            "\\t" => ('\t', 2),
            pair @ ("\\\\" | "\\\"" | "{{" | "}}") => (pair.chars().next_back()?, 2),
            "\\u" => {
                let (hex, _) = rest.strip_prefix("\\u{")?.split_once('}')?;
                (char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, hex.len() + 4)
            }
            _ => (rest.starts_with('}').then_some('}')?, 1),
        };
        text.push(meant);
        rest = &rest[length..];
    }
    Some(text + rest)
}
