//! Values of any annotation.

use jiapi_spec::ir::*;

use super::annotations::{fits, mentions};
use super::locals::Binding;
use super::messages::CODES;
use super::{Power, Signature, Writer, braces};

const INTS: [&str; 12] = [
    "0",
    "0",
    "1",
    "1",
    "2",
    "3",
    "7",
    "(-1)",
    "64",
    "2147483647",
    "0x1_0000_0000",
    "9223372036854775807",
];
const REALS: [&str; 6] = ["0.0", "(-0.0)", "1.0", "2.5", "(-0.75)", "1e300"];
const NAMES: [&str; 8] = ["a", "a", "b", "b", "c", "self", "A", "1 é"];
const TEXTS: [&str; 7] = ["", "a", "{{}}", "\\\"*/", "\\\\n\\n", "é\\u{202e}", "%s {{0}}"];

impl Writer<'_> {
    /// A value whose annotation the compiler can infer from it alone.
    pub(super) fn value(&mut self, ty: &Ty) -> String {
        let computed = (!self.one_in(5)).then(|| {
            self.nested(|this| match this.below(3) {
                0 => this.general(ty),
                1 => this.particular(ty),
                _ => this.topical_value(ty),
            })
        });
        computed.flatten().unwrap_or_else(|| self.leaf(ty))
    }

    /// A value beside another of its annotation, which can therefore be `nil` or empty.
    pub(super) fn loose(&mut self, ty: &Ty) -> String {
        match ty {
            _ if !self.one_in(4) => self.value(ty),
            Ty::Optional(_) => self.word(&["nil", "nil", "nil", "first([])"]).into(),
            Ty::Tuple(_) => self.tuple(ty, Self::loose),
            _ if ty.element().is_some_and(|element| self.can_make(&element)) && self.one_in(2) => {
                self.listed(ty, Self::loose)
            }
            Ty::List(_) => self.word(&["[]", "List()", "[each | each in []]"]).into(),
            Ty::Set(_) => self.word(&["∅", "Set()"]).into(),
            Ty::Map(..) => "Map()".into(),
            _ => self.value(ty),
        }
    }

    /// A value where `ty` is expected, which can therefore need converting.
    pub(super) fn expected(&mut self, ty: &Ty) -> String {
        match ty.required() {
            _ if !self.one_in(4) => self.loose(ty),
            Ty::Id => format!("\"{}\"", self.word(&NAMES)),
            Ty::Real => "2".into(),
            Ty::Big => self.value(&Ty::Int),
            Ty::Code => self.word(&CODES).into(),
            Ty::List(element) => self.value(&element.clone().set()),
            Ty::Set(element) if self.can_make(element) => format!("[{}]", self.value(element)),
            _ => self.loose(ty),
        }
    }

    /// A value of just this annotation, and no narrower one.
    pub(super) fn exact(&mut self, ty: &Ty) -> String {
        format!("({} as {})", self.loose(ty), self.spelled(ty))
    }

    pub(super) fn leaf(&mut self, ty: &Ty) -> String {
        let needs_path = matches!(ty, Ty::Node(_));
        let path = (needs_path || !self.one_in(5)).then(|| self.path(|_, found| fits(found, ty)));
        path.flatten().map_or_else(|| self.literal(ty), |(path, _)| path)
    }

    /// A value that uses no name but a node's.
    pub(super) fn literal(&mut self, ty: &Ty) -> String {
        let parts = ty.parts();
        // A type may hold a list or an optional of its own kind.
        let is_full = parts.iter().all(|part| self.can_make(part))
            && !self.one_in(if mentions(ty, &|ty| self.is_recursive(ty)) { 1 } else { 6 });
        match ty {
            Ty::Node(_) => self.leaf(ty),
            Ty::Type(_) | Ty::Record(_) => {
                let mut all = self.buildable(ty);
                if all.len() > 1 {
                    all.retain(|&each| self.schema.shape(each).fields.is_empty());
                }
                let constructor = all[self.below(all.len())];
                self.construct(constructor, Self::literal)
            }
            Ty::Enum(id) => {
                let Enum { name, variants, .. } = &self.schema.enums[*id];
                format!("{name}.{}", variants[self.below(variants.len())].name)
            }
            Ty::Id => format!("id(\"{}\")", self.word(&NAMES)),
            Ty::String => format!("\"{}\"", self.word(&TEXTS)),
            Ty::Int => self.word(&INTS).into(),
            Ty::Big => self.big_literal(),
            Ty::Real => self.word(&REALS).into(),
            Ty::Code => format!("({} as code)", self.word(&CODES)),
            Ty::Place => self.place_literal(),
            Ty::Attempt(value) => {
                format!("(attempt {})", braces(&["{}".into(), self.literal(value)]))
            }
            Ty::Bool => self.word(&["true", "false"]).into(),
            Ty::Optional(inner) if is_full => self.literal(inner),
            Ty::Optional(_) => format!("(nil as {})", self.spelled(ty)),
            Ty::Tuple(_) => self.tuple(ty, Self::literal),
            _ if is_full => self.listed(ty, Self::literal),
            _ => format!("([] as {})", self.spelled(ty)),
        }
    }

    fn is_recursive(&self, ty: &Ty) -> bool {
        let [constructor] = self.schema.constructors(ty)[..] else { return false };
        self.schema.shape(constructor).fields.iter().any(|field| field.ty.parts() == [ty])
    }

    fn tuple(&mut self, ty: &Ty, write: fn(&mut Self, &Ty) -> String) -> String {
        let parts: Vec<_> = ty.parts().into_iter().map(|part| write(self, part)).collect();
        format!("({})", parts.join(", "))
    }

    pub(super) fn construct(
        &mut self,
        constructor: Constructor,
        write: fn(&mut Self, &Ty) -> String,
    ) -> String {
        let Shape { name, fields, .. } = self.schema.shape(constructor);
        let field = |field: &Field| match field.ty.element() {
            _ if field.binds => format!("[{}]", self.rigid()),
            Some(group @ Ty::Record(id)) if !self.can_spell(&group) => {
                let parts = self.schema.records[id].shape.fields.iter().map(|part| part.ty.clone());
                self.listed(&Ty::Tuple(parts.collect()).list(), Self::literal)
            }
            // An empty one is refused if it is written out, and a fault if it is computed.
            Some(element) if field.nonempty => {
                match self.power == Power::Action && self.one_in(24) {
                    true => format!("reverse([{}] - 1)", self.literal(&element)),
                    false => format!("[{}]", write(self, &element)),
                }
            }
            _ => write(self, &field.ty),
        };
        let values: Vec<_> = fields.iter().map(field).collect();
        if values.is_empty() { name.clone() } else { format!("{name}({})", values.join(", ")) }
    }

    pub(super) fn call(&mut self, wanted: impl Fn(&Ty) -> bool) -> Option<String> {
        let can_call = |function: &&Signature| {
            function.power <= self.power
                && wanted(&function.result)
                && function.params.iter().all(|param| self.can_make(param))
        };
        let callable: Vec<_> = self.functions.iter().filter(can_call).cloned().collect();
        let Signature { name, params, .. } = self.any(callable)?;
        let argument = |param| {
            let value = self.expected(param);
            self.shielded(value)
        };
        Some(format!("{name}({})", params.iter().map(argument).collect::<Vec<_>>().join(", ")))
    }

    /// The forms that can give any annotation.
    fn general(&mut self, ty: &Ty) -> Option<String> {
        let optional = ty.clone().optional();
        Some(match self.below(19) {
            0 | 1 => {
                let (test, then) = self.scoped(|this| (this.narrowing(), this.value(ty)));
                format!("({test} => {then}, {})", self.loose(ty))
            }
            2 => format!("({} => {}, {})", self.value(&Ty::Bool), self.loose(ty), self.value(ty)),
            3 | 4 => format!("({} ?? {})", self.loose(&optional), self.value(ty)),
            5 | 6 => format!("({})", self.selection(&mut |this| this.value(ty))),
            7 => format!("({})", self.block_value(ty)),
            8..=10 => self.call(|result| fits(result, ty))?,
            11 => self.field(ty)?,
            12 => {
                let other = self.part();
                format!("{}.1", self.value(&Ty::Tuple(vec![other, ty.clone()])))
            }
            13 => self.reduction(ty),
            14 if self.one_in(2) => {
                // A fault hides the rest of its action, so most of these lists are not empty.
                let items = self.value(&ty.clone().list());
                match self.one_in(8) {
                    true => format!("{items}[{}]", self.small()),
                    false => format!("({items} + [{}])[0]", self.leaf(ty)),
                }
            }
            14 => self.exact(ty),
            15..=17 => self.after_a_deed(ty)?,
            _ => {
                let leave = self.departure()?;
                format!("(!{} => {}, ({leave}))", self.seldom(), self.value(ty))
            }
        })
    }

    pub(super) fn block_value(&mut self, ty: &Ty) -> String {
        self.scoped(|this| {
            this.exit = Some(ty.clone());
            // With only one item, the braces could be a set.
            let mut statements = vec![this.binding()];
            statements.extend(this.statements(0..2));
            statements.push(this.value(ty));
            braces(&statements)
        })
    }

    /// A value that first changes a variable or reports, which shows the order of evaluation.
    fn after_a_deed(&mut self, ty: &Ty) -> Option<String> {
        self.scoped(|this| {
            this.exit = Some(ty.clone());
            let report =
                (this.power == Power::Action).then(|| format!("warn Step \"{}\"", this.below(100)));
            Some(format!("({})", braces(&[this.assignment().or(report)?, this.value(ty)])))
        })
    }

    fn field(&mut self, ty: &Ty) -> Option<String> {
        let fields = self.structures().into_iter().flat_map(|constructor| {
            self.schema.shape(constructor).fields.iter().map(move |field| (constructor.ty(), field))
        });
        let fields: Vec<_> = fields.filter(|(_, field)| fits(&field.ty, ty)).collect();
        let (whole, Field { name, .. }) = self.any(fields)?;
        Some(match ty.is_optional() {
            true => format!("({})?.{name}", self.value(&whole.optional())),
            false => format!("({}).{name}", self.value(&whole)),
        })
    }

    fn reduction(&mut self, ty: &Ty) -> String {
        let ((items, element), start) = (self.source(), self.value(ty));
        self.scoped(|this| {
            let (so_far, item) = (this.bind_fresh(ty, Binding::Inferred), this.binder(&element));
            format!("reduce({items}, {start}, ({so_far}, {item}) -> {})", this.loose(ty))
        })
    }

    /// The forms that give only some annotations.
    fn particular(&mut self, ty: &Ty) -> Option<String> {
        match ty {
            Ty::Bool => self.condition(),
            Ty::Int => Some(self.int()),
            Ty::Big => Some(self.big()),
            Ty::Real => Some(self.real()),
            Ty::Attempt(value) => Some(self.attempt(value)),
            Ty::String => self.string(),
            Ty::Id => Some(format!("id({})", self.shown())),
            Ty::Type(_) | Ty::Record(_) => self.structure(ty),
            Ty::Tuple(_) => Some(self.tuple(ty, Self::value)),
            Ty::Optional(inner) => self.optional(inner),
            Ty::List(_) | Ty::Set(_) | Ty::Map(..) => self.collection(ty),
            _ => None,
        }
    }

    /// An int that can end a range.
    pub(super) fn small(&mut self) -> String {
        format!("({} % 4)", self.value(&Ty::Int))
    }

    fn int(&mut self) -> String {
        let binary = "min max bit_and bit_or bit_xor wrapping_add wrapping_sub wrapping_mul";
        match self.below(9) {
            0 | 1 => format!("(|{}|)", self.source().0),
            2 => format!("({} as int)", self.value(&Ty::Real)),
            3 => format!("({}({}))", self.word(&["-", "abs", "bit_not"]), self.value(&Ty::Int)),
            4 => {
                let name = self.word(&["shift_left", "shift_right", "wrap", "wrap_unsigned"]);
                format!(
                    "{name}({}, {})",
                    self.value(&Ty::Int),
                    self.word(&["1", "8", "31", "63", "64"])
                )
            }
            5 | 6 => {
                let name = self.word(&binary.split(' ').collect::<Vec<_>>());
                format!("{name}({}, {})", self.value(&Ty::Int), self.value(&Ty::Int))
            }
            _ => self.arithmetic(&Ty::Int),
        }
    }

    fn real(&mut self) -> String {
        match self.below(5) {
            0 => format!("({} as real)", self.value(&Ty::Int)),
            1 => format!("({}({}))", self.word(&["-", "abs"]), self.value(&Ty::Real)),
            2 => format!(
                "{}({}, {})",
                self.word(&["min", "max"]),
                self.value(&Ty::Real),
                self.value(&Ty::Real)
            ),
            _ => self.arithmetic(&Ty::Real),
        }
    }

    pub(super) fn arithmetic(&mut self, ty: &Ty) -> String {
        let operator = self.word(&["+", "+", "-", "-", "*", "/", "%"]);
        format!("({} {operator} {})", self.value(ty), self.value(ty))
    }

    /// A value to be shown, which for a type calls an operator.
    fn shown(&mut self) -> String {
        let ty = if self.power == Power::Constant { Ty::Int } else { self.annotation() };
        self.loose(&ty)
    }

    /// A string with holes.
    pub(super) fn template(&mut self) -> String {
        let count = self.rng.usize(1..3);
        let piece = |_| format!("{} {{ {} }} ", self.word(&TEXTS), self.shown());
        format!("\"{}\"", (0..count).map(piece).collect::<String>())
    }

    fn string(&mut self) -> Option<String> {
        Some(match self.below(5) {
            0 => format!("show({})", self.shown()),
            1 => format!("({} + {})", self.value(&Ty::String), self.value(&Ty::String)),
            2 if self.power == Power::Constant => return None,
            2 => format!("join({}, {})", self.source().0, self.value(&Ty::String)),
            _ => self.template(),
        })
    }

    fn structure(&mut self, ty: &Ty) -> Option<String> {
        let acts = self.power == Power::Action;
        Some(match self.below(10) {
            0..=3 if *ty == Ty::TYPE && acts => format!("T({})", self.child(&self.typed_nodes())?),
            4 if *ty == Ty::TYPE && self.one_in(4) => {
                if acts {
                    format!("Error({})", self.template())
                } else {
                    "Error".into()
                }
            }
            5 if ty.is_within(&Ty::TYPE) && self.one_in(3) => {
                format!("({} as {})", self.exact(&Ty::TYPE), self.spelled(ty))
            }
            _ => {
                let all = self.buildable(ty);
                let write =
                    if self.power == Power::Operator { Self::literal } else { Self::expected };
                let constructor = self.any(all)?;
                self.construct(constructor, write)
            }
        })
    }

    /// A path that `T` can be called on. On the action's own node, `T` means something else.
    pub(super) fn child(&mut self, ty: &Ty) -> Option<String> {
        let (path, _) = self.path(|_, found| found.is_within(ty))?;
        Some(path).filter(|path| Some(path) != self.own_node.as_ref())
    }

    fn optional(&mut self, inner: &Ty) -> Option<String> {
        let (reads, schema) = (self.power >= Power::Operator, self.schema);
        Some(match self.below(11) {
            0 => {
                let collection =
                    if self.one_in(2) { inner.clone().list() } else { inner.clone().set() };
                format!("{}({})", self.word(&["first", "last", "only"]), self.value(&collection))
            }
            1 => {
                let key = self.part();
                let map = Ty::Map(key.clone().into(), inner.clone().into());
                let is_vague = mentions(&key, &Ty::is_optional);
                let map = if is_vague { self.exact(&map) } else { self.value(&map) };
                format!("{map}[{}]", self.value(&key))
            }
            2 | 3 if reads => {
                self.lookup(|space| space.key.is_none() && space.value.is_within(inner))?
            }
            4 | 5 if reads => {
                let attribute =
                    self.any(schema.attributes.iter().filter(|each| each.ty.is_within(inner)))?;
                let owners = Ty::Node(attribute.owners.clone()).optional();
                format!("{}({})", attribute.name, self.path(|_, ty| fits(ty, &owners))?.0)
            }
            6 | 7 if reads && *inner == Ty::TYPE => {
                let (name, count) =
                    self.any([("LUB", 2), ("GLB", 2), ("ceil", 2), ("LUB", 3), ("GLB", 3)])?;
                let operands: Vec<_> = (0..count).map(|_| self.value(inner)).collect();
                format!("{name}({})", operands.join(", "))
            }
            6 | 7 if *inner == Ty::Id => {
                format!("nearest({}, {})", self.expected(inner), self.expected(&Ty::Id.list()))
            }
            8 if self.power == Power::Action && *inner == Ty::TYPE => match self.one_in(2) {
                true => format!("T({})", self.child(&self.typed_nodes().optional())?),
                false => format!("(T({} as node) as type?)", self.child(&Ty::NODE)?),
            },
            9 if inner.is_within(&Ty::TYPE) || inner.is_within(&Ty::NODE) => {
                let whole = Some(Ty::TYPE).filter(|all| inner.is_within(all)).unwrap_or(Ty::NODE);
                format!("({} as {}?)", self.exact(&whole.optional()), self.spelled(inner))
            }
            10 if self.can_make(inner) => self.value(inner),
            _ => return None,
        })
    }

    /// `n[x]` or `n[x] of k`, in a namespace that is as `wanted` asks.
    pub(super) fn lookup(&mut self, wanted: impl Fn(&Namespace) -> bool) -> Option<String> {
        let namespace = &self.any(self.schema.namespaces.iter().filter(|each| wanted(each)))?.name;
        Some(format!("({namespace}[{}]{})", self.name(), self.of_owner()))
    }

    /// An id that is likely to be declared somewhere.
    pub(super) fn name(&mut self) -> String {
        if self.one_in(2) {
            format!("\"{}\"", self.word(&["a", "b"]))
        } else {
            self.expected(&Ty::Id)
        }
    }

    pub(super) fn of_owner(&mut self) -> String {
        if !self.one_in(3) {
            return String::new();
        }
        let owner = self.owner();
        format!(" of {}", self.value(&owner.optional()))
    }

    /// What a scope can belong to.
    pub(super) fn owner(&mut self) -> Ty {
        if self.can_make(&Ty::NODE) && self.one_in(3) { Ty::NODE } else { Ty::TYPE }
    }
}
