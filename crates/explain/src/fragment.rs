//! Which of the paper's fragments a query is in, the bound proved for it, and what leads out of them.

use std::collections::BTreeMap;

use automata::Char;
use terms::{Int, Op, Sort, Term, Terms};

use crate::formula::Formula;
use crate::measures::Measures;
use crate::program::{Program, is_character};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fragment {
    SingleLetter,
    ConstantString,
    Regex,
    Extension,
    NotStraightLine,
}

impl Fragment {
    pub fn name(self) -> &'static str {
        match self {
            Fragment::SingleLetter => "single-letter",
            Fragment::ConstantString => "constant-string",
            Fragment::Regex => "regex",
            Fragment::Extension => "extension",
            Fragment::NotStraightLine => "not-straight-line",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Fragment::SingleLetter => "no pattern is more than one letter",
            Fragment::ConstantString => "every pattern is a constant word",
            Fragment::Regex => "every pattern is a regular expression",
            Fragment::Extension => "straight-line, with constructs outside the paper's decidable language",
            Fragment::NotStraightLine => "the equations are not a sequence of assignments",
        }
    }
}

/// A construct outside the paper's decidable language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Construct {
    VariablePattern,
    Length,
    Character,
    IndexOf,
    Slice,
    Relation,
    VariableRegex,
    Conversion,
    Product,
    Reverse,
}

impl Construct {
    pub fn name(self) -> &'static str {
        match self {
            Construct::VariablePattern => "variable pattern",
            Construct::Length => "length constraint",
            Construct::Character => "character constraint",
            Construct::IndexOf => "IndexOf constraint",
            Construct::Slice => "substring",
            Construct::Relation => "comparison of two unknown strings",
            Construct::VariableRegex => "variable in a regular expression",
            Construct::Conversion => "conversion between a string and a number",
            Construct::Product => "product of unknown integers",
            Construct::Reverse => "reversal",
        }
    }

    /// What is known of queries that have it.
    pub fn status(self) -> &'static str {
        match self {
            Construct::VariablePattern => {
                "The paper proves this undecidable, by Post's correspondence problem."
            }
            Construct::Length => "The paper proves this undecidable, by Hilbert's tenth problem.",
            Construct::Character | Construct::IndexOf | Construct::Slice => {
                "The paper proves this undecidable: positions can say that two lengths are equal."
            }
            Construct::Product => "This is Hilbert's tenth problem, which is undecidable.",
            _ => "The paper's procedure does not cover this.",
        }
    }

    /// What the user could change to get a guaranteed answer.
    pub fn remedy(self) -> &'static str {
        match self {
            Construct::VariablePattern => {
                "Make the pattern a constant or a regular expression, with a case for each value that it may have."
            }
            Construct::Length => {
                "Write a constant bound as a membership, such as (str.in_re x ((_ re.loop 0 9) re.allchar))."
            }
            Construct::Character | Construct::IndexOf | Construct::Slice => {
                "Fix the position and write a membership, such as \
                 (str.in_re x (re.++ ((_ re.^ 7) re.allchar) (str.to_re \"a\") re.all))."
            }
            Construct::Relation => {
                "Make one side a constant, or define the longer string as a concatenation."
            }
            Construct::VariableRegex => {
                "Define the string instead: x is in y* if x = (str.replace_all k \"a\" y) for a new k in a*."
            }
            Construct::Conversion => "Describe the digits or the characters by a regular expression.",
            Construct::Product => "Make one factor a constant.",
            Construct::Reverse => "Reverse the patterns and the regular expressions instead of the string.",
        }
    }

    /// Whether the paper's proof multiplies lengths, which takes a replacement that is not constant.
    pub fn needs_variable_replacement(self) -> bool {
        matches!(self, Construct::Length | Construct::Character | Construct::IndexOf | Construct::Slice)
    }
}

pub struct Classification {
    pub fragment: Fragment,
    /// The terms that have each construct, with their assertions.
    pub constructs: BTreeMap<Construct, Vec<(Term, usize)>>,
    /// The applications whose replacement is not constant, with their assertions.
    pub variable_replacements: Vec<(Term, usize)>,
    concatenates: bool,
}

impl Classification {
    pub fn new(terms: &Terms, formula: &Formula, program: &Program) -> Self {
        let mut this = Self {
            fragment: Fragment::SingleLetter,
            constructs: BTreeMap::new(),
            variable_replacements: Vec::new(),
            concatenates: false,
        };
        let unknown = |term: &Term| !program.definitions.is_constant(*term);
        let atoms = formula.literals.iter().map(|literal| (literal.atom, literal.assertion));
        for (term, assertion) in
            program.used.iter().map(|&term| (term, formula.first_use[&term])).chain(atoms)
        {
            let (op, args) = (terms.op(term), terms.args(term));
            if let Some(construct) = construct(terms, term, unknown) {
                this.constructs.entry(construct).or_default().push((term, assertion));
            }
            let (patterns, replacements) = match op {
                Op::Replace(_) => (pattern_fragment(terms, program, args[1]), &args[2..]),
                Op::Concat | Op::Ite | Op::Substr | Op::FromCode | Op::FromInt | Op::Reverse => {
                    (Fragment::SingleLetter, &[][..])
                }
                // The replace functions of the programming languages.
                _ if terms.sort(term) == Sort::String && !args.is_empty() => (Fragment::Regex, &args[1..]),
                _ => continue,
            };
            this.fragment = this.fragment.max(patterns);
            this.concatenates |= op == Op::Concat;
            if replacements.iter().any(unknown) {
                this.variable_replacements.push((term, assertion));
            }
        }
        if !program.is_straight_line() {
            this.fragment = Fragment::NotStraightLine;
        } else if !this.constructs.is_empty() {
            this.fragment = Fragment::Extension;
        }
        this
    }

    /// The complexity class that the paper proves, if any, and the reason.
    pub fn bound(&self, measures: Measures) -> (Option<&'static str>, String) {
        let Measures { diamond_index, l_length, .. } = measures;
        let bounded = |measure: &str, value: usize| {
            (Some("PSPACE"), format!("while the {measure} is bounded (here {value}); EXPSPACE if it grows"))
        };
        match self.fragment {
            Fragment::SingleLetter => bounded("diamond index", diamond_index),
            Fragment::ConstantString => bounded("l-length", l_length),
            Fragment::Regex if l_length > 1 => {
                (Some("EXPSPACE"), format!("as the l-length is {l_length}; PSPACE if it were at most 1"))
            }
            Fragment::Regex if self.concatenates => {
                (Some("EXPSPACE"), "as the paper writes a concatenation with an l-length of 2".into())
            }
            Fragment::Regex => (Some("PSPACE"), "as the l-length is at most 1".into()),
            Fragment::Extension => (None, "the paper's procedure does not apply".into()),
            Fragment::NotStraightLine => (None, "such constraints are undecidable in general".into()),
        }
    }
}

fn construct(terms: &Terms, term: Term, unknown: impl Fn(&Term) -> bool) -> Option<Construct> {
    let args = terms.args(term);
    let unknowns = args.iter().filter(|arg| unknown(arg)).count();
    Some(match terms.op(term) {
        _ if unknowns == 0 => return None,
        Op::Replace(_) if unknown(&args[1]) => Construct::VariablePattern,
        Op::Len => Construct::Length,
        Op::Substr if is_character(terms, term) => Construct::Character,
        Op::Substr => Construct::Slice,
        Op::IndexOf => Construct::IndexOf,
        Op::Contains | Op::PrefixOf | Op::SuffixOf | Op::LexLe if unknowns == 2 => Construct::Relation,
        Op::InRe if unknown(&args[1]) => Construct::VariableRegex,
        Op::Eq if terms.sort(args[0]) == Sort::Regex => Construct::VariableRegex,
        Op::ToCode | Op::FromCode | Op::ToInt | Op::FromInt => Construct::Conversion,
        Op::Mul if unknowns > 1 => Construct::Product,
        Op::Div | Op::Mod if unknown(&args[1]) => Construct::Product,
        Op::Reverse => Construct::Reverse,
        _ => return None,
    })
}

/// The paper counts the empty word among the regular expressions.
fn pattern_fragment(terms: &Terms, program: &Program, pattern: Term) -> Fragment {
    const PARTS_READ: usize = 10_000;
    let is_code = |code: &Int| Char::try_from(code).is_ok_and(|code| code <= terms.alphabet().last());
    let (mut length, mut pending) = (0, vec![pattern]);
    for _ in 0..PARTS_READ {
        let Some(part) = pending.pop().map(|part| program.definitions.resolved(part)) else { break };
        match (terms.op(part), terms.args(part)) {
            (Op::Word(_), _) => length += terms.as_word(part).map_or(0, |word| word.len()),
            (Op::FromCode, &[code]) if terms.as_int(code).is_some_and(is_code) => length += 1,
            (Op::ToRe | Op::Concat | Op::ReConcat, args) => pending.extend_from_slice(args),
            (Op::ReRange, &[low, high]) if low == high => pending.push(low),
            _ => return Fragment::Regex,
        }
    }
    match length {
        1 if pending.is_empty() => Fragment::SingleLetter,
        2.. if pending.is_empty() => Fragment::ConstantString,
        _ => Fragment::Regex,
    }
}
