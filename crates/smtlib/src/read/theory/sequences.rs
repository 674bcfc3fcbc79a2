//! Sequences, and letters as z3 and OSTRICH have them. A sequence of letters is a string.

use terms::{Op, Sort, Term};
use theories::{BitOp, Builder, Kind, SeqOp};

use super::sorts::{Applied, all_of, count, fitted};
use crate::read::misuse::{Misuse, unfit};

pub const NAMES: &str = "seq.unit seq.nth seq.nth_i char.<= char.to_int char.code char.is_digit char.to_bv char.from_bv \
    char.from-int char.from_int re.charrange str.head str.head_code str.tail str.cons str.from_char str.from.char";

/// z3's bit-vectors for letters.
const LETTER_WIDTH: u64 = 18;

pub fn apply(builder: &mut Builder, name: &str, _: &[u64], args: &[Term]) -> Applied {
    if name == "seq.unit" {
        count(args, 1)?;
        let sort = builder.signature.sort(Kind::Seq(builder.sort(args[0])))?;
        return if sort == Sort::String { word_of(builder, args[0]) } else { Ok(builder.list(sort, args)) };
    }
    match args.first().filter(|&&first| matches!(builder.kind(first), Some(Kind::Seq(_)))) {
        Some(&first) if name.starts_with("seq.") => on_sequences(builder, name, builder.sort(first), args),
        _ => on_letters(builder, name, args),
    }
}

fn word_of(builder: &mut Builder, letter: Term) -> Applied {
    let code = builder.code(letter)?;
    Ok(builder.fold(Op::FromCode, &[code])?)
}

fn on_letters(builder: &mut Builder, name: &str, args: &[Term]) -> Applied {
    let letter = builder.signature.sort(Kind::Char)?;
    let sorts: &[Sort] = match name {
        "seq.nth" | "seq.nth_i" => &[Sort::String, Sort::Int],
        "char.<=" | "re.charrange" => &[letter, letter],
        "char.from-int" | "char.from_int" => &[Sort::Int],
        "char.from_bv" => &[builder.bit_sort(LETTER_WIDTH)?],
        "str.head" | "str.head_code" | "str.tail" => &[Sort::String],
        "str.cons" => &[letter, Sort::String],
        _ => &[letter],
    };
    fitted(builder, args, sorts)?;
    let (first, zero) = (args[0], builder.terms.int(0));
    Ok(match name {
        "seq.nth" | "seq.nth_i" => builder.nth(first, args[1])?,
        "str.head" => builder.nth(first, zero)?,
        "str.head_code" => {
            let head = builder.nth(first, zero)?;
            builder.code(head)?
        }
        "str.tail" => {
            let (one, length) = (builder.terms.int(1), builder.terms.length(first));
            builder.terms.app(Op::Substr, &[first, one, length])
        }
        "str.cons" => {
            let head = word_of(builder, first)?;
            builder.terms.concat(&[head, args[1]])
        }
        "str.from_char" | "str.from.char" => word_of(builder, first)?,
        "re.charrange" => {
            let ends = [word_of(builder, first)?, word_of(builder, args[1])?];
            builder.terms.app(Op::ReRange, &ends)
        }
        "char.from-int" | "char.from_int" => builder.letter(first)?,
        "char.from_bv" => {
            let code = builder.bit_value(first, false);
            builder.letter(code)?
        }
        "char.<=" => {
            let codes = [builder.code(first)?, builder.code(args[1])?];
            builder.terms.le(codes[0], codes[1])
        }
        "char.is_digit" => {
            let (code, low, high) =
                (builder.code(first)?, builder.terms.int(b'0'), builder.terms.int(b'9' + 1));
            builder.within(low, code, high)
        }
        "char.to_bv" => {
            let (code, sort) = (builder.code(first)?, builder.bit_sort(LETTER_WIDTH)?);
            builder.bits(BitOp::FromInt, sort, &[code])
        }
        _ => builder.code(first)?,
    })
}

fn on_sequences(builder: &mut Builder, name: &str, own: Sort, args: &[Term]) -> Applied {
    let sorts: &[Sort] = match name {
        "seq.++" => {
            all_of(builder, args, own)?;
            return Ok(args[1..].iter().fold(args[0], |left, &right| concat(builder, left, right)));
        }
        "seq.len" | "seq.rev" => &[own],
        "seq.nth" | "seq.nth_i" | "seq.at" => &[own, Sort::Int],
        "seq.extract" => &[own, Sort::Int, Sort::Int],
        "seq.contains" | "seq.prefixof" | "seq.suffixof" | "seq.last_indexof" => &[own, own],
        "seq.indexof" => &[own, own, Sort::Int][..args.len().clamp(2, 3)],
        "seq.replace" => &[own, own, own],
        "seq.update" => &[own, Sort::Int, own],
        "seq.replace_all" => return Err(Misuse::Unsupported),
        _ => return Err(unfit(0, "a string")),
    };
    fitted(builder, args, sorts)?;
    let (zero, one) = (builder.terms.int(0), builder.terms.int(1));
    Ok(match name {
        "seq.len" => builder.seq_len(args[0]),
        "seq.rev" => builder.seq(SeqOp::Reverse, args),
        "seq.nth" | "seq.nth_i" => builder.nth(args[0], args[1])?,
        "seq.at" => builder.seq(SeqOp::Extract, &[args[0], args[1], one]),
        "seq.extract" => builder.seq(SeqOp::Extract, args),
        "seq.contains" => builder.seq_contains(args[0], args[1]),
        "seq.prefixof" => builder.seq_occurs(args[1], args[0], zero),
        "seq.suffixof" => builder.seq_suffix_of(args[0], args[1]),
        "seq.indexof" => builder.seq_index_of(args[0], args[1], *args.get(2).unwrap_or(&zero)),
        "seq.last_indexof" => {
            let [whole, part] = [args[0], args[1]].map(|arg| builder.seq(SeqOp::Reverse, &[arg]));
            let after = [builder.seq_index_of(whole, part, zero), builder.seq_len(part)];
            let (is_found, length, passed) =
                (builder.terms.le(zero, after[0]), builder.seq_len(whole), builder.terms.add(&after));
            let start = builder.terms.sub(length, passed);
            builder.terms.ite(is_found, start, after[0])
        }
        "seq.replace" => builder.seq_replace(args[0], args[1], args[2]),
        _ => builder.seq_update(args[0], args[1], args[2]),
    })
}

/// Short lists are joined at once.
fn concat(builder: &mut Builder, left: Term, right: Term) -> Term {
    let is_list = |term| {
        builder.symbol(term) == Some(theories::Symbol::Seq(SeqOp::List))
            && builder.terms.args(term).len() < 256
    };
    if is_list(left) && is_list(right) {
        return builder.list(builder.sort(left), &[builder.args(left), builder.args(right)].concat());
    }
    builder.seq(SeqOp::Concat, &[left, right])
}
