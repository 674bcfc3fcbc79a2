//! Turns the input into UTF-8: drops a byte-order mark and converts UTF-16.
//!
//! Other bytes pass unchecked, so that a comment may be in any code page. No read waits for more
//! input than the next character needs.

use std::io::{self, Read};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// Stands for half a character. It is not UTF-8, so a literal that holds it is refused.
const BROKEN: u8 = 0xFF;

#[derive(Clone, Copy)]
enum Encoding {
    Undecided,
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

pub(super) struct Decoder<'a> {
    input: &'a mut dyn Read,
    encoding: Encoding,
    /// Bytes that have been read and not yet converted.
    pending: Vec<u8>,
    /// Doubles while reads fill it, so that a small file touches little memory.
    read_size: usize,
}

impl<'a> Decoder<'a> {
    pub fn new(input: &'a mut dyn Read) -> Self {
        Self { input, encoding: Encoding::Undecided, pending: Vec::new(), read_size: 4096 }
    }

    /// Appends at least one byte to `text`, or returns `false` at the end of the input.
    pub fn read(&mut self, text: &mut Vec<u8>) -> io::Result<bool> {
        let start = text.len();
        while text.len() == start {
            text.append(&mut self.pending);
            if !self.read_raw(text)? {
                if text.len() > start && matches!(self.encoding, Encoding::Utf16(_)) {
                    text.truncate(start);
                    text.push(BROKEN);
                }
                return Ok(text.len() > start);
            }
            if matches!(self.encoding, Encoding::Undecided) {
                let (encoding, mark) = detect(&text[start..]);
                self.encoding = encoding;
                text.drain(start..start + mark);
            }
            match self.encoding {
                Encoding::Utf8 => {}
                Encoding::Undecided => self.pending = text.split_off(start),
                Encoding::Utf16(unit) => {
                    self.pending = text.split_off(start);
                    self.convert(unit, text);
                }
            }
        }
        Ok(true)
    }

    fn read_raw(&mut self, bytes: &mut Vec<u8>) -> io::Result<bool> {
        let start = bytes.len();
        bytes.resize(start + self.read_size, 0);
        let count = loop {
            match self.input.read(&mut bytes[start..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result,
            }
        };
        bytes.truncate(start + count.as_ref().map_or(0, |&count| count));
        if bytes.len() == start + self.read_size {
            self.read_size = (2 * self.read_size).min(1 << 15);
        }
        Ok(count? > 0)
    }

    fn convert(&mut self, unit: fn([u8; 2]) -> u16, text: &mut Vec<u8>) {
        let mut pairs = self.pending.as_chunks().0;
        if let [whole @ .., last] = pairs
            && (0xD800..0xDC00).contains(&unit(*last))
        {
            pairs = whole;
        }
        for char in char::decode_utf16(pairs.iter().copied().map(unit)) {
            match char {
                Ok(char) => text.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(_) => text.push(BROKEN),
            }
        }
        self.pending.drain(..2 * pairs.len());
    }
}

/// The encoding and the length of its mark. A script starts with an ASCII character, so a zero byte
/// shows UTF-16 without a mark.
fn detect(start: &[u8]) -> (Encoding, usize) {
    match start {
        [_] | [0xEF, 0xBB] => (Encoding::Undecided, 0),
        [0xFF, 0xFE, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16(u16::from_be_bytes), 2),
        [_, 0, ..] => (Encoding::Utf16(u16::from_le_bytes), 0),
        [0, ..] => (Encoding::Utf16(u16::from_be_bytes), 0),
        _ if start.starts_with(BYTE_ORDER_MARK) => (Encoding::Utf8, BYTE_ORDER_MARK.len()),
        _ => (Encoding::Utf8, 0),
    }
}
