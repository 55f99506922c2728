//! Reads a tree in the notation of the tests: constructors, literals, lists and calls of the spec's
//! definitions. The spec's parser does not, because a tree can be far larger and deeper than any
//! formula.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};
use std::num::ParseIntError;

use jiapi_eval::{Machine, Node, Value};
use jiapi_runtime::support::{describe_character, grow_stack};
use jiapi_runtime::{Diagnostic, NodeId, Real, Span};
use jiapi_spec::ir::*;
use logos::{Lexer, Logos};

use super::strings::unescape;
use super::{
    MAX_DEPTH, Read, excerpt, left_open, mistake, must_not_be_empty, too_deep, too_large, unclosed,
    variant, with_choices,
};

/// Builds the one tree that `text` holds, with its spans in `file`.
pub fn read(machine: &Machine, text: &str, file: u32) -> Read<NodeId> {
    let span = Span::new(file, 0..0);
    let (lexer, names) = (Token::lexer(text), Vec::new());
    let mut reader = Reader { machine, lexer, token: None, span, end: 0, names };
    reader.advance();
    let root = reader.value(&Ty::NODE, 0)?.node();
    if reader.token.is_some() { Err(reader.expected("the end of the file")) } else { Ok(root) }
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

struct Reader<'r, 's> {
    machine: &'r Machine<'s>,
    lexer: Lexer<'r, Token>,
    token: Option<Token>,
    span: Span,
    /// Where the last token that was taken ends.
    end: u32,
    /// The spans of the names and strings in the arguments that are still being read.
    names: Vec<Span>,
}

/// An argument's span, and those of the names and strings that it is or lists.
type Spans = (Span, Vec<Span>);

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
        let rest = &self.lexer.source()[self.lexer.span().start..];
        let found = match (self.token, rest.chars().next()) {
            (Some(Token::Other), _) if let Some(error) = left_open(self.span, rest) => {
                return error;
            }
            (Some(Token::Other), Some(character)) => describe_character(character),
            (Some(_), _) => excerpt(self.lexer.slice()),
            (None, _) => "the end of the file".into(),
        };
        mistake(self.span, format!("expected {what}, found {found}"))
    }

    /// A value that has `depth` nodes around it.
    fn value(&mut self, ty: &Ty, depth: usize) -> Read<Value> {
        let (machine, text) = (self.machine, self.lexer.slice());
        let digits = || text.replace('_', "");
        let literal = match (self.token, ty.required()) {
            _ if depth > MAX_DEPTH => return Err(too_deep(self.span)),
            (Some(Token::Mark(open @ ('[' | '⟨'))), Ty::List(element) | Ty::Set(element)) => {
                let brackets = [open, if open == '[' { ']' } else { '⟩' }];
                let items = self.list(brackets, |reader, _| reader.value(element, depth))?;
                let items = items.into_iter().map(|(item, _)| item);
                return Ok(Value::collection(ty.required(), items));
            }
            (Some(Token::Text), Ty::Id) => Some(machine.name(&unescape(text, self.span)?)),
            (Some(Token::Text), Ty::String) => Some(Value::Text(unescape(text, self.span)?.into())),
            (Some(Token::Number), Ty::Int) => {
                let int = match digits().split_once("0x") {
                    Some((sign, hex)) => i64::from_str_radix(&format!("{sign}{hex}"), 16),
                    None => digits().parse(),
                };
                match int.as_ref().map_err(ParseIntError::kind) {
                    Err(PosOverflow | NegOverflow) => return Err(too_large(self.span, text)),
                    _ => int.ok().map(Value::Int),
                }
            }
            (Some(Token::Number | Token::Name), Ty::Real) if let Ok(real) = digits().parse() => {
                Some(Value::Real(Real(real)))
            }
            (Some(Token::Name), _) if text == "nil" && ty.is_optional() => Some(Value::Nil),
            (Some(Token::Name), Ty::Bool) if let Ok(truth) = text.parse() => {
                Some(Value::Bool(truth))
            }
            (Some(Token::Name), Ty::Enum(id)) => {
                let index = variant(&machine.spec.schema.enums[*id], text);
                Some(Value::Variant(index.ok_or_else(|| self.unknown(ty))?))
            }
            (Some(Token::Name), _) => return grow_stack(|| self.application(ty, depth)),
            _ => None,
        };
        let literal = literal.ok_or_else(|| self.mismatch(ty))?;
        self.names.extend((self.token == Some(Token::Text)).then_some(self.span));
        self.advance();
        Ok(literal)
    }

    fn mismatch(&self, ty: &Ty) -> Box<Diagnostic> {
        self.expected(&format!("`{}`", self.machine.spec.schema.annotation(ty)))
    }

    fn unknown(&self, ty: &Ty) -> Box<Diagnostic> {
        with_choices(*self.mismatch(ty), &self.machine.spec.schema, ty, self.lexer.slice())
    }

    /// The values between these brackets, with their spans. `item` reads the one at a position.
    fn list<V>(
        &mut self,
        brackets @ [_, close]: [char; 2],
        item: impl Fn(&mut Self, usize) -> Read<V>,
    ) -> Read<Vec<(V, Span)>> {
        let (open, mut values, mut is_item_due) = (self.span, Vec::new(), true);
        self.advance();
        while !self.take(close) {
            let start = self.span;
            match self.token {
                None => return Err(unclosed(open, brackets, None)),
                Some(Token::Mark(')' | ']' | '⟩')) => {
                    return Err(unclosed(open, brackets, Some((start, self.lexer.slice()))));
                }
                _ if !is_item_due => return Err(self.expected(&format!("`,` or `{close}`"))),
                _ => values.push((item(self, values.len())?, Span { end: self.end, ..start })),
            }
            is_item_due = self.take(',');
        }
        Ok(values)
    }

    /// The arguments after a name, their spans, and the span of the whole. Each of `wanted` is a `noun`.
    fn arguments(
        &mut self,
        noun: &str,
        wanted: &[(&str, &Ty)],
        depth: usize,
    ) -> Read<(Vec<Value>, Vec<Spans>, Span)> {
        let (start, schema) = (self.span, &self.machine.spec.schema);
        let name = self.advance();
        let declared = |(name, ty): &(&str, &Ty)| format!("{name}: {}", schema.annotation(ty));
        let form = || format!("({})", wanted.iter().map(declared).collect::<Vec<_>>().join(", "));
        let argument = |reader: &mut Self, index: usize| match wanted.get(index) {
            Some((_, ty)) => {
                let first = reader.names.len();
                Ok((reader.value(ty, depth + 1)?, reader.names.split_off(first)))
            }
            None => Err(reader.expected(&format!("`)`, since `{name}` takes only {}", form()))),
        };
        let has_list = self.token == Some(Token::Mark('('));
        let values = if has_list { self.list(['(', ')'], argument)? } else { Vec::new() };
        let (values, spans): (Vec<_>, _) =
            values.into_iter().map(|((value, names), span)| (value, (span, names))).unzip();
        let whole = Span { end: self.end, ..start };
        let Some((missing, ty)) = wanted.get(values.len()) else {
            return Ok((values, spans, whole));
        };
        let empty = match ty {
            Ty::Optional(_) => ", with `nil` for none",
            Ty::List(_) | Ty::Set(_) => ", with a list in `[]`",
            _ => "",
        };
        Err(mistake(
            start,
            format!(
                "`{name}` lacks its {noun} `{missing}`: write a value for each of {}{empty}",
                form()
            ),
        ))
    }

    fn application(&mut self, ty: &Ty, depth: usize) -> Read<Value> {
        let (machine, name) = (self.machine, self.lexer.slice());
        let (schema, functions) = (&machine.spec.schema, &machine.spec.functions);
        let constructors = schema.constructors(ty.required());
        if let Some(&constructor) =
            constructors.iter().find(|&&each| schema.shape(each).name == name)
        {
            let shape = schema.shape(constructor);
            let wanted: Vec<_> =
                shape.fields.iter().map(|field| (&field.name[..], &field.ty)).collect();
            let (fields, spans, span) = self.arguments("field", &wanted, depth)?;
            if let Some(index) = (0..fields.len())
                .find(|&index| shape.fields[index].nonempty && fields[index].items().is_empty())
            {
                return Err(must_not_be_empty(spans[index].0, shape, &shape.fields[index]));
            }
            let Constructor::Node(kind) = constructor else {
                return Ok(machine.construct(constructor, fields));
            };
            let name_spans =
                spans.into_iter().map(|(_, names)| names.into_iter().map(Some).collect()).collect();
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
            return Err(self.unknown(ty));
        };
        let params = &functions[id].locals[..functions[id].arity];
        let wanted: Vec<_> = params.iter().map(|param| (&param.name[..], &param.ty)).collect();
        let (args, _, span) = self.arguments("argument", &wanted, depth)?;
        machine.run_at(span, id, args).map_err(|_| {
            let why = machine
                .messages()
                .pop()
                .map(|fault| format!(": {}", fault.message))
                .unwrap_or_default();
            mistake(span, format!("`{name}` gave no value{why}"))
        })
    }
}
