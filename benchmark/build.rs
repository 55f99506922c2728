fn main() {
    jiapi_codegen::build("../specs/tiny.jiapi");
    jiapi_codegen::build("specs/sharing.jiapi");
    jiapi_codegen::build("../specs/pcf.jiapi");
    jiapi_codegen::build_bottom_up("../specs/pcf.jiapi");
    jiapi_codegen::build("../specs/ml.jiapi");
}
