//! Tests candidate values against facts.

use automata::Char;
use budget::Result;

use crate::boolean::Search;
use crate::fact::{Constraint, Fact, Side};
use crate::program::apply;
use crate::text::{Text, Texts};
use crate::tools::Tools;

/// The first fact that the values break.
pub fn violated<'a>(
    tools: &mut Tools,
    search: &mut Search,
    facts: &[&'a Fact],
    texts: &Texts,
) -> Result<Option<&'a Fact>> {
    let budget = tools.budget;
    let word = |side: &Side| -> Result<Vec<Char>> {
        let word = Text::of_side(side, texts, budget)?.written()?;
        budget.spend(word.len() / 16)?;
        Ok(word)
    };
    for &fact in facts {
        let holds = match &fact.constraint {
            Constraint::Member(side, regex) => {
                tools.languages.regexes.matches(*regex, &word(side)?, tools.budget)?
            }
            Constraint::Equal(left, right) => word(left)? == word(right)?,
            Constraint::Differ(left, right) => {
                Text::of_side(left, texts, budget)?.length() != Text::of_side(right, texts, budget)?.length()
                    || word(left)? != word(right)?
            }
            Constraint::Avoid(whole, part) => {
                let (whole, part) = (word(whole)?, word(part)?);
                tools.budget.spend(whole.len() * (1 + part.len() / 64))?;
                !part.is_empty() && whole.windows(part.len()).all(|window| window != part)
            }
            Constraint::Code(side, code) => {
                matches!(word(side)?[..], [char] if search.value(tools.terms, *code) == char.into())
            }
            Constraint::Apply { result, function, args, .. } => {
                let args =
                    args.iter().map(|arg| Text::of_side(arg, texts, budget)).collect::<Result<Vec<_>>>()?;
                apply(tools, *function, &args.iter().collect::<Vec<_>>())?.written()? == word(result)?
            }
        };
        if !holds {
            return Ok(Some(fact));
        }
    }
    Ok(None)
}
