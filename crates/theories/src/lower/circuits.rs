//! Bit-vectors as formulas, one for each bit, the lowest first.

use budget::Result;
use dashu_int::ops::BitTest;
use terms::{Int, Sort, Term};

use crate::build::{Builder, power};
use crate::signature::BitOp;

/// The budget's units for the gates of one bit of a sum.
const BIT_COST: usize = 16;

pub fn unknown(builder: &mut Builder, width: u32) -> Result<Vec<Term>> {
    builder.budget.spend(BIT_COST * width as usize)?;
    Ok((0..width).map(|_| builder.terms.var(Sort::Bool)).collect())
}

pub fn literal(builder: &Builder, value: &Int, width: u32) -> Vec<Term> {
    (0..width as usize).map(|place| builder.terms.bool(value.bit(place))).collect()
}

pub fn number(builder: &mut Builder, wires: &[Term]) -> Term {
    let (zero, one) = (builder.terms.int(0), builder.terms.int(1));
    let digit = |(place, &wire)| {
        let digit = builder.choose(wire, one, zero);
        builder.terms.scale(power(place), digit)
    };
    let digits: Vec<Term> = (0..).zip(wires).map(digit).collect();
    builder.terms.add(&digits)
}

fn xor(builder: &mut Builder, left: Term, right: Term) -> Term {
    match (left.min(right), left.max(right)) {
        _ if left == right => Term::FALSE,
        (Term::FALSE, other) => other,
        (Term::TRUE, other) => builder.terms.not(other),
        (first, second) => builder.differ(first, second),
    }
}

pub fn choose(builder: &mut Builder, test: Term, then: &[Term], otherwise: &[Term]) -> Vec<Term> {
    then.iter().zip(otherwise).map(|(&then, &otherwise)| builder.choose(test, then, otherwise)).collect()
}

pub fn equal(builder: &mut Builder, left: &[Term], right: &[Term]) -> Term {
    let differences: Vec<Term> = left.iter().zip(right).map(|(&a, &b)| xor(builder, a, b)).collect();
    let some = builder.terms.or(&differences);
    builder.terms.not(some)
}

/// The highest bit that differs decides.
pub fn at_most(builder: &mut Builder, left: &[Term], right: &[Term]) -> Term {
    left.iter().zip(right).fold(Term::TRUE, |lower, (&left, &right)| {
        let differs = xor(builder, left, right);
        builder.choose(differs, right, lower)
    })
}

fn flipped(builder: &mut Builder, wires: &[Term]) -> Vec<Term> {
    wires.iter().map(|&wire| builder.terms.not(wire)).collect()
}

fn add(builder: &mut Builder, left: &[Term], right: &[Term], mut carry: Term) -> Result<Vec<Term>> {
    builder.budget.spend(BIT_COST * left.len())?;
    let bit = |(&left, &right): (&Term, &Term)| {
        let half = xor(builder, left, right);
        let sum = xor(builder, half, carry);
        carry = builder.choose(half, carry, left.min(right));
        sum
    };
    Ok(left.iter().zip(right).map(bit).collect())
}

fn multiply(builder: &mut Builder, left: &[Term], right: &[Term]) -> Result<Vec<Term>> {
    let mut total = vec![Term::FALSE; left.len()];
    for (place, &factor) in right.iter().enumerate() {
        let row: Vec<Term> =
            left[..left.len() - place].iter().map(|&wire| builder.terms.and(&[wire, factor])).collect();
        let sum = add(builder, &total[place..], &row, Term::FALSE)?;
        total[place..].copy_from_slice(&sum);
    }
    Ok(total)
}

/// The quotient and the remainder. Long division by zero gives what the standard asks for.
fn divide(builder: &mut Builder, dividend: &[Term], divisor: &[Term]) -> Result<(Vec<Term>, Vec<Term>)> {
    let divisor = [divisor, &[Term::FALSE]].concat();
    let complement = flipped(builder, &divisor);
    let (mut quotient, mut rest) = (dividend.to_vec(), vec![Term::FALSE; dividend.len()]);
    for place in (0..dividend.len()).rev() {
        rest.insert(0, dividend[place]);
        quotient[place] = at_most(builder, &divisor, &rest);
        let reduced = add(builder, &rest, &complement, Term::TRUE)?;
        rest = choose(builder, quotient[place], &reduced, &rest);
        rest.pop();
    }
    Ok((quotient, rest))
}

fn shift_right(builder: &mut Builder, mut wires: Vec<Term>, distance: &[Term]) -> Result<Vec<Term>> {
    for (place, &moves) in (0..).zip(distance) {
        builder.budget.spend(wires.len())?;
        let step = 1usize.checked_shl(place).unwrap_or(usize::MAX).min(wires.len());
        let moved = [&wires[step..], &vec![Term::FALSE; step]].concat();
        wires = choose(builder, moves, &moved, &wires);
    }
    Ok(wires)
}

pub fn apply(builder: &mut Builder, op: BitOp, args: &[&[Term]], width: u32) -> Result<Vec<Term>> {
    builder.budget.spend(BIT_COST * width as usize)?;
    let (left, right) = (args[0], args[args.len() - 1]);
    let pairs = left.iter().copied().zip(right.iter().copied());
    Ok(match op {
        BitOp::Not => flipped(builder, left),
        BitOp::And => pairs.map(|(left, right)| builder.terms.and(&[left, right])).collect(),
        BitOp::Xor => pairs.map(|(left, right)| xor(builder, left, right)).collect(),
        BitOp::Add => add(builder, left, right, Term::FALSE)?,
        // One order for both, so that a product and its mirror image are one circuit.
        BitOp::Mul => multiply(builder, left.max(right), left.min(right))?,
        BitOp::Div => divide(builder, left, right)?.0,
        BitOp::Rem => divide(builder, left, right)?.1,
        BitOp::ShiftRight => shift_right(builder, left.to_vec(), right)?,
        BitOp::ShiftLeft => {
            let mirrored = left.iter().rev().copied().collect();
            shift_right(builder, mirrored, right)?.into_iter().rev().collect()
        }
        BitOp::Concat => [right, left].concat(),
        BitOp::Extract(low) => left[low as usize..][..width as usize].to_vec(),
        BitOp::FromInt | BitOp::ToInt | BitOp::Le => unreachable!("{op:?} crosses to another sort"),
    })
}
