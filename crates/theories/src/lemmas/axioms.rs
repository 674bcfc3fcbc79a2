//! What is said of a term as soon as it has an image. An axiom has only simpler terms that need one.

use budget::Result;
use terms::{Op, Sort, Term};

use super::sequences::{self, at_least};
use crate::build::Builder;
use crate::lower::Detail;
use crate::signature::{Kind, RealOp, SeqOp, Symbol};

pub fn axiom(builder: &mut Builder, term: Term, detail: Detail) -> Result<Term> {
    let Some(symbol) = builder.symbol(term) else {
        return if detail == Detail::Outline { outline(builder, term) } else { Ok(Term::TRUE) };
    };
    let args = builder.args(term);
    Ok(match symbol {
        Symbol::Construct(constructor) => constructed(builder, term, constructor)?,
        Symbol::Tag => {
            let count = builder.signature.constructors(builder.sort(args[0])).len();
            let count = builder.terms.int(count);
            builder.below(term, count)
        }
        Symbol::Size if builder.signature.is_enumeration(builder.sort(args[0])) => builder.equals(term, 1),
        Symbol::Size => at_least(builder, term, 1),
        Symbol::Write => {
            let read = builder.read(term, args[1]);
            builder.terms.eq(read, args[2])
        }
        Symbol::Real(op) => real(builder, op, term)?,
        Symbol::Seq(SeqOp::Nth) if builder.sort(args[0]) == Sort::String => {
            let (one, length) = (builder.terms.int(1), builder.terms.length(args[0]));
            let letter = builder.terms.app(Op::Substr, &[args[0], args[1], one]);
            let codes = [builder.code(term)?, builder.terms.app(Op::ToCode, &[letter])];
            let (inside, same) = (builder.below(args[1], length), builder.terms.eq(codes[0], codes[1]));
            builder.terms.implies(inside, same)
        }
        Symbol::Seq(op) => sequences::axiom(builder, op, term)?,
        _ => Term::TRUE,
    })
}

/// Its tag, its fields, and its size, which rules out cycles.
fn constructed(builder: &mut Builder, term: Term, constructor: u32) -> Result<Term> {
    if builder.signature.is_enumeration(builder.sort(term)) {
        return Ok(Term::TRUE);
    }
    let tag = builder.app(Symbol::Tag, Sort::Int, &[term]);
    let (mut facts, mut sizes) = (vec![builder.equals(tag, constructor)], vec![builder.terms.int(1)]);
    for (field, value) in (0..).zip(builder.args(term)) {
        let selected = builder.app(Symbol::Select(constructor, field), builder.sort(value), &[term]);
        facts.push(builder.terms.eq(selected, value));
        if matches!(builder.kind(value), Some(Kind::Datatype(..))) {
            sizes.push(builder.size(value));
        }
    }
    let (size, sum) = (builder.size(term), builder.terms.add(&sizes));
    facts.push(builder.terms.eq(size, sum));
    Ok(builder.terms.and(&facts))
}

fn real(builder: &mut Builder, op: RealOp, term: Term) -> Result<Term> {
    let (args, zero) = (builder.args(term), builder.whole_real(0)?);
    let facts = match op {
        RealOp::Floor => {
            let (low, one) = (builder.real(RealOp::FromInt, &[term])?, builder.whole_real(1)?);
            let high = builder.real(RealOp::Add, &[low, one])?;
            let too_low = builder.real(RealOp::Le, &[high, args[0]])?;
            vec![builder.real(RealOp::Le, &[low, args[0]])?, builder.terms.not(too_low)]
        }
        RealOp::Div if args[1] != zero => {
            let product = builder.real(RealOp::Mul, &[term, args[1]])?;
            let cases = [builder.terms.eq(args[1], zero), builder.terms.eq(product, args[0])];
            vec![builder.terms.or(&cases)]
        }
        RealOp::Mul if builder.as_ratio(args[0]).is_none() => {
            let [is_zero, left_zero, right_zero] =
                [term, args[0], args[1]].map(|it| builder.terms.eq(it, zero));
            let some_zero = builder.terms.or(&[left_zero, right_zero]);
            let mut sign = |real| builder.real(RealOp::Le, &[zero, real]);
            let signs = [sign(term)?, sign(args[0])?, sign(args[1])?];
            let alike = builder.terms.eq(signs[1], signs[2]);
            let signed = builder.terms.eq(signs[0], alike);
            vec![builder.terms.eq(is_zero, some_zero), builder.terms.or(&[some_zero, signed])]
        }
        _ => Vec::new(),
    };
    Ok(builder.terms.and(&facts))
}

/// The little that an outline knows of strings: values of constants, lengths, and the top of a language.
fn outline(builder: &mut Builder, term: Term) -> Result<Term> {
    let (op, args) = (builder.terms.op(term), builder.args(term));
    let length = match op {
        Op::Word(_) => builder.fold(Op::Len, &[term])?,
        Op::Concat => {
            let lengths: Vec<Term> = args.iter().map(|&part| builder.terms.length(part)).collect();
            builder.terms.add(&lengths)
        }
        Op::Substr => {
            let whole = builder.terms.length(args[0]);
            sequences::extracted_length(builder, whole, args[1], args[2])
        }
        Op::Len => {
            let (empty, is_zero) = (builder.terms.word(&[]), builder.equals(term, 0));
            let is_empty = builder.terms.eq(args[0], empty);
            let facts = [at_least(builder, term, 0), builder.terms.implies(is_zero, is_empty)];
            return Ok(builder.terms.and(&facts));
        }
        Op::InRe => return Ok(membership(builder, term, args[0], args[1])),
        _ => return Ok(Term::TRUE),
    };
    let own = builder.terms.length(term);
    Ok(builder.terms.eq(own, length))
}

fn membership(builder: &mut Builder, holds: Term, string: Term, language: Term) -> Term {
    let terms = &mut *builder.terms;
    let (op, parts) = (terms.op(language), terms.args(language).to_vec());
    let mut members = || parts.iter().map(|&part| terms.app(Op::InRe, &[string, part])).collect::<Vec<_>>();
    let meaning = match op {
        Op::ToRe => terms.eq(string, parts[0]),
        Op::ReUnion | Op::ReInter | Op::ReComp => {
            let members = members();
            match op {
                Op::ReUnion => terms.or(&members),
                Op::ReInter => terms.and(&members),
                _ => terms.not(members[0]),
            }
        }
        Op::ReLoop(min, max) if max.is_none_or(|max| max >= min.max(1)) => {
            let (once, empty) = (members()[0], terms.word(&[]));
            let star = terms.app(Op::ReLoop(0, None), &parts);
            let (in_star, is_empty) = (terms.app(Op::InRe, &[string, star]), terms.eq(string, empty));
            let mut facts = vec![terms.implies(holds, in_star)];
            facts.extend((min == 0).then(|| terms.implies(is_empty, holds)));
            facts.extend((min <= 1).then(|| terms.implies(once, holds)));
            return terms.and(&facts);
        }
        _ => return Term::TRUE,
    };
    terms.eq(holds, meaning)
}
