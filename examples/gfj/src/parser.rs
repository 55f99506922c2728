//! A recursive descent parser that builds the generated `Tree`. It stops at a file's first mistake.

use example_driver::cursor::{Cursor, Descent, Lexicon, Parsed, syntax_error};
use jiapi_runtime::{Ident, NodeId, NodeList};

use crate::classes::{Tree, View, nodes};
use crate::dialects::Dialect;
use crate::lexer::Token;

/// How deep type arguments can nest. Each level is compared with its bounds, at a cost that grows
/// with its size.
const MAX_TYPE_NESTING: usize = 1_000;

/// The classes of a file.
pub fn parse(text: &str, file: u32, dialect: Dialect, tree: &mut Tree) -> Parsed<Vec<NodeId>> {
    let mut parser = Parser { cursor: Cursor::new(text, file), tree, dialect, type_depth: 0 };
    let mut classes = Vec::new();
    while parser.token() != Token::End {
        classes.push(parser.class()?);
    }
    Ok(classes)
}

example_driver::parser!(Token, Tree, View<Tree>, dialect: Dialect, type_depth: usize);

type Rule<P> = fn(&mut P) -> Parsed<NodeId>;

impl Parser<'_> {
    fn name(&mut self) -> Parsed<Ident> {
        if self.token() != Token::Name {
            return self.expected("a name");
        }
        let (text, span) = (self.text(), self.advance());
        Ok(self.tree.name(span, text))
    }

    /// `<a, b>`, or nothing.
    fn angled(&mut self, element: Rule<Self>) -> Parsed<NodeList> {
        let mut elements = Vec::new();
        if self.take(Token::Less) {
            elements = self.separated(Token::Comma, element)?;
            self.expect(Token::Greater, ">")?;
        }
        Ok(self.tree.list(elements))
    }

    fn parenthesized(&mut self, element: Rule<Self>) -> Parsed<NodeList> {
        self.expect(Token::Open, "(")?;
        let elements = self.separated_until(Token::Comma, (Token::Close, ")"), element)?;
        Ok(self.tree.list(elements))
    }

    /// Reads an `element` if `token` comes first.
    fn after(&mut self, token: Token, element: Rule<Self>) -> Parsed<Option<NodeId>> {
        self.take(token).then(|| element(self)).transpose()
    }

    fn class(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        self.expect(Token::Class, "class")?;
        let name = self.name()?;
        let generics = self.angled(Self::generic)?;
        let parent = self.after(Token::Extends, Self::named)?;
        self.expect(Token::OpenBrace, "{")?;
        let (mut fields, mut constructors, mut methods) = (Vec::new(), Vec::new(), Vec::new());
        while !self.take(Token::CloseBrace) {
            if !matches!(self.token(), Token::Name | Token::Less) {
                return self.expected("a field, a method or `}`");
            }
            let ends = [Token::Semicolon, Token::OpenBrace, Token::CloseBrace, Token::End];
            let length = (0..).take_while(|&at| !ends.contains(&self.peek(at))).count();
            if (0..length).all(|at| self.peek(at) != Token::Open) {
                let (start, annotation, name) = (self.span(), self.named()?, self.name()?);
                fields.push(self.add(start, nodes::Binding { annotation, name }));
                self.expect(Token::Semicolon, ";")?;
            } else if self.peek(length + 1) == Token::Super {
                constructors.push(self.constructor()?);
            } else {
                methods.push(self.method()?);
            }
        }
        let [fields, constructors, methods] =
            [fields, constructors, methods].map(|members| self.tree.list(members));
        let class = nodes::ClassDecl { name, generics, parent, fields, constructors, methods };
        Ok(self.add(start, class))
    }

    fn generic(&mut self) -> Parsed<NodeId> {
        let (start, name) = (self.span(), self.name()?);
        let bound = self.after(Token::Extends, Self::named)?;
        Ok(self.add(start, nodes::Generic { name, bound }))
    }

    fn constructor(&mut self) -> Parsed<NodeId> {
        let (start, name) = (self.span(), self.name()?);
        let parameters = self.parenthesized(Self::parameter)?;
        self.expect(Token::OpenBrace, "{")?;
        self.expect(Token::Super, "super")?;
        self.expect(Token::Open, "(")?;
        let passed = self.separated_until(Token::Comma, (Token::Close, ")"), Self::name)?;
        self.expect(Token::Semicolon, ";")?;
        let (mut assigned, mut values) = (Vec::new(), Vec::new());
        while self.take(Token::This) {
            self.expect(Token::Dot, ".")?;
            assigned.push(self.name()?);
            self.expect(Token::Assign, "=")?;
            values.push(self.name()?);
            self.expect(Token::Semicolon, ";")?;
        }
        self.expect(Token::CloseBrace, "}")?;
        let [passed, assigned, values] = [passed, assigned, values].map(Into::into);
        Ok(self.add(start, nodes::Constructor { name, parameters, passed, assigned, values }))
    }

    fn method(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let generics = self.angled(Self::generic)?;
        let (result, name) = (self.annotation()?, self.name()?);
        let parameters = self.parenthesized(Self::parameter)?;
        self.expect(Token::OpenBrace, "{")?;
        self.expect(Token::Return, "return")?;
        let body = self.expression()?;
        self.expect(Token::Semicolon, ";")?;
        self.expect(Token::CloseBrace, "}")?;
        Ok(self.add(start, nodes::Method { generics, result, name, parameters, body }))
    }

    fn parameter(&mut self) -> Parsed<NodeId> {
        let (start, annotation, name) = (self.span(), self.annotation()?, self.name()?);
        Ok(self.add(start, nodes::Binding { annotation, name }))
    }

    /// The type before the name of a method or a parameter.
    fn annotation(&mut self) -> Parsed<NodeId> {
        if self.token() != Token::Name || matches!(self.peek(1), Token::Name | Token::Less) {
            return self.named();
        }
        let span = self.span();
        match self.dialect {
            Dialect::Inferred => Ok(self.tree.add(span, View::Omitted)),
            _ => syntax_error(span, format!("`{}` needs a type in this dialect", self.text())),
        }
    }

    fn named(&mut self) -> Parsed<NodeId> {
        let (start, name) = (self.span(), self.name()?);
        if self.type_depth == MAX_TYPE_NESTING {
            return syntax_error(start, "this type is nested too deeply");
        }
        self.type_depth += 1;
        let args = self.nested(|parser| parser.angled(Self::type_argument))?;
        self.type_depth -= 1;
        Ok(self.add(start, nodes::Named { name, args }))
    }

    fn type_argument(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        if !self.take(Token::Question) {
            return self.named();
        }
        if self.dialect != Dialect::Wildcards {
            return syntax_error(start, "this dialect has no wildcards");
        }
        let upper = self.after(Token::Extends, Self::named)?;
        let lower = if upper.is_none() { self.after(Token::Super, Self::named)? } else { None };
        Ok(self.add(start, nodes::Wildcard { upper, lower }))
    }

    fn expression(&mut self) -> Parsed<NodeId> {
        let (start, first) = (self.span(), self.nested(Self::operand)?);
        if self.token() != Token::Question {
            return Ok(first);
        }
        if self.dialect != Dialect::Wildcards {
            return syntax_error(self.span(), "this dialect has no `?:`");
        }
        let mut branches = vec![first];
        while self.take(Token::Question) {
            self.expect(Token::Colon, ":")?;
            branches.push(self.nested(Self::operand)?);
        }
        let branches = self.tree.list(branches);
        Ok(self.add(start, nodes::Elvis { branches }))
    }

    fn at_cast(&self) -> bool {
        let operand = matches!(self.peek(3), Token::Name | Token::This | Token::New | Token::Open);
        (self.token(), self.peek(1)) == (Token::Open, Token::Name)
            && (self.peek(2) == Token::Less || self.peek(2) == Token::Close && operand)
    }

    /// A cast, or a chain of fields and calls.
    fn operand(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        if self.at_cast() {
            self.advance();
            let to = self.named()?;
            self.expect(Token::Close, ")")?;
            let operand = self.nested(Self::operand)?;
            return Ok(self.add(start, nodes::Cast { to, operand }));
        }
        let mut target = self.primary()?;
        for _ in 0..Token::MAX_NESTING {
            if !self.take(Token::Dot) {
                return Ok(target);
            }
            let is_call = self.token() == Token::Less || self.peek(1) == Token::Open;
            let (generics, name) = (self.angled(Self::named)?, self.name()?);
            target = if is_call {
                let args = self.parenthesized(Self::expression)?;
                self.add(start, nodes::Call { target, generics, name, args })
            } else {
                self.add(start, nodes::Field { target, name })
            };
        }
        syntax_error(self.span(), "this chain is too long")
    }

    fn primary(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        if self.take(Token::This) {
            Ok(self.add(start, View::This))
        } else if self.take(Token::New) {
            let class = self.created()?;
            let args = self.parenthesized(Self::expression)?;
            Ok(self.add(start, nodes::New { class, args }))
        } else if self.take(Token::Open) {
            let inner = self.expression()?;
            self.expect(Token::Close, ")")?;
            Ok(inner)
        } else if self.token() == Token::Name {
            let name = self.name()?;
            Ok(self.add(start, nodes::Var { name }))
        } else {
            self.expected("an expression")
        }
    }

    /// The class after `new`. Java's `C<>` is the same as `C`.
    fn created(&mut self) -> Parsed<NodeId> {
        if (self.peek(1), self.peek(2)) != (Token::Less, Token::Greater) {
            return self.named();
        }
        let (start, name, args) = (self.span(), self.name()?, self.tree.list([]));
        self.advance();
        self.advance();
        Ok(self.add(start, nodes::Named { name, args }))
    }
}
