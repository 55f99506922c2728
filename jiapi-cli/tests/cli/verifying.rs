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
        ("last_parameter", "equal routines take equal parameters: for a = word, b = flag"),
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
fn a_counterexample_is_explained() {
    insta::assert_snapshot!(verify("last_parameter", &[]).out);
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

#[test]
fn every_shipped_spec_obeys_its_laws() {
    for spec in shipped() {
        let run = jiapi(&root(), &["verify", spec.to_str().unwrap()]);
        assert_eq!((run.code, &run.err[..]), (0, ""), "{}\n{}", spec.display(), run.out);
    }
}
