//! The table of assignability.

use jiapi_eval::{Machine, Value};
use jiapi_spec::ir::*;

use super::escape;
use super::examples::{accepts, groups, label};
use crate::explain::describe;
use crate::verify::World;

/// The headings of the columns stand upright if together they have more letters than this.
const LETTERS_ACROSS: usize = 90;

pub fn assignability(spec: &Spec) -> String {
    let world = World::all(spec, ["A", "B"], &mut Vec::new()).remove(0);
    let (machine, schema) = (&world.machine, &spec.schema);
    let (atomics, groups) = (schema.order.less.len(), groups(&world));

    // A constructor whose examples go with nothing else would only add empty rows and columns.
    let all = groups.concat();
    let is_related = |a: &Value| {
        all.iter().any(|b| {
            accepts(machine, a, b) != Some(a == b) || accepts(machine, b, a) != Some(a == b)
        })
    };
    let (groups, apart): (Vec<_>, Vec<_>) = groups.into_iter().partition(|types| {
        machine.built(&types[0]).case <= atomics || types.iter().any(is_related)
    });
    let name = |types: &Vec<Value>| {
        format!("<code>{}</code>", escape(&schema.types[machine.built(&types[0]).case].name))
    };
    let mut html = if groups.is_empty() { String::new() } else { table(machine, &groups) };
    html += &legend(machine, &groups.concat());
    if !apart.is_empty() {
        let names = apart.iter().map(name).collect::<Vec<_>>().join(", ");
        html +=
            &format!("<p>Not shown, since their examples go only with themselves: {names}.</p>\n");
    }
    html
}

/// A type by its constructor and its fields.
fn structure(machine: &Machine, ty: &Value) -> String {
    let built = machine.built(ty);
    let shape = &machine.spec.schema.types[built.case];
    let field = |(field, value): (&Field, &Value)| {
        format!("{}: {}", field.name, describe(machine, value, &field.ty, 0))
    };
    let fields: Vec<_> = shape.fields.iter().zip(&built.fields).map(field).collect();
    format!("{}({})", shape.name, fields.join(", "))
}

fn table(machine: &Machine, groups: &[Vec<Value>]) -> String {
    let name = |ty: &Value| escape(&label(machine, ty));
    let types = groups.concat();
    let columns: String = groups
        .iter()
        .map(|types| format!("<colgroup span=\"{}\"></colgroup>", types.len()))
        .collect();
    let head: String = types
        .iter()
        .map(|ty| format!("<th scope=\"col\"><span>{}</span></th>", name(ty)))
        .collect();
    let names: Vec<_> = types.iter().map(name).collect();
    let row = |a: &Value| {
        let own = name(a);
        let cell = |(b, other): (&Value, &String)| match accepts(machine, a, b) {
            Some(true) => {
                let class = if a == b { "same" } else { "yes" };
                format!("<td class=\"{class}\" title=\"{own} accepts {other}\">✓</td>")
            }
            Some(false) => "<td></td>".into(),
            None => "<td title=\"the spec has a fault here\">?</td>".into(),
        };
        format!(
            "<tr><th scope=\"row\">{own}</th>{}</tr>\n",
            types.iter().zip(&names).map(cell).collect::<String>()
        )
    };
    let body: String = groups
        .iter()
        .map(|types| format!("<tbody>\n{}</tbody>", types.iter().map(row).collect::<String>()))
        .collect();
    let longest = types.iter().map(|ty| label(machine, ty).chars().count()).max().unwrap_or(0);
    let upright = if longest * types.len() > LETTERS_ACROSS { " upright" } else { "" };
    format!(
        "<p>A ✓ says that a variable of the row's type accepts a value of the column's type.</p>\n\
         <div class=\"wide\"><table class=\"matrix{upright}\"><colgroup></colgroup>{columns}\n\
         <thead><tr><td class=\"axes\">value →<br>variable ↓</td>{head}</tr></thead>\n{body}</table></div>\n"
    )
}

/// What the examples are whose `show` does not say.
fn legend(machine: &Machine, types: &[Value]) -> String {
    let line = |ty: &Value| {
        let (shown, built) = (label(machine, ty), structure(machine, ty));
        let name = &machine.spec.schema.types[machine.built(ty).case].name;
        let is_plain =
            machine.built(ty).fields.is_empty() || shown.starts_with(&format!("{name}("));
        (!is_plain).then(|| {
            format!("<dt>{}</dt><dd><code>{}</code></dd>\n", escape(&shown), escape(&built))
        })
    };
    let lines: String = types.iter().filter_map(line).collect();
    if lines.is_empty() {
        lines
    } else {
        format!(
            "<p>These stand as examples for their constructors:</p>\n<dl class=\"legend\">\n{lines}</dl>\n"
        )
    }
}
