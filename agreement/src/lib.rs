//! Runs specs on both back ends and compares what they say, and makes up trees and specs to do so on.

pub mod files;
pub mod project;
pub mod specs;
pub mod transcript;
pub mod trees;
