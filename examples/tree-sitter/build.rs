fn main() {
    jiapi_codegen::build("src/lua.jiapi");
}
