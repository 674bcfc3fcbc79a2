//! Gates and arithmetic atoms as literals.
//!
//! A literal implies its meaning only once a clause or an assumption relies on it (Plaisted and
//! Greenbaum's encoding). A new literal is first tried with the value that its meaning has now, so a
//! lemma disturbs the last model as little as it can.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};

use arith::{Bound, Linear, Num, Side, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::sat::{Lit, Sat, index};

pub type Lits = SmallVec<[Lit; 4]>;

/// What a literal has yet to imply.
#[derive(Clone, Default)]
enum Duty {
    #[default]
    None,
    All(Lits),
    Any(Lits),
    Ite([Lit; 3]),
    Bound(Bound),
}

pub struct Circuit {
    pub sat: Sat,
    /// By literal.
    duties: Vec<Duty>,
    /// The literals of `variable ≤ limit`.
    atoms: BTreeMap<(Var, Num), Lit>,
    pairs: FxHashMap<[Lit; 2], Lit>,
    pending: Vec<Lit>,
}

impl Circuit {
    pub fn new() -> Self {
        let (atoms, pairs) = Default::default();
        Self { sat: Sat::new(), duties: Vec::new(), atoms, pairs, pending: Vec::new() }
    }

    pub fn constant(&self, value: bool) -> Lit {
        if value { self.sat.truth } else { !self.sat.truth }
    }

    pub fn integer(&mut self) -> Linear {
        self.sat.arith().variable().into()
    }

    pub fn clause(&mut self, literals: &[Lit]) {
        if !literals.iter().any(|&literal| self.sat.settled(literal) == Some(true)) {
            self.rely_on(literals);
            self.sat.add_clause(literals);
        }
    }

    /// Makes the literals imply their meanings.
    pub fn rely_on(&mut self, literals: &[Lit]) {
        self.pending.extend_from_slice(literals);
        while let Some(literal) = self.pending.pop() {
            match self.duties.get_mut(index(literal)).map(std::mem::take).unwrap_or_default() {
                Duty::None => {}
                Duty::Bound(bound) => self.sat.enforce(literal, bound),
                Duty::All(parts) => {
                    parts.iter().for_each(|&part| self.sat.add_clause(&[!literal, part]));
                    self.pending.extend(parts);
                }
                Duty::Any(mut parts) => {
                    self.pending.extend_from_slice(&parts);
                    parts.push(!literal);
                    self.sat.add_clause(&parts);
                }
                Duty::Ite([test, then, otherwise]) => {
                    self.sat.add_clause(&[!literal, !test, then]);
                    self.sat.add_clause(&[!literal, test, otherwise]);
                    self.pending.extend([test, !test, then, otherwise]);
                }
            }
        }
    }

    fn gate(&mut self, guess: bool, if_true: Duty, if_false: Duty) -> Lit {
        let literal = self.sat.literal(guess);
        self.duties.resize(index(literal).max(index(!literal)) + 1, Duty::None);
        self.duties[index(literal)] = if_true;
        self.duties[index(!literal)] = if_false;
        literal
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        let mut parts: Lits =
            parts.into_iter().filter(|&part| self.sat.settled(part) != Some(true)).collect();
        if parts.iter().any(|&part| self.sat.settled(part) == Some(false)) {
            return self.constant(false);
        }
        parts.sort_unstable();
        parts.dedup();
        let pair = match parts[..] {
            [] => return self.constant(true),
            [only] => return only,
            [first, second] => Some([first, second]),
            _ => None,
        };
        if let Some(&known) = pair.and_then(|pair| self.pairs.get(&pair)) {
            return known;
        }
        let guess = parts.iter().all(|&part| self.sat.guess(part));
        let denied = parts.iter().map(|&part| !part).collect();
        let literal = self.gate(guess, Duty::All(parts), Duty::Any(denied));
        self.pairs.extend(pair.map(|pair| (pair, literal)));
        literal
    }

    pub fn ite(&mut self, test: Lit, then: Lit, otherwise: Lit) -> Lit {
        let likely = if self.sat.guess(test) { then } else { otherwise };
        if then == otherwise || self.sat.settled(test).is_some() {
            return likely;
        }
        let guess = self.sat.guess(likely);
        self.gate(guess, Duty::Ite([test, then, otherwise]), Duty::Ite([test, !then, !otherwise]))
    }

    /// `left ≤ right`
    pub fn le(&mut self, left: &Linear, right: &Linear) -> Lit {
        let difference = left.minus(right);
        match self.sat.arith().scaled(&difference) {
            Some(scaled) => self.bound(scaled.at_most_zero()),
            None => self.constant(!difference.constant.is_positive()),
        }
    }

    /// Two literals whose conjunction says `left = right`.
    pub fn eq_parts(&mut self, left: &Linear, right: &Linear) -> [Lit; 2] {
        let difference = left.minus(right);
        match self.sat.arith().scaled(&difference) {
            Some(scaled) if scaled.factor.divides(&scaled.offset) => {
                let (var, limit) = (scaled.var, (-&scaled.offset).div_euclid(&scaled.factor));
                [Side::Lower, Side::Upper].map(|side| self.bound(Bound { var, side, limit: limit.clone() }))
            }
            Some(_) => [self.constant(false); 2],
            None => [self.constant(difference.constant.is_zero()); 2],
        }
    }

    pub fn eq(&mut self, left: &Linear, right: &Linear) -> Lit {
        let parts = self.eq_parts(left, right);
        self.and(parts)
    }

    /// Asserts that `left = right` unless one of the `excuses` holds.
    pub fn equate_unless(&mut self, excuses: &[Lit], left: &Linear, right: &Linear) {
        for part in self.eq_parts(left, right) {
            self.clause(&excuses.iter().copied().chain([part]).collect::<Lits>());
        }
    }

    /// The quotient and the remainder, for a divisor that is not zero.
    pub fn divide(&mut self, dividend: &Linear, divisor: &Num) -> [Linear; 2] {
        if let Some(value) = dividend.as_constant() {
            return [value.div_euclid(divisor).into(), value.rem_euclid(divisor).into()];
        }
        let quotient = self.integer();
        let remainder = dividend.minus(&quotient.times(divisor));
        let greatest = Linear::from(divisor.abs() - &Num::ONE);
        for in_range in [self.le(&Linear::default(), &remainder), self.le(&remainder, &greatest)] {
            self.clause(&[in_range]);
        }
        [quotient, remainder]
    }

    /// The atoms of one variable form a chain of implications, so the SAT solver propagates among them.
    fn bound(&mut self, bound: Bound) -> Lit {
        if bound.side == Side::Lower {
            return !self.bound(bound.negated());
        }
        let key = (bound.var, bound.limit.clone());
        let neighbour = |(other, &literal): (&(Var, Num), &Lit)| (other.0 == key.0).then_some(literal);
        let stronger = match self.atoms.range(..=&key).next_back() {
            Some((other, &literal)) if *other == key => return literal,
            other => other.and_then(neighbour),
        };
        let weaker = self.atoms.range((Excluded(&key), Unbounded)).next().and_then(neighbour);
        let guess = stronger.is_some_and(|stronger| self.sat.settled(stronger) == Some(true))
            || weaker.is_none_or(|weaker| self.sat.settled(weaker) != Some(false))
                && self.sat.values().satisfies(&bound);
        let negated = bound.negated();
        let literal = self.gate(guess, Duty::Bound(bound), Duty::Bound(negated));
        if let Some(stronger) = stronger {
            self.sat.add_clause(&[!stronger, literal]);
        }
        if let Some(weaker) = weaker {
            self.sat.add_clause(&[!literal, weaker]);
        }
        self.atoms.insert(key, literal);
        literal
    }
}
