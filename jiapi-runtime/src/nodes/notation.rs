//! Writes a tree in the notation of a spec's tests, which `jiapi run` reads.

/// Past this depth, lines are indented no further, so that the text grows as the tree does.
const MAX_INDENT: usize = 40;

/// A field's value, as far as writing it goes.
pub enum Written<N> {
    /// A number, a boolean, a constant or `nil`.
    Word(String),
    /// An id or a string.
    Text(String),
    /// A child.
    Node(N),
    /// A list.
    List(Vec<Written<N>>),
}

impl<N> Written<N> {
    /// The nodes in these values, in order.
    pub fn nodes(values: Vec<Self>) -> Vec<N> {
        let nodes = |value| match value {
            Written::Node(node) => vec![node],
            Written::List(items) => Self::nodes(items),
            _ => Vec::new(),
        };
        values.into_iter().flat_map(nodes).collect()
    }
}

/// The tree under `root`, of whose nodes `describe` gives the kind and the fields. Each child
/// starts a line.
pub fn write_tree<'k, N>(root: N, describe: impl Fn(N) -> (&'k str, Vec<Written<N>>)) -> String {
    let mut text = String::new();
    let mut pending = vec![(Written::Node(root), 0)];
    while let Some((value, depth)) = pending.pop() {
        let (parts, open, close) = match value {
            Written::Word(word) => (Vec::new(), word, ""),
            Written::Text(content) => (Vec::new(), quoted(&content), ""),
            Written::List(items) => (items, "[".into(), "]"),
            Written::Node(node) => {
                if !text.is_empty() {
                    text.truncate(text.trim_end().len());
                    text.extend(["\n", &" ".repeat(depth.min(MAX_INDENT))]);
                }
                match describe(node) {
                    (kind, fields) if fields.is_empty() => (fields, kind.into(), ""),
                    (kind, fields) => (fields, format!("{kind}("), ")"),
                }
            }
        };
        text += &open;
        if !close.is_empty() {
            pending.push((Written::Word(close.into()), depth));
        }
        for (index, part) in parts.into_iter().enumerate().rev() {
            pending.push((part, depth + usize::from(close == ")") * 2));
            pending.extend((index > 0).then(|| (Written::Word(", ".into()), depth)));
        }
    }
    text + "\n"
}

fn quoted(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '{' | '}' => format!("{c}{c}"),
        _ if c.is_control() => c.escape_unicode().to_string(),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
