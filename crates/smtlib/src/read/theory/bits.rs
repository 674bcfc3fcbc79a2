//! Bit-vectors.

use budget::Stop;
use terms::{Int, Sort, Term};
use theories::{BitOp, Builder};

use super::sorts::{Applied, all_of, at_least, count, fitted};
use crate::read::misuse::{Misuse, unfit};

pub const NAMES: &str = "concat bvnot bvneg bvand bvor bvxor bvnand bvnor bvxnor bvadd bvsub bvmul bvudiv bvurem \
    bvsdiv bvsrem bvsmod bvudiv_i bvurem_i bvsdiv_i bvsrem_i bvsmod_i bvshl bvlshr bvashr bvcomp bvult bvule bvugt bvuge \
    bvslt bvsle bvsgt bvsge bv2nat bv2int ubv_to_int sbv_to_int bvredand bvredor bvnego bvuaddo bvsaddo bvumulo bvsmulo \
    bvusubo bvssubo bvsdivo";
pub const WITH_INDEX: &str =
    "zero_extend sign_extend repeat rotate_left rotate_right int2bv nat2bv int_to_bv";

/// The value of a token such as `#x1f` or `#b101`.
pub fn literal(builder: &mut Builder, text: &[u8]) -> Option<Result<Term, Stop>> {
    let (bits, digits) = match text {
        [b'#', b'x', digits @ ..] => (4, digits),
        [b'#', b'b', digits @ ..] => (1, digits),
        _ => return None,
    };
    if digits.is_empty() || !digits.iter().all(|&digit| char::from(digit).is_digit(1 << bits)) {
        return None;
    }
    let sort = match builder.bit_sort(digits.len() as u64 * bits) {
        Ok(sort) => sort,
        Err(stop) => return Some(Err(stop)),
    };
    Some(Ok(builder.bit_literal(sort, Int::from_str_radix(str::from_utf8(digits).ok()?, 1 << bits).ok()?)))
}

pub fn apply(builder: &mut Builder, name: &str, indices: &[u64], args: &[Term]) -> Applied {
    at_least(args, 1)?;
    if matches!(name, "int2bv" | "nat2bv" | "int_to_bv") {
        let (args, sort) = (fitted(builder, args, &[Sort::Int])?, builder.bit_sort(positive(indices[0])?)?);
        return Ok(builder.bits(BitOp::FromInt, sort, &args));
    }
    if let Some(index) = args.iter().position(|&arg| builder.signature.width(builder.sort(arg)).is_none()) {
        return Err(unfit(index, "a bit-vector"));
    }
    if name == "concat" {
        return Ok(args[1..].iter().try_fold(args[0], |high, &low| builder.bit_concat(high, low))?);
    }
    all_of(builder, args, builder.sort(args[0]))?;
    if !indices.is_empty() {
        count(args, 1)?;
        return indexed(builder, name, indices, args[0]);
    }
    if let Some(term) = unary(builder, name, args[0])? {
        return count(args, 1).map(|()| term);
    }
    if !matches!(name, "bvand" | "bvor" | "bvxor" | "bvadd" | "bvmul" | "bvsub") {
        count(args, 2)?;
    }
    args[1..]
        .iter()
        .try_fold(args[0], |left, &right| binary(builder, name.trim_end_matches("_i"), left, right))
}

fn positive(index: u64) -> Result<u64, Misuse> {
    if index > 0 { Ok(index) } else { Err(Misuse::Indices) }
}

fn indexed(builder: &mut Builder, name: &str, indices: &[u64], vector: Term) -> Applied {
    let width = builder.width(vector);
    let wrapped = |index: u64| u32::try_from(index % u64::from(width)).expect("it is below the width");
    Ok(match (name, indices) {
        ("extract", &[high, low]) if low <= high && high < width.into() => {
            builder.bit_extract(vector, wrapped(high), wrapped(low))?
        }
        ("zero_extend" | "sign_extend", &[extra]) => {
            builder.bit_extend(vector, extra, name == "sign_extend")?
        }
        ("rotate_left", &[distance]) => builder.bit_rotate_left(vector, wrapped(distance))?,
        ("rotate_right", &[distance]) => builder.bit_rotate_left(vector, width - wrapped(distance))?,
        ("repeat", &[times]) => {
            (1..positive(times)?).try_fold(vector, |high, _| builder.bit_concat(high, vector))?
        }
        _ => return Err(Misuse::Indices),
    })
}

/// The bit that says whether `test` holds.
fn bit(builder: &mut Builder, test: Term) -> Applied {
    let sort = builder.bit_sort(1)?;
    let (one, zero) = (builder.bit_literal(sort, Int::ONE), builder.bit_literal(sort, Int::ZERO));
    Ok(builder.choose(test, one, zero))
}

fn is(builder: &mut Builder, vector: Term, value: Int) -> Term {
    let value = builder.bit_literal(builder.sort(vector), value);
    builder.terms.eq(vector, value)
}

fn is_least(builder: &mut Builder, vector: Term) -> Term {
    is(builder, vector, Int::ONE << (builder.width(vector) as usize - 1))
}

fn unary(builder: &mut Builder, name: &str, vector: Term) -> Result<Option<Term>, Misuse> {
    Ok(Some(match name {
        "bvnot" => builder.bit_not(vector),
        "bvneg" => builder.bit_negate(vector),
        "bv2nat" | "bv2int" | "ubv_to_int" | "sbv_to_int" => builder.bit_value(vector, name == "sbv_to_int"),
        "bvnego" => is_least(builder, vector),
        "bvredand" => {
            let is_full = is(builder, vector, Int::NEG_ONE);
            bit(builder, is_full)?
        }
        "bvredor" => {
            let is_zero = is(builder, vector, Int::ZERO);
            let has_one = builder.terms.not(is_zero);
            bit(builder, has_one)?
        }
        _ => return Ok(None),
    }))
}

fn binary(builder: &mut Builder, name: &str, left: Term, right: Term) -> Applied {
    let signed = name.starts_with("bvs");
    Ok(match name {
        "bvand" => builder.bitwise(BitOp::And, left, right),
        "bvor" => builder.bit_or(left, right),
        "bvxor" => builder.bitwise(BitOp::Xor, left, right),
        "bvnand" | "bvnor" | "bvxnor" => {
            let opposite = binary(builder, &name.replacen('n', "", 1), left, right)?;
            builder.bit_not(opposite)
        }
        "bvadd" => builder.bitwise(BitOp::Add, left, right),
        "bvsub" => builder.bit_subtract(left, right),
        "bvmul" => builder.bitwise(BitOp::Mul, left, right),
        "bvudiv" => builder.bitwise(BitOp::Div, left, right),
        "bvurem" => builder.bitwise(BitOp::Rem, left, right),
        "bvsdiv" => builder.bit_divide_signed(BitOp::Div, left, right),
        "bvsrem" => builder.bit_divide_signed(BitOp::Rem, left, right),
        "bvsmod" => builder.bit_modulo_signed(left, right),
        "bvshl" => builder.bitwise(BitOp::ShiftLeft, left, right),
        "bvlshr" => builder.bitwise(BitOp::ShiftRight, left, right),
        "bvashr" => builder.bit_shift_signed(left, right),
        "bvcomp" => {
            let same = builder.terms.eq(left, right);
            bit(builder, same)?
        }
        "bvule" | "bvsle" => builder.bit_le(left, right, signed),
        "bvuge" | "bvsge" => builder.bit_le(right, left, signed),
        "bvugt" | "bvsgt" | "bvult" | "bvslt" => {
            let (low, high) = if name.ends_with("lt") { (left, right) } else { (right, left) };
            let opposite = builder.bit_le(high, low, signed);
            builder.terms.not(opposite)
        }
        "bvsdivo" => {
            let tests = [is_least(builder, left), is(builder, right, Int::NEG_ONE)];
            builder.terms.and(&tests)
        }
        // An operation overflows if it gives another number on wider operands.
        _ => {
            let (operation, extra) = (format!("bv{}", &name[3..name.len() - 1]), builder.width(left).into());
            let narrow = binary(builder, &operation, left, right)?;
            let [narrow, left, right] =
                [narrow, left, right].map(|vector| builder.bit_extend(vector, extra, signed));
            let wide = binary(builder, &operation, left?, right?)?;
            builder.differ(narrow?, wide)
        }
    })
}
