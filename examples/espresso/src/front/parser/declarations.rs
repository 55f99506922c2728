//! Imports, classes, members and written types.

use jiapi_runtime::{Ident, List, NodeId, NodeList, Span};

use super::super::lexer::Token;
use super::left_out::LESS;
use super::{Parsed, Parser, Unit};
use crate::classes::enums::Modifier;
use crate::classes::nodes;

impl Parser<'_> {
    pub(super) fn unit(&mut self) -> Parsed<Unit> {
        let mut unit = Unit { imports: Vec::new(), classes: Vec::new() };
        while self.take(Token::Import) {
            self.refuse_at(Token::Modifier(Modifier::Static), "static imports")?;
            let (start, name) = (self.previous, self.name()?);
            if self.token == Token::Dot {
                return self.left_out(start.to(self.span), "imports from packages");
            }
            self.expect(Token::Semicolon, ";")?;
            unit.imports.push(self.add(start, nodes::Import { name }));
        }
        while self.token != Token::End {
            if !self.take(Token::Semicolon) {
                unit.classes.push(self.class()?);
            }
        }
        Ok(unit)
    }

    fn modifiers(&mut self) -> List<Modifier> {
        let mut modifiers = List::new();
        while let Token::Modifier(modifier) = self.token {
            modifiers.push(modifier);
            self.advance();
        }
        modifiers
    }

    fn class(&mut self) -> Parsed<NodeId> {
        let (start, modifiers) = (self.span, self.modifiers());
        let interface = self.take(Token::Interface);
        if !interface && !self.take(Token::Class) {
            self.refuse_top_level()?;
            return self.expected("`class` or `interface`");
        }
        let name = self.name()?;
        self.refuse_at(LESS, "generics")?;
        let parent = (!interface && self.take(Token::Extends)).then(|| self.named()).transpose()?;
        let has_interfaces = self.take(if interface { Token::Extends } else { Token::Implements });
        let interfaces =
            if has_interfaces { self.separated(Self::named)? } else { NodeList::default() };
        if self.text() == "permits" {
            return self.refuse("sealed classes");
        }
        self.expect(Token::OpenBrace, "{")?;
        let members = self.list(|parser| {
            while !parser.take(Token::CloseBrace) {
                if !parser.take(Token::Semicolon) {
                    parser.push(Self::member)?;
                }
            }
            Ok(())
        })?;
        Ok(self.add(
            start,
            nodes::ClassDecl { modifiers, interface, name, parent, interfaces, members },
        ))
    }

    fn member(&mut self) -> Parsed<NodeId> {
        let (start, modifiers) = (self.span, self.modifiers());
        if self.token == Token::OpenBrace && *modifiers == [Modifier::Static] {
            let body = self.block()?;
            return Ok(self.add(start, nodes::Initializer { body }));
        }
        if self.token == Token::OpenBrace && modifiers.is_empty() {
            if !self.dialect.instance_initializers {
                return self.refuse("instance initializers");
            }
            let body = self.block()?;
            return Ok(self.add(start, nodes::InstanceInitializer { body }));
        }
        self.refuse_member()?;
        if self.token == Token::Name && self.peek(1) == Token::OpenParen {
            return self.constructor(start, modifiers);
        }
        if modifiers.is_empty() && !matches!(self.token, Token::Name | Token::Builtin(_)) {
            return self.expected("a member or `}`");
        }
        let (result_start, annotation) = (self.span, self.annotation()?);
        if self.token != Token::Name || self.peek(1) != Token::OpenParen {
            let declarators = self.separated(Self::declarator)?;
            self.expect(Token::Semicolon, ";")?;
            return Ok(self.add(start, nodes::Fields { modifiers, annotation, declarators }));
        }
        let (name, params) = self.signature()?;
        let result = self.array_of(result_start, annotation);
        let body = (!self.take(Token::Semicolon)).then(|| self.block()).transpose()?;
        Ok(self.add(start, nodes::MethodDecl { modifiers, result, name, params, body }))
    }

    fn signature(&mut self) -> Parsed<(Ident, NodeList)> {
        let name = self.name()?;
        self.expect(Token::OpenParen, "(")?;
        let parameter = |parser: &mut Self| {
            parser
                .locals(|parser| parser.list(|parser| parser.push(|parser| parser.variable(false))))
        };
        Ok((name, self.separated_until(Token::CloseParen, ")", parameter)?))
    }

    fn constructor(&mut self, start: Span, modifiers: List<Modifier>) -> Parsed<NodeId> {
        let (name, params) = self.signature()?;
        let open = self.span;
        self.expect(Token::OpenBrace, "{")?;
        let mut call = None;
        if matches!(self.token, Token::This | Token::Super) && self.peek(1) == Token::OpenParen {
            let (upward, start, args) =
                (self.token == Token::Super, self.advance(), self.arguments()?);
            call = Some(self.add(start, nodes::Delegation { upward, args }));
            self.expect(Token::Semicolon, ";")?;
        }
        let body = self.rest_of_block(open)?;
        Ok(self.add(start, nodes::Constructor { modifiers, name, params, call, body }))
    }

    /// A parameter, or a declaration of locals without its `;`.
    pub(super) fn locals(
        &mut self,
        declarators: impl FnOnce(&mut Self) -> Parsed<NodeList>,
    ) -> Parsed<NodeId> {
        let start = self.span;
        let modifiers = self
            .take(Token::Modifier(Modifier::Final))
            .then_some(Modifier::Final)
            .into_iter()
            .collect();
        let (annotation, declarators) = (self.annotation()?, declarators(self)?);
        Ok(self.add(start, nodes::Locals { modifiers, annotation, declarators }))
    }

    pub(super) fn declarator(&mut self) -> Parsed<NodeId> {
        self.variable(true)
    }

    fn variable(&mut self, may_have_value: bool) -> Parsed<NodeId> {
        if !may_have_value {
            self.refuse_at(Token::This, "receiver parameters")?;
        }
        let name = self.name()?;
        let dimensions = std::iter::from_fn(|| self.empty_brackets().then_some(())).count() as i64;
        let value = match may_have_value && self.take(Token::Assign) {
            true if self.token == Token::OpenBrace => match self.dialect.bare_elements {
                true => Some(self.elements()?),
                false => return self.refuse("array initializers without `new`"),
            },
            true => Some(self.expression()?),
            false => None,
        };
        Ok(self.add(name.span, nodes::Declarator { name, dimensions, value }))
    }

    pub(super) fn named(&mut self) -> Parsed<NodeId> {
        let name = self.name()?;
        self.refuse_longer_type()?;
        Ok(self.add(name.span, nodes::Named { name }))
    }

    /// A type without `[]`.
    pub(super) fn element_type(&mut self) -> Parsed<NodeId> {
        match self.token {
            Token::Builtin(keyword) => {
                let start = self.advance();
                Ok(self.add(start, nodes::Builtin { which: keyword.ty() }))
            }
            Token::Name => self.named(),
            _ => self.expected("a type"),
        }
    }

    #[inline(always)]
    pub(super) fn annotation(&mut self) -> Parsed<NodeId> {
        let (start, element) = (self.span, self.element_type()?);
        Ok(self.array_of(start, element))
    }

    /// `element`, under each `[]` that follows.
    #[inline(always)]
    pub(super) fn array_of(&mut self, start: Span, mut element: NodeId) -> NodeId {
        while self.empty_brackets() {
            element = self.add(start, nodes::ArrayOf { element });
        }
        element
    }

    #[inline(always)]
    fn empty_brackets(&mut self) -> bool {
        self.token == Token::OpenBracket
            && self.peek(1) == Token::CloseBracket
            && self.take(Token::OpenBracket)
            && self.take(Token::CloseBracket)
    }
}
