//! The source and the flags of a regular expression, and the pattern that they stand for.

use std::cell::OnceCell;
use std::rc::Rc;

use automata::Char;
use dialects::Parsed;
use dialects::javascript::{Encoding, Flags, parse};
use engine::{Machine, Run};

pub struct Regex {
    pub source: Rc<[Char]>,
    pub flags: String,
    /// Most literals are never used, so they are read late.
    parsed: OnceCell<Result<Rc<Parsed>, String>>,
}

impl Regex {
    pub fn new(source: Rc<[Char]>, flags: String) -> Self {
        Self { source, flags, parsed: OnceCell::new() }
    }

    pub fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    /// Whether a search starts at `lastIndex`.
    pub fn has_state(&self) -> bool {
        self.has('g') || self.has('y')
    }

    /// Our parser is lenient about modifiers and about the names of groups.
    pub fn may_be_invalid(&self) -> bool {
        let has_modifiers = self
            .source
            .windows(3)
            .any(|run| run[..2] == [40, 63] && b"ims-".map(Char::from).contains(&run[2]));
        let names = self.read().as_ref().map_or(&[][..], |parsed| &parsed.names);
        let is_odd = |name: &str| {
            !name.starts_with(|first: char| first.is_ascii_alphabetic())
                || !name.chars().all(|own| own.is_ascii_alphanumeric() || own == '_')
        };
        has_modifiers
            || names
                .iter()
                .enumerate()
                .any(|(index, own)| is_odd(&own.0) || names[..index].iter().any(|earlier| earlier.0 == own.0))
    }

    pub fn read(&self) -> &Result<Rc<Parsed>, String> {
        self.parsed.get_or_init(|| {
            let flags = Flags::parse(&self.flags.replace('y', ""));
            flags
                .and_then(|flags| parse(&self.source, flags, Encoding::Utf16))
                .map(Rc::new)
                .map_err(|error| error.message)
        })
    }
}

pub fn parsed(m: &mut Machine, regex: &Regex) -> Run<Rc<Parsed>> {
    regex.read().clone().map_err(|message| m.refuse_with(&message))
}
