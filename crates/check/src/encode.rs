//! A question as a query, whose models are the violations.

use automata::CharSet;
use engine::{Applied, Error, Function, Machine, Mode, Result};
use terms::{Op, Term};

use crate::{Property, Question};

pub(crate) struct Violation {
    /// That the calls are followed, and break the property.
    pub formula: Term,
    /// Whether each call is of the other function, its arguments, and its result.
    pub calls: Vec<(bool, Vec<Term>, Applied)>,
    /// The conditions under which a call is not followed, each with the index of its cause.
    pub refused: Vec<(Term, usize)>,
}

pub(crate) struct Encoded {
    pub inputs: Vec<Term>,
    /// What is asked of the inputs.
    pub assumed: Term,
    pub violation: Violation,
    /// It has a model unless the property holds.
    pub query: Vec<Term>,
}

/// Whether `string` comes from `input` by one step after the other.
fn is_chain(machine: &Machine, mut string: Term, input: Term) -> bool {
    let terms = &machine.text.terms;
    while string != input {
        let open: Vec<Term> =
            terms.args(string).iter().copied().filter(|&arg| !terms.is_ground(arg)).collect();
        match (terms.op(string), &open[..]) {
            (Op::Replace(_) | Op::Transform(_) | Op::Concat, &[only]) => string = only,
            _ => return false,
        }
    }
    true
}

impl Question<'_> {
    /// The function that is called first, whose parameters are the inputs.
    pub(crate) fn first(&self) -> &Function {
        if let Property::Undoes(other) = self.property { other } else { self.function }
    }

    pub(crate) fn alphabet(&self) -> CharSet {
        let all = self.functions().fold(CharSet::ALL, |all, function| all & function.alphabet);
        // Past the letters of one unit the languages would not be speaking of the same text.
        let has_one_unit = self.functions().all(|function| function.unit == self.function.unit);
        if has_one_unit { all } else { all - CharSet::range(0xD800, 0xDFFF) }
    }

    fn require_fit(&self) -> Result<()> {
        let (name, count) = (&self.function.name, self.function.parameters.len());
        if let Some(other) = self.other().filter(|other| other.parameters.len() != count) {
            return Err(Error::Invalid(format!(
                "{name} and {} have {count} and {} parameters",
                other.name,
                other.parameters.len()
            )));
        }
        if count == 0 && matches!(self.property, Property::Undoes(_) | Property::Idempotent) {
            return Err(Error::Invalid(format!("{name} has no parameter")));
        }
        Ok(())
    }

    /// That the `inputs` are among those that the user asks about.
    pub(crate) fn assumed(&self, machine: &mut Machine, inputs: &[Term]) -> Result<Term> {
        let (names, mut tests) = (&self.first().parameters, Vec::new());
        for (name, test) in self.assumptions {
            let place = |names: &[String]| names.iter().position(|known| known == name);
            let unknown = || {
                Error::Invalid(format!(
                    "there is no parameter `{name}`; the parameters are: {}",
                    names.join(", ")
                ))
            };
            let index = place(names).or_else(|| place(&self.function.parameters)).ok_or_else(unknown)?;
            let passes = machine.text.is_found(inputs[index], &test.pattern)?;
            machine.text.query.code.insert(passes, format!("is assumed to match /{}/", test.text));
            tests.push(passes);
        }
        for &input in inputs {
            tests.push(machine.text.is_over(input, self.alphabet())?);
        }
        Ok(machine.text.and(&tests))
    }

    pub(crate) fn encode(&self, machine: &mut Machine, mode: Mode) -> Result<Encoded> {
        self.require_fit()?;
        machine.also_called = self.functions().filter_map(|function| function.object).collect();
        let inputs = machine.inputs_of(self.first());
        let assumed = self.assumed(machine, &inputs)?;
        let violation = self.violation(machine, &inputs, assumed, mode)?;
        let text = &mut machine.text;
        for (index, (_, _, applied)) in
            violation.calls.iter().enumerate().filter(|call| !inputs.contains(&call.1.2.output))
        {
            let name = match (&self.property, index) {
                (Property::SameAs(_), 1) => "other",
                (Property::Undoes(_), 0) => "middle",
                (Property::Idempotent, 1) => "again",
                _ => "output",
            };
            text.query.names.insert(applied.output, name.into());
        }
        let refused = violation.refused.iter().map(|refusal| refusal.0).filter(|_| mode == Mode::Above);
        let any = text.or(&Vec::from_iter(refused.chain([violation.formula])));
        let (whole, mut query) = (text.and(&[assumed, any]), Vec::new());
        let mut variables = [&inputs[..], &text.variables_in(whole)].concat();
        variables.sort_unstable();
        variables.dedup();
        text.query.approximations = variables.iter().copied().filter(|own| !inputs.contains(own)).collect();
        for variable in variables {
            let constraint = text.constraint(variable)?;
            if constraint != Term::TRUE {
                let told = if inputs.contains(&variable) { "is any text" } else { "is known only roughly" };
                text.query.code.entry(constraint).or_insert_with(|| told.into());
                query.push(constraint);
            }
            text.query.names.entry(variable).or_insert_with(|| "approximation".into());
        }
        query.extend([assumed].into_iter().filter(|&assumed| assumed != Term::TRUE).chain([any]));
        Ok(Encoded { inputs, assumed, violation, query })
    }

    /// That the calls on `inputs` break the property. On constants it is mostly true or false.
    pub(crate) fn violation(
        &self,
        machine: &mut Machine,
        inputs: &[Term],
        assumed: Term,
        mode: Mode,
    ) -> Result<Violation> {
        let (mut calls, mut refused) = (Vec::new(), Vec::new());
        let compares = !matches!(self.property, Property::Never(_) | Property::Always(_));
        let mut call = |machine: &mut Machine, other: Option<&Function>, args: Vec<Term>, reached: Term| {
            let known = machine.text.and(&[assumed, reached]);
            let mut applied = machine.apply(other.unwrap_or(self.function), &args, known, mode)?;
            if let &[input] = inputs
                && compares
                && !machine.text.terms.is_ground(applied.output)
                && !is_chain(machine, applied.output, input)
            {
                let path = machine.text.path;
                machine.text.assume(known);
                machine.text.assume(applied.returns);
                let fused = machine.text.in_one_pass(input, applied.output);
                machine.text.path = path;
                applied.output = fused?.unwrap_or(applied.output);
            }
            refused.extend(
                applied
                    .refused
                    .iter()
                    .map(|&(condition, cause)| (machine.text.and(&[reached, condition]), cause)),
            );
            calls.push((other.is_some(), args, applied.clone()));
            Ok::<_, Error>(applied)
        };
        let inner = if let Property::Undoes(other) = self.property { Some(other) } else { None };
        if let Property::Never(test) | Property::Always(test) = &self.property {
            machine.invariant_patterns =
                vec![(test.pattern.clone(), matches!(self.property, Property::Always(_)))];
        } else {
            machine.invariant_patterns.clear();
        }
        let first = call(machine, inner, inputs.to_vec(), Term::TRUE)?;
        let formula = match &self.property {
            Property::Never(test) | Property::Always(test) => {
                let (text, never) = (&mut machine.text, matches!(self.property, Property::Never(_)));
                let found = text.is_found(first.output, &test.pattern)?;
                text.query
                    .code
                    .insert(found, format!("must {}match /{}/", if never { "not " } else { "" }, test.text));
                let fault = if never { found } else { text.not(found) };
                text.and(&[first.returns, fault])
            }
            Property::SameAs(other) => {
                let (second, text) =
                    (call(machine, Some(other), inputs.to_vec(), Term::TRUE)?, &mut machine.text);
                let same =
                    [text.eq(first.output, second.output)?, text.eq(first.is_string, second.is_string)?];
                let same = text.and(&same);
                let differs = text.not(same);
                let ways = [
                    text.and(&[first.returns, second.returns, differs]),
                    text.and(&[first.returns, second.throws]),
                    text.and(&[first.throws, second.returns]),
                ];
                text.or(&ways)
            }
            Property::Undoes(_) | Property::Idempotent => {
                if first.is_string == Term::FALSE {
                    return Err(Error::Invalid(format!(
                        "{} may return what is no string",
                        self.first().name
                    )));
                }
                let reached = machine.text.and(&[first.returns, first.is_string]);
                let second = call(machine, None, [&[first.output], &inputs[1..]].concat(), reached)?;
                let text = &mut machine.text;
                let same = text.eq(second.output, if inner.is_some() { inputs[0] } else { first.output })?;
                let right = text.and(&[second.is_string, same]);
                let (is_wrong, is_other) = (text.not(right), text.not(first.is_string));
                let returns_wrong = text.and(&[second.returns, is_wrong]);
                let (fails, is_odd) =
                    (text.or(&[second.throws, returns_wrong]), text.and(&[first.returns, is_other]));
                let formula = text.and(&[reached, fails]);
                if is_odd != Term::FALSE {
                    refused.push((
                        is_odd,
                        machine.refusal_at(&self.first().place, "it may return what is no string"),
                    ));
                }
                formula
            }
        };
        Ok(Violation { formula, calls, refused })
    }

    /// The query in SMT-LIB: `unsat` means that the property holds.
    pub fn smt2(&self, machine: &mut Machine, budget: budget::Budget) -> Result<Vec<u8>> {
        machine.text.budget = budget.into();
        machine.assumed.clear();
        let encoded = self.encode(machine, Mode::Above)?;
        if let Some(&(_, cause)) = encoded.violation.refused.iter().find(|refusal| refusal.0 == Term::TRUE) {
            return Err(Error::Refused(Box::new(machine.cause(cause).clone())));
        }
        let mut comments = vec![format!("unsat means that {}.", self.claim())];
        let assumes = self.functions().flat_map(|function| &function.assumes).chain(&machine.assumed);
        comments.extend(assumes.map(|sentence| format!("It assumes that {sentence}.")));
        let whole = machine.text.terms.and(&encoded.query);
        let variables = machine.text.variables_in(whole);
        let approximated = machine
            .text
            .approximations
            .iter()
            .filter(|entry| variables.contains(&entry.variable))
            .filter_map(|entry| entry.place);
        for cause in approximated.chain(encoded.violation.refused.iter().map(|refusal| refusal.1)) {
            comments.push(format!("sat proves nothing: {}.", machine.cause(cause)));
        }
        let lines = crate::without_repeats(comments)
            .into_iter()
            .map(|comment| format!("; {}\n", comment.replace(['\n', '\r'], " ")));
        let (mut script, text) = (lines.collect::<String>().into_bytes(), &mut machine.text);
        smtlib::script(&mut text.terms, &encoded.query, &text.query.names, &mut script, &text.budget)?;
        Ok(script)
    }
}
