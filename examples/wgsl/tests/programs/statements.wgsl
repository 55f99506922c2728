fn f(n: u32) -> u32 {
  if n { return 1; } //! Mismatch
  switch n { case 1, 2 {} } //! Cases
  switch n { case 1, 1, default {} } //! Cases
  break; //! Jump
  loop { continuing { return 1; } } //! Jump
  loop {
    if n > 0 { continue; } //! Jump
    let done = true;
    continuing { break if done; }
  }
  return 1.5; //! Mismatch
}

fn spins() { for (;;) {} } //! EndlessLoop

fn falls(n: u32) -> u32 {
  if n > 0 { return 1; }
} //! MissingReturn

fn calls() { f(); } //! Arguments

fn vertices(@location(0) a: f32) {} //! Placement
@compute fn sizeless() {} //! MissingAttribute
@vertex fn placeless() {} //! Interface
@fragment fn whole(@location(0) n: u32) {} //! MissingAttribute
@fragment fn unknown(@builtin(postion) p: vec4f) {} //! UnknownWord
@fragmnet fn misspelt() {} //! UnknownAttribute
fn caller() { whole(1); } //! EntryCall
