//! `jiapi verify`: proves a law by a tableau or over a finite domain, or else tries it on cases.

mod logic;
mod relations;
mod search;
mod tableau;
mod universe;
mod variations;

use jiapi_runtime::{Diagnostic, Span};
use jiapi_spec::ir::*;

use self::search::Finding;
pub(crate) use self::search::World;
use crate::Derivation;

const LAWS: &str = r#"
law "=T is reflexive" : forall a : a =T a
law "=T is symmetric" : forall a, b : a =T b => b =T a
law "=T is transitive" : forall a, b, c : a =T b /\ b =T c => a =T c
law "~T is reflexive" : forall a : a ~T a
law "~T is symmetric" : forall a, b : a ~T b => b ~T a
law "~T is transitive" : forall a, b, c : a ~T b /\ b ~T c => a ~T c
law "=T implies ~T" : forall a, b : a =T b => a ~T b
law ":=T is transitive" : forall a, b, c : a :=T b /\ b :=T c => a :=T c
law "<:T is transitive" : forall a, b, c : a <:T b /\ b <:T c => a <:T c
law "<T is irreflexive" : forall a : !(a <T a)
law "<T is transitive" : forall a, b, c : a <T b /\ b <T c => a <T c
"#;

/// The laws of a `LUB` that the spec defines. Those of `GLB` are their mirror image.
const BOUND_LAWS: &str = r#"
law "LUB is an upper bound" : forall a, b : { let x <- LUB(a, b); x != nil => a <=T x /\ b <=T x }
law "LUB is the least upper bound" :
  forall a, c, b : a <=T c /\ b <=T c => { let x <- LUB(a, b); x != nil => x <=T c }
law "LUB finds a bound that exists" : forall a, c, b : a <=T c /\ b <=T c /\ LUB(a, b) == nil
  => exists d : a <=T d /\ b <=T d /\ !(c <=T d)
"#;

/// What came of a spec's laws.
pub struct Verified {
    pub laws: Vec<Judgement>,
    /// Warnings, and the mistakes of samples and waivers.
    pub diagnostics: Vec<Diagnostic>,
}

/// What came of one law.
pub struct Judgement {
    pub name: String,
    /// Where it is, unless it is built in.
    pub span: Option<Span>,
    pub verdict: Verdict,
    /// How it was proved or tried, why it is waived, or its counterexample.
    pub reason: String,
    /// Why the counterexample is one, and the fault that it met.
    pub derivation: Derivation,
    pub fault: Option<String>,
    /// The tableau that proves it.
    pub proof: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Proved,
    Holds,
    Waived,
    Refuted,
}

impl Verified {
    pub fn count(&self, verdict: Verdict) -> usize {
        self.laws.iter().filter(|law| law.verdict == verdict).count()
    }

    pub fn passed(&self) -> bool {
        self.count(Verdict::Refuted) == 0 && !self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Verifies a spec's laws and the built-in ones.
pub fn verify(spec: &Spec) -> Verified {
    let defines = |operator: TypeOperator| {
        spec.functions
            .iter()
            .any(|each| each.role == Role::Operator && each.name.starts_with(operator.word()))
    };
    let mirror = [
        ("LUB", "GLB"),
        ("<=T", ">=T"),
        ("an upper", "a lower"),
        ("least upper", "greatest lower"),
    ];
    let lower =
        mirror.iter().fold(BOUND_LAWS.to_string(), |laws, (from, to)| laws.replace(from, to));
    let bounds = [(TypeOperator::Lub, BOUND_LAWS), (TypeOperator::Glb, &lower)];
    let appendix: String = [LAWS]
        .into_iter()
        .chain(bounds.iter().filter(|(operator, _)| defines(*operator)).map(|(_, laws)| *laws))
        .collect();
    let compiled = jiapi_spec::compile_with(spec, &appendix);
    let Some(spec) = &compiled.spec else {
        return Verified { laws: Vec::new(), diagnostics: compiled.diagnostics };
    };

    let mut diagnostics = impossible_cases(spec);
    let waivable = relations::waivable(spec);
    let laws = spec.laws.claims.iter().map(|&id| &spec.functions[id].name);
    let names = || laws.clone().chain(&waivable).map(String::as_str);
    for waiver in spec.laws.waivers.iter().filter(|waiver| {
        waiver.span.file == spec.files.own && names().all(|name| name != waiver.law)
    }) {
        let error = Diagnostic::error(
            "UnknownName",
            waiver.span,
            format!("there is no law \"{}\"", waiver.law),
        );
        diagnostics.push(jiapi_spec::suggest(error, &waiver.law, names()));
    }
    let worlds = World::all(spec, ["a", "b"], &mut diagnostics);
    diagnostics.extend(untried_constructors(spec, &worlds));
    let laws = spec.laws.claims.iter().map(|&id| judge(spec, id, &worlds)).collect();
    diagnostics.extend(relations::warnings(spec, &worlds));
    Verified { laws, diagnostics }
}

fn judge(spec: &Spec, id: FunctionId, worlds: &[World]) -> Judgement {
    let law = &spec.functions[id];
    let judged = |verdict, reason| Judgement {
        name: law.name.clone(),
        span: Some(law.span).filter(|span| span.file <= spec.files.own),
        verdict,
        reason,
        derivation: Derivation::default(),
        fault: None,
        proof: None,
    };
    if let Some(waiver) = spec.laws.waivers.iter().find(|waiver| waiver.law == law.name) {
        return judged(Verdict::Waived, waiver.reason.clone());
    }
    // Cases come first, because a tableau knows nothing of faults.
    let (mut cases, mut size, mut exhaustive) = (0, usize::MAX, true);
    for world in worlds {
        match world.try_law(id) {
            Finding::Counterexample { values, derivation, fault } => {
                return Judgement { derivation, fault, ..judged(Verdict::Refuted, values) };
            }
            Finding::None { cases: more, size: reached, exhaustive: all } => {
                (cases, size, exhaustive) = (cases + more, size.min(reached), exhaustive && all)
            }
        }
    }
    let proof = [0, 3]
        .into_iter()
        .find_map(|unfoldings| tableau::prove(logic::translate(spec, law, unfoldings)?));
    let tried = if cases == 1 { "the one case".into() } else { format!("the {cases} cases") };
    match proof {
        Some(_) if cases > 1 || law.effects.uninterpreted => {
            Judgement { proof, ..judged(Verdict::Proved, "by a tableau".into()) }
        }
        _ if exhaustive => judged(
            Verdict::Proved,
            match cases {
                0 => "vacuously, since there are no types".into(),
                1 => "on its one case".into(),
                _ => format!("on all {cases} cases"),
            },
        ),
        _ if law.effects.uninterpreted => {
            judged(Verdict::Holds, format!("on {tried} tried, with up to {size} types"))
        }
        _ => judged(Verdict::Holds, format!("on {tried} tried, up to size {size}")),
    }
}

/// Where a type's constructor is declared, unless it is built in.
fn declaration(spec: &Spec, case: usize) -> Option<Span> {
    let title =
        if spec.schema.atomics().contains(case) { "atomic" } else { &spec.schema.types[case].name };
    let declares = |passage: &&Passage| passage.topic == Topic::Types && passage.title == title;
    spec.outline.iter().find(declares).map(|passage| passage.span)
}

/// Only a sample can supply a node, so without one the laws say nothing of a type that holds one.
fn untried_constructors(spec: &Spec, worlds: &[World]) -> Vec<Diagnostic> {
    let is_untried = |case| {
        worlds.iter().all(|world| world.universe.examples(&world.machine, case, 1).is_empty())
    };
    let warn = |(case, shape): (usize, &Shape)| {
        let span = declaration(spec, case).filter(|_| is_untried(case))?;
        let message = format!("no law is tried on a `{}`, since none could be built", shape.name);
        let warning = Diagnostic::warning("Untried", span, message);
        Some(warning.with_help("add a `sample` whose check builds one"))
    };
    let warnings = spec.schema.types.iter().enumerate().skip(1).filter_map(warn);
    warnings.filter(|warning| warning.span.file == spec.files.own).collect()
}

/// Tests that narrowing has already answered with no.
fn impossible_cases(spec: &Spec) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for function in spec.functions.iter().filter(|function| {
        matches!(function.role, Role::Definition | Role::Operator | Role::Action)
    }) {
        function.body.walk(&mut |expr| {
            let (subject, cases) = match (expr.op(), expr.operands()) {
                (Some(Op::Is(cases)), [subject]) => (subject, cases.clone()),
                (Some(Op::Equal), [a, b]) if matches!(b.ty, Ty::Type(_)) => {
                    (a, spec.schema.cases(&b.ty))
                }
                _ => return,
            };
            if spec.schema.cases(&subject.ty).intersection(&cases).is_empty() {
                let known = format!(
                    "here `{}` is `{}`",
                    spec.files.quote(subject.span),
                    spec.schema.annotation(&subject.ty)
                );
                warnings.push(
                    Diagnostic::warning("NeverHolds", expr.span, "this can never hold")
                        .with_note(known),
                );
            }
        });
    }
    // A library's tests can be idle in a spec that has fewer types.
    warnings.retain(|warning| warning.span.file == spec.files.own);
    warnings.sort_by_key(|warning| warning.span);
    warnings
}
