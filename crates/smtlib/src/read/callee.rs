//! What a name stands for: at the head of an application, or alone.

use std::sync::Arc;

use automata::pattern::Piece;
use budget::Budget;
use terms::{Int, Op, Sort, Term, Terms};
use theories::{Builder, Kind, Transduced};

use super::command::{Command, Token, TokenKind, shown};
use super::extras::{self, Extra};
use super::function::Function;
use super::misuse::Misuse;
use super::sort::sort;
use super::symbols::{Symbol, Symbols};
use super::template::Template;
use super::theory::{self, Constructor, Operator};
use super::{literal, names};
use crate::error::{Error, Result};
use crate::syntax::sort_text;

/// What the reading of a term works on.
pub struct Scene<'a> {
    pub terms: &'a mut Terms,
    pub symbols: &'a mut Symbols,
    pub budget: &'a Budget,
}

pub enum Callee {
    Function(Function),
    Extra(Extra),
    Operator(Box<Operator>),
    Template(Arc<Template>),
    Declared(u32),
    Constructor(Constructor, Option<Sort>),
    Selector(Constructor, u32),
    Tester(Constructor),
    Filled(Sort),
}

impl Scene<'_> {
    pub fn builder(&mut self) -> Builder<'_> {
        Builder::new(self.terms, &mut self.symbols.signature, self.budget)
    }

    /// `term`, which starts at `place`, as one of `sort`.
    pub fn of_sort(&mut self, sort: Sort, term: Term, place: Token, command: &Command) -> Result<Term> {
        if self.terms.sort(term) == sort {
            return Ok(term);
        }
        theory::coerced(&mut self.builder(), term, sort).ok_or_else(|| {
            let [wanted, found] =
                [sort, self.terms.sort(term)].map(|sort| sort_text(&self.symbols.signature, sort));
            command.invalid(place, format!("expected a term of sort {wanted}, found {found}"))
        })
    }

    pub fn constructor(&self, name: &[u8]) -> Option<Constructor> {
        if let Some(&Symbol::Constructor(own)) = self.symbols.terms.get(name) { Some(own) } else { None }
    }

    #[inline]
    pub fn callee(&mut self, head: Token, command: &Command) -> Result<Callee> {
        let name = command.name(head);
        match self.symbols.has_functions.then(|| self.symbols.terms.get(name)).flatten() {
            Some(Symbol::Template(template)) => return Ok(Callee::Template(template.clone())),
            Some(&Symbol::Function(function)) => return Ok(Callee::Declared(function)),
            Some(&Symbol::Constructor(own)) => return Ok(Callee::Constructor(own, None)),
            Some(&Symbol::Selector(own, field)) => return Ok(Callee::Selector(own, field)),
            Some(Symbol::Refused) => return Err(self.unknown(head, "function", command)),
            Some(Symbol::Constant { .. } | Symbol::Local(_)) | None => {}
        }
        if let Some(function) = Function::named(name) {
            return Ok(Callee::Function(function));
        }
        let tester = || self.constructor(name.strip_prefix(b"is-")?).map(Callee::Tester);
        let operator = || Operator::named(name, &[]).map(|operator| Callee::Operator(Box::new(operator)));
        let callee = Extra::named(name).map(Callee::Extra).or_else(operator).or_else(tester);
        callee.ok_or_else(|| self.unknown(head, "function", command))
    }

    /// Reads the rest of `(_ re.loop 1 2)` or `(as cons (List Int))`, and moves `head` to its name.
    pub fn compound_callee(
        &mut self,
        head: &mut Token,
        command: &mut Command,
    ) -> Result<(Callee, Option<Sort>)> {
        let mark = command.take();
        if !matches!(command.text(mark), b"_" | b"as") {
            let is_lambda = command.text(mark) == b"lambda";
            return Err(if is_lambda {
                command.unsupported(mark, "lambda")
            } else {
                command.expected(*head, "a function")
            });
        }
        *head = command.symbol()?;
        if command.text(mark) == b"_" {
            return Ok((self.indexed_callee(*head, command)?, None));
        }
        let sort = sort(command, self.symbols)?;
        command.close()?;
        if command.name(*head) == b"const" && self.symbols.terms.get(b"const").is_none() {
            return Ok((Callee::Filled(sort), None));
        }
        Ok(match self.callee(*head, command)? {
            Callee::Constructor(own, _) => (Callee::Constructor(own, Some(sort)), Some(sort)),
            callee => (callee, Some(sort)),
        })
    }

    fn indexed_callee(&mut self, head: Token, command: &mut Command) -> Result<Callee> {
        let name = command.name(head);
        if name == b"is" {
            // z3 writes the constructor with its signature.
            let (start, is_list) = (command.position(), command.peek().kind == TokenKind::Open);
            if is_list {
                command.take();
            }
            let token = command.symbol()?;
            command.return_to(start);
            command.skip();
            let own = self
                .constructor(command.name(token))
                .ok_or_else(|| self.unknown(token, "constructor", command))?;
            return command.close().map(|()| Callee::Tester(own));
        }
        let mut indices = Vec::new();
        while command.text(command.peek())[0].is_ascii_digit() {
            indices.push(command.count()?);
        }
        let named = |indices: &[u64]| {
            let extra = || Extra::indexed(name, indices).map(Callee::Extra);
            let operator =
                || Operator::named(name, indices).map(|operator| Callee::Operator(Box::new(operator)));
            Function::indexed(name, indices).map(Callee::Function).or_else(extra).or_else(operator)
        };
        match named(&indices).filter(|_| !indices.is_empty()) {
            Some(callee) => command.close().map(|()| callee),
            None if named(&[1]).or(named(&[1, 1])).is_none() => {
                Err(self.unknown(head, "indexed function", command))
            }
            None if command.text(command.peek())[0] == b'-' => {
                Err(command.unsupported(head, "a negative index"))
            }
            None => Err(command.invalid(head, format!("wrong indices for {}", shown(name)))),
        }
    }

    #[inline]
    pub fn apply(
        &mut self,
        callee: &Callee,
        name: &[u8],
        args: &[Term],
    ) -> std::result::Result<Term, Misuse> {
        match *callee {
            Callee::Function(function) => function.apply(self.terms, args).or_else(|misuse| {
                let is_sort = matches!(misuse, Misuse::Sort { .. });
                is_sort
                    .then(|| theory::on_other_sorts(&mut self.builder(), name, args))
                    .flatten()
                    .unwrap_or(Err(misuse))
            }),
            Callee::Extra(extra) => {
                self.symbols.has_extras = true;
                extra.apply(&mut self.builder(), args)
            }
            Callee::Operator(ref operator) => operator.apply(&mut self.builder(), args),
            Callee::Template(ref template) => template.apply(&mut self.builder(), args),
            Callee::Declared(function) => self.call(function, args),
            Callee::Constructor(own, sort) => theory::construct(&mut self.builder(), own, sort, args),
            Callee::Selector(own, field) => theory::select(&mut self.builder(), own, field, args),
            Callee::Tester(own) => theory::test(&mut self.builder(), own, args),
            Callee::Filled(sort) => theory::filled(&mut self.builder(), sort, args),
        }
    }

    /// A function that walks a string becomes its transducer.
    fn call(&mut self, function: u32, args: &[Term]) -> std::result::Result<Term, Misuse> {
        let call = theory::call(&mut self.builder(), function, args)?;
        let walk =
            if self.symbols.is_defining { None } else { theories::as_transducer(&mut self.builder(), call)? };
        let Some(Transduced { term, result, domain }) = walk else { return Ok(call) };
        let (name, known) =
            (&self.symbols.signature.functions[function as usize].name, &mut self.symbols.transducers);
        for (part, suffix) in [(result, ""), (domain, ".accepts")] {
            let Some(machine) = part.and_then(|part| self.terms.as_transform(part)).map(Arc::downgrade)
            else {
                continue;
            };
            known.retain(|known| known.0.strong_count() > 0 && !known.0.ptr_eq(&machine));
            known.push((machine, format!("{name}{suffix}")));
        }
        Ok(term)
    }

    /// The error for a function whose name is at `head`, and whose arguments start at `places`.
    #[cold]
    pub fn misused(&self, misuse: Misuse, head: Token, places: &[Token], command: &Command) -> Box<Error> {
        let name = shown(command.name(head));
        match misuse {
            Misuse::Stopped(stop) => command.stopped(head, stop),
            Misuse::Unsupported => command.unsupported(head, &format!("{name} on these sorts")),
            _ => command.invalid(
                misuse.index().and_then(|index| places.get(index).copied()).unwrap_or(head),
                misuse.describe_with(&name, &|sort| sort_text(&self.symbols.signature, sort)),
            ),
        }
    }

    #[inline]
    pub fn leaf(&mut self, token: Token, command: &Command) -> Result<Term> {
        let (name, is_numeric) = (command.name(token), command.text(token)[0].is_ascii_digit());
        match self.symbols.terms.get(name).filter(|_| !is_numeric) {
            Some(&Symbol::Local(term) | &Symbol::Constant { term, .. }) => return Ok(term),
            Some(Symbol::Constructor(_) | Symbol::Function(_)) => {
                return self.without_arguments(token, None, command);
            }
            Some(_) => return Err(self.unknown(token, "constant", command)),
            None => {}
        }
        if let Some(number) = literal::number(command, token)? {
            return Ok(self.terms.int(number));
        }
        if let Some(build) = names::constant(name) {
            let term = build(self.terms);
            self.symbols.has_extras |= matches!(self.terms.op(term), Op::ReNote(_));
            return Ok(term);
        }
        let (text, mut builder) = (command.text(token), self.builder());
        match theory::decimal(&mut builder, text).or_else(|| theory::bit_literal(&mut builder, text)) {
            Some(value) => value.map_err(|stop| command.stopped(token, stop)),
            None => Err(self.unknown(token, "constant", command)),
        }
    }

    fn without_arguments(&mut self, token: Token, sort: Option<Sort>, command: &Command) -> Result<Term> {
        let callee = match self.callee(token, command)? {
            Callee::Constructor(own, _) => Callee::Constructor(own, sort),
            callee => callee,
        };
        self.apply(&callee, command.name(token), &[])
            .map_err(|misuse| self.misused(misuse, token, &[], command))
    }

    /// Reads the rest of `(as nil (List Int))`, if the sort is what gives the name a meaning.
    pub fn qualified_constant(&mut self, command: &mut Command) -> Result<Option<Term>> {
        let (token, name) = (command.peek(), command.name(command.peek()));
        let is_empty = name == b"seq.empty";
        if token.kind == TokenKind::Literal || (!is_empty && self.constructor(name).is_none()) {
            return Ok(None);
        }
        command.take();
        let sort = sort(command, self.symbols)?;
        command.close()?;
        let term = match self.symbols.signature.kind(sort) {
            Some(Kind::Seq(_)) if is_empty => self.builder().list(sort, &[]),
            _ if is_empty => self.terms.word(&[]),
            _ => self.without_arguments(token, Some(sort), command)?,
        };
        self.of_sort(sort, term, token, command).map(Some)
    }

    /// Reads the rest of `(_ char #x41)`, `(_ Char 65)`, `(_ bv5 8)` or `(_ re.reference 1)`.
    pub fn indexed_constant(&mut self, command: &mut Command) -> Result<Term> {
        let (name, last) = (command.symbol()?, self.terms.alphabet().last());
        let (index, stopped) = (command.peek(), |command: &Command, stop| command.stopped(name, stop));
        let term = match command.name(name) {
            b"re.reference" => {
                let group = command
                    .count()?
                    .try_into()
                    .map_err(|_| command.expected(index, "the number of a group"))?;
                self.symbols.has_extras = true;
                extras::piece(self.terms, Piece::Group(group))
            }
            kind @ (b"char" | b"Char") => {
                let text = str::from_utf8(command.text(index)).unwrap_or_default();
                let code = text
                    .strip_prefix("#x")
                    .map_or_else(|| text.parse().ok().filter(|_| kind == b"Char"), literal::hexadecimal);
                let code = code
                    .filter(|&code| code <= last)
                    .ok_or_else(|| command.expected(index, &format!("#x0 to #x{last:X}")))?;
                command.take();
                if kind == b"char" {
                    self.terms.word(&[code])
                } else {
                    let code = self.terms.int(code);
                    self.builder().letter(code).map_err(|stop| stopped(command, stop))?
                }
            }
            [b'b', b'v', digits @ ..] if let Some(value) = numeral(digits) => {
                let width = Some(command.count()?)
                    .filter(|&width| width > 0)
                    .ok_or_else(|| command.expected(index, "a width"))?;
                let sort = self.builder().bit_sort(width).map_err(|stop| stopped(command, stop))?;
                self.builder().bit_literal(sort, value)
            }
            other => return Err(command.unsupported(name, &format!("(_ {} ...)", shown(other)))),
        };
        command.close().map(|()| term)
    }

    /// Why the name at `token` is no `what`.
    #[cold]
    fn unknown(&self, token: Token, what: &str, command: &Command) -> Box<Error> {
        let name = command.name(token);
        let text = shown(name);
        let is_refused = |name| matches!(self.symbols.terms.get(name), Some(Symbol::Refused));
        match self.symbols.terms.get(name) {
            _ if is_refused(name) || name.strip_prefix(b"is-").is_some_and(is_refused) => {
                command.unsupported(token, &format!("the declaration of {text}"))
            }
            Some(_) if what == "constructor" => command.invalid(token, format!("{text} is no constructor")),
            Some(Symbol::Constant { .. } | Symbol::Local(_)) => {
                command.invalid(token, format!("{text} takes no arguments"))
            }
            Some(_) => command.invalid(token, format!("{text} needs arguments")),
            None if names::is_function(name) && what == "constant" => {
                command.invalid(token, format!("{text} needs arguments"))
            }
            None if names::is_constant(name) => command.invalid(token, format!("{text} takes no arguments")),
            None if names::is_foreign(name) => command.unsupported(token, &text),
            None => command.invalid(token, format!("unknown {what} {text}")),
        }
    }
}

fn numeral(digits: &[u8]) -> Option<Int> {
    let is_numeral = digits.len() <= literal::MAX_DIGITS && digits.iter().all(u8::is_ascii_digit);
    str::from_utf8(digits).ok().filter(|_| is_numeral)?.parse().ok()
}
