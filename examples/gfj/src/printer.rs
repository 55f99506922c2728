//! Prints an accepted program with the types that the checker found: its signatures, or all of it
//! as Java.

use example_driver::cursor::on_deep_stack;
use jiapi_runtime::{Ident, NodeId, NodeList, Type};

use crate::classes::{Syntax, Tree, View, children, nodes};
use crate::dialects::Findings;

/// The methods of Java's `Object`, with their numbers of parameters. GFJ's has none.
const OBJECT_METHODS: [(&str, usize); 9] = [
    ("clone", 0),
    ("equals", 1),
    ("finalize", 0),
    ("getClass", 0),
    ("hashCode", 0),
    ("notify", 0),
    ("notifyAll", 0),
    ("toString", 0),
    ("wait", 0),
];

pub struct Printer<'a> {
    pub tree: &'a Tree,
    pub checker: &'a dyn Findings,
}

fn commas(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}

fn angled(parts: impl IntoIterator<Item = String>) -> String {
    let parts = commas(parts);
    if parts.is_empty() { parts } else { format!("<{parts}>") }
}

impl Printer<'_> {
    /// Each class with the headers of its methods.
    pub fn signatures(&self, program: NodeId) -> String {
        self.classes(program, |_, class| {
            let header = |(node, method): (_, nodes::Method<Tree>)| {
                format!("    {};\n", self.header(node, &method, self.tree.text(method.name)))
            };
            self.methods(class).map(header).collect()
        })
    }

    pub fn java(&self, program: NodeId) -> String {
        self.classes(program, |node, class| {
            let mut text = self.fields_and_constructor(node, class);
            for (node, method) in self.methods(class) {
                let name = self.java_name(method.name, method.parameters);
                text += &format!("    {} {{ return ", self.header(node, &method, &name));
                self.write_term(method.body, &mut text);
                text += "; }\n";
            }
            text
        })
    }

    fn items(&self, list: NodeList) -> impl Iterator<Item = NodeId> {
        self.tree.items(list)
    }

    fn methods(
        &self,
        class: &nodes::ClassDecl<Tree>,
    ) -> impl Iterator<Item = (NodeId, nodes::Method<Tree>)> {
        self.items(class.methods).filter_map(|node| match self.tree.view(node) {
            View::Method(method) => Some((node, method)),
            _ => None,
        })
    }

    fn show(&self, ty: Type) -> String {
        self.checker.show(ty)
    }

    /// The type that a node stands for, or `Object` for no node.
    fn written(&self, node: Option<NodeId>) -> String {
        let ty = node.and_then(|node| self.checker.type_of(node));
        ty.map_or("Object".into(), |ty| self.show(ty))
    }

    fn bounded(&self, variable: Type, bound: String) -> String {
        let variable = self.show(variable);
        if bound == "Object" { variable } else { format!("{variable} extends {bound}") }
    }

    fn classes(
        &self,
        program: NodeId,
        members: impl Fn(NodeId, &nodes::ClassDecl<Tree>) -> String,
    ) -> String {
        let mut text = String::new();
        for node in children(self.tree, program) {
            let View::ClassDecl(class) = self.tree.view(node) else { continue };
            let generics = angled(self.items(class.generics).filter_map(|node| {
                let View::Generic(generic) = self.tree.view(node) else { return None };
                Some(self.bounded(self.checker.variable_of(node)?, self.written(generic.bound)))
            }));
            let (name, parent) = (self.tree.text(class.name), self.written(class.parent));
            let members = members(node, &class);
            let gap = if members.is_empty() { "" } else { "\n" };
            text += &format!("class {name}{generics} extends {parent} {{{gap}{members}}}\n");
        }
        text
    }

    fn fields_and_constructor(&self, node: NodeId, class: &nodes::ClassDecl<Tree>) -> String {
        let layout = self.checker.layout_of(node).unwrap_or_default();
        let all: Vec<_> =
            layout.iter().map(|&(name, ty)| (self.show(ty), self.checker.text(name))).collect();
        let (inherited, own) = all.split_at(all.len() - self.items(class.fields).count());
        let mut text: String = own.iter().map(|(ty, name)| format!("    {ty} {name};\n")).collect();
        let parameters = commas(all.iter().map(|(ty, name)| format!("{ty} {name}")));
        let passed = commas(inherited.iter().map(|(_, name)| name.to_string()));
        text += &format!("    {}({parameters}) {{ super({passed});", self.tree.text(class.name));
        text.extend(own.iter().map(|(_, name)| format!(" this.{name} = {name};")));
        text + " }\n"
    }

    fn header(&self, node: NodeId, method: &nodes::Method<Tree>, name: &str) -> String {
        let Some(signature) = self.checker.signature_of(node) else { return name.into() };
        let bounds = signature.variables.iter().zip(signature.bounds.iter());
        let generics = angled(bounds.map(|(&y, &bound)| self.bounded(y, self.show(bound))));
        let parameters = self.items(method.parameters).zip(signature.parameters.iter());
        let parameters = commas(parameters.filter_map(|(node, &ty)| {
            let View::Binding(parameter) = self.tree.view(node) else { return None };
            Some(format!("{} {}", self.show(ty), self.tree.text(parameter.name)))
        }));
        format!("{generics} {} {name}({parameters})", self.show(signature.result)).trim().into()
    }

    /// A method's name, with a further `_` if it would override a method of Java's `Object`, or
    /// clash with one that is renamed so.
    fn java_name(&self, name: Ident, parameters: NodeList) -> String {
        let (name, count) = (self.tree.text(name), self.items(parameters).count());
        let clashes = OBJECT_METHODS.contains(&(name.trim_end_matches('_'), count));
        if clashes { format!("{name}_") } else { name.into() }
    }

    fn instance(&self, node: NodeId) -> String {
        angled(self.checker.instance_of(node).unwrap_or_default().iter().map(|&ty| self.show(ty)))
    }

    fn write_arguments(&self, list: NodeList, out: &mut String) {
        out.push('(');
        for (index, node) in self.items(list).enumerate() {
            out.push_str(if index == 0 { "" } else { ", " });
            self.write_term(node, out);
        }
        out.push(')');
    }

    /// Writes a term so that it can stand before a dot.
    fn write_tight(&self, node: NodeId, out: &mut String) {
        match self.tree.view(node) {
            View::This | View::Var(_) | View::Field(_) | View::Call(_) | View::New(_) => {
                self.write_term(node, out)
            }
            _ => {
                out.push('(');
                self.write_term(node, out);
                out.push(')');
            }
        }
    }

    /// All terms go to one buffer, so that a long chain is not copied at each link.
    fn write_term(&self, node: NodeId, out: &mut String) {
        on_deep_stack(|| match self.tree.view(node) {
            View::This => out.push_str("this"),
            View::Var(var) => out.push_str(self.tree.text(var.name)),
            View::Field(field) => {
                self.write_tight(field.target, out);
                out.extend([".", self.tree.text(field.name)]);
            }
            View::Call(call) => {
                self.write_tight(call.target, out);
                out.extend([".", &self.instance(node), &self.java_name(call.name, call.args)]);
                self.write_arguments(call.args, out);
            }
            View::New(new) => {
                let View::Named(class) = self.tree.view(new.class) else { return };
                let written = self.checker.instance_of(node).map(|_| self.instance(node));
                out.extend([
                    "new ",
                    self.tree.text(class.name),
                    written.as_deref().unwrap_or("<>"),
                ]);
                self.write_arguments(new.args, out);
            }
            View::Cast(cast) => {
                let detour =
                    if self.checker.detour_of(node) == Some(true) { "(Object) " } else { "" };
                out.extend(["(", &self.written(Some(cast.to)), ") ", detour]);
                self.write_tight(cast.operand, out);
            }
            // The `a` of `a ?: b` is never null.
            View::Elvis(elvis) => {
                let branches: Vec<_> = self.items(elvis.branches).collect();
                let Some((&last, others)) = branches.split_last() else { return };
                for &branch in others {
                    out.push_str("true ? ");
                    self.write_tight(branch, out);
                    out.push_str(" : ");
                }
                self.write_tight(last, out);
            }
            _ => {}
        })
    }
}
