//! Character sets, expressions, automata and their lengths, against plain definitions.

mod charsets;
mod expression;
mod lengths;
mod regular;
