//! The least equivalence that holds some pairs: a union-find.

use foldhash::HashMap;
use std::hash::Hash;

pub(crate) struct Classes<T> {
    /// A value that is not a key here stands for its own class.
    parents: HashMap<T, T>,
}

impl<T: Clone + Eq + Hash> Classes<T> {
    pub(crate) fn new() -> Self {
        Classes { parents: HashMap::default() }
    }

    /// The member that stands for the class. It shortens the path, to keep look-ups logarithmic.
    pub(crate) fn find(&mut self, value: &T) -> T {
        let mut root = value;
        while let Some(parent) = self.parents.get(root) {
            root = parent;
        }
        let root = root.clone();
        let mut member = value.clone();
        while let Some(parent) = self.parents.get_mut(&member) {
            member = std::mem::replace(parent, root.clone());
        }
        root
    }

    pub(crate) fn same(&mut self, a: &T, b: &T) -> bool {
        self.find(a) == self.find(b)
    }

    pub(crate) fn unite(&mut self, a: &T, b: &T) {
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            self.parents.insert(a, b);
        }
    }
}
