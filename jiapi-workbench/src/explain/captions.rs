//! What a step of a derivation says.

use jiapi_eval::{Frame, Machine, Value};
use jiapi_runtime::Span;
use jiapi_spec::ir::*;

use super::Origin;

/// Whether a function holds without being written.
pub fn is_derived(spec: &Spec, id: FunctionId) -> bool {
    let role = spec.functions[id].role;
    role.is_derived() || role == Role::Pass
}

/// A step as the spec states it, if that is negated, so that a premise that is met shows as met.
pub fn negation(machine: &Machine, expr: &Expr, step: &str) -> Option<String> {
    let (text, span) = (machine.spec.files.text(expr.span), expr.span.range());
    let operator =
        expr.operands().first().and_then(|left| text.get(left.span.range().end..span.end));
    let operator =
        operator.unwrap_or("").trim_start_matches(|c: char| c.is_whitespace() || c == ')');
    let is_bracketed = text[span.end..].trim_start().starts_with(')');
    let before = text[..span.start].trim_end();
    let before = before.strip_suffix('(').filter(|_| is_bracketed).map_or(before, str::trim_end);
    let is_negated = before.ends_with(['!', '¬']) || text[span].starts_with(['!', '¬']);
    (is_negated != operator.starts_with(['!', '≠', '∉'])).then(|| match expr.op() {
        Some(Op::Equal) => step.replacen(" == ", " != ", 1),
        Some(Op::Is(_)) => step.replacen(" is ", " is not ", 1),
        _ => format!("not {step}"),
    })
}

/// The place in the spec, unless `span` is in what was appended to it.
pub fn origin(machine: &Machine, span: Span) -> Origin {
    if span == Span::default() || span.file > machine.spec.files.own {
        Origin::Unplaced
    } else {
        Origin::Spec(span)
    }
}

/// A step's text, and where its rule is.
pub fn caption(
    machine: &Machine,
    frame: &Frame,
    expr: &Expr,
    op: &Op,
    args: &[Value],
    shown: &[String],
) -> (String, Origin) {
    let spec = machine.spec;
    let here = if is_derived(machine.spec, frame.function) {
        Origin::Unplaced
    } else {
        origin(machine, expr.span)
    };
    let namespace =
        |id: &NamespaceId| format!("{}[{}]", spec.schema.namespaces[*id].name, shown[0]);
    // The order can be declared in several files. This is the one that has most of the operands.
    let order = || {
        let declarations = spec.outline.iter().filter(|passage| passage.title == "atomic");
        let operands_in = |passage: &&Passage| {
            let text = spec.files.quote(passage.span);
            let words: Vec<_> = text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
            shown.iter().filter(|operand| words.contains(&&operand[..])).count()
        };
        let best = declarations.rev().max_by_key(operands_in);
        best.map_or(Origin::Unplaced, |passage| Origin::Spec(passage.span))
    };
    match op {
        Op::Call(id) if spec.functions[*id].role == Role::Row => {
            let span = spec.functions[*id].span;
            (format!("`{}`", spec.files.quote(span)), origin(machine, span))
        }
        Op::Call(id) => {
            let operator =
                spec.operators.iter().find(|(_, own)| own == id).map(|(operator, _)| *operator);
            let text = match operator {
                Some(relation) if relation.result() == Ty::Bool => {
                    shown.join(&format!(" {} ", relation.spelling()))
                }
                _ if shown.is_empty() && !spec.files.quote(expr.span).ends_with(')') => {
                    spec.functions[*id].name.clone()
                }
                _ => format!(
                    "{}({})",
                    operator.map_or(&spec.functions[*id].name[..], |each| each.spelling()),
                    shown.join(", ")
                ),
            };
            (
                text,
                if is_derived(machine.spec, *id) {
                    Origin::Default
                } else {
                    origin(machine, spec.functions[*id].span)
                },
            )
        }
        Op::Visit => {
            let action = &spec.functions[spec.actions[machine.node(args[0].node()).kind]];
            (
                format!("T({})", shown[0]),
                if action.role == Role::Action {
                    Origin::Spec(action.span)
                } else {
                    Origin::Default
                },
            )
        }
        Op::Infer(Infer::Unify) => (format!("unify {}", shown.join(" = ")), here),
        Op::Infer(Infer::Instantiate) => (format!("instantiate({})", shown[0]), here),
        Op::AtomicLess => (format!("{} < {} in the order", shown[0], shown[1]), order()),
        Op::AtomicLub | Op::AtomicGlb => {
            (format!("the bound of {} and {} in the order", shown[0], shown[1]), order())
        }
        Op::Lookup(id) => (
            namespace(id) + &shown.get(1).map(|owner| format!(" of {owner}")).unwrap_or_default(),
            here,
        ),
        Op::Declare { namespace: id, .. } => {
            (format!("declare {} <- {}", namespace(id), shown[shown.len() - 1]), here)
        }
        Op::Report(report) => {
            let text = match (&args[0], &report.code, args.last()) {
                (Value::Text(text), Some(code), _) => format!("reports {code}: {text}"),
                (Value::Text(text), _, Some(Value::Text(code))) => {
                    format!("reports {code}: {text}")
                }
                _ => format!("relays {}", shown[0]),
            };
            (text, here)
        }
        Op::Control(Control::Defer { .. }) => (format!("defer {}", shown[0]), here),
        Op::Control(Control::Add(id)) => {
            (format!("{} += {}", spec.schema.pools[*id].name, shown[1]), here)
        }
        _ => {
            let names = |cases: &Cases| {
                let tested = expr.operands()[0].ty.clone();
                let name = |case: usize| match &tested {
                    Ty::Type(_) => spec.schema.types[case].name.clone(),
                    Ty::Node(_) => spec.schema.nodes[case].name.clone(),
                    ty => machine.plain(&Value::Variant(case), ty),
                };
                cases.listed().map(name).collect::<Vec<_>>().join(" or ")
            };
            let instance = match op {
                Op::Is(cases) => format!("{} is {}", shown[0], names(cases)),
                Op::Compare(comparison) => {
                    shown.join([" < ", " <= ", " > ", " >= "][*comparison as usize])
                }
                _ => shown.join(if *op == Op::Equal { " == " } else { " in " }),
            };
            (instance, here)
        }
    }
}

/// A value for a step, with nodes abridged below `depth`.
pub fn describe(machine: &Machine, value: &Value, ty: &Ty, depth: usize) -> String {
    let (schema, ty) = (&machine.spec.schema, ty.required());
    let built = |shape: &Shape, fields: &[Value]| match depth.checked_sub(1) {
        _ if fields.is_empty() => shape.name.clone(),
        None => format!("{}(…)", shape.name),
        Some(below) => {
            let fields = fields
                .iter()
                .zip(&shape.fields)
                .map(|(value, field)| describe(machine, value, &field.ty, below));
            format!("{}({})", shape.name, fields.collect::<Vec<_>>().join(", "))
        }
    };
    let all = |value: &Value, tys: &mut dyn Iterator<Item = Ty>| {
        let shown: Vec<_> = value
            .items()
            .iter()
            .zip(tys)
            .take(8)
            .map(|(item, ty)| describe(machine, item, &ty, depth))
            .collect();
        shown.join(", ") + if value.items().len() > 8 { ", …" } else { "" }
    };
    let mut elements = std::iter::repeat(ty.element().unwrap_or(Ty::Unit));
    match value {
        Value::Type(ty) => machine.show_further(*ty),
        Value::Text(text) if *ty == Ty::String => format!("{text:?}"),
        Value::Node(node) => {
            built(&schema.nodes[machine.node(*node).kind], &machine.node(*node).fields)
        }
        Value::Record(_) => {
            built(&schema.records[machine.built(value).case].shape, &machine.built(value).fields)
        }
        Value::Attempt(attempt) => {
            let ty = if let Ty::Attempt(value) = ty { value } else { ty };
            match (attempt.ok, &attempt.value, attempt.errors().join(", ")) {
                (true, Some(value), _) => {
                    format!("ok with {}", describe(machine, value, ty, depth))
                }
                (true, None, _) => "ok".into(),
                (false, _, codes) if codes.is_empty() => "stopped".into(),
                (false, _, codes) => format!("failed with {codes}"),
            }
        }
        Value::Tuple(_) => format!("({})", all(value, &mut ty.parts().into_iter().cloned())),
        Value::List(_) => format!("[{}]", all(value, &mut elements)),
        Value::Set(_) | Value::Map(_) => {
            format!("{{{}}}", all(&value.clone().listed(), &mut elements))
        }
        _ => machine.plain(value, ty),
    }
}
