//! The crates from the registry that the runtime's modules and a generated parser need.

use toml_edit::{DocumentMut, Item, Table};

use super::carried::{CRATES, Crate};

/// What `parse` needs. Earlier versions of pest overflow the stack on deep text.
pub const PEST: &str =
    "pest = \"2.9.7\"\npest_derive = { version = \"2.9.7\", features = [\"grammar-extras\"] }";

pub struct Dependency {
    /// The `cfg(…)` of the targets that need it, unless all do.
    target: Option<String>,
    name: String,
    pub entry: Item,
}

/// Those of a crate that no feature has to ask for.
pub fn of(carried: Crate) -> Vec<Dependency> {
    let manifest = carried.file("Cargo.toml").and_then(|text| text.parse().ok());
    required_by(&manifest.expect("a crate that has been built has a manifest"))
}

pub fn of_parser() -> Vec<Dependency> {
    required_by(&format!("[dependencies]\n{PEST}").parse().expect("these lines are TOML"))
}

/// Adds those of the crates and of a parser to a manifest.
pub fn add_all_to(manifest: &mut DocumentMut) {
    let all = CRATES.into_iter().flat_map(of).chain(of_parser());
    all.for_each(|dependency| dependency.add_to(manifest));
}

fn required_by(manifest: &DocumentMut) -> Vec<Dependency> {
    let targets = entries(manifest.get("target")).map(|(target, table)| (Some(target), table));
    let mut all = Vec::new();
    for (target, table) in [(None, manifest.as_item())].into_iter().chain(targets) {
        for (name, entry) in entries(table.get("dependencies")) {
            if entry.get("path").is_none() && entry.get("optional").is_none() {
                let (target, name, entry) = (target.map(String::from), name.into(), entry.clone());
                all.push(Dependency { target, name, entry });
            }
        }
    }
    all
}

fn entries(table: Option<&Item>) -> impl Iterator<Item = (&str, &Item)> {
    table.and_then(Item::as_table_like).into_iter().flat_map(|table| table.iter())
}

impl Dependency {
    /// Whether `manifest` has it, in no other series of versions.
    pub fn is_in(&self, manifest: &DocumentMut) -> bool {
        let for_target = self.target.as_ref().and_then(|cfg| manifest.get("target")?.get(cfg));
        let mut tables = [manifest.as_item()].into_iter().chain(for_target);
        let theirs = tables.find_map(|table| table.get("dependencies")?.get(&self.name));
        theirs.is_some_and(|theirs| series(theirs).is_none_or(|it| Some(it) == series(&self.entry)))
    }

    pub fn add_to(self, manifest: &mut DocumentMut) {
        let target = self.target.iter().flat_map(|cfg| ["target", cfg]);
        let mut item = manifest.as_item_mut();
        for key in target.chain(["dependencies"]) {
            let mut table = Table::new();
            table.set_implicit(true);
            item = item[key].or_insert(table.into());
        }
        item[&self.name] = self.entry;
        item.as_table_mut().into_iter().for_each(Table::sort_values);
    }
}

/// The numbers that compatible versions share, if the entry names one version.
fn series(entry: &Item) -> Option<Vec<u64>> {
    let version = entry.get("version").unwrap_or(entry).as_str()?;
    let numbers = version.trim_start_matches(['^', '~', '=']).split('.').map(|n| n.parse().ok());
    let mut numbers: Vec<u64> = numbers.collect::<Option<_>>()?;
    numbers.truncate(numbers.iter().position(|&number| number > 0)? + 1);
    Some(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CARRIED: &str = r#"
[dependencies]
ena = "0.14"
own = { path = "../own" }
rayon-core = { version = "1", optional = true }
serde_json = "1"

[target.'cfg(not(target_family = "wasm"))'.dependencies]
stacker = "0.1"
"#;

    fn missing(theirs: &str) -> DocumentMut {
        let (theirs, mut missing) = (theirs.parse().unwrap(), DocumentMut::new());
        let all = required_by(&CARRIED.parse().unwrap());
        all.into_iter().filter(|it| !it.is_in(&theirs)).for_each(|it| it.add_to(&mut missing));
        missing
    }

    #[test]
    fn a_dependency_of_some_targets_stays_with_them() {
        let all = missing("");
        let names: Vec<_> = entries(all.get("dependencies")).map(|(name, _)| name).collect();
        assert_eq!(names, ["ena", "serde_json"]);
        let native = &all["target"][r#"cfg(not(target_family = "wasm"))"#];
        assert_eq!(native["dependencies"]["stacker"].as_str(), Some("0.1"));
        assert!(missing(&all.to_string()).is_empty());
    }

    #[test]
    fn only_another_series_counts_as_missing() {
        let theirs =
            "[dependencies]\nena = '0.13.1'\nserde_json = '1.0.9'\nstacker.workspace = true";
        assert_eq!(missing(theirs).to_string(), "[dependencies]\nena = \"0.14\"\n");
    }
}
