//! A cursor over the tokens of one command, and errors that name a place in it.

use std::ops::Range;

use budget::Stop;

use crate::error::{Error, Kind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Open,
    Close,
    /// A symbol, a keyword or a number.
    Symbol,
    /// A symbol between bars.
    Quoted,
    /// A string literal.
    Literal,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    /// Offsets from the start of the command.
    pub start: u32,
    pub end: u32,
    pub line: u32,
}

impl Token {
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Its parentheses are balanced, and the cursor stays on the last token once it is there.
pub struct Command<'a> {
    /// The input from some point on, with the command at `start`.
    buffer: &'a [u8],
    start: usize,
    /// The characters of its line that stand before the buffer.
    column: u32,
    tokens: &'a [Token],
    next: usize,
    /// The input's lines end in CR LF.
    pub crlf: bool,
}

impl<'a> Command<'a> {
    pub(super) fn new(buffer: &'a [u8], start: usize, column: u32, tokens: &'a [Token], crlf: bool) -> Self {
        Self { buffer, start, column, tokens, next: 0, crlf }
    }

    pub fn first(&self) -> Token {
        self.tokens[0]
    }

    pub fn last(&self) -> Token {
        self.tokens[self.tokens.len() - 1]
    }

    /// The command as written.
    pub fn whole_text(&self) -> &'a [u8] {
        self.text(Token { end: self.last().end, ..self.first() })
    }

    /// The name of the command.
    pub fn head(&self) -> &'a [u8] {
        self.text(self.tokens[1])
    }

    pub fn peek(&self) -> Token {
        self.tokens[self.next]
    }

    pub fn take(&mut self) -> Token {
        let token = self.peek();
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        token
    }

    pub fn at_close(&self) -> bool {
        self.peek().kind == TokenKind::Close
    }

    /// The token as written.
    pub fn text(&self, token: Token) -> &'a [u8] {
        &self.buffer[self.start..][token.range()]
    }

    /// A symbol without its bars.
    pub fn name(&self, token: Token) -> &'a [u8] {
        let text = self.text(token);
        if token.kind == TokenKind::Quoted { &text[1..text.len() - 1] } else { text }
    }

    pub fn owned_name(&self, token: Token) -> Box<str> {
        String::from_utf8_lossy(self.name(token)).into()
    }

    pub fn open(&mut self) -> Result<Token> {
        self.expect(TokenKind::Open, "(")
    }

    pub fn close(&mut self) -> Result<()> {
        self.expect(TokenKind::Close, ")").map(drop)
    }

    /// The parenthesis that ends the command. The cursor may have been there before.
    pub fn end(&mut self) -> Result<()> {
        if self.next + 1 == self.tokens.len() { Ok(()) } else { Err(self.expected(self.peek(), ")")) }
    }

    pub fn expect(&mut self, kind: TokenKind, what: &str) -> Result<Token> {
        let token = self.take();
        if token.kind == kind { Ok(token) } else { Err(self.expected(token, what)) }
    }

    pub fn symbol(&mut self) -> Result<Token> {
        let token = self.take();
        match (token.kind, self.text(token)[0]) {
            (TokenKind::Symbol, b'0'..=b'9' | b':' | b'#') => Err(self.expected(token, "a name")),
            (TokenKind::Symbol | TokenKind::Quoted, _) => Ok(token),
            _ => Err(self.expected(token, "a name")),
        }
    }

    pub fn keyword(&mut self) -> Result<&'a [u8]> {
        let token = self.take();
        Some(self.text(token)).filter(|text| text[0] == b':').ok_or_else(|| self.expected(token, "a keyword"))
    }

    /// A numeral that counts something.
    pub fn count(&mut self) -> Result<u64> {
        let token = self.take();
        if !self.text(token).iter().all(u8::is_ascii_digit) {
            return Err(self.expected(token, "a numeral"));
        }
        let count = str::from_utf8(self.text(token)).ok().and_then(|digits| digits.parse().ok());
        count.ok_or_else(|| self.stopped(token, Stop::TooLarge("a count must be below 2^64")))
    }

    /// Moves past one token or parenthesised list.
    pub fn skip(&mut self) {
        let mut depth = 0usize;
        loop {
            match self.take().kind {
                TokenKind::Open => depth += 1,
                TokenKind::Close => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth == 0 {
                return;
            }
        }
    }

    pub fn position(&self) -> usize {
        self.next
    }

    pub fn return_to(&mut self, position: usize) {
        self.next = position;
    }

    /// Writes the tokens from `position` up to the cursor, without comments or line breaks between them.
    pub fn write_since(&self, position: usize, out: &mut Vec<u8>) {
        let mut previous = TokenKind::Open;
        for &token in &self.tokens[position..self.next] {
            if previous != TokenKind::Open && token.kind != TokenKind::Close {
                out.push(b' ');
            }
            out.extend_from_slice(self.text(token));
            previous = token.kind;
        }
    }

    #[cold]
    pub fn expected(&self, token: Token, what: &str) -> Box<Error> {
        self.invalid(token, format!("expected {what}, found {}", shown(self.text(token))))
    }

    pub fn invalid(&self, token: Token, cause: impl Into<String>) -> Box<Error> {
        self.fault(token, Kind::Invalid, cause)
    }

    pub fn unsupported(&self, token: Token, what: &str) -> Box<Error> {
        self.fault(token, Kind::Unsupported, format!("{what} is not supported"))
    }

    #[cold]
    pub fn stopped(&self, token: Token, stop: Stop) -> Box<Error> {
        let kind = if matches!(stop, Stop::TooLarge(_)) { Kind::Unsupported } else { Kind::Stopped(stop) };
        self.fault(token, kind, stop.to_string())
    }

    #[cold]
    pub(super) fn fault(&self, token: Token, kind: Kind, cause: impl Into<String>) -> Box<Error> {
        let before = &self.buffer[..self.start + token.start as usize];
        let column = column_after(self.column, before).saturating_add(1);
        Box::new(Error { line: token.line, column, cause: cause.into(), kind })
    }
}

/// The characters on the last line of `text`, where `column` stand before its first.
pub(super) fn column_after(column: u32, text: &[u8]) -> u32 {
    let (column, line) = match text.iter().rposition(|&byte| byte == b'\n') {
        Some(end) => (0, &text[end + 1..]),
        None => (column, text),
    };
    let characters = line.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
    column.saturating_add(characters.try_into().unwrap_or(u32::MAX))
}

/// A piece of the input for a message: short, on one line, and harmless on a terminal.
pub fn shown(text: &[u8]) -> String {
    const MAX_SHOWN: usize = 60;
    let start = String::from_utf8_lossy(&text[..text.len().min(MAX_SHOWN)]);
    start.replace(char::is_control, "?") + if text.len() > MAX_SHOWN { "..." } else { "" }
}
