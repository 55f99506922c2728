// A valid shader: it moves particles, counts those that bounce, and draws them.
struct Particle { position: vec3f, age: f32, velocity: vec3f }
struct Scene { view: mat4x4f, gravity: vec3f, seconds: f32 }
struct Corner { @builtin(position) place: vec4f, @location(0) uv: vec2f, @location(1) fade: f32 }

const GROUP = 64;
const QUAD = array(vec2(-1.0, -1.0), vec2(1.0, -1.0), vec2(-1.0, 1.0), vec2(1.0, 1.0));
override lifetime: f32 = 8.0;

@group(0) @binding(0) var<uniform> scene: Scene;
@group(0) @binding(1) var<storage, read_write> particles: array<Particle>;
@group(0) @binding(2) var<storage, read_write> bounces: atomic<u32>;
@group(1) @binding(0) var sprite: texture_2d<f32>;
@group(1) @binding(1) var smoothly: sampler;
var<workgroup> bounced: array<u32, GROUP>;

fn advance(particle: ptr<function, Particle>) -> bool {
  particle.velocity += scene.gravity * scene.seconds;
  particle.position += particle.velocity * scene.seconds;
  particle.age = (particle.age + scene.seconds) % lifetime;
  if particle.position.y >= 0 {
    return false;
  }
  particle.velocity = reflect(particle.velocity, vec3(0, 1, 0)) * 0.8;
  return true;
}

@compute @workgroup_size(GROUP)
fn simulate(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  if id.x < arrayLength(&particles) {
    var particle = particles[id.x];
    bounced[lane] = u32(advance(&particle));
    particles[id.x] = particle;
  }
  for (var width = u32(GROUP) / 2; width > 0; width >>= 1) {
    workgroupBarrier();
    if lane < width {
      bounced[lane] += bounced[lane + width];
    }
  }
  if lane == 0 {
    atomicAdd(&bounces, bounced[0]);
  }
}

@vertex
fn place(@builtin(vertex_index) corner: u32, @location(0) centre: vec4f) -> Corner {
  let offset = QUAD[corner];
  let place = scene.view * vec4(centre.xyz, 1) + vec4(offset * 0.01, 0, 0);
  return Corner(place, offset * 0.5 + 0.5, 1 - smoothstep(0, lifetime, centre.w));
}

@fragment
fn paint(corner: Corner) -> @location(0) vec4f {
  let texel = textureSample(sprite, smoothly, corner.uv);
  if texel.a < 0.01 {
    discard;
  }
  return vec4(texel.rgb, texel.a * corner.fade);
}
