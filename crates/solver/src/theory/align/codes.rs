//! Codes of letters in an alignment: each belongs to one segment of length one, or to a constant.

use automata::{Char, CharSet, Output};
use budget::Result;
use terms::Term;

use super::arrange::Arrangement;
use crate::boolean::Search;
use crate::fact::{Constraint, Fact, Symbol};
use crate::function::Function;
use crate::ranges::in_set;
use crate::tools::Tools;

pub struct Coded {
    segment: Term,
    code: Term,
    letter: Char,
}

pub enum Codes {
    /// The segments that have a code.
    Placed(Vec<Coded>),
    /// An equation between codes that the model breaks.
    MustAgree(Term),
}

pub fn coded_segments(
    tools: &mut Tools,
    search: &mut Search,
    facts: &[&Fact],
    arrangement: &mut Arrangement,
) -> Result<Codes> {
    let mut coded: Vec<Coded> = Vec::new();
    for fact in facts {
        let &Constraint::Code(ref side, code) = &fact.constraint else { continue };
        let side = arrangement.expand(side, tools.budget)?;
        let known = match side.iter().find(|&&symbol| arrangement.size(symbol) > 0) {
            Some(&Symbol::Char(letter)) => tools.terms.int(letter),
            Some(&Symbol::Var(segment)) => {
                arrangement.require_length(tools, segment, 1);
                let earlier =
                    coded.iter().find(|earlier| earlier.segment == segment).map(|earlier| earlier.code);
                let letter = Char::try_from(search.value(tools.terms, code)).unwrap_or(0);
                if earlier.is_none() {
                    coded.push(Coded { segment, code, letter });
                }
                earlier.unwrap_or(code)
            }
            None => continue,
        };
        let same = tools.terms.eq(code, known);
        if !search.holds(tools.terms, same) {
            return Ok(Codes::MustAgree(same));
        }
    }
    Ok(Codes::Placed(coded))
}

/// Keeps each coded segment to its letter in the model or, if not `precise`, to all the letters that
/// the facts cannot tell from it.
pub fn restrict(
    tools: &mut Tools,
    coded: &[Coded],
    precise: bool,
    facts: &mut Vec<Fact>,
    arrangement: &mut Arrangement,
) -> Result<()> {
    let sets = if precise || coded.is_empty() { Vec::new() } else { mentioned_sets(tools, facts)? };
    for &Coded { segment, code, letter } in coded {
        let widest = if precise { CharSet::single(letter) } else { CharSet::ALL };
        let class = sets
            .iter()
            .fold(widest, |class, &set| if set.contains(letter) { class & set } else { class - set });
        arrangement.conditions.push(in_set(tools.terms, code, class));
        facts.push(Fact {
            constraint: Constraint::Member(vec![Symbol::Var(segment)], tools.regexes().set(class)),
            because: Term::TRUE,
        });
    }
    Ok(())
}

fn mentioned_sets(tools: &mut Tools, facts: &[Fact]) -> Result<Vec<CharSet>> {
    let mut sets = Vec::new();
    for fact in facts {
        match fact.constraint {
            Constraint::Member(_, regex) => {
                let lang = tools.languages.regex(regex, tools.budget)?;
                sets.extend(tools.languages.nfa(lang).all_edges().iter().map(|edge| edge.set));
            }
            Constraint::Apply { function, .. } => {
                let letters = fact.constraint.sides().flatten();
                sets.extend(letters.filter_map(|symbol| {
                    if let Symbol::Char(char) = symbol { Some(CharSet::single(*char)) } else { None }
                }));
                let Function::Transducer(index) = function else { continue };
                let transducer = tools.functions.transducer(index);
                for step in (0..transducer.state_count() as u32).flat_map(|state| transducer.moves(state)) {
                    sets.push(step.input);
                    sets.extend(transducer.output(step).iter().filter_map(|&item| match item {
                        Output::Char(char) => Some(CharSet::single(char)),
                        Output::Input(offset) => Some(step.input.shifted(offset)),
                        Output::Insert(_) => None,
                    }));
                }
            }
            _ => {}
        }
    }
    tools.budget.spend(sets.len())?;
    Ok(sets)
}
