//! Checks properties of string functions written in other languages. Internal to tinamou.
