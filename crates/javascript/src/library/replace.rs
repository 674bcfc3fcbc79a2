//! `replace` and `replaceAll`. In a string that replaces, the `$` signs are live even if it is a variable.

use std::rc::Rc;

use automata::pattern::{Pattern, Piece, Replacement, Rule, Template};
use automata::{Char, CharSet, chars};
use dialects::Parsed;
use dialects::javascript::{dollar_signs, template};
use engine::{Arguments, Machine, Match, Native, Run, Value};
use terms::{Term, find_matches};

use super::regexes::{as_regex, captured, not_sticky, set_last_index};
use super::strings::subject;
use crate::runtime::convert::to_string;
use crate::runtime::{is_callable, type_error};

const DOLLAR: Char = '$' as Char;

/// What can follow a `$` in a replacement for `regex`, with its meaning.
fn signs(regex: &Parsed) -> Vec<(Vec<Char>, Piece)> {
    let named = regex.names.iter().map(|(name, group)| (format!("<{name}>"), Piece::Group(*group)));
    dollar_signs(regex.groups).chain(named).map(|(sign, piece)| (chars(&sign), piece)).collect()
}

fn rule(is_global: bool) -> Rule {
    if is_global { Rule::JAVASCRIPT } else { Rule::JAVASCRIPT.once() }
}

/// A function, or a string.
fn replacement(m: &mut Machine, by: Value) -> Run<Value> {
    match by {
        Value::Unknown(_) => Ok(by),
        _ if is_callable(m, &by) => Ok(by),
        _ => to_string(m, &by).map(Value::Str),
    }
}

fn replace(m: &mut Machine, call: &Arguments, is_all: bool) -> Run<Value> {
    let regex = if call.this.is_nullish() { None } else { as_regex(m, &call.get(0))? };
    if is_all && regex.as_ref().is_some_and(|regex| !regex.1.has('g')) {
        return type_error(m, "`replaceAll` needs the flag `g`");
    }
    let subject = subject(m, call)?;
    let Some((id, regex)) = regex else {
        let (word, by) = (to_string(m, &call.get(0))?, replacement(m, call.get(1))?);
        let word = if m.text.is_choice_of_constants(word) { m.constant(word)?.unwrap_or(word) } else { word };
        return match m.text.as_word(word) {
            Some(word) => {
                replace_matches(m, subject, Rc::new(Parsed::plain(Pattern::word(&word))), rule(is_all), by)
            }
            None => replace_variable(m, subject, word, &by, rule(is_all)),
        }
        .map(Value::Str);
    };
    let (by, zero) = (replacement(m, call.get(1))?, m.text.int(0));
    if regex.has('g') {
        set_last_index(m, id, zero)?;
    }
    // Whatever the matches are, the result has only the letters of the two strings.
    if let (Err(message), Value::Str(by), false) = (regex.read(), &by, regex.has('y'))
        && let Value::Unknown(unknown) = m.unsupported(message)
    {
        let langs = [m.text.language(subject)?, m.text.language(*by)?];
        return Ok(Value::Str(
            m.derived_text(unknown, m.text.langs.letters(langs[0]) | m.text.langs.letters(langs[1])),
        ));
    }
    let parsed = not_sticky(m, &regex)?;
    replace_matches(m, subject, parsed, rule(regex.has('g')), by).map(Value::Str)
}

fn replace_matches(m: &mut Machine, subject: Term, regex: Rc<Parsed>, rule: Rule, by: Value) -> Run<Term> {
    let by = match by {
        Value::Str(by) if m.text.is_choice_of_constants(by) => m.constant(by)?.unwrap_or(by),
        Value::Str(by) => by,
        // It may be a string, whose `$` signs write parts of the subject.
        Value::Unknown(unknown) if !unknown.is_number => {
            return m.run_unknown(unknown, &[]).and_then(|any| to_string(m, &any));
        }
        Value::Unknown(_) => to_string(m, &by)?,
        function => {
            let own = regex.clone();
            let callback = move |m: &mut Machine, found: &Match| {
                let (mut values, named) = captured(m, &own, &found.groups)?;
                values.extend([Value::Int(found.start), Value::Str(subject)]);
                values.extend((named != Value::Undefined).then_some(named));
                m.call(&function, Value::Undefined, values).and_then(|result| to_string(m, &result))
            };
            return m.replace_each(subject, (&regex.pattern, regex.groups), rule, Rc::new(callback));
        }
    };
    let Some(word) = m.text.as_word(by) else { return replace_live(m, subject, &regex, rule, by) };
    let template = template(&word, &regex).map_err(|error| m.refuse_with(&error.message))?;
    Ok(m.text.replace(subject, &regex.pattern, rule, Replacement::new(template), &[])?)
}

/// The pattern is a word that depends on the input.
fn replace_variable(m: &mut Machine, subject: Term, word: Term, by: &Value, rule: Rule) -> Run<Term> {
    let Value::Str(by) = *by else {
        let callback = |m: &mut Machine, offset| {
            let result =
                m.call(by, Value::Undefined, [Value::Str(word), Value::Int(offset), Value::Str(subject)])?;
            to_string(m, &result)
        };
        let Some(by) = m.constant_result(callback)? else {
            return m.refuse("this function, with a pattern that depends on the input,");
        };
        return Ok(m.text.replace_word(subject, word, by, rule.limit)?);
    };
    let local = |piece| (piece == Piece::Group(0)).then_some(word);
    let (expanded, is_far) = expand_locally(m, by, &Parsed::plain(Pattern::EMPTY), local)?;
    let exact = m.text.replace_word(subject, word, expanded, rule.limit)?;
    let reason = "a pattern that depends on the input, with $` or $' in its replacement";
    Ok(m.text.approximate_by_letters(is_far, exact, (&[subject, by], CharSet::EMPTY), reason)?)
}

/// `by` with each sign for which `meaning` has a string replaced by that.
fn expand(m: &mut Machine, by: Term, regex: &Parsed, meaning: impl Fn(Piece) -> Option<Term>) -> Run<Term> {
    if !m.text.letters(by).contains(DOLLAR) {
        return Ok(by);
    }
    let (mut cases, mut spellings, mut inserts) = (Vec::new(), Vec::new(), Vec::new());
    for (sign, piece) in signs(regex) {
        let written = match (piece, meaning(piece)) {
            (Piece::Char(_), _) => vec![piece],
            (_, Some(string)) => m.text.template_for(string, &mut inserts),
            (_, None) => continue,
        };
        spellings.push(Pattern::word(&sign));
        cases.push(([&[DOLLAR], &sign[..]].concat(), written));
    }
    if !regex.names.is_empty() {
        spellings.push(any_name());
    }
    let pattern = Pattern::sequence([Pattern::letter(DOLLAR), Pattern::choice(spellings)]);
    let replacement = match &cases[..] {
        [only] if regex.names.is_empty() => Replacement::new(only.1.clone()),
        _ => Replacement::table(cases, Template::new()),
    };
    Ok(m.text.replace(by, &pattern, Rule::JAVASCRIPT, replacement, &inserts)?)
}

/// As [`expand`], and whether `by` has a sign for which `meaning` has no string.
fn expand_locally(
    m: &mut Machine,
    by: Term,
    regex: &Parsed,
    meaning: impl Fn(Piece) -> Option<Term>,
) -> Run<(Term, Term)> {
    if !m.text.letters(by).contains(DOLLAR) {
        return Ok((by, Term::FALSE));
    }
    let far = signs(regex)
        .into_iter()
        .filter(|sign| !matches!(sign.1, Piece::Char(_)) && meaning(sign.1).is_none());
    let far = Pattern::choice(far.map(|sign| Pattern::word(&sign.0)));
    let dollar = Pattern::letter(DOLLAR);
    let odd_run = [dollar.clone().behind(false), Pattern::word(&[DOLLAR; 2]).repeat(0, None), dollar];
    let is_far = m.text.is_found(by, &Pattern::sequence(odd_run.into_iter().chain([far])))?;
    let expanded = expand(m, by, regex, meaning)?;
    Ok((m.text.without_detour(expanded)?, m.text.settled(is_far)?))
}

fn replace_live(m: &mut Machine, subject: Term, regex: &Parsed, rule: Rule, by: Term) -> Run<Term> {
    for group in 1..=regex.groups {
        regex.require_group(group, 0).map_err(|error| m.refuse_with(&error.message))?;
    }
    let pieces: Vec<Piece> =
        [Piece::Before, Piece::After].into_iter().chain((0..=regex.groups).map(Piece::Group)).collect();
    let known = |strings: Vec<Term>| {
        let pieces = pieces.clone();
        move |piece| pieces.iter().position(|&known| known == piece).map(|index| strings[index])
    };
    if let Some(text) = m.text.as_word(subject) {
        let (mut parts, mut copied) = (Vec::new(), 0);
        for found in find_matches(&regex.pattern, rule, &text, &m.text.budget.clone())? {
            let strings =
                pieces.iter().map(|&piece| m.text.word(found.text(piece, &text).unwrap_or_default()));
            let meaning = known(strings.collect());
            parts.extend([m.text.word(&text[copied..found.span.start]), expand(m, by, regex, meaning)?]);
            copied = found.span.end;
        }
        parts.push(m.text.word(&text[copied..]));
        return Ok(m.text.concat(&parts)?);
    }
    // Usually no sign refers to the subject, and then each match gets the same string.
    let word = regex.pattern.as_word().map(|word| m.text.word(&word));
    let (expanded, is_far) = expand_locally(m, by, regex, |piece| word.filter(|_| piece == Piece::Group(0)))?;
    let usual = m.text.replace(
        subject,
        &regex.pattern,
        rule,
        Replacement::new(vec![Piece::Insert(0)]),
        &[expanded],
    )?;
    if is_far == Term::FALSE {
        return Ok(usual);
    }
    let strings = pieces.iter().map(|&piece| m.text.piece_of_first(subject, &regex.pattern, rule, piece));
    let strings: Vec<Term> = strings.collect::<budget::Result<_>>()?;
    let (before, after) = (strings[0], strings[1]);
    let expanded = expand(m, by, regex, known(strings))?;
    let (found, once) =
        (m.text.is_found(subject, &regex.pattern)?, m.text.concat(&[before, expanded, after])?);
    let (is_used, twice) =
        (m.text.terms.and(&[is_far, found]), m.text.matches_twice(subject, &regex.pattern, rule)?);
    let (exact, is_inexact) = (m.text.ite(is_used, once, usual), m.text.terms.and(&[is_far, twice]));
    let reason = "a variable replacement whose `$` signs refer to the subject, on more than one match";
    Ok(m.text.approximate_by_letters(is_inexact, exact, (&[subject, by], CharSet::EMPTY), reason)?)
}

/// A name that no group has stands for nothing.
fn any_name() -> Pattern {
    let [open, close] = ['<', '>'].map(|bracket| CharSet::single(bracket.into()));
    Pattern::sequence([Pattern::Set(open), Pattern::Set(!close).repeat(0, None), Pattern::Set(close)])
}

pub fn native(path: &str) -> Option<Native> {
    Some(match path {
        "String.prototype.replace" => |m, call| replace(m, call, false),
        "String.prototype.replaceAll" => |m, call| replace(m, call, true),
        _ => return None,
    })
}
