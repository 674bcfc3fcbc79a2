//! What the languages and the equations say of lengths and numbers, before any digit is read.

use automata::{CharSet, Lang};
use budget::Result;
use terms::{Int, Term};

use crate::flat::{Flat, Symbol, narrow_side};
use crate::tools::Tools;

/// A number is related to one that is at most this many places inside it.
const MAX_PLACES: usize = 64;

/// The facts; and for each unknown, its words that are not numerals and those that are, or twice all
/// of them if that makes no difference.
pub fn describe(tools: &mut Tools, flat: &Flat) -> Result<(Vec<Term>, Vec<[Lang; 2]>)> {
    let (store, budget) = (&mut *tools.languages, tools.budget);
    let digit = store.regexes.set(CharSet::DIGITS);
    let numerals = store.regexes.repeat(digit, 1, None);
    let others = store.regexes.not(numerals);
    let kinds = [store.regex(others, budget)?, store.regex(numerals, budget)?];
    let lengths: Vec<Term> = flat.unknowns.iter().map(|unknown| unknown.length).collect();
    let mut facts: Vec<Term> =
        flat.equations.iter().map(|[left, right]| tools.same_length([left, right], &lengths)).collect();
    let mut narrowed: Vec<Lang> = flat.unknowns.iter().map(|unknown| unknown.language).collect();
    for (side, other) in flat.equations.iter().flat_map(|[left, right]| [(left, right), (right, left)]) {
        if let [whole] = side[..] {
            facts.extend(parts_of_number(tools, flat, whole, other));
        }
        narrow_side(tools, &mut narrowed, side, other)?;
    }
    let mut languages = Vec::new();
    for (unknown, language) in flat.unknowns.iter().zip(narrowed) {
        let mut parts = [language; 2];
        if let Some(number) = unknown.number {
            facts.push(tools.at_least(number, -1));
            let signs = [tools.at_most(number, -1), tools.at_least(number, 0)];
            for ((part, kind), sign) in parts.iter_mut().zip(kinds).zip(signs) {
                *part = tools.languages.intersect(language, kind, budget)?;
                let possible = tools.length_in(unknown.length, *part)?;
                facts.push(tools.terms.implies(sign, possible));
            }
        } else {
            facts.push(tools.length_in(unknown.length, language)?);
        }
        languages.push(parts);
    }
    Ok((facts, languages))
}

/// A numeral is worth at least each of its parts, shifted by the letters that follow it.
fn parts_of_number(tools: &mut Tools, flat: &Flat, whole: Symbol, parts: &[Symbol]) -> Vec<Term> {
    let number = |symbol: Symbol| flat.unknowns[symbol.as_unknown()?].number;
    let (Some(whole), mut facts, mut places) = (number(whole), Vec::new(), 0) else { return Vec::new() };
    let is_numeral = tools.at_least(whole, 0);
    for &symbol in parts.iter().rev() {
        places += usize::from(symbol.as_letter().is_some());
        let Some(part) = number(symbol) else { continue };
        let shifted = tools.terms.scale(Int::from(10).pow(places.min(MAX_PLACES)), part);
        let either = [tools.at_most(flat.unknowns[symbol.index()].length, 0), tools.at_least(part, 0)];
        let both = [tools.terms.le(shifted, whole), tools.terms.or(&either)];
        let both = tools.terms.and(&both);
        facts.push(tools.terms.implies(is_numeral, both));
    }
    facts
}
