//! Turns an equation into a membership where one side is only a pattern: its variables occur nowhere
//! else but in memberships, and their lengths do not matter.

use automata::{Lang, Regex};
use budget::Result;
use terms::{Term, TermMap, TermSet};

use crate::fact::{Constraint, Fact, Side, Symbol, letters, lone_variable, runs, variables};
use crate::program::split;
use crate::text::{Text, Texts};
use crate::tools::Tools;

/// The pattern's pieces, each with its language, get their values from `whole`.
pub struct Absorbed {
    whole: Side,
    pieces: Vec<(Option<Term>, Regex)>,
}

pub fn absorb(tools: &mut Tools, facts: Vec<Fact>, measured: &TermSet) -> (Vec<Fact>, Vec<Absorbed>) {
    let mut equations: Vec<usize> =
        (0..facts.len()).filter(|&index| matches!(facts[index].constraint, Constraint::Equal(..))).collect();
    if equations.is_empty() {
        return (facts, Vec::new());
    }
    let mut facts: Vec<Option<Fact>> = facts.into_iter().map(Some).collect();
    let (mut uses, mut definitions) = (TermMap::<usize>::default(), TermMap::<usize>::default());
    let mut memberships: TermMap<Vec<usize>> = TermMap::default();
    for (index, fact) in facts.iter().flatten().enumerate() {
        let defined = match &fact.constraint {
            Constraint::Member(side, _) if let Some(variable) = lone_variable(side) => {
                memberships.entry(variable).or_default().push(index);
                continue;
            }
            Constraint::Equal(left, right) => lone_variable(left).or(lone_variable(right)),
            Constraint::Apply { result, .. } => lone_variable(result),
            _ => None,
        };
        defined.into_iter().for_each(|variable| *definitions.entry(variable).or_default() += 1);
        fact.constraint.variables().for_each(|variable| *uses.entry(variable).or_default() += 1);
    }
    let size =
        |index: &usize| facts[*index].as_ref().map_or(0, |fact| fact.constraint.sides().map(Vec::len).sum());
    equations.sort_by_key(size);

    let mut absorbed = Vec::new();
    for index in equations {
        let Some(Fact { constraint: Constraint::Equal(left, right), because }) = &facts[index] else {
            continue;
        };
        let is_pattern = |side: &Side, whole: &Side| {
            // A variable's only definition is left to the backward pass, which runs constants faster.
            let is_definition =
                lone_variable(whole).is_some_and(|variable| definitions.get(&variable) == Some(&1));
            !is_definition
                && variables(side).next().is_some()
                && variables(side).all(|variable| uses[&variable] == 1 && !measured.contains(&variable))
        };
        let candidates =
            [(left, right), (right, left)].into_iter().filter(|(side, whole)| is_pattern(side, whole));
        let Some((pattern, whole)) = candidates.min_by_key(|(side, _)| side.len()) else { continue };
        let (pattern, whole, mut reasons) = (pattern.clone(), whole.clone(), vec![*because]);
        let mut pieces = Vec::new();
        for run in runs(&pattern) {
            let Symbol::Var(variable) = run[0] else {
                pieces.push((None, tools.regexes().word(&letters(run).unwrap_or_default())));
                continue;
            };
            let mut languages = Vec::new();
            for membership in memberships.remove(&variable).unwrap_or_default() {
                if let Some(Fact { constraint: Constraint::Member(_, regex), because }) =
                    facts[membership].take()
                {
                    languages.push(regex);
                    reasons.push(because);
                }
            }
            pieces.push((Some(variable), tools.regexes().inter(&languages)));
        }
        let regex = tools.regexes().sequence(&pieces.iter().map(|piece| piece.1).collect::<Vec<_>>());
        if let Some(variable) = lone_variable(&whole) {
            memberships.entry(variable).or_default().push(index);
            for counts in [&mut uses, &mut definitions] {
                counts.entry(variable).and_modify(|count| *count = count.saturating_sub(1));
            }
        }
        facts[index] = Some(Fact {
            constraint: Constraint::Member(whole.clone(), regex),
            because: tools.terms.and(&reasons),
        });
        absorbed.push(Absorbed { whole, pieces });
    }
    (facts.into_iter().flatten().collect(), absorbed)
}

impl Absorbed {
    pub fn variables(&self) -> impl Iterator<Item = Term> {
        self.pieces.iter().filter_map(|piece| piece.0)
    }

    pub fn assign(&self, tools: &mut Tools, texts: &mut Texts) -> Result<()> {
        let whole = Text::of_side(&self.whole, texts, tools.budget)?;
        if let [(Some(variable), _)] = self.pieces[..] {
            texts.insert(variable, whole);
            return Ok(());
        }
        let languages = self
            .pieces
            .iter()
            .map(|piece| tools.languages.regex(piece.1, tools.budget))
            .collect::<Result<Vec<Lang>>>()?;
        for (piece, word) in self.pieces.iter().zip(split(tools, &whole.written()?, &languages)?) {
            texts.extend(piece.0.map(|variable| (variable, word.into())));
        }
        Ok(())
    }
}
