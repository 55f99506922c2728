// The parser goes on after each mistake.
struct A { a: f32; b: f32 } //! Syntax
let outside = 1; //! Syntax
const filter = 1; //! Syntax
const __hidden = 1; //! Syntax
const octal = 012; //! Syntax
const wide = 0x10000000000000000; //! Syntax
enable f16; //! Syntax

fn f(a: i32) -> i32 {
  let mixed = a & 1 == 0; //! Syntax
  let chained = a < 1 < 2; //! Syntax
  let shifted = a + 1 << 2; //! Syntax
  let logic = true && false || true; //! Syntax
  float c = 1.0 //! Syntax
  let d = a > 0 ? 1 : 2; //! Syntax
  for (var i = 0; i < ; i++) { a++; } //! Syntax
  if a > 0 return 1; //! Syntax
  loop { break if true; } //! Syntax
  switch a { } //! Syntax
  (f(1)); //! Syntax
  @must_use let e = 1; //! Syntax
  return a;
}

fn open() { if true {
fn next() {} //! Syntax
