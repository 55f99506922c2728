//! Lists, sets and maps.

use jiapi_spec::ir::*;

use super::{Power, Writer};

impl Writer<'_> {
    /// Any collection, and the annotation of its elements.
    pub(super) fn source(&mut self) -> (String, Ty) {
        let at_hand = self.path(|_, ty| ty.element().is_some()).filter(|_| self.one_in(2));
        let (text, ty) = at_hand.unwrap_or_else(|| {
            let ty = match self.below(5) {
                0 => Ty::Map(self.part().into(), self.part().into()),
                1 => self.part().set(),
                _ => self.part().list(),
            };
            (self.value(&ty), ty)
        });
        (text, ty.element().expect("it is a collection"))
    }

    /// `x in xs`, with `x` in scope from here on.
    pub(super) fn generator(&mut self) -> String {
        let (items, element) = self.source();
        format!("{} in {items}", self.binder(&element))
    }

    pub(super) fn generators(&mut self) -> String {
        let first = self.generator();
        if self.one_in(4) { format!("{first}, {}", self.generator()) } else { first }
    }

    fn entry(&mut self, ty: &Ty, write: fn(&mut Self, &Ty) -> String) -> String {
        let parts: Vec<_> = ty.parts().into_iter().map(|part| write(self, part)).collect();
        parts.join(" -> ")
    }

    /// A collection with its elements written out.
    pub(super) fn listed(&mut self, ty: &Ty, write: fn(&mut Self, &Ty) -> String) -> String {
        // More than six elements no longer fit inline.
        let is_plain = matches!(ty.parts()[..], [Ty::Int | Ty::Id]);
        let count = if is_plain && self.one_in(4) { 8 } else { self.rng.usize(1..3) };
        let items: Vec<_> = (0..count).map(|_| self.entry(ty, write)).collect();
        match ty {
            Ty::List(_) => format!("[{}]", items.join(", ")),
            // Where nothing is expected of them, the braces around one value may be a block's.
            Ty::Set(_) if count == 1 => format!("Set([{}])", items[0]),
            _ => format!("({{{}}})", items.join(", ")),
        }
    }

    fn comprehension(&mut self, ty: &Ty) -> String {
        self.scoped(|this| {
            let mut qualifiers = this.generators();
            if this.one_in(2) {
                qualifiers += &format!(", {}", this.narrowing());
            }
            let inside = format!("{} | {qualifiers}", this.entry(ty, Self::value));
            if let Ty::List(_) = ty { format!("[{inside}]") } else { format!("({{{inside}}})") }
        })
    }

    fn selected(&mut self, ty: &Ty, element: &Ty) -> String {
        let items = self.value(ty);
        self.scoped(|this| {
            let (item, test) = (this.binder(element), this.value(&Ty::Bool));
            match ty {
                Ty::List(_) if this.one_in(2) => format!("[{item} in {items} | {test}]"),
                Ty::Set(_) if this.one_in(2) => format!("({{{item} in {items} | {test}}})"),
                _ => format!("filter({items}, {item} -> {test})"),
            }
        })
    }

    pub(super) fn collection(&mut self, ty: &Ty) -> Option<String> {
        let element = ty.element()?;
        let can_fill = self.can_make(&element);
        Some(match (self.below(12), ty) {
            (0 | 1, _) if can_fill => self.listed(ty, Self::value),
            (2 | 3, _) if can_fill => self.comprehension(ty),
            (4, _) => self.selected(ty, &element),
            (5, _) if self.one_in(3) => format!("({} + {})", self.loose(ty), self.value(ty)),
            (5, _) => format!("({} + {})", self.value(ty), self.loose(ty)),
            (6, _) => {
                let operator = self.word(&["\\", "intersection"]);
                format!("({} {operator} {})", self.value(ty), self.loose(ty))
            }
            (_, Ty::List(_)) => self.list(&element)?,
            (_, Ty::Set(_)) => self.set(&element)?,
            (_, _) if can_fill => format!("Map({})", self.value(&element.list())),
            _ => return None,
        })
    }

    fn list(&mut self, element: &Ty) -> Option<String> {
        let list = element.clone().list();
        Some(match (self.below(10), element) {
            (0, _) => format!("reverse({})", self.value(&list)),
            (1, _) => format!("List({})", self.value(&element.clone().set())),
            (2, _) => format!("({} - {})", self.value(&list), self.word(&["0", "1"])),
            (3, _) => {
                let map = Ty::Map(self.part().into(), element.clone().into());
                format!("values({})", self.value(&map))
            }
            (4, _) if self.can_make(element) => {
                let from = self.part();
                let items = self.value(&from.clone().list());
                self.scoped(|this| {
                    format!("map({items}, {} -> {})", this.binder(&from), this.value(element))
                })
            }
            (_, Ty::Int) => {
                format!("({} {} {})", self.small(), self.word(&["..", "..="]), self.small())
            }
            (_, Ty::Tuple(pair)) => {
                let [left, right] = [0, 1].map(|side| self.value(&pair[side].clone().list()));
                format!("zip({left}, {right})")
            }
            _ if *element == Ty::TYPE && self.power == Power::Action => {
                format!("T({})", self.child(&self.typed_nodes().list())?)
            }
            _ if *element == Ty::NODE && self.can_make(element) => {
                format!("children({})", self.value(element))
            }
            _ => return None,
        })
    }

    fn set(&mut self, element: &Ty) -> Option<String> {
        let (set, reads) = (element.clone().set(), self.power >= Power::Operator);
        Some(match self.below(8) {
            0 => format!("Set({})", self.value(&element.clone().list())),
            1 => format!("({} union {})", self.value(&element.clone().list()), self.loose(&set)),
            2 => {
                let map = Ty::Map(element.clone().into(), self.part().into());
                format!("keys({})", self.value(&map))
            }
            3 => self.scoped(|this| {
                let operator = this.word(&["union", "intersection"]);
                format!("({operator} {} : {})", this.generators(), this.value(&set))
            }),
            4 | 5 if reads => {
                self.lookup(|space| space.key.is_some() && space.value.is_within(element))?
            }
            _ if reads && *element == Ty::Id => {
                let namespace = &self.any(&self.schema.namespaces)?.name;
                match self.one_in(3) {
                    true => format!("declared({namespace})"),
                    false => format!("(names({namespace}){})", self.of_owner()),
                }
            }
            _ => return None,
        })
    }
}
