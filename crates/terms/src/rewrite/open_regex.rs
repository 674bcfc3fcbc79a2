//! Memberships in regular expressions that have variables. They are taken apart where that needs no
//! new variable: at the Boolean operators, and at a factor of known length at either end.

use super::pieces::{End, Pieces};
use super::rules::Rules;
use crate::{Op, Term};

/// Longer expressions are left to the solver.
const MOST_FACTORS: usize = 16;

impl Rules<'_> {
    pub fn open_membership(&mut self, string: Term, regex: Term) -> Option<Term> {
        let op = match self.terms.op(regex) {
            Op::ReUnion => Op::Or,
            Op::ReInter => Op::And,
            Op::ReComp => Op::Not,
            Op::ReLoop(0 | 1, None | Some(1..)) => {
                let is_once = self.applied(Op::ToRe, self.terms.args(regex)[0]) == Some([string]);
                return is_once.then_some(Term::TRUE);
            }
            Op::ReConcat => return self.open_sequence(string, regex),
            _ => return None,
        };
        let operands = Pieces::from_slice(self.terms.args(regex));
        let each: Pieces =
            operands.iter().map(|&operand| self.terms.app(Op::InRe, &[string, operand])).collect();
        Some(self.terms.app(op, &each))
    }

    fn open_sequence(&mut self, string: Term, regex: Term) -> Option<Term> {
        let mut factors = Pieces::from_slice(&[regex]);
        for _ in 0..MOST_FACTORS {
            let flatter = self.spliced(Op::ReConcat, &factors);
            if flatter.len() > MOST_FACTORS {
                return None;
            }
            factors = flatter;
        }
        if let [first, ref middle @ .., last] = factors[..]
            && self.is_everything(first)
            && self.is_everything(last)
        {
            let words = middle.iter().map(|&factor| self.applied(Op::ToRe, factor).map(|[word]| word));
            let words: Pieces = words.collect::<Option<_>>()?;
            let part = self.terms.concat(&words);
            return Some(self.terms.app(Op::Contains, &[string, part]));
        }
        [End::Front, End::Back].into_iter().find_map(|end| {
            let factor = factors[end.index(factors.len(), 0)];
            let size = match self.terms.op(factor) {
                Op::ToRe => self.terms.length(self.terms.args(factor)[0]),
                Op::ReAllChar | Op::ReRange => self.terms.int(1),
                _ => return None,
            };
            let (zero, length) = (self.terms.int(0), self.terms.length(string));
            let left = self.terms.sub(length, size);
            let (own_start, rest_start) = if end == End::Front { (zero, size) } else { (left, zero) };
            let rest = match end.without(&factors, 1) {
                [] => return None,
                &[only] => only,
                others => self.terms.app(Op::ReConcat, others),
            };
            let tests = [(own_start, size, factor), (rest_start, left, rest)].map(|(start, count, regex)| {
                let part = self.terms.app(Op::Substr, &[string, start, count]);
                self.terms.app(Op::InRe, &[part, regex])
            });
            Some(self.terms.and(&tests))
        })
    }
}
