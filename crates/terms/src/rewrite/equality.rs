//! Rules for equations and the lexicographic order.

use automata::Char;

use super::Rules;
use super::containment::find;
use super::pieces::{Cancelled, End, Pieces};
use crate::{Int, Op, Replace, Sort, Term};

/// The letters of a larger equation are not counted, and a longer numeral is not read.
const MOST_COUNTED: usize = 1 << 12;

impl Rules<'_> {
    pub fn equal(&mut self, left: Term, right: Term) -> Option<Term> {
        if left == right {
            return Some(Term::TRUE);
        }
        let simpler = match self.terms.sort(left) {
            Sort::Bool => self.equivalence(left, right),
            Sort::String => self.equal_strings(left, right),
            Sort::Int | Sort::Regex | Sort::Other(_) => None,
        };
        simpler.or_else(|| (right < left).then(|| self.terms.eq(right, left)))
    }

    fn equal_strings(&mut self, left: Term, right: Term) -> Option<Term> {
        let (mut lefts, mut rights) = (self.pieces(left), self.pieces(right));
        for (one, other, pieces) in [(left, right, &rights), (right, left, &lefts)] {
            // A definition, which is most of what programs assert.
            let mentions = |&piece: &Term| piece == one || self.terms.args(piece).contains(&one);
            if self.terms.is_var(one) && !pieces.iter().any(mentions) {
                return None;
            }
            if self.is_empty(one) {
                return self.equal_to_empty(other);
            }
        }
        for end in [End::Front, End::Back] {
            match self.cancel(end, &mut lefts, &mut rights) {
                Cancelled::Nothing => {}
                Cancelled::Clash(..) => return Some(Term::FALSE),
                Cancelled::Something => {
                    let (left, right) = (self.terms.concat(&lefts), self.terms.concat(&rights));
                    return Some(self.terms.eq(left, right));
                }
            }
        }
        if self.differ_in_letters(&lefts, &rights)
            || self.cannot_occur(left, right)
            || self.cannot_occur(right, left)
        {
            return Some(Term::FALSE);
        }
        [(left, right), (right, left)].into_iter().find_map(|(one, other)| {
            self.equal_to_part(one, other).or_else(|| self.function_equal_to(one, other))
        })
    }

    /// Whether both sides have the same pieces but for their constants, and those have other letters.
    fn differ_in_letters(&self, lefts: &[Term], rights: &[Term]) -> bool {
        let unknowns = |side: &[Term]| -> Pieces {
            let mut unknowns: Pieces =
                side.iter().copied().filter(|&piece| !self.is_constant(piece)).collect();
            unknowns.sort_unstable();
            unknowns
        };
        let letters = |side: &[Term]| -> Vec<Char> {
            let words = side.iter().filter_map(|&piece| self.terms.as_word(piece));
            let mut letters: Vec<Char> = words.flat_map(|word| word.iter().copied()).collect();
            letters.sort_unstable();
            letters
        };
        let size: usize =
            lefts.iter().chain(rights).map(|&piece| self.terms.as_word(piece).map_or(1, |it| it.len())).sum();
        size <= MOST_COUNTED && unknowns(lefts) == unknowns(rights) && letters(lefts) != letters(rights)
    }

    /// `u·x·v = x` holds just if `u` and `v` are empty.
    fn equal_to_part(&mut self, whole: Term, part: Term) -> Option<Term> {
        let (mut wholes, parts) = (self.pieces(whole), self.pieces(part));
        let at = find(&wholes, &parts)??;
        wholes.drain(at..at + parts.len());
        let rest = self.terms.concat(&wholes);
        Some(self.emptiness(rest))
    }

    fn function_equal_to(&mut self, function: Term, value: Term) -> Option<Term> {
        let args = Pieces::from_slice(self.terms.args(function));
        let word = self.terms.as_word(value).cloned();
        match (self.terms.op(function), word) {
            (Op::FromCode, Some(word)) if word.len() == 1 => {
                let code = self.terms.int(word[0]);
                Some(self.terms.eq(args[0], code))
            }
            (Op::FromInt, Some(word)) if word.len() <= MOST_COUNTED => {
                Some(numeral(&word).map_or(Term::FALSE, |number| {
                    let number = self.terms.int(number);
                    self.terms.eq(args[0], number)
                }))
            }
            (Op::Reverse, word) if word.is_some() || self.terms.op(value) == Op::Reverse => {
                let reversed = self.terms.app(Op::Reverse, &[value]);
                Some(self.terms.eq(args[0], reversed))
            }
            (Op::Transform(_), _) if args[0] == value => self.is_own_image(function, value),
            // Replacing changes the subject, unless the pattern is missing or replaced by itself.
            (Op::Replace(kind @ (Replace::Word | Replace::WordAll)), _) if args[0] == value => {
                let (found, same) =
                    (self.terms.app(Op::Contains, &args[..2]), self.terms.eq(args[1], args[2]));
                let skipped = if kind == Replace::WordAll { self.emptiness(args[1]) } else { Term::FALSE };
                let harmless = self.terms.or(&[same, skipped]);
                Some(self.terms.implies(found, harmless))
            }
            _ => None,
        }
    }

    fn equal_to_empty(&mut self, string: Term) -> Option<Term> {
        if self.bounds(string).low > Some(0) {
            return Some(Term::FALSE);
        }
        let args = Pieces::from_slice(self.terms.args(string));
        Some(match self.terms.op(string) {
            Op::Concat => {
                let each: Pieces = args.iter().map(|&piece| self.emptiness(piece)).collect();
                self.terms.and(&each)
            }
            Op::Reverse => self.emptiness(args[0]),
            Op::Substr => {
                let has_letter = self.substring_reaches(string, 1)?;
                self.terms.not(has_letter)
            }
            op @ (Op::FromInt | Op::FromCode) => {
                let (zero, last) = (self.terms.int(0), self.terms.int(self.terms.alphabet().last()));
                let too_large = if op == Op::FromCode { self.terms.lt(last, args[0]) } else { Term::FALSE };
                let negative = self.terms.lt(args[0], zero);
                self.terms.or(&[negative, too_large])
            }
            Op::Replace(Replace::Word) => {
                let (whole, blank) = (self.terms.eq(args[0], args[1]), self.emptiness(args[0]));
                let erased = self.emptiness(args[2]);
                self.terms.ite(whole, erased, blank)
            }
            Op::Replace(Replace::WordAll | Replace::ShortestAll) if self.bounds(args[2]).low > Some(0) => {
                self.emptiness(args[0])
            }
            _ => return None,
        })
    }

    pub fn lexicographic(&mut self, left: Term, right: Term) -> Option<Term> {
        let (mut lefts, mut rights) = (self.pieces(left), self.pieces(right));
        match self.cancel(End::Front, &mut lefts, &mut rights) {
            Cancelled::Clash(one, other) => Some(self.terms.bool(one < other)),
            _ if lefts.is_empty() => Some(Term::TRUE),
            Cancelled::Nothing => rights.is_empty().then(|| self.emptiness(left)),
            Cancelled::Something => {
                let sides = [self.terms.concat(&lefts), self.terms.concat(&rights)];
                Some(self.terms.app(Op::LexLe, &sides))
            }
        }
    }
}

/// The number that `str.from_int` writes as this word.
fn numeral(word: &[Char]) -> Option<Int> {
    let text: String =
        word.iter().map(|&code| char::from_u32(code).filter(char::is_ascii_digit)).collect::<Option<_>>()?;
    if text.len() > 1 && text.starts_with('0') { None } else { text.parse().ok() }
}
