use std::{fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=specs");
    jiapi_codegen::build("../../specs/tiny.jiapi");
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
        if path.is_file() {
            jiapi_codegen::build(path);
        }
    }
    Ok(())
}
