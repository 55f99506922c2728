//! The icon of a declaration, guessed from what its spec calls its node and its namespace.

use crate::language::Sort;

/// How the words for each sort start.
const STEMS: [(Sort, &[&str]); 11] = [
    (Sort::Method, &["method", "constructor"]),
    (Sort::Function, &["fn", "fun", "proc", "routine"]),
    (Sort::Field, &["field", "member", "propert", "column"]),
    (Sort::Variant, &["variant", "enumerator", "enumerant"]),
    (Sort::Constant, &["const"]),
    (Sort::Variable, &["var", "let", "local", "param"]),
    (Sort::Interface, &["interface", "trait", "protocol"]),
    (Sort::Struct, &["struct", "record", "table"]),
    (Sort::Enum, &["enum"]),
    (Sort::Class, &["class", "type", "alias"]),
    (Sort::Module, &["module", "package", "namespace"]),
];

/// The first word that tells counts.
pub(super) fn sort_of<'n>(names: impl IntoIterator<Item = Option<&'n str>>) -> Sort {
    let of_word = |word: &str| {
        let word = word.to_lowercase();
        STEMS
            .iter()
            .find(|(_, stems)| stems.iter().any(|stem| word.starts_with(stem)))
            .map(|it| it.0)
    };
    let of_name = |name: &str| {
        let starts = name.char_indices().filter(|&(at, c)| at == 0 || c.is_uppercase() || c == '_');
        starts.map(|(at, _)| name[at..].trim_start_matches('_')).find_map(of_word)
    };
    names.into_iter().flatten().find_map(of_name).unwrap_or(Sort::Variable)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_tells_before_its_namespace() {
        assert_eq!(sort_of([Some("GlobalFunDecl"), Some("variables")]), Sort::Function);
        assert_eq!(sort_of([Some("Declarator"), Some("own_fields")]), Sort::Field);
        assert_eq!(sort_of([Some("Bullet"), None]), Sort::Variable);
    }
}
