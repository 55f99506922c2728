fn main() {
    jiapi_codegen::build("../specs/tiny.jiapi");
}
