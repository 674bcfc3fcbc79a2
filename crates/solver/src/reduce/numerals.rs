//! `str.to_int` and `str.from_int`. The value of a numeral is tied to its digits one length at a time.

use automata::{CharSet, Regex, Regexes};
use budget::Result;
use terms::{Int, Op, Sort, Term};

use super::Reduction;
use super::letters::code_at;
use crate::tools::Tools;

/// Longer numerals are refined by their value alone.
const MAX_SPELLED_DIGITS: usize = 40;

fn digits(regexes: &mut Regexes, min: u32) -> Regex {
    let digit = regexes.set(CharSet::DIGITS);
    regexes.repeat(digit, min, None)
}

impl Reduction {
    pub(super) fn number_of(&mut self, tools: &mut Tools, string: Term, term: Term) -> Result<Term> {
        let number = self.defer(tools, term);
        let numerals = digits(tools.regexes(), 1);
        let is_numeral = self.member(tools, string, numerals);
        let terms = &mut *tools.terms;
        let (zero, none) = (terms.int(0), terms.int(-1));
        let (natural, is_none) = (terms.le(zero, number), terms.eq(number, none));
        let definition = terms.ite(is_numeral, natural, is_none);
        self.define(tools, number, definition)
    }

    pub(super) fn numeral_of(&mut self, tools: &mut Tools, number: Term) -> Result<Term> {
        let numeral = tools.terms.var(Sort::String);
        let regexes = tools.regexes();
        let (zero, leading, rest) =
            (regexes.word(&[48]), regexes.set(CharSet::range(49, 57)), digits(regexes, 0));
        let positive = regexes.concat(leading, rest);
        let shortest = regexes.union(&[zero, positive]);
        let is_shortest = self.member(tools, numeral, shortest);
        let terms = &mut *tools.terms;
        let (zero, empty, value) = (terms.int(0), terms.word(&[]), terms.app(Op::ToInt, &[numeral]));
        let (natural, has_value, is_empty) =
            (terms.le(zero, number), terms.eq(value, number), terms.eq(numeral, empty));
        let spelled = terms.and(&[is_shortest, has_value]);
        let definition = terms.ite(natural, spelled, is_empty);
        self.define(tools, numeral, definition)
    }

    /// True statements about `number`, the value of `string`, for a model that gives them `claimed`
    /// and a word of `length` letters.
    pub(super) fn refine_number(
        &mut self,
        tools: &mut Tools,
        number: Term,
        string: Term,
        claimed: &Int,
        length: usize,
    ) -> Term {
        let regexes = tools.regexes();
        let (zero, written) = (regexes.word(&[48]), automata::chars(&claimed.to_string()));
        let (zeros, digit) = (regexes.star(zero), regexes.set(CharSet::DIGITS));
        let (exact, shorter) =
            (regexes.word(&written), regexes.repeat(digit, 0, Some(written.len() as u32 - 1)));
        let (exact, shorter) = (regexes.concat(zeros, exact), regexes.concat(zeros, shorter));
        let (is_exact, is_shorter) = (self.member(tools, string, exact), self.member(tools, string, shorter));

        let terms = &mut *tools.terms;
        let power = |exponent: usize| Int::from(10).pow(exponent);
        let (zero, size, claimed) = (terms.int(0), terms.length(string), terms.int(claimed.clone()));
        let (is_claimed, natural) = (terms.eq(number, claimed), terms.le(zero, number));
        let magnitude = terms.int(power(written.len() - 1));
        let (is_small, count) = (terms.lt(number, magnitude), terms.int(length));
        let (ceiling, at_most) = (terms.int(power(length)), terms.le(size, count));
        let (is_below, small_if_shorter) = (terms.lt(number, ceiling), terms.eq(is_small, is_shorter));
        let mut facts = vec![
            terms.eq(is_claimed, is_exact),
            terms.implies(natural, small_if_shorter),
            terms.implies(at_most, is_below),
        ];
        if length <= MAX_SPELLED_DIGITS {
            let mut summands = Vec::new();
            for index in 0..length {
                let (position, offset) = (terms.int(index), terms.int(-48));
                let code = code_at(terms, string, position);
                let digit = terms.add(&[code, offset]);
                summands.push((digit, terms.scale(power(length - 1 - index), digit)));
            }
            let mut spelled: Vec<Term> =
                summands.iter().map(|summand| crate::ranges::within(terms, summand.0, 0, Some(9))).collect();
            let sum = terms.add(&summands.iter().map(|summand| summand.1).collect::<Vec<_>>());
            spelled.push(terms.eq(number, sum));
            let (has_length, spelled) = (terms.eq(size, count), terms.and(&spelled));
            let applies = terms.and(&[natural, has_length]);
            facts.push(terms.implies(applies, spelled));
        }
        terms.and(&facts)
    }
}
