//! What code that we do not run can reach.
//!
//! The same search serves twice. What unknown code can reach *escapes*: it is unknown for good, since
//! that code may have kept it for later. What the users of a module can reach is *exposed*: a verdict
//! that reads it assumes that they leave it alone.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::eval::Context;
use crate::heap::Location;
use crate::ir::{Mention, Mentions, Root, Usage};
use crate::{Cell, Id, Key, Kind, Machine, Run, Value};

#[derive(Clone, Default)]
pub(crate) struct Exposure {
    /// What can be changed, by name.
    objects: FxHashMap<Id, String>,
    pub variables: FxHashMap<Location, String>,
    /// Some reachable code was not read, so it may change anything.
    is_total: bool,
    /// Later objects belong to the call.
    pub first: Option<Id>,
}

impl Exposure {
    /// Adds what `later` has of the objects that pass `is_old`. Gives whether anything was new.
    pub fn absorb(&mut self, later: Self, is_old: impl Fn(Id) -> bool) -> bool {
        let size = |this: &Self| this.objects.len() + this.variables.len() + usize::from(this.is_total);
        let before = size(self);
        for (id, name) in later.objects.into_iter().filter(|entry| is_old(entry.0)) {
            self.objects.entry(id).or_insert(name);
        }
        self.variables.extend(later.variables.into_iter().filter(|entry| is_old(entry.0.0)));
        self.is_total |= later.is_total;
        size(self) > before
    }
}

#[derive(Default)]
struct Reach {
    pending: Vec<(Id, String)>,
    found: Exposure,
    seen: FxHashSet<Id>,
    /// The cells and the objects whose later values can be read.
    watched: FxHashSet<Location>,
    has_code: bool,
    /// The checked function, whose calls are followed.
    followed: Option<Id>,
    /// For an escape, what has escaped before needs no second visit.
    is_escape: bool,
    /// Whether a method of a built-in may be the program's own.
    has_patches: bool,
}

impl Machine {
    /// Hands the `values` to code that is not followed.
    pub(crate) fn escape(&mut self, values: &[Value], cause: usize) -> Run<()> {
        let mut reach = Reach { is_escape: true, ..Reach::default() };
        for value in values {
            value.each_object(&mut |id| {
                reach.pending.push((id, String::new()));
                if self.is_builtin(id) && matches!(self.kind(id), Kind::Plain) {
                    reach.found.objects.insert(id, String::new());
                } else if self.is_builtin(id) && self.class(id) == "function" {
                    reach.has_code = true;
                }
            });
        }
        if reach.pending.is_empty() { Ok(()) } else { self.finish_escape(reach, cause) }
    }

    /// As [`Machine::escape`], for code that keeps or reads what it gets but gives nothing back.
    pub fn give_away(&mut self, values: &[Value], what: &str) -> Run<()> {
        if values.iter().all(|value| {
            matches!(value, Value::Str(_) | Value::Int(_) | Value::Bool(_) | Value::Undefined | Value::Null)
        }) {
            return Ok(());
        }
        let cause = self.cause_here(what, false);
        self.escape(values, cause)
    }

    pub(crate) fn escape_mentioned(
        &mut self,
        mentions: &Mentions,
        context: &Context,
        cause: usize,
    ) -> Run<()> {
        let mut reach = Reach { is_escape: true, has_code: true, ..Reach::default() };
        if mentions.all.iter().any(|mention| mention.root == Root::Given) {
            context.call.arguments.all().iter().for_each(|value| self.leak(value, "", &mut reach));
        }
        self.follow_mentions(mentions, Some(context.scope), context.call.globals, &mut reach)?;
        self.finish_escape(reach, cause)
    }

    fn finish_escape(&mut self, mut reach: Reach, cause: usize) -> Run<()> {
        self.search(&mut reach)?;
        if reach.found.is_total {
            return Err(self.jump(crate::paths::Target::Refusal(cause), Value::Undefined));
        }
        if reach.has_code {
            let place = &self.cause(cause).place;
            self.assume(format!(
                "the code that is not followed at {}:{} leaves the built-ins alone",
                place.file, place.line
            ));
        }
        let flag = self.unknown_for(cause, false);
        let mut marks: Vec<Location> =
            reach.found.objects.keys().map(|&id| (id, Key::ESCAPED)).chain(reach.watched).collect();
        marks.sort_unstable();
        for location in marks {
            if !matches!(self.heap.cell(location).value, Value::Unknown(_)) {
                self.store(location, Cell::new(flag.clone(), 0))?;
            }
        }
        let mut variables: Vec<Location> = reach.found.variables.into_keys().collect();
        variables.sort_unstable();
        for location in variables {
            self.materialise(location.0, Some(location.1))?;
            let cell = self.heap.cell(location).clone();
            if !matches!(cell.value, Value::Shared(_)) {
                self.store(location, Cell { value: Value::Shared(cause), ..cell })?;
            }
        }
        Ok(())
    }

    /// What code that has the `exports` can change, other than by calling `followed`.
    pub(crate) fn expose(&mut self, exports: &[(String, Value)], followed: Option<Id>) -> Run<Exposure> {
        let mut reach = Reach { followed, ..Reach::default() };
        exports.iter().for_each(|(name, value)| self.leak(value, name, &mut reach));
        self.search(&mut reach)?;
        Ok(Exposure { first: Some(self.heap.next_id()), ..reach.found })
    }

    /// Records the assumption behind reading a cell that other code can change.
    pub(crate) fn note_exposed(&mut self, id: Id, key: Key) {
        let Some(first) = self.exposure.first else { return };
        if !self.heap.is_old(id, first) {
            return;
        }
        let exposure = &self.exposure;
        let sentence = match exposure.variables.get(&(id, key)) {
            Some(name) => format!("no other function assigns to `{name}`"),
            None if exposure.is_total && !self.is_builtin(id) => {
                "the functions that were not read change nothing that this one uses".into()
            }
            None if matches!(key, Key::Slot(_)) => return,
            None => {
                match exposure.objects.get(&id).cloned().or_else(|| self.language().shared_name(self, id)) {
                    Some(name) => format!("nobody changes {name}"),
                    None => return,
                }
            }
        };
        self.assume(sentence);
    }

    fn leak(&self, value: &Value, name: &str, reach: &mut Reach) {
        value.each_object(&mut |id| reach.pending.push((id, name.into())));
    }

    /// The value of a cell. A loop that is being studied learns that it is read.
    fn reached(&mut self, location: Location) -> Run<Value> {
        let value = self.heap.cell(location).value.clone();
        if value.alternatives().iter().any(|entry| matches!(entry.1, Value::Unread(_))) {
            self.load(location)
        } else {
            Ok(value)
        }
    }

    /// The keys and the values of an object's cells.
    fn reached_members(&mut self, id: Id, is_escape: bool) -> Run<Vec<Value>> {
        if is_escape {
            self.materialise(id, None)?;
        }
        let mut keys: Vec<Key> = self.heap[id]
            .cells
            .iter()
            .filter(|entry| !entry.1.value.is_absent())
            .map(|entry| *entry.0)
            .collect();
        self.spend(keys.len())?;
        keys.sort_unstable();
        let mut members = Vec::new();
        for key in keys {
            members.push(self.reached((id, key))?);
            members.extend(key.value().filter(|key| key.as_object().is_some()));
        }
        Ok(members)
    }

    fn search(&mut self, reach: &mut Reach) -> Run<()> {
        let mut done = 0;
        while let Some((id, name)) = reach.pending.get(done).cloned() {
            done += 1;
            self.spend(2)?;
            if !reach.seen.insert(id) || self.is_builtin(id) {
                continue;
            }
            if reach.is_escape && matches!(self.reached((id, Key::ESCAPED))?, Value::Unknown(_)) {
                continue;
            }
            for member in self.reached_members(id, reach.is_escape)? {
                self.leak(&member, &name, reach);
            }
            if reach.is_escape {
                reach.pending.extend(
                    self.language().hidden_members(self, id).into_iter().map(|id| (id, String::new())),
                );
            }
            reach.found.objects.insert(id, name);
            if let Kind::Closure { code, scope, globals } = self.kind(id).clone()
                && reach.followed != Some(id)
            {
                reach.has_code |= !code.file.is_model;
                self.follow_mentions(&code.mentions(), scope, globals, reach)?;
            }
        }
        Ok(())
    }

    fn follow_mentions(
        &mut self,
        mentions: &Mentions,
        scope: Option<Id>,
        globals: Id,
        reach: &mut Reach,
    ) -> Run<()> {
        reach.found.is_total |= mentions.is_opaque;
        reach.has_patches = self.patched.iter().any(|location| location.0 != globals);
        self.spend(mentions.all.len())?;
        for mention in &mentions.all {
            let (location, name) = match &mention.root {
                Root::Var(var) => match scope.and_then(|scope| self.scope_of(scope, var)) {
                    Some(scope) => ((scope, Key::Slot(var.slot)), &var.name),
                    None => continue,
                },
                Root::Global(name) => ((globals, self.name(name)), name),
                Root::Given => continue,
            };
            if reach.is_escape || self.is_builtin(globals) {
                self.materialise(location.0, Some(location.1))?;
            }
            let (value, shown) =
                (self.reached(location)?, if reach.is_escape { String::new() } else { format!("`{name}`") });
            if mention.usage == Usage::Assign {
                reach.found.variables.insert(location, name.to_string());
                // The variable is unknown from now on, and what it holds must be among the unknown values.
                if reach.is_escape {
                    self.leak(&value, &shown, reach);
                }
                continue;
            }
            reach.watched.insert(if let Key::Slot(slot) = location.1 {
                (location.0, Key::Watched(slot))
            } else {
                (location.0, Key::WATCHED)
            });
            let mut objects = Vec::new();
            value.each_object(&mut |id| objects.push(id));
            for id in objects {
                self.follow_use(id, mention, &shown, reach)?;
            }
        }
        Ok(())
    }

    fn follow_use(&mut self, mut id: Id, mention: &Mention, name: &str, reach: &mut Reach) -> Run<()> {
        let mut path = &mention.path[..];
        while self.is_builtin(id) {
            let Some((Some(key), rest)) = path.split_first() else {
                let is_prototype =
                    mention.path.last().is_some_and(|last| last.as_deref() == Some("prototype"));
                let is_data = is_prototype || (!reach.is_escape && matches!(self.kind(id), Kind::Plain));
                let may_change = match &mention.usage {
                    Usage::Store => true,
                    Usage::Leak => is_data,
                    Usage::Argument(function) => {
                        (is_data || !reach.is_escape) && !self.language().function_only_reads(function)
                    }
                    Usage::Read | Usage::Method(_) | Usage::Assign => false,
                };
                if may_change {
                    reach.found.objects.insert(id, "the built-ins".into());
                }
                return Ok(());
            };
            let key = self.name(key);
            self.materialise(id, Some(key))?;
            let Value::Object(next) = self.reached((id, key))? else { return Ok(()) };
            (id, path) = (next, rest);
        }
        let language = self.language();
        let only_reads = !path.is_empty()
            || match &mention.usage {
                Usage::Read => true,
                Usage::Method(method) => language.method_only_reads(self, id, method),
                Usage::Argument(function) => language.function_only_reads(function),
                Usage::Assign | Usage::Store | Usage::Leak => false,
            };
        if reach.seen.contains(&id) || (only_reads && reach.watched.contains(&(id, Key::WATCHED))) {
            return Ok(());
        }
        // A method, an accessor or a prototype of the program's own can get hold of the object.
        let members = if only_reads { self.reached_members(id, reach.is_escape)? } else { Vec::new() };
        let mut is_inert = only_reads
            && !reach.has_patches
            && !matches!(self.kind(id), Kind::Closure { .. })
            && self.class(id) != crate::eval::GENERATOR;
        for (key, cell) in &self.heap[id].cells {
            let is_link = matches!(key, Key::Hidden(_)) && *key != Key::CONTENT;
            cell.value.each_object(&mut |member| {
                let is_data =
                    matches!(self.kind(member), Kind::Plain | Kind::Host(_)) && cell.flags == 0 && !is_link;
                is_inert &= is_data || (self.is_builtin(member) && is_link) || *key == Key::CONTENT;
            });
        }
        if is_inert {
            reach.watched.extend([(id, Key::WATCHED), (id, Key::LENT)]);
            members.iter().for_each(|member| self.leak(member, name, reach));
        } else {
            reach.pending.push((id, name.into()));
        }
        Ok(())
    }
}
