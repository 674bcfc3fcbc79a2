//! Operators on built-in values. Those on objects are in the models' `protocols.py`.

use engine::{Content, Machine, Run, Value};
use terms::{Int, Term};

use super::{Table, containers, dicts};
use crate::classes::{self, fail};
use crate::models;
use crate::types::{self, as_int, as_tuple, name_in, unknown_of, with_unknown};

/// A larger power or shift is not computed.
const MAX_BITS: i64 = 4096;

pub const TABLE: Table = &[
    ("binary", |machine, operands| arithmetic(machine, operands, "_operate")),
    ("update", |machine, operands| arithmetic(machine, operands, "_operate_in_place")),
    ("unary", unary),
    ("compare", |machine, operands| {
        let name = name_in(machine, &operands[0])?;
        compare(machine, &name, &operands[1], &operands[2])
    }),
    ("not", |machine, operands| {
        let truth = machine.truth(&operands[0])?;
        Ok(Value::Bool(machine.text.not(truth)))
    }),
    ("is", |machine, operands| is(machine, &operands[0], &operands[1]).map(Value::Bool)),
    ("same", |machine, operands| same(machine, &operands[0], &operands[1]).map(Value::Bool)),
    ("in", |machine, operands| contains(machine, &operands[1], &operands[0])),
];

fn as_float(machine: &mut Machine, value: &Value) -> Option<f64> {
    if let Value::Float(number) = value {
        return Some(*number);
    }
    let exact = as_int(machine, value).and_then(|number| machine.text.as_small(number));
    exact.filter(|number| number.unsigned_abs() < 1 << 53).map(|number| number as f64)
}

fn is_number(value: &Value) -> bool {
    matches!(value, Value::Bool(_) | Value::Int(_) | Value::Float(_))
}

fn arithmetic(machine: &mut Machine, operands: &[Value], protocol: &str) -> Run<Value> {
    let (name, left, right) = (name_in(machine, &operands[0])?, &operands[1], &operands[2]);
    if name == "mod" && left.as_str().is_some() && !types::is_a(machine, right, types::INSTANCE) {
        return models::call(machine, "_percent", &operands[1..]);
    }
    if let Some(result) = with_unknown(machine, &operands[1..])? {
        return Ok(result);
    }
    if left.as_object().is_some() || right.as_object().is_some() {
        return models::call(machine, protocol, operands);
    }
    let numbers = (as_int(machine, left), as_int(machine, right));
    Ok(match (name.as_str(), left, right, numbers) {
        ("add", &Value::Str(left), &Value::Str(right), _) => Value::Str(machine.text.concat(&[left, right])?),
        ("add", &Value::Bytes(left), &Value::Bytes(right), _) => {
            Value::Bytes(machine.text.concat(&[left, right])?)
        }
        ("add", ..) if let Some((left, right)) = as_tuple(left).zip(as_tuple(right)) => {
            machine.appended(&left, &right)?.into()
        }
        ("mul", other, _, (None, Some(count))) | ("mul", _, other, (Some(count), None))
            if !is_number(other) =>
        {
            repeated(machine, other, count)?
        }
        ("mod", Value::Bytes(_), ..) => return machine.refuse("`%` on bytes"),
        ("and" | "or" | "xor", &Value::Bool(left), &Value::Bool(right), _) => {
            Value::Bool(match name.as_str() {
                "and" => machine.text.and(&[left, right]),
                "or" => machine.text.or(&[left, right]),
                _ => {
                    let other = machine.text.not(right);
                    machine.text.ite(left, other, right)
                }
            })
        }
        (_, _, _, (Some(left), Some(right))) if name != "truediv" => {
            Value::Int(on_integers(machine, &name, left, right)?)
        }
        _ if is_number(left) && is_number(right) => {
            match (name.as_str(), as_float(machine, left).zip(as_float(machine, right))) {
                ("add", Some((left, right))) => Value::Float(left + right),
                ("sub", Some((left, right))) => Value::Float(left - right),
                ("mul", Some((left, right))) => Value::Float(left * right),
                ("truediv", Some((left, right))) if right != 0.0 => Value::Float(left / right),
                _ => return machine.refuse("this arithmetic on fractions"),
            }
        }
        _ => return Err(classes::misuse(machine, "TypeError", &operands[1..])),
    })
}

fn repeated(machine: &mut Machine, value: &Value, count: Term) -> Run<Value> {
    let zero = machine.text.int(0);
    let count = machine.text.max(count, zero)?;
    match (value, machine.text.as_small(count)) {
        (&Value::Str(text), _) => Ok(Value::Str(machine.text.repeat(text, count)?)),
        (&Value::Bytes(text), _) => Ok(Value::Bytes(machine.text.repeat(text, count)?)),
        (Value::Items(items), Some(count @ ..=65536)) if items.len() <= 16 => {
            Ok(Value::items(vec![items.to_vec(); count as usize].concat()))
        }
        _ if as_tuple(value).is_some() => machine.refuse("this repetition of a sequence"),
        _ => Err(fail(machine, "TypeError")),
    }
}

fn on_integers(machine: &mut Machine, name: &str, left: Term, right: Term) -> Run<Term> {
    let text = &mut machine.text;
    let constants = text.terms.as_int(left).cloned().zip(text.terms.as_int(right).cloned());
    let exact = match name {
        "and" | "or" | "xor" if let Some((left, right)) = constants => Some(text.terms.int(match name {
            "and" => left & right,
            "or" => left | right,
            _ => left ^ right,
        })),
        "add" => Some(text.add(left, right)?),
        "sub" => Some(text.sub(left, right)?),
        "mul" => Some(text.mul(left, right)?),
        "and" => Some(text.bit_and(left, right)?),
        "or" | "xor" => Some(text.bit_or(left, right, name == "xor")?),
        "matmul" => return Err(fail(machine, "TypeError")),
        _ => None,
    };
    if let Some(result) = exact {
        return Ok(result);
    }
    let constant = machine.constant(right)?.and_then(|right| machine.text.as_small(right));
    let text = &mut machine.text;
    Ok(match (name, constant) {
        ("floordiv" | "mod", Some(0)) => return Err(fail(machine, "ZeroDivisionError")),
        ("floordiv", Some(divisor @ 1..)) => text.div(left, divisor)?,
        ("mod", Some(divisor @ 1..)) => text.rem(left, divisor)?,
        ("rshift", Some(bits @ 0..=62)) => text.div(left, 1 << bits)?,
        ("lshift", Some(bits @ 0..=MAX_BITS)) => {
            let factor = text.terms.int(Int::ONE << bits as usize);
            text.mul(left, factor)?
        }
        ("pow", Some(power @ 0..=MAX_BITS)) if let Some(base) = text.as_small(left) => {
            text.terms.int(Int::from(base).pow(power as usize))
        }
        _ => return machine.refuse("this arithmetic"),
    })
}

fn unary(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let name = name_in(machine, &operands[0])?;
    match (name.as_str(), &operands[1], as_int(machine, &operands[1])) {
        ("pos", _, Some(number)) => Ok(Value::Int(number)),
        (_, _, Some(number)) => {
            let from = machine.text.int(if name == "neg" { 0 } else { -1 });
            Ok(Value::Int(machine.text.sub(from, number)?))
        }
        ("neg", Value::Float(number), _) => Ok(Value::Float(-number)),
        _ => models::call(machine, "_operate_on", operands),
    }
}

fn is(machine: &mut Machine, left: &Value, right: &Value) -> Run<Term> {
    match (left, right) {
        // Only the models have this value, so no other can be it.
        (Value::Undefined, _) | (_, Value::Undefined) => Ok(machine.text.terms.bool(left == right)),
        (&Value::Unknown(unknown), _) | (_, &Value::Unknown(unknown)) => Ok(machine.unknown_test(unknown)),
        (Value::Object(_), _) | (_, Value::Object(_)) => {
            let is_same = left == right;
            for value in [left, right] {
                if types::is_a(machine, value, types::OPAQUE)
                    && let Some(unknown) = unknown_of(machine, value)?.filter(|_| !is_same)
                {
                    return Ok(machine.unknown_test(unknown));
                }
            }
            Ok(machine.text.terms.bool(is_same))
        }
        (Value::Null, other) | (other, Value::Null) => {
            if machine.code().is_some_and(|code| !code.file.is_model) {
                machine.note_type_test(other);
            }
            Ok(machine.text.terms.bool(left == right))
        }
        (&Value::Bool(left), &Value::Bool(right)) => Ok(machine.text.eq(left, right)?),
        _ if classes::type_of(machine, left)? != classes::type_of(machine, right)? => Ok(Term::FALSE),
        _ => {
            let is_equal =
                if matches!(left, Value::Float(_)) { Term::TRUE } else { same(machine, left, right)? };
            let is_shared = machine.text.unknown_bool("a test of whether equal values are one object");
            Ok(machine.text.and(&[is_equal, is_shared]))
        }
    }
}

/// Equality as containers test it. The values may be choices.
pub fn same(machine: &mut Machine, left: &Value, right: &Value) -> Run<Term> {
    machine.deeper(|machine| {
        machine.explore_test(|machine| {
            let (left, right) = (machine.pick(left)?, machine.pick(right)?);
            if left.as_object().is_some() && left == right {
                return Ok(Term::TRUE);
            }
            if matches!(left, Value::Float(number) if number.is_nan()) {
                return machine.refuse("a comparison of containers with `nan`");
            }
            let result = compare(machine, "eq", &left, &right)?;
            machine.truth(&result)
        })
    })
}

fn compare(machine: &mut Machine, name: &str, left: &Value, right: &Value) -> Run<Value> {
    let operands = [left.clone(), right.clone()];
    if let Some(result) = with_unknown(machine, &operands)? {
        return Ok(result);
    }
    let operands = [&[machine.str(name)], &operands[..]].concat();
    if left.as_object().is_some() || right.as_object().is_some() {
        return models::call(machine, "_compare_objects", operands);
    }
    if let "eq" | "ne" = name {
        let equal = equal(machine, left, right)?;
        return Ok(Value::Bool(if name == "eq" { equal } else { machine.text.not(equal) }));
    }
    // `a < b` is `not b <= a`.
    let (low, high) = if matches!(name, "le" | "gt") { (left, right) } else { (right, left) };
    let is_ordered = match (low, high, as_int(machine, low).zip(as_int(machine, high))) {
        (_, _, Some((low, high))) => machine.text.le(low, high)?,
        (&Value::Str(low), &Value::Str(high), _) | (&Value::Bytes(low), &Value::Bytes(high), _) => {
            machine.text.is_ordered(low, high)?
        }
        _ if is_number(low) && is_number(high) => match as_float(machine, low).zip(as_float(machine, high)) {
            Some((low, high)) if !low.is_nan() && !high.is_nan() => machine.text.terms.bool(low <= high),
            _ => return machine.refuse("this comparison of fractions"),
        },
        _ if as_tuple(low).is_some() && as_tuple(high).is_some() => {
            return models::call(machine, "_order_tuples", operands);
        }
        _ => return Err(classes::misuse(machine, "TypeError", &operands[1..])),
    };
    Ok(Value::Bool(if matches!(name, "le" | "ge") { is_ordered } else { machine.text.not(is_ordered) }))
}

/// Of two values that are no objects.
fn equal(machine: &mut Machine, left: &Value, right: &Value) -> Run<Term> {
    if let Some((left, right)) = as_int(machine, left).zip(as_int(machine, right)) {
        return Ok(machine.text.eq(left, right)?);
    }
    Ok(match (left, right) {
        (&Value::Str(left), &Value::Str(right)) | (&Value::Bytes(left), &Value::Bytes(right)) => {
            machine.text.eq(left, right)?
        }
        (Value::Items(left), Value::Items(right)) if left.len() != right.len() => Term::FALSE,
        (Value::Items(left), Value::Items(right)) => {
            for (left, right) in left.to_vec().iter().zip(&right.to_vec()) {
                let is_same = same(machine, left, right)?;
                if !machine.decide(is_same)? {
                    return Ok(Term::FALSE);
                }
            }
            Term::TRUE
        }
        _ if as_tuple(left).is_some() && as_tuple(right).is_some() => {
            match machine.as_list_term(left)?.zip(machine.as_list_term(right)?) {
                Some((left, right)) => machine.text.eq(left, right)?,
                None => return machine.refuse("this comparison of lists"),
            }
        }
        _ if is_number(left) && is_number(right) => {
            match as_float(machine, left).zip(as_float(machine, right)) {
                Some((left, right)) => machine.text.terms.bool(left == right),
                None => return machine.refuse("this comparison of fractions"),
            }
        }
        _ => machine.text.terms.bool(left == right),
    })
}

fn contains(machine: &mut Machine, container: &Value, item: &Value) -> Run<Value> {
    let operands = [container.clone(), item.clone()];
    if let Some(result) = with_unknown(machine, &operands[..1])? {
        return Ok(Value::Bool(machine.truth(&result)?));
    }
    Ok(Value::Bool(match (container, containers::sequence(machine, container)?) {
        (&Value::Str(text), _) => {
            let part = super::string(machine, item)?;
            machine.text.contains(text, part)?
        }
        (&Value::Object(id), _) if dicts::has_keys(machine, id) => {
            let found = dicts::get(machine, id, item)?;
            machine.is_present(&found)
        }
        (_, Some(Content::Pieces(list))) if let Value::Str(piece) = *item => {
            machine.text.has_piece(list, piece)?
        }
        (_, Some(Content::Items(items)))
            if let Some(words) = words_in(machine, &items.to_vec()).filter(|_| item.as_str().is_some()) =>
        {
            let text = super::string(machine, item)?;
            machine.text.is_one_of(text, &Vec::from_iter(words.iter().map(|word| &word[..])))?
        }
        _ => return models::call(machine, "_contains", operands),
    }))
}

fn words_in(machine: &Machine, values: &[Value]) -> Option<Vec<terms::Word>> {
    values.iter().map(|value| machine.text.as_word(value.as_str()?)).collect()
}
