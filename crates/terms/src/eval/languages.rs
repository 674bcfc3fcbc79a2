//! The operators whose result is a regular language.

use automata::{Regex, Regexes};
use budget::{Budget, Result, Stop};
use smallvec::SmallVec;

use super::Meaning;
use crate::{Alphabet, Op};

pub(super) fn apply(op: Op, args: &[Meaning], alphabet: Alphabet, regexes: &mut Regexes) -> Result<Regex> {
    let operands = || args.iter().map(Meaning::language).collect::<SmallVec<[Regex; 8]>>();
    Ok(match op {
        Op::ReNone => Regex::NONE,
        Op::ReAllChar => Regex::ANY,
        Op::ToRe => regexes.word(args[0].word()),
        Op::ReRange => match (&**args[0].word(), &**args[1].word()) {
            (&[low], &[high]) if low <= high => regexes.set(alphabet.range(low, high)),
            _ => Regex::NONE,
        },
        Op::ReConcat => regexes.sequence(&operands()),
        Op::ReUnion => regexes.union(&operands()),
        Op::ReInter => regexes.inter(&operands()),
        Op::ReComp => regexes.not(args[0].language()),
        Op::ReLoop(min, max) => regexes.repeat(args[0].language(), min, max),
        Op::ReNote(_) => {
            return Err(Stop::TooLarge("an anchor or a reference stands where it has no meaning"));
        }
        _ => unreachable!("{op:?} builds no language"),
    })
}

/// Whether two languages have the same words over `alphabet`.
pub(super) fn are_equal(
    [left, right]: [Regex; 2],
    alphabet: Alphabet,
    regexes: &mut Regexes,
    budget: &Budget,
) -> Result<bool> {
    for (inside, outside) in [(left, right), (right, left)] {
        let outside = regexes.not(outside);
        let excess = regexes.inter(&[inside, outside]);
        let Some(word) = regexes.short_word(excess, budget)? else { continue };
        if word.iter().all(|&letter| letter <= alphabet.last()) {
            return Ok(false);
        }
        let letter = regexes.set(alphabet.letters());
        let parts = [excess, regexes.star(letter)];
        let excess = regexes.inter(&parts);
        if !regexes.is_empty(excess, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
