fn main() {
    jiapi_codegen::build("../specs/tiny.jiapi");
    jiapi_codegen::build("specs/sharing.jiapi");
    jiapi_codegen::build("specs/lookups.jiapi");
    jiapi_codegen::build("specs/items.jiapi");
    jiapi_codegen::build("../specs/tiger.jiapi");
    let pcf = "../specs/pcf.jiapi";
    jiapi_codegen::Family::new("sums").with(pcf).with_bottom_up(pcf).build();
    jiapi_codegen::build("../specs/ml.jiapi");
    jiapi_codegen::build("../examples/tree-sitter/src/lua.jiapi");
}
