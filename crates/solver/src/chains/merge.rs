//! Compares the chains that the query itself compares, by their values, lengths or letters.
//!
//! Two that are equal on every input become one term, which settles whatever is said of them. An
//! input on which they differ is a good first guess at a model.

use automata::{Char, Pair};
use budget::Result;
use rustc_hash::FxHashMap;
use terms::{Evaluator, Model, Op, Rewriter, Sort, Term, Terms};

use super::{Stage, attempt, compose};
use crate::function::Function;
use crate::procedure::{Conclusion, Procedure, Started, started};
use crate::tools::Tools;
use crate::witness::Witnesses;

/// The pairs of chains on one input that are still to be compared, each with that input.
struct Comparisons(Vec<([Term; 2], Term)>);

/// The string that a term is a stage on, if all its other arguments are constants.
fn subject(terms: &Terms, term: Term) -> Option<Term> {
    let (args, is_word) = (terms.args(term), |arg: &Term| terms.as_word(*arg).is_some());
    match terms.op(term) {
        Op::Replace(_) if terms.sort(args[1]) == Sort::Regex => {
            (terms.is_ground(args[1]) && is_word(&args[2])).then_some(args[0])
        }
        Op::Replace(_) | Op::Transform(_) if args[1..].iter().all(is_word) => Some(args[0]),
        Op::Concat if args.len() <= 3 => {
            let mut open = args.iter().filter(|arg| !is_word(arg));
            open.next().copied().filter(|_| open.next().is_none())
        }
        _ => None,
    }
}

/// The term, its subject, and so on down to the input.
fn descent(terms: &Terms, term: Term) -> impl Iterator<Item = Term> {
    std::iter::successors(Some(term), |&term| subject(terms, term))
}

pub fn start(tools: &mut Tools, assertions: &[Term]) -> Started {
    let (terms, mut pairs) = (&*tools.terms, Vec::new());
    let subterms = terms.open_subterms(assertions);
    if !subterms.iter().any(|&term| matches!(terms.op(term), Op::Replace(_) | Op::Transform(_))) {
        return Ok(None);
    }
    let mut cut_at = FxHashMap::default();
    for term in subterms {
        let measured = |side: Term| if terms.op(side) == Op::Len { terms.args(side)[0] } else { side };
        let sides = match (terms.op(term), terms.args(term)) {
            (Op::Eq, &[left, right]) => [measured(left), measured(right)],
            (Op::Substr, &[string, start, count]) => {
                [string, *cut_at.entry((start, count)).or_insert(string)]
            }
            _ => continue,
        };
        if sides[0] == sides[1] || sides.iter().any(|&side| terms.is_ground(side)) {
            continue;
        }
        let [left, right] = sides.map(|side| descent(terms, side).enumerate().last().unwrap_or((0, side)));
        tools.budget.spend(left.0 + right.0)?;
        // An asserted equation gains nothing here; the theory searches for its solutions.
        if left.1 == right.1 && !assertions.contains(&term) {
            pairs.push(([sides[0].min(sides[1]), sides[0].max(sides[1])], left.1));
        }
    }
    // The outermost first: the rewriter may have shortened a chain whose length is taken.
    pairs.sort_unstable_by_key(|&([older, newer], _)| std::cmp::Reverse((newer, older)));
    pairs.dedup();
    if pairs.is_empty() { Ok(None) } else { started(Comparisons(pairs)) }
}

impl Procedure for Comparisons {
    /// Compares as many pairs as a share of the effort allows.
    fn take_turn(&mut self, tools: &mut Tools, assertions: &[Term]) -> Result<Conclusion> {
        let (budget, work) = (tools.budget, tools.effort / self.0.len().max(1) as u64);
        let mut merger: Option<Rewriter> = None;
        let mut open = Vec::new();
        for &(sides, input) in &self.0 {
            match attempt(budget, work, || difference(tools, sides))? {
                None => open.push((sides, input)),
                // The older term cannot contain the newer one, so no cycle arises.
                Some(None) => merger.get_or_insert_default().substitute(sides[1], sides[0]),
                Some(Some(_)) if merger.is_some() => {}
                Some(Some(word)) => {
                    let word = tools.terms.word(&word);
                    let pinned = [assertions, &[tools.terms.eq(input, word)]].concat();
                    let search = || {
                        budget.spend(pinned.len())?;
                        Witnesses::new(tools.terms, &pinned).search(
                            tools.terms,
                            &mut tools.languages.regexes,
                            budget,
                        )
                    };
                    if let Some(model) = attempt(budget, work / 8, search)?.flatten() {
                        return Ok(Conclusion::Sat(model));
                    }
                }
            }
        }
        let Some(mut merger) = merger else {
            self.0 = open;
            return Ok(if self.0.is_empty() { Conclusion::GivenUp } else { Conclusion::NotYet });
        };
        let merged = assertions
            .iter()
            .map(|&assertion| merger.rewrite(tools.terms, &mut tools.languages.regexes, assertion, budget));
        Ok(Conclusion::Simpler(merged.collect::<Result<_>>()?))
    }
}

fn difference(tools: &mut Tools, sides: [Term; 2]) -> Result<Option<Vec<Char>>> {
    let mut transducer = |side: Term| {
        let mut terms: Vec<Term> = descent(tools.terms, side).collect();
        terms.pop();
        let stages = terms.into_iter().rev().map(|term| stage(tools, term)).collect::<Result<Vec<_>>>()?;
        compose(tools, stages.iter())
    };
    let (left, right) = (transducer(sides[0])?, transducer(sides[1])?);
    Pair::new(&left, &right, tools.budget)?.difference(tools.budget)
}

/// The stage of a term that has a [`subject`].
fn stage(tools: &mut Tools, term: Term) -> Result<Stage> {
    let (terms, budget) = (&*tools.terms, tools.budget);
    let (args, regexes) = (terms.args(term), &mut tools.languages.regexes);
    let words =
        |args: &[Term]| args.iter().filter_map(|&arg| terms.as_word(arg).cloned()).collect::<Vec<_>>();
    let (function, inserted) = match (terms.op(term), terms.as_transform(term)) {
        (Op::Replace(kind), _) => {
            let pattern = match terms.as_word(args[1]) {
                Some(word) => regexes.word(word),
                None => Evaluator::new(terms, &Model::default(), regexes, budget).regex(args[1])?,
            };
            (tools.functions.replace(regexes, pattern, kind, budget)?, &args[2..])
        }
        (_, Some(transform)) => (tools.functions.transform(transform, budget)?, &args[1..]),
        _ => {
            let at = args.iter().take_while(|&&arg| terms.as_word(arg).is_some()).count();
            return Ok(Stage::Surround(words(&args[..at]).concat(), words(&args[at..]).concat()));
        }
    };
    let Function::Transducer(index) = function else { unreachable!("a replace function is a transducer") };
    Ok(Stage::Apply(index, words(inserted)))
}
