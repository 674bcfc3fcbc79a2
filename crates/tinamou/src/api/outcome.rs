//! Answers and errors.

use budget::Stop;
use solver::Outcome;

/// Whether the assertions can all hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Answer {
    /// They can. The model has been checked against them.
    Sat,
    /// They cannot, whatever the lengths of the strings.
    Unsat,
    /// The solver could not tell.
    Unknown(Reason),
}

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// The time ran out.
    #[error("the time ran out")]
    Timeout,
    /// A [`Canceller`](crate::Canceller) stopped the work.
    #[error("the work was cancelled")]
    Cancelled,
    /// Something passed the size limit that the text names.
    #[error("{0}")]
    Limit(String),
    /// No procedure decides the construct that the text names.
    #[error("incomplete: {0}")]
    Incomplete(String),
    /// A fault in tinamou.
    #[error("internal error: {0}")]
    Internal(String),
}

/// A call that could not be carried out. The solver can still be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The last answer was not [`Answer::Sat`], or the assertions have changed since.
    #[error("there is no model: the assertions have not been found satisfiable")]
    NoModel,
    /// The last answer was not [`Answer::Unsat`], or the assertions have changed since.
    #[error("there is no unsat core: the assertions have not been found unsatisfiable")]
    NoCore,
    /// There was no [`Solver::push`](crate::Solver::push) to undo.
    #[error("pop without a push")]
    NothingToPop,
    /// A constant holds this code point.
    #[error("U+{0:X} is past the last character, U+2FFFF")]
    InvalidCharacter(u32),
    /// An integer does not fit an `i128`. [`Str::from_int`](crate::Str::from_int) gives its digits.
    #[error("the value does not fit an i128")]
    Overflow,
    /// [`certify`](crate::certify) has none, for the reason in the text.
    #[error("no certificate: {0}")]
    NoCertificate(String),
    /// [`verify`](crate::verify) does not accept the step that the text names.
    #[error("not verified: {0}")]
    Rejected(String),
    /// A value or a certificate could not be computed.
    #[error(transparent)]
    Stopped(Reason),
}

impl Answer {
    pub(super) fn of(outcome: &Outcome) -> Self {
        Self::Unknown(match outcome {
            Outcome::Sat(_) => return Self::Sat,
            Outcome::Unsat => return Self::Unsat,
            Outcome::Unknown(solver::Reason::Stopped(stop)) => Reason::of(*stop),
            Outcome::Unknown(solver::Reason::Incomplete(construct)) => {
                Reason::Incomplete(construct.to_string())
            }
            Outcome::Unknown(solver::Reason::Internal(fault)) => Reason::Internal(fault.clone()),
        })
    }
}

impl Reason {
    fn of(stop: Stop) -> Self {
        match stop {
            Stop::Timeout => Self::Timeout,
            Stop::Cancelled => Self::Cancelled,
            _ => Self::Limit(stop.to_string()),
        }
    }
}

impl Error {
    pub(super) fn stopped(stop: Stop) -> Self {
        Self::Stopped(Reason::of(stop))
    }
}
