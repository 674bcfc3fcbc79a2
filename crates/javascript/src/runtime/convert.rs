//! Conversions between the sorts of values.

use automata::CharSet;
use automata::pattern::Pattern;
use engine::{Kind, Machine, Run, Value};
use strings::{Bounds, Domain, Unit};
use terms::Term;

use super::numbers::{self, NAN};
use super::{PRIMITIVE, as_object, is_callable, text, type_error};
use crate::builtins;

/// Stands for an infinite index.
const FAR: i64 = 1 << 50;

pub fn truth(m: &mut Machine, value: &Value) -> Run<Term> {
    let is_false = match *value {
        Value::Bool(test) => return Ok(test),
        Value::Unknown(unknown) => return Ok(unknown.truth),
        Value::Int(number) => m.text.is_between(number, 0, 0)?,
        Value::Str(string) => m.text.is_empty(string)?,
        Value::Float(number) => m.text.terms.bool(number == 0.0 || number.is_nan()),
        Value::Object(_) => Term::FALSE,
        Value::Undefined | Value::Null | Value::Absent => Term::TRUE,
        _ => return m.refuse("this value"),
    };
    Ok(m.text.not(is_false))
}

/// `hint` is `string`, `number` or `default`. An unknown value stays unknown, but runs no more code.
pub fn to_primitive(m: &mut Machine, value: &Value, hint: &str) -> Run<Value> {
    let value = m.pick(value)?;
    match value {
        Value::Unknown(unknown) if !unknown.is_number => m.run_unknown(unknown, &[]),
        _ if as_object(m, &value).is_some() => {
            let hint = text(m, hint);
            builtins::call_model(m, "$toPrimitive", [value, hint])
        }
        _ => Ok(value),
    }
}

pub fn to_string(m: &mut Machine, value: &Value) -> Run<Term> {
    Ok(match to_primitive(m, value, "string")? {
        Value::Str(string) => string,
        Value::Undefined | Value::Absent => m.text.terms.text("undefined"),
        Value::Null => m.text.terms.text("null"),
        Value::Bool(test) => {
            let words = [m.text.terms.text("true"), m.text.terms.text("false")];
            m.text.ite(test, words[0], words[1])
        }
        Value::Int(number) => m.text.numeral(number, 10)?,
        Value::Float(number) => m.text.terms.text(&numbers::to_text(number)),
        Value::Unknown(unknown) if unknown.is_number => {
            m.derived_text(unknown, letters_of("0123456789+-.eNaInfity"))
        }
        Value::Unknown(unknown) => m.derived_text(unknown, Unit::Utf16.letters()),
        _ => return type_error(m, "a symbol is taken for a string"),
    })
}

pub fn letters_of(text: &str) -> CharSet {
    CharSet::from_ranges(text.chars().map(|letter| (letter.into(), letter.into())))
}

/// An `Int`, a `Float` or an unknown number.
pub fn to_number(m: &mut Machine, value: &Value) -> Run<Value> {
    Ok(match to_primitive(m, value, "number")? {
        number @ (Value::Int(_) | Value::Float(_)) => number,
        Value::Undefined | Value::Absent => NAN,
        Value::Null => m.int(0),
        Value::Bool(test) => {
            let values = [m.text.int(1), m.text.int(0)];
            Value::Int(m.text.ite(test, values[0], values[1]))
        }
        Value::Str(string) => return number_of_string(m, string),
        Value::Unknown(unknown) if unknown.is_number => Value::Unknown(unknown),
        Value::Unknown(unknown) => m.number_like(unknown),
        _ => return type_error(m, "a symbol is taken for a number"),
    })
}

fn number_of_string(m: &mut Machine, string: Term) -> Run<Value> {
    let string =
        if m.text.is_choice_of_constants(string) { m.constant(string)?.unwrap_or(string) } else { string };
    if let Some(word) = m.text.as_word(string) {
        return Ok(match numbers::from_text(&word) {
            Some(number) => numbers::number(m, number),
            None => m.unknown_number("a very long numeral"),
        });
    }
    let is_short = m.text.matches(string, Pattern::Set(CharSet::DIGITS).repeat(1, Some(15)))?;
    if m.decide(is_short)? {
        return small_value(m, string, 10);
    }
    let usable = letters_of("0123456789abcdefABCDEF+-.xXoOInity") | dialects::javascript::whitespace();
    let may_be_number = m.text.is_over(string, usable)?;
    Ok(if m.decide(may_be_number)? { m.unknown_number("the number that a string stands for") } else { NAN })
}

/// The value of digits that are known to stand for a safe integer.
pub fn small_value(m: &mut Machine, digits: Term, radix: u32) -> Run<Value> {
    Ok(Value::Int(m.text.value_of(digits, radix)?))
}

/// ToIntegerOrInfinity, for an index or a count.
pub fn to_integer(m: &mut Machine, value: &Value) -> Run<Term> {
    Ok(match to_number(m, value)? {
        Value::Int(number) => number,
        Value::Float(number) => m.text.int((number as i64).clamp(-FAR, FAR)),
        Value::Unknown(unknown) => m.derived(unknown, Domain::Int(Bounds::ANY)),
        _ => return m.refuse("this number"),
    })
}

/// ToInt32, or ToUint32.
pub fn to_32_bits(m: &mut Machine, number: &Value, is_signed: bool) -> Run<Term> {
    let low = if is_signed { i64::from(i32::MIN) } else { 0 };
    let range = Bounds::new(low, low + i64::from(u32::MAX));
    let whole = match to_number(m, number)? {
        Value::Int(number) if m.text.bounds_here(number)?.is_within(range) => return Ok(number),
        Value::Int(number) => number,
        Value::Float(number) => m.text.int(numbers::wrapped(number).into()),
        Value::Unknown(unknown) => return Ok(m.derived(unknown, Domain::Int(range))),
        _ => return m.refuse("this number"),
    };
    let shifted = m.text.plus(whole, -low)?;
    let wrapped = m.text.rem(shifted, 1 << 32)?;
    Ok(m.text.plus(wrapped, low)?)
}

/// A string, a symbol, an integer, which stands for its numeral, or an unknown value.
pub fn to_key(m: &mut Machine, value: &Value) -> Run<Value> {
    Ok(match to_primitive(m, value, "string")? {
        Value::Str(string) if m.text.is_choice_of_constants(string) => {
            Value::Str(m.constant(string)?.unwrap_or(string))
        }
        key @ (Value::Str(_) | Value::Int(_) | Value::Object(_) | Value::Unknown(_)) => key,
        other => Value::Str(to_string(m, &other)?),
    })
}

pub fn to_object(m: &mut Machine, value: &Value) -> Run<Value> {
    let class = match value {
        Value::Undefined | Value::Null | Value::Absent => {
            return type_error(m, "null or undefined is taken for an object");
        }
        Value::Str(_) => "String",
        Value::Int(_) | Value::Float(_) => "Number",
        Value::Bool(_) => "Boolean",
        Value::Unknown(unknown) => return m.run_unknown(*unknown, &[]),
        _ if as_object(m, value).is_some() => return Ok(value.clone()),
        _ => return m.refuse("a symbol as an object"),
    };
    let wrapper = m.new_object(class, Kind::Plain);
    m.write(wrapper, PRIMITIVE, value.clone())?;
    Ok(Value::Object(wrapper))
}

pub fn type_of(m: &mut Machine, value: &Value) -> Run<Value> {
    m.note_type_test(value);
    let name = match value {
        Value::Undefined | Value::Absent => "undefined",
        Value::Bool(_) => "boolean",
        Value::Int(_) | Value::Float(_) => "number",
        Value::Str(_) => "string",
        Value::Unknown(unknown) if unknown.is_number => "number",
        &Value::Unknown(unknown) => {
            let mut name = m.text.terms.text("object");
            for other in ["undefined", "boolean", "number", "bigint", "string", "symbol", "function"] {
                let (is_it, other) = (m.unknown_test(unknown), m.text.terms.text(other));
                name = m.text.ite(is_it, other, name);
            }
            return Ok(Value::Str(name));
        }
        _ if is_callable(m, value) => "function",
        Value::Object(_) if as_object(m, value).is_none() => "symbol",
        _ => "object",
    };
    Ok(text(m, name))
}
