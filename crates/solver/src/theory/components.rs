//! Splits a conjunction into parts that share no variable.

use automata::Numbering;
use terms::Term;

use crate::classes::Classes;
use crate::fact::Fact;

#[derive(Default)]
pub struct Component<'a> {
    pub facts: Vec<&'a Fact>,
    pub variables: Vec<Term>,
}

/// A fact with no variable is a component, and so is each of `loose` that no fact mentions.
pub fn components<'a>(facts: &'a [Fact], loose: &[Term]) -> Vec<Component<'a>> {
    let mut variables = Numbering::default();
    for variable in facts.iter().flat_map(|fact| fact.constraint.variables()).chain(loose.iter().copied()) {
        variables.number(variable);
    }
    // The facts are the first nodes, and the variables follow.
    let count = facts.len() + variables.keys().len();
    let mut classes = Classes::new(count);
    for (index, fact) in facts.iter().enumerate() {
        let mentioned =
            fact.constraint.variables().map(|variable| facts.len() + variables.number(variable) as usize);
        classes.join_all(mentioned.chain([index]));
    }
    let (mut roots, mut components) = (Numbering::default(), Vec::<Component>::new());
    for node in 0..count {
        let (number, new) = roots.insert(classes.find(node));
        if new {
            components.push(Component::default());
        }
        match facts.get(node) {
            Some(fact) => components[number as usize].facts.push(fact),
            None => components[number as usize].variables.push(variables[(node - facts.len()) as u32]),
        }
    }
    components
}
