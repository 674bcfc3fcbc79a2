//! Bit-vectors as the integers that they denote. Where that is linear, it mixes well with lengths.

use budget::Result;
use terms::{Int, Op, Term};

use crate::build::{Builder, power};
use crate::signature::{BitOp, Symbol};

/// Whether [`image`] applies, or the term is no operation on bit-vectors.
pub fn is_linear(builder: &Builder, term: Term) -> bool {
    let Some(Symbol::Bits(op)) = builder.symbol(term) else { return true };
    let is_literal = |index| builder.as_bits(builder.arg(term, index)).is_some();
    match op {
        BitOp::And | BitOp::Xor => false,
        BitOp::Mul => is_literal(0) || is_literal(1),
        BitOp::Div | BitOp::Rem | BitOp::ShiftLeft | BitOp::ShiftRight => is_literal(1),
        _ => true,
    }
}

/// `numbers` are the images of the arguments of `term`.
pub fn image(builder: &mut Builder, op: BitOp, term: Term, numbers: &[Term]) -> Result<Term> {
    let (left, right) = (numbers[0], numbers[numbers.len() - 1]);
    match op {
        BitOp::ToInt => return Ok(left),
        BitOp::Le => return Ok(builder.terms.le(left, right)),
        _ => {}
    }
    let width = builder.width(term);
    let (count, largest) = (builder.terms.int(power(width)), builder.terms.int(power(width) - 1));
    let constant = builder.terms.as_int(right).cloned();
    let by_zero = constant.as_ref().is_some_and(Int::is_zero);
    let shift = || power(constant.and_then(|by| u32::try_from(by).ok()).unwrap_or(width).min(width));
    let unwrapped = match op {
        BitOp::FromInt => left,
        BitOp::Not => return Ok(builder.terms.sub(largest, left)),
        BitOp::Add => {
            let sum = builder.terms.add(numbers);
            let (fits, wrapped) = (builder.terms.le(sum, largest), builder.terms.sub(sum, count));
            return Ok(builder.terms.ite(fits, sum, wrapped));
        }
        BitOp::Mul => builder.fold(Op::Mul, numbers)?,
        BitOp::Div => return if by_zero { Ok(largest) } else { builder.fold(Op::Div, numbers) },
        BitOp::Rem => return if by_zero { Ok(left) } else { builder.fold(Op::Mod, numbers) },
        BitOp::ShiftLeft => builder.terms.scale(shift(), left),
        BitOp::ShiftRight => {
            let divisor = builder.terms.int(shift());
            return builder.fold(Op::Div, &[left, divisor]);
        }
        BitOp::Concat => {
            let high = builder.terms.scale(power(builder.width(builder.arg(term, 1))), left);
            return Ok(builder.terms.add(&[high, right]));
        }
        BitOp::Extract(0) => left,
        BitOp::Extract(low) => {
            let divisor = builder.terms.int(power(low));
            builder.fold(Op::Div, &[left, divisor])?
        }
        BitOp::And | BitOp::Xor | BitOp::ToInt | BitOp::Le => unreachable!("{op:?} is not wrapped"),
    };
    builder.fold(Op::Mod, &[unwrapped, count])
}
