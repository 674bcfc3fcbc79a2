//! Removes silent steps and looks from an automaton.
//!
//! The *prospect* of a word is the set of states that accept it. That of `a·u` follows from `a` and the
//! prospect of `u`, so a state of the machine is a state of the automaton with a guess of the prospect of
//! the rest of the input. Only the right guesses reach the end, and every state can reach it.

use automata::{Char, CharSet, Numbering, Output, Transducer};
use budget::{Budget, Result};
use rustc_hash::FxHashSet;

use super::automaton::{Automaton, END, START, Step};

const MAX_PROSPECTS: usize = 1 << 10;
const MAX_PATHS: usize = 1 << 14;
const MAX_MOVES: usize = 1 << 18;

/// What is written for an input that is accepted.
pub const YES: Char = b'1' as Char;

#[derive(Default)]
struct Node {
    moves: Vec<(CharSet, Vec<Output>, usize)>,
    endings: Vec<Vec<Output>>,
    /// It guesses that the input is not accepted. Its moves write nothing.
    rejects: bool,
}

pub struct Machine {
    /// A run starts in any of the first `starts`, one for each prospect.
    nodes: Vec<Node>,
    starts: usize,
    /// No input has two runs that could write different outputs.
    pub is_function: bool,
    pub is_total: bool,
}

/// What is read off a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Track {
    Accepted,
    Input,
    Output,
}

type Prospect = Vec<bool>;

fn is_open(step: &Step, prospect: &Prospect) -> bool {
    step.input.is_none()
        && prospect[step.to]
        && step.looks.iter().all(|&(state, wanted)| prospect[state] == wanted)
}

/// The prospect of the empty word, or of a letter of a class and then a word.
fn prospect(automaton: &Automaton, order: &[usize], first: Option<(CharSet, &Prospect)>) -> Prospect {
    let mut accepts = vec![false; order.len()];
    accepts[END] = first.is_none();
    for &state in order {
        let leads_on = |step: &Step| match step.input.zip(first) {
            Some((input, (class, after))) => after[step.to] && input.meets(class),
            None => is_open(step, &accepts),
        };
        accepts[state] |= automaton.states[state].iter().any(leads_on);
    }
    accepts
}

/// Sets of letters that no step tells apart.
fn classes(automaton: &Automaton, budget: &Budget) -> Result<Vec<CharSet>> {
    let (mut classes, mut seen) = (vec![CharSet::ALL], FxHashSet::default());
    for input in
        automaton.states.iter().flatten().filter_map(|step| step.input).filter(|&input| seen.insert(input))
    {
        budget.spend(4 * classes.len())?;
        classes = classes
            .into_iter()
            .flat_map(|class| [class & input, class - input])
            .filter(|class| !class.is_empty())
            .collect();
    }
    Ok(classes)
}

impl Machine {
    /// `None` if silent steps form a cycle, or the machine would be too large.
    pub fn new(automaton: &Automaton, budget: &Budget) -> Result<Option<Self>> {
        let Some(order) = automaton.order() else { return Ok(None) };
        let (classes, size) =
            (classes(automaton, budget)?, automaton.states.iter().map(Vec::len).sum::<usize>());
        let mut prospects = Numbering::default();
        prospects.number(prospect(automaton, &order, None));
        // For each prospect, the letters and the prospects that give it.
        let (mut ways, mut next) = (vec![Vec::<(CharSet, usize)>::new()], 0);
        while let Some(after) = prospects.keys().get(next).cloned() {
            for &class in &classes {
                budget.spend(size)?;
                let before = prospects.number(prospect(automaton, &order, Some((class, &after)))) as usize;
                ways.resize(ways.len().max(before + 1), Vec::new());
                match ways[before].last_mut().filter(|way| way.1 == next) {
                    Some(way) => way.0 |= class,
                    None => ways[before].push((class, next)),
                }
            }
            next += 1;
            if ways.len() > MAX_PROSPECTS {
                return Ok(None);
            }
        }

        let prospects = prospects.keys();
        let mut keys = Numbering::<(Option<usize>, usize)>::default();
        for (guess, prospect) in prospects.iter().enumerate() {
            keys.number((prospect[START].then_some(START), guess));
        }
        let is_total = prospects.iter().all(|prospect| prospect[START]);
        let (mut this, mut moves) =
            (Self { nodes: Vec::new(), starts: prospects.len(), is_function: true, is_total }, 0);
        while let Some(&(state, guess)) = keys.keys().get(this.nodes.len()) {
            let mut node = Node { rejects: state.is_none(), ..Node::default() };
            let rejecting = (Vec::new(), Some((CharSet::ALL, Vec::new(), None)));
            let Some(paths) =
                state.map_or(Some(vec![rejecting]), |state| paths(automaton, state, &prospects[guess]))
            else {
                return Ok(None);
            };
            node.endings.extend(
                paths
                    .iter()
                    .filter(|path| path.1.is_none() || (node.rejects && guess == 0))
                    .map(|path| path.0.clone()),
            );
            this.is_function &= node.endings.len() <= 1;
            for &(letters, after) in &ways[guess] {
                budget.spend(4 * paths.len())?;
                let mut taken = CharSet::EMPTY;
                for (before, (input, output, to)) in
                    paths.iter().filter_map(|path| Some((&path.0, path.1.as_ref()?)))
                {
                    let input = *input & letters;
                    if !input.is_empty() && to.is_none_or(|to| prospects[after][to]) {
                        this.is_function &= !taken.meets(input);
                        taken |= input;
                        node.moves.push((
                            input,
                            [&before[..], output].concat(),
                            keys.number((*to, after)) as usize,
                        ));
                    }
                }
            }
            moves += node.moves.len();
            if moves > MAX_MOVES {
                return Ok(None);
            }
            this.nodes.push(node);
        }
        Ok(Some(this))
    }

    /// A transducer whose start stands for all starts. `write` gives the output of a move or an ending,
    /// told whether it is the first of an accepting run.
    fn transducer(
        &self,
        budget: &Budget,
        write: impl Fn(&[Output], bool) -> Vec<Output>,
    ) -> Result<Transducer> {
        Transducer::explore(None, budget, |node: Option<usize>, moves| {
            for own in &self.nodes[node.map_or(0..self.starts, |node| node..node + 1)] {
                let is_first = node.is_none() && !own.rejects;
                own.moves
                    .iter()
                    .for_each(|(input, output, to)| moves.add(*input, &write(output, is_first), Some(*to)));
                own.endings.iter().for_each(|output| moves.accept(&write(output, is_first)));
            }
            Ok(())
        })
    }

    /// Of a machine that [is a function](Self::is_function). It writes nothing for an input that is not accepted.
    pub fn function(&self, budget: &Budget) -> Result<Transducer> {
        self.transducer(budget, |output, _| output.to_vec())
    }

    /// Writes [`YES`] if the input is accepted, and else nothing.
    pub fn domain(&self, budget: &Budget) -> Result<Transducer> {
        self.transducer(budget, |_, is_first| Vec::from_iter(is_first.then_some(Output::Char(YES))))
    }

    /// Reads a run, written as the number of the start, then the number of each move and its letter, and
    /// then the number of the ending. `None` if there are more choices than letters.
    pub fn along_run(&self, track: Track, last: Char, budget: &Budget) -> Result<Option<Transducer>> {
        #[derive(Clone, PartialEq, Eq, Hash)]
        enum Place {
            Start,
            Node(usize),
            Move(usize, usize),
            Done,
            Lost,
        }
        if self
            .nodes
            .iter()
            .any(|node| self.starts.max(node.moves.len() + node.endings.len()) > last as usize)
        {
            return Ok(None);
        }
        let written = |output: &[Output]| if track == Track::Output { output.to_vec() } else { Vec::new() };
        let reader = Transducer::explore(Place::Start, budget, |place, moves| {
            let choices: Vec<(Vec<Output>, Place)> = match place {
                Place::Start => (0..self.starts)
                    .filter(|&node| !self.nodes[node].rejects)
                    .map(|node| (Vec::new(), Place::Node(node)))
                    .collect(),
                Place::Node(node) => (0..self.nodes[node].moves.len())
                    .map(|number| (Vec::new(), Place::Move(node, number)))
                    .chain(self.nodes[node].endings.iter().map(|output| (written(output), Place::Done)))
                    .collect(),
                Place::Move(..) | Place::Done | Place::Lost => Vec::new(),
            };
            let mut taken = CharSet::from_ranges((0..).take(choices.len()).last().map(|last| (0, last)));
            for (number, (output, next)) in (0..).zip(choices) {
                moves.add(CharSet::single(number), &output, next);
            }
            if let Place::Move(node, number) = place {
                let (input, output, to) = &self.nodes[node].moves[number];
                let output = if track == Track::Input { vec![Output::Input(0)] } else { written(output) };
                moves.add(*input, &output, Place::Node(*to));
                taken = *input;
            }
            moves.add(!taken, &[], Place::Lost);
            moves.accept(if track == Track::Accepted && place == Place::Done {
                &[Output::Char(YES)]
            } else {
                &[]
            });
            Ok(())
        });
        reader.map(Some)
    }

    /// Whether some run reads `input` and writes `output`. No move inserts a word.
    pub fn relates(&self, input: &[Char], output: &[Char], budget: &Budget) -> Result<bool> {
        let after = |pieces: &[Output], written: usize, read: Char| {
            let fits = |(piece, &found): (&Output, &Char)| match *piece {
                Output::Char(letter) => letter == found,
                Output::Input(offset) => read.checked_add_signed(offset) == Some(found),
                Output::Insert(_) => unreachable!("a literal argument is written letter by letter"),
            };
            let end = written + pieces.len();
            pieces.iter().zip(output.get(written..end)?).all(fits).then_some(end)
        };
        let mut runs: FxHashSet<(usize, usize)> =
            (0..self.starts).filter(|&node| !self.nodes[node].rejects).map(|node| (node, 0)).collect();
        for &letter in input {
            let mut next = FxHashSet::default();
            for (node, written) in runs {
                budget.spend(1 + self.nodes[node].moves.len())?;
                for (_, pieces, to) in self.nodes[node].moves.iter().filter(|step| step.0.contains(letter)) {
                    next.extend(after(pieces, written, letter).map(|written| (*to, written)));
                }
            }
            runs = next;
        }
        let ends = |&(node, written): &(usize, usize)| {
            self.nodes[node].endings.iter().any(|it| after(it, written, 0) == Some(output.len()))
        };
        Ok(runs.iter().any(ends))
    }
}

/// What silent steps write, and then the letters, the output and the target of a step, or else the end.
type Path = (Vec<Output>, Option<(CharSet, Vec<Output>, Option<usize>)>);

fn paths(automaton: &Automaton, from: usize, prospect: &Prospect) -> Option<Vec<Path>> {
    let (mut reached, mut found, mut next) = (Numbering::default(), Numbering::<Path>::default(), 0);
    reached.number((from, Vec::new()));
    while let Some((state, written)) = reached.keys().get(next).cloned() {
        if state == END {
            found.number((written.clone(), None));
        }
        for step in &automaton.states[state] {
            match step.input {
                Some(input) => {
                    _ = found.number((written.clone(), Some((input, step.output.clone(), Some(step.to)))))
                }
                None if is_open(step, prospect) => {
                    _ = reached.number((step.to, [&written[..], &step.output].concat()))
                }
                None => {}
            }
        }
        next += 1;
        if next > MAX_PATHS {
            return None;
        }
    }
    Some(found.keys().to_vec())
}
