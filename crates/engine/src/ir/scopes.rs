//! Resolves names to variables while a front end lowers a file.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Label, Name, Scope, Var};

struct Open<T> {
    id: u32,
    names: Vec<Name>,
    bindings: FxHashMap<Name, (u32, T)>,
}

/// The scopes around the code at hand. `T` is what the front end knows of a binding.
pub struct Scopes<T> {
    open: Vec<Open<T>>,
    count: u32,
}

impl<T> Default for Scopes<T> {
    fn default() -> Self {
        Self { open: Vec::new(), count: 0 }
    }
}

impl<T> Scopes<T> {
    pub fn enter(&mut self) {
        self.count += 1;
        self.open.push(Open { id: self.count, names: Vec::new(), bindings: FxHashMap::default() });
    }

    pub fn leave(&mut self) -> Rc<Scope> {
        let Open { id, names, .. } = self.open.pop().expect("a scope is open");
        Rc::new(Scope { id, names })
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn label(&mut self) -> Label {
        self.count += 1;
        self.count
    }

    /// A variable of the innermost scope that no name refers to.
    pub fn temporary(&mut self) -> Var {
        self.add("".into())
    }

    fn add(&mut self, name: Name) -> Var {
        let open = self.open.last_mut().expect("a scope is open");
        open.names.push(name.clone());
        Var { scope: open.id, slot: open.names.len() as u32 - 1, name }
    }

    /// Binds `name` in the innermost scope. A name that is bound there already stays as it is.
    pub fn declare(&mut self, name: &str, facts: T) -> Var {
        if let Some((var, _)) = self.find_at(self.depth() - 1, name) {
            return var;
        }
        let var = self.add(name.into());
        self.open.last_mut().expect("a scope is open").bindings.insert(var.name.clone(), (var.slot, facts));
        var
    }

    /// The binding in the scope that has `level` others around it.
    pub fn find_at(&self, level: usize, name: &str) -> Option<(Var, &T)> {
        let open = &self.open[level];
        let (name, (slot, facts)) = open.bindings.get_key_value(name)?;
        Some((Var { scope: open.id, slot: *slot, name: name.clone() }, facts))
    }

    pub fn find(&self, name: &str) -> Option<(Var, &T)> {
        (0..self.depth()).rev().find_map(|level| self.find_at(level, name))
    }
}
