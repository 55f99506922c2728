fn main() {
    jiapi_codegen::build("messages.jiapi");
}
