//! Disjoint sets of the numbers below some bound.

use smallvec::SmallVec;

/// A union-find in which a set is named by its least member, whatever the order of the unions.
/// After [`DisjointSets::flatten`], equal partitions are equal values, and so serve as keys.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct DisjointSets {
    /// No parent is greater than its child.
    parents: SmallVec<[u32; 12]>,
}

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        DisjointSets { parents: (0..count as u32).collect() }
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// Whether the two were in different sets until now.
    pub fn unite(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b) as u32;
        a != b
    }

    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] as usize != member {
            self.parents[member] = self.parents[self.parents[member] as usize];
            member = self.parents[member] as usize;
        }
        member
    }

    /// Points every member at the name of its set.
    pub fn flatten(&mut self) {
        for member in 0..self.len() {
            self.parents[member] = self.parents[self.parents[member] as usize];
        }
    }

    /// The name of a member's set, with no union since the last [`DisjointSets::flatten`].
    pub fn name(&self, member: usize) -> u32 {
        let name = self.parents[member];
        debug_assert_eq!(self.parents[name as usize], name);
        name
    }
}
