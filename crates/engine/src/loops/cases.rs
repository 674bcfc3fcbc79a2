//! The states of a walking loop, and the cases of a round: how the carried values are told apart.
//!
//! A string is part of the state while it takes few values, and else a register, of which the state
//! holds only what the loop's tests can tell. A position is a small distance past the window's origin,
//! or lags behind it, and then the text between the two is a register.

use budget::Stop;
use rustc_hash::{FxHashMap, FxHashSet};
use strings::{Bounds, Domain, Item, Lang};
use terms::{Op, Term};

use super::LoopId;
use crate::heap::Location;
use crate::{Exit, Id, Machine, Run, Value};

/// The most values of one cell that are states.
const MAX_VALUES: usize = 12;
const MAX_CLASSES: usize = 64;
const MAX_LEAD: i64 = 3;
const MAX_HOISTED: usize = 4;

/// Gives up the walk. The reason shows in the trace.
pub(super) fn no_walk<T>(reason: &'static str) -> Run<T> {
    Err(Stop::TooLarge(reason).into())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum TextKind {
    Str,
    Bytes,
    List,
    /// The code of the register's one letter.
    Code,
}

/// What a state knows of one cell. A language is that of the cell's register.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Constant(Value),
    Text(TextKind, Lang),
    /// The start of the subject.
    Start,
    Ahead(i64),
    /// With whether it is surely past the start.
    Behind(Lang, bool),
    Number(Bounds),
    Unknown(usize, bool),
}

/// A cell, or `None` for the text that the loop has passed.
pub(super) type Register = Option<Location>;

/// What has been learnt about a loop. It outlives each study.
#[derive(Default)]
pub(super) struct Lessons {
    pub positions: FxHashSet<Location>,
    /// Cells with too many values to be states.
    unbounded: FxHashSet<Location>,
    values: FxHashMap<Location, Vec<Value>>,
    tests: FxHashMap<Register, (Vec<Lang>, Vec<Lang>)>,
    /// A test that does not change from round to round, and is to be decided before the loop.
    pub hoisted: Option<Term>,
    hoists: usize,
}

impl Lessons {
    pub fn with_positions(positions: impl Iterator<Item = Location>) -> Self {
        Self { positions: positions.collect(), ..Self::default() }
    }
}

/// The geometry of a walk by positions, for the round at hand.
#[derive(Clone, Copy)]
pub(super) struct Geometry {
    /// As the code names it.
    pub subject: Term,
    /// Where the walked string starts in it.
    pub base: Term,
    /// The variable for the origin of this round, and the position of the next origin.
    pub origin: Option<Term>,
    pub next: Term,
}

/// Sorts the values after one round, or before the first.
pub(super) struct Sorter<'a> {
    pub id: LoopId,
    pub lessons: &'a mut Lessons,
    pub first_local: u32,
    pub first_object: Id,
    pub cause: usize,
    /// The variables of the registers, with their numbers.
    pub registers: Vec<(Term, usize, Register)>,
}

impl Sorter<'_> {
    fn again<T>(&self) -> Run<T> {
        Err(Exit::Restudy(self.id))
    }

    fn registers_in(&self, machine: &mut Machine, term: Term) -> Vec<(Term, usize, Register)> {
        let variables = machine.text.variables_in(term);
        self.registers.iter().filter(|register| variables.contains(&register.0)).copied().collect()
    }

    /// Decides `test` by the tape and by the classes of the registers, as far as they tell.
    pub fn settle(&mut self, machine: &mut Machine, test: Term) -> Run<bool> {
        if let Some(value) = machine.text.implied(test)? {
            return Ok(value);
        }
        if !machine.text.is_newer(test, self.first_local) && self.lessons.hoists < MAX_HOISTED {
            (self.lessons.hoisted, self.lessons.hoists) = (Some(test), self.lessons.hoists + 1);
            return no_walk("a test of the loop is to be decided before it");
        }
        let (variables, registers) = (machine.text.variables_in(test), self.registers_in(machine, test));
        if registers.is_empty()
            && variables.iter().all(|&variable| machine.text.is_newer(variable, self.first_local))
        {
            return machine.decide(test);
        }
        let (op, args) = (machine.text.terms.op(test), machine.text.terms.args(test).to_vec());
        match op {
            Op::Not => return Ok(!self.settle(machine, args[0])?),
            Op::And | Op::Or => {
                for arg in args {
                    if self.settle(machine, arg)? == (op == Op::Or) {
                        return Ok(op == Op::Or);
                    }
                }
                return Ok(op == Op::And);
            }
            Op::Ite => {
                let branch = if self.settle(machine, args[0])? { 1 } else { 2 };
                return self.settle(machine, args[branch]);
            }
            _ => {}
        }
        match machine.text.membership(test)? {
            Some((string, lang)) if let Some(value) = self.settle_membership(machine, string, lang)? => {
                Ok(value)
            }
            _ => machine.decide(test),
        }
    }

    fn settle_in(&mut self, machine: &mut Machine, string: Term, lang: Lang) -> Run<bool> {
        let test = machine.text.is_in(string, lang)?;
        self.settle(machine, test)
    }

    fn settle_membership(&mut self, machine: &mut Machine, string: Term, lang: Lang) -> Run<Option<bool>> {
        if let Some([test, then, otherwise]) = machine.text.as_choice(string) {
            let branch = if self.settle(machine, test)? { then } else { otherwise };
            return self.settle_in(machine, branch, lang).map(Some);
        }
        if let Some(&(_, _, register)) = self.registers.iter().find(|register| register.0 == string) {
            let (tests, classes) = self.lessons.tests.entry(register).or_default();
            if tests.contains(&lang) {
                return Ok(None);
            }
            tests.push(lang);
            *classes = machine.text.langs.classes(tests, MAX_CLASSES, &machine.text.budget)?;
            return self.again();
        }
        if let [first, rest @ ..] = &machine.text.parts(string)[..]
            && !rest.is_empty()
        {
            let (rest, budget) = (machine.text.concat(rest)?, machine.text.budget.clone());
            for state in 0..machine.text.langs.size(lang) as u32 {
                let leading = machine.text.langs.between(lang, 0, Some(state), &budget)?;
                if self.settle_in(machine, *first, leading)? {
                    let owed = machine.text.langs.between(lang, state, None, &budget)?;
                    return self.settle_in(machine, rest, owed).map(Some);
                }
            }
            return Ok(Some(false));
        }
        machine.text.pulled_back(string, lang)?.map(|earlier| self.settle(machine, earlier)).transpose()
    }

    /// The class of the register's new content, and how that is put together.
    pub fn register(
        &mut self,
        machine: &mut Machine,
        register: Register,
        content: Term,
    ) -> Run<(Lang, Vec<Item>)> {
        let (mut items, mut parts) = (Vec::new(), Vec::new());
        self.take_apart(machine, content, &mut items, &mut parts)?;
        let content = machine.text.concat(&parts)?;
        let mut classes = self.lessons.tests.get(&register).map_or(Vec::new(), |tests| tests.1.clone());
        let last = classes.pop().unwrap_or(Lang::ALL);
        for class in classes {
            if self.settle_in(machine, content, class)? {
                return Ok((class, items));
            }
        }
        Ok((last, items))
    }

    fn take_apart(
        &mut self,
        machine: &mut Machine,
        string: Term,
        items: &mut Vec<Item>,
        parts: &mut Vec<Term>,
    ) -> Run<()> {
        for part in machine.text.parts(string) {
            let registers = self.registers_in(machine, part);
            let is_hoistable = !machine.text.is_newer(part, self.first_local);
            match (&registers[..], machine.text.as_choice(part)) {
                (_, Some([test, then, otherwise]))
                    if !registers.is_empty() || (!is_hoistable && self.is_worth_settling(machine, test)) =>
                {
                    let branch = if self.settle(machine, test)? { then } else { otherwise };
                    self.take_apart(machine, branch, items, parts)?;
                    continue;
                }
                ([], _) => items.push(Item::Text(part)),
                (&[(variable, index, _)], _) if variable == part => items.push(Item::Register(index)),
                _ => return no_walk("a loop does more to a string than join it"),
            }
            parts.push(part);
        }
        Ok(())
    }

    /// A test that the path settles, or that has a part which could be decided before the loop.
    fn is_worth_settling(&mut self, machine: &mut Machine, test: Term) -> bool {
        let is_old = |machine: &mut Machine, variable| !machine.text.is_newer(variable, self.first_local);
        machine.text.implied(test).is_ok_and(|value| value.is_some())
            || machine.text.variables_in(test).iter().any(|&variable| is_old(machine, variable))
    }

    fn branch_of(&mut self, machine: &mut Machine, mut term: Term) -> Run<Term> {
        while let Some([test, then, otherwise]) = machine.text.as_choice(term) {
            term = if self.settle(machine, test)? { then } else { otherwise };
        }
        Ok(term)
    }

    pub fn pick(&mut self, machine: &mut Machine, value: &Value) -> Run<Value> {
        match machine.pick_by(value, &mut |machine, test| self.settle(machine, test))? {
            Value::Int(number) => Ok(Value::Int(self.number_without_choices(machine, number)?)),
            other => Ok(other),
        }
    }

    fn number_without_choices(&mut self, machine: &mut Machine, number: Term) -> Run<Term> {
        let number = self.branch_of(machine, number)?;
        if machine.text.terms.op(number) != Op::Add {
            return Ok(number);
        }
        let mut sum = machine.text.int(0);
        for part in machine.text.terms.args(number).to_vec() {
            let part = self.number_without_choices(machine, part)?;
            sum = machine.text.add(sum, part)?;
        }
        Ok(sum)
    }

    fn give_up_values<T>(&mut self, location: Location) -> Run<T> {
        self.lessons.unbounded.insert(location);
        self.again()
    }

    fn constant(&mut self, location: Location, value: Value) -> Run<(Slot, Vec<Item>)> {
        let values = self.lessons.values.entry(location).or_default();
        if !values.contains(&value) {
            values.push(value.clone());
        }
        if values.len() > MAX_VALUES && !self.lessons.unbounded.contains(&location) {
            return self.give_up_values(location);
        }
        Ok((Slot::Constant(value), Vec::new()))
    }

    fn text(
        &mut self,
        machine: &mut Machine,
        location: Location,
        kind: TextKind,
        content: Term,
    ) -> Run<(Slot, Vec<Item>)> {
        let (class, items) = self.register(machine, Some(location), content)?;
        Ok((Slot::Text(kind, class), items))
    }

    /// The slot of a cell, and the new content of its register.
    pub fn sort(
        &mut self,
        machine: &mut Machine,
        location: Location,
        value: &Value,
        geometry: Option<Geometry>,
    ) -> Run<(Slot, Vec<Item>)> {
        let (value, is_unbounded) = (self.pick(machine, value)?, self.lessons.unbounded.contains(&location));
        let plain = |slot| Ok((slot, Vec::new()));
        match value {
            Value::Bool(test) => plain(Slot::Constant(Value::bool(self.settle(machine, test)?))),
            Value::Int(number) => self.sort_number(machine, location, number, geometry),
            Value::Str(string) if is_unbounded => self.text(machine, location, TextKind::Str, string),
            Value::Str(string) => {
                let string = self.branch_of(machine, string)?;
                let lang = machine.text.language(string)?;
                let words =
                    machine.text.langs.words(lang, 4).filter(|_| machine.text.parts(string).len() < 2);
                let Some(mut words) = words else { return self.give_up_values(location) };
                let mut chosen = machine.text.word(&words.pop().unwrap_or_default());
                for word in words {
                    let word = machine.text.word(&word);
                    let is_it = machine.text.eq(string, word)?;
                    if self.settle(machine, is_it)? {
                        chosen = word;
                        break;
                    }
                }
                self.constant(location, Value::Str(chosen))
            }
            Value::Bytes(string) => self.text(machine, location, TextKind::Bytes, string),
            Value::Items(_) | Value::Pieces(_) => match machine.as_list_term(&value)? {
                Some(list) => self.text(machine, location, TextKind::List, list),
                None => no_walk("a loop keeps a list of other things than strings"),
            },
            Value::Unknown(unknown) => plain(Slot::Unknown(unknown.cause, unknown.is_number)),
            Value::Object(id) if !machine.heap.is_old(id, self.first_object) => {
                plain(Slot::Unknown(self.cause, false))
            }
            Value::Many(_) | Value::Either(_) | Value::Unread(_) | Value::Lost => {
                no_walk("a loop keeps a value that is not followed")
            }
            Value::Absent
            | Value::Undefined
            | Value::Null
            | Value::Float(_)
            | Value::Object(_)
            | Value::Shared(_) => plain(Slot::Constant(value)),
        }
    }

    fn sort_number(
        &mut self,
        machine: &mut Machine,
        location: Location,
        number: Term,
        geometry: Option<Geometry>,
    ) -> Run<(Slot, Vec<Item>)> {
        let constant = machine.text.as_small(number);
        if let Some(geometry) = geometry {
            if self.lessons.positions.contains(&location) && constant.is_none_or(|constant| constant >= 0) {
                return self.sort_position(machine, location, number, geometry);
            }
            if geometry.origin.is_some_and(|origin| machine.text.counts_from(number, origin)) {
                self.lessons.positions.insert(location);
                return self.again();
            }
        }
        if constant.is_some_and(|constant| {
            constant.abs() <= 1 && constant != 1 || !self.lessons.unbounded.contains(&location)
        }) {
            return self.constant(location, Value::Int(number));
        }
        if machine.text.terms.op(number) == Op::ToCode {
            return self.text(machine, location, TextKind::Code, machine.text.terms.args(number)[0]);
        }
        self.lessons.unbounded.insert(location);
        if machine.is_huge(number) {
            return Ok((Slot::Unknown(self.cause, true), Vec::new()));
        }
        // Whether a counter is zero is often all that a loop asks of it.
        for bounds in [Bounds::new(1, i64::MAX), Bounds::new(i64::MIN, -1)] {
            let is_within = machine.text.is_between(number, bounds.low, bounds.high)?;
            if self.settle(machine, is_within)? {
                return Ok((Slot::Number(bounds), Vec::new()));
            }
        }
        Ok((Slot::Constant(machine.int(0)), Vec::new()))
    }

    fn sort_position(
        &mut self,
        machine: &mut Machine,
        location: Location,
        position: Term,
        geometry: Geometry,
    ) -> Run<(Slot, Vec<Item>)> {
        let lead = machine.text.sub(position, geometry.next)?;
        if let Some(lead) = machine.text.as_small(lead).filter(|lead| (0..=MAX_LEAD).contains(lead)) {
            return Ok((Slot::Ahead(lead), Vec::new()));
        }
        if position == geometry.base {
            return Ok((Slot::Start, Vec::new()));
        }
        for count in 1..=MAX_LEAD {
            let is_it = machine.text.is_between(lead, count, count)?;
            if self.settle(machine, is_it)? {
                return Ok((Slot::Ahead(count), Vec::new()));
            }
        }
        let tests = [machine.text.le(geometry.base, position)?, machine.text.is_between(lead, i64::MIN, 0)?];
        if !self.settle(machine, tests[0])? || !self.settle(machine, tests[1])? {
            return no_walk("a position of a loop runs ahead of its cursor");
        }
        let pending = machine.text.substring(geometry.subject, position, geometry.next)?;
        let ((class, items), offset) =
            (self.register(machine, Some(location), pending)?, machine.text.sub(position, geometry.base)?);
        Ok((Slot::Behind(class, machine.text.bounds(offset).low > 0), items))
    }

    /// The variable, or the constant, for a register whose content is in `class`.
    pub fn content(&mut self, machine: &mut Machine, index: usize, register: Register, class: Lang) -> Term {
        if class == Lang::EPSILON {
            return machine.text.word(&[]);
        }
        let variable = machine.text.variable(Domain::String(class));
        self.registers.push((variable, index, register));
        variable
    }
}
