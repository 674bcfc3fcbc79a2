//! Recursive functions that spell a transducer: predicates on an input, an output and replacements, which
//! test the first letter and go on with the rests.
//!
//! Each way to make a body true becomes a path of moves. Each cycle of calls must shorten the input or the
//! output, and no call makes one longer. So, by induction on their lengths, there is a run whenever the
//! function is true, whichever solution of the recursion it stands for.

use super::functions::has_sorts;
use super::scope::{Definition, Scope};
use super::syntax::Sexp::{self, *};
use super::ways::{Body, DIFFERENCE, INPUT, OUTPUT, Way};
use crate::Result;
use crate::automata::{Letters, Move, Transducer};
use crate::error::{invalid, require};
use crate::languages::Languages;
use crate::term::{Char, Int, Op, Sort, Term, Terms};

/// Each head is a name, parameters and a sort, and `first` is the index of the first relation.
///
/// The functions are the first states. The next one accepts, and has no moves.
pub(super) fn transducer(
    terms: &mut Terms,
    scope: &mut Scope,
    first: usize,
    heads: &[&[Sexp]],
    bodies: &[Sexp],
) -> Result<Transducer> {
    require(heads.len() == bodies.len(), "each function needs one body")?;
    let (end, mut languages) = (heads.len(), Languages::new(terms));
    let mut moves = vec![Vec::new(); end + 1];
    for (state, (head, body)) in heads.iter().zip(bodies).enumerate() {
        let [_, List(parameters), Symbol("Bool")] = head else { return invalid("it is no predicate") };
        let Definition { parameters, body: formula } = scope.definition(terms, parameters, body)?;

        let sorts = vec![Sort::String; parameters.len().max(2)];
        require(has_sorts(terms, &parameters, &sorts), "it needs two or more strings")?;
        require(terms.sort(formula) == Sort::Bool, "it is no predicate")?;
        let body = Body::new(terms, &parameters, first)?;
        for way in body.ways(terms, &mut languages, formula)? {
            let (path, target) = match way.call {
                Some(call) if let Op::Related(index) = *terms.op(call) => {
                    (body.path_to_call(terms, &way, call)?, index - first)
                }
                _ => (Some(body.path_to_end(terms, &way)?), end),
            };
            path.into_iter().for_each(|path| add_path(&mut moves, state, &path, target));
        }
    }
    let transducer = Transducer { accepts: (0..moves.len()).map(|state| state == end).collect(), moves };
    require(!has_idle_cycle(&transducer), "a cycle of calls shortens no string")?;
    Ok(transducer)
}

fn add_path(moves: &mut Vec<Vec<(Move, usize)>>, mut state: usize, path: &[Move], target: usize) {
    let (&last, others) = path.split_last().unwrap_or((&Move::Skip, &[]));
    for &step in others {
        let next = moves.len();
        moves[state].push((step, next));
        moves.push(Vec::new());
        state = next;
    }
    moves[state].push((last, target));
}

impl Body {
    fn path_to_end(&self, terms: &Terms, way: &Way) -> Result<Vec<Move>> {
        require(way.codes[INPUT] == (-1..=-1), "it can stop before the input ends")?;
        match way.output {
            _ if way.codes[OUTPUT] == (-1..=-1) => Ok(Vec::new()),
            Some(output) => self.writing(terms, &pieces(terms, output)?, None),
            None => invalid("it can stop before the output ends"),
        }
    }

    /// None if no letters fit.
    fn path_to_call(&self, terms: &Terms, way: &Way, call: Term) -> Result<Option<Vec<Move>>> {
        let args = terms.args(call);
        require(args.get(2..) == self.parameters.get(2..), "a call changes the replacements")?;
        let consumed = |side: usize| match args[side] {
            arg if arg == self.parameters[side] => Ok(None),
            arg if self.is_tail(terms, arg, side) && *way.codes[side].start() >= 0 => {
                Ok(Letters::new(*way.codes[side].start() as Char, *way.codes[side].end() as Char))
            }
            _ => invalid("a call has neither the string nor the tail of one that is not empty"),
        };
        if let (Some(read), Some(output)) = (consumed(INPUT)?, way.output)
            && let [ref written @ .., rest] = pieces(terms, output)?[..]
            && rest == args[OUTPUT]
        {
            return self.writing(terms, written, Some(read)).map(Some);
        }
        Ok(Some(vec![
            match (consumed(INPUT)?, consumed(OUTPUT)?, way.codes[DIFFERENCE].clone().into_inner()) {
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
            },
        ]))
    }

    /// The moves that write the pieces, and read one of the letters `read`.
    fn writing(&self, terms: &Terms, pieces: &[Term], read: Option<Letters>) -> Result<Vec<Move>> {
        let (mut path, mut unread) = (Vec::new(), read);
        for &piece in pieces {
            if let Some(word) = terms.as_word(piece) {
                terms.meter.spend(4 * word.len())?;
                path.extend(word.iter().map(|&letter| Move::Write(Letters::only(letter))));
            } else if let Some(index) = self.parameters[2..].iter().position(|&own| own == piece) {
                path.push(Move::Insert(index));
            } else if let Some(read) = read
                && let Some(offset) = self.offset(terms, piece, read)
            {
                // A second copy of the letter may be any of its range.
                path.push(
                    unread.take().map_or(Move::Write(read.shifted(offset)), |read| Move::Copy(read, offset)),
                );
            } else {
                return invalid("a piece of the output is not understood");
            }
            terms.meter.spend(self.parameters.len())?;
        }
        Ok(unread.map(Move::Read).into_iter().chain(path).collect())
    }

    /// How far `piece` is from the input's first letter, if it is a letter for each of `read`.
    fn offset(&self, terms: &Terms, piece: Term, read: Letters) -> Option<i32> {
        let (Op::FromCode, &[code]) = (terms.op(piece), terms.args(piece)) else {
            return (piece == self.letter).then_some(0);
        };
        let sum = terms.linear(code);
        let offset = i32::try_from(sum.constant).ok().filter(|_| sum.parts == [(self.code, 1)])?;
        let is_letter =
            |end: Char| end.checked_add_signed(offset).is_some_and(|end| end <= terms.last_letter);
        (is_letter(read.first) && is_letter(read.last)).then_some(offset)
    }
}

/// The parts of a concatenation.
fn pieces(terms: &Terms, string: Term) -> Result<Vec<Term>> {
    let (mut pieces, mut pending) = (Vec::new(), vec![string]);
    while let Some(string) = pending.pop() {
        terms.meter.spend(1)?;
        match terms.op(string) {
            Op::Concat => pending.extend(terms.args(string).iter().rev()),
            _ => pieces.push(string),
        }
    }
    Ok(pieces)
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
