//! Gives each class of a datatype a constructor. Congruence and the axioms of constructors do the rest.

use budget::Result;
use terms::{Term, TermSet};

use super::Lemmas;
use crate::build::Builder;
use crate::signature::{Kind, Symbol};
use crate::snapshot::Snapshot;

impl Lemmas {
    pub(super) fn expand_datatypes(&mut self, builder: &mut Builder, snapshot: &mut Snapshot) -> Result<()> {
        let mut values = snapshot.relevant.clone();
        values.retain(|&term| has_fields(builder, term));
        let mut built = TermSet::default();
        for &term in values.iter().filter(|&&term| matches!(builder.symbol(term), Some(Symbol::Construct(_))))
        {
            built.insert(snapshot.root(term));
        }
        for term in values {
            if !self.done.contains(&term) && built.insert(snapshot.root(term)) {
                self.expand(builder, term)?;
            }
        }
        Ok(())
    }

    /// Says that `value` is its constructor applied to its fields.
    fn expand(&mut self, builder: &mut Builder, value: Term) -> Result<()> {
        let (sort, depth, mut cases) = (builder.sort(value), self.depth(value) + 1, Vec::new());
        for constructor in (0..).take(builder.signature.constructors(sort).len()) {
            let mut fields = Vec::new();
            for field in (0..).take(builder.signature.fields(sort, constructor)?.len()) {
                let field = builder.select(value, constructor, field)?;
                if has_fields(builder, field)
                    && let Some(lowest) = builder.signature.lowest_constructor(builder.sort(field))?
                {
                    self.fences.push((depth, builder.is(field, lowest)?));
                }
                fields.push(field);
            }
            let rebuilt = builder.construct(sort, constructor, &fields);
            let (is_case, same) = (builder.is(value, constructor)?, builder.terms.eq(value, rebuilt));
            cases.push(builder.terms.implies(is_case, same));
        }
        let lemma = builder.terms.and(&cases);
        self.done.insert(value);
        if depth > 64 {
            self.unbounded.get_or_insert("a deep value of a datatype");
        }
        self.add(builder, value, lemma, depth);
        Ok(())
    }
}

fn has_fields(builder: &Builder, term: Term) -> bool {
    matches!(builder.kind(term), Some(Kind::Datatype(..)))
        && !builder.signature.is_enumeration(builder.sort(term))
}
