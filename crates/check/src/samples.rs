//! Inputs made of the constants and the classes of letters that a query has.

use automata::pattern::{Pattern, Transform};
use automata::{Char, CharSet, Numbering, State, chars};
use fastrand::Rng;
use strings::Builder;
use terms::{Term, Word};

use crate::{Property, Question};

const MAX_TOKENS: usize = 200;
const MAX_LENGTH: usize = 40;
/// What string code tends to treat specially, whether or not the reading shows it.
const USUAL: [&str; 14] = ["a", "A", "0", " ", "\n", "<", "\"", "'", "\\", "/", ".", "&", "%", "é"];

/// A word that `pattern` is likely to match.
fn likely_match(pattern: &Pattern, random: &mut Rng, word: &mut Vec<Char>) {
    match pattern {
        _ if word.len() > MAX_LENGTH => {}
        Pattern::Set(set) if random.bool() => word.extend(set.pick()),
        Pattern::Set(set) => {
            word.extend(random.choice(set.ranges()).map(|(low, high)| if random.bool() { low } else { high }))
        }
        Pattern::Choice(parts) if !parts.is_empty() => {
            likely_match(&parts[random.usize(..parts.len())], random, word)
        }
        Pattern::Repeat { body, min, max, .. } => {
            let rounds =
                (min.saturating_add(random.u32(0..3))).min(max.unwrap_or(u32::MAX)).min(MAX_LENGTH as u32);
            (0..rounds).for_each(|_| likely_match(body, random, word));
        }
        Pattern::Look { .. } => {}
        _ => pattern.parts().iter().for_each(|part| likely_match(part, random, word)),
    }
}

fn tokens(question: &Question, text: &Builder, query: &[Term], random: &mut Rng) -> Vec<Vec<Char>> {
    let (mut patterns, mut words) = (Vec::new(), Vec::new());
    if let Property::Never(test) | Property::Always(test) = &question.property {
        patterns.push(test.pattern.clone());
    }
    patterns.extend(question.assumptions.iter().map(|assumption| assumption.1.pattern.clone()));
    for term in text.terms.subterms(query) {
        words.extend(text.terms.as_word(term).map(|word| word.to_vec()));
        match text.terms.as_transform(term).map(|transform| &**transform) {
            Some(Transform::Replace { pattern, .. }) => patterns.push(pattern.clone()),
            Some(Transform::Translate(translation)) => words.extend(
                translation
                    .entries()
                    .iter()
                    .step_by(1 + translation.entries().len() / 8)
                    .map(|entry| entry.0.clone()),
            ),
            Some(Transform::Machine(machine)) => {
                let mut sets = Numbering::<CharSet>::default();
                (0..machine.state_count() as State)
                    .flat_map(|state| machine.moves(state))
                    .for_each(|step| _ = sets.number(step.input));
                patterns.extend(sets.keys().iter().take(24).copied().map(Pattern::Set));
            }
            None => {}
        }
    }
    let mut all = Numbering::default();
    let matches = patterns.iter().flat_map(|pattern| [pattern; 3]).map(|pattern| {
        let mut word = Vec::new();
        likely_match(pattern, random, &mut word);
        word
    });
    let alphabet = question.alphabet();
    for word in matches.chain(USUAL.map(chars)).chain(words) {
        if (1..=MAX_LENGTH).contains(&word.len()) && word.iter().all(|&letter| alphabet.contains(letter)) {
            all.number(word);
        }
    }
    all.keys().iter().take(MAX_TOKENS).cloned().collect()
}

/// About `count` lists of inputs, the simplest first. They are the same on every run.
pub(crate) fn of(question: &Question, text: &Builder, query: &[Term], count: usize) -> Vec<Vec<Word>> {
    let mut random = Rng::with_seed(1);
    let (tokens, arity) = (tokens(question, text, query, &mut random), question.first().parameters.len());
    let mut samples = Numbering::default();
    samples.number(vec![Word::from([]); arity]);
    tokens.iter().take(count / 2).for_each(|token| _ = samples.number(vec![Word::from(&token[..]); arity]));
    for round in 0..count.saturating_sub(samples.keys().len()) {
        let mut input = || {
            let mut word = Vec::new();
            for _ in 0..random.usize(0..=2 + 4 * round / count) + usize::from(arity == 1) {
                // A token inside another is what gets past a filter that removes it.
                let at = if random.u8(..4) == 0 { random.usize(..=word.len()) } else { word.len() };
                word.splice(at..at, random.choice(&tokens).cloned().unwrap_or_default());
            }
            Word::from(word)
        };
        samples.number((0..arity).map(|_| input()).collect());
    }
    samples.keys().to_vec()
}
