//! A code generator that cannot write an ill-typed term. It compiles stages, such as
//! `double positive not`, to a PCF term that sends `x` through them.
//!
//! It knows nothing of types. `Builder::add` checks each node as it is made, so a stage that does not
//! fit is refused at once, and the type of `x` follows from its use.

use std::process::ExitCode;

use jiapi_runtime::{NodeId, Span};
use pcf::describe;
use pcf::terms::pcf_bottom_up::{Builder, Tree, View, enums::Op, nodes, types};

/// A checked term, and its source.
struct Code {
    node: NodeId,
    text: String,
}

#[derive(Default)]
struct Generator(Builder);

impl Generator {
    fn add(&mut self, node: impl Into<View<Tree>>, text: String) -> Result<Code, String> {
        match self.0.add(Span::default(), node) {
            Ok(node) => Ok(Code { node, text }),
            Err(errors) => Err(format!("in `{text}`: {}", errors[0].message)),
        }
    }

    fn variable(&mut self, text: &str) -> Result<Code, String> {
        let name = self.0.tree_mut().name(Span::default(), text);
        self.add(nodes::Var { name }, text.into())
    }

    fn number(&mut self, value: i64) -> Result<Code, String> {
        self.add(nodes::Number { value }, value.to_string())
    }

    fn binary(&mut self, left: Code, (op, sign): (Op, &str), right: Code) -> Result<Code, String> {
        let text = format!("({} {sign} {})", left.text, right.text);
        self.add(nodes::Binary { op, left: left.node, right: right.node }, text)
    }

    fn stage(&mut self, stage: &str, input: Code) -> Result<Code, String> {
        match stage {
            "double" => {
                let (left, right) = (self.variable("n")?, self.variable("n")?);
                let body = self.binary(left, (Op::Add, "+"), right)?;
                let annotation = self.add(nodes::Builtin { which: types::NUM }, "Num".into())?.node;
                let name = self.0.tree_mut().name(Span::default(), "n");
                let text = format!("(n: Num = {}; {})", input.text, body.text);
                self.add(nodes::Let { name, annotation, value: input.node, body: body.node }, text)
            }
            "positive" => {
                let zero = self.number(0)?;
                self.binary(input, (Op::Greater, ">"), zero)
            }
            "not" => self.add(nodes::Not { operand: input.node }, format!("(~{})", input.text)),
            "count" => {
                let (then, otherwise) = (self.number(1)?.node, self.number(0)?.node);
                let text = format!("(if {} then 1 else 0)", input.text);
                self.add(nodes::If { condition: input.node, then, otherwise }, text)
            }
            _ => Err("is none of double, positive, not and count".into()),
        }
    }
}

/// The source of a pipeline, and its type.
fn generate(stages: &[impl AsRef<str>]) -> Result<(String, String), String> {
    let mut generator = Generator::default();
    let mut code = generator.variable("x")?;
    for (stage, number) in stages.iter().zip(1..) {
        let next = generator.stage(stage.as_ref(), code);
        code = next.map_err(|error| format!("stage {number} {error}"))?;
    }
    let ty = generator.0.with_checker(|checker| describe(checker, code.node));
    Ok((code.text, ty.unwrap_or_default()))
}

fn main() -> ExitCode {
    match generate(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Ok((text, ty)) => {
            println!("{text} // {ty}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use pcf::terms::pcf as checker;
    use pcf::{Dialect, parse_term};

    use super::generate;

    #[test]
    fn a_stage_that_does_not_fit_is_refused_before_the_next() {
        assert_eq!(
            generate(&["positive", "double", "nonsense"]).unwrap_err(),
            "stage 2 in `(n: Num = (x > 0); (n + n))`: expected Num, found Bool"
        );
    }

    #[test]
    fn just_the_pipelines_that_fit_are_written_and_the_ordinary_checker_accepts_them() {
        let stages = [
            ("double", "Num", "Num"),
            ("positive", "Num", "Bool"),
            ("not", "Bool", "Bool"),
            ("count", "Bool", "Num"),
        ];
        for choice in 0..64 {
            let [a, b, c] = [choice % 4, choice / 4 % 4, choice / 16].map(|index| stages[index]);
            let generated = generate(&[a.0, b.0, c.0]);
            assert_eq!(generated.is_ok(), a.2 == b.1 && b.2 == c.1, "{generated:?}");
            let Ok((text, ty)) = generated else { continue };
            assert_eq!(ty, format!("{} where x: {}", c.2, a.1));

            let mut tree = checker::Tree::new();
            let root =
                parse_term(&format!("\\x: {}. {text}", a.1), 0, Dialect::Pcf, &mut tree).unwrap();
            let checker = checker::Checker::new(&tree);
            assert_eq!(checker.show(checker.check(root).unwrap()), format!("{} -> {}", a.1, c.2));
            assert_eq!(checker.diagnostics(), []);
        }
    }
}
