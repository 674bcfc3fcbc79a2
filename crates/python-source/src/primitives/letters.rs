//! Classes of letters, case, normal forms, and strings of which only a language is known.

use std::fmt::Write;

use automata::pattern::{Pattern, Transform};
use automata::{Char, CharSet, Output, Transducer};
use dialects::case::final_sigma;
use dialects::javascript::Encoding;
use engine::{Machine, Run, Value};
use strings::{Domain, Form, Lang, Unit};

use super::{Table, regex, string, text};
use crate::classes::fail;
use crate::realm::realm;
use crate::types::{self, name_in};

const CATEGORIES: [&str; 30] = [
    "Lu", "Ll", "Lt", "Lm", "Lo", "Mn", "Mc", "Me", "Nd", "Nl", "No", "Pc", "Pd", "Ps", "Pe", "Pi", "Pf",
    "Po", "Sm", "Sc", "Sk", "So", "Zs", "Zl", "Zp", "Cc", "Cf", "Cs", "Co", "Cn",
];
const CAPITAL_SIGMA: Char = 0x3A3;

pub const TABLE: Table = &[
    // A class in a pattern's syntax, as far as a string can have its letters.
    ("class", |machine, operands| {
        let (name, text) = (name_in(machine, &operands[0])?, string(machine, &operands[1])?);
        let letters = realm(machine).unicode.among(&name, machine.text.letters(text));
        let mut class = String::new();
        letters.ranges().into_iter().for_each(|(low, high)| _ = write!(class, "\\U{low:08x}-\\U{high:08x}"));
        Ok(machine.str(&if class.is_empty() { r"[^\s\S]".into() } else { format!("[{class}]") }))
    }),
    // A constant in a pattern's syntax.
    ("literal", |machine, operands| {
        let mut pattern = String::new();
        text::word(machine, &operands[0])?.iter().for_each(|letter| _ = write!(pattern, "\\U{letter:08x}"));
        Ok(machine.str(&pattern))
    }),
    // The letters of a class that a string can have.
    ("letters", |machine, operands| {
        let (text, class) = (string(machine, &operands[0])?, set(machine, &operands[1])?);
        let letters =
            (machine.text.letters(text) & class).ranges().into_iter().flat_map(|(low, high)| low..=high);
        Ok(Value::Str(machine.text.word(&letters.collect::<Vec<_>>())))
    }),
    ("change_case", change_case),
    ("category", category),
    ("normalize", |machine, operands| {
        let (form, text) = (name_in(machine, &operands[0])?, string(machine, &operands[1])?);
        let Some(form) = Form::named(&form) else { return Err(fail(machine, "ValueError")) };
        let letters = machine.text.letters(text);
        let assigned = letters - realm(machine).unicode.among("Cn", letters);
        Ok(Value::Str(machine.text.normalize(text, form, Unit::CodePoint, assigned)?))
    }),
    ("some_text", some_text),
    ("unsupported_text", |machine, operands| {
        let what = name_in(machine, &operands[0])?;
        let unknown = types::unsupported(machine, &format!("{what} is not supported"));
        Ok(Value::Str(machine.derived_text(unknown, machine.text.alphabet())))
    }),
    ("blur", blur),
];

fn set(machine: &mut Machine, class: &Value) -> Run<CharSet> {
    match regex::parsed(machine, class)?.pattern {
        Pattern::Set(set) => Ok(set & machine.text.alphabet()),
        _ => machine.refuse("this class"),
    }
}

/// The strings that a pattern matches in full.
fn language(machine: &mut Machine, pattern: &Value) -> Run<Lang> {
    let pattern = regex::parsed(machine, pattern)?.pattern.clone().at_start().at_end();
    let (lang, all) =
        (machine.text.language_of_test(&pattern)?, machine.text.langs.over(Unit::CodePoint.letters()));
    Ok(machine.text.langs.and(lang, all, &machine.text.budget)?)
}

/// The operands are a string and the name of a method. Gives `None` if there is no table for that.
fn change_case(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (mut text, method) = (string(machine, &operands[0])?, name_in(machine, &operands[1])?);
    if method == "lower" && machine.text.letters(text).contains(CAPITAL_SIGMA) {
        text = machine.text.transform(text, final_sigma(Encoding::CodePoints), &[])?;
    }
    let Some(mapping) = realm(machine).unicode.mapping(&method, machine.text.letters(text)) else {
        return Ok(Value::Null);
    };
    Ok(Value::Str(machine.text.transform(text, Transform::Translate(mapping), &[])?))
}

fn category(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let text = string(machine, &operands[0])?;
    let (realm, letters) = (realm(machine), machine.text.letters(text));
    let names = Transducer::explore((), &machine.text.budget, |(), moves| {
        let mut others = CharSet::ALL;
        for name in CATEGORIES {
            let class = realm.unicode.among(name, letters) & others;
            moves.add(class, &Vec::from_iter(name.chars().map(|letter| Output::Char(letter.into()))), ());
            others = others - class;
        }
        moves.add(others, &[], ());
        moves.accept(&[]);
        Ok(())
    })?;
    Ok(Value::Str(machine.text.transform(text, Transform::Machine(names), &[])?))
}

/// The operands are a reason, a pattern, and any strings, whose letters are then the only ones.
fn some_text(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (reason, mut lang) = (name_in(machine, &operands[0])?, language(machine, &operands[1])?);
    if operands.len() > 2 {
        let mut letters = CharSet::EMPTY;
        for source in &operands[2..] {
            let source = string(machine, source)?;
            let own = machine.text.language(source)?;
            letters |= machine.text.langs.letters(own);
        }
        let over = machine.text.langs.over(letters);
        lang = machine.text.langs.and(lang, over, &machine.text.budget)?;
    }
    if lang == Lang::NONE {
        lang = language(machine, &operands[1])?;
    }
    Ok(Value::Str(machine.text.unknown(Domain::String(lang), &reason)))
}

/// The operands are a reason, a string, a class and a pattern. Each letter of the class becomes some
/// match of the pattern.
fn blur(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (reason, text) = (name_in(machine, &operands[0])?, string(machine, &operands[1])?);
    let (class, images) = (set(machine, &operands[2])?, language(machine, &operands[3])?);
    let builder = &mut machine.text;
    let is_blurred = builder.is_found(text, &Pattern::Set(class))?;
    if is_blurred == terms::Term::FALSE {
        return Ok(Value::Str(text));
    }
    let own = builder.language(text)?;
    let (outer, inner) = (builder.langs.dfa(own), builder.langs.dfa(images));
    // A state of the string's automaton, and one of the pattern's while an image is being written.
    let lang = builder.langs.explore((0, None), &builder.budget, |(state, image), steps| {
        if let Some(image) = image {
            inner.edges(image).iter().for_each(|&(letters, next)| steps.read(letters, (state, Some(next))));
            if inner.accepts(image) {
                steps.skip((state, None));
            }
            return false;
        }
        for &(letters, next) in outer.edges(state) {
            steps.read(letters - class, (next, None));
            if letters.meets(class) {
                steps.skip((next, Some(0)));
            }
        }
        outer.accepts(state)
    })?;
    Ok(Value::Str(builder.approximate(is_blurred, text, Domain::String(lang), &reason)))
}
