//! Arrays, maps and sets whose shape does not depend on the input.

use dialects::javascript::Encoding;
use terms::Term;

use super::machine::{Jump, Machine, Run};
use super::value::{Cell, Kind, Value, nth};

impl<'a> Machine<'a, '_, '_> {
    /// What `for…of` goes through.
    pub fn items(&mut self, collection: &Value<'a>) -> Run<Vec<Value<'a>>> {
        let data = match collection {
            Value::Object(cell) => self.data(*cell)?,
            Value::Unknown(error) => return Err((**error).clone().into()),
            Value::Str(text) if let Some(word) = self.builder.as_word(*text) => {
                let letters = Encoding::Utf16.decode(&word);
                return Ok(letters
                    .chunks(1)
                    .map(|letter| self.word(&Encoding::Utf16.encode(letter)))
                    .collect());
            }
            _ => return self.refuse("a walk over a value that depends on the input"),
        };
        let listed = match data.kind {
            Kind::Array => return Ok(data.items.clone()),
            Kind::Map => self.listed("entries", data.properties.clone()),
            Kind::Set => self.listed("keys", data.properties.clone()),
            Kind::Split { .. } => return self.refuse("a walk over the parts of a `split`"),
            _ => return self.refuse("a walk over this kind of object"),
        };
        self.items(&listed)
    }

    /// An array of the `keys`, the `values` or the `entries`.
    pub fn listed(&mut self, which: &str, entries: Vec<(Term, Value<'a>)>) -> Value<'a> {
        let items = entries.into_iter().map(|(key, value)| match which {
            "keys" => Value::Str(key),
            "values" => value,
            _ => self.array(vec![Value::Str(key), value]),
        });
        let items = items.collect();
        self.array(items)
    }

    pub fn array_method(&mut self, name: &str, cell: Cell, args: &[Value<'a>]) -> Run<Value<'a>> {
        let (data, first, this) = (self.data(cell)?, nth(args, 0), Value::Object(cell));
        if let Kind::Split { subject, separator, is_reversed } = &data.kind {
            return self.split_method(name, cell, (*subject, separator, *is_reversed), &first);
        }
        let mut items = self.items(&this)?;
        let visit = |machine: &mut Self, before: &[Value<'a>], index: usize, item: &Value<'a>| {
            let position = machine.number(index);
            let receiver = if name == "reduce" { Value::Undefined } else { nth(args, 1) };
            machine.call(&first, &receiver, &[before, &[item.clone(), position, this.clone()]].concat())
        };
        let result = match name {
            "join" => {
                let separator = self.joiner(&first)?;
                let mut parts = Vec::new();
                for item in &items {
                    let text = self.each(item, |machine, item| {
                        Ok(if item.is_nullish() { machine.string("") } else { item })
                    })?;
                    parts.extend([separator, self.at(self.span, |machine| machine.text(&text))?]);
                }
                Value::Str(self.builder.concat(parts.get(1..).unwrap_or_default())?)
            }
            "push" => {
                self.change(cell, |data| data.items.extend_from_slice(args))?;
                return Ok(self.number(items.len() + args.len()));
            }
            "reverse" => return self.change(cell, |data| data.items.reverse()).map(|()| this),
            "concat" => {
                for other in args {
                    items.extend(if other.is_primitive() { vec![other.clone()] } else { self.items(other)? });
                }
                self.array(items)
            }
            "slice" => {
                let length = items.len() as i64;
                let ends = [self.constant_integer(&first, 0)?, self.constant_integer(&nth(args, 1), length)?];
                let [start, end] =
                    ends.map(|end| if end < 0 { end + length } else { end }.clamp(0, length) as usize);
                self.array(items.get(start..end).unwrap_or_default().to_vec())
            }
            "entries" => {
                let pairs = items.into_iter().enumerate().map(|(index, item)| {
                    let position = self.number(index);
                    self.array(vec![position, item])
                });
                let pairs = pairs.collect();
                self.array(pairs)
            }
            "includes" | "indexOf" if args.len() == 1 => {
                let answer = |machine: &mut Self, index: i64| {
                    if name == "indexOf" { machine.number(index) } else { Value::bool(index >= 0) }
                };
                let missing = answer(self, -1);
                items.iter().enumerate().rev().try_fold(missing, |later, (index, item)| {
                    let (same, here) = (self.strictly_equal(&first, item)?, answer(self, index as i64));
                    Ok::<_, super::machine::Exit>(self.either(same, here, later))
                })?
            }
            "reduce" if args.len() > 1 => items
                .iter()
                .enumerate()
                .try_fold(nth(args, 1), |sum, (index, item)| visit(self, &[sum], index, item))?,
            "some" | "every" => self.target(Jump::Return, |machine| {
                for (index, item) in items.iter().enumerate() {
                    let answer = visit(machine, &[], index, item)?;
                    let test = machine.truthy(&answer)?;
                    machine.branch(test, |machine, holds| match holds == (name == "some") {
                        true => machine.jump(Jump::Return, Value::bool(holds)),
                        false => Ok(Value::Undefined),
                    })?;
                }
                Ok(Value::bool(name == "every"))
            })?,
            "forEach" | "map" | "filter" => {
                let mut results = Vec::new();
                for (index, item) in items.into_iter().enumerate() {
                    let result = visit(self, &[], index, &item)?;
                    match if name == "filter" { Some(self.truthy(&result)?) } else { None } {
                        None => results.push(result),
                        Some(Term::TRUE) => results.push(item),
                        Some(Term::FALSE) => {}
                        Some(_) => return self.refuse("a `filter` that depends on the input"),
                    }
                }
                if name == "forEach" { Value::Undefined } else { self.array(results) }
            }
            _ => return self.refuse(&format!("this call of `{name}`")),
        };
        self.require_unchanged(&this, &data)?;
        Ok(result)
    }

    /// A walk goes over a copy, which is right only if the collection has stayed as it was.
    pub fn require_unchanged(
        &self,
        collection: &Value<'a>,
        before: &std::rc::Rc<super::value::Data<'a>>,
    ) -> Run<()> {
        match collection {
            Value::Object(cell) if !self.read(*cell).is(&Value::Data(before.clone())) => {
                self.refuse("a change to a collection during a walk over it")
            }
            _ => Ok(()),
        }
    }

    pub fn joiner(&mut self, separator: &Value<'a>) -> Run<Term> {
        let separator = self.each(separator, |this, value| {
            Ok(if let Value::Undefined = value { this.string(",") } else { value })
        })?;
        self.text(&separator)
    }

    /// `new Map(source)` or `new Set(source)`.
    pub fn collection(&mut self, is_map: bool, source: &Value<'a>) -> Run<Value<'a>> {
        let cell = self.new_data(if is_map { Kind::Map } else { Kind::Set }, Vec::new());
        for item in if source.is_nullish() { Vec::new() } else { self.items(source)? } {
            let args = if is_map { self.items(&item)? } else { vec![item] };
            self.map_method(if is_map { "set" } else { "add" }, cell, &args)?;
        }
        Ok(Value::Object(cell))
    }

    /// The keys are strings.
    pub fn map_method(&mut self, name: &str, cell: Cell, args: &[Value<'a>]) -> Run<Value<'a>> {
        let (data, this) = (self.data(cell)?, Value::Object(cell));
        self.each(&nth(args, 0), |machine, first| match (name, &data.kind, &first) {
            ("set", Kind::Map, Value::Str(_)) | ("add", Kind::Set, Value::Str(_)) => {
                let key = machine.constant_key(&first)?;
                machine
                    .change(cell, |data| data.set(key, nth(args, usize::from(name == "set"))))
                    .map(|()| this.clone())
            }
            ("get", Kind::Map, Value::Str(key)) => {
                machine.look_up_in(data.properties.clone(), *key, Value::Undefined)
            }
            ("has", Kind::Map | Kind::Set, Value::Str(key)) => {
                let entries = data.properties.iter().map(|entry| (entry.0, Value::bool(true)));
                machine.look_up_in(entries.collect(), *key, Value::bool(false))
            }
            ("keys" | "values" | "entries", Kind::Map | Kind::Set, _) => {
                Ok(machine.listed(name, data.properties.clone()))
            }
            ("forEach", Kind::Map | Kind::Set, _) => {
                for (key, value) in &data.properties {
                    machine.call(&first, &nth(args, 1), &[value.clone(), Value::Str(*key), this.clone()])?;
                }
                machine.require_unchanged(&this, &data).map(|()| Value::Undefined)
            }
            _ => machine.refuse(&format!("this call of `{name}`")),
        })
    }
}
