//! Substitution, which computes what has become constant, and the string solver's values as terms.

use automata::{Char, CharSet, Node, Regex, Regexes};
use budget::{Result, Stop};
use rustc_hash::FxHashMap;
use terms::{Evaluator, Memo, Model, Op, Sort, Term, TermMap, Terms, Value, WORD_TOO_LONG};

use super::Builder;
use crate::signature::Symbol;

impl Builder<'_> {
    /// Of a Boolean, an integer or a string.
    pub fn is_literal(&self, term: Term) -> bool {
        matches!(self.terms.op(term), Op::Bool(_) | Op::Int(_) | Op::Word(_))
    }

    /// A term equal to the application, in every model.
    pub fn fold(&mut self, op: Op, args: &[Term]) -> Result<Term> {
        self.budget.spend(2 + args.len())?;
        let inner = args.first().and_then(|&first| self.symbol(first));
        match (self.signature.symbol(op), inner) {
            (Some(Symbol::Select(wanted, field)), Some(Symbol::Construct(found))) if wanted == found => {
                return Ok(self.arg(args[0], field as usize));
            }
            (Some(Symbol::Tag), Some(Symbol::Construct(found))) => return Ok(self.terms.int(found)),
            (Some(Symbol::Code), _) => return self.code(args[0]),
            (Some(Symbol::Bits(operation)), _) => {
                return Ok(self.bits(operation, op.sort().unwrap_or(Sort::Bool), args));
            }
            (Some(Symbol::Real(operation)), _) => return self.real(operation, args),
            (Some(_), _) => return Ok(self.terms.app(op, args)),
            (None, _) => {}
        }
        Ok(match (op, args) {
            (Op::Not, &[inner]) => self.terms.not(inner),
            (Op::And, _) => self.terms.and(args),
            (Op::Or, _) => self.terms.or(args),
            (Op::Ite, &[Term::TRUE, chosen, _] | &[Term::FALSE, _, chosen]) => chosen,
            (Op::Ite, &[_, then, otherwise]) if then == otherwise => then,
            (Op::Eq, &[left, right]) if left == right => Term::TRUE,
            (Op::Eq, &[left, right]) if let Some(simpler) = self.equal_heads(left, right) => simpler,
            (Op::Div | Op::Mod, &[_, by]) if self.terms.as_int(by).is_some_and(|by| by.is_zero()) => {
                self.terms.app(op, args)
            }
            _ => {
                let term = self.terms.app(op, args);
                let is_constant = !args.is_empty() && args.iter().all(|&arg| self.is_literal(arg));
                if !is_constant || self.sort(term) == Sort::Regex {
                    return Ok(term);
                }
                match self.core_value(term, &Model::default(), &mut Memo::default()) {
                    Err(Stop::TooLarge(_)) => term,
                    value => value?,
                }
            }
        })
    }

    /// An equation between two constructors, or two literals that are not the same term.
    fn equal_heads(&mut self, left: Term, right: Term) -> Option<Term> {
        match (self.symbol(left), self.symbol(right)) {
            (Some(Symbol::Construct(first)), Some(Symbol::Construct(second))) if first == second => {
                let pairs = self.args(left).into_iter().zip(self.args(right));
                let equations: Vec<Term> = pairs.map(|(left, right)| self.terms.eq(left, right)).collect();
                Some(self.terms.and(&equations))
            }
            (Some(Symbol::Construct(_)), Some(Symbol::Construct(_)))
            | (Some(Symbol::Element(_)), Some(Symbol::Element(_))) => Some(Term::FALSE),
            _ => (self.as_bits(left).is_some() && self.as_bits(right).is_some()).then_some(Term::FALSE),
        }
    }

    /// `root` with `values` in the place of `variables`.
    pub fn substitute(&mut self, root: Term, variables: &[Term], values: &[Term]) -> Result<Term> {
        let Some(&oldest) = variables.iter().min() else { return Ok(root) };
        let mut images: TermMap<Term> = variables.iter().copied().zip(values.iter().copied()).collect();
        for term in self.newer_subterms(root, oldest) {
            let args = self.args(term);
            if !args.iter().any(|arg| images.contains_key(arg)) {
                continue;
            }
            let image = match self.quantifier(term) {
                // A value must not be caught by a quantifier, which then gets new variables.
                Some(inner) if values.iter().any(|&value| self.mentions(value, &inner.variables)) => {
                    let fresh: Vec<Term> =
                        inner.variables.iter().map(|&it| self.terms.var(self.sort(it))).collect();
                    let renamed = args.iter().map(|&arg| self.substitute(arg, &inner.variables, &fresh));
                    let renamed = renamed.collect::<Result<Vec<Term>>>()?;
                    let renamed = self.terms.app(self.terms.op(term), &renamed);
                    self.substitute(renamed, variables, values)?
                }
                // A definition that is applied to a use of itself binds its variables again.
                Some(inner) if inner.variables.iter().any(|bound| variables.contains(bound)) => {
                    let free = variables.iter().zip(values).filter(|pair| !inner.variables.contains(pair.0));
                    let (variables, values): (Vec<Term>, Vec<Term>) = free.unzip();
                    self.substitute(term, &variables, &values)?
                }
                _ => {
                    let args: Vec<Term> = args.iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
                    self.fold(self.terms.op(term), &args)?
                }
            };
            images.insert(term, image);
        }
        Ok(*images.get(&root).unwrap_or(&root))
    }

    /// The value of a term of the string solver.
    pub(crate) fn core_value(&mut self, term: Term, model: &Model, memo: &mut Memo) -> Result<Term> {
        if self.is_literal(term) {
            return Ok(term);
        }
        let regexes = self.regexes.get_or_insert_default();
        let mut evaluator = Evaluator::new(self.terms, model, regexes, self.budget);
        if self.terms.sort(term) == Sort::Regex {
            let regex = evaluator.regex(term)?;
            return Ok(regex_term(self.terms, regexes, regex));
        }
        let value = evaluator.value_with(memo, term)?;
        self.literal(value)
    }

    /// As [`Builder::core_value`], with a matcher that the search does not use.
    pub(crate) fn checked_value(&mut self, term: Term, model: &Model) -> Result<Term> {
        let regexes = self.regexes.get_or_insert_default();
        let value =
            Evaluator::new(self.terms, model, regexes, self.budget).with_plain_matcher().value(term)?;
        self.literal(value)
    }

    fn literal(&mut self, value: Value) -> Result<Term> {
        Ok(match value {
            Value::Bool(value) => self.terms.bool(value),
            Value::Int(value) => self.terms.int(value),
            Value::Word(word) => self.terms.word(&word),
            Value::Long(_) => return Err(WORD_TOO_LONG),
        })
    }

    /// The letters that are words of a constant language.
    pub(crate) fn letter_ranges(&mut self, language: Term) -> Result<&[(Char, Char)]> {
        if !self.letter_ranges.contains_key(&language) {
            let regexes = self.regexes.get_or_insert_default();
            let regex =
                Evaluator::new(self.terms, &Model::default(), regexes, self.budget).regex(language)?;
            let edges = regexes.deterministic_edges(regex, self.budget)?;
            let ending = edges.iter().filter(|edge| regexes.nullable(edge.1));
            self.letter_ranges
                .insert(language, ending.fold(CharSet::EMPTY, |all, edge| all | edge.0).ranges());
        }
        Ok(&self.letter_ranges[&language])
    }

    /// The first of `known` with the same language as `language`, which is added if there is none.
    pub(crate) fn canonical(&mut self, language: Term, known: &mut Vec<Term>) -> Result<Term> {
        if known.is_empty() {
            // The default value of the sort must be the one for its language.
            known.push(self.terms.app(Op::ReNone, &[]));
        }
        for &other in known.iter() {
            let same = self.terms.eq(language, other);
            if self.core_value(same, &Model::default(), &mut Memo::default())? == Term::TRUE {
                return Ok(other);
            }
        }
        known.push(language);
        Ok(language)
    }

    /// The language of the words of one letter from `set`.
    pub(crate) fn letters(&mut self, set: CharSet) -> Term {
        set_term(self.terms, set)
    }
}

fn set_term(terms: &mut Terms, set: CharSet) -> Term {
    let ranges = (set & terms.alphabet().letters()).ranges();
    let range = |(low, high)| {
        let ends = [terms.word(&[low]), terms.word(&[high])];
        terms.app(Op::ReRange, &ends)
    };
    let ranges: Vec<Term> = ranges.into_iter().map(range).collect();
    match ranges[..] {
        [] => terms.app(Op::ReNone, &[]),
        [only] => only,
        _ => terms.app(Op::ReUnion, &ranges),
    }
}

fn regex_term(terms: &mut Terms, regexes: &Regexes, root: Regex) -> Term {
    let (mut built, mut pending) = (FxHashMap::<Regex, Term>::default(), vec![root]);
    while let Some(&regex) = pending.last() {
        let (op, parts) = match *regexes.node(regex) {
            Node::Concat(head, tail) => (Op::ReConcat, vec![head, tail]),
            Node::Union(ref parts) => (Op::ReUnion, parts.to_vec()),
            Node::Inter(ref parts) => (Op::ReInter, parts.to_vec()),
            Node::Not(inner) => (Op::ReComp, vec![inner]),
            Node::Loop(body, min, max) => (Op::ReLoop(min, max), vec![body]),
            Node::Set(_) | Node::Epsilon | Node::Word(..) => (Op::ToRe, Vec::new()),
        };
        if let Some(args) = parts.iter().map(|part| built.get(part).copied()).collect::<Option<Vec<_>>>() {
            let term = match *regexes.node(regex) {
                Node::Set(set) => set_term(terms, set),
                _ if op == Op::ToRe => {
                    let word = terms.word(&regexes.as_word(regex).unwrap_or_default());
                    terms.app(op, &[word])
                }
                _ => terms.app(op, &args),
            };
            built.insert(regex, term);
            pending.pop();
        } else {
            pending.extend(parts.into_iter().filter(|part| !built.contains_key(part)));
        }
    }
    built[&root]
}
