//! A program of concatenations that uses its inputs exponentially often, as when a string is doubled
//! again and again.
//!
//! Splitting would choose a state for each use. But the automata see a word only through its effect, and
//! the effect of a concatenation is the composition of those of its parts. So one effect is chosen for
//! each input, and the program is run on effects. There are finitely many, so this decides it.

use std::sync::Arc;

use automata::{Char, CharSet, Effects, Lang, Nfa, State, Weight};
use budget::{Budget, Result};

use super::backward::End;
use super::{Kind, NodeId, Program, Role};
use crate::tools::Tools;

/// With fewer uses of inputs and constants in any one result, splitting does as well.
const MIN_USES: u64 = 1 << 10;
const MAX_STATES: usize = 128;

/// For each state, the set of those that a word leads to.
type Table = Vec<u128>;

struct Input {
    node: NodeId,
    effects: Effects,
    /// A word for each effect found so far.
    words: Vec<Vec<Char>>,
}

impl Program {
    pub(super) fn has_exponential_results(&self) -> bool {
        let mut uses = vec![1u64; self.nodes.len()];
        for relation in self.relations.iter().rev() {
            if (relation.kind, relation.role) != (Kind::Concat, Role::Define) {
                return false;
            }
            uses[relation.result] = relation.args.iter().map(|&arg| uses[arg]).fold(0, u64::saturating_add);
        }
        let is_shared = self.nodes.iter().any(|node| node.uses > 1 && node.definition.is_some());
        is_shared && uses.into_iter().any(|count| count >= MIN_USES)
    }

    /// `None` if the automata have too many states.
    pub(super) fn compose_effects(&self, tools: &mut Tools, own: &[Lang]) -> Result<Option<End>> {
        let (budget, nodes) = (tools.budget, 0..self.nodes.len());
        let tested: Vec<NodeId> = nodes
            .clone()
            .filter(|&node| self.nodes[node].definition.is_some() && own[node] != Lang::ALL)
            .collect();
        let automata: Vec<&Nfa> = tested.iter().map(|&node| &**tools.languages.nfa(own[node])).collect();
        if automata.iter().map(|nfa| nfa.state_count()).sum::<usize>() >= MAX_STATES {
            return Ok(None);
        }
        let all = Arc::new(side_by_side(&automata, budget)?);
        let mut tables: Vec<Table> =
            self.nodes.iter().map(|node| table_of(&all, node.word.as_deref().unwrap_or(&[]))).collect();
        let mut inputs = Vec::new();
        for node in nodes.filter(|&node| self.is_input(node) && self.nodes[node].uses > 0) {
            let effects = Effects::new(
                all.clone(),
                all.states().skip(1).collect(),
                tools.languages.nfa(own[node]).clone(),
            );
            inputs.push(Input { node, effects, words: Vec::new() });
        }
        let accepting =
            all.states().filter(|&state| all.accepts(state)).fold(0u128, |set, state| set | 1 << state);

        // Each round gives every input one more word, and tries the choices that use a new one.
        for round in 0.. {
            for input in inputs.iter_mut().filter(|input| input.words.len() == round) {
                input.words.extend(input.effects.next(budget)?.map(|(_, word)| word));
            }
            if round > 0 && inputs.iter().all(|input| input.words.len() <= round) {
                break;
            }
            let mut choice = vec![0; inputs.len()];
            while inputs.iter().all(|input| !input.words.is_empty()) {
                budget.spend(1 + inputs.len())?;
                if round == 0 || choice.contains(&round) {
                    for (input, &index) in inputs.iter().zip(&choice) {
                        tables[input.node] = table_of(&all, &input.words[index]);
                    }
                    self.run_on_tables(&mut tables, budget)?;
                    if tested.iter().zip(1..).all(|(&node, start)| tables[node][start] & accepting != 0) {
                        let mut languages = own.to_vec();
                        for (input, &index) in inputs.iter().zip(&choice) {
                            languages[input.node] = tools.languages.word(&input.words[index]);
                        }
                        return Ok(Some(End::Accepted(languages)));
                    }
                }
                let Some(moved) = (0..inputs.len()).find(|&at| choice[at] + 1 < inputs[at].words.len())
                else {
                    break;
                };
                choice[..moved].fill(0);
                choice[moved] += 1;
            }
        }
        Ok(Some(End::Exhausted(self.core((0..self.nodes.len()).collect(), &[]))))
    }

    fn run_on_tables(&self, tables: &mut [Table], budget: &Budget) -> Result<()> {
        for relation in self.relations.iter().rev() {
            let mut table = tables[relation.args[0]].clone();
            budget.spend(1 + relation.args.len() * table.len() / 8)?;
            for &arg in &relation.args[1..] {
                for row in &mut table {
                    *row = members(*row).fold(0, |ends, state| ends | tables[arg][state as usize]);
                }
            }
            tables[relation.result] = table;
        }
        Ok(())
    }
}

/// One automaton with all the states of the others. State `k + 1` is the start of the `k`th.
fn side_by_side(automata: &[&Nfa], budget: &Budget) -> Result<Nfa> {
    Nfa::explore(None, budget, |key: Option<(usize, State)>, edges| {
        let Some((index, state)) = key else {
            (0..automata.len()).for_each(|index| edges.add(CharSet::ALL, Weight::FREE, Some((index, 0))));
            return Ok(Weight::NEVER);
        };
        automata[index]
            .edges(state)
            .iter()
            .for_each(|edge| edges.add(edge.set, Weight::FREE, Some((index, edge.to))));
        Ok(automata[index].exit(state))
    })
}

fn table_of(nfa: &Nfa, word: &[Char]) -> Table {
    let step = |states: u128, &letter: &Char| {
        let edges = members(states).flat_map(|state| nfa.edges(state));
        edges.filter(|edge| edge.set.contains(letter)).fold(0, |ends, edge| ends | 1 << edge.to)
    };
    nfa.states().map(|state| word.iter().fold(1 << state, step)).collect()
}

fn members(set: u128) -> impl Iterator<Item = State> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(u128::trailing_zeros)
}
