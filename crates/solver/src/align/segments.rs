//! Restates facts over the segments of an arrangement.

use terms::Term;

use super::arrange::Arrangement;
use crate::fact::{self, Constraint, Fact, Side, Symbol};
use crate::reduce::factors;
use crate::tools::Tools;

/// The memberships and functions that the facts put on the segments; `None` if their shape refutes them.
pub fn over_segments(tools: &mut Tools, facts: &[&Fact], arrangement: &mut Arrangement) -> Option<Vec<Fact>> {
    if arrangement.contradictory {
        return None;
    }
    let spelled = |(segment, word): &(Term, Vec<automata::Char>)| Fact {
        constraint: Constraint::Member(
            arrangement.expand(&[Symbol::Var(*segment)]),
            tools.regexes().word(word),
        ),
        because: Term::TRUE,
    };
    let mut aligned: Vec<Fact> = arrangement.words.iter().map(spelled).collect();
    for fact in facts {
        let constraint = match &fact.constraint {
            Constraint::Equal(..) | Constraint::Code(..) => continue,
            Constraint::Member(..) | Constraint::Apply { .. } => {
                fact.constraint.map_sides(|side| arrangement.expand(side))
            }
            Constraint::Differ(left, right) | Constraint::Avoid(left, right) => {
                let is_differ = matches!(fact.constraint, Constraint::Differ(..));
                let is_broken = |left: &Side, right: &Side| {
                    left == right
                        || (!is_differ
                            && (right.is_empty() || left.windows(right.len()).any(|window| window == right)))
                };
                let (left, right) = (arrangement.expand(left), arrangement.expand(right));
                if is_broken(&left, &right) {
                    return None;
                }
                match against_word(tools, &left, &right, is_differ) {
                    Some(membership) => membership,
                    None => {
                        let before = arrangement.conditions.len();
                        let (left, right) = (
                            arrangement.without_empty(tools, &left),
                            arrangement.without_empty(tools, &right),
                        );
                        if is_broken(&left, &right) {
                            return None;
                        }
                        let Some(membership) = against_word(tools, &left, &right, is_differ) else {
                            arrangement.conditions.truncate(before);
                            continue;
                        };
                        membership
                    }
                }
            }
        };
        aligned.push(Fact { constraint, because: fact.because });
    }
    Some(aligned)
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
