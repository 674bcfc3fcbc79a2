//! Sorts the literals of a conjunction into equations, exclusions, languages and arithmetic.

use automata::{CharSet, Lang, Regex};
use budget::Result;
use terms::{Evaluator, Model, Op, Sort, Term, TermMap, TermSet};

use super::patterns::sequences_inside;
use super::{Exclusion, Flat, Piece, Symbol, Unknown};
use crate::boolean::operands;
use crate::fact::conjuncts;
use crate::tools::Tools;

/// Shared concatenations can unfold exponentially; past this many symbols the reader gives up.
const MAX_SYMBOLS: usize = 1 << 20;

struct Sorter<'a, 'b> {
    tools: &'a mut Tools<'b>,
    flat: Flat,
    indices: TermMap<usize>,
    symbols: usize,
}

impl Flat {
    /// `None` if the literals are too large.
    pub fn read(tools: &mut Tools, literals: &[Term]) -> Result<Option<Flat>> {
        let flat = Flat { literals: literals.to_vec(), ..Flat::default() };
        let mut sorter = Sorter { tools, flat, indices: TermMap::default(), symbols: 0 };
        let mut literals = conjuncts(sorter.tools.terms, literals.iter().copied());
        // Containments come last, since an equation may imply them.
        literals.sort_by_key(|&literal| sorter.tools.terms.op(literal) == Op::Contains);
        for &literal in &literals {
            sorter.tools.budget.spend(1)?;
            sorter.literal(literal)?;
        }
        sorter.leaves(&literals.into_iter().collect())?;
        Ok((sorter.symbols <= MAX_SYMBOLS).then_some(sorter.flat))
    }
}

impl Sorter<'_, '_> {
    fn literal(&mut self, literal: Term) -> Result<()> {
        let terms = &*self.tools.terms;
        let positive = terms.op(literal) != Op::Not;
        let atom = if positive { literal } else { terms.args(literal)[0] };
        match (terms.op(atom), terms.args(atom)) {
            (Op::InRe, &[string, regex]) if terms.is_ground(regex) => {
                let regex = self.language(regex)?;
                self.member(string, regex, positive)
            }
            (Op::InRe, &[string, regex]) if !positive => self.outside(string, regex),
            (Op::Eq, &[left, right]) if terms.sort(left) == Sort::String => match terms.as_word(left) {
                _ if positive => self.equate(left, right),
                Some(_) => self.occurrence(right, left, [false, false], false),
                None => self.occurrence(left, right, [false, false], false),
            },
            (op @ Op::Contains, &[whole, part]) | (op @ (Op::PrefixOf | Op::SuffixOf), &[part, whole]) => {
                self.occurrence(whole, part, [op != Op::PrefixOf, op != Op::SuffixOf], positive)
            }
            _ => {
                self.flat.arithmetic.push(literal);
                Ok(())
            }
        }
    }

    fn language(&mut self, regex: Term) -> Result<Regex> {
        let Tools { terms, languages, budget, .. } = &mut *self.tools;
        debug_assert!(terms.is_ground(regex));
        Evaluator::new(terms, &Model::default(), &mut languages.regexes, budget).regex(regex)
    }

    fn member(&mut self, string: Term, regex: Regex, positive: bool) -> Result<()> {
        let regex = if positive { regex } else { self.tools.regexes().not(regex) };
        let index = self.unknown(string)?;
        self.restrict(index, regex)
    }

    /// Says whether `whole` is `part` with any words at the ends that are open.
    fn occurrence(&mut self, whole: Term, part: Term, open_ends: [bool; 2], positive: bool) -> Result<()> {
        let Tools { terms, languages, .. } = &mut *self.tools;
        if let Some(word) = terms.as_word(part) {
            let [before, after] = open_ends.map(|open| if open { Regex::ALL } else { Regex::EPSILON });
            let word = languages.regexes.word(word);
            let regex = languages.regexes.sequence(&[before, word, after]);
            return self.member(whole, regex, positive);
        }
        let (word, inner) = (self.spell(whole)?, self.spell(part)?);
        if !positive {
            let [before, after] = open_ends.map(|open| open.then_some(Piece::ANY));
            let pattern =
                before.into_iter().chain(inner.into_iter().map(Piece::Symbol)).chain(after).collect();
            self.flat.exclusions.push(Exclusion { word, pattern });
        } else if open_ends != [true, true] || !self.is_known_factor(&word, &inner)? {
            let terms = &mut *self.tools.terms;
            let [before, after] =
                open_ends.map(|open| if open { terms.var(Sort::String) } else { terms.word(&[]) });
            let padded = [self.spell(before)?, inner, self.spell(after)?].concat();
            self.flat.equations.push([word, padded]);
        }
        Ok(())
    }

    /// Whether an equation sets `whole` equal to a word that has `part` in it.
    fn is_known_factor(&self, whole: &[Symbol], part: &[Symbol]) -> Result<bool> {
        for (side, other) in
            self.flat.equations.iter().flat_map(|[left, right]| [(left, right), (right, left)])
        {
            self.tools.budget.spend(1)?;
            if side == whole {
                self.tools.budget.spend(other.len().saturating_mul(part.len()) / 8)?;
                if part.is_empty() || other.windows(part.len()).any(|window| window == part) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Says that the string is not in a regular expression that has variables, or somewhat less.
    fn outside(&mut self, string: Term, regex: Term) -> Result<()> {
        let any_letter = self.tools.regexes().repeat(Regex::ANY, 1, None);
        for sequence in sequences_inside(self.tools, regex)? {
            let mut pattern = Vec::new();
            for factor in sequence {
                if self.tools.terms.op(factor) == Op::ToRe {
                    pattern
                        .extend(self.spell(self.tools.terms.args(factor)[0])?.into_iter().map(Piece::Symbol));
                } else {
                    let gap = self.language(factor)?;
                    pattern.push(if gap == any_letter { Piece::Nonempty } else { Piece::Gap(gap) });
                }
            }
            let word = self.spell(string)?;
            self.flat.exclusions.push(Exclusion { word, pattern });
        }
        Ok(())
    }

    fn equate(&mut self, left: Term, right: Term) -> Result<()> {
        let equation = [self.spell(left)?, self.spell(right)?];
        self.flat.equations.push(equation);
        Ok(())
    }

    fn restrict(&mut self, index: usize, regex: Regex) -> Result<()> {
        let (Tools { languages, budget, .. }, unknown) = (&mut *self.tools, &mut self.flat.unknowns[index]);
        let language = languages.regex(regex, budget)?;
        unknown.language = languages.intersect(unknown.language, language, budget)?;
        Ok(())
    }

    /// The letters and unknowns of a string term.
    fn spell(&mut self, string: Term) -> Result<Vec<Symbol>> {
        let (mut word, mut pending) = (Vec::new(), vec![string]);
        while let Some(term) = pending.pop().filter(|_| self.symbols <= MAX_SYMBOLS) {
            let (terms, before) = (&*self.tools.terms, word.len());
            if let Some(letters) = terms.as_word(term) {
                word.extend(letters.iter().copied().map(Symbol::letter));
            } else if terms.op(term) == Op::Concat {
                pending.extend(terms.args(term).iter().rev());
            } else {
                word.push(Symbol::unknown(self.unknown(term)?));
            }
            self.symbols += 1 + word.len() - before;
            self.tools.budget.spend(1 + (word.len() - before) / 8)?;
        }
        Ok(word)
    }

    /// The index of the unknown that stands for a string term.
    fn unknown(&mut self, term: Term) -> Result<usize> {
        let index = *self.indices.entry(term).or_insert(self.flat.unknowns.len());
        if index < self.flat.unknowns.len() {
            return Ok(index);
        }
        let length = self.tools.terms.length(term);
        self.symbols += 1;
        self.flat.unknowns.push(Unknown { term, language: Lang::ALL, length, measured: false, number: None });
        match self.tools.terms.op(term) {
            Op::Concat | Op::Word(_) => {
                let equation = [vec![Symbol::unknown(index)], self.spell(term)?];
                self.flat.equations.push(equation);
            }
            Op::FromInt => self.define_numeral(index, term)?,
            _ => {}
        }
        Ok(index)
    }

    /// `str.from_int` gives the numeral without leading zeros, and the empty word below zero.
    fn define_numeral(&mut self, index: usize, term: Term) -> Result<()> {
        let tools = &mut *self.tools;
        let number = tools.terms.args(term)[0];
        let (read_back, length) = (tools.terms.app(Op::ToInt, &[term]), self.flat.unknowns[index].length);
        let (written, same) = (tools.at_least(number, 0), tools.terms.eq(read_back, number));
        let empty = tools.at_most(length, 0);
        self.flat.arithmetic.push(tools.terms.ite(written, same, empty));

        let regexes = &mut tools.languages.regexes;
        let (digit, first) =
            (regexes.set(CharSet::DIGITS), regexes.set(CharSet::range('1'.into(), '9'.into())));
        let rest = regexes.star(digit);
        let cases = [Regex::EPSILON, digit, regexes.concat(first, rest)];
        let numerals = regexes.union(&cases);
        self.restrict(index, numerals)
    }

    /// Finds what the arithmetic mentions. It may grow meanwhile, by the definitions of what is found.
    fn leaves(&mut self, literals: &TermSet) -> Result<()> {
        let (mut pending, mut seen, mut read) = (Vec::new(), TermSet::default(), 0);
        loop {
            pending.extend_from_slice(&self.flat.arithmetic[read..]);
            read = self.flat.arithmetic.len();
            let Some(term) = pending.pop() else { return Ok(()) };
            self.tools.budget.spend(1)?;
            let terms = &mut *self.tools.terms;
            match (terms.op(term), terms.args(term)) {
                _ if !seen.insert(term) => {}
                (Op::Var(..), _) => self.flat.scalars.push(term),
                (Op::Len, &[string]) => {
                    let index = self.unknown(string)?;
                    self.flat.unknowns[index].measured = true;
                }
                (Op::ToInt, &[string]) => {
                    let index = self.unknown(string)?;
                    self.flat.unknowns[index].number = Some(term);
                }
                (Op::Eq, &[string, word] | &[word, string])
                    if terms.as_word(word).is_some_and(|word| word.is_empty()) =>
                {
                    let length = terms.length(string);
                    let empty = self.tools.at_most(length, 0);
                    self.flat.arithmetic.push(self.tools.terms.eq(term, empty));
                }
                // The test of an `ite` between numbers, which the arithmetic must know too.
                (Op::Eq | Op::InRe | Op::Contains | Op::PrefixOf | Op::SuffixOf, _)
                    if operands(terms, term).is_empty() =>
                {
                    let known =
                        [term, terms.not(term)].into_iter().filter(|literal| literals.contains(literal));
                    self.flat.arithmetic.extend(known);
                }
                _ => pending.extend_from_slice(operands(terms, term)),
            }
        }
    }
}
