fn main() {
    jiapi_codegen::Family::new("terms")
        .with("../../specs/pcf.jiapi")
        .with_bottom_up("../../specs/pcf.jiapi")
        .with("../../specs/ml.jiapi")
        .build();
}
