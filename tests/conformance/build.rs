use std::{fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=specs");
    let starter = "../../jiapi-cli/template/language.jiapi";
    for spec in ["../../specs/tiny.jiapi", "../../specs/tiger.jiapi", starter] {
        jiapi_codegen::build(spec);
    }
    jiapi_codegen::Family::new("calculators")
        .with("specs/family/words.jiapi")
        .with("specs/family/written.jiapi")
        .with_bottom_up("specs/family/written.jiapi")
        .build();
    for spec in ["../../specs/pcf.jiapi", "specs/fragments.jiapi"] {
        jiapi_codegen::build_bottom_up(spec);
    }
    jiapi_codegen::Family::new("dialects")
        .with("specs/family/words.jiapi")
        .with("specs/family/numbers.jiapi")
        .with_bottom_up("specs/family/numbers.jiapi")
        .build();
    for spec in fs::read_dir("specs")? {
        let path = spec?.path();
        if path.extension().is_some_and(|extension| extension == "jiapi") {
            jiapi_codegen::build(path);
        }
    }
    Ok(())
}
