//! The words for a model that breaks no constraint.

use automata::{Char, CharSet, Lang, Regex};
use budget::Result;
use terms::{Int, Rope};

use super::{Choices, Problem};
use crate::boolean::Search;
use crate::flat::Symbol;
use crate::tools::Tools;

impl Problem<'_> {
    pub(super) fn words(
        &self,
        tools: &mut Tools,
        choices: &Choices,
        search: &mut Search,
    ) -> Result<Vec<Rope>> {
        let lengths: Vec<Int> =
            self.lengths.iter().map(|&length| search.value(tools.terms, length)).collect();
        let mut words: Vec<Option<Rope>> = vec![None; lengths.len()];
        let mut used = CharSet::from_ranges(self.symbols().filter_map(Symbol::as_letter).map(|it| (it, it)));
        for &unknown in choices.0.keys() {
            words[unknown] = self.lay_out(tools, choices, search, &[Symbol::unknown(unknown)])?.rope();
            used |= tools.alphabet(self.languages[unknown]);
        }
        // An opaque unknown that faces a known word is a slice of it.
        for (side, other) in self.equations.iter().flat_map(|[left, right]| [(left, right), (right, left)]) {
            let Some(known) = self.lay_out(tools, choices, search, other)?.rope() else { continue };
            let mut start = Int::ZERO;
            for symbol in side {
                let end = &start + symbol.as_unknown().map_or(&Int::ONE, |unknown| &lengths[unknown]);
                if let Some(unknown) = symbol.as_unknown().filter(|&unknown| words[unknown].is_none()) {
                    words[unknown] = Some(known.slice(&start, &end, tools.budget)?);
                }
                start = end;
            }
        }
        for unknown in self.symbols().filter_map(Symbol::as_unknown) {
            if words[unknown].is_none() {
                words[unknown] =
                    Some(unlike_others(tools, self.languages[unknown], &lengths[unknown], &mut used)?);
            }
        }
        let complete = |(unknown, word): (usize, Option<Rope>)| match word {
            Some(word) => Ok(word),
            None => Ok(tools
                .word_of_length(self.languages[unknown], &lengths[unknown])?
                .unwrap_or(Rope::word([]))),
        };
        words.into_iter().enumerate().map(complete).collect()
    }
}

/// A word that is `c·d·d·…` for two letters that are not `used` yet, or as near to that as the language allows.
/// No such word overlaps itself or another one.
fn unlike_others(tools: &mut Tools, language: Lang, length: &Int, used: &mut CharSet) -> Result<Rope> {
    let first_edges = tools.languages.nfa(language).edges(0);
    let firsts = first_edges.iter().fold(CharSet::EMPTY, |all, edge| all | edge.set);
    let mut take = |tools: &mut Tools, letters: CharSet| {
        let letter: Option<Char> = (letters - *used).pick();
        let set = letter.map_or(letters, CharSet::single);
        *used |= letter.map_or(CharSet::EMPTY, CharSet::single);
        tools.regexes().set(set)
    };
    let (first, alphabet) = (take(tools, firsts), tools.alphabet(language));
    let filler = take(tools, alphabet);
    for rest in [tools.regexes().star(filler), Regex::ALL] {
        let wanted = tools.regexes().concat(first, rest);
        let wanted = tools.languages.regex(wanted, tools.budget)?;
        let wanted = tools.languages.intersect(language, wanted, tools.budget)?;
        if let Some(word) = tools.word_of_length(wanted, length)? {
            return Ok(word);
        }
    }
    Ok(tools.word_of_length(language, length)?.unwrap_or(Rope::word([])))
}
