//! Makes one state of several whose paths exclude each other.

use std::mem::discriminant;

use terms::Term;

use crate::heap::Location;
use crate::paths::State;
use crate::{Cell, Items, Key, Machine, Run, Value};

/// A list with more possible lengths becomes a string of pieces, if it can.
const MAX_LENGTHS: usize = 12;

impl Machine {
    pub(crate) fn merged(&mut self, mut ends: Vec<(State, Value)>) -> Run<Option<(State, Value)>> {
        if ends.len() < 2 {
            return Ok(ends.pop());
        }
        // Paths that share a longer start are neighbours, and are merged first.
        let base = ends.iter().fold(ends[0].0.path, |base, end| self.text.common_path(base, end.0.path));
        ends.sort_by_cached_key(|end| self.text.conditions(end.0.path, base));
        let mut stack: Vec<(State, Value)> = Vec::new();
        for next in ends.into_iter().map(Some).chain([None]) {
            while let [.., left, right] = &stack[..] {
                let with_next = next.as_ref().map(|next| self.text.common_path(right.0.path, next.0.path));
                if with_next > Some(self.text.common_path(left.0.path, right.0.path)) {
                    break;
                }
                let pair = stack.split_off(stack.len() - 2);
                stack.push(self.merge_two(&pair[0], &pair[1])?);
            }
            stack.extend(next);
        }
        Ok(stack.pop())
    }

    fn merge_two(
        &mut self,
        (left, first): &(State, Value),
        (right, second): &(State, Value),
    ) -> Run<(State, Value)> {
        let base = self.text.common_path(left.path, right.path);
        let (own, other) = (self.text.conditions(left.path, base), self.text.conditions(right.path, base));
        let conditions = [self.text.and(&own), self.text.and(&other)];
        let test = match own.first().zip(other.first()) {
            Some((&one, &two)) if self.text.not(one) == two => one,
            _ => conditions[usize::from(other.len() < own.len())],
        };
        let test = if test == conditions[1] && test != conditions[0] { self.text.not(test) } else { test };
        let either = self.text.or(&conditions);
        let path = self.text.extended(base, either);

        let locations = self.heap.differences(left.heap, right.heap);
        self.restore(*left)?;
        let cells: Vec<Cell> = locations.iter().map(|&location| self.heap.cell(location).clone()).collect();
        self.restore(*right)?;
        let (mut done, mut written) = (0, Vec::new());
        for group in locations.chunk_by(|one, next| one.0 == next.0) {
            let group: Vec<(Location, &Cell)> = group.iter().copied().zip(&cells[done..]).collect();
            done += group.len();
            // An object that one path made is out of the other's reach.
            match group.iter().find(|entry| entry.0.1 == Key::BORN) {
                Some((_, born)) if born.value.is_absent() => {}
                Some(_) => written.extend(group.iter().map(|&(location, cell)| (location, cell.clone()))),
                None => self.merge_object(test, &group, &mut written)?,
            }
        }
        self.spend(locations.len())?;
        written.into_iter().for_each(|(location, cell)| self.heap.write(location, cell));
        let state = State {
            heap: self.heap.version,
            path,
            next_variable: left.next_variable.max(right.next_variable),
        };
        Ok((state, self.either(test, first.clone(), second.clone())?))
    }

    /// The heap holds the cells for where `test` fails.
    fn merge_object(
        &mut self,
        test: Term,
        cells: &[(Location, &Cell)],
        written: &mut Vec<(Location, Cell)>,
    ) -> Run<()> {
        let mut is_disordered = false;
        for &(location, left) in cells {
            let right = self.heap.cell(location).clone();
            if *left == right {
                continue;
            }
            let are_both_there = !left.value.is_absent() && !right.value.is_absent();
            if are_both_there && left.stamp != right.stamp && location.1.value().is_some() {
                let between = left.stamp.min(right.stamp)..=left.stamp.max(right.stamp);
                let present = self.heap[location.0].cells.iter().map(|(&key, cell)| (key, cell));
                let mut all = present.chain(cells.iter().map(|entry| (entry.0.1, entry.1)));
                is_disordered |= all.any(|(key, cell)| {
                    key != location.1 && key.value().is_some() && between.contains(&cell.stamp)
                });
            }
            let value = if are_both_there && left.flags != right.flags {
                Value::Lost
            } else {
                self.either(test, left.value.clone(), right.value.clone())?
            };
            written.push((
                location,
                Cell { value, ..if left.value.is_absent() { right } else { left.clone() } },
            ));
        }
        if is_disordered {
            written.push(((cells[0].0.0, Key::DISORDERED), Cell::new(Value::TRUE, 0)));
        }
        Ok(())
    }

    /// `then` where `test` holds, and `otherwise` elsewhere.
    pub fn either(&mut self, test: Term, then: Value, otherwise: Value) -> Run<Value> {
        if test == Term::TRUE || test == Term::FALSE || then == otherwise {
            return Ok(if test == Term::FALSE { otherwise } else { then });
        }
        let (mut left, mut right) = (then.alternatives(), otherwise.alternatives());
        self.spend(left.len() * right.len())?;
        let lists = || left.iter().chain(&right).map(|entry| &entry.1);
        if lists().any(|value| matches!(value, Value::Pieces(_)))
            || lists().filter(|value| matches!(value, Value::Items(_))).count() > MAX_LENGTHS
        {
            (left, right) = (self.with_pieces(left)?, self.with_pieces(right)?);
        }
        let mut all = Vec::new();
        for (condition, value) in left {
            let (other, value) = match right.iter().position(|entry| is_alike(&value, &entry.1)) {
                Some(index) => {
                    let (other, alike) = right.remove(index);
                    (other, self.merge_alike(test, value, alike)?)
                }
                None => (Term::FALSE, value),
            };
            all.push((self.text.ite(test, condition, other), value));
        }
        for (condition, value) in right {
            all.push((self.text.ite(test, Term::FALSE, condition), value));
        }
        if all.iter().any(|entry| entry.0 != Term::FALSE) {
            all.retain(|entry| entry.0 != Term::FALSE);
        }
        Ok(if all.len() == 1 { all.swap_remove(0).1 } else { Value::Either(all.into()) })
    }

    /// The alternatives that are lists of strings, as one.
    fn with_pieces(&mut self, alternatives: Vec<(Term, Value)>) -> Run<Vec<(Term, Value)>> {
        let (mut all, mut joined) = (Vec::new(), None);
        for (condition, value) in alternatives {
            joined = match (self.as_list_term(&value)?, joined) {
                (Some(list), None) => Some((condition, list)),
                (Some(list), Some((earlier, other))) => {
                    Some((self.text.or(&[earlier, condition]), self.text.ite(condition, list, other)))
                }
                (None, _) => {
                    all.push((condition, value));
                    joined
                }
            };
        }
        all.extend(joined.map(|(condition, list)| (condition, Value::Pieces(list))));
        Ok(all)
    }

    /// The content of a list of strings, as one string.
    pub fn as_list_term(&mut self, content: &Value) -> Run<Option<Term>> {
        match content {
            Value::Pieces(list) => Ok(Some(*list)),
            Value::Items(items) => {
                let pieces: Option<Vec<Term>> = items.to_vec().iter().map(Value::as_str).collect();
                Ok(pieces.map(|pieces| self.text.list_of(&pieces)).transpose()?)
            }
            _ => Ok(None),
        }
    }

    fn merge_alike(&mut self, test: Term, then: Value, otherwise: Value) -> Run<Value> {
        Ok(match (then, otherwise) {
            (Value::Bool(left), Value::Bool(right)) => Value::Bool(self.text.ite(test, left, right)),
            (Value::Int(left), Value::Int(right)) => Value::Int(self.text.ite(test, left, right)),
            (Value::Str(left), Value::Str(right)) => Value::Str(self.text.ite(test, left, right)),
            (Value::Bytes(left), Value::Bytes(right)) => Value::Bytes(self.text.ite(test, left, right)),
            (Value::Pieces(left), Value::Pieces(right)) => Value::Pieces(self.text.ite(test, left, right)),
            (Value::Items(left), Value::Items(right)) => {
                self.spend(left.len())?;
                let pairs = left.to_vec().into_iter().zip(right.to_vec());
                Value::Items(Items::from(
                    pairs.map(|(one, other)| self.either(test, one, other)).collect::<Run<Vec<_>>>()?,
                ))
            }
            (same, _) => same,
        })
    }
}

/// Whether two values merge into one that is no choice.
fn is_alike(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Items(left), Value::Items(right)) => left.len() == right.len(),
        (Value::Bool(_) | Value::Int(_) | Value::Str(_) | Value::Bytes(_) | Value::Pieces(_), _) => {
            discriminant(left) == discriminant(right)
        }
        _ => left == right,
    }
}
