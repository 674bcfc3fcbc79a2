//! Strings, bytes and numerals.

use automata::pattern::{Transform, Translation};
use automata::{Char, CharSet};
use engine::{Content, Machine, Run, Value};
use terms::Term;

use super::{Table, containers, integer, object, small, string};
use crate::classes::fail;
use crate::realm::realm;
use crate::types;

pub const TABLE: Table = &[
    ("concat", |machine, operands| {
        let parts = strings(machine, operands)?;
        Ok(Value::Str(machine.text.concat(&parts)?))
    }),
    ("string", |machine, operands| string(machine, &operands[0]).map(Value::Str)),
    ("integer", |machine, operands| integer(machine, &operands[0]).map(Value::Int)),
    ("small", |machine, operands| small(machine, &operands[0]).map(|number| machine.int(number))),
    ("is_constant", |machine, operands| Ok(Value::bool(machine.key_of(&operands[0]).is_some()))),
    // A string as a constant, if it has few values, and else `None`.
    ("constant", |machine, operands| {
        let text = string(machine, &operands[0])?;
        Ok(machine.constant(text)?.map_or(Value::Null, Value::Str))
    }),
    ("as_bytes", |machine, operands| string(machine, &operands[0]).map(Value::Bytes)),
    ("of_bytes", |machine, operands| match types::plain(machine, &operands[0])? {
        Value::Bytes(text) => Ok(Value::Str(text)),
        _ => machine.refuse("something else than `bytes` in this place"),
    }),
    ("starts_with", |machine, operands| {
        let both = strings(machine, operands)?;
        Ok(Value::Bool(machine.text.starts_with(both[0], both[1])?))
    }),
    ("ends_with", |machine, operands| {
        let both = strings(machine, operands)?;
        Ok(Value::Bool(machine.text.ends_with(both[0], both[1])?))
    }),
    ("index_of", |machine, operands| {
        let (both, from) = (strings(machine, &operands[..2])?, integer(machine, &operands[2])?);
        Ok(Value::Int(machine.text.index_of(both[0], both[1], from)?))
    }),
    ("last_index_of", |machine, operands| {
        let (text, word) = (string(machine, &operands[0])?, word(machine, &operands[1])?);
        Ok(Value::Int(machine.text.last_index_of(text, &word)?))
    }),
    ("replace", replace),
    ("trim", |machine, operands| {
        let text = string(machine, &operands[0])?;
        let set = match &operands[1] {
            Value::Null => dialects::python::whitespace(),
            letters => CharSet::from_ranges(word(machine, letters)?.iter().map(|&letter| (letter, letter))),
        };
        Ok(Value::Str(machine.text.trim(
            text,
            set,
            operands[2] == Value::TRUE,
            operands[3] == Value::TRUE,
        )?))
    }),
    ("join", join),
    ("translate", translate),
    ("pad", |machine, operands| {
        let (text, width, filler) =
            (string(machine, &operands[0])?, small(machine, &operands[1])?, word(machine, &operands[2])?);
        Ok(Value::Str(machine.text.pad_start(text, width.max(0) as usize, &filler)?))
    }),
    ("padding", |machine, operands| {
        let (text, width, filler) =
            (string(machine, &operands[0])?, small(machine, &operands[1])?, word(machine, &operands[2])?);
        Ok(Value::Str(machine.text.padding(text, width.max(0) as usize, &filler)?))
    }),
    ("code", |machine, operands| {
        let letter = string(machine, &operands[0])?;
        Ok(Value::Int(machine.text.code(letter)?))
    }),
    ("letter_of", |machine, operands| {
        let code = integer(machine, &operands[0])?;
        Ok(Value::Str(machine.text.letter_of(code)?))
    }),
    ("numeral", |machine, operands| {
        let (number, radix) = (integer(machine, &operands[0])?, small(machine, &operands[1])?);
        Ok(Value::Str(machine.text.numeral(number, radix as u32)?))
    }),
    ("value_of", |machine, operands| {
        let (digits, radix) = (string(machine, &operands[0])?, small(machine, &operands[1])?);
        Ok(Value::Int(machine.text.value_of(digits, radix as u32)?))
    }),
    // Notes that the first operand is the second in UTF-8.
    ("note_encoded", |machine, operands| {
        let both = strings(machine, operands)?;
        // A variable alone may stand for another string on another path.
        if machine.text.depends_on(both[0], both[1]) {
            realm(machine).encoded.borrow_mut().insert(both[0], both[1]);
        }
        Ok(Value::Bytes(both[0]))
    }),
    ("encoded_from", |machine, operands| {
        let text = string(machine, &operands[0])?;
        Ok(realm(machine).encoded.borrow().get(&text).map_or(Value::Null, |&source| Value::Str(source)))
    }),
];

fn strings(machine: &mut Machine, operands: &[Value]) -> Run<Vec<Term>> {
    operands.iter().map(|operand| string(machine, operand)).collect()
}

/// A string that is the same in every run of this path.
pub fn word(machine: &mut Machine, value: &Value) -> Run<terms::Word> {
    let text = string(machine, value)?;
    let constant = machine.constant(text)?.and_then(|text| machine.text.as_word(text));
    constant.map_or_else(|| machine.refuse("a string that depends on the input, in this place,"), Ok)
}

/// The operands are those of `str.replace`.
fn replace(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (all, count) = (strings(machine, &operands[..3])?, small(machine, &operands[3])?);
    let old = machine.constant(all[1])?.unwrap_or(all[1]);
    // No string in memory has this many matches.
    let limit = u32::try_from(count).ok().filter(|&count| count < 1 << 31);
    match limit {
        Some(0) => Ok(Value::Str(all[0])),
        Some(2..) if !machine.text.terms.is_ground(old) => {
            machine.refuse("a count with a word that depends on the input")
        }
        _ => Ok(Value::Str(machine.text.replace_word(all[0], old, all[2], limit)?)),
    }
}

/// The operands are a separator and a tuple.
fn join(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let separator = string(machine, &operands[0])?;
    let content = containers::sequence(machine, &operands[1])?.unwrap_or(Content::Items(Vec::new().into()));
    machine.join(&content, separator, &|machine, item| string(machine, &item)).map(Value::Str)
}

/// The operands are a string and a `dict`. Gives `None` for a table that is no constant.
fn translate(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (text, table) = (string(machine, &operands[0])?, object(machine, &operands[1])?);
    let (mut entries, letters) = (Vec::new(), machine.text.letters(text));
    for key in machine.keys(table)? {
        let engine::Key::Int(code) = key else { continue };
        let code = machine.text.as_small(code).and_then(|code| Char::try_from(code).ok());
        let Some(code) = code.filter(|&code| code <= char::MAX.into() && letters.contains(code)) else {
            continue;
        };
        let image = match machine.read(table, key)? {
            Value::Null => Some(Vec::new()),
            Value::Str(image) => machine.text.as_word(image).map(|image| image.to_vec()),
            Value::Int(image) => machine
                .text
                .as_small(image)
                .filter(|it| (0..=0x10FFFF).contains(it))
                .map(|it| vec![it as Char]),
            _ => None,
        };
        let Some(image) = image else { return Ok(Value::Null) };
        entries.push((vec![code], image));
    }
    if machine.class(table) != types::DICT {
        return Err(fail(machine, "TypeError"));
    }
    Ok(Value::Str(machine.text.transform(text, Transform::Translate(Translation::new(entries)), &[])?))
}
