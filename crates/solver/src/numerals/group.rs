//! The arithmetic's present model, cut into parts whose digits can be chosen independently.

use automata::Lang;
use budget::Result;
use terms::{Term, TermMap};

use super::constraints::{self, Constraint};
use super::sweep::Height;
use crate::boolean::Search;
use crate::classes::Classes;
use crate::flat::{Equation, Flat, Symbol};
use crate::tools::Tools;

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
        tools: &mut Tools,
        flat: &'a Flat,
        languages: &[[Lang; 2]],
        search: &mut Search,
    ) -> Result<Option<Vec<Self>>> {
        let (mut tracks, mut numbers) = (Vec::new(), TermMap::default());
        for (index, unknown) in flat.unknowns.iter().enumerate() {
            let Ok(value) = u64::try_from(search.value(tools.terms, unknown.length)) else {
                return Ok(None);
            };
            let numeral = unknown.number.map_or(Term::TRUE, |number| tools.at_least(number, 0));
            let is_numeral = search.holds(tools.terms, numeral);
            numbers.extend(unknown.number.filter(|_| is_numeral).map(|number| (number, index)));
            tracks.push(Track {
                unknown: index,
                length: Height { value, term: unknown.length },
                language: languages[index][usize::from(is_numeral)],
                kind: if is_numeral { numeral } else { tools.terms.not(numeral) },
            });
        }
        let constraints = constraints::sufficient(tools, search, &flat.arithmetic, &numbers)?;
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
    pub fn exactly(&self, tools: &mut Tools) -> Vec<Term> {
        let mut conditions: Vec<Term> =
            self.constraints.iter().map(|constraint| constraint.formula(tools)).collect();
        for track in &self.tracks {
            conditions.extend([track.kind, tools.equals(track.length.term, track.length.value)]);
        }
        conditions
    }
}
