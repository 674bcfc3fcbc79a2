//! A type for each sort. The functions mean what they mean in SMT-LIB 2.6.

use std::ops::{Add, BitAnd, BitOr, Mul, Neg, Not, Sub};

use smtlib::Function;
use terms::{Op, Sort, Term, Terms};

use super::expr::{Expr, Head};

/// A string term. Its characters are the code points from 0 to 0x2FFFF. `+` concatenates.
#[derive(Clone, Debug)]
pub struct Str(pub(super) Expr);

/// An integer term, of unbounded size. It has `+`, `-` and `*`.
#[derive(Clone, Debug)]
pub struct Int(pub(super) Expr);

/// A formula. It has `&`, `|` and `!`.
#[derive(Clone, Debug)]
pub struct Bool(pub(super) Expr);

/// A regular language. `+` concatenates, `|` unites, `&` intersects and `!` complements.
#[derive(Clone, Debug)]
pub struct Regex(Expr);

/// Which of the matches that start leftmost is replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Match {
    /// As in SMT-LIB. Replacing all skips empty matches.
    Shortest,
    /// As in POSIX. When all are replaced and the pattern matches the empty word, the character after
    /// each match is copied.
    Longest,
}

/// Methods that are SMT-LIB functions of `self` and the other arguments, in this order.
macro_rules! methods {
    ($($(#[$doc:meta])* $method:ident($($arg:ident: $sort:ident),*) -> $result:ident = $name:literal;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $method(&self $(, $arg: impl Into<$sort>)*) -> $result {
            $result(Expr::call($name, [self.0.clone() $(, $arg.into().0)*]))
        }
    )*};
}

/// What terms of every sort have.
macro_rules! common {
    ($sort:ident: $($operator:ident::$method:ident = $name:literal),*) => {
        impl $sort {
            methods! {
                /// Whether the two are equal.
                equals(other: $sort) -> Bool = "=";
                /// Whether the two differ.
                differs_from(other: $sort) -> Bool = "distinct";
            }

            /// `then` where `test` holds, and `otherwise` where it does not.
            #[must_use]
            pub fn ite(test: impl Into<Bool>, then: impl Into<Self>, otherwise: impl Into<Self>) -> Self {
                Self(Expr::call("ite", [test.into().0, then.into().0, otherwise.into().0]))
            }
        }

        impl From<&$sort> for $sort {
            fn from(term: &$sort) -> Self {
                term.clone()
            }
        }

        $(common!(@binary $sort, $sort, $operator, $method, $name);)*
        $(common!(@binary &$sort, $sort, $operator, $method, $name);)*
    };
    (@binary $left:ty, $sort:ident, $operator:ident, $method:ident, $name:literal) => {
        impl<T: Into<$sort>> $operator<T> for $left {
            type Output = $sort;

            fn $method(self, other: T) -> $sort {
                $sort(Expr::call($name, [$sort::from(self).0, other.into().0]))
            }
        }
    };
}

macro_rules! unary {
    ($sort:ident: $operator:ident::$method:ident = $name:literal for $($operand:ty),*) => {$(
        impl $operator for $operand {
            type Output = $sort;

            fn $method(self) -> $sort {
                $sort(Expr::call($name, [$sort::from(self).0]))
            }
        }
    )*};
}

common!(Str: Add::add = "str.++");
common!(Int: Add::add = "+", Sub::sub = "-", Mul::mul = "*");
common!(Bool: BitAnd::bitand = "and", BitOr::bitor = "or");
common!(Regex: Add::add = "re.++", BitAnd::bitand = "re.inter", BitOr::bitor = "re.union");
unary!(Int: Neg::neg = "-" for Int, &Int);
unary!(Bool: Not::not = "not" for Bool, &Bool);
unary!(Regex: Not::not = "re.comp" for Regex, &Regex);

pub(super) fn leaf(head: Head) -> Expr {
    Expr::new(head, Vec::new())
}

impl Str {
    /// The string variable with this name.
    pub fn var(name: impl Into<String>) -> Self {
        Self(leaf(Head::Variable(Sort::String, name.into())))
    }

    methods! {
        /// The number of characters.
        len() -> Int = "str.len";
        /// The character at `index`, counted from 0; empty if there is none.
        at(index: Int) -> Str = "str.at";
        /// At most `count` characters from `start` on; empty if `start` is outside the string.
        substr(start: Int, count: Int) -> Str = "str.substr";
        /// Whether `part` occurs in the string.
        contains(part: Str) -> Bool = "str.contains";
        /// The first position of `part` at `from` or later; -1 if there is none.
        index_of(part: Str, from: Int) -> Int = "str.indexof";
        /// Whether the whole string is in `language`.
        is_in(language: Regex) -> Bool = "str.in_re";
        /// Whether the string comes before `other`, by code points.
        lt(other: Str) -> Bool = "str.<";
        /// Whether the string comes before `other` or equals it.
        le(other: Str) -> Bool = "str.<=";
        /// The string with `by` for the first occurrence of `pattern`.
        replace(pattern: Str, by: Str) -> Str = "str.replace";
        /// The string with `by` for each occurrence of `pattern`. An empty pattern changes nothing.
        replace_all(pattern: Str, by: Str) -> Str = "str.replace_all";
        /// The string backwards.
        reverse() -> Str = "str.rev";
        /// The number that the decimal digits spell; -1 for any other string.
        to_int() -> Int = "str.to_int";
        /// The code point of the only character; -1 for a string of another length.
        to_code() -> Int = "str.to_code";
    }

    /// Whether the string starts with `prefix`.
    #[must_use]
    pub fn starts_with(&self, prefix: impl Into<Str>) -> Bool {
        Bool(Expr::call("str.prefixof", [prefix.into().0, self.0.clone()]))
    }

    /// Whether the string ends with `suffix`.
    #[must_use]
    pub fn ends_with(&self, suffix: impl Into<Str>) -> Bool {
        Bool(Expr::call("str.suffixof", [suffix.into().0, self.0.clone()]))
    }

    /// The string with `by` for the first match of `pattern`.
    #[must_use]
    pub fn replace_re(&self, pattern: impl Into<Regex>, choice: Match, by: impl Into<Str>) -> Str {
        let name = if choice == Match::Longest { "str.replace_re_longest" } else { "str.replace_re" };
        Str(Expr::call(name, [self.0.clone(), pattern.into().0, by.into().0]))
    }

    /// The string with `by` for each match of `pattern`, from left to right.
    #[must_use]
    pub fn replace_re_all(&self, pattern: impl Into<Regex>, choice: Match, by: impl Into<Str>) -> Str {
        let name = if choice == Match::Longest { "str.replace_re_longest_all" } else { "str.replace_re_all" };
        Str(Expr::call(name, [self.0.clone(), pattern.into().0, by.into().0]))
    }

    /// The decimal digits of `number`; empty if it is negative.
    pub fn from_int(number: impl Into<Int>) -> Self {
        Self(Expr::call("str.from_int", [number.into().0]))
    }

    /// The character with this code point; empty if there is none.
    pub fn from_code(code: impl Into<Int>) -> Self {
        Self(Expr::call("str.from_code", [code.into().0]))
    }
}

impl From<&str> for Str {
    fn from(text: &str) -> Self {
        Self(leaf(Head::Word(automata::chars(text))))
    }
}

impl From<String> for Str {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<char> for Str {
    fn from(char: char) -> Self {
        Self(leaf(Head::Word(vec![char.into()])))
    }
}

impl Int {
    /// The integer variable with this name.
    pub fn var(name: impl Into<String>) -> Self {
        Self(leaf(Head::Variable(Sort::Int, name.into())))
    }

    methods! {
        /// `<`
        lt(other: Int) -> Bool = "<";
        /// `<=`
        le(other: Int) -> Bool = "<=";
        /// `>`
        gt(other: Int) -> Bool = ">";
        /// `>=`
        ge(other: Int) -> Bool = ">=";
        /// The quotient that leaves a remainder that is not negative.
        div_euclid(divisor: Int) -> Int = "div";
        /// The remainder, which is not negative.
        rem_euclid(divisor: Int) -> Int = "mod";
        /// The absolute value.
        abs() -> Int = "abs";
    }
}

macro_rules! from_numbers {
    ($($number:ty),*) => {$(
        impl From<$number> for Int {
            fn from(number: $number) -> Self {
                Self(leaf(Head::Number(number as i128)))
            }
        }
    )*};
}

from_numbers!(i32, u32, i64, u64, usize, i128);

impl Bool {
    /// The Boolean variable with this name.
    pub fn var(name: impl Into<String>) -> Self {
        Self(leaf(Head::Variable(Sort::Bool, name.into())))
    }

    /// Whether every one of `parts` holds.
    pub fn all(parts: impl IntoIterator<Item = impl Into<Bool>>) -> Self {
        Self(Expr::call("and", Vec::from_iter(parts.into_iter().map(|part| part.into().0))))
    }

    /// Whether at least one of `parts` holds.
    pub fn any(parts: impl IntoIterator<Item = impl Into<Bool>>) -> Self {
        Self(Expr::call("or", Vec::from_iter(parts.into_iter().map(|part| part.into().0))))
    }

    methods! {
        /// Whether `conclusion` holds where this does.
        implies(conclusion: Bool) -> Bool = "=>";
    }
}

impl From<bool> for Bool {
    fn from(value: bool) -> Self {
        Self(leaf(Head::Constant(if value { |_| Term::TRUE } else { |_| Term::FALSE })))
    }
}

impl Regex {
    /// The language of this one word.
    pub fn word(word: impl Into<Str>) -> Self {
        Self(Expr::call("str.to_re", [word.into().0]))
    }

    /// One character from `first` to `last`, both included.
    pub fn range(first: char, last: char) -> Self {
        Self(Expr::call("re.range", [Str::from(first).0, Str::from(last).0]))
    }

    /// Any one character.
    pub fn any_char() -> Self {
        Self(leaf(Head::Constant(|terms| terms.app(Op::ReAllChar, &[]))))
    }

    /// Every word.
    pub fn all() -> Self {
        Self(leaf(Head::Constant(Terms::re_all)))
    }

    /// No word.
    pub fn none() -> Self {
        Self(leaf(Head::Constant(|terms| terms.app(Op::ReNone, &[]))))
    }

    methods! {
        /// Any number of repetitions.
        star() -> Regex = "re.*";
        /// One repetition or more.
        plus() -> Regex = "re.+";
        /// This language and the empty word.
        optional() -> Regex = "re.opt";
    }

    /// From `min` to `max` repetitions; `None` is no bound.
    #[must_use]
    pub fn repeat(&self, min: u64, max: Option<u64>) -> Self {
        Self(Expr::new(Head::Function(Function::Loop(min, max)), vec![self.0.clone()]))
    }
}
