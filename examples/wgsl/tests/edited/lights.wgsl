// A valid shader whose declarations use each other in every direction.
@fragment
fn shade(input: Surface) -> @location(0) Colour {
  var total = ambient;
  for (var i = 0u; i < min(scene.count, most); i++) {
    total += lit(scene.lights[i], input);
  }
  let texel = textureSample(paint, smooth_, input.uv);
  return Colour(toned(total * texel.rgb), texel.a);
}

fn lit(light: Light, surface: Surface) -> Rgb {
  let towards = light.position - surface.world;
  let facing = max(dot(normalize(towards), surface.normal), 0.0);
  if facing == 0.0 { return Rgb(); }
  return light.colour * facing * falloff(length(towards));
}

fn falloff(span: f32) -> f32 { return 1.0 / (1.0 + span * span / reach); }

fn toned(colour: Rgb) -> Rgb {
  var result = colour * exposure;
  clip(&result);
  return result / (result + white);
}

fn clip(colour: ptr<function, Rgb>) { *colour = max(*colour, Rgb(0.0)); }

struct Surface {
  @builtin(position) pixel: vec4f,
  @location(0) world: vec3f,
  @location(1) normal: vec3f,
  @location(2) uv: vec2f,
}
struct Scene { lights: array<Light, most>, count: u32 }
struct Light { position: vec3f, colour: Rgb }
alias Rgb = vec3<f32>;
alias Colour = vec4<f32>;

@group(0) @binding(0) var<uniform> scene: Scene;
@group(0) @binding(1) var paint: texture_2d<f32>;
@group(0) @binding(2) var smooth_: sampler;
override exposure: f32 = reach / 8.0;
const most = 2u * half;
const half = 4u;
const reach = 16.0;
const ambient = white * 0.02;
const white = Rgb(1.0);
const_assert most <= 16;
