//! Turns a solved system into words. The rules on the way to it, undone last to first, give the
//! query's unknowns; each loop on the way may be taken any number of times, which the arithmetic chooses.

use automata::{Char, CharSet, Lang};
use budget::Result;
use terms::{Int, Rope, Sort, Term, Value};

use super::graph::{Graph, Node};
use super::lengths::Lengths;
use super::system::Rule;
use crate::flat::{Answer, Exclusion, Symbol};
use crate::powers::Problem;
use crate::tools::Tools;

/// The arithmetic is offered this many loops of each unknown: those nearest to the root.
const MAX_LOOPS: usize = 3;
/// A longer word stays a rope.
const MAX_WRITTEN: usize = 1 << 20;

pub enum Attempt {
    /// The arithmetic allows no solution of this form.
    Failed,
    Found(Answer),
    /// The evaluator has rejected the candidate.
    Rejected,
}

/// A rule, with the number of times that it is applied if it is a loop.
struct Step {
    rule: Rule,
    times: Option<Term>,
}

impl Lengths<'_> {
    /// Looks for a solution of a system that has no equation or is flat; or, given one of its filler
    /// letters, for one in which every unknown of the equations repeats that.
    pub fn attempt(
        &mut self,
        tools: &mut Tools,
        graph: &Graph,
        node: Node,
        filler: Option<Char>,
    ) -> Result<Attempt> {
        let (system, budget, present) = (graph.system(node), tools.budget, self.present(tools));
        let (mut languages, mut conditions) = (self.languages(system), Vec::new());
        if let Some(filler) = filler {
            let letter = tools.languages.regexes.set(CharSet::single(filler));
            let run = tools.languages.regexes.star(letter);
            let run = tools.languages.regex(run, budget)?;
            for index in system.symbols().filter_map(Symbol::as_unknown) {
                languages[index] = tools.languages.intersect(languages[index], run, budget)?;
            }
            let is_fence = |symbol: &Symbol| symbol.as_letter().is_some_and(|letter| letter != filler);
            for equation in &system.equations {
                let blocks = equation[0].split(is_fence).zip(equation[1].split(is_fence));
                conditions.extend(blocks.map(|(left, right)| tools.same_length([left, right], &present)));
            }
        }
        let mut least = Vec::new();
        for (&length, &language) in present.iter().zip(&languages) {
            let Some(shortest) = tools.languages.common_word(language, Lang::ALL, budget)? else {
                return Ok(Attempt::Failed);
            };
            least.push(Int::from(shortest.len()));
            conditions.push(tools.length_in(length, language)?);
        }
        let steps = self.steps(tools, graph, node)?;
        let lengths = original_lengths(tools, &steps, present.clone(), least, &mut conditions);
        let measures =
            self.flat.unknowns.iter().zip(lengths).filter(|pair| pair.0.measured).map(|pair| pair.1);
        let problem = Problem {
            languages: &languages,
            lengths: &present,
            equations: system.equations.iter().filter(|_| filler.is_none()).map(|it| &**it).collect(),
            factors: system.exclusions.iter().filter_map(Exclusion::as_factor).collect(),
        };
        let words = if problem.equations.is_empty() && system.exclusions.is_empty() {
            self.any_words(tools, &problem, conditions, measures.collect())?
        } else {
            conditions
                .extend(system.nonempty.iter().map(|unknown| tools.at_least(present[unknown.index()], 1)));
            self.ask_powers(tools, &problem, conditions, measures.collect())?
        };
        let Some(words) = words else { return Ok(Attempt::Failed) };
        let words = self.undo(tools, &steps, words)?;
        Ok(self.flat.answer(tools, words, &mut self.search)?.map_or(Attempt::Rejected, Attempt::Found))
    }

    /// Words for a problem that has only languages.
    fn any_words(
        &mut self,
        tools: &mut Tools,
        problem: &Problem,
        conditions: Vec<Term>,
        measures: Vec<Term>,
    ) -> Result<Option<Vec<Rope>>> {
        if !self.ask(tools, conditions, measures)? {
            return Ok(None);
        }
        let mut words = Vec::new();
        for (&length, &language) in problem.lengths.iter().zip(problem.languages) {
            let length = self.search.value(tools.terms, length);
            words.push(tools.word_of_length(language, &length)?.unwrap_or(Rope::word([])));
        }
        Ok(Some(words))
    }

    /// Last to first.
    fn steps(&self, tools: &mut Tools, graph: &Graph, node: Node) -> Result<Vec<Step>> {
        let ancestry: Vec<_> = graph.ancestry(node).collect();
        // A loop matters only if its unknown is by then a part of a measured one.
        let mut matters: Vec<bool> = self.flat.unknowns.iter().map(|unknown| unknown.measured).collect();
        let (mut steps, mut offered) = (Vec::new(), vec![0; matters.len()]);
        for (system, rules) in ancestry.into_iter().rev() {
            tools.budget.spend(4 * rules.len() + system.size() / 8)?;
            let loops = if matters.contains(&true) { system.loops() } else { Vec::new() };
            let taken = rules.iter().map(|rule| (rule.clone(), false));
            for (rule, is_loop) in taken.chain(loops.into_iter().map(|rule| (rule, true))) {
                let index = rule.unknown.index();
                if is_loop && (!matters[index] || offered[index] == MAX_LOOPS) {
                    continue;
                }
                offered[index] += usize::from(is_loop);
                for part in rule.word.iter().filter_map(|symbol| symbol.as_unknown()) {
                    matters[part] |= matters[index];
                }
                steps.push(Step { rule, times: is_loop.then(|| tools.terms.var(Sort::Int)) });
            }
        }
        steps.reverse();
        Ok(steps)
    }

    /// The query's unknowns, from the words of the system and the arithmetic's last model.
    fn undo(&mut self, tools: &mut Tools, steps: &[Step], mut words: Vec<Rope>) -> Result<Vec<Value>> {
        let Tools { terms, budget, .. } = tools;
        for Step { rule, times } in steps {
            let times = times.map(|times| self.search.value(terms, times));
            if times == Some(Int::ZERO) {
                continue;
            }
            budget.spend(4 * rule.word.len())?;
            let spell = |symbols: &[Symbol]| {
                Rope::concat(Symbol::runs(symbols).map(|run| match run[0].as_unknown() {
                    Some(index) => words[index].clone(),
                    None => Rope::word(Symbol::letters(run)),
                }))
            };
            words[rule.unknown.index()] = match (times, &rule.word[..]) {
                (Some(times), [first, body @ ..]) if *first == rule.unknown => {
                    Rope::concat([spell(&[*first]), spell(body).repeat(times)])
                }
                (Some(times), [body @ .., last]) => {
                    Rope::concat([spell(body).repeat(times), spell(&[*last])])
                }
                _ => spell(&rule.word),
            };
        }
        let value = |word: Rope| match usize::try_from(word.length()?) {
            Ok(..=MAX_WRITTEN) => word.written_out(budget).map(Value::Word),
            _ => Ok(Value::Long(word)),
        };
        words.into_iter().map(value).collect()
    }
}

/// The lengths before the steps. To stay linear, a loop is repeated only when its body is as short
/// as it can be: `least` holds those shortest lengths.
fn original_lengths(
    tools: &mut Tools,
    steps: &[Step],
    mut lengths: Vec<Term>,
    mut least: Vec<Int>,
    conditions: &mut Vec<Term>,
) -> Vec<Term> {
    for Step { rule, times } in steps {
        let index = rule.unknown.index();
        let whole = tools.weigh(&rule.word, &lengths, |_| true);
        let shortest: Int = rule
            .word
            .iter()
            .map(|symbol| symbol.as_unknown().map_or(Int::ONE, |index| least[index].clone()))
            .sum();
        let Some(times) = *times else {
            (lengths[index], least[index]) = (whole, shortest);
            continue;
        };
        let (body, body_length) = (tools.terms.sub(whole, lengths[index]), shortest - &least[index]);
        let (once, steady) = (tools.equals(times, 1), tools.terms.scale(body_length.clone(), times));
        let either = [tools.at_most(times, 1), tools.equals(body, body_length)];
        conditions.extend([tools.at_least(times, 0), tools.terms.or(&either)]);
        let growth = tools.terms.ite(once, body, steady);
        lengths[index] = tools.terms.add(&[lengths[index], growth]);
    }
    lengths
}
