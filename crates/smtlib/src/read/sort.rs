//! Sorts, and the aliases that `define-sort` gives them.

use budget::Stop;
use terms::Sort;

use super::{Command, TokenKind, shown};
use crate::context::Scope;
use crate::error::Result;

const MAX_NESTING: usize = 100;

/// No sort here has parts, so an alias stands for a sort or for one of its parameters.
#[derive(Clone, Copy)]
pub struct SortAlias {
    parameters: usize,
    meaning: Meaning,
}

#[derive(Clone, Copy)]
enum Meaning {
    Sort(Sort),
    Parameter(usize),
}

pub fn sort(command: &mut Command, aliases: &Scope<SortAlias>) -> Result<Sort> {
    match meaning(command, aliases, &[], 0)? {
        Meaning::Sort(sort) => Ok(sort),
        Meaning::Parameter(_) => unreachable!("there are no parameters"),
    }
}

/// Reads the parameters and the body of a `define-sort`.
pub fn sort_alias(command: &mut Command, aliases: &Scope<SortAlias>) -> Result<SortAlias> {
    let mut parameters = Vec::new();
    command.open()?;
    while !command.at_close() {
        let parameter = command.symbol()?;
        parameters.push(command.name(parameter));
    }
    command.close()?;
    Ok(SortAlias { parameters: parameters.len(), meaning: meaning(command, aliases, &parameters, 0)? })
}

fn meaning(
    command: &mut Command,
    aliases: &Scope<SortAlias>,
    parameters: &[&[u8]],
    depth: usize,
) -> Result<Meaning> {
    let applied = command.peek().kind == TokenKind::Open;
    if applied {
        command.take();
    }
    let mut token = command.symbol()?;
    if depth > MAX_NESTING {
        return Err(command.stopped(token, Stop::TooLarge("a sort is nested more than 100 deep")));
    }
    if command.name(token) == b"_" {
        token = command.symbol()?;
    }
    let name = command.name(token);
    let (parameter, alias) = (parameters.iter().position(|&parameter| parameter == name), aliases.get(name));
    if parameter.is_none()
        && alias.is_none()
        && !matches!(name, b"Bool" | b"Int" | b"String" | b"RegLan" | b"RegEx")
    {
        return Err(command.unsupported(token, &format!("the sort {}", shown(name))));
    }
    let mut args = Vec::new();
    if applied {
        while !command.at_close() {
            args.push(meaning(command, aliases, parameters, depth + 1)?);
        }
        command.close()?;
    }
    Ok(match (parameter, alias, name, &args[..]) {
        (Some(index), _, _, []) => Meaning::Parameter(index),
        (None, Some(alias), ..) if alias.parameters == args.len() => match alias.meaning {
            Meaning::Parameter(index) => args[index],
            sort => sort,
        },
        (None, None, b"Bool", []) => Meaning::Sort(Sort::Bool),
        (None, None, b"Int", []) => Meaning::Sort(Sort::Int),
        (None, None, b"String", []) => Meaning::Sort(Sort::String),
        (None, None, b"RegLan", []) | (None, None, b"RegEx", [] | [Meaning::Sort(Sort::String)]) => {
            Meaning::Sort(Sort::Regex)
        }
        _ => return Err(command.invalid(token, format!("wrong arguments for the sort {}", shown(name)))),
    })
}
