//! The ways in which the body of a recursive function can be true.
//!
//! A literal that is not understood is left out, so a way may allow more than the body does, never less.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::functions::{self, head, is_empty, tail};
use crate::Result;
use crate::languages::Languages;
use crate::term::{Int, Op, Term, Terms};

pub const INPUT: usize = 0;
pub const OUTPUT: usize = 1;
pub const DIFFERENCE: usize = 2;

/// A conjunction of literals of a body.
#[derive(Clone)]
pub struct Way {
    pending: Vec<Term>,
    /// The head of the input, that of the output, and the second less the first.
    pub codes: [RangeInclusive<Int>; 3],
    /// A term that the output is equal to.
    pub output: Option<Term>,
    pub call: Option<Term>,
}

/// The terms in which one body speaks of its parameters.
pub struct Body {
    /// The input, the output and the replacements.
    pub parameters: Vec<Term>,
    heads: [Term; 2],
    tails: [Term; 2],
    are_empty: [Term; 2],
    /// `(str.at input 0)`, and its `str.to_code`.
    pub letter: Term,
    pub code: Term,
    empty: Term,
    /// The first relation of the group.
    pub first: usize,
}

impl Body {
    pub fn new(terms: &mut Terms, parameters: &[Term], first: usize) -> Result<Self> {
        let heads = [head(terms, parameters[INPUT])?, head(terms, parameters[OUTPUT])?];
        let tails = [tail(terms, parameters[INPUT])?, tail(terms, parameters[OUTPUT])?];
        let are_empty = [is_empty(terms, parameters[INPUT])?, is_empty(terms, parameters[OUTPUT])?];
        let zero = terms.number(0)?;
        let letter = functions::standard(terms, "str.at", &[parameters[INPUT], zero])?;
        let code = functions::standard(terms, "str.to_code", &[letter])?;
        Ok(Self {
            parameters: parameters.into(),
            heads,
            tails,
            are_empty,
            letter,
            code,
            empty: terms.word(&[])?,
            first,
        })
    }

    /// Whether `string` is the tail of the input or of the output, provided that that is not empty.
    pub fn is_tail(&self, terms: &Terms, string: Term, side: usize) -> bool {
        match (terms.op(string), terms.args(string)) {
            (Op::Ite, &[test, _, otherwise]) => (test, otherwise) == (self.are_empty[side], self.tails[side]),
            _ => string == self.tails[side],
        }
    }

    /// If `formula` is true, so is one of these.
    pub fn ways(&self, terms: &mut Terms, languages: &mut Languages, formula: Term) -> Result<Vec<Way>> {
        let last = Int::from(terms.last_letter);
        let codes = [-1..=last, -1..=last, -1 - last..=last + 1];
        let (mut open, mut ways) =
            (vec![Way { pending: vec![formula], codes, output: None, call: None }], Vec::new());
        while let Some(mut way) = open.pop() {
            if way.codes.iter().any(RangeInclusive::is_empty) {
                continue;
            }
            let Some(formula) = way.pending.pop() else {
                ways.push(way);
                continue;
            };
            let cases = match terms.args(formula).contains(&self.letter) {
                true => self.cases_of_letter(terms, languages, formula)?,
                false => None,
            };
            for case in cases.map_or_else(|| self.cases(terms, formula, &mut way), Ok)? {
                terms.meter.spend(4 + way.pending.len() + case.len())?;
                open.push(Way { pending: [&way.pending[..], &case].concat(), ..way.clone() });
            }
        }
        Ok(ways)
    }

    /// The same as [`Body::cases`], for a literal that puts the first letter of the input into a language.
    fn cases_of_letter(
        &self,
        terms: &mut Terms,
        languages: &mut Languages,
        literal: Term,
    ) -> Result<Option<Vec<Vec<Term>>>> {
        let Some((_, language)) =
            languages.of_literal(terms, literal)?.filter(|found| found.0 == self.letter)
        else {
            return Ok(None);
        };
        let regexes = &mut languages.regexes;
        let mut ranges = Vec::from_iter(regexes.has_empty_word(language).then_some((-1, -1)));
        for &(letters, rest) in regexes.edges(language)?.iter() {
            ranges
                .extend(regexes.has_empty_word(rest).then_some((letters.first.into(), letters.last.into())));
        }
        let mut at_most = |bound| terms.apply(Op::AtMost(bound), &[self.heads[INPUT]]);
        ranges.into_iter().map(|(first, last)| Ok(Some(vec![!at_most(first - 1)?, at_most(last)?]))).collect()
    }

    /// Conjunctions of which one is true if `formula` is. A literal is noted in `way` instead.
    fn cases(&self, terms: &mut Terms, formula: Term, way: &mut Way) -> Result<Vec<Vec<Term>>> {
        let (node, is_negated) = (terms.node(formula), formula.is_negated());
        match (&node.op, &node.args[..]) {
            (Op::True, _) if is_negated => return Ok(Vec::new()),
            (Op::And, args) if is_negated => return Ok(args.iter().map(|&arg| vec![!arg]).collect()),
            (Op::And, args) => return Ok(vec![args.to_vec()]),
            (Op::Ite, &[test, then, otherwise]) => {
                let [then, otherwise] = [then, otherwise].map(|branch| branch.negated_if(is_negated));
                return Ok(vec![vec![then, test], vec![otherwise, !test]]);
            }
            (Op::Equal, &[string, word] | &[word, string])
                if word == self.empty
                    && let Some(side) = self.parameters[..2].iter().position(|&own| own == string) =>
            {
                return Ok(vec![vec![self.are_empty[side].negated_if(is_negated)]]);
            }
            (Op::Equal, &[output, value] | &[value, output])
                if !is_negated && output == self.parameters[OUTPUT] =>
            {
                way.output = Some(value);
            }
            (&Op::Related(index), _) if !is_negated && index >= self.first => way.call = Some(formula),
            _ => {}
        }
        let Some(excess) = terms.excess(formula)? else { return Ok(vec![Vec::new()]) };
        if let Some(&(choice, _)) = excess.parts.iter().find(|part| *terms.op(part.0) == Op::Ite) {
            let args = terms.node(choice).args.clone();
            let mut with = |branch| terms.substitute(formula, &mut FxHashMap::from_iter([(choice, branch)]));
            return Ok(vec![vec![with(args[1])?, args[0]], vec![with(args[2])?, !args[0]]]);
        }
        let factor = |head| excess.parts.iter().find(|part| part.0 == head).map_or(0, |part| part.1);
        let (codes, sign) = match (self.heads.map(factor), excess.parts.len()) {
            ([sign @ (1 | -1), 0], 1) => (&mut way.codes[INPUT], sign),
            ([0, sign @ (1 | -1)], 1) => (&mut way.codes[OUTPUT], sign),
            ([-1, sign @ 1] | [1, sign @ -1], 2) => (&mut way.codes[DIFFERENCE], sign),
            _ => return Ok(vec![Vec::new()]),
        };
        *codes = match sign {
            1 => *codes.start()..=(-excess.constant).min(*codes.end()),
            _ => excess.constant.max(*codes.start())..=*codes.end(),
        };
        Ok(vec![Vec::new()])
    }
}
