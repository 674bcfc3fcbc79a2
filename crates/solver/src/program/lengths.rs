//! What the languages of the inputs allow the measured lengths to be, as a formula.
//!
//! A measured input has its length set. Any other measured node puts a counter on its letters, which
//! the pre-images carry to the inputs; there the Parikh image gives the totals. Its flows are only
//! balanced at first, and are told to be connected when a model's are not.

use automata::{FlowGraph, Lang};
use budget::{Result, Stop};
use rustc_hash::FxHashMap;
use terms::{Sort, Term, Terms};

use super::{NodeId, Program};
use crate::boolean::Search;
use crate::fact::clause;
use crate::ranges::in_progressions;
use crate::text::Text;
use crate::tools::Tools;

/// Nodes, with the terms that their lengths must equal.
type Lengths = Vec<(NodeId, Term)>;

/// The weighted inputs, and the counters.
type FlowKey = (Vec<Lang>, Lengths);

/// The Parikh images made so far, so that a leaf that comes again has the same variables.
#[derive(Default)]
pub struct Flows(FxHashMap<FlowKey, FlowSystem>);

struct FlowSystem {
    /// For each weighted input, its graph and a variable for each edge.
    graphs: Vec<(FlowGraph, Vec<Term>)>,
    formula: Term,
}

/// The lengths of the measured nodes, and words for the inputs that lengths constrain.
#[derive(Default)]
pub struct Spelling {
    pub(super) lengths: FxHashMap<NodeId, u128>,
    pub(super) inputs: FxHashMap<NodeId, Text>,
}

pub enum Spelled {
    Words(Spelling),
    /// Lemmas that rule out the model's disconnected flows.
    Disconnected(Term),
}

/// A length in the model. The limit leaves room for adding up as many lengths as fit in memory.
pub fn natural(terms: &Terms, search: &mut Search, term: Term) -> Result<u128> {
    let length = u128::try_from(search.value(terms, term)).ok().filter(|length| length >> 100 == 0);
    length.ok_or(Stop::TooLarge("a length is above 2^100"))
}

impl Program {
    /// The measured nodes whose lengths are carried by counters.
    pub(super) fn counted(&self) -> impl Iterator<Item = NodeId> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node].length.is_some() && !self.is_input(node))
    }

    /// The nodes on whose languages the formula of a leaf can depend, in order.
    pub(super) fn length_carriers(&self) -> Vec<NodeId> {
        let has_counters = self.counted().next().is_some();
        let carries =
            |node: &NodeId| self.is_input(*node) && (has_counters || self.nodes[*node].length.is_some());
        (0..self.nodes.len()).filter(carries).chain([self.nodes.len()]).collect()
    }

    /// Sorts the inputs into those that need only a length set and those that need flows.
    fn by_method(&self, tools: &mut Tools, languages: &[Lang]) -> Result<(Lengths, Vec<NodeId>, FlowKey)> {
        let counter = |node: NodeId| Some((node, self.nodes.get(node)?.length?));
        let (mut plain, mut weighted, mut key) =
            (Vec::new(), Vec::new(), (Vec::new(), self.counted().filter_map(counter).collect::<Vec<_>>()));
        for node in self.length_carriers() {
            let mut lang = languages[node];
            if !tools.languages.nfa(lang).is_weighted() {
                plain.extend(counter(node));
                continue;
            }
            if let Some(own_counter) = counter(node) {
                let counting = tools.languages.counting(node as u32);
                lang = tools.languages.intersect(lang, counting, tools.budget)?;
                key.1.push(own_counter);
            }
            weighted.push(node);
            key.0.push(lang);
        }
        Ok((plain, weighted, key))
    }

    pub fn length_formula(&self, tools: &mut Tools, flows: &mut Flows, languages: &[Lang]) -> Result<Term> {
        let (plain, _, key) = self.by_method(tools, languages)?;
        let mut parts = Vec::new();
        for (node, length) in plain.into_iter().filter(|&(node, _)| languages[node] != Lang::ALL) {
            let progressions = tools.languages.length_set(languages[node], tools.budget)?.progressions();
            parts.push(in_progressions(tools.terms, length, &progressions));
        }
        if !flows.0.contains_key(&key) {
            let system = FlowSystem::new(tools, &key)?;
            flows.0.insert(key.clone(), system);
        }
        parts.push(flows.0[&key].formula);
        Ok(tools.terms.and(&parts))
    }

    /// Words for the inputs, where `search` has a model of the leaf's formula.
    pub fn spell(
        &self,
        tools: &mut Tools,
        flows: &Flows,
        search: &mut Search,
        languages: &[Lang],
    ) -> Result<Spelled> {
        let (plain, weighted, key) = self.by_method(tools, languages)?;
        let (mut spelling, mut lemmas) = (Spelling::default(), Vec::new());
        for (node, length) in
            self.nodes.iter().enumerate().filter_map(|(index, node)| Some((index, node.length?)))
        {
            spelling.lengths.insert(node, natural(tools.terms, search, length)?);
        }
        for (node, _) in plain {
            let word = tools
                .languages
                .length_set(languages[node], tools.budget)?
                .word(spelling.lengths[&node], tools.budget)?;
            spelling.inputs.extend(word.map(|word| (node, word.into())));
        }
        for (node, (graph, variables)) in weighted.into_iter().zip(&flows.0[&key].graphs) {
            let flow = variables
                .iter()
                .map(|&edge| natural(tools.terms, search, edge))
                .collect::<Result<Vec<_>>>()?;
            lemmas.extend(
                graph
                    .islands(&flow)
                    .iter()
                    .map(|island| must_be_entered(tools.terms, graph, variables, island)),
            );
            if lemmas.is_empty() {
                spelling.inputs.insert(node, graph.word(&flow).into());
            }
        }
        Ok(if lemmas.is_empty() {
            Spelled::Words(spelling)
        } else {
            Spelled::Disconnected(tools.terms.and(&lemmas))
        })
    }
}

impl FlowSystem {
    fn new(tools: &mut Tools, (inputs, counters): &FlowKey) -> Result<Self> {
        let terms = &mut *tools.terms;
        let (mut graphs, mut facts) = (Vec::new(), Vec::new());
        let mut totals: FxHashMap<u32, Vec<Term>> = FxHashMap::default();
        let (zero, one) = (terms.int(0), terms.int(1));
        for &input in inputs {
            let graph = FlowGraph::new(tools.languages.nfa(input), &tools.languages.weights, tools.budget)?;
            let variables: Vec<Term> = graph.edges.iter().map(|_| terms.var(Sort::Int)).collect();
            let mut balances = vec![(Vec::new(), Vec::new()); graph.node_count];
            balances[FlowGraph::SOURCE].0.push(one);
            for (edge, &flow) in graph.edges.iter().zip(&variables) {
                facts.push(terms.le(zero, flow));
                if edge.from != edge.to {
                    balances[edge.to].0.push(flow);
                    balances[edge.from].1.push(flow);
                }
                for &(counter, amount) in &edge.counts {
                    totals.entry(counter).or_default().push(terms.scale(amount, flow));
                }
            }
            // The sink's balance follows from the others.
            balances.remove(FlowGraph::SINK);
            for (entering, leaving) in balances {
                let (entering, leaving) = (terms.add(&entering), terms.add(&leaving));
                facts.push(terms.eq(entering, leaving));
            }
            graphs.push((graph, variables));
        }
        for &(counter, length) in counters {
            let total = terms.add(&totals.remove(&(counter as u32)).unwrap_or_default());
            facts.push(terms.eq(length, total));
        }
        Ok(Self { graphs, formula: terms.and(&facts) })
    }
}

/// If flow leaves a node of `island`, some flow enters the island from outside.
fn must_be_entered(terms: &mut Terms, graph: &FlowGraph, variables: &[Term], island: &[usize]) -> Term {
    let mut carries_flow = |wanted: &dyn Fn(bool, bool) -> bool| {
        let edges = graph.edges.iter().zip(variables);
        let chosen = edges.filter(|(edge, _)| wanted(island.contains(&edge.from), island.contains(&edge.to)));
        let (sum, zero) = (terms.add(&chosen.map(|(_, &flow)| flow).collect::<Vec<_>>()), terms.int(0));
        terms.lt(zero, sum)
    };
    let (used, entered) = (carries_flow(&|from, _| from), carries_flow(&|from, to| !from && to));
    clause(terms, [used], &[entered])
}
