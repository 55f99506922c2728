//! The root of `jiapi-runtime`, with its feature `miette`.

use std::borrow::{Borrow, Cow};
use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Zip;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::slice::Iter;

use jiapi_runtime::{
    grow_stack, ByAddress, Diagnostic, Handle, Ident, Label, List, Map, Name, NodeId, NodeList, Real, Set,
    Severity, Span, Text, Type,
};

/// Has no trait at all.
struct Bare(u8);

#[test]
fn the_types_have_their_traits() {
    assert_traits!(Type, Name, NodeId, Handle<Bare>, Real, Span => Copy + Debug + Eq + Hash + Send + Sync + Unpin + 'static);
    assert_traits!(Ident, NodeList, Severity => Copy + Debug + Eq + Send + Sync + 'static);
    assert_traits!(List<Type>, Set<Type>, Map<Name, Type>, Text => Clone + Debug + Eq + Hash + Send + Sync + UnwindSafe);
    assert_traits!(Diagnostic, Label => Clone + Debug + Eq + Send + Sync + RefUnwindSafe + 'static);
    assert_traits!(List<Bare>, Set<Bare>, Map<Bare, Bare>, NodeList, Span => Default);
    assert_traits!(Diagnostic => std::error::Error + miette::Diagnostic);
    assert_traits!(Text, Real => Display);
    assert_traits!(Span => Ord);
    assert_traits!(ByAddress<'static, Bare> => Copy + Eq + Hash + Send + Sync);
    assert_traits!(ByAddress<'static, u8> => Debug);
    assert_eq!([size_of::<Type>(), size_of::<Name>(), size_of::<Handle<Bare>>()], [4, 4, 4]);

    const ERROR: Type = Type::ERROR;
    assert_eq!((ERROR.has_error(), ERROR.is_variable(), ERROR.has_variable()), (true, false, false));
}

#[test]
fn a_span_is_a_files_number_and_a_range() {
    let Span { file, start, end } = Span::new(2_u32, 3_usize..5).to(Span { file: 2, start: 7, end: 9 });
    let parts: [u32; 3] = [file, start, end];
    let range: Range<usize> = Span { file, start, end }.range();
    assert_eq!((parts, range), ([2, 3, 9], 3..9));
    assert!(Span::new(0, 8..9) < Span::new(1, 0..1) && Span::default() == Span::new(0, 0..0));
}

#[test]
fn a_list_is_a_slice_that_grows() {
    let mut list: List<i64> = List::new();
    (0..10).for_each(|n| list.push(n));
    let before = list.clone();
    list.push(10);
    let slice: &[i64] = &before;
    let items: Iter<'_, i64> = (&list).into_iter();
    assert_eq!((slice.len(), items.sum::<i64>(), list[10]), (10, 55, 10));
    assert_eq!(List::from([1, 2]), List::from(vec![1, 2]));
    assert_ne!(List::from([2, 1]), (1..=2).collect::<List<_>>());
    assert_eq!(format!("{:?}", List::from([1, 2])), "[1, 2]");
}

#[test]
fn sets_and_maps_keep_their_order_and_compare_without_it() {
    let mut set: Set<i64> = Set::new();
    let were_new: [bool; 3] = [2, 1, 2].map(|n| set.insert(n));
    let (slice, items): (&[i64], Iter<'_, i64>) = (&set, (&set).into_iter());
    assert_eq!((were_new, slice, items.len()), ([true, true, false], &[2, 1][..], 2));
    assert!(set.contains(&1) && !set.contains(&3));
    assert_eq!(HashSet::from([set, Set::from([1, 2]), (1..=2).collect()]).len(), 1);

    let mut map: Map<i64, &str> = Map::new();
    assert!(map.is_empty());
    for (key, value) in [(2, "b"), (1, "a"), (2, "c")] {
        let (): () = map.insert(key, value);
    }
    let entries: Zip<Iter<'_, i64>, Iter<'_, &str>> = map.iter();
    assert_eq!(entries.collect::<Vec<_>>(), [(&2, &"c"), (&1, &"a")]);
    assert_eq!((map.len(), map.get(&1), map.get(&3)), (2, Some(&"a"), None));
    let entries = [(1, "a"), (2, "c")];
    assert_eq!(HashSet::from([map, Map::from(entries), entries.into_iter().collect()]).len(), 1);
}

#[test]
fn text_is_a_str_and_a_real_can_be_a_member() {
    const WORD: Text = Text::literal("word");
    let (word, owned) = (WORD, Text::from(String::from("word")));
    let (text, borrowed): (&str, &str) = (&word, owned.borrow());
    assert_eq!((text, borrowed, word.to_string()), ("word", "word", "word".to_string()));
    assert!(word == Text::from("word") && HashSet::from([owned]).contains("word"));

    let Real(value): Real = Real::from(2.0_f64);
    assert_eq!((value, Real(value).to_string()), (2.0, "2.0".to_string()));
    assert!(Real(f64::NAN) == Real(f64::NAN) && Real(0.0) == Real(-0.0) && Real(1.0) < Real(2.0));
}

#[test]
fn an_address_is_an_identity_and_a_stack_grows() {
    let twins = [Bare(1), Bare(1)];
    let ByAddress(first) = ByAddress(&twins[0]);
    assert!(ByAddress(first) == ByAddress(&twins[0]) && ByAddress(first) != ByAddress(&twins[1]));

    fn depth(levels: usize) -> usize {
        grow_stack(|| if levels == 0 { 0 } else { 1 + depth(std::hint::black_box([levels - 1; 128])[0]) })
    }
    assert_eq!(depth(10_000), 10_000);
}

pub fn duplicate() -> Diagnostic {
    Diagnostic::error("Duplicate", Span::new(1, 5..6), "`x` again")
        .with_label(Span::new(0, 4..5), "first here")
        .with_note(String::from("names are global"))
        .with_help("rename one")
}

#[test]
fn a_diagnostic_is_plain_data() {
    let mut error = duplicate();
    let Label { span, message, .. } = error.labels[0].clone();
    let label: (Span, String) = (span, message);
    let (code, notes, help): (&Cow<'static, str>, &Vec<String>, &Vec<String>) = (&error.code, &error.notes, &error.help);
    assert_eq!((label, &code[..]), ((Span::new(0, 4..5), "first here".into()), "Duplicate"));
    assert_eq!((&notes[0][..], &help[0][..], error.to_string()), ("names are global", "rename one", "`x` again".into()));
    assert!(error.is_error());

    error.severity = Severity::Warning;
    let _: (Vec<Label>, _, _) = (error.labels.split_off(0), error.notes.pop(), error.help.pop());
    assert_eq!(error, Diagnostic::warning(String::from("Duplicate"), error.span, String::from("`x` again")));
    let word = match error.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    };
    assert_eq!((word, error.is_error()), ("warning", false));
}

#[test]
fn miette_shows_a_diagnostic_with_each_of_its_files() {
    let source = |file: u32| miette::NamedSource::new(["a.txt", "b.txt"][file as usize], "let x x");
    let report: miette::Report = duplicate().to_report(source);
    let mut text = String::new();
    miette::NarratableReportHandler::new().render_report(&mut text, &*report).unwrap();
    for part in ["Duplicate", "`x` again", "a.txt", "b.txt", "first here", "names are global", "rename one"] {
        assert!(text.contains(part), "{part}\n{text}");
    }
    assert_eq!(miette::Diagnostic::severity(&duplicate()), Some(miette::Severity::Error));
}
