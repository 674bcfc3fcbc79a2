//! The operators whose result is a Boolean, an integer or a word.

use automata::{Char, Regexes};
use budget::{Budget, Result, Stop};
use dashu_int::ops::{Abs, BitTest, DivEuclid, RemEuclid};

use super::search::Needle;
use super::{Meaning, languages, replace};
use crate::word::MAX_DERIVED;
use crate::{Alphabet, Int, Op, Rope, Value, Word};

/// Operations on numbers of this size still end within some tens of milliseconds.
pub(super) const MAX_BITS: usize = 1 << 20;
pub(super) const NUMBER_TOO_LARGE: Stop = Stop::TooLarge("a number has more than 2^20 bits");

pub(super) fn apply(
    op: Op,
    args: &[Meaning],
    alphabet: Alphabet,
    regexes: &mut Regexes,
    budget: &Budget,
) -> Result<Value> {
    if op != Op::Len {
        budget.spend(args.iter().map(weight).sum())?;
    }
    let int = |index: usize| args[index].int();
    let word = |index: usize| &**args[index].word();
    Ok(match op {
        Op::Not => Value::Bool(!args[0].bool()),
        Op::And => Value::Bool(args.iter().all(Meaning::bool)),
        Op::Or => Value::Bool(args.iter().any(Meaning::bool)),
        Op::Eq => Value::Bool(match args[0] {
            Meaning::Value(ref left) => left == args[1].value(),
            _ => languages::are_equal([args[0].language(), args[1].language()], alphabet, regexes, budget)?,
        }),

        Op::Le => Value::Bool(int(0) <= int(1)),
        Op::Add => Value::Int(args.iter().map(Meaning::int).sum()),
        Op::Mul if args.iter().map(|arg| arg.int().bit_len()).sum::<usize>() > MAX_BITS => {
            return Err(NUMBER_TOO_LARGE);
        }
        Op::Mul => Value::Int(args.iter().map(Meaning::int).product()),
        Op::Div => Value::Int(int(0).div_euclid(int(1))),
        Op::Mod => Value::Int(int(0).rem_euclid(int(1)).into()),
        Op::Abs => Value::Int(int(0).abs()),

        Op::Concat => concat(args),
        Op::Len => Value::Int(word(0).len().into()),
        Op::LexLe => Value::Bool(word(0) <= word(1)),
        Op::Substr => Value::Word(substr(word(0), int(1), int(2)).into()),
        Op::PrefixOf => Value::Bool(word(1).starts_with(word(0))),
        Op::SuffixOf => Value::Bool(word(1).ends_with(word(0))),
        Op::Contains => Value::Bool(Needle::new(word(1)).find(word(0), 0).is_some()),
        Op::IndexOf => {
            let from = usize::try_from(int(2)).ok().filter(|&from| from <= word(0).len());
            or_minus_one(from.and_then(|from| Needle::new(word(1)).find(word(0), from)))
        }
        Op::Replace(kind) => {
            let matches = replace::matches(kind, word(0), &args[1], regexes, budget)?;
            replace::splice(args[0].word(), &matches, args[2].value(), budget)?
        }
        Op::ToCode => or_minus_one(word(0).first().copied().filter(|_| word(0).len() == 1)),
        Op::FromCode => {
            Value::Word(Char::try_from(int(0)).ok().filter(|&code| code <= alphabet.last()).as_slice().into())
        }
        Op::ToInt => or_minus_one(to_int(word(0))?),
        Op::FromInt if *int(0) < Int::ZERO => Value::Word(Word::default()),
        Op::FromInt if int(0).bit_len() > MAX_BITS => return Err(NUMBER_TOO_LARGE),
        Op::FromInt => Value::Word(int(0).to_string().bytes().map(Char::from).collect()),
        Op::Reverse => Value::Word(word(0).iter().rev().copied().collect()),
        Op::InRe => Value::Bool(regexes.matches(args[1].language(), word(0), budget)?),
        _ => unreachable!("{op:?} is a leaf or builds a language"),
    })
}

/// The work of going through an argument once.
fn weight(arg: &Meaning) -> usize {
    match arg {
        Meaning::Value(Value::Word(word)) => word.len() / 16,
        Meaning::Value(Value::Int(int)) => int.bit_len() / 64,
        _ => 0,
    }
}

fn or_minus_one(value: Option<impl Into<Int>>) -> Value {
    Value::Int(value.map_or(Int::NEG_ONE, Into::into))
}

fn concat(args: &[Meaning]) -> Value {
    let length = args.iter().map(|arg| arg.word().len()).sum();
    if length > MAX_DERIVED {
        return Value::Long(Rope::concat(args.iter().map(Meaning::rope)));
    }
    let mut joined = Vec::with_capacity(length);
    args.iter().for_each(|arg| joined.extend_from_slice(arg.word()));
    Value::Word(joined.into())
}

fn substr<'w>(word: &'w [Char], start: &Int, count: &Int) -> &'w [Char] {
    match usize::try_from(start).ok().and_then(|start| word.get(start..)) {
        Some(rest) if *count > Int::ZERO => {
            &rest[..usize::try_from(count).unwrap_or(usize::MAX).min(rest.len())]
        }
        _ => &[],
    }
}

fn to_int(word: &[Char]) -> Result<Option<Int>> {
    let digit = |&code: &Char| char::from_u32(code).filter(char::is_ascii_digit);
    let Some(digits) = word.iter().map(digit).collect::<Option<String>>() else { return Ok(None) };
    if digits.trim_start_matches('0').len() > MAX_BITS / 3 {
        return Err(NUMBER_TOO_LARGE);
    }
    Ok(digits.parse().ok())
}
