//! The steps of the backward pass, and the choices at each.
//!
//! A concatenation is split one part at a time, by the state of the result's automaton at which the
//! part ends. A replace function chooses the effect of each replacement on that automaton.

use automata::{Lang, Recipe, State, Weight, Weights, pre_image};
use budget::Result;

use super::effects::EffectChoices;
use super::narrowing::{Narrowing, Tried, subject_bound, tried, word_of};
use super::{Kind, NodeId, Relation, Role};
use crate::function::Function;
use crate::tools::Tools;

pub struct Step {
    pub relation: usize,
    part: Option<Part>,
}

/// A variable of a concatenation with the constant after it, or the constant at its start.
#[derive(Clone, Copy)]
struct Part {
    variable: Option<NodeId>,
    word: Option<NodeId>,
    is_first: bool,
    is_last: bool,
}

pub enum Choices {
    /// One choice; `true` once it has been taken.
    Single(bool),
    /// Where the variable ends, where the constant ends, and the constant's weight; last first.
    Splits(Vec<(Option<State>, State, Weight)>),
    Effects(Box<EffectChoices>),
}

impl Step {
    pub fn all(state: &Narrowing) -> Vec<Step> {
        let (program, mut steps) = (state.program, Vec::new());
        for (index, relation) in program.relations.iter().enumerate() {
            if (relation.kind, relation.role) != (Kind::Concat, Role::Define) || state.guesses(relation) {
                steps.push(Step { relation: index, part: None });
                continue;
            }
            let is_word = |node: &NodeId| program.nodes[*node].word.is_some();
            let mut args = relation.args.iter().copied().peekable();
            while args.peek().is_some() {
                let is_first = args.len() == relation.args.len();
                let (variable, word) = (args.next_if(|arg| !is_word(arg)), args.next_if(is_word));
                steps.push(Step {
                    relation: index,
                    part: Some(Part { variable, word, is_first, is_last: args.peek().is_none() }),
                });
            }
        }
        steps
    }

    /// The nodes that the step may narrow.
    pub fn writes(&self, state: &Narrowing) -> Vec<NodeId> {
        let relation = &state.program.relations[self.relation];
        match self.part {
            Some(part) => {
                part.variable.into_iter().chain([state.constants_node(), state.cursor_node()]).collect()
            }
            None if relation.role == Role::Define => {
                relation.args.iter().copied().chain([state.constants_node()]).collect()
            }
            None => vec![relation.result, state.constants_node()],
        }
    }

    /// The nodes on which the step's choices depend.
    pub fn reads(&self, state: &Narrowing) -> Vec<NodeId> {
        let relation = &state.program.relations[self.relation];
        match self.part {
            Some(part) => {
                let cursor = (!part.is_first).then_some(state.cursor_node());
                part.variable.into_iter().chain(cursor).chain([relation.result]).collect()
            }
            None => relation.args.iter().copied().chain([relation.result]).collect(),
        }
    }

    pub fn choices(&self, state: &mut Narrowing, tools: &mut Tools) -> Result<Choices> {
        let relation = &state.program.relations[self.relation];
        let is_open = |node: &NodeId| state.program.nodes[*node].word.is_none();
        match (self.part, relation.kind) {
            _ if state.languages[relation.result] == Lang::ALL => Ok(Choices::Single(false)),
            (Some(part), _) => Ok(Choices::Splits(splits(state, tools, relation, part)?)),
            (None, Kind::Apply(Function::Transducer(index)))
                if relation.role == Role::Define
                    && !state.diving
                    && relation.args[1..].iter().any(is_open) =>
            {
                Ok(Choices::Effects(Box::new(EffectChoices::new(state, tools, relation, index)?)))
            }
            _ => Ok(Choices::Single(false)),
        }
    }
}

impl Choices {
    /// Narrows by the next choice. `cause` is why the last one failed.
    pub fn take_next(
        &mut self,
        step: &Step,
        state: &mut Narrowing,
        tools: &mut Tools,
        cause: Option<&[NodeId]>,
    ) -> Result<Tried> {
        let relation = &state.program.relations[step.relation];
        let whole = state.languages[relation.result];
        // Another choice may add other weights, which is no narrowing of what this one leaves.
        if tools.languages.nfa(whole).is_weighted() {
            state.touch(state.constants_node());
        }
        match self {
            Choices::Single(true) => Ok(Tried::NoneLeft),
            Choices::Single(taken) => {
                *taken = true;
                eliminate(state, tools, relation)
            }
            Choices::Effects(choices) => choices.take_next(state, tools, relation, cause),
            Choices::Splits(splits) => {
                let Some((middle, end, weight)) = splits.pop() else { return Ok(Tried::NoneLeft) };
                let from = state.cursor;
                state.touch(state.cursor_node());
                state.cursor = end;
                if weight != Weight::FREE {
                    let weighed = tools.languages.weighing(weight);
                    let total = tools
                        .languages
                        .concat(&[state.languages[state.constants_node()], weighed], tools.budget)?;
                    state.set(tools, state.constants_node(), total)?;
                }
                let Some(variable) = step.part.and_then(|part| part.variable) else {
                    return Ok(Tried::Taken);
                };
                let piece =
                    tools.languages.segment(whole, from, middle, state.languages[variable], tools.budget)?;
                Ok(tried(state.set(tools, variable, piece)?, variable))
            }
        }
    }
}

fn splits(
    state: &Narrowing,
    tools: &mut Tools,
    relation: &Relation,
    part: Part,
) -> Result<Vec<(Option<State>, State, Weight)>> {
    if part.is_last && part.word.is_none() {
        return Ok(vec![(None, 0, Weight::FREE)]);
    }
    let whole = tools.languages.nfa(state.languages[relation.result]).clone();
    let middles = match part.variable {
        Some(variable) => {
            let words = state.view(tools, variable)?;
            whole.reach(state.cursor, tools.languages.nfa(words), tools.budget)?
        }
        None => vec![state.cursor],
    };
    let word = part.word.and_then(|word| state.program.nodes[word].word.as_deref()).unwrap_or(&[]);
    let (mut splits, weights) = (Vec::new(), &mut tools.languages.weights);
    for &middle in middles.iter().rev() {
        let ends = whole.run(middle, word, weights, tools.budget)?.into_iter();
        if part.is_last {
            let total = ends.fold(Weight::NEVER, |total, (end, weight)| {
                let weight = weights.then(weight, whole.exit(end));
                weights.or(total, weight)
            });
            if total != Weight::NEVER {
                splits.push((Some(middle), 0, total));
            }
        } else {
            splits.extend(ends.map(|(end, weight)| (Some(middle), end, weight)));
        }
    }
    Ok(splits)
}

/// Eliminates a relation that leaves nothing to choose.
fn eliminate(state: &mut Narrowing, tools: &mut Tools, relation: &Relation) -> Result<Tried> {
    let (program, whole, subject) = (state.program, state.languages[relation.result], relation.args[0]);
    let (node, lang) = match (relation.role, relation.kind) {
        (Role::Fold, _) => (relation.result, program.image(tools, relation, &state.languages)?),
        (Role::Approximate, kind) => {
            let mut args = Vec::new();
            for &arg in &relation.args {
                let view = state.view(tools, arg)?;
                args.push(if tools.languages.nfa(view).is_weighted() { state.forward[arg] } else { view });
            }
            (relation.result, program.image_of(tools, kind, args)?)
        }
        (Role::Define, _) if whole == Lang::ALL => return Ok(Tried::Taken),
        (Role::Define, Kind::Concat) => return state.guess(tools, relation, None),
        (Role::Define, Kind::Apply(Function::Reverse)) => {
            (subject, tools.languages.reversed(whole, tools.budget)?)
        }
        (Role::Define, Kind::Apply(Function::Transducer(index))) if state.diving => {
            return state.guess(tools, relation, Some(index));
        }
        (Role::Define, Kind::Apply(Function::Transducer(index))) => {
            let mut args = vec![subject_bound(state, subject)];
            args.extend(relation.args[1..].iter().map(|&arg| program.language(tools, arg, &state.languages)));
            let (transducer, budget) = (tools.functions.transducer(index), tools.budget);
            let lang = tools.languages.cached(
                Recipe::PreImage(index, whole, args.clone()),
                budget,
                |languages| {
                    let (result, within) = (languages.nfa(whole).clone(), languages.nfa(args[0]).clone());
                    let jump = |slot: u32, from, weights: &mut Weights| {
                        result.run(from, word_of(program, relation, slot), weights, budget)
                    };
                    pre_image(&transducer, &result, &within, jump, &mut languages.weights, budget)
                },
            )?;
            (subject, lang)
        }
    };
    Ok(tried(state.narrow(tools, node, lang)?, node))
}
