//! The values of string functions on constants.

use std::rc::Rc;

use super::{Char, Int, Op, Sort, Term, Terms};
use crate::Result;

/// A longer concatenation stays a term, so that a short script cannot spell a huge word.
const MAX_JOINED: usize = 1 << 16;

impl Terms {
    pub fn word(&mut self, letters: &[Char]) -> Result<Term> {
        self.meter.spend(letters.len() / 4)?;
        self.intern(Op::Word(letters.into()), &[], Sort::String)
    }

    pub fn as_word(&self, term: Term) -> Option<Rc<[Char]>> {
        if let Op::Word(letters) = self.op(term) { Some(letters.clone()) } else { None }
    }

    pub(super) fn fold_words(&mut self, op: &Op, args: &[Term]) -> Result<Option<Term>> {
        let word = |index: usize| args.get(index).and_then(|&arg| self.as_word(arg));
        let number = |index: usize| args.get(index).and_then(|&arg| self.as_number(arg));
        Ok(Some(match (op, word(0), word(1), [number(0), number(1), number(2)]) {
            (Op::Concat, Some(left), _, _) if left.is_empty() => args[1],
            (Op::Concat, _, Some(right), _) if right.is_empty() => args[0],
            (Op::Concat, Some(left), Some(right), _) if left.len() + right.len() <= MAX_JOINED => {
                self.word(&[&left[..], &right[..]].concat())?
            }
            (Op::Length, Some(word), ..) => self.number(word.len() as Int)?,
            (Op::CodeAt, Some(word), _, [_, Some(at), _]) => {
                self.number(substring(&word, at, 1).first().map_or(-1, |&letter| letter.into()))?
            }
            (Op::Substring, Some(word), _, [_, Some(start), Some(count)]) => {
                self.word(substring(&word, start, count))?
            }
            (Op::Count, Some(word), Some(pattern), _) => self.number(self.count(&word, &pattern)?)?,
            (Op::Reverse, Some(word), ..) => self.word(&word.iter().rev().copied().collect::<Vec<_>>())?,
            (Op::ToInt, Some(word), ..) if word.len() <= 38 => self.number(to_int(&word).unwrap_or(-1))?,
            (Op::FromInt, _, _, [Some(..0), ..]) => self.word(&[])?,
            (Op::FromInt, _, _, [Some(value), ..]) => {
                self.word(&value.to_string().bytes().map(Char::from).collect::<Vec<_>>())?
            }
            (Op::FromCode, _, _, [Some(code), ..]) => {
                self.word(Char::try_from(code).ok().filter(|&code| code <= self.last_letter).as_slice())?
            }
            _ => return Ok(None),
        }))
    }

    fn count(&self, mut word: &[Char], pattern: &[Char]) -> Result<Int> {
        let mut count = 0;
        while !word.is_empty() && !pattern.is_empty() {
            self.meter.spend(1 + pattern.len() / 16)?;
            let rest = word.strip_prefix(pattern);
            count += Int::from(rest.is_some());
            word = rest.unwrap_or(&word[1..]);
        }
        Ok(count)
    }
}

fn substring(word: &[Char], start: Int, count: Int) -> &[Char] {
    let rest = usize::try_from(start).ok().and_then(|start| word.get(start..)).unwrap_or_default();
    &rest[..count.clamp(0, rest.len() as Int) as usize]
}

/// The value of a numeral of at most 38 digits.
fn to_int(word: &[Char]) -> Option<Int> {
    let append = |value, &letter| Some(10 * value + Int::from(char::from_u32(letter)?.to_digit(10)?));
    word.iter().try_fold(0, append).filter(|_| !word.is_empty())
}
