//! What one side of an equation says of the languages on the other.

use automata::Lang;
use budget::Result;

use super::Symbol;
use crate::tools::Tools;

/// Keeps the words that each unknown of `side` can be when all other occurrences choose freely.
pub fn narrow_side(
    tools: &mut Tools,
    languages: &mut [Lang],
    side: &[Symbol],
    other: &[Symbol],
) -> Result<()> {
    let (store, budget) = (&mut *tools.languages, tools.budget);
    let [parts, other] = [side, other].map(|word| {
        let language = |symbol: &Symbol| {
            symbol.as_letter().map_or_else(|| languages[symbol.index()], |letter| store.word(&[letter]))
        };
        word.iter().map(language).collect::<Vec<Lang>>()
    });
    let whole = store.concat(&other, budget)?;
    let (nfa, mut states) = (store.nfa(whole).clone(), vec![0]);
    for (index, (symbol, &part)) in side.iter().zip(&parts).enumerate() {
        let mut steps = Vec::new();
        for from in states {
            steps.extend(nfa.reach(from, store.nfa(part), budget)?.into_iter().map(|to| (from, to)));
        }
        if let Some(unknown) = symbol.as_unknown() {
            let (rest, mut pieces) = (store.concat(&parts[index + 1..], budget)?, Vec::new());
            for &(from, to) in &steps {
                if store.segment(whole, to, None, rest, budget)? != Lang::NONE {
                    pieces.push(store.segment(whole, from, Some(to), part, budget)?);
                }
            }
            let allowed = store.union(&pieces, budget)?;
            languages[unknown] = store.intersect(languages[unknown], allowed, budget)?;
        }
        states = steps.into_iter().map(|step| step.1).collect();
        states.sort_unstable();
        states.dedup();
    }
    Ok(())
}
