//! Numbers that are constants: their representation, and their text.

use automata::Char;
use engine::ir::Constant;
use engine::{Machine, Value};

pub const MAX_SAFE: i64 = (1 << 53) - 1;
pub const NAN: Value = Value::Float(f64::NAN);

fn as_safe(number: f64) -> Option<i64> {
    let is_negative_zero = number == 0.0 && number.is_sign_negative();
    (number.fract() == 0.0 && number.abs() <= MAX_SAFE as f64 && !is_negative_zero).then_some(number as i64)
}

pub fn constant(number: f64) -> Constant {
    as_safe(number).map_or(Constant::Float(number), |safe| Constant::Int(safe.into()))
}

pub fn number(m: &mut Machine, number: f64) -> Value {
    as_safe(number).map_or(if number.is_nan() { NAN } else { Value::Float(number) }, |safe| m.int(safe))
}

pub fn as_float(m: &Machine, value: &Value) -> Option<f64> {
    match value {
        Value::Int(term) => m.text.as_small(*term).map(|small| small as f64),
        Value::Float(number) => Some(*number),
        _ => None,
    }
}

/// ToInt32.
pub fn wrapped(number: f64) -> i32 {
    if number.is_finite() { (number.trunc() % 4_294_967_296.0) as i64 as i32 } else { 0 }
}

pub fn to_text(number: f64) -> String {
    if number.is_nan() || number.is_infinite() || number == 0.0 {
        return if number == 0.0 { "0".into() } else { number.to_string().replace("inf", "Infinity") };
    }
    let (sign, shortest) = (if number < 0.0 { "-" } else { "" }, format!("{:e}", number.abs()));
    let (mantissa, exponent) = shortest.split_once('e').unwrap_or((&shortest, "0"));
    let (digits, point) = (mantissa.replace('.', ""), exponent.parse::<isize>().unwrap_or(0) + 1);
    match point {
        1..=21 if digits.len() <= point as usize => format!("{sign}{digits:0<0$}", point as usize),
        1..=21 => format!("{sign}{}.{}", &digits[..point as usize], &digits[point as usize..]),
        -5..=0 => format!("{sign}0.{}{digits}", "0".repeat(point.unsigned_abs())),
        _ => format!("{sign}{mantissa}e{:+}", point - 1),
    }
}

pub fn trimmed(letters: &[Char]) -> String {
    let is_space = |letter: char| dialects::javascript::whitespace().contains(letter.into());
    let text: String = letters.iter().map(|&code| char::from_u32(code).unwrap_or('?')).collect();
    text.trim_matches(is_space).into()
}

/// The value of a decimal numeral, perhaps with a sign, a point and an exponent.
pub fn decimal(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_plain =
        unsigned.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-'));
    text.parse().ok().filter(|_| is_plain || unsigned == "Infinity")
}

/// `None` where the value would have to be rounded in a way that we do not follow.
pub fn from_text(letters: &[Char]) -> Option<f64> {
    let text = trimmed(letters);
    let radix = match text.get(..2).map(str::to_ascii_lowercase).as_deref() {
        _ if text.is_empty() => return Some(0.0),
        Some("0x") => 16,
        Some("0o") => 8,
        Some("0b") => 2,
        _ => return Some(decimal(&text).unwrap_or(f64::NAN)),
    };
    if text.len() == 2 || !text[2..].chars().all(|digit| digit.is_digit(radix)) {
        return Some(f64::NAN);
    }
    u128::from_str_radix(&text[2..], radix).ok().map(|value| value as f64)
}
