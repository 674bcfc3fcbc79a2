//! Lists: objects whose content is a row of values, any number of strings, or values of one shape.

use std::rc::Rc;

use budget::Stop;
use strings::{Bounds, Domain};
use terms::Term;

use crate::value::Shape;
use crate::{Consumer, Id, Items, Key, Machine, Run, Value};

const MAX_ITEMS: usize = 1 << 20;
const TOO_MANY: Stop = Stop::TooLarge("a list has more than 2^20 items");
/// The greatest index into pieces that is followed exactly.
const MAX_INDEX: i64 = 32;
const REASON: &str = "this use of a list whose length depends on the input";

/// The content of a list on one path.
#[derive(Clone, Debug)]
pub enum Content {
    Items(Items),
    Pieces(Term),
    Many(Rc<Shape>),
}

impl From<Content> for Value {
    fn from(content: Content) -> Self {
        match content {
            Content::Items(items) => Self::Items(items),
            Content::Pieces(list) => Self::Pieces(list),
            Content::Many(shape) => Self::Many(shape),
        }
    }
}

impl From<Vec<Value>> for Content {
    fn from(values: Vec<Value>) -> Self {
        Self::Items(values.into())
    }
}

impl Machine {
    pub fn content(&mut self, list: Id) -> Run<Content> {
        match self.read(list, Key::CONTENT)? {
            Value::Items(items) => Ok(Content::Items(items)),
            Value::Pieces(term) => self.pieces(term),
            Value::Many(shape) => Ok(Content::Many(shape)),
            Value::Unknown(unknown) => Ok(Content::Many(Rc::new(Shape::unknown(unknown.cause)))),
            _ => self.refuse("this use of an object as a list"),
        }
    }

    /// A list term as content, with its pieces apart if their number is plain to see.
    pub fn pieces(&mut self, list: Term) -> Run<Content> {
        let pieces = self.text.as_pieces(list)?;
        Ok(pieces.map_or(Content::Pieces(list), |pieces| {
            pieces.into_iter().map(Value::Str).collect::<Vec<_>>().into()
        }))
    }

    pub fn set_content(&mut self, list: Id, content: Content) -> Run<()> {
        if matches!(&content, Content::Items(items) if items.len() > MAX_ITEMS) {
            return Err(TOO_MANY.into());
        }
        self.write(list, Key::CONTENT, content.into())
    }

    /// The values of a list whose length does not depend on the input. They may be choices.
    pub fn items(&mut self, content: &Content) -> Run<Vec<Value>> {
        let Content::Items(items) = content else {
            return self.refuse("this use of a list whose length depends on the input");
        };
        self.spend(items.len() / 2)?;
        Ok(items.to_vec())
    }

    pub fn count(&mut self, content: &Content) -> Run<Term> {
        Ok(match content {
            Content::Items(items) => self.text.int(items.len() as i64),
            Content::Pieces(list) => self.text.count(*list)?,
            Content::Many(_) => self.text.unknown(Domain::Int(Bounds::LENGTH), REASON),
        })
    }

    /// Any number of the values of `content`, in any order.
    pub fn blurred(&mut self, content: &Content) -> Run<Content> {
        if let Content::Pieces(list) = content {
            let pieces = self.text.piece_language(*list)?;
            let lists = self.text.lists_of(pieces)?;
            let list = self.text.unknown(Domain::String(lists), REASON);
            return self.pieces(list);
        }
        Ok(Content::Many(Rc::new(self.element_shape(content)?)))
    }

    fn element_shape(&mut self, content: &Content) -> Run<Shape> {
        match content {
            Content::Items(items) => items.to_vec().iter().try_fold(Shape::default(), |all, item| {
                let own = self.shape_apart(item, REASON)?;
                self.joined(&all, &own)
            }),
            Content::Pieces(list) => Ok(Shape::strings(self.text.piece_language(*list)?)),
            Content::Many(shape) => Ok((**shape).clone()),
        }
    }

    /// Some value of the list.
    pub fn any_item(&mut self, content: &Content) -> Run<Value> {
        let shape = self.element_shape(content)?;
        let value = self.instance(&shape, REASON)?;
        self.pick(&value)
    }

    /// `index` as a small distance from the start, or as a negative one from the end.
    fn near_index(&mut self, list: Term, index: Term) -> Run<Option<i32>> {
        let count = self.text.count(list)?;
        let from_end = self.text.sub(index, count)?;
        let forwards = self.text.as_small(index).filter(|index| (0..=MAX_INDEX).contains(index));
        Ok(forwards
            .or(self.text.as_small(from_end).filter(|index| (-MAX_INDEX..0).contains(index)))
            .map(|index| index as i32))
    }

    /// The value at `index`, or `Absent` if the list has none there.
    pub fn item(&mut self, content: &Content, index: Term) -> Run<Value> {
        match content {
            Content::Items(items) => {
                if let Some(index) = self.text.terms.as_int(index) {
                    return self.pick(
                        &usize::try_from(index)
                            .ok()
                            .and_then(|index| items.get(index))
                            .unwrap_or(Value::Absent),
                    );
                }
                self.item_at_any(items, index)
            }
            Content::Pieces(list) => {
                let (count, zero) = (self.text.count(*list)?, self.text.int(0));
                let tests = [self.text.le(zero, index)?, self.text.lt(index, count)?];
                let is_inside = self.text.and(&tests);
                if !self.decide(is_inside)? {
                    return Ok(Value::Absent);
                }
                match self.near_index(*list, index)? {
                    Some(index) => Ok(Value::Str(self.text.piece(*list, index)?)),
                    None => self.any_item(content),
                }
            }
            Content::Many(_) => {
                let is_inside = self.text.unknown_bool(REASON);
                if self.decide(is_inside)? { self.any_item(content) } else { Ok(Value::Absent) }
            }
        }
    }

    fn item_at_any(&mut self, items: &Items, index: Term) -> Run<Value> {
        let Bounds { low, high } = self.text.bounds_here(index)?;
        let mut groups: Vec<(Value, Vec<(i64, i64)>)> = Vec::new();
        for at in low.max(0)..=high.min(items.len() as i64 - 1) {
            let value = items.get(at as usize).unwrap_or(Value::Absent);
            self.spend(1 + groups.len() / 8)?;
            match groups.iter_mut().find(|group| group.0 == value) {
                Some((_, runs)) => {
                    let first = runs.pop_if(|last| last.1 + 1 == at).map_or(at, |last| last.0);
                    runs.push((first, at));
                }
                None => groups.push((value, vec![(at, at)])),
            }
        }
        let mut result = Value::Absent;
        for (value, runs) in groups {
            let tests = runs
                .into_iter()
                .map(|(first, last)| self.text.is_between(index, first, last))
                .collect::<budget::Result<Vec<_>>>()?;
            let test = self.text.or(&tests);
            result = if low >= 0
                && high < items.len() as i64
                && result.is_absent()
                && !items.to_vec().contains(&Value::Absent)
            {
                value
            } else {
                self.either(test, value, result)?
            };
        }
        self.pick(&result)
    }

    /// The list with `value` at `index`, which it has on this path.
    pub fn with_item(&mut self, content: &Content, index: Term, value: Value) -> Run<Content> {
        let next = self.text.plus(index, 1)?;
        if let Content::Items(items) = content {
            let mut values = self.items(content)?;
            if let Some(slot) = self.text.as_small(index).and_then(|at| values.get_mut(at as usize)) {
                *slot = value;
                return Ok(values.into());
            }
            for (at, slot) in (0..items.len() as i64).zip(&mut values) {
                let is_here = self.text.is_between(index, at, at)?;
                *slot = self.either(is_here, value.clone(), slot.clone())?;
            }
            return Ok(values.into());
        }
        let (zero, count) = (self.text.int(0), self.count(content)?);
        let (before, after) = (self.sublist(content, zero, index)?, self.sublist(content, next, count)?);
        let front = self.pushed(&before, value)?;
        self.appended(&front, &after)
    }

    /// The values at the positions from `start` up to `end` that the list has.
    pub fn sublist(&mut self, content: &Content, start: Term, end: Term) -> Run<Content> {
        match content {
            Content::Items(items) => {
                let ends = (self.constant(start)?, self.constant(end)?);
                let Some((start, end)) = ends
                    .0
                    .and_then(|start| self.text.as_small(start))
                    .zip(ends.1.and_then(|end| self.text.as_small(end)))
                else {
                    return self.blurred(content);
                };
                let [start, end] = [start, end].map(|index| index.clamp(0, items.len() as i64) as usize);
                if start == 0 {
                    return Ok(Content::Items(items.truncated(end)));
                }
                Ok(self.items(content)?[start..end.max(start)].to_vec().into())
            }
            &Content::Pieces(list) => {
                let count = self.text.count(list)?;
                if start == count {
                    return Ok(Vec::new().into());
                }
                let last = if end == count { Some(None) } else { self.near_index(list, end)?.map(Some) };
                let part = match (self.near_index(list, start)?, last) {
                    (Some(0), Some(None)) => list,
                    (Some(start), Some(None)) => self.text.split_list(list, start)?.1,
                    (Some(0), Some(Some(end))) => self.text.split_list(list, end)?.0,
                    (Some(start @ 0..), Some(Some(end))) => {
                        let front = self.text.split_list(list, end)?.0;
                        self.text.split_list(front, start)?.1
                    }
                    _ => return self.blurred(content),
                };
                self.pieces(part)
            }
            Content::Many(_) => Ok(content.clone()),
        }
    }

    pub fn pushed(&mut self, content: &Content, value: Value) -> Run<Content> {
        let Content::Items(items) = content else { return self.appended(content, &vec![value].into()) };
        self.spend(if items.can_grow() { 1 } else { items.len() / 2 })?;
        Ok(Content::Items(items.pushed(value)))
    }

    pub fn push(&mut self, list: Id, value: Value) -> Run<()> {
        if let Some(unknown) = self.escaped(list)? {
            return self.escape(&[value], unknown.cause);
        }
        let (content, value) = (self.content(list)?, self.narrowed(value)?);
        let value = if matches!(content, Content::Items(_)) { value } else { self.pick(&value)? };
        let longer = self.pushed(&content, value)?;
        self.set_content(list, longer)
    }

    pub fn appended(&mut self, front: &Content, back: &Content) -> Run<Content> {
        if let (Content::Items(one), Content::Items(other)) = (front, back) {
            if one.len() + other.len() > MAX_ITEMS {
                return Err(TOO_MANY.into());
            }
            return Ok([self.items(front)?, self.items(back)?].concat().into());
        }
        if let Some((one, other)) =
            self.as_list_term(&front.clone().into())?.zip(self.as_list_term(&back.clone().into())?)
        {
            return Ok(Content::Pieces(self.text.concat(&[one, other])?));
        }
        let shapes = [self.element_shape(front)?, self.element_shape(back)?];
        Ok(Content::Many(Rc::new(self.joined(&shapes[0], &shapes[1])?)))
    }

    /// The texts of the values, with `separator` between them.
    pub fn join(
        &mut self,
        content: &Content,
        separator: Term,
        text_of: &dyn Fn(&mut Self, Value) -> Run<Term>,
    ) -> Run<Term> {
        match content {
            Content::Pieces(list) => Ok(self.text.join(*list, separator)?),
            Content::Items(_) => {
                let mut parts = Vec::new();
                for item in self.items(content)? {
                    parts.push(separator);
                    parts.push(self.explore_text(|machine| {
                        machine.pick(&item).and_then(|item| text_of(machine, item))
                    })?);
                }
                Ok(self.text.concat(parts.get(1..).unwrap_or_default())?)
            }
            Content::Many(shape) => {
                if shape.is_empty() {
                    return Ok(self.text.word(&[]));
                }
                // The objects among the values have escaped, so writing one of them stands for all.
                let one = self.explore_text(|machine| {
                    let is_empty = machine.text.unknown_bool(REASON);
                    if machine.decide(is_empty)? {
                        Ok(machine.text.word(&[]))
                    } else {
                        machine.any_item(content).and_then(|item| text_of(machine, item))
                    }
                })?;
                let list = self.text.list_of(&[one])?;
                let Content::Pieces(list) = self.blurred(&Content::Pieces(list))? else {
                    return Ok(self.text.word(&[]));
                };
                Ok(self.text.join(list, separator)?)
            }
        }
    }

    /// Gives each value to `consumer`, which may add to a list whose length is known.
    pub fn each_item(&mut self, list: Id, consumer: &Consumer) -> Run<()> {
        let first = self.content(list)?;
        if !matches!(first, Content::Items(_)) {
            let (before, consumer) = (self.read(list, Key::CONTENT)?, consumer.clone());
            let checked: Consumer = Rc::new(move |machine, value| {
                consumer(machine, value)?;
                let now = machine.read(list, Key::CONTENT)?;
                let is_same =
                    now == before || matches!((&now, &before), (Value::Unknown(_), Value::Unknown(_)));
                if is_same {
                    Ok(())
                } else {
                    machine.refuse("a loop that changes the list that it runs over")
                }
            });
            return self.each_in(&first, &checked);
        }
        for index in 0..=MAX_ITEMS {
            let content = self.content(list)?;
            let Content::Items(items) = content else {
                return self.refuse("a loop that changes the list that it runs over");
            };
            let Some(item) = items.get(index) else { return Ok(()) };
            self.explore(|machine| consumer(machine, item.clone()).map(|()| Value::Undefined))?;
        }
        Err(TOO_MANY.into())
    }

    pub fn each_in(&mut self, content: &Content, consumer: &Consumer) -> Run<()> {
        match content {
            Content::Items(_) => self.items(content)?.into_iter().try_for_each(|item| {
                self.explore(|machine| consumer(machine, item.clone()).map(|()| Value::Undefined)).map(drop)
            }),
            Content::Pieces(list) => self.each_piece(*list, consumer),
            Content::Many(shape) if shape.is_empty() => Ok(()),
            Content::Many(shape) => self.any_number_of_times(&|machine| {
                let value = machine.instance(shape, REASON)?;
                consumer(machine, value)
            }),
        }
    }

    /// All the values that iterating over `source` gives.
    pub fn collect(&mut self, source: &Value) -> Run<Content> {
        let list = self.new_object("list", crate::Kind::Plain);
        self.set_content(list, Vec::new().into())?;
        self.iterate(source, Rc::new(move |machine, value| machine.push(list, value)))?;
        self.content(list)
    }
}
