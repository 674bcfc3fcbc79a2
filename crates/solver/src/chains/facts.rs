//! Finds equations and disequations between two chains among the facts of one component, and solves
//! each under the memberships of all strings that are computed from the same input.

use automata::{Agreement, Pair, Regex, Transducer};
use budget::Result;
use terms::{Term, TermMap, TermSet};

use super::{Stage, attempt, compose};
use crate::fact::{Constraint, Fact, Symbol, letters, lone_variable};
use crate::function::Function;
use crate::program::{Measure, Program, Solution};
use crate::text::Texts;
use crate::tools::Tools;

pub enum Compared<'a> {
    Conflict(Vec<&'a Fact>),
    /// They satisfy one of the relations; the caller tests the other facts.
    Candidate(Texts),
}

/// Some stages on a variable.
#[derive(Clone)]
struct Link {
    source: Term,
    stages: Vec<Stage>,
}

impl Link {
    /// Reads a side in which one variable stands once.
    fn of(side: &[Symbol]) -> Option<Self> {
        let at = side.iter().position(|symbol| matches!(symbol, Symbol::Var(_)))?;
        let (before, after) = (letters(&side[..at])?, letters(&side[at + 1..])?);
        let stages = (side.len() > 1).then_some(Stage::Surround(before, after));
        Some(Self { source: lone_variable(&side[at..=at])?, stages: stages.into_iter().collect() })
    }

    fn then(mut self, stage: Stage) -> Self {
        self.stages.push(stage);
        self
    }
}

struct Relation<'a> {
    sides: [Link; 2],
    equal: bool,
    fact: &'a Fact,
}

/// The definitions form trees. The root of each is an input, as far as this procedure can tell.
#[derive(Default)]
struct Forest<'a> {
    definitions: TermMap<(Link, &'a Fact)>,
    relations: Vec<Relation<'a>>,
    /// Links that end in a filter.
    conditions: Vec<(Link, &'a Fact)>,
}

/// `None` if the facts relate no two chains, or if this much effort settles nothing.
pub fn compare<'a>(tools: &mut Tools, facts: &[&'a Fact]) -> Result<Option<Compared<'a>>> {
    let (forest, budget) = (Forest::new(tools, facts), tools.budget);
    let mut candidate = None;
    for relation in &forest.relations {
        let work = tools.effort / 2 / forest.relations.len() as u64;
        match attempt(budget, work, || forest.solve(tools, relation, facts))?.flatten() {
            Some(Compared::Conflict(core)) => return Ok(Some(Compared::Conflict(core))),
            found => candidate = candidate.or(found),
        }
    }
    Ok(candidate)
}

impl<'a> Forest<'a> {
    fn new(tools: &mut Tools, facts: &[&'a Fact]) -> Self {
        let (mut forest, mut defined) = (Self::default(), Vec::new());
        // Applications come first, since only an equation can be read in both directions.
        let (applications, others): (Vec<&Fact>, Vec<&Fact>) =
            facts.iter().partition(|fact| fact.constraint.is_apply());
        for fact in applications.into_iter().chain(others) {
            defined.extend(forest.add(tools, fact));
        }
        // A definition that closes a cycle is an equation between its variable and a chain on it.
        let mut walk_of = TermMap::default();
        for (walk, mut variable) in defined.into_iter().enumerate() {
            while let Some((link, _)) = forest.definitions.get(&variable) {
                match walk_of.insert(variable, walk) {
                    None => variable = link.source,
                    Some(earlier) if earlier == walk => {
                        let own = Link { source: variable, stages: Vec::new() };
                        let removed = forest.definitions.remove(&variable);
                        forest.relations.extend(removed.map(|(link, fact)| Relation {
                            sides: [own, link],
                            equal: true,
                            fact,
                        }));
                    }
                    Some(_) => break,
                }
            }
        }
        forest
    }

    /// Files the fact, and returns the variable that it defines.
    fn add(&mut self, tools: &mut Tools, fact: &'a Fact) -> Option<Term> {
        let (mut sides, equal) = match &fact.constraint {
            Constraint::Apply { result, function: Function::Transducer(index), args, .. } => {
                let words =
                    args[1..].iter().map(|arg| letters(arg).map(Into::into)).collect::<Option<_>>()?;
                let link = Link::of(&args[0])?.then(Stage::Apply(*index, words));
                if let Some(word) = letters(result) {
                    self.conditions.push((link.then(Stage::Filter(tools.regexes().word(&word))), fact));
                    return None;
                }
                ([Link::of(result)?, link], true)
            }
            Constraint::Equal(left, right) => ([Link::of(left)?, Link::of(right)?], true),
            Constraint::Differ(left, right) => ([Link::of(left)?, Link::of(right)?], false),
            Constraint::Member(side, language) => {
                self.conditions.push((Link::of(side)?.then(Stage::Filter(*language)), fact));
                return None;
            }
            _ => return None,
        };
        let is_undefined =
            |link: &Link| link.stages.is_empty() && !self.definitions.contains_key(&link.source);
        if !is_undefined(&sides[0]) {
            sides.reverse();
        }
        if equal && is_undefined(&sides[0]) {
            let [Link { source: variable, .. }, link] = sides;
            self.definitions.insert(variable, (link, fact));
            return Some(variable);
        }
        self.relations.push(Relation { sides, equal, fact });
        None
    }

    /// The variable and those that it is computed from, the input last.
    fn ancestry(&self, variable: Term) -> Vec<Term> {
        std::iter::successors(Some(variable), |variable| Some(self.definitions.get(variable)?.0.source))
            .collect()
    }

    fn solve(
        &self,
        tools: &mut Tools,
        relation: &Relation<'a>,
        facts: &[&'a Fact],
    ) -> Result<Option<Compared<'a>>> {
        let budget = tools.budget;
        let paths = relation.sides.each_ref().map(|side| self.ancestry(side.source));
        let input = paths[0][paths[0].len() - 1];
        budget.spend(paths[0].len() + paths[1].len())?;
        if paths[1].last() != Some(&input) {
            return Ok(None);
        }
        // A membership on the way is a stage of the chain. One elsewhere only narrows its domain.
        let on_the_way: TermSet = paths.iter().flatten().copied().collect();
        let (mut core, mut filters, mut elsewhere) =
            (vec![relation.fact], TermMap::<Regex>::default(), Vec::new());
        for (link, fact) in &self.conditions {
            if let ([Stage::Filter(language)], true) = (&link.stages[..], on_the_way.contains(&link.source)) {
                let all = filters.entry(link.source).or_insert(Regex::ALL);
                *all = tools.regexes().inter(&[*all, *language]);
            } else {
                let path = self.ancestry(link.source);
                budget.spend(path.len())?;
                if path.last() != Some(&input) {
                    continue;
                }
                elsewhere.push(link);
            }
            core.push(fact);
        }
        let mut left = self.transducer(tools, &relation.sides[0], &mut filters, &mut core)?;
        let right = self.transducer(tools, &relation.sides[1], &mut filters, &mut core)?;
        for link in elsewhere {
            left = left.within(&self.transducer(tools, link, &mut filters, &mut core)?, budget)?;
        }
        let pair = Pair::new(&left, &right, budget)?;
        let solution = match relation.equal {
            true if let Agreement::On(word) = pair.agreement(budget)? => Some(word),
            true => None,
            false => pair.difference(budget)?,
        };
        let Some(word) = solution else { return Ok(Some(Compared::Conflict(core))) };
        let constraint = Constraint::Member(vec![Symbol::Var(input)], tools.regexes().word(&word));
        let pinned = Fact { constraint, because: Term::TRUE };
        Ok(match Program::new(tools, &[facts, &[&pinned]].concat(), &Measure::default()).solve(tools)? {
            Solution::Values(values) => Some(Compared::Candidate(values)),
            Solution::Conflict(_) | Solution::Unfinished => None,
        })
    }

    /// The chain from the input to the end of `link`. It uses up the filters on its way.
    fn transducer(
        &self,
        tools: &mut Tools,
        link: &Link,
        filters: &mut TermMap<Regex>,
        core: &mut Vec<&'a Fact>,
    ) -> Result<Transducer> {
        let mut stages = Vec::new();
        for variable in self.ancestry(link.source).into_iter().rev() {
            if let Some((definition, fact)) = self.definitions.get(&variable) {
                stages.extend_from_slice(&definition.stages);
                core.push(fact);
            }
            stages.extend(filters.remove(&variable).map(Stage::Filter));
        }
        compose(tools, stages.iter().chain(&link.stages))
    }
}
