//! The binary operators.

use engine::ir::Primitive;
use engine::{Machine, Run, Value};
use oxc_syntax::operator::BinaryOperator;
use strings::{Bounds, Unit};
use terms::{Op, Term};

use super::convert::{to_32_bits, to_number, to_primitive, to_string};
use super::numbers::{self, MAX_SAFE, NAN, as_float};
use super::{as_object, members};
use crate::builtins;

const SAFE: Bounds = Bounds::new(-MAX_SAFE, MAX_SAFE);
/// A counter of a loop has no bound. Adding a letter's code or a length to it is taken to be exact.
const STEP: Bounds = Bounds::new(-(1 << 21), 1 << 21);
const LENGTHS: Bounds = Bounds::new(-(1 << 41), 1 << 41);
const INEXACT: &str = "arithmetic that may leave the integers";

pub fn binary(operator: BinaryOperator) -> Primitive {
    use BinaryOperator as B;
    let run: fn(&mut Machine, &[Value]) -> Run<Value> = match operator {
        B::StrictEquality => |m, both| strictly_equal(m, &both[0], &both[1]).map(Value::Bool),
        B::StrictInequality => {
            |m, both| strictly_equal(m, &both[0], &both[1]).map(|test| Value::Bool(m.text.not(test)))
        }
        B::Equality => |m, both| loosely_equal(m, &both[0], &both[1]).map(Value::Bool),
        B::Inequality => {
            |m, both| loosely_equal(m, &both[0], &both[1]).map(|test| Value::Bool(m.text.not(test)))
        }
        B::LessThan => |m, both| compare(m, both, false, true),
        B::LessEqualThan => |m, both| compare(m, both, false, false),
        B::GreaterThan => |m, both| compare(m, both, true, true),
        B::GreaterEqualThan => |m, both| compare(m, both, true, false),
        B::Addition => add,
        B::Subtraction => |m, both| arithmetic(m, both, B::Subtraction),
        B::Multiplication => |m, both| arithmetic(m, both, B::Multiplication),
        B::Division => |m, both| arithmetic(m, both, B::Division),
        B::Remainder => |m, both| arithmetic(m, both, B::Remainder),
        B::Exponential => |m, both| arithmetic(m, both, B::Exponential),
        B::ShiftLeft => |m, both| bits(m, both, B::ShiftLeft),
        B::ShiftRight => |m, both| bits(m, both, B::ShiftRight),
        B::ShiftRightZeroFill => |m, both| bits(m, both, B::ShiftRightZeroFill),
        B::BitwiseOR => |m, both| bits(m, both, B::BitwiseOR),
        B::BitwiseXOR => |m, both| bits(m, both, B::BitwiseXOR),
        B::BitwiseAnd => |m, both| bits(m, both, B::BitwiseAnd),
        B::In => |m, both| match &both[1] {
            object @ Value::Unknown(_) => members::has(m, object, &both[0]).map(Value::bool),
            object if as_object(m, object).is_some() => members::has(m, object, &both[0]).map(Value::bool),
            _ => super::type_error(m, "`in` is used on a primitive"),
        },
        B::Instanceof => |m, both| {
            m.note_type_test(&both[0]);
            builtins::call_model(m, "$instanceOf", both)
        },
    };
    Primitive { name: operator.as_str(), only_reads: operator != B::Instanceof, run }
}

pub fn strictly_equal(m: &mut Machine, left: &Value, right: &Value) -> Run<Term> {
    for (one, other) in [(left, right), (right, left)] {
        match (one, other) {
            (&Value::Unknown(unknown), other) => {
                let is_other = unknown.is_number
                    && !matches!(other, Value::Int(_) | Value::Float(_) | Value::Unknown(_));
                return Ok(if is_other { Term::FALSE } else { m.unknown_test(unknown) });
            }
            (&Value::Int(number), &Value::Float(0.0)) => {
                return Ok(m.text.is_between(number, 0, 0)?);
            }
            (Value::Str(_), other) if other.as_str().is_none() => m.note_type_test(one),
            _ => {}
        }
    }
    Ok(match (left, right) {
        (&Value::Bool(one), &Value::Bool(other))
        | (&Value::Int(one), &Value::Int(other))
        | (&Value::Str(one), &Value::Str(other)) => m.text.eq(one, other)?,
        (Value::Float(one), Value::Float(other)) => m.text.terms.bool(one == other),
        _ => m.text.terms.bool(left == right),
    })
}

fn loosely_equal(m: &mut Machine, left: &Value, right: &Value) -> Run<Term> {
    let is_object = [left, right].map(|value| as_object(m, value).is_some());
    match (left, right) {
        (&Value::Unknown(unknown), other) | (other, &Value::Unknown(unknown)) => {
            if !other.is_nullish() && (!unknown.is_number || is_object.contains(&true)) {
                m.run_unknown(unknown, std::slice::from_ref(other))?;
            }
            Ok(m.unknown_test(unknown))
        }
        _ if left.is_nullish() && right.is_nullish() => Ok(Term::TRUE),
        _ if left.is_nullish() || right.is_nullish() || is_object == [true, true] => {
            strictly_equal(m, left, right)
        }
        _ if is_object.contains(&true) => {
            let both = [to_primitive(m, left, "default")?, to_primitive(m, right, "default")?];
            loosely_equal(m, &both[0], &both[1])
        }
        (Value::Object(_), _)
        | (_, Value::Object(_))
        | (Value::Str(_), Value::Str(_))
        | (Value::Bool(_), Value::Bool(_)) => strictly_equal(m, left, right),
        _ => {
            let both = [to_number(m, left)?, to_number(m, right)?];
            strictly_equal(m, &both[0], &both[1])
        }
    }
}

fn compare(m: &mut Machine, both: &[Value], is_swapped: bool, is_strict: bool) -> Run<Value> {
    let mut both = [to_primitive(m, &both[0], "number")?, to_primitive(m, &both[1], "number")?];
    if is_swapped {
        both.reverse();
    }
    match both {
        [Value::Str(left), Value::Str(right)] => {
            let ordered =
                if is_strict { m.text.is_ordered(right, left)? } else { m.text.is_ordered(left, right)? };
            return Ok(Value::Bool(if is_strict { m.text.not(ordered) } else { ordered }));
        }
        [Value::Unknown(unknown), _] | [_, Value::Unknown(unknown)]
            if both.iter().all(|value| value.as_object().is_none()) =>
        {
            return Ok(Value::Bool(m.unknown_test(unknown)));
        }
        _ => {}
    }
    let both = [to_number(m, &both[0])?, to_number(m, &both[1])?];
    if let Some((left, right)) = as_float(m, &both[0]).zip(as_float(m, &both[1])) {
        return Ok(Value::bool(left < right || (!is_strict && left == right)));
    }
    let whole = |float: f64| float.clamp(-(MAX_SAFE as f64) - 2.0, MAX_SAFE as f64 + 2.0) as i64;
    Ok(Value::Bool(match both {
        [Value::Int(left), Value::Int(right)] if is_strict => m.text.lt(left, right)?,
        [Value::Int(left), Value::Int(right)] => m.text.le(left, right)?,
        [Value::Float(float), _] | [_, Value::Float(float)] if float.is_nan() => Term::FALSE,
        [Value::Int(_), Value::Float(f64::INFINITY)] | [Value::Float(f64::NEG_INFINITY), Value::Int(_)] => {
            Term::TRUE
        }
        [Value::Int(left), Value::Float(right)] => m.text.is_between(
            left,
            i64::MIN,
            if is_strict { whole(right.ceil()) - 1 } else { whole(right.floor()) },
        )?,
        [Value::Float(left), Value::Int(right)] => m.text.is_between(
            right,
            if is_strict { whole(left.floor()) + 1 } else { whole(left.ceil()) },
            i64::MAX,
        )?,
        [Value::Unknown(unknown), _] | [_, Value::Unknown(unknown)] => m.unknown_test(unknown),
        _ => return m.refuse("this comparison"),
    }))
}

fn add(m: &mut Machine, both: &[Value]) -> Run<Value> {
    let both = [to_primitive(m, &both[0], "default")?, to_primitive(m, &both[1], "default")?];
    if both.iter().any(|value| value.as_str().is_some()) {
        let mut parts = Vec::new();
        for value in &both {
            parts.push(match *value {
                Value::Unknown(unknown) if !unknown.is_number => {
                    m.derived_text(unknown, Unit::Utf16.letters())
                }
                _ => to_string(m, value)?,
            });
        }
        return Ok(Value::Str(m.text.concat(&parts)?));
    }
    arithmetic(m, &both, BinaryOperator::Addition)
}

/// An unknown value may be a string or a BigInt, and so may what is computed from it.
fn unknown_operand(m: &mut Machine, both: &[Value]) -> Run<Option<Value>> {
    let unknown = both.iter().find_map(|value| {
        if let Value::Unknown(unknown) = value { Some(*unknown).filter(|own| !own.is_number) } else { None }
    });
    unknown.map(|unknown| m.run_unknown(unknown, both)).transpose()
}

pub fn arithmetic(m: &mut Machine, both: &[Value], operator: BinaryOperator) -> Run<Value> {
    use BinaryOperator as B;
    if let Some(result) = unknown_operand(m, both)? {
        return Ok(result);
    }
    let mut both = [to_number(m, &both[0])?, to_number(m, &both[1])?];
    for value in both.iter_mut().filter(|_| !matches!(operator, B::Addition | B::Subtraction)) {
        if let Value::Int(number) = *value {
            *value = Value::Int(m.constant(number)?.unwrap_or(number));
        }
    }
    if let Some((left, right)) = as_float(m, &both[0]).zip(as_float(m, &both[1])) {
        let result = match operator {
            B::Addition => left + right,
            B::Subtraction => left - right,
            B::Multiplication => left * right,
            B::Division => left / right,
            B::Remainder => left % right,
            _ if right.is_nan() || (left.abs() == 1.0 && right.is_infinite()) => f64::NAN,
            // Libraries differ in the last digit of other powers.
            _ if left.fract() == 0.0
                && right.fract() == 0.0
                && right >= 0.0
                && left.powf(right).abs() <= MAX_SAFE as f64 =>
            {
                left.powf(right)
            }
            _ if [left, right].iter().any(|number| !number.is_finite() || *number == 0.0)
                || (left == 2.0 && right.fract() == 0.0) =>
            {
                left.powf(right)
            }
            _ => return Ok(m.unknown_number("a power that is no safe integer")),
        };
        return Ok(numbers::number(m, result));
    }
    let (left, right) = match both {
        [Value::Int(left), Value::Int(right)] => (left, right),
        [Value::Float(float), _] | [_, Value::Float(float)]
            if float.is_nan() && operator != B::Exponential =>
        {
            return Ok(NAN);
        }
        [Value::Unknown(unknown), _] | [_, Value::Unknown(unknown)] => return Ok(m.number_like(unknown)),
        _ => return Ok(m.unknown_number(INEXACT)),
    };
    let bounds = [m.text.bounds(left), m.text.bounds(right)];
    let result = match (operator, m.text.as_small(right)) {
        (B::Addition, _) => m.text.add(left, right)?,
        (B::Subtraction, _) => m.text.sub(left, right)?,
        // A product or a remainder of other signs can be minus zero.
        (B::Multiplication, _)
            if bounds.iter().all(|own| own.low >= 0)
                || bounds.iter().any(|own| own.low > 0)
                    && !bounds.contains(&Bounds::new(0, 0))
                    && bounds.iter().any(|own| own.low == own.high) =>
        {
            m.text.mul(left, right)?
        }
        (B::Remainder, Some(divisor @ 1..)) if bounds[0].low >= 0 => m.text.rem(left, divisor)?,
        _ => return Ok(m.unknown_number(INEXACT)),
    };
    let is_step = matches!(operator, B::Addition | B::Subtraction)
        && (is_small(m, left) || is_small(m, right))
        && !has_large_parts(m, left, right);
    Ok(if is_step || m.text.bounds(result).is_within(SAFE) {
        Value::Int(result)
    } else {
        m.unknown_number(INEXACT)
    })
}

fn is_small(m: &mut Machine, number: Term) -> bool {
    let bounds = m.text.bounds(number);
    let is_near_zero = bounds.low <= STEP.high && bounds.high >= STEP.low;
    bounds.is_within(STEP)
        || (is_near_zero
            && bounds.is_within(LENGTHS)
            && !matches!(m.text.terms.op(number), Op::Mul | Op::Ite))
}

/// Whether an operand is close to the end of the safe integers by its own constant.
fn has_large_parts(m: &mut Machine, left: Term, right: Term) -> bool {
    [left, right].into_iter().map(|operand| m.text.bounds(operand)).any(|own| {
        [own.low, own.high]
            .into_iter()
            .any(|bound| bound != i64::MIN && bound != i64::MAX && bound.abs() > MAX_SAFE / 2)
    })
}

fn bits(m: &mut Machine, both: &[Value], operator: BinaryOperator) -> Run<Value> {
    use BinaryOperator as B;
    if let Some(result) = unknown_operand(m, both)? {
        return Ok(result);
    }
    let is_signed = operator != B::ShiftRightZeroFill;
    let both = [to_number(m, &both[0])?, to_number(m, &both[1])?];
    let (left, right) = (to_32_bits(m, &both[0], is_signed)?, to_32_bits(m, &both[1], true)?);
    let compute = move |values: &[i64]| match operator {
        B::ShiftLeft => (values[0] as i32).wrapping_shl(values[1] as u32).into(),
        B::BitwiseAnd => values[0] & values[1],
        B::BitwiseOR => values[0] | values[1],
        B::BitwiseXOR => values[0] ^ values[1],
        _ => values[0] >> (values[1] & 31),
    };
    let result = match (operator, m.text.as_small(left), m.text.as_small(right)) {
        (_, Some(left), Some(right)) => m.text.int(compute(&[left, right])),
        (B::BitwiseXOR, _, Some(-1)) => m.text.sub(right, left)?,
        (B::BitwiseAnd, ..) => m.text.bit_and(left, right)?,
        (B::BitwiseOR | B::BitwiseXOR, ..) => m.text.bit_or(left, right, operator == B::BitwiseXOR)?,
        (B::ShiftLeft, _, Some(count)) => {
            let factor = m.text.int(1 << (count & 31));
            let product = m.text.mul(factor, left)?;
            to_32_bits(m, &Value::Int(product), true)?
        }
        (_, _, Some(count)) => m.text.div(left, 1 << (count & 31))?,
        _ => {
            let all = if is_signed {
                Bounds::new(i32::MIN.into(), i32::MAX.into())
            } else {
                Bounds::new(0, u32::MAX.into())
            };
            m.text.computed(&[left, right], compute, all, "a shift by a count that depends on the input")?
        }
    };
    Ok(Value::Int(result))
}

pub fn negate(m: &mut Machine, operand: &[Value]) -> Run<Value> {
    if let Some(result) = unknown_operand(m, operand)? {
        return Ok(result);
    }
    match to_number(m, &operand[0])? {
        Value::Float(number) => Ok(numbers::number(m, -number)),
        Value::Int(number) => {
            let (zero, is_zero) = (m.text.int(0), m.text.is_between(number, 0, 0)?);
            Ok(if m.decide(is_zero)? { Value::Float(-0.0) } else { Value::Int(m.text.sub(zero, number)?) })
        }
        Value::Unknown(unknown) => Ok(m.number_like(unknown)),
        _ => m.refuse("this number"),
    }
}
