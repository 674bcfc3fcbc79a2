//! Looks for an input that gets past a function's own defence of a context.

use automata::chars;
use engine::Result;
use terms::{Term, Word};

use super::limited;
use super::runs::{HARMLESS, Output, Runs};
use super::signs::Signs;
use crate::contexts::{Context, Rule, built_in_test};
use crate::search::Search;
use crate::{Call, Question, Verdict, Witness};

pub fn find(runs: &mut Runs, context: &Context, signs: &Signs, work: &mut u64) -> Result<Option<Witness>> {
    if runs.function.is_local {
        return Ok(None);
    }
    if let Some(foreign) = signs.foreign
        && name_matches(runs, foreign)?
    {
        return Ok(None);
    }
    let mut goals = Vec::new();
    for defence in signs.defences {
        if treats(runs, defence.treats)? {
            goals.push(defence.goal.unwrap_or(context.rule));
        }
    }
    goals.extend(is_named_for(runs, context, signs)?.then_some(signs.promise.unwrap_or(context.rule)));
    goals.dedup();
    for goal in goals {
        for &input in signs.tricks {
            if let Output::Text(output) = runs.on(input)
                && runs.breaks(goal, output)?
                && runs.breaks(context.rule, output)?
            {
                return Ok(Some(witness_of_run(runs, input, output)));
            }
        }
        if let Some(witness) = violation(runs, goal, signs.carrier, work)?
            && let Some(output) = witness.output().map(|output| runs.machine.text.word(output))
            && runs.breaks(context.rule, output)?
        {
            return Ok(Some(witness));
        }
    }
    Ok(None)
}

fn witness_of_run(runs: &Runs, input: &str, output: Term) -> Witness {
    let names = &runs.function.parameters;
    let mut args = vec![Word::from([]); names.len()];
    args[0] = chars(input).into();
    let inputs = names.iter().cloned().zip(args.clone()).collect();
    Witness { inputs, calls: vec![Call { is_other: false, args, output: runs.machine.text.as_word(output) }] }
}

fn violation(runs: &mut Runs, goal: Rule, carrier: &'static str, work: &mut u64) -> Result<Option<Witness>> {
    let function = runs.function;
    let regexes = [carrier].into_iter().chain(std::iter::repeat("^$"));
    let assumptions = (function.parameters.iter().zip(regexes))
        .map(|(name, regex)| Ok((name.clone(), built_in_test(regex, function.unit)?)))
        .collect::<Result<Vec<_>>>()?;
    let property = goal.property(function.unit)?;
    let question = Question { function, property, assumptions: &assumptions, replays: false };
    let found = limited(runs.machine, runs.limits, work, |machine| Search::new(&question, machine).run());
    Ok(if let Ok((Verdict::Violated(witness), _)) = found { Some(witness) } else { None })
}

fn treats(runs: &mut Runs, pairs: &[(&'static str, &'static str)]) -> Result<bool> {
    for &(input, expected) in pairs {
        let output = match runs.on(input) {
            Output::Text(output) => output,
            Output::Nothing => runs.machine.text.word(&[]),
            Output::Filtered | Output::Unknown(_) => return Ok(false),
        };
        if !runs.is_found(expected, output)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn name_matches(runs: &mut Runs, regex: &'static str) -> Result<bool> {
    let name = runs.function.name.rsplit('.').next().unwrap_or_default();
    let word = runs.machine.text.word(&chars(name));
    Ok(name.is_ascii() && runs.is_found(regex, word)?)
}

fn is_named_for(runs: &mut Runs, context: &Context, signs: &Signs) -> Result<bool> {
    if !name_matches(runs, signs.name)? || name_matches(runs, "(?i)unescape")? {
        return Ok(false);
    }
    // One that adds its own quotes, say, is made for another place.
    if let Output::Text(output) = runs.on(HARMLESS[0])
        && runs.breaks(context.rule, output)?
    {
        return Ok(false);
    }
    for threat in signs.threats {
        match runs.on(threat) {
            Output::Nothing => return Ok(true),
            Output::Text(output) if !runs.breaks(context.rule, output)? => return Ok(true),
            _ => {}
        }
    }
    Ok(false)
}
