//! What terms say about languages.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::automata::{Letters, Matching, Regex, Regexes, Transducer, replace};
use crate::error::invalid;
use crate::term::{Int, Op, Sort, Term, Terms};

/// The transducer has a run from `start` that reads the input and writes the output.
#[derive(Clone)]
pub struct Function {
    pub transducer: Rc<Transducer>,
    pub start: usize,
    pub input: Term,
    /// What [`Move::Insert`](crate::automata::Move::Insert) writes.
    pub replacements: Vec<Term>,
    pub output: Term,
}

pub struct Languages {
    pub regexes: Regexes,
    of_terms: FxHashMap<Term, Regex>,
    transducers: FxHashMap<(Regex, Matching), Rc<Transducer>>,
}

impl Languages {
    pub fn new(terms: &Terms) -> Self {
        let regexes = Regexes::new(terms.meter.clone(), terms.last_letter);
        Self { regexes, of_terms: FxHashMap::default(), transducers: FxHashMap::default() }
    }

    /// The language of a regular expression without variables, or of one word.
    pub fn of_term(&mut self, terms: &Terms, term: Term) -> Result<Regex> {
        if let Some(&known) = self.of_terms.get(&term) {
            return Ok(known);
        }
        let args = terms.args(term);
        terms.meter.spend(1 + args.len())?;
        let parts = args.iter().map(|&arg| self.of_term(terms, arg)).collect::<Result<Vec<_>>>()?;
        let regexes = &mut self.regexes;
        let regex = match *terms.op(term) {
            Op::Word(ref word) => regexes.word(word)?,
            Op::OnlyWord => parts[0],
            Op::AnyLetter => regexes.letter(regexes.alphabet),
            Op::Range => match (terms.as_word(args[0]).as_deref(), terms.as_word(args[1]).as_deref()) {
                (Some(&[first]), Some(&[last])) if first <= last => regexes.letter(Letters { first, last }),
                _ => Regex::NONE,
            },
            Op::Sequence => parts.iter().rfold(Regex::EMPTY_WORD, |rest, &part| regexes.concat(part, rest)),
            Op::Union => regexes.union(&parts)?,
            Op::Intersection => regexes.intersection(&parts)?,
            Op::Complement => regexes.complement(parts[0]),
            Op::Loop(least, most) => regexes.repeat(parts[0], least, most),
            Op::Automaton(ref automaton) => regexes.automaton(automaton.clone()),
            _ => return invalid("a regular expression is not constant"),
        };
        self.of_terms.insert(term, regex);
        Ok(regex)
    }

    /// A string, and a language that holds it exactly if `literal` is true.
    pub fn of_literal(&mut self, terms: &Terms, literal: Term) -> Result<Option<(Term, Regex)>> {
        let is_word = |term| matches!(terms.op(term), Op::Word(_));
        let (any, nothing) = (Regex::ALL, Regex::EMPTY_WORD);
        let (subject, before, middle, after) = match (terms.op(literal), terms.args(literal)) {
            (Op::Member, &[subject, regex]) => (subject, nothing, regex, nothing),
            (Op::Equal, &[subject, word] | &[word, subject]) if is_word(word) => {
                (subject, nothing, word, nothing)
            }
            (Op::Contains, &[subject, word]) if is_word(word) => (subject, any, word, any),
            (Op::PrefixOf, &[word, subject]) if is_word(word) => (subject, nothing, word, any),
            (Op::SuffixOf, &[word, subject]) if is_word(word) => (subject, any, word, nothing),
            (&Op::AtMost(bound), &[form]) => {
                return Ok(self.of_bound(terms, form, bound).map(|found| self.signed(literal, found)));
            }
            _ => return Ok(None),
        };
        let middle = self.of_term(terms, middle)?;
        let rest = self.regexes.concat(middle, after);
        let language = self.regexes.concat(before, rest);
        Ok(Some(self.signed(literal, (subject, language))))
    }

    fn signed(&mut self, literal: Term, (subject, language): (Term, Regex)) -> (Term, Regex) {
        (subject, if literal.is_negated() { self.regexes.complement(language) } else { language })
    }

    /// The same for `form ≤ bound`, where the form is a length or its remainder by a positive number.
    fn of_bound(&mut self, terms: &Terms, form: Term, bound: Int) -> Option<(Term, Regex)> {
        let letter = self.regexes.letter(self.regexes.alphabet);
        let (length, blocks) = match (terms.op(form), terms.args(form)) {
            (Op::Mod, &[length, divisor]) => {
                let divisor = u64::try_from(terms.as_number(divisor)?).ok().filter(|&divisor| divisor > 0)?;
                let block = self.regexes.repeat(letter, divisor, Some(divisor));
                (length, self.regexes.repeat(block, 0, None))
            }
            _ => (form, Regex::EMPTY_WORD),
        };
        let (Op::Length, &[subject]) = (terms.op(length), terms.args(length)) else { return None };
        let rest = match bound {
            ..0 => Regex::NONE,
            _ => self.regexes.repeat(letter, 0, Some(u64::try_from(bound).ok()?)),
        };
        Some((subject, self.regexes.concat(blocks, rest)))
    }

    /// The transducer behind a string term, or behind a relation that is true. `constant` may give a word
    /// that is equal to a pattern.
    pub fn function(
        &mut self,
        terms: &Terms,
        term: Term,
        constant: impl FnOnce(Term) -> Option<Term>,
    ) -> Result<Option<Function>> {
        let args = terms.args(term);
        let of_input = |transducer, replacements| {
            Ok(Some(Function { transducer, start: 0, input: args[0], replacements, output: term }))
        };
        let alphabet = self.regexes.alphabet;
        let matching = match *terms.op(term) {
            Op::Replace => Matching { all: false, longest: false },
            Op::ReplaceAll => Matching { all: true, longest: false },
            Op::ReplaceMatches(matching) => matching,
            Op::ToLower => return of_input(Rc::new(replace::shift(alphabet, 'A', 'Z', 32)), Vec::new()),
            Op::ToUpper => return of_input(Rc::new(replace::shift(alphabet, 'a', 'z', -32)), Vec::new()),
            Op::Related(index) if !term.is_negated() => {
                let (relation, input, output) = (&terms.relations[index], args[0], args[1]);
                let function = |transducer| Function {
                    transducer,
                    start: relation.start,
                    input,
                    replacements: args[2..].to_vec(),
                    output,
                };
                return Ok(relation.transducer.clone().map(function));
            }
            _ => return Ok(None),
        };
        let pattern = if terms.sort(args[1]) == Sort::String { constant(args[1]) } else { Some(args[1]) };
        let Some(pattern) = pattern else { return Ok(None) };
        let key = (self.of_term(terms, pattern)?, matching);
        if !self.transducers.contains_key(&key) {
            let transducer = replace::replace(&mut self.regexes, key.0, matching)?;
            self.transducers.insert(key, Rc::new(transducer));
        }
        of_input(self.transducers[&key].clone(), vec![args[2]])
    }
}
