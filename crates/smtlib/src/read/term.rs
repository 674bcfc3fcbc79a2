//! Reads a term and checks its sorts, with a stack of its own.

use automata::Char;
use terms::{Sort, Term};

use super::callee::{Callee, Scene};
use super::command::{Command, Token, TokenKind, shown};
use super::literal;
use super::sort::sort;
use super::symbols::Symbol;
use crate::error::Result;

/// A list that is still open. Its terms so far are `TermReader::terms[base..]`.
struct Frame {
    kind: FrameKind,
    open: Token,
    head: Token,
    base: usize,
}

enum FrameKind {
    /// With the sort that `as` has given to the result.
    Application(Callee, Option<Sort>),
    /// The bindings of a `let`. They take effect together, when all have been read.
    Bindings,
    /// The body of a `let`, and the number of symbols outside it.
    Body(usize),
    Annotation,
    /// `(as term sort)`
    Qualified,
    Quantifier(Box<Quantifier>),
    /// Its terms are the subject, and then a test and a result for each case.
    Match(Box<Match>),
}

struct Quantifier {
    /// The numbers of symbols and of named terms outside it.
    symbols: usize,
    named: usize,
    variables: Vec<Term>,
    triggers: Vec<Vec<Term>>,
}

struct Match {
    /// The number of symbols outside it.
    symbols: usize,
    /// The constructors that have a case; `None` for a case that takes all.
    covered: Vec<Option<u32>>,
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
    /// It reads a `:pattern`, in which further ones are passed over.
    is_in_trigger: bool,
    /// The terms that `:named` has given names. The caller takes them.
    pub named: Vec<(Token, Term)>,
}

/// Reads `((x Int) (y String))`, and binds each name to a new variable. The caller takes them out of scope.
pub fn variables(command: &mut Command, scene: &mut Scene) -> Result<Vec<Term>> {
    let mut variables = Vec::new();
    command.open()?;
    while !command.at_close() {
        command.open()?;
        let name = command.symbol()?;
        let variable = scene.terms.var(sort(command, scene.symbols)?);
        command.close()?;
        scene.symbols.bind(command.name(name), Symbol::Local(variable));
        variables.push(variable);
    }
    command.close().map(|()| variables)
}

impl TermReader {
    pub fn term(&mut self, command: &mut Command, scene: &mut Scene) -> Result<Term> {
        let symbols = scene.symbols.terms.len();
        let result = self.read(command, scene);
        scene.symbols.terms.truncate(symbols);
        if result.is_err()
            || self.frames.capacity().max(self.terms.capacity()).max(self.word.capacity()) > 1 << 16
        {
            *self = Self {
                named: std::mem::take(&mut self.named),
                is_in_trigger: self.is_in_trigger,
                ..Self::default()
            };
        }
        result
    }

    pub fn term_of(&mut self, sort: Sort, command: &mut Command, scene: &mut Scene) -> Result<Term> {
        let start = command.peek();
        let term = self.term(command, scene)?;
        scene.of_sort(sort, term, start, command)
    }

    /// Refuses a name, from the `first` on, for a term that has no meaning outside the scope of `variables`.
    pub fn check_named(
        &self,
        first: usize,
        variables: &[Term],
        command: &Command,
        scene: &mut Scene,
    ) -> Result<()> {
        match self.named[first..].iter().find(|named| scene.builder().mentions(named.1, variables)) {
            Some(&(name, _)) => Err(command
                .invalid(name, format!("the term named {} has a bound variable", shown(command.name(name))))),
            None => Ok(()),
        }
    }

    fn read(&mut self, command: &mut Command, scene: &mut Scene) -> Result<Term> {
        loop {
            let mut place = command.take();
            scene.budget.spend(1).map_err(|stop| command.stopped(place, stop))?;
            let mut term = match place.kind {
                TokenKind::Open => match self.open(place, command, scene)? {
                    Some(term) => term,
                    None => continue,
                },
                TokenKind::Close => self.apply(&mut place, command, scene)?,
                TokenKind::Literal => {
                    literal::word(command, place, scene.terms.alphabet(), &mut self.word, scene.budget)?;
                    scene.terms.word(&self.word)
                }
                TokenKind::Symbol | TokenKind::Quoted => scene.leaf(place, command)?,
            };
            scene.symbols.note_line(scene.terms, place.line);
            // A term may end the lists around it.
            loop {
                let Some(frame) = self.frames.last() else { return Ok(term) };
                let open = frame.open;
                match frame.kind {
                    FrameKind::Application(..) | FrameKind::Bindings => break,
                    FrameKind::Body(symbols) => scene.symbols.terms.truncate(symbols),
                    FrameKind::Annotation => self.attributes(term, command, scene)?,
                    FrameKind::Qualified => {
                        let sort = sort(command, scene.symbols)?;
                        term = scene.of_sort(sort, term, place, command)?;
                    }
                    FrameKind::Quantifier(ref quantifier) => {
                        let body = scene.of_sort(Sort::Bool, term, place, command)?;
                        let Quantifier { symbols, named, variables, triggers } = &**quantifier;
                        self.check_named(*named, variables, command, scene)?;
                        scene.symbols.terms.truncate(*symbols);
                        term = match command.text(frame.head) {
                            b"forall" => scene.builder().forall(variables, body, triggers),
                            _ => scene.builder().exists(variables, body, triggers),
                        };
                    }
                    FrameKind::Match(_) => match self.after_case(term, place, command, scene)? {
                        Some(whole) => term = whole,
                        None => break,
                    },
                }
                command.close()?;
                place = open;
                self.frames.pop();
            }
            match self.frames.last().map(|frame| &frame.kind) {
                Some(FrameKind::Match(_)) => {}
                Some(FrameKind::Bindings) => {
                    self.push(term, place);
                    command.close()?;
                    self.next_binding(command, scene)?;
                }
                _ => self.push(term, place),
            }
        }
    }

    #[inline]
    fn push(&mut self, term: Term, place: Token) {
        self.terms.push(term);
        self.places.push(place);
    }

    /// Starts the list at `open`, or reads all of it if it is a constant.
    fn open(&mut self, open: Token, command: &mut Command, scene: &mut Scene) -> Result<Option<Term>> {
        let (mut head, symbols) = (command.take(), scene.symbols.terms.len());
        let kind = match (head.kind, command.name(head)) {
            (TokenKind::Symbol, b"let") => FrameKind::Bindings,
            (TokenKind::Symbol, b"!") => FrameKind::Annotation,
            (TokenKind::Symbol, b"as") => match scene.qualified_constant(command)? {
                Some(term) => return Ok(Some(term)),
                None => FrameKind::Qualified,
            },
            (TokenKind::Symbol, b"_") => return scene.indexed_constant(command).map(Some),
            (TokenKind::Symbol, b"forall" | b"exists") => {
                let (variables, named) = (variables(command, scene)?, self.named.len());
                FrameKind::Quantifier(Box::new(Quantifier {
                    symbols,
                    named,
                    variables,
                    triggers: Vec::new(),
                }))
            }
            (TokenKind::Symbol, b"match") => {
                FrameKind::Match(Box::new(Match { symbols, covered: Vec::new() }))
            }
            (TokenKind::Symbol | TokenKind::Quoted, _) => {
                FrameKind::Application(scene.callee(head, command)?, None)
            }
            (TokenKind::Open, _) => {
                let (callee, sort) = scene.compound_callee(&mut head, command)?;
                FrameKind::Application(callee, sort)
            }
            _ => return Err(command.expected(head, "a function")),
        };
        let binds = matches!(kind, FrameKind::Bindings);
        self.frames.push(Frame { kind, open, head, base: self.terms.len() });
        if binds {
            command.open()?;
            self.next_binding(command, scene)?;
        }
        Ok(None)
    }

    /// Reads up to the next binding's term, or else up to the body.
    fn next_binding(&mut self, command: &mut Command, scene: &mut Scene) -> Result<()> {
        if !command.at_close() {
            command.open()?;
            self.bound.push(command.symbol()?);
            return Ok(());
        }
        command.close()?;
        let frame = self.frames.last_mut().expect("a let is open");
        frame.kind = FrameKind::Body(scene.symbols.terms.len());
        let names = self.bound.drain(self.bound.len() - (self.terms.len() - frame.base)..);
        for (name, term) in names.zip(self.terms.drain(frame.base..)) {
            scene.symbols.terms.push(command.name(name), Symbol::Local(term));
        }
        self.places.truncate(frame.base);
        Ok(())
    }

    /// Takes the subject or a result of a `match`, and reads up to the next result. After the last it returns the whole.
    fn after_case(
        &mut self,
        term: Term,
        place: Token,
        command: &mut Command,
        scene: &mut Scene,
    ) -> Result<Option<Term>> {
        let Some(Frame { kind: FrameKind::Match(state), head, base, .. }) = self.frames.last_mut() else {
            unreachable!("a match is open")
        };
        let (head, base) = (*head, *base);
        let subject = self.terms.get(base).copied().unwrap_or(term);
        let first = self.terms.get(base + 2).copied().unwrap_or(term);
        let term = scene.of_sort(scene.terms.sort(first), term, place, command)?;
        self.terms.push(term);
        self.places.push(place);
        scene.symbols.terms.truncate(state.symbols);
        if state.covered.is_empty() {
            _ = command.open()?
        } else {
            command.close()?
        }
        if !command.at_close() {
            command.open()?;
            let (constructor, test) = case(subject, command, scene)?;
            state.covered.push(constructor);
            self.push(test, place);
            return Ok(None);
        }
        let count = scene.symbols.signature.constructors(scene.terms.sort(subject)).len();
        let is_covered = |constructor| state.covered.contains(&Some(constructor));
        if state.covered.is_empty() || !(state.covered.contains(&None) || (0..).take(count).all(is_covered)) {
            return Err(command.invalid(head, "this match lacks a case"));
        }
        command.close()?;
        let cases = self.terms.split_off(base);
        self.places.truncate(base);
        let earlier = cases[1..cases.len() - 2].chunks(2).rev();
        Ok(Some(earlier.fold(term, |otherwise, case| scene.builder().choose(case[0], case[1], otherwise))))
    }

    /// Ends the application whose last parenthesis is at `place`, and moves `place` to its first.
    fn apply(&mut self, place: &mut Token, command: &Command, scene: &mut Scene) -> Result<Term> {
        let Some(Frame { kind: FrameKind::Application(callee, sort), open, head, base }) = self.frames.pop()
        else {
            return Err(command.expected(*place, "a term"));
        };
        let term = scene.apply(&callee, command.name(head), &self.terms[base..]);
        let term = term.map_err(|misuse| scene.misused(misuse, head, &self.places[base..], command))?;
        self.terms.truncate(base);
        self.places.truncate(base);
        *place = open;
        sort.map_or(Ok(term), |sort| scene.of_sort(sort, term, open, command))
    }

    fn attributes(&mut self, term: Term, command: &mut Command, scene: &mut Scene) -> Result<()> {
        while !command.at_close() {
            let outer = self.frames.iter_mut().nth_back(1).filter(|_| !self.is_in_trigger);
            match (command.keyword()?, outer.map(|frame| &mut frame.kind)) {
                (b":named", _) => self.named.push((command.symbol()?, term)),
                (b":pattern", Some(FrameKind::Quantifier(quantifier))) => {
                    let (mut reader, mut trigger) =
                        (Self { is_in_trigger: true, ..Self::default() }, Vec::new());
                    command.open()?;
                    while !command.at_close() {
                        trigger.push(reader.term(command, scene)?);
                    }
                    command.close()?;
                    quantifier.triggers.push(trigger);
                }
                _ if !command.at_close() && command.text(command.peek())[0] != b':' => command.skip(),
                _ => {}
            }
        }
        Ok(())
    }
}

/// Reads the pattern of a case and binds its names. Returns its constructor, and the test for it.
fn case(subject: Term, command: &mut Command, scene: &mut Scene) -> Result<(Option<u32>, Term)> {
    let is_list = command.peek().kind == TokenKind::Open;
    if is_list {
        command.take();
    }
    let head = command.symbol()?;
    let Some(own) = scene.constructor(command.name(head)) else {
        if is_list {
            return Err(command.expected(head, "a constructor"));
        }
        scene.symbols.bind(command.name(head), Symbol::Local(subject));
        return Ok((None, Term::TRUE));
    };
    let applied = |scene: &mut Scene, callee, command: &Command| {
        scene.apply(&callee, b"", &[subject]).map_err(|misuse| scene.misused(misuse, head, &[], command))
    };
    let test = applied(scene, Callee::Tester(own), command)?;
    let count =
        scene.symbols.signature.constructors(scene.terms.sort(subject))[own.index as usize].fields.len();
    if count > 0 && !is_list {
        return Err(command.invalid(head, format!("{} needs arguments", shown(command.name(head)))));
    }
    for field in (0..).take(count) {
        let (name, value) = (command.symbol()?, applied(scene, Callee::Selector(own, field), command)?);
        scene.symbols.bind(command.name(name), Symbol::Local(value));
    }
    if is_list {
        command.close()?;
    }
    Ok((Some(own.index), test))
}
