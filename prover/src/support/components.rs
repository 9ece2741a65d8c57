//! Strongly connected components, in an order that the graph alone decides.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The components of a graph, each after all that it can reach. Where that leaves a choice, the one
/// with the least member goes first. The members of each are in increasing order.
pub fn components(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(nodes, nodes);
    for _ in 0..nodes {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    }
    // The library promises no order, so each component is filed under its least member.
    let (mut members, mut least) = (vec![Vec::new(); nodes], vec![0; nodes]);
    for component in kosaraju_scc(&graph) {
        let mut sorted: Vec<usize> = component.into_iter().map(NodeIndex::index).collect();
        sorted.sort_unstable();
        let first = sorted[0];
        sorted.iter().for_each(|&member| least[member] = first);
        members[first] = sorted;
    }
    let mut edges_out = vec![0usize; nodes];
    for edge in graph.raw_edges() {
        let (from, to) = (least[edge.source().index()], least[edge.target().index()]);
        edges_out[from] += usize::from(from != to);
    }
    let is_ready = |&node: &usize| least[node] == node && edges_out[node] == 0;
    let mut ready: BinaryHeap<Reverse<usize>> = (0..nodes).filter(is_ready).map(Reverse).collect();
    let mut ordered = Vec::new();
    while let Some(Reverse(next)) = ready.pop() {
        for &member in &members[next] {
            let sources = graph.neighbors_directed(NodeIndex::new(member), petgraph::Incoming);
            for from in sources.map(|source| least[source.index()]).filter(|&from| from != next) {
                edges_out[from] -= 1;
                ready.extend((edges_out[from] == 0).then_some(Reverse(from)));
            }
        }
        ordered.push(std::mem::take(&mut members[next]));
    }
    ordered
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_order_of_the_edges_does_not_matter() {
        let edges = [(0, 4), (4, 2), (2, 4), (0, 3), (5, 1), (1, 5), (3, 3)];
        let expected = [vec![1, 5], vec![2, 4], vec![3], vec![0]];
        assert_eq!(super::components(6, edges.into_iter()), expected);
        assert_eq!(super::components(6, edges.into_iter().rev()), expected);
    }
}
