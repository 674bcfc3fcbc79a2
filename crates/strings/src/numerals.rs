//! Between numbers and text: codes, digits and bits.
//!
//! A function of the code of one letter is exact for the first 256 letters, by a table.

use std::collections::BTreeMap;

use automata::pattern::{Pattern, Transform};
use automata::{Char, CharSet, Output, Transducer, chars};
use budget::Result;
use terms::{Op, Term};

use crate::numbers::codes;
use crate::{Bounds, Builder, Domain, Lang};

const TABULATED: Char = 256;
const MAX_DEPTH: u32 = 10;

/// The values of some numbers for each tabulated value of one letter.
pub(crate) struct Table {
    pub letter: Term,
    pub rows: Vec<(Char, Vec<i64>)>,
    /// The other letters that it can be.
    pub others: CharSet,
}

fn written(value: i64, radix: u32) -> Vec<Char> {
    let (mut rest, mut digits) = (value.unsigned_abs(), Vec::new());
    while rest > 0 || digits.is_empty() {
        digits.extend(char::from_digit((rest % u64::from(radix)) as u32, radix).map(Char::from));
        rest /= u64::from(radix);
    }
    digits.extend((value < 0).then_some(Char::from('-')));
    digits.reverse();
    digits
}

impl Builder {
    /// The code of `letter`, which has exactly one letter on this path.
    pub fn code(&mut self, letter: Term) -> Result<Term> {
        if self.is_choice_of_constants(letter) {
            return self.spread(letter, &mut Self::code);
        }
        match self.terms.op(letter) {
            Op::FromCode => Ok(self.terms.args(letter)[0]),
            _ => self.app(Op::ToCode, &[letter]),
        }
    }

    /// The letter with `code`, which lies in the alphabet on this path.
    pub fn letter_of(&mut self, code: Term) -> Result<Term> {
        if self.is_choice_of_constants(code) {
            return self.spread(code, &mut Self::letter_of);
        }
        let sum = self.sum_of(code);
        if let [(atom, 1)] = sum.atoms[..]
            && self.terms.op(atom) == Op::ToCode
            && let Ok(offset) = i32::try_from(sum.constant)
        {
            let letter = self.terms.args(atom)[0];
            if offset == 0 {
                return Ok(letter);
            }
            let movable = (self.alphabet().shifted(-offset)) & self.alphabet();
            let shift = Transducer::explore((), &self.budget, |(), moves| {
                moves.add(movable, &[Output::Input(offset)], ());
                moves.add(!movable, &[], ());
                moves.accept(&[]);
                Ok(())
            })?;
            return self.transform(letter, Transform::Machine(shift), &[]);
        }
        let last = i64::from(self.unit.last());
        let Bounds { low, high } = self.bounds_here(code)?;
        let possible = CharSet::range(low.clamp(0, last) as Char, high.clamp(0, last) as Char);
        let others = self.langs.counted(possible, 1, Some(1), &self.budget)?;
        let letter = |values: &[i64]| Some(vec![values[0].clamp(0, last) as Char]);
        match self.text_by_table(&[code], letter, others, "arithmetic on the code of a letter past U+00FF")? {
            Some(text) => Ok(text),
            None => self.app(Op::FromCode, &[code]),
        }
    }

    /// `number` in `radix`, with small letters and a minus sign.
    pub fn numeral(&mut self, number: Term, radix: u32) -> Result<Term> {
        if self.is_choice_of_constants(number) {
            return self.spread(number, &mut |this, leaf| this.numeral(leaf, radix));
        }
        if let Some(value) = self.terms.as_int(number) {
            let text = chars(&value.in_radix(radix as _).to_string());
            self.budget.spend(text.len())?;
            return Ok(self.word(&text));
        }
        let bounds = self.bounds_here(number)?;
        let (lang, reason) =
            (self.numerals(bounds, radix)?, "the digits of a number that depends on the input");
        if let Some(text) =
            self.text_by_table(&[number], |values| Some(written(values[0], radix)), lang, reason)?
        {
            return Ok(text);
        }
        if radix != 10 {
            return Ok(self.unknown(Domain::String(lang), reason));
        }
        let (zero, minus) = (self.int(0), self.terms.text("-"));
        let (is_negative, opposite) = (self.lt(number, zero)?, self.sub(zero, number)?);
        let (plain, size) = (self.app(Op::FromInt, &[number])?, self.app(Op::FromInt, &[opposite])?);
        let negative = self.concat(&[minus, size])?;
        Ok(self.ite(is_negative, negative, plain))
    }

    /// Holds the numerals of the numbers within `bounds`.
    pub(crate) fn numerals(&mut self, bounds: Bounds, radix: u32) -> Result<Lang> {
        let digits = CharSet::from_ranges(
            (0..radix).map(|digit| written(digit.into(), radix)[0]).map(|digit| (digit, digit)),
        );
        let width = |bound: i64| written(bound.saturating_abs(), radix).len() as u32;
        let is_bounded = bounds.low != i64::MIN && bounds.high != i64::MAX;
        let most = is_bounded.then(|| width(bounds.low).max(width(bounds.high)));
        let budget = &self.budget;
        let unsigned = self.langs.counted(digits, width(bounds.low.max(0)), most, budget)?;
        if bounds.low >= 0 {
            return Ok(unsigned);
        }
        let minus = self.langs.word(&chars("-"));
        let negative = self.langs.concat(minus, unsigned, budget)?;
        self.langs.or(unsigned, negative, budget)
    }

    /// The value of `digits`, which on this path is a numeral in `radix` without a sign, in either case.
    pub fn value_of(&mut self, digits: Term, radix: u32) -> Result<Term> {
        if let Some(text) = self.as_text(digits) {
            self.budget.spend(text.len().saturating_mul(1 + text.len() / 64))?;
            let value = terms::Int::from_str_radix(&text, radix).unwrap_or_default();
            return Ok(self.terms.int(value));
        }
        if radix == 10 {
            return self.app(Op::ToInt, &[digits]);
        }
        // Two digits spell every ASCII code, which is enough for most witnesses.
        let mut value = self.int(0);
        for place in [2, 1] {
            let length = self.length(digits)?;
            let at = self.plus(length, -place)?;
            let letter = self.letter_at(digits, at)?;
            let mut digit_value = self.int(0);
            for digit in 1..radix {
                let small = written(digit.into(), radix)[0];
                let capital = if digit < 10 { small } else { small - 32 };
                let is_digit = self.is_one_of(letter, &[&[small], &[capital]])?;
                let number = self.int(digit.into());
                digit_value = self.ite(is_digit, number, digit_value);
            }
            let base = self.int(radix.into());
            let shifted = self.mul(base, value)?;
            value = self.add(shifted, digit_value)?;
        }
        let zeros = Pattern::letter('0'.into()).repeat(0, None);
        let is_short = self.matches(digits, Pattern::sequence([zeros, Pattern::ANY.repeat(0, Some(2))]))?;
        let lang = self.language(digits)?;
        let mut high = i64::MAX;
        for width in (2..=8).rev() {
            let short = self.langs.counted(CharSet::ALL, 0, Some(width), &self.budget)?;
            if self.langs.is_subset(lang, short, &self.budget)? {
                high = i64::from(radix).pow(width);
            }
        }
        let (is_long, rest) = (self.not(is_short), Domain::Int(Bounds::new(i64::from(radix).pow(2), high)));
        Ok(self.approximate(is_long, value, rest, "the value of more than two digits that are not decimal"))
    }

    /// `function` of the `numbers`, whose result lies within `bounds`.
    pub fn computed(
        &mut self,
        numbers: &[Term],
        function: impl Fn(&[i64]) -> i64,
        bounds: Bounds,
        reason: &str,
    ) -> Result<Term> {
        let Some(table) = self.tabulate(numbers)? else {
            return Ok(self.unknown(Domain::Int(bounds), reason));
        };
        let mut by_value = BTreeMap::<i64, CharSet>::new();
        for (letter, values) in &table.rows {
            *by_value.entry(function(values)).or_insert(CharSet::EMPTY) |= CharSet::single(*letter);
        }
        let mut result = self.int(by_value.pop_first().map_or(0, |first| first.0));
        for (value, letters) in by_value {
            let (test, value) = (self.matches(table.letter, Pattern::Set(letters))?, self.int(value));
            result = self.ite(test, value, result);
        }
        let is_other = self.is_untabulated(&table)?;
        Ok(self.approximate(is_other, result, Domain::Int(bounds), reason))
    }

    /// `function` of the `numbers`, if they depend on one letter. Where it gives `None` it is not needed.
    pub fn text_by_table(
        &mut self,
        numbers: &[Term],
        function: impl Fn(&[i64]) -> Option<Vec<Char>>,
        others: Lang,
        reason: &str,
    ) -> Result<Option<Term>> {
        let Some(table) = self.tabulate(numbers)? else { return Ok(None) };
        let entries: Vec<_> = table
            .rows
            .iter()
            .filter_map(|(letter, values)| Some((vec![*letter], function(values)?)))
            .collect();
        let (exact, is_other) = (self.look_up(table.letter, &entries)?, self.is_untabulated(&table)?);
        Ok(Some(self.approximate(is_other, exact, Domain::String(others), reason)))
    }

    fn is_untabulated(&mut self, table: &Table) -> Result<Term> {
        if table.others.is_empty() {
            Ok(Term::FALSE)
        } else {
            self.matches(table.letter, Pattern::Set(table.others))
        }
    }

    fn tabulate(&mut self, numbers: &[Term]) -> Result<Option<Table>> {
        let Some(letter) = self.only_letter(numbers) else { return Ok(None) };
        let lang = self.language(letter)?;
        self.table_over(letter, numbers, self.langs.letters(lang))
    }

    /// The one string whose code the integers or truth values `roots` depend on.
    pub(crate) fn only_letter(&self, roots: &[Term]) -> Option<Term> {
        let (mut found, mut pending, mut seen) = (None, roots.to_vec(), terms::TermSet::default());
        while let Some(term) = pending.pop() {
            let args = self.terms.args(term);
            match args.first().filter(|&&first| self.terms.sort(first) == terms::Sort::String) {
                Some(&letter) if *found.get_or_insert(letter) != letter => return None,
                None if seen.insert(term) => pending.extend(args),
                _ => {}
            }
        }
        found
    }

    pub(crate) fn table_over(
        &mut self,
        letter: Term,
        numbers: &[Term],
        letters: CharSet,
    ) -> Result<Option<Table>> {
        let mut rows = Vec::new();
        for code in (0..TABULATED).filter(|&code| letters.contains(code)) {
            let values =
                numbers.iter().map(|&number| self.value_at(number, code)).collect::<Result<Option<_>>>()?;
            let Some(values) = values else { return Ok(None) };
            rows.push((code, values));
        }
        let has_code = numbers.iter().any(|&number| self.always_takes_code(number, MAX_DEPTH));
        let others = letters - CharSet::range(0, TABULATED - 1);
        let is_letter = has_code || {
            let (lang, one) =
                (self.language(letter)?, self.langs.counted(CharSet::ALL, 1, Some(1), &self.budget)?);
            self.langs.is_subset(lang, one, &self.budget)?
        };
        Ok(is_letter.then_some(Table { letter, rows, others }))
    }

    /// Whether every value of `term` comes from a code, which shows that its string is one letter.
    fn always_takes_code(&self, term: Term, depth: u32) -> bool {
        let (args, takes) = (self.terms.args(term), |&arg: &Term| self.always_takes_code(arg, depth - 1));
        match self.terms.op(term) {
            Op::ToCode => true,
            _ if depth == 0 => false,
            Op::Ite => args[1..].iter().all(takes),
            Op::Add | Op::Mul | Op::Div | Op::Mod | Op::Le | Op::Eq | Op::Not => args.iter().any(takes),
            _ => false,
        }
    }

    /// An integer, or a truth value as 0 or 1, where its only string is the letter `code`.
    fn value_at(&mut self, term: Term, code: Char) -> Result<Option<i64>> {
        self.budget.spend(1)?;
        if let Some((_, lang)) =
            self.membership(term)?.filter(|_| !self.compiled.memberships.contains_key(&term))
        {
            return Ok(Some(self.langs.contains(lang, &[code]).into()));
        }
        let (op, args) = (self.terms.op(term), self.terms.args(term).to_vec());
        match op {
            Op::ToCode => return Ok(Some(code.into())),
            Op::Int(_) => return Ok(self.as_small(term)),
            Op::Ite => {
                let Some(test) = self.value_at(args[0], code)? else { return Ok(None) };
                return self.value_at(args[if test == 1 { 1 } else { 2 }], code);
            }
            Op::Add | Op::Mul | Op::Div | Op::Mod | Op::Le | Op::Eq | Op::Not | Op::And | Op::Or => {}
            _ => return Ok(None),
        }
        let values =
            args.iter().map(|&arg| self.value_at(arg, code)).collect::<Result<Option<Vec<i64>>>>()?;
        Ok(values.and_then(|values| match op {
            Op::Add => values.into_iter().try_fold(0, i64::checked_add),
            Op::Mul => values.into_iter().try_fold(1, i64::checked_mul),
            Op::Div => values[0].checked_div_euclid(values[1]),
            Op::Mod => values[0].checked_rem_euclid(values[1]),
            Op::Le => Some((values[0] <= values[1]).into()),
            Op::Eq => Some((values[0] == values[1]).into()),
            Op::Not => Some(1 - values[0]),
            Op::And => values.into_iter().min(),
            _ => values.into_iter().max(),
        }))
    }

    /// As [`Builder::bounds`], with what the path says of letters.
    pub fn bounds_here(&mut self, number: Term) -> Result<Bounds> {
        let mut known = terms::TermMap::default();
        for term in self.terms.subterms(&[number]) {
            let bounds = match self.terms.op(term) {
                Op::ToCode => {
                    let lang = self.language(self.terms.args(term)[0])?;
                    codes(self.langs.letters(lang))
                }
                _ if self.terms.sort(term) == terms::Sort::Int => {
                    self.derive_bounds(term, &mut |_, arg| known[&arg])
                }
                _ => continue,
            };
            known.insert(term, bounds);
        }
        Ok(known[&number])
    }

    /// `left & right`, of integers without bounds in two's complement.
    pub fn bit_and(&mut self, left: Term, right: Term) -> Result<Term> {
        for (number, mask) in [(left, right), (right, left)] {
            let Some(mask) = self.as_small(mask).filter(|mask| (0..1 << 60).contains(mask)) else { continue };
            let step = mask & -mask;
            if mask == 0 {
                return Ok(self.int(0));
            }
            if (mask + step).count_ones() == 1 {
                let (low_bits, factor) = (self.rem(number, mask + step)?, self.int(step));
                let run = self.div(low_bits, step)?;
                return self.mul(factor, run);
            }
        }
        let natural =
            [self.bounds_here(left)?, self.bounds_here(right)?].into_iter().filter(|bounds| bounds.low >= 0);
        let bounds = natural
            .map(|bounds| bounds.high)
            .min()
            .map_or(self.bit_bounds(left, right)?, |high| Bounds::new(0, high));
        self.computed(&[left, right], |values| values[0] & values[1], bounds, "an operation on bits")
    }

    /// `left | right`, or `left ^ right` if `is_exclusive`.
    pub fn bit_or(&mut self, left: Term, right: Term, is_exclusive: bool) -> Result<Term> {
        for (high, low) in [(left, right), (right, left)] {
            let sum = self.sum_of(high);
            let zeros =
                sum.atoms.iter().fold(sum.constant, |bits, entry| bits | entry.1).trailing_zeros().min(60);
            if self.bounds_here(low)?.is_within(Bounds::new(0, (1 << zeros) - 1)) {
                return self.add(high, low);
            }
        }
        let bounds = self.bit_bounds(left, right)?;
        let function =
            |values: &[i64]| if is_exclusive { values[0] ^ values[1] } else { values[0] | values[1] };
        self.computed(&[left, right], function, bounds, "an operation on bits")
    }

    fn bit_bounds(&mut self, left: Term, right: Term) -> Result<Bounds> {
        let Bounds { low, high } = self.bounds_here(left)?.hull(self.bounds_here(right)?);
        let size = (low.unsigned_abs().max(high.unsigned_abs()))
            .checked_add(1)
            .and_then(u64::checked_next_power_of_two);
        Ok(match size.and_then(|size| i64::try_from(size).ok()) {
            Some(size) => Bounds::new(if low < 0 { -size } else { 0 }, size - 1),
            None => Bounds::new(if low < 0 { i64::MIN } else { 0 }, i64::MAX),
        })
    }
}
