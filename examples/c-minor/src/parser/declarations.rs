//! Variables, enums, classes, functions and methods.

use example_driver::cursor::{Descent, Parsed, syntax_error};
use jiapi_runtime::{Ident, NodeId, NodeList, Span};

use super::Parser;
use crate::c_minor::enums::{Mode, Modifier, Op};
use crate::c_minor::{View, nodes, types};
use crate::lexer::Token;

impl Parser<'_> {
    pub(super) fn top_level(&mut self, body: &mut Vec<NodeId>) -> Parsed<()> {
        match (self.token(), self.peek(1), self.peek(2)) {
            (Token::Class | Token::Modifier(_), ..) => body.push(self.class()?),
            (Token::Def, Token::Mode(mode @ (Mode::Global | Mode::Const)), _) => {
                self.advance();
                self.advance();
                body.extend(self.variables(mode)?);
            }
            (Token::Def, Token::Name, Token::Name) => body.push(self.enumeration()?),
            (Token::Def, Token::Modifier(_), _)
            | (Token::Def, Token::Name, Token::OpenParen | Token::Op(Op::Less) | Token::Arrow) => {
                body.push(self.function()?)
            }
            _ => self.statement(body)?,
        }
        Ok(())
    }

    /// `a:Int = 1, b:Real = uninit`
    pub(super) fn variables(&mut self, mode: Mode) -> Parsed<Vec<NodeId>> {
        self.separated(Token::Comma, |parser| {
            let start = parser.span();
            let (name, annotation) = parser.typed_name()?;
            let value = match parser.take(Token::Assign) {
                true if parser.token() == Token::Uninit => Some(parser.leaf(View::Uninit)),
                true => Some(parser.expression()?),
                false => None,
            };
            Ok(parser.add(start, nodes::Var { mode, name, annotation, value }))
        })
    }

    /// A variable that cannot be given a value where it is declared.
    pub(super) fn bare_variable(&mut self, mode: Mode) -> Parsed<NodeId> {
        let start = self.span();
        let (name, annotation) = self.typed_name()?;
        Ok(self.add(start, nodes::Var { mode, name, annotation, value: None }))
    }

    fn typed_name(&mut self) -> Parsed<(Ident, NodeId)> {
        let name = self.name()?;
        self.expect(Token::Colon, ":")?;
        Ok((name, self.annotation()?))
    }

    fn enumeration(&mut self) -> Parsed<NodeId> {
        let start = self.advance();
        let name = self.name()?;
        if !self.take_word("type") {
            return self.expected("`:`, `(` or `type`");
        }
        self.expect(Token::Assign, "=")?;
        self.expect(Token::OpenBrace, "{")?;
        let constants = self.separated(Token::Comma, |parser| {
            let start = parser.span();
            let name = parser.name()?;
            let value = parser.take(Token::Assign).then(|| parser.expression()).transpose()?;
            Ok(parser.add(start, nodes::Enumerator { name, value }))
        })?;
        self.expect(Token::CloseBrace, "}")?;
        let constants = self.tree.list(constants);
        Ok(self.add(start, nodes::EnumDecl { name, constants }))
    }

    /// Any of the `allowed` modifiers, each once.
    fn modifiers(&mut self, allowed: &[Modifier], what: &str) -> Parsed<Vec<Modifier>> {
        let mut modifiers = Vec::new();
        while let Token::Modifier(modifier) = self.token() {
            if !allowed.contains(&modifier) {
                return syntax_error(self.span(), format!("{what} cannot be `{}`", self.text()));
            }
            if modifiers.contains(&modifier) {
                return syntax_error(self.span(), format!("`{}` is repeated", self.text()));
            }
            modifiers.push(modifier);
            self.advance();
        }
        Ok(modifiers)
    }

    fn class(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let modifiers = self.modifiers(&[Modifier::Abstract, Modifier::Final], "a class")?;
        if modifiers.len() > 1 {
            return syntax_error(self.since(start), "a class cannot be both `abstr` and `final`");
        }
        self.expect(Token::Class, "class")?;
        let (name, generics) = (self.name()?, self.generics()?);
        let parent = self.take(Token::Inherits).then(|| self.named()).transpose()?;
        self.expect(Token::OpenBrace, "{")?;
        let (mut fields, mut methods) = (Vec::new(), Vec::new());
        while !self.take(Token::CloseBrace) {
            let Token::Mode(mode @ (Mode::Public | Mode::Protected | Mode::Property)) =
                self.token()
            else {
                return self.expected("`public`, `protected`, `property` or `}`");
            };
            let start = self.advance();
            match (mode, self.token()) {
                (Mode::Property, _) | (_, Token::Name) => fields.extend(self.variables(mode)?),
                (Mode::Public, _) => methods.push(self.method(start, Modifier::Public)?),
                _ => methods.push(self.method(start, Modifier::Protected)?),
            }
        }
        let (fields, methods) = (self.tree.list(fields), self.tree.list(methods));
        let modifiers = modifiers.into();
        Ok(self.add(start, nodes::ClassDecl { modifiers, name, generics, parent, fields, methods }))
    }

    fn method(&mut self, start: Span, access: Modifier) -> Parsed<NodeId> {
        let allowed = [Modifier::Final, Modifier::Pure, Modifier::Recurs, Modifier::Override];
        let mut modifiers = self.modifiers(&allowed, "a method")?;
        modifiers.push(access);
        let name = if self.take(Token::Method) {
            self.name()?
        } else if self.take(Token::Operator) {
            modifiers.push(Modifier::Operator);
            let Token::Op(_) = self.token() else { return self.expected("an operator") };
            self.spelling()
        } else {
            return self.expected("a field, `method` or `operator`");
        };
        let params = self.parameters()?;
        self.routine(start, modifiers, name, NodeList::default(), params)
    }

    fn function(&mut self) -> Parsed<NodeId> {
        let start = self.advance();
        let modifiers = self.modifiers(&[Modifier::Pure, Modifier::Recurs], "a function")?;
        let bare_main = self.text() == "main" && self.peek(1) == Token::Arrow;
        let (name, generics) = (self.name()?, self.generics()?);
        let params = if bare_main { NodeList::default() } else { self.parameters()? };
        self.routine(start, modifiers, name, generics, params)
    }

    fn parameters(&mut self) -> Parsed<NodeList> {
        self.parenthesized(|parser| match parser.token() {
            Token::Mode(mode @ (Mode::In | Mode::Out | Mode::InOut | Mode::Ref)) => {
                parser.advance();
                parser.bare_variable(mode)
            }
            _ => parser.expected("`in`, `out`, `inout` or `ref`"),
        })
    }

    /// The result and the body that follow a header.
    fn routine(
        &mut self,
        start: Span,
        modifiers: Vec<Modifier>,
        name: Ident,
        generics: NodeList,
        params: NodeList,
    ) -> Parsed<NodeId> {
        self.expect(Token::Arrow, "=>")?;
        let result = match self.token() {
            Token::Void => self.leaf(nodes::Builtin { which: types::VOID }),
            _ => self.annotation()?,
        };
        let (modifiers, body) = (modifiers.into(), self.body()?);
        Ok(self.add(start, nodes::Routine { modifiers, name, generics, params, result, body }))
    }
}
