//! A recursive descent parser that builds the generated `Tree`. It stops at a file's first mistake.
//!
//! From loose to tight, the operators are `and`, `>`, `::`, `+`, `~` and application. A term that
//! starts with `\`, `fix`, `if`, `let` or a definition goes as far to the right as it can.

use example_driver::cursor::{Cursor, Descent, Parsed, syntax_error};
use jiapi_runtime::{Ident, NodeId};

use crate::lexer::Token;
use crate::terms::enums::Op;
use crate::terms::{Tree, View, nodes, types};

/// Which syntax to take.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Dialect {
    /// The simply typed lambda calculus with numbers, booleans and recursion
    Pcf,
    /// PCF with inference, pairs, lists and let-polymorphism
    Ml,
}

/// The terms of one file, each in a tree of its own.
pub fn parse_file(text: &str, file: u32, dialect: Dialect) -> Parsed<Vec<(Tree, NodeId)>> {
    let mut parser = Parser { cursor: Cursor::new(text, file), tree: &mut Tree::new(), dialect };
    if parser.take(Token::Module) {
        parser.name()?;
    }
    let mut terms = Vec::new();
    while parser.token() != Token::End {
        let root = parser.term()?;
        terms.push((std::mem::take(parser.tree), root));
        if parser.token() != Token::End {
            parser.expect(Token::Comma, ",")?;
        }
    }
    Ok(terms)
}

/// Adds the one term in `text` to a tree.
pub fn parse_term(text: &str, file: u32, dialect: Dialect, tree: &mut Tree) -> Parsed<NodeId> {
    let mut parser = Parser { cursor: Cursor::new(text, file), tree, dialect };
    let root = parser.term()?;
    if parser.token() == Token::End { Ok(root) } else { parser.expected("the end of the term") }
}

example_driver::parser!(Token, Tree, View<Tree>, dialect: Dialect);

impl Parser<'_> {
    /// Takes a `token` that only ML has here, if it comes next.
    fn take_ml(&mut self, token: Token, what: &str) -> Parsed<bool> {
        let (span, is_taken) = (self.span(), self.take(token));
        if is_taken && self.dialect != Dialect::Ml {
            return syntax_error(span, format!("{what} need `--dialect ml`"));
        }
        Ok(is_taken)
    }

    fn name(&mut self) -> Parsed<Ident> {
        if self.token() != Token::Name {
            return self.expected("a name");
        }
        let text = self.text();
        Ok(self.tree.name(self.cursor.advance(), text))
    }

    fn term(&mut self) -> Parsed<NodeId> {
        self.nested(|this| this.chain(Token::And, Op::And, Self::comparison))
    }

    fn comparison(&mut self) -> Parsed<NodeId> {
        self.chain(Token::Greater, Op::Greater, Self::cons)
    }

    fn cons(&mut self) -> Parsed<NodeId> {
        let (start, head) = (self.span(), self.chain(Token::Plus, Op::Add, Self::operand)?);
        if !self.take_ml(Token::Cons, "lists")? {
            return Ok(head);
        }
        let tail = self.nested(Self::cons)?;
        Ok(self.add(start, nodes::Cons { head, tail }))
    }

    /// Operands with an operator between them that groups to the left.
    fn chain(
        &mut self,
        token: Token,
        op: Op,
        operand: fn(&mut Self) -> Parsed<NodeId>,
    ) -> Parsed<NodeId> {
        let (start, mut left) = (self.span(), operand(self)?);
        while self.take(token) {
            let right = operand(self)?;
            left = self.add(start, nodes::Binary { op, left, right });
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let node = if self.take(Token::Tilde) {
            nodes::Not { operand: self.nested(Self::operand)? }.into()
        } else if self.take(Token::Backslash) {
            let (name, annotation) = self.binder(Token::Dot, ".")?;
            nodes::Lambda { name, annotation, body: self.term()? }.into()
        } else if self.take(Token::Fix) {
            let (name, annotation) = self.binder(Token::Dot, ".")?;
            nodes::Fix { name, annotation, body: self.term()? }.into()
        } else if self.take(Token::If) {
            let condition = self.term_before(Token::Then, "then")?;
            let then = self.term_before(Token::Else, "else")?;
            nodes::If { condition, then, otherwise: self.term()? }.into()
        } else if self.take(Token::Let) {
            self.definition(Token::In, "in")?
        } else if self.token() == Token::Name
            && matches!(self.peek(1), Token::Colon | Token::Equals)
        {
            self.definition(Token::Semicolon, ";")?
        } else {
            return self.application();
        };
        Ok(self.add(start, node))
    }

    fn term_before(&mut self, end: Token, spelling: &str) -> Parsed<NodeId> {
        let term = self.term()?;
        self.expect(end, spelling)?;
        Ok(term)
    }

    fn definition(&mut self, end: Token, spelling: &str) -> Parsed<View<Tree>> {
        let (name, annotation) = self.binder(Token::Equals, "=")?;
        let value = self.term_before(end, spelling)?;
        Ok(nodes::Let { name, annotation, value, body: self.term()? }.into())
    }

    /// A name, its annotation, and the token after them.
    fn binder(&mut self, end: Token, spelling: &str) -> Parsed<(Ident, NodeId)> {
        let (start, text, name) = (self.span(), self.text(), self.name()?);
        let dialect = self.dialect;
        let annotation = match dialect {
            _ if self.take(Token::Colon) => self.annotation()?,
            Dialect::Ml => self.add(start, View::Inferred),
            Dialect::Pcf if self.token() == end => {
                let message =
                    format!("`{text}` needs a type, as in `{text}: Num`, or `--dialect ml`");
                return syntax_error(start, message);
            }
            Dialect::Pcf => return self.expected("`:`"),
        };
        self.expect(end, spelling)?;
        Ok((name, annotation))
    }

    fn application(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let Some(mut function) = self.atom()? else { return self.expected("a term") };
        while let Some(argument) = self.atom()? {
            function = self.add(start, nodes::Apply { function, argument });
        }
        Ok(function)
    }

    /// A term that can be an argument, if one comes next.
    fn atom(&mut self) -> Parsed<Option<NodeId>> {
        let (start, text) = (self.span(), self.text());
        let node: View<Tree> = if self.token() == Token::Name {
            nodes::Var { name: self.name()? }.into()
        } else if self.take(Token::Number) {
            let Ok(value) = text.parse() else {
                return syntax_error(start, "this number does not fit in 64 bits");
            };
            nodes::Number { value }.into()
        } else if self.take(Token::True) {
            nodes::Truth { value: true }.into()
        } else if self.take(Token::False) {
            nodes::Truth { value: false }.into()
        } else if self.take(Token::Open) {
            let left = self.term()?;
            if !self.take_ml(Token::Comma, "pairs")? {
                return self.expect(Token::Close, ")").map(|()| Some(left));
            }
            nodes::Pair { left, right: self.term_before(Token::Close, ")")? }.into()
        } else if self.take_ml(Token::OpenBracket, "lists")? {
            let items =
                self.separated_until(Token::Comma, (Token::CloseBracket, "]"), Self::term)?;
            nodes::Items { items: self.tree.list(items) }.into()
        } else {
            return Ok(None);
        };
        Ok(Some(self.add(start, node)))
    }

    fn annotation(&mut self) -> Parsed<NodeId> {
        self.nested(|this| {
            let (start, from) = (this.span(), this.product()?);
            if !this.take(Token::Arrow) {
                return Ok(from);
            }
            let to = this.annotation()?;
            Ok(this.add(start, nodes::ArrowOf { from, to }))
        })
    }

    fn product(&mut self) -> Parsed<NodeId> {
        let (start, left) = (self.span(), self.factor()?);
        if !self.take_ml(Token::Star, "pairs")? {
            return Ok(left);
        }
        let right = self.factor()?;
        if self.token() == Token::Star {
            return syntax_error(self.span(), "a pair has two parts: add parentheses");
        }
        Ok(self.add(start, nodes::ProductOf { left, right }))
    }

    fn factor(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let node: View<Tree> = if self.take(Token::Num) {
            nodes::Builtin { which: types::NUM }.into()
        } else if self.take(Token::Bool) {
            nodes::Builtin { which: types::BOOL }.into()
        } else if self.take(Token::Open) {
            let inner = self.annotation()?;
            return self.expect(Token::Close, ")").map(|()| inner);
        } else if self.take_ml(Token::OpenBracket, "lists")? {
            let element = self.annotation()?;
            self.expect(Token::CloseBracket, "]")?;
            nodes::SequenceOf { element }.into()
        } else {
            return self.expected("a type");
        };
        Ok(self.add(start, node))
    }
}
