//! Numbers that are too large to compute, of which the sign and a least size are enough to compare them.
//!
//! They arise as `str.to_int` of very many digits. Whatever those two facts do not settle is `TooLarge`.

use automata::{CharSet, Regexes};
use budget::{Budget, Result};
use dashu_int::Sign;
use dashu_int::ops::BitTest;

use super::Meaning;
use super::functions::{MAX_BITS, NUMBER_TOO_LARGE};
use crate::{Int, Op, Value};

/// A numeral with more leading zeros is read in the ordinary way.
const MAX_ZEROS: u32 = 64;

/// Its absolute value is at least `2^bits`.
#[derive(Clone, Copy)]
pub(super) struct Vast {
    sign: Sign,
    bits: usize,
}

/// The value of `str.to_int`, if it is vast.
pub(super) fn numeral(text: &Value, regexes: &mut Regexes, budget: &Budget) -> Result<Option<Vast>> {
    // Each digit behind the first that is not zero gives more than three bits.
    let least_length = MAX_ZEROS as usize + 2 + MAX_BITS / 3;
    let is_long = match text {
        Value::Word(word) => word.len() >= least_length,
        _ => text.to_rope().length().is_ok_and(|length| *length >= Int::from(least_length)),
    };
    if !is_long {
        return Ok(None);
    }
    let [zero, first, digit] = [('0', '0'), ('1', '9'), ('0', '9')]
        .map(|(low, high)| regexes.set(CharSet::range(low.into(), high.into())));
    let parts = [regexes.repeat(zero, 0, Some(MAX_ZEROS)), first, regexes.star(digit)];
    let is_vast = text.to_rope().is_in(regexes.sequence(&parts), regexes, budget)?;
    Ok(is_vast.then_some(Vast { sign: Sign::Positive, bits: MAX_BITS }))
}

/// An operator of which some argument is vast.
pub(super) fn apply(op: Op, args: &[Meaning]) -> Result<Meaning> {
    Ok(match op {
        Op::Add => Meaning::Vast(sum(args.iter().map(|arg| (arg, Sign::Positive)))?),
        Op::Le | Op::Eq => {
            let difference = sum([(&args[0], Sign::Positive), (&args[1], Sign::Negative)].into_iter())?;
            Meaning::Value(Value::Bool(op == Op::Le && difference.sign == Sign::Negative))
        }
        Op::Mul => product(args),
        Op::Abs if let [Meaning::Vast(vast)] = *args => Meaning::Vast(Vast { sign: Sign::Positive, ..vast }),
        _ => return Err(NUMBER_TOO_LARGE),
    })
}

/// The vast summands must have one sign, and the others be less than half of one together.
fn sum<'a>(summands: impl Iterator<Item = (&'a Meaning, Sign)>) -> Result<Vast> {
    let (mut total, mut rest): (Option<Vast>, _) = (None, Int::ZERO);
    for (summand, sign) in summands {
        match *summand {
            Meaning::Vast(vast) if total.is_some_and(|total| total.sign != vast.sign * sign) => {
                return Err(NUMBER_TOO_LARGE);
            }
            Meaning::Vast(vast) => total = Some(Vast { sign: vast.sign * sign, ..vast }),
            _ => rest += summand.int().clone() * sign,
        }
    }
    let total = total.filter(|total| rest.bit_len() + 1 < total.bits).ok_or(NUMBER_TOO_LARGE)?;
    Ok(Vast { bits: total.bits - 1, ..total })
}

fn product(factors: &[Meaning]) -> Meaning {
    let mut product = Vast { sign: Sign::Positive, bits: 0 };
    for factor in factors {
        match *factor {
            Meaning::Vast(vast) => product = Vast { sign: product.sign * vast.sign, bits: vast.bits },
            _ if factor.int().is_zero() => return factor.clone(),
            _ => product.sign *= factor.int().sign(),
        }
    }
    Meaning::Vast(product)
}

#[cfg(test)]
mod tests {
    use budget::{Budget, Stop};

    use crate::{Evaluator, Model, Op, Rope, Sort, Terms, Value};

    #[test]
    fn a_numeral_of_a_billion_digits_is_compared_by_its_size() {
        let (mut terms, mut model) = (Terms::default(), Model::default());
        let [x, y] = [("7", 1_000_000_000), ("0", 1_000_000)].map(|(digit, count)| {
            let variable = terms.var(Sort::String);
            let digits = Rope::word(automata::chars(digit)).repeat(count.into());
            model.set(variable, Value::Long(Rope::concat([digits, Rope::word(automata::chars("5"))])));
            terms.app(Op::ToInt, &[variable])
        });
        let (nine, debt) = (terms.int(9), terms.scale(-3, x));
        let sum = terms.add(&[debt, y, nine]);
        let cancelled = terms.add(&[debt, x]);
        let tests = [
            terms.le(sum, nine),
            terms.le(x, nine),
            terms.eq(x, nine),
            terms.le(y, nine),
            terms.le(cancelled, nine),
        ];
        let (mut regexes, budget) = (Default::default(), Budget::unlimited());
        let mut evaluator = Evaluator::new(&terms, &model, &mut regexes, &budget);
        let results = tests.map(|test| evaluator.holds(test));
        assert_eq!(results[..4], [Ok(true), Ok(false), Ok(false), Ok(true)]);
        assert!(
            matches!(results[4], Err(Stop::TooLarge(_)))
                && matches!(evaluator.value(x), Err(Stop::TooLarge(_)))
        );
    }
}
