fn main() {
    jiapi_codegen::build("../../specs/gfj.jiapi");
    jiapi_codegen::build("../../specs/gfj-inference.jiapi");
    jiapi_codegen::build("../../specs/gfj-wildcards.jiapi");
}
