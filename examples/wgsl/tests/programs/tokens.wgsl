// What is easy to read wrongly. All of it is valid.
/* A comment /* with one inside */ that goes on. */
const Δέλτα = 1;
const 朝焼け = Δέλτα--1;
const_assert 朝焼け == 2;
const_assert 0x1.8p1 == 3 && 0x.8 == .5 && 1.e1 == 10 && 0x1f == 31 && 0x1p-1f == 0.5 && 01.5 == 1.5;
const_assert 0x1p-1074 > 0 && 0x1.fffffffffffffp1023 > 1e308;
alias Nested = array<vec2<u32>, (4 >> 1)>;
alias Chosen = array<i32, select(2, 3, 1 > 0)>;
var<private> nested: array<vec2<u32>, 2>= Nested();

fn compare(a: i32, b: i32) -> bool {
  var v: vec2<i32,>= vec2(a,b,);
  v.x >>= 1;
  return a < b || b > a || true == (a<=b);
}
