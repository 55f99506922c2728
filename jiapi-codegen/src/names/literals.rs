//! The ids that specs write as literals. A tree interns them first, so each is a constant.

use std::cell::RefCell;

use jiapi_runtime::Map;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::{Case, Namer};

/// The literals that have been met, each with its constant.
#[derive(Default)]
pub struct Literals(RefCell<(Map<String, Ident>, Namer)>);

impl Literals {
    pub fn constant(&self, text: &str) -> Ident {
        let (constants, namer) = &mut *self.0.borrow_mut();
        constants.get(&text.into()).cloned().unwrap_or_else(|| {
            let constant = namer.name(Case::Shouty, text);
            constants.insert(text.into(), constant.clone());
            constant
        })
    }

    /// Their definitions, once all rules have been emitted.
    pub fn items(&self) -> TokenStream {
        let all = &self.0.borrow().0;
        let (texts, constants): (Vec<_>, Vec<_>) = all.iter().unzip();
        let numbers = (0..constants.len()).map(Literal::usize_unsuffixed);
        quote! {
            /// The ids that the spec writes as literals.
            mod ids {
                use super::rt;
                #(pub const #constants: rt::Name = rt::constant_name(#numbers);)*
            }

            static LITERAL_IDS: rt::Literals = rt::Literals::new(&[#(#texts),*]);
        }
    }
}
