//! Why a check did not succeed.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The input is wrong, or is not understood.
    Invalid(String),
    /// A limit on time or memory was reached.
    Stopped(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The same error, with its place in front.
    pub fn within(self, place: impl fmt::Display) -> Self {
        match self {
            Self::Invalid(cause) => Self::Invalid(format!("{place}: {cause}")),
            Self::Stopped(cause) => Self::Stopped(format!("{place}: {cause}")),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Invalid(message) | Self::Stopped(message)) = self;
        formatter.write_str(message)
    }
}

impl std::error::Error for Error {}

/// The cause may quote the input, so it is made short, and harmless on a terminal.
pub(crate) fn invalid<T>(cause: impl AsRef<str>) -> Result<T> {
    let shown = cause.as_ref().chars().take(200).map(|letter| if letter.is_control() { '?' } else { letter });
    Err(Error::Invalid(shown.collect()))
}

pub(crate) fn require(condition: bool, otherwise: &str) -> Result<()> {
    if condition { Ok(()) } else { invalid(otherwise) }
}
