//! Objects and their cells, as front ends see them. Prototypes and accessors are theirs to build.
//!
//! What these methods give is never a choice. An object that has escaped reads as unknown everywhere,
//! so a front end asks [`Machine::escaped`] before it relies on anything but its class.

use std::rc::Rc;

use automata::Char;
use strings::Path;
use terms::Term;

use crate::heap::Location;
use crate::ir::Code;
use crate::{Cell, Exit, Id, Key, Kind, Machine, Run, Value};

/// A heap that has seen more writes is given up.
const MAX_WRITES: usize = 1 << 23;

impl Machine {
    pub fn new_object(&mut self, class: &'static str, kind: Kind) -> Id {
        self.heap.add(class, kind, false)
    }

    /// An object that is in every version of the heap. If it is lazy, the language gives its cells.
    pub fn eternal_object(&mut self, class: &'static str, kind: Kind, is_lazy: bool) -> Id {
        let id = self.heap.add(class, kind, true);
        self.heap[id].is_lazy = is_lazy;
        id
    }

    /// A lazy object of the runtime. It escapes only if it is handed over itself.
    pub fn builtin_object(&mut self, class: &'static str, kind: Kind) -> Id {
        let id = self.eternal_object(class, kind, true);
        self.heap[id].is_builtin = true;
        id
    }

    pub fn class(&self, id: Id) -> &'static str {
        self.heap[id].class
    }

    pub fn kind(&self, id: Id) -> &Kind {
        &self.heap[id].kind
    }

    pub fn is_builtin(&self, id: Id) -> bool {
        self.heap[id].is_builtin
    }

    pub fn host<T: 'static>(&self, id: Id) -> Option<Rc<T>> {
        if let Kind::Host(data) = self.kind(id) { data.clone().downcast().ok() } else { None }
    }

    pub fn code_of(&self, id: Id) -> Option<Rc<Code>> {
        if let Kind::Closure { code, .. } = self.kind(id) { Some(code.clone()) } else { None }
    }

    /// Runs `make` as if before everything else: what it allocates is in every version of the heap.
    /// It may not write older objects, and must end on every path.
    pub fn eternally<T>(&mut self, make: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        let (start, first) = (self.mark(), self.heap.next_id());
        let outer = (
            std::mem::take(&mut self.text.windows),
            std::mem::take(&mut self.handlers),
            self.mode,
            self.text.prunes_inputs,
        );
        let is_nested = self.text.next_variable >= 1 << 31;
        if !is_nested {
            self.text.next_variable = self.eternal_variables;
        }
        (self.text.path, self.mode, self.text.prunes_inputs) = (Path::START, crate::Mode::Loading, false);
        let (mut make, assumed) = (Some(make), std::mem::take(&mut self.assumed));
        let ends = self.outcomes(|machine| match make.take() {
            Some(make) => make(machine),
            None => machine.refuse("a library whose loading depends on what is not known"),
        });
        (self.text.windows, self.handlers, self.mode, self.text.prunes_inputs) = outer;
        for sentence in std::mem::replace(&mut self.assumed, assumed) {
            self.lasting.extend((!self.lasting.contains(&sentence)).then(|| sentence.clone()));
            self.assume(sentence);
        }
        self.eternal_variables = self.eternal_variables.max(self.text.next_variable);
        let next_variable = if is_nested { self.eternal_variables } else { start.state.next_variable };
        let start =
            crate::paths::Mark { state: crate::paths::State { next_variable, ..start.state }, ..start };
        let refusal = self.pending[start.pending..]
            .iter()
            .map(|jump| jump.target)
            .find(|target| matches!(target, crate::paths::Target::Refusal(_)));
        let end = ends?.pop().filter(|_| refusal.is_none());
        if let Some((state, _)) = &end {
            self.restore(*state)?;
        }
        let written = self.heap.differences(start.state.heap, self.heap.version);
        let is_own = |id: Id| id >= first && !self.heap[id].is_eternal;
        let touches_old = written.iter().any(|location| !is_own(location.0));
        let cells: Vec<_> =
            written.iter().map(|&location| (location, self.heap.cell(location).clone())).collect();
        self.pending.truncate(start.pending);
        self.drops = start.drops;
        self.restore(start.state)?;
        let Some((_, value)) = end.filter(|_| !touches_old) else {
            return Err(match refusal {
                Some(target) => self.jump(target, Value::Undefined),
                None => self.refuse_with("loading this library fails, or changes what other code can see"),
            });
        };
        for ((id, key), cell) in cells {
            self.heap[id].is_eternal = true;
            self.heap[id].cells.insert(key, cell);
        }
        Ok(value)
    }

    /// Gives an eternal object a cell that it has had all along.
    pub fn give(&mut self, id: Id, key: Key, mut cell: Cell) {
        cell.stamp = self.heap.stamp();
        self.heap[id].cells.entry(key).or_insert(cell);
    }

    /// Asks the language for the cell of `key`, or for all. Gives whether the object is complete.
    pub(crate) fn materialise(&mut self, id: Id, key: Option<Key>) -> Run<bool> {
        let is_internal =
            |key| [Key::ESCAPED, Key::WATCHED, Key::LENT, Key::DISORDERED, Key::OTHERS].contains(&key);
        if !self.heap[id].is_lazy
            || key.is_some_and(|key| is_internal(key) || self.heap[id].cells.contains_key(&key))
        {
            return Ok(!self.heap[id].is_lazy);
        }
        let members = self.language().members(self, id, key)?;
        members.cells.into_iter().for_each(|(key, cell)| self.give(id, key, cell));
        if let Some(key) = key {
            self.heap[id].cells.entry(key).or_insert(Cell::ABSENT);
        }
        self.heap[id].is_lazy = !members.is_complete;
        Ok(members.is_complete)
    }

    /// The value of a cell, which may be a choice.
    pub(crate) fn load(&mut self, location: Location) -> Run<Value> {
        self.materialise(location.0, Some(location.1))?;
        let value = self.narrowed(self.heap.cell(location).value.clone())?;
        let is_special = |value: &Value| matches!(value, Value::Shared(_) | Value::Unread(_) | Value::Lost);
        match &value {
            Value::Either(all) if all.iter().any(|entry| is_special(&entry.1)) => {}
            value if is_special(value) => {}
            _ => return Ok(value),
        }
        let mut result = Value::Absent;
        for (index, (condition, alternative)) in value.alternatives().into_iter().enumerate() {
            let plain = match alternative {
                Value::Unread(owner) => return Err(self.found_read(owner, location)),
                Value::Lost => return self.refuse("a member whose attributes depend on the input"),
                Value::Shared(cause) => self.unknown_for(cause, false),
                plain => plain,
            };
            result = if index == 0 { plain } else { self.either(condition, plain, result)? };
        }
        Ok(result)
    }

    fn found_read(&mut self, owner: crate::value::LoopId, location: Location) -> Exit {
        match self.studies.iter_mut().rfind(|study| study.0 == owner) {
            Some(study) if !study.1.contains(&location) => {
                study.1.insert(location);
                Exit::Restudy(owner)
            }
            _ if self.read_later.insert((owner, location.1)) => Exit::Rerun,
            _ => self.refuse_with("the value that a loop leaves here is not followed"),
        }
    }

    /// The unknown value that stands for the object, if code that is not followed can change it.
    pub fn escaped(&mut self, id: Id) -> Run<Option<crate::Unknown>> {
        if !self.heap[id].cells.contains_key(&Key::ESCAPED) {
            return Ok(None);
        }
        let flag = self.load((id, Key::ESCAPED))?;
        Ok(if let Value::Unknown(unknown) = self.pick(&flag)? { Some(unknown) } else { None })
    }

    /// The value in a cell, which may be a choice.
    pub fn peek(&mut self, id: Id, key: Key) -> Run<Value> {
        if let Some(unknown) = self.escaped(id)? {
            return Ok(self.unknown_like(unknown));
        }
        self.note_exposed(id, key);
        self.load((id, key))
    }

    pub fn read(&mut self, id: Id, key: Key) -> Run<Value> {
        let value = self.peek(id, key)?;
        self.pick(&value)
    }

    /// Reads a cell that the language sets once, when it makes the object.
    pub fn read_fixed(&mut self, id: Id, key: Key) -> Run<Value> {
        let value = self.load((id, key))?;
        self.pick(&value)
    }

    /// The flags of a cell that [`Machine::read`] has found.
    pub fn flags(&self, id: Id, key: Key) -> u8 {
        self.heap.cell((id, key)).flags
    }

    /// A number that changes when the member is deleted and added again.
    pub fn stamp(&self, id: Id, key: Key) -> u32 {
        self.heap.cell((id, key)).stamp
    }

    /// Keeps the cell's flags and its place among the keys, if it exists.
    pub fn write(&mut self, id: Id, key: Key, value: Value) -> Run<()> {
        self.put(id, key, value, None)
    }

    pub fn define(&mut self, id: Id, key: Key, value: Value, flags: u8) -> Run<()> {
        self.put(id, key, value, Some(flags))
    }

    fn put(&mut self, id: Id, key: Key, value: Value, flags: Option<u8>) -> Run<()> {
        if let Some(unknown) = self.escaped(id)? {
            return self.escape(&[value, key.value().unwrap_or(Value::Absent)], unknown.cause);
        }
        self.materialise(id, Some(key))?;
        let watch = if let Key::Slot(slot) = key { Key::Watched(slot) } else { Key::WATCHED };
        if self.heap[id].cells.contains_key(&watch) && has_objects(&value) {
            let watcher = self.load((id, watch))?;
            if let Value::Unknown(unknown) = self.pick(&watcher)? {
                self.escape(std::slice::from_ref(&value), unknown.cause)?;
            }
        }
        // A new method, accessor or prototype hands the object itself to the code that it is lent to.
        if self.heap[id].cells.contains_key(&Key::LENT)
            && key != Key::CONTENT
            && self.may_hold_code(key, &value)
        {
            let borrower = self.load((id, Key::LENT))?;
            if let Value::Unknown(unknown) = self.pick(&borrower)? {
                return self.escape(&[Value::Object(id), value], unknown.cause);
            }
        }
        if self.is_builtin(id) && has_objects(&value) && !self.patched.contains(&(id, key)) {
            self.patched.push((id, key));
        }
        let old = self.heap.cell((id, key)).clone();
        // A loop that was taken not to read this cell would miss that it is shared.
        let may_be_shared = old.value.alternatives().iter().any(|entry| matches!(entry.1, Value::Shared(_)));
        let is_listed = key.value().is_some();
        if is_listed && old.value.alternatives().iter().any(|entry| matches!(entry.1, Value::Unread(_))) {
            self.load((id, key))?;
        }
        let present = if may_be_shared || is_listed { self.pick(&old.value)? } else { Value::TRUE };
        if let Value::Shared(cause) = present {
            return self.escape(&[value], cause);
        }
        let cell = match present {
            Value::Absent => Cell { value, flags: flags.unwrap_or(0), stamp: self.heap.stamp() },
            _ => Cell { value, flags: flags.unwrap_or(old.flags), stamp: old.stamp },
        };
        self.store((id, key), cell)
    }

    fn may_hold_code(&self, key: Key, value: &Value) -> bool {
        let mut found = value.alternatives().iter().any(|entry| matches!(entry.1, Value::Unknown(_)));
        value.each_object(&mut |id| {
            found |= matches!(key, Key::Hidden(_)) || !matches!(self.kind(id), Kind::Plain)
        });
        found
    }

    pub(crate) fn store(&mut self, location: Location, cell: Cell) -> Run<()> {
        if self.heap.size() > MAX_WRITES {
            return Err(budget::Stop::Memory.into());
        }
        self.heap.write(location, cell);
        Ok(())
    }

    /// The keys that have a value, oldest first.
    pub fn keys(&mut self, id: Id) -> Run<Vec<Key>> {
        if self.escaped(id)?.is_some() || !self.materialise(id, None)? {
            return self.refuse("listing the members of an object that is not known in full");
        }
        if !self.read(id, Key::OTHERS)?.is_absent() || !self.read(id, Key::DISORDERED)?.is_absent() {
            return self.refuse("listing the members of an object whose keys depend on the input");
        }
        let mut keys = Vec::new();
        for key in self.possible_keys(id)? {
            let value = self.peek(id, key)?;
            let is_there = self.is_present(&value);
            if self.decide(is_there)? {
                keys.push(key);
            }
        }
        Ok(keys)
    }

    fn possible_keys(&mut self, id: Id) -> Run<Vec<Key>> {
        let cells =
            self.heap[id].cells.iter().filter(|(key, cell)| key.value().is_some() && !cell.value.is_absent());
        let mut keys: Vec<(u32, Key)> = cells.map(|(&key, cell)| (cell.stamp, key)).collect();
        self.spend(self.heap[id].cells.len())?;
        // A loop that adds a key has changed this cell, so reading it makes the loop keep track.
        self.load((id, Key::DISORDERED))?;
        keys.sort_unstable();
        Ok(keys.into_iter().map(|entry| entry.1).collect())
    }

    pub fn is_present(&mut self, value: &Value) -> Term {
        let absent = value.alternatives().into_iter().find(|entry| entry.1.is_absent());
        absent.map_or(Term::TRUE, |entry| self.text.not(entry.0))
    }

    /// The key for a value that is the same in every run.
    pub fn key_of(&self, value: &Value) -> Option<Key> {
        match *value {
            Value::Bool(term) | Value::Int(term) | Value::Str(term) | Value::Bytes(term)
                if !self.text.terms.is_ground(term) =>
            {
                None
            }
            Value::Bool(term) => Some(Key::Bool(term == Term::TRUE)),
            Value::Int(term) => Some(Key::Int(term)),
            Value::Str(term) => Some(Key::Text(term)),
            Value::Bytes(term) => Some(Key::Bytes(term)),
            Value::Float(number) => Some(Key::Float(number.to_bits())),
            Value::Object(id) => Some(Key::Object(id)),
            Value::Undefined => Some(Key::Undefined),
            Value::Null => Some(Key::Null),
            _ => None,
        }
    }

    /// The keys of the object that `key` may be, each with the test for that.
    pub fn candidates(&mut self, id: Id, key: &Value) -> Run<Vec<(Key, Term)>> {
        if let Some(own) = self.key_of(key) {
            return Ok(vec![(own, Term::TRUE)]);
        }
        if !self.materialise(id, None)? {
            return self.refuse("a computed member of an object that is not known in full");
        }
        let lang = if let Value::Str(string) = key { Some(self.text.language(*string)?) } else { None };
        let mut found = Vec::new();
        for own in self.possible_keys(id)? {
            let test = match (key, own) {
                (Value::Str(_), Key::Text(word))
                    if lang
                        .zip(self.text.terms.as_word(word))
                        .is_some_and(|(lang, word)| !self.text.langs.contains(lang, word)) =>
                {
                    continue;
                }
                (&Value::Str(term), Key::Text(own))
                | (&Value::Bytes(term), Key::Bytes(own))
                | (&Value::Int(term), Key::Int(own)) => self.text.eq(term, own)?,
                (&Value::Bool(term), Key::Bool(own)) => self.text.eq(term, self.text.terms.bool(own))?,
                (&Value::Unknown(unknown), _) => self.unknown_test(unknown),
                _ => continue,
            };
            found.extend((test != Term::FALSE).then_some((own, test)));
        }
        Ok(found)
    }

    /// The value under `key`, which need not be a constant, or `Absent`. The result may be a choice.
    pub fn look_up(&mut self, id: Id, key: &Value) -> Run<Value> {
        if let Some(unknown) = self.escaped(id)? {
            let (value, is_there) = (self.unknown_like(unknown), self.unknown_test(unknown));
            return self.either(is_there, value, Value::Absent);
        }
        let mut entries = Vec::new();
        for (own, test) in self.candidates(id, key)? {
            entries.push((own, test, self.peek(id, own)?));
        }
        let found = self.select(key, entries)?;
        let others = self.peek(id, Key::OTHERS)?;
        let Value::Many(shape) = self.pick(&others)? else { return Ok(found) };
        let reason = "a member that was stored under a key that depends on the input";
        let (is_other, other) = (self.text.unknown_bool(reason), self.instance(&shape, reason)?);
        self.either(is_other, other, found)
    }

    /// The value of the entry whose test holds. Constant strings under constant strings become one table.
    pub fn select(&mut self, key: &Value, mut entries: Vec<(Key, Term, Value)>) -> Run<Value> {
        let mut result = Value::Absent;
        let word = |term| self.text.as_word(term).map(|word| word.to_vec());
        let row = |entry: &(Key, Term, Value)| {
            if let Key::Text(own) = entry.0 { word(own).zip(word(entry.2.as_str()?)) } else { None }
        };
        let rows: Vec<(Vec<Char>, Vec<Char>)> = entries.iter().filter_map(row).collect();
        if let Some(string) = key.as_str().filter(|_| rows.len() > 8) {
            entries.retain(|entry| row(entry).is_none());
            let is_listed =
                self.text.is_one_of(string, &Vec::from_iter(rows.iter().map(|row| &row.0[..])))?;
            let listed = Value::Str(self.text.look_up(string, &rows)?);
            result = self.either(is_listed, listed, result)?;
        }
        // Entries with one value share a test, so that a large set is one test.
        let mut groups: Vec<(Value, Vec<(Key, Term)>)> = Vec::new();
        for (own, test, value) in entries {
            self.spend(groups.len() / 8)?;
            match groups.iter_mut().find(|group| group.0 == value) {
                Some(group) => group.1.push((own, test)),
                None => groups.push((value, vec![(own, test)])),
            }
        }
        for (value, members) in groups {
            let words: Option<Vec<_>> = members
                .iter()
                .map(|member| member.0.value().and_then(|key| self.text.as_word(key.as_str()?)))
                .collect();
            let test = match key.as_str().zip(words).filter(|_| members.len() > 1) {
                Some((string, words)) => {
                    self.text.is_one_of(string, &Vec::from_iter(words.iter().map(|word| &word[..])))?
                }
                None => self.text.or(&Vec::from_iter(members.iter().map(|member| member.1))),
            };
            result = self.either(test, value, result)?;
        }
        Ok(result)
    }

    /// Stores under `key`, which need not be a constant. `Absent` deletes.
    pub fn put_at(&mut self, id: Id, key: &Value, value: Value) -> Run<()> {
        if let Some(own) = self.key_of(key) {
            return self.write(id, own, value);
        }
        if let Some(unknown) = self.escaped(id)? {
            return self.escape(&[value], unknown.cause);
        }
        // Any key may now have this value, so the constant keys need no change.
        let others = self.read(id, Key::OTHERS)?;
        let mut shape =
            self.shape_apart(&value, "a value that is stored under a key that depends on the input")?;
        if let Value::Many(earlier) = others {
            shape = self.joined(&earlier, &shape)?;
        }
        self.write(id, Key::OTHERS, Value::Many(Rc::new(shape)))
    }

    /// Whether something was stored under a key that is no constant.
    pub fn has_computed_keys(&mut self, id: Id) -> Run<bool> {
        Ok(!self.read(id, Key::OTHERS)?.is_absent())
    }

    /// Forgets all members.
    pub fn clear(&mut self, id: Id) -> Run<()> {
        self.materialise(id, None)?;
        let keys = self.possible_keys(id)?;
        keys.into_iter().chain([Key::OTHERS]).try_for_each(|key| self.write(id, key, Value::Absent))
    }

    /// What a cell holds in the present version, for finding a function. It may be anything.
    pub fn glance(&self, id: Id, key: Key) -> Value {
        self.heap.cell((id, key)).value.clone()
    }

    /// As [`Machine::glance`], for all the members, oldest first.
    pub fn glance_at_all(&self, id: Id) -> Vec<(Key, Value)> {
        let mut cells: Vec<_> = self.heap[id]
            .cells
            .iter()
            .filter(|entry| entry.0.value().is_some() && !entry.1.value.is_absent())
            .collect();
        cells.sort_by_key(|entry| entry.1.stamp);
        cells.into_iter().map(|(&key, cell)| (key, cell.value.clone())).collect()
    }

    pub fn glance_is_unknown(&self, value: &Value) -> bool {
        matches!(value, Value::Unknown(_))
            || value.as_object().is_some_and(|id| !self.glance(id, Key::ESCAPED).is_absent())
    }

    /// Whether the object has never had a member but this one.
    pub fn has_only_key(&mut self, id: Id, name: &str) -> bool {
        let only = self.name(name);
        self.heap[id].cells.iter().all(|(&key, cell)| {
            key == only || cell.value.is_absent() || (key.value().is_none() && key != Key::OTHERS)
        })
    }

    /// The value of the one variable that a function mentions, as a getter of an export does.
    pub fn returned_variable(&self, function: Id) -> Option<Value> {
        let Kind::Closure { code, scope, .. } = self.kind(function) else { return None };
        let [crate::ir::Mention { root: crate::ir::Root::Var(var), path, .. }] = &code.mentions().all[..]
        else {
            return None;
        };
        path.is_empty().then_some(self.glance(self.scope_of((*scope)?, var)?, Key::Slot(var.slot)))
    }

    /// The function that a scope belongs to.
    pub fn scope_code(&self, scope: Id) -> Option<Rc<Code>> {
        if let Kind::Scope { code, .. } = self.kind(scope) { Some(code.clone()) } else { None }
    }

    /// The code of each function that a file made while it was loaded.
    pub fn closures_in_file(&self, loaded: &crate::Loaded) -> Vec<Rc<crate::ir::Code>> {
        let all = (0..loaded.end.0).map(Id).zip(&self.heap.objects).filter_map(|own| self.code_of(own.0));
        all.filter(|code| code.file.name == loaded.file).collect()
    }

    /// The variables in the scopes that a file made while it was loaded, oldest first.
    pub fn variables_in_file(&self, loaded: &crate::Loaded) -> Vec<(Id, crate::ir::Name, Value)> {
        let (mut found, file) = (Vec::new(), &loaded.file);
        for (id, object) in (0..loaded.end.0).map(Id).zip(&self.heap.objects) {
            let Kind::Scope { scope, code, .. } = &object.kind else { continue };
            if code.file.name == *file {
                let slots = (0..).zip(&scope.names).filter(|slot| !slot.1.is_empty());
                let values = slots.map(|(slot, own)| {
                    (id, own.clone(), self.heap.cell((id, Key::Slot(slot))).value.clone())
                });
                found.extend(values.filter(|entry| !entry.2.is_absent()));
            }
        }
        found
    }
}

fn has_objects(value: &Value) -> bool {
    let mut found = false;
    value.each_object(&mut |_| found = true);
    found
}
