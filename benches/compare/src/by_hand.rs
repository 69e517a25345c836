//! Each workload as loops for that one query and layout: dense ids, sorted rows, marker arrays.

use crate::answer::Answer;
use crate::csr::{Csr, Matrix};
use crate::graph::Graph;
use crate::timing::Trial;
use crate::workload::{POWER_STEPS, Workload};
use std::mem::take;

pub fn trial(workload: Workload, graph: &Graph) -> Trial<'_> {
    let upward = || Csr::new(graph.nodes, &graph.upward);
    let both_ways = || Csr::new(graph.nodes, &graph.both_ways);
    let matrix = || Matrix::new(graph.nodes, &graph.weighted);
    match workload {
        Workload::Triangles => Trial::counting(upward, triangles),
        Workload::Cliques4 => Trial::counting(upward, cliques4),
        Workload::Cycles4 => Trial::counting(both_ways, cycles4),
        Workload::Barbells => Trial::counting(both_ways, barbells),
        Workload::Paths4 => Trial::counting(both_ways, paths4),
        Workload::SumMax => Trial::new(matrix, sum_max, Answer::of_dense),
        Workload::PowerIteration => Trial::new(matrix, power_iteration, Answer::of_dense),
        Workload::MatrixSquare => {
            Trial::new(matrix, square, |product| Answer::of_matrix(product.entries()))
        }
        Workload::PointQueries => Trial::counting(both_ways, |rows| {
            graph.probes().iter().map(|&(u, v)| count_common(rows.row(u), rows.row(v))).sum()
        }),
    }
}

#[inline]
fn set_marks(marks: &mut [u8], nodes: &[u32], mark: u8) {
    for &node in nodes {
        marks[node as usize] = mark;
    }
}

/// How many edges stay among `nodes`. The marks are clear before and after.
#[inline]
fn edges_among(graph: &Csr, nodes: &[u32], marks: &mut [u8]) -> u64 {
    set_marks(marks, nodes, 1);
    let marked = |row: &[u32]| row.iter().map(|&to| u64::from(marks[to as usize])).sum::<u64>();
    let count = nodes.iter().map(|&from| marked(graph.row(from))).sum();
    set_marks(marks, nodes, 0);
    count
}

fn triangles_at_each_node(graph: &Csr) -> impl Iterator<Item = u64> {
    let mut marks = vec![0; graph.nodes().len()];
    graph.nodes().map(move |a| edges_among(graph, graph.row(a), &mut marks))
}

pub fn triangles(upward: &Csr) -> u64 {
    triangles_at_each_node(upward).sum()
}

pub fn cliques4(upward: &Csr) -> u64 {
    let nodes = upward.nodes().len();
    let (mut after_a, mut marks, mut common) = (vec![0; nodes], vec![0; nodes], vec![0; nodes + 1]);
    let mut count = 0;
    for a in upward.nodes() {
        set_marks(&mut after_a, upward.row(a), 1);
        for &b in upward.row(a) {
            let mut length = 0;
            for &c in upward.row(b) {
                common[length] = c;
                length += usize::from(after_a[c as usize]);
            }
            count += edges_among(upward, &common[..length], &mut marks);
        }
        set_marks(&mut after_a, upward.row(a), 0);
    }
    count
}

/// In a symmetric graph, the ways back from `c` to `a` are as many as the ways there.
pub fn cycles4(graph: &Csr) -> u64 {
    let mut ways = vec![0u32; graph.nodes().len()];
    let mut reached = vec![0; ways.len() + 1];
    let mut count = 0;
    for a in graph.nodes() {
        let mut length = 0;
        for &b in graph.row(a) {
            for &c in graph.row(b) {
                reached[length] = c;
                length += usize::from(ways[c as usize] == 0);
                ways[c as usize] += 1;
            }
        }
        for &c in &reached[..length] {
            count += u64::from(take(&mut ways[c as usize])).pow(2);
        }
    }
    count
}

fn sum_over_neighbours(graph: &Csr, counts: &[u64]) -> Vec<u64> {
    graph.nodes().map(|a| graph.row(a).iter().map(|&b| counts[b as usize]).sum()).collect()
}

pub fn barbells(graph: &Csr) -> u64 {
    let ends: Vec<_> = triangles_at_each_node(graph).collect();
    ends.iter().zip(sum_over_neighbours(graph, &ends)).map(|(near, far)| near * far).sum()
}

pub fn paths4(graph: &Csr) -> u64 {
    let degrees: Vec<_> = graph.nodes().map(|a| graph.row(a).len() as u64).collect();
    (0..3).fold(degrees, |walks, _| sum_over_neighbours(graph, &walks)).iter().sum()
}

fn times_vector(matrix: &Matrix, vector: &[f64]) -> Vec<f64> {
    let dot = |a| matrix.row(a).map(|(b, value)| value * vector[b as usize]).sum();
    matrix.shape.nodes().map(dot).collect()
}

pub fn sum_max(matrix: &Matrix) -> Vec<f64> {
    let largest = |b| matrix.row(b).map(|(_, value)| value).fold(0.0, f64::max);
    times_vector(matrix, &matrix.shape.nodes().map(largest).collect::<Vec<_>>())
}

pub fn power_iteration(matrix: &Matrix) -> Vec<f64> {
    let ones = vec![1.0; matrix.shape.nodes().len()];
    (0..POWER_STEPS).fold(ones, |vector, _| times_vector(matrix, &vector))
}

/// Gustavson's product. The values are positive, so 0 marks a cell that the row has not reached.
pub fn square(matrix: &Matrix) -> Matrix {
    let (mut starts, mut targets, mut values) = (vec![0], Vec::new(), Vec::new());
    let mut cells = vec![0.0; matrix.shape.nodes().len()];
    for a in matrix.shape.nodes() {
        for (b, left) in matrix.row(a) {
            for (c, right) in matrix.row(b) {
                if cells[c as usize] == 0.0 {
                    targets.push(c);
                }
                cells[c as usize] += left * right;
            }
        }
        let row = &mut targets[values.len()..];
        row.sort_unstable();
        values.extend(row.iter().map(|&c| take(&mut cells[c as usize])));
        starts.push(targets.len() as u32);
    }
    Matrix { shape: Csr { starts, targets }, values }
}

/// Merges without branches, or searches where one row is far longer.
fn count_common(one: &[u32], other: &[u32]) -> u64 {
    let (short, long) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    if long.len() > 16 * short.len() {
        return short.iter().filter(|node| long.binary_search(node).is_ok()).count() as u64;
    }
    let (mut i, mut j, mut count) = (0, 0, 0);
    while let (Some(a), Some(b)) = (short.get(i), long.get(j)) {
        count += u64::from(a == b);
        i += usize::from(a <= b);
        j += usize::from(a >= b);
    }
    count
}
