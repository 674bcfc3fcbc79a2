//! Listing the own keys of an object.

use engine::{Id, Key, Machine, Run, Value};

use super::members::{HIDDEN, index_in, is_list, own};
use super::{PRIMITIVE, text};
use crate::builtins;

/// The own keys in the language's order: indices, other strings, symbols.
pub fn own_keys(m: &mut Machine, id: Id) -> Run<Vec<Value>> {
    let count = match m.class(id) {
        _ if is_list(m, id) => m.content(id).and_then(|content| m.count(&content)).map(Some)?,
        "String" if let Value::Str(string) = m.read_fixed(id, PRIMITIVE)? => {
            m.note_type_test(&Value::Str(string));
            Some(m.text.length(string)?)
        }
        _ => None,
    };
    let mut keys = Vec::new();
    if let Some(count) = count {
        let Some(count) = m.text.as_small(count) else {
            return m.refuse("the keys of a string or a list whose length depends on the input");
        };
        for index in 0..count {
            let key = text(m, &index.to_string());
            keys.extend(own(m, id, &key)?.map(|_| key));
        }
        keys.push(text(m, "length"));
    }
    let listed = m
        .keys(id)?
        .into_iter()
        .filter_map(Key::value)
        .filter(|key| key.as_object().is_none_or(|id| m.class(id) == "Symbol"));
    keys.extend(listed);
    let is_namespace = m.class(id) == "Module";
    keys.sort_by_cached_key(|key| {
        let word = key.as_str().and_then(|key| m.text.as_word(key));
        (
            word.is_none(),
            word.as_deref().and_then(index_in).unwrap_or(i64::MAX),
            word.filter(|_| is_namespace),
        )
    });
    Ok(keys)
}

/// The own keys that are listed by `Object.keys`, and the symbols that would be.
pub fn enumerable_keys(m: &mut Machine, id: Id) -> Run<Vec<Value>> {
    if m.is_builtin(id)
        && (builtins::is_open(m, id)
            || ["globalThis", "URL.prototype"].iter().any(|path| id == builtins::builtin(m, path)))
    {
        return m.refuse("listing the members of this built-in");
    }
    let mut keys = Vec::new();
    for key in own_keys(m, id)? {
        let flags = match m.key_of(&key).filter(|_| m.class(id) == "Object") {
            Some(own) => Some(m.flags(id, own)),
            None => own(m, id, &key)?.map(|property| property.flags),
        };
        keys.extend(flags.is_some_and(|flags| flags & HIDDEN == 0).then_some(key));
    }
    Ok(keys)
}
