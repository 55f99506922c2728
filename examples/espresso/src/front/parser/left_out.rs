//! Recognizes the syntax of Java that the grammar leaves out, so that the message can name it.

use jiapi_runtime::Span;

use super::super::lexer::Token;
use super::{Parsed, Parser};
use crate::classes::enums::{Modifier, Op};

pub(super) const LESS: Token = Token::Binary(Op::Less);

impl Parser<'_> {
    /// The error for `constructs`, which are named in the plural.
    #[cold]
    pub(super) fn left_out<T>(&self, span: Span, constructs: &str) -> Parsed<T> {
        self.error(span, format!("{constructs} are left out of this subset of Java"))
    }

    pub(super) fn refuse<T>(&self, constructs: &str) -> Parsed<T> {
        self.left_out(self.span, constructs)
    }

    /// Refuses the `constructs` that this token would start or go on with.
    #[inline]
    pub(super) fn refuse_at(&self, token: Token, constructs: &str) -> Parsed<()> {
        if self.token == token { self.refuse(constructs) } else { Ok(()) }
    }

    /// Refuses a token that the grammar has no use for anywhere.
    pub(super) fn refuse_foreign_token(&mut self) -> Parsed<()> {
        let constructs = match (self.token, self.peek(1), self.text()) {
            (Token::Dot, Token::Class, _) => "class literals",
            (Token::At, ..) => "annotations",
            (Token::Arrow, ..) => "lambdas",
            (Token::DoubleColon, ..) => "method references",
            (Token::Ellipsis, ..) => "varargs",
            (Token::TextBlock, ..) => "text blocks",
            (Token::HexFraction, ..) => "hexadecimal floating-point literals",
            (Token::BinaryInteger, ..) => "binary literals",
            (Token::Underscored, ..) => "underscores in numbers",
            (Token::Reserved | Token::Name, _, word) => match word {
                "assert" => "`assert` statements",
                "catch" | "finally" | "try" => "exceptions and `try` statements",
                "throw" => "exceptions and `throw` statements",
                "throws" => "exceptions and `throws` clauses",
                "enum" => "enums",
                "package" => "packages",
                "native" => "`native` methods",
                "strictfp" => "`strictfp` classes and methods",
                "synchronized" => "`synchronized` methods and statements",
                "transient" => "`transient` fields",
                "volatile" => "`volatile` fields",
                _ => return Ok(()),
            },
            _ => return Ok(()),
        };
        self.refuse(constructs)
    }

    /// Refuses a declaration that starts with a word that only later Java gives a meaning.
    pub(super) fn refuse_later_declaration(&mut self) -> Parsed<()> {
        use Token::*;
        if self.token != Name {
            return Ok(());
        }
        match (self.text(), self.peek(1)) {
            ("sealed", Class | Interface | Modifier(_)) | ("non", Binary(Op::Subtract)) => {
                self.refuse("sealed classes")
            }
            ("record", Name) if self.peek(2) == LESS => self.refuse("records"),
            _ => Ok(()),
        }
    }

    /// Refuses what can stand in a file in place of a class.
    pub(super) fn refuse_top_level(&mut self) -> Parsed<()> {
        self.refuse_later_declaration()?;
        match (self.text(), self.peek(1)) {
            ("record", Token::Name) => self.refuse("records"),
            ("module" | "open", Token::Name) => self.refuse("modules"),
            _ => Ok(()),
        }
    }

    /// Refuses a member that is no field, plain method, constructor or initializer.
    pub(super) fn refuse_member(&mut self) -> Parsed<()> {
        match self.token {
            Token::Class | Token::Interface => self.refuse("nested classes and interfaces"),
            Token::Default => self.refuse("default methods"),
            LESS => self.refuse("generics"),
            _ => self.refuse_later_declaration(),
        }
    }

    /// Refuses a declaration in a block, other than of variables.
    #[inline]
    pub(super) fn refuse_local_class(&mut self) -> Parsed<()> {
        if self.token == Token::Name {
            let record = self.peek(1) == Token::Name && self.text() == "record";
            return match record && matches!(self.peek(2), Token::OpenParen | LESS) {
                true => self.refuse("records"),
                false => Ok(()),
            };
        }
        let mut distance = 0;
        while let Token::Modifier(_) = self.peek(distance) {
            distance += 1;
        }
        match self.peek(distance) {
            Token::Class | Token::Interface => self.refuse("local classes and interfaces"),
            _ => Ok(()),
        }
    }

    /// Refuses what makes the name just taken a qualified or generic type.
    #[inline]
    pub(super) fn refuse_longer_type(&mut self) -> Parsed<()> {
        if self.token == Token::Dot && self.peek(1) == Token::Name {
            let end = self.ahead(0).end;
            return self.left_out(Span { end, ..self.previous }, "qualified names");
        }
        self.refuse_at(LESS, "generics")
    }

    /// Refuses what follows a `.` in place of a member's name.
    #[inline]
    pub(super) fn refuse_selector(&self) -> Parsed<()> {
        match self.token {
            Token::Class => self.refuse("class literals"),
            Token::This => self.refuse("qualified `this` expressions"),
            Token::Super => self.refuse("qualified `super` expressions"),
            Token::New => self.refuse("inner classes and `.new`"),
            LESS => self.refuse("generics"),
            _ => Ok(()),
        }
    }

    /// Refuses `.class` or `::` after the `[]` that start at this `distance`, if any.
    pub(super) fn refuse_use_of_type(&mut self, distance: usize) -> Parsed<()> {
        let end = self.after_brackets(distance);
        match (self.peek(end), self.peek(end + 1)) {
            (Token::Dot, Token::Class) => self.refuse("class literals"),
            (Token::DoubleColon, _) => self.refuse("method references"),
            _ => Ok(()),
        }
    }

    /// Refuses an expression that starts with a token that none of ours does.
    pub(super) fn refuse_expression(&mut self) -> Parsed<()> {
        match self.token {
            Token::Switch => self.refuse("`switch` expressions"),
            Token::Builtin(_) => self.refuse_use_of_type(1),
            LESS => match self.after_type_arguments(0).map(|end| self.peek(end)) {
                Some(Token::This | Token::Super) => self.refuse("generics"),
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    /// Refuses a `(` that opens a lambda's parameters, or a cast to several types.
    pub(super) fn refuse_parenthesis(&mut self) -> Parsed<()> {
        let (mut end, mut intersection) = (1, false);
        loop {
            end += usize::from(self.peek(end) == Token::Modifier(Modifier::Final));
            end = self.after_type(end).unwrap_or(end);
            end += usize::from(self.peek(end) == Token::Ellipsis);
            end += usize::from(self.peek(end) == Token::Name);
            end = self.after_brackets(end);
            match self.peek(end) {
                Token::Comma => {}
                Token::Binary(Op::BitAnd) => intersection = true,
                Token::CloseParen => break,
                _ => return Ok(()),
            }
            end += 1;
        }
        match self.peek(end + 1) {
            Token::Arrow => self.refuse("lambdas"),
            next if intersection && next.only_starts_operand() => {
                self.refuse("casts to intersection types")
            }
            _ => Ok(()),
        }
    }

    /// The distance of the token after a type of full Java, if one starts at `distance`.
    pub(super) fn after_type(&mut self, mut distance: usize) -> Option<usize> {
        if let Token::Builtin(_) = self.peek(distance) {
            return Some(self.after_brackets(distance + 1));
        }
        while self.peek(distance) == Token::Name {
            distance += 1;
            if self.peek(distance) == LESS {
                distance = self.after_type_arguments(distance)?;
            }
            if self.peek(distance) != Token::Dot {
                return Some(self.after_brackets(distance));
            }
            distance += 1;
        }
        None
    }

    fn after_type_arguments(&mut self, mut distance: usize) -> Option<usize> {
        use Token::*;
        let mut open = 0_usize;
        loop {
            open = match self.peek(distance) {
                LESS => open + 1,
                Binary(Op::Greater) => open.checked_sub(1)?,
                Binary(Op::ShiftRight) => open.checked_sub(2)?,
                Binary(Op::ShiftUnsigned) => open.checked_sub(3)?,
                Name | Builtin(_) | Dot | Comma | Question | Extends | Super | OpenBracket
                | CloseBracket => open,
                _ => return None,
            };
            distance += 1;
            if open == 0 {
                return Some(distance);
            }
        }
    }

    #[inline]
    fn after_brackets(&mut self, mut distance: usize) -> usize {
        while self.peek(distance) == Token::OpenBracket
            && self.peek(distance + 1) == Token::CloseBracket
        {
            distance += 2;
        }
        distance
    }
}
