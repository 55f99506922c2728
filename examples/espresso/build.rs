fn main() {
    jiapi_codegen::build("../../specs/espresso.jiapi");
    jiapi_codegen::build("../../specs/java.jiapi");
    jiapi_codegen::build("../../specs/java-subset.jiapi");
    jiapi_codegen::build_bottom_up("../../specs/java-subset.jiapi");
}
