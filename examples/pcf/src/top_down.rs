//! PCF, checked in the ordinary way.

#[path = "front/mod.rs"]
mod front;

pub mod checker {
    include!(concat!(env!("OUT_DIR"), "/pcf.rs"));
}

pub use self::front::{Program, parse_term};

const ML: Option<crate::MlNodes<checker::View<checker::Tree>>> = None;
