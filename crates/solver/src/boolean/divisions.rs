//! `div` and `mod`. SMT-LIB leaves their values at a zero divisor open, as two unknown functions of
//! the dividend. The search first assumes a model's default (`div` is 0, `mod` is the dividend),
//! and never concludes `unsat` from it.

use arith::{Linear, Num};
use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::products::Products;
use super::sat::Lit;

/// A division whose divisor may be zero.
struct Partial {
    dividend: Linear,
    by_zero: Lit,
    divisor: Linear,
    results: [Linear; 2],
}

#[derive(Default)]
pub struct Divisions {
    known: FxHashMap<[Linear; 2], [Linear; 2]>,
    partial: Vec<Partial>,
    /// Says that every division by zero has the default result.
    pub conventional: Option<Lit>,
    /// In the last model, by dividend: the first division of it by zero.
    by_zero: FxHashMap<Num, usize>,
}

impl Divisions {
    /// The quotient and the remainder.
    pub fn divide(
        &mut self,
        circuit: &mut Circuit,
        products: &mut Products,
        operands: [Linear; 2],
    ) -> &[Linear; 2] {
        self.known.entry(operands).or_insert_with_key(|[dividend, divisor]| {
            if let Some(divisor) = divisor.as_constant().filter(|divisor| !divisor.is_zero()) {
                return circuit.divide(dividend, divisor);
            }
            let (quotient, remainder, zero) = (circuit.integer(), circuit.integer(), Linear::default());
            let [not_negative, not_positive] = [circuit.le(&zero, divisor), circuit.le(divisor, &zero)];
            let by_zero = circuit.and([not_negative, not_positive]);
            let multiple = products.multiply(circuit, divisor, &quotient);
            circuit.equate_unless(&[by_zero], &dividend.minus(&multiple), &remainder);
            let ranges = [
                [by_zero, circuit.le(&zero, &remainder)],
                [not_positive, !circuit.le(divisor, &remainder)],
                [not_negative, !circuit.le(&divisor.times(&Num::MINUS_ONE), &remainder)],
            ];
            ranges.iter().for_each(|range| circuit.clause(range));

            let conventional = *self.conventional.get_or_insert_with(|| circuit.sat.literal(false));
            circuit.equate_unless(&[!conventional, !by_zero], &quotient, &zero);
            circuit.equate_unless(&[!conventional, !by_zero], &remainder, dividend);
            let (dividend, divisor, results) = (dividend.clone(), divisor.clone(), [quotient, remainder]);
            self.partial.push(Partial { dividend, by_zero, divisor, results: results.clone() });
            results
        })
    }

    /// Rules out the last model if it divides one number by zero with two results. Says whether it did.
    pub fn refine(&mut self, circuit: &mut Circuit) -> bool {
        self.by_zero.clear();
        let mut refined = false;
        for (index, this) in self.partial.iter().enumerate() {
            let value = |expression| circuit.sat.values().evaluate(expression);
            if !value(&this.divisor).is_zero() {
                continue;
            }
            let first = &self.partial[*self.by_zero.entry(value(&this.dividend)).or_insert(index)];
            if this.results.each_ref().map(value) != first.results.each_ref().map(value) {
                let excuses = [!this.by_zero, !first.by_zero, !circuit.eq(&this.dividend, &first.dividend)];
                for (left, right) in this.results.iter().zip(&first.results) {
                    circuit.equate_unless(&excuses, left, right);
                }
                refined = true;
            }
        }
        refined
    }

    /// The numbers that the last model divides by zero.
    pub fn divided_by_zero(&self) -> impl Iterator<Item = &Num> {
        self.by_zero.keys()
    }

    /// The quotient and the remainder in the last model.
    pub fn evaluate(&self, circuit: &Circuit, dividend: &Num, divisor: &Num) -> [Num; 2] {
        if !divisor.is_zero() {
            return [dividend.div_euclid(divisor), dividend.rem_euclid(divisor)];
        }
        match self.by_zero.get(dividend) {
            Some(&index) => {
                self.partial[index].results.each_ref().map(|result| circuit.sat.values().evaluate(result))
            }
            None => [Num::ZERO, dividend.clone()],
        }
    }
}
