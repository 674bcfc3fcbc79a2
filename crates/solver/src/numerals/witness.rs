//! Finds words of the given lengths that meet a group's languages, equations and constraints, or
//! shows that there are none. It is a depth-first search from the highest place that remembers failures.

use std::sync::Arc;

use automata::{Char, CharSet, Nfa, State, partition};
use budget::{Budget, Result};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use terms::Value;

use super::group::{Group, Track};
use super::meter::Meter;
use super::sweep::Point;
use crate::classes::Classes;
use crate::text::Text;
use crate::tools::Tools;

const MAX_STEPS: u64 = 1 << 21;
/// A failure is remembered only if it depends on at most this many letters that equations repeat later.
const MAX_PENDING: usize = 12;

pub enum Found {
    /// By track.
    Words(Vec<Value>),
    Nothing,
    TooLong,
}

/// One letter of a side of an equation.
#[derive(PartialEq)]
enum Cell {
    Step(usize),
    Letter(Char),
}

/// A step for each place and track. Steps that the equations give one letter form a class.
struct Grid<'a> {
    tracks: Vec<&'a Track>,
    automata: Vec<Arc<Nfa>>,
    height: usize,
    /// By step: the first step of its class.
    leaders: Vec<usize>,
    /// By leader.
    allowed: Vec<CharSet>,
    /// By track, then by place and state: whether exactly that many letters can lead to an exit.
    viable: Vec<Vec<bool>>,
}

pub fn find(tools: &mut Tools, group: &Group) -> Result<Found> {
    if let ([track], [], []) = (&group.tracks[..], &group.constraints[..], &group.equations[..]) {
        let lengths = tools.languages.length_set(track.language, tools.budget)?;
        let Some(word) = lengths.word(track.length.value.into(), tools.budget)? else {
            return Ok(Found::Nothing);
        };
        return Ok(Found::Words(vec![Text::from(word).value()?]));
    }
    let tracks: Vec<&Track> = group.tracks.iter().collect();
    let meter = Meter::new(&group.constraints, &tracks, tools.budget)?;
    let height = tracks.iter().map(|track| track.length.value).fold(meter.places, u64::max);
    if height.saturating_mul(tracks.len() as u64) > MAX_STEPS {
        return Ok(Found::TooLong);
    }
    let steps = height as usize * tracks.len();
    tools.budget.spend(steps)?;
    let automata = tracks.iter().map(|track| tools.languages.nfa(track.language).clone()).collect();
    let allowed = vec![CharSet::ALL; steps];
    let mut grid =
        Grid { tracks, automata, height: height as usize, leaders: Vec::new(), allowed, viable: Vec::new() };
    if !grid.align(group, tools.budget)? {
        return Ok(Found::Nothing);
    }
    (0..grid.tracks.len()).try_for_each(|track| grid.trim(track, tools.budget))?;
    let Some(letters) = grid.search(&meter, tools.budget)? else { return Ok(Found::Nothing) };
    let word = |track| Value::Word(grid.steps_of(track).map(|step| letters[step]).collect());
    Ok(Found::Words((0..grid.tracks.len()).map(word).collect()))
}

impl Grid<'_> {
    fn steps_of(&self, track: usize) -> impl Iterator<Item = usize> + use<> {
        let count = self.tracks.len();
        (self.height - self.tracks[track].length.value as usize..self.height)
            .map(move |row| row * count + track)
    }

    /// Forms the classes; false if an equation sets two different letters against each other.
    fn align(&mut self, group: &Group, budget: &Budget) -> Result<bool> {
        let mut classes = Classes::new(self.allowed.len());
        for equation in &group.equations {
            let mut cells: [Vec<Cell>; 2] = Default::default();
            for (side, cells) in equation.iter().zip(&mut cells) {
                for &symbol in side {
                    let track = group.position(symbol);
                    budget.spend(1 + track.map_or(0, |track| self.tracks[track].length.value as usize))?;
                    cells.extend(track.into_iter().flat_map(|track| self.steps_of(track)).map(Cell::Step));
                    cells.extend(symbol.as_letter().map(Cell::Letter));
                }
            }
            debug_assert_eq!(cells[0].len(), cells[1].len(), "the arithmetic knows the equation's lengths");
            for pair in cells[0].iter().zip(&cells[1]) {
                match pair {
                    (&Cell::Step(left), &Cell::Step(right)) => classes.join_all([left, right]),
                    (&Cell::Step(step), &Cell::Letter(letter))
                    | (&Cell::Letter(letter), &Cell::Step(step)) => {
                        self.allowed[step] = self.allowed[step] & CharSet::single(letter)
                    }
                    (left, right) if left != right => return Ok(false),
                    _ => {}
                }
            }
        }
        let mut firsts = vec![None; self.allowed.len()];
        for step in 0..self.allowed.len() {
            let leader = *firsts[classes.find(step)].get_or_insert(step);
            self.allowed[leader] = self.allowed[leader] & self.allowed[step];
            self.leaders.push(leader);
        }
        Ok(true)
    }

    /// Finds the track's viable states, and keeps only the letters on its accepting runs.
    fn trim(&mut self, track: usize, budget: &Budget) -> Result<()> {
        let (nfa, steps) = (&self.automata[track], self.steps_of(track).collect::<Vec<_>>());
        let count = nfa.state_count();
        let mut viable: Vec<bool> = nfa.states().map(|state| nfa.accepts(state)).collect();
        for (place, &step) in steps.iter().rev().enumerate() {
            budget.spend(nfa.size() / 4)?;
            let allowed = self.allowed[self.leaders[step]];
            for state in nfa.states() {
                let mut edges = nfa.edges(state).iter();
                viable.push(
                    edges.any(|edge| viable[place * count + edge.to as usize] && edge.set.meets(allowed)),
                );
            }
        }
        let (mut states, mut next): (Vec<State>, _) = (vec![0], Vec::new());
        for (&step, place) in steps.iter().zip((0..steps.len()).rev()) {
            let (allowed, mut used) = (&mut self.allowed[self.leaders[step]], CharSet::EMPTY);
            for edge in states.drain(..).flat_map(|state| nfa.edges(state)) {
                if viable[place * count + edge.to as usize] && edge.set.meets(*allowed) {
                    used |= edge.set;
                    next.push(edge.to);
                }
            }
            *allowed = *allowed & used;
            next.sort_unstable();
            next.dedup();
            std::mem::swap(&mut states, &mut next);
        }
        self.viable.push(viable);
        Ok(())
    }

    /// Before each step, the leaders whose letters are still to be repeated; `None` if they are too many.
    fn pending(&self) -> Vec<Option<SmallVec<[u32; 4]>>> {
        let mut last = vec![0; self.leaders.len()];
        self.leaders.iter().enumerate().for_each(|(step, &leader)| last[leader] = step);
        let mut open = std::collections::BTreeSet::new();
        let before = |(step, &leader): (usize, &usize)| {
            let pending = (open.len() <= MAX_PENDING).then(|| open.iter().copied().collect());
            if last[leader] == step {
                open.remove(&(leader as u32));
            } else if self.allowed[leader].as_single().is_none() {
                open.insert(leader as u32);
            }
            pending
        };
        self.leaders.iter().enumerate().map(before).collect()
    }

    /// The digits, and one letter for each kind of the others that anything here tells apart.
    fn alphabet(&self) -> Vec<Char> {
        let sets = self.automata.iter().flat_map(|nfa| nfa.all_edges()).map(|edge| edge.set);
        let sets = sets.chain(self.allowed.iter().copied()).map(|set| set - CharSet::DIGITS);
        let mut seen = FxHashSet::default();
        let kinds = partition(sets.filter(|&set| seen.insert(set)).map(|set| (set, ())));
        ('0'..='9').map(Char::from).chain(kinds.iter().filter_map(|kind| kind.0.pick())).collect()
    }

    /// A letter for each step.
    fn search(&self, meter: &Meter, budget: &Budget) -> Result<Option<Vec<Char>>> {
        if self.allowed.iter().any(|allowed| allowed.is_empty()) {
            return Ok(None);
        }
        let (pending, alphabet, mut letters) = (self.pending(), self.alphabet(), vec![0; self.leaders.len()]);
        let mut failed: FxHashSet<Point> = FxHashSet::default();
        let key = |step: usize, point: &Point, letters: &[Char]| -> Option<Point> {
            let repeated = pending[step].as_ref()?.iter().map(|&leader| letters[leader as usize].into());
            Some(point.iter().copied().chain(repeated).chain([step as i64]).collect())
        };
        // Each frame has the point before its step, and the number of the next choice to try.
        let mut frames = vec![(meter.start(), 0)];
        while let Some(step) = frames.len().checked_sub(1) {
            if step == letters.len() {
                return Ok(Some(letters));
            }
            budget.spend(4)?;
            let (point, choice) = &mut frames[step];
            let hopeless = *choice == 0
                && !failed.is_empty()
                && key(step, point, &letters).is_some_and(|key| failed.contains(&key));
            let leader = self.leaders[step];
            let candidates = if leader == step { &alphabet[..] } else { &letters[leader..=leader] };
            match if hopeless { None } else { self.advance(meter, step, point, candidates, choice) } {
                Some((next, letter)) => {
                    letters[step] = letter;
                    frames.push((next, 0));
                }
                None => {
                    failed.extend(key(step, point, &letters));
                    frames.pop();
                }
            }
        }
        Ok(None)
    }

    /// Takes the next choice of a letter and an edge that breaks nothing yet.
    fn advance(
        &self,
        meter: &Meter,
        step: usize,
        point: &Point,
        candidates: &[Char],
        choice: &mut usize,
    ) -> Option<(Point, Char)> {
        let (track, place) = (step % self.tracks.len(), self.height - 1 - step / self.tracks.len());
        let (nfa, slot) = (&self.automata[track], meter.slot(track));
        let read = |letter: Char, state: State| {
            let mut next = point.clone();
            next[slot] = state.into();
            // A letter that is no digit stands only in a track whose factors are all zero.
            meter
                .read(&mut next, place as u64, track, i64::from(letter) - i64::from(b'0'))
                .ok()
                .map(|()| (next, letter))
        };
        if place as u64 >= self.tracks[track].length.value {
            return (std::mem::replace(choice, 1) == 0).then(|| read('0'.into(), 0)).flatten();
        }
        let (edges, allowed) = (nfa.edges(point[slot] as State), self.allowed[self.leaders[step]]);
        while *choice < edges.len() * candidates.len() {
            let (edge, letter) = (edges[*choice / candidates.len()], candidates[*choice % candidates.len()]);
            *choice += 1;
            let fits = edge.set.contains(letter) && allowed.contains(letter);
            if fits
                && self.viable[track][place * nfa.state_count() + edge.to as usize]
                && let Some(found) = read(letter, edge.to)
            {
                return Some(found);
            }
        }
        None
    }
}
