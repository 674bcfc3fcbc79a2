//! Turns facts into nodes and relations, and finds an order in which to eliminate the relations.

use automata::Output;
use rustc_hash::FxHashMap;
use terms::{Term, TermMap};

use super::{Kind, Node, NodeId, Program, Relation, Role};
use crate::classes::Classes;
use crate::fact::{Constraint, Fact, Symbol, letters, lone_variable, runs};
use crate::function::Function;
use crate::tools::Tools;

#[derive(Default)]
pub struct Measure {
    /// The terms that the lengths of some variables must equal. With any, the facts hold no equation.
    pub lengths: TermMap<Term>,
    /// Concatenations are folded where possible: one leaf with counters, and not one for each split.
    pub prefers_counters: bool,
}

#[derive(Default)]
struct Builder<'a> {
    nodes: Vec<Node>,
    merges: Vec<[NodeId; 2]>,
    relations: Vec<Relation>,
    by_side: FxHashMap<&'a [Symbol], NodeId>,
    variables: Vec<(Term, NodeId)>,
}

impl<'a> Builder<'a> {
    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The node of a part or a replacement.
    fn operand(&mut self, tools: &mut Tools, side: &'a [Symbol]) -> NodeId {
        match letters(side) {
            Some(word) => self.add(Node { word: Some(word.into()), ..Node::default() }),
            None => self.node(tools, side),
        }
    }

    fn node(&mut self, tools: &mut Tools, side: &'a [Symbol]) -> NodeId {
        // Each constant has a node of its own, so that two relations never meet in one.
        if let Some(word) = letters(side) {
            return self.add(Node { memberships: vec![tools.regexes().word(&word)], ..Node::default() });
        }
        if let Some(&known) = self.by_side.get(side) {
            return known;
        }
        let node = self.add(Node::default());
        self.by_side.insert(side, node);
        match lone_variable(side) {
            Some(variable) => self.variables.push((variable, node)),
            None => {
                let args = runs(side).map(|run| self.operand(tools, run)).collect();
                self.relations.push(Relation {
                    result: node,
                    kind: Kind::Concat,
                    args,
                    role: Role::Define,
                    reasons: Vec::new(),
                });
            }
        }
        node
    }
}

impl Program {
    pub fn new(tools: &mut Tools, facts: &[&Fact], measure: &Measure) -> Self {
        let (mut builder, mut exact) = (Builder::default(), true);
        for (index, fact) in facts.iter().enumerate() {
            match &fact.constraint {
                Constraint::Member(side, regex) => {
                    let node = builder.node(tools, side);
                    builder.nodes[node].memberships.push(*regex);
                    builder.nodes[node].reasons.push(index);
                }
                Constraint::Equal(left, right) => {
                    let (left, right) = (builder.node(tools, left), builder.node(tools, right));
                    builder.nodes[left].reasons.push(index);
                    builder.merges.push([left, right]);
                }
                Constraint::Apply { result, function, args, .. } => {
                    let (result, mut nodes) =
                        (builder.node(tools, result), vec![builder.node(tools, &args[0])]);
                    nodes.extend(args[1..].iter().map(|arg| builder.operand(tools, arg)));
                    let kind = Kind::Apply(*function);
                    builder.relations.push(Relation {
                        result,
                        kind,
                        args: nodes,
                        role: Role::Define,
                        reasons: vec![index],
                    });
                }
                Constraint::Differ(..) | Constraint::Avoid(..) | Constraint::Code(..) => exact = false,
            }
        }
        let mut classes = Classes::new(builder.nodes.len());
        builder.merges.iter().for_each(|&pair| classes.join_all(pair));
        let roots: Vec<NodeId> = (0..builder.nodes.len()).map(|node| classes.find(node)).collect();
        let Builder { mut nodes, mut relations, mut variables, .. } = builder;
        for (node, &root) in roots.iter().enumerate().filter(|&(node, &root)| node != root) {
            let merged = std::mem::take(&mut nodes[node]);
            nodes[root].memberships.extend(merged.memberships);
            nodes[root].reasons.extend(merged.reasons);
        }
        for relation in &mut relations {
            relation.result = roots[relation.result];
            nodes[relation.result].is_result = true;
            for arg in &mut relation.args {
                *arg = roots[*arg];
                nodes[*arg].uses += 1;
            }
        }
        for (variable, node) in &mut variables {
            *node = roots[*node];
            nodes[*node].length = measure.lengths.get(variable).copied();
        }
        let mut program = Program { nodes, relations: Vec::new(), variables, exact };
        program.order(tools, relations, measure);
        debug_assert!(program.is_in_order());
        program
    }

    /// Whether no relation mentions a node whose definition was eliminated before it.
    fn is_in_order(&self) -> bool {
        self.relations.iter().enumerate().all(|(position, relation)| {
            let mut nodes = relation.args.iter().chain([&relation.result]);
            nodes.all(|&node| self.nodes[node].definition.is_none_or(|definition| definition >= position))
        })
    }

    /// Peels off the relations one by one: a definition if there is one, else a fold, else an approximation.
    fn order(&mut self, tools: &Tools, relations: Vec<Relation>, measure: &Measure) {
        let mut mentions: Vec<Vec<usize>> = vec![Vec::new(); self.nodes.len()];
        for (index, relation) in relations.iter().enumerate() {
            relation.args.iter().chain([&relation.result]).for_each(|&node| mentions[node].push(index));
        }
        let mut left: Vec<usize> = mentions.iter().map(Vec::len).collect();
        let mut remaining: Vec<Option<Relation>> = relations.into_iter().map(Some).collect();
        let mut definable: Vec<usize> = (0..remaining.len()).collect();
        let mut foldable: Vec<usize> = Vec::new();
        let mut first_remaining = 0;
        while self.relations.len() < remaining.len() {
            let (index, role) = if let Some(index) = definable.pop() {
                (index, Role::Define)
            } else if let Some(index) = foldable.pop() {
                (index, Role::Fold)
            } else {
                // Cutting a cycle at a second definition leaves the first one exact.
                first_remaining +=
                    remaining[first_remaining..].iter().take_while(|relation| relation.is_none()).count();
                let is_second = |index: &usize| {
                    let result = remaining[*index].as_ref().map(|relation| relation.result);
                    let defines = |other: &&usize| {
                        remaining[**other].as_ref().is_some_and(|other| Some(other.result) == result)
                    };
                    result.is_some_and(|result| mentions[result].iter().filter(defines).count() > 1)
                };
                (
                    (first_remaining..remaining.len()).take(64).find(is_second).unwrap_or(first_remaining),
                    Role::Approximate,
                )
            };
            let can_fold = |relation: &Relation| {
                relation.args.iter().all(|&arg| left[arg] == 1)
                    && self.has_exact_image(tools, relation, !measure.lengths.is_empty())
            };
            let is_counted = |relation: &Relation| {
                let is_measured =
                    |&arg: &NodeId| self.nodes[arg].length.is_some() || self.nodes[arg].word.is_some();
                relation.kind == Kind::Concat && relation.args.iter().all(is_measured) && can_fold(relation)
            };
            let role = if measure.prefers_counters && remaining[index].as_ref().is_some_and(is_counted) {
                Role::Fold
            } else {
                role
            };
            let applies = |relation: &mut Relation| match role {
                Role::Define => left[relation.result] == 1,
                Role::Fold => can_fold(relation),
                Role::Approximate => true,
            };
            let Some(relation) = remaining[index].take_if(applies) else {
                if role == Role::Define {
                    foldable.push(index);
                }
                continue;
            };
            for &node in relation.args.iter().chain([&relation.result]) {
                left[node] -= 1;
                if left[node] == 1 {
                    definable.extend(mentions[node].iter().filter(|&&other| remaining[other].is_some()));
                }
            }
            match role {
                Role::Define => self.nodes[relation.result].definition = Some(self.relations.len()),
                Role::Fold => relation.args.iter().for_each(|&arg| self.nodes[arg].folded = true),
                Role::Approximate => self.exact = false,
            }
            self.relations.push(Relation { role, ..relation });
        }
    }

    /// Images of transducers carry no counters, and let each insertion and each copy vary.
    fn has_exact_image(&self, tools: &Tools, relation: &Relation, has_lengths: bool) -> bool {
        let Kind::Apply(Function::Transducer(index)) = relation.kind else { return true };
        let transducer = tools.functions.transducer(index);
        let mut moves = (0..transducer.state_count() as u32).flat_map(|state| transducer.moves(state));
        !has_lengths
            && relation.args[1..].iter().all(|&arg| self.nodes[arg].word.is_some())
            && moves.all(|step| {
                transducer.output(step).iter().filter(|item| matches!(item, Output::Input(_))).count() < 2
            })
    }
}
