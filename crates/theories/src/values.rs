//! The values of a sort. Each value has one term, so that equal values are equal terms.
//!
//! An array is a filled array under writes, in the order of their indices, none of which writes the
//! filling. If its indices can be listed, the filling is the element at the first of them.

use budget::{Result, Stop};
use terms::{Int, Op, Sort, Term};

use crate::build::Builder;
use crate::signature::{Kind, Symbol};

/// A sort with more values is not listed.
const MAX_ELEMENTS: usize = 1 << 10;
const MAX_NESTING: usize = 200;

/// The number of values that a declared sort has, if a model has fixed it.
pub type Sizes<'a> = &'a dyn Fn(Sort) -> Option<u32>;

/// What a constant is worth where nothing is said of it.
pub fn default(builder: &mut Builder, sort: Sort) -> Result<Term> {
    default_within(builder, sort, MAX_NESTING)
}

fn default_within(builder: &mut Builder, sort: Sort, nesting: usize) -> Result<Term> {
    builder.budget.spend(4)?;
    let inner = nesting.checked_sub(1).ok_or(Stop::TooLarge("the least value of a datatype is too deep"))?;
    let zero = builder.terms.int(0);
    Ok(match (sort, builder.signature.kind(sort)) {
        (Sort::Bool, _) => Term::FALSE,
        (Sort::Int, _) => zero,
        (Sort::String, _) => builder.terms.word(&[]),
        (Sort::Regex, _) | (_, None) => builder.terms.app(Op::ReNone, &[]),
        (_, Some(Kind::Real)) => builder.whole_real(0)?,
        (_, Some(Kind::Char)) => builder.letter(zero)?,
        (_, Some(Kind::BitVec(_))) => builder.bit_literal(sort, Int::ZERO),
        (_, Some(Kind::Seq(_))) => builder.list(sort, &[]),
        (_, Some(Kind::Declared(..) | Kind::Parameter(_))) => builder.app(Symbol::Element(0), sort, &[]),
        (_, Some(&Kind::Array(_, element))) => {
            let element = default_within(builder, element, inner)?;
            builder.app(Symbol::Filled, sort, &[element])
        }
        (_, Some(Kind::Datatype(..))) => {
            let lowest = builder.signature.lowest_constructor(sort)?;
            let lowest = lowest.ok_or(Stop::TooLarge("a datatype has no value"))?;
            let fields = builder.signature.fields(sort, lowest)?;
            let fields = fields.into_iter().map(|field| default_within(builder, field, inner));
            let fields = fields.collect::<Result<Vec<Term>>>()?;
            builder.construct(sort, lowest, &fields)
        }
    })
}

/// All values of a sort that has few.
pub fn elements(builder: &mut Builder, sort: Sort, sizes: Sizes) -> Result<Option<Vec<Term>>> {
    elements_inside(builder, sort, sizes, &mut Vec::new())
}

fn elements_inside(
    builder: &mut Builder,
    sort: Sort,
    sizes: Sizes,
    outer: &mut Vec<Sort>,
) -> Result<Option<Vec<Term>>> {
    if outer.contains(&sort) || outer.len() > MAX_NESTING {
        return Ok(None);
    }
    let mut parts = |builder: &mut Builder, sorts: &[Sort]| {
        outer.push(sort);
        let parts = sorts.iter().map(|&part| elements_inside(builder, part, sizes, outer));
        let parts = parts.collect::<Result<Option<Vec<Vec<Term>>>>>();
        outer.pop();
        parts
    };
    let mut found = Vec::new();
    match builder.signature.kind(sort) {
        None if sort == Sort::Bool => found.extend([Term::FALSE, Term::TRUE]),
        Some(&Kind::BitVec(width)) if width <= MAX_ELEMENTS.ilog2() => {
            found.extend((0..1u32 << width).map(|value| builder.bit_literal(sort, value.into())));
        }
        Some(Kind::Declared(..)) if let Some(size) = sizes(sort) => {
            found.extend((0..size).map(|number| builder.app(Symbol::Element(number), sort, &[])));
        }
        Some(Kind::Datatype(..)) => {
            for constructor in (0..).take(builder.signature.constructors(sort).len()) {
                let fields = builder.signature.fields(sort, constructor)?;
                let Some(rows) = parts(builder, &fields)?.and_then(|parts| product(&parts)) else {
                    return Ok(None);
                };
                found.extend(rows.iter().map(|row| builder.construct(sort, constructor, row)));
            }
        }
        Some(&Kind::Array(index, element)) => {
            let Some(choices) = parts(builder, &[element])?.and_then(|mut parts| parts.pop()) else {
                return Ok(None);
            };
            if let [only] = choices[..] {
                return Ok(Some(vec![builder.app(Symbol::Filled, sort, &[only])]));
            }
            let Some(places) = parts(builder, &[index])?.and_then(|mut parts| parts.pop()) else {
                return Ok(None);
            };
            let Some(rows) = product(&vec![choices; places.len()]) else { return Ok(None) };
            for row in rows {
                found.push(written(builder, sort, row[0], places.iter().copied().zip(row).collect()));
            }
        }
        _ => return Ok(None),
    }
    builder.budget.spend(4 * found.len())?;
    Ok(Some(found))
}

/// Each way to take one term from each list, unless there are too many.
pub fn product(lists: &[Vec<Term>]) -> Option<Vec<Vec<Term>>> {
    let count = lists.iter().try_fold(1usize, |count, list| count.checked_mul(list.len()))?;
    let row = |mut number: usize| {
        let pick = |list: &Vec<Term>| {
            let picked = list[number % list.len()];
            number /= list.len();
            picked
        };
        lists.iter().map(pick).collect()
    };
    (count <= MAX_ELEMENTS.max(lists.first().map_or(0, Vec::len))).then(|| (0..count).map(row).collect())
}

/// The value of the array with these entries, of which the first for an index counts.
pub fn array(
    builder: &mut Builder,
    sort: Sort,
    mut filling: Term,
    mut entries: Vec<(Term, Term)>,
    sizes: Sizes,
) -> Result<Term> {
    let Some(&Kind::Array(index, _)) = builder.signature.kind(sort) else { unreachable!("not an array") };
    builder.budget.spend(4 * entries.len())?;
    if let Some(places) = elements(builder, index, sizes)? {
        entries.extend(places.iter().map(|&place| (place, filling)));
        filling = entries.iter().find(|entry| entry.0 == places[0]).map_or(filling, |entry| entry.1);
    } else if 2 * entries.len() > MAX_ELEMENTS && !matches!(index, Sort::Int | Sort::String) {
        // With half of a finite sort written, another filling could give the same array.
        return Err(Stop::TooLarge("an array has more than 512 entries"));
    }
    Ok(written(builder, sort, filling, entries))
}

fn written(builder: &mut Builder, sort: Sort, filling: Term, mut entries: Vec<(Term, Term)>) -> Term {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by_key(|entry| entry.0);
    entries.retain(|entry| entry.1 != filling);
    let filled = builder.app(Symbol::Filled, sort, &[filling]);
    entries.into_iter().fold(filled, |array, (index, element)| builder.write(array, index, element))
}

/// The filling and the entries of an array value.
pub fn entries(builder: &Builder, mut array: Term) -> (Term, Vec<(Term, Term)>) {
    let mut entries = Vec::new();
    while let &[below, index, element] = builder.terms.args(array) {
        entries.push((index, element));
        array = below;
    }
    (builder.arg(array, 0), entries)
}
