//! Reads a term and checks its sorts, with a stack of its own.

use std::sync::Arc;

use automata::Char;
use automata::pattern::Piece;
use budget::Budget;
use terms::{Op, Sort, Term};

use super::extras::{self, Extra};
use super::{Command, Function, Misuse, Template, Token, TokenKind, literal, names, shown, sort};
use crate::context::{Context, Symbol};
use crate::error::{Error, Result};
use crate::print::sort_name;

/// A list that is still open. Its terms so far are `TermReader::terms[base..]`.
struct Frame {
    kind: FrameKind,
    open: Token,
    head: Token,
    base: usize,
}

enum FrameKind {
    Function(Function),
    Extra(Extra),
    Template(Arc<Template>),
    /// The bindings of a `let`. They take effect together, when all have been read.
    Bindings,
    /// The body of a `let`, and the number of symbols outside it.
    Body(usize),
    Annotation,
    /// `(as term sort)`
    Qualified,
}

/// Its stacks are kept from one term to the next.
#[derive(Default)]
pub struct TermReader {
    frames: Vec<Frame>,
    terms: Vec<Term>,
    /// Where each of `terms` starts.
    places: Vec<Token>,
    /// The names of the bindings that are being read.
    bound: Vec<Token>,
    word: Vec<Char>,
    /// The terms that `:named` has given names. The caller takes them.
    pub named: Vec<(Token, Term)>,
}

impl TermReader {
    pub fn term(&mut self, command: &mut Command, context: &mut Context, budget: &Budget) -> Result<Term> {
        let symbols = context.symbols.len();
        let result = self.read(command, context, budget);
        context.symbols.truncate(symbols);
        if result.is_err()
            || self.frames.capacity().max(self.terms.capacity()).max(self.word.capacity()) > 1 << 16
        {
            *self = Self { named: std::mem::take(&mut self.named), ..Self::default() };
        }
        result.map(|term| if context.extras.in_use { extras::without_looks(context, term) } else { term })
    }

    pub fn term_of(
        &mut self,
        sort: Sort,
        command: &mut Command,
        context: &mut Context,
        budget: &Budget,
    ) -> Result<Term> {
        let start = command.peek();
        let term = self.term(command, context, budget)?;
        of_sort(sort, term, start, command, context)
    }

    fn read(&mut self, command: &mut Command, context: &mut Context, budget: &Budget) -> Result<Term> {
        loop {
            let mut place = command.take();
            budget.spend(1).map_err(|stop| command.stopped(place, stop))?;
            let mut term = match place.kind {
                TokenKind::Open => match self.open(place, command, context)? {
                    Some(term) => term,
                    None => continue,
                },
                TokenKind::Close => self.apply(&mut place, command, context, budget)?,
                TokenKind::Literal => {
                    literal::word(command, place, &mut self.word, budget)?;
                    context.terms.word(&self.word)
                }
                TokenKind::Symbol | TokenKind::Quoted => leaf(place, command, context)?,
            };
            context.note_line(place.line);
            // A term may end the lists around it.
            loop {
                let Some(frame) = self.frames.last() else { return Ok(term) };
                match frame.kind {
                    FrameKind::Function(_)
                    | FrameKind::Extra(_)
                    | FrameKind::Template(_)
                    | FrameKind::Bindings => break,
                    FrameKind::Body(symbols) => context.symbols.truncate(symbols),
                    FrameKind::Annotation => attributes(term, command, &mut self.named)?,
                    FrameKind::Qualified => {
                        term = of_sort(sort(command, &context.sorts)?, term, place, command, context)?
                    }
                }
                command.close()?;
                place = frame.open;
                self.frames.pop();
            }
            self.terms.push(term);
            self.places.push(place);
            if matches!(self.frames.last(), Some(Frame { kind: FrameKind::Bindings, .. })) {
                command.close()?;
                self.next_binding(command, context)?;
            }
        }
    }

    /// Starts the list at `open`, or reads all of it if it is an indexed constant.
    fn open(&mut self, open: Token, command: &mut Command, context: &mut Context) -> Result<Option<Term>> {
        let mut head = command.take();
        let name = command.name(head);
        let kind = match (head.kind, name) {
            (TokenKind::Symbol, b"let") => FrameKind::Bindings,
            (TokenKind::Symbol, b"!") => FrameKind::Annotation,
            (TokenKind::Symbol, b"as") => FrameKind::Qualified,
            (TokenKind::Symbol, b"_") => return indexed_constant(command, context).map(Some),
            (TokenKind::Symbol | TokenKind::Quoted, _) => {
                match (context.function(name), Function::named(name)) {
                    (Some(template), _) => FrameKind::Template(template),
                    (None, Some(function)) => FrameKind::Function(function),
                    (None, None) if let Some(extra) = Extra::named(name) => FrameKind::Extra(extra),
                    (None, None) => return Err(unknown(head, "function", command, context)),
                }
            }
            (TokenKind::Open, _) => indexed_function(&mut head, command, context)?,
            _ => return Err(command.expected(head, "a function")),
        };
        context.extras.in_use |= matches!(kind, FrameKind::Extra(_));
        let binds = matches!(kind, FrameKind::Bindings);
        self.frames.push(Frame { kind, open, head, base: self.terms.len() });
        if binds {
            command.open()?;
            self.next_binding(command, context)?;
        }
        Ok(None)
    }

    /// Reads up to the next binding's term, or else up to the body.
    fn next_binding(&mut self, command: &mut Command, context: &mut Context) -> Result<()> {
        if !command.at_close() {
            command.open()?;
            self.bound.push(command.symbol()?);
            return Ok(());
        }
        command.close()?;
        let frame = self.frames.last_mut().expect("a let is open");
        frame.kind = FrameKind::Body(context.symbols.len());
        let names = self.bound.drain(self.bound.len() - (self.terms.len() - frame.base)..);
        for (name, term) in names.zip(self.terms.drain(frame.base..)) {
            context.symbols.push(command.name(name), Symbol::Local(term));
        }
        self.places.truncate(frame.base);
        Ok(())
    }

    /// Ends the application whose last parenthesis is at `place`, and moves `place` to its first.
    fn apply(
        &mut self,
        place: &mut Token,
        command: &Command,
        context: &mut Context,
        budget: &Budget,
    ) -> Result<Term> {
        let Some(frame) = self.frames.pop() else { return Err(command.expected(*place, "a term")) };
        let args = &self.terms[frame.base..];
        let result = match &frame.kind {
            FrameKind::Function(range @ Function::Fixed(Op::ReRange, _)) if context.extras.in_use => {
                let ends = extras::legacy_range(&mut context.terms, args);
                range.apply(&mut context.terms, &ends)
            }
            FrameKind::Extra(extra) => extra.apply(context, args, budget),
            FrameKind::Function(function) => function.apply(&mut context.terms, args),
            FrameKind::Template(template) => template.apply(&mut context.terms, args, budget),
            _ => return Err(command.expected(*place, "a term")),
        };
        let term = result.map_err(|misuse| match misuse {
            Misuse::Stopped(stop) => command.stopped(frame.head, stop),
            _ => command.invalid(
                misuse.index().map_or(frame.head, |index| self.places[frame.base + index]),
                misuse.describe(&shown(command.name(frame.head))),
            ),
        })?;
        self.terms.truncate(frame.base);
        self.places.truncate(frame.base);
        *place = frame.open;
        Ok(term)
    }
}

fn of_sort(sort: Sort, term: Term, place: Token, command: &Command, context: &Context) -> Result<Term> {
    match context.terms.sort(term) {
        found if found == sort => Ok(term),
        found => Err(command.invalid(
            place,
            format!("expected a term of sort {}, found {}", sort_name(sort), sort_name(found)),
        )),
    }
}

fn leaf(token: Token, command: &Command, context: &mut Context) -> Result<Term> {
    let name = command.name(token);
    if !command.text(token)[0].is_ascii_digit()
        && let Some(&Symbol::Local(term) | &Symbol::Constant { term, .. }) = context.symbols.get(name)
    {
        return Ok(term);
    }
    if let Some(number) = literal::number(command, token)? {
        return Ok(context.terms.int(number));
    }
    let build = names::constant(name).ok_or_else(|| unknown(token, "constant", command, context))?;
    let term = build(&mut context.terms);
    context.extras.in_use |= matches!(context.terms.op(term), Op::ReNote(_));
    Ok(term)
}

/// Reads the rest of `(_ char #x41)` or `(_ re.reference 1)`.
fn indexed_constant(command: &mut Command, context: &mut Context) -> Result<Term> {
    let name = command.symbol()?;
    if command.name(name) == b"re.reference" {
        let group = command.count()?.try_into().unwrap_or(u32::MAX);
        return command.close().map(|()| extras::piece(&mut context.terms, Piece::Group(group)));
    }
    if command.name(name) != b"char" {
        return Err(command.unsupported(name, &format!("(_ {} ...)", shown(command.name(name)))));
    }
    let index = command.take();
    let digits = command.text(index).strip_prefix(b"#x").and_then(|digits| str::from_utf8(digits).ok());
    let code =
        digits.and_then(literal::hexadecimal).ok_or_else(|| command.expected(index, "#x0 to #x2FFFF"))?;
    command.close()?;
    Ok(context.terms.word(&[code]))
}

/// Reads the rest of `(_ re.loop 1 2)`, and moves `head` to its name.
fn indexed_function(head: &mut Token, command: &mut Command, context: &Context) -> Result<FrameKind> {
    let mark = command.take();
    match command.text(mark) {
        b"_" => *head = command.symbol()?,
        b"as" => return Err(command.unsupported(mark, "a function qualified by its sort")),
        _ => return Err(command.expected(*head, "a function")),
    }
    let name = command.name(*head);
    let (mut indices, mut count) = ([0; 3], 0);
    while count < indices.len() && command.text(command.peek())[0].is_ascii_digit() {
        indices[count] = command.count()?;
        count += 1;
    }
    let named = |indices| {
        let extra = || Extra::indexed(name, indices).map(FrameKind::Extra);
        Function::indexed(name, indices).map(FrameKind::Function).or_else(extra)
    };
    match named(&indices[..count]) {
        Some(function) => command.close().map(|()| function),
        None if named(&[1]).is_some() => {
            Err(command.invalid(*head, format!("wrong indices for {}", shown(name))))
        }
        None => Err(unknown(*head, "indexed function", command, context)),
    }
}

fn attributes(term: Term, command: &mut Command, named: &mut Vec<(Token, Term)>) -> Result<()> {
    while !command.at_close() {
        if command.keyword()? == b":named" {
            named.push((command.symbol()?, term));
        } else if !command.at_close() && command.text(command.peek())[0] != b':' {
            command.skip();
        }
    }
    Ok(())
}

/// Why the name at `token` is no `what`.
#[cold]
fn unknown(token: Token, what: &str, command: &Command, context: &Context) -> Box<Error> {
    let name = command.name(token);
    let text = shown(name);
    match context.symbols.get(name) {
        Some(Symbol::Refused) => command.unsupported(token, &format!("the declaration of {text}")),
        Some(Symbol::Template(_)) => command.invalid(token, format!("{text} needs arguments")),
        Some(_) => command.invalid(token, format!("{text} takes no arguments")),
        None if matches!(name, b"forall" | b"exists") => {
            command.unsupported(token, &format!("the quantifier {text}"))
        }
        None if matches!(name, b"match" | b"lambda") => command.unsupported(token, &text),
        None if Function::named(name).is_some() && what == "constant" => {
            command.invalid(token, format!("{text} needs arguments"))
        }
        None if names::is_constant(name) => command.invalid(token, format!("{text} takes no arguments")),
        None if names::is_foreign(name) => command.unsupported(token, &text),
        None => command.invalid(token, format!("unknown {what} {text}")),
    }
}
