//! Every reason why a correct spec cannot be derived bottom-up, as its author sees it. Each file of
//! `refusals/` has its messages in a snapshot beside it.

use std::path::Path;

use jiapi_report::{Format, Sources};
use jiapi_spec::Document;

fn refusals(name: &str, text: &str) -> String {
    let mut open = |_: &Document, _: &str| Err(std::io::Error::other("these specs have no links"));
    let ordinary = jiapi_spec::compile(Document::in_memory(name, text), &mut open);
    let spec = ordinary.spec.unwrap_or_else(|| panic!("{name}: {:?}", ordinary.diagnostics));
    let derived = jiapi_spec::compile_bottom_up(&spec);
    assert!(derived.spec.is_none(), "{name} is not refused");
    let mut sources = Sources::default();
    sources.add(name, text);
    derived.diagnostics.iter().map(|each| sources.render(each, Format::Human)).collect()
}

#[test]
fn each_refusal_is_explained() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/refusals");
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(&folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for path in std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "jiapi") {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let shown =
                refusals(&format!("{name}.jiapi"), &std::fs::read_to_string(&path).unwrap());
            settings.bind(|| insta::assert_snapshot!(name, shown));
        }
    }
}
