//! Why a function cannot be checked, and where in its file.

use budget::Stop;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The code is wrong, or uses what we do not read. The line and the column count from 1.
    #[error("{file}:{line}:{column}: {message}")]
    Refused { file: String, line: u32, column: u32, message: String },
    /// The question does not fit the code.
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    Stopped(Stop),
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
    line_starts: Vec<usize>,
}

impl SourceFile {
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        let line_starts = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect();
        Self { name: name.into(), text: text.into(), line_starts }
    }

    /// The line of a byte.
    pub(crate) fn line(&self, offset: usize) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    pub(crate) fn refuse(&self, offset: usize, message: impl Into<String>) -> Error {
        let line = self.line(offset);
        let before = &self.text[self.line_starts[line as usize - 1]..self.text.floor_char_boundary(offset)];
        let column = before.chars().count() as u32 + 1;
        Error::Refused { file: self.name.clone(), line, column, message: message.into() }
    }
}
