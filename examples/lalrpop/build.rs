fn main() -> Result<(), Box<dyn std::error::Error>> {
    jiapi_codegen::build("src/abacus.jiapi");
    lalrpop::Configuration::new().use_cargo_dir_conventions().emit_rerun_directives(true).process()
}
