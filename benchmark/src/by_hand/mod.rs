//! Tiny's checker as one would write it by hand for speed: tables indexed by name and by node, an undo
//! log for scopes, no allocation for a node, and no text until something fails. Like the generated
//! one, it survives a tree of any depth.

mod types;

use jiapi_runtime::support::Bits;
use jiapi_runtime::{Diagnostic, Ident, NodeId, NodeList};
use rustc_hash::FxHashMap;

pub use self::types::Ty;
use self::types::{Shape, Types};
use crate::tiny::enums::Op;
use crate::tiny::{Syntax, Tree, View, nodes};

/// The stack is looked at once in so many levels.
const LEVELS: u32 = 256;

struct Function {
    params: Vec<Ty>,
    result: Ty,
    is_tainted: bool,
}

pub struct Checker<'t> {
    tree: &'t Tree,
    types: Types,
    of_nodes: Vec<Ty>,
    /// For each call, its function's position among those of its name, counted from 1.
    callees: Vec<u32>,
    classes: Vec<Ty>,
    fields: FxHashMap<(Ty, u32), Ty>,
    functions: Vec<Vec<Function>>,
    /// By name, a variable's type and the depth of its scope.
    variables: Vec<(Ty, u32)>,
    hidden: Vec<(usize, (Ty, u32))>,
    scope: u32,
    /// The types of the arguments of the calls that are being checked.
    args: Vec<Ty>,
    expected: Ty,
    diagnostics: Vec<Diagnostic>,
}

fn number(name: Ident) -> usize {
    name.name.bits() as usize
}

fn entry<V: Default>(table: &mut Vec<V>, name: Ident) -> &mut V {
    if table.len() <= number(name) {
        table.resize_with(number(name) + 1, V::default);
    }
    &mut table[number(name)]
}

impl Default for Ty {
    fn default() -> Self {
        Ty::NONE
    }
}

impl<'t> Checker<'t> {
    /// Checks a program.
    pub fn run(tree: &'t Tree, root: NodeId) -> Self {
        let mut checker = Checker {
            tree,
            types: Types::new(),
            of_nodes: vec![Ty::NONE; tree.node_count()],
            callees: vec![0; tree.node_count()],
            classes: Vec::new(),
            fields: FxHashMap::default(),
            functions: Vec::new(),
            variables: Vec::new(),
            hidden: Vec::new(),
            scope: 0,
            args: Vec::new(),
            expected: Ty::VOID,
            diagnostics: Vec::new(),
        };
        if let View::Program(program) = tree.view(root) {
            checker.program(&program);
        }
        checker.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        checker
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// A node's type, as messages show it.
    pub fn type_of(&self, node: NodeId) -> Option<String> {
        Some(self.of_nodes[node.index()]).filter(|&ty| ty != Ty::NONE).map(|ty| self.types.show(ty))
    }

    /// The type of the function that a call calls.
    pub fn callee_of(&self, node: NodeId) -> Option<String> {
        let View::Call(call) = self.tree.view(node) else { return None };
        let position = self.callees[node.index()].checked_sub(1)?;
        let Function { params, result, .. } = &self.functions[number(call.name)][position as usize];
        Some(format!("Function([{}], {})", self.listed(params), self.types.show(*result)))
    }

    fn listed(&self, types: &[Ty]) -> String {
        types.iter().map(|&ty| self.types.show(ty)).collect::<Vec<_>>().join(", ")
    }

    fn items(&self, list: NodeList) -> impl Iterator<Item = NodeId> + use<'t> {
        self.tree.items(list)
    }

    /// Reports a mistake, unless it follows from one in `causes`. In the text, `$0` and `$1` are those.
    #[cold]
    fn fail(
        &mut self,
        node: NodeId,
        code: &'static str,
        causes: &[Ty],
        text: &str,
        name: Option<Ident>,
    ) -> Ty {
        if !causes.iter().any(|ty| ty.is_tainted()) {
            let text = causes.iter().enumerate().fold(text.to_string(), |text, (index, &ty)| {
                text.replace(&format!("${index}"), &self.types.show(ty))
            });
            let text = text.replace("$name", name.map_or("", |name| self.tree.text(name)));
            self.diagnostics.push(Diagnostic::error(code, self.tree.span(node), text));
        }
        Ty::ERROR
    }

    fn program(&mut self, program: &nodes::Program<Tree>) {
        let tree = self.tree;
        let classes = || {
            self.items(program.classes).filter_map(|node| {
                if let View::ClassDecl(class) = tree.view(node) {
                    Some((node, class))
                } else {
                    None
                }
            })
        };
        let functions = self.items(program.functions).filter_map(|node| {
            if let View::FunDecl(function) = tree.view(node) {
                Some((node, function))
            } else {
                None
            }
        });
        let (classes, functions): (Vec<_>, Vec<_>) = (classes().collect(), functions.collect());
        classes.iter().for_each(|(node, class)| self.class(*node, class));
        for (node, class) in &classes {
            for (field, binding) in self.bindings(class.fields) {
                let (ty, key) = (
                    self.annotation(binding.annotation),
                    (self.of_nodes[node.index()], binding.name.name.bits()),
                );
                if let Some(first) = self.fields.insert(key, ty) {
                    self.fields.insert(key, first);
                    self.fail(
                        field,
                        "Duplicate",
                        &[ty],
                        "`$name` is declared twice",
                        Some(binding.name),
                    );
                }
            }
        }
        functions.iter().for_each(|(node, function)| self.signature(*node, function));
        for (_, function) in &functions {
            self.expected = self.of_nodes[function.result.index()];
            self.scoped(|this| {
                for (param, binding) in this.bindings(function.params) {
                    this.declare(
                        param,
                        binding.name,
                        this.of_nodes[binding.annotation.index()],
                        Ty::NONE,
                    );
                }
                this.statements(function.body, false);
            });
        }
    }

    fn bindings(
        &self,
        list: NodeList,
    ) -> impl Iterator<Item = (NodeId, nodes::Binding<Tree>)> + use<'t> {
        let tree = self.tree;
        self.items(list).filter_map(move |node| {
            if let View::Binding(binding) = tree.view(node) { Some((node, binding)) } else { None }
        })
    }

    fn class_called(&self, name: Ident) -> Option<Ty> {
        self.classes.get(number(name)).copied().filter(|&ty| ty != Ty::NONE)
    }

    fn class(&mut self, node: NodeId, class: &nodes::ClassDecl<Tree>) {
        let parent = class.parent.and_then(|name| self.class_called(name));
        if class.parent.is_some() && parent.is_none() {
            self.fail(
                node,
                "UnknownName",
                &[],
                "no class `$name` is declared before this one",
                class.parent,
            );
        }
        let ty = self.types.intern(Shape::Class { name: class.name.name.bits(), parent });
        self.types.class_names.insert(ty, self.tree.text(class.name).into());
        self.of_nodes[node.index()] = ty;
        match entry(&mut self.classes, class.name) {
            free @ &mut Ty::NONE => *free = ty,
            _ => {
                _ = self.fail(node, "Duplicate", &[], "`$name` is declared twice", Some(class.name))
            }
        }
    }

    fn signature(&mut self, node: NodeId, function: &nodes::FunDecl<Tree>) {
        let params: Vec<_> = self
            .bindings(function.params)
            .map(|(_, binding)| self.annotation(binding.annotation))
            .collect();
        let result = self.annotation(function.result);
        let is_tainted = params.iter().chain([&result]).any(|ty| ty.is_tainted());
        let named = entry(&mut self.functions, function.name);
        if named.iter().all(|other| other.params != params) {
            named.push(Function { params, result, is_tainted });
        } else if !is_tainted {
            self.fail(
                node,
                "Duplicate",
                &[],
                "`$name` is declared twice with these parameters",
                Some(function.name),
            );
        }
    }

    fn scoped(&mut self, body: impl FnOnce(&mut Self)) {
        let mark = self.hidden.len();
        self.scope += 1;
        if self.scope.is_multiple_of(LEVELS) {
            stacker::maybe_grow(1 << 20, 16 << 20, || body(self))
        } else {
            body(self)
        }
        self.scope -= 1;
        for (name, outer) in self.hidden.drain(mark..).rev() {
            self.variables[name] = outer;
        }
    }

    fn declare(&mut self, node: NodeId, name: Ident, ty: Ty, origin: Ty) {
        let variable = entry(&mut self.variables, name);
        if variable.1 == self.scope {
            self.fail(node, "Duplicate", &[ty, origin], "`$name` is declared twice", Some(name));
        } else {
            self.hidden.push((number(name), std::mem::replace(variable, (ty, self.scope))));
        }
    }

    fn annotation(&mut self, node: NodeId) -> Ty {
        let ty = match self.tree.view(node) {
            View::Builtin(builtin) => Ty::atomic(builtin.which),
            View::Named(named) => self.class_called(named.name).unwrap_or_else(|| {
                self.fail(node, "UnknownName", &[], "there is no class `$name`", Some(named.name))
            }),
            View::ArrayOf(array) => {
                let element =
                    stacker::maybe_grow(64 << 10, 16 << 20, || self.annotation(array.element));
                self.types.intern(Shape::Array(element))
            }
            _ => unreachable!("this is an annotation"),
        };
        self.of_nodes[node.index()] = ty;
        ty
    }

    fn expect(&mut self, node: NodeId, wanted: Ty, found: Ty) {
        if !self.types.accepts(wanted, found) {
            self.fail(node, "Mismatch", &[wanted, found], "expected $0, found $1", None);
        }
    }

    fn statements(&mut self, list: NodeList, in_loop: bool) {
        for node in self.items(list) {
            match self.tree.view(node) {
                View::Let(binding) => {
                    let found = self.expression(binding.value, 1);
                    let declared =
                        binding.annotation.map_or(found, |annotation| self.annotation(annotation));
                    self.expect(binding.value, declared, found);
                    self.declare(node, binding.name, declared, found);
                }
                View::While(looping) => {
                    let condition = self.expression(looping.condition, 1);
                    self.expect(looping.condition, Ty::BOOLEAN, condition);
                    self.scoped(|this| this.statements(looping.body, true));
                }
                View::Return(giving) => {
                    let found = giving.value.map_or(Ty::VOID, |value| self.expression(value, 1));
                    self.expect(node, self.expected, found);
                }
                _ if in_loop => {}
                _ => {
                    self.fail(node, "StrayBreak", &[], "`break` needs a loop around it", None);
                }
            }
        }
    }

    #[cold]
    fn on_a_new_stack(&mut self, node: NodeId) -> Ty {
        stacker::maybe_grow(1 << 20, 16 << 20, || self.expression(node, 1))
    }

    fn expression(&mut self, node: NodeId, level: u32) -> Ty {
        let ty = match self.tree.view(node) {
            _ if level == LEVELS => self.on_a_new_stack(node),
            View::Literal(literal) => Ty::atomic(literal.which),
            View::NullLiteral => Ty::NULL,
            View::Var(variable) => match self.variables.get(number(variable.name)) {
                Some(&(ty, 1..)) => ty,
                _ => self.fail(
                    node,
                    "UnknownName",
                    &[],
                    "there is no variable `$name`",
                    Some(variable.name),
                ),
            },
            View::New(new) => match self.annotation(new.class) {
                ty if matches!(self.types.shape(ty), Shape::Class { .. }) => ty,
                ty => self.fail(node, "NotAClass", &[ty], "$0 is not a class", None),
            },
            View::Field(field) => self.field(node, &field, level + 1),
            View::Index(index) => {
                let (target, position) = (
                    self.expression(index.target, level + 1),
                    self.expression(index.index, level + 1),
                );
                if !position.is_integral() {
                    self.fail(
                        index.index,
                        "Mismatch",
                        &[position],
                        "an index must be integral",
                        None,
                    );
                }
                match self.types.shape(target) {
                    Shape::Array(element) => element,
                    _ => self.fail(
                        index.target,
                        "NotAnArray",
                        &[target],
                        "$0 cannot be indexed",
                        None,
                    ),
                }
            }
            View::Binary(binary) => {
                let operands = [
                    self.expression(binary.left, level + 1),
                    self.expression(binary.right, level + 1),
                ];
                self.binary(node, binary.op, operands)
            }
            View::Call(call) => self.call(node, &call, level + 1),
            _ => unreachable!("this is an expression"),
        };
        self.of_nodes[node.index()] = ty;
        ty
    }

    fn field(&mut self, node: NodeId, field: &nodes::Field<Tree>, level: u32) -> Ty {
        let target = self.expression(field.target, level);
        if !matches!(self.types.shape(target), Shape::Class { .. }) {
            return self.fail(field.target, "NotAClass", &[target], "$0 has no fields", None);
        }
        let found = self
            .types
            .lineage(target)
            .find_map(|class| self.fields.get(&(class, field.name.name.bits())));
        found.copied().unwrap_or_else(|| {
            self.fail(node, "UnknownName", &[target], "$0 has no field `$name`", Some(field.name))
        })
    }

    #[inline]
    fn binary(&mut self, node: NodeId, op: Op, operands @ [left, right]: [Ty; 2]) -> Ty {
        let numeric = left.is_numeric() && right.is_numeric();
        let text = match op {
            Op::Add if numeric => return left.wider(right),
            Op::Add if operands.contains(&Ty::STRING) => return Ty::STRING,
            Op::Add if left == right => {
                return self.fail(
                    node,
                    "Mismatch",
                    &operands,
                    "cannot add values of type $0",
                    None,
                );
            }
            Op::Add => return self.fail(node, "Mismatch", &operands, "cannot add $0 and $1", None),
            Op::Less if numeric => return Ty::BOOLEAN,
            Op::Less => "cannot order $0 and $1",
            Op::Equal if self.types.accepts(left, right) || self.types.accepts(right, left) => {
                return Ty::BOOLEAN;
            }
            Op::Equal => "cannot compare $0 with $1",
        };
        self.fail(node, "Mismatch", &operands, text, None);
        Ty::BOOLEAN
    }

    fn call(&mut self, node: NodeId, call: &nodes::Call<Tree>, level: u32) -> Ty {
        let mark = self.args.len();
        for arg in self.items(call.args) {
            let ty = self.expression(arg, level);
            self.args.push(ty);
        }
        let (args, named) = (
            &self.args[mark..],
            self.functions.get(number(call.name)).map_or(&[][..], Vec::as_slice),
        );
        let takes = |params: &[Ty], args: &[Ty]| {
            params.len() == args.len()
                && params.iter().zip(args).all(|(&param, &arg)| self.types.accepts(param, arg))
        };
        // One pass finds the only function that can be most specific, and a second shows that it is.
        let (mut best, mut applicable) = (None::<(usize, &Function)>, 0);
        for (position, function) in
            named.iter().enumerate().filter(|(_, function)| takes(&function.params, args))
        {
            applicable += 1;
            if best.is_none_or(|(_, best)| takes(&best.params, &function.params)) {
                best = Some((position, function));
            }
        }
        let is_best = |best: &Function| {
            named
                .iter()
                .all(|other| takes(&other.params, &best.params) || !takes(&other.params, args))
        };
        let ty = match best.filter(|(_, best)| applicable == 1 && !best.is_tainted || is_best(best))
        {
            Some((position, function)) => {
                self.callees[node.index()] = position as u32 + 1;
                function.result
            }
            None if named.is_empty() => {
                self.fail(node, "UnknownName", &[], "there is no function `$name`", Some(call.name))
            }
            None if named.iter().any(|function| function.is_tainted) => Ty::ERROR,
            None => {
                let (code, how_many) = if applicable == 0 {
                    ("NoOverload", "no")
                } else {
                    ("Ambiguous", "more than one")
                };
                let (text, args) =
                    (format!("{how_many} `$name` takes ({})", self.listed(args)), args.to_vec());
                self.fail(node, code, &args, &text, Some(call.name))
            }
        };
        self.args.truncate(mark);
        ty
    }
}
