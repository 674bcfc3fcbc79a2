//! What the prelude needs for arrays whose length may depend on the input.

use engine::{Arguments, Content, Id, Machine, Native, Run, Value};
use terms::Term;

use crate::builtins::{builtin, call_model, is_patched};
use crate::runtime::convert::{to_integer, to_string};
use crate::runtime::{array, members, of_class, operators};

/// An array with no members or prototype of its own, that can grow, and in which a hole shows nothing.
fn plain(m: &mut Machine, value: &Value) -> Run<Option<Id>> {
    let Some(id) = of_class(m, value, "Array").filter(|&id| !m.is_builtin(id)) else { return Ok(None) };
    let (usual, root, name) =
        (builtin(m, "Array.prototype"), builtin(m, "Object.prototype"), m.name("constructor"));
    let is_plain = m.escaped(id)?.is_none()
        && members::integrity(m, id)?.is_none()
        && members::prototype_of(m, value)? == Value::Object(usual)
        && m.read(id, name)?.is_absent()
        && m.read(usual, name)? == Value::Object(builtin(m, "Array"))
        && !is_patched(m, root)?;
    Ok(is_plain.then_some(id))
}

fn content(m: &mut Machine, value: &Value) -> Run<(Id, Content)> {
    let Some(id) = value.as_object().filter(|&id| members::is_list(m, id)) else {
        return m.refuse("this use of an array");
    };
    Ok((id, m.content(id)?))
}

fn has_piece(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let (content, wanted) = (content(m, &call.get(0))?.1, call.get(1));
    let test = match (&content, &wanted) {
        (Content::Pieces(list), Value::Str(piece)) => m.text.has_piece(*list, *piece)?,
        (Content::Items(_), Value::Str(_)) => {
            let mut tests = Vec::new();
            for item in m.items(&content)? {
                tests.push(m.explore_test(|m| {
                    m.pick(&item).and_then(|item| operators::strictly_equal(m, &item, &wanted))
                })?);
            }
            m.text.or(&tests)
        }
        _ => return Ok(Value::Undefined),
    };
    Ok(Value::Bool(test))
}

fn may_run_code(item: &Value) -> bool {
    match item {
        Value::Either(all) => all.iter().any(|entry| may_run_code(&entry.1)),
        other => matches!(other, Value::Object(_) | Value::Unknown(_)),
    }
}

fn join(m: &mut Machine, content: &Content, separator: Term) -> Run<Value> {
    let text_of = |m: &mut Machine, item: Value| {
        if item.is_nullish() { Ok(m.text.word(&[])) } else { to_string(m, &item) }
    };
    m.join(content, separator, &text_of).map(Value::Str)
}

pub fn native(path: &str) -> Option<Native> {
    Some(match path {
        "Array.isArray" => |m, call| {
            m.note_type_test(&call.get(0));
            match call.get(0) {
                Value::Unknown(unknown) if !unknown.is_number => Ok(Value::Bool(m.unknown_test(unknown))),
                value => Ok(Value::bool(of_class(m, &value, "Array").is_some())),
            }
        },
        "Array.prototype.push" => |m, call| {
            let Some(id) = plain(m, &call.this)? else {
                return call_model(m, "$push", [std::slice::from_ref(&call.this), &call.values[..]].concat());
            };
            call.values.iter().try_for_each(|value| m.push(id, value.clone()))?;
            m.content(id).and_then(|content| m.count(&content)).map(Value::Int)
        },
        "$isPlain" => |m, call| plain(m, &call.get(0)).map(|id| Value::bool(id.is_some())),
        // Whether the length of the array depends on the input.
        "$isOpen" => |m, call| match plain(m, &call.get(0))? {
            Some(id) => Ok(Value::bool(!matches!(m.content(id)?, Content::Items(_)))),
            None => Ok(Value::FALSE),
        },
        "$add" => |m, call| {
            content(m, &call.get(0)).and_then(|(id, _)| m.push(id, call.get(1))).map(|()| Value::Undefined)
        },
        "$part" => |m, call| {
            let (content, start, end) =
                (content(m, &call.get(0))?.1, to_integer(m, &call.get(1))?, call.get(2));
            let end = if end == Value::Undefined { m.count(&content)? } else { to_integer(m, &end)? };
            m.sublist(&content, start, end).and_then(|part| array(m, part))
        },
        "$joined" => |m, call| {
            let mut whole = Content::from(Vec::new());
            for part in &call.values {
                let part = content(m, part)?.1;
                whole = m.appended(&whole, &part)?;
            }
            array(m, whole)
        },
        "$become" => |m, call| {
            let (id, other) = (content(m, &call.get(0))?.0, content(m, &call.get(1))?.1);
            m.set_content(id, other).map(|()| call.get(0))
        },
        "$blurred" => |m, call| {
            content(m, &call.get(0))
                .and_then(|(_, content)| m.blurred(&content))
                .and_then(|blurred| array(m, blurred))
        },
        "$reversed" => |m, call| {
            let reversed = match content(m, &call.get(0))?.1 {
                Content::Items(items) => items.to_vec().into_iter().rev().collect::<Vec<_>>().into(),
                Content::Pieces(list) if let Some(list) = m.text.reversed_letters(list)? => {
                    Content::Pieces(list)
                }
                other => m.blurred(&other)?,
            };
            array(m, reversed)
        },
        "$hasPiece" => has_piece,
        "$join" => |m, call| {
            let (content, separator) = (content(m, &call.get(0))?.1, to_string(m, &call.get(1))?);
            // Writing an object runs code, which may change the array or come back to it.
            match &content {
                Content::Items(items) if items.to_vec().iter().any(may_run_code) => Ok(Value::Undefined),
                _ => join(m, &content, separator),
            }
        },
        _ => return None,
    })
}
