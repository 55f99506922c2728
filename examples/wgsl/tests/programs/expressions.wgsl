struct Pair { left: f32, right: f32 }
@group(0) @binding(0) var<storage> numbers: array<f32>;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var smoothly: sampler;

fn f(n: u32, v: vec3f) {
  let a = n + 1.5; //! NoOverload
  let b = v.xyzw; //! Swizzle
  let c = Pair(1, 2).middle; //! NoMember
  let d = v[3]; //! Range
  let e = n / 0; //! DivisionByZero
  let g = n << 32; //! Range
  let h: u32 = -1; //! Overflow
  let i = 0x7fffffffffffffff + 1; //! Overflow
  let j = sqrt(-1); //! Domain
  let k = false && sqrt(-1) > 0;
  let l = vec4f(v, 1, 2); //! Arguments
  let m = numbers; //! NotLoadable
  let o = &n; //! NotReference
  let p = sampler(); //! NotConstructible
  let q = bitcast<u32>(v); //! Mismatch
  let r = clamp(n, 2, 1); //! Range
  let s = textureSampleLevel(image, smoothly, v.xy, 0, vec2(i32(n))); //! NotConstant
  let t = subgroupAdd(n); //! NotEnabled
  numbers[0] = 1; //! NotAssignable
  abs(n); //! MustUse
  var w = v;
  w.zx = v.xy;
  w.xx = v.xy; //! NotAssignable
  let silent = a + b.x + c;
}
