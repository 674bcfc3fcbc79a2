//! What the terms that the procedures do not read imply in terms that they do.
//!
//! Invariant: each definition holds in every model, for some values of its own new variables.

use budget::Result;
use terms::{Op, Sort, Term, TermMap, Terms};

use crate::tools::Tools;

/// Deeper parts of a regular expression stay as they are.
const MAX_DEPTH: usize = 12;
/// A loop is unrolled this many times at most.
const MAX_ROUNDS: u32 = 3;
/// A query with more choices of words and numbers has too many cases.
const MAX_CHOICES: usize = 8;

/// By term. That of an atom says what follows if it holds.
pub fn definitions(tools: &mut Tools, assertions: &[Term]) -> Result<TermMap<Term>> {
    let (subterms, mut definitions) = (tools.terms.open_subterms(assertions), TermMap::default());
    let is_choice = |terms: &Terms, term| {
        terms.op(term) == Op::Ite && matches!(terms.sort(term), Sort::String | Sort::Int)
    };
    let has_few_choices =
        subterms.iter().filter(|&&term| is_choice(tools.terms, term)).count() <= MAX_CHOICES;
    for term in subterms {
        tools.budget.spend(1)?;
        let terms = &mut *tools.terms;
        let definition = match (terms.op(term), terms.args(term)) {
            (Op::InRe, &[string, regex]) if !terms.is_ground(regex) => {
                let implied = inside(tools, string, regex, MAX_DEPTH)?;
                tools.terms.implies(term, implied)
            }
            (Op::Ite, &[test, then, otherwise]) if has_few_choices && is_choice(terms, term) => {
                let [then, otherwise] = [then, otherwise].map(|branch| terms.eq(term, branch));
                terms.ite(test, then, otherwise)
            }
            _ => continue,
        };
        definitions.insert(term, definition);
    }
    Ok(definitions)
}

/// Follows from the string's being in the expression.
fn inside(tools: &mut Tools, string: Term, regex: Term, depth: usize) -> Result<Term> {
    let (op, args) = (tools.terms.op(regex), tools.terms.args(regex).to_vec());
    tools.budget.spend(8 + args.len())?;
    Ok(match op {
        Op::ToRe => tools.terms.eq(string, args[0]),
        _ if depth == 0 || tools.terms.is_ground(regex) => tools.terms.app(Op::InRe, &[string, regex]),
        Op::ReConcat => inside_sequence(tools, string, &args, depth - 1)?,
        Op::ReUnion | Op::ReInter => {
            let each = args.iter().map(|&arg| inside(tools, string, arg, depth - 1));
            let each = each.collect::<Result<Vec<Term>>>()?;
            if op == Op::ReUnion { tools.terms.or(&each) } else { tools.terms.and(&each) }
        }
        Op::ReComp => {
            let member = tools.terms.app(Op::InRe, &[string, args[0]]);
            tools.terms.not(member)
        }
        Op::ReLoop(least, most) => inside_loop(tools, string, args[0], least, most, depth / 2)?,
        _ => tools.terms.app(Op::InRe, &[string, regex]),
    })
}

fn inside_sequence(tools: &mut Tools, string: Term, factors: &[Term], depth: usize) -> Result<Term> {
    let (mut pieces, mut facts) = (Vec::new(), Vec::new());
    for &factor in factors {
        if tools.terms.op(factor) == Op::ToRe {
            pieces.push(tools.terms.args(factor)[0]);
        } else {
            let piece = tools.terms.var(Sort::String);
            facts.push(inside(tools, piece, factor, depth)?);
            pieces.push(piece);
        }
    }
    let joined = tools.terms.concat(&pieces);
    facts.push(tools.terms.eq(string, joined));
    Ok(tools.terms.and(&facts))
}

fn inside_loop(
    tools: &mut Tools,
    string: Term,
    body: Term,
    least: u32,
    most: Option<u32>,
    depth: usize,
) -> Result<Term> {
    let mut cases = Vec::new();
    if let Some(most @ ..=MAX_ROUNDS) = most {
        for rounds in least..=most {
            cases.push(inside_sequence(tools, string, &vec![body; rounds as usize], depth)?);
        }
        return Ok(tools.terms.or(&cases));
    }
    // The first rounds, and then anything.
    let (rest, empty) = (tools.terms.var(Sort::String), tools.terms.word(&[]));
    let mut factors = vec![body; least.clamp(1, MAX_ROUNDS) as usize];
    factors.push(tools.terms.app(Op::ToRe, &[rest]));
    let mut facts = vec![inside_sequence(tools, string, &factors, depth)?];
    let terms = &mut *tools.terms;
    if let (Op::ToRe, &[word]) = (terms.op(body), terms.args(body)) {
        // Powers of one word commute, and those of the empty word are empty.
        let (before, behind) = (terms.concat(&[word, rest]), terms.concat(&[rest, word]));
        let (no_word, no_rest) = (terms.eq(word, empty), terms.eq(rest, empty));
        let goes_on = [terms.not(no_word), terms.eq(before, behind)];
        let either = [no_rest, terms.and(&goes_on)];
        facts.push(terms.or(&either));
    }
    if least == 0 {
        cases.push(terms.eq(string, empty));
    }
    cases.push(terms.and(&facts));
    Ok(terms.or(&cases))
}
