//! The string functions, on texts that are made of a window's letters.

use automata::{Char, Regexes};
use terms::{Evaluator, Model, Op, Term};

use super::number::Number;
use super::window::{BEFORE, Halt, Meaning, Piece, REST, Reader, Result};

/// A longer constant is not taken apart.
const MAX_TEXT: usize = 1 << 12;

/// The code of a piece that must be one letter.
fn letter(piece: &Piece) -> Result<Number> {
    piece.code().ok_or(if *piece == Piece::Unknown(REST) { Halt::Peek } else { Halt::Unfit })
}

fn length(text: &[Piece]) -> Result<Number> {
    let mut length = Number::default();
    for piece in text {
        match *piece {
            Piece::Char(_) | Piece::Input(..) => length.constant += 1,
            Piece::Unknown(unknown) => length.lengths[unknown] += 1,
            Piece::Insert(_) | Piece::Call(_) => return Err(Halt::Unfit),
        }
    }
    Ok(length)
}

/// The codes of a text without unknown parts.
fn codes(text: &[Piece]) -> Result<Vec<Number>> {
    text.iter().map(|piece| piece.code().ok_or(Halt::Unfit)).collect()
}

impl Reader<'_, '_> {
    pub(super) fn on_strings(&mut self, term: Term, args: &[Term]) -> Result<Meaning> {
        let op = self.builder.terms.op(term);
        if let Some(word) = self.builder.terms.as_word(term).filter(|word| word.len() <= MAX_TEXT) {
            return Ok(Meaning::Text(word.iter().copied().map(Piece::Char).collect()));
        }
        Ok(match op {
            Op::Concat => {
                let text = args.iter().map(|&arg| self.text(arg)).collect::<Result<Vec<_>>>()?.concat();
                if text.len() > MAX_TEXT {
                    return Err(Halt::Unfit);
                }
                Meaning::Text(text)
            }
            Op::Len => Meaning::Number(length(&self.text(args[0])?)?),
            Op::Substr => {
                let (text, start, count) =
                    (self.text(args[0])?, self.number(args[1])?, self.number(args[2])?);
                Meaning::Text(self.substring(&text, start, count)?)
            }
            Op::PrefixOf => {
                let (part, whole) = (self.text(args[0])?, self.text(args[1])?);
                Meaning::Truth(self.starts_with(&whole, &part)?)
            }
            Op::Contains => {
                let (whole, part) = (self.text(args[0])?, self.text(args[1])?);
                _ = (codes(&whole)?, codes(&part)?);
                let found = (0..=whole.len())
                    .map(|start| self.starts_with(&whole[start..], &part))
                    .find(|it| !matches!(it, Ok(false)));
                Meaning::Truth(found.transpose()?.is_some())
            }
            Op::LexLe => {
                let (left, right) = (codes(&self.text(args[0])?)?, codes(&self.text(args[1])?)?);
                for (&left, &right) in left.iter().zip(&right) {
                    if !self.equal(left, right)? {
                        return self.at_most(left, right).map(Meaning::Truth);
                    }
                }
                Meaning::Truth(left.len() <= right.len())
            }
            Op::ToCode => {
                let codes = self.text(args[0])?.iter().take(2).map(letter).collect::<Result<Vec<_>>>()?;
                Meaning::Number(if let [only] = codes[..] { only } else { Number::of(-1) })
            }
            Op::FromCode => {
                let code = self.number(args[0])?;
                Meaning::Text(Vec::from_iter(self.piece_of(code)?))
            }
            Op::InRe => {
                let text = self.text(args[0])?;
                Meaning::Truth(self.is_member(&codes(&text)?, args[1])?)
            }
            Op::ToInt if !self.has_only_digits(args[0])? => Meaning::Number(Number::of(-1)),
            Op::Var(..) | Op::Word(_) => return Err(Halt::Unfit),
            _ => self.on_constants(op, args)?,
        })
    }

    fn has_only_digits(&mut self, string: Term) -> Result<bool> {
        for code in codes(&self.text(string)?)? {
            if !self.at_most(Number::of(b'0'), code)? || !self.at_most(code, Number::of(b'9'))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Any other function is computed letter by letter, which works for small ranges.
    fn on_constants(&mut self, op: Op, args: &[Term]) -> Result<Meaning> {
        let mut literals = Vec::new();
        for &arg in args {
            let meaning = self.meaning(arg)?;
            literals.push(self.literal(&meaning)?);
        }
        let value = self.builder.fold(op, &literals)?;
        if self.builder.is_literal(value) { self.meaning(value) } else { Err(Halt::Unfit) }
    }

    pub fn literal(&mut self, meaning: &Meaning) -> Result<Term> {
        Ok(match meaning {
            Meaning::Truth(value) => self.builder.terms.bool(*value),
            Meaning::Number(number) => self.builder.terms.int(self.constant(*number)?),
            Meaning::Text(text) => {
                let letter = |code| Char::try_from(self.constant(code)?).map_err(|_| Halt::Unfit);
                let word = codes(text)?.into_iter().map(letter).collect::<Result<Vec<Char>>>()?;
                self.builder.terms.word(&word)
            }
            Meaning::Called(..) => return Err(Halt::Unfit),
        })
    }

    /// The letter with this code, if there is one.
    pub fn piece_of(&self, code: Number) -> Result<Option<Piece>> {
        if !self.at_most(Number::of(0), code)?
            || !self.at_most(code, Number::of(self.builder.last_letter()))?
        {
            return Ok(None);
        }
        let piece = match code.letter {
            Some((place, 1)) => i32::try_from(code.constant).map(|offset| Piece::Input(place, offset)),
            _ => Char::try_from(self.constant(code)?).map(Piece::Char),
        };
        piece.map(Some).map_err(|_| Halt::Unfit)
    }

    pub(super) fn substring(
        &self,
        mut text: &[Piece],
        mut start: Number,
        count: Number,
    ) -> Result<Vec<Piece>> {
        if let [Piece::Unknown(BEFORE), after @ ..] = text {
            if start.lengths[BEFORE] != 1 || start.constant < 0 || start.letter.is_some() {
                return Err(Halt::Unfit);
            }
            (text, start.lengths[BEFORE]) = (after, 0);
        }
        let Ok(start) = usize::try_from(self.constant(start)?) else { return Ok(Vec::new()) };
        text.iter().take(start).try_for_each(|piece| letter(piece).map(drop))?;
        let rest = text.get(start..).unwrap_or_default();
        if count.lengths != Number::default().lengths {
            return if self.at_most(length(rest)?, count)? { Ok(rest.to_vec()) } else { Err(Halt::Unfit) };
        }
        let taken = rest.iter().take(usize::try_from(self.constant(count)?).unwrap_or(0));
        taken.map(|piece| letter(piece).map(|_| piece.clone())).collect()
    }

    fn starts_with(&self, whole: &[Piece], part: &[Piece]) -> Result<bool> {
        for (place, wanted) in part.iter().enumerate() {
            match whole.get(place) {
                Some(found) if found == wanted || self.equal(letter(found)?, letter(wanted)?)? => {}
                Some(_) => return Ok(false),
                None => return letter(wanted).map(|_| false),
            }
        }
        Ok(true)
    }

    pub(super) fn equal_texts(&self, left: &[Piece], right: &[Piece]) -> Result<bool> {
        let (short, long) = if left.len() <= right.len() { (left, right) } else { (right, left) };
        Ok(self.starts_with(long, short)? && long.get(short.len()).map(letter).transpose()?.is_none())
    }

    fn is_member(&mut self, codes: &[Number], language: Term) -> Result<bool> {
        if !self.builder.terms.is_ground(language) {
            return Err(Halt::Unfit);
        }
        if let [code] = *codes {
            // The ranges that end below the letter, found by halving.
            let count = self.builder.letter_ranges(language)?.len();
            let (mut below, mut not_below) = (0, count);
            while below < not_below {
                let middle = below.midpoint(not_below);
                let high = self.builder.letter_ranges(language)?[middle].1;
                if self.at_most(code, Number::of(high))? { not_below = middle } else { below = middle + 1 }
            }
            let next = self.builder.letter_ranges(language)?.get(below).copied();
            return next.map_or(Ok(false), |(low, _)| self.at_most(Number::of(low), code));
        }
        let (terms, budget, mut regexes) = (&*self.builder.terms, self.builder.budget, Regexes::default());
        let mut regex = Evaluator::new(terms, &Model::default(), &mut regexes, budget).regex(language)?;
        'letters: for &code in codes {
            for (set, next) in regexes.deterministic_edges(regex, budget)? {
                for (low, high) in set.ranges() {
                    if self.at_most(Number::of(low), code)? && self.at_most(code, Number::of(high))? {
                        regex = next;
                        continue 'letters;
                    }
                }
            }
            return Ok(false);
        }
        Ok(regexes.nullable(regex))
    }
}
