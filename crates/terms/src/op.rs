//! Sorts and operators. What SMT-LIB defines by abbreviation (`=>`, `-`, `str.at`, `re.+`) has no operator.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    String,
    Regex,
}

/// The replace functions. Their arguments are the subject, the pattern and the replacement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Replace {
    /// `str.replace`
    Word,
    /// `str.replace_all`
    WordAll,
    /// `str.replace_re`
    Shortest,
    /// `str.replace_re_all`
    ShortestAll,
    /// `str.replace_re_longest`
    Longest,
    /// `str.replace_re_longest_all`
    LongestAll,
}

/// Arguments stand in SMT-LIB's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Bool(bool),
    /// An index into the store's numbers: see [`crate::Terms::as_int`].
    Int(u32),
    /// An index into the store's words: see [`crate::Terms::as_word`].
    Word(u32),
    /// Variables have no name here, only a number.
    Var(u32, Sort),

    Not,
    And,
    Or,
    Ite,
    /// Two arguments of any one sort.
    Eq,

    /// Two arguments.
    Le,
    Add,
    Mul,
    /// Two arguments.
    Div,
    Mod,
    Abs,

    Concat,
    Len,
    /// `str.<=`, on two arguments.
    LexLe,
    Substr,
    PrefixOf,
    SuffixOf,
    Contains,
    IndexOf,
    Replace(Replace),
    ToCode,
    FromCode,
    ToInt,
    FromInt,
    Reverse,
    InRe,

    ReNone,
    ReAllChar,
    ToRe,
    /// Two string arguments.
    ReRange,
    ReConcat,
    ReUnion,
    ReInter,
    ReComp,
    /// The least and the greatest number of repetitions; `None` is no bound.
    ReLoop(u32, Option<u32>),
}

impl Op {
    /// The sort of the result; `None` for `Ite`, whose branches decide.
    pub fn sort(self) -> Option<Sort> {
        use Op::*;
        Some(match self {
            Ite => return None,
            Var(_, sort) => sort,
            Bool(_) | Not | And | Or | Eq | Le | LexLe | PrefixOf | SuffixOf | Contains | InRe => Sort::Bool,
            Int(_) | Add | Mul | Div | Mod | Abs | Len | IndexOf | ToCode | ToInt => Sort::Int,
            Word(_) | Concat | Substr | Replace(_) | FromCode | FromInt | Reverse => Sort::String,
            ReNone | ReAllChar | ToRe | ReRange | ReConcat | ReUnion | ReInter | ReComp | ReLoop(..) => {
                Sort::Regex
            }
        })
    }
}
