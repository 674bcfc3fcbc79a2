//! Sequences that lie inside a regular expression with variables. A word outside the expression is
//! outside each of them, so they make sound exclusions; without loops and complements they are all of it.

use budget::Result;
use terms::{Op, Term};

use crate::tools::Tools;

const MAX_SEQUENCES: usize = 16;
const MAX_FACTORS: usize = 64;
const MAX_DEPTH: usize = 16;
/// A loop is unrolled up to this many times more than it must be.
const EXTRA_ROUNDS: u32 = 2;

/// Each factor is ground, or the `str.to_re` of a string.
type Sequence = Vec<Term>;

pub fn sequences_inside(tools: &mut Tools, regex: Term) -> Result<Vec<Sequence>> {
    sequences(tools, regex, MAX_DEPTH)
}

fn sequences(tools: &mut Tools, regex: Term, depth: usize) -> Result<Vec<Sequence>> {
    let (op, args) = (tools.terms.op(regex), tools.terms.args(regex).to_vec());
    tools.budget.spend(4 + args.len())?;
    let mut found = Vec::new();
    match op {
        _ if op == Op::ToRe || tools.terms.is_ground(regex) => found.push(vec![regex]),
        _ if depth == 0 => {}
        Op::ReUnion => {
            for arg in args {
                found.extend(sequences(tools, arg, depth - 1)?);
            }
        }
        Op::ReConcat => {
            found.push(Sequence::new());
            for arg in args {
                found = product(&found, &sequences(tools, arg, depth - 1)?);
            }
        }
        Op::ReLoop(least, most) if least as usize <= MAX_FACTORS => {
            let (once, mut power) = (sequences(tools, args[0], depth - 1)?, vec![Sequence::new()]);
            for rounds in 0..=most.unwrap_or(u32::MAX).min(least + EXTRA_ROUNDS) {
                tools.budget.spend(MAX_SEQUENCES)?;
                if rounds >= least {
                    found.extend_from_slice(&power);
                }
                power = product(&power, &once);
            }
        }
        _ => {}
    }
    found.truncate(MAX_SEQUENCES);
    Ok(found)
}

fn product(heads: &[Sequence], tails: &[Sequence]) -> Vec<Sequence> {
    let all = heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()));
    all.filter(|sequence| sequence.len() <= MAX_FACTORS).take(MAX_SEQUENCES).collect()
}
