//! Sequences: lengths, items, slices and iteration.

use std::rc::Rc;

use automata::pattern::{Pattern, Rule};
use engine::{Consumer, Content, Machine, Run, Value};
use terms::Term;

use super::{Table, dicts, integer, object, small};
use crate::calls::COROUTINE;
use crate::classes::{self, fail};
use crate::models;
use crate::types::{self, as_int, as_tuple, new_list, unknown_of, with_unknown};

pub const TABLE: Table = &[
    ("new_list", |machine, operands| {
        let content = collected(machine, &operands[0])?;
        new_list(machine, content)
    }),
    ("content", |machine, operands| collected(machine, &operands[0]).map(Value::from)),
    ("unordered", |machine, operands| dicts::unordered(machine, &operands[0])),
    ("set_content", |machine, operands| {
        let (list, content) = (object(machine, &operands[0])?, collected(machine, &operands[1])?);
        machine.set_content(list, content).map(|()| Value::Null)
    }),
    ("push", |machine, operands| {
        let list = object(machine, &operands[0])?;
        machine.push(list, operands[1].clone()).map(|()| Value::Null)
    }),
    ("is_listed", |_, operands| Ok(Value::bool(matches!(operands[0], Value::Items(_))))),
    ("shuffled", |machine, operands| {
        collected(machine, &operands[0]).and_then(|it| machine.blurred(&it)).map(Value::from)
    }),
    ("length", |machine, operands| length(machine, &operands[0]).map(Value::Int)),
    ("nth", |machine, operands| {
        let index = small(machine, &operands[1])? as usize;
        Ok(values(machine, &operands[0])?.get(index).cloned().unwrap_or(Value::Null))
    }),
    ("item", item),
    ("slice", slice),
    ("iterable", |machine, operands| match operands[0] {
        Value::Null | Value::Bool(_) | Value::Int(_) | Value::Float(_) => Err(fail(machine, "TypeError")),
        _ => Ok(operands[0].clone()),
    }),
];

/// The content of a tuple or of a list.
pub fn sequence(machine: &mut Machine, value: &Value) -> Run<Option<Content>> {
    match *value {
        Value::Object(id) if machine.class(id) == types::LIST => machine.content(id).map(Some),
        _ => Ok(as_tuple(value)),
    }
}

fn collected(machine: &mut Machine, source: &Value) -> Run<Content> {
    sequence(machine, source)?.map_or_else(|| machine.collect(source), Ok)
}

/// The values of something whose length does not depend on the input.
pub fn values(machine: &mut Machine, source: &Value) -> Run<Vec<Value>> {
    let content = collected(machine, source)?;
    machine.items(&content)
}

pub fn length(machine: &mut Machine, value: &Value) -> Run<Term> {
    match (value, sequence(machine, value)?) {
        (&(Value::Str(text) | Value::Bytes(text)), _) => Ok(machine.text.length(text)?),
        (_, Some(content)) => machine.count(&content),
        (&Value::Object(id), _) if dicts::has_keys(machine, id) => {
            let count = machine.keys(id)?.len();
            Ok(machine.text.int(count as i64))
        }
        _ => models::call(machine, "_length_of", [value.clone()]).and_then(|count| integer(machine, &count)),
    }
}

fn is_negative(machine: &mut Machine, index: Term) -> Run<bool> {
    let zero = machine.text.int(0);
    let is_negative = machine.text.lt(index, zero)?;
    machine.decide(is_negative)
}

fn item(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (container, key) = (&operands[0], &operands[1]);
    if let Some(result) = with_unknown(machine, operands.split_at(1).0)? {
        return with_unknown(machine, operands).map(|all| all.unwrap_or(result));
    }
    let found = match (container, as_int(machine, key)) {
        (&Value::Object(id), _) if machine.class(id) == types::DICT => {
            let found = dicts::get(machine, id, key)?;
            let found = machine.pick(&found)?;
            return if found.is_absent() { Err(fail(machine, "KeyError")) } else { Ok(found) };
        }
        (&Value::Str(text), Some(index)) => letter(machine, text, index)?.map_or(Value::Absent, Value::Str),
        (&Value::Bytes(text), Some(index)) => match letter(machine, text, index)? {
            Some(letter) => Value::Int(machine.text.code(letter)?),
            None => Value::Absent,
        },
        (_, Some(mut index)) if let Some(content) = sequence(machine, container)? => {
            if is_negative(machine, index)? {
                let count = machine.count(&content)?;
                index = machine.text.add(index, count)?;
            }
            machine.item(&content, index)?
        }
        _ => return models::call(machine, "_subscript", operands),
    };
    if found.is_absent() { Err(fail(machine, "IndexError")) } else { Ok(found) }
}

fn letter(machine: &mut Machine, text: Term, index: Term) -> Run<Option<Term>> {
    let (length, zero) = (machine.text.length(text)?, machine.text.int(0));
    let (is_inside, position) = if is_negative(machine, index)? {
        let position = machine.text.add(length, index)?;
        (machine.text.le(zero, position)?, position)
    } else {
        (machine.text.lt(index, length)?, index)
    };
    Ok(if machine.decide(is_inside)? { Some(machine.text.letter_at(text, position)?) } else { None })
}

/// The operands are a value, a start, an end and a step.
fn slice(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    if let Some(result) = with_unknown(machine, &operands[..1])? {
        return Ok(result);
    }
    let content = sequence(machine, &operands[0])?;
    if operands[3] != Value::Null
        || (content.is_none() && !matches!(operands[0], Value::Str(_) | Value::Bytes(_)))
    {
        return models::call(machine, "_sliced", operands);
    }
    let mut bound = |value: &Value| (*value != Value::Null).then(|| integer(machine, value)).transpose();
    let (start, end) = (bound(&operands[1])?, bound(&operands[2])?);
    let start = start.unwrap_or_else(|| machine.text.int(0));
    match (&operands[0], content) {
        (&Value::Str(text), _) => Ok(Value::Str(machine.text.slice(text, start, end)?)),
        (&Value::Bytes(text), _) => Ok(Value::Bytes(machine.text.slice(text, start, end)?)),
        (whole, content) => {
            let content = content.expect("the other values were sent on");
            let count = machine.count(&content)?;
            let mut ends = [start, end.unwrap_or(count)];
            for index in ends.iter_mut().filter(|index| **index != count) {
                if is_negative(machine, *index)? {
                    *index = machine.text.add(*index, count)?;
                }
            }
            let part = machine.sublist(&content, ends[0], ends[1])?;
            if whole.as_object().is_some() { new_list(machine, part) } else { Ok(part.into()) }
        }
    }
}

pub fn iterate(machine: &mut Machine, source: &Value, consumer: Consumer) -> Run<()> {
    if let Some(unknown) = unknown_of(machine, source)? {
        return machine.iterate_unknown(unknown, std::slice::from_ref(source), &consumer);
    }
    match *source {
        Value::Str(text) => {
            machine.note_type_test(source);
            each_letter(machine, text, &consumer)
        }
        Value::Bytes(text) => {
            let by_code: Consumer = Rc::new(move |machine, letter| {
                let letter = super::string(machine, &letter)?;
                let code = machine.text.code(letter)?;
                consumer(machine, Value::Int(code))
            });
            each_letter(machine, text, &by_code)
        }
        Value::Object(id) if machine.class(id) == types::LIST => machine.each_item(id, &consumer),
        Value::Object(id) if dicts::has_keys(machine, id) => dicts::iterate(machine, id, consumer),
        Value::Object(id) if machine.is_generator(id) => {
            if !machine.read_fixed(id, COROUTINE)?.is_absent() {
                return Err(fail(machine, "TypeError"));
            }
            run_generator(machine, id, &consumer)
        }
        _ if let Some(content) = as_tuple(source) => machine.each_in(&content, &consumer),
        _ => models::call(machine, "_values_of", [source.clone()])
            .and_then(|inner| machine.iterate(&inner, consumer)),
    }
}

/// A `StopIteration` that leaves a generator becomes another error, and one that leaves `map` ends it.
fn run_generator(machine: &mut Machine, generator: engine::Id, consumer: &Consumer) -> Run<()> {
    let run =
        |machine: &mut Machine| machine.run_generator(generator, consumer.clone()).map(|()| Value::Undefined);
    let passed = machine.catch(run, |machine, error| {
        let (error, stop) = (machine.pick(&error)?, models::class(machine, "builtins", "StopIteration")?);
        if error.as_object().is_some() && unknown_of(machine, &error)?.is_none() {
            let class = classes::type_of(machine, &error)?;
            if classes::order(machine, class)?.contains(&stop) {
                return machine.refuse("`StopIteration` while a generator runs");
            }
        }
        Err(machine.throw(error))
    });
    passed.map(drop)
}

fn each_letter(machine: &mut Machine, text: Term, consumer: &Consumer) -> Run<()> {
    let letters = match machine.text.as_word(text) {
        Some(word) => {
            word.iter().map(|&letter| Value::Str(machine.text.word(&[letter]))).collect::<Vec<_>>().into()
        }
        None => {
            let list = machine.text.find_all(text, &Pattern::ANY, Rule::PYTHON, 0)?;
            machine.pieces(list)?
        }
    };
    machine.each_in(&letters, consumer)
}
