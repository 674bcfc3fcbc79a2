//! Searches for an input on which the outputs agree. This is Post's problem, so the search need not end.
//!
//! Two breadth-first searches over the delays take turns, one from each end of the input. Either
//! refutes the equation if it runs out of new delays, and they find a solution where they meet.

use budget::{Budget, Result, Stop};

use super::balance::Balance;
use super::{Delay, Edge, Pair, Trail};
use crate::{Char, CharSet, Numbering, Output, State, partition};

/// The most letters that are tried one by one because an output shifts them.
const SHIFTED_LIMIT: usize = 4096;

/// The counting arguments are set up once the search has this many nodes.
const NODES_BEFORE_COUNTING: usize = 48;

/// The most memory for delays, in letters.
const SIZE_LIMIT: usize = 1 << 25;

#[derive(Debug, PartialEq, Eq)]
pub enum Agreement {
    On(Vec<Char>),
    Never,
}

#[derive(Default)]
struct Search {
    nodes: Numbering<(State, Delay)>,
    trail: Trail,
    expanded: usize,
}

impl Search {
    fn add(&mut self, node: (State, Delay), link: Option<(usize, Char)>) -> Option<usize> {
        let (number, new) = self.nodes.insert(node);
        self.trail.0.extend(new.then_some(link));
        new.then_some(number as usize)
    }

    /// The node of this search that completes a node of the opposite one.
    fn partner(&self, (state, delay): &(State, Delay)) -> Option<usize> {
        let letters = delay.letters.iter().rev().copied().collect();
        let right_leads = !delay.right_leads && !delay.letters.is_empty();
        self.nodes.find(&(*state, Delay { letters, right_leads })).map(|number| number as usize)
    }
}

impl Pair<'_> {
    /// An input on which the outputs are equal, or the proof that there is none.
    pub fn agreement(&self, budget: &Budget) -> Result<Agreement> {
        let (written, alphabet, complete) = self.alphabet(budget)?;
        let graphs = [&self.edges, &self.sources()];
        let (mut searches, mut balance) = (<[Search; 2]>::default(), None);
        searches[0].add((0, Delay::default()), None);
        for (ending, state) in self.endings.iter().zip(0..) {
            if let Some(delay) = ending.and_then(|ending| Delay::default().before(ending, 0)) {
                searches[1].add((state, delay), None);
            }
        }
        if searches[1].partner(&searches[0].nodes[0]).is_some() {
            return Ok(Agreement::On(Vec::new()));
        }
        let (mut size, mut work) = (0, [0; 2]);
        loop {
            if balance.is_none() && searches[0].expanded + searches[1].expanded >= NODES_BEFORE_COUNTING {
                balance = Some(Balance::new(self, &written, budget)?);
            }
            let side = usize::from(work[1] < work[0]);
            let parent = searches[side].expanded;
            let Some((state, delay)) = searches[side].nodes.keys().get(parent).cloned() else {
                return if complete {
                    Ok(Agreement::Never)
                } else {
                    Err(Stop::TooLarge("too many letters are mapped"))
                };
            };
            searches[side].expanded += 1;
            work[side] += 1 + delay.letters.len() / 8;
            if side == 0 && balance.as_ref().is_some_and(|balance| !balance.allows(state as usize, &delay)) {
                continue;
            }
            for edge in &graphs[side][state as usize] {
                for letter in letters(edge, &alphabet) {
                    budget.spend(2 + delay.letters.len() / 8)?;
                    let step = if side == 0 { Delay::after } else { Delay::before };
                    let Some(reached) = step(&delay, edge.outputs, letter) else { continue };
                    let cost = 16 + reached.letters.len();
                    let Some(node) = searches[side].add((edge.to, reached), Some((parent, letter))) else {
                        continue;
                    };
                    if let Some(partner) = searches[1 - side].partner(&searches[side].nodes[node as u32]) {
                        let (front, back) = if side == 0 { (node, partner) } else { (partner, node) };
                        return Ok(Agreement::On(
                            [searches[0].trail.forwards(front), searches[1].trail.backwards(back)].concat(),
                        ));
                    }
                    size += cost;
                    budget.spend(cost / 4)?;
                }
            }
            if size > SIZE_LIMIT {
                return Err(Stop::TooLarge("the search for equal outputs has too many delays"));
            }
        }
    }

    /// The constant letters of the outputs; the letters to try; and whether those stand for all others.
    ///
    /// Letters that no edge tells apart, and that are never written as constants or shifted, can all be
    /// mapped to one of them. That changes no run, and keeps equal outputs equal.
    fn alphabet(&self, budget: &Budget) -> Result<(Vec<Char>, Vec<Char>, bool)> {
        let (mut written, mut sets, mut shifted) =
            (Numbering::default(), Numbering::default(), CharSet::EMPTY);
        let edges = self.edges.iter().flatten().map(|edge| (edge.input, edge.outputs));
        for (input, outputs) in
            edges.chain(self.endings.iter().flatten().map(|&ending| (CharSet::EMPTY, ending)))
        {
            sets.number(input);
            budget.spend(1 + outputs[0].len() + outputs[1].len())?;
            for &output in outputs.into_iter().flatten() {
                match output {
                    Output::Char(letter) => _ = written.number(letter),
                    Output::Input(offset) if offset != 0 => shifted |= input | input.shifted(offset),
                    _ => {}
                }
            }
        }
        let mut alphabet: Vec<Char> =
            shifted.ranges().into_iter().flat_map(|(low, high)| low..=high).collect();
        let complete = alphabet.len() <= SHIFTED_LIMIT;
        alphabet.truncate(SHIFTED_LIMIT);
        alphabet.extend(written.keys());
        let special = CharSet::from_ranges(alphabet.iter().map(|&letter| (letter, letter)));
        budget.spend(sets.keys().len().pow(2) / 8)?;
        let classes = partition(sets.keys().iter().map(|&set| (set - special, ())));
        alphabet.splice(0..0, classes.iter().filter_map(|class| class.0.pick()));
        Ok((written.keys().to_vec(), alphabet, complete))
    }
}

fn letters<'a>(edge: &'a Edge, alphabet: &'a [Char]) -> impl Iterator<Item = Char> + 'a {
    let (all, one) = if edge.copies() { (alphabet, None) } else { (&[][..], edge.input.pick()) };
    all.iter().copied().filter(|&letter| edge.input.contains(letter)).chain(one)
}
