fn main() {
    jiapi_codegen::build("specs/items.jiapi");
    jiapi_codegen::build("specs/inferred.jiapi");
}
