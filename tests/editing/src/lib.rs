//! What the tests of incremental checkers and of language servers share. Every function here panics where a
//! test should fail.

pub mod client;
pub mod edits;
mod mutations;
pub mod neovim;
