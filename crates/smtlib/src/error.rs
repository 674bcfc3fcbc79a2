//! What can go wrong with a script.

use std::{fmt, io};

use budget::Stop;

/// A command that was not carried out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub line: u32,
    /// Counted in characters, from 1.
    pub column: u32,
    pub cause: String,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The command has no meaning.
    Invalid,
    /// It has one, in another theory or past a size limit, so no later `sat` may ignore it.
    Unsupported,
    /// The time or the memory ran out, or the caller cancelled.
    Stopped(Stop),
}

pub(crate) type Result<T> = std::result::Result<T, Box<Error>>;

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "line {} column {}: {}", self.line, self.column, self.cause)
    }
}

impl std::error::Error for Error {}

/// Why a run did not go well.
#[derive(Debug)]
pub enum Failure {
    /// The first error in the script. It has been printed as a reply.
    Script(Error),
    Input(io::Error),
    Output(io::Error),
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Script(error) => error.fmt(formatter),
            Self::Input(error) => write!(formatter, "cannot read the input: {error}"),
            Self::Output(error) => write!(formatter, "cannot write the output: {error}"),
        }
    }
}

impl std::error::Error for Failure {}
