//! Reals: their literals, and the meaning of each symbol on those.

use budget::{Result, Stop};
use dashu_int::ops::{BitTest, DivEuclid, Gcd};
use terms::{Int, Sort, Term};

use super::Builder;
use crate::signature::{Kind, RealOp, Symbol};

const MAX_BITS: usize = 1 << 19;

/// The numerator and the denominator, which is not zero.
pub struct Ratio(pub Int, pub Int);

impl Builder<'_> {
    pub fn ratio(&mut self, Ratio(above, below): Ratio) -> Result<Term> {
        if above.bit_len().max(below.bit_len()) > MAX_BITS {
            return Err(Stop::TooLarge("a fraction has more than 2^19 bits"));
        }
        self.budget.spend(below.bit_len())?;
        let common = Int::from((&above).gcd(&below)) * below.signum();
        let args = [self.terms.int(above / &common), self.terms.int(below / &common)];
        let sort = self.signature.sort(Kind::Real)?;
        Ok(self.app(Symbol::Real(RealOp::Ratio), sort, &args))
    }

    pub fn as_ratio(&self, term: Term) -> Option<Ratio> {
        let part = |index| self.terms.as_int(self.arg(term, index)).cloned();
        (self.symbol(term) == Some(Symbol::Real(RealOp::Ratio))).then(|| Some(Ratio(part(0)?, part(1)?)))?
    }

    /// The application, or its value if it has one. Each operation takes one argument or two.
    pub fn real(&mut self, op: RealOp, args: &[Term]) -> Result<Term> {
        let (left, right) = (self.as_ratio(args[0]), self.as_ratio(args[args.len() - 1]));
        let value = match (op, left, right) {
            (RealOp::FromInt, ..) if let Some(value) = self.terms.as_int(args[0]) => {
                Ratio(value.clone(), Int::ONE)
            }
            (RealOp::Floor, Some(Ratio(a, b)), _) => return Ok(self.terms.int(a.div_euclid(b))),
            (RealOp::Le, Some(Ratio(a, b)), Some(Ratio(c, d))) => return Ok(self.terms.bool(a * d <= c * b)),
            (RealOp::Add, Some(Ratio(a, b)), Some(Ratio(c, d))) => Ratio(a * &d + c * &b, b * d),
            (RealOp::Mul, Some(Ratio(a, b)), Some(Ratio(c, d))) => Ratio(a * c, b * d),
            (RealOp::Mul, None, Some(_)) => return self.real(op, &[args[1], args[0]]),
            (RealOp::Div, _, Some(Ratio(c, d))) if !c.is_zero() => {
                let inverse = self.ratio(Ratio(d, c))?;
                return self.real(RealOp::Mul, &[inverse, args[0]]);
            }
            _ => {
                let sort = match op {
                    RealOp::Le => Sort::Bool,
                    RealOp::Floor => Sort::Int,
                    _ => self.signature.sort(Kind::Real)?,
                };
                return Ok(self.app(Symbol::Real(op), sort, args));
            }
        };
        self.ratio(value)
    }

    pub fn whole_real(&mut self, value: i32) -> Result<Term> {
        self.ratio(Ratio(value.into(), Int::ONE))
    }

    pub fn real_negate(&mut self, real: Term) -> Result<Term> {
        let factor = self.whole_real(-1)?;
        self.real(RealOp::Mul, &[factor, real])
    }
}
