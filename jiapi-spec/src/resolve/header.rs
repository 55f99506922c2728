//! The header, and the Rust items that go into the generated file.

use jiapi_runtime::Span;

use crate::ast::{Ident, ItemKind};
use crate::compiler::Compiler;
use crate::mistake::Mistake;
use crate::parse::parse_rust;

impl Compiler<'_> {
    pub(super) fn resolve_header(&mut self) {
        let mut seen: Vec<(&str, Span)> = Vec::new();
        for item in &self.ast.items {
            let word = match &item.kind {
                ItemKind::File(name) => {
                    self.header.file = Some(name.text.clone());
                    "file"
                }
                ItemKind::Package(path) => {
                    self.header.package = path.iter().map(|name| name.text.clone()).collect();
                    "package"
                }
                ItemKind::Host(ty) => {
                    if parse_rust::<syn::Type>(ty).is_err() {
                        self.report(Mistake::Rust.at(item.span, "this is not a Rust type"));
                    }
                    self.header.host = Some(ty.clone());
                    "host"
                }
                ItemKind::Grammar(..) => "grammar",
                ItemKind::Import(rust) | ItemKind::Code(rust) => {
                    self.add_rust(rust, item.span, None);
                    continue;
                }
                ItemKind::Clause { rust, .. } => {
                    let help =
                        "a type has no fields of the host's: declare the field in its `constr`";
                    rust.iter().for_each(|(rust, span)| self.add_rust(rust, *span, Some(help)));
                    continue;
                }
                _ => continue,
            };
            match seen.iter().find(|(earlier, _)| *earlier == word) {
                Some(&(_, first)) => {
                    self.duplicate(&Ident { text: word.into(), span: item.span }, first)
                }
                None => seen.push((word, item.span)),
            }
        }
    }

    fn add_rust(&mut self, rust: &str, span: Span, help: Option<&str>) {
        let problem = match parse_rust::<syn::File>(rust) {
            Ok(file) if file.attrs.is_empty() => return self.header.rust.push((rust.into(), span)),
            Ok(_) => "an inner attribute cannot stand here".into(),
            Err(error) => error,
        };
        let mut error = Mistake::Rust.at(span, format!("these are not Rust items: {problem}"));
        error.help.extend(help.map(String::from));
        self.report(error);
    }
}
