//! `verify`, on the specs of `laws/`.

use super::*;

fn verify(name: &str, flags: &[&str]) -> Outcome {
    let folder = root().join("jiapi-cli/tests/cli/laws");
    jiapi(&folder, &[&["verify", &format!("{name}.jiapi"), "--format", "short"], flags].concat())
}

fn refuted(run: &Outcome) -> Vec<&str> {
    assert_eq!(run.code, 1);
    run.out.lines().filter_map(|line| line.strip_prefix("REFUTED  ")).collect()
}

#[test]
fn each_slip_of_the_dissertation_has_a_smallest_counterexample() {
    for (name, law) in [
        ("joined_cases", "a value fits a variable of its own type: for t = small"),
        ("null_under_array", "null fits any array: for t = word"),
        ("ceiling", "LUB finds a bound that exists: for a = short, b = char, c = int"),
        (
            "nested_ranges",
            "=T is transitive: for a = Range(0, 2), b = Range(0, 0), c = Range(1, 1)",
        ),
    ] {
        assert_eq!(refuted(&verify(name, &[])), [law]);
    }
}

#[test]
#[ignore = "slow"]
fn a_counterexample_is_explained() {
    let run = verify("last_parameter", &[]);
    assert_eq!(refuted(&run), ["equal routines take equal parameters: for a = word, b = flag"]);
    insta::assert_snapshot!(run.out);
}

#[test]
fn a_case_that_narrowing_has_ruled_out_gets_a_warning() {
    let warning = "null_under_array.jiapi:8:33: warning[NeverHolds]: this can never hold\n";
    assert!(verify("null_under_array", &[]).out.starts_with(warning));
}

#[test]
fn a_tableau_proves_what_is_valid_and_a_model_refutes_the_rest() {
    let run = verify("tableaux", &["--proofs"]);
    let laws: Vec<_> = refuted(&run).iter().map(|line| line.split(':').next().unwrap()).collect();
    assert_eq!(laws, ["one for each is one for all", "any relation is transitive"]);
    insta::assert_snapshot!(run.out.split("proved   =T").next().unwrap());
    assert!(!verify("tableaux", &[]).out.contains("closed by"));
}

#[test]
fn a_sample_supplies_declared_types_and_a_waiver_must_name_a_law() {
    let run = verify("declared", &[]);
    let expected = [
        "a fault is no proof: for a = Pet",
        "<:T is transitive: for a = Cat, b = Pet, c = Animal",
        "<T is transitive: for a = Cat, b = Pet, c = Animal",
    ];
    assert_eq!(refuted(&run), expected);
    assert!(run.out.contains("waived   :=T is transitive: it follows `<:T`"));
    assert!(run.out.contains("error[UnknownName]: there is no law \"<T is transitiv\""));
}

#[test]
fn a_constructor_that_no_law_meets_gets_a_warning() {
    let printed = |sample: &str| {
        let spec = format!(
            "%%\nnode Decl\nconstr Own (decl: Decl)\n%%%%\naction Decl for d {{ return Own(d) }}\n%%\n{sample}"
        );
        jiapi(folder_with("a.jiapi", &spec).path(), &["verify", "a.jiapi", "--format", "short"]).out
    };
    assert!(printed("").starts_with("a.jiapi:3:1: warning[Untried]: no law is tried on a `Own`"));
    assert!(!printed("sample Decl").contains("Untried"));
}

#[test]
fn only_a_finite_domain_is_exhausted() {
    let verdict = |types: &str| {
        let spec = format!(
            "%%\natomic {{ [a < b] }}\n{types}\n%%\nlaw \"mine\" : forall x, y : x <T y => !(y <T x)"
        );
        jiapi(folder_with("a.jiapi", &spec).path(), &["verify", "a.jiapi"]).out
    };
    assert!(verdict("constr Flagged (on: boolean)").starts_with("proved   mine: on all 16 cases"));
    assert!(verdict("constr Array (element: type)").starts_with("holds    mine: on the "));
    assert!(verdict("constr Sized (bits: int)").starts_with("holds    mine: on the "));
}

fn verify_text(spec: &str) -> Outcome {
    jiapi(folder_with("a.jiapi", spec).path(), &["verify", "a.jiapi", "--format", "short"])
}

#[test]
fn the_specs_constants_names_and_numbers_are_tried() {
    let run = verify_text(
        r#"%%
        constr Class (name: id, size: int, super?: Class)
        record Entry (of: type)
        %%
        def int <- Class("int", 32, nil)
        def table <- {"key" -> [Entry(Class("str", 8, int))]}
        law "constant" : forall t : t != int
        law "inside" : forall t : forall (_, entries) in table : t != entries[0].of
        law "around" : forall t : Class?(t) => t.super != int \/ t.name == "str"
        law "written" : forall t : t != Class("x", 7, Class("y", 9, nil))
        law "name" : forall t : Class?(t) => t.name != "list"
        law "number" : forall t : Class?(t) => t.size <= 64
        law "negative" : forall t : Class?(t) => t.size != -5
        law "witness" : exists t : t == int
        clause Class { def show(a) = "{a.name}/{a.size}" }
        waive "=T is transitive" : "time"
        waive "~T is transitive" : "time"
        waive ":=T is transitive" : "time"
        waive "<:T is transitive" : "time"
        waive "<T is transitive" : "time""#,
    );
    let expected = [
        "constant: for t = int/32",
        "inside: for t = str/8",
        "around: for t = a/0",
        "written: for t = x/7",
        "name: for t = list/0",
        "number: for t = a/65",
        "negative: for t = a/-5",
    ];
    assert_eq!(refuted(&run), expected, "{}", run.out);
}

fn warnings(rules: &str) -> Vec<String> {
    let run =
        verify_text(&format!("%%\natomic {{ [byte < int] }} constr Box (of: atomic)\n%%\n{rules}"));
    assert!(run.out.ends_with(" refuted\n") && !run.out.contains("error["), "{}", run.out);
    let lines = run.out.lines().filter_map(|line| line.split_once(": warning"));
    lines
        .map(|(_, warning)| warning)
        .filter(|warning| !warning.contains("Unused"))
        .map(String::from)
        .collect()
}

#[test]
fn a_relation_that_never_holds_gets_a_warning_unless_it_is_waived() {
    let rule = r"clause atomic { def a :=T b <=> b <T a /\ a =T b }";
    let (never, itself) = (
        "[NeverHolds]: this `:=T` never holds",
        "[Irreflexive]: `byte` cannot be assigned to itself",
    );
    assert_eq!(warnings(rule), [never, itself]);
    let waived = |name: &str| warnings(&format!("{rule}\nwaive \"{name}\" : \"a reason\""));
    assert_eq!(waived(":=T can hold"), [itself]);
    assert_eq!(waived(":=T is reflexive"), [never]);
    assert_eq!(
        waived(":=T is reflexive on byte"),
        [never, "[Irreflexive]: `int` cannot be assigned to itself"]
    );
    assert_eq!(
        warnings(r"def Mutual?(a, b) = a <T b /\ b <T a"),
        ["[NeverHolds]: this `Mutual?` never holds"]
    );
}

#[test]
fn a_type_that_fails_only_through_its_part_is_not_blamed() {
    let rules = r"clause atomic { def a :=T b <=> a != byte /\ b <=T a }
        clause Box { def a :=T b <=> Box?(b) /\ a.of :=T b.of }";
    assert_eq!(warnings(rules), ["[Irreflexive]: `byte` cannot be assigned to itself"]);
}

#[test]
fn a_relation_that_is_false_on_purpose_or_only_on_small_types_gets_no_warning() {
    let run = verify_text(
        r#"%%
        atomic { int }
        constr Array (element: type)
        %%
        def depth(t): int = Array?(t) => 1 + depth(t.element), 0
        def Deep?(t) = depth(t) > 20
        def Hook?(_t) = false
        def Hooked?(t) = Array?(t) /\ Hook?(t)
        clause Array { def a <T b <=> Array?(b) /\ depth(a) > 10 + depth(b) }
        law "use" : forall t : Deep?(t) \/ !Hooked?(t)"#,
    );
    assert!(run.code == 0 && !run.out.contains("warning"), "{}", run.out);
}

#[test]
#[ignore = "slow"]
fn every_shipped_spec_obeys_its_laws() {
    for spec in shipped() {
        let run = jiapi(&root(), &["verify", spec.to_str().unwrap()]);
        assert_eq!((run.code, &run.err[..]), (0, ""), "{}\n{}", spec.display(), run.out);
    }
}
