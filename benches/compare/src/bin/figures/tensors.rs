//! Sparse and dense tensor algebra against hand-written loops, and `ndarray` where it has the
//! operation. Both sides get their inputs built off the clock.

use crate::dense;
use crate::duel::{Duels, Workload};
use ajar::{LogProb, MinPlus, Relation, ajar};
use compare::algebra::generate::{
    self, Axis, Entries, Random, batch_entries, checksum, table_entries, vector_entries,
};
use compare::algebra::tensors::{self as by_hand, Csf, Csr};

pub fn print() {
    Duels::print("Tensors", WORKLOADS);
}

const WORKLOADS: &[Workload] = &[
    ("transposed-mv", transposed_times_vector),
    ("sparse-dense32", |duels, name, random| sparse_times_dense(duels, name, random, 32)),
    ("sddmm32", sddmm),
    ("masked-product", masked_product),
    ("rectangular", rectangular_product),
    ("gram", gram),
    ("elementwise", elementwise),
    ("tensor-vector", tensor_times_vector),
    ("mttkrp16", mttkrp),
    ("min-plus256", min_plus_product),
    ("chain", chain),
    ("batched32", batched_product),
    ("triangle-sum", triangle_sum),
    ("log-forward64", log_forward),
    ("vector-with-gaps", vector_with_gaps),
    ("bilinear", bilinear),
    ("sparse-dense4", |duels, name, random| sparse_times_dense(duels, name, random, 4)),
    ("dense256", dense::product),
    ("dense-chain200", dense::chain),
    ("dense-vector512", dense::times_vector),
    ("dense-cellwise512", dense::cell_by_cell),
];

pub type Vector = Relation<(u32,), f64>;
pub type Matrix = Relation<(u32, u32), f64>;
type Tensor = Relation<(u32, u32, u32), f64>;

fn both_forms(rows: &Axis, columns: &Axis, entries: Entries) -> (Csr, Matrix) {
    (Csr::new(rows.size(), columns.size(), &entries), entries.into_iter().collect())
}

pub fn sparse(random: &mut Random, rows: &Axis, columns: &Axis, draws: usize) -> (Csr, Matrix) {
    both_forms(rows, columns, generate::matrix(random, rows, columns, draws))
}

fn sparse_tensor(random: &mut Random, shape: [usize; 3], draws: usize) -> (Csf, Tensor) {
    let entries = generate::tensor(random, shape, draws);
    (Csf::new(shape, &entries), entries.into_iter().collect())
}

pub fn dense(random: &mut Random, rows: usize, width: usize) -> (Vec<f64>, Matrix) {
    let values = random.values(rows * width);
    let relation = table_entries(&values, width).collect();
    (values, relation)
}

pub fn vector(random: &mut Random, size: usize) -> (Vec<f64>, Vector) {
    let values = random.values(size);
    let relation = vector_entries(&values).collect();
    (values, relation)
}

pub fn vector_digest(hand: Vec<f64>, query: Vector) -> (f64, f64) {
    (checksum(vector_entries(&hand)), checksum(&query))
}

pub fn dense_digest(width: usize) -> impl Fn(Vec<f64>, Matrix) -> (f64, f64) {
    move |hand, query| (checksum(table_entries(&hand, width)), checksum(&query))
}

fn sparse_digest(hand: Csr, query: Matrix) -> (f64, f64) {
    assert_eq!(hand.entries().count(), query.len());
    (checksum(hand.entries()), checksum(&query))
}

fn transposed_times_vector(duels: &mut Duels, name: &str, random: &mut Random) {
    let [rows, columns] = [100_000; 2].map(|size| Axis::new(random, size));
    let ((matrix, m), (values, x)) =
        (sparse(random, &rows, &columns, 1_000_000), vector(random, rows.size()));
    duels.compare(
        name,
        || by_hand::transposed_times_vector(&matrix, &values),
        || ajar! { sum A : m(A, B), x(A) },
        vector_digest,
    );
}

fn sparse_times_dense(duels: &mut Duels, name: &str, random: &mut Random, width: usize) {
    let [rows, columns] = [20_000; 2].map(|size| Axis::new(random, size));
    let ((matrix, m), (features, x)) =
        (sparse(random, &rows, &columns, 200_000), dense(random, columns.size(), width));
    duels.compare(
        name,
        || by_hand::times_dense(&matrix, &features, width),
        || ajar! { sum J : m(I, J), x(J, K) },
        dense_digest(width),
    );
}

fn sddmm(duels: &mut Duels, name: &str, random: &mut Random) {
    let [rows, columns] = [20_000; 2].map(|size| Axis::new(random, size));
    let (sample, s) = sparse(random, &rows, &columns, 200_000);
    let ((left, u), (right, v)) =
        (dense(random, rows.size(), 32), dense(random, columns.size(), 32));
    duels.compare(
        name,
        || by_hand::sddmm(&sample, &left, &right, 32),
        || ajar! { sum K : s(I, J), u(I, K), v(J, K) },
        sparse_digest,
    );
}

fn masked_product(duels: &mut Duels, name: &str, random: &mut Random) {
    let nodes = Axis::new(random, 20_000);
    let [(pattern, mask), (left, a), (right, b)] =
        [150_000; 3].map(|draws| sparse(random, &nodes, &nodes, draws));
    let mask = mask.keys();
    duels.compare(
        name,
        || by_hand::masked_product(&pattern, &left, &right),
        || ajar! { sum J : mask(I, K), a(I, J), b(J, K) },
        sparse_digest,
    );
}

fn rectangular_product(duels: &mut Duels, name: &str, random: &mut Random) {
    let [rows, inner, columns] = [10_000, 30_000, 20_000].map(|size| Axis::new(random, size));
    let ((left, a), (right, b)) =
        (sparse(random, &rows, &inner, 50_000), sparse(random, &inner, &columns, 80_000));
    duels.compare(
        name,
        || by_hand::product(&left, &right),
        || ajar! { sum J : a(I, J), b(J, K) },
        sparse_digest,
    );
}

/// A-transpose times A. The relation keeps its second trie, so the hand keeps the transpose too.
fn gram(duels: &mut Duels, name: &str, random: &mut Random) {
    let [rows, columns] = [30_000, 5_000].map(|size| Axis::new(random, size));
    let (matrix, a) = sparse(random, &rows, &columns, 80_000);
    let transposed = matrix.transposed();
    duels.compare(
        name,
        || by_hand::product(&transposed, &matrix),
        || ajar! { sum I : a(I, J), a(I, K) },
        sparse_digest,
    );
}

/// The matrices share about a quarter of their keys.
fn elementwise(duels: &mut Duels, name: &str, random: &mut Random) {
    let [rows, columns] = [50_000; 2].map(|size| Axis::new(random, size));
    let (left, a) = sparse(random, &rows, &columns, 500_000);
    let others = generate::matrix(random, &rows, &columns, 375_000);
    let keys =
        left.entries().filter(|_| random.below(4) == 0).chain(others).map(|(key, _)| key).collect();
    let (right, b) = both_forms(&rows, &columns, random.entries(keys));
    duels.compare(
        name,
        || by_hand::elementwise(&left, &right),
        || ajar! { a(I, J), b(I, J) },
        sparse_digest,
    );
}

fn tensor_times_vector(duels: &mut Duels, name: &str, random: &mut Random) {
    let ((tensor, t), (values, x)) =
        (sparse_tensor(random, [1_000, 500, 5_000], 600_000), vector(random, 5_000));
    duels.compare(
        name,
        || by_hand::tensor_times_vector(&tensor, &values),
        || ajar! { sum K : t(I, J, K), x(K) },
        sparse_digest,
    );
}

fn mttkrp(duels: &mut Duels, name: &str, random: &mut Random) {
    let (tensor, t) = sparse_tensor(random, [1_000, 500, 5_000], 300_000);
    let ((by_j, b), (by_k, c)) = (dense(random, 500, 16), dense(random, 5_000, 16));
    duels.compare(
        name,
        || by_hand::mttkrp(&tensor, &by_j, &by_k, 16),
        || ajar! { sum J, K : t(I, J, K), b(J, R), c(K, R) },
        dense_digest(16),
    );
}

fn min_plus_product(duels: &mut Duels, name: &str, random: &mut Random) {
    let [(left, a), (right, b)] = [256; 2].map(|side| dense(random, side, side));
    let (a, b) = (a.map(MinPlus), b.map(MinPlus));
    duels.compare(
        name,
        || by_hand::min_plus_product(&left, &right, 256),
        || ajar! { min K : a(I, K), b(K, J) },
        |hand, query| dense_digest(256)(hand, query.map(|cost| cost.0)),
    );
}

fn chain(duels: &mut Duels, name: &str, random: &mut Random) {
    let [rows, inner, columns] = [50_000; 3].map(|size| Axis::new(random, size));
    let ((left, a), (right, b)) =
        (sparse(random, &rows, &inner, 500_000), sparse(random, &inner, &columns, 500_000));
    let (values, x) = vector(random, columns.size());
    duels.compare(
        name,
        || by_hand::times_vector(&left, &by_hand::times_vector(&right, &values)),
        || ajar! { sum J, K : a(I, J), b(J, K), x(K) },
        vector_digest,
    );
}

/// 256 products of 32 by 32 matrices: `nik,nkj->nij`.
fn batched_product(duels: &mut Duels, name: &str, random: &mut Random) {
    let [left, right] = [256 * 32 * 32; 2].map(|cells| random.values(cells));
    let [a, b]: [Tensor; 2] = [&left, &right].map(|values| batch_entries(values, 32).collect());
    duels.compare(
        name,
        || by_hand::dense_products(&left, &right, 32),
        || ajar! { sum K : a(N, I, K), b(N, K, J) },
        |hand, query| (checksum(batch_entries(&hand, 32)), checksum(&query)),
    );
}

/// Over three different directed graphs, so that neither side can orient the edges by degree.
fn triangle_sum(duels: &mut Duels, name: &str, random: &mut Random) {
    let nodes = Axis::new(random, 20_000);
    let [(first, r), (second, s), (closing, t)] =
        [150_000; 3].map(|draws| sparse(random, &nodes, &nodes, draws));
    duels.compare(
        name,
        || by_hand::triangle_sum(&first, &second, &closing),
        || ajar! { sum A, B, C : r(A, B), s(B, C), t(A, C) },
        |hand, query| (hand, query),
    );
}

/// 300 steps over 64 states and 16 symbols.
fn log_forward(duels: &mut Duels, name: &str, random: &mut Random) {
    let logarithms = |chances: Vec<f64>| -> Vec<f64> { chances.into_iter().map(f64::ln).collect() };
    let [prior, transition, emission] =
        [1, 64, 16].map(|rows| logarithms(random.stochastic(rows, 64)));
    let [step, emit] = [&transition, &emission]
        .map(|table| Matrix::from_iter(table_entries(table, 64)).map(LogProb));
    let (start, seen) =
        (Vector::from_iter(vector_entries(&prior)).map(LogProb), random.picks(300, 16));
    duels.compare(
        name,
        || {
            seen.iter().fold(prior.clone(), |forward, &symbol| {
                by_hand::log_forward_step(
                    &forward,
                    &transition,
                    &emission[symbol as usize * 64..][..64],
                )
            })
        },
        || {
            seen.iter().fold(
                start.clone(),
                |forward, &symbol| ajar! { sum P : forward(P), step(P, S), emit(symbol, S) },
            )
        },
        |hand, query| vector_digest(hand, query.map(|chance| chance.0)),
    );
}

/// The hand keeps zeros where the query's vector has no key.
fn vector_with_gaps(duels: &mut Duels, name: &str, random: &mut Random) {
    let nodes = Axis::new(random, 50_000);
    let (matrix, m) = sparse(random, &nodes, &nodes, 500_000);
    let mut values = random.values(nodes.size());
    values.iter_mut().step_by(7).for_each(|value| *value = 0.0);
    let x: Vector = vector_entries(&values).filter(|&(_, value)| value > 0.0).collect();
    duels.compare(
        name,
        || by_hand::times_vector(&matrix, &values),
        || ajar! { sum B : m(A, B), x(B) },
        vector_digest,
    );
}

fn bilinear(duels: &mut Duels, name: &str, random: &mut Random) {
    let nodes = Axis::new(random, 50_000);
    let (matrix, m) = sparse(random, &nodes, &nodes, 500_000);
    let [(left, x), (right, y)] = [nodes.size(); 2].map(|size| vector(random, size));
    let row = |a: usize| matrix.row(a).map(|(b, value)| value * right[b]).sum::<f64>();
    duels.compare(
        name,
        || left.iter().enumerate().map(|(a, scale)| scale * row(a)).sum(),
        || ajar! { sum A, B : x(A), m(A, B), y(B) },
        |hand, query| (hand, query),
    );
}
