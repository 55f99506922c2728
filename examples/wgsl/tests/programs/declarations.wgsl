requires f16; //! UnknownExtension
diagnostic(off, derivative_uniformty); //! UnknownRule

const early = late + 1;
const late = 2;
const ping = pong; //! Cycle
const pong = ping;
alias Twice = u32;
alias Twice = i32; //! Duplicate
var<private> half: f16; //! NotEnabled
var<private> untyped; //! Untyped
var nowhere: u32; //! AddressSpace
var<workgroup> started = 1; //! AddressSpace
var<uniform> unbound: f32; //! MissingAttribute
@group(0) @binding(0) var<uniform> flag: bool; //! AddressSpace
@group(0) @binding(1) var<storage> counter: atomic<u32>; //! AddressSpace
@group(0) @binding(2) var<uniform, read> moded: u32; //! AccessMode
override count = 4;
var<workgroup> sized: array<u32, count>;
var<private> unsizable: array<u32, count>; //! AddressSpace
const overridden = count; //! NotConstant
const_assert early == 4; //! Assertion

struct Open { items: array<u32>, last: u32 } //! Element
struct Tight { @size(8) wide: vec3f } //! Alignment
struct Odd { @align(3) a: u32 } //! Range
alias Cube = texture_cube<bool>; //! Template
alias Stored = texture_storage_2d<rgba8unrom, write>; //! UnknownName

fn usable() {
  let a: u32 = late;
  let b = early * ping;
  let c: usable = 1; //! Misused
}
