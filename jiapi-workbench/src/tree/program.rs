//! Trees from source text, through the spec's grammar.

use jiapi_eval::{Machine, Node, Value};
use jiapi_runtime::support::parsing::{Fields, Part};
use jiapi_runtime::support::{Written, write_tree};
use jiapi_runtime::{Diagnostic, NodeId};
use jiapi_spec::ir::*;

use super::Read;

pub(crate) fn read(machine: &Machine, parser: &Parser, text: &str, file: u32) -> Read<NodeId> {
    parser.parse(text, file, &mut |kind, span, parts: &Fields| {
        let field = |(index, Field { ty, .. }): (usize, &Field)| {
            let mut items = parts.all(index).map(|part| value(machine, part, ty.held()));
            let value = match ty {
                Ty::List(_) => Value::list(items),
                Ty::Bool => Value::Bool(parts.flag(index)),
                _ => items.next().into(),
            };
            let names = parts.all(index).filter(|part| matches!(part, Part::Text(..)));
            (value, names.map(|name| Some(name.span())).collect())
        };
        let fields = machine.spec.schema.nodes[kind].fields.iter().enumerate();
        let (fields, name_spans) = fields.map(field).unzip();
        machine.add_node(Node { kind, fields, span, name_spans })
    })
}

fn value(machine: &Machine, part: &Part, ty: &Ty) -> Value {
    match (part, ty) {
        (Part::Node(node), _) => Value::Node(*node),
        (Part::Text(_, text), Ty::Id) => machine.name(text),
        (Part::Text(_, text), _) => Value::Text(text[..].into()),
        (Part::Int(number), _) => Value::Int(*number),
        (Part::Real(number), _) => Value::Real(*number),
        (Part::Constant(case), Ty::Type(_)) => {
            machine.construct(Constructor::Type(*case), Vec::new())
        }
        (Part::Constant(truth), Ty::Bool) => Value::Bool(*truth == 1),
        (Part::Constant(variant), _) => Value::Variant(*variant),
    }
}

/// The tree of a program in the notation of the tests, or its syntax error.
pub fn tree_of(
    spec: &Spec,
    parser: &Parser,
    text: &str,
    file: u32,
) -> Result<String, Box<Diagnostic>> {
    let machine = Machine::new(spec);
    let describe = |node: NodeId| {
        let node = machine.node(node);
        let Shape { name, fields, .. } = &spec.schema.nodes[node.kind];
        let values = node.fields.iter().zip(fields);
        (
            &name[..],
            values.map(|(value, field)| written(&machine, value, field.ty.held())).collect(),
        )
    };
    Ok(write_tree(read(&machine, parser, text, file)?, describe))
}

fn written(machine: &Machine, value: &Value, ty: &Ty) -> Written<NodeId> {
    match value {
        Value::Node(node) => Written::Node(*node),
        Value::List(items) => {
            Written::List(items.iter().map(|it| written(machine, it, ty)).collect())
        }
        Value::Nil => Written::Word("nil".into()),
        Value::Id(_) | Value::Text(_) => Written::Text(machine.plain(value, ty)),
        Value::Type(_) => {
            Written::Word(machine.spec.schema.types[machine.built(value).case].name.clone())
        }
        _ => Written::Word(machine.plain(value, ty)),
    }
}
