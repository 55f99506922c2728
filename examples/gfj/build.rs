fn main() {
    jiapi_codegen::build("../../specs/gfj.jiapi");
}
