//! From definitions to an automaton. A state is a function with its constant arguments.

use automata::{Char, MAX_CHAR, Output};
use rustc_hash::FxHashMap;
use terms::{Sort, Term};

use super::automaton::{Automaton, COPY, END, SKIP, Step};
use super::number::Number;
use super::relation::{self, Case};
use super::window::{
    Arg, BEFORE, Call, Halt, Meaning, Piece, REST, Reader, Result, UNWRITTEN, Window, cases,
};
use crate::build::Builder;
use crate::signature::Definition;

/// A function has a state for each tuple of constant arguments, up to this many.
const MAX_TUPLES: usize = 256;
/// A count is written as so many letters.
const MAX_COUNT: usize = 1 << 10;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub function: u32,
    pub args: Vec<Arg>,
}

/// What a state does on the strings that fit a window.
struct Rule {
    output: Vec<Piece>,
    /// The next state, and the letters that are read before it. With none, the walk ends.
    next: Option<(State, usize)>,
    /// A state, the letters before it, and whether it must accept.
    looks: Vec<(State, usize, bool)>,
}

#[derive(Default)]
struct States {
    numbers: FxHashMap<State, usize>,
    pending: Vec<State>,
    tuples: FxHashMap<u32, usize>,
}

impl States {
    fn number(&mut self, automaton: &mut Automaton, state: &State) -> usize {
        *self.numbers.entry(state.clone()).or_insert_with(|| {
            *self.tuples.entry(state.function).or_default() += 1;
            self.pending.push(state.clone());
            automaton.add_state()
        })
    }
}

pub fn automaton(builder: &mut Builder, start: State) -> budget::Result<Option<Automaton>> {
    let (mut automaton, mut states) = (Automaton::new(), States::default());
    states.number(&mut automaton, &start);
    while let Some(state) = states.pending.pop() {
        let Some(rules) = rules(builder, &state)?.filter(|_| states.tuples[&state.function] <= MAX_TUPLES)
        else {
            return Ok(None);
        };
        let steps =
            rules.into_iter().map(|(window, rule)| first_step(&mut automaton, &mut states, &window, rule));
        let Some(steps) = steps.collect() else { return Ok(None) };
        automaton.set_steps(states.numbers[&state], steps);
    }
    Ok(Some(automaton))
}

fn rules(builder: &mut Builder, state: &State) -> budget::Result<Option<Vec<(Window, Rule)>>> {
    let function = &builder.signature.functions[state.function as usize];
    let (Some(Definition { parameters, body, .. }), sort) = (function.definition.clone(), function.range)
    else {
        return Ok(None);
    };
    let (mut found, last) = (Vec::new(), builder.last_letter());
    let output = state.args.iter().position(|arg| *arg == Arg::Output).map(|place| parameters[place]);
    let alternatives = match output {
        Some(output) => {
            relation::alternatives(builder, body, output)?.map(|all| all.into_iter().map(Some).collect())
        }
        None => Some(vec![None]),
    };
    let Some(alternatives): Option<Vec<Option<Case>>> = alternatives else { return Ok(None) };
    for alternative in alternatives {
        let evaluate = |window: &Window| {
            let known = bindings(builder, window, &parameters, &state.args)?;
            match &alternative {
                Some(case) => of_relation(builder, window, known, case, state),
                None => of_function(&mut Reader::new(builder, window, known), body, sort, state),
            }
        };
        let Some(cases) = cases(Window::ANY, last, evaluate)? else { return Ok(None) };
        found.extend(cases.into_iter().filter_map(|(window, rule)| Some((window, rule?))));
    }
    // A transducer is total also past the alphabet, where it does as on the last letter.
    for range in found.iter_mut().flat_map(|rule| &mut rule.0.letters).filter(|range| range.1 == last) {
        range.1 = MAX_CHAR;
    }
    Ok(Some(found))
}

fn bindings(
    builder: &mut Builder,
    window: &Window,
    parameters: &[Term],
    args: &[Arg],
) -> Result<Vec<(Term, Meaning)>> {
    let mut known = Vec::new();
    for (&parameter, arg) in parameters.iter().zip(args) {
        let meaning = match *arg {
            Arg::Subject => Meaning::Text(window.suffix(0)),
            Arg::Whole => Meaning::Text(whole(window)),
            Arg::Index => Meaning::Number(index()),
            Arg::Output => continue,
            Arg::Literal(literal) => Reader::new(builder, window, Vec::new()).meaning(literal)?,
            Arg::Insert(index) => Meaning::Text(vec![Piece::Insert(index)]),
        };
        known.push((parameter, meaning));
    }
    Ok(known)
}

fn whole(window: &Window) -> Vec<Piece> {
    [vec![Piece::Unknown(BEFORE)], window.suffix(0)].concat()
}

fn index() -> Number {
    let mut index = Number::default();
    index.lengths[BEFORE] = 1;
    index
}

/// The state that a call goes to, and the letters that it passes over. `from` has the same roles.
fn target(reader: &mut Reader, call: &Call, from: &State) -> Result<(State, usize)> {
    let (window, mut passed, mut args) = (reader.window, None, Vec::new());
    for (place, meaning) in call.args.iter().enumerate() {
        args.push(match (from.args.get(place), meaning) {
            (Some(Arg::Subject), Meaning::Text(text)) => {
                passed = (0..=window.letters.len()).rev().find(|&start| window.suffix(start) == *text);
                Arg::Subject
            }
            (Some(Arg::Whole), Meaning::Text(text)) if *text == whole(window) => Arg::Whole,
            (Some(Arg::Index), Meaning::Number(number)) => {
                passed = number
                    .minus(index())
                    .and_then(Number::as_constant)
                    .and_then(|count| count.try_into().ok());
                if passed > Some(window.letters.len()) {
                    return Err(if window.is_complete { Halt::Unfit } else { Halt::Peek });
                }
                Arg::Index
            }
            (Some(Arg::Output), Meaning::Text(text)) if *text == [Piece::Unknown(UNWRITTEN)] => Arg::Output,
            (Some(Arg::Subject | Arg::Whole | Arg::Index | Arg::Output), _) => return Err(Halt::Unfit),
            (_, Meaning::Text(text)) if let [Piece::Insert(index)] = text[..] => Arg::Insert(index),
            // A state for each letter would be too many.
            (_, Meaning::Text(text)) if text.iter().any(|piece| !matches!(piece, Piece::Char(_))) => {
                return Err(Halt::Unfit);
            }
            (_, Meaning::Number(number)) if number.as_constant().is_none() => return Err(Halt::Unfit),
            _ => Arg::Literal(reader.literal(meaning)?),
        });
    }
    let is_role = |arg: &&Arg| !matches!(arg, Arg::Literal(_) | Arg::Insert(_));
    if args.iter().filter(is_role).count() != from.args.iter().filter(is_role).count() {
        return Err(Halt::Unfit);
    }
    Ok((State { function: call.function, args }, passed.ok_or(Halt::Unfit)?))
}

/// `None` where a predicate is false.
fn of_function(reader: &mut Reader, body: Term, sort: Sort, state: &State) -> Result<Option<Rule>> {
    let tally = |count: i64| {
        let count = usize::try_from(count).ok().filter(|&count| count <= MAX_COUNT).ok_or(Halt::Unfit);
        count.map(|count| vec![Piece::Char(Char::from(b'|')); count])
    };
    let (output, call) = match reader.meaning(body)? {
        Meaning::Truth(false) => return Ok(None),
        Meaning::Truth(true) => (Vec::new(), None),
        Meaning::Number(number) if sort == Sort::Int => (tally(reader.constant(number)?)?, None),
        Meaning::Number(_) => return Err(Halt::Unfit),
        Meaning::Called(call, count) => (tally(count)?, Some(call)),
        Meaning::Text(mut text) => match text.pop_if(|last| matches!(last, Piece::Call(_))) {
            Some(Piece::Call(call)) => (text, Some(call)),
            _ => (text, None),
        },
    };
    let next = call.map(|call| target(reader, &call, state)).transpose()?;
    Ok(Some(Rule { output, next, looks: Vec::new() }))
}

fn of_relation(
    builder: &mut Builder,
    window: &Window,
    known: Vec<(Term, Meaning)>,
    case: &Case,
    state: &State,
) -> Result<Option<Rule>> {
    let Some(found) = case.evaluate(builder, window, known)? else { return Ok(None) };
    let reader = &mut Reader::new(builder, window, Vec::new());
    let next = found.call.map(|call| target(reader, &call, state)).transpose()?;
    let look = |(call, wanted): (Call, bool)| {
        target(reader, &call, state).map(|(state, passed)| (state, passed, wanted))
    };
    Ok(Some(Rule {
        output: found.output,
        next,
        looks: found.looks.into_iter().map(look).collect::<Result<_>>()?,
    }))
}

/// Builds the chain of steps of a rule, from its end; `None` if its output is not in the order of reading.
fn first_step(
    automaton: &mut Automaton,
    states: &mut States,
    window: &Window,
    mut rule: Rule,
) -> Option<Step> {
    let after_window = if window.is_complete { END } else { SKIP };
    let (to, read) = match &rule.next {
        Some((next, passed)) => (states.number(automaton, next), *passed),
        None if rule.output.pop_if(|last| *last == Piece::Unknown(REST)).is_some() => {
            (COPY, window.letters.len())
        }
        None => (after_window, window.letters.len()),
    };
    // What the step that reads each letter writes. The last entry is for a rule that reads none.
    let (mut outputs, mut place) = (vec![Vec::new(); read.max(1)], 0);
    for piece in rule.output {
        let output = match piece {
            Piece::Char(letter) => Output::Char(letter),
            Piece::Insert(index) => Output::Insert(index),
            Piece::Input(own, offset) if (place..read).contains(&own) => {
                place = own;
                Output::Input(offset)
            }
            _ => return None,
        };
        outputs[place].push(output);
    }
    // The looks, as seen from the letter at which the rule stops reading, or else from its start.
    let (mut late, mut early) = (Vec::new(), Vec::new());
    let through = |automaton: &mut Automaton, letters: &[(Char, Char)], state| {
        letters
            .iter()
            .rev()
            .fold(state, |to, &range| automaton.state_with(Step::reading(range, Vec::new(), to)))
    };
    if rule.next.is_some() && (read < window.letters.len() || window.is_complete) {
        late.push((through(automaton, &window.letters[read..], after_window), true));
    }
    for (state, passed, wanted) in rule.looks {
        let state = states.number(automaton, &state);
        early.push((through(automaton, &window.letters[..passed], state), wanted));
    }
    let mut step = Step::silent(if read == 0 { outputs.remove(0) } else { Vec::new() }, late, to);
    for (&range, output) in window.letters[..read].iter().zip(outputs).rev() {
        step = Step::reading(range, output, automaton.state_with(step));
    }
    Some(if early.is_empty() { step } else { Step::silent(Vec::new(), early, automaton.state_with(step)) })
}
