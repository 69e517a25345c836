//! Which nodes each node reaches, as rows of bits. The nodes of a component share one row.

use super::components::Components;
use super::graph::Graph;
use super::node_set::set_bits;
use crate::platform::step;

/// Nodes are numbered by their place among all nodes in ascending order.
pub struct Reach {
    /// Each code's number.
    pub numbers: Vec<u32>,
    /// By number: where its row starts in `bits`.
    starts: Vec<usize>,
    bits: Vec<u64>,
    words: usize,
}

impl Reach {
    /// `nodes` ascend, and `components` has them all.
    pub fn new<K>(graph: &Graph<'_, K>, nodes: &[u32], components: &Components) -> Self {
        let mut numbers = vec![0; nodes.last().map_or(0, |&last| last as usize + 1)];
        (0..).zip(nodes).for_each(|(number, &node)| numbers[node as usize] = number);
        let (order, words) =
            (Vec::from_iter(components.in_topological_order()), nodes.len().div_ceil(64));
        let (mut starts, mut bits) = (vec![0; nodes.len()], vec![0_u64; order.len() * words]);
        for (start, component) in (0..).map(|turn| turn * words).zip(order.iter().rev()) {
            let members = &components.nodes[component.places.clone()];
            members.iter().for_each(|&node| starts[numbers[node as usize] as usize] = start);
            let (finished, row) = bits[..start + words].split_at_mut(start);
            for &target in members.iter().flat_map(|&node| graph.edges(node).targets) {
                let target = numbers[target as usize] as usize;
                // A node that is in the row has brought all that it reaches.
                if row[target / 64] >> (target % 64) & 1 == 0 {
                    row[target / 64] |= 1 << (target % 64);
                    let further = &finished[starts[target]..];
                    step(words.min(further.len()));
                    row.iter_mut().zip(further).for_each(|(word, more)| *word |= more);
                }
            }
        }
        Self { numbers, starts, bits, words }
    }

    fn row(&self, node: usize) -> &[u64] {
        &self.bits[self.starts[node]..][..self.words]
    }

    /// Makes `row` the nodes at the end of a path of one or more edges from `node`, or of any length.
    pub fn list(&self, node: usize, with_empty_path: bool, row: &mut Vec<u32>) {
        row.clear();
        for (index, &word) in self.row(node).iter().enumerate() {
            let own = u64::from(with_empty_path && index == node / 64) << (node % 64);
            row.extend(set_bits(index, word | own).map(|target| target as u32));
        }
    }

    /// How many pairs a path of one or more edges joins.
    pub fn pairs(&self) -> usize {
        let rows = (0..self.starts.len()).flat_map(|node| self.row(node));
        rows.map(|word| word.count_ones() as usize).sum()
    }
}
