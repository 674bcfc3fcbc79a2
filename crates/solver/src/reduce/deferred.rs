//! Terms with no finite reduction. Each is a free variable until a model gets it wrong, and then
//! gains a true statement that rules that model out: sound, and a search rather than a decision.

use budget::{Result, Stop};
use dashu_int::ops::BitTest;
use terms::{Evaluator, Model, Op, Replace, Rewriter, Sort, Term, Terms, Value};

use super::Reduction;
use crate::tools::Tools;

/// A refinement holds a power of ten and an expression of this size.
const MAX_REFINED_DIGITS: usize = 10_000;

pub enum Refinement {
    /// The model gives the variable the value of its term.
    NoneNeeded,
    /// The variable is now defined for good.
    Defined,
    /// The text names the construct.
    Made(&'static str),
    Impossible(&'static str),
}

impl Reduction {
    pub(super) fn defer(&mut self, tools: &mut Tools, term: Term) -> Term {
        let variable = tools.terms.var(tools.terms.sort(term));
        self.deferred.insert(variable, term);
        variable
    }

    /// The deferred term of `variable`, whose variables a model needs for [`Reduction::refine`].
    pub fn deferred_term(&self, variable: Term) -> Term {
        self.deferred[&variable]
    }

    pub fn refine(&mut self, tools: &mut Tools, variable: Term, model: &Model) -> Result<Refinement> {
        let term = self.deferred[&variable];
        let (op, args) = (tools.terms.op(term), tools.terms.args(term).to_vec());
        let mut evaluator = Evaluator::new(tools.terms, model, &mut tools.languages.regexes, tools.budget);
        let claimed = evaluator.value(variable)?;
        if evaluator.value(term)? == claimed {
            return Ok(Refinement::NoneNeeded);
        }
        if op == Op::LexLe {
            let by_letters = self.by_first_difference(tools, args[0], args[1])?;
            let definition = tools.terms.eq(variable, by_letters);
            self.define(tools, variable, definition)?;
            return Ok(Refinement::Defined);
        }
        let (statement, construct) = match (op, &claimed) {
            (Op::ToInt, Value::Int(claimed)) => {
                let Value::Word(word) = evaluator.value(args[0])? else { return Err(terms::WORD_TOO_LONG) };
                if word.len() > MAX_REFINED_DIGITS || claimed.bit_len() > 4 * MAX_REFINED_DIGITS {
                    return Err(Stop::TooLarge("a numeral that is not settled has more than 10000 digits"));
                }
                tools.budget.spend(word.len() + claimed.bit_len())?;
                (
                    Some(self.refine_number(tools, variable, args[0], claimed, word.len())),
                    "str.to_int or str.from_int",
                )
            }
            (Op::Replace(Replace::WordAll), _) if !self.refined.contains(&variable) => (
                Some(self.unfold_replace_all(tools, variable, &args)?),
                "a variable as the pattern of a replace function",
            ),
            (Op::InRe, _) if !self.refined.contains(&variable) => (
                Some(unfold_membership(tools.terms, variable, args[0], args[1])),
                "a variable in a regular expression",
            ),
            (Op::InRe | Op::Eq, _) => {
                (instance(tools, variable, term, model)?, "a variable in a regular expression")
            }
            (Op::Transform(_), _) => {
                (instance(tools, variable, term, model)?, "a replacement that reorders or repeats captures")
            }
            _ => (instance(tools, variable, term, model)?, "a variable as the pattern of a replace function"),
        };
        let Some(statement) = statement else {
            return Ok(Refinement::Impossible("a RegLan constant with no definition"));
        };
        self.define(tools, variable, statement)?;
        self.refined.insert(variable);
        Ok(Refinement::Made(construct))
    }
}

/// Says what `variable` is while the variables of the term's pattern keep their values.
fn instance(tools: &mut Tools, variable: Term, term: Term, model: &Model) -> Result<Option<Term>> {
    let terms = &mut *tools.terms;
    let patterns = match terms.op(term) {
        Op::InRe | Op::Replace(_) => &terms.args(term)[1..2],
        _ => terms.args(term),
    };
    let (mut rewriter, mut premises) = (Rewriter::default(), Vec::new());
    for free in terms.subterms(patterns) {
        let constant = match (terms.op(free), model.get(free)) {
            (Op::Var(_, Sort::Regex), _) => return Ok(None),
            (Op::Var(..), Some(Value::Bool(value))) => terms.bool(*value),
            (Op::Var(..), Some(Value::Int(value))) => terms.int(value.clone()),
            (Op::Var(..), Some(Value::Word(value))) => terms.word(value),
            (Op::Var(..), None) => terms.word(&[]),
            (Op::Var(..), _) => return Err(terms::WORD_TOO_LONG),
            (op, _) if terms.is_open(op, terms.args(free)) => {
                let value =
                    Evaluator::new(terms, model, &mut tools.languages.regexes, tools.budget).value(free)?;
                let Value::Int(value) = value else { unreachable!("only a division is open") };
                terms.int(value)
            }
            _ => continue,
        };
        rewriter.substitute(free, constant);
        premises.push(terms.eq(free, constant));
    }
    let fixed = rewriter.rewrite(terms, &mut tools.languages.regexes, term, tools.budget)?;
    let (premise, conclusion) = (terms.and(&premises), terms.eq(variable, fixed));
    Ok(Some(terms.implies(premise, conclusion)))
}

/// Takes apart the outermost operator of a regular expression with variables.
fn unfold_membership(terms: &mut Terms, holds: Term, string: Term, regex: Term) -> Term {
    let (op, args, empty) = (terms.op(regex), terms.args(regex).to_vec(), terms.word(&[]));
    let member = |terms: &mut Terms, string: Term, regex: Term| match (terms.op(regex), terms.args(regex)) {
        (Op::ToRe, &[word]) => terms.eq(string, word),
        _ => terms.app(Op::InRe, &[string, regex]),
    };
    let exactly = match op {
        Op::ToRe => member(terms, string, regex),
        Op::ReUnion | Op::ReInter => {
            let parts: Vec<Term> = args.iter().map(|&part| member(terms, string, part)).collect();
            if op == Op::ReUnion { terms.or(&parts) } else { terms.and(&parts) }
        }
        Op::ReComp => {
            let inside = member(terms, string, args[0]);
            terms.not(inside)
        }
        Op::Ite => {
            let (then, otherwise) = (member(terms, string, args[1]), member(terms, string, args[2]));
            terms.ite(args[0], then, otherwise)
        }
        Op::ReConcat => {
            let pieces: Vec<Term> = args.iter().map(|_| terms.var(Sort::String)).collect();
            let mut facts: Vec<Term> =
                pieces.iter().zip(&args).map(|(&piece, &part)| member(terms, piece, part)).collect();
            let joined = terms.concat(&pieces);
            facts.push(terms.eq(string, joined));
            let split = terms.and(&facts);
            return terms.implies(holds, split);
        }
        Op::ReLoop(min, max) if max != Some(0) && max.is_none_or(|max| min <= max) => {
            let (first, rest) = (terms.var(Sort::String), terms.var(Sort::String));
            let again = terms.app(Op::ReLoop(min.saturating_sub(1), max.map(|max| max - 1)), &args);
            let (joined, swapped) = (terms.concat(&[first, rest]), terms.concat(&[rest, first]));
            let mut facts =
                vec![terms.eq(string, joined), member(terms, first, args[0]), member(terms, rest, again)];
            if terms.op(args[0]) == Op::ToRe {
                // Powers of one word commute.
                facts.push(terms.eq(string, swapped));
            }
            let mut cases = vec![terms.not(holds)];
            if min == 0 {
                let nothing_read = terms.eq(first, empty);
                facts.push(terms.not(nothing_read));
                cases.push(terms.eq(string, empty));
            }
            cases.push(terms.and(&facts));
            return terms.or(&cases);
        }
        _ => return Term::TRUE,
    };
    terms.eq(holds, exactly)
}
