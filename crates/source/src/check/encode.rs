//! A question as a query, whose models are the violations.

use automata::CharSet;
use automata::pattern::Pattern;
use explain::Assertion;
use terms::Term;

use super::{Property, Question};
use crate::{Applied, Builder, Error, Function, Result};

/// How many sets of letters of a property are traced through an approximation.
const MAX_TRACED: usize = 32;

pub(super) struct Violation {
    pub formula: Term,
    /// Whether each call is of the other function, its arguments, and its result.
    pub calls: Vec<(bool, Vec<Term>, Applied)>,
}

pub(super) struct Encoded {
    pub inputs: Vec<Term>,
    /// What is asked of the inputs.
    pub assumed: Vec<Term>,
    pub violation: Violation,
}

fn only(letters: CharSet) -> Pattern {
    Pattern::Set(letters).repeat(0, None).at_start().at_end()
}

fn collect_sets(pattern: &Pattern, sets: &mut Vec<CharSet>) {
    match pattern {
        Pattern::Set(set) if !sets.contains(set) => sets.push(*set),
        _ => pattern.parts().iter().for_each(|part| collect_sets(part, sets)),
    }
}

impl Question<'_> {
    /// The names of the inputs: the parameters of the function that is called first.
    pub(super) fn input_names(&self) -> Vec<String> {
        if let Property::Undoes(other) = self.property {
            other.parameters()
        } else {
            self.function.parameters()
        }
    }

    pub(super) fn alphabet(&self) -> CharSet {
        self.function.alphabet() & self.other().map_or(CharSet::ALL, Function::alphabet)
    }

    fn require_fit(&self) -> Result<()> {
        let (name, count) = (self.function.name(), self.function.parameters().len());
        if let Some(other) = self.other().filter(|other| other.parameters().len() != count) {
            let (other, theirs) = (other.name(), other.parameters().len());
            return Err(Error::Invalid(format!("{name} and {other} have {count} and {theirs} parameters")));
        }
        if count == 0 && matches!(self.property, Property::Undoes(_) | Property::Idempotent) {
            return Err(Error::Invalid(format!("{name} has no parameter")));
        }
        Ok(())
    }

    /// Leaves the assertions and the names in the builder's query.
    pub(super) fn encode(&self, builder: &mut Builder) -> Result<Encoded> {
        self.require_fit()?;
        let (names, alphabet) = (self.input_names(), self.alphabet());
        let inputs: Vec<Term> = names.iter().map(|_| builder.variable(alphabet)).collect();
        builder.query.names.extend(inputs.iter().copied().zip(names.clone()));
        let mut assumed = Vec::new();
        for (name, test) in self.assumptions {
            let place = |names: &[String]| names.iter().position(|known| known == name);
            let index = place(&names).or_else(|| place(&self.function.parameters())).ok_or_else(|| {
                Error::Invalid(format!(
                    "there is no parameter `{name}`; the parameters are: {}",
                    names.join(", ")
                ))
            })?;
            let passes = builder.is_found(inputs[index], &test.pattern)?;
            builder.query.code.insert(passes, format!("is assumed to match /{}/", test.text));
            assumed.push(passes);
        }
        for &input in inputs.iter().filter(|_| alphabet != CharSet::ALL) {
            let is_text = builder.is_found(input, &only(alphabet))?;
            builder.query.code.insert(is_text, "is any text".into());
            assumed.push(is_text);
        }
        let violation = self.violation(builder, &inputs)?;
        for (index, (_, _, applied)) in violation.calls.iter().enumerate() {
            let name = match (&self.property, index) {
                (Property::SameAs(_), 1) => "other",
                (Property::Undoes(_), 0) => "middle",
                (Property::Idempotent, 1) => "again",
                _ => "output",
            };
            builder.query.names.entry(applied.output).or_insert_with(|| name.into());
        }
        let known = self.known_letters(builder)?;
        let assertions = assumed.iter().chain(&known).chain([&violation.formula]);
        builder.query.assertions = assertions.map(|&term| Assertion { term, line: None }).collect();
        Ok(Encoded { inputs, assumed, violation })
    }

    /// That the calls on `inputs` break the property. On constants it is true or false.
    pub(super) fn violation(&self, builder: &mut Builder, inputs: &[Term]) -> Result<Violation> {
        let mut calls = Vec::new();
        let mut call = |builder: &mut Builder, other: Option<&dyn Function>, args: Vec<Term>| {
            let applied = other.unwrap_or(self.function).apply(builder, &args)?;
            calls.push((other.is_some(), args, applied));
            Ok::<_, Error>(applied)
        };
        let inner = if let Property::Undoes(other) = self.property { Some(other) } else { None };
        let first = call(builder, inner, inputs.to_vec())?;
        let formula = match &self.property {
            Property::Never(test) | Property::Always(test) => {
                let (found, never) = (
                    builder.is_found(first.output, &test.pattern)?,
                    matches!(self.property, Property::Never(_)),
                );
                builder
                    .query
                    .code
                    .insert(found, format!("must {}match /{}/", if never { "not " } else { "" }, test.text));
                let fault = if never { found } else { builder.terms.not(found) };
                builder.terms.and(&[first.returns, fault])
            }
            Property::SameAs(other) => {
                let second = call(builder, Some(*other), inputs.to_vec())?;
                let same = [
                    builder.eq(first.output, second.output)?,
                    builder.eq(first.is_string, second.is_string)?,
                ];
                let (agrees, throws) = (
                    builder.terms.and(&[second.returns, same[0], same[1]]),
                    builder.terms.not(second.returns),
                );
                let agree = builder.ite(first.returns, agrees, throws);
                builder.terms.not(agree)
            }
            Property::Undoes(_) | Property::Idempotent => {
                if first.is_string != Term::TRUE {
                    return Err(Error::Invalid(format!(
                        "{} may return what is no string",
                        inner.unwrap_or(self.function).name()
                    )));
                }
                let second = call(builder, None, [&[first.output], &inputs[1..]].concat())?;
                let same =
                    builder.eq(second.output, if inner.is_some() { inputs[0] } else { first.output })?;
                let right = builder.terms.and(&[second.returns, second.is_string, same]);
                let wrong = builder.terms.not(right);
                builder.terms.and(&[first.returns, wrong])
            }
        };
        Ok(Violation { formula, calls })
    }

    /// An approximated string has a letter that the property speaks of only if one of its sources has.
    fn known_letters(&self, builder: &mut Builder) -> Result<Vec<Term>> {
        let mut sets = Vec::new();
        match &self.property {
            Property::Never(test) => collect_sets(&test.pattern, &mut sets),
            Property::Always(test) => {
                collect_sets(&test.pattern, &mut sets);
                sets.push(
                    sets.iter()
                        .filter(|&&set| set != CharSet::ALL)
                        .fold(CharSet::EMPTY, |all, &set| all | set),
                );
                sets = sets.into_iter().rev().map(|set| !set).collect();
            }
            _ => {}
        }
        let mut known = Vec::new();
        for index in 0..builder.approximations.len() {
            let approximation = &builder.approximations[index];
            let (variable, sources, own) =
                (approximation.variable, approximation.sources.clone(), approximation.letters);
            let letters = builder.letters(variable);
            known.push(builder.is_found(variable, &only(letters))?);
            for set in
                sets.iter().map(|&set| (set & letters) - own).filter(|set| !set.is_empty()).take(MAX_TRACED)
            {
                let mut has = |string| builder.is_found(string, &Pattern::Set(set));
                let (here, there) =
                    (has(variable)?, sources.iter().copied().map(has).collect::<budget::Result<Vec<_>>>()?);
                let somewhere = builder.terms.or(&there);
                known.push(builder.terms.implies(here, somewhere));
            }
        }
        Ok(known)
    }

    /// The query in SMT-LIB: `unsat` means that the property holds.
    pub fn smt2(&self, budget: &budget::Budget) -> Result<Vec<u8>> {
        let mut builder = Builder::new(budget);
        self.encode(&mut builder)?;
        let mut text = format!("; unsat means that {}.\n", self.claim().replace(['\n', '\r'], " "));
        for approximation in &builder.approximations {
            let name = &builder.query.names[&approximation.variable];
            text += &format!("; sat proves nothing: {name} stands for {}.\n", approximation.reason);
        }
        let Builder { terms, query, .. } = &mut builder;
        let assertions: Vec<Term> = query.assertions.iter().map(|assertion| assertion.term).collect();
        let mut text = text.into_bytes();
        smtlib::script(terms, &assertions, &query.names, &mut text, budget)?;
        Ok(text)
    }
}
