//! Turns terms into those of the string solver, and forgets what lemmas will have to say.
//!
//! An application of an uninterpreted symbol becomes a variable, and so does a quantifier. A value of
//! a declared sort, a datatype, an array or a sequence becomes an integer that only names it. Every
//! model of a formula gives one of its image, so an image without a model refutes the formula.

mod circuits;
mod numbers;
mod real;

use budget::{Result, Stop};
use terms::{Int, Memo, Model, Op, Sort, Term, TermMap};

use crate::build::{Builder, power};
use crate::signature::{BitOp, Kind, RealOp, Symbol};
use real::Reals;

/// How much of the strings' meaning is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Exact,
    /// Strings are names too, and their functions and all products are uninterpreted. Such an image
    /// is solved quickly, and its models guide the search for instances.
    Outline,
}

pub struct Lowering {
    pub detail: Detail,
    /// Bit-vectors are circuits, and not numbers.
    uses_circuits: bool,
    images: TermMap<Term>,
    /// The bits of each bit-vector, the lowest first, if circuits are used.
    wires: TermMap<Vec<Term>>,
    reals: Reals,
    /// What holds of the variables that were made. The owner takes them.
    pub facts: Vec<Term>,
    /// The terms that have got an image. The owner takes them.
    pub news: Vec<Term>,
}

impl Lowering {
    /// `terms` has every term that can be lowered, up to substitution.
    pub fn new(builder: &Builder, terms: &[Term], detail: Detail) -> Self {
        Self {
            detail,
            uses_circuits: terms.iter().any(|&term| !numbers::is_linear(builder, term)),
            images: TermMap::default(),
            wires: TermMap::default(),
            reals: Reals::default(),
            facts: Vec::new(),
            news: Vec::new(),
        }
    }

    pub fn has_image(&self, term: Term) -> bool {
        self.images.contains_key(&term)
    }

    /// Whether the image of a term of this sort only names its value.
    pub fn is_named(&self, builder: &Builder, sort: Sort) -> bool {
        match builder.signature.kind(sort) {
            None => self.detail == Detail::Outline && matches!(sort, Sort::String | Sort::Regex),
            Some(Kind::Real | Kind::Char | Kind::BitVec(_)) => false,
            Some(_) => !builder.signature.is_enumeration(sort),
        }
    }

    /// Whether the term is an application whose image is a variable.
    pub fn is_uninterpreted(&self, builder: &Builder, term: Term) -> bool {
        let args = builder.terms.args(term);
        let unknowns = || args.iter().filter(|&&arg| !builder.is_literal(arg)).count();
        match (builder.symbol(term), builder.terms.op(term)) {
            (Some(Symbol::Construct(_)), _) => self.is_named(builder, builder.sort(term)),
            (Some(Symbol::Tag), _) => self.is_named(builder, builder.sort(args[0])),
            (Some(Symbol::Real(RealOp::Mul)), _) => builder.as_ratio(args[0]).is_none(),
            (Some(Symbol::Real(op)), _) => matches!(op, RealOp::Div | RealOp::Floor),
            (Some(Symbol::Element(_) | Symbol::Forall(_) | Symbol::Letter | Symbol::Code), _) => false,
            (Some(Symbol::Bits(_)), _) => false,
            (Some(_), _) => true,
            _ if self.detail == Detail::Exact || self.operands(builder, term).is_empty() => false,
            (_, Op::Not | Op::And | Op::Or | Op::Ite | Op::Eq | Op::Le | Op::Add | Op::Abs) => false,
            (_, Op::Mul) => unknowns() > 1,
            (_, Op::Div | Op::Mod) => !builder.is_literal(args[1]),
            _ => true,
        }
    }

    /// The arguments that get an image when the term does.
    pub fn operands<'b>(&self, builder: &'b Builder, term: Term) -> &'b [Term] {
        let is_constant_language = builder.sort(term) == Sort::Regex && builder.terms.is_ground(term);
        if is_constant_language || builder.is_quantifier(term) { &[] } else { builder.terms.args(term) }
    }

    pub fn lower(&mut self, builder: &mut Builder, root: Term) -> Result<Term> {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let waiting = pending.len();
            if !self.has_image(term) {
                pending
                    .extend(self.operands(builder, term).iter().rev().filter(|&&arg| !self.has_image(arg)));
                if pending.len() > waiting {
                    continue;
                }
                builder.budget.spend(8)?;
                let image = self.image(builder, term)?;
                self.images.insert(term, image);
                self.news.push(term);
            }
            pending.pop();
        }
        Ok(self.images[&root])
    }

    fn image(&mut self, builder: &mut Builder, term: Term) -> Result<Term> {
        let (op, sort) = (builder.terms.op(term), builder.sort(term));
        if builder.terms.is_var(term) && builder.kind(term).is_none() && !self.is_named(builder, sort) {
            return Ok(term);
        }
        if builder.terms.is_var(term) || builder.is_quantifier(term) || self.is_uninterpreted(builder, term) {
            return self.unknown(builder, term);
        }
        let args = self.operands(builder, term).to_vec();
        let images: Vec<Term> = args.iter().map(|arg| self.images[arg]).collect();
        // The last argument of `=` and of `ite` has the sort that they are used at.
        let theory =
            args.last().filter(|_| matches!(op, Op::Eq | Op::Ite)).and_then(|&arg| builder.kind(arg));
        match (builder.symbol(term), theory) {
            (Some(Symbol::Bits(_)), _) | (_, Some(Kind::BitVec(_))) if self.uses_circuits => {
                self.circuit(builder, term, &images)
            }
            (Some(Symbol::Bits(op)), _) => numbers::image(builder, op, term, &images),
            (Some(Symbol::Real(_)), _) | (_, Some(Kind::Real)) => {
                self.reals.image(builder, term, &images, &mut self.facts)
            }
            (Some(Symbol::Construct(number) | Symbol::Element(number)), _) => Ok(builder.terms.int(number)),
            (Some(Symbol::Tag | Symbol::Code), _) => Ok(images[0]),
            (Some(Symbol::Letter), _) => builder.wrapped_code(images[0]),
            (Some(symbol), _) => unreachable!("{symbol:?} is uninterpreted"),
            _ if args.is_empty() && self.is_named(builder, sort) => Ok(match sort {
                Sort::String => builder.terms.int(term.index()),
                _ => builder.terms.var(Sort::Int),
            }),
            _ if images == args => Ok(term),
            _ => Ok(builder.terms.app(op, &images)),
        }
    }

    /// A new variable for `term`, which can have any value of its sort.
    fn unknown(&mut self, builder: &mut Builder, term: Term) -> Result<Term> {
        let sort = builder.sort(term);
        let count: Int = match builder.signature.kind(sort) {
            _ if self.is_named(builder, sort) => return Ok(builder.terms.var(Sort::Int)),
            None => return Ok(builder.terms.var(sort)),
            Some(Kind::Real) => return Ok(self.reals.unknown(builder, term)),
            Some(&Kind::BitVec(width)) if self.uses_circuits => {
                let wires = circuits::unknown(builder, width)?;
                return Ok(self.wire(builder, term, wires));
            }
            Some(&Kind::BitVec(width)) => power(width),
            Some(Kind::Char) => (builder.last_letter() + 1).into(),
            Some(_) => builder.signature.constructors(sort).len().into(),
        };
        let (variable, count) = (builder.terms.var(Sort::Int), builder.terms.int(count));
        self.facts.push(builder.below(variable, count));
        Ok(variable)
    }

    /// Notes the bits of `term`, and returns their number.
    fn wire(&mut self, builder: &mut Builder, term: Term, wires: Vec<Term>) -> Term {
        let number = circuits::number(builder, &wires);
        self.wires.insert(term, wires);
        number
    }

    fn circuit(&mut self, builder: &mut Builder, term: Term, images: &[Term]) -> Result<Term> {
        let args = builder.args(term);
        let wires: Vec<&[Term]> = args.iter().filter_map(|arg| Some(&self.wires.get(arg)?[..])).collect();
        let result = match (builder.symbol(term), builder.terms.op(term)) {
            (Some(Symbol::Bits(BitOp::ToInt)), _) => return Ok(images[0]),
            (Some(Symbol::Bits(BitOp::Le)), _) => return Ok(circuits::at_most(builder, wires[0], wires[1])),
            (Some(Symbol::Bits(BitOp::FromInt)), _) if let Some(value) = builder.as_bits(term) => {
                circuits::literal(builder, value, builder.width(term))
            }
            (Some(Symbol::Bits(BitOp::FromInt)), _) => {
                let result = circuits::unknown(builder, builder.width(term))?;
                let wrapped = numbers::image(builder, BitOp::FromInt, term, images)?;
                let number = circuits::number(builder, &result);
                self.facts.push(builder.terms.eq(number, wrapped));
                result
            }
            (Some(Symbol::Bits(op)), _) => circuits::apply(builder, op, &wires, builder.width(term))?,
            (_, Op::Eq) => return Ok(circuits::equal(builder, wires[0], wires[1])),
            _ => circuits::choose(builder, images[0], wires[0], wires[1]),
        };
        Ok(self.wire(builder, term, result))
    }

    /// The value that a model of the images gives a term that has one. For a named sort, it is the name.
    pub fn value(&self, builder: &mut Builder, term: Term, model: &Model, memo: &mut Memo) -> Result<Term> {
        let sort = builder.sort(term);
        if builder.kind(term) == Some(&Kind::Real) {
            return self.reals.value(builder, term, model, memo);
        }
        let value = builder.core_value(self.images[&term], model, memo)?;
        let number = builder.terms.as_int(value).cloned().unwrap_or_default();
        Ok(match builder.kind(term) {
            _ if self.is_named(builder, sort) => value,
            None => value,
            Some(Kind::BitVec(_)) => builder.bit_literal(sort, number),
            Some(Kind::Char) => builder.letter(value)?,
            Some(_) => {
                let number = u32::try_from(number).map_err(|_| Stop::TooLarge("a tag is out of range"))?;
                builder.construct(sort, number, &[])
            }
        })
    }
}
