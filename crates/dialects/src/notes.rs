//! Patterns and templates from terms with [`Note`]s, which is how SMT-LIB writes them.

use automata::pattern::{Pattern, Piece, Template, constant};
use automata::{CharSet, Node, Regexes};
use budget::Budget;
use terms::{Evaluator, Model, Note, Op, Term, Terms};

/// Terms share their parts and patterns do not.
const MAX_PARTS: usize = 1 << 18;

/// Why a term is no pattern or no template: what it must be.
pub type Refusal = &'static str;

/// `definition` gives the expression that a variable stands for.
pub fn pattern_of(
    terms: &Terms,
    term: Term,
    definition: &dyn Fn(Term) -> Option<Term>,
) -> Result<Pattern, Refusal> {
    Reader { terms, definition, parts: 0 }.pattern(term, 0)
}

struct Reader<'a> {
    terms: &'a Terms,
    definition: &'a dyn Fn(Term) -> Option<Term>,
    parts: usize,
}

impl Reader<'_> {
    fn pattern(&mut self, term: Term, depth: usize) -> Result<Pattern, Refusal> {
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        self.parts += 1 + args.first().and_then(|&arg| self.terms.as_word(arg)).map_or(0, |word| word.len());
        if depth >= Pattern::MAX_DEPTH || self.parts > MAX_PARTS {
            return Err("a pattern of at most 2^18 parts and 400 levels");
        }
        let mut inner = |term| self.pattern(term, depth + 1);
        Ok(match op {
            Op::Var(..) => {
                let defined = (self.definition)(term).ok_or("a pattern without variables")?;
                self.pattern(defined, depth + 1)?
            }
            Op::ReConcat => {
                Pattern::sequence(args.iter().copied().map(inner).collect::<Result<Vec<_>, _>>()?)
            }
            Op::ReUnion => Pattern::choice(args.iter().copied().map(inner).collect::<Result<Vec<_>, _>>()?),
            Op::ReLoop(min, max) => inner(args[0])?.repeat(min, max),
            Op::ReNote(Note::Lazy) => match inner(args[0])? {
                Pattern::Repeat { body, min, max, .. } => Pattern::Repeat { body, min, max, greedy: false },
                other => other,
            },
            Op::ReNote(Note::Capture(group)) => Pattern::Group(group, Box::new(inner(args[0])?)),
            Op::ReNote(Note::Look { behind, negated }) => {
                Pattern::Look { body: Box::new(inner(args[0])?), behind, negated }
            }
            Op::ReNote(Note::Piece(_)) => return Err("a pattern without references"),
            _ if !self.terms.is_ground(term) => return Err("a pattern without variables"),
            _ => self
                .simple(term)
                .ok_or("a pattern whose intersections and complements are sets of letters")?,
        })
    }

    /// A word or a set of letters, however it is written.
    fn simple(&self, term: Term) -> Option<Pattern> {
        let (mut regexes, budget) = (Regexes::default(), Budget::unlimited());
        let evaluate = || Evaluator::new(self.terms, &Model::default(), &mut regexes, &budget).regex(term);
        let regex = budget.turn(MAX_PARTS as u64, evaluate).ok()??;
        if let Node::Set(set) = *regexes.node(regex) {
            return Some(Pattern::Set(set));
        }
        if let Some(word) = regexes.as_word(regex) {
            return Some(Pattern::word(&word));
        }
        let edges = budget.turn(MAX_PARTS as u64, || regexes.deterministic_edges(regex, &budget)).ok()??;
        let letters = edges
            .iter()
            .filter(|edge| regexes.nullable(edge.1))
            .fold(CharSet::EMPTY, |all, edge| all | edge.0);
        (regexes.length_bounds(regex) == (1, Some(1))).then_some(Pattern::Set(letters))
    }
}

/// A word that is no constant is added to `inserts`.
pub fn template_of(terms: &Terms, term: Term, inserts: &mut Vec<Term>) -> Result<Template, Refusal> {
    let (mut template, mut pending) = (Template::new(), vec![term]);
    for _ in 0..MAX_PARTS {
        let Some(term) = pending.pop() else { return Ok(template) };
        match (terms.op(term), terms.args(term)) {
            (Op::ReConcat, parts) => pending.extend(parts.iter().rev()),
            (Op::ReNote(Note::Piece(piece)), _) => template.push(piece),
            (Op::ToRe, &[word]) if let Some(word) = terms.as_word(word) => template.extend(constant(word)),
            (Op::ToRe, &[word]) => {
                if !inserts.contains(&word) {
                    inserts.push(word);
                }
                template.extend(
                    inserts.iter().position(|&known| known == word).map(|index| Piece::Insert(index as u32)),
                );
            }
            _ => break,
        }
    }
    Err("made of re.++, str.to_re and re.reference")
}
