//! The theory's functions: the sorts that each takes, and the term that it stands for.

use budget::Stop;
use terms::{Op, Replace, Sort, Term, Terms};

use super::misuse::{Misuse, check};

/// `distinct` stands for a disequality of each pair.
const MAX_DISTINCT: usize = 2000;

#[derive(Clone, Copy, Debug)]
pub enum Function {
    /// An operator with these arguments.
    Fixed(Op, &'static [Sort]),
    /// An operator with any number of arguments of one sort.
    Associative(Op, Sort),
    /// A chain of comparisons by the weak order `op`.
    Order {
        op: Op,
        sort: Sort,
        strict: bool,
        reversed: bool,
    },
    Not,
    Xor,
    Implies,
    Ite,
    Equal,
    Distinct,
    Minus,
    Divide,
    Divisible(u64),
    At,
    IndexOf,
    LastIndexOf,
    IndexOfMatch,
    Update,
    /// z3's `rem`, which has the sign of the divisor.
    Remainder,
    /// cvc5's `div_total` and `mod_total`, which fix their values for the divisor zero.
    Total(Op),
    IsDigit,
    Difference,
    Loop(u64, Option<u64>),
    /// The older `(re.loop r min max)`.
    LoopWithBounds,
}

impl Function {
    fn check(self, terms: &Terms, args: &[Term]) -> Result<(), Misuse> {
        const MANY: usize = usize::MAX;
        let sort_of = |index: usize| args.get(index).map_or(Sort::Bool, |&arg| terms.sort(arg));
        let (sorts, min, max): (&[Sort], _, _) = match self {
            Self::Fixed(_, sorts) => (sorts, sorts.len(), sorts.len()),
            Self::Associative(op, sort) => (&[sort], usize::from(!matches!(op, Op::And | Op::Or)), MANY),
            Self::Order { sort, .. } => (&[sort], 2, MANY),
            Self::Not => (&[Sort::Bool], 1, 1),
            Self::Xor | Self::Implies => (&[Sort::Bool], 2, MANY),
            Self::Ite => (&[Sort::Bool, sort_of(1)], 3, 3),
            Self::Equal => (&[sort_of(0)], 2, MANY),
            Self::Distinct => (&[sort_of(0)], 1, MANY),
            Self::Minus => (&[Sort::Int], 1, MANY),
            Self::Divide => (&[Sort::Int], 2, MANY),
            Self::Divisible(_) => (&[Sort::Int], 1, 1),
            Self::At => (&[Sort::String, Sort::Int], 2, 2),
            Self::IndexOf => (&[Sort::String, Sort::String, Sort::Int], 2, 3),
            Self::LastIndexOf => (&[Sort::String], 2, 2),
            Self::IndexOfMatch => (&[Sort::String, Sort::Regex, Sort::Int], 3, 3),
            Self::Update => (&[Sort::String, Sort::Int, Sort::String], 3, 3),
            Self::Remainder | Self::Total(_) => (&[Sort::Int], 2, 2),
            Self::IsDigit => (&[Sort::String], 1, 1),
            Self::Difference => (&[Sort::Regex], 2, MANY),
            Self::Loop(..) => (&[Sort::Regex], 1, 1),
            Self::LoopWithBounds => (&[Sort::Regex, Sort::Int], 2, 3),
        };
        check(terms, args, sorts, min, max)
    }

    pub fn apply(self, terms: &mut Terms, args: &[Term]) -> Result<Term, Misuse> {
        self.check(terms, args)?;
        Ok(match self {
            Self::Associative(op, _) if args.is_empty() => terms.bool(op == Op::And),
            Self::Associative(..) if args.len() == 1 => args[0],
            Self::Fixed(op, _) | Self::Associative(op, _) => terms.app(op, args),
            Self::Order { op, strict, reversed, .. } => chain(terms, args, |terms, left, right| {
                let weak = terms.app(op, &if strict == reversed { [left, right] } else { [right, left] });
                if strict { terms.not(weak) } else { weak }
            }),
            Self::Not => terms.not(args[0]),
            Self::Xor => args[1..].iter().fold(args[0], |left, &right| differ(terms, left, right)),
            Self::Implies => {
                let mut cases: Vec<Term> = args[..args.len() - 1].iter().map(|&arg| terms.not(arg)).collect();
                cases.extend(args.last());
                terms.or(&cases)
            }
            Self::Ite => terms.app(Op::Ite, args),
            Self::Equal => chain(terms, args, Terms::eq),
            Self::Distinct => distinct(terms, args)?,
            Self::Minus if args.len() == 1 => terms.scale(-1, args[0]),
            Self::Minus => with_rest(terms, Op::Add, args, |terms, arg| terms.scale(-1, arg)),
            Self::Divide => args[1..].iter().fold(args[0], |left, &right| terms.app(Op::Div, &[left, right])),
            Self::Divisible(divisor) => {
                let (divisor, zero) = (terms.int(divisor), terms.int(0));
                let remainder = terms.app(Op::Mod, &[args[0], divisor]);
                terms.eq(remainder, zero)
            }
            Self::At => {
                let one = terms.int(1);
                terms.app(Op::Substr, &[args[0], args[1], one])
            }
            Self::IndexOf => {
                let from = args.get(2).copied().unwrap_or_else(|| terms.int(0));
                terms.app(Op::IndexOf, &[args[0], args[1], from])
            }
            Self::LastIndexOf => last_index_of(terms, args[0], args[1]),
            Self::IndexOfMatch => index_of_match(terms, args[0], args[1], args[2]),
            Self::Update => update(terms, args[0], args[1], args[2]),
            Self::Remainder => {
                let (zero, remainder) = (terms.int(0), terms.app(Op::Mod, args));
                let (is_positive, negated) = (terms.le(zero, args[1]), terms.scale(-1, remainder));
                terms.ite(is_positive, remainder, negated)
            }
            Self::Total(op) => {
                let (zero, usual) = (terms.int(0), terms.app(op, args));
                let by_zero = terms.eq(args[1], zero);
                terms.ite(by_zero, if op == Op::Div { zero } else { args[0] }, usual)
            }
            Self::IsDigit => {
                let ends = [terms.text("0"), terms.text("9")];
                let digit = terms.app(Op::ReRange, &ends);
                terms.app(Op::InRe, &[args[0], digit])
            }
            Self::Difference => {
                with_rest(terms, Op::ReInter, args, |terms, arg| terms.app(Op::ReComp, &[arg]))
            }
            Self::Loop(min, max) => repeat(terms, args[0], min, max),
            Self::LoopWithBounds => {
                let bound = |index: usize| {
                    terms
                        .as_int(args[index])
                        .and_then(|bound| bound.try_into().ok())
                        .ok_or(Misuse::NotABound { index })
                };
                let (min, max) = (bound(1)?, (args.len() == 3).then(|| bound(2)).transpose()?);
                repeat(terms, args[0], min, max)
            }
        })
    }
}

/// The first place in the mirror images is the last.
fn last_index_of(terms: &mut Terms, whole: Term, part: Term) -> Term {
    let (zero, missing) = (terms.int(0), terms.int(-1));
    let mirrored = [terms.app(Op::Reverse, &[whole]), terms.app(Op::Reverse, &[part]), zero];
    let after = [terms.app(Op::IndexOf, &mirrored), terms.length(part)];
    let (is_found, length, passed) = (terms.le(zero, after[0]), terms.length(whole), terms.add(&after));
    let start = terms.sub(length, passed);
    terms.ite(is_found, start, missing)
}

/// What is left when all from the first match on is removed is the text before it.
fn index_of_match(terms: &mut Terms, whole: Term, pattern: Term, from: Term) -> Term {
    let (zero, missing, length) = (terms.int(0), terms.int(-1), terms.length(whole));
    let rest = if from == zero { whole } else { terms.app(Op::Substr, &[whole, from, length]) };
    let (all, empty) = (terms.re_all(), terms.word(&[]));
    let (onwards, anywhere) =
        (terms.app(Op::ReConcat, &[pattern, all]), terms.app(Op::ReConcat, &[all, pattern, all]));
    let before = terms.app(Op::Replace(Replace::Longest), &[rest, onwards, empty]);
    let tests = [terms.le(zero, from), terms.le(from, length), terms.app(Op::InRe, &[rest, anywhere])];
    let (is_found, passed) = (terms.and(&tests), terms.length(before));
    let start = terms.add(&[from, passed]);
    terms.ite(is_found, start, missing)
}

/// Overwrites from `start` on, and keeps the length.
fn update(terms: &mut Terms, whole: Term, start: Term, by: Term) -> Term {
    let (zero, length, count) = (terms.int(0), terms.length(whole), terms.length(by));
    let (room, end) = (terms.sub(length, start), terms.add(&[start, count]));
    let parts = [[whole, zero, start], [by, zero, room], [whole, end, length]]
        .map(|args| terms.app(Op::Substr, &args));
    let tests = [terms.le(zero, start), terms.lt(start, length)];
    let (is_inside, updated) = (terms.and(&tests), terms.concat(&parts));
    terms.ite(is_inside, updated, whole)
}

fn chain(terms: &mut Terms, args: &[Term], link: impl Fn(&mut Terms, Term, Term) -> Term) -> Term {
    if let [left, right] = *args {
        return link(terms, left, right);
    }
    let links: Vec<Term> = args.windows(2).map(|pair| link(terms, pair[0], pair[1])).collect();
    terms.and(&links)
}

/// `op` on the first argument and on each other one after `change`.
fn with_rest(terms: &mut Terms, op: Op, args: &[Term], change: impl Fn(&mut Terms, Term) -> Term) -> Term {
    let mut args = args.to_vec();
    args[1..].iter_mut().for_each(|arg| *arg = change(terms, *arg));
    terms.app(op, &args)
}

fn differ(terms: &mut Terms, left: Term, right: Term) -> Term {
    let same = terms.eq(left, right);
    terms.not(same)
}

fn distinct(terms: &mut Terms, args: &[Term]) -> Result<Term, Misuse> {
    if args.len() > MAX_DISTINCT {
        return Err(Misuse::Stopped(Stop::TooLarge("distinct has more than 2000 arguments")));
    }
    let mut pairs = Vec::new();
    for (index, &left) in args.iter().enumerate() {
        pairs.extend(args[index + 1..].iter().map(|&right| differ(terms, left, right)));
    }
    Ok(terms.and(&pairs))
}

/// The operator counts in 32 bits, so larger bounds become loops of loops.
fn repeat(terms: &mut Terms, body: Term, min: u64, max: Option<u64>) -> Term {
    if max.is_some_and(|max| max < min) {
        return terms.app(Op::ReNone, &[]);
    }
    if let (Ok(min), Ok(max)) = (min.try_into(), max.map(u32::try_from).transpose()) {
        return terms.app(Op::ReLoop(min, max), &[body]);
    }
    const BLOCK: u64 = 1 << 31;
    let mut blocks = |count: u64, optional: bool| {
        let mut times = |body, count| repeat(terms, body, if optional { 0 } else { count }, Some(count));
        let block = times(body, BLOCK);
        [times(block, count / BLOCK), times(body, count % BLOCK)]
    };
    let mut parts = blocks(min, false).to_vec();
    match max {
        Some(max) => parts.extend(blocks(max - min, true)),
        None => parts.push(repeat(terms, body, 0, None)),
    }
    terms.app(Op::ReConcat, &parts)
}
