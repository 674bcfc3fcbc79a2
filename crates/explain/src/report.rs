//! Gathers all that is shown of a query, as text that no longer refers to its terms.

use automata::Regexes;
use budget::Budget;
use terms::{Evaluator, Model, Op, Sort, Term, TermMap, Terms, Value};

use crate::formula::{Formula, Literal};
use crate::fragment::{Classification, Fragment};
use crate::measures::Measures;
use crate::notation::{Notation, WORD_LIMIT, clipped, visible_text};
use crate::program::{Kind, Obstacle, Program, Role};
use crate::witness::{self, Flow};
use crate::{Answer, Query};

/// The longest name that is shown, and the most obstacles or lines that are listed.
const NAME_LIMIT: usize = 60;
const LIST_LIMIT: usize = 10;

/// A query and its answer, ready to be written as text, JSON, DOT or HTML.
pub struct Explanation {
    pub(crate) title: String,
    /// `sat`, `unsat` or `unknown`.
    pub(crate) answer: &'static str,
    /// The answer in the user's words, and a sentence on what it means.
    pub(crate) verdict: (String, String),
    pub(crate) nodes: Vec<Node>,
    /// The values of the integer and Boolean variables.
    pub(crate) scalars: Vec<(String, Value)>,
    pub(crate) conflict: Vec<Remark>,
    pub(crate) fragment: Fragment,
    pub(crate) measures: Option<Measures>,
    pub(crate) bound: (Option<&'static str>, String),
    pub(crate) obstacles: Vec<Remark>,
    pub(crate) extensions: Vec<Extension>,
}

/// A vertex of the dependency graph.
pub(crate) struct Node {
    pub name: String,
    pub kind: Kind,
    pub is_approximation: bool,
    pub line: Option<u32>,
    /// How it is computed; for a constant, the constant.
    pub definition: String,
    pub operands: Vec<(Role, usize)>,
    /// What every model must satisfy, of this value alone.
    pub demands: Vec<String>,
    /// It is defined or constrained by a conflicting assertion.
    pub in_conflict: bool,
    pub flow: Option<Flow>,
}

pub(crate) struct Remark {
    pub lines: Vec<u32>,
    pub text: String,
}

pub(crate) struct Extension {
    pub construct: &'static str,
    pub lines: Vec<u32>,
    /// The first term that has the construct.
    pub example: String,
    pub status: String,
    pub remedy: String,
}

impl Explanation {
    /// `budget` limits the evaluation of the witness: a value that it does not cover is left out.
    pub fn new(query: &Query, terms: &mut Terms, answer: &Answer, budget: &Budget) -> Self {
        let formula = Formula::new(terms, &query.assertions);
        let program = Program::new(terms, query, &formula);
        let searches = witness::searches(terms, &formula, &program);
        let reader = Reader::new(query, terms, &formula, &program);
        let classification = Classification::new(terms, &formula, &program);
        let measures = program.is_straight_line().then(|| Measures::of(&program.vertices));
        let (word, sentence, core) = match answer {
            Answer::Sat(_) => ("sat", "These inputs satisfy every assertion.".into(), &[][..]),
            Answer::Unsat(core) => ("unsat", "No inputs satisfy every assertion.".into(), &core[..]),
            Answer::Unknown(reason) => ("unknown", visible_text(reason), &[][..]),
        };
        let mut this = Self {
            title: visible_text(&query.title),
            answer: word,
            verdict: (word.into(), sentence),
            nodes: reader.nodes(core),
            scalars: Vec::new(),
            conflict: core.iter().map(|&index| reader.assertion(index)).collect(),
            fragment: classification.fragment,
            measures,
            bound: classification.bound(measures.unwrap_or_default()),
            obstacles: program
                .definitions
                .obstacles
                .iter()
                .take(LIST_LIMIT)
                .map(|o| reader.obstacle(o))
                .collect(),
            extensions: reader.extensions(&classification),
        };
        if let Answer::Sat(model) = answer {
            this.add_witness(&reader, &searches, model, budget);
        }
        this
    }

    /// Heads the page with another word for the answer, such as `violated`, and what it means.
    pub fn with_verdict(self, word: &str, sentence: &str) -> Self {
        Self { verdict: (visible_text(word), visible_text(sentence)), ..self }
    }

    fn add_witness(&mut self, reader: &Reader, searches: &[(usize, Term)], model: &Model, budget: &Budget) {
        let Reader { terms, program, query, .. } = *reader;
        let mut regexes = Regexes::default();
        let mut evaluator = Evaluator::new(terms, model, &mut regexes, budget);
        for (node, flow) in
            self.nodes.iter_mut().zip(witness::flows(terms, program, searches, &mut evaluator))
        {
            node.flow = flow;
        }
        let mut scalars: Vec<Term> = query.names.keys().copied().collect();
        scalars.retain(|&term| matches!(terms.op(term), Op::Var(_, Sort::Int | Sort::Bool)));
        scalars.sort_unstable();
        let named = |term| Some((reader.names[&term].clone(), evaluator.value(term).ok()?));
        self.scalars = scalars.into_iter().filter_map(named).collect();
    }
}

struct Reader<'a> {
    query: &'a Query,
    terms: &'a Terms,
    formula: &'a Formula,
    program: &'a Program,
    /// The user's names.
    names: TermMap<String>,
    /// The name of each vertex: the user's, or else a numbered one.
    vertex_names: Vec<String>,
}

impl<'a> Reader<'a> {
    fn new(query: &'a Query, terms: &'a Terms, formula: &'a Formula, program: &'a Program) -> Self {
        // A short constant is clearer than its name, and may be equal to another by chance.
        let is_long = |term| terms.as_word(term).is_some_and(|word| word.len() > WORD_LIMIT);
        let names: TermMap<String> = (query.names.iter())
            .filter(|(term, _)| terms.is_var(**term) || !terms.args(**term).is_empty() || is_long(**term))
            .map(|(&term, name)| (term, clipped(&visible_text(name), NAME_LIMIT)))
            .collect();
        let mut numbers = 1..;
        // In a program, a value with no name of its own is a later version of the one that it is made from.
        let mut versions = std::collections::HashMap::new();
        let mut version = |mut term: Term| {
            while !names.contains_key(&term) {
                let open = || terms.args(term).iter().copied().filter(|&arg| !terms.is_ground(arg));
                let Some(next) = open().find(|&arg| terms.sort(arg) == terms.sort(term)).or(open().next())
                else {
                    break;
                };
                term = next;
            }
            let name = names.get(&term).map_or("value", String::as_str);
            format!("{name} ({})", versions.entry(name).and_modify(|count| *count += 1).or_insert(2))
        };
        let vertex_names = (program.vertices.iter())
            .map(|vertex| match names.get(&vertex.term) {
                Some(name) => name.clone(),
                None if vertex.kind == Kind::Constant => String::new(),
                None if !query.code.is_empty() => version(vertex.term),
                None => format!("#{}", numbers.next().unwrap_or(0)),
            })
            .collect();
        Self { query, terms, formula, program, names, vertex_names }
    }

    fn vertex_name(&self, term: Term) -> Option<String> {
        let numbered = self.program.vertex_of(term).map(|vertex| &self.vertex_names[vertex]);
        numbered.or(self.names.get(&term)).cloned()
    }

    /// A term in the user's words, with none of our numbers in it.
    fn quote(&self, term: Term) -> String {
        self.code(term).unwrap_or_else(|| {
            Notation::new(self.terms, &|term| self.names.get(&term).cloned()).definition(term)
        })
    }

    fn code(&self, term: Term) -> Option<String> {
        let words = self
            .query
            .code
            .get(&term)
            .filter(|code| !code.is_empty())?
            .lines()
            .map(str::trim)
            .collect::<Vec<_>>();
        Some(visible_text(&words.join(" ")))
    }

    fn line(&self, term: Term, assertion: Option<usize>) -> Option<u32> {
        self.query.lines.get(&term).copied().or_else(|| self.query.assertions[assertion?].line)
    }

    fn lines(&self, uses: &[(Term, usize)]) -> Vec<u32> {
        let mut lines: Vec<_> = uses.iter().filter_map(|&(term, at)| self.line(term, Some(at))).collect();
        lines.sort_unstable();
        lines.dedup();
        lines.truncate(LIST_LIMIT);
        lines
    }

    fn vertex_line(&self, vertex: usize) -> Option<u32> {
        let vertex = &self.program.vertices[vertex];
        match vertex.kind {
            Kind::Constant => None,
            Kind::Input => self.line(vertex.term, vertex.assertion),
            Kind::Step(step) if step == vertex.term => self.line(step, vertex.assertion),
            Kind::Step(_) | Kind::Equal => {
                self.line(self.program.definitions.bodies[&vertex.term][0].1.atom, vertex.assertion)
            }
        }
    }

    fn nodes(&self, core: &[usize]) -> Vec<Node> {
        let mut conflicts = vec![false; self.query.assertions.len()];
        core.iter().for_each(|&index| conflicts[index] = true);
        let name_of = |term| self.vertex_name(term);
        let mut notation = Notation::new(self.terms, &name_of);
        let mut nodes = Vec::new();
        for (index, vertex) in self.program.vertices.iter().enumerate() {
            let definition = match vertex.kind {
                Kind::Input => String::new(),
                Kind::Constant => notation.definition(vertex.term),
                Kind::Step(step) => self.code(step).unwrap_or_else(|| notation.definition(step)),
                Kind::Equal => {
                    let bodies = &self.program.definitions.bodies[&vertex.term];
                    let joint = if bodies.iter().any(|body| body.1.certain) { " and " } else { " or " };
                    bodies.iter().map(|body| notation.reference(body.0)).collect::<Vec<_>>().join(joint)
                }
            };
            let defined = !matches!(vertex.kind, Kind::Input | Kind::Constant);
            nodes.push(Node {
                name: self.vertex_names[index].clone(),
                kind: vertex.kind,
                is_approximation: vertex.kind == Kind::Input
                    && self.query.approximations.binary_search(&vertex.term).is_ok(),
                line: self.vertex_line(index),
                definition,
                operands: vertex.operands.clone(),
                demands: Vec::new(),
                in_conflict: defined && vertex.assertion.is_some_and(|assertion| conflicts[assertion]),
                flow: None,
            });
        }
        for literal in self.formula.literals.iter().filter(|literal| literal.certain) {
            if let Some((vertex, demand)) = self.demand(literal, &mut notation) {
                nodes[vertex].demands.push(demand);
                nodes[vertex].in_conflict |= conflicts[literal.assertion];
            }
        }
        nodes
    }

    /// The vertex that the literal compares with a constant, and how.
    fn demand(&self, literal: &Literal, notation: &mut Notation) -> Option<(usize, String)> {
        let (verb, string, other) = match (self.terms.op(literal.atom), self.terms.args(literal.atom)) {
            (Op::InRe, &[string, regex]) => ("match", string, regex),
            (Op::Contains, &[string, part]) => ("contain", string, part),
            (Op::PrefixOf, &[part, string]) => ("start with", string, part),
            (Op::SuffixOf, &[part, string]) => ("end with", string, part),
            (Op::Eq, &[string, word] | &[word, string]) if self.terms.as_word(word).is_some() => {
                ("be", string, word)
            }
            _ => return None,
        };
        let must = if literal.positive { "must" } else { "must not" };
        let vertex = self.program.vertex_of(string)?;
        Some((
            vertex,
            self.code(literal.atom).unwrap_or(format!("{must} {verb} {}", notation.reference(other))),
        ))
    }

    fn assertion(&self, index: usize) -> Remark {
        let assertion = &self.query.assertions[index];
        Remark { lines: Vec::from_iter(assertion.line), text: self.quote(assertion.term) }
    }

    fn obstacle(&self, obstacle: &Obstacle) -> Remark {
        match obstacle {
            Obstacle::SecondDefinition(variable, equations) => {
                let lines = self.lines(&equations.map(|equation| (equation.atom, equation.assertion)));
                Remark {
                    lines,
                    text: format!("{} is defined twice", self.vertex_name(*variable).unwrap_or_default()),
                }
            }
            Obstacle::Relation(literal) => {
                let fault = match literal.positive {
                    true => "an equation with no variable to define",
                    false => "two unknown strings may have to differ",
                };
                let lines = self.lines(&[(literal.atom, literal.assertion)]);
                let sides = self.terms.args(literal.atom).iter().map(|&side| match self.names.get(&side) {
                    Some(name) => name.clone(),
                    None => self.quote(side),
                });
                let sign = if literal.positive { " = " } else { " != " };
                Remark { lines, text: format!("{fault}: {}", sides.collect::<Vec<_>>().join(sign)) }
            }
            Obstacle::Cycle(vertices) => {
                let mut lines: Vec<_> =
                    vertices.iter().filter_map(|&vertex| self.vertex_line(vertex)).collect();
                lines.dedup();
                let names = vertices.iter().chain(&vertices[..1]).map(|&vertex| &*self.vertex_names[vertex]);
                let around = names.collect::<Vec<_>>().join(" <- ");
                Remark { lines, text: format!("the definitions form a cycle: {around}") }
            }
        }
    }

    fn extensions(&self, classification: &Classification) -> Vec<Extension> {
        let replacements = &classification.variable_replacements;
        let extensions = classification.constructs.iter().map(|(construct, uses)| {
            let (mut status, mut remedy) = (construct.status().to_owned(), construct.remedy().to_owned());
            if construct.needs_variable_replacement() && replacements.is_empty() {
                status += " The proof needs a variable replacement, and this query has none.";
            } else if construct.needs_variable_replacement() {
                let place = crate::notation::place(&self.lines(replacements));
                let place = if place.is_empty() { place } else { format!(" ({place})") };
                remedy += &format!(" Or make every replacement a constant{place}.");
            }
            let example = self.quote(uses[0].0);
            Extension { construct: construct.name(), lines: self.lines(uses), example, status, remedy }
        });
        extensions.collect()
    }
}
