//! What the strings under a deferred term would have to be for the assignment to get it right.

use terms::{Int, Op, Term, Terms};

use super::Reduction;
use crate::boolean::Search;
use crate::fact::{Demand, Wish};
use crate::tools::Tools;

/// Larger numbers are not spelled out for a wish.
const MAX_NUMBER: u128 = u128::MAX;

impl Reduction {
    /// Says that all numerals have one digit, if there are some and other terms are refined value by value.
    pub fn small_numerals(&self, terms: &mut Terms) -> Option<Term> {
        let is_numeral = |variable: &Term| terms.op(self.deferred[variable]) == Op::ToInt;
        let (mut numbers, others): (Vec<Term>, Vec<Term>) =
            self.deferred.keys().copied().partition(is_numeral);
        if numbers.is_empty() || others.is_empty() {
            return None;
        }
        numbers.sort_unstable();
        let nine = terms.int(9);
        let bounds: Vec<Term> = numbers.into_iter().map(|number| terms.le(number, nine)).collect();
        Some(terms.and(&bounds))
    }

    pub(super) fn wish(&self, tools: &mut Tools, search: &mut Search, variable: Term) -> Option<Wish> {
        let (terms, regexes, term) =
            (&mut *tools.terms, &mut tools.languages.regexes, self.deferred[&variable]);
        match (terms.op(term), terms.args(term)) {
            (Op::ToInt, &[string]) if terms.is_var(string) => {
                let number = search.value(terms, variable);
                if number < Int::ZERO || number > MAX_NUMBER.into() {
                    return None;
                }
                let zero = regexes.word(&automata::chars("0"));
                let parts = [regexes.star(zero), regexes.word(&automata::chars(&number.to_string()))];
                let number = terms.int(number);
                Some(Wish {
                    demand: Demand::Member(string, regexes.sequence(&parts)),
                    because: terms.eq(variable, number),
                })
            }
            (Op::LexLe, &[left, right]) => {
                let holds = search.holds(terms, variable);
                let variables = if holds { [left, right] } else { [right, left] };
                let ranks = variables.map(|string| search.value(terms, self.ranks[&string]));
                // Concatenations are likely to be in the order of their first parts.
                let variables = variables.map(|string| *terms.args(string).first().unwrap_or(&string));
                if !variables.iter().all(|&first| terms.is_var(first)) {
                    return None;
                }
                let because = if holds { variable } else { terms.not(variable) };
                Some(Wish { demand: Demand::Before { variables, ranks, may_equal: holds }, because })
            }
            _ => None,
        }
    }
}
