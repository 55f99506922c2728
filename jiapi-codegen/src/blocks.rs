//! Finds the `scope { … }`s that are blocks: while one is open, no scope of an owner is entered and
//! only names with one meaning are declared. Their names can live on a stack.

use std::collections::BTreeSet;

use jiapi_spec::ir::*;

/// What running something does to scopes.
#[derive(Clone, Default, PartialEq)]
struct Use {
    /// Whether it needs the scopes around it to be in the graph.
    anchors: bool,
    /// The namespaces that it declares or lists in the scope that it is called in.
    namespaces: BTreeSet<NamespaceId>,
}

pub struct Blocks<'s> {
    spec: &'s Spec,
    functions: Vec<Use>,
}

impl<'s> Blocks<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        let mut blocks = Blocks { spec, functions: vec![Use::default(); spec.functions.len()] };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (index, function) in spec.functions.iter().enumerate().rev() {
                let found = blocks.use_of(&function.body);
                changed |= found != blocks.functions[index];
                blocks.functions[index] = found;
            }
        }
        blocks
    }

    /// If a scope with this body is a block, the namespaces that it has names of.
    pub fn namespaces(&self, body: &Expr) -> Option<BTreeSet<NamespaceId>> {
        Some(self.use_of(body)).filter(|found| !found.anchors).map(|found| found.namespaces)
    }

    fn use_of(&self, expr: &Expr) -> Use {
        let mut found = Use::default();
        self.add(expr, true, &mut found);
        found
    }

    fn add(&self, expr: &Expr, is_direct: bool, found: &mut Use) {
        let mut call = |id: FunctionId| {
            found.anchors |= self.functions[id.0].anchors;
            found.namespaces.extend(self.functions[id.0].namespaces.iter().filter(|_| is_direct));
        };
        match &expr.kind {
            ExprKind::Op(Op::Call(id), _) => call(*id),
            ExprKind::Op(Op::Visit, node) => self
                .spec
                .schema
                .cases(&node[0].ty)
                .listed()
                .for_each(|kind| call(self.spec.actions[kind])),
            ExprKind::Op(Op::Declare { namespace, .. } | Op::Declared(namespace), _) => {
                found.anchors |= self.spec.schema.namespaces[*namespace].key.is_some();
                found.namespaces.extend(is_direct.then_some(namespace));
            }
            ExprKind::Op(Op::Reset, _) | ExprKind::Rust(..) => found.anchors = true,
            ExprKind::Scope(operands) if operands.len() > 1 => found.anchors = true,
            ExprKind::Scope(body) => return self.add(&body[0], false, found),
            _ => {}
        }
        expr.operands().iter().for_each(|operand| self.add(operand, is_direct, found));
    }
}
