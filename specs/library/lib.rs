//! The specs of this folder, which `jiapi-codegen` carries so that `include` needs no checkout.

macro_rules! files {
    ($($name:literal)*) => {
        &[$((concat!($name, ".jiapi"), include_str!(concat!($name, ".jiapi")))),*]
    };
}

/// The name and text of each file.
pub const FILES: &[(&str, &str)] = files! {
    "aliases" "arrays" "classes" "control" "enums" "exhaustiveness" "fields" "formers" "generics"
    "modules" "null" "overloads" "pointers" "procedures" "protocols" "records" "rows" "spelling"
    "structs" "type-classes" "unions"
};

#[test]
fn every_spec_of_the_folder_is_carried() {
    let entries = std::fs::read_dir(env!("CARGO_MANIFEST_DIR")).unwrap();
    for name in entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        assert!(!name.ends_with(".jiapi") || FILES.iter().any(|file| file.0 == name), "{name}");
    }
}
