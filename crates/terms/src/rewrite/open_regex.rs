//! Regular expressions that have variables: their normal form, and memberships in them.
//!
//! A membership is taken apart at the Boolean operators. Sequences stay whole, for the procedures to match.

use super::Rules;
use super::pieces::Pieces;
use crate::{Op, Term};

/// A loop around one word is written out up to this many rounds.
const MOST_ROUNDS: u32 = 3;

impl Rules<'_> {
    /// A simpler expression for an operator on normal arguments, of which some has a variable.
    pub fn open_regex(&mut self, op: Op, args: &[Term]) -> Option<Term> {
        let none = args.iter().copied().find(|&arg| self.terms.op(arg) == Op::ReNone);
        let everything = args.iter().copied().find(|&arg| self.is_everything(arg));
        let parts = match op {
            Op::ReConcat | Op::ReInter if none.is_some() => return none,
            Op::ReUnion if everything.is_some() => return everything,
            Op::ReUnion => args.iter().copied().filter(|&arg| Some(arg) != none).collect(),
            Op::ReInter => args.iter().copied().filter(|&arg| Some(arg) != everything).collect(),
            Op::ReConcat => self.simplest_factors(args),
            Op::ReLoop(least, most) => return self.open_loop(args[0], least, most),
            Op::ReComp => return self.applied(Op::ReComp, args[0]).map(|[inner]| inner),
            _ => return None,
        };
        match parts[..] {
            [only] => Some(only),
            _ => (parts[..] != *args).then(|| self.terms.app(op, &parts)),
        }
    }

    /// Joins neighbouring words, and drops what may be empty beside `re.all`.
    fn simplest_factors(&mut self, args: &[Term]) -> Pieces {
        let mut factors = Pieces::new();
        for mut factor in self.spliced(Op::ReConcat, args) {
            while let Some(&last) = factors.last() {
                factor = match (self.applied(Op::ToRe, last), self.applied(Op::ToRe, factor)) {
                    (Some([first]), Some([second])) => {
                        let joined = self.terms.concat(&[first, second]);
                        self.terms.app(Op::ToRe, &[joined])
                    }
                    (Some([word]), _) if self.is_empty(word) => factor,
                    (_, Some([word])) if self.is_empty(word) => last,
                    _ if self.is_everything(factor) && self.is_nullable(last) => factor,
                    _ if self.is_everything(last) && self.is_nullable(factor) => last,
                    _ => break,
                };
                factors.pop();
            }
            factors.push(factor);
        }
        factors
    }

    fn open_loop(&mut self, body: Term, least: u32, most: Option<u32>) -> Option<Term> {
        if most.is_some_and(|most| most < least.max(1)) {
            return None;
        }
        match (self.terms.op(body), most) {
            (Op::ReLoop(0, None), _) => Some(body),
            // Optional rounds need not be made.
            (Op::ReUnion, _)
                if let &[first, other] = self.terms.args(body)
                    && self.applied(Op::ToRe, first).is_some_and(|[word]| self.is_empty(word)) =>
            {
                Some(self.terms.app(Op::ReLoop(0, most), &[other]))
            }
            (Op::ToRe, Some(most @ ..=MOST_ROUNDS)) => {
                let (word, mut powers) = (self.terms.args(body)[0], Pieces::new());
                for rounds in least..=most {
                    let power = self.terms.concat(&vec![word; rounds as usize]);
                    powers.push(self.terms.app(Op::ToRe, &[power]));
                }
                Some(self.terms.app(Op::ReUnion, &powers))
            }
            _ => None,
        }
    }

    pub fn open_membership(&mut self, string: Term, regex: Term) -> Option<Term> {
        if self.must_match(string, regex) {
            return Some(Term::TRUE);
        }
        if self.cannot_match_in(string, regex, false) {
            return Some(Term::FALSE);
        }
        let op = match self.terms.op(regex) {
            Op::ReUnion => Op::Or,
            Op::ReInter => Op::And,
            Op::ReComp => Op::Not,
            Op::ReConcat if self.is_empty(string) => Op::And,
            Op::ReLoop(least @ 1.., most)
                if self.is_empty(string) && most.is_none_or(|most| least <= most) =>
            {
                Op::And
            }
            Op::ReConcat => return self.open_sequence(string, regex),
            _ => return None,
        };
        let operands = Pieces::from_slice(self.terms.args(regex));
        let each: Pieces =
            operands.iter().map(|&operand| self.terms.app(Op::InRe, &[string, operand])).collect();
        Some(self.terms.app(op, &each))
    }

    /// One word with `re.all` on either side is a prefix, a suffix or a factor.
    fn open_sequence(&mut self, string: Term, regex: Term) -> Option<Term> {
        let (op, word) = match *self.terms.args(regex) {
            [word, after] if self.is_everything(after) => (Op::PrefixOf, word),
            [before, word] if self.is_everything(before) => (Op::SuffixOf, word),
            [before, word, after] if self.is_everything(before) && self.is_everything(after) => {
                (Op::Contains, word)
            }
            _ => return None,
        };
        let [word] = self.applied(Op::ToRe, word)?;
        Some(self.terms.app(op, &if op == Op::Contains { [string, word] } else { [word, string] }))
    }
}
