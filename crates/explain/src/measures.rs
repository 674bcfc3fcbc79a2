//! The paper's measures of a dependency graph, in one pass that never follows a path twice.
//!
//! A diamond is a pair of paths with the same ends and no other vertex in common. Let `index(v)` be
//! the longest sequence of diamonds below `v`, and `m` the greatest index of an operand of `v`. Then
//! `index(v)` is `m + 1` if a vertex of index `m` can be reached through two different edges of `v`,
//! and else `m`: where two such paths first meet a diamond ends, and the index there is `m` too. So a
//! vertex need only know which vertices of its own index it reaches, among those with two users.

use fixedbitset::FixedBitSet;

use crate::program::Vertex;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Measures {
    pub depth: usize,
    pub diamond_index: usize,
    pub l_length: usize,
}

impl Measures {
    /// The operands of each vertex come before it.
    pub fn of(vertices: &[Vertex]) -> Self {
        let mut users = vec![0_usize; vertices.len()];
        for &(_, operand) in vertices.iter().flat_map(|vertex| &vertex.operands) {
            users[operand] += 1;
        }
        let (mut below, mut reached) = (Vec::<Self>::new(), Vec::<FixedBitSet>::new());
        // Each vertex with two users has a bit. A vertex's own bit is not in its set.
        let (mut bits, mut bit_count) = (Vec::<Option<usize>>::new(), 0);
        for (index, vertex) in vertices.iter().enumerate() {
            let mut own = (vertex.operands.iter())
                .map(|&(role, operand)| Self {
                    depth: below[operand].depth + 1,
                    l_length: below[operand].l_length + usize::from(role.is_left()),
                    ..below[operand]
                })
                .fold(Self::default(), Self::greatest);
            let (mut joins, mut diamond) = (FixedBitSet::new(), false);
            for &(_, operand) in &vertex.operands {
                if below[operand].diamond_index == own.diamond_index {
                    diamond |= !joins.is_disjoint(&reached[operand]);
                    joins.union_with(&reached[operand]);
                    if let Some(bit) = bits[operand] {
                        diamond |= joins.contains(bit);
                        joins.grow_and_insert(bit);
                    }
                }
                users[operand] -= 1;
                if users[operand] == 0 {
                    reached[operand] = FixedBitSet::new();
                }
            }
            own.diamond_index += usize::from(diamond);
            below.push(own);
            reached.push(if diamond || users[index] == 0 { FixedBitSet::new() } else { joins });
            bits.push((users[index] > 1).then_some(bit_count));
            bit_count += usize::from(users[index] > 1);
        }
        below.into_iter().fold(Self::default(), Self::greatest)
    }

    fn greatest(self, other: Self) -> Self {
        Self {
            depth: self.depth.max(other.depth),
            diamond_index: self.diamond_index.max(other.diamond_index),
            l_length: self.l_length.max(other.l_length),
        }
    }
}
