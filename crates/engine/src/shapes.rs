//! Taking, joining and widening shapes, which stand for what a loop may leave in a cell.

use std::rc::Rc;

use strings::{Bounds, Domain, Lang};
use terms::{Op, Term};

use crate::value::Shape;
use crate::{Id, Machine, Run, Value};

/// The rounds in which a set of strings grows as the loop suggests, before it is widened.
const PATIENCE: u32 = 3;

impl Machine {
    /// Whether a counter that starts here could leave the integers that a float holds exactly.
    pub(crate) fn is_huge(&mut self, number: Term) -> bool {
        let bounds = self.text.bounds(number);
        [bounds.low, bounds.high]
            .into_iter()
            .any(|bound| (1 << 50..i64::MAX as u64).contains(&bound.unsigned_abs()))
    }

    /// The shape of a value whose objects are given up.
    pub(crate) fn shape_apart(&mut self, value: &Value, reason: &str) -> Run<Shape> {
        let cause = self.cause_here(reason, false);
        self.escape(std::slice::from_ref(value), cause)?;
        self.shape_of(value, &|_, _| false, cause)
    }

    /// Objects that do not pass `is_kept` have escaped, for `cause`.
    pub(crate) fn shape_of(
        &mut self,
        value: &Value,
        is_kept: &dyn Fn(&Self, Id) -> bool,
        cause: usize,
    ) -> Run<Shape> {
        let mut shape = Shape::default();
        match value {
            Value::Either(all) => {
                let path = self.text.path;
                for (condition, alternative) in all.iter() {
                    self.text.assume(*condition);
                    let own = self.shape_of(alternative, is_kept, cause);
                    self.text.path = path;
                    shape = self.joined(&shape, &own?)?;
                }
            }
            &Value::Bool(test) => {
                let implied = self.text.implied(test)?;
                shape.constants = [false, true]
                    .into_iter()
                    .filter(|&value| implied != Some(!value))
                    .map(Value::bool)
                    .collect();
            }
            &Value::Int(number) if self.is_huge(number) => shape.unknown = Some((cause, true)),
            &Value::Int(number) => shape.ints = Some(self.text.bounds_here(number)?),
            &Value::Str(string) => shape.strings = self.text.language(string)?,
            &Value::Bytes(string) => shape.bytes = self.text.language(string)?,
            Value::Items(_) | Value::Pieces(_) if let Some(list) = self.as_list_term(value)? => {
                shape.lists = self.text.language(list)?
            }
            Value::Items(items) => {
                let mut elements = Shape::default();
                for item in items.to_vec() {
                    let own = self.shape_of(&item, is_kept, cause)?;
                    elements = self.joined(&elements, &own)?;
                }
                shape.many = Some(Rc::new(elements));
            }
            Value::Many(elements) => shape.many = Some(elements.clone()),
            &Value::Object(id) if !is_kept(self, id) => shape.unknown = Some((cause, false)),
            Value::Unknown(unknown) => shape.unknown = Some((unknown.cause, unknown.is_number)),
            other => shape.constants.push(other.clone()),
        }
        Ok(shape)
    }

    pub(crate) fn joined(&mut self, left: &Shape, right: &Shape) -> Run<Shape> {
        let mut shape = left.clone();
        for constant in &right.constants {
            if !shape.constants.contains(constant) {
                shape.constants.push(constant.clone());
            }
        }
        for (own, other) in [
            (&mut shape.strings, right.strings),
            (&mut shape.bytes, right.bytes),
            (&mut shape.lists, right.lists),
        ] {
            *own = self.text.langs.or(*own, other, &self.text.budget)?;
        }
        shape.ints =
            left.ints.zip(right.ints).map(|(one, other)| one.hull(other)).or(left.ints).or(right.ints);
        shape.unknown = left
            .unknown
            .zip(right.unknown)
            .map(|(one, other)| (one.0, one.1 && other.1))
            .or(left.unknown)
            .or(right.unknown);
        shape.many = match (&left.many, &right.many) {
            (Some(one), Some(other)) => Some(Rc::new(self.joined(one, other)?)),
            (one, other) => one.clone().or(other.clone()),
        };
        Ok(shape)
    }

    /// Some value of the shape. It may be a choice.
    pub(crate) fn instance(&mut self, shape: &Shape, reason: &str) -> Run<Value> {
        let mut values = shape.constants.clone();
        let texts = [
            (shape.strings, Value::Str as fn(Term) -> Value),
            (shape.bytes, Value::Bytes),
            (shape.lists, Value::Pieces),
        ];
        for (lang, wrap) in texts.into_iter().filter(|entry| entry.0 != Lang::NONE) {
            values.push(wrap(self.text.unknown(Domain::String(lang), reason)));
        }
        values.extend(shape.ints.map(|bounds| Value::Int(self.text.unknown(Domain::Int(bounds), reason))));
        values.extend(shape.many.clone().map(Value::Many));
        values.extend(shape.unknown.map(|(cause, is_number)| self.unknown_for(cause, is_number)));
        // No value has the empty shape, so this path is not possible, and any value will do.
        let mut result = values.pop().unwrap_or(Value::Undefined);
        for value in values {
            let is_it = self.text.unknown_bool(reason);
            result = self.either(is_it, value, result)?;
        }
        Ok(result)
    }

    /// A shape that holds `old` and `new`, such that a loop's shapes stop growing. `growths` counts the
    /// earlier calls, and `round` has the values that `new` came from, before and after the round.
    pub(crate) fn widened(
        &mut self,
        old: &Shape,
        new: &Shape,
        growths: u32,
        round: Option<(&Value, &Value)>,
    ) -> Run<Shape> {
        let mut shape = self.joined(old, new)?;
        if let Some((before, after)) = old.ints.zip(shape.ints).filter(|_| growths > 0) {
            let low = if after.low == before.low {
                after.low
            } else {
                [0, -1, i64::MIN].into_iter().find(|&low| low <= after.low).unwrap_or(i64::MIN)
            };
            let high = if after.high == before.high { after.high } else { i64::MAX };
            shape.ints = Some(Bounds::new(low, high));
        }
        let suffix = round
            .filter(|_| growths < PATIENCE)
            .map(|(before, after)| self.appended_by(before, after))
            .transpose()?
            .flatten();
        for (lang, before, is_list) in [
            (&mut shape.strings, old.strings, false),
            (&mut shape.bytes, old.bytes, false),
            (&mut shape.lists, old.lists, true),
        ] {
            if *lang == before || before == Lang::NONE {
                continue;
            }
            *lang = match suffix {
                Some(suffix) => {
                    let any = self.text.langs.star(suffix, &self.text.budget)?;
                    self.text.langs.concat(*lang, any, &self.text.budget)?
                }
                None if is_list => {
                    let pieces = self.text.pieces_in(*lang)?;
                    let pieces = if growths < PATIENCE { pieces } else { self.loosened(pieces, growths)? };
                    self.text.lists_of(pieces)?
                }
                None if growths == 0 => *lang,
                None => self.loosened(*lang, growths)?,
            };
        }
        if let Some((before, after)) = old.many.clone().zip(shape.many.clone()) {
            shape.many = Some(Rc::new(self.widened(&before, &after, growths, None)?));
        }
        Ok(shape)
    }

    /// What is left of `lang` when only neighbouring letters and the likely invariants are remembered.
    fn loosened(&mut self, lang: Lang, growths: u32) -> Run<Lang> {
        let (budget, letters) = (&self.text.budget.clone(), self.text.langs.letters(lang));
        let mut loose = match growths {
            0..8 => self.text.langs.by_neighbours(lang, budget)?,
            8..12 => self.text.langs.over(letters),
            _ => self.text.langs.over(self.text.alphabet()),
        };
        self.has_used_invariants = true;
        for (pattern, is_wanted) in self.invariant_patterns.clone() {
            let Some(mut invariant) = self.text.attempt(200_000, |text| text.language_of_test(&pattern))?
            else {
                continue;
            };
            if !is_wanted {
                invariant = self.text.langs.not(invariant, budget)?;
            }
            if self.text.langs.is_subset(lang, invariant, budget)? {
                loose = self.text.langs.and(loose, invariant, budget)?;
            }
        }
        Ok(loose)
    }

    /// The language of what a round has appended, if it did nothing else to the string.
    fn appended_by(&mut self, before: &Value, after: &Value) -> Run<Option<Lang>> {
        let term_of = |value: &Value| {
            value.alternatives().into_iter().find_map(|entry| match entry.1 {
                Value::Str(term) | Value::Bytes(term) | Value::Pieces(term) => Some(term),
                _ => None,
            })
        };
        let Some((before, after)) = term_of(before).zip(term_of(after)) else { return Ok(None) };
        let parts = self.text.parts(after);
        let suffix = match parts.split_first() {
            Some((&first, rest)) if first == before && self.text.terms.op(before) != Op::Concat => {
                self.text.concat(rest)?
            }
            _ => return Ok(None),
        };
        Ok(if self.text.depends_on(suffix, before) && !self.text.terms.is_ground(before) {
            None
        } else {
            Some(self.text.language(suffix)?)
        })
    }
}
