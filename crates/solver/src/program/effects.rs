//! The paper's choice at a replace function with a variable replacement: the replacement's effect on
//! the automaton of the result.

use std::sync::Arc;

use automata::{Char, Effect, Effects, Nfa, Weight, Weights, pre_image};
use budget::Result;

use super::narrowing::{Narrowing, Tried, subject_bound, word_of};
use super::{Kind, NodeId, Relation};
use crate::function::Function;
use crate::tools::Tools;

pub struct EffectChoices {
    slots: Vec<Slot>,
    /// The entry of each slot's list in the last choice.
    current: Option<Vec<usize>>,
    /// Effects that failed whatever the replacement was. Smaller ones need no try.
    hopeless: Vec<Effect>,
}

struct Slot {
    index: u32,
    node: NodeId,
    effects: Effects,
    found: Vec<(Effect, Vec<Char>)>,
}

impl EffectChoices {
    /// Finds the states at which a replacement can be inserted, with every effect allowed at once.
    pub fn new(state: &mut Narrowing, tools: &mut Tools, relation: &Relation, index: u32) -> Result<Self> {
        let (program, budget) = (state.program, tools.budget);
        let result = tools.languages.nfa(state.languages[relation.result]).clone();
        let mut views: Vec<Arc<Nfa>> = Vec::new();
        for &arg in &relation.args {
            let view = state.view(tools, arg)?;
            views.push(tools.languages.nfa(view).clone());
        }
        let mut starts = vec![Vec::new(); views.len()];
        let jump = |slot: u32, from, _: &mut Weights| {
            starts[slot as usize + 1].push(from);
            Ok(result
                .reach(from, &views[slot as usize + 1], budget)?
                .into_iter()
                .map(|to| (to, Weight::FREE))
                .collect())
        };
        let relaxed = pre_image(
            &tools.functions.transducer(index),
            &result,
            &views[0],
            jump,
            &mut tools.languages.weights,
            budget,
        )?;
        let mut slots = Vec::new();
        if relaxed.states().any(|state| relaxed.accepts(state)) {
            // The weight of a replacement depends on its word and not on its effect.
            state.partial |= result.is_weighted();
            for (position, starts) in starts.into_iter().enumerate().skip(1) {
                let node = relation.args[position];
                if program.nodes[node].word.is_none() {
                    let effects = Effects::new(result.clone(), starts, views[position].clone());
                    slots.push(Slot { index: position as u32 - 1, node, effects, found: Vec::new() });
                }
            }
        }
        Ok(Self { slots, current: None, hopeless: Vec::new() })
    }

    /// Moves on to the next combination of effects, like an odometer.
    fn advance(&mut self, tools: &Tools) -> Result<Option<Vec<usize>>> {
        let has_entry = |slot: &mut Slot, entry: usize| -> Result<bool> {
            if entry == slot.found.len() {
                slot.found.extend(slot.effects.next(tools.budget)?);
            }
            Ok(entry < slot.found.len())
        };
        let Some(current) = &mut self.current else {
            for slot in &mut self.slots {
                if !has_entry(slot, 0)? {
                    return Ok(None);
                }
            }
            self.current = Some(vec![0; self.slots.len()]).filter(|entries| !entries.is_empty());
            return Ok(self.current.clone());
        };
        for (slot, entry) in self.slots.iter_mut().zip(current.iter_mut()) {
            *entry += 1;
            if has_entry(slot, *entry)? {
                return Ok(self.current.clone());
            }
            *entry = 0;
        }
        Ok(None)
    }

    pub fn take_next(
        &mut self,
        state: &mut Narrowing,
        tools: &mut Tools,
        relation: &Relation,
        cause: Option<&[NodeId]>,
    ) -> Result<Tried> {
        let (program, budget) = (state.program, tools.budget);
        let Kind::Apply(Function::Transducer(index)) = relation.kind else { return Ok(Tried::NoneLeft) };
        let result = tools.languages.nfa(state.languages[relation.result]).clone();
        let is_weighted = result.is_weighted();
        if let ([slot], Some(current), Some(cause)) = (&self.slots[..], &self.current, cause)
            && !cause.contains(&slot.node)
            && !is_weighted
        {
            self.hopeless.push(slot.found[current[0]].0.clone());
        }
        let entries = loop {
            let Some(entries) = self.advance(tools)? else { return Ok(Tried::NoneLeft) };
            budget.spend(self.hopeless.len())?;
            if !self.hopeless.iter().any(|failed| self.slots[0].found[entries[0]].0.is_subset(failed)) {
                break entries;
            }
        };

        let subject = relation.args[0];
        let jump = |slot: u32, from, weights: &mut Weights| {
            let chosen = self.slots.iter().zip(&entries).find(|(open, _)| open.index == slot);
            let word = chosen.map_or(word_of(program, relation, slot), |(open, &entry)| &open.found[entry].1);
            match chosen.filter(|_| !is_weighted) {
                Some((open, &entry)) => {
                    Ok(open.found[entry].0.ends(from).map(|to| (to, Weight::FREE)).collect())
                }
                None => result.run(from, word, weights, budget),
            }
        };
        let within = tools.languages.nfa(subject_bound(state, subject)).clone();
        let subjects = pre_image(
            &tools.functions.transducer(index),
            &result,
            &within,
            jump,
            &mut tools.languages.weights,
            budget,
        )?;
        let subjects = tools.languages.intern(&subjects, budget)?;
        if !state.narrow(tools, subject, subjects)? {
            return Ok(Tried::Empty(subject));
        }
        for (slot, &entry) in self.slots.iter_mut().zip(&entries) {
            let ((effect, word), node) = (&slot.found[entry], &program.nodes[slot.node]);
            // Where nothing else speaks of the replacement, one word is as good as its whole class.
            let is_free =
                program.is_input(slot.node) && node.uses == 1 && node.length.is_none() && !node.is_result;
            let words = if is_free || is_weighted {
                tools.languages.word(word)
            } else {
                tools.languages.intern(&slot.effects.words_with(effect, budget)?, budget)?
            };
            if !state.narrow(tools, slot.node, words)? {
                return Ok(Tried::Empty(slot.node));
            }
        }
        Ok(Tried::Taken)
    }
}
