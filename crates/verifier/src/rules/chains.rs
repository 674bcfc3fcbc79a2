//! The rule `chains`: two chains of functions on one string have the same result.

use std::rc::Rc;

use super::equality::sides;
use super::regular::Known;
use crate::Result;
use crate::automata::{Regex, Transducer};
use crate::error::{invalid, require};
use crate::languages::Languages;
use crate::term::{Op, Term, Terms};

/// The first literal equates the results of the chains, each of which starts at `input`. Going back through
/// one and then on through the other must lead from each word to itself.
pub fn chains(
    terms: &Terms,
    languages: &mut Languages,
    clause: &[Term],
    input: Term,
    chains: [&[Term]; 2],
) -> Result<()> {
    let Some((left, right)) = clause.first().and_then(|&first| sides(terms, first)) else {
        return invalid("the first literal is no equation of strings");
    };
    let mut known = Known::new(terms, languages, &clause[1..])?;
    let mut follow = |stages| chain(terms, languages, &mut known, clause, input, stages);
    let (first, second) = (follow(chains[0])?, follow(chains[1])?);
    let [left, right, one, other] = [left, right, first.0, second.0].map(|string| known.classes.root(string));
    require(
        (left, right) == (one, other) || (left, right) == (other, one),
        "the chains end at other strings",
    )?;
    let across = first.1.inverse().then(&second.1, 0, &terms.meter)?;
    require(across.is_identity(&terms.meter)?, "the chains can differ")
}

/// The last string of the chain, and a transducer that has a run from `input` to it.
fn chain(
    terms: &Terms,
    languages: &mut Languages,
    known: &mut Known,
    clause: &[Term],
    input: Term,
    stages: &[Term],
) -> Result<(Term, Transducer)> {
    let language = known.language(terms, languages, input)?;
    let (mut string, mut runs) = (input, Transducer::filter(&mut languages.regexes, language)?);
    for &term in stages {
        let (argument, result, stage) = stage(terms, languages, known, clause, term)?;
        require(known.classes.root(argument) == known.classes.root(string), "a stage has another input")?;
        (string, runs) = (result, runs.then(&stage, 0, &terms.meter)?);
        let language = known.language(terms, languages, string)?;
        if language != Regex::ALL {
            runs = runs.then(&Transducer::filter(&mut languages.regexes, language)?, 0, &terms.meter)?;
        }
    }
    Ok((string, runs))
}

/// The input, the output and the transducer of a term whose other arguments are constants.
fn stage(
    terms: &Terms,
    languages: &mut Languages,
    known: &mut Known,
    clause: &[Term],
    term: Term,
) -> Result<(Term, Term, Transducer)> {
    let word = |known: &mut Known, string| terms.as_word(known.word(terms, string)?);
    if let (Op::Concat, &[left, right]) = (terms.op(term), terms.args(term)) {
        let (input, words) = match (word(known, left), word(known, right)) {
            (Some(before), _) => (right, [before, Rc::from([])]),
            (_, Some(after)) => (left, [Rc::from([]), after]),
            _ => return invalid("a concatenation has no constant part"),
        };
        return Ok((
            input,
            term,
            Transducer::frame(languages.regexes.alphabet).inserting(0, &words, &terms.meter)?,
        ));
    }
    let function = known.function(terms, languages, clause, term)?;
    let words: Option<Vec<_>> = function.replacements.iter().map(|&string| word(known, string)).collect();
    let Some(words) = words else { return invalid("a replacement is not constant") };
    Ok((
        function.input,
        function.output,
        function.transducer.inserting(function.start, &words, &terms.meter)?,
    ))
}
