//! Directives, declarations and attributes.

use jiapi_runtime::{Ident, NodeId, NodeList, Span};

use super::{Parsed, Parser, syntax_error};
use crate::checker::{Syntax, nodes};
use crate::lexer::Token;

impl Parser<'_> {
    pub(super) fn module(&mut self) -> NodeId {
        let mut directives = Vec::new();
        let mut first_item: Option<Span> = None;
        while self.token() != Token::End {
            let start = self.span();
            self.braces = 0;
            let outcome = match self.token() {
                Token::Enable | Token::Requires | Token::Diagnostic => {
                    if let Some(first) = first_item {
                        let error =
                            syntax_error(start, "a directive must come before all declarations");
                        self.note(error.with_label(first, "the first declaration"));
                    }
                    self.directive(&mut directives)
                }
                token => {
                    first_item.get_or_insert(start);
                    match token {
                        Token::Semicolon => self.semicolon(),
                        _ => self.item().map(|item| self.elements.push(item)),
                    }
                }
            };
            if outcome.is_err() {
                self.recover(0);
            }
        }
        let (directives, items) =
            (self.tree.list(directives), self.tree.list(self.elements.iter().copied()));
        self.add(Span::new(self.file, 0..0), nodes::Module { directives, items })
    }

    fn directive(&mut self, directives: &mut Vec<NodeId>) -> Parsed<()> {
        let (keyword, start) = (self.token(), self.span());
        if keyword == Token::Diagnostic {
            directives.push(self.attribute(start)?);
            return self.semicolon();
        }
        self.advance();
        loop {
            let name = self.new_name("the name of an extension")?;
            directives.push(match keyword {
                Token::Enable => self.add(name.span, nodes::Enable { name }),
                _ => self.add(name.span, nodes::Requires { name }),
            });
            if !self.take(Token::Comma) || self.token() == Token::Semicolon {
                return self.semicolon();
            }
        }
    }

    fn item(&mut self) -> Parsed<NodeId> {
        let attributes = self.attributes()?;
        let start = self.span();
        let item = match self.token() {
            Token::Fn => return self.function(attributes).inspect(|_| self.skip_remains(start)),
            Token::Var => self.variable(attributes)?,
            Token::Override => {
                self.advance();
                let (name, written) = self.typed_name()?;
                let value = self.initializer()?;
                self.add(start, nodes::Override { attributes, name, written, value })
            }
            _ if attributes != NodeList::default() => {
                return self.misplaced(attributes, "`fn`, `var` or `override`");
            }
            Token::Struct => return self.structure(),
            Token::Const => self.constant()?,
            Token::ConstAssert => self.assertion()?,
            Token::Alias => {
                self.advance();
                let name = self.new_name("a name")?;
                self.expect(Token::Equals, "`=`")?;
                let written = self.type_specifier()?;
                self.add(start, nodes::Alias { name, written })
            }
            Token::Let => {
                let error = syntax_error(start, "`let` cannot stand outside a function");
                self.note(error.with_fix(start, "const").with_help("write `const`"));
                self.constant()?
            }
            _ => return self.expected("a declaration"),
        };
        self.semicolon().map(|()| item)
    }

    fn typed_name(&mut self) -> Parsed<(Ident, Option<NodeId>)> {
        let name = self.new_name("a name")?;
        Ok((name, self.take(Token::Colon).then(|| self.type_specifier()).transpose()?))
    }

    fn initializer(&mut self) -> Parsed<Option<NodeId>> {
        self.take(Token::Equals).then(|| self.expression()).transpose()
    }

    /// A `const` or a `let`.
    pub(super) fn constant(&mut self) -> Parsed<NodeId> {
        let (keyword, start) = (self.token(), self.advance());
        if self.spelling() == "mut" {
            let both = start.to(self.advance());
            let error = syntax_error(both, "a variable is declared with `var`");
            self.note(error.with_fix(both, "var").with_help("write `var`"));
        }
        let (name, written) = self.typed_name()?;
        self.expect(Token::Equals, "`=` and a value")?;
        let value = self.expression()?;
        Ok(match keyword {
            Token::Let => self.add(start, nodes::Let { name, written, value }),
            _ => self.add(start, nodes::Const { name, written, value }),
        })
    }

    pub(super) fn variable(&mut self, attributes: NodeList) -> Parsed<NodeId> {
        let start = self.advance();
        let template = self.template_list()?;
        let (name, written) = self.typed_name()?;
        let value = self.initializer()?;
        Ok(self.add(start, nodes::Var { attributes, template, name, written, value }))
    }

    pub(super) fn assertion(&mut self) -> Parsed<NodeId> {
        let start = self.advance();
        let condition = self.expression()?;
        Ok(self.add(start, nodes::Assert { condition }))
    }

    fn structure(&mut self) -> Parsed<NodeId> {
        let start = self.advance();
        let name = self.new_name("a name")?;
        self.open_brace()?;
        let members = self.list(|this| {
            loop {
                let (start, attributes, name, written) = this.slot("a member")?;
                let member = this.add(start, nodes::Member { attributes, name, written });
                this.elements.push(member);
                match this.token() {
                    Token::CloseBrace => {}
                    Token::Comma => _ = this.advance(),
                    Token::Semicolon => {
                        let error = this.unexpected("`,` or `}`").with_help("members end in `,`");
                        let span = this.advance();
                        this.note(error.with_fix(span, ","));
                    }
                    Token::Word | Token::At => this.missing(",")?,
                    _ => return this.expected("`,` or `}`"),
                }
                if this.token() == Token::CloseBrace {
                    return this.close_brace();
                }
            }
        })?;
        Ok(self.add(start, nodes::Struct { name, members }))
    }

    /// A member or a parameter: where its name is, its attributes, that name and its type.
    fn slot(&mut self, what: &str) -> Parsed<(Span, NodeList, Ident, NodeId)> {
        let attributes = self.attributes()?;
        let name = self.new_name(what)?;
        self.expect(Token::Colon, "`:` and a type")?;
        Ok((name.span, attributes, name, self.type_specifier()?))
    }

    fn function(&mut self, attributes: NodeList) -> Parsed<NodeId> {
        let start = self.advance();
        let name = self.new_name("a name")?;
        self.expect(Token::OpenParen, "`(`")?;
        let params = self.separated(Token::CloseParen, "`,` or `)`", |this| {
            let (start, attributes, name, written) = this.slot("a parameter")?;
            Ok(this.add(start, nodes::Param { attributes, name, written }))
        })?;
        let mut output = None;
        if self.take(Token::Arrow) {
            let (attributes, start) = (self.attributes()?, self.span());
            let written = self.type_specifier()?;
            output = Some(self.add(start, nodes::Output { attributes, written }));
        }
        let body = self.block()?;
        let end = self.tree.name(Span { start: self.end - 1, ..self.since(start) }, "}");
        Ok(self.add(start, nodes::Function { attributes, name, params, output, body, end }))
    }

    /// Any number of attributes. For none, that is the default list.
    #[inline(always)]
    pub(super) fn attributes(&mut self) -> Parsed<NodeList> {
        if self.token() == Token::At { self.some_attributes() } else { Ok(NodeList::default()) }
    }

    fn some_attributes(&mut self) -> Parsed<NodeList> {
        self.list(|this| {
            while this.token() == Token::At {
                let start = this.advance();
                let attribute = this.attribute(start)?;
                this.elements.push(attribute);
            }
            Ok(())
        })
    }

    /// The error for attributes before a token that is none of the `owners` that they can have here.
    #[cold]
    pub(super) fn misplaced<T>(&mut self, attributes: NodeList, owners: &str) -> Parsed<T> {
        let first = self.tree.item(attributes, 0).map_or(self.span(), |node| self.tree.span(node));
        let error = syntax_error(first, format!("here, an attribute must be followed by {owners}"));
        self.fail(error.with_label(self.span(), "not by this"))
    }

    /// What follows an `@`.
    fn attribute(&mut self, start: Span) -> Parsed<NodeId> {
        if !matches!(self.token(), Token::Word | Token::Diagnostic | Token::Const) {
            return self.expected("the name of an attribute");
        }
        let (spelling, name) = (self.spelling(), self.name());
        let mut args = NodeList::default();
        if self.take(Token::OpenParen) {
            args = self.some(Token::CloseParen, "`,` or `)`", |this| match spelling {
                "builtin" | "interpolate" => this.word(false),
                "diagnostic" => this.word(true),
                _ => this.expression(),
            })?;
        }
        Ok(self.add(start, nodes::Attribute { name, args }))
    }

    /// A name that means something only in its attribute. One that `has_parts` can be `a.b`.
    fn word(&mut self, has_parts: bool) -> Parsed<NodeId> {
        let (first, start) = (self.spelling(), self.span());
        let mut name = self.new_name("a name")?;
        if has_parts && self.take(Token::Dot) {
            let text = format!("{first}.{}", self.spelling());
            self.new_name("a name")?;
            name = self.tree.name(self.since(start), &text);
        }
        Ok(self.add(start, nodes::Word { name }))
    }
}
