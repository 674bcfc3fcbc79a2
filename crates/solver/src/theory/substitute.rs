//! Replaces variables that equal another variable or a word. Each fact keeps, in its reason, only
//! the equations on the way from its own variables to their replacements.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use budget::{Budget, Result};
use terms::{Term, TermMap, TermSet, Terms};

use crate::fact::{Constraint, Fact, Side, Symbol, letters, lone_variable};

/// For each replaced variable, what it equals and why.
pub type Substitution = TermMap<(Side, Term)>;

pub fn substitute(
    terms: &mut Terms,
    facts: Vec<Fact>,
    measured: &TermSet,
    budget: &Budget,
) -> Result<(Vec<Fact>, Substitution)> {
    let mut aliases: TermMap<Vec<(Term, Term)>> = TermMap::default();
    let (mut constants, mut aliased) = (Vec::new(), Vec::new());
    for fact in &facts {
        let Constraint::Equal(left, right) = &fact.constraint else { continue };
        match (lone_variable(left), lone_variable(right)) {
            (Some(left), Some(right)) => {
                aliases.entry(left).or_default().push((right, fact.because));
                aliases.entry(right).or_default().push((left, fact.because));
                aliased.extend([left, right]);
            }
            (Some(variable), None) if letters(right).is_some() => {
                constants.push((variable, right.clone(), fact.because))
            }
            _ => {}
        }
    }
    if constants.is_empty() && aliased.is_empty() {
        return Ok((facts, Substitution::default()));
    }
    // A word stands for its class if there is one; else a measured variable does, so that its length is kept.
    aliased.sort_by_key(|variable| !measured.contains(variable));
    let representatives =
        aliased.into_iter().map(|variable| (variable, vec![Symbol::Var(variable)], Term::TRUE));
    let mut substitution = Substitution::default();
    for (root, side, because) in constants.into_iter().chain(representatives) {
        let mut reached = VecDeque::from([(root, because)]);
        while let Some((variable, because)) = reached.pop_front() {
            if let Entry::Vacant(entry) = substitution.entry(variable) {
                budget.spend(1 + side.len() / 8)?;
                entry.insert((side.clone(), because));
                let next = aliases
                    .get(&variable)
                    .into_iter()
                    .flatten()
                    .filter(|next| !substitution.contains_key(&next.0));
                reached.extend(next.map(|&(next, equation)| (next, terms.and(&[because, equation]))));
            }
        }
    }
    substitution.retain(|variable, (side, _)| lone_variable(side) != Some(*variable));

    let mut rewritten = Vec::with_capacity(facts.len());
    for fact in facts {
        if fact.constraint.variables().all(|variable| !substitution.contains_key(&variable)) {
            rewritten.push(fact);
            continue;
        }
        let mut reasons = vec![fact.because];
        let constraint = fact.constraint.try_map_sides(|side| {
            let mut replaced = Side::new();
            for &symbol in side {
                if let Symbol::Var(variable) = symbol
                    && let Some((by, because)) = substitution.get(&variable)
                {
                    budget.spend(by.len() / 8)?;
                    replaced.extend(by);
                    reasons.push(*because);
                } else {
                    replaced.push(symbol);
                }
            }
            Ok(replaced)
        })?;
        if !matches!(&constraint, Constraint::Equal(left, right) if left == right) {
            rewritten.push(Fact { constraint, because: terms.and(&reasons) });
        }
    }
    Ok((rewritten, substitution))
}
