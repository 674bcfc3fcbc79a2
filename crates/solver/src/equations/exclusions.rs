//! What the exclusions of a system say with no choice.
//!
//! They are judged by their symbols: one is broken if its word fits its pattern whatever the unknowns are.

use automata::{Lang, Regex, State};
use budget::Result;

use super::system::{Rule, System};
use crate::flat::{Exclusion, Piece, Symbol};
use crate::tools::Tools;

/// The pieces of a larger exclusion are matched only one by one.
const MAX_MERGED: usize = 256;

pub enum Review {
    Stable,
    Broken,
    Forced(Rule),
    /// An exclusion is gone, and its word must lie in this language instead.
    Member(Vec<Symbol>, Lang),
}

impl System {
    /// Simplifies the exclusions, and drops those that always hold, up to the first that says more.
    pub fn review_exclusions(&mut self, tools: &mut Tools) -> Result<Review> {
        for index in (0..self.exclusions.len()).rev() {
            let exclusion = &mut self.exclusions[index];
            tools.budget.spend(4 + exclusion.size())?;
            if !cancel(exclusion) || lacks_a_letter(exclusion) {
                self.exclusions.swap_remove(index);
                continue;
            }
            let exclusion = &self.exclusions[index];
            if self.fits(tools, exclusion, |_| false)? || self.fits_by_languages(tools, exclusion)? {
                return Ok(Review::Broken);
            }
            if let Some(unknown) = self.must_be_empty(tools, exclusion)? {
                return Ok(Review::Forced(Rule { unknown, word: Vec::new() }));
            }
            // Sharing out a language among several unknowns branches, so that waits for a solved system.
            let unknowns = exclusion.word.iter().filter(|symbol| symbol.as_unknown().is_some()).count();
            if (unknowns <= 1 || self.equations.is_empty())
                && let Some(language) = outside_of_pattern(tools, exclusion)?
            {
                return Ok(Review::Member(self.exclusions.swap_remove(index).word, language));
            }
        }
        Ok(Review::Stable)
    }

    /// An unknown with which the word would fit, unless it is empty.
    fn must_be_empty(&self, tools: &mut Tools, exclusion: &Exclusion) -> Result<Option<Symbol>> {
        if exclusion.pattern.contains(&Piece::Nonempty) && self.fits(tools, exclusion, |_| true)? {
            for &symbol in exclusion.word.iter().filter(|symbol| symbol.as_unknown().is_some()) {
                if self.fits(tools, exclusion, |other| other == symbol)? {
                    return Ok(Some(symbol));
                }
            }
        }
        Ok(None)
    }

    /// Takes all that stands between two unknowns of the pattern as one gap, so that an unknown of the
    /// word may lie across its pieces.
    fn fits_by_languages(&self, tools: &mut Tools, exclusion: &Exclusion) -> Result<bool> {
        let is_narrow =
            |symbol: &Symbol| symbol.as_unknown().is_some() && (self.language(*symbol) != Lang::ALL);
        let has_gaps = exclusion.pattern.iter().any(|piece| piece.as_symbol().is_none());
        if !has_gaps || exclusion.size() > MAX_MERGED || !exclusion.word.iter().any(is_narrow) {
            return Ok(false);
        }
        let mut pattern = Vec::new();
        for run in exclusion.pattern.chunk_by(|left, right| is_ground(left) && is_ground(right)) {
            pattern.push(if is_ground(&run[0]) { Piece::Gap(regex_of(tools, run)) } else { run[0] });
        }
        self.fits(tools, &Exclusion { word: exclusion.word.clone(), pattern }, |_| false)
    }

    /// Whether the word is sure to fit the pattern, if the `assumed` unknowns are not empty.
    fn fits(
        &self,
        tools: &mut Tools,
        exclusion: &Exclusion,
        assumed: impl Fn(Symbol) -> bool,
    ) -> Result<bool> {
        let word = &exclusion.word[..];
        // The positions in the word up to which the pieces so far can reach, in order.
        let mut ends = vec![0];
        for &piece in &exclusion.pattern {
            tools.budget.spend(1 + ends.len() / 4)?;
            let Some(&first) = ends.first() else { break };
            match piece {
                Piece::Symbol(symbol) => {
                    ends.retain(|&end| word.get(end) == Some(&symbol));
                    ends.iter_mut().for_each(|end| *end += 1);
                }
                Piece::ANY => ends = (first..=word.len()).collect(),
                Piece::Nonempty => {
                    let is_solid = |&at: &usize| assumed(word[at]) || self.is_solid(tools, word[at]);
                    let solid = (first..word.len()).find(is_solid).unwrap_or(word.len());
                    ends = (solid + 1..=word.len()).collect();
                }
                Piece::Gap(regex) => ends = self.ends_of_gap(tools, word, &ends, regex)?,
            }
        }
        Ok(ends.last() == Some(&word.len()))
    }

    /// Whether the symbol is sure to stand for at least one letter.
    fn is_solid(&self, tools: &Tools, symbol: Symbol) -> bool {
        symbol.as_letter().is_some()
            || self.is_nonempty(symbol)
            || !tools.languages.nfa(self.language(symbol)).accepts(0)
    }

    /// The positions up to which, from one of the `starts`, every value of the word is in the gap's language.
    fn ends_of_gap(
        &self,
        tools: &mut Tools,
        word: &[Symbol],
        starts: &[usize],
        gap: Regex,
    ) -> Result<Vec<usize>> {
        let (outside, mut ends) = (tools.regexes().not(gap), Vec::new());
        let outside = tools.languages.regex(outside, tools.budget)?;
        let outside = tools.languages.nfa(outside).clone();
        for &start in starts {
            let mut states: Vec<State> = vec![0];
            for end in start..=word.len() {
                tools.budget.spend(1 + states.len())?;
                if !states.iter().any(|&state| outside.accepts(state)) {
                    ends.push(end);
                }
                let Some(&symbol) = word.get(end) else { break };
                let language = match symbol.as_letter() {
                    Some(letter) => tools.languages.word(&[letter]),
                    None => self.language(symbol),
                };
                for from in std::mem::take(&mut states) {
                    states.extend(outside.reach(from, tools.languages.nfa(language), tools.budget)?);
                }
                states.sort_unstable();
                states.dedup();
            }
        }
        ends.sort_unstable();
        ends.dedup();
        Ok(ends)
    }
}

/// Removes what the word and the pattern both start or end with; false if two different letters then face
/// each other. A disequation with a constant gets that as its pattern.
fn cancel(Exclusion { word, pattern }: &mut Exclusion) -> bool {
    let same = |(symbol, piece): &(&Symbol, &Piece)| piece.as_symbol() == Some(**symbol);
    let shared = word.iter().zip(pattern.iter()).take_while(same).count();
    word.drain(..shared);
    pattern.drain(..shared);
    let shared = word.iter().rev().zip(pattern.iter().rev()).take_while(same).count();
    word.truncate(word.len() - shared);
    pattern.truncate(pattern.len() - shared);
    if word.iter().all(|symbol| symbol.as_letter().is_some())
        && let Some(other) = pattern.iter().map(|piece| piece.as_symbol()).collect()
    {
        *pattern = std::mem::replace(word, other).into_iter().map(Piece::Symbol).collect();
    }
    let clash = |symbol: Option<&Symbol>, piece: Option<&Piece>| {
        symbol.and_then(|it| it.as_letter()).and(piece.and_then(|it| it.as_symbol()?.as_letter())).is_some()
    };
    !clash(word.first(), pattern.first()) && !clash(word.last(), pattern.last())
}

/// Whether the pattern has all the unknowns of the word, and some letter more often.
fn lacks_a_letter(exclusion: &Exclusion) -> bool {
    let in_word = exclusion.word.iter().map(|&symbol| (symbol, -1));
    let in_pattern = exclusion.pattern.iter().filter_map(|piece| Some((piece.as_symbol()?, 1)));
    let surpluses = Symbol::tally(in_word.chain(in_pattern));
    surpluses.iter().all(|&(symbol, surplus)| symbol.as_letter().is_some() || surplus > 0)
        && surpluses.iter().any(|&(symbol, surplus)| symbol.as_letter().is_some() && surplus > 0)
}

/// The words that do not fit the pattern, if it has no unknown.
fn outside_of_pattern(tools: &mut Tools, exclusion: &Exclusion) -> Result<Option<Lang>> {
    if !exclusion.pattern.iter().all(is_ground) {
        return Ok(None);
    }
    let inside = regex_of(tools, &exclusion.pattern);
    let outside = tools.regexes().not(inside);
    tools.languages.regex(outside, tools.budget).map(Some)
}

fn is_ground(piece: &Piece) -> bool {
    piece.as_symbol().is_none_or(|symbol| symbol.as_letter().is_some())
}

/// Of ground pieces.
fn regex_of(tools: &mut Tools, pieces: &[Piece]) -> Regex {
    let (regexes, mut factors) = (tools.regexes(), Vec::new());
    for &piece in pieces {
        factors.push(match piece {
            Piece::Symbol(letter) => regexes.word(letter.as_letter().as_slice()),
            Piece::Gap(regex) => regex,
            Piece::Nonempty => regexes.repeat(Regex::ANY, 1, None),
        });
    }
    regexes.sequence(&factors)
}
