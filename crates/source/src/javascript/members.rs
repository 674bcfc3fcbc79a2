//! Properties of objects, arrays and strings, and look-ups in tables.

use terms::{Op, Term};

use super::machine::{Machine, Run};
use super::value::{Cell, Data, Kind, Value};

/// What every ordinary object inherits.
const INHERITED: &str = "constructor __proto__ hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString \
                         valueOf __defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__";

/// The methods of strings that we do not follow. Any other unknown property of a string is `undefined`.
const OTHER_STRING_METHODS: &str = "anchor big blink bold fixed fontcolor fontsize isWellFormed italics link localeCompare \
                                    matchAll normalize small strike sub sup toLocaleLowerCase toLocaleUpperCase toWellFormed";

fn inherited<'a>(name: &str) -> Value<'a> {
    match name {
        "constructor" => Value::native("Object"),
        "__proto__" => Value::native("Object.prototype"),
        _ => Value::native(&format!("Object.prototype.{name}")),
    }
}

fn as_index(name: &str) -> Option<usize> {
    name.parse::<u32>().ok().filter(|index| index.to_string() == name).map(|index| index as usize)
}

impl<'a> Machine<'a, '_, '_> {
    pub fn member(&mut self, object: &Value<'a>, key: &Value<'a>) -> Run<Value<'a>> {
        self.each(object, |this, object| this.each(key, |this, key| this.get(&object, &key)))
    }

    fn get(&mut self, object: &Value<'a>, key: &Value<'a>) -> Run<Value<'a>> {
        if object.is_nullish() {
            return self.throw();
        }
        if let (Value::Str(text), Value::Int(index)) = (object, key) {
            return self.letter_at(*text, *index, Value::Undefined);
        }
        let key = self.text(key)?;
        if let Value::Object(cell) = object {
            let data = self.data(*cell)?;
            if let Kind::Plain | Kind::Bare = data.kind {
                let entries = self.table(&data, key, true);
                return self.look_up_in(entries, key, Value::Undefined);
            }
        }
        let Some(name) = self.text_of(key) else {
            return self.refuse("a property of this value that depends on the input");
        };
        let method = |this: &mut Self, class: &str| this.built_in(&format!("{class}.prototype.{name}"));
        match (object, &*name) {
            (Value::Str(text), "length") => Ok(Value::Int(self.builder.app(Op::Len, &[*text])?)),
            (Value::Str(_), "constructor") => Ok(Value::native("String")),
            (Value::Str(_), _) => {
                let (found, key) =
                    (method(self, "String")?, self.term_of(&format!("String.prototype.{name}")));
                let exists = OTHER_STRING_METHODS
                    .split_whitespace()
                    .chain(INHERITED.split_whitespace())
                    .any(|other| other == name);
                let is_absent =
                    !exists && as_index(&name).is_none() && self.data(self.patches)?.get(key).is_none();
                Ok(if is_absent && matches!(found, Value::Unknown(_)) { Value::Undefined } else { found })
            }
            (Value::Int(_) | Value::NaN, _) => method(self, "Number"),
            (Value::Regex(regex), "source") if !regex.source.is_empty() => Ok(self.word(&regex.source)),
            (Value::Regex(regex), "global") => Ok(Value::bool(regex.flags.global)),
            (Value::Regex(_), _) => method(self, "RegExp"),
            (Value::Closure(_) | Value::Native(_), "call" | "apply") => method(self, "Function"),
            (Value::Native(path), _) => self.built_in(&format!("{path}.{name}")),
            (Value::Closure(closure), "prototype") if self.data(closure.properties)?.get(key).is_none() => {
                Ok(Value::Object(self.new_data(Kind::Open, Vec::new())))
            }
            (Value::Closure(closure), _) => self.get(&Value::Object(closure.properties), &Value::Str(key)),
            (Value::Object(cell), _) => {
                let data = self.data(*cell)?;
                match (&data.kind, &*name, as_index(&name)) {
                    (Kind::Map | Kind::Set, "size", _) => Ok(self.number(data.properties.len())),
                    (Kind::Map | Kind::Set, ..) => method(self, "Map"),
                    _ if let Some(own) = data.get(key) => Ok(own.clone()),
                    (Kind::Array, "length", _) => Ok(self.number(data.items.len())),
                    (Kind::Array, _, Some(index)) => Ok(super::value::nth(&data.items, index)),
                    (Kind::Split { subject, separator, is_reversed: false }, "0", _) => {
                        self.first_part(*subject, separator)
                    }
                    (Kind::Split { .. }, "length", _) | (Kind::Split { .. }, _, Some(_)) => {
                        self.refuse("this use of the parts of a `split`")
                    }
                    (Kind::Array | Kind::Split { .. }, ..) => method(self, "Array"),
                    _ => Ok(self.unknown(&format!("the property `{name}` of this object"))),
                }
            }
            _ => Ok(self.unknown(&format!("the property `{name}` of this value"))),
        }
    }

    /// The properties that `key` may name.
    fn table(&mut self, data: &Data<'a>, key: Term, with_inherited: bool) -> Vec<(Term, Value<'a>)> {
        let name = self.text_of(key);
        let mut entries: Vec<_> =
            data.properties.iter().filter(|entry| name.is_none() || entry.0 == key).cloned().collect();
        if with_inherited && matches!(data.kind, Kind::Plain) {
            let names = INHERITED
                .split_whitespace()
                .filter(|other| name.as_deref().is_none_or(|name| name == *other));
            entries.extend(names.map(|name| (self.term_of(name), inherited(name))));
        }
        entries
    }

    /// The value of the first entry with this key.
    pub fn look_up_in(
        &mut self,
        entries: Vec<(Term, Value<'a>)>,
        key: Term,
        missing: Value<'a>,
    ) -> Run<Value<'a>> {
        entries.into_iter().rev().try_fold(missing, |others, (candidate, value)| {
            let same = self.equal_terms(key, candidate)?;
            Ok(self.either(same, value, others))
        })
    }

    pub fn has_property(&mut self, cell: Cell, key: &Value<'a>, with_inherited: bool) -> Run<Value<'a>> {
        let (data, key) = (self.data(cell)?, self.text(key)?);
        if !matches!(data.kind, Kind::Plain | Kind::Bare) {
            return self.refuse("a test for a property of this kind of object");
        }
        let entries =
            self.table(&data, key, with_inherited).into_iter().map(|entry| (entry.0, Value::bool(true)));
        self.look_up_in(entries.collect(), key, Value::bool(false))
    }

    pub fn constant_key(&mut self, key: &Value<'a>) -> Run<Term> {
        let key = self.text(key)?;
        if self.builder.terms.is_ground(key) {
            Ok(key)
        } else {
            self.refuse("a key that depends on the input")
        }
    }

    pub fn set_member(&mut self, object: &Value<'a>, key: &Value<'a>, value: Value<'a>) -> Run<()> {
        let key = self.constant_key(key)?;
        let name = self.text_of(key).unwrap_or_default();
        self.each(object, |this, object| {
            let value = value.clone();
            match (object, &*name) {
                (Value::Object(cell), "__proto__")
                    if let (Value::Null, Kind::Plain) = (&value, &this.data(cell)?.kind) =>
                {
                    this.change(cell, |data| data.kind = Kind::Bare)?;
                }
                (_, "__proto__") => return this.refuse("a change of prototype"),
                (Value::Regex(regex), "lastIndex") => {
                    let is_reset = this.constant_integer(&value, 0)? == 0;
                    this.write(regex.is_reset, Value::bool(is_reset));
                }
                (Value::Native(path), _) if &*path != "Object.prototype" => {
                    let path = this.term_of(&format!("{path}.{name}"));
                    this.change(this.patches, |data| data.set(path, value))?;
                }
                (Value::Closure(closure), _) => {
                    this.change(closure.properties, |data| data.set(key, value))?
                }
                (Value::Object(cell), _) => {
                    let (kind, length) = this.data(cell).map(|data| (data.kind.clone(), data.items.len()))?;
                    match (kind, as_index(&name)) {
                        (Kind::Array, Some(index)) if index < length => {
                            this.change(cell, |data| data.items[index] = value)?
                        }
                        (Kind::Array, Some(index)) if index == length => {
                            this.change(cell, |data| data.items.push(value))?
                        }
                        (Kind::Plain | Kind::Bare | Kind::Open, _) => {
                            this.change(cell, |data| data.set(key, value))?
                        }
                        _ => return this.refuse("this change to a collection"),
                    }
                }
                _ => return this.refuse("a change to a property of this value"),
            }
            Ok(Value::Undefined)
        })
        .map(drop)
    }

    /// The own properties, in the order of `Object.keys`.
    pub fn entries(&mut self, object: &Value<'a>) -> Run<Vec<(Term, Value<'a>)>> {
        let data = match object {
            Value::Object(cell) => self.data(*cell)?,
            Value::Undefined | Value::Null => return Ok(Vec::new()),
            Value::Unknown(error) => return Err((**error).clone().into()),
            _ => return self.refuse("a walk over the keys of this value"),
        };
        if !matches!(data.kind, Kind::Plain | Kind::Bare | Kind::Array) {
            return self.refuse("a walk over the keys of this kind of object");
        }
        let items = data
            .items
            .iter()
            .enumerate()
            .map(|(index, item)| (self.term_of(&index.to_string()), item.clone()));
        let mut entries: Vec<_> = items.chain(data.properties.iter().cloned()).collect();
        entries.sort_by_cached_key(|entry| {
            self.text_of(entry.0).and_then(|name| as_index(&name)).unwrap_or(usize::MAX)
        });
        Ok(entries)
    }
}
