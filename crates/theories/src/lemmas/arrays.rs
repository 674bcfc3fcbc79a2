//! Reads over writes. Arrays that writes connect are a *family*: they agree in all but a few places.

use budget::Result;
use terms::{Sort, Term, TermMap, TermSet};

use super::Lemmas;
use crate::build::Builder;
use crate::signature::{Kind, Symbol};
use crate::snapshot::{self, Snapshot};

/// The classes of arrays, as a forest with a tree for each family.
pub fn families(builder: &Builder, snapshot: &mut Snapshot) -> TermMap<Term> {
    let mut parents = TermMap::default();
    for write in snapshot.applications(builder, Symbol::Write) {
        snapshot::merge(&mut parents, snapshot.root(write), snapshot.root(builder.arg(write, 0)));
    }
    parents
}

/// The families in which each array is made in at most one way, and none from itself: for each of their
/// classes that is written or filled, the term that does so. There a value follows from the one below.
pub fn definitions(builder: &Builder, snapshot: &mut Snapshot) -> TermMap<Term> {
    let (mut families, mut definitions, mut tangled) = (TermMap::default(), TermMap::default(), Vec::new());
    for term in [Symbol::Write, Symbol::Filled].map(|symbol| snapshot.applications(builder, symbol)).concat()
    {
        let class = snapshot.root(term);
        let mut is_tangled = definitions.insert(class, term).is_some();
        if let &[below, _, _] = builder.terms.args(term) {
            let below = snapshot.root(below);
            is_tangled |= snapshot::root(&mut families, class) == snapshot::root(&mut families, below);
            snapshot::merge(&mut families, class, below);
        }
        tangled.extend(is_tangled.then_some(class));
    }
    let tangled: TermSet = tangled.into_iter().map(|class| snapshot::root(&mut families, class)).collect();
    definitions.retain(|&class, _| !tangled.contains(&snapshot::root(&mut families, class)));
    definitions
}

impl Lemmas {
    pub(super) fn read_arrays(&mut self, builder: &mut Builder, snapshot: &mut Snapshot) -> Result<()> {
        let (mut neighbours, definitions) = (TermMap::<Vec<Term>>::default(), definitions(builder, snapshot));
        for write in snapshot.applications(builder, Symbol::Write) {
            // Where values follow from those below, no read need be carried upwards.
            let is_defined = definitions.contains_key(&snapshot.root(write));
            for array in [write].into_iter().chain((!is_defined).then(|| builder.arg(write, 0))) {
                neighbours.entry(snapshot.root(array)).or_default().push(write);
            }
        }
        for filled in snapshot.applications(builder, Symbol::Filled) {
            neighbours.entry(snapshot.root(filled)).or_default().push(filled);
        }
        let mut pending = Vec::new();
        for read in snapshot.applications(builder, Symbol::Read) {
            pending.push((builder.arg(read, 0), builder.arg(read, 1), self.depth(read)));
        }
        // An index is carried through a whole chain of writes in one round.
        let mut carried = rustc_hash::FxHashSet::default();
        while let Some((array, index, depth)) = pending.pop() {
            let place = snapshot.class(builder, index)?;
            for &next in neighbours.get(&snapshot.root(array)).into_iter().flatten() {
                if !carried.insert((next, place)) {
                    continue;
                }
                builder.budget.spend(16)?;
                let (args, read) = (builder.args(next), builder.read(next, index));
                let lemma = if let [base, written, _] = args[..] {
                    if snapshot.class(builder, written)? == place {
                        continue;
                    }
                    pending.extend([(next, index, depth), (base, index, depth)]);
                    let below = builder.read(base, index);
                    let cases = [builder.terms.eq(written, index), builder.terms.eq(read, below)];
                    builder.terms.or(&cases)
                } else {
                    builder.terms.eq(read, args[0])
                };
                self.add(builder, next, lemma, depth);
            }
        }
        self.compare_fillings(builder, snapshot)
    }

    /// Two filled arrays of one family agree in a place that no write touches, if there is one.
    fn compare_fillings(&mut self, builder: &mut Builder, snapshot: &mut Snapshot) -> Result<()> {
        let (mut families, mut firsts) = (families(builder, snapshot), TermMap::default());
        for filled in snapshot.applications(builder, Symbol::Filled) {
            let first = *firsts.entry(snapshot::root(&mut families, snapshot.root(filled))).or_insert(filled);
            let Some(&Kind::Array(sort, _)) = builder.kind(filled).filter(|_| first != filled) else {
                continue;
            };
            let mut writes = snapshot.applications(builder, Symbol::Write);
            writes.retain(|&write| builder.sort(write) == builder.sort(filled));
            let key = builder.app(Symbol::Trigger, Sort::Bool, &[&[filled], &writes[..]].concat());
            if !self.done.insert(key) {
                continue;
            }
            let mut facts = Vec::new();
            let places = if has_more_than(builder, sort, writes.len())? {
                let place = builder.terms.var(sort);
                facts.extend(writes.iter().map(|&write| builder.differ(place, builder.arg(write, 1))));
                vec![place]
            } else {
                crate::values::elements(builder, sort, &|_| None)?.unwrap_or_default()
            };
            for place in places {
                let read = builder.read(filled, place);
                facts.push(builder.terms.eq(read, builder.arg(filled, 0)));
            }
            let lemma = builder.terms.and(&facts);
            self.add(builder, filled, lemma, self.depth(filled));
        }
        Ok(())
    }
}

/// Whether the sort is known to have more than `count` values.
fn has_more_than(builder: &mut Builder, sort: Sort, count: usize) -> Result<bool> {
    let mut parts = vec![sort];
    for constructor in (0..).take(builder.signature.constructors(sort).len()) {
        parts.extend(builder.signature.fields(sort, constructor)?);
    }
    let is_recursive = parts[1..].contains(&sort);
    let is_large = |part: Sort| match builder.signature.kind(part) {
        None => part != Sort::Bool,
        Some(Kind::Real | Kind::Seq(_)) => true,
        Some(Kind::Char) => count <= builder.last_letter() as usize,
        Some(&Kind::BitVec(width)) => width >= usize::BITS || count < 1 << width,
        Some(_) => builder.signature.constructors(part).len() > count,
    };
    Ok(count == 0 || is_recursive || parts.into_iter().any(is_large))
}
