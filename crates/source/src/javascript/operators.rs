//! Conversions and operators.

use oxc_syntax::operator::{BinaryOperator, UnaryOperator};
use terms::{Op, Term};

use super::expression::MAX_INTEGER;
use super::machine::{Machine, Run};
use super::value::{Kind, Value};

impl<'a> Machine<'a, '_, '_> {
    /// The one term of a value whose cases `convert` turns into values of one kind.
    fn converted(
        &mut self,
        value: &Value<'a>,
        convert: impl FnMut(&mut Self, Value<'a>) -> Run<Value<'a>>,
    ) -> Run<Term> {
        match self.each(value, convert)? {
            Value::Bool(term) | Value::Int(term) | Value::Str(term) => Ok(term),
            _ => unreachable!("values of one kind merge into one of that kind"),
        }
    }

    pub fn truthy(&mut self, value: &Value<'a>) -> Run<Term> {
        self.converted(value, |this, value| {
            let is_false = match value {
                Value::Bool(_) => return Ok(value),
                Value::Str(text) => {
                    let empty = this.builder.word(&[]);
                    this.equal_terms(text, empty)?
                }
                Value::Int(number) => {
                    let zero = this.builder.terms.int(0);
                    this.builder.eq(number, zero)?
                }
                _ => this.builder.terms.bool(value.is_primitive()),
            };
            Ok(Value::Bool(this.builder.terms.not(is_false)))
        })
    }

    /// `String(value)`.
    pub fn text(&mut self, value: &Value<'a>) -> Run<Term> {
        self.converted(value, |this, value| match value {
            Value::Str(_) => Ok(value),
            Value::Undefined => Ok(this.string("undefined")),
            Value::Null => Ok(this.string("null")),
            Value::NaN => Ok(this.string("NaN")),
            Value::Bool(test) => {
                let (yes, no) = (this.string("true"), this.string("false"));
                Ok(this.either(test, yes, no))
            }
            Value::Int(number) => this.digits(number).map(Value::Str),
            // A table that is an ordinary object has these under `constructor`, `__proto__` and the like.
            Value::Native(path) if &*path == "Object.prototype" => Ok(this.string("[object Object]")),
            Value::Native(path) if path.starts_with("Object") => {
                let name = path.rsplit('.').next().unwrap_or_default();
                Ok(this.string(&format!("function {name}() {{ [native code] }}")))
            }
            Value::Object(cell) if matches!(this.data(cell)?.kind, Kind::Array) => {
                this.array_method("join", cell, &[])
            }
            _ => this.refuse("an object or a function as a string"),
        })
    }

    fn digits(&mut self, number: Term) -> Run<Term> {
        if matches!(self.builder.terms.op(number), Op::Len) {
            return Ok(self.builder.app(Op::FromInt, &[number])?);
        }
        let (zero, minus) = (self.builder.terms.int(0), self.term_of("-"));
        let (is_negative, size) = (self.builder.lt(number, zero)?, self.builder.app(Op::Abs, &[number])?);
        let digits = self.builder.app(Op::FromInt, &[size])?;
        let signed = self.builder.concat(&[minus, digits])?;
        Ok(self.builder.ite(is_negative, signed, digits))
    }

    /// An argument that is a position or a count; `default` stands for `undefined`.
    pub fn integer(&mut self, value: &Value<'a>, default: Term) -> Run<Term> {
        self.converted(value, |this, value| match value {
            Value::Int(_) => Ok(value),
            Value::Undefined => Ok(Value::Int(default)),
            Value::Null | Value::NaN => Ok(this.number(0)),
            _ => this.refuse("a conversion of this value to a number"),
        })
    }

    pub fn constant_integer(&mut self, value: &Value<'a>, default: i64) -> Run<i64> {
        let default = self.builder.terms.int(default);
        let number = self.integer(value, default)?;
        self.builder
            .as_small(number)
            .map_or_else(|| self.refuse("a number that depends on the input, here,"), Ok)
    }

    pub fn strictly_equal(&mut self, left: &Value<'a>, right: &Value<'a>) -> Run<Term> {
        let same = self.binary(BinaryOperator::StrictEquality, left, right)?;
        self.truthy(&same)
    }

    pub fn unary(&mut self, operator: UnaryOperator, operand: &Value<'a>) -> Run<Value<'a>> {
        self.each(operand, |this, operand| match (operator, &operand) {
            (UnaryOperator::Void, _) => Ok(Value::Undefined),
            (UnaryOperator::LogicalNot, _) => {
                this.truthy(&operand).map(|test| Value::Bool(this.builder.terms.not(test)))
            }
            (UnaryOperator::Typeof, _) => Ok(this.string(match operand {
                Value::Undefined => "undefined",
                Value::Bool(_) => "boolean",
                Value::Int(_) | Value::NaN => "number",
                Value::Str(_) => "string",
                Value::Native(path)
                    if path.ends_with("prototype") || matches!(&*path, "Math" | "console") =>
                {
                    "object"
                }
                Value::Closure(_) | Value::Native(_) => "function",
                _ => "object",
            })),
            (UnaryOperator::UnaryPlus, Value::Int(_)) => Ok(operand),
            (UnaryOperator::UnaryNegation | UnaryOperator::BitwiseNot, Value::Int(number)) => {
                let from = this.builder.terms.int(-i64::from(operator == UnaryOperator::BitwiseNot));
                if this.builder.as_small(*number).is_some_and(|number| i32::try_from(number).is_err()) {
                    return this.refuse("this operator on so large a number");
                }
                Ok(Value::Int(this.builder.sub(from, *number)?))
            }
            _ => this.refuse(&format!("`{}` on this kind of value", operator.as_str())),
        })
    }

    pub fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &Value<'a>,
        right: &Value<'a>,
    ) -> Run<Value<'a>> {
        self.each(left, |this, left| this.each(right, |this, right| this.operate(operator, &left, &right)))
    }

    fn operate(&mut self, operator: BinaryOperator, left: &Value<'a>, right: &Value<'a>) -> Run<Value<'a>> {
        use BinaryOperator::*;
        let is_number = |value: &Value| matches!(value, Value::Int(_) | Value::NaN | Value::Undefined);
        Ok(match (operator, left, right) {
            (StrictEquality | StrictInequality | Equality | Inequality, ..) => {
                let same = self.equal(matches!(operator, Equality | Inequality), left, right)?;
                Value::Bool(if matches!(operator, StrictEquality | Equality) {
                    same
                } else {
                    self.builder.terms.not(same)
                })
            }
            (Addition, ..)
                if [left, right].iter().any(|side| matches!(side, Value::Str(_)) || !side.is_primitive()) =>
            {
                let parts = [self.text(left)?, self.text(right)?];
                Value::Str(self.builder.concat(&parts)?)
            }
            (In, _, Value::Object(cell)) => self.has_property(*cell, left, true)?,
            (Instanceof, ..) if left.is_primitive() => Value::bool(false),
            (_, Value::Int(left), Value::Int(right)) | (_, Value::Str(left), Value::Str(right))
                if operator.is_compare() =>
            {
                let is_strict = matches!(operator, LessThan | GreaterThan);
                // `a < b` is `!(b <= a)`.
                let [low, high] = if matches!(operator, LessThan | GreaterEqualThan) {
                    [*right, *left]
                } else {
                    [*left, *right]
                };
                let weak = match self.builder.terms.sort(low) {
                    terms::Sort::Int => self.builder.le(low, high)?,
                    _ => self.builder.app(Op::LexLe, &[low, high])?,
                };
                Value::Bool(if is_strict { self.builder.terms.not(weak) } else { weak })
            }
            (_, Value::Int(left), Value::Int(right)) => Value::Int(self.arithmetic(operator, *left, *right)?),
            (_, Value::Bool(_) | Value::Null, _) | (_, _, Value::Bool(_) | Value::Null) => {
                let [left, right] = [left, right].map(|side| match *side {
                    Value::Bool(test) => {
                        let (one, zero) = (self.number(1), self.number(0));
                        self.either(test, one, zero)
                    }
                    Value::Null => self.number(0),
                    _ => side.clone(),
                });
                self.operate(operator, &left, &right)?
            }
            _ if is_number(left) && is_number(right) && operator.is_compare() => Value::bool(false),
            _ if is_number(left)
                && is_number(right)
                && operator.is_arithmetic()
                && operator != Exponential =>
            {
                Value::NaN
            }
            _ => return self.refuse(&format!("`{}` on these kinds of values", operator.as_str())),
        })
    }

    fn arithmetic(&mut self, operator: BinaryOperator, left: Term, right: Term) -> Run<Term> {
        use BinaryOperator::*;
        let small = |term| self.builder.as_small(term).and_then(|number| i32::try_from(number).ok());
        let result = match (operator, small(left).zip(small(right))) {
            (Addition, _) => self.builder.app(Op::Add, &[left, right])?,
            (Subtraction, _) => self.builder.sub(left, right)?,
            (Multiplication, _) => self.builder.app(Op::Mul, &[left, right])?,
            (Remainder, Some((left, right @ 1..))) => self.builder.terms.int(left % right),
            (BitwiseAnd, Some((left, right))) => self.builder.terms.int(left & right),
            (BitwiseOR, Some((left, right))) => self.builder.terms.int(left | right),
            (ShiftLeft, Some((left, right))) => self.builder.terms.int(left.wrapping_shl(right as u32)),
            (ShiftRight, Some((left, right))) => self.builder.terms.int(left.wrapping_shr(right as u32)),
            _ => return self.refuse(&format!("`{}` on these numbers", operator.as_str())),
        };
        if self.builder.terms.is_ground(result)
            && self.builder.as_small(result).is_none_or(|number| number.abs() > MAX_INTEGER)
        {
            return self.refuse("a number that is no safe integer");
        }
        Ok(result)
    }

    fn equal(&mut self, is_loose: bool, left: &Value<'a>, right: &Value<'a>) -> Run<Term> {
        let same = match (left, right) {
            (Value::Bool(left), Value::Bool(right))
            | (Value::Int(left), Value::Int(right))
            | (Value::Str(left), Value::Str(right)) => {
                return self.equal_terms(*left, *right);
            }
            (Value::NaN, _) | (_, Value::NaN) => false,
            _ if is_loose && (left.is_nullish() || right.is_nullish()) => {
                left.is_nullish() && right.is_nullish()
            }
            _ if is_loose && (left.is_primitive() || right.is_primitive()) => {
                return self.refuse("`==` between different kinds of values");
            }
            _ => left.is(right),
        };
        Ok(self.builder.terms.bool(same))
    }
}
