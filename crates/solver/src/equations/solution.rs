//! Turns a solved system into words. The rules on the way to it, undone last to first, give the
//! query's unknowns; each loop on the way may be taken any number of times, which the arithmetic chooses.

use automata::{Char, CharSet, Lang};
use budget::Result;
use terms::{MAX_WORD, Sort, Term};

use super::graph::{Graph, Node};
use super::lengths::Lengths;
use super::system::Rule;
use crate::flat::{Answer, Context, Symbol};

/// Only the loops nearest to the root are offered to the arithmetic.
const MAX_LOOPS: usize = 16;

pub enum Attempt {
    /// The arithmetic allows no solution of this form.
    Failed,
    Final(Option<Answer>),
}

/// A rule, with the number of times that it is applied if it is a loop.
struct Step {
    rule: Rule,
    times: Option<Term>,
}

impl Lengths<'_> {
    /// Looks for a solution of a system with no equation, or one in which every unknown of the
    /// equations repeats `filler`, one of the system's filler letters.
    pub fn attempt(
        &mut self,
        context: &mut Context,
        graph: &Graph,
        node: Node,
        filler: Option<Char>,
    ) -> Result<Attempt> {
        let (system, budget, present) = (graph.system(node), context.budget, self.present(context));
        let mut languages: Vec<Lang> =
            (0..present.len()).map(|index| system.language(Symbol::unknown(index))).collect();
        let mut conditions = Vec::new();
        if let Some(filler) = filler {
            let letter = context.languages.regexes.set(CharSet::single(filler));
            let run = context.languages.regexes.star(letter);
            let run = context.languages.regex(run, budget)?;
            for index in system.symbols().filter_map(Symbol::as_unknown) {
                languages[index] = context.languages.intersect(languages[index], run, budget)?;
            }
            let is_fence = |symbol: &Symbol| symbol.as_letter().is_some_and(|letter| letter != filler);
            for equation in &system.equations {
                let blocks = equation[0].split(is_fence).zip(equation[1].split(is_fence));
                conditions.extend(blocks.map(|(left, right)| context.same_length([left, right], &present)));
            }
        }
        let mut least = Vec::new();
        for (&length, &language) in present.iter().zip(&languages) {
            let Some(shortest) = context.languages.common_word(language, Lang::ALL, budget)? else {
                return Ok(Attempt::Failed);
            };
            least.push(shortest.len());
            conditions.push(context.length_in(length, language)?);
        }
        let steps = self.steps(context, graph, node)?;
        let lengths = original_lengths(context, &steps, present.clone(), least, &mut conditions);
        let measures =
            self.flat.unknowns.iter().zip(lengths).filter(|pair| pair.0.measured).map(|pair| pair.1);
        if !self.ask(context, conditions, measures.collect())? {
            return Ok(Attempt::Failed);
        }
        Ok(Attempt::Final(match self.words(context, &steps, &present, &languages)? {
            Some(words) => self.flat.answer(context, words, &mut self.search)?,
            None => None,
        }))
    }

    /// Last to first.
    fn steps(&self, context: &mut Context, graph: &Graph, node: Node) -> Result<Vec<Step>> {
        let ancestry: Vec<_> = graph.ancestry(node).collect();
        let mut loops_left =
            if self.flat.unknowns.iter().any(|unknown| unknown.measured) { MAX_LOOPS } else { 0 };
        let mut steps = Vec::new();
        for (system, rules) in ancestry.into_iter().rev() {
            context.budget.spend(4 * rules.len() + system.size() / 8)?;
            steps.extend(rules.iter().map(|rule| Step { rule: rule.clone(), times: None }));
            let loops = if loops_left > 0 { system.loops() } else { Vec::new() };
            loops_left = loops_left.saturating_sub(loops.len());
            steps.extend(
                loops.into_iter().map(|rule| Step { rule, times: Some(context.terms.var(Sort::Int)) }),
            );
        }
        steps.reverse();
        Ok(steps)
    }

    /// The words for the arithmetic's last model; `None` if one is too long to write.
    fn words(
        &mut self,
        context: &mut Context,
        steps: &[Step],
        lengths: &[Term],
        languages: &[Lang],
    ) -> Result<Option<Vec<Vec<Char>>>> {
        let Context { terms, languages: store, budget } = context;
        let mut count =
            |term| usize::try_from(self.search.value(terms, term)).ok().filter(|&count| count <= MAX_WORD);
        let mut words = Vec::new();
        for (&length, &language) in lengths.iter().zip(languages) {
            let Some(length) = count(length) else { return Ok(None) };
            budget.spend(length / 16)?;
            let pieces =
                store.length_set(language, budget)?.word(length as u128, budget)?.unwrap_or_default();
            words.push(
                pieces.iter().flat_map(|(piece, times)| piece.repeat(*times as usize)).collect::<Vec<Char>>(),
            );
        }
        for Step { rule, times } in steps {
            let Some(times) = times.map_or(Some(1), &mut count) else { return Ok(None) };
            let mut word = Vec::new();
            for part in rule.word.chunk_by(|left, right| *left != rule.unknown && *right != rule.unknown) {
                let mut piece = Vec::new();
                for symbol in part {
                    piece.extend(symbol.as_letter());
                    piece.extend_from_slice(symbol.as_unknown().map_or(&[], |index| &words[index]));
                    if piece.len() > MAX_WORD {
                        return Ok(None);
                    }
                }
                let times = if part == [rule.unknown] { 1 } else { times };
                if word.len().saturating_add(piece.len().saturating_mul(times)) > MAX_WORD {
                    return Ok(None);
                }
                budget.spend(1 + piece.len() * times / 64)?;
                word.extend(piece.repeat(times));
            }
            words[rule.unknown.index()] = word;
        }
        Ok(Some(words))
    }
}

/// The lengths before the steps. To stay linear, a loop is taken only when its body is as short as
/// it can be: `least` holds those shortest lengths.
fn original_lengths(
    context: &mut Context,
    steps: &[Step],
    mut lengths: Vec<Term>,
    mut least: Vec<usize>,
    conditions: &mut Vec<Term>,
) -> Vec<Term> {
    for Step { rule, times } in steps {
        let index = rule.unknown.index();
        let whole = context.weigh(&rule.word, &lengths, |_| true);
        let shortest = rule.word.iter().map(|symbol| symbol.as_unknown().map_or(1, |index| least[index]));
        let shortest = shortest.fold(0, usize::saturating_add);
        let Some(times) = *times else {
            (lengths[index], least[index]) = (whole, shortest);
            continue;
        };
        let (body, body_length) = (context.terms.sub(whole, lengths[index]), shortest - least[index]);
        let either = [context.at_most(times, 0), context.equals(body, body_length)];
        conditions.extend([context.at_least(times, 0), context.terms.or(&either)]);
        let growth = context.terms.scale(body_length, times);
        lengths[index] = context.terms.add(&[lengths[index], growth]);
    }
    lengths
}
