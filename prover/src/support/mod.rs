//! Small helpers that every part of the prover uses.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use twinstack_certs::Id;

pub type Map<K, V> = rustc_hash::FxHashMap<K, V>;
pub type Set<T> = rustc_hash::FxHashSet<T>;
/// A map that iterates in order of insertion, for whatever shapes a certificate.
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
pub type OrderedSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;

/// The id of a position in a table.
#[inline]
pub fn id<I: Id>(index: usize) -> I {
    I::from_index(index).expect("memory runs out long before a table has 2^32 entries")
}

/// One spelling for a pair whose order does not matter.
pub fn unordered<T: Ord + Copy>((left, right): (T, T)) -> (T, T) {
    (left.min(right), left.max(right))
}

/// The strongly connected components of a graph, each after all that it can reach.
pub fn components(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(nodes, nodes);
    for _ in 0..nodes {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    }
    let components = kosaraju_scc(&graph).into_iter();
    components.map(|members| members.into_iter().map(NodeIndex::index).collect()).collect()
}

/// Wraps a recursive call whose depth the input decides: the stack grows on the heap as needed.
#[inline]
pub fn deep<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, call)
}
