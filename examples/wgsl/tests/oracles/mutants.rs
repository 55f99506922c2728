//! Seeded mutants of valid shaders, judged by Tint.

use std::ops::Range;

use fastrand::Rng;

use crate::{Case, Comparison, corpus, seeds, tint};

const TYPES: &str = "bool i32 u32 f32 f16 vec2f vec3f vec4f vec2i vec3u vec4u vec2<f32> vec3<i32> vec4<bool> vec2 vec3 \
    vec4 mat2x2f mat3x3<f32> mat4x4f mat4x3 array array<f32> array<u32,4> atomic<u32> ptr<function,f32> sampler \
    sampler_comparison texture_2d<f32> texture_2d texture_3d texture_2d_array texture_cube texture_depth_2d";
const WORDS: &str = "function private workgroup uniform storage read write read_write let var const override rgba8unorm \
    r32uint x w xy zyx rgba abs max min dot cross mix clamp select length normalize pow floor dpdx all modf textureLoad \
    textureSample textureSampleLevel textureDimensions atomicAdd atomicLoad arrayLength workgroupBarrier break continue \
    return discard";
const OPERATORS: &str =
    "+ - * / % & | ^ << >> && || == != < <= > >= = += -= *= /= %= &= |= ^= <<= >>= ! ~ ++ --";
const LITERALS: &str = "0 1 2 3 4 7 32 -1 0u 1u 33u 1i 0.0 1.0 0.5 -2.5 1f 1h 1e38 1e39 2147483647 2147483648 \
    4294967296 0xffffffffu 0x1p-3 true false";
const ATTRIBUTES: &str = "@vertex @fragment @compute @must_use @invariant @location(0) @location(1) @group(0) \
    @binding(0) @binding(1) @id(0) @align(4) @align(64) @size(4) @size(64) @workgroup_size(1) @workgroup_size(8,8u) \
    @interpolate(flat) @interpolate(linear,centroid) @builtin(position) @builtin(vertex_index) @builtin(frag_depth) \
    @builtin(front_facing) @builtin(local_invocation_id) @builtin(workgroup_id) @builtin(local_invocation_index) \
    @diagnostic(off,derivative_uniformity)";

/// The tokens of a shader, roughly, without its comments.
fn tokens(code: &str) -> Vec<Range<usize>> {
    let (mut all, mut at) = (Vec::new(), 0);
    while let Some(first) = code[at..].chars().next() {
        let rest = &code[at..];
        let run =
            |is_part: &dyn Fn(char) -> bool| rest.find(|each| !is_part(each)).unwrap_or(rest.len());
        let is_word = |each: char| each.is_alphanumeric() || each == '_';
        let (length, counts) = match first {
            _ if rest.starts_with("//") => (run(&|each| each != '\n'), false),
            _ if rest.starts_with("/*") => {
                (rest.find("*/").map_or(rest.len(), |end| end + 2), false)
            }
            '0'..='9' => (run(&|each| is_word(each) || each == '.'), true),
            _ if is_word(first) => (run(&is_word), true),
            _ => {
                let operators =
                    OPERATORS.split(' ').chain(["->"]).filter(|each| rest.starts_with(each));
                (operators.map(str::len).max().unwrap_or(first.len_utf8()), !first.is_whitespace())
            }
        };
        all.extend(counts.then_some(at..at + length));
        at += length;
    }
    all
}

struct Shader<'c> {
    code: &'c str,
    tokens: Vec<Range<usize>>,
}

impl Shader<'_> {
    fn text(&self, token: usize) -> &str {
        self.tokens.get(token).map_or("", |range| &self.code[range.clone()])
    }

    fn pick(&self, rng: &mut Rng, wanted: impl Fn(usize, &str) -> bool) -> Option<usize> {
        rng.choice(
            (0..self.tokens.len()).filter(|&at| wanted(at, self.text(at))).collect::<Vec<_>>(),
        )
    }

    /// The bytes from the token `first` to the end of the brackets after it, if `open` follows it.
    fn with_brackets(&self, first: usize, last: usize, open: &str, close: char) -> Range<usize> {
        let mut depth = 0;
        let closes = |&at: &usize| {
            depth += i32::from(self.text(at) == open) - self.text(at).matches(close).count() as i32;
            depth <= 0
        };
        let end =
            (last + 1..self.tokens.len()).find(closes).filter(|_| self.text(last + 1) == open);
        self.tokens[first].start..self.tokens[end.unwrap_or(last)].end
    }

    /// The bytes of a statement or declaration that ends in `;` and has no braces.
    fn statement(&self, rng: &mut Rng) -> Option<Range<usize>> {
        let last = self.pick(rng, |_, text| text == ";")?;
        let before = (0..last).rfind(|&at| matches!(self.text(at), ";" | "{" | "}"));
        Some(self.tokens[before.map_or(0, |at| at + 1)].start..self.tokens[last].end)
    }

    fn mutant(&self, rng: &mut Rng) -> Option<String> {
        let any = |rng: &mut Rng, words: &'static str| {
            rng.choice(words.split_whitespace().collect::<Vec<_>>())
        };
        let is_word = |_, text: &str| text.starts_with(char::is_alphabetic);
        let (range, text) = match rng.u8(..7) {
            0 => {
                let starts = [
                    "vec", "mat", "array", "atomic", "texture_", "sampler", "bool", "i32", "u32",
                    "f32", "f16",
                ];
                let at =
                    self.pick(rng, |_, text| starts.iter().any(|start| text.starts_with(start)))?;
                let whole = if rng.bool() {
                    self.with_brackets(at, at, "<", '>')
                } else {
                    self.tokens[at].clone()
                };
                (whole, any(rng, TYPES)?)
            }
            1 => {
                let at = self.pick(rng, is_word)?;
                let near =
                    self.pick(rng, |other, text| is_word(other, text) && other.abs_diff(at) < 60)?;
                (
                    self.tokens[at].clone(),
                    if rng.u8(..4) == 0 { any(rng, WORDS)? } else { self.text(near) },
                )
            }
            2 => {
                // Most `<` and `>` belong to template lists, where a change is only a syntax error.
                let is_operator = |at: usize, text: &str| {
                    OPERATORS.split(' ').any(|each| each == text)
                        && (!text.contains(['<', '>'])
                            || self.code[..self.tokens[at].start].ends_with(' '))
                };
                (self.tokens[self.pick(rng, is_operator)?].clone(), any(rng, OPERATORS)?)
            }
            3 => {
                let is_literal = |_, text: &str| {
                    text.starts_with(|first: char| first.is_ascii_digit()) || text == "true"
                };
                (self.tokens[self.pick(rng, is_literal)?].clone(), any(rng, LITERALS)?)
            }
            4 => {
                let at = self.pick(rng, |_, text| text == "@")?;
                let whole = self.with_brackets(at, at + 1, "(", ')');
                match rng.u8(..4) {
                    0 => (whole, ""),
                    1 => (whole.start..whole.start, any(rng, ATTRIBUTES)?),
                    _ => (whole, any(rng, ATTRIBUTES)?),
                }
            }
            5 => (self.statement(rng)?, ""),
            _ => {
                let moved = self.statement(rng)?;
                let is_near = |at: usize| self.tokens[at].start.abs_diff(moved.start) < 600;
                let to =
                    self.pick(rng, |at, text| matches!(text, ";" | "{" | "}") && is_near(at))?;
                let (to, mut code) = (self.tokens[to].end, self.code.to_string());
                code.insert_str(to, &self.code[moved.clone()]);
                let shift = if to <= moved.start { moved.len() } else { 0 };
                code.replace_range(moved.start + shift..moved.end + shift, "");
                return Some(code);
            }
        };
        Some([&self.code[..range.start], text, &self.code[range.end..]].concat())
    }
}

fn compare(originals: &[Case], default: u64, what: &str) {
    let valid: Vec<_> = originals.iter().filter(|case| case.is_valid).collect();
    let mutant = |seed| {
        let mut rng = Rng::with_seed(seed);
        loop {
            let Case { name, code, .. } = valid[rng.usize(..valid.len())];
            let mutant = Shader { code, tokens: tokens(code) }.mutant(&mut rng);
            if let Some(mutant) = mutant.filter(|mutant| mutant != code) {
                return (format!("seed {seed} of {name}"), mutant);
            }
        }
    };
    Comparison::of(&tint::judge(seeds(default).map(mutant).collect()))
        .assert_agrees(what)
        .assert_on_the_line();
}

#[test]
#[ignore = "needs the corpora in WGSL_CORPUS, and Tint"]
fn mutants_of_the_corpus_of_real_programs_get_tints_verdicts() {
    compare(&corpus::read("programs"), 4_000, "mutants of the real programs");
}

#[test]
#[ignore = "needs the corpora in WGSL_CORPUS, and Tint"]
fn mutants_of_the_corpus_of_tints_tests_get_its_verdicts() {
    compare(&corpus::read("tint"), 1_000, "mutants of Tint's tests");
}
