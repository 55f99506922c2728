//! Seeded calls and operations on numbers at the edges of their types, as constants, overrides and `let`s.

use fastrand::Rng;

use crate::{Comparison, seeds, tint};

const FLOATS: [&str; 3] = [
    "0.0 1.0 -1.0 0.5 -2.0 709.7 710.0 1024.0 1e154 1.4e154 1.7976931348623157e308 4.9e-324 3.4e38 1e39 65505.0",
    "0f 1f -1f 0.5f -2f 88.7f 89.5f 128f 1.8e19f 1.9e19f -3.4028234663852886e38f 1.4e-45f 65505f 4294967296f",
    "0h 1h -1h 0.5h -2h 11h 11.1h 16h 255h 256h 1143h 65504h -65504h 1e-3h 5.9604644775390625e-8h",
];
const INTEGERS: [&str; 3] = [
    "0 1 -1 31 32 63 64 65505 2147483647 2147483648 -2147483649 4294967296 9223372036854775807",
    "0i 1i -1i 31i 32i 65536i 2147483647i i32(-2147483648)",
    "0u 1u 31u 32u 33u 0x7c00u 0x7f800000u 2147483648u 4294967295u",
];

/// Functions and operators by their operands: `F` a float, `I` an integer, `N` either; in lower case a
/// scalar, and `M` a matrix. Tint cuts the exponent of `ldexp` to 32 bits, so `E` is a small one.
const FORMS: [(&str, &str); 15] = [
    (
        "F",
        "acos acosh asin atanh cosh degrees exp exp2 fract frexp inverseSqrt length log modf normalize",
    ),
    ("F", "pack2x16float pack4x8unorm quantizeToF16 radians round sinh sqrt tan"),
    ("FF", "atan2 cross distance pow reflect step"),
    ("FFF", "faceForward fma mix smoothstep"),
    ("FFf", "mix refract"),
    ("FE", "ldexp"),
    (
        "N",
        "abs sign f16 f32 i32 u32 vec2h vec2i bitcast<f32> bitcast<u32> bitcast<vec2f> bitcast<vec2h>",
    ),
    ("NN", "+ - * / % dot max"),
    ("Nn", "+ * / %"),
    ("NNN", "clamp"),
    ("II", "<< >> &"),
    ("Iii", "extractBits"),
    ("M", "determinant"),
    ("MM", "+ *"),
    ("MF", "*"),
];

fn shader(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let any = |rng: &mut Rng, words: &'static str| {
        rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
    };
    let (operands, names) = FORMS[rng.usize(..FORMS.len())];
    let (name, size, kind, is_float) =
        (any(&mut rng, names), rng.usize(1..5), rng.usize(..3), rng.bool());
    let (mut outside, mut inside) = (String::new(), String::new());
    let operand = |(index, letter): (usize, char)| {
        let kind = if rng.u8(..5) == 0 { 0 } else { kind };
        let values = match letter.to_ascii_uppercase() {
            'E' => "0 1 16 17 128 129 1024 1025 -1100 16i 129i",
            'I' => INTEGERS[kind],
            'N' if !is_float => INTEGERS[kind],
            _ => FLOATS[kind],
        };
        let mut scalar = any(&mut rng, values).to_string();
        match rng.u8(..8) {
            0 => {
                outside += &format!(
                    "override v{index} = {};\n",
                    std::mem::replace(&mut scalar, format!("v{index}"))
                )
            }
            1 => {
                inside += &format!(
                    "let v{index} = {}; ",
                    std::mem::replace(&mut scalar, format!("v{index}"))
                )
            }
            _ => {}
        }
        match letter {
            'M' => format!("mat2x2({scalar}, 1, {}, {scalar})", any(&mut rng, values)),
            'A'..='Z' if size > 1 => format!("vec{size}({scalar})"),
            _ => format!("({scalar})"),
        }
    };
    let args: Vec<_> = operands.chars().enumerate().map(operand).collect();
    let value = match name.starts_with(char::is_alphabetic) {
        true => format!("{name}({})", args.join(", ")),
        false => args.join(name),
    };
    let target =
        if outside.is_empty() && inside.is_empty() && rng.bool() { "const c" } else { "_" };
    format!("enable f16;\n{outside}fn f() {{ {inside}{target} = {value}; }}")
}

#[test]
#[ignore = "needs Tint"]
fn numbers_at_their_edges_get_tints_verdicts() {
    let shaders = seeds(10_000).map(|seed| (format!("seed {seed}"), shader(seed)));
    Comparison::of(&tint::judge(shaders.collect())).assert_agrees("numbers at their edges");
}
