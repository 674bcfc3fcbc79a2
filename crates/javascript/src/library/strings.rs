//! The methods of strings that take no pattern.

use automata::CharSet;
use automata::pattern::{Pattern, Piece, Replacement, Rule};
use dialects::case::Case;
use dialects::javascript::{Encoding, whitespace};
use engine::{Arguments, Machine, Native, Run, Value};
use strings::{Domain, Form, Unit};
use terms::Term;

use super::intrinsics::constant_text;
use crate::regex::{Regex, parsed};
use crate::runtime::convert::{to_32_bits, to_integer, to_number, to_string};
use crate::runtime::members::letter;
use crate::runtime::numbers::NAN;
use crate::runtime::{as_object, throw, type_error};

pub fn subject(m: &mut Machine, call: &Arguments) -> Run<Term> {
    if call.this.is_nullish() {
        type_error(m, "a method of strings is used on null or undefined")
    } else {
        to_string(m, &call.this)
    }
}

/// An index that is `otherwise` if it is not given.
fn index(m: &mut Machine, value: &Value, otherwise: Term) -> Run<Term> {
    if *value == Value::Undefined { Ok(otherwise) } else { to_integer(m, value) }
}

/// The position within the string that is nearest to an index.
fn clamped(m: &mut Machine, string: Term, index: Term) -> Run<Term> {
    let (zero, length) = (m.text.int(0), m.text.length(string)?);
    let natural = m.text.max(index, zero)?;
    Ok(m.text.min(natural, length)?)
}

/// The subject and the word of `includes` and its kin.
fn with_word(m: &mut Machine, call: &Arguments) -> Run<(Term, Term)> {
    let string = subject(m, call)?;
    if as_object(m, &call.get(0)).is_some() {
        return m.refuse("an object as the string to look for");
    }
    Ok((string, to_string(m, &call.get(0))?))
}

fn from_position(m: &mut Machine, string: Term, position: &Value) -> Run<Term> {
    let (zero, length) = (m.text.int(0), m.text.length(string)?);
    let start = index(m, position, zero)?;
    if start == zero { Ok(string) } else { Ok(m.text.substring(string, start, length)?) }
}

fn substring(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let string = subject(m, call)?;
    let (zero, length) = (m.text.int(0), m.text.length(string)?);
    let (start, end) = (index(m, &call.get(0), zero)?, index(m, &call.get(1), length)?);
    // Past either end the order makes no difference.
    let is_ordered = if end == length || start == zero { Term::TRUE } else { m.text.le(start, end)? };
    let (start, end) = if m.decide(is_ordered)? { (start, end) } else { (end, start) };
    Ok(Value::Str(m.text.substring(string, start, end)?))
}

fn substr(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let string = subject(m, call)?;
    let start = to_integer(m, &call.get(0))?;
    let (zero, mut end) = (m.text.int(0), m.text.length(string)?);
    let mut start = m.text.position(string, start)?;
    if call.get(1) != Value::Undefined {
        let count = to_integer(m, &call.get(1))?;
        start = m.text.max(start, zero)?;
        end = m.text.add(start, count)?;
    }
    Ok(Value::Str(m.text.substring(string, start, end)?))
}

fn last_index_of(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let (mut string, word) = (subject(m, call)?, to_string(m, &call.get(0))?);
    let Some(word) = m.constant(word)?.and_then(|word| m.text.as_word(word)) else {
        return m.refuse("`lastIndexOf` of a string that depends on the input");
    };
    let last = to_number(m, &call.get(1))?;
    if matches!(last, Value::Unknown(_)) {
        return m.refuse("`lastIndexOf` from a position that is not known");
    }
    if last != NAN {
        let (last, zero) = (to_integer(m, &last)?, m.text.int(0));
        let last = m.text.max(last, zero)?;
        let end = m.text.plus(last, word.len() as i64)?;
        string = m.text.substring(string, zero, end)?;
    }
    Ok(Value::Int(m.text.last_index_of(string, &word)?))
}

fn pad(m: &mut Machine, call: &Arguments, at_start: bool) -> Run<Value> {
    let (string, width) = (subject(m, call)?, to_integer(m, &call.get(0))?);
    if as_object(m, &call.get(1)).is_some() {
        return m.refuse("an object as a padding");
    }
    let filler =
        if call.get(1) == Value::Undefined { m.text.terms.text(" ") } else { to_string(m, &call.get(1))? };
    let constants = (
        m.constant(width)?.and_then(|width| m.text.as_small(width)),
        m.constant(filler)?.and_then(|filler| m.text.as_word(filler)),
    );
    let padding = match constants {
        (Some(width), Some(filler)) if at_start => {
            return Ok(Value::Str(m.text.pad_start(string, width.max(0) as usize, &filler)?));
        }
        (Some(width), Some(filler)) => m.text.padding(string, width.max(0) as usize, &filler)?,
        _ => {
            let letters = m.text.letters(filler);
            m.text.unknown_string(letters, "a padding that depends on the input")
        }
    };
    Ok(Value::Str(m.text.concat(&if at_start { [padding, string] } else { [string, padding] })?))
}

fn trim(m: &mut Machine, call: &Arguments, start: bool, end: bool) -> Run<Value> {
    let string = subject(m, call)?;
    Ok(Value::Str(m.text.trim(string, whitespace(), start, end)?))
}

fn change_case(m: &mut Machine, call: &Arguments, case: Case) -> Run<Value> {
    let string = subject(m, call)?;
    Ok(Value::Str(m.text.change_case(string, case, Encoding::Utf16)?))
}

fn from_char_codes(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let mut letters = Vec::new();
    for value in &call.values {
        let code = match to_number(m, value)? {
            Value::Int(code) => code,
            other => to_32_bits(m, &other, false)?,
        };
        let is_unit = m.text.bounds_here(code)?.is_within(strings::Bounds::new(0, 0xFFFF));
        let unit = if is_unit { code } else { m.text.rem(code, 0x10000)? };
        letters.push(m.text.letter_of(unit)?);
    }
    Ok(Value::Str(m.text.concat(&letters)?))
}

/// `split` with a string for its separator.
pub fn split_at_word(m: &mut Machine, string: Term, separator: Term) -> Run<Term> {
    let end = m.text.terminator();
    match m.constant(separator)?.and_then(|word| m.text.as_word(word)) {
        Some(word) if word.is_empty() => {
            let each = Replacement::new(vec![Piece::Group(0), Piece::Char(end)]);
            Ok(m.text.replace(string, &Pattern::ANY, Rule::JAVASCRIPT, each, &[])?)
        }
        Some(word) => Ok(m.text.split_at(string, &Pattern::word(&word), Rule::JAVASCRIPT, 0)?),
        None => {
            let (is_empty, empty, end) = (m.text.is_empty(separator)?, m.text.word(&[]), m.text.word(&[end]));
            if m.decide(is_empty)? {
                return split_at_word(m, string, empty);
            }
            let inner = m.text.app(terms::Op::Replace(terms::Replace::WordAll), &[string, separator, end])?;
            Ok(m.text.list_of(&[inner])?)
        }
    }
}

fn pattern_in(m: &mut Machine, literal: &Value) -> Run<std::rc::Rc<dialects::Parsed>> {
    let Some(regex) = literal.as_object().and_then(|id| m.host::<Regex>(id)) else {
        return m.refuse("this model");
    };
    parsed(m, &regex)
}

/// The arguments are a pattern for the whole string, the name of the construct, and strings that bound its letters.
fn some_string(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let (parsed, reason) = (pattern_in(m, &call.get(0))?, constant_text(m, &call.get(1))?);
    let mut letters = if call.values.len() > 2 { CharSet::EMPTY } else { Unit::Utf16.letters() };
    for source in &call.values[2..] {
        let lang = to_string(m, source).and_then(|source| Ok(m.text.language(source)?))?;
        letters |= m.text.langs.letters(lang);
    }
    let (matching, spelled) = (m.text.language_of_test(&parsed.pattern)?, m.text.langs.over(letters));
    let lang = m.text.langs.and(matching, spelled, &m.text.budget)?;
    Ok(Value::Str(m.text.unknown(Domain::String(lang), &reason)))
}

pub fn native(path: &str) -> Option<Native> {
    Some(match path.strip_prefix("String.prototype").unwrap_or(path) {
        ".charAt" => |m, call| {
            let (string, index) = (subject(m, call)?, to_integer(m, &call.get(0))?);
            Ok(Value::Str(m.text.letter_at(string, index)?))
        },
        ".charCodeAt" => |m, call| {
            let (string, index) = (subject(m, call)?, to_integer(m, &call.get(0))?);
            letter(m, string, index)?.map_or(Ok(NAN), |letter| Ok(Value::Int(m.text.code(letter)?)))
        },
        ".slice" => |m, call| {
            let (string, start) = (subject(m, call)?, to_integer(m, &call.get(0))?);
            let end = if call.get(1) == Value::Undefined { None } else { Some(to_integer(m, &call.get(1))?) };
            Ok(Value::Str(m.text.slice(string, start, end)?))
        },
        ".substring" => substring,
        ".substr" => substr,
        ".indexOf" => |m, call| {
            let (string, word, from) =
                (subject(m, call)?, to_string(m, &call.get(0))?, to_integer(m, &call.get(1))?);
            let (word, from) = (m.constant(word)?.unwrap_or(word), clamped(m, string, from)?);
            let from = m.without_choice(from)?;
            Ok(Value::Int(m.text.index_of(string, word, from)?))
        },
        ".lastIndexOf" => last_index_of,
        ".includes" => |m, call| {
            let (string, word) = with_word(m, call)?;
            let rest = from_position(m, string, &call.get(1))?;
            Ok(Value::Bool(m.text.contains(rest, word)?))
        },
        ".startsWith" => |m, call| {
            let (string, word) = with_word(m, call)?;
            let rest = from_position(m, string, &call.get(1))?;
            Ok(Value::Bool(m.text.starts_with(rest, word)?))
        },
        ".endsWith" => |m, call| {
            let (string, word) = with_word(m, call)?;
            let (zero, length) = (m.text.int(0), m.text.length(string)?);
            let end = index(m, &call.get(1), length)?;
            let front = if end == length { string } else { m.text.substring(string, zero, end)? };
            Ok(Value::Bool(m.text.ends_with(front, word)?))
        },
        ".trim" => |m, call| trim(m, call, true, true),
        ".trimStart" => |m, call| trim(m, call, true, false),
        ".trimEnd" => |m, call| trim(m, call, false, true),
        ".toLowerCase" => |m, call| change_case(m, call, Case::Lower),
        ".toUpperCase" => |m, call| change_case(m, call, Case::Upper),
        ".padStart" => |m, call| pad(m, call, true),
        ".padEnd" => |m, call| pad(m, call, false),
        ".repeat" => |m, call| {
            let (string, number) = (subject(m, call)?, to_number(m, &call.get(0))?);
            let count = to_integer(m, &number)?;
            let is_negative = m.text.is_between(count, i64::MIN, -1)?;
            if number == Value::Float(f64::INFINITY) || m.decide(is_negative)? {
                return throw(m, "RangeError", "a count is not valid");
            }
            Ok(Value::Str(m.text.repeat(string, count)?))
        },
        ".normalize" => |m, call| {
            let string = subject(m, call)?;
            let name =
                if call.get(0) == Value::Undefined { "NFC".into() } else { constant_text(m, &call.get(0))? };
            let Some(form) = Form::named(&name) else {
                return throw(m, "RangeError", "there is no such normal form");
            };
            Ok(Value::Str(m.text.normalize(string, form, Unit::Utf16, Unit::Utf16.letters())?))
        },
        "String.fromCharCode" => from_char_codes,
        "$someString" => some_string,
        // The arguments are a string, a pattern, a pattern for what replaces each match, and the name of the construct.
        "$replaceRoughly" => |m, call| {
            let (string, pattern, values) =
                (to_string(m, &call.get(0))?, pattern_in(m, &call.get(1))?, pattern_in(m, &call.get(2))?);
            let (matching, all, reason) = (
                m.text.language_of_test(&values.pattern)?,
                m.text.langs.over(Unit::Utf16.letters()),
                constant_text(m, &call.get(3))?,
            );
            let values = m.text.langs.and(matching, all, &m.text.budget)?;
            Ok(Value::Str(m.text.replace_roughly(string, &pattern.pattern, values, &reason)?))
        },
        "$matches" => |m, call| {
            let (string, pattern) = (to_string(m, &call.get(0))?, pattern_in(m, &call.get(1))?);
            let list = m.text.find_all(string, &pattern.pattern, Rule::JAVASCRIPT, 0)?;
            m.pieces(list).and_then(|content| crate::runtime::array(m, content))
        },
        _ => return None,
    })
}
