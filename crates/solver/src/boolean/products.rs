//! Products of two unknowns. Each is a variable, tied to its factors by lemmas that are added when a
//! model gets it wrong. The lemmas at a point fix the product on both lines through that point, so the
//! refinement ends whenever one factor of each product is bounded.

use arith::{Linear, Num, Var};
use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::sat::Lit;

/// A product that has been wrong this often also gets lemmas about its remainders.
const REFINEMENTS_BEFORE_REMAINDERS: u32 = 12;
const MODULI: [i64; 2] = [2, 3];

struct Product {
    factors: [Linear; 2],
    result: Linear,
    refinements: u32,
}

#[derive(Default)]
pub struct Products {
    all: Vec<Product>,
    known: FxHashMap<[Var; 2], usize>,
}

impl Products {
    pub fn multiply(&mut self, circuit: &mut Circuit, left: &Linear, right: &Linear) -> Linear {
        let (first, second) = match (circuit.sat.arith().scaled(left), circuit.sat.arith().scaled(right)) {
            (None, _) => return right.times(&left.constant),
            (_, None) => return left.times(&right.constant),
            (Some(first), Some(second)) => (first, second),
        };
        let key = [first.var.min(second.var), first.var.max(second.var)];
        let index = *self.known.entry(key).or_insert_with(|| {
            self.all.push(Product {
                factors: key.map(Linear::from),
                result: circuit.integer(),
                refinements: 0,
            });
            self.all.len() - 1
        });
        // (a·x + b)·(c·y + d) = ac·xy + d·left + b·right − bd
        let parts = [
            (&(&first.factor * &second.factor), &self.all[index].result),
            (&second.offset, left),
            (&first.offset, right),
        ];
        Linear::sum(parts).plus(&-&(&first.offset * &second.offset))
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn are_exact(&self, circuit: &Circuit) -> bool {
        self.all.iter().all(|product| product.wrong_point(circuit).is_none())
    }

    /// Rules out the last model if it gets a product wrong.
    pub fn refine(&mut self, circuit: &mut Circuit) {
        for product in &mut self.all {
            let Some(point) = product.wrong_point(circuit) else { continue };
            if product.refinements == 0 {
                // Signs, and that a product is no smaller than its factors unless one is zero.
                for corner in [[0, 0], [1, 1], [1, -1], [-1, 1], [-1, -1]] {
                    product.tangents(circuit, &corner.map(Num::from));
                }
            }
            product.tangents(circuit, &point);
            product.refinements += 1;
            if product.refinements == REFINEMENTS_BEFORE_REMAINDERS {
                MODULI.into_iter().for_each(|modulus| product.remainders(circuit, modulus));
            }
        }
    }

    /// A literal that keeps the magnitude of every factor within `radius`.
    pub fn within(&self, circuit: &mut Circuit, radius: &Num) -> Lit {
        let (low, high) = (Linear::from(-radius), Linear::from(radius.clone()));
        let factors = self.all.iter().flat_map(|product| &product.factors);
        let limits: Vec<Lit> =
            factors.flat_map(|factor| [circuit.le(&low, factor), circuit.le(factor, &high)]).collect();
        circuit.and(limits)
    }
}

impl Product {
    /// The values of the factors, if the result is not their product.
    fn wrong_point(&self, circuit: &Circuit) -> Option<[Num; 2]> {
        let values = circuit.sat.values();
        let point = self.factors.each_ref().map(|factor| values.evaluate(factor));
        (&point[0] * &point[1] != values.evaluate(&self.result)).then_some(point)
    }

    /// The sign of `(x − a)·(y − b)` in each quadrant around `(a, b)`.
    fn tangents(&self, circuit: &mut Circuit, [a, b]: &[Num; 2]) {
        let [x, y] = &self.factors;
        let plane = |a: &Num, b: &Num| Linear::sum([(b, x), (a, y)]).plus(&-&(a * b));
        if x == y {
            // No integer lies strictly between two neighbours.
            for neighbour in [a + &Num::ONE, a - &Num::ONE] {
                let above_chord = circuit.le(&plane(a, &neighbour), &self.result);
                circuit.clause(&[above_chord]);
            }
        }
        let mut sides = |left: &Linear, right: &Linear| [circuit.le(left, right), circuit.le(right, left)];
        let (of_x, of_y) = (sides(x, &a.clone().into()), sides(y, &b.clone().into()));
        let of_result = sides(&plane(a, b), &self.result);
        for (first, second) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            circuit.clause(&[!of_x[first], !of_y[second], of_result[first ^ second]]);
        }
    }

    /// Where `x` leaves the remainder `r`, the product leaves the same remainder as `r·y`.
    fn remainders(&self, circuit: &mut Circuit, modulus: i64) {
        let mut reduce = |value: &Linear| circuit.divide(value, &modulus.into())[1].clone();
        let (x, y, result) = (reduce(&self.factors[0]), reduce(&self.factors[1]), reduce(&self.result));
        for (a, b) in (0..modulus).flat_map(|a| (0..modulus).map(move |b| (a, b))) {
            let excuses =
                [(&x, a), (&y, b)].map(|(factor, value)| !circuit.eq(factor, &Num::from(value).into()));
            circuit.equate_unless(&excuses, &result, &Num::from(a * b % modulus).into());
        }
    }
}
