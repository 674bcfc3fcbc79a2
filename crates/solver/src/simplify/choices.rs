//! A membership of a string that many choices have built, as a formula over the string's leaves.
//!
//! An unrolled loop builds its result by `ite` and concatenation, and has exponentially many paths.
//! Lemmas about the whole result would refute them one by one. Here the automaton of the language runs
//! over the term instead: for each part and state, formulas say which states the part leads to. Their
//! number is that of the parts times the square of the states, and each speaks of one leaf.

use automata::{CharSet, Nfa, Regex, Regexes, State, partition};
use budget::{Budget, Result, Stop};
use rustc_hash::FxHashMap;
use terms::{Evaluator, Model, Op, Rewriter, Sort, Term, TermMap, Terms};

use super::paths::{Paths, letters_term};

/// With fewer choices in a row the paths are few.
const MIN_CHOICES: usize = 4;
const MAX_STATES: usize = 48;
/// The work for one automaton, and then for each choice.
const AUTOMATON_WORK: u64 = 4_000;
const WORK_PER_CHOICE: u64 = 4_000;
/// A class of at most this many letters is tested letter by letter, as programs do.
const FEW_LETTERS: u32 = 8;

/// States, in order, each with the condition under which it is reached.
type Reached = Vec<(State, Term)>;

/// Equivalent formulas; `None` if they have no such membership.
pub fn run_over_choices(
    terms: &mut Terms,
    regexes: &mut Regexes,
    formulas: &[Term],
    budget: &Budget,
) -> Result<Option<Vec<Term>>> {
    // For each string, the most choices on one of its paths.
    let mut choices: TermMap<usize> = TermMap::default();
    let mut rewriter: Option<Rewriter> = None;
    for term in terms.open_subterms(formulas) {
        let count = |arg: &Term| choices.get(arg).copied().unwrap_or(0);
        let (subject, constant) = match (terms.op(term), terms.args(term)) {
            (Op::Ite, [_, then, otherwise]) if terms.sort(term) == Sort::String => {
                choices.insert(term, count(then).max(count(otherwise)).saturating_add(1));
                continue;
            }
            _ if choices.is_empty() => continue,
            (Op::Concat, parts) => {
                choices.insert(term, parts.iter().map(count).fold(0, usize::saturating_add));
                continue;
            }
            (Op::Eq, &[left, right]) if terms.is_ground(left) => (right, left),
            (Op::InRe | Op::Contains | Op::Eq, &[subject, constant])
            | (Op::PrefixOf | Op::SuffixOf, &[constant, subject]) => (subject, constant),
            _ => continue,
        };
        if count(&subject) < MIN_CHOICES || !terms.is_ground(constant) {
            continue;
        }
        let Some(Some(nfa)) =
            budget.turn(AUTOMATON_WORK, || automaton(terms, regexes, terms.op(term), constant, budget))?
        else {
            continue;
        };
        let work = WORK_PER_CHOICE * count(&subject).min(terms.count()) as u64;
        if let Some(Some(formula)) = budget.turn(work, || Run::new(terms, &nfa, budget).accepts(subject))? {
            rewriter.get_or_insert_default().substitute(term, formula);
        }
    }
    let Some(mut rewriter) = rewriter else { return Ok(None) };
    formulas.iter().map(|&formula| rewriter.rewrite(terms, regexes, formula, budget).map(Some)).collect()
}

/// The automaton of the strings that pass a test against `constant`, if it is small.
fn automaton(
    terms: &Terms,
    regexes: &mut Regexes,
    op: Op,
    constant: Term,
    budget: &Budget,
) -> Result<Option<Nfa>> {
    let language = match terms.as_word(constant) {
        Some(word) => {
            let open_if = |is_open| if is_open { Regex::ALL } else { Regex::EPSILON };
            let (before, after) = (
                open_if(matches!(op, Op::Contains | Op::SuffixOf)),
                open_if(matches!(op, Op::Contains | Op::PrefixOf)),
            );
            let parts = [before, regexes.word(word), after];
            regexes.sequence(&parts)
        }
        None if op == Op::InRe => {
            match Evaluator::new(terms, &Model::default(), regexes, budget).regex(constant) {
                Err(Stop::TooLarge(_)) => return Ok(None),
                language => language?,
            }
        }
        None => return Ok(None),
    };
    let nfa = Nfa::from_regex(regexes, language, budget)?.reduced(budget)?;
    Ok((nfa.state_count() <= MAX_STATES).then_some(nfa))
}

/// A concatenation, a choice or a leaf that is being run from one state.
struct Frame {
    term: Term,
    from: State,
    /// How many parts of a concatenation have been run, and where they lead.
    done: usize,
    reached: Reached,
}

struct Run<'a> {
    terms: &'a mut Terms,
    nfa: &'a Nfa,
    budget: &'a Budget,
    /// The letters that no edge tells apart. The last class is the largest.
    classes: Vec<CharSet>,
    paths: Paths<'a>,
    known: FxHashMap<(Term, State), Reached>,
}

impl<'a> Run<'a> {
    fn new(terms: &'a mut Terms, nfa: &'a Nfa, budget: &'a Budget) -> Self {
        let sets = nfa.all_edges().iter().map(|edge| edge.set).chain([CharSet::ALL]);
        let mut classes: Vec<CharSet> =
            partition(sets.map(|set| (set, ()))).into_iter().map(|class| class.0).collect();
        classes.sort_by_key(|&class| (size(class), class.first()));
        Self { terms, nfa, budget, classes, paths: Paths::new(nfa), known: FxHashMap::default() }
    }

    /// `None` if the language of some leaf is too large to write.
    fn accepts(&mut self, root: Term) -> Result<Option<Term>> {
        let frame = |term, from| Frame { term, from, done: 0, reached: vec![(from, Term::TRUE)] };
        let mut frames = vec![frame(root, 0)];
        while let Some(mut top) = frames.pop() {
            self.budget.spend(2)?;
            let (op, args, from) = (self.terms.op(top.term), self.terms.args(top.term), top.from);
            let needed: Vec<(Term, State)> = match op {
                _ if self.known.contains_key(&(top.term, from)) => continue,
                Op::Concat => top.reached.iter().map(|&(state, _)| (args[top.done], state)).collect(),
                Op::Ite => vec![(args[1], from), (args[2], from)],
                _ => Vec::new(),
            };
            let parts = args.len();
            if needed.iter().any(|key| !self.known.contains_key(key)) {
                frames.push(top);
                frames.extend(needed.into_iter().map(|(term, from)| frame(term, from)));
                continue;
            }
            top.reached = match op {
                Op::Concat => self.followed(&top.reached, &needed)?,
                Op::Ite => self.chosen(self.terms.args(top.term)[0], &needed),
                _ => match self.leaf(top.term, from)? {
                    Some(reached) => reached,
                    None => return Ok(None),
                },
            };
            top.done += 1;
            if op == Op::Concat && top.done < parts {
                frames.push(top);
            } else {
                self.known.insert((top.term, from), top.reached);
            }
        }
        let accepted = self.known[&(root, 0)].iter().filter(|reached| self.nfa.accepts(reached.0));
        Ok(Some(self.terms.or(&accepted.map(|reached| reached.1).collect::<Vec<_>>())))
    }

    /// Where the next part leads from the states reached before it, for which it has the `keys`.
    fn followed(&mut self, before: &Reached, keys: &[(Term, State)]) -> Result<Reached> {
        let mut ways = Reached::new();
        for (&(_, so_far), key) in before.iter().zip(keys) {
            ways.extend(
                self.known[key].iter().map(|&(to, condition)| (to, self.terms.and(&[so_far, condition]))),
            );
        }
        self.budget.spend(2 * ways.len())?;
        Ok(self.joined(ways))
    }

    fn chosen(&mut self, test: Term, branches: &[(Term, State)]) -> Reached {
        let mut reached = Reached::new();
        for state in self.nfa.states() {
            let [then, otherwise] = [0, 1].map(|branch| {
                let found = self.known[&branches[branch]].iter().find(|reached| reached.0 == state);
                found.map_or(Term::FALSE, |reached| reached.1)
            });
            reached
                .push((state, if then == otherwise { then } else { self.terms.ite(test, then, otherwise) }));
        }
        self.joined(reached)
    }

    fn joined(&mut self, mut ways: Reached) -> Reached {
        ways.retain(|way| way.1 != Term::FALSE);
        ways.sort_unstable();
        let any = |same: &[(State, Term)]| {
            (same[0].0, self.terms.or(&same.iter().map(|way| way.1).collect::<Vec<_>>()))
        };
        ways.chunk_by(|left, right| left.0 == right.0).map(any).collect()
    }

    fn leaf(&mut self, leaf: Term, from: State) -> Result<Option<Reached>> {
        if let Some(word) = self.terms.as_word(leaf) {
            let ends = self.nfa.run(from, word, &mut Default::default(), self.budget)?;
            return Ok(Some(ends.into_iter().map(|end| (end.0, Term::TRUE)).collect()));
        }
        let is_letter_or_empty = match (self.terms.op(leaf), self.terms.args(leaf)) {
            (Op::Substr, &[_, _, count]) => self.terms.as_int(count).is_some_and(|count| count.is_one()),
            (op, _) => op == Op::FromCode,
        };
        let mut ways = Reached::new();
        for to in self.nfa.states() {
            let condition = if is_letter_or_empty {
                let edges = self.nfa.edges(from).iter().filter(|edge| edge.to == to);
                self.letter_in(leaf, CharSet::union(edges.map(|edge| edge.set)), from == to)
            } else {
                let Some(language) = self.paths.between(self.terms, from, to, self.budget)? else {
                    return Ok(None);
                };
                if self.terms.op(language) == Op::ReNone {
                    Term::FALSE
                } else {
                    self.terms.app(Op::InRe, &[leaf, language])
                }
            };
            ways.push((to, condition));
        }
        Ok(Some(self.joined(ways)))
    }

    /// Says that a string of one letter at most is in `set`, or empty if that is allowed. All such
    /// formulas are built from the same few tests, so the SAT solver sees how they relate.
    fn letter_in(&mut self, letter: Term, set: CharSet, may_be_empty: bool) -> Term {
        let is_negated = self.classes.last().is_some_and(|largest| largest.meets(set));
        let mut tests = Vec::new();
        for &class in self.classes.iter().filter(|class| class.meets(set) != is_negated) {
            if size(class) > FEW_LETTERS {
                let language = letters_term(self.terms, class);
                tests.push(self.terms.app(Op::InRe, &[letter, language]));
                continue;
            }
            for code in class.ranges().into_iter().flat_map(|(low, high)| low..=high) {
                let word = self.terms.word(&[code]);
                tests.push(self.terms.eq(letter, word));
            }
        }
        if may_be_empty != is_negated {
            let empty = self.terms.word(&[]);
            tests.push(self.terms.eq(letter, empty));
        }
        let any = self.terms.or(&tests);
        if is_negated { self.terms.not(any) } else { any }
    }
}

fn size(set: CharSet) -> u32 {
    set.ranges().into_iter().map(|(low, high)| high - low + 1).sum()
}
