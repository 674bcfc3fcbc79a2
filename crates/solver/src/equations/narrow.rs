//! Steps with no choice that look at the languages. They cost more than those of `simplify`, and end
//! searches in which the equations would grow for ever.

use automata::{Char, CharSet, Lang, Regex};
use budget::Result;

use super::system::{Finding, Rule, System};
use crate::flat::{Equation, Symbol, narrow_side};
use crate::powers::Forms;
use crate::tools::Tools;

/// In an equation with more different letters, the others are counted as one.
const MAX_LETTERS: usize = 8;
const MAX_PERIOD: usize = 64;
/// A longer equation does not pass the language of a side on to the other.
const MAX_PASSED: usize = 32;

/// An unknown of the equation.
struct Occurrences {
    unknown: Symbol,
    /// Those on the left less those on the right.
    surplus: i64,
    alphabet: CharSet,
}

impl System {
    /// What the languages add to an equation that is otherwise stable.
    pub fn narrow(&self, tools: &mut Tools, forms: &mut Forms, equation: &Equation) -> Result<Finding> {
        let mut letters = Symbol::letters(&equation.concat());
        letters.sort_unstable();
        letters.dedup();
        letters.truncate(MAX_LETTERS);
        tools.budget.spend((2 + letters.len()) * (equation[0].len() + equation[1].len()) / 8)?;
        let signed =
            || equation.iter().zip([1, -1]).flat_map(|(side, sign)| side.iter().map(move |&it| (it, sign)));
        let surpluses = Symbol::tally(signed());
        let mut unknowns = Vec::new();
        for &(unknown, surplus) in surpluses.iter().filter(|pair| pair.0.as_unknown().is_some()) {
            let language = self.language(unknown);
            if let Some(word) = tools.languages.nfa(language).as_word() {
                return Ok(Finding::Forced(Rule {
                    unknown,
                    word: word.into_iter().map(Symbol::letter).collect(),
                }));
            }
            unknowns.push(Occurrences { unknown, surplus, alphabet: tools.alphabet(language) });
        }
        let others = !CharSet::from_ranges(letters.iter().map(|&letter| (letter, letter)));
        for class in letters.iter().copied().map(CharSet::single).chain([others]) {
            let in_class =
                surpluses.iter().filter(|pair| pair.0.as_letter().is_some_and(|it| class.contains(it)));
            if let Some(finding) = count(tools, &unknowns, class, -in_class.map(|pair| pair.1).sum::<i64>())?
            {
                return Ok(finding);
            }
        }
        for backwards in [false, true] {
            if let Some(shorter) = self.cancel_commuting(tools, equation, backwards)? {
                return Ok(Finding::Same(shorter));
            }
            for &letter in &letters {
                if let [Some(left), Some(right)] =
                    equation.each_ref().map(|side| self.fence(tools, side, letter, backwards))
                {
                    return Ok(Finding::Split([left, right]));
                }
            }
            for (side, other) in [(&equation[0], &equation[1]), (&equation[1], &equation[0])] {
                if let Some(finding) = self.periodic(tools, side, other, backwards)? {
                    return Ok(finding);
                }
            }
        }
        for (side, other) in [(&equation[0], &equation[1]), (&equation[1], &equation[0])] {
            if let Some(finding) = self.factor_of_flat(tools, forms, side, other)? {
                return Ok(finding);
            }
        }
        Ok(Finding::Stable)
    }

    /// Powers of one letter commute, so one that stands among such powers at an end of both sides cancels.
    fn cancel_commuting(
        &self,
        tools: &Tools,
        equation: &Equation,
        backwards: bool,
    ) -> Result<Option<Equation>> {
        let only_letter =
            |symbol: Symbol| symbol.as_letter().or_else(|| tools.alphabet(self.language(symbol)).as_single());
        let [left, right] = equation;
        let Some(letter) =
            (if backwards { left.last() } else { left.first() }).and_then(|&end| only_letter(end))
        else {
            return Ok(None);
        };
        let commuting = |side: &[Symbol]| {
            let positions =
                (0..side.len()).map(|index| if backwards { side.len() - 1 - index } else { index });
            positions.take_while(|&at| only_letter(side[at]) == Some(letter)).collect::<Vec<usize>>()
        };
        let (mut cancelled, mut unpaired) = ([Vec::new(), Vec::new()], commuting(right));
        for at in commuting(left) {
            tools.budget.spend(1 + unpaired.len() / 8)?;
            if let Some(partner) = unpaired.iter().position(|&other| right[other] == left[at]) {
                cancelled[0].push(at);
                cancelled[1].push(unpaired.swap_remove(partner));
            }
        }
        let rest = |side: usize| {
            let kept = equation[side].iter().enumerate().filter(|pair| !cancelled[side].contains(&pair.0));
            kept.map(|pair| *pair.1).collect()
        };
        tools.budget.spend((left.len() + right.len()).saturating_mul(cancelled[0].len()) / 8)?;
        Ok((!cancelled[0].is_empty()).then(|| [rest(0), rest(1)]))
    }

    /// The factors of a flat language are flat. So the unknowns of one side are, if those of the other are.
    fn factor_of_flat(
        &self,
        tools: &mut Tools,
        forms: &mut Forms,
        side: &[Symbol],
        other: &[Symbol],
    ) -> Result<Option<Finding>> {
        let unknowns =
            |word: &[Symbol]| word.iter().copied().filter(|it| it.as_unknown().is_some()).collect::<Vec<_>>();
        let (own, others) = (unknowns(side), unknowns(other));
        if others.is_empty() || side.len() + other.len() > MAX_PASSED {
            return Ok(None);
        }
        for &unknown in &others {
            if forms.of(tools, self.language(unknown))?.is_none() {
                return Ok(None);
            }
        }
        let count = own.iter().chain(&others).map(|unknown| unknown.index() + 1).max().unwrap_or(0);
        tools.budget.spend(count / 4)?;
        let mut languages: Vec<Lang> =
            (0..count).map(|index| self.language(Symbol::unknown(index))).collect();
        let mut open = Vec::new();
        for unknown in own {
            if forms.of(tools, self.language(unknown))?.is_none() {
                open.push(unknown);
            }
        }
        if !open.is_empty() {
            narrow_side(tools, &mut languages, side, other)?;
        }
        for unknown in open {
            let language = tools.languages.segment(
                languages[unknown.index()],
                0,
                None,
                self.language(unknown),
                tools.budget,
            )?;
            // This is the very automaton that the unknown will have, so the step is made once.
            if forms.of(tools, language)?.is_some() {
                return Ok(Some(Finding::Narrowed(unknown, languages[unknown.index()])));
            }
        }
        Ok(None)
    }

    /// The cut before the first occurrence of the letter, or behind the last, if no unknown can hide an outer one.
    fn fence(&self, tools: &Tools, side: &[Symbol], letter: Char, backwards: bool) -> Option<usize> {
        let may_hold = |symbol: &Symbol| match symbol.as_letter() {
            Some(own) => own == letter,
            None => tools.alphabet(self.language(*symbol)).contains(letter),
        };
        let at = if backwards { side.iter().rposition(may_hold) } else { side.iter().position(may_hold) }?;
        side[at].as_letter().map(|_| at + usize::from(backwards))
    }

    /// From `x·… = w·x·…` it follows that `x` is a prefix of `w·w·w…`; and the mirror image.
    fn periodic(
        &self,
        tools: &mut Tools,
        side: &[Symbol],
        other: &[Symbol],
        backwards: bool,
    ) -> Result<Option<Finding>> {
        let mut runs = Symbol::runs(other);
        let (head, period, next) = if backwards {
            (side.last(), runs.next_back(), runs.next_back())
        } else {
            (side.first(), runs.next(), runs.next())
        };
        let (Some(&unknown), Some(period)) = (head, period.map(Symbol::letters)) else { return Ok(None) };
        if next != Some(&[unknown]) || !(1..=MAX_PERIOD).contains(&period.len()) {
            return Ok(None);
        }
        let regexes = &mut tools.languages.regexes;
        let begun = (0..period.len())
            .map(|length| if backwards { &period[period.len() - length..] } else { &period[..length] });
        let begun: Vec<Regex> = begun.map(|part| regexes.word(part)).collect();
        let (begun, once) = (regexes.union(&begun), regexes.word(&period));
        let repeated = regexes.star(once);
        let allowed = regexes.sequence(&if backwards { [begun, repeated] } else { [repeated, begun] });
        let forbidden = regexes.not(allowed);
        let forbidden = tools.languages.regex(forbidden, tools.budget)?;
        if !tools.languages.meets(self.language(unknown), forbidden, tools.budget)? {
            return Ok(None);
        }
        Ok(Some(Finding::Narrowed(unknown, tools.languages.regex(allowed, tools.budget)?)))
    }
}

/// The unknowns must make up the left side's `shortfall` of letters of the class. If all that can have such
/// letters are in surplus on the same side, one that would overshoot has none.
fn count(
    tools: &mut Tools,
    unknowns: &[Occurrences],
    class: CharSet,
    shortfall: i64,
) -> Result<Option<Finding>> {
    let mut holders = unknowns.iter().filter(|it| it.alphabet.meets(class));
    let Some(sign) = holders.clone().next().map(|it| it.surplus.signum()) else {
        return Ok((shortfall != 0).then_some(Finding::Contradiction));
    };
    if holders.clone().any(|it| it.surplus.signum() != sign) {
        return Ok(None);
    }
    if sign * shortfall < 0 {
        return Ok(Some(Finding::Contradiction));
    }
    let Some(without) = holders.find(|it| it.surplus.abs() > shortfall.abs()) else { return Ok(None) };
    let rest = tools.regexes().set(!class);
    let rest = tools.regexes().star(rest);
    let rest: Lang = tools.languages.regex(rest, tools.budget)?;
    Ok(Some(Finding::Narrowed(without.unknown, rest)))
}
