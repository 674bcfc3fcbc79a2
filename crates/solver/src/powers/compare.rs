//! Lays one row of blocks on another, and says in terms of lengths why they agree or differ.
//!
//! The ends of the blocks cut the overlap into stretches, in each of which one block faces one block.
//! Each function returns conditions that hold in the present model, and that give the same outcome in
//! every other. There are finitely many such lists for two given words.

use std::cmp::Ordering;

use budget::Result;
use terms::{Int, Term};

use super::layout::{Block, Content, Layout, Place, common_letters, phase};
use crate::flat::{Factor, Margin};
use crate::tools::Tools;

/// Positions count from the start of the whole.
struct Stretch<'a> {
    outer: &'a Block,
    inner: &'a Block,
    from: Int,
    to: Int,
    /// The end of the outer block, compared with that of the inner one.
    ends: Ordering,
}

enum Agreement {
    Always,
    /// For this many letters, and not for the next.
    Letters(usize),
    /// An opaque block faces another.
    Unknown,
}

/// The stretches when `part` lies inside `whole`, at `offset`.
fn stretches<'a>(whole: &'a Layout, part: &'a Layout, offset: &'a Int) -> impl Iterator<Item = Stretch<'a>> {
    let mut outer_index = whole.blocks.partition_point(|block| block.end.value <= *offset);
    let (mut inner_index, mut position) = (0, offset.clone());
    std::iter::from_fn(move || {
        let (outer, inner) = (whole.blocks.get(outer_index)?, part.blocks.get(inner_index)?);
        let inner_end = &inner.end.value + offset;
        let ends = outer.end.value.cmp(&inner_end);
        outer_index += usize::from(ends.is_le());
        inner_index += usize::from(ends.is_ge());
        let to = if ends.is_le() { outer.end.value.clone() } else { inner_end };
        Some(Stretch { outer, inner, from: std::mem::replace(&mut position, to.clone()), to, ends })
    })
}

impl Stretch<'_> {
    fn agreement(&self, tools: &Tools, offset: &Int) -> Result<Agreement> {
        let depths = [&self.from - &self.outer.start.value, &self.from - offset - &self.inner.start.value];
        Ok(match (&self.outer.content, &self.inner.content) {
            (Content::Repeat(outer), Content::Repeat(inner)) => {
                let common =
                    common_letters([(outer, phase(&depths[0], outer)), (inner, phase(&depths[1], inner))]);
                tools.budget.spend(8 + common.unwrap_or(outer.len()) / 4)?;
                common.map_or(Agreement::Always, Agreement::Letters)
            }
            (outer, inner) if outer == inner && depths[0] == depths[1] => Agreement::Always,
            _ => Agreement::Unknown,
        })
    }

    /// Says that both blocks, read from `from`, start as they do now.
    fn same_start(&self, tools: &mut Tools, from: &Place, offset: &Place) -> [Term; 2] {
        let outer = from.minus(tools, &self.outer.start);
        let inner = from.minus(tools, offset).minus(tools, &self.inner.start);
        match (&self.outer.content, &self.inner.content) {
            (Content::Repeat(outer_root), Content::Repeat(inner_root)) => {
                [outer.keeps_phase(tools, outer_root), inner.keeps_phase(tools, inner_root)]
            }
            _ => [tools.terms.eq(outer.term, inner.term), Term::TRUE],
        }
    }
}

/// Why two equally long words differ, if they do outside their opaque blocks.
pub fn mismatch(tools: &mut Tools, left: &Layout, right: &Layout) -> Result<Option<Vec<Term>>> {
    let offset = Place::constant(tools, 0);
    for stretch in stretches(left, right, &offset.value) {
        let Agreement::Letters(common) = stretch.agreement(tools, &offset.value)? else { continue };
        if &stretch.to - &stretch.from <= Int::from(common) {
            continue;
        }
        let blocks = [stretch.outer, stretch.inner];
        let from =
            if stretch.outer.start.value == stretch.from { &blocks[0].start } else { &blocks[1].start };
        let common = Place::constant(tools, common);
        let clash = from.plus(tools, &common);
        let mut conditions = stretch.same_start(tools, from, &offset).to_vec();
        for block in blocks {
            conditions.push(tools.terms.le(block.start.term, from.term));
            conditions.push(tools.terms.lt(clash.term, block.end.term));
        }
        return Ok(Some(conditions));
    }
    Ok(None)
}

/// Why `part` occurs in `whole` with such margins, if it does when each opaque block has letters of its own.
pub fn occurrence(
    tools: &mut Tools,
    whole: &Layout,
    part: &Layout,
    factor: &Factor,
) -> Result<Option<Vec<Term>>> {
    let (first, mut last) = (Place::constant(tools, 0), whole.length.minus(tools, &part.length));
    if factor.after == Margin::Nonempty {
        let one = Place::constant(tools, 1);
        last = last.minus(tools, &one);
    }
    if last.value < first.value {
        return Ok(None);
    }
    let offset = match (factor.before, factor.after) {
        (Margin::Empty, Margin::Empty) if last.value != first.value => None,
        (Margin::Empty, _) => Some(first.clone()),
        (_, Margin::Empty) => Some(last.clone()),
        _ => search(tools, whole, part, &last.value)?,
    };
    let Some(offset) = offset else { return Ok(None) };
    if !occurs_at(tools, whole, part, &offset.value)? {
        return Ok(None);
    }
    let mut conditions = match_conditions(tools, whole, part, &offset)?;
    conditions.push(tools.terms.le(first.term, offset.term));
    conditions.push(match factor.after {
        Margin::Empty => tools.terms.eq(offset.term, last.term),
        _ => tools.terms.le(offset.term, last.term),
    });
    Ok(Some(conditions))
}

/// An offset up to `last` at which `part` occurs, as the distance between two ends of blocks plus a constant.
///
/// In the leftmost occurrence some end of a block of `part` lies within two periods of one of `whole`.
/// Otherwise all blocks that meet would share one period, and the occurrence could move left by it.
fn search(tools: &mut Tools, whole: &Layout, part: &Layout, last: &Int) -> Result<Option<Place>> {
    fn ends(layout: &Layout) -> impl Iterator<Item = &Place> {
        layout.blocks.iter().map(|block| &block.start).chain([&layout.length])
    }
    let reach = 2 * whole.longest_root().max(part.longest_root());
    let shifts = (1..=reach).flat_map(|distance| [Int::from(distance), -Int::from(distance)]);
    for shift in [Int::ZERO].into_iter().chain(shifts) {
        for inner in ends(part) {
            for outer in ends(whole) {
                tools.budget.spend(2)?;
                let offset = &outer.value - &inner.value + &shift;
                if Int::ZERO <= offset && offset <= *last && occurs_at(tools, whole, part, &offset)? {
                    let shift = Place::constant(tools, shift);
                    return Ok(Some(outer.minus(tools, inner).plus(tools, &shift)));
                }
            }
        }
    }
    Ok(None)
}

fn occurs_at(tools: &Tools, whole: &Layout, part: &Layout, offset: &Int) -> Result<bool> {
    for stretch in stretches(whole, part, offset) {
        let common = match stretch.agreement(tools, offset)? {
            Agreement::Always => continue,
            Agreement::Letters(common) => common,
            Agreement::Unknown => 0,
        };
        if stretch.to - stretch.from > Int::from(common) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Keeps the order of the blocks' ends, and each stretch no longer than its blocks agree.
fn match_conditions(tools: &mut Tools, whole: &Layout, part: &Layout, offset: &Place) -> Result<Vec<Term>> {
    let (mut conditions, mut from) = (Vec::new(), offset.clone());
    for (index, stretch) in stretches(whole, part, &offset.value).enumerate() {
        let (outer_end, inner_end) = (stretch.outer.end.clone(), stretch.inner.end.plus(tools, offset));
        if index == 0 {
            conditions.push(tools.terms.le(stretch.outer.start.term, from.term));
            conditions.push(tools.terms.le(from.term, outer_end.term));
        }
        conditions.push(match stretch.ends {
            Ordering::Less => tools.terms.le(outer_end.term, inner_end.term),
            Ordering::Equal => tools.terms.eq(outer_end.term, inner_end.term),
            Ordering::Greater => tools.terms.le(inner_end.term, outer_end.term),
        });
        let to = if stretch.ends.is_le() { outer_end } else { inner_end };
        let length = to.minus(tools, &from).term;
        match stretch.agreement(tools, &offset.value)? {
            Agreement::Always => conditions.extend(stretch.same_start(tools, &from, offset)),
            Agreement::Letters(0) | Agreement::Unknown => conditions.push(tools.at_most(length, 0)),
            Agreement::Letters(common) => {
                conditions.extend(stretch.same_start(tools, &from, offset));
                conditions.push(tools.at_most(length, common));
            }
        }
        from = to;
    }
    // The whole may have no blocks left, and then the rest of the part must be empty.
    let end = part.length.plus(tools, offset);
    conditions.push(tools.terms.le(end.term, from.term));
    Ok(conditions)
}
