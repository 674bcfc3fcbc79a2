//! Quantifiers: a witness where one is false, and instances where it is true.

mod eliminate;
mod matching;
mod triggers;

use std::collections::hash_map;

use budget::Result;
use rustc_hash::FxHashSet;
use terms::{Int, Op, Term, TermMap};

use crate::build::{Builder, Quantifier};
use crate::lemmas::Lemmas;
use crate::snapshot::Snapshot;
use matching::Index;
use triggers::Trigger;

/// A round adds no more instances, so that the next model can make the others needless.
const INSTANCES_PER_ROUND: usize = 200;

struct Entry {
    /// The quantifier equals a formula without one, and so needs no instance.
    is_eliminated: bool,
    triggers: Vec<Trigger>,
    /// The values that the variables have had.
    instances: Vec<Vec<Term>>,
}

#[derive(Default)]
pub struct Quantifiers {
    entries: TermMap<Entry>,
    /// The constants at which the body fails if the quantifier does.
    pub witnesses: TermMap<Vec<Term>>,
}

impl Quantifiers {
    /// Gives witnesses to the quantifiers that `formula` has under a negation.
    pub fn add_witnesses(&mut self, builder: &mut Builder, lemmas: &mut Lemmas, formula: Term) -> Result<()> {
        let (mut pending, mut seen) = (vec![(formula, true)], FxHashSet::default());
        while let Some((term, positive)) = pending.pop() {
            builder.budget.spend(1)?;
            match (builder.terms.op(term), builder.terms.args(term)) {
                _ if !seen.insert((term, positive)) => {}
                (Op::Not, &[inner]) => pending.push((inner, !positive)),
                (Op::And | Op::Or, args) => pending.extend(args.iter().map(|&arg| (arg, positive))),
                _ if positive => {}
                _ => pending.extend(self.add_witness(builder, lemmas, term)?.map(|body| (body, false))),
            }
        }
        Ok(())
    }

    /// Returns the body at the witness, if that is new.
    fn add_witness(
        &mut self,
        builder: &mut Builder,
        lemmas: &mut Lemmas,
        term: Term,
    ) -> Result<Option<Term>> {
        let Some(quantifier) = builder.quantifier(term).filter(|_| !self.witnesses.contains_key(&term))
        else {
            return Ok(None);
        };
        let constants: Vec<Term> =
            quantifier.variables.iter().map(|&it| builder.terms.var(builder.sort(it))).collect();
        let body = builder.substitute(quantifier.body, &quantifier.variables, &constants)?;
        let lemma = builder.terms.implies(body, term);
        lemmas.add(builder, term, lemma, lemmas.depth(term));
        self.witnesses.insert(term, constants);
        Ok(Some(body))
    }

    /// Adds the witnesses and the instances that the relevant terms call for.
    pub fn refine(
        &mut self,
        builder: &mut Builder,
        lemmas: &mut Lemmas,
        snapshot: &mut Snapshot,
    ) -> Result<()> {
        let mut asserted = Vec::new();
        for term in snapshot.relevant.clone() {
            let Some(quantifier) = builder.quantifier(term) else { continue };
            if !snapshot.holds(builder, term)? {
                if let Some(body) = self.add_witness(builder, lemmas, term)? {
                    let denied = builder.terms.not(body);
                    self.add_witnesses(builder, lemmas, denied)?;
                }
            } else if !self.entry(builder, lemmas, snapshot, term, &quantifier)?.is_eliminated {
                asserted.push((term, quantifier));
            }
        }
        if asserted.is_empty() {
            return Ok(());
        }
        let patterns =
            asserted.iter().flat_map(|it| &self.entries[&it.0].triggers).flat_map(|it| &it.patterns);
        let is_letter = |&&pattern: &&Term| builder.terms.op(pattern) == Op::Substr;
        let walked: Vec<Term> = patterns.filter(is_letter).map(|&pattern| builder.arg(pattern, 0)).collect();
        if !walked.is_empty() {
            name_letters(builder, lemmas, snapshot, &walked)?;
        }
        let (index, mut candidates) = (Index::new(builder, snapshot), Vec::new());
        for (number, (term, quantifier)) in asserted.iter().enumerate() {
            let entry = &self.entries[term];
            let mut matches = Vec::new();
            for trigger in &entry.triggers {
                for values in index.matches(builder, snapshot, &quantifier.variables, &trigger.patterns)? {
                    let deepest =
                        values.sources.iter().map(|&source| lemmas.depth(source)).max().unwrap_or(0);
                    matches.push((deepest.max(lemmas.depth(*term)) + 1 + trigger.penalty, values.terms));
                }
            }
            if matches.is_empty() {
                continue;
            }
            matches.sort();
            let known = entry.instances.iter().map(|values| key(builder, snapshot, values));
            let mut known = known.collect::<Result<FxHashSet<Vec<Term>>>>()?;
            for (depth, values) in matches {
                if known.insert(key(builder, snapshot, &values)?) && lemmas.allows(depth) {
                    candidates.push((depth, number, values));
                }
            }
        }
        candidates.sort();
        let enough = lemmas.all.len() + INSTANCES_PER_ROUND;
        for (depth, number, values) in candidates {
            let (term, quantifier) = &asserted[number];
            let body = builder.substitute(quantifier.body, &quantifier.variables, &values)?;
            if snapshot.peek(builder, body)? != Some(true) {
                self.add_instance(builder, lemmas, *term, values, depth)?;
            }
            if lemmas.all.len() >= enough {
                break;
            }
        }
        Ok(())
    }

    fn entry(
        &mut self,
        builder: &mut Builder,
        lemmas: &mut Lemmas,
        snapshot: &Snapshot,
        term: Term,
        quantifier: &Quantifier,
    ) -> Result<&Entry> {
        if let hash_map::Entry::Vacant(slot) = self.entries.entry(term) {
            let plain = eliminate::equivalent(builder, quantifier)?;
            if let Some(plain) = plain {
                let lemma = builder.terms.implies(term, plain);
                lemmas.add(builder, term, lemma, lemmas.depth(term));
            }
            let triggers = triggers::choose(builder, snapshot.lowering, quantifier)?;
            slot.insert(Entry { is_eliminated: plain.is_some(), triggers, instances: Vec::new() });
        }
        Ok(&self.entries[&term])
    }

    pub fn add_instance(
        &mut self,
        builder: &mut Builder,
        lemmas: &mut Lemmas,
        term: Term,
        values: Vec<Term>,
        depth: u32,
    ) -> Result<()> {
        let Some(quantifier) = builder.quantifier(term) else { return Ok(()) };
        let body = builder.substitute(quantifier.body, &quantifier.variables, &values)?;
        let lemma = builder.terms.implies(term, body);
        lemmas.add(builder, term, lemma, depth);
        if let Some(entry) = self.entries.get_mut(&term) {
            entry.instances.push(values);
        }
        Ok(())
    }
}

/// Says where the letters of a constant stand in one of the `walked` strings, so that patterns can match them.
fn name_letters(
    builder: &mut Builder,
    lemmas: &mut Lemmas,
    snapshot: &mut Snapshot,
    walked: &[Term],
) -> Result<()> {
    const MAX_LETTERS: usize = 8;
    for term in snapshot.relevant.clone() {
        let (op, whole, part) = match (builder.terms.op(term), builder.terms.args(term)) {
            (Op::Contains, &[whole, part]) => (Op::Contains, whole, part),
            (op @ (Op::PrefixOf | Op::SuffixOf), &[part, whole]) => (op, whole, part),
            _ => continue,
        };
        let Some(word) = builder.terms.as_word(part).filter(|_| walked.contains(&whole)).cloned() else {
            continue;
        };
        if !snapshot.holds(builder, term)? {
            continue;
        }
        let (zero, one, length) = (builder.terms.int(0), builder.terms.int(1), builder.terms.length(whole));
        let back = builder.terms.int(-Int::from(word.len()));
        let start = match op {
            Op::Contains => builder.terms.app(Op::IndexOf, &[whole, part, zero]),
            Op::PrefixOf => zero,
            _ => builder.terms.add(&[length, back]),
        };
        let room = builder.terms.add(&[length, back]);
        let mut facts = vec![builder.terms.le(zero, start), builder.terms.le(start, room)];
        for (offset, &letter) in word.iter().enumerate().take(MAX_LETTERS) {
            let offset = builder.terms.int(offset);
            let position = if offset == zero { start } else { builder.fold(Op::Add, &[start, offset])? };
            let (found, letter) =
                (builder.terms.app(Op::Substr, &[whole, position, one]), builder.terms.word(&[letter]));
            facts.push(builder.terms.eq(found, letter));
        }
        let facts = builder.terms.and(&facts);
        let lemma = builder.terms.implies(term, facts);
        lemmas.add(builder, term, lemma, lemmas.depth(term));
    }
    Ok(())
}

/// Instances with one key say the same of this model.
fn key(builder: &mut Builder, snapshot: &mut Snapshot, values: &[Term]) -> Result<Vec<Term>> {
    let class = |&value| if snapshot.is_relevant(value) { snapshot.class(builder, value) } else { Ok(value) };
    values.iter().map(class).collect()
}
