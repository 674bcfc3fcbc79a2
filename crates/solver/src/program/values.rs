//! Runs a solved program: words for the inputs, and from them the value of every variable.

use automata::{Char, Lang, Nfa, Output, Transducer};
use budget::{Result, Stop};
use terms::MAX_WORD;

use super::{Kind, Program, Relation, Role, Spelling};
use crate::function::Function;
use crate::text::{Text, Texts};
use crate::tools::Tools;

/// Where results double, those with more letters are left to the evaluator, which shares their parts.
const MAX_DOUBLED: usize = 1 << 20;

impl Program {
    /// A variable whose value is too long to compute gets [`Text::overflowed`].
    pub fn values(&self, tools: &mut Tools, languages: &[Lang], spelling: &Spelling) -> Result<Texts> {
        let mut values: Vec<Option<Text>> = Vec::with_capacity(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            values.push(match (&node.word, spelling.inputs.get(&index)) {
                (Some(word), _) => Some(word.to_vec().into()),
                (_, Some(text)) => Some(text.clone()),
                _ if !self.is_input(index) => None,
                _ => tools
                    .languages
                    .common_word(languages[index], Lang::ALL, tools.budget)?
                    .map(|word| word.to_vec().into()),
            });
        }
        let limit = if self.has_exponential_results() { MAX_DOUBLED } else { usize::MAX };
        for relation in self.relations.iter().rev() {
            let outcome = match relation.role {
                Role::Define => compute(tools, relation, &mut values, limit),
                Role::Fold => self.take_apart(tools, relation, languages, spelling, &mut values),
                Role::Approximate => Ok(()),
            };
            outcome.or_else(|stop| if matches!(stop, Stop::TooLarge(_)) { Ok(()) } else { Err(stop) })?;
        }
        Ok(self
            .variables
            .iter()
            .map(|&(variable, node)| (variable, values[node].clone().unwrap_or_else(Text::overflowed)))
            .collect())
    }

    fn take_apart(
        &self,
        tools: &mut Tools,
        relation: &Relation,
        languages: &[Lang],
        spelling: &Spelling,
        values: &mut [Option<Text>],
    ) -> Result<()> {
        let Some(whole) = values[relation.result].clone() else { return Ok(()) };
        let length_of = |&arg: &usize| {
            spelling
                .lengths
                .get(&arg)
                .copied()
                .or(self.nodes[arg].word.as_ref().map(|word| word.len() as u128))
        };
        let lengths: Option<Vec<u128>> = relation.args.iter().map(length_of).collect();
        let pieces: Vec<Text> = match (relation.kind, lengths) {
            (Kind::Concat, Some(lengths)) => {
                let cut = |start: &mut u128, length: u128| {
                    Some(whole.slice(std::mem::replace(start, *start + length), length))
                };
                lengths.into_iter().scan(0, cut).collect()
            }
            (Kind::Apply(Function::Reverse), _) => vec![reversed(&whole)?],
            (kind, _) => {
                let args: Vec<Lang> =
                    relation.args.iter().map(|&arg| self.language(tools, arg, languages)).collect();
                let words = match kind {
                    Kind::Apply(Function::Transducer(index)) => {
                        trace(tools, index, &whole.written()?, &args)?
                            .into_iter()
                            .take(1)
                            .map(|subject| subject.1)
                            .collect()
                    }
                    _ => split(tools, &whole.written()?, &args)?,
                };
                words.into_iter().map(Text::from).collect()
            }
        };
        for (&arg, piece) in relation.args.iter().zip(pieces) {
            values[arg] = Some(piece);
        }
        Ok(())
    }
}

/// Words of the languages in `args` from which a transducer writes `output`, each with its argument's
/// position: the subject, and then one for each insertion. No words if there are none.
pub(super) fn trace(
    tools: &Tools,
    transducer: u32,
    output: &[Char],
    args: &[Lang],
) -> Result<Vec<(usize, Vec<Char>)>> {
    let automata: Vec<&Nfa> = args.iter().map(|&arg| &**tools.languages.nfa(arg)).collect();
    let origin = automata::origin(
        &tools.functions.transducer(transducer),
        automata[0],
        &automata[1..],
        output,
        tools.budget,
    )?;
    let Some(origin) = origin else { return Ok(Vec::new()) };
    let inserted = origin.inserted.into_iter().map(|(slot, word)| (slot as usize + 1, word));
    Ok(std::iter::once((0, origin.subject)).chain(inserted).collect())
}

/// Cuts `word` into one piece of each language; no pieces if that is impossible.
pub fn split(tools: &Tools, word: &[Char], parts: &[Lang]) -> Result<Vec<Vec<Char>>> {
    if let Some(free) = parts.iter().position(|&part| part == Lang::ALL)
        && parts.iter().all(|&part| tools.languages.nfa(part).accepts(0))
    {
        return Ok((0..parts.len())
            .map(|index| if index == free { word.to_vec() } else { Vec::new() })
            .collect());
    }
    let outputs: Vec<Output> = (0..parts.len() as u32).map(Output::Insert).collect();
    let concatenation = Transducer::explore((), tools.budget, |(), moves| {
        moves.accept(&outputs);
        Ok(())
    })?;
    let automata: Vec<&Nfa> = parts.iter().map(|&part| &**tools.languages.nfa(part)).collect();
    let origin = automata::origin(&concatenation, &Nfa::word(&[]), &automata, word, tools.budget)?;
    Ok(origin.into_iter().flat_map(|origin| origin.inserted).map(|insertion| insertion.1).collect())
}

fn compute(tools: &Tools, relation: &Relation, values: &mut [Option<Text>], limit: usize) -> Result<()> {
    let Some(args) = relation.args.iter().map(|&arg| values[arg].as_ref()).collect::<Option<Vec<&Text>>>()
    else {
        return Ok(());
    };
    if args.iter().map(|arg| arg.size()).sum::<usize>() > limit {
        return Ok(());
    }
    let mut result = Text::default();
    match relation.kind {
        Kind::Concat => args.iter().try_for_each(|arg| result.append(arg))?,
        Kind::Apply(function) => result = apply(tools, function, &args)?,
    }
    tools.budget.spend(result.size() / 16)?;
    values[relation.result] = Some(result);
    Ok(())
}

pub fn apply(tools: &Tools, function: Function, args: &[&Text]) -> Result<Text> {
    let Function::Transducer(index) = function else { return reversed(args[0]) };
    let words = args.iter().map(|arg| arg.written()).collect::<Result<Vec<_>>>()?;
    let inserts: Vec<&[Char]> = words[1..].iter().map(Vec::as_slice).collect();
    Ok(automata::apply(&tools.functions.transducer(index), &words[0], &inserts, MAX_WORD, tools.budget)?
        .into())
}

fn reversed(text: &Text) -> Result<Text> {
    Ok(text.written()?.into_iter().rev().collect::<Vec<Char>>().into())
}
