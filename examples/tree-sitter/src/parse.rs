//! Runs tree-sitter, which gives a tree for any text, and finds the first syntax error in it.

use jiapi_runtime::{Diagnostic, Span};
use tree_sitter::{Node, Parser, Tree};

pub fn parse(text: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_lua::LANGUAGE.into()).expect("the two crates' versions fit");
    parser
        .parse(with_plain_spaces(text), None)
        .expect("the parser has a language, and nothing cancels it")
}

/// Lua's grammar knows no space outside ASCII, such as a no-break space. Every offset stays as it
/// is, so the tree fits the text itself, where a string still has its own characters.
fn with_plain_spaces(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_whitespace() && !character.is_ascii() {
            plain.extend(std::iter::repeat_n(' ', character.len_utf8()));
        } else {
            plain.push(character);
        }
    }
    plain
}

/// Later errors are left out, since they often come from the way that the parser recovered.
pub fn first_mistake(root: Node, file: u32) -> Option<Diagnostic> {
    let mut node = root.has_error().then_some(root)?;
    let mut cursor = root.walk();
    while let Some(inner) = node.children(&mut cursor).find(Node::has_error) {
        node = inner;
    }
    let message = match (node.is_missing(), node.is_named()) {
        (true, false) => format!("expected `{}`", node.kind()),
        (true, true) => "expected a name or a value".into(),
        (false, _) => "this is not valid Lua, or is not finished".into(),
    };
    Some(Diagnostic::error("Syntax", Span::new(file, node.byte_range()), message))
}
