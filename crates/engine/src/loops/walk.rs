//! Loops that walk a string once, by positions or piece by piece.
//!
//! A round is run once from each state, on a variable for the tape. Its cases make a [`Walk`], whose
//! transducers give the values of the carried cells before the last round.

use automata::Numbering;
use strings::{Bounds, Case, Domain, Goal, Item, Lang, Tape, Walk, Window};
use terms::Term;

use super::carried::Carried;
use super::cases::{Geometry, Lessons, Slot, Sorter, TextKind, no_walk};
use super::{LoopId, Round, WALKING};
use crate::heap::Location;
use crate::{Consumer, Machine, Mode, Run, Value};

const MAX_STATES: usize = 200;
const REASON: &str = "a loop whose course depends on more than its letters";

/// The slots of the live cells, and the class of the text that has been passed.
type LoopState = (Vec<Slot>, Lang);
/// A state, and the new content of each register; the last is the text that has been passed.
type Arrival = (LoopState, Vec<Vec<Item>>);

#[derive(Clone, Copy)]
enum Source<'a> {
    /// The origin of each round lies `lag` letters before the position in `cursor`.
    Positions {
        subject: Term,
        cursor: Location,
        lag: i64,
        round: Round<'a>,
    },
    Pieces {
        list: Term,
        pieces: Lang,
        consumer: &'a Consumer,
    },
}

/// The states that a cell's last value has one form in.
#[derive(Clone, PartialEq)]
enum Form {
    Constant(Value),
    Text(TextKind),
    Position(i64),
    Number,
    Unknown(usize, bool),
}

impl Machine {
    /// Leaves the state before the last round, if the loop walks a string by positions.
    pub(super) fn walk_positions(&mut self, id: LoopId, round: Round) -> Run<bool> {
        let mut carried = self.carried(id);
        let found = self.attempt(WALKING, |machine| {
            machine.studying(&mut carried, |machine, carried| machine.find_cursors(carried, round))
        })?;
        self.rewind(carried.entry)?;
        let Some((subject, cursors)) = found else { return Ok(false) };
        for &(cursor, least) in cursors.iter().take(3) {
            for lag in (0..=(-least).clamp(0, 2)).rev() {
                let lessons = Lessons::with_positions(cursors.iter().map(|cursor| cursor.0));
                if self
                    .walk(&mut carried, Source::Positions { subject, cursor, lag, round }, lessons)?
                    .is_some()
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Leaves the state before the last round, and gives the pieces from that round on.
    pub(super) fn walk_pieces(&mut self, id: LoopId, list: Term, consumer: &Consumer) -> Run<Option<Term>> {
        let (mut carried, pieces) = (self.carried(id), self.text.piece_language(list)?);
        if pieces == Lang::NONE {
            return Ok(Some(self.text.word(&[])));
        }
        self.walk(&mut carried, Source::Pieces { list, pieces, consumer }, Lessons::default())
    }

    /// A string that the round indexes, with the cells that it uses for that and the least offset from each.
    #[expect(clippy::type_complexity)]
    fn find_cursors(
        &mut self,
        carried: &mut Carried,
        round: Round,
    ) -> Run<Option<(Term, Vec<(Location, i64)>)>> {
        let (mut values, mut numbers) = (self.live_values(carried)?, Vec::new());
        for (value, &location) in values.iter_mut().zip(&carried.live) {
            if value.alternatives().iter().any(|entry| matches!(entry.1, Value::Int(_))) {
                let variable = self.text.variable(Domain::Int(Bounds::LENGTH));
                numbers.push((location, variable));
                *value = Value::Int(variable);
            }
        }
        self.set_head(carried, &values)?;
        let outer = self.text.indexed.replace(Vec::new());
        let result = self.study_round(carried, round);
        let indexed = std::mem::replace(&mut self.text.indexed, outer).unwrap_or_default();
        result?;
        for &(subject, _) in &indexed {
            if self.text.terms.is_ground(subject)
                || self.text.is_newer(subject, carried.entry.state.next_variable)
            {
                continue;
            }
            let first_use = |variable| {
                indexed
                    .iter()
                    .position(|entry| entry.0 == subject && self.text.counts_from(entry.1, variable))
            };
            numbers.sort_by_cached_key(|number| first_use(number.1));
            let offset = |&(location, variable): &(Location, Term)| {
                Some((location, self.text.least_offset(&indexed, subject, variable)?))
            };
            let cursors: Vec<_> = numbers.iter().filter_map(offset).collect();
            if !cursors.is_empty() {
                return Ok(Some((subject, cursors)));
            }
        }
        Ok(None)
    }

    fn walk(&mut self, carried: &mut Carried, source: Source, mut lessons: Lessons) -> Run<Option<Term>> {
        loop {
            carried.entry = self.mark();
            let outer = (self.text.windows.len(), self.text.indexed.take(), self.text.prunes_inputs);
            let rest = self.attempt(if self.text.is_rough { WALKING / 100 } else { WALKING }, |machine| {
                let (walk, states) = machine.studying(carried, |machine, carried| {
                    machine.text.windows.truncate(outer.0);
                    machine.explore_states(carried, source, &mut lessons)
                })?;
                let cases = walk.cases.iter().map(Vec::len).sum::<usize>();
                log::debug!(
                    "{}: a loop has {} states and {cases} cases, after {} units of work",
                    machine.place(),
                    states.len(),
                    machine.text.budget.spent()
                );
                machine.rewind(carried.entry)?;
                let rest = machine.leave_walk(carried, source, &walk, &states)?;
                let is_exact = machine.text.approximations.len() == carried.entry.approximations;
                machine.has_open_loops |= !is_exact;
                Ok((is_exact || !matches!(machine.mode, Mode::Below(_))).then_some(rest))
            });
            self.text.windows.truncate(outer.0);
            (self.text.indexed, self.text.prunes_inputs) = (outer.1, outer.2);
            let rest = rest?;
            let (None, Some(test)) = (rest, lessons.hoisted.take()) else { return Ok(rest) };
            self.decide(test)?;
        }
    }

    fn explore_states(
        &mut self,
        carried: &mut Carried,
        source: Source,
        lessons: &mut Lessons,
    ) -> Run<(Walk, Vec<LoopState>)> {
        let first_local = carried.entry.state.next_variable;
        let (subject, is_over_pieces) = match source {
            Source::Positions { subject, .. } => (self.text.innermost(subject)?.0, false),
            Source::Pieces { list, .. } => (list, true),
        };
        let (mut walk, mut states) = (
            Walk { subject, cases: Vec::new(), is_over_pieces, first_local },
            Numbering::<LoopState>::default(),
        );
        // State 0 stands before the loop. Its class of passed text is that of no other state.
        states.number((Vec::new(), Lang::NONE));
        while let Some((slots, passed)) = states.keys().get(walk.cases.len()).cloned() {
            if walk.cases.len() > MAX_STATES {
                return no_walk("a loop has too many states");
            }
            self.rewind(carried.entry)?;
            let mut sorter = Sorter {
                id: carried.id,
                lessons,
                first_local,
                first_object: carried.first,
                cause: carried.cause,
                registers: Vec::new(),
            };
            let cases = match walk.cases.is_empty() {
                true => self.entry_cases(carried, source, &mut sorter)?,
                false => self.round_cases(carried, source, &mut sorter, (slots, passed))?,
            };
            let numbered = cases.into_iter().map(|(case, arrival)| Case {
                next: arrival.map(|(state, items)| (states.number(state) as usize, items)),
                ..case
            });
            walk.cases.push(numbered.collect());
        }
        Ok((walk, states.keys().to_vec()))
    }

    /// Runs `sort` on each of its paths from `base`, and gives a case for each.
    fn cases_of(
        &mut self,
        root: Term,
        mut sort: impl FnMut(&mut Self) -> Run<(Tape, Option<Arrival>)>,
    ) -> Run<Vec<(Case, Option<Arrival>)>> {
        let (start, budget) = (self.mark(), &self.text.budget.clone());
        let ends = self.outcomes(&mut sort)?;
        if self.pending.len() > start.pending {
            return no_walk("the cases of a round are too many");
        }
        let mut cases = Vec::new();
        let own = if let Some(Domain::String(lang)) =
            self.text.domain(root).filter(|_| self.text.is_newer(root, 0))
        {
            lang
        } else {
            Lang::ALL
        };
        for (state, (tape, arrival)) in ends {
            let (mut possible, mut certain) = (own, own);
            for condition in self.text.conditions(state.path, start.state.path) {
                let split = self.text.split(root, condition)?;
                (possible, certain) = (
                    self.text.langs.minus(possible, split.no, budget)?,
                    self.text.langs.and(certain, split.yes, budget)?,
                );
            }
            if possible != Lang::NONE {
                cases.push((Case { root, tape, possible, certain, next: None }, arrival));
            }
        }
        Ok(cases)
    }

    fn entry_cases(
        &mut self,
        carried: &Carried,
        source: Source,
        sorter: &mut Sorter,
    ) -> Run<Vec<(Case, Option<Arrival>)>> {
        let values = self.live_values(carried)?;
        let root = match source {
            Source::Positions { subject, .. } => self.text.innermost(subject)?.0,
            Source::Pieces { .. } => self.text.variable(Domain::String(Lang::ALL)),
        };
        let outer = std::mem::replace(&mut self.text.prunes_inputs, true);
        let cases = self.cases_of(root, |machine| {
            let (tape, arrival) = machine.arrival(carried, source, sorter, &values, None)?;
            Ok((if let Tape::Piece = tape { Tape::Until(machine.text.int(0)) } else { tape }, Some(arrival)))
        });
        self.text.prunes_inputs = outer;
        cases
    }

    fn round_cases(
        &mut self,
        carried: &mut Carried,
        source: Source,
        sorter: &mut Sorter,
        (slots, passed): LoopState,
    ) -> Run<Vec<(Case, Option<Arrival>)>> {
        let (root, mut window, base) = match source {
            Source::Pieces { pieces, .. } => {
                (self.text.variable(Domain::String(pieces)), None, self.text.int(0))
            }
            Source::Positions { subject, .. } => {
                let (subject, base) = self.text.innermost(subject)?;
                let letters = self.text.letters(subject);
                let tapes = self.text.langs.over(letters);
                let (tape, origin) = (
                    self.text.variable(Domain::String(tapes)),
                    self.text.variable(Domain::Int(Bounds::LENGTH)),
                );
                let read = sorter.content(self, slots.len(), None, passed);
                (tape, Some(Window { subject, origin, read, tape, trailing: Vec::new() }), base)
            }
        };
        let mut values = Vec::new();
        for (index, (slot, &location)) in slots.into_iter().zip(&carried.live).enumerate() {
            values.push(match (slot, &mut window) {
                (Slot::Constant(value), _) => value,
                (Slot::Text(kind, class), _) => {
                    let class = self.well_formed(kind, class)?;
                    let content = sorter.content(self, index, Some(location), class);
                    self.value_of_text(kind, content)?
                }
                (Slot::Number(bounds), _) => Value::Int(self.text.variable(Domain::Int(bounds))),
                (Slot::Unknown(cause, is_number), _) => self.unknown_for(cause, is_number),
                (Slot::Start, _) => Value::Int(base),
                (Slot::Ahead(lead), Some(window)) => {
                    let origin = self.text.add(base, window.origin)?;
                    Value::Int(self.text.plus(origin, lead)?)
                }
                (Slot::Behind(class, is_past_start), Some(window)) => {
                    let position = self
                        .text
                        .variable(Domain::Int(Bounds { low: is_past_start.into(), ..Bounds::LENGTH }));
                    window.trailing.push((position, sorter.content(self, index, Some(location), class)));
                    Value::Int(self.text.add(base, position)?)
                }
                (Slot::Ahead(_) | Slot::Behind(..), None) => {
                    return no_walk("a loop over pieces has a position");
                }
            });
        }
        self.set_head(carried, &values)?;
        self.text.windows.extend(window.clone());
        let head = self.mark();
        let goes_on = match source {
            Source::Positions { round, .. } => self.study_round(carried, round)?,
            Source::Pieces { consumer, .. } => {
                self.study_round(carried, &|machine| consumer(machine, Value::Str(root)))?
            }
        };
        if self.refusal_since(head) {
            return no_walk("a round of a loop is not followed");
        }
        let again = if goes_on { self.text.condition(self.text.path, head.state.path) } else { Term::FALSE };
        let values = if goes_on { self.live_values(carried)? } else { Vec::new() };
        // A path that a loop inside has dropped says nothing of whether this round is the last.
        let last = self.pending[head.pending..].iter().map(|jump| jump.state.path).collect::<Vec<_>>();
        let last =
            last.into_iter().map(|path| self.text.condition(path, head.state.path)).collect::<Vec<_>>();
        let (last, is_complete) = (self.text.or(&last), self.drops == head.drops);
        self.pending.truncate(head.pending);
        self.text.path = head.state.path;
        let cases = self.cases_of(root, |machine| {
            if sorter.settle(machine, again)? {
                let (tape, arrival) = machine.arrival(carried, source, sorter, &values, window.as_ref())?;
                return Ok((tape, Some(arrival)));
            }
            if !is_complete && !sorter.settle(machine, last)? {
                return Err(crate::Exit::Gone);
            }
            Ok((if window.is_some() { Tape::Until(machine.text.int(0)) } else { Tape::Piece }, None))
        });
        self.text.windows.truncate(self.text.windows.len() - usize::from(window.is_some()));
        cases
    }

    /// The words of `class` that a register of this kind can hold.
    fn well_formed(&mut self, kind: TextKind, class: Lang) -> Run<Lang> {
        let (letters, budget) = (self.text.alphabet(), &self.text.budget.clone());
        let strings = self.text.langs.over(letters);
        let all = match kind {
            TextKind::Str | TextKind::Bytes => strings,
            TextKind::List => self.text.lists_of(strings)?,
            TextKind::Code => self.text.langs.counted(letters, 1, Some(1), budget)?,
        };
        Ok(self.text.langs.and(class, all, budget)?)
    }

    fn value_of_text(&mut self, kind: TextKind, content: Term) -> Run<Value> {
        Ok(match kind {
            TextKind::Str => Value::Str(content),
            TextKind::Bytes => Value::Bytes(content),
            TextKind::List => Value::Pieces(content),
            TextKind::Code => Value::Int(self.text.code(content)?),
        })
    }

    /// The state that the `values` make, after the round in `window` or before the loop.
    fn arrival(
        &mut self,
        carried: &Carried,
        source: Source,
        sorter: &mut Sorter,
        values: &[Value],
        window: Option<&Window>,
    ) -> Run<(Tape, Arrival)> {
        let (mut tape, mut geometry, mut passed) = (Tape::Piece, None, (Lang::ALL, Vec::new()));
        if let Source::Positions { subject, cursor, lag, .. } = source {
            let index = carried
                .live
                .iter()
                .position(|&location| location == cursor)
                .ok_or(budget::Stop::TooLarge("a loop has no cursor"))?;
            let Value::Int(position) = sorter.pick(self, &values[index])? else {
                return no_walk("the cursor of a loop is no integer");
            };
            let ((root, start), length, zero) =
                (self.text.innermost(subject)?, self.text.length(subject)?, self.text.int(0));
            let mut next = self.text.plus(position, -lag)?;
            let tests = [self.text.le(start, next)?, self.text.le(next, length)?];
            if !sorter.settle(self, tests[0])? {
                return no_walk("the cursor of a loop moves back");
            }
            let until = if sorter.settle(self, tests[1])? {
                if start == zero { next } else { self.text.past_origin(next) }
            } else {
                let rest = self.text.length(root)?;
                next = self.text.add(start, rest)?;
                rest
            };
            let base = match window {
                Some(window) => self.text.sub(start, window.origin)?,
                None => start,
            };
            let text = self.text.substring(root, zero, until)?;
            let read =
                self.text.concat(&[Vec::from_iter(window.map(|window| window.read)), vec![text]].concat())?;
            passed = sorter.register(self, None, read)?;
            (tape, geometry) = (
                Tape::Until(until),
                Some(Geometry { subject, base, origin: window.map(|window| window.origin), next }),
            );
        }
        let (mut slots, mut items) = (Vec::new(), Vec::new());
        for (&location, value) in carried.live.iter().zip(values) {
            let (slot, own) = sorter.sort(self, location, value, geometry)?;
            slots.push(slot);
            items.push(own);
        }
        items.push(passed.1);
        Ok((tape, ((slots, passed.0), items)))
    }

    /// Sets the carried cells as they are before the last round. Gives the pieces that are left then.
    fn leave_walk(
        &mut self,
        carried: &Carried,
        source: Source,
        walk: &Walk,
        states: &[LoopState],
    ) -> Run<Term> {
        let stops = |state: usize| walk.cases[state].iter().any(|case| case.next.is_none());
        let last: Vec<usize> =
            (1..states.len()).filter(|&state| walk.is_over_pieces || stops(state)).collect();
        let mut values = Vec::new();
        for index in 0..carried.live.len() {
            let mut forms: Vec<(Form, Vec<usize>)> = Vec::new();
            for &state in &last {
                let form = match states[state].0[index].clone() {
                    Slot::Constant(value) => Form::Constant(value),
                    Slot::Text(kind, _) => Form::Text(kind),
                    Slot::Start | Slot::Behind(..) => Form::Position(0),
                    Slot::Ahead(lead) => Form::Position(lead),
                    Slot::Number(_) => Form::Number,
                    Slot::Unknown(cause, is_number) => Form::Unknown(cause, is_number),
                };
                match forms.iter_mut().find(|known| known.0 == form) {
                    Some(known) => known.1.push(state),
                    None => forms.push((form, vec![state])),
                }
            }
            values.push(self.last_value(source, walk, states, index, forms)?);
        }
        self.set_head(carried, &values)?;
        if !walk.is_over_pieces || !last.iter().copied().any(stops) {
            return Ok(self.text.word(&[]));
        }
        Ok(self
            .text
            .walk_result(walk, &Goal { items: vec![Some(Vec::new()); states.len()], with_rest: true })?)
    }

    fn last_value(
        &mut self,
        source: Source,
        walk: &Walk,
        states: &[LoopState],
        index: usize,
        forms: Vec<(Form, Vec<usize>)>,
    ) -> Run<Value> {
        let (mut result, mut earlier, is_alone) = (None, Lang::NONE, forms.len() == 1);
        for (form, members) in forms {
            let register = |state: usize| match states[state].0[index] {
                Slot::Start => vec![Item::Register(states[state].0.len())],
                Slot::Text(..) | Slot::Behind(..) => vec![Item::Register(index)],
                _ => Vec::new(),
            };
            let items =
                (0..states.len()).map(|state| members.contains(&state).then(|| register(state))).collect();
            let value = match (form, source) {
                (Form::Constant(value), _) => value,
                (Form::Text(kind), _) => {
                    let content = self.text.walk_result(walk, &Goal { items, with_rest: false })?;
                    self.value_of_text(kind, content)?
                }
                (Form::Position(lead), Source::Positions { subject, .. }) => {
                    let (goal, base) = (Goal { items, with_rest: true }, self.text.innermost(subject)?.1);
                    let position = if walk.is_certain() {
                        self.text.walk_position(walk, &goal)?
                    } else {
                        let rest = self.text.walk_result(walk, &goal)?;
                        self.text.start_of_suffix(walk.subject, rest)?
                    };
                    let position = self.text.add(base, position)?;
                    Value::Int(self.text.plus(position, lead)?)
                }
                (Form::Position(_), Source::Pieces { .. }) => {
                    return no_walk("a loop over pieces has a position");
                }
                (Form::Number, _) => {
                    let all = members.iter().filter_map(|&state| {
                        if let Slot::Number(bounds) = states[state].0[index] { Some(bounds) } else { None }
                    });
                    Value::Int(self.text.unknown(
                        Domain::Int(all.reduce(Bounds::hull).unwrap_or(Bounds::ANY)),
                        "a number that a loop counts",
                    ))
                }
                (Form::Unknown(cause, is_number), _) => self.unknown_for(cause, is_number),
            };
            let subjects = if is_alone {
                Lang::ALL
            } else {
                self.text.walk_ends_in(walk, |state| members.contains(&state))?
            };
            let shared = self.text.langs.and(subjects, earlier, &self.text.budget)?;
            earlier = self.text.langs.or(subjects, earlier, &self.text.budget)?;
            result = Some(match result {
                None => value,
                Some(other) => {
                    let (is_it, is_open) =
                        (self.text.is_in(walk.subject, subjects)?, self.text.is_in(walk.subject, shared)?);
                    let is_it = self.text.approximate(is_open, is_it, Domain::Bool, REASON);
                    self.either(is_it, value, other)?
                }
            });
        }
        // With no last round the loop never ends, and the value does not matter.
        Ok(result.unwrap_or(Value::Undefined))
    }
}
