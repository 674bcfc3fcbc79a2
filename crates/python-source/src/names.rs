//! The one thing in which files and live objects differ: where names lead.

use std::rc::Rc;

use automata::Char;
use engine::{Id, Key, Machine, Members, Run, Value};

use crate::syntax::Source;

pub trait Names {
    /// The module with this absolute name, or `Absent` if there is none.
    fn import(&self, machine: &mut Machine, name: &str) -> Run<Value>;

    /// A submodule that has been imported and is no variable of its package, or `Absent`.
    fn submodule(&self, _machine: &mut Machine, _name: &str) -> Value {
        Value::Absent
    }

    /// What a name that the module lacks means, or `Absent`.
    fn builtin(&self, machine: &mut Machine, name: &str) -> Run<Value>;

    /// The library's own function, which a model can fall back on.
    fn original(&self, machine: &mut Machine, module: &str, name: &str) -> Run<Value>;

    /// The cells of a lazy object that this has made.
    fn members(&self, machine: &mut Machine, object: Id, key: Option<Key>) -> Run<Members>;

    fn source_of(&self, module: Id) -> Option<Rc<Source>>;

    /// A class of letters, if there is an interpreter to ask. See [`crate::unicode`].
    fn letters(&self, _class: &str) -> Option<Vec<(Char, Char)>> {
        None
    }

    /// The letters that a method of `str` changes, with their images, if there is an interpreter to ask.
    fn case_mapping(&self, _method: &str) -> Option<Vec<(Char, Vec<Char>)>> {
        None
    }
}
