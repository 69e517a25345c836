//! Dense matrices against `ndarray`.

use crate::duel::Duels;
use crate::tensors::{Matrix, dense, dense_digest, vector, vector_digest};
use ajar::ajar;
use compare::algebra::generate::Random;
use ndarray::{Array1, Array2};

fn square(random: &mut Random, side: usize) -> (Array2<f64>, Matrix) {
    let (values, relation) = dense(random, side, side);
    (Array2::from_shape_vec((side, side), values).expect("it has so many cells"), relation)
}

fn digest(library: Array2<f64>, query: Matrix) -> (f64, f64) {
    dense_digest(library.ncols())(library.into_iter().collect(), query)
}

pub fn product(duels: &mut Duels, name: &str, random: &mut Random) {
    let [(left, a), (right, b)] = [256; 2].map(|side| square(random, side));
    duels.compare(name, || left.dot(&right), || ajar! { sum K : a(I, K), b(K, J) }, digest);
}

pub fn chain(duels: &mut Duels, name: &str, random: &mut Random) {
    let [(first, a), (second, b), (third, c)] = [200; 3].map(|side| square(random, side));
    let query = || ajar! { sum J, K : a(I, J), b(J, K), c(K, L) };
    duels.compare(name, || first.dot(&second).dot(&third), query, digest);
}

pub fn times_vector(duels: &mut Duels, name: &str, random: &mut Random) {
    let ((matrix, a), (values, x)) = (square(random, 512), vector(random, 512));
    let values = Array1::from(values);
    let digest = |library: Array1<f64>, query| vector_digest(library.to_vec(), query);
    duels.compare(name, || matrix.dot(&values), || ajar! { sum J : a(I, J), x(J) }, digest);
}

pub fn cell_by_cell(duels: &mut Duels, name: &str, random: &mut Random) {
    let [(left, a), (right, b)] = [512; 2].map(|side| square(random, side));
    duels.compare(name, || &left * &right, || ajar! { a(I, J), b(I, J) }, digest);
}
