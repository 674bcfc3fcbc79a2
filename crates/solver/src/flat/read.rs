//! Sorts the literals of a conjunction into equations, languages and arithmetic.

use automata::{CharSet, Lang, Regex};
use budget::Result;
use terms::{Evaluator, Model, Op, Sort, Term, TermMap, TermSet};

use super::{Flat, Symbol, Unknown};
use crate::boolean::operands;
use crate::fact::conjuncts;
use crate::tools::Tools;

/// Shared concatenations can unfold exponentially; past this many symbols the reader gives up.
const MAX_SYMBOLS: usize = 1 << 20;

struct Reader<'a, 'b> {
    tools: &'a mut Tools<'b>,
    flat: Flat,
    indices: TermMap<usize>,
    symbols: usize,
}

impl Flat {
    pub(super) fn read(tools: &mut Tools, literals: &[Term]) -> Result<Option<Flat>> {
        let flat = Flat { literals: literals.to_vec(), ..Flat::default() };
        let mut reader = Reader { tools, flat, indices: TermMap::default(), symbols: 0 };
        for literal in conjuncts(reader.tools.terms, literals.iter().copied()) {
            reader.tools.budget.spend(1)?;
            reader.literal(literal)?;
        }
        reader.leaves()?;
        Ok((reader.symbols <= MAX_SYMBOLS).then_some(reader.flat))
    }
}

impl Reader<'_, '_> {
    fn literal(&mut self, literal: Term) -> Result<()> {
        let Tools { terms, languages, budget, .. } = &mut *self.tools;
        let positive = terms.op(literal) != Op::Not;
        let atom = if positive { literal } else { terms.args(literal)[0] };
        let (string, regex) = match (terms.op(atom), terms.args(atom)) {
            (Op::InRe, &[string, regex]) if terms.is_ground(regex) => (
                string,
                Evaluator::new(terms, &Model::default(), &mut languages.regexes, budget).regex(regex)?,
            ),
            (Op::Eq, &[left, right]) if positive && terms.sort(left) == Sort::String => {
                return self.equate(left, right);
            }
            (Op::Eq, &[string, word] | &[word, string]) if let Some(word) = terms.as_word(word) => {
                (string, languages.regexes.word(word))
            }
            (op @ Op::Contains, &[whole, part]) | (op @ (Op::PrefixOf | Op::SuffixOf), &[part, whole])
                if positive || terms.as_word(part).is_some() =>
            {
                let open_ends = [op != Op::PrefixOf, op != Op::SuffixOf];
                let Some(word) = terms.as_word(part) else {
                    let [before, after] =
                        open_ends.map(|open| if open { terms.var(Sort::String) } else { terms.word(&[]) });
                    let padded = terms.concat(&[before, part, after]);
                    return self.equate(whole, padded);
                };
                let [before, after] = open_ends.map(|open| if open { Regex::ALL } else { Regex::EPSILON });
                let word = languages.regexes.word(word);
                (whole, languages.regexes.sequence(&[before, word, after]))
            }
            _ => {
                self.flat.arithmetic.push(literal);
                return Ok(());
            }
        };
        let regex = if positive { regex } else { languages.regexes.not(regex) };
        let index = self.unknown(string)?;
        self.restrict(index, regex)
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
    fn leaves(&mut self) -> Result<()> {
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
                _ => pending.extend_from_slice(operands(terms, term)),
            }
        }
    }
}
