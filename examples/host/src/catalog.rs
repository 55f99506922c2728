//! The format strings that the spec looks up.

use std::collections::HashMap;

#[derive(Default)]
pub struct Catalog {
    formats: HashMap<String, String>,
}

impl Catalog {
    /// Reads the lines of the form `key = format`, and skips the others.
    pub fn parse(text: &str) -> Self {
        let entries = text.lines().filter_map(|line| line.split_once('='));
        let formats = entries.map(|(key, format)| (key.trim().into(), format.trim().into()));
        Self { formats: formats.collect() }
    }

    pub fn format(&self, key: &str) -> Option<&str> {
        self.formats.get(key).map(String::as_str)
    }
}
