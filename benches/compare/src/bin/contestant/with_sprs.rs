//! The workloads as sparse linear algebra. With no masked product, cliques are dot products of rows.

use compare::answer::Answer;
use compare::graph::{Edge, Graph};
use compare::timing::Trial;
use compare::workload::{POWER_STEPS, Workload};
use sprs::prod::mul_acc_mat_vec_csr;
use sprs::smmp::{ThreadingStrategy, set_thread_threading_strategy};
use sprs::vec::SparseIterTools;
use sprs::{CsMatI, CsVecI, CsVecViewI, TriMatI};
use std::ops::Add;

type Matrix<Value> = CsMatI<Value, u32>;

pub fn trial(workload: Workload, graph: &Graph, threads: usize) -> Option<Trial<'_>> {
    set_thread_threading_strategy(ThreadingStrategy::Fixed(threads));
    let ones = |edges: &[Edge]| compress(graph.nodes, edges.iter().map(|&edge| (edge, 1)));
    let upward = move || ones(&graph.upward);
    let matrix = || compress(graph.nodes, graph.weighted.iter().copied());
    Some(match workload {
        Workload::Triangles => Trial::counting(upward, triangles),
        Workload::Cliques4 => Trial::counting(upward, cliques4),
        Workload::Cycles4 => Trial::counting(move || ones(&graph.both_ways), cycles4),
        Workload::SumMax => Trial::new(matrix, sum_max, Answer::of_dense),
        Workload::PowerIteration => Trial::new(matrix, power_iteration, Answer::of_dense),
        Workload::MatrixSquare => Trial::new(
            matrix,
            |m| m * m,
            |square: Matrix<f64>| Answer::of_matrix(square.iter().map(|(&value, at)| (at, value))),
        ),
        _ => return None,
    })
}

fn compress<Value: Clone + Add<Output = Value>>(
    nodes: usize,
    entries: impl Iterator<Item = (Edge, Value)>,
) -> Matrix<Value> {
    let ((rows, columns), values) = entries.unzip();
    TriMatI::from_triplets((nodes, nodes), rows, columns, values).to_csr()
}

fn row(matrix: &Matrix<u32>, node: usize) -> CsVecViewI<'_, u32, u32> {
    matrix.outer_view(node).expect("every node has a row")
}

fn edges_among(upward: &Matrix<u32>, nodes: CsVecViewI<u32, u32>) -> u64 {
    nodes.iter().map(|(node, _)| u64::from(nodes.dot_acc::<_, _, u32>(row(upward, node)))).sum()
}

fn triangles(upward: &Matrix<u32>) -> u64 {
    upward.outer_iterator().map(|after_a| edges_among(upward, after_a)).sum()
}

fn cliques4(upward: &Matrix<u32>) -> u64 {
    let mut common = CsVecI::empty(upward.cols());
    let on_edge = |(_, (a, b)): (_, Edge)| {
        let (after_a, after_b) = (row(upward, a as usize), row(upward, b as usize));
        common.clear();
        after_a.iter().nnz_zip(after_b.iter()).for_each(|(c, _, _)| common.append(c, 1));
        edges_among(upward, common.view())
    };
    upward.iter().map(on_edge).sum()
}

fn cycles4(graph: &Matrix<u32>) -> u64 {
    let ways: Matrix<u32> = graph * graph;
    ways.data().iter().map(|&ways| u64::from(ways).pow(2)).sum()
}

fn times_vector(matrix: &Matrix<f64>, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; matrix.rows()];
    mul_acc_mat_vec_csr(matrix.view(), vector, &mut product[..]);
    product
}

fn sum_max(matrix: &Matrix<f64>) -> Vec<f64> {
    let maxima = matrix.outer_iterator().map(|row| row.data().iter().copied().fold(0.0, f64::max));
    times_vector(matrix, &maxima.collect::<Vec<_>>())
}

fn power_iteration(matrix: &Matrix<f64>) -> Vec<f64> {
    (0..POWER_STEPS).fold(vec![1.0; matrix.cols()], |vector, _| times_vector(matrix, &vector))
}
