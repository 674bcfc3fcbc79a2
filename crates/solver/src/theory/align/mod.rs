//! Equations and lengths, guided by the arithmetic model.
//!
//! The grid tries the model's lengths letter by letter. Facts that do not fit are *aligned*: cut
//! into segments in the model's order, which leaves a straight-line program. Its leaves say which
//! lengths would do, and that is the lemma. A chain-free system has finitely many alignments.

mod arrange;
mod codes;
mod grid;
mod segments;

use budget::Result;
use terms::Term;

use crate::fact::{self, Constraint, Fact, Symbol, clause, conjuncts};
use crate::program::{End, Leaf, Measure, Program, Spelled};
use crate::text::{Text, Texts};

use super::{Theory, denial, refutation, violated};
use crate::lemma::{Finding, Refinement, Rule};
use crate::tools::Tools;
use arrange::{Arrangement, Method};
use codes::Codes;
use grid::Grid;
use segments::over_segments;

/// The effort that pays for one more leaf in a lemma.
const EFFORT_PER_LEAF: u64 = 4096;
/// With more leaves than this, counters are tried in the place of splits.
const MAX_SPLIT_LEAVES: u64 = 32;
/// What a lemma for all positions of a cut in a constant may cost, before one position has to do.
const WORK_PER_LETTER: u64 = 400;
/// A grid of more facts is searched for many conflicts at once.
const MAX_SMALL_GRID: usize = 24;
const PRODUCT: &str = "lengths or positions in the result of a replace function with a variable replacement";
const AVOIDANCE: &str = "a negated str.contains of two variables";
const CYCLIC: &str = "word equations that are not chain-free";

enum Aligned {
    /// Words for the segments, which satisfy the facts if the program was exact.
    Candidate(Texts, bool),
    Found(Finding),
}

pub enum Filling {
    Values(Texts),
    /// Lemmas have been added to the findings.
    Explained,
    Unfinished,
}

impl Theory {
    /// Tries facts that apply no function at the model's lengths and codes.
    pub fn fill_grid(
        &mut self,
        tools: &mut Tools,
        facts: &[&Fact],
        findings: &mut Vec<Finding>,
    ) -> Result<Filling> {
        let (budget, mut conflicts) = (tools.budget, Vec::new());
        let values = budget.turn(tools.effort / 4, || {
            let grid = Grid::new(tools, self, facts)?;
            let values = grid.values(budget)?;
            if values.is_none() {
                self.find_conflicts(tools, &grid, facts, &mut conflicts)?;
            }
            Ok(values)
        })?;
        for core in &conflicts {
            findings.push(self.explain_conflict(tools, core)?);
        }
        Ok(match values.flatten() {
            Some(values) => Filling::Values(values),
            None if conflicts.is_empty() => Filling::Unfinished,
            None => Filling::Explained,
        })
    }

    /// Adds minimal sets of the facts of a grid that has no solution, one at least.
    fn find_conflicts<'a>(
        &mut self,
        tools: &mut Tools,
        grid: &Grid,
        facts: &[&'a Fact],
        conflicts: &mut Vec<Vec<&'a Fact>>,
    ) -> Result<()> {
        let chosen = |facts: &[&'a Fact], indices: Vec<usize>| {
            indices.into_iter().map(|index| facts[index]).collect::<Vec<_>>()
        };
        if facts.len() > MAX_SMALL_GRID {
            for indices in grid.suspects(tools.budget)? {
                let suspects = chosen(facts, indices);
                let part = Grid::new(tools, self, &suspects)?;
                if part.values(tools.budget)?.is_none() {
                    conflicts.push(chosen(&suspects, part.conflict(tools.budget)?));
                }
            }
        }
        if conflicts.is_empty() {
            conflicts.push(chosen(facts, grid.conflict(tools.budget)?));
        }
        Ok(())
    }

    /// A lemma against facts that have no solution at the model's lengths and codes.
    fn explain_conflict(&mut self, tools: &mut Tools, core: &[&Fact]) -> Result<Finding> {
        let budget = tools.budget;
        if core.iter().all(|fact| matches!(fact.constraint, Constraint::Member(..) | Constraint::Equal(..)))
            && let Some(Some(core)) = budget.turn(tools.effort / 16, || refutation(tools, core))?
        {
            return Ok(Finding::Lemma(Rule::StraightLine, denial(tools, &core)));
        }
        let mut variables: Vec<Term> = core.iter().flat_map(|fact| fact.constraint.variables()).collect();
        variables.sort_unstable();
        variables.dedup();
        if let Some((_, aligned)) = self.arrange_and_align(tools, core, &variables, false)? {
            if let Aligned::Found(finding) = aligned {
                return Ok(finding);
            }
            if self.reduction.spell_out_disequalities(
                tools,
                &literals(tools, core, |fact| matches!(fact, Constraint::Differ(..))),
            )? {
                return Ok(Finding::Refined(Refinement::Disequality));
            }
        }
        let avoids = core.iter().any(|fact| matches!(fact.constraint, Constraint::Avoid(..)));
        self.undecided.get_or_insert(if avoids { AVOIDANCE } else { CYCLIC });
        Ok(Finding::Lemma(Rule::FixedLengths, self.other_lengths(tools, core, &variables)))
    }

    /// Values for all the facts of a component at the model's lengths, or a lemma.
    pub fn solve_aligned(
        &mut self,
        tools: &mut Tools,
        facts: &[&Fact],
        measured: &[Term],
    ) -> Result<Finding> {
        if self.define_lengths(tools, facts, measured)? {
            return Ok(Finding::Refined(Refinement::ReplacedLength));
        }
        let mut construct = CYCLIC;
        if let Some((arrangement, aligned)) = self.arrange_and_align(tools, facts, measured, true)? {
            let (mut segments, exact) = match aligned {
                Aligned::Found(finding) => return Ok(finding),
                Aligned::Candidate(segments, exact) => (segments, exact),
            };
            for segment in arrangement.lengths().into_keys() {
                // A segment that no fact speaks of only takes up room.
                let filler =
                    || Text::from(vec![(automata::chars("a"), arrangement.size(Symbol::Var(segment)))]);
                segments.entry(segment).or_insert_with(filler);
            }
            let mut values = Texts::default();
            for variable in facts.iter().flat_map(|fact| fact.constraint.variables()) {
                values.insert(
                    variable,
                    Text::of_side(
                        &arrangement.expand(&[Symbol::Var(variable)], tools.budget)?,
                        &segments,
                        tools.budget,
                    )?,
                );
            }
            let is_checked = |fact: &&Fact| {
                !exact || matches!(fact.constraint, Constraint::Differ(..) | Constraint::Avoid(..))
            };
            let broken = violated(
                tools,
                &mut self.search,
                &facts.iter().copied().filter(is_checked).collect::<Vec<_>>(),
                &values,
            )?;
            // A value too long to compute is left to the evaluator.
            let computed: Vec<Term> =
                measured.iter().copied().filter(|variable| !values[variable].is_overflowed()).collect();
            let lengths = self.have_lengths(tools, &computed, &values);
            if broken.is_none() && self.search.holds(tools.terms, lengths) {
                return Ok(Finding::Values(values));
            }
            if self.reduction.spell_out_disequalities(
                tools,
                &literals(tools, broken.as_slice(), |fact| matches!(fact, Constraint::Differ(..))),
            )? {
                return Ok(Finding::Refined(Refinement::Disequality));
            }
            let all = literals(tools, facts, |_| true);
            if self.reduction.compare_letters_by_code(tools, &mut self.search, &all)? {
                return Ok(Finding::Refined(Refinement::LettersByCode));
            }
            construct = match broken.map(|fact| &fact.constraint) {
                Some(Constraint::Avoid(..)) => AVOIDANCE,
                _ => "replace functions in constraints that are not straight-line",
            };
        }
        self.undecided.get_or_insert(construct);
        Ok(Finding::Restriction(self.other_lengths(tools, facts, measured)))
    }

    /// Ties to arithmetic the lengths of those measured results that have a variable replacement.
    fn define_lengths(&mut self, tools: &mut Tools, facts: &[&Fact], measured: &[Term]) -> Result<bool> {
        let related = facts.iter().filter(|fact| !fact.constraint.is_apply() && !fact.constraint.is_member());
        let needed: terms::TermSet =
            related.flat_map(|fact| fact.constraint.variables()).chain(measured.iter().copied()).collect();
        let mut changed = false;
        for fact in facts {
            if let Constraint::Apply { result, original, .. } = &fact.constraint
                && fact::variables(result).any(|result| needed.contains(&result))
                && fact.constraint.has_variable_replacement()
            {
                self.undecided.get_or_insert(PRODUCT);
                changed |= self.reduction.define_length(tools, *original)?;
            }
        }
        Ok(changed)
    }

    /// Says that the facts do not hold with these lengths and codes.
    fn other_lengths(&mut self, tools: &mut Tools, facts: &[&Fact], variables: &[Term]) -> Term {
        let codes = facts.iter().filter_map(|fact| {
            if let Constraint::Code(_, code) = fact.constraint { Some(code) } else { None }
        });
        let mut numbers: Vec<Term> = variables
            .iter()
            .map(|&variable| self.reduction.length(tools.terms, variable))
            .chain(codes)
            .collect();
        for number in &mut numbers {
            let value = self.search.value(tools.terms, *number);
            let value = tools.terms.int(value);
            *number = tools.terms.eq(*number, value);
        }
        clause(tools.terms, facts.iter().map(|fact| fact.because).chain(numbers), &[])
    }

    /// Where a cut falls inside a constant, one lemma for all its positions is tried first.
    fn arrange_and_align(
        &mut self,
        tools: &mut Tools,
        facts: &[&Fact],
        measured: &[Term],
        wants_values: bool,
    ) -> Result<Option<(Arrangement, Aligned)>> {
        let Some(mut by_letters) =
            Arrangement::new(tools, self, facts, measured, Method { wants_values, whole_words: false })?
        else {
            return Ok(None);
        };
        let for_a_lemma = Method { wants_values: false, whole_words: true };
        let letters: usize = facts.iter().flat_map(|fact| fact.constraint.sides()).map(Vec::len).sum();
        if by_letters.splits_word
            && let Some(mut by_words) =
                Arrangement::new(tools, self, facts, measured, for_a_lemma)?.filter(|found| !found.strict)
            && let Some(aligned @ Aligned::Found(Finding::Lemma(..))) = tools
                .budget
                .turn(WORK_PER_LETTER * letters as u64, || self.align(tools, facts, &mut by_words, false))?
        {
            return Ok(Some((by_words, aligned)));
        }
        let aligned = self.align(tools, facts, &mut by_letters, wants_values)?;
        Ok(Some((by_letters, aligned)))
    }

    fn align(
        &mut self,
        tools: &mut Tools,
        facts: &[&Fact],
        arrangement: &mut Arrangement,
        wants_values: bool,
    ) -> Result<Aligned> {
        if arrangement.strict {
            self.undecided.get_or_insert(CYCLIC);
        }
        let lemma = |tools: &mut Tools, arrangement: &Arrangement, conclusions: &[Term]| {
            clause(
                tools.terms,
                facts.iter().map(|fact| fact.because).chain(arrangement.conditions.iter().copied()),
                conclusions,
            )
        };
        let Some(mut aligned) = over_segments(tools, facts, arrangement)? else {
            return Ok(Aligned::Found(Finding::Lemma(Rule::Clash, lemma(tools, arrangement, &[]))));
        };
        let coded = match codes::coded_segments(tools, &mut self.search, facts, arrangement)? {
            Codes::Placed(coded) => coded,
            Codes::MustAgree(needed) => {
                return Ok(Aligned::Found(Finding::Lemma(
                    Rule::SameLetter,
                    lemma(tools, arrangement, &[needed]),
                )));
            }
        };
        let mut measure = Measure { lengths: arrangement.lengths(), prefers_counters: false };
        for fact in &aligned {
            if let Constraint::Apply { result, original, .. } = &fact.constraint
                && self.reduction.has_length_definition(*original)
                && let Some(result) = fact::lone_variable(result)
            {
                measure.lengths.remove(&result);
            }
        }
        // Codes are first kept to their classes of letters, which gives the better lemma.
        let mut precise = false;
        codes::restrict(tools, &coded, precise, &mut aligned, arrangement)?;
        loop {
            let most_leaves =
                if measure.prefers_counters { tools.effort / EFFORT_PER_LEAF } else { MAX_SPLIT_LEAVES };
            let program = Program::new(tools, &aligned.iter().collect::<Vec<_>>(), &measure);
            let mut leaves: Vec<Term> = Vec::new();
            let end = program.enumerate(tools, |tools, languages| {
                let formula = program.length_formula(tools, &mut self.flows, languages)?;
                if self.search.holds(tools.terms, formula) {
                    return Ok(Leaf::Accept);
                }
                leaves.push(formula);
                Ok(if leaves.len() as u64 > most_leaves { Leaf::Stop } else { Leaf::Reject })
            })?;
            let languages = match end {
                End::Accepted(languages) => languages,
                End::Exhausted(_) => {
                    return Ok(Aligned::Found(Finding::Lemma(
                        Rule::AlignedLengths,
                        lemma(tools, arrangement, &leaves),
                    )));
                }
                End::Cut if !measure.prefers_counters => {
                    measure.prefers_counters = true;
                    continue;
                }
                End::Cut => {
                    if facts.iter().any(|fact| fact.constraint.has_variable_replacement()) {
                        self.undecided.get_or_insert(PRODUCT);
                    }
                    return Ok(Aligned::Found(Finding::Restriction(lemma(tools, arrangement, &leaves))));
                }
            };

            match program.spell(tools, &self.flows, &mut self.search, &languages)? {
                Spelled::Disconnected(connectivity) => {
                    return Ok(Aligned::Found(Finding::Lemma(Rule::ConnectedRun, connectivity)));
                }
                Spelled::Words(_) if !wants_values => return Ok(Aligned::Candidate(Texts::default(), false)),
                Spelled::Words(_) if !precise && !coded.is_empty() => {
                    precise = true;
                    codes::restrict(tools, &coded, precise, &mut aligned, arrangement)?;
                }
                Spelled::Words(spelling) => {
                    return Ok(Aligned::Candidate(
                        program.values(tools, &languages, &spelling)?,
                        program.is_exact(),
                    ));
                }
            }
        }
    }
}

fn literals(tools: &Tools, facts: &[&Fact], wanted: impl Fn(&Constraint) -> bool) -> Vec<Term> {
    conjuncts(tools.terms, facts.iter().filter(|fact| wanted(&fact.constraint)).map(|fact| fact.because))
}
