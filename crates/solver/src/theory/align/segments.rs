//! Restates facts over the segments of an arrangement.

use budget::Result;
use terms::Term;

use super::arrange::Arrangement;
use crate::fact::{self, Constraint, Fact, Side, Symbol};
use crate::reduce::factors;
use crate::tools::Tools;

/// The memberships and functions that the facts put on the segments; `None` if their shape refutes them.
pub fn over_segments(
    tools: &mut Tools,
    facts: &[&Fact],
    arrangement: &mut Arrangement,
) -> Result<Option<Vec<Fact>>> {
    if arrangement.contradictory {
        return Ok(None);
    }
    let (mut aligned, budget) = (Vec::new(), tools.budget);
    for (segment, word) in &arrangement.words {
        let side = arrangement.expand(&[Symbol::Var(*segment)], budget)?;
        aligned.push(Fact {
            constraint: Constraint::Member(side, tools.regexes().word(word)),
            because: Term::TRUE,
        });
    }
    for fact in
        facts.iter().filter(|fact| !matches!(fact.constraint, Constraint::Equal(..) | Constraint::Code(..)))
    {
        let mut constraint = fact.constraint.try_map_sides(|side| arrangement.expand(side, budget))?;
        if let Constraint::Differ(left, right) | Constraint::Avoid(left, right) = &constraint {
            let is_differ = matches!(constraint, Constraint::Differ(..));
            let mut restated = restate(tools, left, right, is_differ)?;
            if let Restated::Open = restated {
                // It may be settled once the segments that are empty in the model stay so.
                let conditions = arrangement.conditions.len();
                let [left, right] = [left, right].map(|side| arrangement.without_empty(tools, side));
                restated = restate(tools, &left, &right, is_differ)?;
                if let Restated::Open = restated {
                    arrangement.conditions.truncate(conditions);
                }
            }
            constraint = match restated {
                Restated::False => return Ok(None),
                Restated::Member(membership) => membership,
                Restated::Open => continue,
            };
        }
        aligned.push(Fact { constraint, because: fact.because });
    }
    Ok(Some(aligned))
}

/// What a disequality or a negated `contains` comes to.
enum Restated {
    False,
    Member(Constraint),
    Open,
}

fn restate(tools: &mut Tools, left: &Side, right: &Side, is_differ: bool) -> Result<Restated> {
    tools.budget.spend(if is_differ { 0 } else { left.len() * right.len() / 64 })?;
    let occurs = || right.is_empty() || left.windows(right.len()).any(|window| window == right);
    if left == right || (!is_differ && occurs()) {
        return Ok(Restated::False);
    }
    Ok(against_word(tools, left, right, is_differ).map_or(Restated::Open, Restated::Member))
}

/// A disequality or a negated `contains` as a membership, if one side is a word.
fn against_word(tools: &mut Tools, left: &Side, right: &Side, is_differ: bool) -> Option<Constraint> {
    let regexes = tools.regexes();
    let (side, banned) = match (fact::letters(left), fact::letters(right)) {
        (_, Some(word)) => {
            let word = regexes.word(&word);
            (left, if is_differ { word } else { regexes.containing(word) })
        }
        (Some(word), None) => (right, if is_differ { regexes.word(&word) } else { factors(regexes, &word) }),
        (None, None) => return None,
    };
    Some(Constraint::Member(side.clone(), regexes.not(banned)))
}
