//! The values that a free variable is tried with, likeliest first. The lists grow on demand.

use automata::{Numbering, Regex, Regexes};
use budget::{Budget, Result};
use terms::{Evaluator, Int, Model, Op, Sort, Terms, Value};

use super::plan::Plan;
use super::words::{Tokens, Words};

pub struct Pools {
    /// For each level of a string variable, once asked for, the index of its language.
    language_of: Vec<Option<u32>>,
    languages: Numbering<Regex>,
    words: Vec<Words>,
    tokens: Option<Tokens>,
    numbers: Numbering<Int>,
    /// The numbers up to this one, and some of their opposites, are in the list.
    counted: i64,
}

impl Pools {
    pub fn new(levels: usize) -> Self {
        Self {
            language_of: vec![None; levels],
            languages: Numbering::default(),
            words: Vec::new(),
            tokens: None,
            numbers: Numbering::default(),
            counted: 0,
        }
    }

    pub fn value(
        &mut self,
        plan: &Plan,
        level: usize,
        rank: usize,
        terms: &Terms,
        regexes: &mut Regexes,
        budget: &Budget,
    ) -> Result<Option<Value>> {
        match plan.levels[level].variable.map(|variable| terms.sort(variable)) {
            Some(Sort::Int) => return Ok(Some(Value::Int(self.number(plan, rank, terms)))),
            Some(Sort::String) => {}
            _ => return Ok((rank < 2).then_some(Value::Bool(rank == 1))),
        }
        let index = match self.language_of[level] {
            Some(index) => index,
            None => {
                let language = language(plan, level, terms, regexes, budget)?;
                let (index, new) = self.languages.insert(language);
                if new {
                    self.words.push(Words::new(language));
                }
                *self.language_of[level].insert(index)
            }
        };
        let tokens = match &mut self.tokens {
            Some(tokens) => tokens,
            empty => empty.insert(Tokens::new(&plan.subterms, terms, budget)?),
        };
        Ok(self.words[index as usize].get(rank, tokens, regexes, budget)?.map(Value::Word))
    }

    /// The least numbers, then those in and next to the query, then the others.
    fn number(&mut self, plan: &Plan, rank: usize, terms: &Terms) -> Int {
        if self.numbers.keys().is_empty() {
            let constants = plan.subterms.iter().filter_map(|&term| terms.as_int(term));
            let near =
                constants.flat_map(|constant| [constant.clone(), constant + 1, constant - 1, -constant]);
            for number in [0, 1, 2, 3, -1].map(Int::from).into_iter().chain(near) {
                self.numbers.number(number);
            }
        }
        while self.numbers.keys().len() <= rank {
            self.counted += 1;
            self.numbers.number(self.counted.into());
            self.numbers.number((-self.counted / 4).into());
        }
        self.numbers[rank as u32].clone()
    }
}

/// What the assertions on the level's variable alone say of its language.
fn language(
    plan: &Plan,
    level: usize,
    terms: &Terms,
    regexes: &mut Regexes,
    budget: &Budget,
) -> Result<Regex> {
    let (level, mut parts) = (&plan.levels[level], Vec::new());
    let is_subject = |term| Some(term) == level.variable;
    for &(test, wanted) in &level.tests {
        let part = match (terms.op(test), terms.args(test)) {
            (Op::InRe, &[subject, regex]) if is_subject(subject) && terms.is_ground(regex) => {
                Evaluator::new(terms, &Model::default(), regexes, budget).regex(regex)?
            }
            (Op::Le, &[length, limit])
                if terms.op(length) == Op::Len && is_subject(terms.args(length)[0]) =>
            {
                let Some(limit) = terms.as_int(limit).and_then(|limit| u16::try_from(limit).ok()) else {
                    continue;
                };
                regexes.repeat(Regex::ANY, 0, Some(limit.into()))
            }
            _ => continue,
        };
        parts.push(if wanted { part } else { regexes.not(part) });
    }
    Ok(regexes.inter(&parts))
}
