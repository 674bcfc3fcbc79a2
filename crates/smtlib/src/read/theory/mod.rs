//! The functions of other theories: the sorts that each takes, and the term that it stands for.

mod bits;
mod declared;
mod numbers;
mod sequences;
mod sorts;

use terms::{Sort, Term};
use theories::{Builder, Kind, Symbol};

pub use bits::literal as bit_literal;
pub use declared::{Constructor, call, construct, select, test};
pub use numbers::decimal;
pub use sorts::{coerced, fitted};

use super::misuse::unfit;
use sorts::{Applied, count};

type Apply = fn(&mut Builder, &str, &[u64], &[Term]) -> Applied;

/// A function, by its name in one of the lists, and its indices.
#[derive(Clone, Debug)]
pub struct Operator {
    name: &'static str,
    indices: Vec<u64>,
    apply: Apply,
}

impl Operator {
    pub fn named(name: &[u8], indices: &[u64]) -> Option<Self> {
        let lists: &[(&'static str, Apply)] = match indices.len() {
            0 => &[
                (bits::NAMES, bits::apply),
                (numbers::NAMES, numbers::apply),
                (sequences::NAMES, sequences::apply),
                ("select store", array),
            ],
            1 => &[(bits::WITH_INDEX, bits::apply), ("at-most at-least", numbers::tally)],
            2 => &[("extract", bits::apply), ("pbeq pble pbge", numbers::tally)],
            _ => &[("pbeq pble pbge", numbers::tally)],
        };
        lists.iter().find_map(|&(names, apply)| {
            let name = names.split_whitespace().find(|known| known.as_bytes() == name)?;
            Some(Self { name, indices: indices.to_vec(), apply })
        })
    }

    pub fn apply(&self, builder: &mut Builder, args: &[Term]) -> Applied {
        (self.apply)(builder, self.name, &self.indices, args)
    }
}

/// What a function of strings or integers means on the sorts of other theories, if anything.
pub fn on_other_sorts(builder: &mut Builder, name: &[u8], args: &[Term]) -> Option<Applied> {
    let name = str::from_utf8(name).ok()?;
    match args.first().and_then(|&first| builder.kind(first)) {
        Some(Kind::Seq(_)) if name.starts_with("seq.") => Some(sequences::apply(builder, name, &[], args)),
        _ => numbers::overloaded(builder, name, args),
    }
}

fn array(builder: &mut Builder, name: &str, _: &[u64], args: &[Term]) -> Applied {
    count(args, if name == "select" { 2 } else { 3 })?;
    let Some(&Kind::Array(index, element)) = builder.kind(args[0]) else { return Err(unfit(0, "an array")) };
    let args = fitted(builder, args, &[builder.sort(args[0]), index, element][..args.len()])?;
    Ok(if let [array, index, element] = args[..] {
        builder.write(array, index, element)
    } else {
        builder.read(args[0], args[1])
    })
}

/// `((as const sort) element)`
pub fn filled(builder: &mut Builder, sort: Sort, args: &[Term]) -> Applied {
    let Some(&Kind::Array(_, element)) = builder.signature.kind(sort) else {
        return Err(unfit(0, "the element of an array sort"));
    };
    let args = fitted(builder, args, &[element])?;
    Ok(builder.app(Symbol::Filled, sort, &args))
}
