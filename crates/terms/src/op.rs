//! Sorts and operators. What SMT-LIB defines by abbreviation (`=>`, `-`, `str.at`, `re.+`) has no operator.

use automata::pattern::Piece;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    String,
    Regex,
    /// An index into the signature of the crate `theories`, which removes such terms before the search.
    Other(u16),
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

/// What a pattern of a programming language has beyond a regular expression. The reader turns such
/// patterns into transforms and plain expressions; a look or a piece that is left has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Note {
    Capture(u32),
    /// On a loop.
    Lazy,
    Look {
        behind: bool,
        negated: bool,
    },
    /// A part of the subject, in a replacement. The argument is the empty word's language.
    Piece(Piece),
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
    /// An index into the store's transforms: see [`crate::Terms::as_transform`]. The arguments are the
    /// subject and then the inserted words.
    Transform(u32),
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
    /// One argument.
    ReNote(Note),

    /// A symbol of the crate `theories`, and the sort of its result. It never reaches the evaluator,
    /// the rewriter or the search.
    Other(u32, Sort),
}

impl Op {
    /// The sort of the result; `None` for `Ite`, whose branches decide.
    pub fn sort(self) -> Option<Sort> {
        use Op::*;
        Some(match self {
            Ite => return None,
            Var(_, sort) | Other(_, sort) => sort,
            Bool(_) | Not | And | Or | Eq | Le | LexLe | PrefixOf | SuffixOf | Contains | InRe => Sort::Bool,
            Int(_) | Add | Mul | Div | Mod | Abs | Len | IndexOf | ToCode | ToInt => Sort::Int,
            Word(_) | Concat | Substr | Replace(_) | FromCode | FromInt | Reverse | Transform(_) => {
                Sort::String
            }
            ReNone | ReAllChar | ToRe | ReRange | ReConcat | ReUnion | ReInter | ReComp | ReLoop(..)
            | ReNote(_) => Sort::Regex,
        })
    }
}
