//! The built-in functions.

use std::ops::RangeInclusive;

use jiapi_runtime::Severity;

use super::{Body, Want};
use crate::ast::{self, ExprKind as Ast, Ident, Operator, Pattern, PatternKind};
use crate::ir::*;
use crate::mistake::Mistake;

const MANY: usize = usize::MAX;

/// Each function, with how many arguments it takes.
#[rustfmt::skip]
const BUILT_INS: [(&str, RangeInclusive<usize>); 58] = [
    ("rigid", 1..=1), ("substitute", 2..=2), ("free", 1..=1), ("unknowns", 1..=1), ("parts", 1..=1), ("apart", 1..=1),
    ("fresh", 0..=0), ("generalize", 1..=1), ("instantiate", 1..=1), ("resolved", 1..=1),
    ("generic", 1..=1), ("rebuild", 2..=2), ("expected", 1..=1), ("components", 2..=2), ("reach", 2..=2),
    ("T", 1..=2), ("Error", 1..=1), ("errors", 1..=1), ("warnings", 1..=1), ("children", 1..=1),
    ("LUB", 2..=MANY), ("GLB", 2..=MANY), ("ceil", 1..=2),
    ("names", 1..=1), ("declared", 1..=1), ("nearest", 2..=2), ("candidates", 3..=3), ("refers", 2..=2),
    ("id", 1..=1), ("show", 1..=1), ("join", 2..=2),
    ("List", 0..=1), ("Set", 0..=1), ("Map", 0..=1), ("keys", 1..=1), ("values", 1..=1),
    ("only", 1..=1), ("first", 1..=1), ("last", 1..=1), ("reverse", 1..=1), ("zip", 2..=2),
    ("filter", 2..=2), ("map", 2..=2), ("reduce", 3..=3),
    ("min", 2..=2), ("max", 2..=2), ("abs", 1..=1),
    ("bit_and", 2..=2), ("bit_or", 2..=2), ("bit_xor", 2..=2), ("bit_not", 1..=1),
    ("shift_left", 2..=2), ("shift_right", 2..=2), ("wrap", 2..=2), ("wrap_unsigned", 2..=2),
    ("wrapping_add", 2..=2), ("wrapping_sub", 2..=2), ("wrapping_mul", 2..=2),
];

/// The names of all built-in functions.
pub fn names<'n>() -> impl Iterator<Item = &'n str> {
    let primitives = Primitive::ALL.iter().map(|(_, spelling)| *spelling);
    BUILT_INS.into_iter().map(|(word, _)| word).chain(primitives.filter(|word| !word.is_empty()))
}

impl Body<'_, '_> {
    pub(super) fn built_in(&mut self, name: &Ident, args: &[ast::Expr], want: Want) -> Expr {
        let Some((word, counts)) = BUILT_INS.into_iter().find(|(word, _)| *word == name.text)
        else {
            return match Primitive::spelled(&name.text).next() {
                Some(_) => self.primitive(name, args, None),
                None if name.text == "parse" => self.misplaced_parse(name, args),
                None => self.unknown_call(name, args),
            };
        };
        if !counts.contains(&args.len()) {
            return self.wrong_count(name, args.len().clamp(*counts.start(), *counts.end()), args);
        }
        match word {
            "T" => {
                let nodes = self.value(&args[0], None);
                let expected = args.get(1).map(|ty| self.expect(ty, &Ty::TYPE.optional()));
                self.visit(nodes, expected, want)
            }
            "expected" => self.expected(&args[0]),
            "components" => self.components(args),
            "reach" => self.reach(args),
            "Error" => {
                let text = self.expect(&args[0], &Ty::String);
                Expr::block([self.plain_error(text), Expr::error()])
            }
            "errors" => self.codes_of(&args[0], Severity::Error),
            "warnings" => self.codes_of(&args[0], Severity::Warning),
            "children" => {
                let node = self.expect(&args[0], &Ty::NODE);
                self.children(node)
            }
            _ if super::ON_VARIABLES.contains(&word) && self.schema().unknown.is_none() => {
                self.unknown_call(name, args)
            }
            _ if super::ON_VARIABLES.contains(&word) => self.on_variables(word, args),
            "LUB" => self.bound(TypeOperator::Lub, args),
            "GLB" => self.bound(TypeOperator::Glb, args),
            "ceil" if args.len() == 1 => self.primitive(name, args, None),
            "ceil" => self.ceiling(args),
            "names" => self.list_names(&args[0], Op::Names, None),
            "candidates" => self.candidates(name, &args[0], &args[1..], want),
            "declared" => self.list_names(&args[0], Op::Declared, None),
            "nearest" => Op::Nearest.of(
                [self.expect(&args[0], &Ty::Id), self.expect(&args[1], &Ty::Id.list())],
                Ty::Id.optional(),
            ),
            "refers" => self.refers(&args[0], &args[1]),
            "id" | "show" => {
                let value = self.value(&args[0], None);
                let text = Expr::format([self.show(value, false)]);
                if word == "id" { Op::Intern.of([text], Ty::Id) } else { text }
            }
            "join" => {
                let items = self.collection_value(&args[0], None);
                let separator = self.expect(&args[1], &Ty::String);
                self.join(items, separator, false)
            }
            "List" | "Set" | "Map" => self.conversion(word, args.first(), want.hint()),
            "keys" | "values" => self.entries(&args[0], usize::from(word == "values")),
            "only" => self.pick(Op::Only, &args[0]),
            "first" => self.pick(Op::First, &args[0]),
            "last" => self.pick(Op::Last, &args[0]),
            "reverse" => {
                let list = self.list_value(&args[0]);
                let ty = list.ty.clone();
                Op::Reverse.of([list], ty)
            }
            "zip" => self.zip(args),
            "filter" | "map" => self.transform(word == "filter", args),
            "reduce" => self.reduce(args),
            "min" | "max" | "abs" => self.numeric_function(word, args),
            _ if Primitive::spelled(word).next().is_some() => {
                self.primitive(name, args, Some(bits(word)))
            }
            _ => Op::Bits(bits(word))
                .of(args.iter().map(|arg| self.expect(arg, &Ty::Int)).collect::<Vec<_>>(), Ty::Int),
        }
    }

    fn codes_of(&mut self, tree: &ast::Expr, severity: Severity) -> Expr {
        let tree = self.expect(tree, &Ty::NODE);
        self.share("tree", tree, |_, tree| {
            let codes = Op::Codes(severity).of([tree.clone()], Ty::Code.list());
            Expr::block([Op::Reset.of([], Ty::Unit), Op::Visit.of([tree], Ty::Unit), codes])
        })
    }

    fn bound(&mut self, operator: TypeOperator, args: &[ast::Expr]) -> Expr {
        let operands: Vec<_> = args.iter().map(|arg| self.expect(arg, &Ty::TYPE)).collect();
        if operands.len() == 2 {
            return self.relate(operator, operands);
        }
        let locals: Vec<_> = operands.iter().map(|_| self.local("operand", Ty::TYPE)).collect();
        let reads: Vec<_> = locals.iter().map(|&local| self.read(local)).collect();
        let mut steps: Vec<_> =
            locals.iter().zip(operands).map(|(local, operand)| local.bind(operand)).collect();
        let step = |so_far, next| {
            self.map_present(so_far, |this, so_far| this.relate(operator, [so_far, next]))
        };
        let stepwise = reads.iter().cloned().reduce(step).unwrap_or_else(Expr::unknown);
        // Three types can have a least bound although two of them have none.
        let direct = self.atomic_bound(operator, &reads);
        steps.push(self.if_present(stepwise, |_, bound| bound.some(), |_| direct));
        Expr::block(steps)
    }

    fn atomic_bound(&mut self, operator: TypeOperator, operands: &[Expr]) -> Expr {
        let reaches = |a: &Expr, b: &Expr| {
            let pair = if operator == TypeOperator::Lub {
                [a.clone(), b.clone()]
            } else {
                [b.clone(), a.clone()]
            };
            a.clone().equals(b.clone()).or(Op::AtomicLess.of(pair, Ty::Bool))
        };
        let atomics = self.schema().atomics();
        let all: Vec<_> = atomics
            .listed()
            .map(|case| Op::Construct(Constructor::Type(case)).of([], Ty::TYPE))
            .collect();
        let all = Op::Collection.of(all, Ty::TYPE.list());
        let bounds = self.filter(all, |_, bound| {
            operands.iter().fold(Expr::bool(true), |all, operand| all.and(reaches(operand, &bound)))
        });
        self.share("bounds", bounds, |this, bounds| {
            let least = this.filter(bounds.clone(), |this, bound| {
                this.each(Loop::All, bounds, |_, other| reaches(&bound, &other))
            });
            Op::First.of([least], operator.result())
        })
    }

    fn ceiling(&mut self, args: &[ast::Expr]) -> Expr {
        let (a, b) = (self.expect(&args[0], &Ty::TYPE), self.expect(&args[1], &Ty::TYPE));
        self.share_both(a, b, |this, a, b| {
            let rungs = [(b.clone(), a.clone()), (a, b)].map(|(low, high)| {
                (this.relate(TypeOperator::AtMost, [low, high.clone()]), high.some())
            });
            Expr::ladder(rungs.into(), Expr::nil(&Ty::TYPE))
        })
    }

    pub(super) fn share_both(
        &mut self,
        a: Expr,
        b: Expr,
        body: impl FnOnce(&mut Self, Expr, Expr) -> Expr,
    ) -> Expr {
        self.share("left", a, |this, a| this.share("right", b, |this, b| body(this, a, b)))
    }

    fn numeric_function(&mut self, word: &str, args: &[ast::Expr]) -> Expr {
        let operands = args.iter().map(|arg| self.value(arg, None)).collect();
        let Some((ty, mut operands)) = self.numbers(operands) else { return Expr::unknown() };
        if word == "abs" {
            return Self::arithmetic(Arithmetic::Abs, operands, ty);
        }
        let better = if word == "min" { Comparison::AtMost } else { Comparison::AtLeast };
        self.share_both(operands.remove(0), operands.remove(0), |_, a, b| {
            Op::Compare(better).of([a.clone(), b.clone()], Ty::Bool).choose(a, b)
        })
    }

    /// `List()`, `Set()` and `Map()`, empty or with the elements of another collection.
    fn conversion(&mut self, word: &str, source: Option<&ast::Expr>, hint: Option<&Ty>) -> Expr {
        let empty = match word {
            "List" => Ty::Nothing.list(),
            "Set" => Ty::Nothing.set(),
            _ => Ty::Map(Ty::Nothing.into(), Ty::Nothing.into()),
        };
        let Some(ast) = source else { return Op::Collection.of([], empty) };
        let source = self.collection_value(ast, hint);
        match source.ty.element() {
            Some(Ty::Unknown) => Expr::unknown(),
            Some(element)
                if word == "Map" && !matches!(&element, Ty::Tuple(pair) if pair.len() == 2) =>
            {
                self.error(Mistake::Mismatch.at(
                    ast.span,
                    format!("a map is made of pairs, not of {}", self.quoted(&element)),
                ))
            }
            _ => self.map_into(&empty, source, |_, item| item),
        }
    }

    fn entries(&mut self, ast: &ast::Expr, side: usize) -> Expr {
        let map = self.value(ast, None);
        let like = if side == 0 { Ty::Unit.set() } else { Ty::Unit.list() };
        match map.ty.parts().get(side).map(|&part| part.clone()) {
            Some(part) if matches!(map.ty, Ty::Map(..)) => {
                self.map_into(&like, map, |_, entry| Op::Project(side).of([entry], part))
            }
            _ if map.ty == Ty::Unknown => map,
            _ => self.error(
                Mistake::Mismatch
                    .at(ast.span, format!("expected a map, found {}", self.quoted(&map.ty))),
            ),
        }
    }

    pub(super) fn list_value(&mut self, ast: &ast::Expr) -> Expr {
        let value = self.collection_value(ast, None);
        if let Ty::List(_) | Ty::Unknown = value.ty {
            value
        } else {
            self.map_into(&Ty::Unit.list(), value, |_, item| item)
        }
    }

    fn pick(&mut self, op: Op, ast: &ast::Expr) -> Expr {
        let mut items = self.collection_value(ast, None);
        if let Ty::Map(..) = items.ty {
            items = self.map_into(&Ty::Unit.list(), items, |_, item| item);
        }
        let element = items.ty.element().unwrap_or(Ty::Unknown);
        self.flattened(op.of([items], Ty::Optional(element.into())))
    }

    fn zip(&mut self, args: &[ast::Expr]) -> Expr {
        let (a, b) = (self.list_value(&args[0]), self.list_value(&args[1]));
        self.share_both(a, b, |this, a, b| {
            let sizes = [a.clone().size(), b.clone().size()];
            let shorter = Op::Compare(Comparison::Less)
                .of(sizes.clone(), Ty::Bool)
                .choose(sizes[0].clone(), sizes[1].clone());
            let indices = Op::Range { closed: false }.of([Expr::int(0), shorter], Ty::Int.list());
            this.map_into(&Ty::Unit.list(), indices, |_, index| {
                let pair = [a, b].map(|list| {
                    Op::Index
                        .of([list.clone(), index.clone()], list.ty.element().unwrap_or(Ty::Unknown))
                });
                let ty = Ty::Tuple(pair.iter().map(|part| part.ty.clone()).collect());
                Op::Tuple.of(pair, ty)
            })
        })
    }

    /// The two sides of `x -> e`.
    pub(super) fn function<'e>(
        &mut self,
        ast: &'e ast::Expr,
        example: &str,
    ) -> Option<(Pattern, &'e ast::Expr)> {
        let found = ast
            .as_binary(&Operator::Maplet)
            .and_then(|(binder, body)| Some((binder.as_binder()?, body)));
        if found.is_none() {
            let mut error = Mistake::Mismatch
                .at(ast.span, "expected a function")
                .with_help(format!("write `{example}`"));
            if let Ast::Conditional(..) = ast.kind {
                error = error.with_note("a conditional after `->` needs parentheses");
            }
            self.error(error);
        }
        found
    }

    fn transform(&mut self, filters: bool, args: &[ast::Expr]) -> Expr {
        let example = if filters { "filter(xs, x -> formula)" } else { "map(xs, x -> value)" };
        let Some((binder, body)) = self.function(&args[1], example) else { return Expr::unknown() };
        let source = self.collection_value(&args[0], None);
        let like = if filters || !matches!(source.ty, Ty::Map(..)) {
            source.ty.clone()
        } else {
            Ty::Unit.list()
        };
        let result = self.gather(|this, items| {
            let mut element = source.ty.element().unwrap_or(Ty::Unknown);
            let statement =
                this.generate(Loop::Each, &binder, source, |this, item| match filters {
                    true => this.expect(body, &Ty::Bool).then(items.insert(item)),
                    false => {
                        let image = this.value(body, None);
                        element = image.ty.clone();
                        items.insert(image)
                    }
                });
            (statement, like.with_element(element))
        });
        if like == Ty::Unknown { Expr::unknown() } else { result }
    }

    fn reduce(&mut self, args: &[ast::Expr]) -> Expr {
        let example = "reduce(xs, start, (so_far, x) -> value)";
        let Some((binder, body)) = self.function(&args[2], example) else { return Expr::unknown() };
        let Some([so_far, item]) =
            (if let PatternKind::Tuple(parts) = &binder.kind { parts.as_array() } else { None })
        else {
            return self.error(
                Mistake::Arguments
                    .at(binder.span, "the function of `reduce` takes two values")
                    .with_help(format!("write `{example}`")),
            );
        };
        let (source, start) = (self.collection_value(&args[0], None), self.value(&args[1], None));
        let ty = self.widen(binder.span, &start);
        let total = self.variable("total", ty.clone());
        let start = self.coerce(start, &ty);
        let rounds = self.generate(Loop::Each, item, source, |this, _| {
            let (local, parts) = this.bind(so_far, ty.clone());
            let next = this.value(body, Some(&ty));
            let ty = this.widen(binder.span, &next);
            let steps = [local.bind(this.read(total))].into_iter().chain(parts);
            Expr::block(steps.chain([total.assign(this.coerce(next, &ty))]).collect::<Vec<_>>())
        });
        Expr::block([total.bind(start), rounds, self.read(total)])
    }
}

fn bits(word: &str) -> Bits {
    match word {
        "bit_and" => Bits::And,
        "bit_or" => Bits::Or,
        "bit_xor" => Bits::Xor,
        "bit_not" => Bits::Not,
        "shift_left" => Bits::ShiftLeft,
        "shift_right" => Bits::ShiftRight,
        "wrap" => Bits::Wrap,
        "wrap_unsigned" => Bits::WrapUnsigned,
        "wrapping_add" => Bits::WrappingAdd,
        "wrapping_sub" => Bits::WrappingSubtract,
        "wrapping_mul" => Bits::WrappingMultiply,
        _ => unreachable!("`{word}` is not among the built-in functions"),
    }
}
