//! Several specs that extend one syntax, generated around one `Tree`.

use std::path::{Path, PathBuf};

use jiapi_spec::ir::Spec;

use crate::output::{Output, checker_name};
use crate::{Outcome, file, load_for_cargo, or_exit, out_dir};

/// Checkers that share one `Tree`, and so one parser. From a build script:
///
/// ```no_run
/// jiapi_codegen::Family::new("terms").with("pcf.jiapi").with("ml.jiapi").build();
/// ```
///
/// That writes `terms.rs` into Cargo's `OUT_DIR`, with the tree at its top and the modules `pcf` and
/// `ml` in it. In all else it is like [`build`](crate::build).
#[derive(Clone, Debug)]
#[must_use = "nothing is generated until `build` is called"]
pub struct Family {
    name: String,
    /// Each spec, and whether its checker is to work bottom-up.
    members: Vec<(PathBuf, bool)>,
}

impl Family {
    /// A family without members, whose file will be `name.rs`.
    pub fn new(name: impl Into<String>) -> Self {
        Family { name: name.into(), members: Vec::new() }
    }

    /// Adds the checker of a spec.
    pub fn with(mut self, spec: impl AsRef<Path>) -> Self {
        self.members.push((spec.as_ref().into(), false));
        self
    }

    /// Adds the bottom-up checker of a spec. Its module's name ends in `_bottom_up`.
    pub fn with_bottom_up(mut self, spec: impl AsRef<Path>) -> Self {
        self.members.push((spec.as_ref().into(), true));
        self
    }

    /// Generates the file. If that fails, the reason is printed and the build script ends with a failure.
    pub fn build(self) {
        or_exit(self.try_build());
    }

    fn try_build(&self) -> Outcome<()> {
        let folder = out_dir()?;
        let specs = self.members.iter().map(|(path, bottom_up)| load_for_cargo(path, *bottom_up));
        let specs = specs.collect::<Outcome<Vec<_>>>()?;
        Ok(family_output(&self.name, specs, &folder, false)?.write()?)
    }
}

/// The file `name.rs` under `folder` with the checkers of `specs`, or why there can be none.
pub fn family_output(
    name: &str,
    specs: Vec<Spec>,
    folder: &Path,
    with_tests: bool,
) -> Result<Output, String> {
    if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Err(format!("`{name}` cannot name a family's file: use letters, digits and `_`"));
    }
    if specs.is_empty() {
        return Err(format!("the family `{name}` has no specs"));
    }
    let text =
        jiapi_spec::with_stack_for_all(specs, |specs| file::family(&members(&specs)?, with_tests))?;
    Ok(Output::new(&folder.join(format!("{name}.rs")), text))
}

/// Each spec, with the name of its module.
fn members(specs: &[Spec]) -> Result<Vec<(String, &Spec)>, String> {
    let mut members: Vec<(String, &Spec)> = Vec::new();
    for spec in specs {
        let module = checker_name(spec) + if spec.roots.is_some() { "_bottom_up" } else { "" };
        if let Some((_, other)) = members.iter().find(|(taken, _)| *taken == module) {
            let (first, second) = (other.name(), spec.name());
            return Err(format!(
                "the checkers of {first} and {second} are both called `{module}`: give each spec once, \
                 and with a `file` line of its own"
            ));
        }
        members.push((module, spec));
    }
    Ok(members)
}
