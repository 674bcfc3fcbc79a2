//! The names of the theory: the standard's, the older ones, and those that z3 and cvc5 add.

use terms::{Op, Replace, Sort, Term, Terms};

use super::Function;

const BOOL: Sort = Sort::Bool;
const INT: Sort = Sort::Int;
const STRING: Sort = Sort::String;
const REGEX: Sort = Sort::Regex;

impl Function {
    pub fn named(name: &[u8]) -> Option<Self> {
        use Function::*;
        let by_word = |kind| Fixed(Op::Replace(kind), &[STRING, STRING, STRING]);
        let by_regex = |kind| Fixed(Op::Replace(kind), &[STRING, REGEX, STRING]);
        let order = |op, sort, strict, reversed| Order { op, sort, strict, reversed };
        Some(match name {
            b"not" => Not,
            b"and" => Associative(Op::And, BOOL),
            b"or" => Associative(Op::Or, BOOL),
            b"xor" => Xor,
            b"=>" | b"implies" => Implies,
            b"ite" => Ite,
            b"=" => Equal,
            b"distinct" => Distinct,

            b"<=" => order(Op::Le, INT, false, false),
            b"<" => order(Op::Le, INT, true, false),
            b">=" => order(Op::Le, INT, false, true),
            b">" => order(Op::Le, INT, true, true),
            b"+" => Associative(Op::Add, INT),
            b"-" => Minus,
            b"*" => Associative(Op::Mul, INT),
            b"div" | b"div_total" => Divide,
            b"mod" | b"mod_total" => Fixed(Op::Mod, &[INT, INT]),
            b"abs" => Fixed(Op::Abs, &[INT]),

            b"str.++" | b"seq.++" => Associative(Op::Concat, STRING),
            b"str.len" | b"seq.len" => Fixed(Op::Len, &[STRING]),
            b"str.<=" => order(Op::LexLe, STRING, false, false),
            b"str.<" => order(Op::LexLe, STRING, true, false),
            b"str.at" => At,
            b"str.substr" => Fixed(Op::Substr, &[STRING, INT, INT]),
            b"str.prefixof" => Fixed(Op::PrefixOf, &[STRING, STRING]),
            b"str.suffixof" => Fixed(Op::SuffixOf, &[STRING, STRING]),
            b"str.contains" => Fixed(Op::Contains, &[STRING, STRING]),
            b"str.indexof" => IndexOf,
            b"str.replace" => by_word(Replace::Word),
            b"str.replace_all" | b"str.replaceall" => by_word(Replace::WordAll),
            b"str.replace_re" => by_regex(Replace::Shortest),
            b"str.replace_re_all" => by_regex(Replace::ShortestAll),
            b"str.replace_re_longest" => by_regex(Replace::Longest),
            b"str.replace_re_longest_all" => by_regex(Replace::LongestAll),
            b"str.is_digit" => IsDigit,
            b"str.to_code" => Fixed(Op::ToCode, &[STRING]),
            b"str.from_code" => Fixed(Op::FromCode, &[INT]),
            b"str.to_int" | b"str.to.int" | b"str.to-int" => Fixed(Op::ToInt, &[STRING]),
            b"str.from_int" | b"int.to.str" | b"str.from-int" => Fixed(Op::FromInt, &[INT]),
            b"str.rev" | b"str.reverse" => Fixed(Op::Reverse, &[STRING]),
            b"str.in_re" | b"str.in.re" => Fixed(Op::InRe, &[STRING, REGEX]),

            b"str.to_re" | b"str.to.re" => Fixed(Op::ToRe, &[STRING]),
            b"re.range" => Fixed(Op::ReRange, &[STRING, STRING]),
            b"re.++" => Associative(Op::ReConcat, REGEX),
            b"re.union" => Associative(Op::ReUnion, REGEX),
            b"re.inter" => Associative(Op::ReInter, REGEX),
            b"re.diff" => Difference,
            b"re.comp" | b"re.complement" => Fixed(Op::ReComp, &[REGEX]),
            b"re.*" => Loop(0, None),
            b"re.+" => Loop(1, None),
            b"re.opt" => Loop(0, Some(1)),
            b"re.loop" => LoopWithBounds,
            _ => return None,
        })
    }

    /// The function `(_ name indices...)`.
    pub(super) fn indexed(name: &[u8], indices: &[u64]) -> Option<Self> {
        Some(match (name, indices) {
            (b"re.loop", &[min]) => Self::Loop(min, None),
            (b"re.loop", &[min, max]) => Self::Loop(min, Some(max)),
            (b"re.^", &[count]) => Self::Loop(count, Some(count)),
            (b"divisible", &[divisor @ 1..=u64::MAX]) => Self::Divisible(divisor),
            _ => return None,
        })
    }
}

/// What builds the constant with this name.
pub(super) fn constant(name: &[u8]) -> Option<fn(&mut Terms) -> Term> {
    Some(match name {
        b"true" => |_| Term::TRUE,
        b"false" => |_| Term::FALSE,
        b"re.none" | b"re.nostr" | b"re.empty" => |terms| terms.app(Op::ReNone, &[]),
        b"re.allchar" => |terms| terms.app(Op::ReAllChar, &[]),
        b"re.all" => Terms::re_all,
        b"seq.empty" => |terms| terms.word(&[]),
        _ => return super::extras::constant(name),
    })
}

pub fn is_constant(name: &[u8]) -> bool {
    constant(name).is_some()
}

/// Whether a name that is unknown here means something to other solvers, and so is no slip of the pen.
pub(super) fn is_foreign(name: &[u8]) -> bool {
    const PREFIXES: &str = "bv fp. seq. set. bag. str. re. char. int. real. ff. tuple #x #b";
    const NAMES: &str = "select store concat extract / ^ rem to_real to_int is_int int2bv nat2bv fp exp sin cos sqrt \
                         zero_extend sign_extend const is at-most at-least pbeq pble pbge iand";
    let is_decimal = name[..].first().is_some_and(u8::is_ascii_digit) && name.contains(&b'.');
    is_decimal
        || PREFIXES.split(' ').any(|prefix| name.starts_with(prefix.as_bytes()))
        || NAMES.split(' ').any(|foreign| name == foreign.as_bytes())
}
