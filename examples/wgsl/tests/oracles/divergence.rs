//! Seeded shaders that are well typed, so that their verdicts rest on the analyses of behavior, aliasing
//! and uniformity. Real programs and their mutants seldom reach those.

use fastrand::Rng;

use crate::{Comparison, seeds, tint};

const PRELUDE: &str = "enable subgroups;
@group(0) @binding(0) var<uniform> same: u32;
var<private> own: u32;
var<workgroup> shared_by_all: array<u32, 4>;
";
const LOCALS: &str = "var a = 0u; var b = 0u; var v = vec2u(); var r = array<u32, 2>();\n";
const PARAMS: &str = "(x: u32, y: u32, p: ptr<function, u32>, q: ptr<function, u32>) -> u32";

struct Writer {
    rng: Rng,
    /// How many functions can be called, and whether this one is the entry point.
    callees: usize,
    is_entry: bool,
    /// How many collective operations are still to be written. With few, one mistake hides no other.
    collectives: u8,
}

/// Whether a block may end in one of these jumps. If the body of a loop has a `continue` and cannot reach
/// its end, Tint takes the values at that end into the next round, and the standard does not.
fn can_end(jumps: &[&str]) -> bool {
    !jumps.is_empty() && !jumps.contains(&"continue;")
}

impl Writer {
    fn among(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].into()
    }

    fn place(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => format!("r[{} % 2]", self.value(0)),
            _ => self.among(&["a", "a", "b", "b", "*p", "*q", "v.x", "r[0]", "*(&a)"]),
        }
    }

    fn call(&mut self, depth: u8) -> String {
        let pointers = ["&a", "&b", "p", "q", "&r[1]", "&r[b % 2]"];
        let (callee, x, y) = (self.rng.usize(..self.callees), self.value(depth), self.value(depth));
        format!("f{callee}({x}, {y}, {}, {})", self.among(&pointers), self.among(&pointers))
    }

    fn value(&mut self, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 12 } else { 18 }) {
            0 => self.among(&["own", "x", "x", "shared_by_all[0]"]),
            1..=5 => self.among(&["1u", "same", "y"]),
            6..=11 => self.among(&["a", "b", "*p", "*q", "v.y", "r[1]"]),
            12 | 13 => format!("({} + {})", self.value(depth - 1), self.value(depth - 1)),
            14 => format!("u32({} && {})", self.condition(depth - 1), self.condition(depth - 1)),
            15 | 16 if self.callees > 0 => self.call(depth - 1),
            _ => format!("max({}, 1u)", self.value(depth - 1)),
        }
    }

    fn condition(&mut self, depth: u8) -> String {
        format!("({} > same)", self.value(depth))
    }

    fn collective(&mut self) -> String {
        self.collectives -= 1;
        let (place, value) = (self.place(), self.value(0));
        match self.rng.u8(..8) {
            0 => format!("{place} = subgroupAdd({value});"),
            1 => format!("{place} = subgroupShuffleUp(1u, {value});"),
            2 => format!("{place} = workgroupUniformLoad(&shared_by_all[{value} % 4]);"),
            _ => "workgroupBarrier();".into(),
        }
    }

    fn block(&mut self, depth: u8, jumps: &[&str]) -> String {
        (0..self.rng.u8(..4)).map(|_| self.statement(depth, jumps) + "\n").collect()
    }

    fn statement(&mut self, depth: u8, jumps: &[&str]) -> String {
        let returns: Vec<_> =
            jumps.iter().copied().filter(|jump| jump.starts_with("return")).collect();
        let own: &[&str] = if self.rng.bool() { &["continue;", "break;"] } else { &["break;"] };
        let (in_loop, in_switch) = ([&returns[..], own].concat(), [jumps, &["break;"]].concat());
        let (condition, inner) = (self.condition(1), depth.saturating_sub(1));
        match self.rng.u8(..if depth == 0 { 10 } else { 18 }) {
            0 | 1 if self.collectives > 0 => self.collective(),
            2 if can_end(jumps) => self.among(jumps),
            3 if !jumps.is_empty() => format!("if {condition} {{ {} }}", self.among(jumps)),
            4 if self.callees > 0 => format!("{};", self.call(0)),
            5 => format!(
                "{{ let t = &r[{} % 2]; {} = 1u; *t = {}; }}",
                self.value(0),
                self.place(),
                self.value(0)
            ),
            6 => self.among(&[
                "v = vec2u();",
                "r = array(1u, 2u);",
                "a++;",
                "*p += 1u;",
                "v.xy = vec2u();",
            ]),
            0..=9 => format!("{} = {};", self.place(), self.value(2)),
            10 | 11 => format!("if {condition} {{\n{}}}", self.block(inner, jumps)),
            12 => format!(
                "if {condition} {{\n{}}} else {{\n{}}}",
                self.block(inner, jumps),
                self.block(inner, jumps)
            ),
            13 => {
                let cases = [(); 2].map(|()| self.block(inner, &in_switch));
                format!(
                    "switch {} {{ case 0 {{\n{}}} default {{\n{}}} }}",
                    self.value(1),
                    cases[0],
                    cases[1]
                )
            }
            14 => format!("while {condition} {{\n{}}}", self.block(inner, &in_loop)),
            15 => {
                let (first, place, value) = (self.value(0), self.place(), self.value(1));
                format!(
                    "for (var b = {first}; {condition}; {place} = {value}) {{\n{}}}",
                    self.block(inner, &in_loop)
                )
            }
            16 => format!(
                "loop {{\n{}{}\n{}}}",
                self.block(inner, &in_loop),
                self.exit(&in_loop),
                self.block(inner, &in_loop)
            ),
            _ => {
                let (body, tail) = (self.block(inner, &in_loop), self.block(inner, &[]));
                format!("loop {{\n{body}continuing {{\n{tail}break if {condition}; }} }}")
            }
        }
    }

    fn exit(&mut self, jumps: &[&str]) -> String {
        let jump =
            self.among(&[&["break;"], &jumps[..usize::from(jumps[0] != "continue;")]].concat());
        if self.rng.u8(..4) == 0 && can_end(jumps) {
            jump
        } else {
            format!("if {} {{ {jump} }}", self.condition(0))
        }
    }

    fn body(&mut self) -> String {
        let jumps: &[&str] =
            if self.is_entry { &["return;"] } else { &["return 1u;", "return a;"] };
        let mut body: String =
            (0..self.rng.u8(1..5)).map(|_| self.statement(2, jumps) + "\n").collect();
        if self.is_entry && self.collectives > 0 {
            body += &format!("if {} {{ {} }}\n", self.condition(1), self.collective());
        }
        body
    }
}

fn shader(seed: u64) -> String {
    let mut writer =
        Writer { rng: Rng::with_seed(seed), callees: 0, is_entry: false, collectives: 0 };
    let mut text = PRELUDE.to_string();
    for index in 0..writer.rng.usize(..3) {
        writer.collectives = writer.rng.u8(..3) / 2;
        text += &format!(
            "fn f{index}{PARAMS} {{\n{LOCALS}{}return {};\n}}\n",
            writer.body(),
            writer.value(1)
        );
        writer.callees += 1;
    }
    (writer.is_entry, writer.collectives) = (true, writer.rng.u8(1..3));
    let x = writer.among(&["local_invocation_index", "local_invocation_index", "subgroup_id"]);
    text + &format!(
        "@compute @workgroup_size(8) fn main(@builtin({x}) x: u32, @builtin(num_subgroups) y: u32) {{\n\
        {LOCALS}var c = 0u; var d = 0u; let p = &c; let q = &d;\n{}}}\n",
        writer.body()
    )
}

/// Of the first 20,000 seeds, Tint crashes on two, and two meet differences that the docs list.
const LEFT_OUT: [u64; 4] = [2533, 14954, 2028, 18533];

#[test]
#[ignore = "needs Tint"]
fn seeded_control_flow_gets_tints_verdicts() {
    let shaders = seeds(2_000)
        .filter(|seed| !LEFT_OUT.contains(seed))
        .map(|seed| (format!("seed {seed}"), shader(seed)));
    Comparison::of(&tint::judge(shaders.collect())).assert_agrees("seeded control flow");
}
