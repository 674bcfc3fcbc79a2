//! The names of the theory: the standard's, the older ones, and those that z3 and cvc5 add.

use terms::{Op, Replace, Sort, Term, Terms};

use super::extras;
use super::function::Function;
use super::theory::Operator;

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
            b"ite" | b"if" => Ite,
            b"=" | b"iff" => Equal,
            b"distinct" => Distinct,

            b"<=" => order(Op::Le, INT, false, false),
            b"<" => order(Op::Le, INT, true, false),
            b">=" => order(Op::Le, INT, false, true),
            b">" => order(Op::Le, INT, true, true),
            b"+" => Associative(Op::Add, INT),
            b"-" => Minus,
            b"*" => Associative(Op::Mul, INT),
            b"div" => Divide,
            b"div_total" => Total(Op::Div),
            b"mod_total" => Total(Op::Mod),
            b"rem" => Remainder,
            b"mod" => Fixed(Op::Mod, &[INT, INT]),
            b"abs" => Fixed(Op::Abs, &[INT]),

            b"str.++" | b"seq.++" => Associative(Op::Concat, STRING),
            b"str.len" | b"seq.len" => Fixed(Op::Len, &[STRING]),
            b"str.<=" => order(Op::LexLe, STRING, false, false),
            b"str.<" => order(Op::LexLe, STRING, true, false),
            b"str.at" | b"seq.at" => At,
            b"str.substr" | b"seq.extract" => Fixed(Op::Substr, &[STRING, INT, INT]),
            b"str.prefixof" | b"seq.prefixof" => Fixed(Op::PrefixOf, &[STRING, STRING]),
            b"str.suffixof" | b"seq.suffixof" => Fixed(Op::SuffixOf, &[STRING, STRING]),
            b"str.contains" | b"seq.contains" => Fixed(Op::Contains, &[STRING, STRING]),
            b"str.indexof" | b"seq.indexof" => IndexOf,
            b"str.replace" | b"seq.replace" => by_word(Replace::Word),
            b"str.replace_all" | b"str.replaceall" | b"seq.replace_all" => by_word(Replace::WordAll),
            b"str.replace_re" | b"seq.replace_re" | b"str.replacere" => by_regex(Replace::Shortest),
            b"str.replace_re_all" | b"seq.replace_re_all" | b"str.replaceallre" | b"str.replace_all_re" => {
                by_regex(Replace::ShortestAll)
            }
            b"str.replace_re_longest" => by_regex(Replace::Longest),
            b"str.replace_re_longest_all" => by_regex(Replace::LongestAll),
            b"seq.last_indexof" | b"str.last_indexof" => LastIndexOf,
            b"str.indexof_re" => IndexOfMatch,
            b"str.update" | b"seq.update" => Update,
            b"str.is_digit" => IsDigit,
            b"str.to_code" => Fixed(Op::ToCode, &[STRING]),
            b"str.from_code" => Fixed(Op::FromCode, &[INT]),
            b"str.to_int" | b"str.to.int" | b"str.to-int" => Fixed(Op::ToInt, &[STRING]),
            b"str.from_int" | b"int.to.str" | b"str.from-int" => Fixed(Op::FromInt, &[INT]),
            b"str.rev" | b"str.reverse" | b"seq.rev" => Fixed(Op::Reverse, &[STRING]),
            b"str.in_re" | b"str.in.re" | b"seq.in.re" | b"str.in-re" => Fixed(Op::InRe, &[STRING, REGEX]),

            b"str.to_re" | b"str.to.re" | b"seq.to.re" | b"str.to-re" => Fixed(Op::ToRe, &[STRING]),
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
        b"re.eps" => |terms| {
            let empty = terms.word(&[]);
            terms.app(Op::ToRe, &[empty])
        },
        b"seq.empty" | b"str.empty" => |terms| terms.word(&[]),
        _ => return extras::constant(name),
    })
}

pub fn is_constant(name: &[u8]) -> bool {
    constant(name).is_some()
}

/// Whether a function of the theories has this name.
pub fn is_function(name: &[u8]) -> bool {
    Function::named(name).is_some()
        || extras::Extra::named(name).is_some()
        || Operator::named(name, &[]).is_some()
}

/// Whether a name that is unknown here means something to other solvers, and so is no slip of the pen.
pub(super) fn is_foreign(name: &[u8]) -> bool {
    const PREFIXES: &str = "bv fp. seq. set. bag. str. re. char. int. real. ff. tuple";
    const NAMES: &str = "^ fp exp sin cos tan sqrt pi map as-array default iand int.pow2 to_fp lambda union \
                         intersection setminus subset complement insert nil head tail";
    PREFIXES.split(' ').any(|prefix| name.starts_with(prefix.as_bytes()))
        || NAMES.split(' ').any(|foreign| name == foreign.as_bytes())
}
