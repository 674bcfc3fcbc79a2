//! Makes an automaton small: trims it, merges bisimilar states, and determinises where that is cheap.

use budget::{Budget, Result};
use smallvec::SmallVec;

use super::minimize::bisimilar_classes;
use super::{Edge, Incoming, Nfa, merge_parallel};
use crate::{CharSet, State, Weight, partition};

const DEAD: State = State::MAX;

impl Nfa {
    /// An automaton with the same words and weights and no dead state. If it is deterministic it is
    /// the minimal one, in a form that depends on the language alone.
    pub fn reduced(&self, budget: &Budget) -> Result<Nfa> {
        let incoming = self.incoming();
        let live = self.live_states(&incoming);
        let merged = if live.contains(&DEAD) {
            self.restricted_to(&live).merged(budget)?
        } else {
            self.merged_with(&incoming, budget)?
        };
        if merged.is_deterministic() || merged.is_weighted() {
            return Ok(merged);
        }
        // A deterministic automaton is worth some growth: equal languages then share an id.
        let allowance = 600 + 16 * merged.size() as u64;
        let Some(subsets) = budget.turn(allowance, || merged.determinized(budget))? else {
            return Ok(merged);
        };
        let minimal = subsets.merged(budget)?;
        Ok(if minimal.state_count() <= 32 + 2 * merged.state_count() { minimal } else { merged })
    }

    /// Without the states that reach no exit.
    pub fn trimmed(&self) -> Nfa {
        self.restricted_to(&self.live_states(&self.incoming()))
    }

    /// Each state that reaches an exit as a class of its own, and `DEAD` for the others.
    fn live_states(&self, incoming: &Incoming) -> Vec<State> {
        let mut class = vec![DEAD; self.state_count()];
        let mut pending: Vec<State> = self.states().filter(|&state| self.accepts(state)).collect();
        for &state in &pending {
            class[state as usize] = state;
        }
        while let Some(state) = pending.pop() {
            for &(source, _) in incoming.of(state) {
                if std::mem::replace(&mut class[source as usize], source) == DEAD {
                    pending.push(source);
                }
            }
        }
        class
    }

    fn restricted_to(&self, live: &[State]) -> Nfa {
        if live[0] == DEAD {
            return Nfa::single_state(CharSet::EMPTY, Weight::FREE, Weight::NEVER);
        }
        self.quotient(live)
    }

    fn merged(self, budget: &Budget) -> Result<Nfa> {
        if self.state_count() == 1 { Ok(self) } else { self.merged_with(&self.incoming(), budget) }
    }

    fn merged_with(&self, incoming: &Incoming, budget: &Budget) -> Result<Nfa> {
        budget.spend(self.size())?;
        Ok(self.quotient(&bisimilar_classes(self, incoming, budget)?))
    }

    /// One state for each class, numbered breadth-first with edges in the order of their letters.
    fn quotient(&self, class: &[u32]) -> Nfa {
        let mut number = vec![DEAD; self.state_count()];
        number[class[0] as usize] = 0;
        let mut members = Vec::with_capacity(self.state_count());
        members.push(0);
        let mut nfa = Nfa::with_capacity(self.state_count(), self.edges.len());
        while let Some(&state) = members.get(nfa.state_count()) {
            let start = nfa.edges.len();
            let live = self.edges(state).iter().filter(|edge| class[edge.to as usize] != DEAD);
            nfa.edges.extend(live.map(|edge| Edge { to: class[edge.to as usize], ..*edge }));
            merge_parallel(&mut nfa.edges, start);
            nfa.edges[start..].sort_by_key(|edge| edge.set.first());
            for edge in &mut nfa.edges[start..] {
                if number[edge.to as usize] == DEAD {
                    number[edge.to as usize] = members.len() as State;
                    members.push(edge.to);
                }
                edge.to = number[edge.to as usize];
            }
            nfa.close_state(self.exit(state));
        }
        nfa
    }

    pub fn is_deterministic(&self) -> bool {
        self.states().all(|state| CharSet::are_disjoint(self.edges(state).iter().map(|edge| edge.set)))
    }

    fn determinized(&self, budget: &Budget) -> Result<Nfa> {
        let accepts_all = |state: State| {
            self.accepts(state)
                && self.edges(state).iter().any(|edge| edge.to == state && edge.set == CharSet::ALL)
        };
        let universal = self.states().find(|&state| accepts_all(state));
        let start: SmallVec<[State; 4]> = smallvec::smallvec![0];
        Nfa::explore(start, budget, |subset, edges| {
            let leaving = subset.iter().flat_map(|&state| self.edges(state));
            for (set, mut targets) in partition(leaving.map(|edge| (edge.set, edge.to))) {
                budget.spend(targets.len())?;
                targets.sort_unstable();
                targets.dedup();
                if let Some(universal) = universal.filter(|universal| targets.contains(universal)) {
                    targets = smallvec::smallvec![universal];
                }
                edges.add(set, Weight::FREE, targets);
            }
            Ok(Weight::accepting(subset.iter().any(|&state| self.accepts(state))))
        })
    }
}
