//! The values of terms in a model.

use std::fmt::{self, Write};

use terms::{Value, WORD_TOO_LONG, Word};

use super::expr::{Expr, Head};
use super::term::leaf;
use super::{Bool, Error, Int, Str};

/// The value of a string term. Unlike a Rust string, it may hold surrogates, which it displays as U+FFFD.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Text(Word);

impl Text {
    /// The characters.
    pub fn code_points(&self) -> &[u32] {
        &self.0
    }

    /// The number of characters.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no character.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let char = |&code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
        formatter.pad(&self.0.iter().map(char).collect::<String>())
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_char('"')?;
        for &code in self.0.iter() {
            match char::from_u32(code) {
                Some(char) => write!(formatter, "{}", char.escape_debug())?,
                None => write!(formatter, "\\u{{{code:x}}}")?,
            }
        }
        formatter.write_char('"')
    }
}

impl From<Text> for Str {
    fn from(text: Text) -> Self {
        Self(leaf(Head::Word(text.code_points().to_vec())))
    }
}

impl PartialEq<&str> for Text {
    fn eq(&self, other: &&str) -> bool {
        self.0.iter().copied().eq(other.chars().map(u32::from))
    }
}

/// A term that has a value in a model: a [`Str`], an [`Int`] or a [`Bool`].
pub trait Evaluate: Sealed {
    /// The Rust type of the value.
    type Value: FromValue;
}

/// It cannot be named outside the crate, so [`Evaluate`] has no other implementations.
pub trait Sealed {
    fn expr(&self) -> &Expr;
}

pub trait FromValue: Sized {
    fn from_value(value: Value) -> Result<Self, Error>;
}

macro_rules! evaluate {
    ($sort:ident as $type:ty: $($pattern:pat => $result:expr),*) => {
        impl Evaluate for $sort {
            type Value = $type;
        }

        impl Sealed for $sort {
            fn expr(&self) -> &Expr {
                &self.0
            }
        }

        impl FromValue for $type {
            fn from_value(value: Value) -> Result<Self, Error> {
                match value {
                    $($pattern => $result,)*
                    _ => unreachable!("a value has the sort of its term"),
                }
            }
        }
    };
}

evaluate!(Bool as bool: Value::Bool(value) => Ok(value));
evaluate!(Int as i128: Value::Int(value) => value.try_into().map_err(|_| Error::Overflow));
evaluate!(Str as Text: Value::Word(word) => Ok(Text(word)), Value::Long(_) => Err(Error::stopped(WORD_TOO_LONG)));
