//! A loop that walks a string once, as transducers.
//!
//! The loop has finitely many states, and *registers*: strings that a round only joins, to each other
//! and to text that it makes from the tape. A round is one of its state's [`Case`]s. To write the
//! last value of a register in one pass, the transducer guesses before each round which registers will
//! end up in it, in which order, and writes text as soon as it enters one of those.
//!
//! For `html += s.slice(last, i) + "&lt;"`, the text from `last` on is a register `pending`. The round
//! is `html = html·pending·"&lt;"`, `pending = ""`, and the guess is `[html, pending]` or `[html]`.
//!
//! Invariant: what has been written is the guessed registers, joined. What a round has seen of the
//! tape beyond the letters that it passes is kept as a language, which the rest of the tape must be in.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use automata::{CharSet, Numbering, Output, State, Transducer};
use budget::{Result, Stop};
use rustc_hash::FxHashMap;
use terms::Term;

use crate::compile::Insert;
use crate::graph::{Edge, Graph};
use crate::{Builder, Domain, Lang, streams};

const OUT_OF_ORDER: Stop = Stop::TooLarge("a loop reorders or repeats its text");
const REASON: &str = "a loop that computes with its letters";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Register(usize),
    /// A string that may depend on the tape.
    Text(Term),
}

#[derive(Clone, Copy, Debug)]
pub enum Tape {
    /// `root` is the rest of the subject, and the round passes the letters before this position in it.
    Until(Term),
    /// `root` is the next piece of a list, which the round passes.
    Piece,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub root: Term,
    pub tape: Tape,
    /// The values of `root` for which this case may be taken, and those for which it surely is.
    pub possible: Lang,
    pub certain: Lang,
    /// The next state, and the new value of each register. `None` if this is the last round.
    pub next: Option<(usize, Vec<Vec<Item>>)>,
}

pub struct Walk {
    pub subject: Term,
    /// The cases of each state. State 0 stands before the loop.
    pub cases: Vec<Vec<Case>>,
    pub is_over_pieces: bool,
    /// Variables from this number on differ from round to round.
    pub first_local: u32,
}

/// What is written if the last round starts in a state: registers and constants, and the rest of the tape.
pub struct Goal {
    /// `None` for a state that does not count.
    pub items: Vec<Option<Vec<Item>>>,
    pub with_rest: bool,
}

/// A case, for one guess of the registers after it.
struct Round {
    writer: Transducer,
    passed: Rc<Transducer>,
    next: (usize, Vec<usize>),
    /// The tapes for which it is taken, each with whether that is only possible.
    guards: [(Lang, bool); 2],
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Point {
    Head { state: usize, guess: Vec<usize>, rest: Lang },
    Round { round: usize, writer: State, passed: State, rest: Lang, at: State },
    Last { rest: Lang, at: State },
}

impl Walk {
    /// Whether the tape alone decides each case.
    pub fn is_certain(&self) -> bool {
        self.cases.iter().flatten().all(|case| case.possible == case.certain)
    }
}

/// The registers that `items` start with, and the texts that follow them.
fn in_order(items: impl IntoIterator<Item = Item>) -> Result<(Vec<usize>, Vec<Term>)> {
    let (mut registers, mut texts) = (Vec::new(), Vec::new());
    for item in items {
        match item {
            Item::Register(index) if !texts.is_empty() || registers.contains(&index) => {
                return Err(OUT_OF_ORDER);
            }
            Item::Register(index) => registers.push(index),
            Item::Text(text) => texts.push(text),
        }
    }
    Ok((registers, texts))
}

/// The indices of rounds, by a state and a guess.
type ByHead = FxHashMap<(usize, Vec<usize>), Vec<usize>>;

impl Builder {
    /// The subjects on which the last round may start in one of the `states`.
    pub fn walk_ends_in(&mut self, walk: &Walk, states: impl Fn(usize) -> bool) -> Result<Lang> {
        let items = (0..walk.cases.len()).map(|state| states(state).then(Vec::new)).collect();
        self.walk_graph(walk, &Goal { items, with_rest: false })?.domain(&mut self.langs, &self.budget)
    }

    /// The string that `goal` describes.
    pub fn walk_result(&mut self, walk: &Walk, goal: &Goal) -> Result<Term> {
        let (graph, budget) = (self.walk_graph(walk, goal)?, &self.budget.clone());
        let is_exact = |output| !matches!(output, Output::Insert(index) if matches!(self.compiled.inserts[index], Insert::Loose(_)));
        let (function, is_all_exact) = (graph.function(is_exact, budget)?, graph.outputs().all(is_exact));
        let exact = self.machine(walk.subject, &function)?;
        if is_all_exact {
            return Ok(exact);
        }
        let covered = streams::domain(&function, &mut self.langs, budget)?;
        let subjects = self.language(walk.subject)?;
        let others = self.langs.minus(subjects, covered, budget)?;
        let (values, is_covered) = (self.image(&graph, others)?, self.is_in(walk.subject, covered)?);
        let is_other = self.not(is_covered);
        Ok(self.approximate(is_other, exact, Domain::String(values), REASON))
    }

    /// The position at which the text of `goal` starts, which is an end of the subject. The walk is certain.
    pub fn walk_position(&mut self, walk: &Walk, goal: &Goal) -> Result<Term> {
        let budget = &self.budget.clone();
        let after = self.walk_graph(walk, goal)?.function(|_| true, budget)?;
        let before = streams::difference(&streams::uniform(true, budget)?, &after, budget)?;
        let is_mask = |output: &[Output]| output.is_empty() || output == streams::COPY;
        if !streams::outputs(&after).all(is_mask) || !streams::is_prefix_mask(&before) {
            return Err(OUT_OF_ORDER);
        }
        if streams::outputs(&after).all(<[Output]>::is_empty) {
            return self.length(walk.subject);
        }
        let prefix = self.machine(walk.subject, &before)?;
        self.end_of_prefix(walk.subject, prefix)
    }

    /// The tapes whose first piece is in `pieces`, or for other walks `pieces` itself.
    fn tapes(&mut self, tape: Tape, pieces: Lang) -> Result<Lang> {
        let Tape::Piece = tape else { return Ok(pieces) };
        let end = self.langs.word(&[self.terminator()]);
        let rest = self.langs.concat(end, Lang::ALL, &self.budget)?;
        self.langs.concat(pieces, rest, &self.budget)
    }

    fn guards(&mut self, case: &Case) -> Result<[(Lang, bool); 2]> {
        let doubtful = self.langs.minus(case.possible, case.certain, &self.budget)?;
        Ok([(self.tapes(case.tape, case.certain)?, false), (self.tapes(case.tape, doubtful)?, true)])
    }

    /// Runs `inner` on the first piece of a tape, and writes `at_end` for its terminator.
    fn on_first_piece(&self, inner: &Transducer, at_end: &[Output]) -> Result<Transducer> {
        let end = CharSet::single(self.terminator());
        Transducer::explore(Some(0), &self.budget, |state, moves| {
            let Some(state) = state else {
                moves.add(CharSet::ALL, &[], None);
                moves.accept(&[]);
                return Ok(());
            };
            inner
                .moves(state)
                .iter()
                .for_each(|step| moves.add(step.input - end, inner.output(step), Some(step.to)));
            if let Some(ending) = inner.ending(state) {
                moves.add(end, &[ending, at_end].concat(), None);
            }
            Ok(())
        })
    }

    /// What a round writes, and the mask of what it passes. It writes nothing but its ending after that.
    fn writer(&mut self, walk: &Walk, case: &Case, text: Term) -> Result<(Transducer, Rc<Transducer>)> {
        let (stream, budget) = (self.stream(case.root, text)?, &self.budget.clone());
        let mut loose = FxHashMap::default();
        for &output in streams::outputs(&stream).flatten() {
            if let Output::Insert(index) = output
                && let Insert::Exact(string) = self.compiled.inserts[index]
                && self.is_newer(string, walk.first_local)
            {
                let lang = self.language_given(string, Vec::new())?;
                loose.insert(output, self.inserting(Insert::Loose(lang)));
            }
        }
        let whole = streams::mapped(
            &stream,
            |output| Some(vec![loose.get(&output).copied().unwrap_or(output)]),
            budget,
        )?;
        let writer = streams::restricted(&whole, &self.langs.dfa(case.possible), budget)?;
        let Tape::Until(position) = case.tape else {
            let passed = self.on_first_piece(&streams::uniform(true, budget)?, &streams::COPY)?;
            return Ok((self.on_first_piece(&writer, &[])?, Rc::new(passed)));
        };
        let passed = self.mask_before(case.root, position)?.ok_or(OUT_OF_ORDER)?;
        let late = self.langs.explore((0, 0, false), budget, |(own, mask, is_late), steps| {
            for step in writer.moves(own) {
                for other in passed.moves(mask) {
                    let writes_late = passed.output(other).is_empty() && !writer.output(step).is_empty();
                    steps.read(step.input & other.input, (step.to, other.to, is_late || writes_late));
                }
            }
            is_late && writer.ending(own).and(passed.ending(mask)).is_some()
        })?;
        if late == Lang::NONE {
            return Ok((writer, passed));
        }
        let (values, timely) = (self.image(&Graph::of(&writer), late)?, self.langs.not(late, budget)?);
        Ok((
            self.completed(streams::restricted(&writer, &self.langs.dfa(timely), budget)?, late, values)?,
            passed,
        ))
    }

    /// The rounds that can lead to `goal`, by the state and the guess that they start from.
    fn rounds(&mut self, walk: &Walk, goal: &Goal) -> Result<(Vec<Round>, ByHead)> {
        let (mut heads, mut rounds, mut by_head) =
            (Numbering::default(), Vec::new(), FxHashMap::<_, Vec<usize>>::default());
        for (state, items) in goal.items.iter().enumerate().skip(1) {
            if let Some(items) = items {
                heads.number((state, in_order(items.iter().copied())?.0));
            }
        }
        let mut done = 0;
        while let Some((target, guess)) = heads.keys().get(done).cloned() {
            done += 1;
            for (state, cases) in walk.cases.iter().enumerate() {
                self.budget.spend(cases.len())?;
                for case in cases {
                    let Some((_, updates)) = case.next.as_ref().filter(|next| next.0 == target) else {
                        continue;
                    };
                    let (before, texts) =
                        in_order(guess.iter().flat_map(|&register| updates[register].iter().copied()))?;
                    let text = self.concat(&texts)?;
                    let (writer, passed) = self.writer(walk, case, text)?;
                    heads.number((state, before.clone()));
                    by_head.entry((state, before)).or_default().push(rounds.len());
                    rounds.push(Round {
                        writer,
                        passed,
                        next: (target, guess.clone()),
                        guards: self.guards(case)?,
                    });
                }
            }
        }
        Ok((rounds, by_head))
    }

    fn walk_graph(&mut self, walk: &Walk, goal: &Goal) -> Result<Graph> {
        let ((rounds, by_head), budget) = (self.rounds(walk, goal)?, &self.budget.clone());
        let doubt = self.inserting(Insert::Loose(Lang::EPSILON));
        let mut lasts = Vec::new();
        for (cases, items) in walk.cases.iter().zip(&goal.items) {
            let mut guards = Vec::new();
            for case in cases.iter().filter(|case| case.next.is_none()) {
                guards.extend(self.guards(case)?);
            }
            if walk.is_over_pieces {
                let pieces_left = self.tapes(Tape::Piece, Lang::ALL)?;
                guards.push((self.langs.not(pieces_left, budget)?, false));
            }
            let Some(items) = items.as_ref().filter(|_| !lasts.is_empty()) else {
                lasts.push(None);
                continue;
            };
            let (registers, texts) = in_order(items.iter().copied())?;
            let letters = texts.iter().filter_map(|&text| self.as_word(text)).flat_map(|word| word.to_vec());
            lasts.push(Some((registers, letters.map(Output::Char).collect::<Vec<_>>(), guards)));
        }
        let (langs, mut exits) = (&mut self.langs, FxHashMap::default());
        let silent = |output: Vec<Output>, to| Edge { input: None, output, to };
        Graph::explore(
            Point::Head { state: 0, guess: Vec::new(), rest: Lang::ALL },
            budget,
            |point, edges| {
                match point {
                    Point::Head { state, guess, rest } => {
                        let mut enter = |(guard, is_doubtful): (Lang, bool),
                                         written: &[Output],
                                         to: &dyn Fn(Lang) -> Point| {
                            let rest = langs.and(rest, guard, budget)?;
                            if rest != Lang::NONE {
                                edges.push(silent(
                                    written.iter().copied().chain(is_doubtful.then_some(doubt)).collect(),
                                    to(rest),
                                ));
                            }
                            Ok(())
                        };
                        if let Some((_, written, guards)) =
                            lasts[state].as_ref().filter(|last| last.0 == guess)
                        {
                            for &guard in guards {
                                enter(guard, written, &|rest| Point::Last { rest, at: 0 })?;
                            }
                        }
                        for &round in by_head.get(&(state, guess)).into_iter().flatten() {
                            for guard in rounds[round].guards {
                                enter(guard, &[], &|rest| Point::Round {
                                    round,
                                    writer: 0,
                                    passed: 0,
                                    rest,
                                    at: 0,
                                })?;
                            }
                        }
                    }
                    Point::Round { round: index, writer, passed, rest, at } => {
                        let (round, dfa) = (&rounds[index], langs.dfa(rest));
                        for mask in round
                            .passed
                            .moves(passed)
                            .iter()
                            .filter(|step| !round.passed.output(step).is_empty())
                        {
                            for step in
                                round.writer.moves(writer).iter().filter(|step| step.input.meets(mask.input))
                            {
                                for &(letters, at) in dfa.edges(at) {
                                    let to = Point::Round {
                                        round: index,
                                        writer: step.to,
                                        passed: mask.to,
                                        rest,
                                        at,
                                    };
                                    let output = round.writer.output(step).to_vec();
                                    edges.push(Edge {
                                        input: Some(mask.input & step.input & letters),
                                        output,
                                        to,
                                    });
                                }
                            }
                        }
                        if let Entry::Vacant(entry) = exits.entry((index, writer, passed)) {
                            let (unpassed, mut own) = (
                                streams::silent_words(&round.passed, passed, &[], langs, budget)?,
                                Vec::new(),
                            );
                            let endings = if unpassed == Lang::NONE {
                                Vec::new()
                            } else {
                                streams::silent_endings(&round.writer, writer)
                            };
                            for ending in endings {
                                let unwritten =
                                    streams::silent_words(&round.writer, writer, ending, langs, budget)?;
                                own.push((ending, langs.and(unpassed, unwritten, budget)?));
                            }
                            entry.insert(own);
                        }
                        for &(ending, tapes) in &exits[&(index, writer, passed)] {
                            let owed = langs.between(rest, at, None, budget)?;
                            let (rest, (state, guess)) =
                                (langs.and(owed, tapes, budget)?, round.next.clone());
                            if rest != Lang::NONE {
                                edges.push(silent(ending.to_vec(), Point::Head { state, guess, rest }));
                            }
                        }
                    }
                    Point::Last { rest, at } => {
                        let dfa = langs.dfa(rest);
                        for &(letters, at) in dfa.edges(at) {
                            let output = if goal.with_rest { streams::COPY.to_vec() } else { Vec::new() };
                            edges.push(Edge { input: Some(letters), output, to: Point::Last { rest, at } });
                        }
                        return Ok(dfa.accepts(at));
                    }
                }
                Ok(false)
            },
        )
    }
}
