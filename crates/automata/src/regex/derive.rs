//! Partial derivatives (Antimirov's), on character sets. Only a complement is determinised.

use budget::{Budget, Result};
use smallvec::SmallVec;

use super::{Node, Regex, Regexes};
use crate::numbering::narrow;
use crate::{Char, CharSet, partition};

type Edges = SmallVec<[(CharSet, Regex); 8]>;

impl Regexes {
    /// The non-empty words of `regex` are those with a first letter in some edge's set and the
    /// rest in its target. Targets are distinct; sets may overlap.
    pub fn edges(&mut self, regex: Regex, budget: &Budget) -> Result<&[(CharSet, Regex)]> {
        if self.derived[regex.0 as usize].is_none() {
            let mut pending: SmallVec<[Regex; 16]> = smallvec::smallvec![regex];
            while let Some(&next) = pending.last() {
                let waiting = pending.len();
                if self.derived[next.0 as usize].is_none() {
                    let needs = self.needs(next);
                    pending
                        .extend(needs.iter().copied().filter(|need| self.derived[need.0 as usize].is_none()));
                    if pending.len() > waiting {
                        continue;
                    }
                    let edges = self.derive(next, &needs, budget)?;
                    let start = narrow(self.edges.len());
                    self.edges.extend_from_slice(&edges);
                    self.derived[next.0 as usize] = Some(start..narrow(self.edges.len()));
                }
                pending.pop();
            }
        }
        Ok(self.known_edges(regex))
    }

    /// As [`Regexes::edges`], with disjoint sets.
    pub fn deterministic_edges(&mut self, regex: Regex, budget: &Budget) -> Result<Vec<(CharSet, Regex)>> {
        let classes = partition(self.edges(regex, budget)?.iter().copied());
        budget.spend(classes.iter().map(|class| class.1.len()).sum())?;
        Ok(classes.into_iter().map(|(set, targets)| (set, self.union(&targets))).collect())
    }

    /// What may follow `char`.
    pub fn step(&mut self, regex: Regex, char: Char, budget: &Budget) -> Result<Regex> {
        let edges = self.edges(regex, budget)?;
        budget.spend(1 + edges.len())?;
        let targets: SmallVec<[Regex; 8]> =
            edges.iter().filter(|edge| edge.0.contains(char)).map(|edge| edge.1).collect();
        Ok(self.union(&targets))
    }

    pub(super) fn known_edges(&self, regex: Regex) -> &[(CharSet, Regex)] {
        let range = self.derived[regex.0 as usize].as_ref().expect("operands are derived first");
        &self.edges[range.start as usize..range.end as usize]
    }

    /// The expressions from whose edges those of `regex` are made.
    fn needs(&mut self, regex: Regex) -> SmallVec<[Regex; 8]> {
        match *self.node(regex) {
            Node::Epsilon | Node::Set(_) | Node::Word(..) => SmallVec::new(),
            Node::Concat(head, tail) => match *self.node(head) {
                Node::Concat(first, second) => {
                    let rest = self.prepend(second, tail);
                    smallvec::smallvec![self.prepend(first, rest)]
                }
                _ if self.nullable(head) => smallvec::smallvec![head, tail],
                _ => smallvec::smallvec![head],
            },
            Node::Union(ref parts) | Node::Inter(ref parts) => SmallVec::from_slice(parts),
            Node::Not(inner) | Node::Loop(inner, ..) => smallvec::smallvec![inner],
        }
    }

    fn derive(&mut self, regex: Regex, needs: &[Regex], budget: &Budget) -> Result<Edges> {
        let mut edges = Edges::new();
        match *self.node(regex) {
            Node::Epsilon => {}
            Node::Set(set) => edges.push((set, Regex::EPSILON)),
            Node::Word(index, offset) => {
                let rest = &self.words[index][offset as usize..];
                let first = CharSet::single(rest[0]);
                let tail = if rest.len() == 2 {
                    Node::Set(CharSet::single(rest[1]))
                } else {
                    Node::Word(index, offset + 1)
                };
                edges.push((first, self.intern(tail)));
            }
            Node::Concat(head, tail) if !matches!(self.node(head), Node::Concat(..)) => {
                edges = self.followed_by(head, tail);
                if self.nullable(head) {
                    edges.extend_from_slice(self.known_edges(tail));
                }
            }
            Node::Concat(..) | Node::Union(_) => {
                for &part in needs {
                    edges.extend_from_slice(self.known_edges(part));
                }
            }
            Node::Inter(_) => edges = self.product(needs, budget)?,
            Node::Not(inner) => {
                let classes = self.deterministic_edges(inner, budget)?;
                edges.push((!CharSet::union(classes.iter().map(|class| class.0)), Regex::ALL));
                for (set, target) in classes {
                    edges.push((set, self.not(target)));
                }
            }
            Node::Loop(body, min, max) => {
                let again = self.repeat(body, min.saturating_sub(1), max.map(|max| max - 1));
                edges = self.followed_by(body, again);
            }
        }
        budget.spend(4 + 2 * edges.len())?;
        edges.retain(|&mut (set, target)| !set.is_empty() && target != Regex::NONE);
        edges.sort_unstable_by_key(|edge| edge.1);
        if edges.windows(2).any(|pair| pair[0].1 == pair[1].1) {
            let joined =
                |same: &[(CharSet, Regex)]| (CharSet::union(same.iter().map(|edge| edge.0)), same[0].1);
            edges = edges.chunk_by(|left, right| left.1 == right.1).map(joined).collect();
        }
        self.drop_subsumed(&mut edges);
        Ok(edges)
    }

    /// A letter that leads to `Σ*·r` need not also lead to `Σ*·s·Σ*·r`, and one that leads to `Σ*`
    /// need lead nowhere else. This keeps "contains" and its products deterministic.
    fn drop_subsumed(&self, edges: &mut Edges) {
        if edges.len() < 2 {
            return;
        }
        for index in 0..edges.len() {
            let mut rest = edges[index].1;
            let mut covered = CharSet::EMPTY;
            let letters_to = |target| {
                edges.binary_search_by_key(&target, |edge| edge.1).map_or(CharSet::EMPTY, |at| edges[at].0)
            };
            if rest != Regex::ALL {
                covered = letters_to(Regex::ALL);
            }
            for _ in 0..4 {
                let Node::Concat(_, tail) = *self.node(rest) else { break };
                if matches!(self.node(tail), Node::Concat(Regex::ALL, _)) {
                    covered |= letters_to(tail);
                }
                rest = tail;
            }
            edges[index].0 = edges[index].0 - covered;
        }
        edges.retain(|edge| !edge.0.is_empty());
    }

    fn followed_by(&mut self, head: Regex, tail: Regex) -> Edges {
        let mut edges = Edges::from_slice(self.known_edges(head));
        for edge in &mut edges {
            edge.1 = self.concat(edge.1, tail);
        }
        edges
    }

    fn product(&mut self, parts: &[Regex], budget: &Budget) -> Result<Edges> {
        let mut edges = Edges::new();
        // A depth-first walk: the letters still common, and the next edge to try, for each part.
        let mut path: SmallVec<[(CharSet, usize); 8]> = smallvec::smallvec![(CharSet::ALL, 0)];
        let mut targets: SmallVec<[Regex; 8]> = SmallVec::from_slice(parts);
        while let Some((common, next)) = path.pop() {
            budget.spend(1)?;
            let depth = path.len();
            let Some(&(set, target)) = self.known_edges(parts[depth]).get(next) else { continue };
            path.push((common, next + 1));
            let common = common & set;
            if common.is_empty() {
                continue;
            }
            targets[depth] = target;
            if depth + 1 < parts.len() {
                path.push((common, 0));
            } else {
                edges.push((common, self.inter(&targets)));
            }
        }
        Ok(edges)
    }
}
