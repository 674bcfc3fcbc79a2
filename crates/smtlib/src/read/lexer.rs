//! Cuts the input into commands, and each command into tokens.
//!
//! It never reads past a command's last parenthesis, so it can sit on a live pipe. The text of the
//! current command is `buffer[start..at]`; tokens point into it, and what lies before it is dropped.

use std::io::{self, Read};

use budget::{Budget, Stop};

use super::command::{Command, Token, TokenKind, column_after};
use super::decode::Decoder;
use crate::error::{Error, Kind, Result};
use crate::syntax::is_symbol_byte;

const MAX_COMMAND: usize = 1 << 30;
/// A shorter command is read whatever the budget says, so `check-sat` is seen after the deadline.
const SHORT_COMMAND: usize = 1 << 16;

pub struct Lexer<'a> {
    input: Decoder<'a>,
    /// Waiting for the input does not count as time spent.
    live: bool,
    ended: bool,
    failure: Option<io::Error>,
    buffer: Vec<u8>,
    start: usize,
    at: usize,
    line: u32,
    /// The characters of its line that stand before `buffer[0]`.
    column: u32,
    /// Lines end in CR LF.
    crlf: bool,
    tokens: Vec<Token>,
    depth: usize,
    /// Text is dropped as it is read: between commands, and in one that is passed over.
    dropping: bool,
    /// The first fault in the current command, which is still read to its end.
    fault: Option<Box<Error>>,
}

impl<'a> Lexer<'a> {
    pub fn new(input: &'a mut dyn Read, live: bool) -> Self {
        Self {
            input: Decoder::new(input),
            live,
            ended: false,
            failure: None,
            buffer: Vec::new(),
            start: 0,
            at: 0,
            line: 1,
            column: 0,
            crlf: false,
            tokens: Vec::with_capacity(128),
            depth: 0,
            dropping: true,
            fault: None,
        }
    }

    /// The failure that made the input end early.
    pub fn take_failure(&mut self) -> Option<io::Error> {
        self.failure.take()
    }

    /// Reads as far as the next command's name, which it returns; `None` at the end of the input.
    /// [`Lexer::finish`] or [`Lexer::pass_over`] must follow.
    pub fn begin(&mut self, budget: &Budget) -> Option<&[u8]> {
        self.tokens.clear();
        self.tokens.shrink_to(SHORT_COMMAND);
        (self.depth, self.dropping, self.fault) = (0, true, None);
        self.skip_blanks(budget)?;
        (self.start, self.dropping) = (self.at, false);
        self.token(budget);
        // Files that have been joined keep their byte-order marks.
        while self.buffer[self.start..self.at] == *"\u{feff}".as_bytes() && self.skip_blanks(budget).is_some()
        {
            self.tokens.clear();
            self.start = self.at;
            self.token(budget);
        }
        if self.depth > 0 {
            self.token(budget);
        }
        let name = self.tokens.get(1).filter(|_| !self.dropping);
        Some(name.map_or(&[], |name| &self.buffer[self.start..][name.range()]))
    }

    /// Reads the rest of the command.
    pub fn finish(&mut self, budget: &Budget) -> Result<Command<'_>> {
        while self.depth > 0 && !self.dropping && self.token(budget) {}
        if self.dropping {
            self.pass_over(budget);
        } else if self.depth > 0 {
            self.fail(self.tokens[0], Kind::Invalid, "this parenthesis is never closed");
        }
        match self.fault.take() {
            Some(fault) => Err(fault),
            None => Ok(self.command()),
        }
    }

    /// Finds the end of the command as fast as it can, and keeps nothing.
    pub fn pass_over(&mut self, budget: &Budget) {
        self.dropping = true;
        self.tokens.clear();
        self.tokens.shrink_to(SHORT_COMMAND);
        while self.depth > 0
            && let Some(byte) =
                self.scan(|byte| matches!(byte, b'(' | b')' | b'"' | b'|' | b';' | b'\n'), budget)
        {
            self.at += 1;
            match byte {
                b'(' => self.depth += 1,
                b')' => self.depth -= 1,
                b'\n' => self.line = self.line.saturating_add(1),
                b';' => self.skip_comment(budget),
                quote => _ = self.skip_quoted(quote, budget),
            }
        }
    }

    fn command(&self) -> Command<'_> {
        Command::new(&self.buffer[..self.at], self.start, self.column, &self.tokens, self.crlf)
    }

    fn fail(&mut self, token: Token, kind: Kind, cause: &str) {
        if self.fault.is_none() {
            self.fault = Some(self.command().fault(token, kind, cause));
        }
    }

    /// The place in the command. One that is too long for this number has been refused, and its tokens are not read.
    #[inline]
    fn offset(&self) -> u32 {
        u32::try_from(self.at - self.start).unwrap_or(u32::MAX)
    }

    /// Reads one token; `false` at the end of the input.
    #[inline]
    fn token(&mut self, budget: &Budget) -> bool {
        let Some(first) = self.skip_blanks(budget) else { return false };
        let start = self.offset();
        let mut token = Token { kind: TokenKind::Symbol, start, end: start, line: self.line };
        self.at += 1;
        match first {
            b'(' => (token.kind, self.depth) = (TokenKind::Open, self.depth + 1),
            b')' => (token.kind, self.depth) = (TokenKind::Close, self.depth.saturating_sub(1)),
            b'"' => {
                token.kind = TokenKind::Literal;
                loop {
                    if !self.skip_quoted(b'"', budget) {
                        self.fail(token, Kind::Invalid, "this string literal is never closed");
                    }
                    if self.scan(|_| true, budget) != Some(b'"') {
                        break;
                    }
                    self.at += 1;
                }
            }
            // OSTRICH's literal without escapes. No standard symbol starts so.
            b'\'' => {
                token.kind = TokenKind::Literal;
                if !self.skip_quoted(b'\'', budget) {
                    self.fail(token, Kind::Invalid, "this string literal is never closed");
                }
            }
            b'|' => {
                token.kind = TokenKind::Quoted;
                if !self.skip_quoted(b'|', budget) {
                    self.fail(token, Kind::Invalid, "this quoted symbol is never closed");
                }
            }
            _ if is_symbol_byte(first) => _ = self.scan(|byte| !is_symbol_byte(byte), budget),
            _ => self.fail(token, Kind::Invalid, &format!("unexpected control character U+{first:04X}")),
        }
        token.end = self.offset();
        self.tokens.push(token);
        true
    }

    /// The first byte after white space and comments.
    #[inline]
    fn skip_blanks(&mut self, budget: &Budget) -> Option<u8> {
        loop {
            match self.scan(|byte| byte != b' ', budget)? {
                b'\n' => self.line = self.line.saturating_add(1),
                b'\r' => self.crlf = true,
                // Tab, form feed, and the end-of-file mark of DOS.
                b'\t' | 0x0B | 0x0C | 0x1A => {}
                b';' => {
                    self.skip_comment(budget);
                    continue;
                }
                byte => return Some(byte),
            }
            self.at += 1;
        }
    }

    fn skip_comment(&mut self, budget: &Budget) {
        self.scan(|byte| byte == b'\n' || byte == b'\r', budget);
    }

    /// Moves past the closing `quote`; `false` if there is none.
    fn skip_quoted(&mut self, quote: u8, budget: &Budget) -> bool {
        while let Some(byte) = self.scan(|byte| byte == quote || byte == b'\n', budget) {
            self.at += 1;
            if byte == quote {
                return true;
            }
            self.line = self.line.saturating_add(1);
        }
        false
    }

    /// Moves to the next byte that is `wanted`, and returns it.
    #[inline]
    fn scan(&mut self, wanted: impl Fn(u8) -> bool, budget: &Budget) -> Option<u8> {
        loop {
            if let Some(offset) = self.buffer[self.at..].iter().position(|&byte| wanted(byte)) {
                self.at += offset;
                return Some(self.buffer[self.at]);
            }
            self.at = self.buffer.len();
            if !self.fill(budget) {
                return None;
            }
        }
    }

    #[cold]
    fn fill(&mut self, budget: &Budget) -> bool {
        if self.ended {
            return false;
        }
        let length = self.at - self.start;
        if !self.dropping && length > SHORT_COMMAND {
            let too_long =
                (length > MAX_COMMAND).then_some(Stop::TooLarge("a command has more than 2^30 bytes"));
            if let Some(stop) = too_long.or(budget.spend(SHORT_COMMAND).err()) {
                let first = Token { kind: TokenKind::Open, start: 0, end: 0, line: self.line };
                self.fault = Some(self.command().stopped(*self.tokens.first().unwrap_or(&first), stop));
                self.dropping = true;
            }
        }
        let used = if self.dropping { self.at } else { self.start };
        if used > 0 {
            self.column = column_after(self.column, &self.buffer[..used]);
            self.buffer.drain(..used);
            self.buffer.shrink_to(2 * SHORT_COMMAND);
            (self.start, self.at) = (0, self.at - used);
        }
        let mut read = || self.input.read(&mut self.buffer);
        let result = if self.live { budget.paused(read) } else { read() };
        self.ended = !matches!(result, Ok(true));
        self.failure = result.err();
        !self.ended
    }
}
