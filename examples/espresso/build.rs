fn main() {
    jiapi_codegen::Family::new("classes")
        .with("../../specs/espresso.jiapi")
        .with("../../specs/java.jiapi")
        .with("../../specs/java-subset.jiapi")
        .with_bottom_up("../../specs/java-subset.jiapi")
        .build();
}
