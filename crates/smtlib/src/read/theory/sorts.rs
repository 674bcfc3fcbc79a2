//! Checks the arguments of a function. As in z3, an integer may stand where a real is wanted.

use terms::{Sort, Term};
use theories::{Builder, Kind, RealOp};

use crate::read::misuse::Misuse;

pub type Applied = Result<Term, Misuse>;

pub fn count(args: &[Term], wanted: usize) -> Result<(), Misuse> {
    if args.len() == wanted {
        Ok(())
    } else {
        Err(Misuse::Count { min: wanted, max: wanted, found: args.len() })
    }
}

pub fn at_least(args: &[Term], min: usize) -> Result<(), Misuse> {
    if args.len() >= min { Ok(()) } else { Err(Misuse::Count { min, max: usize::MAX, found: args.len() }) }
}

/// `term` as one of `sort`, if it can be.
pub fn coerced(builder: &mut Builder, term: Term, sort: Sort) -> Option<Term> {
    match builder.sort(term) {
        found if found == sort => Some(term),
        Sort::Int if builder.signature.kind(sort) == Some(&Kind::Real) => {
            builder.real(RealOp::FromInt, &[term]).ok()
        }
        _ => None,
    }
}

/// The arguments, one for each of `sorts`.
pub fn fitted(builder: &mut Builder, args: &[Term], sorts: &[Sort]) -> Result<Vec<Term>, Misuse> {
    count(args, sorts.len())?;
    let fit = |(index, (&arg, &expected))| {
        coerced(builder, arg, expected).ok_or(Misuse::Sort { index, expected, found: builder.sort(arg) })
    };
    args.iter().zip(sorts).enumerate().map(fit).collect()
}

pub fn all_of(builder: &mut Builder, args: &[Term], sort: Sort) -> Result<Vec<Term>, Misuse> {
    fitted(builder, args, &vec![sort; args.len()])
}
