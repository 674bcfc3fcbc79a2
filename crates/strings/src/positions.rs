//! Lengths and slices.
//!
//! A *position* in a subject is a constant, its length, or the length of a known prefix of it, plus a
//! small constant. The text between two positions is a transducer on the subject, which serves the
//! solver better than arithmetic, and lets a loop be compiled.

use std::rc::Rc;

use automata::Transducer;
use automata::pattern::Transform;
use budget::Result;
use terms::{Op, Term, TermMap};

use crate::numbers::Sum;
use crate::{Builder, streams};

/// The greatest distances forwards and backwards that are worth a state for each letter.
const MAX_FRONT: i64 = 1000;
const MAX_BACK: i64 = 32;

/// One round of a loop sees its subject as `read`, which earlier rounds have passed, and `tape`.
#[derive(Clone, Debug)]
pub struct Window {
    pub subject: Term,
    /// The length of `read`.
    pub origin: Term,
    pub read: Term,
    pub tape: Term,
    /// Positions that lag behind, each with the text from there to the origin.
    pub trailing: Vec<(Term, Term)>,
}

#[derive(Default)]
pub struct Cuts {
    /// For a prefix, its subject.
    prefixes: TermMap<Term>,
    /// For a position, its subject and the text from there to the end.
    suffixes: TermMap<(Term, Term)>,
    /// For a slice, its length as a difference of positions.
    pub(crate) lengths: TermMap<Term>,
}

impl Builder {
    pub fn length(&mut self, string: Term) -> Result<Term> {
        if let Some(word) = self.terms.as_word(string) {
            return Ok(self.terms.int(word.len()));
        }
        if self.is_choice_of_constants(string) {
            return self.spread(string, &mut Self::length);
        }
        Ok(self.cuts.lengths.get(&string).copied().unwrap_or_else(|| self.terms.length(string)))
    }

    /// The position at the end of `prefix`, with which `subject` starts on every path.
    pub(crate) fn end_of_prefix(&mut self, subject: Term, prefix: Term) -> Result<Term> {
        if self.terms.is_ground(prefix) {
            return self.length(prefix);
        }
        if prefix != subject {
            self.cuts.prefixes.insert(prefix, subject);
        }
        Ok(self.terms.length(prefix))
    }

    /// The position at the start of `suffix`, with which `subject` ends.
    pub fn start_of_suffix(&mut self, subject: Term, suffix: Term) -> Result<Term> {
        let (whole, own) = (self.length(subject)?, self.length(suffix)?);
        let position = self.sub(whole, own)?;
        self.cuts.suffixes.insert(position, (subject, suffix));
        Ok(position)
    }

    pub(crate) fn note_index(&mut self, subject: Term, index: Term) {
        if let Some(indexed) = self.indexed.as_mut().filter(|_| !self.terms.is_ground(index)) {
            indexed.push((subject, index));
        }
    }

    /// A number that is compared with a length is taken for a position too.
    pub(crate) fn note_compared(&mut self, left: Term, right: Term) {
        if self.indexed.is_some() {
            for (one, other) in [(left, right), (right, left)] {
                if let [(atom, 1)] = self.sum_of(one).atoms[..]
                    && self.terms.op(atom) == Op::Len
                {
                    self.note_index(self.terms.args(atom)[0], other);
                }
            }
        }
    }

    /// The least constant that is added to the variable `index` where it is a position in `subject`.
    pub fn least_offset(&self, indexed: &[(Term, Term)], subject: Term, index: Term) -> Option<i64> {
        let sums = indexed.iter().filter(|entry| entry.0 == subject).map(|entry| self.sum_of(entry.1));
        sums.filter(|sum| sum.factor_of(index) == 1).map(|sum| sum.constant).min()
    }

    /// Whether `number` is the variable `origin` plus something.
    pub fn counts_from(&self, number: Term, origin: Term) -> bool {
        self.sum_of(number).factor_of(origin) == 1
    }

    /// The tape of the innermost window on `subject`, and the position in `subject` where it starts.
    pub fn innermost(&mut self, mut subject: Term) -> Result<(Term, Term)> {
        let mut start = self.int(0);
        for Window { subject: own, origin, tape, .. } in self.windows.clone() {
            if own == subject {
                (subject, start) = (tape, self.add(start, origin)?);
            }
        }
        Ok((subject, start))
    }

    /// How far `position` lies past the origin of the innermost window, in terms of its strings.
    pub fn past_origin(&mut self, position: Term) -> Term {
        let mut sum = self.sum_of(position);
        for window in self.windows.clone() {
            let local = self.at_origin(sum.clone(), &window);
            sum = local.and_then(|local| local.with(-1, &Sum::atom(window.origin))).unwrap_or(sum);
        }
        self.term_of(&sum)
    }

    /// `sum` in terms of the origin and the tape of `window`.
    fn at_origin(&mut self, mut sum: Sum, window: &Window) -> Option<Sum> {
        let origin = Sum::atom(window.origin);
        let (whole, rest) = (self.length(window.subject).ok()?, self.length(window.tape).ok()?);
        if let [(atom, 1)] = self.sum_of(whole).atoms[..] {
            sum = sum.substituted(atom, &origin.clone().with(1, &self.sum_of(rest))?)?;
        }
        for &(position, pending) in &window.trailing {
            let lag = self.length(pending).ok()?;
            sum = sum.substituted(position, &origin.clone().with(-1, &self.sum_of(lag))?)?;
        }
        Some(sum)
    }

    /// `sum` with the positions of all windows as lengths of their strings.
    pub(crate) fn in_windows(&mut self, mut sum: Sum) -> Sum {
        for window in self.windows.clone() {
            let speaks_of_it = |&(atom, _): &(Term, i64)| {
                atom == window.origin || window.trailing.iter().any(|entry| entry.0 == atom)
            };
            if sum.atoms.iter().any(speaks_of_it) {
                let read = self.length(window.read).map(|read| self.sum_of(read)).ok();
                let local = self.at_origin(sum.clone(), &window).zip(read);
                sum = local.and_then(|(local, read)| local.substituted(window.origin, &read)).unwrap_or(sum);
            }
        }
        sum
    }

    /// The mask of the letters before `position`.
    pub(crate) fn mask_before(&mut self, subject: Term, position: Term) -> Result<Option<Rc<Transducer>>> {
        let (sum, budget) = (self.sum_of(position), &self.budget.clone());
        let prefix = match sum.atoms[..] {
            [] => None,
            [(atom, 1)] if self.terms.op(atom) == Op::Len => Some(self.terms.args(atom)[0]),
            _ => return Ok(None),
        };
        let offset = match prefix {
            None => sum.constant.max(0),
            Some(prefix) if prefix == subject => sum.constant.min(0),
            Some(prefix) if self.cuts.prefixes.get(&prefix) == Some(&subject) => sum.constant,
            Some(_) => return Ok(None),
        };
        if !(-MAX_BACK..=MAX_FRONT).contains(&offset) {
            return Ok(None);
        }
        let mask = match prefix {
            None => Some(Rc::new(streams::uniform(false, budget)?)),
            Some(prefix) => self.attempt(self.aid(), |this| this.stream(subject, prefix))?,
        };
        match mask.filter(|mask| streams::is_prefix_mask(mask)) {
            Some(mask) if offset != 0 => Ok(Some(Rc::new(streams::shifted(&mask, offset, budget)?))),
            mask => Ok(mask),
        }
    }

    /// The text from one of two lengths to the other, and back, if they are positions in one subject.
    pub(crate) fn texts_between(&mut self, start: Term, end: Term) -> Result<Option<(Term, Term)>> {
        if [start, end].iter().any(|&atom| self.terms.op(atom) != Op::Len) {
            return Ok(None);
        }
        let strings = [start, end].map(|atom| self.terms.args(atom)[0]);
        let subjects = strings.iter().filter_map(|string| self.cuts.prefixes.get(string).copied());
        for subject in subjects.collect::<Vec<_>>() {
            if let Some(forwards) = self.text_between(subject, start, end)? {
                return Ok(self.text_between(subject, end, start)?.map(|backwards| (forwards, backwards)));
            }
        }
        Ok(None)
    }

    fn text_between(&mut self, subject: Term, start: Term, end: Term) -> Result<Option<Term>> {
        let Some(dropped) = self.mask_before(subject, start)? else { return Ok(None) };
        let Some(kept) = self.mask_before(subject, end)? else { return Ok(None) };
        let mask = streams::difference(&kept, &dropped, &self.budget)?;
        let moves = || (0..mask.state_count() as u32).flat_map(|state| mask.moves(state));
        if moves().all(|step| mask.output(step).is_empty()) {
            return Ok(Some(self.word(&[])));
        }
        if moves().all(|step| !mask.output(step).is_empty()) {
            return Ok(Some(subject));
        }
        let text = self.transform(subject, Transform::Machine(mask), &[])?;
        if self.as_small(start).is_some_and(|start| start <= 0) {
            self.end_of_prefix(subject, text)?;
        }
        Ok(Some(text))
    }

    /// The letters at the positions from `start` up to `end` that the subject has.
    pub fn substring(&mut self, subject: Term, start: Term, end: Term) -> Result<Term> {
        self.note_index(subject, start);
        self.note_index(subject, end);
        self.substring_spread(subject, [start, end], 0)
    }

    /// `spread` counts the choices that have been taken apart.
    fn substring_spread(&mut self, subject: Term, ends: [Term; 2], spread: u32) -> Result<Term> {
        if let (Some(word), [Some(start), Some(end)]) =
            (self.as_word(subject), ends.map(|end| self.as_small(end)))
        {
            let [start, end] = [start, end].map(|index| index.clamp(0, word.len() as i64) as usize);
            self.budget.spend(end.saturating_sub(start) / 8)?;
            return Ok(self.word(&word[start..end.max(start)]));
        }
        if let Some(&(_, suffix)) = self.cuts.suffixes.get(&ends[0]).filter(|known| known.0 == subject)
            && ends[1] == self.length(subject)?
        {
            return Ok(suffix);
        }
        let sums = ends.map(|end| self.sum_of(end));
        let mut atoms = sums.iter().flat_map(|sum| &sum.atoms).map(|entry| entry.0);
        if let Some(choice) = atoms.find(|&atom| spread < 3 && self.is_small_choice(atom, |_| true)) {
            return self.spread(choice, &mut |this, leaf| {
                let mut chosen = ends;
                for (end, sum) in chosen.iter_mut().zip(&sums) {
                    *end = sum
                        .clone()
                        .substituted(choice, &this.sum_of(leaf))
                        .map_or(*end, |sum| this.term_of(&sum));
                }
                this.substring_spread(subject, chosen, spread + 1)
            });
        }
        if self.is_choice_of_constants(subject) && sums.iter().all(|sum| sum.atoms.is_empty()) {
            return self.spread(subject, &mut |this, leaf| this.substring_spread(leaf, ends, spread));
        }
        if let Some(window) = self.windows.iter().find(|window| window.subject == subject).cloned()
            && let Some(text) = self.substring_in(&window, sums)?
        {
            return Ok(text);
        }
        if !self.terms.is_ground(subject)
            && let Some(text) = self.text_between(subject, ends[0], ends[1])?
        {
            return Ok(text);
        }
        let zero = self.int(0);
        let start = self.max(ends[0], zero)?;
        let count = self.sub(ends[1], start)?;
        self.app(Op::Substr, &[subject, start, count])
    }

    fn substring_in(&mut self, window: &Window, [start, end]: [Sum; 2]) -> Result<Option<Term>> {
        let pending = match start.atoms[..] {
            _ if start.constant != 0 => None,
            [] => Some(window.read),
            [(atom, 1)] => window.trailing.iter().find(|entry| entry.0 == atom).map(|entry| entry.1),
            _ => None,
        };
        let mut from_origin = |sum| {
            let local = self.at_origin(sum, window).filter(|sum| sum.factor_of(window.origin) == 1)?;
            Some(self.term_of(&local.substituted(window.origin, &Sum::default())?))
        };
        let (start, Some(end)) = (from_origin(start), from_origin(end)) else { return Ok(None) };
        let zero = self.int(0);
        let mut is_on_tape = |position| {
            let is_ahead = self.le(zero, position)?;
            Ok(self.implied(is_ahead)? == Some(true))
        };
        match (pending, start) {
            (Some(pending), _) if is_on_tape(end)? => {
                let ahead = self.substring(window.tape, zero, end)?;
                self.concat(&[pending, ahead]).map(Some)
            }
            (None, Some(start)) if is_on_tape(start)? => self.substring(window.tape, start, end).map(Some),
            (None, Some(start)) if self.terms.is_ground(start) && self.terms.is_ground(end) => {
                let read = self.length(window.read)?;
                let (from, to) = (self.add(read, start)?, self.add(read, end)?);
                let parts = [self.substring(window.read, from, to)?, self.substring(window.tape, zero, end)?];
                self.concat(&parts).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The letter at `index`, or the empty string.
    pub fn letter_at(&mut self, subject: Term, index: Term) -> Result<Term> {
        if let Some(word) = self.as_word(subject).filter(|_| !self.terms.is_ground(index)) {
            let letters = self.letters(subject);
            let others = self.langs.counted(letters, 0, Some(1), &self.budget)?;
            let letter = |values: &[i64]| {
                Some(Vec::from_iter(usize::try_from(values[0]).ok().and_then(|at| word.get(at)).copied()))
            };
            let is_inside = self.bounds_here(index)?.is_within(crate::Bounds::new(0, word.len() as i64 - 1));
            let others =
                if is_inside { self.langs.counted(letters, 1, Some(1), &self.budget)? } else { others };
            if let Some(text) =
                self.text_by_table(&[index], letter, others, "an index that depends on a letter past U+00FF")?
            {
                return Ok(text);
            }
        }
        self.note_index(subject, index);
        let end = self.plus(index, 1)?;
        self.substring_spread(subject, [index, end], 0)
    }

    /// A position from an index that counts from the end if it is negative.
    pub fn position(&mut self, subject: Term, index: Term) -> Result<Term> {
        let (zero, length) = (self.int(0), self.length(subject)?);
        let (is_negative, from_end) = (self.lt(index, zero)?, self.add(length, index)?);
        self.choose(is_negative, from_end, index)
    }

    /// `subject[start:end]` as in Python, and `slice` in JavaScript.
    pub fn slice(&mut self, subject: Term, start: Term, end: Option<Term>) -> Result<Term> {
        let start = self.position(subject, start)?;
        let end = match end {
            Some(end) => self.position(subject, end)?,
            None => self.length(subject)?,
        };
        self.substring(subject, start, end)
    }
}
