//! Recursive functions that walk a string, as transducers.
//!
//! `window` evaluates a body on the first few letters of an unknown string. `rules` does so for each
//! state that the calls reach, and gets an `automaton` whose steps may look ahead. `machine` removes the
//! looks, by guessing from which states the rest of the input is accepted.

mod automaton;
mod machine;
mod number;
mod relation;
mod rules;
mod strings;
mod window;

use automata::CharSet;
use automata::pattern::Transform;
use budget::{Result, Stop};
use terms::{Op, Sort, Term};

use crate::build::Builder;
use crate::signature::Symbol;
use machine::{Machine, Track};
use rules::State;
use window::{Arg, Halt, Meaning, Reader, Window, cases};

/// A function whose transducer takes more work, some seconds' worth, is left to be unfolded.
const MAX_EFFORT: u64 = 1 << 27;

/// A call, and the transducer of its function.
struct Walk {
    machine: Machine,
    /// The subject, and then the words that are inserted.
    strings: Vec<Term>,
    /// The second string of a relation.
    output: Option<Term>,
}

/// The ways in which the arguments of `call` could take part in a walk.
fn castings(builder: &Builder, call: Term, relations_only: bool) -> Vec<Vec<Arg>> {
    let args = builder.terms.args(call);
    let strings: Vec<usize> =
        (0..args.len()).filter(|&place| builder.sort(args[place]) == Sort::String).collect();
    let mut roles = Vec::new();
    if let (Sort::Bool, &[subject, output, ..]) = (builder.sort(call), &strings[..]) {
        roles.push(vec![(subject, Arg::Subject), (output, Arg::Output)]);
    }
    for &subject in strings.iter().filter(|_| !relations_only).take(4) {
        let starts =
            (0..args.len()).filter(|&place| builder.terms.as_int(args[place]).is_some_and(|it| it.is_zero()));
        roles.extend(starts.take(2).map(|index| vec![(subject, Arg::Whole), (index, Arg::Index)]));
        roles.push(vec![(subject, Arg::Subject)]);
    }
    let cast = |roles: Vec<(usize, Arg)>| {
        let mut inserts = 0..;
        let role = |(place, &arg): (usize, &Term)| match roles.iter().find(|role| role.0 == place) {
            Some(role) => Some(role.1.clone()),
            None if builder.is_literal(arg) => Some(Arg::Literal(arg)),
            None => (builder.sort(arg) == Sort::String).then(|| inserts.next().map(Arg::Insert))?,
        };
        args.iter().enumerate().map(role).collect()
    };
    roles.into_iter().filter_map(cast).collect()
}

fn compile(builder: &mut Builder, call: Term, relations_only: bool) -> Result<Option<Walk>> {
    let (Some(Symbol::Function(function)), Some(_)) = (builder.symbol(call), builder.definition(call)) else {
        return Ok(None);
    };
    for roles in castings(builder, call, relations_only) {
        let with_role = |wanted: fn(&Arg) -> bool| {
            let cast = builder.terms.args(call).iter().zip(&roles);
            cast.filter(|pair| wanted(pair.1)).map(|pair| *pair.0).collect::<Vec<Term>>()
        };
        let subject = with_role(|role| matches!(role, Arg::Subject | Arg::Whole));
        let strings = [subject, with_role(|role| matches!(role, Arg::Insert(_)))].concat();
        let output = with_role(|role| *role == Arg::Output).pop();
        let budget = builder.budget;
        let build = || match rules::automaton(builder, State { function, args: roles })? {
            Some(automaton) => Machine::new(&automaton, budget),
            None => Ok(None),
        };
        match budget.turn(MAX_EFFORT, build) {
            Ok(Some(Some(machine))) => return Ok(Some(Walk { machine, strings, output })),
            Ok(_) | Err(Stop::TooLarge(_)) => {}
            Err(stop) => return Err(stop),
        }
    }
    Ok(None)
}

/// A call as a term of the string solver.
pub struct Transduced {
    pub term: Term,
    /// In it, the application of the transducer, and that of the one that says whether there is an output.
    pub result: Option<Term>,
    pub domain: Option<Term>,
}

/// `None` unless the function of `call` is a transducer with at most one output for each input.
pub fn as_transducer(builder: &mut Builder, call: Term) -> Result<Option<Transduced>> {
    let Some(Walk { machine, strings, output }) = compile(builder, call, false)? else { return Ok(None) };
    let sort = builder.sort(call);
    if !machine.is_function || (sort != Sort::Bool && !machine.is_total) {
        return Ok(None);
    }
    let (budget, terms) = (builder.budget, &mut *builder.terms);
    let (mut facts, mut domain, mut result) = (Vec::new(), None, None);
    if !machine.is_total {
        let (mark, yes) = (
            terms.transform(Transform::Machine(machine.domain(budget)?), &strings[..1]),
            terms.word(&[machine::YES]),
        );
        facts.push(terms.eq(mark, yes));
        domain = Some(mark);
    }
    if sort != Sort::Bool || output.is_some() {
        result = Some(terms.transform(Transform::Machine(machine.function(budget)?), &strings));
    }
    facts.extend(output.zip(result).map(|(output, result)| terms.eq(output, result)));
    let term = match (sort, result) {
        (Sort::String, Some(result)) => result,
        (Sort::Int, Some(result)) => terms.length(result),
        _ => terms.and(&facts),
    };
    Ok(Some(Transduced { term, result, domain }))
}

/// If `call` is one of a relation that is a transducer: a formula that says that a new variable is a run
/// of it on the two strings.
pub fn some_run(builder: &mut Builder, call: Term) -> Result<Option<Term>> {
    let Some(Walk { machine, mut strings, output: Some(output) }) = compile(builder, call, true)? else {
        return Ok(None);
    };
    let (budget, terms) = (builder.budget, &mut *builder.terms);
    let (subject, yes) =
        (std::mem::replace(&mut strings[0], terms.var(Sort::String)), terms.word(&[machine::YES]));
    let mut facts = Vec::new();
    for (track, value) in [(Track::Accepted, yes), (Track::Input, subject), (Track::Output, output)] {
        let Some(reader) = machine.along_run(track, terms.alphabet().last(), budget)? else {
            return Ok(None);
        };
        let args = if track == Track::Output { &strings[..] } else { &strings[..1] };
        let read = terms.transform(Transform::Machine(reader), args);
        facts.push(terms.eq(value, read));
    }
    Ok(Some(terms.and(&facts)))
}

/// Whether `call` holds, if its arguments are literals and it is one of a relation that is a transducer.
pub fn relates(builder: &mut Builder, call: Term) -> Result<Option<bool>> {
    let Some(Walk { machine, strings, output: Some(output) }) = compile(builder, call, true)? else {
        return Ok(None);
    };
    let (Some(input), Some(output)) = (builder.terms.as_word(strings[0]), builder.terms.as_word(output))
    else {
        return Ok(None);
    };
    machine.relates(input, output, builder.budget).map(Some)
}

/// For a formula whose one unknown is the letter of `string` at `position`: the letters that make it
/// true, and its truth outside the string if that is known.
pub fn letters_where(
    builder: &mut Builder,
    formula: Term,
    string: Term,
    position: Term,
) -> Result<Option<(CharSet, Option<bool>)>> {
    let (one, last) = (builder.terms.int(1), builder.last_letter());
    let (at, nth) = (builder.terms.app(Op::Substr, &[string, position, one]), builder.nth(string, position)?);
    let mut truths = |window: Window| {
        cases(window, last, |window| {
            let mut known = vec![(at, Meaning::Text(window.suffix(0)))];
            known.extend(
                window.suffix(0).first().and_then(|piece| Some((nth, Meaning::Number(piece.code()?)))),
            );
            match Reader::new(builder, window, known).meaning(formula)? {
                Meaning::Truth(holds) => Ok(holds),
                _ => Err(Halt::Unfit),
            }
        })
    };
    let Some(inside) = truths(Window::of_one_letter(last))? else { return Ok(None) };
    let outside = truths(Window::EMPTY)?.map(|cases| cases[0].1);
    Ok(Some((
        CharSet::from_ranges(inside.iter().filter(|case| case.1).map(|case| case.0.letters[0])),
        outside,
    )))
}
