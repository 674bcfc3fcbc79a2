//! Union-find on dense indices.

pub struct Classes(Vec<usize>);

impl Classes {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// Adds members, each in a class of its own, until there are `count`.
    pub fn grow_to(&mut self, count: usize) {
        self.0.extend(self.0.len()..count);
    }

    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join_all(&mut self, members: impl IntoIterator<Item = usize>) {
        let mut first = None;
        for member in members {
            let root = self.find(member);
            self.0[root] = *first.get_or_insert(root);
        }
    }
}
