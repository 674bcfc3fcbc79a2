//! The theory's functions: the sorts that each takes, and the term that it stands for.

use budget::Stop;
use terms::{Op, Sort, Term, Terms};

use crate::print::sort_name;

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
    IsDigit,
    Difference,
    Loop(u64, Option<u64>),
    /// The older `(re.loop r min max)`.
    LoopWithBounds,
}

/// Why a function does not apply to its arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Misuse {
    Count {
        min: usize,
        max: usize,
        found: usize,
    },
    Sort {
        index: usize,
        expected: Sort,
        found: Sort,
    },
    NotABound {
        index: usize,
    },
    /// The text says what the argument must be.
    Unfit {
        index: usize,
        wanted: String,
    },
    Stopped(Stop),
}

impl Misuse {
    /// The argument at fault.
    pub fn index(&self) -> Option<usize> {
        match *self {
            Self::Sort { index, .. } | Self::NotABound { index } | Self::Unfit { index, .. } => Some(index),
            _ => None,
        }
    }

    pub fn describe(self, function: &str) -> String {
        match self {
            Self::Count { min, max, found } => {
                let wanted = match max {
                    usize::MAX => format!("at least {min}"),
                    _ if max == min => min.to_string(),
                    _ => format!("{min} or {max}"),
                };
                format!(
                    "{function} takes {wanted} argument{}, found {found}",
                    if min == 1 { "" } else { "s" }
                )
            }
            Self::Sort { index, expected, found } => {
                let (expected, found) = (sort_name(expected), sort_name(found));
                format!("argument {} of {function} must be {expected}, found {found}", index + 1)
            }
            Self::NotABound { index } => format!("argument {} of {function} must be a numeral", index + 1),
            Self::Unfit { index, wanted } => format!("argument {} of {function} must be {wanted}", index + 1),
            Self::Stopped(stop) => stop.to_string(),
        }
    }
}

/// Checks for `min` to `max` arguments of `sorts`, whose last repeats.
pub(super) fn check(
    terms: &Terms,
    args: &[Term],
    sorts: &[Sort],
    min: usize,
    max: usize,
) -> Result<(), Misuse> {
    if !(min..=max).contains(&args.len()) {
        return Err(Misuse::Count { min, max, found: args.len() });
    }
    for (index, &arg) in args.iter().enumerate() {
        let (expected, found) = (sorts[index.min(sorts.len() - 1)], terms.sort(arg));
        if expected != found {
            return Err(Misuse::Sort { index, expected, found });
        }
    }
    Ok(())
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
