//! Removes equations by cutting their variables into segments, in the order that the arithmetic
//! model gives the cuts.
//!
//! Of the cases of Levi's lemma only the model's is taken, and its condition on the lengths is
//! recorded. So the cuts of one string are ordered only when a conflict needs them together.
//!
//! Take `x = a·b` and `x = c·d`, in a model with `|a| = 2` and `|c| = 5`. The first equation replaces
//! `x` by `a·b`. In the second the heads are then `a` and `c`; `a` is shorter, so `c` becomes `a·s`,
//! with a new segment `s` of length `|c| - |a|`, under the condition `|a| ≤ |c|`. What is left is
//! `b = s·d`, which replaces `b`. The segments are `a`, `s` and `d`, and no equation is left.
//!
//! Invariants: the replacements form no cycle, and every condition is true in the model.

use automata::Char;
use budget::{Budget, Result, Stop};
use terms::{Sort, Term, TermMap};

use crate::fact::{Constraint, Fact, Side, Symbol, letters, runs, variables};
use crate::program::natural;
use crate::theory::Theory;
use crate::tools::Tools;

/// Nested replacements can double a side at each level.
const MAX_SIDE: usize = 1 << 22;

#[derive(Clone, Copy)]
struct Segment {
    length: Term,
    size: u128,
}

#[derive(Clone, Copy)]
pub struct Method {
    /// Each variable must be recoverable from the segments, which a lemma does not need.
    pub wants_values: bool,
    /// A constant is cut like a variable, and the positions that fit are left to the program.
    pub whole_words: bool,
}

#[derive(Clone, Default)]
pub struct Arrangement {
    segments: TermMap<Segment>,
    replaced: TermMap<Side>,
    /// True in the model. Wherever they and the equations hold, the variables are made of the segments.
    pub conditions: Vec<Term>,
    /// Cuts that coincide in the model are made to coincide: less general, but sure to end.
    pub strict: bool,
    /// Two different letters met: under the conditions, the equations have no solution.
    pub contradictory: bool,
    /// A cut fell inside a constant, so a condition pins its position.
    pub splits_word: bool,
    /// Segments that stand for constants.
    pub words: Vec<(Term, Vec<Char>)>,
    steps_left: usize,
}

impl Arrangement {
    /// `None` if the equations keep cutting each other for too long.
    pub fn new(
        tools: &mut Tools,
        theory: &mut Theory,
        facts: &[&Fact],
        measured: &[Term],
        method: Method,
    ) -> Result<Option<Self>> {
        let mut start = Self::default();
        let related = facts.iter().filter(|fact| !fact.constraint.is_apply() && !fact.constraint.is_member());
        for variable in related.flat_map(|fact| fact.constraint.variables()).chain(measured.iter().copied()) {
            let length = theory.reduction.length(tools.terms, variable);
            start.segments.insert(
                variable,
                Segment { length, size: natural(tools.terms, &mut theory.search, length)? },
            );
        }
        if !method.wants_values {
            let sides: Vec<Side> = facts.iter().flat_map(|fact| fact.constraint.sides()).cloned().collect();
            start.join_neighbours(tools, &sides);
        }
        let mut equations: Vec<(Side, Side)> = Vec::new();
        for fact in facts {
            let Constraint::Equal(left, right) = &fact.constraint else { continue };
            let mut prepared = |side: &Side| {
                if method.whole_words { start.with_words_as_segments(tools, side) } else { side.clone() }
            };
            equations.push((prepared(left), prepared(right)));
        }
        // Definitions first: they need no condition.
        equations.sort_by_key(|(left, right)| left.len().min(right.len()) != 1);
        let occurrences: usize =
            equations.iter().map(|(left, right)| variables(left).chain(variables(right)).count()).sum();
        let loose_steps = 16 + 4 * occurrences * equations.len();
        for (strict, steps_left) in [(false, loose_steps), (true, tools.effort as usize / 1024)] {
            let mut arrangement = Self { strict, steps_left, ..start.clone() };
            if !arrangement.unify_all(tools, &equations)? {
                continue;
            }
            if !method.wants_values {
                arrangement.join_segments(tools, facts)?;
            }
            debug_assert!(
                arrangement.conditions.iter().all(|&condition| theory.search.holds(tools.terms, condition))
            );
            return Ok(Some(arrangement));
        }
        Ok(None)
    }

    /// `false` if the steps run out.
    fn unify_all(&mut self, tools: &mut Tools, equations: &[(Side, Side)]) -> Result<bool> {
        for (left, right) in equations {
            if !self.contradictory && !self.unify(tools, left, right)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Joins the segments that no fact but an equation tells apart.
    fn join_segments(&mut self, tools: &mut Tools, facts: &[&Fact]) -> Result<()> {
        let others = facts.iter().filter(|fact| !matches!(fact.constraint, Constraint::Equal(..)));
        let words: Vec<Side> = self.words.iter().map(|word| vec![Symbol::Var(word.0)]).collect();
        let sides = others.flat_map(|fact| fact.constraint.sides()).chain(&words);
        let sides = sides.map(|side| self.expand(side, tools.budget)).collect::<Result<Vec<_>>>()?;
        self.join_neighbours(tools, &sides);
        Ok(())
    }

    /// Makes one segment of variables that only ever stand together: the cuts between them mean nothing.
    fn join_neighbours(&mut self, tools: &mut Tools, sides: &[Side]) {
        // For each variable, what stands before and after all its occurrences, if that is one variable.
        let mut neighbours: TermMap<[Option<Term>; 2]> = TermMap::default();
        for side in sides {
            let variable_at = |index: usize| variables(side.get(index..=index)?).next();
            for (index, variable) in (0..side.len()).filter_map(|index| Some((index, variable_at(index)?))) {
                let here = [index.checked_sub(1).and_then(variable_at), variable_at(index + 1)];
                let known = neighbours.entry(variable).or_insert(here);
                *known = [0, 1].map(|end| known[end].filter(|_| known[end] == here[end]));
            }
        }
        for variable in sides
            .iter()
            .flat_map(|side| side.iter().rev())
            .filter_map(|symbol| variables(std::slice::from_ref(symbol)).next())
        {
            let Some(before) =
                neighbours[&variable][0].filter(|before| neighbours[before][1] == Some(variable))
            else {
                continue;
            };
            if let (Some(&first), Some(&second)) = (self.segments.get(&before), self.segments.get(&variable))
                && self.replaced.insert(variable, Side::new()).is_none()
            {
                let length = tools.terms.add(&[first.length, second.length]);
                self.segments
                    .insert(before, Segment { length, size: first.size.saturating_add(second.size) });
            }
        }
    }

    fn with_words_as_segments(&mut self, tools: &mut Tools, side: &[Symbol]) -> Side {
        let symbol = |run: &[Symbol]| {
            let Some(word) = letters(run).filter(|word| word.len() > 1) else { return run[0] };
            let segment = tools.terms.var(Sort::String);
            self.segments
                .insert(segment, Segment { length: tools.terms.int(word.len()), size: word.len() as u128 });
            self.words.push((segment, word));
            Symbol::Var(segment)
        };
        runs(side).map(symbol).collect()
    }

    /// The side in terms of segments.
    pub fn expand(&self, side: &[Symbol], budget: &Budget) -> Result<Side> {
        let (mut pending, mut expanded): (Side, Side) = (side.iter().rev().copied().collect(), Side::new());
        while let Some(symbol) = self.head(&mut pending, budget)? {
            if expanded.len() == MAX_SIDE {
                return Err(Stop::TooLarge("a concatenation has more than 2^22 parts"));
            }
            expanded.push(symbol);
            pending.pop();
        }
        Ok(expanded)
    }

    /// An expanded side without the segments that are empty in the model, which they must then stay.
    pub fn without_empty(&mut self, tools: &mut Tools, side: &[Symbol]) -> Side {
        let mut side = side.to_vec();
        side.retain(|&symbol| match symbol {
            Symbol::Var(segment) if self.size(symbol) == 0 => {
                self.require_length(tools, segment, 0);
                false
            }
            _ => true,
        });
        side
    }

    pub fn require_length(&mut self, tools: &mut Tools, segment: Term, length: u128) {
        let length = tools.terms.int(length);
        self.conditions.push(tools.terms.eq(self.segments[&segment].length, length));
    }

    pub fn lengths(&self) -> TermMap<Term> {
        let leaves = self.segments.iter().filter(|(segment, _)| !self.replaced.contains_key(segment));
        leaves.map(|(&variable, segment)| (variable, segment.length)).collect()
    }

    /// The length in the model of a measured symbol.
    pub fn size(&self, symbol: Symbol) -> u128 {
        if let Symbol::Var(segment) = symbol { self.segments[&segment].size } else { 1 }
    }

    /// The next symbol of a reversed side, with replaced variables opened.
    fn head(&self, pending: &mut Side, budget: &Budget) -> Result<Option<Symbol>> {
        while let Some(Symbol::Var(variable)) = pending.last()
            && let Some(side) = self.replaced.get(variable)
        {
            budget.spend(1 + side.len() / 8)?;
            pending.pop();
            pending.extend(side.iter().rev());
        }
        Ok(pending.last().copied())
    }

    fn unify(&mut self, tools: &mut Tools, left: &[Symbol], right: &[Symbol]) -> Result<bool> {
        let mut sides: [Side; 2] = [left, right].map(|side| side.iter().rev().copied().collect());
        loop {
            tools.budget.spend(2)?;
            let [left, right] = &mut sides;
            let heads = [self.head(left, tools.budget)?, self.head(right, tools.budget)?];
            if heads[0].is_some() && heads[0] == heads[1] {
                left.pop();
                right.pop();
                continue;
            }
            let is_last = |side: &Side| matches!(side[..], [] | [Symbol::Var(_)]);
            if is_last(left) || is_last(right) {
                let (last, rest) =
                    if is_last(left) && !right.is_empty() { (left, right) } else { (right, left) };
                rest.reverse();
                tools.budget.spend(rest.len())?;
                self.finish(variables(last).next(), self.expand(rest, tools.budget)?);
                return Ok(true);
            }
            let Some(steps_left) = self.steps_left.checked_sub(1) else { return Ok(false) };
            self.steps_left = steps_left;
            tools.budget.spend(32)?;
            match heads {
                [Some(Symbol::Var(first)), Some(Symbol::Var(second))] => {
                    self.cut(tools, [first, second], &mut sides)?
                }
                [Some(Symbol::Var(variable)), _] => self.cut_at_letters(tools, variable, right),
                [_, Some(Symbol::Var(variable))] => self.cut_at_letters(tools, variable, left),
                _ => {
                    self.contradictory = true;
                    return Ok(true);
                }
            }
        }
    }

    /// Solves `last = rest`, where `last` is one segment or nothing. It needs no condition.
    fn finish(&mut self, last: Option<Term>, rest: Side) {
        if let Some(segment) = last.filter(|&segment| !rest.contains(&Symbol::Var(segment))) {
            self.replaced.insert(segment, rest);
            return;
        }
        // The rest holds the other side, so all else in it is empty.
        let own = rest.iter().position(|&symbol| Some(symbol) == last.map(Symbol::Var));
        for (_, &symbol) in rest.iter().enumerate().filter(|&(index, _)| Some(index) != own) {
            match symbol {
                Symbol::Var(segment) => drop(self.replaced.insert(segment, Side::new())),
                Symbol::Char(_) => self.contradictory = true,
            }
        }
    }

    /// Replaces `variable` by `prefix`, of the given length, and a new segment for the rest.
    fn split_off(&mut self, tools: &mut Tools, variable: Term, mut prefix: Side, taken: Segment) {
        let (whole, rest) = (self.segments[&variable], tools.terms.var(Sort::String));
        self.conditions.push(tools.terms.le(taken.length, whole.length));
        self.segments.insert(
            rest,
            Segment { length: tools.terms.sub(whole.length, taken.length), size: whole.size - taken.size },
        );
        prefix.push(Symbol::Var(rest));
        self.replaced.insert(variable, prefix);
    }

    fn cut(&mut self, tools: &mut Tools, heads: [Term; 2], sides: &mut [Side; 2]) -> Result<()> {
        let segments = heads.map(|head| self.segments[&head]);
        if let Some(empty) = (0..2).find(|&side| self.strict && segments[side].size == 0) {
            self.require_length(tools, heads[empty], 0);
            self.replaced.insert(heads[empty], Side::new());
            return Ok(());
        }
        // In a tie, the head that is followed by the longer variable counts as the shorter: what is
        // left of the other then lies inside that variable, and no letter pins it to be empty.
        let mut room = [None, None];
        for (room, side) in room.iter_mut().zip(sides) {
            let head = side.pop();
            if let Some(next @ Symbol::Var(_)) = self.head(side, tools.budget)? {
                *room = Some(self.size(next));
            }
            side.extend(head);
        }
        let is_tie = segments[0].size == segments[1].size;
        if segments[0].length == segments[1].length || (is_tie && (self.strict || room == [None, None])) {
            self.conditions.push(tools.terms.eq(segments[0].length, segments[1].length));
            self.replaced.insert(heads[1], vec![Symbol::Var(heads[0])]);
            return Ok(());
        }
        let shorter =
            usize::from(if is_tie { room[1] > room[0] } else { segments[1].size < segments[0].size });
        self.split_off(tools, heads[1 - shorter], vec![Symbol::Var(heads[shorter])], segments[shorter]);
        Ok(())
    }

    /// `other` is reversed, and starts with a letter.
    fn cut_at_letters(&mut self, tools: &mut Tools, variable: Term, other: &[Symbol]) {
        let size = self.segments[&variable].size;
        let mut run: Side =
            other.iter().rev().copied().take_while(|symbol| matches!(symbol, Symbol::Char(_))).collect();
        if size >= run.len() as u128 {
            let taken = Segment { length: tools.terms.int(run.len()), size: run.len() as u128 };
            return self.split_off(tools, variable, run, taken);
        }
        self.splits_word |= run.len() > 1;
        run.truncate(size as usize);
        self.require_length(tools, variable, size);
        self.replaced.insert(variable, run);
    }
}
