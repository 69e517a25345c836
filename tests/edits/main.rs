//! Relations that change between queries: the answers, the work and the memory.

// Only unoptimized builds count steps.
#[cfg(debug_assertions)]
mod growth;
mod memory;
mod model;
mod refusals;
mod results;
#[cfg(feature = "parallel")]
mod threads;

use ajar::Set;

/// Each node has edges to the next three, and to one far away.
fn graph<N: ajar::Key>(nodes: u32, key: impl Fn(u32) -> N) -> Set<(N, N)> {
    let targets = |a: u32| [a + 1, a + 2, a + 3, a * 7919 + 11].map(|b| (a, b % nodes));
    (0..nodes).flat_map(targets).map(|(a, b)| (key(a), key(b))).collect()
}

fn name(node: u32) -> String {
    format!("user{}", node.wrapping_mul(2_654_435_761))
}
