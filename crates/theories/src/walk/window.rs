//! Evaluates a term on a string of which only a *window* is known: a range for each of its first letters.
//!
//! A result holds for every string that fits the window. Where they would differ, evaluation halts and
//! says how to split the window.

use automata::Char;
use budget::Stop;
use terms::{Op, Sort, Term, TermMap};

use super::number::Number;
use crate::build::Builder;
use crate::signature::{SeqOp, Symbol};

const MAX_LETTERS: usize = 12;
const MAX_CASES: usize = 1 << 14;
/// Evaluation recurses on the term.
const MAX_DEPTH: usize = 300;

pub const BEFORE: usize = 0;
pub const REST: usize = 1;
pub const UNWRITTEN: usize = 2;

#[derive(Clone, Debug)]
pub struct Window {
    pub letters: Vec<(Char, Char)>,
    /// The string ends with the window.
    pub is_complete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Char(Char),
    /// The letter at this place of the window, with an offset added to its code.
    Input(usize, i32),
    Unknown(usize),
    Insert(u32),
    /// The result of a call.
    Call(Call),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub function: u32,
    pub args: Vec<Meaning>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    Truth(bool),
    /// An integer, or the code of a letter.
    Number(Number),
    Text(Vec<Piece>),
    /// The result of a call, to which a count may be added.
    Called(Call, i64),
}

/// What a parameter stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    /// The rest of the string that is walked.
    Subject,
    /// The whole of that string, and the position in it.
    Whole,
    Index,
    /// What a relation has still to write.
    Output,
    Literal(Term),
    Insert(u32),
}

pub enum Halt {
    /// The letter at this place must be known to be below this one or not.
    Split(usize, Char),
    /// It must be known whether another letter follows.
    Peek,
    Unfit,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub type Result<T> = std::result::Result<T, Halt>;

impl Window {
    pub const ANY: Self = Self { letters: Vec::new(), is_complete: false };
    pub const EMPTY: Self = Self { letters: Vec::new(), is_complete: true };

    pub fn of_one_letter(last: Char) -> Self {
        Self { letters: vec![(0, last)], is_complete: true }
    }

    /// The string from this place on.
    pub fn suffix(&self, start: usize) -> Vec<Piece> {
        let letter =
            |(place, &(low, high))| if low == high { Piece::Char(low) } else { Piece::Input(place, 0) };
        let letters = self.letters.iter().enumerate().skip(start).map(letter);
        letters.chain((!self.is_complete).then_some(Piece::Unknown(REST))).collect()
    }
}

impl Piece {
    pub fn code(&self) -> Option<Number> {
        match *self {
            Self::Char(code) => Some(Number::of(code)),
            Self::Input(place, offset) => Some(Number { letter: Some((place, 1)), ..Number::of(offset) }),
            _ => None,
        }
    }
}

/// Splits `window` until `evaluate` has a result for each part; `None` if it has none for some.
pub fn cases<T>(
    window: Window,
    last: Char,
    mut evaluate: impl FnMut(&Window) -> Result<T>,
) -> budget::Result<Option<Vec<(Window, T)>>> {
    let (mut pending, mut found) = (vec![window], Vec::new());
    while let Some(mut window) = pending.pop() {
        let mut other = window.clone();
        match evaluate(&window) {
            _ if found.len() > MAX_CASES => return Ok(None),
            Ok(result) => {
                found.push((window, result));
                continue;
            }
            Err(Halt::Split(place, at)) => {
                debug_assert!(window.letters[place].0 < at && at <= window.letters[place].1);
                (window.letters[place].1, other.letters[place].0) = (at - 1, at);
            }
            Err(Halt::Peek) if window.letters.len() < MAX_LETTERS => {
                window.is_complete = true;
                other.letters.push((0, last));
            }
            Err(Halt::Peek | Halt::Unfit) => return Ok(None),
            Err(Halt::Stopped(stop)) => return Err(stop),
        }
        pending.extend([other, window]);
    }
    Ok(Some(found))
}

pub struct Reader<'a, 'b> {
    pub builder: &'a mut Builder<'b>,
    pub window: &'a Window,
    known: TermMap<Meaning>,
    depth: usize,
}

impl<'a, 'b> Reader<'a, 'b> {
    pub fn new(builder: &'a mut Builder<'b>, window: &'a Window, known: Vec<(Term, Meaning)>) -> Self {
        Self { builder, window, known: known.into_iter().collect(), depth: 0 }
    }

    pub fn meaning(&mut self, term: Term) -> Result<Meaning> {
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        self.builder.budget.spend(8)?;
        if self.depth == MAX_DEPTH {
            return Err(Halt::Unfit);
        }
        self.depth += 1;
        let meaning = self.apply(term);
        self.depth -= 1;
        meaning.inspect(|meaning| _ = self.known.insert(term, meaning.clone()))
    }

    pub fn truth(&mut self, term: Term) -> Result<bool> {
        if let Meaning::Truth(holds) = self.meaning(term)? { Ok(holds) } else { Err(Halt::Unfit) }
    }

    pub fn number(&mut self, term: Term) -> Result<Number> {
        if let Meaning::Number(number) = self.meaning(term)? { Ok(number) } else { Err(Halt::Unfit) }
    }

    pub fn text(&mut self, term: Term) -> Result<Vec<Piece>> {
        if let Meaning::Text(pieces) = self.meaning(term)? { Ok(pieces) } else { Err(Halt::Unfit) }
    }

    fn apply(&mut self, term: Term) -> Result<Meaning> {
        let (op, args) = (self.builder.terms.op(term), self.builder.args(term));
        if let Some(symbol) = self.builder.symbol(term) {
            return self.other(symbol, term, &args);
        }
        Ok(match op {
            Op::Bool(value) => Meaning::Truth(value),
            Op::Not => Meaning::Truth(!self.truth(args[0])?),
            Op::And | Op::Or => self.connective(&args, op == Op::Or)?,
            Op::Ite => {
                let chosen = if self.truth(args[0])? { args[1] } else { args[2] };
                self.meaning(chosen)?
            }
            Op::Eq => Meaning::Truth(match (self.meaning(args[0])?, self.meaning(args[1])?) {
                (Meaning::Truth(left), Meaning::Truth(right)) => left == right,
                (Meaning::Number(left), Meaning::Number(right)) => self.equal(left, right)?,
                (Meaning::Text(left), Meaning::Text(right)) => self.equal_texts(&left, &right)?,
                _ => return Err(Halt::Unfit),
            }),
            Op::Le => {
                let (left, right) = (self.number(args[0])?, self.number(args[1])?);
                Meaning::Truth(self.at_most(left, right)?)
            }
            Op::Add => self.sum(&args)?,
            Op::Int(_) | Op::Mul | Op::Div | Op::Mod | Op::Abs => {
                Meaning::Number(self.arithmetic(term, &args)?)
            }
            _ => self.on_strings(term, &args)?,
        })
    }

    fn other(&mut self, symbol: Symbol, term: Term, args: &[Term]) -> Result<Meaning> {
        Ok(match symbol {
            Symbol::Code => self.meaning(args[0])?,
            Symbol::Letter => {
                let code = self.number(args[0])?;
                Meaning::Number(self.divided(code, i64::from(self.builder.last_letter()) + 1)?.1)
            }
            Symbol::Seq(SeqOp::Nth) => {
                let (text, start) = (self.text(args[0])?, self.number(args[1])?);
                let letter = self.substring(&text, start, Number::of(1))?;
                Meaning::Number(letter.first().and_then(Piece::code).ok_or(Halt::Unfit)?)
            }
            Symbol::Function(function) if self.builder.definition(term).is_some() => {
                let call = Call {
                    function,
                    args: args.iter().map(|&arg| self.meaning(arg)).collect::<Result<_>>()?,
                };
                match self.builder.sort(term) {
                    Sort::String => Meaning::Text(vec![Piece::Call(call)]),
                    Sort::Bool | Sort::Int => Meaning::Called(call, 0),
                    _ => return Err(Halt::Unfit),
                }
            }
            _ => return Err(Halt::Unfit),
        })
    }

    /// One `decisive` operand settles it, even if another has no meaning. One operand may be a call.
    fn connective(&mut self, args: &[Term], decisive: bool) -> Result<Meaning> {
        let (mut calls, mut is_unfit) = (Vec::new(), false);
        for &arg in args {
            match self.meaning(arg) {
                Ok(Meaning::Truth(value)) if value == decisive => return Ok(Meaning::Truth(value)),
                Ok(Meaning::Truth(_)) => {}
                Ok(call) => calls.push(call),
                Err(Halt::Unfit) => is_unfit = true,
                Err(halt) => return Err(halt),
            }
        }
        if is_unfit || calls.len() > 1 {
            Err(Halt::Unfit)
        } else {
            Ok(calls.pop().unwrap_or(Meaning::Truth(!decisive)))
        }
    }

    fn sum(&mut self, args: &[Term]) -> Result<Meaning> {
        let (mut total, mut call) = (Number::default(), None);
        for &arg in args {
            let part = match self.meaning(arg)? {
                Meaning::Number(number) => number,
                Meaning::Called(own, count) if call.is_none() => {
                    call = Some(own);
                    Number::of(count)
                }
                _ => return Err(Halt::Unfit),
            };
            total = self.plus(total, part)?;
        }
        Ok(match call {
            Some(call) => Meaning::Called(call, self.constant(total)?),
            None => Meaning::Number(total),
        })
    }

    fn arithmetic(&mut self, term: Term, args: &[Term]) -> Result<Number> {
        let numbers = args.iter().map(|&arg| self.number(arg)).collect::<Result<Vec<Number>>>()?;
        let number = match self.builder.terms.op(term) {
            Op::Mul => numbers.iter().try_fold(Number::of(1), |product, factor| match factor.as_constant() {
                Some(factor) => product.times(factor),
                None => factor.times(product.as_constant()?),
            }),
            Op::Abs => numbers[0].times(if self.at_most(Number::of(0), numbers[0])? { 1 } else { -1 }),
            op @ (Op::Div | Op::Mod) => {
                let divisor = numbers[1].as_constant().filter(|&divisor| divisor > 0).ok_or(Halt::Unfit)?;
                let (quotient, remainder) = self.divided(numbers[0], divisor)?;
                Some(if op == Op::Div { Number::of(quotient) } else { remainder })
            }
            _ => self.builder.terms.as_int(term).and_then(|value| i64::try_from(value).ok()).map(Number::of),
        };
        number.ok_or(Halt::Unfit)
    }

    fn plus(&self, left: Number, right: Number) -> Result<Number> {
        left.plus(right).ok_or(Halt::Unfit)
    }

    /// The value of the constant and the letter's part, where the letter has `code`.
    fn at(number: Number, code: Char) -> i128 {
        i128::from(number.constant)
            + i128::from(number.letter.map_or(0, |letter| letter.1)) * i128::from(code)
    }

    /// The one value that `property` has on the range of the number's letter, on which it is monotone.
    fn uniform<T: PartialEq>(&self, number: Number, property: impl Fn(i128) -> T) -> Result<T> {
        let (place, _) = number.letter.unwrap_or_default();
        let (mut low, mut high) = if number.letter.is_some() { self.window.letters[place] } else { (0, 0) };
        let first = property(Self::at(number, low));
        if property(Self::at(number, high)) == first {
            return Ok(first);
        }
        while high - low > 1 {
            let middle = low.midpoint(high);
            *(if property(Self::at(number, middle)) == first { &mut low } else { &mut high }) = middle;
        }
        Err(Halt::Split(place, high))
    }

    pub fn constant(&self, number: Number) -> Result<i64> {
        if number.lengths != Number::default().lengths {
            return Err(Halt::Unfit);
        }
        self.uniform(number, |value| value)?.try_into().map_err(|_| Halt::Unfit)
    }

    fn divided(&self, number: Number, divisor: i64) -> Result<(i64, Number)> {
        let quotient = self.uniform(number, |value| value.div_euclid(divisor.into()))?;
        let quotient = i64::try_from(quotient).ok().filter(|_| number.lengths == Number::default().lengths);
        let remainder = quotient.and_then(|quotient| number.minus(Number::of(quotient).times(divisor)?));
        quotient.zip(remainder).ok_or(Halt::Unfit)
    }

    pub fn at_most(&self, left: Number, right: Number) -> Result<bool> {
        let excess = left.minus(right).ok_or(Halt::Unfit)?;
        // This is the answer if the unknown texts are empty. It stays if their lengths cannot work against it.
        let holds = self.uniform(excess, |value| value <= 0)?;
        let can_change = |factor: i64| if holds { factor > 0 } else { factor < 0 };
        match excess.lengths.map(can_change) {
            [false, false, false] => Ok(holds),
            [false, true, false] => Err(Halt::Peek),
            _ => Err(Halt::Unfit),
        }
    }

    pub fn equal(&self, left: Number, right: Number) -> Result<bool> {
        match self.at_most(left, right) {
            Ok(false) => Ok(false),
            first => Ok(self.at_most(right, left)? && first?),
        }
    }
}
