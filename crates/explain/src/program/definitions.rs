//! Sorts a query's string equations into definitions, regular constraints and obstacles.
//!
//! Variables that are asserted equal are one variable. An equation with a constant is a regular
//! constraint, and definitions in different branches of a disjunction are alternatives.

use terms::{Op, Sort, Term, TermMap, TermSet, Terms};

use crate::formula::{Formula, Literal};

/// Why a query is not straight-line.
pub enum Obstacle {
    /// A variable, and two equations that define it.
    SecondDefinition(Term, [Literal; 2]),
    /// An equation between two computed strings, or a disequation between two that are not constant.
    Relation(Literal),
    /// Vertices, each of which is computed from the next, and the last from the first.
    Cycle(Vec<usize>),
}

#[derive(Default)]
pub struct Definitions {
    /// For each variable that is equal to an earlier one: the earliest.
    same: TermMap<Term>,
    /// By [`Definitions::class`]: the terms that define it, with the equations that say so.
    pub bodies: TermMap<Vec<(Term, Literal)>>,
    /// By [`Definitions::class`]: the term without variables that it is asserted to equal.
    fixed: TermMap<Term>,
    /// Terms that have one value in all models.
    constant: TermSet,
    /// The sides of the equations that define nothing.
    pub compared: Vec<Term>,
    pub obstacles: Vec<Obstacle>,
}

impl Definitions {
    /// `used` holds the terms of `formula` that are not Boolean, arguments first.
    pub fn new(terms: &Terms, formula: &Formula, used: &[Term]) -> Self {
        let equations: Vec<_> = (formula.literals.iter())
            .filter_map(|&literal| match (terms.op(literal.atom), terms.args(literal.atom)) {
                (Op::Eq, &[left, right])
                    if terms.sort(left) != Sort::Bool && terms.sort(left) != Sort::Int =>
                {
                    Some((left, right, literal))
                }
                _ => None,
            })
            .collect();
        let asserted = || equations.iter().filter(|equation| equation.2.positive && equation.2.certain);
        let mut this = Self::default();
        this.merge(asserted().map(|&(left, right, _)| (left, right)), terms);
        for (variable, body) in asserted().flat_map(|&(left, right, _)| [(left, right), (right, left)]) {
            if terms.is_var(variable) && terms.is_ground(body) {
                this.fixed.entry(this.class(variable)).or_insert(body);
            }
        }
        for &term in used {
            let constant = match terms.op(term) {
                Op::Var(_, sort) => sort == Sort::Regex || this.fixed.contains_key(&this.class(term)),
                _ => terms.args(term).iter().all(|&arg| terms.is_ground(arg) || this.is_constant(arg)),
            };
            if constant {
                this.constant.insert(term);
            }
        }
        // Copies and constants go last: they take whichever variable is still free.
        let mut equations: Vec<_> =
            equations.into_iter().filter(|equation| terms.sort(equation.0) == Sort::String).collect();
        equations.sort_by_key(|&(left, right, _)| {
            (terms.is_ground(left) || terms.is_ground(right), terms.is_var(left) && terms.is_var(right))
        });
        for (left, right, literal) in equations {
            this.add(terms, formula, left, right, literal);
        }
        this
    }

    /// The one variable that stands for all those asserted equal to this one.
    pub fn class(&self, term: Term) -> Term {
        self.same.get(&term).copied().unwrap_or(term)
    }

    pub fn is_constant(&self, term: Term) -> bool {
        self.constant.contains(&term)
    }

    /// The term, or the term without variables that it is asserted to equal.
    pub fn resolved(&self, term: Term) -> Term {
        self.fixed.get(&self.class(term)).copied().unwrap_or(term)
    }

    fn merge(&mut self, equations: impl Iterator<Item = (Term, Term)>, terms: &Terms) {
        let mut neighbours = TermMap::<Vec<Term>>::default();
        for (left, right) in equations.filter(|&(left, right)| terms.is_var(left) && terms.is_var(right)) {
            neighbours.entry(left).or_default().push(right);
            neighbours.entry(right).or_default().push(left);
        }
        let mut variables: Vec<Term> = neighbours.keys().copied().collect();
        variables.sort_unstable();
        for first in variables {
            let mut pending = vec![first];
            while let Some(variable) = pending.pop() {
                if let Some(next) = neighbours.remove(&variable) {
                    self.same.insert(variable, first);
                    pending.extend(next);
                }
            }
        }
    }

    fn add(&mut self, terms: &Terms, formula: &Formula, left: Term, right: Term, literal: Literal) {
        let sides = [(self.class(left), self.class(right)), (self.class(right), self.class(left))];
        let mut readings = sides.into_iter().filter(|&(variable, body)| {
            literal.positive && terms.is_var(variable) && variable != body && terms.as_word(body).is_none()
        });
        let first_reading = readings.clone().next();
        let last_of = |variable| self.bodies.get(&variable).and_then(|bodies| bodies.last());
        let free = readings.find(|&(variable, _)| {
            last_of(variable).is_none_or(|(_, earlier)| formula.are_alternatives(earlier, &literal))
        });
        let regular = self.is_constant(left) || self.is_constant(right) || sides[0].0 == sides[0].1;
        let defined = match (free, first_reading) {
            (Some(reading), _) => Some(reading),
            _ if regular || (is_character(terms, left) && is_character(terms, right)) => None,
            (None, Some((variable, body))) => {
                let &(earlier_body, earlier) =
                    last_of(variable).expect("a variable that is not free has a body");
                if earlier_body == body {
                    return;
                }
                self.obstacles.push(Obstacle::SecondDefinition(variable, [earlier, literal]));
                first_reading
            }
            (None, None) => {
                self.obstacles.push(Obstacle::Relation(literal));
                None
            }
        };
        match defined {
            Some((variable, body)) => self.bodies.entry(variable).or_default().push((body, literal)),
            None => self.compared.extend([left, right]),
        }
    }
}

/// `str.at`, as in the paper's character constraints.
pub fn is_character(terms: &Terms, term: Term) -> bool {
    terms.op(term) == Op::Substr && terms.as_int(terms.args(term)[2]).is_some_and(|length| length.is_one())
}
