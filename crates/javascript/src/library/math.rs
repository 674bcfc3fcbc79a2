//! `Math`, and the functions between numbers and text.

use automata::pattern::{Pattern, Piece, Rule};
use automata::{Char, CharSet};
use engine::{Arguments, Machine, Native, Run, Value};
use oxc_syntax::operator::BinaryOperator;
use terms::Term;

use crate::runtime::convert::{self, letters_of, to_32_bits, to_number, to_string};
use crate::runtime::numbers::{self, NAN, as_float};
use crate::runtime::{operators, throw};

/// A function that leaves an integer as it is.
fn rounding(m: &mut Machine, call: &Arguments, round: fn(f64) -> f64) -> Run<Value> {
    Ok(match to_number(m, &call.get(0))? {
        Value::Float(number) => numbers::number(m, round(number)),
        Value::Unknown(unknown) => m.number_like(unknown),
        whole => whole,
    })
}

fn extreme(m: &mut Machine, call: &Arguments, is_max: bool) -> Run<Value> {
    let values = call.values.iter().map(|value| to_number(m, value)).collect::<Run<Vec<_>>>()?;
    let none = if is_max { f64::NEG_INFINITY } else { f64::INFINITY };
    values.into_iter().try_fold(Value::Float(none), |best, next| {
        if let Some((one, other)) = as_float(m, &best).zip(as_float(m, &next)) {
            let chosen = if one.total_cmp(&other).is_gt() == is_max { one } else { other };
            return Ok(if one.is_nan() || other.is_nan() { NAN } else { numbers::number(m, chosen) });
        }
        Ok(match (best, next) {
            (Value::Int(one), Value::Int(other)) => {
                Value::Int(if is_max { m.text.max(one, other)? } else { m.text.min(one, other)? })
            }
            (Value::Float(own), other) | (other, Value::Float(own)) if own == none => other,
            _ => m.unknown_number("the greatest or the least of numbers that may not be integers"),
        })
    })
}

fn digits_of(radix: u32) -> CharSet {
    let letters =
        |first: Char| if radix > 10 { CharSet::range(first, first + radix - 11) } else { CharSet::EMPTY };
    CharSet::range(48, 47 + radix.min(10)) | letters(65) | letters(97)
}

fn parse_int(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let (string, radix) = (to_string(m, &call.get(0))?, to_32_bits(m, &call.get(1), true)?);
    let Some(given) = m.constant(radix)?.and_then(|radix| m.text.as_small(radix)) else {
        return Ok(m.unknown_number("`parseInt` with a computed radix"));
    };
    if given != 0 && !(2..=36).contains(&given) {
        return Ok(NAN);
    }
    let radix = if given == 0 { 10 } else { given as u32 };
    // A numeral of this many digits is a safe integer.
    let most = |radix: u32| (53.0 / f64::from(radix).log2()) as u32;
    let is_plain = m.text.matches(string, Pattern::Set(digits_of(radix)).repeat(1, Some(most(radix))))?;
    if m.decide(is_plain)? {
        return convert::small_value(m, string, radix);
    }
    let spaces = Pattern::Set(dialects::javascript::whitespace()).repeat(0, None);
    let start =
        Pattern::sequence([spaces.clone(), Pattern::Set(letters_of("+-")).repeat(0, Some(1))]).at_start();
    let hex = Pattern::sequence([start.clone(), Pattern::letter('0'.into()), Pattern::Set(letters_of("xX"))]);
    let is_hex = if matches!(given, 0 | 16) { m.text.is_found(string, &hex)? } else { Term::FALSE };
    let (start, radix) = if m.decide(is_hex)? { (hex, 16) } else { (start, radix) };
    let pattern = Pattern::sequence([
        start,
        Pattern::Group(1, Box::new(Pattern::Set(digits_of(radix)).repeat(1, None))),
    ]);
    let (found, is_negative) = (
        m.text.is_found(string, &pattern)?,
        m.text.is_found(string, &Pattern::sequence([spaces, Pattern::letter('-'.into())]).at_start())?,
    );
    if !m.decide(found)? {
        return Ok(NAN);
    }
    let digits = m.text.piece_of_first(string, &pattern, Rule::JAVASCRIPT, Piece::Group(1))?;
    let is_short = m.text.matches(digits, Pattern::ANY.repeat(0, Some(most(radix))))?;
    if !m.decide(is_short)? {
        return Ok(m.unknown_number("a very long numeral"));
    }
    let value = convert::small_value(m, digits, radix)?;
    if m.decide(is_negative)? { operators::negate(m, &[value]) } else { Ok(value) }
}

fn parse_float(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let string = to_string(m, &call.get(0))?;
    let Some(text) =
        m.text.as_word(string).filter(|word| word.len() < 400).map(|word| numbers::trimmed(&word))
    else {
        return Ok(m.unknown_number("`parseFloat` of a string that depends on the input"));
    };
    let longest = (0..=text.len()).rev().find_map(|end| numbers::decimal(text.get(..end)?));
    Ok(longest.map_or(NAN, |number| numbers::number(m, number)))
}

/// The arguments are a number and a radix.
fn digits(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let radix =
        if call.get(1) == Value::Undefined { m.text.int(10) } else { convert::to_integer(m, &call.get(1))? };
    let Some(radix) = m.constant(radix)?.and_then(|radix| m.text.as_small(radix)) else {
        return m.refuse("a radix that depends on the input");
    };
    let text = match call.get(0) {
        _ if !(2..=36).contains(&radix) => return throw(m, "RangeError", "a radix is not valid"),
        Value::Int(number) => m.text.numeral(number, radix as u32)?,
        Value::Float(number) if radix == 10 || !number.is_finite() || number == 0.0 => {
            to_string(m, &call.get(0))?
        }
        _ if radix == 10 => to_string(m, &call.get(0))?,
        _ => m.text.unknown_string(
            (digits_of(radix as u32) - CharSet::range(65, 90)) | letters_of("-.NaInfity"),
            "the digits of a number that may be no integer",
        ),
    };
    Ok(Value::Str(text))
}

pub fn native(path: &str) -> Option<Native> {
    Some(match path {
        "Math.floor" => |m, call| rounding(m, call, f64::floor),
        "Math.ceil" => |m, call| rounding(m, call, f64::ceil),
        "Math.trunc" => |m, call| rounding(m, call, f64::trunc),
        "Math.round" => |m, call| {
            rounding(
                m,
                call,
                |number| if number - number.floor() >= 0.5 { number.ceil() } else { number.floor() },
            )
        },
        "Math.max" => |m, call| extreme(m, call, true),
        "Math.min" => |m, call| extreme(m, call, false),
        "Math.pow" => {
            |m, call| operators::arithmetic(m, &[call.get(0), call.get(1)], BinaryOperator::Exponential)
        }
        "parseInt" => parse_int,
        "parseFloat" => parse_float,
        "$digits" => digits,
        _ => return None,
    })
}
