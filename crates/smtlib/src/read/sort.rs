//! Reads sorts.

use budget::Stop;
use terms::Sort;
use theories::Kind;

use super::command::{Command, Token, TokenKind, shown};
use super::symbols::{SortAlias, Symbols};
use crate::error::Result;

const MAX_NESTING: usize = 100;
const MAX_WIDTH: u64 = 1 << 14;

pub fn sort(command: &mut Command, symbols: &mut Symbols) -> Result<Sort> {
    sort_within(command, symbols, 0)
}

/// Reads a list of names, and makes each stand for a parameter. The caller takes them out of scope.
pub fn sort_parameters(command: &mut Command, symbols: &mut Symbols) -> Result<Vec<Sort>> {
    let mut parameters = Vec::new();
    command.open()?;
    for index in 0.. {
        if command.at_close() {
            break;
        }
        let name = command.symbol()?;
        let sort =
            symbols.signature.sort(Kind::Parameter(index)).map_err(|stop| command.stopped(name, stop))?;
        symbols.sorts.push(command.name(name), SortAlias { parameters: 0, sort: Some(sort) });
        parameters.push(sort);
    }
    command.close().map(|()| parameters)
}

fn sort_within(command: &mut Command, symbols: &mut Symbols, depth: usize) -> Result<Sort> {
    let applied = command.peek().kind == TokenKind::Open;
    if applied {
        command.take();
    }
    let token = command.symbol()?;
    if depth > MAX_NESTING {
        return Err(command.stopped(token, Stop::TooLarge("a sort is nested more than 100 deep")));
    }
    if applied && command.text(token) == b"_" {
        return indexed(command, symbols);
    }
    let (name, alias) = (command.name(token), symbols.sorts.get(command.name(token)).copied());
    let is_known = matches!(
        name,
        b"Bool"
            | b"Int"
            | b"String"
            | b"RegLan"
            | b"RegEx"
            | b"Real"
            | b"Unicode"
            | b"Char"
            | b"Array"
            | b"Seq"
    );
    if !alias.map_or(is_known, |alias| alias.sort.is_some()) {
        return Err(command.unsupported(token, &format!("the sort {}", shown(name))));
    }
    let mut args = Vec::new();
    if applied {
        while !command.at_close() {
            args.push(sort_within(command, symbols, depth + 1)?);
        }
        command.close()?;
    }
    let signature = &mut symbols.signature;
    let sort = match (alias, name, &args[..]) {
        (Some(SortAlias { parameters, sort: Some(sort) }), ..) if parameters == args.len() => {
            signature.instance(sort, &args)
        }
        (Some(SortAlias { sort: Some(sort), .. }), _, []) if matches!(signature.kind(sort), Some(Kind::Datatype(index, _)) if symbols.implicit_parameters.contains(index)) => {
            Ok(sort)
        }
        (None, b"Bool", []) => Ok(Sort::Bool),
        (None, b"Int", []) => Ok(Sort::Int),
        (None, b"String", []) => Ok(Sort::String),
        (None, b"RegLan", []) | (None, b"RegEx", [] | [Sort::String]) => Ok(Sort::Regex),
        (None, b"Real", []) => signature.sort(Kind::Real),
        (None, b"Unicode" | b"Char", []) => signature.sort(Kind::Char),
        (None, b"Array", &[index, element]) => signature.sort(Kind::Array(index, element)),
        (None, b"Seq", &[element]) => signature.sort(Kind::Seq(element)),
        (None, b"Array", [_, _, _, ..]) | (None, b"RegEx", [_]) => {
            return Err(command.unsupported(token, &format!("the sort {} with these arguments", shown(name))));
        }
        _ => return Err(wrong_arguments(command, token)),
    };
    sort.map_err(|stop| command.stopped(token, stop))
}

fn wrong_arguments(command: &Command, name: Token) -> Box<crate::Error> {
    command.invalid(name, format!("wrong arguments for the sort {}", shown(command.name(name))))
}

/// Reads the rest of `(_ BitVec 8)`.
fn indexed(command: &mut Command, symbols: &mut Symbols) -> Result<Sort> {
    let name = command.symbol()?;
    if command.name(name) != b"BitVec" {
        return Err(command.unsupported(name, &format!("the sort {}", shown(command.name(name)))));
    }
    let width = command.count()?;
    command.close()?;
    let sort = match u32::try_from(width) {
        Ok(0) => return Err(wrong_arguments(command, name)),
        Ok(bits) if width <= MAX_WIDTH => symbols.signature.sort(Kind::BitVec(bits)),
        _ => Err(Stop::TooLarge("a bit-vector has more than 2^14 bits")),
    };
    sort.map_err(|stop| command.stopped(name, stop))
}
