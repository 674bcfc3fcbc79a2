//! The interpreter's state, and how it forks at a condition and merges again.

use std::rc::Rc;

use automata::{Char, chars};
use budget::Stop;
use dialects::javascript::Encoding;
use oxc_span::Span;
use terms::Term;

use super::callback::Probe;
use super::value::{Cell, Data, Kind, Scope, Value};
use crate::{Builder, Error, SourceFile};

/// Of expressions, statements and calls inside one another.
const MAX_DEPTH: usize = 2000;

pub enum Exit {
    /// The path has thrown, or waits at the target of a jump.
    Left,
    Failed(Error),
}

impl From<Error> for Exit {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Stop> for Exit {
    fn from(stop: Stop) -> Self {
        Self::Failed(stop.into())
    }
}

pub type Run<T> = Result<T, Exit>;

#[derive(Clone, Default)]
pub struct State<'a> {
    /// The conditions under which this place is reached.
    pub path: Vec<Term>,
    /// `None` for a cell that another path has made.
    pub heap: Vec<Option<Value<'a>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    Return,
    Break,
    Continue,
    /// Out of a chain with `?.`.
    Shortcut,
}

type Arrival<'a> = (State<'a>, Value<'a>);

pub struct Machine<'a, 'm, 'b> {
    pub file: &'a SourceFile,
    pub builder: &'m mut Builder<'b>,
    pub state: State<'a>,
    pub scope: Rc<Scope<'a>>,
    /// The code that is being run.
    pub span: Span,
    /// While the module loads, what cannot be followed is skipped.
    pub is_loading: bool,
    /// The names made while loading, each with the number of calls around it.
    pub declared: Vec<(&'a str, Cell, usize)>,
    /// The scopes entered while loading, each with the start of its first statement.
    pub blocks: Vec<(Rc<Scope<'a>>, u32)>,
    pub calls: usize,
    /// An object that holds what the code has put in the place of built-ins, by path.
    pub patches: Cell,
    pub probes: Vec<Probe>,
    pub cells: usize,
    depth: usize,
    throws: usize,
    targets: Vec<(Jump, Vec<Arrival<'a>>)>,
}

impl<'a, 'm, 'b> Machine<'a, 'm, 'b> {
    pub fn new(file: &'a SourceFile, builder: &'m mut Builder<'b>) -> Self {
        let mut machine = Self {
            file,
            builder,
            state: State::default(),
            scope: Rc::default(),
            span: Span::default(),
            is_loading: true,
            declared: Vec::new(),
            blocks: Vec::new(),
            calls: 0,
            patches: 0,
            probes: Vec::new(),
            cells: 0,
            depth: 0,
            throws: 0,
            targets: Vec::new(),
        };
        machine.patches = machine.new_data(Kind::Bare, Vec::new());
        machine
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.file.refuse(self.span.start as usize, message)
    }

    pub fn refuse<T>(&self, what: &str) -> Run<T> {
        Err(self.error(format!("{what} is not supported")).into())
    }

    pub fn unknown(&self, what: &str) -> Value<'a> {
        Value::Unknown(Rc::new(self.error(format!("{what} is not supported"))))
    }

    /// Runs `step` as the code at `span`.
    pub fn at<T>(&mut self, span: Span, step: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        self.builder.budget.spend(4)?;
        let outer = std::mem::replace(&mut self.span, span);
        self.depth += 1;
        let result = if self.depth > MAX_DEPTH {
            self.refuse("recursion or nesting as deep as this")
        } else {
            step(self)
        };
        self.depth -= 1;
        self.span = outer;
        result
    }

    pub fn within<T>(&mut self, scope: Rc<Scope<'a>>, step: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = step(self);
        self.scope = outer;
        result
    }

    pub fn term_of(&mut self, text: &str) -> Term {
        self.builder.word(&Encoding::Utf16.encode(&chars(text)))
    }

    pub fn string(&mut self, text: &str) -> Value<'a> {
        Value::Str(self.term_of(text))
    }

    pub fn word(&mut self, word: &[Char]) -> Value<'a> {
        Value::Str(self.builder.word(word))
    }

    pub fn number(&mut self, number: impl Into<terms::Int>) -> Value<'a> {
        Value::Int(self.builder.terms.int(number))
    }

    /// A constant as Rust's text.
    pub fn text_of(&self, term: Term) -> Option<String> {
        let units: Vec<u16> = self.builder.terms.as_word(term)?.iter().map(|&unit| unit as u16).collect();
        Some(String::from_utf16_lossy(&units))
    }

    pub fn new_cell(&mut self, value: Value<'a>) -> Cell {
        self.state.heap.resize(self.cells, None);
        self.state.heap.push(Some(value));
        self.cells += 1;
        self.cells - 1
    }

    pub fn read(&self, cell: Cell) -> Value<'a> {
        self.state.heap.get(cell).cloned().flatten().unwrap_or(Value::Undefined)
    }

    pub fn write(&mut self, cell: Cell, value: Value<'a>) {
        self.state.heap.resize(self.cells, None);
        self.state.heap[cell] = Some(value);
    }

    pub fn new_data(&mut self, kind: Kind, items: Vec<Value<'a>>) -> Cell {
        self.new_cell(Value::Data(Rc::new(Data { kind, is_frozen: false, items, properties: Vec::new() })))
    }

    pub fn array(&mut self, items: Vec<Value<'a>>) -> Value<'a> {
        Value::Object(self.new_data(Kind::Array, items))
    }

    pub fn data(&self, cell: Cell) -> Run<Rc<Data<'a>>> {
        match self.read(cell) {
            Value::Data(data) => Ok(data),
            Value::Unknown(error) => Err((*error).clone().into()),
            _ => self.refuse("an object that is changed under a condition on the input"),
        }
    }

    pub fn change(&mut self, cell: Cell, change: impl FnOnce(&mut Data<'a>)) -> Run<()> {
        let mut data = self.data(cell)?;
        if data.is_frozen {
            return self.refuse("a change to a frozen object");
        }
        self.builder.budget.spend(data.properties.len() / 16)?;
        // With no other owner the data is changed in place.
        self.write(cell, Value::Undefined);
        change(Rc::make_mut(&mut data));
        self.write(cell, Value::Data(data));
        Ok(())
    }

    /// Returns to an earlier state, and frees the cells made since. Nothing may refer to them.
    pub fn rewind(&mut self, state: State<'a>, cells: usize) {
        (self.state, self.cells) = (state, cells);
    }

    /// Whether a cell of `earlier` holds another value now. Cells that we know nothing of do not count.
    pub fn has_changed(&self, earlier: &State<'a>) -> bool {
        let mut cells = earlier.heap.iter().zip(&self.state.heap);
        cells.any(|cells| matches!(cells, (Some(old), Some(new)) if !old.is(new) && !matches!(old, Value::Unknown(_))))
    }

    /// `test`, or its value if the path decides it.
    pub fn decided(&mut self, test: Term) -> Term {
        let denied = self.builder.terms.not(test);
        match (self.state.path.contains(&test), self.state.path.contains(&denied)) {
            (true, _) => Term::TRUE,
            (_, true) => Term::FALSE,
            _ => test,
        }
    }

    /// Runs `step` with each value that `test` can have.
    pub fn branch(
        &mut self,
        test: Term,
        mut step: impl FnMut(&mut Self, bool) -> Run<Value<'a>>,
    ) -> Run<Value<'a>> {
        match self.decided(test) {
            Term::TRUE => step(self, true),
            Term::FALSE => step(self, false),
            _ => {
                let sides = [(test, true), (self.builder.terms.not(test), false)];
                self.fork(sides, step)
            }
        }
    }

    /// Runs `step` on each case, under its condition. Exactly one of the conditions holds.
    pub fn fork<T>(
        &mut self,
        cases: impl IntoIterator<Item = (Term, T)>,
        mut step: impl FnMut(&mut Self, T) -> Run<Value<'a>>,
    ) -> Run<Value<'a>> {
        let (before, mut arrivals, mut is_whole) = (self.state.clone(), Vec::new(), true);
        for (condition, case) in cases {
            self.builder.budget.spend(before.heap.len() / 4)?;
            self.state = before.clone();
            if self.decided(condition) == Term::FALSE {
                continue;
            }
            self.state.path.push(condition);
            match step(self, case) {
                Ok(value) => {
                    is_whole &= self.state.path.len() == before.path.len() + 1;
                    arrivals.push((std::mem::take(&mut self.state), value));
                }
                Err(Exit::Left) => is_whole = false,
                Err(failure) => return Err(failure),
            }
        }
        let value = self.join(arrivals)?;
        if is_whole {
            self.state.path = before.path;
        }
        Ok(value)
    }

    /// Runs `step` on a value that is neither `Cases` nor `Unknown`.
    pub fn each(
        &mut self,
        value: &Value<'a>,
        mut step: impl FnMut(&mut Self, Value<'a>) -> Run<Value<'a>>,
    ) -> Run<Value<'a>> {
        let mut known = |this: &mut Self, value| match value {
            Value::Unknown(error) => Err((*error).clone().into()),
            _ => step(this, value),
        };
        match value {
            Value::Cases(cases) => self.fork(cases.iter().cloned(), known),
            _ => known(self, value.clone()),
        }
    }

    /// Runs `step`, and goes on with it and with all the paths that have jumped out of it.
    pub fn target(&mut self, jump: Jump, step: impl FnOnce(&mut Self) -> Run<Value<'a>>) -> Run<Value<'a>> {
        let (path, lost) = (self.state.path.clone(), self.lost_paths());
        self.targets.push((jump, Vec::new()));
        let result = step(self);
        let mut arrivals = self.targets.pop().map(|target| target.1).unwrap_or_default();
        match result {
            Ok(value) => arrivals.push((std::mem::take(&mut self.state), value)),
            Err(Exit::Left) => {}
            Err(failure) => return Err(failure),
        }
        let value = self.join(arrivals)?;
        if self.lost_paths() == lost {
            self.state.path = path;
        }
        Ok(value)
    }

    /// The paths that have thrown or that wait at a target.
    fn lost_paths(&self) -> usize {
        self.throws + self.targets.iter().map(|target| target.1.len()).sum::<usize>()
    }

    pub fn throw<T>(&mut self) -> Run<T> {
        self.throws += 1;
        Err(Exit::Left)
    }

    pub fn jump<T>(&mut self, jump: Jump, value: Value<'a>) -> Run<T> {
        match self.targets.iter_mut().rev().find(|target| target.0 == jump || target.0 == Jump::Return) {
            Some(target) if target.0 == jump => target.1.push((std::mem::take(&mut self.state), value)),
            _ => return self.refuse("a jump with nowhere to go"),
        }
        Err(Exit::Left)
    }

    pub fn join(&mut self, mut arrivals: Vec<Arrival<'a>>) -> Run<Value<'a>> {
        let (mut state, mut value) = arrivals.pop().ok_or(Exit::Left)?;
        while let Some((other, other_value)) = arrivals.pop() {
            let common = state.path.iter().zip(&other.path).take_while(|(left, right)| left == right).count();
            let (own, others) = (state.path.split_off(common), &other.path[common..]);
            let terms = &mut self.builder.terms;
            let conditions = [terms.and(others), terms.and(&own)];
            let parts_at_once = others.first().filter(|&&first| own.first() == Some(&terms.not(first)));
            let test = parts_at_once.copied().unwrap_or(conditions[0]);
            if conditions[0] != terms.not(conditions[1]) {
                state.path.push(terms.or(&conditions));
            }
            self.builder.budget.spend(other.heap.len() / 4)?;
            state.heap.resize(state.heap.len().max(other.heap.len()), None);
            for (cell, theirs) in state.heap.iter_mut().zip(other.heap) {
                *cell = match (theirs, cell.take()) {
                    (Some(theirs), Some(own)) => Some(self.either(test, theirs, own)),
                    (theirs, own) => own.or(theirs),
                };
            }
            value = self.either(test, other_value, value);
        }
        self.state = state;
        Ok(value)
    }

    /// `test ? then : otherwise`.
    pub fn either(&mut self, test: Term, then: Value<'a>, otherwise: Value<'a>) -> Value<'a> {
        if test == Term::FALSE {
            return otherwise;
        }
        if test == Term::TRUE || then.is(&otherwise) {
            return then;
        }
        let cases_of = |value: Value<'a>| match value {
            Value::Cases(cases) => cases.to_vec(),
            _ => vec![(Term::TRUE, value)],
        };
        let (mut others, mut cases) = (cases_of(otherwise), Vec::new());
        for (condition, value) in cases_of(then) {
            let partner = others.iter().position(|other| match (&value, &other.1) {
                (Value::Bool(_), Value::Bool(_))
                | (Value::Int(_), Value::Int(_))
                | (Value::Str(_), Value::Str(_)) => true,
                _ => value.is(&other.1),
            });
            let (other_condition, other) =
                partner.map_or((Term::FALSE, Value::Undefined), |index| others.remove(index));
            let merged = match (value, other) {
                (Value::Bool(left), Value::Bool(right)) => Value::Bool(self.builder.ite(test, left, right)),
                (Value::Int(left), Value::Int(right)) => Value::Int(self.builder.ite(test, left, right)),
                (Value::Str(left), Value::Str(right)) => Value::Str(self.builder.ite(test, left, right)),
                (value, _) => value,
            };
            cases.push((self.builder.ite(test, condition, other_condition), merged));
        }
        cases.extend(
            others
                .into_iter()
                .map(|(condition, value)| (self.builder.ite(test, Term::FALSE, condition), value)),
        );
        if cases.len() == 1 { cases.swap_remove(0).1 } else { Value::Cases(cases.into()) }
    }
}
