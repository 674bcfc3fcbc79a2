//! `str.<=`: a membership against a constant. Two variable strings are first compared by their ranks,
//! which are integers in the same order, and by their first different letters once a model gets them wrong.

use automata::{Char, CharSet, MAX_CHAR, Regex, Regexes};
use budget::Result;
use terms::{Op, Sort, Term};

use super::Reduction;
use super::letters::code_at;
use crate::tools::Tools;

/// The words below `bound` if it `is_upper`, and else those above it.
pub fn words_beside(regexes: &mut Regexes, bound: &[Char], is_upper: bool, may_equal: bool) -> Regex {
    let ended = if is_upper { Regex::EPSILON } else { Regex::NONE };
    let mut regex = match (is_upper, may_equal) {
        (true, true) => Regex::EPSILON,
        (true, false) => Regex::NONE,
        (false, true) => Regex::ALL,
        (false, false) => regexes.concat(Regex::ANY, Regex::ALL),
    };
    for &char in bound.iter().rev() {
        let from_here = CharSet::range(char, MAX_CHAR);
        let decisive = regexes.set(if is_upper { !from_here } else { from_here - CharSet::single(char) });
        let same = regexes.set(CharSet::single(char));
        let cases = [ended, regexes.concat(decisive, Regex::ALL), regexes.concat(same, regex)];
        regex = regexes.union(&cases);
    }
    regex
}

impl Reduction {
    pub(super) fn lex_le(&mut self, tools: &mut Tools, left: Term, right: Term, term: Term) -> Term {
        for (string, bound, is_upper) in [(left, right, true), (right, left, false)] {
            if let Some(word) = tools.terms.as_word(bound) {
                let regex = words_beside(&mut tools.languages.regexes, word, is_upper, true);
                return self.member(tools, string, regex);
            }
        }
        let holds = self.defer(tools, term);
        let [low, high] = [left, right]
            .map(|string| *self.ranks.entry(string).or_insert_with(|| tools.terms.var(Sort::Int)));
        let by_rank = tools.terms.le(low, high);
        self.axioms.push(tools.terms.eq(holds, by_rank));
        holds
    }

    pub(super) fn by_first_difference(&mut self, tools: &mut Tools, left: Term, right: Term) -> Result<Term> {
        let (low, high) = self.first_difference(tools, left.min(right), left.max(right))?;
        Ok(if left <= right { tools.terms.le(low, high) } else { tools.terms.le(high, low) })
    }

    /// The codes that follow the longest common prefix, with -1 for the end of a string.
    fn first_difference(&mut self, tools: &mut Tools, left: Term, right: Term) -> Result<(Term, Term)> {
        if let Some(&known) = self.shared.get(&(Op::LexLe, left, right)) {
            return Ok(known);
        }
        let terms = &mut *tools.terms;
        let (common, zero, mut facts) = (terms.var(Sort::String), terms.int(0), Vec::new());
        let [first, second] = [left, right].map(|string| {
            let (rest, code) = (terms.var(Sort::String), terms.var(Sort::Int));
            let (pieces, next) = (terms.concat(&[common, rest]), code_at(terms, rest, zero));
            facts.extend([terms.eq(string, pieces), terms.eq(code, next)]);
            code
        });
        let (same, ended) = (terms.eq(first, second), terms.lt(first, zero));
        facts.push(terms.implies(same, ended));
        let definition = terms.and(&facts);
        self.define(tools, first, definition)?;
        self.definitions.insert(second, self.definitions[&first]);
        self.shared.insert((Op::LexLe, left, right), (first, second));
        Ok((first, second))
    }
}
