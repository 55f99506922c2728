//! WGSL's two checkers, from text to verdict, and the shaders that they are measured on.

use std::io::{self, BufRead, BufReader};
use std::path::Path;

use naga::valid::{Capabilities, ValidationFlags, Validator};
use serde_json::Value;

/// Whether a shader is valid.
pub type Checker = fn(&str) -> bool;

pub fn ours(text: &str) -> bool {
    !wgsl::check(text).iter().any(wgsl::Diagnostic::is_error)
}

pub fn naga(text: &str) -> bool {
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::all());
    naga::front::wgsl::parse_str(text).is_ok_and(|module| validator.validate(&module).is_ok())
}

pub struct Case {
    pub test: String,
    pub code: String,
    pub is_valid: bool,
}

/// A corpus of the folder `WGSL_CORPUS`, or nothing if that is not set.
pub fn corpus(name: &str) -> io::Result<Vec<Case>> {
    let Some(folder) = std::env::var_os("WGSL_CORPUS") else { return Ok(Vec::new()) };
    let file = std::fs::File::open(Path::new(&folder).join(format!("{name}.jsonl.gz")))?;
    let case = |line: io::Result<String>| {
        let row: Value = serde_json::from_str(&line?)?;
        let text = |key| row[key].as_str().unwrap_or_default().to_string();
        Ok(Case { test: text("test"), code: text("code"), is_valid: row["valid"] == true })
    };
    BufReader::new(flate2::read::GzDecoder::new(file)).lines().map(case).collect()
}

/// The real programs that both checkers accept.
pub fn programs() -> io::Result<Vec<String>> {
    let is_accepted = |case: &Case| case.is_valid && ours(&case.code) && naga(&case.code);
    Ok(corpus("programs")?.into_iter().filter(is_accepted).map(|case| case.code).collect())
}

const RESOURCES: &str = "\
struct Light { place: vec3f, power: f32 }
@group(0) @binding(0) var<storage> lights: array<Light>;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var smoothly: sampler;
";

/// Eight lines, which add to the variable `sum`.
fn statements(n: usize) -> String {
    format!(
        "  let light{n} = lights[{n}u % arrayLength(&lights)];
  var near{n} = normalize(light{n}.place - vec3(uv, {n}.5));
  for (var k = 0; k < 4; k++) {{
    if near{n}.x > 0.25 {{ near{n} *= 0.5; }} else {{ continue; }}
    sum += max(dot(near{n}, vec3f(0, 1, 0)), 0.0) * light{n}.power;
  }}
  sum += textureSample(image, smoothly, uv).r;
  sum = clamp(sum, 0.0, {n}.0 + 1.0);
"
    )
}

/// A shader of about so many lines, in functions of ten that each call an earlier one.
pub fn many_functions(lines: usize) -> String {
    let function = |n: usize| {
        let start = if n == 0 { "0.0".into() } else { format!("shade{}(uv)", n / 2) };
        format!(
            "fn shade{n}(uv: vec2f) -> f32 {{ var sum = {start};\n{}  return sum; }}\n",
            statements(n)
        )
    };
    let functions: String = (0..lines / 10).map(function).collect();
    format!(
        "{RESOURCES}{functions}@fragment fn main(@location(0) uv: vec2f) -> @location(0) f32 {{ return shade{}(uv); }}",
        lines / 10 - 1
    )
}

/// A shader of about so many lines, in one function.
pub fn one_function(lines: usize) -> String {
    let body: String = (0..lines / 8).map(statements).collect();
    format!(
        "{RESOURCES}@fragment fn main(@location(0) uv: vec2f) -> @location(0) f32 {{ var sum = 0.0;\n{body}return sum; }}"
    )
}
