//! The value of each operator on values.

use budget::{Result, Stop};
use terms::{Int, Op, Sort, Term};

use super::Evaluator;
use crate::build::Builder;
use crate::signature::{Kind, RealOp, SeqOp, Symbol};
use crate::values;

const MAX_LIST: usize = 1 << 20;

impl Evaluator<'_> {
    pub(super) fn apply(&mut self, builder: &mut Builder, op: Op, args: &[Term]) -> Result<Term> {
        let sort = op.sort().unwrap_or(Sort::Bool);
        let Some(symbol) = builder.signature.symbol(op) else {
            if op == Op::Eq {
                return Ok(builder.terms.bool(args[0] == args[1]));
            }
            let term = builder.terms.app(op, args);
            return if sort == Sort::Regex {
                Ok(term)
            } else {
                builder.checked_value(term, &self.model.core)
            };
        };
        match symbol {
            Symbol::Element(_) | Symbol::Construct(_) | Symbol::Filled | Symbol::Real(RealOp::Ratio) => {
                Ok(builder.terms.app(op, args))
            }
            Symbol::Select(constructor, _)
                if builder.symbol(args[0]) != Some(Symbol::Construct(constructor)) =>
            {
                self.model.look_up(builder, op, args)
            }
            Symbol::Real(RealOp::Div) if args[1] == builder.whole_real(0)? => {
                self.model.look_up(builder, op, args)
            }
            Symbol::Select(..) | Symbol::Tag | Symbol::Code | Symbol::Bits(_) | Symbol::Real(_) => {
                builder.fold(op, args)
            }
            Symbol::Size => {
                let (mut pending, mut size) = (vec![args[0]], 0u64);
                while let Some(value) = pending.pop() {
                    builder.budget.spend(1)?;
                    size += 1;
                    let is_datatype =
                        |field: &&Term| matches!(builder.kind(**field), Some(Kind::Datatype(..)));
                    pending.extend(builder.terms.args(value).iter().filter(is_datatype));
                }
                Ok(builder.terms.int(size))
            }
            Symbol::Letter => builder.letter(args[0]),
            Symbol::Read => {
                let (filling, entries) = values::entries(builder, args[0]);
                builder.budget.spend(entries.len())?;
                Ok(entries.iter().find(|entry| entry.0 == args[1]).map_or(filling, |entry| entry.1))
            }
            Symbol::Write => {
                let (filling, mut entries) = values::entries(builder, args[0]);
                entries.insert(0, (args[1], args[2]));
                values::array(builder, sort, filling, entries, &|sort| self.model.size(sort))
            }
            Symbol::Seq(operation) => match sequence(builder, operation, sort, args)? {
                Some(value) => Ok(value),
                None => self.model.look_up(builder, op, args),
            },
            Symbol::Function(_) | Symbol::Forall(_) | Symbol::Trigger | Symbol::Reserved(_) => {
                unreachable!("{symbol:?} is not an operator on values")
            }
        }
    }
}

/// `None` for an element outside the sequence.
fn sequence(builder: &mut Builder, op: SeqOp, sort: Sort, args: &[Term]) -> Result<Option<Term>> {
    if op == SeqOp::List {
        return Ok(Some(builder.list(sort, args)));
    }
    let number = |index: usize| builder.terms.as_int(args[index]).cloned().unwrap_or_default();
    let position = |index: usize| usize::try_from(number(index)).ok();
    if let Some(word) = builder.terms.as_word(args[0]) {
        let Some(&letter) = position(1).and_then(|position| word.get(position)) else { return Ok(None) };
        let code = builder.terms.int(letter);
        return builder.letter(code).map(Some);
    }
    let mut elements = builder.args(args[0]);
    builder.budget.spend(elements.len())?;
    match op {
        SeqOp::Len => return Ok(Some(builder.terms.int(elements.len()))),
        SeqOp::Nth => return Ok(position(1).and_then(|position| elements.get(position).copied())),
        SeqOp::IndexOf => {
            let part = builder.terms.args(args[1]);
            builder.budget.spend(elements.len().saturating_mul(part.len()))?;
            let mut starts = position(2).unwrap_or(usize::MAX)..=elements.len();
            let found = starts.find(|&start| elements[start..].starts_with(part));
            return Ok(Some(builder.terms.int(found.map_or(Int::NEG_ONE, Int::from))));
        }
        SeqOp::Concat if elements.len() > MAX_LIST => {
            return Err(Stop::TooLarge("a sequence has more than 2^20 elements"));
        }
        SeqOp::Concat => elements.extend_from_slice(builder.terms.args(args[1])),
        SeqOp::Extract => {
            let count = if number(2) < Int::ZERO { 0 } else { position(2).unwrap_or(usize::MAX) };
            elements = elements.into_iter().skip(position(1).unwrap_or(usize::MAX)).take(count).collect();
        }
        SeqOp::Reverse => elements.reverse(),
        SeqOp::List => unreachable!("a list is a value"),
    }
    Ok(Some(builder.list(sort, &elements)))
}
