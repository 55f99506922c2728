fn main() {
    jiapi_codegen::Family::new("classes")
        .with("../../specs/gfj.jiapi")
        .with("../../specs/gfj-inference.jiapi")
        .with("../../specs/gfj-wildcards.jiapi")
        .build();
}
