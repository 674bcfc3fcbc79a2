//! `str.<=`: a membership against a constant, else the order of the first letters that differ.

use automata::{CharSet, MAX_CHAR, Regex};
use budget::Result;
use terms::{Op, Sort, Term};

use super::Reduction;
use super::letters::code_at;
use crate::tools::Tools;

impl Reduction {
    pub(super) fn lex_le(&mut self, tools: &mut Tools, left: Term, right: Term) -> Result<Term> {
        for (string, bound, is_upper) in [(left, right, true), (right, left, false)] {
            let Some(word) = tools.terms.as_word(bound) else { continue };
            let regexes = &mut tools.languages.regexes;
            let (mut regex, ended) =
                if is_upper { (Regex::EPSILON, Regex::EPSILON) } else { (Regex::ALL, Regex::NONE) };
            for &char in word.iter().rev() {
                let from_here = CharSet::range(char, MAX_CHAR);
                let decisive =
                    regexes.set(if is_upper { !from_here } else { from_here - CharSet::single(char) });
                let same = regexes.set(CharSet::single(char));
                let cases = [ended, regexes.concat(decisive, Regex::ALL), regexes.concat(same, regex)];
                regex = regexes.union(&cases);
            }
            return Ok(self.member(tools, string, regex));
        }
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
