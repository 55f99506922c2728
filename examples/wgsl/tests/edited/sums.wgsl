// A valid shader whose uniformity depends on what its functions do.
const width = 64u;
struct Tally { total: atomic<u32>, rounds: u32 }
struct Pair { low: u32, high: u32 }
@group(0) @binding(0) var<storage, read> numbers: array<u32>;
@group(0) @binding(1) var<storage, read_write> tally: Tally;
var<workgroup> partial: array<u32, width>;
var<private> seen: u32;

fn fetch(at: u32) -> u32 {
  seen += 1;
  if at < arrayLength(&numbers) { return numbers[at]; }
  return 0;
}

fn split(at: u32, stride: u32) -> Pair { return Pair(partial[at], partial[at + stride]); }

fn fold(lane: u32, stride: u32) {
  if lane < stride {
    let pair = split(lane, stride);
    partial[lane] = pair.low + pair.high;
  }
  workgroupBarrier();
}

@compute @workgroup_size(width)
fn add_up(@builtin(local_invocation_index) lane: u32, @builtin(global_invocation_id) id: vec3<u32>) {
  partial[lane] = fetch(id.x);
  workgroupBarrier();
  for (var stride = width / 2; stride > 0; stride /= 2) { fold(lane, stride); }
  if lane == 0 { atomicAdd(&tally.total, partial[0]); }
}
