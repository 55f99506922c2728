//! What the items of a spec declare, and the names in them that stand outside all formulas.

use std::collections::BTreeMap;

use jiapi_runtime::Span;

use super::{Declaration, Key, Sort};
use crate::ast::{self, Content, Def, Ident, Item, ItemKind, Tie};
use crate::files::Files;

/// A hover shows so many lines of a declaration, and so many members of a sort.
const MOST: usize = 12;

pub(super) struct Survey<'f> {
    files: &'f Files,
    pub(super) declarations: Vec<Declaration>,
    /// For some names, what they mean. It is nothing for a title or a label.
    pub(super) meanings: BTreeMap<Span, Vec<Key>>,
}

impl<'f> Survey<'f> {
    pub(super) fn of(files: &'f Files, spec: &ast::Spec) -> Self {
        let mut survey = Survey { files, declarations: Vec::new(), meanings: BTreeMap::new() };
        spec.items.iter().for_each(|item| survey.item(item));
        spec.parsed.iter().for_each(|rule| survey.rule(rule));
        spec.unparsed.iter().for_each(|&span| _ = survey.unparsed(span));
        (0..files.all.len() as u32)
            .filter(|&file| files[file].is_grammar)
            .for_each(|file| survey.grammar(file));
        survey
    }

    fn text(&self, span: Span) -> &'f str {
        &self.files.text(span)[span.range()]
    }

    fn add(
        &mut self,
        key: Option<Key>,
        sort: Sort,
        name: &Ident,
        extent: Span,
        signature: String,
    ) -> &mut Declaration {
        self.meanings.insert(name.span, key.iter().cloned().collect());
        let span = super::without_mark(self.files, name.span);
        let (name, doc) = (name.text.clone(), String::new());
        self.declarations.push(Declaration {
            key,
            sort,
            name,
            span,
            extent,
            signature,
            doc,
            replaces: false,
        });
        self.declarations.last_mut().expect("it has just been added")
    }

    fn global(&mut self, sort: Sort, name: &Ident, item: &Item, signature: String) {
        let added =
            self.add(Some(Key::Global(name.text.clone())), sort, name, item.span, signature);
        (added.doc, added.replaces) = (item.doc.clone(), item.overrides);
    }

    /// What only the outline has.
    fn heading(&mut self, sort: Sort, name: String, span: Span, extent: Span) {
        let (signature, doc) = Default::default();
        self.declarations.push(Declaration {
            key: None,
            sort,
            name,
            span,
            extent,
            signature,
            doc,
            replaces: false,
        });
    }

    fn ignore<'n>(&mut self, names: impl IntoIterator<Item = &'n Ident>) {
        self.meanings.extend(names.into_iter().map(|name| (name.span, Vec::new())));
    }

    fn excerpt(&self, span: Span) -> String {
        let lines: Vec<_> =
            self.text(span).lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        lines[..lines.len().min(MOST)].join("\n") + if lines.len() > MOST { "\n…" } else { "" }
    }

    fn item(&mut self, item: &Item) {
        let listing = |word: &str, name: &Ident, members: &[ast::Shape]| {
            let names: Vec<_> =
                members.iter().take(MOST).map(|member| &member.name.text[..]).collect();
            format!(
                "{word} {} {{ {}{} }}",
                name.text,
                names.join(", "),
                if members.len() > MOST { ", …" } else { "" }
            )
        };
        match &item.kind {
            ItemKind::File(name) => self.ignore([name]),
            ItemKind::Package(names) => self.ignore(names),
            ItemKind::Grammar(_, ties) => ties.iter().for_each(|tie| self.tie(tie)),
            ItemKind::Atomic(ladders) => {
                for name in ladders.iter().flatten() {
                    let key = Some(Key::Global(name.text.clone()));
                    self.add(key, Sort::Atomic, name, name.span, format!("atomic {}", name.text))
                        .replaces = item.overrides;
                }
            }
            ItemKind::Constr(shape) | ItemKind::Record(shape) | ItemKind::Node(shape) => {
                self.global(Sort::Shape, &shape.name, item, self.excerpt(item.span));
                self.shape(shape, item.overrides);
            }
            ItemKind::Sort(name, members) => {
                self.global(Sort::NodeSort, name, item, listing("sort", name, members));
                members.iter().for_each(|member| self.member(member));
            }
            ItemKind::Enum(name, variants) => {
                self.global(Sort::Enum, name, item, listing("enum", name, variants));
                for ast::Shape { name: own, doc, .. } in variants {
                    let key = Some(Key::Variant(name.text.clone(), own.text.clone()));
                    self.add(
                        key,
                        Sort::Variant,
                        own,
                        own.span,
                        format!("{}.{}", name.text, own.text),
                    )
                    .doc = doc.clone();
                }
            }
            ItemKind::Namespace { name, value, key, .. } => {
                self.global(Sort::State, name, item, self.excerpt(item.span));
                key.iter().zip(&value.name).for_each(|(key, owner)| self.field_use(owner, key));
            }
            ItemKind::Context { name, .. }
            | ItemKind::Attribute { name, .. }
            | ItemKind::Pool { name, .. } => {
                self.global(Sort::State, name, item, self.excerpt(item.span));
            }
            ItemKind::Def(def) => self.def(def, def.overrides),
            ItemKind::Overloads(name, rows, _) => {
                self.global(Sort::Function, name, item, format!("overloads {}", name.text));
                self.ignore(
                    rows.iter()
                        .flat_map(|row| row.names.iter().chain(row.params.iter().map(|it| &it.0))),
                );
            }
            ItemKind::Clause { subject, defs, .. } => {
                self.heading(
                    Sort::Group,
                    format!("clause {}", subject.text),
                    subject.span,
                    item.span,
                );
                defs.iter().for_each(|def| self.def(def, false));
            }
            ItemKind::Action(ast::Action { pass: Some(pass), subject, .. }) => {
                let key = Some(Key::Global(pass.text.clone()));
                let added = self.add(key, Sort::Action, pass, item.span, String::new());
                (added.name, added.doc) =
                    (format!("{} {}", pass.text, subject.text), item.doc.clone());
            }
            ItemKind::Action(ast::Action { subject, .. }) => {
                self.heading(
                    Sort::Action,
                    format!("action {}", subject.text),
                    subject.span,
                    item.span,
                );
            }
            ItemKind::Test { name, .. } => self.heading(
                Sort::Test,
                name.clone(),
                super::title(self.files, item.span),
                item.span,
            ),
            ItemKind::Law { name, givens, .. } => {
                self.heading(
                    Sort::Test,
                    name.clone(),
                    super::title(self.files, item.span),
                    item.span,
                );
                self.givens(givens, item);
            }
            ItemKind::Given(givens) => self.givens(givens, item),
            _ => {}
        }
    }

    fn givens(&mut self, givens: &[ast::Given], item: &Item) {
        for ast::Given { name, params } in givens {
            let key = Some(Key::Global(name.text.clone()));
            self.add(key, Sort::Function, name, name.span, format!("given {}", name.text)).doc =
                item.doc.clone();
            self.ignore(params.iter().map(|param| &param.name));
        }
    }

    fn def(&mut self, def: &Def, replaces: bool) {
        let sort = if def.params.is_some() { Sort::Function } else { Sort::Constant };
        let head =
            Span { end: def.body.span.start.clamp(def.span.start, def.span.end), ..def.span };
        let signature = self.files.quote(head).trim_end_matches([' ', '=', '<', '-', '>']).into();
        let added = self.add(
            Some(Key::Global(def.name.text.clone())),
            sort,
            &def.name,
            def.span,
            signature,
        );
        (added.doc, added.replaces) = (def.doc.clone(), replaces);
    }

    /// One without fields may only name a node that is declared elsewhere. That is settled later.
    fn member(&mut self, member: &ast::Shape) {
        let (name, rest) =
            (&member.name, &self.files.text(member.name.span)[member.name.span.end as usize..]);
        let mut depth = 0;
        let is_end = |c: char| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ')' && depth == 0
        };
        let length = member.fields.as_ref().and_then(|_| rest.find(is_end)).map_or(0, |at| at + 1);
        let extent = Span { end: name.span.end + length as u32, ..name.span };
        let signature = format!("node {}", self.excerpt(extent));
        self.add(Some(Key::Global(name.text.clone())), Sort::Shape, name, extent, signature).doc =
            member.doc.clone();
        self.shape(member, false);
    }

    fn shape(&mut self, shape: &ast::Shape, replaces: bool) {
        self.fields(&shape.name.text, shape.fields.as_deref().unwrap_or_default(), replaces);
        shape.binds.iter().for_each(|field| self.field_use(&shape.name, field));
    }

    fn fields(&mut self, owner: &str, fields: &[ast::Field], replaces: bool) {
        for ast::Field { name, doc, content, .. } in fields {
            let key = Some(Key::Field(owner.into(), name.text.clone()));
            let added = self.add(key, Sort::Field, name, name.span, String::new());
            (added.doc, added.replaces) = (doc.clone(), replaces);
            if let Content::Group { fields, .. } = content {
                self.fields(&format!("{owner}.{}", name.text), fields, replaces);
            }
        }
    }

    fn field_use(&mut self, owner: &Ident, field: &Ident) {
        self.meanings.insert(field.span, vec![Key::Field(owner.text.clone(), field.text.clone())]);
    }

    fn rule(&mut self, name: &Ident) {
        self.meanings.insert(name.span, vec![Key::Rule(name.text.clone())]);
    }

    fn symbols(&mut self, symbols: &[ast::Symbol]) {
        for symbol in symbols {
            if let ast::Symbol::Rule(name) = symbol {
                self.rule(name);
            }
        }
    }

    fn tie(&mut self, tie: &Tie) {
        match tie {
            Tie::Start(rule) | Tie::Called(rule, _) => self.rule(rule),
            Tie::Mapping(symbols, ..) => self.symbols(symbols),
            Tie::Operators(rule, levels) => {
                self.rule(rule);
                levels
                    .iter()
                    .flat_map(|level| &level.operators)
                    .for_each(|(symbols, _)| self.symbols(symbols));
            }
        }
    }

    /// The rules of a grammar that start their lines.
    fn grammar(&mut self, file: u32) {
        let mut start = 0;
        for line in self.files[file].document.text.split_inclusive('\n') {
            let name = line.split_once('=').map_or("", |(name, _)| name.trim_end());
            if !name.is_empty() && name.chars().all(super::is_letter) {
                let name =
                    Ident { text: name.into(), span: Span::new(file, start..start + name.len()) };
                self.add(
                    Some(Key::Rule(name.text.clone())),
                    Sort::Function,
                    &name,
                    name.span,
                    line.trim().into(),
                );
            }
            start += line.len();
        }
    }

    /// What a declaration that does not parse is called, by its first words.
    fn unparsed(&mut self, span: Span) -> Option<()> {
        let mut rest = self.text(span);
        let mut words = std::iter::from_fn(|| {
            let start = span.end as usize - rest.trim_start().len();
            let (word, later) = rest
                .trim_start()
                .split_at(rest.trim_start().find(|c| !super::is_letter(c) && c != '?')?);
            rest = later;
            Some(Ident { text: word.into(), span: Span::new(span.file, start..start + word.len()) })
        });
        let is_modifier = |word: &Ident| {
            matches!(&word.text[..], "override" | "inductive" | "coinductive" | "lasting")
        };
        let sort = match &words.find(|word| !is_modifier(word))?.text[..] {
            "def" | "overloads" => Sort::Function,
            "constr" | "record" | "node" => Sort::Shape,
            "sort" => Sort::NodeSort,
            "enum" => Sort::Enum,
            "namespace" | "context" | "attribute" | "pool" => Sort::State,
            _ => return None,
        };
        let name = words.next().filter(|name| !name.text.is_empty())?;
        let line = self.text(span).lines().next()?.into();
        let doc = crate::parse::doc_above(self.files.text(span), span);
        self.add(Some(Key::Global(name.text.clone())), sort, &name, span, line).doc = doc;
        Some(())
    }
}
