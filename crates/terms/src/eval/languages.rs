//! The operators whose result is a regular language.

use automata::{CharSet, Regex, Regexes};
use budget::{Result, Stop};
use smallvec::SmallVec;

use super::Meaning;
use crate::{Note, Op};

pub(super) fn apply(op: Op, args: &[Meaning], regexes: &mut Regexes) -> Result<Regex> {
    let operands = || args.iter().map(Meaning::language).collect::<SmallVec<[Regex; 8]>>();
    Ok(match op {
        Op::ReNone => Regex::NONE,
        Op::ReAllChar => Regex::ANY,
        Op::ToRe => regexes.word(args[0].word()),
        Op::ReRange => match (&**args[0].word(), &**args[1].word()) {
            (&[low], &[high]) if low <= high => regexes.set(CharSet::range(low, high)),
            _ => Regex::NONE,
        },
        Op::ReConcat => regexes.sequence(&operands()),
        Op::ReUnion => regexes.union(&operands()),
        Op::ReInter => regexes.inter(&operands()),
        Op::ReComp => regexes.not(args[0].language()),
        Op::ReLoop(min, max) => regexes.repeat(args[0].language(), min, max),
        Op::ReNote(Note::Capture(_) | Note::Lazy) => args[0].language(),
        Op::ReNote(_) => {
            return Err(Stop::TooLarge("an anchor or a reference stands where it has no meaning"));
        }
        _ => unreachable!("{op:?} builds no language"),
    })
}
