fn main() {
    jiapi_codegen::build("../specs/tiny.jiapi");
    jiapi_codegen::build("specs/sharing.jiapi");
}
