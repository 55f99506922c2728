fn main() {
    jiapi_codegen::build("../../specs/c-minor.jiapi");
}
