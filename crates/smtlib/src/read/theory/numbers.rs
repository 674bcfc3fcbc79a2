//! Reals, and z3's constraints that count.

use budget::Stop;
use terms::{Int, Op, Sort, Term};
use theories::{Builder, Kind, Ratio, RealOp};

use super::sorts::{Applied, all_of, at_least, count, fitted};
use crate::read::function::Function;
use crate::read::literal::MAX_DIGITS;
use crate::read::misuse::unfit;

pub const NAMES: &str = "/ /_total to_real to_int is_int _size";

/// The value of a token such as `1.5` or `-1.5`.
pub fn decimal(builder: &mut Builder, text: &[u8]) -> Option<Result<Term, Stop>> {
    let (whole, fraction) = str::from_utf8(text).ok()?.split_once('.')?;
    let is_number = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    if !is_number(whole.strip_prefix('-').unwrap_or(whole)) || !is_number(fraction) {
        return None;
    }
    if text.len() > MAX_DIGITS {
        return Some(Err(Stop::TooLarge("a numeral has more than 100000 digits")));
    }
    Some(builder.ratio(Ratio(format!("{whole}{fraction}").parse().ok()?, Int::from(10).pow(fraction.len()))))
}

pub fn apply(builder: &mut Builder, name: &str, _: &[u64], args: &[Term]) -> Applied {
    if name == "_size" {
        count(args, 1)?;
        let is_datatype = matches!(builder.kind(args[0]), Some(Kind::Datatype(..)));
        return if is_datatype { Ok(builder.size(args[0])) } else { Err(unfit(0, "a datatype")) };
    }
    let real = builder.signature.sort(Kind::Real)?;
    if name == "/" {
        at_least(args, 2)?;
        let args = all_of(builder, args, real)?;
        return folded(builder, RealOp::Div, &args);
    }
    if name == "/_total" {
        let (args, zero) = (fitted(builder, args, &[real, real])?, builder.whole_real(0)?);
        let (by_zero, quotient) = (builder.terms.eq(args[1], zero), builder.real(RealOp::Div, &args)?);
        return Ok(builder.terms.ite(by_zero, zero, quotient));
    }
    let args = fitted(builder, args, &[real])?;
    if name == "to_real" {
        return Ok(args[0]);
    }
    let floor = builder.real(RealOp::Floor, &args)?;
    if name == "to_int" {
        return Ok(floor);
    }
    let whole = builder.real(RealOp::FromInt, &[floor])?;
    Ok(builder.terms.eq(whole, args[0]))
}

fn folded(builder: &mut Builder, op: RealOp, args: &[Term]) -> Applied {
    Ok(args[1..].iter().try_fold(args[0], |left, &right| builder.real(op, &[left, right]))?)
}

/// A function of integers, where some argument is a real.
pub fn overloaded(builder: &mut Builder, name: &str, args: &[Term]) -> Option<Applied> {
    let real =
        args.iter().find(|&&arg| builder.kind(arg) == Some(&Kind::Real)).map(|&arg| builder.sort(arg))?;
    let is_overloaded = "+ - * abs <= < >= > = distinct ite".split(' ').any(|known| known == name);
    is_overloaded.then(|| on_reals(builder, name, real, args))
}

fn on_reals(builder: &mut Builder, name: &str, real: Sort, args: &[Term]) -> Applied {
    if name == "ite" {
        let args = fitted(builder, args, &[Sort::Bool, real, real])?;
        return Ok(builder.terms.app(Op::Ite, &args));
    }
    let mut args = all_of(builder, args, real)?;
    match name {
        "=" => Function::Equal.apply(builder.terms, &args),
        "distinct" => Function::Distinct.apply(builder.terms, &args),
        "+" => folded(builder, RealOp::Add, &args),
        "*" => folded(builder, RealOp::Mul, &args),
        "-" => {
            let first = usize::from(args.len() > 1);
            for arg in &mut args[first..] {
                *arg = builder.real_negate(*arg)?;
            }
            folded(builder, RealOp::Add, &args)
        }
        "abs" => {
            count(&args, 1)?;
            let (zero, negated) = (builder.whole_real(0)?, builder.real_negate(args[0])?);
            let is_positive = builder.real(RealOp::Le, &[zero, args[0]])?;
            Ok(builder.choose(is_positive, args[0], negated))
        }
        _ => {
            at_least(&args, 2)?;
            let (is_strict, mut links) = (!name.ends_with('='), Vec::new());
            for pair in args.windows(2) {
                let sides =
                    if is_strict == name.starts_with('>') { [pair[0], pair[1]] } else { [pair[1], pair[0]] };
                let weak = builder.real(RealOp::Le, &sides)?;
                links.push(if is_strict { builder.terms.not(weak) } else { weak });
            }
            Ok(builder.terms.and(&links))
        }
    }
}

/// The first index is the bound, and any others are the weights.
pub fn tally(builder: &mut Builder, name: &str, indices: &[u64], args: &[Term]) -> Applied {
    if indices.len() > 1 {
        count(args, indices.len() - 1)?;
    }
    let args = all_of(builder, args, Sort::Bool)?;
    let terms = &mut *builder.terms;
    let (zero, bound, weights) =
        (terms.int(0), terms.int(indices[0]), indices[1..].iter().chain(std::iter::repeat(&1)));
    let part = |(&formula, &weight): (&Term, &u64)| {
        let weight = terms.int(weight);
        terms.ite(formula, weight, zero)
    };
    let parts: Vec<Term> = args.iter().zip(weights).map(part).collect();
    let total = terms.add(&parts);
    Ok(match name {
        "at-most" | "pble" => terms.le(total, bound),
        "at-least" | "pbge" => terms.le(bound, total),
        _ => terms.eq(total, bound),
    })
}
