mod generator;
mod library;

#[test]
#[ignore]
fn dump() {
    let var = |n: &str| std::env::var(n).unwrap().parse::<u64>().unwrap();
    for seed in var("FROM")..var("TO") {
        let p = generator::program(seed, 100);
        let text = [p.library, p.questions].concat().join("\n");
        std::fs::write(
            format!("/tmp/wild/s{seed}.fj"),
            text.replace("(if ", "(").replace(" else ", " ?: "),
        )
        .unwrap();
        std::fs::write(
            format!("/tmp/wild/s{seed}.java"),
            text.replace("(if ", "(true ? ").replace(" else ", " : "),
        )
        .unwrap();
    }
}
