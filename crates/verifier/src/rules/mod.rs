//! The rules. Each is given a clause, and succeeds only if every model of the query makes one of its
//! literals true. Most show that by assuming that all the literals are false.

pub mod axioms;
pub(crate) mod boolean;
pub mod chains;
pub(crate) mod equality;
pub(crate) mod linear;
pub(crate) mod regular;
