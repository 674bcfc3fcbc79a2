//! What the string theory says about an assignment, and the rules by which it knows.

use std::fmt;

use terms::Term;

use crate::text::Texts;

pub enum Finding {
    Values(Texts),
    /// A statement that holds in every model, and that the assignment breaks.
    Lemma(Rule, Term),
    /// The reduction has gained atoms or axioms, so the assignment is out of date.
    Refined(Refinement),
    /// A statement that rules the assignment out, but only for lack of effort: it holds for one round.
    Restriction(Term),
    /// Under this assumption the same facts would be satisfied.
    Hint(Term),
}

/// Why a lemma is true. Its premises are the literals behind some facts.
#[derive(Clone, Copy, Debug)]
pub enum Rule {
    /// A fact with no variable is false.
    FalseOnConstants,
    /// The languages of one variable have no common word.
    EmptyIntersection,
    /// The length of a variable is that of some word of its languages.
    LengthSet,
    /// The paper's procedure refutes a straight-line program.
    StraightLine,
    /// Two chains on one input never agree, or never differ.
    TwoChains,
    /// With this order of cuts, two letters clash, or sides that must differ are the same.
    Clash,
    /// With this order of cuts, two codes are those of one letter.
    SameLetter,
    /// With this order of cuts, the lengths are those of some leaf of the paper's procedure.
    AlignedLengths,
    /// A run of an automaton enters each loop that it takes.
    ConnectedRun,
    /// Equal arguments give equal results.
    Congruence,
    /// No letters fit at these very lengths and codes.
    FixedLengths,
}

#[derive(Clone, Copy, Debug)]
pub enum Refinement {
    /// The atoms get their axioms on lengths.
    Lengths,
    /// A disequality becomes two lengths or two codes that differ.
    Disequality,
    /// An equation between letters becomes one between codes.
    LettersByCode,
    /// The length of a result with a variable replacement becomes a product.
    ReplacedLength,
    /// A term that the model got wrong is defined further.
    DeferredTerm,
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Values(_) => formatter.write_str("values"),
            Self::Lemma(rule, _) => write!(formatter, "lemma {rule:?}"),
            Self::Refined(refinement) => write!(formatter, "refinement {refinement:?}"),
            Self::Restriction(_) => formatter.write_str("set aside for lack of effort"),
            Self::Hint(_) => formatter.write_str("hint"),
        }
    }
}
