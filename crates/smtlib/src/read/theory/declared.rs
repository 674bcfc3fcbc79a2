//! Applies what a script has declared: functions, and the constructors, selectors and testers of datatypes.

use terms::{Sort, Term};
use theories::{Builder, Kind, Signature};

use super::sorts::{Applied, count, fitted};
use crate::read::misuse::{Misuse, unfit};

/// A constructor, as the indices of its datatype and of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub datatype: u32,
    pub index: u32,
}

pub fn call(builder: &mut Builder, function: u32, args: &[Term]) -> Applied {
    let domain = builder.signature.functions[function as usize].domain.clone();
    let args = fitted(builder, args, &domain)?;
    Ok(builder.call(function, &args))
}

/// The parameters of the datatype follow from `sort` if it is given, and else from the arguments.
pub fn construct(builder: &mut Builder, own: Constructor, sort: Option<Sort>, args: &[Term]) -> Applied {
    let datatype = &builder.signature.datatypes[own.datatype as usize];
    let fields = &datatype.constructors[own.index as usize].fields;
    count(args, fields.len())?;
    let sort = match sort.filter(|&sort| is_instance(builder.signature, sort, own)) {
        Some(sort) => sort,
        None => {
            let mut parameters = vec![None; datatype.parameters];
            for (field, &arg) in fields.iter().zip(args) {
                infer(builder.signature, field.1, builder.sort(arg), &mut parameters);
            }
            let parameters =
                parameters.into_iter().collect::<Option<Vec<Sort>>>().ok_or(Misuse::NeedsSort)?;
            builder.signature.sort(Kind::Datatype(own.datatype, parameters))?
        }
    };
    let fields = builder.signature.fields(sort, own.index)?;
    let args = fitted(builder, args, &fields)?;
    Ok(builder.construct(sort, own.index, &args))
}

/// Notes what the parameters in `pattern` must be for it to be `sort`.
fn infer(signature: &Signature, pattern: Sort, sort: Sort, parameters: &mut [Option<Sort>]) {
    match (signature.kind(pattern), signature.kind(sort)) {
        (Some(&Kind::Parameter(index)), _) => _ = parameters[index as usize].get_or_insert(sort),
        (Some(pattern), Some(kind)) => {
            for (pattern, part) in pattern.parts().into_iter().zip(kind.parts()) {
                infer(signature, pattern, part, parameters);
            }
        }
        _ => {}
    }
}

fn is_instance(signature: &Signature, sort: Sort, own: Constructor) -> bool {
    matches!(signature.kind(sort), Some(&Kind::Datatype(index, _)) if index == own.datatype)
}

fn value_of(builder: &Builder, own: Constructor, args: &[Term]) -> Applied {
    count(args, 1)?;
    let name = &builder.signature.datatypes[own.datatype as usize].name;
    if is_instance(builder.signature, builder.sort(args[0]), own) { Ok(args[0]) } else { Err(unfit(0, name)) }
}

pub fn select(builder: &mut Builder, own: Constructor, field: u32, args: &[Term]) -> Applied {
    let value = value_of(builder, own, args)?;
    Ok(builder.select(value, own.index, field)?)
}

pub fn test(builder: &mut Builder, own: Constructor, args: &[Term]) -> Applied {
    let value = value_of(builder, own, args)?;
    Ok(builder.is(value, own.index)?)
}
