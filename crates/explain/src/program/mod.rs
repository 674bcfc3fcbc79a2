//! The dependency graph of a query, and whether it is straight-line.
//!
//! There is a vertex for each variable, each application that no variable names, and each occurrence
//! of a constant. A vertex's operands come before it, except along an edge that closes a cycle.

mod definitions;

use terms::{Op, Sort, Term, TermMap, Terms};

use crate::Query;
use crate::formula::Formula;
pub use definitions::{Definitions, Obstacle, is_character};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Subject,
    Pattern,
    Replacement,
    /// An operand of a concatenation that is not its last.
    Part,
    LastPart,
    Alternative,
}

impl Role {
    /// Whether the edge is one of the paper's l-edges. The paper writes a concatenation as nested
    /// replacements, in which every operand but the last lies behind an l-edge.
    pub fn is_left(self) -> bool {
        matches!(self, Role::Subject | Role::Part)
    }

    pub fn name(self) -> &'static str {
        match self {
            Role::Subject => "subject",
            Role::Pattern => "pattern",
            Role::Replacement => "replacement",
            Role::Part | Role::LastPart => "part",
            Role::Alternative => "alternative",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Input,
    Constant,
    /// The value of this application.
    Step(Term),
    /// Equal to its operands: to one of them if they are alternatives, and else to all.
    Equal,
}

pub struct Vertex {
    pub term: Term,
    pub kind: Kind,
    pub operands: Vec<(Role, usize)>,
    /// The assertion that defines it, or else the first that uses it.
    pub assertion: Option<usize>,
}

pub struct Program {
    pub vertices: Vec<Vertex>,
    pub definitions: Definitions,
    /// The terms of the query that are not Boolean, arguments first.
    pub used: Vec<Term>,
    index: TermMap<usize>,
}

impl Program {
    pub fn new(terms: &Terms, query: &Query, formula: &Formula) -> Self {
        let mut used: Vec<Term> = formula.first_use.keys().copied().collect();
        used.sort_unstable();
        let definitions = Definitions::new(terms, formula, &used);
        let mut roots = definitions.compared.clone();
        roots.extend(used.iter().chain(query.names.keys()).filter(|&&term| terms.is_var(term)));
        let atoms =
            formula.literals.iter().map(|literal| literal.atom).filter(|&atom| terms.op(atom) != Op::Eq);
        for reader in used.iter().copied().filter(|&term| terms.sort(term) != Sort::String).chain(atoms) {
            roots.extend_from_slice(terms.args(reader));
        }
        roots.retain(|&root| terms.sort(root) == Sort::String && terms.as_word(root).is_none());
        roots.sort_unstable();

        let mut program = Self { vertices: Vec::new(), definitions, used, index: TermMap::default() };
        for root in roots {
            program.vertex_for(terms, formula, root);
        }
        let mut next = 0;
        while next < program.vertices.len() {
            for (role, operand) in program.operands(terms, &program.vertices[next]) {
                let operand = program.vertex_for(terms, formula, operand);
                program.vertices[next].operands.push((role, operand));
            }
            next += 1;
        }
        program.sort();
        program
    }

    pub fn is_straight_line(&self) -> bool {
        self.definitions.obstacles.is_empty()
    }

    /// The vertex of a variable, or of an application that stands as an argument.
    pub fn vertex_of(&self, term: Term) -> Option<usize> {
        self.index.get(&self.definitions.class(term)).copied()
    }

    fn vertex_for(&mut self, terms: &Terms, formula: &Formula, term: Term) -> usize {
        if let Some(known) = self.vertex_of(term) {
            return known;
        }
        let term = self.definitions.class(term);
        let bodies = self.definitions.bodies.get(&term).map_or(&[][..], Vec::as_slice);
        let kind = match (terms.op(term), bodies) {
            (Op::Word(_), _) => Kind::Constant,
            (Op::Var(..), []) => Kind::Input,
            (Op::Var(..), &[(body, _)]) if !terms.is_var(body) => Kind::Step(body),
            (Op::Var(..), _) => Kind::Equal,
            _ => Kind::Step(term),
        };
        if kind != Kind::Constant {
            self.index.insert(term, self.vertices.len());
        }
        let assertion = bodies.first().map(|body| body.1.assertion).or(formula.first_use.get(&term).copied());
        self.vertices.push(Vertex { term, kind, operands: Vec::new(), assertion });
        self.vertices.len() - 1
    }

    fn operands(&self, terms: &Terms, vertex: &Vertex) -> Vec<(Role, Term)> {
        let step = match vertex.kind {
            Kind::Input | Kind::Constant => return Vec::new(),
            Kind::Equal => {
                let bodies = &self.definitions.bodies[&vertex.term];
                return bodies.iter().map(|&(body, _)| (Role::Alternative, body)).collect();
            }
            Kind::Step(step) => step,
        };
        let args = terms.args(step);
        let role = |at: usize| match terms.op(step) {
            Op::Concat if at + 1 == args.len() => Role::LastPart,
            Op::Concat => Role::Part,
            Op::Ite => Role::Alternative,
            Op::Replace(_) if at == 1 => Role::Pattern,
            _ if at == 0 => Role::Subject,
            _ => Role::Replacement,
        };
        (args.iter().enumerate())
            .map(|(at, &arg)| (role(at), arg))
            .filter(|&(_, arg)| terms.sort(arg) == Sort::String)
            .filter(|&(role, arg)| role != Role::Pattern || !self.definitions.is_constant(arg))
            .collect()
    }

    /// Puts each vertex right after its operands, and notes the first cycle that prevents it.
    fn sort(&mut self) {
        let count = self.vertices.len();
        let mut is_operand = vec![false; count];
        for &(_, operand) in self.vertices.iter().flat_map(|vertex| &vertex.operands) {
            is_operand[operand] = true;
        }
        let (mut entered, mut position, mut placed) = (vec![false; count], vec![usize::MAX; count], 0);
        let mut cycle = None;
        for root in (0..count).filter(|&vertex| !is_operand[vertex]).chain(0..count) {
            let mut path =
                Vec::from_iter((!std::mem::replace(&mut entered[root], true)).then_some((root, 0)));
            while let Some((vertex, done)) = path.pop() {
                let Some(&(_, operand)) = self.vertices[vertex].operands.get(done) else {
                    position[vertex] = placed;
                    placed += 1;
                    continue;
                };
                path.push((vertex, done + 1));
                if !std::mem::replace(&mut entered[operand], true) {
                    path.push((operand, 0));
                } else if position[operand] == usize::MAX && cycle.is_none() {
                    let around = path.iter().map(|step| step.0).skip_while(|&vertex| vertex != operand);
                    cycle = Some(around.collect::<Vec<_>>());
                }
            }
        }
        let mut numbered: Vec<_> = position.iter().zip(std::mem::take(&mut self.vertices)).collect();
        numbered.sort_by_key(|entry| entry.0);
        self.vertices = numbered.into_iter().map(|entry| entry.1).collect();
        let edges = self.vertices.iter_mut().flat_map(|vertex| &mut vertex.operands).map(|edge| &mut edge.1);
        for vertex in edges.chain(self.index.values_mut()).chain(cycle.iter_mut().flatten()) {
            *vertex = position[*vertex];
        }
        self.definitions.obstacles.splice(0..0, cycle.map(Obstacle::Cycle));
    }
}
