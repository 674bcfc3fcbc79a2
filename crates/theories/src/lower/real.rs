//! Reals as integers over one unknown denominator.
//!
//! Linear constraints that have a real solution have a rational one, and its finitely many values have
//! a common denominator. Multiplied by that, a constraint stays linear, unless it also has an integer
//! unknown.

use budget::Result;
use dashu_int::ops::Gcd;
use terms::{Int, Memo, Model, Op, Sort, Term, TermMap};

use crate::build::{Builder, Ratio};
use crate::signature::{RealOp, Symbol};

/// So many products with the denominator are compared with each other in advance.
const MAX_ORDERED: usize = 12;

/// `(scaled / denominator + whole) / divisor`
#[derive(Clone)]
struct Fraction {
    scaled: Term,
    whole: Term,
    divisor: Int,
}

#[derive(Default)]
pub struct Reals {
    fractions: TermMap<Fraction>,
    denominator: Option<Term>,
    /// The integer unknowns that have been multiplied by it.
    raised: Vec<Term>,
}

impl Fraction {
    fn times(&self, builder: &mut Builder, Ratio(above, below): Ratio) -> Self {
        let scaled = builder.terms.scale(above.clone(), self.scaled);
        Self { scaled, whole: builder.terms.scale(above, self.whole), divisor: &self.divisor * below }
    }
}

impl Reals {
    /// A real has no one image: its place in the table is filled with its scaled part.
    pub fn unknown(&mut self, builder: &mut Builder, term: Term) -> Term {
        let (scaled, whole) = (builder.terms.var(Sort::Int), builder.terms.int(0));
        self.fractions.insert(term, Fraction { scaled, whole, divisor: Int::ONE });
        scaled
    }

    /// The last two arguments, with one divisor.
    fn aligned(&self, builder: &mut Builder, args: &[Term]) -> [Fraction; 2] {
        let [left, right] = [2, 1].map(|back| &self.fractions[&args[args.len() - back]]);
        let common = Int::from((&left.divisor).gcd(&right.divisor));
        [(left, right), (right, left)].map(|(own, other)| {
            let factor = &other.divisor / &common;
            own.times(builder, Ratio(factor.clone(), factor))
        })
    }

    pub fn image(
        &mut self,
        builder: &mut Builder,
        term: Term,
        images: &[Term],
        facts: &mut Vec<Term>,
    ) -> Result<Term> {
        let (args, zero) = (builder.args(term), builder.terms.int(0));
        let operation = if let Some(Symbol::Real(op)) = builder.symbol(term) { Some(op) } else { None };
        let fraction = match (operation, builder.terms.op(term)) {
            _ if let Some(Ratio(_, divisor)) = builder.as_ratio(term) => {
                Fraction { scaled: zero, whole: images[0], divisor }
            }
            (Some(RealOp::FromInt), _) => Fraction { scaled: zero, whole: images[0], divisor: Int::ONE },
            (Some(RealOp::Mul), _) if let Some(factor) = builder.as_ratio(args[0]) => {
                self.fractions[&args[1]].times(builder, factor)
            }
            (Some(RealOp::Le), _) => return self.compare(builder, Op::Le, &args, facts),
            (None, Op::Eq) => return self.compare(builder, Op::Eq, &args, facts),
            (Some(RealOp::Add), _) | (None, Op::Ite) => {
                let [left, right] = self.aligned(builder, &args);
                let mut join = |left, right| match operation {
                    Some(_) => builder.fold(Op::Add, &[left, right]),
                    None => builder.fold(Op::Ite, &[images[0], left, right]),
                };
                let (scaled, whole) = (join(left.scaled, right.scaled)?, join(left.whole, right.whole)?);
                Fraction { scaled, whole, divisor: left.divisor }
            }
            _ => unreachable!("{operation:?} is uninterpreted"),
        };
        let scaled = fraction.scaled;
        self.fractions.insert(term, fraction);
        Ok(scaled)
    }

    fn compare(
        &mut self,
        builder: &mut Builder,
        op: Op,
        args: &[Term],
        facts: &mut Vec<Term>,
    ) -> Result<Term> {
        let [left, right] = self.aligned(builder, args);
        if left.scaled == right.scaled {
            return builder.fold(op, &[left.whole, right.whole]);
        }
        let denominator = *self.denominator.get_or_insert_with(|| {
            let (one, denominator) = (builder.terms.int(1), builder.terms.var(Sort::Int));
            facts.push(builder.terms.le(one, denominator));
            denominator
        });
        for whole in [left.whole, right.whole] {
            if !builder.is_literal(whole) && !self.raised.contains(&whole) && self.raised.len() < MAX_ORDERED
            {
                let pairs = self.raised.iter().flat_map(|&other| [[whole, other], [other, whole]]);
                facts.extend(pairs.map(|pair| keeps_order(builder, pair, denominator)));
                self.raised.push(whole);
            }
        }
        let sides = [left, right].map(|side| {
            let raised = builder.terms.app(Op::Mul, &[side.whole, denominator]);
            builder.terms.add(&[side.scaled, raised])
        });
        Ok(builder.terms.app(op, &sides))
    }

    pub fn value(&self, builder: &mut Builder, term: Term, model: &Model, memo: &mut Memo) -> Result<Term> {
        let fraction = &self.fractions[&term];
        let mut number = |term| {
            let value = builder.core_value(term, model, memo)?;
            Ok(builder.terms.as_int(value).cloned().unwrap_or_default())
        };
        let denominator = self.denominator.map_or(Ok(Int::ONE), &mut number)?;
        let above = number(fraction.scaled)? + number(fraction.whole)? * &denominator;
        builder.ratio(Ratio(above, denominator * &fraction.divisor))
    }
}

/// The arithmetic knows little of products. These are in the order of their integers, at least a step apart.
fn keeps_order(builder: &mut Builder, [low, high]: [Term; 2], denominator: Term) -> Term {
    let terms = &mut *builder.terms;
    let products = [low, high].map(|whole| terms.app(Op::Mul, &[whole, denominator]));
    let next = terms.add(&[products[0], denominator]);
    let weak = [terms.le(low, high), terms.le(products[0], products[1])];
    let strict = [terms.lt(low, high), terms.le(next, products[1])];
    let facts = [weak, strict].map(|[premise, conclusion]| terms.implies(premise, conclusion));
    terms.and(&facts)
}
