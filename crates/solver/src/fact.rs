//! What the string procedures work on: a conjunction of facts about string variables.

use automata::{Char, Regex};
use budget::Result;
use terms::{Int, Op, Term, Terms};

use crate::function::Function;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Var(Term),
    Char(Char),
}

/// A concatenation of variables and letters.
pub type Side = Vec<Symbol>;

#[derive(Clone, Debug)]
pub enum Constraint {
    Member(Side, Regex),
    Equal(Side, Side),
    Differ(Side, Side),
    /// The first side does not contain the second.
    Avoid(Side, Side),
    /// The side is one letter, whose code is the value of the integer term.
    Code(Side, Term),
    /// The arguments are the subject and then the replacements. `original` is the variable that the
    /// result was before any substitution.
    Apply {
        result: Side,
        function: Function,
        args: Vec<Side>,
        original: Term,
    },
}

#[derive(Clone, Debug)]
pub struct Fact {
    pub constraint: Constraint,
    /// A literal, or nested `And`s of literals, that implies the constraint.
    pub because: Term,
}

impl Constraint {
    pub fn sides(&self) -> impl Iterator<Item = &Side> {
        let (first, second, rest): (_, _, &[Side]) = match self {
            Self::Member(side, _) | Self::Code(side, _) => (side, None, &[]),
            Self::Equal(left, right) | Self::Differ(left, right) | Self::Avoid(left, right) => {
                (left, Some(right), &[])
            }
            Self::Apply { result, args, .. } => (result, None, args),
        };
        std::iter::once(first).chain(second).chain(rest)
    }

    /// Every occurrence of a variable.
    pub fn variables(&self) -> impl Iterator<Item = Term> {
        self.sides().flat_map(|side| variables(side))
    }

    pub fn try_map_sides(&self, mut change: impl FnMut(&Side) -> Result<Side>) -> Result<Self> {
        Ok(match self {
            Self::Member(side, regex) => Self::Member(change(side)?, *regex),
            Self::Code(side, code) => Self::Code(change(side)?, *code),
            Self::Equal(left, right) => Self::Equal(change(left)?, change(right)?),
            Self::Differ(left, right) => Self::Differ(change(left)?, change(right)?),
            Self::Avoid(left, right) => Self::Avoid(change(left)?, change(right)?),
            Self::Apply { result, function, args, original } => Self::Apply {
                result: change(result)?,
                function: *function,
                args: args.iter().map(change).collect::<Result<_>>()?,
                original: *original,
            },
        })
    }

    pub fn is_apply(&self) -> bool {
        matches!(self, Self::Apply { .. })
    }

    pub fn has_variable_replacement(&self) -> bool {
        matches!(self, Self::Apply { args, .. } if args[1..].iter().any(|arg| variables(arg).next().is_some()))
    }

    pub fn is_member(&self) -> bool {
        matches!(self, Self::Member(..))
    }
}

pub fn variables(side: &[Symbol]) -> impl Iterator<Item = Term> {
    side.iter().filter_map(|symbol| if let Symbol::Var(variable) = symbol { Some(*variable) } else { None })
}

/// The side's word, if it has no variable.
pub fn letters(side: &[Symbol]) -> Option<Vec<Char>> {
    side.iter().map(|symbol| if let Symbol::Char(char) = symbol { Some(*char) } else { None }).collect()
}

pub fn lone_variable(side: &[Symbol]) -> Option<Term> {
    if let [Symbol::Var(variable)] = side { Some(*variable) } else { None }
}

pub fn side_of_word(word: &[Char]) -> Side {
    word.iter().map(|&char| Symbol::Char(char)).collect()
}

/// The side of a word, a variable, or a flat concatenation of those.
pub fn side_of(terms: &Terms, term: Term) -> Side {
    let parts = if terms.op(term) == Op::Concat { terms.args(term) } else { std::slice::from_ref(&term) };
    let mut side = Side::with_capacity(parts.len());
    for &part in parts {
        match terms.as_word(part) {
            Some(word) => side.extend(word.iter().map(|&char| Symbol::Char(char))),
            None => side.push(Symbol::Var(part)),
        }
    }
    side
}

/// The side as its variables and its longest runs of letters.
pub fn runs(side: &[Symbol]) -> impl Iterator<Item = &[Symbol]> {
    side.chunk_by(|left, right| matches!((left, right), (Symbol::Char(_), Symbol::Char(_))))
}

/// The conjuncts of nested `And`s, each once.
pub fn conjuncts(terms: &Terms, formulas: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut pending: Vec<Term> = formulas.into_iter().collect();
    pending.reverse();
    let (mut seen, mut found) = (terms::TermSet::default(), Vec::new());
    while let Some(formula) = pending.pop() {
        if formula == Term::TRUE || !seen.insert(formula) {
            continue;
        }
        match terms.op(formula) {
            Op::And => pending.extend(terms.args(formula).iter().rev()),
            _ => found.push(formula),
        }
    }
    found
}

/// The clause: if all the premises hold, one of the conclusions does.
pub fn clause(terms: &mut Terms, premises: impl IntoIterator<Item = Term>, conclusions: &[Term]) -> Term {
    let mut literals: Vec<Term> =
        conjuncts(terms, premises).into_iter().map(|premise| terms.not(premise)).collect();
    literals.extend(conclusions);
    terms.or(&literals)
}

/// What a deferred term needs of its strings to have the value that the assignment claims. Values that
/// grant it spare a refinement; nothing follows if there are none.
#[derive(Clone, Debug)]
pub struct Wish {
    pub demand: Demand,
    /// The claim.
    pub because: Term,
}

#[derive(Clone, Debug)]
pub enum Demand {
    /// The variable is in the language.
    Member(Term, Regex),
    /// The first variable comes before the second, or equals it if that is allowed. Each has a rank,
    /// and the ranks of all variables are in an order that agrees with all such demands.
    Before { variables: [Term; 2], ranks: [Int; 2], may_equal: bool },
}

impl Demand {
    pub fn variables_mut(&mut self) -> &mut [Term] {
        match self {
            Self::Member(variable, _) => std::slice::from_mut(variable),
            Self::Before { variables, .. } => variables,
        }
    }
}
