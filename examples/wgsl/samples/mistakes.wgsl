// Three common mistakes, for `wgsl` to explain.
@group(0) @binding(0) var image: texture_2d<f32>;
@group(0) @binding(1) var smoothly: sampler;

@fragment
fn shade(@location(0) normal: vec3f) -> @location(0) vec4f {
  let light = clamp(normal, 0.0, 1.0);
  let facing = normalise(normal);
  return textureSample(image, smoothly, normal);
}
