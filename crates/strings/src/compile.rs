//! Terms as automata over one string, the *root*: a string as a transducer, and a test as two languages.
//!
//! Both are total. What depends on something else, or cannot be written in one pass, is an [`Insert`].

use std::rc::Rc;
use std::sync::Arc;

use automata::pattern::Transform;
use automata::{CharSet, Numbering, Output, Regex, Transducer};
use budget::{Result, Stop};
use rustc_hash::FxHashMap;
use terms::{Op, Term, TermMap};

use crate::graph::Graph;
use crate::{Builder, Domain, Lang, streams};

/// What an `Output::Insert` of a compiled string writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Insert {
    /// A string that does not depend on the root.
    Exact(Term),
    /// Some word of the language.
    Loose(Lang),
}

/// The values of the root for which a test surely holds, and those for which it surely fails.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    pub yes: Lang,
    pub no: Lang,
}

impl Split {
    const OPEN: Self = Self { yes: Lang::NONE, no: Lang::NONE };
}

#[derive(Default)]
pub struct Compiled {
    /// The transform and the arguments of a term that was written with a standard function.
    pub recipes: TermMap<(Arc<Transform>, Vec<Term>)>,
    pub memberships: TermMap<(Term, Lang)>,
    pub(crate) inserts: Numbering<Insert>,
    transducers: FxHashMap<Arc<Transform>, Rc<Transducer>>,
    /// The work that did not suffice for a transducer.
    too_large: FxHashMap<Arc<Transform>, u64>,
    regexes: TermMap<Lang>,
    streams: FxHashMap<(Term, Term), Rc<Transducer>>,
    splits: FxHashMap<(Term, Term), Split>,
    dependences: FxHashMap<(Term, Term), bool>,
}

impl Builder {
    /// The transform that gives `string`, with its subject and its inserted words.
    pub(crate) fn recipe(&self, string: Term) -> Option<(Arc<Transform>, Vec<Term>)> {
        let own = || Some((self.terms.as_transform(string)?.clone(), self.terms.args(string).to_vec()));
        own().or_else(|| self.compiled.recipes.get(&string).cloned())
    }

    pub(crate) fn transducer_of(&mut self, string: Term) -> Result<Option<Rc<Transducer>>> {
        let Some((transform, _)) = self.recipe(string).filter(|recipe| recipe.0.is_one_way()) else {
            return Ok(None);
        };
        if let Some(known) = self.compiled.transducers.get(&transform) {
            return Ok(Some(known.clone()));
        }
        let work = self.aid() / 2;
        if self.compiled.too_large.get(&transform).is_some_and(|&tried| tried >= work) {
            return Ok(None);
        }
        let built = self.attempt(work, |this| transform.transducer(&this.budget))?;
        let Some(transducer) = built.map(Rc::new) else {
            self.compiled.too_large.insert(transform, work);
            return Ok(None);
        };
        self.compiled.transducers.insert(transform, transducer.clone());
        Ok(Some(transducer))
    }

    /// The string of which `test` is a regular test.
    pub fn tested(&self, test: Term) -> Option<Term> {
        if let Some(&(string, _)) = self.compiled.memberships.get(&test) {
            return Some(string);
        }
        match (self.terms.op(test), self.terms.args(test)) {
            (Op::InRe, &[string, regex]) if self.terms.is_ground(regex) => Some(string),
            (Op::Eq, &[string, word]) if self.terms.as_word(word).is_some() => Some(string),
            _ => None,
        }
    }

    pub fn membership(&mut self, test: Term) -> Result<Option<(Term, Lang)>> {
        if let Some(&known) = self.compiled.memberships.get(&test) {
            return Ok(Some(known));
        }
        let Some(string) = self.tested(test) else { return Ok(None) };
        let right = self.terms.args(test)[1];
        if let Some(word) = self.terms.as_word(right) {
            return Ok(Some((string, self.langs.word(word))));
        }
        if !self.compiled.regexes.contains_key(&right) {
            let regex = self.regex(right)?;
            let lang = self.langs.of_regex(&mut self.regexes, regex, &self.budget)?;
            self.compiled.regexes.insert(right, lang);
        }
        Ok(Some((string, self.compiled.regexes[&right])))
    }

    /// A regular test of a transformed string, as one of the subject.
    pub fn pulled_back(&mut self, string: Term, lang: Lang) -> Result<Option<Term>> {
        let Some((_, args)) = self.recipe(string).filter(|recipe| recipe.1.len() == 1) else {
            return Ok(None);
        };
        let Some(transducer) = self.transducer_of(string)? else { return Ok(None) };
        let earlier = streams::pre_image(&transducer, lang, &mut self.langs, &self.budget)?;
        self.is_in(args[0], earlier).map(Some)
    }

    fn regex(&mut self, term: Term) -> Result<Regex> {
        let (op, args) = (self.terms.op(term), self.terms.args(term).to_vec());
        let words: Vec<_> = args.iter().filter_map(|&arg| self.as_word(arg)).collect();
        let inner = if words.is_empty() {
            args.iter().map(|&arg| self.regex(arg)).collect::<Result<_>>()?
        } else {
            Vec::new()
        };
        Ok(match (op, &words[..]) {
            (Op::ReNone, _) => Regex::NONE,
            (Op::ReAllChar, _) => Regex::ANY,
            (Op::ToRe, [word]) => self.regexes.word(word),
            (Op::ReRange, [low, high]) if low.len() == 1 && high.len() == 1 => {
                self.regexes.set(CharSet::range(low[0], high[0]))
            }
            (Op::ReConcat, _) => self.regexes.sequence(&inner),
            (Op::ReUnion, _) => self.regexes.union(&inner),
            (Op::ReInter, _) => self.regexes.inter(&inner),
            (Op::ReComp, _) => self.regexes.not(inner[0]),
            (Op::ReLoop(min, max), _) => self.regexes.repeat(inner[0], min, max),
            _ => return Err(Stop::TooLarge("a pattern is no regular expression")),
        })
    }

    /// The strings in which `pattern` has a match.
    pub fn language_of_test(&mut self, pattern: &automata::pattern::Pattern) -> Result<Lang> {
        let root = self.input(Lang::ALL);
        let test = self.is_found(root, pattern)?;
        let no = self.split(root, test)?.no;
        self.langs.not(no, &self.budget)
    }

    pub fn depends_on(&mut self, term: Term, root: Term) -> bool {
        if term <= root || self.terms.is_ground(term) {
            return term == root;
        }
        if let Some(&known) = self.compiled.dependences.get(&(root, term)) {
            return known;
        }
        let depends = self.terms.args(term).to_vec().into_iter().any(|arg| self.depends_on(arg, root));
        self.compiled.dependences.insert((root, term), depends);
        depends
    }

    pub fn split(&mut self, root: Term, test: Term) -> Result<Split> {
        if let Some(&known) = self.compiled.splits.get(&(root, test)) {
            return Ok(known);
        }
        let split = self.derive_split(root, test)?;
        self.compiled.splits.insert((root, test), split);
        Ok(split)
    }

    fn derive_split(&mut self, root: Term, test: Term) -> Result<Split> {
        let (op, args, budget) = (self.terms.op(test), self.terms.args(test).to_vec(), &self.budget.clone());
        let swapped_if =
            |swaps, split: Split| if swaps { Split { yes: split.no, no: split.yes } } else { split };
        match op {
            Op::Bool(value) => return Ok(swapped_if(!value, Split { yes: Lang::ALL, no: Lang::NONE })),
            _ if !self.depends_on(test, root) => return Ok(Split::OPEN),
            Op::Not => return Ok(swapped_if(true, self.split(root, args[0])?)),
            Op::And | Op::Or => {
                let mut all = Split { yes: Lang::ALL, no: Lang::NONE };
                for arg in args {
                    let part = swapped_if(op == Op::Or, self.split(root, arg)?);
                    all = Split {
                        yes: self.langs.and(all.yes, part.yes, budget)?,
                        no: self.langs.or(all.no, part.no, budget)?,
                    };
                }
                return Ok(swapped_if(op == Op::Or, all));
            }
            Op::Ite => {
                let denied = self.not(args[0]);
                let cases = [self.and(&[args[0], args[1]]), self.and(&[denied, args[2]])];
                let either = self.or(&cases);
                return self.split(root, either);
            }
            _ => {}
        }
        if let Some((string, lang)) = self.membership(test)? {
            let outside = self.langs.not(lang, budget)?;
            return self.split_by(root, string, Split { yes: lang, no: outside });
        }
        let Some(letter) = self.only_letter(&[test]) else { return Ok(Split::OPEN) };
        let Some(table) = self.table_over(letter, &[test], CharSet::ALL)? else { return Ok(Split::OPEN) };
        let mut side = |value| {
            let letters =
                crate::letters::set_of(table.rows.iter().filter(|row| row.1[0] == value).map(|row| row.0));
            self.langs.counted(letters, 1, Some(1), budget)
        };
        let by_letter = Split { yes: side(1)?, no: side(0)? };
        self.split_by(root, letter, by_letter)
    }

    /// Carries a split of the values of `string` back to the root.
    fn split_by(&mut self, root: Term, string: Term, split: Split) -> Result<Split> {
        if string == root {
            return Ok(split);
        }
        let budget = &self.budget.clone();
        if let Some((_, args)) = self.recipe(string).filter(|recipe| recipe.1.len() == 1)
            && let Some(transducer) = self.transducer_of(string)?
        {
            let mut back = |lang| streams::pre_image(&transducer, lang, &mut self.langs, budget);
            let earlier = Split { yes: back(split.yes)?, no: back(split.no)? };
            return self.split_by(root, args[0], earlier);
        }
        let stream = self.stream(root, string)?;
        let mut sides = [split.yes, split.no];
        let (_, inexact, values) = self.exact_part(&stream)?;
        for side in &mut sides {
            let is_sure = self.langs.is_subset(values, *side, budget)?;
            let exact = streams::pre_image(&stream, *side, &mut self.langs, budget)?;
            *side = if is_sure { self.langs.or(exact, inexact, budget)? } else { exact };
        }
        Ok(Split { yes: sides[0], no: sides[1] })
    }

    /// The runs that insert nothing, the inputs that have no such run, and what is written for those.
    fn exact_part(&mut self, stream: &Rc<Transducer>) -> Result<(Rc<Transducer>, Lang, Lang)> {
        if !streams::has_inserts(stream) {
            return Ok((stream.clone(), Lang::NONE, Lang::NONE));
        }
        let budget = &self.budget.clone();
        let exact = streams::mapped(
            stream,
            |output| (!matches!(output, Output::Insert(_))).then(|| vec![output]),
            budget,
        )?;
        let covered = streams::domain(&exact, &mut self.langs, budget)?;
        let rest = self.langs.not(covered, budget)?;
        Ok((Rc::new(exact), rest, self.image(&Graph::of(stream), rest)?))
    }

    /// Holds what `graph`, whose insertions are this builder's, writes for the `inputs`.
    pub(crate) fn image(&mut self, graph: &Graph, inputs: Lang) -> Result<Lang> {
        let mut inserted = FxHashMap::default();
        for output in graph.outputs() {
            if let Output::Insert(index) = output
                && !inserted.contains_key(&index)
            {
                let lang = match self.compiled.inserts[index] {
                    Insert::Exact(string) => self.language_given(string, Vec::new())?,
                    Insert::Loose(lang) => lang,
                };
                inserted.insert(index, lang);
            }
        }
        graph.image(inputs, |index| inserted[&index], &mut self.langs, &self.budget)
    }

    pub(crate) fn inserting(&mut self, insert: Insert) -> Output {
        Output::Insert(self.compiled.inserts.number(insert))
    }

    /// What writes `string`, which does not depend on the root.
    fn outputs_for(&mut self, string: Term) -> Vec<Output> {
        match self.terms.as_word(string) {
            Some(word) => word.iter().copied().map(Output::Char).collect(),
            None => vec![self.inserting(Insert::Exact(string))],
        }
    }

    /// `exact`, and some word of `values` for the `inputs`, on which it has no run.
    pub(crate) fn completed(&mut self, exact: Transducer, inputs: Lang, values: Lang) -> Result<Transducer> {
        if inputs == Lang::NONE {
            return Ok(exact);
        }
        let output =
            [self.inserting(Insert::Loose(if values == Lang::NONE { Lang::EPSILON } else { values }))];
        let loose = streams::constant(&self.langs.dfa(inputs), &output, &self.budget)?;
        streams::union(&[&exact, &loose], &self.budget)
    }

    pub(crate) fn stream(&mut self, root: Term, string: Term) -> Result<Rc<Transducer>> {
        if let Some(known) = self.compiled.streams.get(&(root, string)) {
            return Ok(known.clone());
        }
        let stream = Rc::new(self.derive_stream(root, string)?);
        self.compiled.streams.insert((root, string), stream.clone());
        Ok(stream)
    }

    fn derive_stream(&mut self, root: Term, string: Term) -> Result<Transducer> {
        let (budget, all) = (&self.budget.clone(), self.langs.dfa(Lang::ALL));
        if string == root {
            return streams::uniform(true, budget);
        }
        if !self.depends_on(string, root) {
            return streams::constant(&all, &self.outputs_for(string), budget);
        }
        let args = self.terms.args(string).to_vec();
        match self.terms.op(string) {
            Op::Concat => {
                let (&last, front) = args.split_last().expect("a concatenation has parts");
                let front = self.terms.concat(front);
                return self.concat_stream(root, front, last);
            }
            Op::Ite => return self.choice_stream(root, string, &args),
            _ => {}
        }
        if let Some((_, args)) = self.recipe(string)
            && let Some(transducer) = self.transducer_of(string)?
        {
            let mut inserted = Vec::new();
            for &arg in &args[1..] {
                inserted.push(if self.depends_on(arg, root) {
                    let lang = self.language_given(arg, Vec::new())?;
                    vec![self.inserting(Insert::Loose(lang))]
                } else {
                    self.outputs_for(arg)
                });
            }
            let bind = |output| {
                Some(if let Output::Insert(index) = output {
                    inserted[index as usize].clone()
                } else {
                    vec![output]
                })
            };
            let outer = streams::mapped(&transducer, bind, budget)?;
            if args[0] == root {
                return Ok(outer);
            }
            let inner = self.stream(root, args[0])?;
            let (exact, rest, values) = self.exact_part(&inner)?;
            let values = if rest == Lang::NONE { values } else { self.image(&Graph::of(&outer), values)? };
            return self.completed(exact.then(&outer, budget)?, rest, values);
        }
        let lang = self.language_given(string, Vec::new())?;
        streams::constant(&all, &[self.inserting(Insert::Loose(lang))], budget)
    }

    fn concat_stream(&mut self, root: Term, front: Term, back: Term) -> Result<Transducer> {
        let (first, second, budget) =
            (self.stream(root, front)?, self.stream(root, back)?, &self.budget.clone());
        let exact = streams::concat(&first, &second, budget)?;
        if !self.depends_on(front, root) || !self.depends_on(back, root) {
            return Ok(exact);
        }
        let covered = streams::domain(&exact, &mut self.langs, budget)?;
        let rest = self.langs.not(covered, budget)?;
        if rest == Lang::NONE {
            return Ok(exact);
        }
        let inputs = self.root_values(root, rest)?;
        let halves = [self.image(&Graph::of(&first), inputs)?, self.image(&Graph::of(&second), inputs)?];
        let values = self.langs.concat(halves[0], halves[1], budget)?;
        self.completed(exact, rest, values)
    }

    /// Those of `inputs` that the root can be.
    fn root_values(&mut self, root: Term, inputs: Lang) -> Result<Lang> {
        match self.domain(root) {
            Some(Domain::String(lang)) => self.langs.and(lang, inputs, &self.budget),
            _ => Ok(inputs),
        }
    }

    fn choice_stream(&mut self, root: Term, string: Term, args: &[Term]) -> Result<Transducer> {
        let (split, budget) = (self.split(root, args[0])?, &self.budget.clone());
        let (then, otherwise) = (self.stream(root, args[1])?, self.stream(root, args[2])?);
        let sides = [
            streams::restricted(&then, &self.langs.dfa(split.yes), budget)?,
            streams::restricted(&otherwise, &self.langs.dfa(split.no), budget)?,
        ];
        let settled = self.langs.or(split.yes, split.no, budget)?;
        let rest = self.langs.not(settled, budget)?;
        let mut values = Lang::NONE;
        if rest != Lang::NONE {
            let inputs = self.root_values(root, rest)?;
            let either =
                [self.image(&Graph::of(&then), inputs)?, self.image(&Graph::of(&otherwise), inputs)?];
            let (joined, by_tests) =
                (self.langs.or(either[0], either[1], budget)?, self.language_given(string, Vec::new())?);
            values = self.langs.and(joined, by_tests, budget)?;
        }
        self.completed(streams::union(&[&sides[0], &sides[1]], budget)?, rest, values)
    }

    /// `string` as one transducer on `root`, if it is one where the path holds. The solver compares
    /// two such chains better than it does strings that use their subject twice.
    pub fn in_one_pass(&mut self, root: Term, string: Term) -> Result<Option<Term>> {
        let fused = self.attempt(4 * self.aid(), |this| {
            let stream = this.stream(root, string)?;
            let (exact, rest, _) = this.exact_part(&stream)?;
            let possible = this.path_language(this.path, root)?;
            if this.langs.and(possible, rest, &this.budget)? != Lang::NONE {
                return Ok(None);
            }
            this.machine(root, &exact).map(Some)
        })?;
        Ok(fused.flatten())
    }

    /// The one variable of `string`, if the steps between them undo each other.
    pub fn without_detour(&mut self, string: Term) -> Result<Term> {
        let &[root] = &*self.variables_in(string) else { return Ok(string) };
        let Some(stream) = self.attempt(self.aid() / 8, |this| this.stream(root, string))? else {
            return Ok(string);
        };
        let copies = |step: &automata::Move| match *stream.output(step) {
            [Output::Char(letter)] => step.input == CharSet::single(letter),
            ref output => output == streams::COPY,
        };
        let is_plain = |state| {
            stream.moves(state).iter().all(copies) && stream.ending(state).is_none_or(<[Output]>::is_empty)
        };
        Ok(if (0..stream.state_count() as u32).all(is_plain) { root } else { string })
    }

    /// `subject` through a partial function whose insertions are exact. Outside its domain it writes nothing.
    pub(crate) fn machine(&mut self, subject: Term, function: &Transducer) -> Result<Term> {
        let budget = &self.budget.clone();
        let covered = streams::domain(function, &mut self.langs, budget)?;
        let (rest, mut inserted) = (self.langs.not(covered, budget)?, Numbering::default());
        let number = |output| match output {
            Output::Insert(index) => match self.compiled.inserts[index] {
                Insert::Exact(string) => Some(vec![Output::Insert(inserted.number(string))]),
                Insert::Loose(_) => None,
            },
            _ => Some(vec![output]),
        };
        let mut machine = streams::mapped(function, number, budget)?;
        if rest != Lang::NONE {
            machine =
                streams::union(&[&machine, &streams::constant(&self.langs.dfa(rest), &[], budget)?], budget)?;
        }
        let written: Vec<&[Output]> = streams::outputs(&machine).collect();
        if written.iter().all(|output| output.is_empty()) {
            return Ok(self.word(&[]));
        }
        self.transform(subject, Transform::Machine(machine), inserted.keys())
    }
}
