//! `bigint`, and the built-in functions on numbers and text.

use jiapi_spec::ir::*;

use super::Writer;
use super::topics::Topic;

const BIGS: [&str; 6] = [
    "0",
    "3",
    "(-7)",
    "9223372036854775808",
    "0xffff_ffff_ffff_ffff_ff",
    "(-340_282_366_920_938_463_463_374_607_431_768_211_456)",
];
/// Most are a radix, a width and a count at once. Any other int is mostly a fault.
const MEASURES: [&str; 8] = ["16", "16", "32", "32", "64", "2", "10", "0"];
const NUMERALS: [&str; 7] = ["0", "-12", "+7f", "1.5e3", "99999999999999999999", "ß İ", "a,b,,a"];

/// The topic that a function belongs to.
fn topic(primitive: Primitive) -> Topic {
    let signature = primitive.signature();
    let is_text = signature.params[0] == Ty::String || *signature.result.required() == Ty::String;
    if is_text && signature.feature.is_none() { Topic::Text } else { Topic::Numbers }
}

/// The functions of a topic that have a name.
fn named(wanted: Topic) -> impl Iterator<Item = &'static (Primitive, &'static str)> {
    Primitive::ALL.iter().filter(move |(each, name)| !name.is_empty() && topic(*each) == wanted)
}

impl Writer<'_> {
    /// Shows what some functions of a topic give. There are many, and each is little code.
    pub(super) fn primitive_samples(&mut self, topic: Topic) -> Option<String> {
        let mut holes = String::new();
        for _ in 0..3 {
            let result = self.any(named(topic))?.0.signature().result;
            holes += &format!("{{ {} }} ", self.primitive(topic, &result)?);
        }
        Some(format!("warn Computed \"computed\" note \"{holes}\""))
    }

    pub(super) fn primitive(&mut self, topic: Topic, ty: &Ty) -> Option<String> {
        if self.one_in(4)
            && let Some(converted) = self.conversion(topic, ty)
        {
            return Some(converted);
        }
        let (primitive, name) =
            self.any(named(topic).filter(|each| each.0.signature().result == *ty))?;
        let argument = |(index, param): (usize, &Ty)| match param {
            Ty::Int if index > 0 && !self.one_in(4) => self.word(&MEASURES).into(),
            Ty::String if self.one_in(2) => format!("\"{}\"", self.word(&NUMERALS)),
            Ty::String if self.one_in(3) => self.value(&Ty::Id),
            _ => self.value(param),
        };
        let arguments: Vec<_> =
            primitive.signature().params.iter().enumerate().map(argument).collect();
        Some(format!("{name}({})", arguments.join(", ")))
    }

    /// The primitives that an operator stands for.
    fn conversion(&mut self, topic: Topic, ty: &Ty) -> Option<String> {
        let from = match ty.required() {
            Ty::Int if topic == Topic::Text => {
                return Some(format!("(|{}|)", self.value(&Ty::String)));
            }
            _ if topic == Topic::Text => return None,
            Ty::Int => self.any([Ty::Big, Ty::Real])?,
            Ty::Real if !ty.is_optional() => Ty::Big,
            Ty::Big => self.any([Ty::Int, Ty::Real])?,
            _ => return None,
        };
        Some(format!("({} as {})", self.value(&from), self.spelled(ty)))
    }

    pub(super) fn big_literal(&mut self) -> String {
        format!("({} as bigint)", self.word(&BIGS))
    }

    pub(super) fn big(&mut self) -> String {
        match self.below(5) {
            0 => format!("({}({}))", self.word(&["-", "abs"]), self.value(&Ty::Big)),
            1 => format!(
                "{}({}, {})",
                self.word(&["min", "max"]),
                self.value(&Ty::Big),
                self.value(&Ty::Big)
            ),
            _ => self.arithmetic(&Ty::Big),
        }
    }
}
