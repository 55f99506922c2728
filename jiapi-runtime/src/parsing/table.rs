//! What each rule of a rewritten grammar stands for. Generated code has this as a constant.

use std::borrow::Cow;

/// A list in the table.
pub type Row<T> = Cow<'static, [T]>;

/// Text in the table.
pub type Words = Cow<'static, str>;

/// A rewritten grammar.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// By number. The first is pest's `EOI`.
    pub rules: Row<Rule>,
    /// The rule for a whole text.
    pub start: usize,
    /// The rule that cuts any text into rough tokens, past its comments and around its strings.
    pub scan: usize,
    /// What an error can ask for.
    pub expected: Row<Expected>,
    /// The strings and comments.
    pub delimited: Row<Delimited>,
}

/// One rule of it.
#[derive(Clone, Debug)]
pub struct Rule {
    /// What its match gives.
    pub role: Role,
    /// Whether all its text counts for spans. Other rules can end in space or a comment.
    pub is_token: bool,
    /// What it can start with, by position in [`Grammar::expected`].
    pub starts: Row<usize>,
}

/// What a rule's match gives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// What the rules inside it give.
    Through,
    /// The same, for this field of the node around it. One past its last is for no field.
    Field(usize),
    /// A value that is read from its text.
    Text(Form),
    /// A node, of what the rules inside it give.
    Node(Build),
    /// The same; but if all that they give is one child for this field, that child.
    NodeOrChild(Build, usize),
    /// An operator of the group around it.
    Operator(Operator),
    /// One node, of the operands and operators inside it.
    Group,
    /// Other characters than its own, in a string.
    Escape(Escape),
}

/// How to read a value from text. A constant is the number of a variant, an atomic type or a truth.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// The text as it is.
    Name,
    /// Without the first of these quotes that it has.
    String(Row<Quotes>),
    /// A whole number.
    Int,
    /// A decimal number.
    Real,
    /// This constant, whatever the text.
    Constant(usize),
    /// The constant of each spelling, which has no space between its tokens.
    Spelled(Row<(Words, usize)>),
}

/// What stands around a string.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quotes {
    /// Before it.
    pub open: Words,
    /// After it.
    pub close: Words,
    /// Whether a backslash between them starts an escape.
    pub has_escapes: bool,
    /// Whether the closing quote stands for itself where it is written twice.
    pub is_doubled: bool,
}

/// An escape that the spec has given a meaning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Escape {
    /// It stands for this.
    Text(Words),
    /// It ends in the digits of a character's number, in this radix.
    Character(u32),
}

/// How to make a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Build {
    /// Its kind.
    pub kind: usize,
    /// The fields that always have one constant.
    pub given: Row<(usize, usize)>,
}

/// How to make the node of an operator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operator {
    /// The node, apart from its operands.
    pub build: Build,
    /// Where the operands stand, and how it groups.
    pub fixity: Fixity,
    /// A higher level binds more tightly.
    pub level: usize,
    /// The field of each operand.
    pub operands: Row<usize>,
}

/// Where an operator stands, and how it groups with those of its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixity {
    /// Before its operand.
    Prefix,
    /// After it.
    Postfix,
    /// `(a + b) + c`.
    Left,
    /// `a = (b = c)`.
    Right,
    /// `a < b < c` is an error.
    Nonassoc,
}

/// Something that an error can ask for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expected {
    /// This very text.
    Literal(Words),
    /// Something in words, such as "a name".
    Phrase(Words),
    /// The same, for any of these others together.
    Summary(Words, Row<usize>),
    /// An infix or postfix operator.
    Operator,
    /// Text that would make more of the name before it, as the `(` of a call does.
    Sequel(Words),
}

/// A token with a start and an end, inside which an error can lie.
#[derive(Clone, Debug)]
pub struct Delimited {
    /// A rule that reads it piece by piece.
    pub rule: usize,
    /// Whether it is a comment, and not a string.
    pub is_comment: bool,
}
