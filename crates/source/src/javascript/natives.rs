//! The built-in objects and functions that we follow.

use terms::Op;

use super::machine::{Machine, Run};
use super::value::{Kind, Value, nth};

/// For each built-in object, the properties that we follow.
const KNOWN: [(&str, &str); 14] = [
    ("", "String Object Array RegExp Map Set Math Boolean Function Number console require"),
    ("String", "prototype fromCharCode"),
    (
        "String.prototype",
        "at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf match padEnd padStart repeat \
         replace replaceAll search slice split startsWith substr substring toLowerCase toString toUpperCase trim \
         trimEnd trimLeft trimRight trimStart valueOf",
    ),
    ("Object", "prototype assign create defineProperty entries freeze fromEntries hasOwn keys seal values"),
    ("Object.prototype", "hasOwnProperty toString"),
    ("Array", "prototype from isArray"),
    (
        "Array.prototype",
        "concat entries every filter forEach includes indexOf join map push reduce reverse slice some",
    ),
    ("RegExp", "prototype"),
    ("RegExp.prototype", "exec test"),
    ("Map.prototype", "add entries forEach get has keys set values"),
    ("Function.prototype", "apply call"),
    ("Number.prototype", "toString"),
    ("Math", "max min"),
    ("console", "debug error info log warn"),
];

impl<'a> Machine<'a, '_, '_> {
    pub fn built_in(&mut self, path: &str) -> Run<Value<'a>> {
        let key = self.term_of(path);
        if let Some(patched) = self.data(self.patches)?.get(key) {
            return Ok(patched.clone());
        }
        let (owner, name) = path.rsplit_once('.').unwrap_or(("", path));
        Ok(match KNOWN.iter().find(|known| known.0 == owner) {
            Some(known) if known.1.split_whitespace().any(|known| known == name) => Value::native(path),
            // The file is loaded as a library, not as the main program.
            _ if path == "require.main" => Value::Undefined,
            _ => self.unknown(&format!("`{path}`")),
        })
    }

    pub fn call_native(&mut self, path: &str, this: Value<'a>, args: &[Value<'a>]) -> Run<Value<'a>> {
        let (first, second) = (nth(args, 0), nth(args, 1));
        let (owner, name) = path.rsplit_once('.').unwrap_or(("", path));
        match (owner, name, &this) {
            ("String.prototype", _, Value::Str(text)) => self.string_method(name, *text, args),
            ("Array.prototype", _, Value::Object(cell)) => self.array_method(name, *cell, args),
            ("Map.prototype", _, Value::Object(cell)) => self.map_method(name, *cell, args),
            ("RegExp.prototype", _, Value::Regex(regex)) => {
                let subject = self.text(&first)?;
                self.regex_method(name, regex, subject)
            }
            ("Number.prototype", _, Value::Int(number)) => self.in_radix(*number, &first),
            ("Number.prototype", _, Value::NaN) => Ok(self.string("NaN")),
            ("Function.prototype", "call", _) => self.call(&this, &first, args.get(1..).unwrap_or_default()),
            ("Function.prototype", _, _) => {
                let args = self.items(&second)?;
                self.call(&this, &first, &args)
            }
            ("Object.prototype", "hasOwnProperty", Value::Object(cell)) => {
                self.has_property(*cell, &first, false)
            }
            ("Object.prototype", "toString", Value::Str(_)) => Ok(self.string("[object String]")),
            ("Object", ..) => {
                self.each(&first, |machine, object| machine.object_function(name, object, args))
            }
            ("console", ..) => Ok(Value::Undefined),
            ("", "String", _) if args.is_empty() => Ok(self.string("")),
            ("", "String", _) => self.text(&first).map(Value::Str),
            ("", "Boolean", _) => self.truthy(&first).map(Value::Bool),
            ("", "RegExp", _) => self.regex_from(&first, &second),
            ("", "Map" | "Set", _) => self.collection(name == "Map", &first),
            ("", "require", _) => Ok(self.unknown("a value from another file")),
            ("String", "fromCharCode", _) => {
                let codes: Vec<i64> =
                    args.iter().map(|code| self.constant_integer(code, 0)).collect::<Run<_>>()?;
                Ok(self.word(&codes.iter().map(|&code| u32::from(code as u16)).collect::<Vec<_>>()))
            }
            ("Array", "from", _) if args.len() == 1 => self.items(&first).map(|items| self.array(items)),
            ("Array", "isArray", _) => self.each(&first, |machine, value| match value {
                Value::Object(cell) => {
                    Ok(Value::bool(matches!(machine.data(cell)?.kind, Kind::Array | Kind::Split { .. })))
                }
                _ => Ok(Value::bool(false)),
            }),
            ("Math", _, _) if let [Value::Int(left), Value::Int(right)] = *args => {
                Ok(Value::Int(if name == "max" {
                    self.builder.max(left, right)?
                } else {
                    self.builder.min(left, right)?
                }))
            }
            _ => self.refuse(&format!("this call of `{path}`")),
        }
    }

    /// `number.toString(radix)`.
    fn in_radix(&mut self, number: terms::Term, radix: &Value<'a>) -> Run<Value<'a>> {
        let text = match (self.constant_integer(radix, 10)?, self.builder.as_small(number)) {
            (10, _) => return self.text(&Value::Int(number)).map(Value::Str),
            (16, Some(number @ 0..)) => format!("{number:x}"),
            (8, Some(number @ 0..)) => format!("{number:o}"),
            (8 | 16, None) if self.builder.terms.op(number) == Op::ToCode => {
                let digits = automata::CharSet::DIGITS | automata::CharSet::range('a'.into(), 'f'.into());
                let reason = "a number in another base than ten";
                return Ok(Value::Str(self.builder.unknown_string(terms::Term::TRUE, &[], digits, reason)));
            }
            _ => return self.refuse("this number in this base"),
        };
        Ok(self.string(&text))
    }

    fn object_function(&mut self, name: &str, object: Value<'a>, args: &[Value<'a>]) -> Run<Value<'a>> {
        match (name, &object) {
            ("freeze" | "seal", Value::Object(cell)) if self.data(*cell)?.is_frozen => {}
            ("freeze" | "seal", Value::Object(cell)) => self.change(*cell, |data| data.is_frozen = true)?,
            ("create", Value::Null) if args.len() == 1 => {
                return Ok(Value::Object(self.new_data(Kind::Bare, Vec::new())));
            }
            ("hasOwn", Value::Object(cell)) => return self.has_property(*cell, &nth(args, 1), false),
            ("assign", _) => {
                for other in &args[1..] {
                    for (key, value) in self.entries(other)? {
                        self.set_member(&object, &Value::Str(key), value)?;
                    }
                }
            }
            // Compilers mark their modules so.
            ("defineProperty", _) if nth(args, 1).is(&self.string("__esModule")) => {}
            ("keys" | "values" | "entries", _) => {
                let entries = self.entries(&object)?;
                return Ok(self.listed(name, entries));
            }
            ("fromEntries", _) => {
                let result = Value::Object(self.new_data(Kind::Plain, Vec::new()));
                for entry in self.items(&object)? {
                    let pair = self.items(&entry)?;
                    self.set_member(&result, &nth(&pair, 0), nth(&pair, 1))?;
                }
                return Ok(result);
            }
            _ => return self.refuse(&format!("this call of `Object.{name}`")),
        }
        Ok(object)
    }
}
