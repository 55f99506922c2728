// What a build script calls. `specs` is the folder of that name beside this file.

pub fn generate(specs: &std::path::Path) {
    let calc: std::path::PathBuf = specs.join("calc.jiapi");
    let (): () = jiapi_codegen::build(calc);
    jiapi_codegen::build(specs.join("awkward.jiapi").to_str().unwrap());
    jiapi_codegen::build(specs.join("inference.jiapi").as_path());
    jiapi_codegen::build(&specs.join("terms.jiapi"));
    let (): () = jiapi_codegen::build_bottom_up(specs.join("terms.jiapi"));
}
