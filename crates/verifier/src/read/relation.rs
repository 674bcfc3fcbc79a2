//! Recursive functions that spell a transducer, in OSTRICH's form: a predicate on two strings that tests
//! their first letters, and goes on with their rests.
//!
//! Each way to make a body true becomes a move. A test that is not understood is left out, which only adds
//! runs. Each cycle of calls must shorten a string. So, by induction on the strings, there is a run
//! whenever the function is true, whichever solution of the recursion it stands for.

use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::functions::has_sorts;
use super::scope::{Definition, Dialect};
use super::script::{Reader, attempt};
use super::syntax::Sexp::{self, *};
use crate::Result;
use crate::automata::{Letters, Move, Transducer};
use crate::error::{invalid, require};
use crate::term::{Char, Int, Op, Relation, Sort, Term, Terms};

/// The functions that only such a body may use. A letter is read as its code, and that of "" as -1.
pub(super) fn function(terms: &mut Terms, name: &str, args: &[Term]) -> Result<Option<Term>> {
    Ok(Some(match name {
        "str.head" | "str.head_code" if has_sorts(terms, args, &[Sort::String]) => head(terms, args[0])?,
        "str.tail" if has_sorts(terms, args, &[Sort::String]) => tail(terms, args[0])?,
        "char.code" | "char.from-int" if has_sorts(terms, args, &[Sort::Int]) => args[0],
        _ => return Ok(None),
    }))
}

fn head(terms: &mut Terms, string: Term) -> Result<Term> {
    let zero = terms.number(0)?;
    terms.apply(Op::CodeAt, &[string, zero])
}

fn tail(terms: &mut Terms, string: Term) -> Result<Term> {
    let (one, length) = (terms.number(1)?, terms.apply(Op::Length, &[string])?);
    terms.apply(Op::Substring, &[string, one, length])
}

impl Reader {
    /// Each head is a name, parameters and a sort.
    pub(super) fn define_relations(&mut self, heads: &[&[Sexp]], bodies: &[Sexp]) -> Result<()> {
        let first = self.terms.relations.len();
        for head in heads {
            let [Symbol(name), ..] = head else { return invalid("a function has no name") };
            let parameters =
                [self.terms.variable("x", Sort::String)?, self.terms.variable("y", Sort::String)?];
            let body = self.terms.apply(Op::Related(self.terms.relations.len()), &parameters)?;
            self.terms.relations.push(Relation { name: name.to_string(), transducer: None, start: 0 });
            self.bind(name, Ok(Definition { parameters: parameters.into(), body }))?;
        }
        self.scope.dialect = Dialect::Transducer;
        let transducer = attempt(self.transducer(first, heads, bodies))?.map(Rc::new);
        self.scope.dialect = Dialect::Script;
        self.scope.named.clear();
        for (start, relation) in self.terms.relations[first..].iter_mut().enumerate() {
            (relation.transducer, relation.start) = (transducer.clone().ok(), start);
            if let Err(reason) = &transducer {
                let reason = format!("{:.40} is not read as a transducer: {reason}", relation.name);
                self.scope.globals.insert(relation.name.clone(), Err(reason));
            }
        }
        Ok(())
    }

    fn transducer(&mut self, first: usize, heads: &[&[Sexp]], bodies: &[Sexp]) -> Result<Transducer> {
        require(heads.len() == bodies.len(), "each function needs one body")?;
        let mut transducer = Transducer::default();
        for (head, body) in heads.iter().zip(bodies) {
            let [_, List(parameters), Symbol("Bool")] = head else { return invalid("it is no predicate") };
            let definition = self.scope.definition(&mut self.terms, parameters, body)?;
            let (terms, strings) = (&mut self.terms, &definition.parameters);
            let fits =
                has_sorts(terms, strings, &[Sort::String; 2]) && terms.sort(definition.body) == Sort::Bool;
            require(fits, "it is no predicate on two strings")?;
            let state = State::new(terms, [strings[0], strings[1]], first)?;
            let (mut accepts, mut moves) = (false, Vec::new());
            for way in state.ways(terms, definition.body)? {
                match way.call {
                    Some(call) => moves.extend(state.move_of(terms, &way, call)?),
                    None if way.codes[..2] == [-1..=-1, -1..=-1] => accepts = true,
                    None => return invalid("it can stop before the strings end"),
                }
            }
            transducer.accepts.push(accepts);
            transducer.moves.push(moves);
        }
        require(!has_idle_cycle(&transducer), "a cycle of calls shortens no string")?;
        Ok(transducer)
    }
}

/// The terms in which one body speaks of its two strings.
struct State {
    strings: [Term; 2],
    heads: [Term; 2],
    tails: [Term; 2],
    empty: Term,
    /// The first relation of the group.
    first: usize,
}

/// A conjunction of literals of a body.
#[derive(Clone)]
struct Way {
    pending: Vec<Term>,
    /// The code of the input's head, that of the output's, and the second less the first.
    codes: [RangeInclusive<Int>; 3],
    call: Option<Term>,
}

impl State {
    fn new(terms: &mut Terms, strings: [Term; 2], first: usize) -> Result<Self> {
        let heads = [head(terms, strings[0])?, head(terms, strings[1])?];
        let tails = [tail(terms, strings[0])?, tail(terms, strings[1])?];
        Ok(Self { strings, heads, tails, empty: terms.word(&[])?, first })
    }

    /// If `body` is true, so is one of these.
    fn ways(&self, terms: &mut Terms, body: Term) -> Result<Vec<Way>> {
        let last = Int::from(terms.last_letter);
        let codes = [-1..=last, -1..=last, -1 - last..=last + 1];
        let (mut open, mut ways) = (vec![Way { pending: vec![body], codes, call: None }], Vec::new());
        while let Some(mut way) = open.pop() {
            if way.codes.iter().any(RangeInclusive::is_empty) {
                continue;
            }
            let Some(formula) = way.pending.pop() else {
                ways.push(way);
                continue;
            };
            for case in self.cases(terms, formula, &mut way)? {
                terms.meter.spend(4 + way.pending.len() + case.len())?;
                open.push(Way { pending: [&way.pending[..], &case].concat(), ..way.clone() });
            }
        }
        Ok(ways)
    }

    /// Conjunctions of which one is true if `formula` is. A literal is noted in `way` instead.
    fn cases(&self, terms: &mut Terms, formula: Term, way: &mut Way) -> Result<Vec<Vec<Term>>> {
        let (node, is_negated) = (terms.node(formula), formula.is_negated());
        match (&node.op, &node.args[..]) {
            (Op::True, _) if is_negated => return Ok(Vec::new()),
            (Op::And, args) if is_negated => return Ok(args.iter().map(|&arg| vec![!arg]).collect()),
            (Op::And, args) => return Ok(vec![args.to_vec()]),
            (Op::Ite, &[test, then, otherwise]) => {
                let [then, otherwise] = [then, otherwise].map(|branch| branch.negated_if(is_negated));
                return Ok(vec![vec![then, test], vec![otherwise, !test]]);
            }
            (Op::Equal, &[string, word] | &[word, string])
                if word == self.empty
                    && let Some(side) = self.strings.iter().position(|&own| own == string) =>
            {
                return Ok(vec![vec![
                    terms.apply(Op::AtMost(-1), &[self.heads[side]])?.negated_if(is_negated),
                ]]);
            }
            (&Op::Related(index), _) if !is_negated && index >= self.first => way.call = Some(formula),
            _ => {}
        }
        let Some(excess) = terms.excess(formula)? else { return Ok(vec![Vec::new()]) };
        if let Some(&(choice, _)) = excess.parts.iter().find(|part| *terms.op(part.0) == Op::Ite) {
            let args = terms.node(choice).args.clone();
            let mut with = |branch| terms.substitute(formula, &mut FxHashMap::from_iter([(choice, branch)]));
            return Ok(vec![vec![with(args[1])?, args[0]], vec![with(args[2])?, !args[0]]]);
        }
        let factor = |head| excess.parts.iter().find(|part| part.0 == head).map_or(0, |part| part.1);
        let (codes, sign) = match (self.heads.map(factor), excess.parts.len()) {
            ([sign @ (1 | -1), 0], 1) => (&mut way.codes[0], sign),
            ([0, sign @ (1 | -1)], 1) => (&mut way.codes[1], sign),
            ([-1, sign @ 1] | [1, sign @ -1], 2) => (&mut way.codes[2], sign),
            _ => return Ok(vec![Vec::new()]),
        };
        *codes = match sign {
            1 => *codes.start()..=(-excess.constant).min(*codes.end()),
            _ => excess.constant.max(*codes.start())..=*codes.end(),
        };
        Ok(vec![Vec::new()])
    }

    /// None if no letters fit.
    fn move_of(&self, terms: &Terms, way: &Way, call: Term) -> Result<Option<(Move, usize)>> {
        let Op::Related(index) = *terms.op(call) else { unreachable!("a call is a relation") };
        let consumed = |side: usize| match terms.args(call)[side] {
            arg if arg == self.strings[side] => Ok(None),
            arg if arg == self.tails[side] && *way.codes[side].start() >= 0 => {
                Ok(Letters::new(*way.codes[side].start() as Char, *way.codes[side].end() as Char))
            }
            _ => invalid("an argument of a call is neither the string nor the tail of one that is not empty"),
        };
        let step = match (consumed(0)?, consumed(1)?, way.codes[2].clone().into_inner()) {
            (None, None, _) => Move::Skip,
            (Some(read), None, _) => Move::Read(read),
            (None, Some(written), _) => Move::Write(written),
            (Some(read), Some(written), (offset, most)) if offset == most => {
                let first = Int::from(read.first).max(Int::from(written.first) - offset);
                let last = Int::from(read.last).min(Int::from(written.last) - offset);
                if first > last {
                    return Ok(None);
                }
                Move::Copy(Letters { first: first as Char, last: last as Char }, offset as i32)
            }
            (Some(read), Some(written), _) => Move::Exchange(read, written),
        };
        Ok(Some((step, index - self.first)))
    }
}

/// Removes the states that no [`Move::Skip`] enters, until none is left or only cycles are.
fn has_idle_cycle(transducer: &Transducer) -> bool {
    let skips =
        |state: usize| transducer.moves[state].iter().filter(|step| step.0 == Move::Skip).map(|step| step.1);
    let mut entries = vec![0; transducer.moves.len()];
    (0..entries.len()).flat_map(skips).for_each(|target| entries[target] += 1);
    let mut free: Vec<usize> = (0..entries.len()).filter(|&state| entries[state] == 0).collect();
    while let Some(state) = free.pop() {
        for target in skips(state) {
            entries[target] -= 1;
            if entries[target] == 0 {
                free.push(target);
            }
        }
    }
    entries.iter().any(|&count| count > 0)
}
