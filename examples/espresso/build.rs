fn main() {
    jiapi_codegen::build("../../specs/espresso.jiapi");
    jiapi_codegen::build("../../specs/java.jiapi");
}
