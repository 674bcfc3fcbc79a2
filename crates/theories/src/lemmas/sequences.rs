//! A sequence is its length and its elements. Each operation says which element stands at a position.

use budget::Result;
use terms::{Term, TermMap};

use super::Lemmas;
use crate::build::Builder;
use crate::signature::{Kind, SeqOp, Symbol};
use crate::snapshot::Snapshot;

/// A longer sequence gets no value.
pub const MAX_LENGTH: usize = 1 << 12;

pub(super) fn axiom(builder: &mut Builder, op: SeqOp, term: Term) -> Result<Term> {
    let (args, mut facts) = (builder.args(term), Vec::new());
    let length = match op {
        SeqOp::Nth => return Ok(Term::TRUE),
        SeqOp::Len => return Ok(at_least(builder, term, 0)),
        SeqOp::IndexOf => return Ok(index_of(builder, term)),
        SeqOp::List => {
            for (position, &element) in args.iter().enumerate() {
                let position = builder.terms.int(position);
                let read = builder.nth(term, position)?;
                facts.push(builder.terms.eq(read, element));
            }
            builder.terms.int(args.len())
        }
        SeqOp::Concat => {
            let lengths = [builder.seq_len(args[0]), builder.seq_len(args[1])];
            builder.terms.add(&lengths)
        }
        SeqOp::Extract => {
            let whole = builder.seq_len(args[0]);
            extracted_length(builder, whole, args[1], args[2])
        }
        SeqOp::Reverse => builder.seq_len(args[0]),
    };
    let own = builder.seq_len(term);
    facts.push(builder.terms.eq(own, length));
    Ok(builder.terms.and(&facts))
}

pub(super) fn at_least(builder: &mut Builder, number: Term, least: i32) -> Term {
    let least = builder.terms.int(least);
    builder.terms.le(least, number)
}

pub(super) fn extracted_length(builder: &mut Builder, whole: Term, start: Term, count: Term) -> Term {
    let (zero, room) = (builder.terms.int(0), builder.terms.sub(whole, start));
    let tests = [builder.below(start, whole), builder.terms.lt(zero, count)];
    let (is_inside, fits) = (builder.terms.and(&tests), builder.terms.le(count, room));
    let taken = builder.terms.ite(fits, count, room);
    builder.terms.ite(is_inside, taken, zero)
}

/// The part stands at the result unless that is -1, and neither at the first position nor at the last if it is passed.
fn index_of(builder: &mut Builder, result: Term) -> Term {
    let [whole, part, from] = builder.args(result)[..] else {
        unreachable!("seq.indexof has three arguments")
    };
    let (last, is_missing) = (last_start(builder, result), builder.equals(result, -1));
    let found = [
        at_least(builder, from, 0),
        builder.terms.le(from, result),
        builder.terms.le(result, last),
        builder.seq_occurs(whole, part, result),
    ];
    let found = builder.terms.and(&found);
    let facts = [
        builder.terms.or(&[is_missing, found]),
        passed(builder, result, from),
        passed(builder, result, last),
    ];
    builder.terms.and(&facts)
}

fn last_start(builder: &mut Builder, search: Term) -> Term {
    let lengths = [0, 1].map(|index| builder.seq_len(builder.arg(search, index)));
    builder.terms.sub(lengths[0], lengths[1])
}

/// The part does not stand at `position`, if the search has passed that.
fn passed(builder: &mut Builder, search: Term, position: Term) -> Term {
    let (args, last) = (builder.args(search), last_start(builder, search));
    let goes_on = [builder.equals(search, -1), builder.terms.lt(position, search)];
    let wrong = [
        at_least(builder, args[2], 0),
        builder.terms.le(args[2], position),
        builder.terms.le(position, last),
        builder.terms.or(&goes_on),
        builder.seq_occurs(args[0], args[1], position),
    ];
    let wrong = builder.terms.and(&wrong);
    builder.terms.not(wrong)
}

impl Lemmas {
    pub(super) fn read_sequences(&mut self, builder: &mut Builder, snapshot: &mut Snapshot) -> Result<()> {
        let mut reads = TermMap::<Vec<Term>>::default();
        for read in snapshot.applications(builder, Symbol::Seq(SeqOp::Nth)) {
            reads.entry(snapshot.root(builder.arg(read, 0))).or_default().push(read);
        }
        for sequence in snapshot.relevant.clone() {
            if !matches!(builder.kind(sequence), Some(Kind::Seq(_))) {
                continue;
            }
            let length = builder.seq_len(sequence);
            if !snapshot.is_relevant(length) {
                // This says nothing, and makes the length relevant.
                let lemma = builder.terms.eq(length, length);
                self.add(builder, sequence, lemma, self.depth(sequence));
                continue;
            }
            self.sequences.insert(sequence);
            self.unbounded = Some("a sequence of unbounded length");
            let Some(Symbol::Seq(op @ (SeqOp::Concat | SeqOp::Extract | SeqOp::Reverse))) =
                builder.symbol(sequence)
            else {
                continue;
            };
            // Unknown positions refute for all lengths at once, and the others give a model its elements.
            for &read in reads.get(&snapshot.root(sequence)).into_iter().flatten() {
                let depth = self.depth(read) + 1;
                if self.allows(depth / 4) {
                    self.place(builder, op, sequence, builder.arg(read, 1), depth)?;
                }
            }
            for position in self.positions(builder, snapshot, sequence)? {
                self.place(builder, op, sequence, position, self.level.saturating_mul(4))?;
            }
        }
        for search in snapshot.applications(builder, Symbol::Seq(SeqOp::IndexOf)) {
            for position in self.positions(builder, snapshot, builder.arg(search, 0))? {
                let lemma = passed(builder, search, position);
                self.add(builder, search, lemma, self.depth(search));
            }
        }
        Ok(())
    }

    /// The positions that `sequence` has in the model, as far as the level reaches.
    fn positions(
        &mut self,
        builder: &mut Builder,
        snapshot: &mut Snapshot,
        sequence: Term,
    ) -> Result<Vec<Term>> {
        let (length, reach) =
            (builder.seq_len(sequence), (self.level as usize).saturating_mul(4).min(MAX_LENGTH));
        let length = snapshot.value(builder, length)?;
        let length = builder
            .terms
            .as_int(length)
            .and_then(|length| usize::try_from(length).ok())
            .unwrap_or(usize::MAX);
        self.has_postponed |= length > reach && reach < MAX_LENGTH;
        Ok((0..length.min(reach)).map(|position| builder.terms.int(position)).collect())
    }

    /// Says which element of its arguments `sequence` has at `position`.
    fn place(
        &mut self,
        builder: &mut Builder,
        op: SeqOp,
        sequence: Term,
        position: Term,
        depth: u32,
    ) -> Result<()> {
        builder.budget.spend(32)?;
        let args = builder.args(sequence);
        let (length, first) = (builder.seq_len(sequence), builder.seq_len(args[0]));
        let element = match op {
            SeqOp::Concat => {
                let (is_early, later) =
                    (builder.terms.lt(position, first), builder.terms.sub(position, first));
                let cases = [builder.nth(args[0], position)?, builder.nth(args[1], later)?];
                builder.terms.ite(is_early, cases[0], cases[1])
            }
            SeqOp::Extract => {
                let moved = builder.terms.add(&[args[1], position]);
                builder.nth(args[0], moved)?
            }
            _ => {
                let parts = [builder.terms.sub(first, position), builder.terms.int(-1)];
                let mirrored = builder.terms.add(&parts);
                builder.nth(args[0], mirrored)?
            }
        };
        let read = builder.nth(sequence, position)?;
        let (inside, same) = (builder.below(position, length), builder.terms.eq(read, element));
        let lemma = builder.terms.implies(inside, same);
        self.add(builder, sequence, lemma, depth);
        Ok(())
    }
}
