//! A regular language that holds every value of a string on the present path.

use automata::CharSet;
use budget::Result;
use rustc_hash::FxHashMap;
use terms::{Op, Term, TermMap, TermSet};

use crate::graph::Graph;
use crate::{Builder, Domain, Lang, streams};

/// A larger test, such as a bound on the length, costs more than it tells.
const MAX_FACT: usize = 80;
const MAX_FACTORED: usize = 2000;

/// Strings with languages that they lie in, sorted.
type Facts = Vec<(Term, Lang)>;

#[derive(Default)]
pub struct Known {
    pub letters: TermMap<CharSet>,
    languages: FxHashMap<(Term, Facts, bool), Lang>,
}

impl Builder {
    pub fn language(&mut self, string: Term) -> Result<Lang> {
        if let Some(word) = self.terms.as_word(string) {
            self.budget.spend(word.len())?;
            return Ok(self.langs.word(word));
        }
        let within = TermSet::from_iter(self.terms.open_subterms(&[string]));
        self.budget.spend(within.len())?;
        let mut facts = Facts::new();
        for condition in self.conditions(self.path, crate::Path::START) {
            self.gather(condition, true, &|term| within.contains(&term), &mut facts)?;
        }
        for &variable in self.variables_in(string).iter() {
            if matches!(self.domain(variable), Some(Domain::String(_))) && !self.is_input(variable) {
                let lang = self.attempt(self.aid(), |this| this.path_language(this.path, variable))?;
                facts.extend(lang.map(|lang| (variable, lang)));
            }
        }
        self.language_given(string, facts)
    }

    /// Adds what follows for the `wanted` strings if `condition` has the value `holds`.
    fn gather(
        &mut self,
        condition: Term,
        holds: bool,
        wanted: &dyn Fn(Term) -> bool,
        facts: &mut Facts,
    ) -> Result<()> {
        self.budget.spend(1)?;
        let args = self.terms.args(condition).to_vec();
        match (self.terms.op(condition), holds) {
            (Op::Not, _) => self.gather(args[0], !holds, wanted, facts),
            (Op::And, true) | (Op::Or, false) => {
                args.iter().try_for_each(|&arg| self.gather(arg, holds, wanted, facts))
            }
            (Op::And | Op::Or, _) => {
                let found = self.attempt(self.aid() / 8, |this| this.common_facts(&args, holds, wanted))?;
                facts.extend(found.unwrap_or_default());
                Ok(())
            }
            _ => {
                let found =
                    self.attempt(self.aid() / 8, |this| this.facts_of_test(condition, holds, wanted))?;
                facts.extend(found.unwrap_or_default());
                Ok(())
            }
        }
    }

    /// What follows from each of the `alternatives`.
    fn common_facts(
        &mut self,
        alternatives: &[Term],
        holds: bool,
        wanted: &dyn Fn(Term) -> bool,
    ) -> Result<Facts> {
        let mut common: Option<Facts> = None;
        for &alternative in alternatives {
            let (mut own, mut met) = (Facts::new(), TermMap::default());
            self.gather(alternative, holds, wanted, &mut own)?;
            for (string, lang) in own {
                let before = met.get(&string).copied().unwrap_or(Lang::ALL);
                met.insert(string, self.langs.and(before, lang, &self.budget)?);
            }
            let mut joined = Facts::new();
            for (string, lang) in
                common.unwrap_or_else(|| met.iter().map(|(&string, &lang)| (string, lang)).collect())
            {
                if let Some(&own) = met.get(&string) {
                    joined.push((string, self.langs.or(lang, own, &self.budget)?));
                }
            }
            if joined.is_empty() {
                return Ok(joined);
            }
            common = Some(joined);
        }
        Ok(common.unwrap_or_default())
    }

    /// A test of a slice or of a piece is also one of the string that it was cut from.
    fn facts_of_test(&mut self, test: Term, holds: bool, wanted: &dyn Fn(Term) -> bool) -> Result<Facts> {
        let Some(mut string) = self.tested(test) else { return Ok(Facts::new()) };
        let mut sources = vec![string];
        while let Some((_, args)) =
            self.recipe(string).filter(|recipe| recipe.1.len() == 1 && sources.len() < 3)
        {
            string = args[0];
            sources.push(string);
        }
        let Some(last) = sources.iter().rposition(|&source| wanted(source)) else { return Ok(Facts::new()) };
        let Some((_, mut lang)) = self.membership(test)? else { return Ok(Facts::new()) };
        if !holds {
            lang = self.langs.not(lang, &self.budget)?;
        }
        let mut facts = Facts::new();
        for (index, &source) in sources[..=last].iter().enumerate() {
            if self.langs.size(lang) > MAX_FACT {
                break;
            }
            facts.push((source, lang));
            if index < last {
                let Some(transducer) = self.transducer_of(source)? else { break };
                lang = streams::pre_image(&transducer, lang, &mut self.langs, &self.budget)?;
            }
        }
        Ok(facts)
    }

    pub(crate) fn language_given(&mut self, string: Term, mut facts: Facts) -> Result<Lang> {
        if let Some(word) = self.terms.as_word(string) {
            self.budget.spend(word.len())?;
            return Ok(self.langs.word(word));
        }
        let own: Vec<Lang> = facts.iter().filter(|fact| fact.0 == string).map(|fact| fact.1).collect();
        // The parts of a term are older than it is.
        facts.retain(|fact| fact.0 < string);
        facts.sort_unstable();
        facts.dedup();
        let key = (string, facts, self.is_rough);
        let mut lang = match self.known.languages.get(&key) {
            Some(&known) => known,
            None => {
                let lang = self.derive_language(string, &key.1)?;
                *self.known.languages.entry(key).or_insert(lang)
            }
        };
        for fact in own {
            lang = self.attempt(self.aid(), |this| this.langs.and(lang, fact, &this.budget))?.unwrap_or(lang);
        }
        Ok(lang)
    }

    fn derive_language(&mut self, string: Term, facts: &Facts) -> Result<Lang> {
        let recipe = self.recipe(string);
        let (op, args) = (
            self.terms.op(string),
            recipe.as_ref().map_or(self.terms.args(string), |recipe| &recipe.1).to_vec(),
        );
        // The factors of a long table take long to find, and tell little more than its letters.
        if op == Op::Substr && self.terms.as_word(args[0]).is_some_and(|table| table.len() > MAX_FACTORED) {
            let letters = self.letters(args[0]);
            return Ok(self.langs.over(letters));
        }
        let mut parts = Vec::new();
        for (index, &arg) in args.iter().enumerate() {
            if self.terms.sort(arg) == terms::Sort::String {
                let mut facts = facts.clone();
                if op == Op::Ite {
                    self.gather(args[0], index == 1, &|term| term <= arg, &mut facts)?;
                }
                parts.push(self.language_given(arg, facts)?);
            }
        }
        let exact = self.attempt(self.aid(), |this| {
            let budget = &this.budget.clone();
            if let Some(transducer) = this.transducer_of(string)? {
                let inserted = |index: u32| parts[1 + index as usize];
                return Graph::of(&transducer).image(parts[0], inserted, &mut this.langs, budget).map(Some);
            }
            Ok(Some(match op {
                Op::Var(..) if let Some(Domain::String(lang)) = this.domain(string) => lang,
                Op::Concat => {
                    parts.iter().try_fold(Lang::EPSILON, |all, &part| this.langs.concat(all, part, budget))?
                }
                Op::Ite => this.langs.or(parts[0], parts[1], budget)?,
                Op::Substr => {
                    let longest =
                        u32::try_from(this.bounds(args[2]).high.max(0)).ok().filter(|&count| count < 64);
                    let short = this.langs.counted(CharSet::ALL, 0, longest, budget)?;
                    let factors = this.langs.factors(parts[0], CharSet::ALL, budget)?;
                    this.langs.and(factors, short, budget)?
                }
                Op::FromCode => {
                    let letters = this.letters(string);
                    this.langs.counted(letters, 0, Some(1), budget)?
                }
                Op::FromInt if this.bounds(args[0]).low >= 0 => {
                    let bounds = this.bounds(args[0]);
                    this.numerals(bounds, 10)?
                }
                _ => return Ok(None),
            }))
        })?;
        Ok(exact.flatten().unwrap_or_else(|| {
            let mut letters = self.letters(string);
            let given: Vec<CharSet> = parts.iter().map(|&part| self.langs.letters(part)).collect();
            if let Some((transform, _)) = &recipe {
                letters = crate::letters::letters_after(transform, &given);
            } else if matches!(op, Op::Concat | Op::Ite | Op::Reverse | Op::Substr) {
                letters = given.into_iter().fold(CharSet::EMPTY, |all, own| all | own);
            }
            self.langs.over(letters)
        }))
    }
}
