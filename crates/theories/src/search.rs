//! The loop of models and lemmas, and the turns that it takes.
//!
//! Without quantifiers one exact engine runs until it has an answer. With them, turns of growing effort
//! go to an outline, which finds instances quickly and can only refute, and to the exact engine.

use std::cmp::Reverse;

use budget::{Result, Stop};
use log::debug;
use solver::{Outcome, Reason, Solver};
use terms::{Op, Sort, Term, TermMap, Terms};

use crate::build::Builder;
use crate::consistency::is_consistent;
use crate::engine::{Engine, START_COST};
use crate::lemmas::{Lemmas, is_extensional};
use crate::lower::{Detail, Lowering};
use crate::model::{self, Evaluator, Judgement, Model, NoValue, Prover, Search};
use crate::quantifiers::Quantifiers;
use crate::signature::{Kind, Signature, Symbol};
use crate::snapshot::Snapshot;

const FIRST_EFFORT: u64 = 1 << 19;
/// The level that the first turn may rise to.
const FIRST_REACH: u32 = 6;
/// A model that fails gives instances to this many quantifiers.
const BLAMED_PER_ROUND: usize = 3;
/// With no deadline, a search that need not end is given up after this much work: some seconds.
const LAST_EFFORT: u64 = 1 << 27;
/// For one question about a quantifier or a definition, outside of any turn.
const EFFORT_PER_QUESTION: u64 = 1 << 25;
/// Questions about quantifiers lead to further ones, this many deep.
const MAX_NESTING: usize = 4;

pub enum Answer {
    Sat(Box<Model>),
    Unsat,
    Unknown(Reason),
}

/// Whether the string solver takes `roots` as they are.
pub fn is_plain(terms: &Terms, signature: &Signature, roots: &[Term]) -> bool {
    let is_other = |term| matches!(terms.op(term), Op::Other(..) | Op::Var(_, Sort::Other(_)));
    signature.is_empty() || !terms.open_subterms(roots).into_iter().any(is_other)
}

/// Decides the conjunction of `goals`. A model has passed the evaluator, and refers to terms that the
/// search adds to the store. It is one of the script if [`are_definitions_consistent`].
pub fn decide(builder: &mut Builder, solver: &mut Solver, goals: &[Term]) -> Answer {
    let answer = Asker { solver, nesting: 0, effort: EFFORT_PER_QUESTION }.decide(builder, goals);
    answer.unwrap_or_else(|stop| Answer::Unknown(Reason::Stopped(stop)))
}

/// The values of `terms`.
pub fn evaluate(
    builder: &mut Builder,
    solver: &mut Solver,
    model: &Model,
    terms: &[Term],
) -> std::result::Result<Vec<Term>, NoValue> {
    let mut asker = Asker { solver, nesting: 0, effort: EFFORT_PER_QUESTION };
    let mut evaluator = Evaluator::new(model, &mut asker);
    terms.iter().map(|&term| evaluator.value(builder, term)).collect()
}

/// The value of `term`, if it is shown to be the same in all models.
pub fn only_value(builder: &mut Builder, solver: &mut Solver, term: Term) -> Result<Option<Term>> {
    let is_unknown = |&part: &Term| {
        matches!(builder.symbol(part), Some(Symbol::Function(_))) && builder.definition(part).is_none()
    };
    let subterms = builder.terms.open_subterms(&[term]);
    let bound: Vec<Term> =
        subterms.iter().filter_map(|&part| builder.quantifier(part)).flat_map(|it| it.variables).collect();
    if subterms.iter().any(|part| is_unknown(part) || builder.terms.is_var(*part) && !bound.contains(part)) {
        return Ok(None);
    }
    let Ok(&[value]) = evaluate(builder, solver, &Model::default(), &[term]).as_deref() else {
        return Ok(None);
    };
    let differs = builder.differ(term, value);
    let search = Asker { solver, nesting: 0, effort: EFFORT_PER_QUESTION }.search(builder, differs, &[])?;
    Ok(matches!(search, Search::None).then_some(value))
}

/// Whether each recursive definition is known to have a solution.
pub fn are_definitions_consistent(builder: &mut Builder, solver: &mut Solver) -> Result<bool> {
    let mut asker = Asker { solver, nesting: 0, effort: EFFORT_PER_QUESTION };
    for index in 0..builder.signature.functions.len() {
        let Some(definition) = &builder.signature.functions[index].definition else { continue };
        let (group, known) = (definition.group.clone(), definition.is_consistent);
        if known.is_none() {
            let verdict = is_consistent(builder, &mut asker, group.clone())?;
            for function in &mut builder.signature.functions[group.start as usize..group.end as usize] {
                function
                    .definition
                    .iter_mut()
                    .for_each(|definition| definition.is_consistent = Some(verdict));
            }
        }
        if builder.signature.functions[index]
            .definition
            .as_ref()
            .is_some_and(|it| it.is_consistent != Some(true))
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Starts searches, also inside another.
struct Asker<'a> {
    solver: &'a mut Solver,
    nesting: usize,
    /// For each search that the evaluator asks for.
    effort: u64,
}

impl Prover for Asker<'_> {
    fn search(&mut self, builder: &mut Builder, formula: Term, variables: &[Term]) -> Result<Search> {
        if self.nesting == MAX_NESTING {
            return Ok(Search::Undecided);
        }
        let mut inner = Asker { solver: self.solver, nesting: self.nesting + 1, effort: self.effort / 4 };
        let budget = builder.budget;
        Ok(match budget.turn(self.effort, || inner.decide(builder, &[formula]))? {
            Some(Answer::Unsat) => Search::None,
            Some(Answer::Sat(model)) => {
                let mut evaluator = Evaluator::new(&model, &mut inner);
                match variables.iter().map(|&variable| evaluator.value(builder, variable)).collect() {
                    Ok(values) => Search::Found(values),
                    Err(NoValue::Stopped(stop)) => return Err(stop),
                    Err(NoValue::Undecided(_)) => Search::Undecided,
                }
            }
            Some(Answer::Unknown(_)) | None => Search::Undecided,
        })
    }
}

/// How a round ends.
enum Round {
    Answered(Answer),
    /// There are new lemmas.
    Refined,
    /// This level has no more lemmas. The reason is what to say if no level has.
    Stuck(Reason),
}

struct Refiner<'a, 'b> {
    asker: &'a mut Asker<'b>,
    goals: &'a [Term],
    lemmas: Lemmas,
    quantifiers: Quantifiers,
    /// How often each quantifier has failed in a model.
    blames: TermMap<u64>,
}

impl Asker<'_> {
    fn decide(&mut self, builder: &mut Builder, goals: &[Term]) -> Result<Answer> {
        builder.budget.spend(START_COST)?;
        if is_plain(builder.terms, builder.signature, goals) {
            return match self.solver.check(builder.terms, goals, builder.budget) {
                Outcome::Sat(model) => Ok(Answer::Sat(Box::new(Model::of_core(model)))),
                Outcome::Unsat => Ok(Answer::Unsat),
                Outcome::Unknown(Reason::Stopped(stop)) if !matches!(stop, Stop::TooLarge(_)) => Err(stop),
                Outcome::Unknown(reason) => Ok(Answer::Unknown(reason)),
            };
        }
        let bodies = builder.signature.functions.iter().filter_map(|it| Some(it.definition.as_ref()?.body));
        let all = builder.terms.open_subterms(&goals.iter().copied().chain(bodies).collect::<Vec<_>>());
        let engine = |detail| Engine::new(Lowering::new(builder, &all, detail), goals);
        let (exact, outline) = (engine(Detail::Exact), engine(Detail::Outline));
        let lemmas = Lemmas::new(builder, goals);
        let mut refiner = Refiner {
            asker: self,
            goals,
            lemmas,
            quantifiers: Quantifiers::default(),
            blames: TermMap::default(),
        };
        for &goal in goals {
            refiner.quantifiers.add_witnesses(builder, &mut refiner.lemmas, goal)?;
        }
        let needs_outline = all.iter().any(|&term| {
            builder.is_quantifier(term) || builder.sort(term) == Sort::Regex && builder.terms.is_var(term)
        });
        if needs_outline { refiner.take_turns(builder, exact, outline) } else { refiner.run(builder, exact) }
    }
}

impl Refiner<'_, '_> {
    fn run(&mut self, builder: &mut Builder, mut engine: Engine) -> Result<Answer> {
        let start = builder.budget.spent();
        loop {
            match self.round(builder, &mut engine)? {
                Round::Answered(answer) => return Ok(answer),
                Round::Refined => {}
                Round::Stuck(_) if self.lemmas.has_postponed && self.lemmas.level < u32::MAX => {
                    self.lemmas.raise_level()
                }
                Round::Stuck(reason) => return Ok(Answer::Unknown(reason)),
            }
            let is_long = builder.budget.spent() - start > LAST_EFFORT && builder.budget.deadline().is_none();
            if let Some(construct) = self.lemmas.unbounded.filter(|_| is_long) {
                return Ok(Answer::Unknown(Reason::Incomplete(construct)));
            }
        }
    }

    fn take_turns(
        &mut self,
        builder: &mut Builder,
        mut exact: Engine,
        mut outline: Engine,
    ) -> Result<Answer> {
        let (budget, mut effort) = (builder.budget, FIRST_EFFORT);
        // Most goals among many axioms need none of them.
        let first =
            budget.turn(effort / 4, || exact.solve(builder, self.asker.solver, &mut self.lemmas, &[]))?;
        if matches!(first, Some(Outcome::Unsat)) {
            return Ok(Answer::Unsat);
        }
        let mut reach = FIRST_REACH;
        loop {
            let (level, count) = (self.lemmas.level, self.lemmas.all.len());
            debug!("other theories: a turn of {effort} at level {level}, with {count} lemmas");
            self.asker.effort = effort / 8;
            if let Some(Round::Answered(answer)) =
                budget.turn(4 * effort, || self.refine(builder, &mut outline, reach))?
            {
                return Ok(answer);
            }
            let reason = match budget.turn(effort, || self.refine(builder, &mut exact, reach))? {
                Some(Round::Answered(answer)) => return Ok(answer),
                Some(Round::Stuck(reason)) if effort >= LAST_EFFORT && !self.lemmas.has_postponed => {
                    return Ok(Answer::Unknown(reason));
                }
                Some(Round::Stuck(reason)) => reason,
                _ => Reason::Incomplete("quantifiers"),
            };
            if effort >= LAST_EFFORT && budget.deadline().is_none() {
                return Ok(Answer::Unknown(reason));
            }
            reach = reach.saturating_add(1 + reach / 2);
            effort = effort.saturating_mul(2).min(u64::MAX / 4);
        }
    }

    /// Goes on for as long as there are new lemmas, up to the level `reach`.
    fn refine(&mut self, builder: &mut Builder, engine: &mut Engine, reach: u32) -> Result<Round> {
        loop {
            match self.round(builder, engine) {
                Ok(Round::Refined) => {}
                Ok(Round::Stuck(_)) if self.lemmas.has_postponed && self.lemmas.level < reach => {
                    self.lemmas.raise_level()
                }
                Err(stop @ Stop::TooLarge(_)) => return Ok(Round::Stuck(Reason::Stopped(stop))),
                end => return end,
            }
        }
    }

    fn solve(&mut self, builder: &mut Builder, engine: &mut Engine) -> Result<Outcome> {
        let is_exact = engine.lowering.detail == Detail::Exact;
        let fences = if is_exact { self.lemmas.fences(builder) } else { Vec::new() };
        let outcome = engine.solve(builder, self.asker.solver, &mut self.lemmas, &fences)?;
        if fences.is_empty() || matches!(outcome, Outcome::Sat(_)) {
            return Ok(outcome);
        }
        self.lemmas.raise_level();
        engine.solve(builder, self.asker.solver, &mut self.lemmas, &[])
    }

    fn round(&mut self, builder: &mut Builder, engine: &mut Engine) -> Result<Round> {
        let model = match self.solve(builder, engine)? {
            Outcome::Sat(model) => model,
            Outcome::Unsat => return Ok(Round::Answered(Answer::Unsat)),
            Outcome::Unknown(reason) => return Ok(Round::Stuck(reason)),
        };
        let (detail, known) = (engine.lowering.detail, self.lemmas.all.len());
        let mut snapshot = Snapshot::new(builder, &engine.lowering, model, self.goals, &engine.notes)?;
        engine.waiting.extend(snapshot.close(builder)?);
        self.lemmas.refine(builder, &mut snapshot)?;
        self.quantifiers.refine(builder, &mut self.lemmas, &mut snapshot)?;
        let (congruences, others) = (engine.waiting.len(), self.lemmas.all.len() - known);
        debug!(
            "other theories: {detail:?} model of {} terms, {congruences} congruences, {others} other lemmas",
            snapshot.relevant.len()
        );
        if congruences + others > 0 {
            return Ok(Round::Refined);
        }
        if detail == Detail::Outline {
            return Ok(Round::Stuck(Reason::Incomplete("quantifiers")));
        }
        let construct = match self.verify(builder, &mut snapshot) {
            Ok(Some(model)) => return Ok(Round::Answered(Answer::Sat(Box::new(model)))),
            Ok(None) => self.lemmas.unbounded.unwrap_or("a model that the lemmas do not reach"),
            Err(NoValue::Undecided(construct)) => construct,
            Err(NoValue::Stopped(stop @ Stop::TooLarge(_))) => {
                return Ok(Round::Stuck(Reason::Stopped(stop)));
            }
            Err(NoValue::Stopped(stop)) => return Err(stop),
        };
        debug!("other theories: no model, for {construct}");
        Ok(if self.lemmas.all.len() > known {
            Round::Refined
        } else {
            Round::Stuck(Reason::Incomplete(construct))
        })
    }

    /// The model of the snapshot, if it satisfies the goals. Else it adds lemmas against it, if it can.
    fn verify(
        &mut self,
        builder: &mut Builder,
        snapshot: &mut Snapshot,
    ) -> std::result::Result<Option<Model>, NoValue> {
        let (model, values) = model::construct(builder, snapshot, self.goals, &self.quantifiers.witnesses)?;
        let mut evaluator = Evaluator::new(&model, self.asker);
        let all = builder.terms.and(self.goals);
        let verdict = evaluator.value(builder, all);
        match verdict {
            Ok(Term::TRUE) => return Ok(Some(model)),
            Err(NoValue::Stopped(stop)) => return Err(stop.into()),
            _ => {}
        }
        // The shallowest term of each value. Classes of arrays or sequences that share one are told apart.
        let (mut names, mut relevant) = (TermMap::default(), snapshot.relevant.clone());
        relevant.sort_by_key(|&term| self.lemmas.depth(term));
        for &term in &relevant {
            let Some(&value) = values.get(&term) else { continue };
            let first = *names.entry(value).or_insert(term);
            if is_extensional(builder, term) && snapshot.root(first) != snapshot.root(term) {
                self.lemmas.tell_apart(builder, snapshot.root(first), snapshot.root(term))?;
            }
        }
        // Each quantifier has its turn, and the later ones, which are nearer to the goal, come first.
        relevant.retain(|&term| builder.is_quantifier(term));
        relevant.sort_by_key(|term| (self.blames.get(term).copied(), Reverse(*term)));
        let mut blamed = 0;
        for term in relevant {
            if blamed == BLAMED_PER_ROUND || !snapshot.holds(builder, term)? {
                continue;
            }
            let Judgement::Fails(counterexamples) = evaluator.judge(builder, term)? else { continue };
            *self.blames.entry(term).or_default() += 1;
            blamed += 1;
            for values in counterexamples {
                let (known, depth) = (self.lemmas.all.len(), self.lemmas.level);
                // Terms speak of other models too. If those have been tried, the values are.
                for only_elements in [false, true] {
                    if self.lemmas.all.len() == known {
                        let terms = named(builder, &values, &mut names, only_elements);
                        self.quantifiers.add_instance(builder, &mut self.lemmas, term, terms, depth)?;
                    }
                }
            }
        }
        verdict.map(|_| None)
    }
}

/// Terms for `values`. An element of a declared sort must go, since no other model has it.
fn named(
    builder: &mut Builder,
    values: &[Term],
    names: &mut TermMap<Term>,
    only_elements: bool,
) -> Vec<Term> {
    let mut images = TermMap::default();
    for term in builder.terms.open_subterms(values) {
        let args: Vec<Term> =
            builder.terms.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
        let image = match builder.symbol(term) {
            Some(Symbol::Element(_)) => {
                *names.entry(term).or_insert_with(|| builder.terms.var(builder.sort(term)))
            }
            _ => builder.terms.app(builder.terms.op(term), &args),
        };
        images.insert(term, image);
    }
    let name = |value: &Term| {
        let is_free =
            only_elements || builder.sort(*value) == Sort::Bool || builder.kind(*value) == Some(&Kind::Char);
        *names.get(value).filter(|_| !is_free).or(images.get(value)).unwrap_or(value)
    };
    values.iter().map(name).collect()
}
