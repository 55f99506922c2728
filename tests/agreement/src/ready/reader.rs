//! Reads a tree that a [`Grower`](crate::trees::Grower) has written as if it were a program, and
//! gives the JSON that a parser would. The interpreter keeps a `fix` only for such a tree.

use jiapi_spec::ir::{Schema, Shape, Ty};
use serde_json::{Value, json};

pub fn json(schema: &Schema, text: &str) -> Value {
    Reader { schema, text, at: 0 }.node()
}

/// Which of the `shapes` has this name.
pub fn position(shapes: &[Shape], name: &str) -> usize {
    shapes.iter().position(|shape| shape.name == name).expect("the tree is of this schema")
}

struct Reader<'r> {
    schema: &'r Schema,
    text: &'r str,
    /// How much of the text has been read.
    at: usize,
}

impl<'r> Reader<'r> {
    fn take(&mut self, token: &str) -> bool {
        let is_next = self.text[self.at..].starts_with(token);
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    /// A name, a number or a string. No string has a comma or a bracket in it.
    fn word(&mut self) -> &'r str {
        let word = self.text[self.at..].split([',', '(', ')', ']']).next().unwrap_or_default();
        self.at += word.len();
        word
    }

    fn node(&mut self) -> Value {
        let (start, name) = (self.at, self.word());
        let fields = &self.schema.nodes[position(&self.schema.nodes, name)].fields;
        let mut node = json!({ "$type": name });
        for field in fields {
            assert!(self.take("(") || self.take(", "));
            node[&field.name] = self.value(&field.ty);
        }
        assert!(fields.is_empty() || self.take(")"));
        node["$span"] = json!([start, self.at]);
        node
    }

    fn value(&mut self, ty: &Ty) -> Value {
        let parse = |word: &str| serde_json::from_str::<Value>(word).expect("JSON has it too");
        match ty {
            Ty::Node(_) => self.node(),
            Ty::Optional(_) if self.take("nil") => Value::Null,
            Ty::Optional(inner) => self.value(inner),
            Ty::List(element) => {
                let mut items = Vec::new();
                while !self.take("[]") && !self.take("]") {
                    assert!(self.take("[") || self.take(", "));
                    items.push(self.value(element));
                }
                items.into()
            }
            Ty::Id | Ty::String => {
                let (start, text) = (self.at, parse(&self.word().replace("{{", "{")));
                json!({ "$text": text, "$span": [start, self.at] })
            }
            Ty::Enum(_) | Ty::Type(_) => self.word().rsplit('.').next().into(),
            _ => parse(self.word()),
        }
    }
}
