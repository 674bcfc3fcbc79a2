//! Why a function does not apply to its arguments.

use budget::Stop;
use terms::{Sort, Term, Terms};

use crate::syntax::sort_name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Misuse {
    Count {
        min: usize,
        max: usize,
        found: usize,
    },
    Sort {
        index: usize,
        expected: Sort,
        found: Sort,
    },
    NotABound {
        index: usize,
    },
    /// The text says what the argument must be.
    Unfit {
        index: usize,
        wanted: String,
    },
    Indices,
    /// The arguments of a constructor leave a parameter of its datatype open.
    NeedsSort,
    /// The application has a meaning to other solvers.
    Unsupported,
    Stopped(Stop),
}

impl From<Stop> for Misuse {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl Misuse {
    /// The argument at fault.
    pub fn index(&self) -> Option<usize> {
        match *self {
            Self::Sort { index, .. } | Self::NotABound { index } | Self::Unfit { index, .. } => Some(index),
            _ => None,
        }
    }

    pub fn describe(self, function: &str) -> String {
        self.describe_with(function, &|sort| sort_name(sort).into())
    }

    pub(super) fn describe_with(self, function: &str, sort_name: &dyn Fn(Sort) -> String) -> String {
        match self {
            Self::Count { min, max, found } => {
                let wanted = match max {
                    usize::MAX => format!("at least {min}"),
                    _ if max == min => min.to_string(),
                    _ => format!("{min} or {max}"),
                };
                format!(
                    "{function} takes {wanted} argument{}, found {found}",
                    if min == 1 { "" } else { "s" }
                )
            }
            Self::Sort { index, expected, found } => {
                let (expected, found) = (sort_name(expected), sort_name(found));
                format!("argument {} of {function} must be {expected}, found {found}", index + 1)
            }
            Self::NotABound { index } => format!("argument {} of {function} must be a numeral", index + 1),
            Self::Unfit { index, wanted } => format!("argument {} of {function} must be {wanted}", index + 1),
            Self::Indices => format!("wrong indices for {function}"),
            Self::NeedsSort => format!("the sort of {function} is open: write (as {function} SORT)"),
            Self::Unsupported => format!("{function} is not supported on these sorts"),
            Self::Stopped(stop) => stop.to_string(),
        }
    }
}

/// Checks for `min` to `max` arguments of `sorts`, whose last repeats.
pub(super) fn check(
    terms: &Terms,
    args: &[Term],
    sorts: &[Sort],
    min: usize,
    max: usize,
) -> Result<(), Misuse> {
    if !(min..=max).contains(&args.len()) {
        return Err(Misuse::Count { min, max, found: args.len() });
    }
    for (index, &arg) in args.iter().enumerate() {
        let (expected, found) = (sorts[index.min(sorts.len() - 1)], terms.sort(arg));
        if expected != found {
            return Err(Misuse::Sort { index, expected, found });
        }
    }
    Ok(())
}

pub(super) fn unfit(index: usize, wanted: &str) -> Misuse {
    Misuse::Unfit { index, wanted: wanted.into() }
}
