//! The functions of the theories: their names, their sorts and their terms.

use crate::Result;
use crate::automata::Matching;
use crate::error::{invalid, require};
use crate::term::{Op, Sort, Term, Terms};

const BOOL: Sort = Sort::Bool;
const INT: Sort = Sort::Int;
const STRING: Sort = Sort::String;
const REGEX: Sort = Sort::Regex;

/// The function with this name, if it is one operator on fixed sorts.
fn fixed(name: &str) -> Option<(Op, &'static [Sort])> {
    let matches = |all, longest| Op::ReplaceMatches(Matching { all, longest });
    Some(match name {
        "mod" => (Op::Mod, &[INT, INT]),
        "str.len" => (Op::Length, &[STRING]),
        "str.substr" => (Op::Substring, &[STRING, INT, INT]),
        "str.indexof" => (Op::IndexOf, &[STRING, STRING, INT]),
        "str.contains" => (Op::Contains, &[STRING, STRING]),
        "str.prefixof" => (Op::PrefixOf, &[STRING, STRING]),
        "str.suffixof" => (Op::SuffixOf, &[STRING, STRING]),
        "str.replace" => (Op::Replace, &[STRING, STRING, STRING]),
        "str.replace_all" | "str.replaceall" => (Op::ReplaceAll, &[STRING, STRING, STRING]),
        "str.replace_re" => (matches(false, false), &[STRING, REGEX, STRING]),
        "str.replace_re_all" => (matches(true, false), &[STRING, REGEX, STRING]),
        "str.replace_re_longest" => (matches(false, true), &[STRING, REGEX, STRING]),
        "str.replace_re_longest_all" => (matches(true, true), &[STRING, REGEX, STRING]),
        "str.to_int" | "str.to.int" | "str.to-int" => (Op::ToInt, &[STRING]),
        "str.from_int" | "int.to.str" | "str.from-int" => (Op::FromInt, &[INT]),
        "str.from_code" => (Op::FromCode, &[INT]),
        "str.rev" | "str.reverse" => (Op::Reverse, &[STRING]),
        "str.to_lower" => (Op::ToLower, &[STRING]),
        "str.to_upper" => (Op::ToUpper, &[STRING]),
        "str.in_re" | "str.in.re" => (Op::Member, &[STRING, REGEX]),
        "str.to_re" | "str.to.re" => (Op::OnlyWord, &[STRING]),
        "re.range" => (Op::Range, &[STRING, STRING]),
        "re.none" | "re.nostr" => (Op::Union, &[]),
        "re.allchar" => (Op::AnyLetter, &[]),
        "re.comp" | "re.complement" => (Op::Complement, &[REGEX]),
        "re.*" => (Op::Loop(0, None), &[REGEX]),
        "re.+" => (Op::Loop(1, None), &[REGEX]),
        "re.opt" => (Op::Loop(0, Some(1)), &[REGEX]),
        _ => return None,
    })
}

/// The functions that only certificates and axioms may use.
pub(super) fn auxiliary(terms: &mut Terms, name: &str, args: &[Term]) -> Result<Term> {
    match name {
        "#code" => checked(terms, Op::CodeAt, &[STRING, INT], args),
        "#common" => checked(terms, Op::Common, &[STRING, STRING], args),
        "#count" => checked(terms, Op::Count, &[STRING, STRING], args),
        "#last" if args.is_empty() => terms.number(terms.last_letter.into()),
        _ => invalid(format!("{name} is not known")),
    }
}

pub(super) fn checked(terms: &mut Terms, op: Op, sorts: &[Sort], args: &[Term]) -> Result<Term> {
    require(has_sorts(terms, args, sorts), "a function has the wrong arguments")?;
    terms.apply(op, args)
}

pub(super) fn has_sorts(terms: &Terms, args: &[Term], sorts: &[Sort]) -> bool {
    args.iter().map(|&arg| terms.sort(arg)).eq(sorts.iter().copied())
}

pub(super) fn standard(terms: &mut Terms, name: &str, args: &[Term]) -> Result<Term> {
    if let Some((op, sorts)) = fixed(name)
        && has_sorts(terms, args, sorts)
    {
        if op == Op::Range {
            // OSTRICH reads such an end as one letter, and the standard as four.
            let is_old_escape = |&end| terms.as_word(end).is_some_and(|word| word.starts_with(&[0x5C, 0x78]));
            require(!args.iter().any(is_old_escape), "an end of re.range starts with \\x")?;
        }
        return terms.apply(op, args);
    }
    let sorts: Vec<Sort> = args.iter().map(|&arg| terms.sort(arg)).collect();
    let all = |sort: Sort, least: usize| sorts.len() >= least && sorts.iter().all(|&found| found == sort);
    match (name, &sorts[..]) {
        ("true", []) => Ok(Term::TRUE),
        ("false", []) => Ok(Term::FALSE),
        ("not", [BOOL]) => Ok(!args[0]),
        ("and", _) if all(BOOL, 0) => terms.and(args),
        ("or", _) if all(BOOL, 0) => terms.or(args),
        ("xor", _) if all(BOOL, 2) => from_left(terms, args, |terms, a, b| Ok(!terms.equal(a, b)?)),
        ("=>", _) if all(BOOL, 2) => {
            let last = args.len() - 1;
            terms.or(&(0..=last).map(|index| args[index].negated_if(index < last)).collect::<Vec<_>>())
        }
        ("ite", [BOOL, then, otherwise]) if then == otherwise => terms.ite(args[0], args[1], args[2]),
        ("=", &[sort, ..]) if all(sort, 2) => chain(terms, args, Terms::equal),
        ("distinct", &[sort, ..]) if all(sort, 2) => distinct(terms, args),

        ("<=", _) if all(INT, 2) => chain(terms, args, Terms::less_or_equal),
        (">=", _) if all(INT, 2) => chain(terms, args, |terms, a, b| terms.less_or_equal(b, a)),
        ("<", _) if all(INT, 2) => chain(terms, args, |terms, a, b| Ok(!terms.less_or_equal(b, a)?)),
        (">", _) if all(INT, 2) => chain(terms, args, |terms, a, b| Ok(!terms.less_or_equal(a, b)?)),
        ("+", _) if all(INT, 1) => terms.weighted_sum(0, &vec![1; args.len()], args),
        ("-", [INT]) => terms.weighted_sum(0, &[-1], args),
        ("-", _) if all(INT, 2) => terms.weighted_sum(0, &[vec![1], vec![-1; args.len() - 1]].concat(), args),
        ("*", _) if all(INT, 1) => from_left(terms, args, |terms, a, b| terms.apply(Op::Product, &[a, b])),
        ("div", _) if all(INT, 2) => from_left(terms, args, |terms, a, b| terms.apply(Op::Div, &[a, b])),
        ("abs", [INT]) => {
            let is_negative = terms.apply(Op::AtMost(-1), args)?;
            let negation = terms.weighted_sum(0, &[-1], args)?;
            terms.ite(is_negative, negation, args[0])
        }

        ("str.++", _) if all(STRING, 1) => {
            let empty = terms.word(&[])?;
            args.iter().try_rfold(empty, |rest, &arg| terms.apply(Op::Concat, &[arg, rest]))
        }
        ("str.<=", _) if all(STRING, 2) => {
            chain(terms, args, |terms, a, b| terms.apply(Op::LexAtMost, &[a, b]))
        }
        ("str.<", _) if all(STRING, 2) => {
            chain(terms, args, |terms, a, b| Ok(!terms.apply(Op::LexAtMost, &[b, a])?))
        }
        ("str.at", [STRING, INT]) => {
            let one = terms.number(1)?;
            terms.apply(Op::Substring, &[args[0], args[1], one])
        }
        ("str.indexof", [STRING, STRING]) => {
            let zero = terms.number(0)?;
            terms.apply(Op::IndexOf, &[args[0], args[1], zero])
        }
        ("str.to_code", [STRING]) => to_code(terms, args[0]),
        ("str.is_digit", [STRING]) => {
            let ends = [terms.word(&['0'.into()])?, terms.word(&['9'.into()])?];
            let digit = terms.apply(Op::Range, &ends)?;
            terms.apply(Op::Member, &[args[0], digit])
        }

        ("re.all", []) => {
            let letter = terms.apply(Op::AnyLetter, &[])?;
            terms.apply(Op::Loop(0, None), &[letter])
        }
        ("re.++", _) if all(REGEX, 1) => terms.apply(Op::Sequence, args),
        ("re.union", _) if all(REGEX, 1) => terms.apply(Op::Union, args),
        ("re.inter", _) if all(REGEX, 1) => terms.apply(Op::Intersection, args),
        ("re.diff", _) if all(REGEX, 2) => from_left(terms, args, |terms, kept, taken| {
            let others = terms.apply(Op::Complement, &[taken])?;
            terms.apply(Op::Intersection, &[kept, others])
        }),
        ("re.loop", [REGEX, INT] | [REGEX, INT, INT]) => {
            let bound = |&arg: &Term| match terms.as_number(arg).map(u64::try_from) {
                Some(Ok(bound)) => Ok(bound),
                _ => invalid("a bound of re.loop is no numeral"),
            };
            let op = Op::Loop(bound(&args[1])?, args.get(2).map(bound).transpose()?);
            terms.apply(op, &args[..1])
        }
        _ => invalid(format!("{name} is not known, or not with these arguments")),
    }
}

/// The function `(_ name indices...)`.
pub(super) fn indexed(terms: &mut Terms, name: &str, indices: &[u64], args: &[Term]) -> Result<Term> {
    match (name, indices) {
        ("re.loop", &[least]) => checked(terms, Op::Loop(least, None), &[REGEX], args),
        ("re.loop", &[least, most]) => checked(terms, Op::Loop(least, Some(most)), &[REGEX], args),
        ("re.^", &[count]) => checked(terms, Op::Loop(count, Some(count)), &[REGEX], args),
        ("divisible", &[divisor @ 1..=u64::MAX]) if has_sorts(terms, args, &[INT]) => {
            let divisor = terms.number(divisor.into())?;
            let remainder = terms.apply(Op::Mod, &[args[0], divisor])?;
            terms.apply(Op::AtMost(0), &[remainder])
        }
        _ => invalid(format!("{name} is not known, or not with these arguments")),
    }
}

type Binary = fn(&mut Terms, Term, Term) -> Result<Term>;

fn from_left(terms: &mut Terms, args: &[Term], join: Binary) -> Result<Term> {
    args[1..].iter().try_fold(args[0], |left, &right| join(terms, left, right))
}

fn chain(terms: &mut Terms, args: &[Term], link: Binary) -> Result<Term> {
    let links = args.windows(2).map(|pair| link(terms, pair[0], pair[1])).collect::<Result<Vec<_>>>()?;
    terms.and(&links)
}

fn distinct(terms: &mut Terms, args: &[Term]) -> Result<Term> {
    let mut pairs = Vec::new();
    for (index, &left) in args.iter().enumerate() {
        for &right in &args[index + 1..] {
            terms.meter.spend(1)?;
            pairs.push(!terms.equal(left, right)?);
        }
    }
    terms.and(&pairs)
}

fn to_code(terms: &mut Terms, string: Term) -> Result<Term> {
    let [none, zero, one] = [terms.number(-1)?, terms.number(0)?, terms.number(1)?];
    let length = terms.apply(Op::Length, &[string])?;
    let is_letter = terms.equal(length, one)?;
    let code = terms.apply(Op::CodeAt, &[string, zero])?;
    terms.ite(is_letter, code, none)
}

/// OSTRICH's functions, which only the body of a transducer may use. A letter is read as its code.
///
/// Solvers differ on the head and the tail of "", and on a code outside the alphabet. A new variable stands
/// for such a value, so nothing is concluded from it.
pub(super) fn of_transducers(terms: &mut Terms, name: &str, args: &[Term]) -> Result<Option<Term>> {
    let &[arg] = args else { return Ok(None) };
    let (is_open, value) = match (name, terms.sort(arg)) {
        ("char.code", INT) => return Ok(Some(arg)),
        ("char.from-int", INT) => {
            let last = terms.last_letter.into();
            let outside = [terms.apply(Op::AtMost(-1), args)?, !terms.apply(Op::AtMost(last), args)?];
            (terms.or(&outside)?, arg)
        }
        ("str.head" | "str.head_code", STRING) => (is_empty(terms, arg)?, head(terms, arg)?),
        ("str.tail", STRING) => (is_empty(terms, arg)?, tail(terms, arg)?),
        _ => return Ok(None),
    };
    let any = terms.variable("", terms.sort(value))?;
    terms.ite(is_open, any, value).map(Some)
}

pub(super) fn is_empty(terms: &mut Terms, string: Term) -> Result<Term> {
    let code = head(terms, string)?;
    terms.apply(Op::AtMost(-1), &[code])
}

/// The code of the first letter, or -1.
pub(super) fn head(terms: &mut Terms, string: Term) -> Result<Term> {
    let zero = terms.number(0)?;
    terms.apply(Op::CodeAt, &[string, zero])
}

pub(super) fn tail(terms: &mut Terms, string: Term) -> Result<Term> {
    let (one, length) = (terms.number(1)?, terms.apply(Op::Length, &[string])?);
    terms.apply(Op::Substring, &[string, one, length])
}
