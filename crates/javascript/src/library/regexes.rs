//! Regular expressions as objects: testing, matching and splitting.

use std::rc::Rc;

use automata::pattern::{Allowed, Pattern, Rule};
use automata::{Char, CharSet};
use dialects::Parsed;
use engine::{Arguments, Id, Kind, Machine, Native, Run, Value};
use strings::Capture;
use terms::Term;

use super::intrinsics::constant_text;
use super::strings::{split_at_word, subject};
use crate::builtins::{builtin, is_patched, unsupported};
use crate::realm::Realm;
use crate::regex::{Regex, parsed};
use crate::runtime::convert::{to_32_bits, to_integer, to_string};
use crate::runtime::members::{self, FIXED, HIDDEN, unknown_in};
use crate::runtime::primitives::new_regex;
use crate::runtime::{PROTOTYPE, array, as_object, of_class, text, throw, type_error, units};

/// A regular expression that behaves as the built-in one does. Any other object is refused.
pub fn as_regex(m: &mut Machine, value: &Value) -> Run<Option<(Id, Rc<Regex>)>> {
    if let Some(unknown) = unknown_in(m, value)?.filter(|unknown| !unknown.is_number) {
        return Err(m.refuse_like(unknown));
    }
    let Some(id) = as_object(m, value) else { return Ok(None) };
    let usual = builtin(m, "RegExp.prototype");
    // Only `compile` changes a pattern. This look notes the assumption that no other function calls it.
    if m.realm::<Realm>().mentions_compile.get() {
        m.peek(id, PROTOTYPE)?;
    }
    match m.host::<Regex>(id) {
        Some(regex)
            if m.read_fixed(id, PROTOTYPE)?.is_absent()
                && m.has_only_key(id, "lastIndex")
                && !is_patched(m, usual)? =>
        {
            Ok(Some((id, regex)))
        }
        _ => m.refuse("a pattern that is an object, or a regular expression that was changed,"),
    }
}

fn this_regex(m: &mut Machine, call: &Arguments) -> Run<(Id, Rc<Regex>)> {
    as_regex(m, &call.this)?
        .map_or_else(|| type_error(m, "a method of regular expressions is used on a primitive"), Ok)
}

fn construct(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let (mut source, mut flags) = (call.get(0), call.get(1));
    if let Some((_, regex)) = as_regex(m, &source)? {
        if flags == Value::Undefined && call.extra.as_object().is_none() {
            return Ok(source);
        }
        source = Value::Str(m.text.word(&regex.source));
        flags = if flags == Value::Undefined { text(m, &regex.flags) } else { flags };
    }
    let mut parts = Vec::new();
    for part in [source, flags] {
        let string = if part == Value::Undefined { m.text.word(&[]) } else { to_string(m, &part)? };
        parts.push(Value::Str(m.constant(string)?.unwrap_or(string)));
    }
    let made = new_regex(m, &parts[0], &parts[1])?;
    // What we cannot read may be no regular expression, and then this throws.
    let Some((_, regex)) = as_regex(m, &made)? else { return Ok(made) };
    if regex.flags.matches('y').count() > 1 {
        return throw(m, "SyntaxError", "the flags are not valid");
    }
    if let Err(message) = regex.read() {
        unsupported(m, message, &[])?;
    } else if regex.may_be_invalid() {
        unsupported(
            m,
            "a pattern with modifiers or names, which some versions of node reject, is not supported",
            &[],
        )?;
    }
    Ok(made)
}

pub fn set_last_index(m: &mut Machine, id: Id, index: Term) -> Run<()> {
    let name = m.name("lastIndex");
    if m.flags(id, name) != HIDDEN | FIXED {
        m.refuse("a `lastIndex` that cannot be written")
    } else {
        m.write(id, name, Value::Int(index))
    }
}

/// The match and its groups as values, and then the object of the named ones.
pub fn captured(m: &mut Machine, parsed: &Parsed, groups: &[Capture]) -> Run<(Vec<Value>, Value)> {
    let values = groups
        .iter()
        .map(|group| m.either(group.takes_part, Value::Str(group.text), Value::Undefined))
        .collect::<Run<Vec<_>>>()?;
    if parsed.names.is_empty() {
        return Ok((values, Value::Undefined));
    }
    let named = m.new_object("Object", Kind::Plain);
    m.write(named, PROTOTYPE, Value::Null)?;
    for (name, group) in &parsed.names {
        let key = text(m, name);
        members::define(m, named, &key, values[*group as usize].clone(), 0)?;
    }
    Ok((values, Value::Object(named)))
}

/// With the flag `u`, node starts one unit earlier if `lastIndex` was put inside a pair.
fn refuse_inside_pair(m: &mut Machine, string: Term, from: Term) -> Run<()> {
    let Some(index @ 1..) = m.text.as_small(from) else { return Ok(()) };
    let (start, end) = (m.text.int(index - 1), m.text.int(index + 1));
    let (both, length) = (
        [0xD800, 0xDC00].map(|first| Pattern::Set(CharSet::range(first, first + 0x3FF))),
        m.text.length(string)?,
    );
    let is_inside = m.text.le(end, length)?;
    if m.decide(is_inside)? {
        let around = m.text.substring(string, start, end)?;
        let is_pair = m.text.matches(around, Pattern::sequence(both))?;
        if m.decide(is_pair)? {
            return m.refuse("a search that starts inside a surrogate pair");
        }
    }
    Ok(())
}

/// The next match, which moves `lastIndex` as the flags say.
fn next_match(m: &mut Machine, (id, regex): &(Id, Rc<Regex>), string: Term) -> Run<Option<strings::Search>> {
    let (parsed, zero, name) = (parsed(m, regex)?, m.text.int(0), m.name("lastIndex"));
    let mut from = zero;
    if regex.has_state() || m.read_fixed(*id, name)?.as_object().is_some() {
        let given = m.read(*id, name).and_then(|given| to_integer(m, &given))?;
        from = if regex.has_state() {
            m.text.max(given, zero).map_err(engine::Exit::from).and_then(|from| m.without_choice(from))?
        } else {
            zero
        };
    }
    if regex.has('u') {
        refuse_inside_pair(m, string, from)?;
    }
    let length = m.text.length(string)?;
    let is_inside = m.text.le(from, length)?;
    let search = if m.decide(is_inside)? {
        Some(m.text.search(
            string,
            (from, regex.has('y')),
            &parsed.pattern,
            parsed.groups,
            Rule::JAVASCRIPT,
        )?)
    } else {
        None
    };
    let search = match search {
        Some(search) if m.decide(search.found)? => Some(search),
        _ => None,
    };
    if regex.has_state() {
        set_last_index(m, *id, search.as_ref().map_or(zero, |search| search.end))?;
    }
    Ok(search)
}

fn exec(m: &mut Machine, regex: &(Id, Rc<Regex>), string: Term) -> Run<Value> {
    if regex.1.has('d') {
        return m.refuse("the flag `d`");
    }
    let Some(search) = next_match(m, regex, string)? else { return Ok(Value::Null) };
    let parsed = parsed(m, &regex.1)?;
    let (values, named) = captured(m, &parsed, &search.groups)?;
    let result = array(m, values)?;
    for (name, value) in
        [("index", Value::Int(search.start)), ("input", Value::Str(string)), ("groups", named)]
    {
        let key = m.name(name);
        result.as_object().map_or(Ok(()), |id| m.write(id, key, value))?;
    }
    Ok(result)
}

fn test(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let (regex, string) = (this_regex(m, call)?, to_string(m, &call.get(0))?);
    let name = m.name("lastIndex");
    if regex.1.has_state() || m.read_fixed(regex.0, name)?.as_object().is_some() {
        return Ok(Value::bool(next_match(m, &regex, string)?.is_some()));
    }
    match regex.1.read() {
        Ok(parsed) => Ok(Value::Bool(m.text.is_found(string, &parsed.pattern)?)),
        Err(message) => {
            let answer = m.unsupported(message);
            m.truth(&answer).map(Value::Bool)
        }
    }
}

/// The subject and the regular expression of `match`, `matchAll` or `search`.
fn with_regex(m: &mut Machine, call: &Arguments, flags: &str) -> Run<(Term, (Id, Rc<Regex>))> {
    let (string, mut regex) = (subject(m, call)?, as_regex(m, &call.get(0))?);
    if regex.is_none() {
        let flags = text(m, flags);
        let made = construct(m, &Arguments::new(Value::Undefined, Value::Undefined, [call.get(0), flags]))?;
        regex = as_regex(m, &made)?;
    }
    regex.map_or_else(|| m.refuse("this pattern"), |regex| Ok((string, regex)))
}

fn match_string(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let (string, regex) = with_regex(m, call, "")?;
    if !regex.1.has('g') {
        return exec(m, &regex, string);
    }
    let (parsed, zero) = (not_sticky(m, &regex.1)?, m.text.int(0));
    set_last_index(m, regex.0, zero)?;
    let found = m.text.is_found(string, &parsed.pattern)?;
    if !m.decide(found)? {
        return Ok(Value::Null);
    }
    let list = m.text.find_all(string, &parsed.pattern, Rule::JAVASCRIPT, 0)?;
    m.pieces(list).and_then(|content| array(m, content))
}

pub fn not_sticky(m: &mut Machine, regex: &Regex) -> Run<Rc<Parsed>> {
    if regex.has('y') { m.refuse("the flag `y` with this method") } else { parsed(m, regex) }
}

/// An empty match does not split where a piece starts, nor at the end.
fn split_at_regex(m: &mut Machine, string: Term, parsed: &Parsed) -> Run<engine::Content> {
    let is_empty = m.text.is_empty(string)?;
    let may_be_empty = parsed.pattern.lengths().0 == 0;
    if let Some(word) = m.text.as_word(string) {
        let (mut pieces, mut start, mut from) = (Vec::new(), 0, 0);
        if word.is_empty() && m.text.is_found(string, &parsed.pattern)? == Term::TRUE {
            return Ok(pieces.into());
        }
        while from < word.len() {
            let Some(found) = m
                .text
                .search_word(&word, from, &parsed.pattern, parsed.groups, Rule::JAVASCRIPT.once())?
                .pop()
            else {
                break;
            };
            let [at, end] =
                [found.start, found.end].map(|index| m.text.as_small(index).unwrap_or(0) as usize);
            from = if end == start { at + 1 } else { end };
            if end != start && at < word.len() {
                pieces.push(Value::Str(m.text.word(&word[start..at])));
                pieces.extend(captured(m, parsed, &found.groups)?.0.drain(1..));
                start = end;
            }
        }
        pieces.push(Value::Str(m.text.word(&word[start..])));
        return Ok(pieces.into());
    }
    let is_lookaround = parsed.pattern.lengths().1 == 0;
    if may_be_empty && !is_lookaround {
        return m.refuse("`split` at a pattern whose matches may or may not be empty");
    }
    if may_be_empty && m.decide(is_empty)? {
        let empty = m.text.word(&[]);
        return split_at_regex(m, empty, parsed);
    }
    let inside =
        Pattern::sequence([Pattern::ANY.behind(true), Pattern::ANY.ahead(true), parsed.pattern.clone()]);
    let rule = Rule { after_empty: Allowed::Nothing, ..Rule::JAVASCRIPT };
    let list =
        m.text.split_at(string, if may_be_empty { &inside } else { &parsed.pattern }, rule, parsed.groups)?;
    let pieces = m.pieces(list)?;
    if (1..=parsed.groups).all(|group| strings::always_captures(&parsed.pattern, group)) {
        return Ok(pieces);
    }
    // A group that takes no part gives `undefined`, which a list of pieces cannot hold.
    let some = m.blurred(&pieces)?;
    m.pushed(&some, Value::Undefined).and_then(|all| m.blurred(&all))
}

fn surely_lacks(m: &mut Machine, string: Term, word: Term) -> Run<bool> {
    let Some(word) = m.text.as_word(word) else { return Ok(false) };
    let is_found = m.text.is_found(string, &Pattern::word(&word))?;
    Ok(m.text.implied(is_found)? == Some(false))
}

fn split(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let regex = if call.this.is_nullish() { None } else { as_regex(m, &call.get(0))? };
    let string = subject(m, call)?;
    let limit =
        if call.get(1) == Value::Undefined { None } else { Some(to_32_bits(m, &call.get(1), false)?) };
    let mut content = match regex {
        Some((_, regex)) => parsed(m, &regex).and_then(|parsed| split_at_regex(m, string, &parsed))?,
        None if call.get(0) == Value::Undefined => vec![Value::Str(string)].into(),
        None => match to_string(m, &call.get(0))? {
            word if surely_lacks(m, string, word)? => vec![Value::Str(string)].into(),
            word => split_at_word(m, string, word).and_then(|list| m.pieces(list))?,
        },
    };
    if let Some(limit) = limit {
        let zero = m.text.int(0);
        content = m.sublist(&content, zero, limit)?;
    }
    array(m, content)
}

/// As a literal would have it.
fn source(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let Some(regex) = call.this.as_object().and_then(|id| m.host::<Regex>(id)) else {
        return m.refuse("the source of this value");
    };
    let (mut letters, mut is_escaped, mut in_class) = (Vec::new(), false, false);
    for &code in regex.source.iter() {
        match char::from_u32(code) {
            Some('\n' | '\r' | '\u{2028}' | '\u{2029}') => {
                return m.refuse("the source of a pattern with a line break");
            }
            Some('/') if !is_escaped && !in_class => letters.push('\\'.into()),
            Some(bracket @ ('[' | ']')) if !is_escaped => in_class = bracket == '[',
            _ => {}
        }
        is_escaped = !is_escaped && code == Char::from('\\');
        letters.push(code);
    }
    Ok(Value::Str(m.text.word(&if letters.is_empty() { units("(?:)") } else { letters })))
}

pub fn native(path: &str) -> Option<Native> {
    Some(match path {
        "RegExp" => construct,
        "RegExp.prototype.test" => test,
        "RegExp.prototype.exec" => |m, call| {
            let (regex, string) = (this_regex(m, call)?, to_string(m, &call.get(0))?);
            exec(m, &regex, string)
        },
        "RegExp.prototype.source" => source,
        "$hasFlag" => |m, call| {
            let (regex, flag) = (
                of_class(m, &call.get(0), "RegExp").and_then(|id| m.host::<Regex>(id)),
                constant_text(m, &call.get(1))?,
            );
            regex.map_or_else(
                || m.refuse("the flags of this value"),
                |regex| Ok(Value::bool(regex.flags.contains(&flag))),
            )
        },
        "$regexFor" => |m, call| {
            with_regex(m, &Arguments { this: call.get(1), ..call.clone() }, "g")
                .map(|(_, regex)| Value::Object(regex.0))
        },
        "String.prototype.match" => match_string,
        "String.prototype.search" => |m, call| {
            let ((string, (_, regex)), zero, missing) =
                (with_regex(m, call, "")?, m.text.int(0), m.text.int(-1));
            let parsed = parsed(m, &regex)?;
            let search =
                m.text.search(string, (zero, regex.has('y')), &parsed.pattern, 0, Rule::JAVASCRIPT)?;
            Ok(Value::Int(m.text.ite(search.found, search.start, missing)))
        },
        "String.prototype.split" => split,
        _ => return None,
    })
}
