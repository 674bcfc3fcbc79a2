//! Builds one transducer for a chain of functions.
//!
//! The results may be partial: [`Transducer::filter`] has no run outside its language. They are still
//! functional, which is all that the comparisons in `pair` need. No operand may write `Output::Insert`.

use std::borrow::Cow;

use budget::{Budget, Result, Stop};
use smallvec::SmallVec;

use super::{Output, Transducer};
use crate::{Char, CharSet, Regex, Regexes, State};

/// The most moves and outputs of a composition.
const SIZE_LIMIT: usize = 1 << 22;
const TOO_LARGE: Stop = Stop::TooLarge("a chain of replacements needs too large a transducer");

const COPY: [Output; 1] = [Output::Input(0)];

/// One way for the second transducer to read what the first wrote on one move.
#[derive(Clone)]
struct Run {
    /// The letters that the first may have read.
    input: CharSet,
    state: State,
    output: SmallVec<[Output; 6]>,
}

fn constants(word: &[Char]) -> impl Iterator<Item = Output> {
    word.iter().map(|&letter| Output::Char(letter))
}

impl Transducer {
    /// Writes `before`, the input and `after`.
    pub fn surround(before: &[Char], after: &[Char], budget: &Budget) -> Result<Self> {
        Self::explore(before, budget, |unwritten, moves| {
            moves.add(CharSet::ALL, &constants(unwritten).chain(COPY).collect::<Vec<_>>(), &[]);
            moves.accept(&constants(unwritten).chain(constants(after)).collect::<Vec<_>>());
            Ok(())
        })
    }

    /// Copies the words of `language`, and has no run on others.
    pub fn filter(regexes: &mut Regexes, language: Regex, budget: &Budget) -> Result<Self> {
        Self::explore(language, budget, |rest, moves| {
            for &(input, to) in regexes.edges(rest, budget)? {
                moves.add(input, &COPY, to);
            }
            if regexes.nullable(rest) {
                moves.accept(&[]);
            }
            if moves.built.size() > SIZE_LIMIT { Err(TOO_LARGE) } else { Ok(()) }
        })
    }

    /// Writes `words[index]` in place of each `Output::Insert(index)`.
    pub fn bind(&self, words: &[&[Char]], budget: &Budget) -> Result<Self> {
        let bound = |outputs: &[Output]| {
            let mut bound = SmallVec::<[Output; 8]>::new();
            for &output in outputs {
                match output {
                    Output::Insert(index) => bound.extend(constants(words[index as usize])),
                    _ => bound.push(output),
                }
            }
            budget.spend(bound.len() / 4).map(|()| bound)
        };
        Self::explore(0, budget, |state, moves| {
            for step in self.moves(state) {
                moves.add(step.input, &bound(self.output(step))?, step.to);
            }
            if let Some(ending) = self.ending(state) {
                moves.accept(&bound(ending)?);
            }
            if moves.built.size() > SIZE_LIMIT { Err(TOO_LARGE) } else { Ok(()) }
        })
    }

    /// Applies the stages in order. Only the states that an input reaches are built, and they are
    /// reduced after each stage.
    pub fn chain(stages: &[&Self], budget: &Budget) -> Result<Self> {
        let mut whole: Option<Cow<Self>> = None;
        for group in stages.chunk_by(|one, next| one.state_count() == 1 && next.state_count() == 1) {
            let next = Self::balanced(group, budget)?;
            whole = Some(match whole {
                Some(whole) => Cow::Owned(whole.then(&next, budget)?),
                None => next,
            });
        }
        whole.map_or_else(|| Self::surround(&[], &[], budget), |whole| Ok(whole.into_owned()))
    }

    /// Stages of one state compose to one state, so halving costs nothing and avoids quadratic work.
    fn balanced<'a>(stages: &[&'a Self], budget: &Budget) -> Result<Cow<'a, Self>> {
        if let [only] = stages {
            return Ok(Cow::Borrowed(only));
        }
        let (front, back) = stages.split_at(stages.len() / 2);
        Self::balanced(front, budget)?.then(&*Self::balanced(back, budget)?, budget).map(Cow::Owned)
    }

    /// The same function, on only those inputs on which `domain` has a run.
    pub fn within(&self, domain: &Self, budget: &Budget) -> Result<Self> {
        let filter = Self::explore(0, budget, |state, moves| {
            domain.moves(state).iter().for_each(|step| moves.add(step.input, &COPY, step.to));
            if domain.ending(state).is_some() {
                moves.accept(&[]);
            }
            Ok(())
        })?;
        filter.reduced(budget)?.then(self, budget)
    }

    /// Applies `self`, then `second`.
    pub fn then(&self, second: &Self, budget: &Budget) -> Result<Self> {
        let mut runs = Vec::new();
        let product = Self::explore((0, 0), budget, |(first, state), moves| {
            for step in self.moves(first) {
                second.read(state, step.input, self.output(step), &mut runs, budget)?;
                for run in &runs {
                    moves.add(run.input, &run.output, (step.to, run.state));
                }
                if moves.built.size() > SIZE_LIMIT {
                    return Err(TOO_LARGE);
                }
            }
            if let Some(ending) = self.ending(first) {
                second.read(state, CharSet::ALL, ending, &mut runs, budget)?;
                if let Some(whole) =
                    runs.iter().find_map(|run| Some([&run.output, second.ending(run.state)?].concat()))
                {
                    moves.accept(&whole);
                }
            }
            Ok(())
        })?;
        if product.state_count() == 1 { Ok(product) } else { product.reduced(budget) }
    }

    /// Fills `runs` with the ways to read `text` from `state`, where `text` speaks of a letter of `input`.
    fn read(
        &self,
        state: State,
        input: CharSet,
        text: &[Output],
        runs: &mut Vec<Run>,
        budget: &Budget,
    ) -> Result<()> {
        runs.clear();
        runs.push(Run { input, state, output: SmallVec::new() });
        for &item in text {
            let old = runs.len();
            for index in 0..old {
                let (Run { input, state, .. }, mut written) = (&runs[index], None);
                let (input, moves) = (*input, self.moves(*state));
                budget.spend(1 + moves.len() / 8)?;
                let known = runs[index].output.len();
                let image = if let Output::Input(offset) = item { input.shifted(offset) } else { input };
                for step in moves {
                    let input = match item {
                        Output::Input(offset) => match image & step.input {
                            common if common.is_empty() => continue,
                            common if common == image => input,
                            common => common.shifted(-offset),
                        },
                        Output::Char(letter) if step.input.contains(letter) => input,
                        _ => continue,
                    };
                    // Two runs that meet write the same, or neither can end well.
                    if runs[old..].iter().any(|run| (run.state, run.input) == (step.to, input)) {
                        continue;
                    }
                    let mut output = match written.replace(runs.len()) {
                        None => std::mem::take(&mut runs[index].output),
                        Some(sibling) => SmallVec::from_slice(&runs[sibling].output[..known]),
                    };
                    output.extend(self.output(step).iter().map(|&output| match (output, item) {
                        (Output::Input(more), Output::Input(offset)) => Output::Input(offset + more),
                        (Output::Input(more), Output::Char(letter)) => {
                            Output::Char(letter.wrapping_add_signed(more))
                        }
                        _ => output,
                    }));
                    if output.len() > SIZE_LIMIT {
                        return Err(TOO_LARGE);
                    }
                    budget.spend(self.output(step).len() / 4)?;
                    runs.push(Run { input, state: step.to, output });
                }
            }
            runs.drain(..old);
        }
        Ok(())
    }
}
