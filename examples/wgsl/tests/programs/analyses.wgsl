// These analyses run on a module that has no other error.
enable subgroups;
var<private> own: u32;
var<workgroup> common_to_all: u32;
@group(0) @binding(0) var<uniform> first: u32;
@group(0) @binding(0) var<uniform> second: u32; //! Duplicate

fn swap(a: ptr<function, u32>, b: ptr<function, u32>) { let kept = *a; *a = *b; *b = kept; }
fn add(to: ptr<private, u32>) { *to += own; }

fn aliases() {
  var pair = array(1u, 2u);
  swap(&pair[0], &pair[1]); //! Aliasing
  add(&own); //! Aliasing
}

fn gives_up() { discard; } //! WrongStage
fn waits(n: u32) { if n > 0 { workgroupBarrier(); } } //! Uniformity

@compute @workgroup_size(8)
fn main(@builtin(local_invocation_index) lane: u32, @builtin(subgroup_id) group: u32) {
  gives_up();
  waits(first + second);
  waits(workgroupUniformLoad(&common_to_all));
  waits(lane);
  if group > 0 { _ = subgroupAdd(1); }
}

@fragment
fn allowed() {
  @diagnostic(off, derivative_uniformity) if own > 0 { _ = dpdx(1.0); }
  @diagnostic(warning, derivative_uniformity) if own > 0 { _ = dpdy(1.0); } //! Uniformity
}
