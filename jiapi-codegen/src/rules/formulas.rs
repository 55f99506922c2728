//! Formulas, as Rust expressions. Each comes in parentheses, which printing thins out.

use jiapi_spec::ir::*;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::Emitter;
use super::statements::{Dest, block_label};
use crate::generator::Generator;
use crate::names::{Case, is_keyword};
use crate::print::{argument, verbatim};
use crate::tree::is_node_list;

impl Emitter<'_> {
    pub(super) fn computed(&mut self, expr: &Expr) -> TokenStream {
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(literal, &expr.ty),
            ExprKind::Op(op, operands)
                if !matches!(
                    op,
                    Op::Stop | Op::Fault | Op::Report(_) | Op::Control(Control::Instance)
                ) =>
            {
                self.operation(expr, op, operands)
            }
            ExprKind::Loop(how @ (Loop::All | Loop::Any), local, parts) => {
                self.quantifier(*how == Loop::All, *local, parts)
            }
            ExprKind::Loop(Loop::Choose { explains }, local, parts) => {
                self.search(*explains, *local, parts)
            }
            ExprKind::Labelled(label, body) => {
                let (label, body) = (block_label(*label), self.statements(body, Dest::Block));
                quote!(#label: { #body })
            }
            ExprKind::Rust(code, names, values) => self.rust(expr, code, names, values),
            ExprKind::If(_) | ExprKind::IfSome(..) => self.statements(expr, Dest::Block),
            _ => {
                let statements = self.statements(expr, Dest::Block);
                quote!({ #statements })
            }
        }
    }

    fn literal(&self, literal: &Literal, ty: &Ty) -> TokenStream {
        match (literal, ty) {
            (Literal::Unit, _) => quote!(()),
            (Literal::Nil, _) if *ty.required() == Ty::Nothing => quote!(None::<()>),
            (Literal::Nil, _) => quote!(None),
            (Literal::Bool(truth), _) => quote!(#truth),
            // rustc warns of a comparison with a literal that is at the limit of its type.
            (Literal::Int(i64::MAX), _) => quote!(i64::MAX),
            (Literal::Int(i64::MIN), _) => quote!(i64::MIN),
            // Where nothing says otherwise, Rust takes a literal for an `i32`.
            (Literal::Int(value), _) if value.abs() >= i32::MAX.into() => quote!(#value),
            (Literal::Int(value), _) => {
                let value = proc_macro2::Literal::i64_unsuffixed(*value);
                quote!(#value)
            }
            (Literal::Real(value), _) => {
                // Unlike `quote!`, this writes a very large or small number with an exponent.
                let value = verbatim(&format!("{value:?}"));
                quote!(rt::Real(#value))
            }
            (Literal::Text(text), Ty::Id) => {
                let constant = self.generator.literals.constant(text);
                quote!(ids::#constant)
            }
            (Literal::Text(text), _) => quote!(rt::Text::literal(#text)),
            (Literal::Variant(index), _) => self.case_pattern(ty, &Cases::one(*index)),
        }
    }

    fn operation(&mut self, expr: &Expr, op: &Op, operands: &[Expr]) -> TokenStream {
        match (op, operands) {
            (Op::Control(control), _) => return self.control(expr, *control, operands),
            (Op::Infer(infer), _) => return self.infer(expr, *infer, operands),
            (Op::BottomUp(op), _) => return self.bottom_up(expr, *op, operands),
            (Op::Optimised(op), _) => return self.optimised(*op, operands),
            (&Op::Field(Constructor::Node(kind), index), [node]) => {
                let field = self.node_field(kind, index, node);
                return if is_node_list(&expr.ty) {
                    quote!(rt::List::from_iter(self.items(#field)))
                } else {
                    field
                };
            }
            (Op::Not, [operand]) => return self.negation(operand),
            (Op::Equal, [a, b]) => return self.equation(a, b, true),
            (Op::Is(cases), [subject]) => return self.case_test(subject, cases),
            (Op::HasError, [operand]) => {
                let operand = self.place(operand);
                return quote!(#operand.has_error());
            }
            (Op::Format, [name]) if name.ty == Ty::Id => {
                let name = argument(self.value(name));
                return quote!(self.names.text(#name).clone());
            }
            (Op::Format, _) => {
                let text = self.format(operands);
                return quote!(rt::Text::from(#text));
            }
            _ => {}
        }
        if let Some(tokens) = self
            .collection_operation(expr, op, operands)
            .or_else(|| self.state_operation(expr, op, operands))
        {
            return tokens;
        }
        let args = if let Op::Call(id) = op {
            self.arguments(*id, operands)
        } else {
            self.values(operands)
        };
        match op {
            Op::Call(id) => {
                let (call, attempt) = (
                    self.generator.call(*id, &args),
                    self.generator.spec.functions[*id].effects.stops.then(|| quote!(?)),
                );
                quote!(#call #attempt)
            }
            Op::And => quote!(#(#args)&&*),
            Op::Or => quote!(#(#args)||*),
            Op::Compare(Comparison::Less) => quote!(#(#args)<*),
            Op::Compare(Comparison::AtMost) => quote!(#(#args)<=*),
            Op::Compare(Comparison::Greater) => quote!(#(#args)>*),
            Op::Compare(Comparison::AtLeast) => quote!(#(#args)>=*),
            Op::Arithmetic(arithmetic) => self.arithmetic(expr, *arithmetic, &args),
            Op::Bits(bits) => self.bits(expr, *bits, &args),
            Op::Convert if expr.ty == Ty::Real => quote!(rt::Real(#(#args)* as f64)),
            Op::Convert => quote!(#(#args)*.0 as i64),
            Op::Primitive(primitive) => {
                let signature = primitive.signature();
                let name = Ident::new(signature.name, Span::call_site());
                let call = quote!(rt::primitives::#name(#(#args),*));
                if signature.can_fault { self.attempt(expr, call) } else { call }
            }
            Op::Components => quote!(rt::components(&#(#args)*[..])),
            Op::Some => quote!(Some(#(#args)*)),
            Op::Unwrap => quote!(rt::present(#(#args)*)),
            Op::Tuple => quote!((#(#args),*)),
            Op::Construct(constructor) => self.construct(*constructor, args),
            Op::Intern => quote!(self.name(&#(#args)*)),
            Op::AtomicLess => quote!(ORDER.less(#(#args),*)),
            Op::AtomicLub => quote!(ORDER.lub(#(#args),*)),
            Op::AtomicGlb => quote!(ORDER.glb(#(#args),*)),
            _ => unreachable!("{op:?} is emitted elsewhere"),
        }
    }

    fn negation(&mut self, operand: &Expr) -> TokenStream {
        match (operand.op(), operand.operands()) {
            (Some(Op::Equal), [a, b]) => self.equation(a, b, false),
            (Some(Op::Not), [inner]) => self.value(inner),
            _ => {
                let operand = self.value(operand);
                quote!(!#operand)
            }
        }
    }

    fn equation(&mut self, a: &Expr, b: &Expr, equal: bool) -> TokenStream {
        let left = self.place(a);
        match (b.is(&Literal::Nil), equal) {
            (true, true) => quote!(#left.is_none()),
            (true, false) => quote!(#left.is_some()),
            _ => {
                let right = self.place(b);
                if equal { quote!(#left == #right) } else { quote!(#left != #right) }
            }
        }
    }

    /// What to match for the case of `subject`, and a pattern for each of some `groups` of cases. Types
    /// without fields are told by their handles, with no look at the table.
    pub(super) fn case_patterns(
        &mut self,
        subject: &Expr,
        groups: Vec<&Cases>,
    ) -> (TokenStream, Vec<TokenStream>) {
        let opened = subject.marked(Optimised::Opened);
        let (value, constants) =
            (self.value(opened.unwrap_or(subject)), &self.generator.data.constants);
        let handles = |cases: &&Cases| {
            let all =
                cases.listed().map(|case| constants[case].as_ref()).collect::<Option<Vec<_>>>()?;
            Some(quote!(#(types::#all)|*))
        };
        let scrutinee = match subject.ty {
            _ if opened.is_some() => value,
            Ty::Type(_) if let Some(patterns) = groups.iter().map(handles).collect() => {
                return (value, patterns);
            }
            Ty::Type(_) => quote!(self.kind(#value)),
            Ty::Node(_) => quote!(self.kind_of(#value)),
            _ => value,
        };
        (scrutinee, groups.iter().map(|cases| self.case_pattern(&subject.ty, cases)).collect())
    }

    fn case_pattern(&self, ty: &Ty, cases: &Cases) -> TokenStream {
        let generator = self.generator;
        let patterns = cases.listed().map(|case| match ty {
            Ty::Type(_) => {
                let (name, fields) = (
                    &generator.data.types[case].name,
                    generator.data.constants[case].is_none().then(|| quote!((_))),
                );
                quote!(TypeKind::#name #fields)
            }
            Ty::Enum(id) => {
                let (name, variant) =
                    (&generator.data.enums[id.0].0, &generator.data.enums[id.0].1[case]);
                quote!(enums::#name::#variant)
            }
            _ => {
                let name = &generator.data.nodes[case].name;
                quote!(Kind::#name)
            }
        });
        quote!(#(#patterns)|*)
    }

    fn case_test(&mut self, subject: &Expr, cases: &Cases) -> TokenStream {
        let (subject, pattern) = match cases.listed().collect::<Vec<_>>()[..] {
            [] => (self.value(subject.unmarked(Optimised::Opened)), quote!(_ if false)),
            [only]
                if let (Ty::Type(_), None) = (&subject.ty, subject.marked(Optimised::Opened))
                    && let Some(only) = &self.generator.data.constants[only] =>
            {
                let subject = self.value(subject);
                return quote!(#subject == types::#only);
            }
            _ => {
                let (subject, patterns) = self.case_patterns(subject, vec![cases]);
                (subject, quote!(#(#patterns)*))
            }
        };
        let subject = argument(subject);
        quote!(matches!(#subject, #pattern))
    }

    /// An operation of the runtime that can fault.
    pub(super) fn attempt(&self, expr: &Expr, operation: TokenStream) -> TokenStream {
        let line = self.line(expr.span);
        quote!(self.state.messages.attempt(#line, #operation)?)
    }

    fn arithmetic(&self, expr: &Expr, arithmetic: Arithmetic, args: &[TokenStream]) -> TokenStream {
        let (a, b) = (&args[0], args.get(1));
        let (checked, on_reals) = match arithmetic {
            Arithmetic::Add => (quote!(add), quote!(#a.0 + #b.0)),
            Arithmetic::Subtract => (quote!(subtract), quote!(#a.0 - #b.0)),
            Arithmetic::Multiply => (quote!(multiply), quote!(#a.0 * #b.0)),
            Arithmetic::Divide => (quote!(divide), quote!(#a.0 / #b.0)),
            Arithmetic::Remainder => (quote!(remainder), quote!(#a.0 % #b.0)),
            Arithmetic::Negate => (quote!(negate), quote!(-#a.0)),
            Arithmetic::Abs => (quote!(abs), quote!(#a.0.abs())),
        };
        if expr.ty == Ty::Real {
            quote!(rt::Real(#on_reals))
        } else {
            self.attempt(expr, quote!(rt::#checked(#(#args),*)))
        }
    }

    fn bits(&self, expr: &Expr, bits: Bits, args: &[TokenStream]) -> TokenStream {
        match bits {
            Bits::And => quote!(#(#args)&*),
            Bits::Or => quote!(#(#args)|*),
            Bits::Xor => quote!(#(#args)^*),
            Bits::Not => quote!(!#(#args)*),
            Bits::WrappingAdd => quote!(i64::wrapping_add(#(#args),*)),
            Bits::WrappingSubtract => quote!(i64::wrapping_sub(#(#args),*)),
            Bits::WrappingMultiply => quote!(i64::wrapping_mul(#(#args),*)),
            Bits::ShiftLeft => self.attempt(expr, quote!(rt::shift_left(#(#args),*))),
            Bits::ShiftRight => self.attempt(expr, quote!(rt::shift_right(#(#args),*))),
            Bits::Wrap => self.attempt(expr, quote!(rt::wrap(#(#args),*))),
            Bits::WrapUnsigned => self.attempt(expr, quote!(rt::wrap_unsigned(#(#args),*))),
        }
    }

    fn construct(&self, constructor: Constructor, values: Vec<TokenStream>) -> TokenStream {
        let shape = self.generator.data.shape(constructor);
        let (name, fields) = (&shape.name, &shape.fields);
        match constructor {
            Constructor::Type(case)
                if let Some(constant) = &self.generator.data.constants[case] =>
            {
                quote!(types::#constant)
            }
            Constructor::Type(_) => {
                quote!(self.intern(TypeKind::#name(types::#name { #(#fields: #values),* })))
            }
            Constructor::Record(id) => {
                self.generator.record(id, quote!(records::#name { #(#fields: #values),* }))
            }
            Constructor::Node(kind) => self.generator.test_node(kind, values),
        }
    }

    /// A string as anything that converts to a `Text`.
    pub(super) fn text(&mut self, expr: &Expr) -> TokenStream {
        match &expr.kind {
            ExprKind::Literal(Literal::Text(text)) => quote!(#text),
            ExprKind::Op(Op::Format, pieces) => self.format(pieces),
            _ => self.value(expr),
        }
    }

    fn format(&mut self, pieces: &[Expr]) -> TokenStream {
        let (mut template, mut args) = (String::new(), Vec::new());
        for piece in pieces {
            if let ExprKind::Literal(Literal::Text(text)) = &piece.kind {
                template += &text.replace('{', "{{").replace('}', "}}");
                continue;
            }
            let value = self.place(piece);
            template += "{}";
            args.push(argument(match piece.ty {
                Ty::Id => quote!(self.text(#value)),
                Ty::Enum(_) => quote!(#value.name()),
                Ty::Place => quote!({
                    let rt::Place { node, name } = #value;
                    name.map_or_else(|| self.kind_of(node).name(), |(name, _)| self.text(name))
                }),
                Ty::Node(_) => quote!(self.kind_of(#value).name()),
                _ => value,
            }));
        }
        quote!(format!(#template #(, #args)*))
    }

    fn rust(&mut self, expr: &Expr, code: &str, names: &[String], values: &[Expr]) -> TokenStream {
        let nameable = names
            .iter()
            .zip(values)
            .filter(|(name, _)| !["self", "Self", "super", "crate", "_"].contains(&name.as_str()));
        let ident = |name: &str| {
            if is_keyword(name) {
                Ident::new_raw(name, Span::call_site())
            } else {
                Ident::new(name, Span::call_site())
            }
        };
        let mut seen: Vec<_> = nameable
            .map(|(name, value)| {
                (ident(name), (self.generator.data.ty(&value.ty), self.value(value)))
            })
            .collect();
        let mentions = |word: &str| code.contains(word) && !names.iter().any(|name| name == word);
        if mentions("tree") {
            seen.push((ident("tree"), (quote!(_), quote!(self.tree))));
        }
        if mentions("host") && self.generator.spec.header.host.is_some() {
            seen.push((ident("host"), (quote!(_), quote!(&mut *self.host.borrow_mut()))));
        }
        let (names, (tys, values)): (Vec<_>, (Vec<_>, Vec<_>)) = seen.into_iter().unzip();
        let bindings = (!names.is_empty()).then(
            || quote!(#[allow(non_snake_case)] let (#(#names,)*): (#(#tys,)*) = (#(#values,)*);),
        );
        let Generator { spec, data, passages, .. } = self.generator;
        let (code, rust_ty) = (passages.block(spec, code, expr.span), data.ty(&expr.ty));
        let result = self.namer.name(Case::Snake, "result");
        match expr.ty {
            Ty::Unit => quote!({ #bindings #code; }),
            Ty::String | Ty::Code | Ty::Big | Ty::Real | Ty::List(_) => {
                quote!({ #bindings let #result = <#rust_ty>::from(#code); #result })
            }
            _ => quote!({ #bindings let #result: #rust_ty = #code; #result }),
        }
    }
}
