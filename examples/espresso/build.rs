fn main() {
    jiapi_codegen::build("../../specs/espresso.jiapi");
}
