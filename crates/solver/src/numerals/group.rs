//! The arithmetic's present model, cut into parts whose digits can be chosen independently.

use automata::Lang;
use budget::Result;
use terms::{Term, TermMap};

use super::constraints::{self, Constraint};
use super::sweep::Height;
use crate::boolean::Search;
use crate::flat::{Context, Equation, Flat, Symbol};

/// An unknown, in the present model.
pub struct Track {
    pub unknown: usize,
    pub length: Height,
    /// Its numerals or its other words, as the model has it, if its `str.to_int` is mentioned.
    pub language: Lang,
    /// The literal that `language` rests on.
    pub kind: Term,
}

/// Unknowns that constraints or equations connect.
#[derive(Default)]
pub struct Group<'a> {
    /// Sorted by unknown.
    pub tracks: Vec<Track>,
    pub constraints: Vec<Constraint>,
    pub equations: Vec<&'a Equation>,
}

impl<'a> Group<'a> {
    /// `None` if a length is beyond a machine word.
    pub fn all(
        context: &mut Context,
        flat: &'a Flat,
        languages: &[[Lang; 2]],
        search: &mut Search,
    ) -> Result<Option<Vec<Self>>> {
        let (mut tracks, mut numbers) = (Vec::new(), TermMap::default());
        for (index, unknown) in flat.unknowns.iter().enumerate() {
            let Ok(value) = u64::try_from(search.value(context.terms, unknown.length)) else {
                return Ok(None);
            };
            let numeral = unknown.number.map_or(Term::TRUE, |number| context.at_least(number, 0));
            let is_numeral = search.holds(context.terms, numeral);
            numbers.extend(unknown.number.filter(|_| is_numeral).map(|number| (number, index)));
            tracks.push(Track {
                unknown: index,
                length: Height { value, term: unknown.length },
                language: languages[index][usize::from(is_numeral)],
                kind: if is_numeral { numeral } else { context.terms.not(numeral) },
            });
        }
        let constraints = constraints::sufficient(context, search, &flat.arithmetic, &numbers)?;
        let unknowns_of =
            |equation: &'a Equation| equation.iter().flatten().filter_map(|symbol| symbol.as_unknown());
        let mut classes = Classes::new(tracks.len());
        flat.equations.iter().for_each(|equation| classes.join_all(unknowns_of(equation)));
        constraints
            .iter()
            .for_each(|constraint| classes.join_all(constraint.factors.iter().map(|factor| factor.0)));

        // The last group takes the equations that have no unknown.
        let mut groups: Vec<Group> = std::iter::repeat_with(Group::default).take(tracks.len() + 1).collect();
        for equation in &flat.equations {
            let group = unknowns_of(equation).next().map_or(tracks.len(), |unknown| classes.find(unknown));
            groups[group].equations.push(equation);
        }
        for constraint in constraints {
            groups[classes.find(constraint.factors[0].0)].constraints.push(constraint);
        }
        tracks.into_iter().for_each(|track| groups[classes.find(track.unknown)].tracks.push(track));
        groups.retain(|group| !group.tracks.is_empty() || !group.equations.is_empty());
        Ok(Some(groups))
    }

    /// The index of a symbol's track; `None` for a letter.
    pub fn position(&self, symbol: Symbol) -> Option<usize> {
        self.tracks.binary_search_by_key(&symbol.as_unknown()?, |track| track.unknown).ok()
    }

    /// Describes these very lengths and constraints.
    pub fn exactly(&self, context: &mut Context) -> Vec<Term> {
        let mut conditions: Vec<Term> =
            self.constraints.iter().map(|constraint| constraint.formula(context)).collect();
        for track in &self.tracks {
            conditions.extend([track.kind, context.equals(track.length.term, track.length.value)]);
        }
        conditions
    }
}

/// Union-find.
pub struct Classes(Vec<usize>);

impl Classes {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join_all(&mut self, members: impl IntoIterator<Item = usize>) {
        let mut first = None;
        for member in members {
            let root = self.find(member);
            self.0[root] = *first.get_or_insert(root);
        }
    }
}
