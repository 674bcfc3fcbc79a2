//! Files of code, places in them, and why a function cannot be checked.

use std::fmt;
use std::path::Path;

use budget::Stop;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The code is wrong, or uses what we do not read.
    #[error("{0}")]
    Refused(Box<Cause>),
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

/// The line and the column count from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub column: u32,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Something that is not followed, or not exactly.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cause {
    pub place: Place,
    /// The last place in the checked file, if `place` is in another.
    pub called_from: Option<Place>,
    /// A sentence for a refusal, and else the name of a construct.
    pub message: String,
    pub is_refusal: bool,
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.called_from {
            Some(own) => write!(out, "{own}: {} (in {})", self.message, self.place),
            None => write!(out, "{}: {}", self.place, self.message),
        }
    }
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
    /// Whether this is our own model of a library, whose places mean nothing to the user.
    pub is_model: bool,
    line_starts: Vec<usize>,
}

impl SourceFile {
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        let bytes = text.as_bytes();
        let ends_line =
            |&at: &usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        let line_starts =
            [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect();
        Self { name: name.into(), text: text.into(), is_model: false, line_starts }
    }

    pub fn model(name: &str, text: &str) -> Self {
        Self { is_model: true, ..Self::new(name, text) }
    }

    /// Reads UTF-8, or UTF-16 with its byte-order mark.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let invalid = |message: &dyn fmt::Display| Error::Invalid(format!("{name}: {message}"));
        if path.metadata().is_ok_and(|facts| facts.len() > u64::from(u32::MAX / 4)) {
            return Err(invalid(&"the file is too large"));
        }
        let bytes = std::fs::read(path).map_err(|error| invalid(&error))?;
        let text = decoded(bytes).map_err(|fault| invalid(&format!("{fault}: save the file as UTF-8")))?;
        Ok(Self::new(&name, &text))
    }

    /// A parser cannot be stopped, so it may start only if the system has the memory for the densest code.
    pub fn require_room(&self) -> Result<()> {
        const BYTES_PER_BYTE: usize = 160;
        let fits = self.is_model || budget::has_room_for(self.text.len().saturating_mul(BYTES_PER_BYTE));
        if fits { Ok(()) } else { Err(Stop::Memory.into()) }
    }

    /// The line of a byte.
    pub fn line(&self, offset: usize) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The text of these lines, as far as the file has them.
    pub fn lines(&self, lines: std::ops::Range<u32>) -> &str {
        let start = |line: u32| self.line_starts.get(line as usize - 1).copied().unwrap_or(self.text.len());
        &self.text[start(lines.start)..start(lines.end)]
    }

    pub fn place(&self, offset: usize) -> Place {
        let line = self.line(offset);
        let before = &self.text[self.line_starts[line as usize - 1]..self.text.floor_char_boundary(offset)];
        Place { file: self.name.clone(), line, column: before.chars().count() as u32 + 1 }
    }

    pub fn refuse(&self, offset: usize, message: impl Into<String>) -> Error {
        let cause =
            Cause { place: self.place(offset), called_from: None, message: message.into(), is_refusal: true };
        Error::Refused(Box::new(cause))
    }
}

fn decoded(bytes: Vec<u8>) -> std::result::Result<String, String> {
    let unit = match bytes[..] {
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                format!("line {} is not UTF-8", valid.split(|&byte| byte == b'\n').count())
            });
        }
    };
    String::from_utf16(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
        .map_err(|error| error.to_string())
}
