//! The commands of a script, up to its last query.
//!
//! An assertion that is not understood is left out. That is sound: if the others have no model, neither
//! has the query. A command that is not understood could change what the others mean, so it is an error.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::relation;
use super::scope::{Definition, Dialect, Scope, is_reserved};
use super::syntax::{Parser, Sexp, Sexp::*, decode};
use crate::error::{invalid, require};
use crate::term::{Char, LAST_STANDARD_LETTER, Op, Relation, Sort, Term, Terms};
use crate::{Error, Meter, Result};

pub struct Query {
    pub terms: Terms,
    pub scope: Scope,
    /// Each is true in every model of the query. None is a conjunction.
    pub facts: Vec<Term>,
    /// The first assertion that was left out, with the reason.
    pub left_out: Option<String>,
}

impl Query {
    pub fn read(script: &[u8], meter: Rc<Meter>) -> Result<Self> {
        let text = decode(script)?;
        let (mut parser, mut commands) = (Parser::new(&text), Vec::new());
        while let Some(command) = parser.command(&meter)? {
            if matches!(command.1[..], [Symbol("exit")]) {
                break;
            }
            commands.push(command);
        }
        let is_query = |items: &[Sexp]| matches!(items, [Symbol(name), ..] if name.starts_with("check-sat"));
        let Some(last) = commands.iter().rposition(|command| is_query(&command.1)) else {
            return invalid("there is no check-sat");
        };
        let is_reset = |items: &[Sexp]| matches!(items, [Symbol("reset")]);
        let first = commands[..last].iter().rposition(|command| is_reset(&command.1)).map_or(0, |at| at + 1);

        let mut reader = Reader::new(Terms::new(meter, LAST_STANDARD_LETTER));
        for (index, (line, items)) in commands.iter().enumerate().take(last + 1).skip(first) {
            if index == last || !is_query(items) {
                reader.line = *line;
                reader.command(items).map_err(|error| error.within(format_args!("line {line}")))?;
            }
        }
        reader.finish()
    }
}

struct Reader {
    terms: Terms,
    scope: Scope,
    line: usize,
    assertions: Vec<std::result::Result<Term, String>>,
    /// The names that a `pop` can remove, in their order.
    declared: Vec<String>,
    /// The names that may not be declared again.
    taken: FxHashSet<String>,
    /// The lengths of `assertions` and `declared` at each `push`.
    levels: Vec<(usize, usize)>,
    declarations_are_global: bool,
}

/// Sets a failure to understand apart from a limit that was reached.
fn attempt<T>(result: Result<T>) -> Result<std::result::Result<T, String>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Error::Invalid(reason)) => Ok(Err(reason)),
        Err(stop) => Err(stop),
    }
}

impl Reader {
    fn new(terms: Terms) -> Self {
        Self {
            terms,
            scope: Scope::default(),
            line: 0,
            assertions: Vec::new(),
            declared: Vec::new(),
            taken: FxHashSet::default(),
            levels: Vec::new(),
            declarations_are_global: false,
        }
    }

    fn command(&mut self, items: &[Sexp]) -> Result<()> {
        let [Symbol(command), args @ ..] = items else { return invalid("a command was expected") };
        match (*command, args) {
            ("assert", [formula]) => self.assert(formula),
            ("check-sat", formulas) => formulas.iter().try_for_each(|item| self.assert(item)),
            ("check-sat-assuming", [List(formulas)]) => {
                formulas.iter().try_for_each(|item| self.assert(item))
            }
            ("declare-const", [Symbol(name), sort]) => self.declare(name, sort),
            ("declare-fun", [Symbol(name), List(sorts), sort]) if sorts.is_empty() => {
                self.declare(name, sort)
            }
            ("declare-fun", [Symbol(name), ..]) => self.bind(name, Err(format!("{name} is uninterpreted"))),
            ("define-const", [Symbol(name), sort, body]) => self.define(name, &[], sort, body),
            ("define-fun", [Symbol(name), List(parameters), sort, body]) => {
                self.define(name, parameters, sort, body)
            }
            ("define-fun-rec", [head @ .., body]) => {
                self.define_relations(&[head], std::slice::from_ref(body))
            }
            ("define-funs-rec", [List(heads), List(bodies)]) => {
                let heads = heads.iter().map(|head| if let List(items) = head { &items[..] } else { &[] });
                self.define_relations(&heads.collect::<Vec<_>>(), bodies)
            }
            ("declare-datatype" | "declare-datatypes", _) => {
                self.hide_names(args);
                Ok(())
            }
            ("declare-sort", [Symbol(name), ..]) => self.define_sort(name, None),
            ("define-sort", [Symbol(name), List(parameters), sort]) => {
                self.define_sort(name, self.scope.sort(sort).ok().filter(|_| parameters.is_empty()))
            }
            ("push", []) => self.push(1),
            ("push", [count]) => self.push(count.numeral()?),
            ("pop", []) => self.pop(1),
            ("pop", [count]) => self.pop(count.numeral()?),
            ("reset-assertions", []) => {
                self.pop(self.levels.len())?;
                self.assertions.clear();
                self.taken.clear();
                Ok(())
            }
            ("set-option", [Token(name), value, ..]) => self.set_option(name, value),
            ("set-option" | "set-info" | "set-logic" | "echo" | "eval" | "simplify", _) => Ok(()),
            ("check-sat-using" | "minimize" | "maximize", _) => Ok(()),
            _ if command.starts_with("get-") => Ok(()),
            _ => invalid(format!("the command {command} is not read, or not with these arguments")),
        }
    }

    fn assert(&mut self, formula: &Sexp) -> Result<()> {
        let read = attempt(self.scope.formula(&mut self.terms, formula))?;
        self.assertions.push(read.map_err(|reason| format!("line {}: {reason}", self.line)));
        for (name, term) in std::mem::take(&mut self.scope.named) {
            self.bind(&name, Ok(Definition::constant(term)))?;
        }
        Ok(())
    }

    fn declare(&mut self, name: &str, sort: &Sexp) -> Result<()> {
        let variable = self.scope.sort(sort).and_then(|sort| self.terms.variable(name, sort));
        self.bind(name, attempt(variable.map(Definition::constant))?)
    }

    fn define(&mut self, name: &str, parameters: &[Sexp], sort: &Sexp, body: &Sexp) -> Result<()> {
        let definition = self.scope.definition(&mut self.terms, parameters, body).and_then(|definition| {
            require(self.terms.sort(definition.body) == self.scope.sort(sort)?, "a body has the wrong sort")?;
            Ok(definition)
        });
        self.scope.named.clear();
        self.bind(name, attempt(definition)?)
    }

    fn bind(&mut self, name: &str, meaning: std::result::Result<Definition, String>) -> Result<()> {
        if is_reserved(name) || !self.taken.insert(name.to_owned()) {
            return invalid(format!("the name {name} is taken"));
        }
        if !self.declarations_are_global {
            self.declared.push(name.to_owned());
        }
        self.scope.globals.insert(name.to_owned(), meaning);
        Ok(())
    }

    fn define_relations(&mut self, heads: &[&[Sexp]], bodies: &[Sexp]) -> Result<()> {
        let first = self.terms.relations.len();
        for head in heads {
            let [Symbol(name), List(sorts), _] = head else { return invalid("a function's head is broken") };
            let parameters =
                sorts.iter().map(|_| self.terms.variable("", Sort::String)).collect::<Result<Rc<[_]>>>()?;
            let body = self.terms.apply(Op::Related(self.terms.relations.len()), &parameters)?;
            self.terms.relations.push(Relation { name: name.to_string(), transducer: None, start: 0 });
            self.bind(name, Ok(Definition { parameters, body }))?;
        }
        self.scope.dialect = Dialect::Transducer;
        let transducer =
            attempt(relation::transducer(&mut self.terms, &mut self.scope, first, heads, bodies))?
                .map(Rc::new);
        self.scope.dialect = Dialect::Script;
        self.scope.named.clear();
        for (start, relation) in self.terms.relations[first..].iter_mut().enumerate() {
            (relation.transducer, relation.start) = (transducer.clone().ok(), start);
            if let Err(reason) = &transducer {
                let reason = format!("{:.40} is not read as a transducer: {reason}", relation.name);
                self.scope.globals.insert(relation.name.clone(), Err(reason));
            }
        }
        Ok(())
    }

    /// Any of these names may now be a sort, a constructor or a selector.
    fn hide_names(&mut self, items: &[Sexp]) {
        for item in items {
            match item {
                Symbol(name) => {
                    self.scope.sorts.remove(*name);
                    self.scope.globals.insert(name.to_string(), Err("datatypes are not read".into()));
                }
                List(items) => self.hide_names(items),
                _ => {}
            }
        }
    }

    fn define_sort(&mut self, name: &str, sort: Option<Sort>) -> Result<()> {
        require(!matches!(name, "Bool" | "Int" | "String" | "RegLan" | "RegEx"), "a sort's name is taken")?;
        self.scope.sorts.remove(name);
        self.scope.sorts.extend(sort.map(|sort| (name.to_owned(), sort)));
        Ok(())
    }

    /// Other options do not change what a script means.
    fn set_option(&mut self, name: &str, value: &Sexp) -> Result<()> {
        let last: Char = match (&*name.trim_start_matches(':').replace('_', "-").to_ascii_lowercase(), value)
        {
            ("global-declarations" | "global-decls", _) => {
                self.declarations_are_global = matches!(value, Symbol("true"));
                return Ok(());
            }
            ("last-character", _) => value.numeral()?,
            ("encoding", Symbol("unicode") | Literal("unicode")) => LAST_STANDARD_LETTER,
            ("encoding", Symbol("bmp") | Literal("bmp")) => 0xFFFF,
            ("encoding", Symbol("ascii") | Literal("ascii")) => 0xFF,
            ("encoding", _) => return invalid("the encoding is not known"),
            _ => return Ok(()),
        };
        let is_early = self.scope.globals.is_empty() && self.assertions.is_empty();
        require(is_early || last == self.terms.last_letter, "the alphabet is set too late")?;
        require((0xFF..=0xFF_FFFF).contains(&last), "the alphabet is too small or too large")?;
        self.terms.last_letter = last;
        Ok(())
    }

    fn push(&mut self, count: usize) -> Result<()> {
        require(count <= 1 << 16, "too many levels are pushed at once")?;
        self.terms.meter.spend(count)?;
        self.levels.resize(self.levels.len() + count, (self.assertions.len(), self.declared.len()));
        Ok(())
    }

    fn pop(&mut self, count: usize) -> Result<()> {
        require(count <= self.levels.len(), "more levels are popped than were pushed")?;
        let Some((assertions, declared)) = self.levels.drain(self.levels.len() - count..).next() else {
            return Ok(());
        };
        self.assertions.truncate(assertions);
        for name in self.declared.split_off(declared) {
            self.taken.remove(&name);
            let reason = format!("{name} was popped");
            self.scope.globals.insert(name, Err(reason));
        }
        Ok(())
    }

    /// Splits the conjunctions, and puts in the expression that a variable of sort `RegLan` is equated with.
    fn finish(self) -> Result<Query> {
        let Self { mut terms, scope, assertions, .. } = self;
        let left_out = assertions.iter().find_map(|assertion| assertion.clone().err());
        let mut pending: Vec<Term> = assertions.into_iter().flatten().rev().collect();
        let (mut facts, mut seen, mut languages) = (Vec::new(), FxHashSet::default(), FxHashMap::default());
        while let Some(mut fact) = pending.pop() {
            terms.meter.spend(1)?;
            if !languages.is_empty() {
                fact = terms.substitute(fact, &mut languages)?;
            }
            if !seen.insert(fact) {
                continue;
            }
            let is_language_variable =
                |side| terms.sort(side) == Sort::Regex && matches!(terms.op(side), Op::Variable(_));
            match (terms.op(fact), terms.args(fact)) {
                _ if fact.is_negated() => facts.push(fact),
                (Op::And, args) => pending.extend(args.iter().rev()),
                (Op::Equal, &[left, right]) if is_language_variable(left) => {
                    languages.extend([(left, right)])
                }
                (Op::Equal, &[left, right]) if is_language_variable(right) => {
                    languages.extend([(right, left)])
                }
                _ => facts.push(fact),
            }
        }
        Ok(Query { terms, scope, facts, left_out })
    }
}
