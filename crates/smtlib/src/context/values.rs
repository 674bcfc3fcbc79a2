//! The last model, as text.

use std::io::Write;

use budget::{Budget, Stop};
use terms::{Evaluator, Int, Op, Sort, Term, TermMap, Value};
use theories::{Builder, Interpretation, NoValue};

use super::Context;
use super::query::{Found, small};
use crate::print;
use crate::read::{Role, Symbol};
use crate::syntax::{sort_text, spelled};

fn as_stop(lack: NoValue) -> Stop {
    match lack {
        NoValue::Stopped(stop) => stop,
        NoValue::Undecided(construct) => Stop::TooLarge(construct),
    }
}

impl Context {
    /// Evaluates terms without other theories under the last model.
    pub fn evaluator<'a>(&'a mut self, budget: &'a Budget) -> Option<Evaluator<'a>> {
        let model = self.query.as_ref()?.model()?;
        Some(Evaluator::new(&self.terms, model, small(&mut self.regexes), budget))
    }

    /// The values under the last model of those `terms` that are Booleans, integers or strings, and have one.
    pub fn values(&mut self, terms: &[Term], budget: &Budget) -> Vec<Option<Value>> {
        let plain = |&term: &Term| {
            if matches!(self.terms.sort(term), Sort::Regex | Sort::Other(_)) || self.model().is_none() {
                return None;
            }
            if self.is_plain(&[term]) {
                return Some(term);
            }
            let read = self.elaborated(&self.goals(self.assumptions()), &[term], budget).ok()?;
            self.other_values(&read.others, budget).ok()?.pop()
        };
        let terms: Vec<Option<Term>> = terms.iter().map(plain).collect();
        let mut evaluator = self.evaluator(budget);
        terms.into_iter().map(|term| evaluator.as_mut()?.value(term?).ok()).collect()
    }

    /// The values of `terms` under the last model, in SMT-LIB's syntax.
    pub fn printed_values(&mut self, terms: &[Term], budget: &Budget) -> Option<Result<Vec<Vec<u8>>, Stop>> {
        self.model()?;
        let mark = self.terms.mark();
        let goals = self.goals(self.assumptions());
        let printed =
            self.elaborated(&goals, terms, budget).and_then(|read| self.print_values(&read.others, budget));
        self.truncate_terms(mark);
        Some(printed)
    }

    fn print_values(&mut self, terms: &[Term], budget: &Budget) -> Result<Vec<Vec<u8>>, Stop> {
        let (plain, other): (Vec<Term>, Vec<Term>) = terms.iter().partition(|&&term| self.is_plain(&[term]));
        let (mut texts, alphabet) = (TermMap::<Vec<u8>>::default(), self.terms.alphabet());
        for (&term, value) in other.iter().zip(self.other_values(&other, budget)?) {
            let mut builder = Builder::new(&mut self.terms, &mut self.symbols.signature, budget);
            print::term(
                &mut builder,
                value,
                &TermMap::default(),
                texts.entry(term).insert_entry(Vec::new()).into_mut(),
            )?;
        }
        let languages: Vec<bool> = plain.iter().map(|&term| self.terms.sort(term) == Sort::Regex).collect();
        let mut evaluator = self.evaluator(budget).expect("there is a model");
        for (&term, is_language) in plain.iter().zip(languages) {
            let mut text = Vec::new();
            if is_language {
                print::regex_over(evaluator.regex(term)?, evaluator.regexes(), alphabet, &mut text, budget)?;
            } else {
                print::value(&evaluator.value(term)?, &mut text, budget)?;
            }
            texts.insert(term, text);
        }
        Ok(terms.iter().map(|term| texts[term].clone()).collect())
    }

    /// The values of terms of any theory under the last model, as terms.
    pub(super) fn other_values(&mut self, terms: &[Term], budget: &Budget) -> Result<Vec<Term>, Stop> {
        let Some(query) = self.query.as_mut().filter(|_| !terms.is_empty()) else { return Ok(Vec::new()) };
        let mut builder = Builder::new(&mut self.terms, &mut self.symbols.signature, budget);
        theories::evaluate(&mut builder, &mut self.solver, query.other_model(), terms).map_err(as_stop)
    }

    /// The entries of the last model, one on a line.
    pub fn printed_model(&mut self, budget: &Budget) -> Option<Result<Vec<u8>, Stop>> {
        self.model()?;
        let mark = self.terms.mark();
        let printed = self.print_model(budget);
        self.truncate_terms(mark);
        Some(printed)
    }

    fn print_model(&mut self, budget: &Budget) -> Result<Vec<u8>, Stop> {
        let (goals, mut out) = (self.goals(self.assumptions()), Vec::new());
        let patterns = self.elaborated(&goals, &[], budget)?.patterns;
        let declared =
            self.constants().filter(|it| it.role == Role::Declared && !patterns.contains(&it.term));
        let (names, terms): (Vec<String>, Vec<Term>) =
            declared.map(|it| (spelled(&it.name), it.term)).unzip();
        let values = self.printed_values(&terms, budget).expect("there is a model")?;
        let functions: Vec<u32> = self
            .symbols
            .terms
            .iter()
            .filter_map(|entry| if let Symbol::Function(function) = *entry.1 { Some(function) } else { None })
            .collect();
        let query = self.query.as_mut().expect("there is a model");
        let mut builder = Builder::new(&mut self.terms, &mut self.symbols.signature, budget);
        if !builder.signature.is_empty() {
            for (sort, size) in query.other_model().universes(builder.signature) {
                for number in 0..size {
                    let (name, sort) =
                        (print::element_name(&builder, sort, number), sort_text(builder.signature, sort));
                    _ = writeln!(out, "  (declare-fun {name} () {sort})");
                }
            }
        }
        for ((name, term), value) in names.into_iter().zip(terms).zip(values) {
            _ = write!(out, "  (define-fun {name} () {} ", sort_text(builder.signature, builder.sort(term)));
            out.extend(value);
            out.extend_from_slice(b")\n");
        }
        for function in functions {
            let declared = &builder.signature.functions[function as usize];
            if declared.definition.is_none() {
                let name = spelled(&declared.name);
                let interpretation = query.other_model().interpretation(&mut builder, function)?;
                print_function(&mut builder, &name, &interpretation, &mut out)?;
            }
        }
        let divisions: Vec<(Int, [Int; 2])> = query
            .model()
            .iter()
            .flat_map(|model| model.divisions_by_zero())
            .map(|(from, to)| (from.clone(), to.clone()))
            .collect();
        for (name, side) in [("div0", 0), ("mod0", 1)].into_iter().filter(|_| !divisions.is_empty()) {
            let terms = &mut *builder.terms;
            let parameters = vec![terms.var(Sort::Int), terms.var(Sort::Int)];
            let otherwise = if side == 0 { terms.int(0) } else { parameters[0] };
            let body = divisions.iter().rev().fold(otherwise, |otherwise, (dividend, results)| {
                let (dividend, result) = (terms.int(dividend.clone()), terms.int(results[side].clone()));
                let test = terms.app(Op::Eq, &[parameters[0], dividend]);
                terms.ite(test, result, otherwise)
            });
            print_function(&mut builder, name, &Interpretation { parameters, body }, &mut out)?;
        }
        Ok(out)
    }

    /// The value of an integer term under `model`.
    pub(super) fn number(&mut self, term: Term, found: &Found, budget: &Budget) -> Result<Int, Stop> {
        if !self.is_plain(&[term]) {
            let plain = found.other.is_none().then(|| theories::Model::of_core(found.core.clone()));
            let model = found.other.as_deref().or(plain.as_ref()).expect("one of the two is there");
            let mut builder = Builder::new(&mut self.terms, &mut self.symbols.signature, budget);
            let value =
                theories::evaluate(&mut builder, &mut self.solver, model, &[term]).map_err(as_stop)?[0];
            return Ok(self.terms.as_int(value).cloned().expect("the term is an integer"));
        }
        match Evaluator::new(&self.terms, &found.core, small(&mut self.regexes), budget).value(term)? {
            Value::Int(value) => Ok(value),
            _ => unreachable!("the term is an integer"),
        }
    }
}

fn print_function(
    builder: &mut Builder,
    name: &str,
    function: &Interpretation,
    out: &mut Vec<u8>,
) -> Result<(), Stop> {
    let names: TermMap<String> =
        function.parameters.iter().enumerate().map(|(index, &it)| (it, format!("x!{index}"))).collect();
    let sort_of = |term| sort_text(builder.signature, builder.sort(term));
    let parameters: Vec<String> =
        function.parameters.iter().map(|&it| format!("({} {})", names[&it], sort_of(it))).collect();
    _ = write!(out, "  (define-fun {name} ({}) {} ", parameters.join(" "), sort_of(function.body));
    print::term(builder, function.body, &names, out)?;
    out.extend_from_slice(b")\n");
    Ok(())
}
