//! Patterns. Where one is wanted, a model may give the text of one, whose dot matches any letter.

use std::rc::Rc;

use automata::pattern::{Piece, Replacement, Rule};
use dialects::{Parsed, python};
use engine::{Id, Kind, Machine, Run, Value};
use strings::Capture;

use super::{Table, integer, object, small, string, text};
use crate::classes::fail;
use crate::realm::{Written, realm};
use crate::types::{self, name_in};

const DOTALL: u32 = 16;
const ASCII: u32 = 256;

struct Regex {
    written: Written,
    /// One that we cannot read is refused only where it is used.
    parsed: Result<Rc<Parsed>, dialects::Error>,
}

pub const TABLE: Table = &[
    ("compile", |machine, operands| {
        let flags = small(machine, &operands[1])? as u32;
        let (text, is_bytes) = match types::plain(machine, &operands[0])? {
            Value::Bytes(text) => (Value::Str(text), true),
            other => (other, false),
        };
        let source = text::word(machine, &text)?;
        let id = compiled(machine, Written { source, flags, is_bytes });
        match &regex(machine, &Value::Object(id))?.parsed {
            Err(error) if !error.message.ends_with("not supported") => Err(refusal(machine, error)),
            _ => Ok(Value::Object(id)),
        }
    }),
    // The source and the flags.
    ("written", |machine, operands| {
        let Written { source, flags, is_bytes } = &regex(machine, &operands[0])?.written;
        let source = machine.text.word(source);
        Ok(Value::items([
            if *is_bytes { Value::Bytes(source) } else { Value::Str(source) },
            machine.int((*flags).into()),
        ]))
    }),
    // The number of groups, and each name with its number.
    ("groups", |machine, operands| {
        let parsed = parsed(machine, &operands[0])?;
        let names = parsed
            .names
            .iter()
            .map(|(name, group)| Value::items([machine.str(name), machine.int((*group).into())]));
        let names = Value::items(names.collect::<Vec<_>>());
        Ok(Value::items([machine.int(parsed.groups.into()), names]))
    }),
    // The least length of a match.
    ("shortest", |machine, operands| {
        let least = parsed(machine, &operands[0])?.pattern.lengths().0;
        Ok(machine.int(least.min(1 << 30) as i64))
    }),
    ("found", |machine, operands| {
        let (parsed, text) = (parsed(machine, &operands[0])?, string(machine, &operands[1])?);
        Ok(Value::Bool(machine.text.is_found(text, &parsed.pattern)?))
    }),
    ("fits", |machine, operands| {
        let (parsed, text) = (parsed(machine, &operands[0])?, string(machine, &operands[1])?);
        Ok(Value::Bool(machine.text.matches(text, parsed.pattern.clone())?))
    }),
    ("before", |machine, operands| piece(machine, operands, Piece::Before)),
    ("after", |machine, operands| piece(machine, operands, Piece::After)),
    ("matched", |machine, operands| piece(machine, operands, Piece::Group(0))),
    ("search", search),
    ("all_matches", |machine, operands| {
        let (parsed, word) = (parsed(machine, &operands[0])?, text::word(machine, &operands[1])?);
        let mut all = Vec::new();
        for found in machine.text.search_word(&word, 0, &parsed.pattern, parsed.groups, Rule::PYTHON)? {
            all.push(Value::items([
                Value::Int(found.start),
                Value::Int(found.end),
                groups(machine, &found.groups)?,
            ]));
        }
        Ok(Value::items(all))
    }),
    ("substitute", substitute),
    ("substitute_by", substitute_by),
    ("split", |machine, operands| {
        let (parsed, text, rule) =
            (parsed(machine, &operands[0])?, string(machine, &operands[1])?, rule(machine, &operands[2])?);
        if !(1..=parsed.groups).all(|group| always_captures(&parsed.pattern, group)) {
            return machine.refuse("a split at a pattern with an optional group");
        }
        let list = machine.text.split_at(text, &parsed.pattern, rule, parsed.groups)?;
        machine.pieces(list).map(Value::from)
    }),
    ("find_all", |machine, operands| {
        let (parsed, text) = (parsed(machine, &operands[0])?, string(machine, &operands[1])?);
        let group =
            parsed.require_group(parsed.groups.min(1), 0).map_err(|error| refusal(machine, &error))?;
        let list = machine.text.find_all(text, &parsed.pattern, Rule::PYTHON, group)?;
        machine.pieces(list).map(Value::from)
    }),
];

fn always_captures(pattern: &automata::pattern::Pattern, group: u32) -> bool {
    use automata::pattern::Pattern;
    match pattern {
        Pattern::Group(number, _) if *number == group => true,
        Pattern::Choice(_) | Pattern::Look { .. } | Pattern::Repeat { min: 0, .. } => false,
        _ => pattern.parts().iter().any(|part| always_captures(part, group)),
    }
}

fn compiled(machine: &mut Machine, written: Written) -> Id {
    let realm = realm(machine);
    let mut patterns = realm.patterns.borrow_mut();
    *patterns.entry(written.clone()).or_insert_with(|| {
        let flags = written.flags | if written.is_bytes { ASCII } else { 0 };
        let parsed = python::parse_with(&written.source, flags, &realm.unicode).map(Rc::new);
        machine.builtin_object(types::PATTERN, Kind::Host(Rc::new(Regex { written, parsed })))
    })
}

pub fn live(machine: &mut Machine, source: &[automata::Char], flags: u32, is_bytes: bool) -> Value {
    Value::Object(compiled(machine, Written { source: source.into(), flags, is_bytes }))
}

fn regex(machine: &mut Machine, pattern: &Value) -> Run<Rc<Regex>> {
    let id = match pattern {
        Value::Str(_) => {
            let source = text::word(machine, pattern)?;
            compiled(machine, Written { source, flags: DOTALL, is_bytes: false })
        }
        _ => object(machine, pattern)?,
    };
    machine.host(id).map_or_else(|| machine.refuse("this pattern"), Ok)
}

fn refusal(machine: &mut Machine, error: &dialects::Error) -> engine::Exit {
    machine.refuse_with(&format!("{error}, at position {} of the pattern", error.offset))
}

pub fn parsed(machine: &mut Machine, pattern: &Value) -> Run<Rc<Parsed>> {
    regex(machine, pattern)?.parsed.clone().map_err(|error| refusal(machine, &error))
}

/// For a count of matches, which is 0 for all.
fn rule(machine: &mut Machine, count: &Value) -> Run<Rule> {
    match small(machine, count)? {
        ..0 => machine.refuse("a negative count"),
        count => Ok(Rule {
            limit: u32::try_from(count).ok().filter(|count| (1..1 << 31).contains(count)),
            ..Rule::PYTHON
        }),
    }
}

fn piece(machine: &mut Machine, operands: &[Value], piece: Piece) -> Run<Value> {
    let (parsed, text) = (parsed(machine, &operands[0])?, string(machine, &operands[1])?);
    Ok(Value::Str(machine.text.piece_of_first(text, &parsed.pattern, Rule::PYTHON, piece)?))
}

fn groups(machine: &mut Machine, captures: &[Capture]) -> Run<Value> {
    let groups = captures
        .iter()
        .map(|capture| machine.either(capture.takes_part, Value::Str(capture.text), Value::Null));
    groups.collect::<Run<Vec<_>>>().map(Value::items)
}

/// The operands are a pattern, a string, a position in it, and the name of a method.
/// Gives the start, the end and the groups, or `None`.
fn search(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (parsed, text) = (parsed(machine, &operands[0])?, string(machine, &operands[1])?);
    let (from, method) = (integer(machine, &operands[2])?, name_in(machine, &operands[3])?);
    let pattern =
        if method == "fullmatch" { parsed.pattern.clone().at_end() } else { parsed.pattern.clone() };
    let found =
        machine.text.search(text, (from, method != "search"), &pattern, parsed.groups, Rule::PYTHON)?;
    if !machine.decide(found.found)? {
        return Ok(Value::Null);
    }
    Ok(Value::items([Value::Int(found.start), Value::Int(found.end), groups(machine, &found.groups)?]))
}

/// The operands are a pattern, a string, a count and a template. One that is no constant is taken as it is.
fn substitute(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (text, rule, template) =
        (string(machine, &operands[1])?, rule(machine, &operands[2])?, string(machine, &operands[3])?);
    let parsed = match &regex(machine, &operands[0])?.parsed {
        Ok(parsed) => parsed.clone(),
        Err(error) => {
            let unknown =
                types::unsupported(machine, &format!("{error}, at position {} of the pattern", error.offset));
            machine.run_unknown(unknown, &[])?;
            return Ok(Value::Str(machine.derived_text(unknown, machine.text.alphabet())));
        }
    };
    let mut inserts = Vec::new();
    let template = match machine.text.as_word(template).filter(|_| operands.len() == 4) {
        Some(word) => python::template(&word, &parsed)
            .map_err(|error| machine.refuse_with(&format!("{error}, in the replacement")))?,
        None => machine.text.template_for(template, &mut inserts),
    };
    Ok(Value::Str(machine.text.replace(text, &parsed.pattern, rule, Replacement::new(template), &inserts)?))
}

/// The operands are a pattern, a string, a count, and a function of a match's start and its groups.
fn substitute_by(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (parsed, text, rule) =
        (parsed(machine, &operands[0])?, string(machine, &operands[1])?, rule(machine, &operands[2])?);
    let function = operands[3].clone();
    let callback = move |machine: &mut Machine, found: &engine::Match| {
        let groups = groups(machine, &found.groups)?;
        match machine.call(&function, Value::Undefined, [Value::Int(found.start), groups])? {
            Value::Null => Ok(machine.text.word(&[])),
            Value::Bytes(_) => Err(fail(machine, "TypeError")),
            image => string(machine, &image),
        }
    };
    machine.replace_each(text, (&parsed.pattern, parsed.groups), rule, Rc::new(callback)).map(Value::Str)
}
