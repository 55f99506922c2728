fn main() {
    jiapi_codegen::build("../../specs/wgsl.jiapi");
}
