// A texture is sampled where only some of the invocations are running.
@group(0) @binding(0) var image: texture_2d<f32>;
@group(0) @binding(1) var smoothly: sampler;

@fragment
fn shade(@location(0) uv: vec2f) -> @location(0) vec4f {
  let edge = uv.x - 0.5;
  if edge > 0.0 {
    return textureSample(image, smoothly, uv);
  }
  return vec4f();
}
