//! Expressions, in CPython's order of evaluation.

use super::Lowerer;
use crate::program::code::{Arithmetic, Name, Op};
use crate::program::literal;
use crate::program::value::Value;
use ruff_python_ast::{
    self as ast, BoolOp, CmpOp, ConversionFlag, Expr, FStringPart, InterpolatedStringElement,
    Number, UnaryOp,
};

impl<'a> Lowerer<'a, '_> {
    pub(super) fn expression(&mut self, expr: &'a Expr) {
        self.at(expr, |this| match expr {
            Expr::NoneLiteral(_) => this.constant(Value::None),
            Expr::BooleanLiteral(it) => this.constant(Value::Bool(it.value)),
            Expr::StringLiteral(it) => this.string(it.value.to_str()),
            Expr::NumberLiteral(it) => this.number(it),
            Expr::BytesLiteral(_) => this.constant(Value::unsupported("`bytes`")),
            Expr::EllipsisLiteral(_) => this.constant(Value::unsupported("`...` as a value")),
            Expr::FString(it) => this.formatted(&it.value),
            Expr::Name(it) => this.load(&it.id),
            Expr::Named(it) => {
                this.expression(&it.value);
                this.emit(Op::Copy(0));
                this.assign(&it.target);
            }
            Expr::Attribute(it) => {
                this.expression(&it.value);
                this.prefer_random_module(&it.value);
                this.emit(Op::LoadAttribute(this.attribute(&it.attr)));
            }
            Expr::Subscript(it) => {
                this.expression(&it.value);
                this.expression(&it.slice);
                this.apply("_item");
            }
            Expr::Slice(it) => {
                for part in [&it.lower, &it.upper, &it.step] {
                    this.or_none(part.as_deref());
                }
                this.apply("_slice");
            }
            Expr::BinOp(it) => {
                this.expression(&it.left);
                this.expression(&it.right);
                this.emit(Op::Arithmetic(Arithmetic { operator: it.op, in_place: false }));
            }
            Expr::UnaryOp(it) => {
                this.expression(&it.operand);
                this.apply(match it.op {
                    UnaryOp::Not => "_not",
                    UnaryOp::USub => "_negative",
                    UnaryOp::UAdd => "_positive",
                    UnaryOp::Invert => "_invert",
                });
            }
            Expr::BoolOp(it) => this.short_circuit(it),
            Expr::Compare(it) => this.comparison(it),
            Expr::If(it) => {
                let (otherwise, end) = (this.label(), this.label());
                this.branch(&it.test, false, otherwise);
                this.expression(&it.body);
                this.emit(Op::Jump(end));
                this.place(otherwise);
                this.expression(&it.orelse);
                this.place(end);
            }
            Expr::Tuple(it) => this.tuple(&it.elts),
            Expr::List(it) => this.list(&it.elts),
            Expr::Set(it) => {
                this.list(&it.elts);
                this.call_builtin("set", 1);
            }
            Expr::Dict(it) => this.dictionary(it),
            Expr::ListComp(_) | Expr::SetComp(_) | Expr::DictComp(_) => this.comprehension(expr),
            Expr::Generator(it) => this.generator(expr, it),
            Expr::Lambda(it) => this.lambda(it),
            Expr::Call(it) => this.call(it),
            Expr::Yield(it) if this.in_library() => {
                this.or_none(it.value.as_deref());
                this.emit(Op::Yield);
                this.constant(Value::None);
            }
            Expr::Yield(_) | Expr::YieldFrom(_) => this.refuse_yield(),
            Expr::Await(_) => this.unsupported("`await`"),
            Expr::TString(_) => this.unsupported("a template string"),
            Expr::Starred(_) | Expr::IpyEscapeCommand(_) => this.unsupported("this expression"),
        });
    }

    pub(super) fn refuse_yield(&mut self) {
        self.refuse("`yield` is not supported; return a list, or write a generator expression");
    }

    pub(super) fn attribute(&self, name: &str) -> Name {
        self.program.name(&self.mangled(name))
    }

    fn or_none(&mut self, expr: Option<&'a Expr>) {
        match expr {
            Some(expr) => self.expression(expr),
            None => self.constant(Value::None),
        }
    }

    fn string(&mut self, text: &str) {
        // The parser gives this character for a lone surrogate.
        if text.contains(char::REPLACEMENT_CHARACTER) {
            return self.constant(Value::unsupported("a string with a surrogate or with U+FFFD"));
        }
        self.constant(Value::text(text));
    }

    fn number(&mut self, number: &ast::ExprNumberLiteral) {
        let text = self.text.slice(number.range);
        let value = match number.value {
            Number::Int(_) => literal::integer(text).map(Value::integer),
            Number::Float(_) => literal::decimal(text).map(Value::float),
            Number::Complex { .. } => Some(Value::unsupported("a complex number")),
        };
        self.constant(value.unwrap_or_else(|| Value::unsupported("a number of this size")));
    }

    fn short_circuit(&mut self, operation: &'a ast::ExprBoolOp) {
        let end = self.label();
        let (last, others) = operation.values.split_last().expect("two operands");
        for operand in others {
            self.expression(operand);
            self.emit(Op::Copy(0));
            self.emit(Op::JumpIf(operation.op == BoolOp::Or, end));
            self.emit(Op::Pop);
        }
        self.expression(last);
        self.place(end);
    }

    fn comparison(&mut self, chain: &'a ast::ExprCompare) {
        let (failed, end) = (self.label(), self.label());
        self.expression(&chain.left);
        for (index, (&operator, right)) in chain.ops.iter().zip(&chain.comparators).enumerate() {
            self.expression(right);
            if index + 1 == chain.ops.len() {
                self.compare(operator);
            } else {
                self.emit(Op::Copy(0));
                self.emit(Op::Sink(2));
                self.compare(operator);
                self.emit(Op::Copy(0));
                self.emit(Op::JumpIf(false, failed));
                self.emit(Op::Pop);
            }
        }
        if chain.ops.len() > 1 {
            self.emit(Op::Jump(end));
            self.place(failed);
            self.emit(Op::Sink(1));
            self.emit(Op::Pop);
            self.place(end);
        }
    }

    fn compare(&mut self, operator: CmpOp) {
        match operator {
            CmpOp::In | CmpOp::NotIn => self.apply("_within"),
            CmpOp::Is | CmpOp::IsNot if self.in_library() => self.apply("_same"),
            CmpOp::Is | CmpOp::IsNot => self.apply("_is"),
            _ => self.emit(Op::Compare(operator)),
        }
        if matches!(operator, CmpOp::NotIn | CmpOp::IsNot) {
            self.apply("_not");
        }
    }

    pub(super) fn tuple(&mut self, elements: &'a [Expr]) {
        if elements.iter().any(Expr::is_starred_expr) {
            self.list(elements);
            return self.call_builtin("tuple", 1);
        }
        elements.iter().for_each(|element| self.expression(element));
        self.emit(Op::MakeTuple(elements.len()));
    }

    pub(super) fn list(&mut self, elements: &'a [Expr]) {
        let plain = elements.iter().take_while(|element| !element.is_starred_expr()).count();
        elements[..plain].iter().for_each(|element| self.expression(element));
        self.emit(Op::MakeList(plain));
        for element in &elements[plain..] {
            self.emit(Op::Copy(0));
            self.expression(element.as_starred_expr().map_or(element, |it| &it.value));
            self.apply(if element.is_starred_expr() { "_extend" } else { "_append" });
            self.emit(Op::Pop);
        }
    }

    fn dictionary(&mut self, display: &'a ast::ExprDict) {
        self.apply("_new_dict");
        for item in &display.items {
            self.emit(Op::Copy(0));
            if let Some(key) = &item.key {
                self.expression(key);
                self.expression(&item.value);
                self.emit(Op::Sink(2));
                self.store_item();
            } else {
                self.expression(&item.value);
                self.call_builtin("_merge", 2);
                self.emit(Op::Pop);
            }
        }
    }

    fn formatted(&mut self, value: &'a ast::FStringValue) {
        for part in value {
            match part {
                FStringPart::Literal(literal) => self.string(&literal.value),
                FStringPart::FString(string) => self.interpolate(&string.elements),
            }
        }
        self.concatenate(value.iter().len());
    }

    fn interpolate(&mut self, elements: &'a [InterpolatedStringElement]) {
        for element in elements {
            match element {
                InterpolatedStringElement::Literal(literal) => self.string(&literal.value),
                InterpolatedStringElement::Interpolation(field) => self.field(field),
            }
        }
        self.concatenate(elements.len());
    }

    fn field(&mut self, field: &'a ast::InterpolatedElement) {
        let echo = field.debug_text.as_ref();
        echo.iter().for_each(|echo| self.string(echo.as_str()));
        self.expression(&field.expression);
        match &field.format_spec {
            Some(spec) => self.interpolate(&spec.elements),
            None => self.string(""),
        }
        let conversion = match field.conversion {
            ConversionFlag::None if echo.is_none() || field.format_spec.is_some() => None,
            ConversionFlag::None | ConversionFlag::Repr => Some("repr"),
            ConversionFlag::Str => Some("str"),
            ConversionFlag::Ascii => Some("ascii"),
        };
        if let Some(conversion) = conversion {
            self.emit(Op::Sink(1));
            self.call_builtin(conversion, 1);
            self.emit(Op::Sink(1));
        }
        self.apply("_format");
        self.concatenate(1 + usize::from(echo.is_some()));
    }

    fn concatenate(&mut self, texts: usize) {
        if texts != 1 {
            self.emit(Op::MakeTuple(texts));
            self.string("");
            self.apply("_join");
        }
    }
}
