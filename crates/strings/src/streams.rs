//! Ways to combine transducers that are partial functions of one subject.
//!
//! A *mask* is a transducer that copies some letters as it reads them, and writes nothing else.

use automata::{CharSet, Output, State, Transducer};
use budget::{Budget, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::Graph;
use crate::regular::{Dfa, Lang, Langs};

pub const COPY: [Output; 1] = [Output::Input(0)];

fn copy_if(copies: bool) -> &'static [Output] {
    if copies { &COPY } else { &[] }
}

/// The mask that copies everything, or nothing.
pub fn uniform(copies: bool, budget: &Budget) -> Result<Transducer> {
    Transducer::explore((), budget, |(), moves| {
        moves.add(CharSet::ALL, copy_if(copies), ());
        moves.accept(&[]);
        Ok(())
    })
}

/// Writes `output` for each word of `domain`.
pub fn constant(domain: &Dfa, output: &[Output], budget: &Budget) -> Result<Transducer> {
    Transducer::explore(0, budget, |state, moves| {
        domain.edges(state).iter().for_each(|&(letters, to)| moves.add(letters, &[], to));
        if domain.accepts(state) {
            moves.accept(output);
        }
        Ok(())
    })
}

pub fn restricted(whole: &Transducer, domain: &Dfa, budget: &Budget) -> Result<Transducer> {
    let product = Transducer::explore((0, 0), budget, |(state, inner), moves| {
        for step in whole.moves(state) {
            for &(letters, to) in domain.edges(inner) {
                moves.add(step.input & letters, whole.output(step), (step.to, to));
            }
        }
        if let Some(ending) = whole.ending(state).filter(|_| domain.accepts(inner)) {
            moves.accept(ending);
        }
        Ok(())
    })?;
    product.reduced(budget)
}

/// The domains of the `parts` are disjoint.
pub fn union(parts: &[&Transducer], budget: &Budget) -> Result<Transducer> {
    let whole = Transducer::explore(None, budget, |at: Option<(usize, State)>, moves| {
        let places = at.map_or_else(|| (0..parts.len()).map(|part| (part, 0)).collect(), |place| vec![place]);
        for (index, state) in places {
            let part = parts[index];
            part.moves(state)
                .iter()
                .for_each(|step| moves.add(step.input, part.output(step), Some((index, step.to))));
            if let Some(ending) = part.ending(state) {
                moves.accept(ending);
            }
        }
        Ok(())
    })?;
    whole.reduced(budget)
}

/// The endings that `transducer` can reach from `from` without writing.
pub fn silent_endings(transducer: &Transducer, from: State) -> Vec<&[Output]> {
    let (mut seen, mut pending, mut endings) = (FxHashSet::from_iter([from]), vec![from], Vec::new());
    while let Some(state) = pending.pop() {
        endings.extend(transducer.ending(state).filter(|ending| !endings.contains(ending)));
        let silent = transducer.moves(state).iter().filter(|step| transducer.output(step).is_empty());
        pending.extend(silent.map(|step| step.to).filter(|&to| seen.insert(to)));
    }
    endings
}

/// The words on which `transducer` goes from `from` to `ending` without writing.
pub fn silent_words(
    transducer: &Transducer,
    from: State,
    ending: &[Output],
    langs: &mut Langs,
    budget: &Budget,
) -> Result<Lang> {
    langs.explore(from, budget, |state, steps| {
        let silent = transducer.moves(state).iter().filter(|step| transducer.output(step).is_empty());
        silent.for_each(|step| steps.read(step.input, step.to));
        transducer.ending(state) == Some(ending)
    })
}

/// The output of `first` and then that of `second`, on the inputs where one pass can write that:
/// once `second` has written, `first` writes only its ending, which is guessed at that moment.
pub fn concat(first: &Transducer, second: &Transducer, budget: &Budget) -> Result<Transducer> {
    let mut endings = FxHashMap::default();
    let product = Transducer::explore((0, 0, None), budget, |(one, other, guessed), moves| {
        for left in first.moves(one) {
            budget.spend(second.moves(other).len() / 4)?;
            for right in second.moves(other).iter().filter(|right| right.input.meets(left.input)) {
                let (letters, own, later) =
                    (left.input & right.input, first.output(left), second.output(right));
                match guessed {
                    Some(_) if own.is_empty() => moves.add(letters, later, (left.to, right.to, guessed)),
                    Some(_) => {}
                    None if later.is_empty() => moves.add(letters, own, (left.to, right.to, None)),
                    None => {
                        for &ending in
                            endings.entry(left.to).or_insert_with(|| silent_endings(first, left.to)).iter()
                        {
                            moves.add(
                                letters,
                                &[own, ending, later].concat(),
                                (left.to, right.to, Some(ending)),
                            );
                        }
                    }
                }
            }
        }
        if let Some((own, later)) = first.ending(one).zip(second.ending(other)) {
            match guessed {
                None => moves.accept(&[own, later].concat()),
                Some(ending) if ending == own => moves.accept(later),
                Some(_) => {}
            }
        }
        Ok(())
    })?;
    product.reduced(budget)
}

pub fn outputs(transducer: &Transducer) -> impl Iterator<Item = &[Output]> {
    (0..transducer.state_count() as State).flat_map(|state| {
        transducer.moves(state).iter().map(|step| transducer.output(step)).chain(transducer.ending(state))
    })
}

pub fn has_inserts(transducer: &Transducer) -> bool {
    outputs(transducer).flatten().any(|output| matches!(output, Output::Insert(_)))
}

/// Writes what `change` makes of each output, and has no run where that is `None`.
pub fn mapped(
    whole: &Transducer,
    mut change: impl FnMut(Output) -> Option<Vec<Output>>,
    budget: &Budget,
) -> Result<Transducer> {
    let mut changed = |outputs: &[Output]| -> Option<Vec<Output>> {
        Some(outputs.iter().map(|&output| change(output)).collect::<Option<Vec<_>>>()?.concat())
    };
    Transducer::explore(0, budget, |state, moves| {
        for step in whole.moves(state) {
            if let Some(output) = changed(whole.output(step)) {
                moves.add(step.input, &output, step.to);
            }
        }
        if let Some(ending) = whole.ending(state).and_then(&mut changed) {
            moves.accept(&ending);
        }
        Ok(())
    })
}

pub fn domain(transducer: &Transducer, langs: &mut Langs, budget: &Budget) -> Result<Lang> {
    Graph::of(transducer).domain(langs, budget)
}

/// The inputs whose output is in `wanted`. A run that inserts does not count.
pub fn pre_image(transducer: &Transducer, wanted: Lang, langs: &mut Langs, budget: &Budget) -> Result<Lang> {
    let dfa = langs.dfa(wanted);
    // The states that writing can lead to, each with the input letters that allow it.
    let write = |from: State, letters: CharSet, outputs: &[Output]| {
        let mut ways = vec![(letters, from)];
        for &output in outputs {
            for (letters, state) in std::mem::take(&mut ways) {
                match output {
                    Output::Char(letter) => ways.extend(dfa.step(state, letter).map(|to| (letters, to))),
                    Output::Input(offset) => {
                        let written = letters.shifted(offset);
                        let met = dfa.edges(state).iter().filter(|edge| edge.0.meets(written));
                        ways.extend(met.map(|&(own, to)| ((own & written).shifted(-offset), to)));
                    }
                    Output::Insert(_) => {}
                }
            }
        }
        ways
    };
    langs.explore((0, 0), budget, |(state, inner), steps| {
        for step in transducer.moves(state) {
            for (letters, to) in write(inner, step.input, transducer.output(step)) {
                steps.read(letters, (step.to, to));
            }
        }
        let ends = transducer.ending(state).map(|ending| write(inner, CharSet::ALL, ending));
        ends.is_some_and(|ends| ends.iter().any(|end| dfa.accepts(end.1)))
    })
}

/// Whether this is a mask that copies a prefix.
pub fn is_prefix_mask(mask: &Transducer) -> bool {
    let states = 0..mask.state_count() as State;
    let copies = |state| mask.moves(state).iter().any(|step| !mask.output(step).is_empty());
    let is_fit = |step: &automata::Move| match mask.output(step) {
        [] => !copies(step.to),
        output => output == COPY,
    };
    states.clone().all(|state| mask.ending(state).is_none_or(<[Output]>::is_empty))
        && states.flat_map(|state| mask.moves(state)).all(is_fit)
}

/// Copies the letters that the mask `kept` copies and the mask `dropped` does not.
pub fn difference(kept: &Transducer, dropped: &Transducer, budget: &Budget) -> Result<Transducer> {
    let product = Transducer::explore((0, 0), budget, |(one, other), moves| {
        for left in kept.moves(one) {
            for right in dropped.moves(other) {
                let copies = !kept.output(left).is_empty() && dropped.output(right).is_empty();
                moves.add(left.input & right.input, copy_if(copies), (left.to, right.to));
            }
        }
        if kept.ending(one).and(dropped.ending(other)).is_some() {
            moves.accept(&[]);
        }
        Ok(())
    })?;
    product.reduced(budget)
}

/// The mask of a prefix, with `count` letters more or fewer as far as the subject has them.
pub fn shifted(mask: &Transducer, count: i64, budget: &Budget) -> Result<Transducer> {
    if count < 0 {
        return mask.then(&without_last(count.unsigned_abs(), budget)?, budget)?.reduced(budget);
    }
    let longer = Transducer::explore((0, count), budget, |(state, left), moves| {
        for step in mask.moves(state) {
            let is_inside = !mask.output(step).is_empty();
            let next = if is_inside { left } else { 0.max(left - 1) };
            moves.add(step.input, copy_if(is_inside || left > 0), (step.to, next));
        }
        if mask.ending(state).is_some() {
            moves.accept(&[]);
        }
        Ok(())
    })?;
    longer.reduced(budget)
}

fn without_last(count: u64, budget: &Budget) -> Result<Transducer> {
    Transducer::explore((false, 0), budget, |(has_copied, dropped), moves| {
        if dropped == 0 {
            moves.add(CharSet::ALL, &COPY, (true, 0));
        }
        if dropped < count {
            moves.add(CharSet::ALL, &[], (has_copied, dropped + 1));
        }
        if dropped == count || !has_copied {
            moves.accept(&[]);
        }
        Ok(())
    })
}
