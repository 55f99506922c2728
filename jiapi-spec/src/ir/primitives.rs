//! The built-in functions that take and give plain values. The runtime has one of each name.

use super::Ty;

/// Hands the table of primitives to the macro `$then`. A row has the runtime's name, the spelling in
/// a spec unless only an operator leads to it, the annotations, and `faults` if it can. Of two rows
/// with one spelling, the first that takes the arguments is meant.
#[macro_export]
macro_rules! with_primitives {
    ($then:ident) => {
        $then! {
            None:
            length "" (String) Int;
            chars "chars" (String) Strings;
            split "split" (String, String) Strings;
            starts_with "starts_with" (String, String) Bool;
            ends_with "ends_with" (String, String) Bool;
            find "find" (String, String) MaybeInt;
            substring "substring" (String, Int, Int) String;
            lowercase "lowercase" (String) String;
            uppercase "uppercase" (String) String;
            code_point "code_point" (String) MaybeInt;
            character "character" (Int) MaybeString;
            parse_int "parse_int" (String, Int) MaybeInt faults;
            parse_real "parse_real" (String) MaybeReal;
            checked_add "checked_add" (Int, Int) MaybeInt;
            checked_sub "checked_sub" (Int, Int) MaybeInt;
            checked_mul "checked_mul" (Int, Int) MaybeInt;
            checked_div "checked_div" (Int, Int) MaybeInt;
            checked_rem "checked_rem" (Int, Int) MaybeInt;
            checked_pow "checked_pow" (Int, Int) MaybeInt;
            checked_shl "checked_shl" (Int, Int) MaybeInt;
            checked_neg "checked_neg" (Int) MaybeInt;
            checked_abs "checked_abs" (Int) MaybeInt;
            real_to_int "" (Real) MaybeInt;
            is_finite "is_finite" (Real) Bool;
            is_nan "is_nan" (Real) Bool;
            round32 "round32" (Real) Real;
            => Floats:
            floor "floor" (Real) Real;
            ceil "ceil" (Real) Real;
            trunc "trunc" (Real) Real;
            round "round" (Real) Real;
            round_even "round_even" (Real) Real;
            round16 "round16" (Real) Real;
            sqrt "sqrt" (Real) Real;
            exp "exp" (Real) Real;
            exp2 "exp2" (Real) Real;
            log "log" (Real) Real;
            log2 "log2" (Real) Real;
            log10 "log10" (Real) Real;
            sin "sin" (Real) Real;
            cos "cos" (Real) Real;
            tan "tan" (Real) Real;
            asin "asin" (Real) Real;
            acos "acos" (Real) Real;
            atan "atan" (Real) Real;
            sinh "sinh" (Real) Real;
            cosh "cosh" (Real) Real;
            tanh "tanh" (Real) Real;
            asinh "asinh" (Real) Real;
            acosh "acosh" (Real) Real;
            atanh "atanh" (Real) Real;
            pow "pow" (Real, Real) Real;
            atan2 "atan2" (Real, Real) Real;
            copysign "copysign" (Real, Real) Real;
            fma "fma" (Real, Real, Real) Real;
            ldexp "ldexp" (Real, Int) Real;
            exponent "exponent" (Real) Int;
            float_bits "float_bits" (Real, Int) Int faults;
            float_from_bits "float_from_bits" (Int, Int) Real faults;
            => Bigint:
            big_add "" (Big, Big) Big faults;
            big_subtract "" (Big, Big) Big faults;
            big_multiply "" (Big, Big) Big faults;
            big_divide "" (Big, Big) Big faults;
            big_remainder "" (Big, Big) Big faults;
            big_negate "" (Big) Big;
            big_abs "" (Big) Big;
            big_and "bit_and" (Big, Big) Big faults;
            big_or "bit_or" (Big, Big) Big faults;
            big_xor "bit_xor" (Big, Big) Big faults;
            big_not "bit_not" (Big) Big faults;
            big_shift_left "shift_left" (Big, Int) Big faults;
            big_shift_right "shift_right" (Big, Int) Big faults;
            big_wrap "wrap" (Big, Int) Big faults;
            big_wrap_unsigned "wrap_unsigned" (Big, Int) Big faults;
            big_pow "pow" (Big, Int) Big faults;
            bit_length "bit_length" (Big) Int;
            parse_bigint "parse_bigint" (String, Int) MaybeBig faults;
            big_literal "" (String, Int) Big;
            int_to_big "" (Int) Big;
            big_to_int "" (Big) MaybeInt;
            big_to_real "" (Big) Real;
            real_to_big "" (Real) MaybeBig;
        }
    };
}

/// A feature of the runtime that only some specs need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Bigint,
    Floats,
}

impl Feature {
    /// Its name in Cargo.
    pub fn name(self) -> &'static str {
        match self {
            Feature::Bigint => "bigint",
            Feature::Floats => "floats",
        }
    }
}

pub struct Signature {
    /// The name of the runtime's function.
    pub name: &'static str,
    pub params: Vec<Ty>,
    pub result: Ty,
    pub can_fault: bool,
    pub feature: Option<Feature>,
}

#[rustfmt::skip]
macro_rules! annotation {
    (Strings) => { Ty::String.list() };
    (MaybeString) => { Ty::String.optional() };
    (MaybeInt) => { Ty::Int.optional() };
    (MaybeReal) => { Ty::Real.optional() };
    (MaybeBig) => { Ty::Big.optional() };
    ($plain:ident) => { Ty::$plain };
}

#[rustfmt::skip]
macro_rules! feature {
    (None) => { None };
    ($feature:ident) => { Some(Feature::$feature) };
}

macro_rules! declare {
    ($($feature:ident: $($name:ident $spelling:literal ($($param:ident),*) $result:ident $($faults:ident)?;)*)=>*) => {
        #[allow(non_camel_case_types, reason = "these are the names of functions")]
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Primitive { $($($name,)*)* }

        impl Primitive {
            /// Each, with its spelling.
            pub const ALL: &[(Primitive, &str)] = &[$($((Primitive::$name, $spelling),)*)*];

            pub fn signature(self) -> Signature {
                match self {$($(
                    Primitive::$name => Signature {
                        name: stringify!($name),
                        params: vec![$(annotation!($param)),*],
                        result: annotation!($result),
                        can_fault: !stringify!($($faults)?).is_empty(),
                        feature: feature!($feature),
                    },
                )*)*}
            }
        }
    };
}

with_primitives!(declare);

impl Primitive {
    pub fn spelled(word: &str) -> impl Iterator<Item = Primitive> {
        Self::ALL.iter().filter(move |(_, spelling)| *spelling == word).map(|(each, _)| *each)
    }
}
