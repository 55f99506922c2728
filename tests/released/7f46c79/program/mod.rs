//! A program against the generated API and the public items of the crates, in edition 2021.

/// Compiles only if each type has all the traits.
macro_rules! assert_traits {
    ($($ty:ty),+ => $($bound:tt)+) => {{
        fn has_them<T: $($bound)+>() {}
        $(has_them::<$ty>();)+
    }};
}

mod awkward_names;
mod bottom_up;
mod own_tree;
mod ready_tree;
mod report;
mod runtime;
mod variables;

pub mod calc {
    include!(concat!(env!("OUT_DIR"), "/checkers/small/calculator.rs"));
}

mod awkward {
    include!(concat!(env!("OUT_DIR"), "/awkward.rs"));
}

mod inference {
    include!(concat!(env!("OUT_DIR"), "/inference.rs"));
}

mod terms {
    include!(concat!(env!("OUT_DIR"), "/terms.rs"));
}

mod terms_bottom_up {
    include!(concat!(env!("OUT_DIR"), "/terms_bottom_up.rs"));
}
