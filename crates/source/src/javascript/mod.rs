//! JavaScript and TypeScript: an interpreter whose strings, numbers and Booleans are terms.
//!
//! It loads the module, skipping what it cannot follow, and then runs one function, refusing what it
//! cannot follow. Both sides of a condition that depends on the inputs are run, and then merged.

mod call;
mod callback;
mod collections;
mod effects;
mod expression;
mod load;
mod machine;
mod members;
mod natives;
mod operators;
mod regexes;
mod replace;
mod statement;
mod strings;
mod value;

use automata::{CharSet, chars};
use budget::Budget;
use dialects::javascript::{Encoding, Flags};
use oxc_allocator::Allocator;
use oxc_ast::ast::Program;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::SourceType;
use terms::Term;

use crate::{Applied, Builder, Error, Function, Result, SourceFile, Test};
pub use load::Access;
use machine::Machine;

/// The stack that reading needs for the most deeply nested file that is not refused.
pub const STACK_SIZE: usize = 1 << 30;
const MAX_NESTING: usize = 20_000;

/// A function of a file.
pub struct Script {
    file: SourceFile,
    name: String,
    parameters: Vec<String>,
    access: Access,
}

impl Script {
    /// `name` is an export, `default`, or any name in the file, and may go on with `.property`.
    /// Without a name the file must have a default export, or only one function.
    pub fn new(file: SourceFile, name: Option<&str>, budget: &Budget) -> Result<Self> {
        require_shallow(&file)?;
        let (allocator, mut builder) = (Allocator::default(), Builder::new(budget));
        let program = parse(&allocator, &file)?;
        let mut machine = Machine::new(&file, &mut builder);
        let exports = machine.load(&program)?;
        let name = name.map_or_else(|| machine.only_function(&exports), |name| Ok(name.to_owned()))?;
        let (target, access) = machine.find(&exports, &name)?;
        let parameters = machine.parameters(&target.function)?.into_iter().flatten().collect();
        Ok(Self { name, parameters, access, file: file.clone() })
    }

    /// How other code can reach the function.
    pub fn access(&self) -> &Access {
        &self.access
    }

    pub fn file(&self) -> &SourceFile {
        &self.file
    }
}

impl Function for Script {
    fn name(&self) -> String {
        if self.name == "default" { self.file.name.clone() } else { self.name.clone() }
    }

    fn parameters(&self) -> Vec<String> {
        self.parameters.clone()
    }

    fn alphabet(&self) -> CharSet {
        units()
    }

    fn apply(&self, builder: &mut Builder, args: &[Term]) -> Result<Applied> {
        let allocator = Allocator::default();
        let program = parse(&allocator, &self.file)?;
        let mut machine = Machine::new(&self.file, builder);
        let exports = machine.load(&program)?;
        let (target, _) = machine.find(&exports, &self.name)?;
        machine.run(&exports, &target, args)
    }
}

/// The code units of UTF-16.
fn units() -> CharSet {
    CharSet::range(0, 0xFFFF)
}

fn parse<'a>(allocator: &'a Allocator, file: &'a SourceFile) -> Result<Program<'a>> {
    let kind = SourceType::from_path(&file.name).unwrap_or(SourceType::unambiguous());
    let options = ParseOptions {
        allow_return_outside_function: true,
        preserve_parens: false,
        ..ParseOptions::default()
    };
    let kind = if kind.is_javascript() { kind.with_jsx(true) } else { kind };
    let parsed = Parser::new(allocator, &file.text, kind).with_options(options).parse();
    match parsed.diagnostics.first() {
        Some(fault) => {
            let offset = fault.labels.first().map_or(0, |label| label.offset() as usize);
            Err(file.refuse(offset, format!("syntax error: {}", fault.message)))
        }
        None => Ok(parsed.program),
    }
}

/// The parser recurses. A level takes an open bracket, or a token since the last `;` or `,`.
fn require_shallow(file: &SourceFile) -> Result<()> {
    let (mut open, mut tokens, mut in_word) = (0usize, 0, false);
    for (offset, byte) in file.text.bytes().enumerate() {
        let is_word = byte.is_ascii_alphanumeric() || !byte.is_ascii() || byte == b'\\';
        match byte {
            b'(' | b'[' | b'{' => open += 1,
            b')' | b']' | b'}' => (open, tokens) = (open.saturating_sub(1), tokens + 1),
            b';' | b',' => tokens = 0,
            _ => tokens += usize::from(!(byte.is_ascii_whitespace() || (is_word && in_word))),
        }
        in_word = is_word;
        if open + tokens / 4 > MAX_NESTING {
            return Err(file.refuse(offset, "the code is nested too deeply"));
        }
    }
    Ok(())
}

/// A test in JavaScript's syntax, for strings in `encoding`. It may start with flags, as in `(?i)`.
pub fn test(text: &str, encoding: Encoding) -> Result<Test> {
    let prefix = text.strip_prefix("(?").and_then(|rest| rest.split_once(')'));
    let (flags, source) =
        prefix.filter(|parts| parts.0.chars().all(|flag| "imsu".contains(flag))).unwrap_or(("", text));
    let parse = |flags| dialects::javascript::parse(&encoding.encode(&chars(source)), flags, encoding);
    match Flags::parse(flags).and_then(parse) {
        Ok(parsed) => Ok(Test { text: text.into(), pattern: parsed.pattern }),
        Err(error) => Err(Error::Invalid(format!(
            "/{text}/, at character {}: {error}",
            text.len() - source.len() + error.offset + 1
        ))),
    }
}
