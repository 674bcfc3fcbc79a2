//! Splits a conjunction into parts that share no variable.

use automata::Numbering;
use terms::Term;

use crate::fact::Fact;

#[derive(Default)]
pub struct Component<'a> {
    pub facts: Vec<&'a Fact>,
    pub variables: Vec<Term>,
}

/// A fact with no variable is a component, and so is each of `loose` that no fact mentions.
pub fn components<'a>(facts: &'a [Fact], loose: &[Term]) -> Vec<Component<'a>> {
    fn find(parents: &mut [usize], mut node: usize) -> usize {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    }
    // The facts are the first nodes, and the variables follow.
    let (mut variables, mut parents) = (Numbering::default(), (0..facts.len()).collect::<Vec<_>>());
    let mentions = facts
        .iter()
        .enumerate()
        .flat_map(|(index, fact)| fact.constraint.variables().map(move |variable| (Some(index), variable)));
    for (fact, variable) in mentions.chain(loose.iter().map(|&variable| (None, variable))) {
        let (number, new) = variables.insert(variable);
        let node = facts.len() + number as usize;
        parents.extend(new.then_some(node));
        let (first, second) = (find(&mut parents, fact.unwrap_or(node)), find(&mut parents, node));
        parents[first.max(second)] = first.min(second);
    }
    let (mut roots, mut components) = (Numbering::default(), Vec::<Component>::new());
    for node in 0..parents.len() {
        let (number, new) = roots.insert(find(&mut parents, node));
        components.extend(new.then(Component::default));
        match facts.get(node) {
            Some(fact) => components[number as usize].facts.push(fact),
            None => components[number as usize].variables.push(variables[(node - facts.len()) as u32]),
        }
    }
    components
}
