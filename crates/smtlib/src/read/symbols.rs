//! What the names of a script stand for.

use std::sync::{Arc, Weak};

use automata::pattern::Transform;
use terms::{Sort, Term, Terms};
use theories::Signature;

use super::scope::Scope;
use super::template::Template;
use super::theory::Constructor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declared,
    /// By `define-fun` or `define-const`.
    Defined,
    /// By `:named`.
    Named,
}

#[derive(Clone)]
pub enum Symbol {
    Constant {
        term: Term,
        role: Role,
        line: u32,
    },
    /// A parameter, or a name that `let`, `match` or a quantifier binds.
    Local(Term),
    Template(Arc<Template>),
    /// A function of the signature: one that is declared with parameters, or recursive.
    Function(u32),
    Constructor(Constructor),
    Selector(Constructor, u32),
    /// Its declaration was not carried out. It hides a function of the theory, as the declaration would have.
    Refused,
}

/// A sort with parameters, or `None` for one whose declaration was not carried out.
#[derive(Clone, Copy)]
pub struct SortAlias {
    pub parameters: usize,
    pub sort: Option<Sort>,
}

#[derive(Default)]
pub struct Symbols {
    pub terms: Scope<Symbol>,
    pub sorts: Scope<SortAlias>,
    pub signature: Signature,
    /// Unless this is set, no name of the script can head an application.
    pub has_functions: bool,
    /// Unless this is set, no term has a capture, a look or their kin. It changes no meaning.
    pub has_extras: bool,
    /// The body of a recursive function is being read, so calls stay as they are.
    pub is_defining: bool,
    /// The datatypes whose names stand for their sorts without arguments, as in the older form of their declaration.
    pub implicit_parameters: std::ops::Range<u32>,
    /// The transducers that recursive functions have become, each with a name to show.
    pub transducers: Vec<(Weak<Transform>, String)>,
    /// For each term, the line on which it was first written.
    pub lines: Vec<u32>,
}

impl Symbols {
    pub fn bind(&mut self, name: &[u8], symbol: Symbol) {
        self.has_functions |= !matches!(symbol, Symbol::Constant { .. } | Symbol::Local(_));
        self.terms.push(name, symbol);
    }

    pub fn note_line(&mut self, terms: &Terms, line: u32) {
        self.lines.resize(terms.count(), line);
    }
}
