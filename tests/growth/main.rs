//! How work and memory grow with the input, counted in steps and allocations and never in time.

mod memory;
// Only unoptimized builds count steps.
#[cfg(debug_assertions)]
mod steps;

use ajar::Set;

type Graph = Set<(u32, u32)>;

fn undirected(edges: impl IntoIterator<Item = (u32, u32)>) -> Graph {
    edges.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect()
}

/// Each node is joined to the next three, and to one far away.
fn sparse(nodes: u32) -> Graph {
    let far = |node: u32| (u64::from(node) * 7919 % u64::from(nodes)) as u32;
    let edges = (0..nodes).flat_map(|a| [a + 1, a + 2, a + 3, far(a)].map(|b| (a, b % nodes)));
    undirected(edges.filter(|(a, b)| a != b))
}
