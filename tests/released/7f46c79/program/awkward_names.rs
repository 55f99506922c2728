//! A checker with a host and with awkward names, and checkers that are imported whole.

use jiapi_runtime::{Real, Span};

mod beside_the_specs_items {
    use super::super::awkward::*;
    use super::*;

    #[test]
    fn the_specs_names_are_its_own() {
        let mut tree = Tree::new();
        let span = Span::new(0, 3..8);
        let (word, yes) = (tree.name(span, "ab"), tree.name(span, "yes"));
        let word = tree.add(span, nodes::Results { word });
        let checked = tree.add(span, nodes::Checked { walk: yes, visit: 5, debug: enums::Ord::Debug });
        let rest = [View::Tree, View::Node, View::Default].map(|view| tree.add(span, view));
        let results = tree.list([word].into_iter().chain(rest));
        let root = tree.add(span, nodes::Visitor { results, finish: Some(checked) });
        assert_eq!(tree.kind(root), Kind::Visitor);

        let checker: Checker<'_, Tree> = Checker::new(&tree, Results::default());
        let shared = checker.intern_shared(records::Shared { match_: checker.name("m") });
        checker.declare_visitor("yes", shared);
        checker.declare_messages("yes", types::U3B1);
        checker.check(root);
        assert_eq!(checker.diagnostics(), []);

        // The word's length twice, `visit::DEPTH`, and the context under one `Visitor`.
        assert_eq!([root, word, checked].map(|node| checker.result_of(node)), [4095, 2 + 2 + 3 + 2, 8].map(Some));
        assert_eq!(checker.span_of(word).as_deref(), Some("AB:}"));
        assert_eq!(checker.parent_of(checked), Some(shared));
        // "owned α" has eight bytes.
        assert_eq!(checker.message_of(checked), Some((Real(4.0), [1, 4, 9].into())));
        let owned = checker.intern(TypeKind::Owned(types::Owned { self_: types::U3B1, gen_: Some(5) }));
        assert_eq!(
            checker.types_of(checked).unwrap()[..],
            [owned, types::U3B1, types::TYPE, types::FOO_BAR, types::FOO_BAR_2]
        );
        assert_eq!(checker.kind(types::SELF), &TypeKind::Self_);

        let host: Results = checker.into_host();
        assert_eq!(host.words.into_iter().collect::<Vec<_>>(), [("ab".to_string(), 1)]);
    }

    #[test]
    fn the_items_that_the_spec_requires_are_exported() {
        assert_eq!((<str as Visitor>::visit("abc"), walk("a"), visit::DEPTH), (3, "A:}".to_string(), 3));
        assert_eq!([Checked::Yes, Checked::No].map(|verdict| verdict as u8), [0, 1]);
    }
}

mod beside_the_programs_items {
    use super::super::calc::*;
    use jiapi_report::*;
    use jiapi_runtime::*;

    struct Results(Vec<Type>);

    trait Visitor {
        fn visit_literal(&mut self, which: Type);
    }

    impl Visitor for Results {
        fn visit_literal(&mut self, which: Type) {
            self.0.push(which);
        }
    }

    fn walk(tree: &Tree, node: NodeId, visitor: &mut dyn Visitor) {
        if let View::Literal(literal) = tree.view(node) {
            visitor.visit_literal(literal.which);
        }
        children(tree, node).into_iter().for_each(|child| walk(tree, child, visitor));
    }

    /// The prelude's names still mean what they did.
    fn check(tree: &Tree, root: NodeId) -> Result<Option<Type>, String> {
        let checker = Checker::new(tree);
        let found = checker.check(root);
        let render = |error: &Diagnostic| Sources::default().render(error, Format::Short);
        checker.diagnostics().first().map(render).map_or(Ok(found), Err)
    }

    #[test]
    fn whole_imports_leave_the_programs_names_alone() {
        let mut tree = Tree::new();
        let [left, right] = [types::BYTE, types::INT].map(|which| tree.add(Span::default(), nodes::Literal { which }));
        let root = tree.add(Span::default(), nodes::Binary { op: enums::Op::Less, left, right });
        let mut results = Results(Vec::new());
        walk(&tree, root, &mut results);
        assert_eq!((results.0, check(&tree, root)), (vec![types::BYTE, types::INT], Ok(Some(types::TRUTH))));
    }
}
