//! Each kernel against its definition, on seeded data of every awkward size.

use super::best_rows::best_plainly;
use super::dot::dot_plainly;
use super::product::multiply_plainly;
use super::sum_rows::sum_plainly;
use super::*;
use crate::error::Fault;
use crate::platform::Budget;
use crate::semiring::Unit;
use crate::{LogProb, Max, MaxPlus, Min, MinPlus, Modular, Sum};
use std::fmt::Debug;

const WIDTHS: [usize; 16] = [0, 1, 3, 4, 5, 7, 8, 9, 13, 16, 17, 31, 32, 33, 50, 128];
const WRITES: [Write; 2] = [Write::Replace, Write::Combine];

/// Draws annotations from a function of a number below 100.
struct Data<K> {
    state: u64,
    value: fn(u32) -> K,
    agree: fn(&K, &K) -> bool,
}

impl<K: Semiring + Debug> Data<K> {
    fn exact(value: fn(u32) -> K) -> Self
    where
        K: PartialEq,
    {
        Self { state: 1, value, agree: K::eq }
    }

    fn below(&mut self, bound: usize) -> u32 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 33) as u32 % bound as u32
    }

    fn cells(&mut self, count: usize) -> Vec<K> {
        (0..count).map(|_| (self.value)(self.below(100))).collect()
    }

    fn picks(&mut self, count: usize, bound: usize) -> Vec<u32> {
        (0..count).map(|_| self.below(bound)).collect()
    }

    #[track_caller]
    fn assert(&self, got: &[K], expected: &[K]) {
        assert_eq!(got.len(), expected.len());
        for (place, (got, expected)) in got.iter().zip(expected).enumerate() {
            assert!((self.agree)(got, expected), "{got:?} for {expected:?} at {place}");
        }
    }
}

fn product<K: Semiring>(factors: &[&K]) -> K {
    factors.iter().fold(K::one(), |product, factor| product.times(factor).unwrap())
}

fn total<K: Semiring, O: Operator<K>>(old: &K, write: Write, terms: impl Iterator<Item = K>) -> K {
    let terms = (write == Write::Combine).then(|| old.clone()).into_iter().chain(terms);
    terms.reduce(|sum, term| O::combine(&sum, &term).unwrap()).unwrap_or_else(empty_sum::<K, O>)
}

fn check_products<K: Semiring + Debug, O: Operator<K>>(data: &mut Data<K>, sizes: &[[usize; 3]]) {
    for (turn, &[rows, depth, columns]) in
        (0..4).flat_map(|turn| sizes.iter().map(move |s| (turn, s)))
    {
        let (a, b) = (data.cells(rows * depth), data.cells(depth * columns));
        let view = |cells, rows, columns, transposed| match transposed {
            true => Matrix::new(cells, columns, rows).transposed(),
            false => Matrix::new(cells, rows, columns),
        };
        let (left, right) =
            (view(&a, rows, depth, turn % 2 == 1), view(&b, depth, columns, turn > 1));
        let (write, stride) = (WRITES[data.below(2) as usize], columns + data.below(3) as usize);
        let mut out = data.cells(rows * stride);
        let (mut expected, mut twin) = (out.clone(), out.clone());
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            let terms = (0..depth).map(|k| product(&[left.cell(row, k), right.cell(k, column)]));
            expected[row * stride + column] =
                total::<K, O>(&out[row * stride + column], write, terms);
        }
        let target = MatrixMut { cells: &mut out, stride };
        matrix_product::<K, O>(target, left, right, write, &Budget::UNLIMITED).unwrap();
        data.assert(&out, &expected);
        if turn == 0 && depth > 0 {
            multiply_plainly::<K, O>(MatrixMut { cells: &mut twin, stride }, left, right, write)
                .unwrap();
            data.assert(&twin, &expected);
        }
    }
}

fn check_rows<K: Semiring + Debug, O: Operator<K>>(data: &mut Data<K>) {
    for (width, write) in WIDTHS.into_iter().flat_map(|width| WRITES.map(|write| (width, write))) {
        for count in [0, 1, 9] {
            let (inner, outer) = (data.cells(6 * width), data.cells(3 * width));
            let (picks, groups) = (data.picks(count, 6), data.picks(count, 3));
            let (scales, old) = (data.cells(count), data.cells(width));
            let cell =
                |i: usize, j: usize| product(&[&scales[i], &inner[picks[i] as usize * width + j]]);
            let second = |i: usize| &outer[groups[i] as usize * width..][..width];
            let grouped = |i: usize, j: usize| product(&[&cell(i, j), &second(i)[j]]);
            let sums = |cell: &dyn Fn(usize, usize) -> K| -> Vec<K> {
                let sum = |j| total::<K, O>(&old[j], write, (0..count).map(|i| cell(i, j)));
                (0..width).map(sum).collect()
            };
            let terms = picked_rows(&inner, width, picks.iter().copied(), &scales);
            let pairs = terms.clone().enumerate().map(|(i, Term { key, scale, rows: [first] })| {
                Term { key, scale, rows: [first, second(i)] }
            });
            let [mut flat, mut twin, mut nested] = [(); 3].map(|()| old.clone());
            sum_rows::<K, O, 1>(&mut flat, terms.clone(), write).unwrap();
            sum_plainly::<K, O, 1>(&mut twin, 0, &terms, write).unwrap();
            sum_rows::<K, O, 2>(&mut nested, pairs.clone(), write).unwrap();
            data.assert(&flat, &sums(&cell));
            data.assert(&twin, &flat);
            data.assert(&nested, &sums(&grouped));

            // An empty sum may be no value to multiply.
            let mut dots = data.cells(if width == 0 { 0 } else { count });
            let sum = |(i, old)| total::<K, O>(old, write, (0..width).map(|j| grouped(i, j)));
            let expected: Vec<K> = dots.iter().enumerate().map(sum).collect();
            dot_each::<K, O, 2>(&mut dots, pairs, write).unwrap();
            data.assert(&dots, &expected);
        }
    }
}

fn check_dots<K: Semiring + Debug, O: Operator<K>, const N: usize>(data: &mut Data<K>) {
    for length in WIDTHS.into_iter().chain([2_500]) {
        let cells = [(); N].map(|()| data.cells(length));
        let rows = cells.each_ref().map(Vec::as_slice);
        let terms = (0..length).map(|j| product(&rows.map(|row| &row[j])));
        let expected = total::<K, O>(&K::zero(), Write::Replace, terms);
        let got = [dot::<K, O, N>(rows).unwrap(), dot_plainly::<K, O, N>(rows).unwrap()];
        data.assert(&got, &[expected.clone(), expected]);
    }
}

fn check<K: Semiring + Debug, O: Operator<K>>(mut data: Data<K>) {
    let mut sizes = vec![[0, 3, 2], [2, 0, 3], [1, 1, 1], [4, 4, 4], [131, 3, 9], [5, 260, 37]];
    sizes.extend(
        WIDTHS.map(|columns| [1 + data.below(9) as usize, 1 + data.below(9) as usize, columns]),
    );
    check_products::<K, O>(&mut data, &sizes);
    check_rows::<K, O>(&mut data);
    check_dots::<K, O, 1>(&mut data);
    check_dots::<K, O, 3>(&mut data);
}

/// An operator without an identity.
struct Or;

impl Operator<bool> for Or {
    fn combine(left: &bool, right: &bool) -> Option<bool> {
        Some(left | right)
    }
}

#[test]
fn floats() {
    check::<f64, Sum>(Data::exact(|n| f64::from(n) - 30.0));
    check::<f32, Sum>(Data::exact(|n| (n % 8) as f32));
    check::<f64, Min>(Data::exact(f64::from));
}

#[test]
fn integers() {
    check::<i32, Sum>(Data::exact(|n| n as i32 % 20 - 9));
    check::<u64, Max>(Data::exact(u64::from));
    check::<i128, Sum>(Data::exact(|n| i128::from(n) - 50));
    check::<Modular<7>, Sum>(Data::exact(|n| Modular::new(n.into())));
    check::<bool, Or>(Data::exact(|n| n < 30));
}

#[test]
fn costs_and_scores_with_infinities() {
    check::<MinPlus<u32>, Min>(Data::exact(|n| MinPlus(if n < 40 { u32::MAX } else { n })));
    check::<MaxPlus<i64>, Sum>(Data::exact(|n| {
        MaxPlus(if n < 40 { i64::MIN } else { i64::from(n) - 70 })
    }));
    check::<MinPlus<f32>, Sum>(Data::exact(|n| {
        MinPlus(if n < 40 { f32::INFINITY } else { n as f32 })
    }));
}

#[test]
fn logarithms_near_and_far_apart() {
    let agree = |a: &LogProb, b: &LogProb| a == b || (a.0 - b.0).abs() < 1e-13 * b.0.abs().max(1.0);
    let values: [fn(u32) -> LogProb; 4] = [
        |n| LogProb(f64::from(n) / -7.0),
        |n| LogProb(f64::from(n) * -93.7 + 2_000.0),
        |n| LogProb(if n < 70 { f64::NEG_INFINITY } else { f64::from(n) / -9.0 }),
        |n| LogProb(if n < 3 { f64::INFINITY } else { f64::from(n) / -9.0 }),
    ];
    for value in values {
        check::<LogProb, Sum>(Data { state: 1, value, agree });
    }
}

#[test]
fn a_logarithm_that_is_not_a_number_shows_in_its_sum() {
    let mut row = [LogProb(f64::NEG_INFINITY); 9];
    row[2] = LogProb(f64::NAN);
    assert!(dot::<_, Sum, 1>([&row]).unwrap().0.is_nan());
    let mut out = [LogProb(0.0); 9];
    sum_rows::<_, Sum, 1>(&mut out, picked_rows(&row, 9, 0..1, &[Unit]), Write::Combine).unwrap();
    assert!(out[2].0.is_nan() && out[3] == LogProb(0.0), "{out:?}");
}

#[test]
fn the_library_agrees_with_the_plain_loop() {
    let sizes = [[3, 1_100, 5], [1, 1_030, 1]];
    check_products::<f64, Sum>(&mut Data::exact(f64::from), &sizes);
    check_products::<f32, Sum>(&mut Data::exact(|n| (n % 8) as f32), &sizes);
}

#[test]
#[should_panic = "larger than its slice"]
fn the_library_gets_no_matrix_that_leaves_its_slice() {
    let operand = Matrix::new(&[1.0; 8], 3, 3);
    library::doubles(MatrixMut { cells: &mut [0.0; 9], stride: 3 }, [operand; 2], Write::Replace);
}

/// What each kernel makes of a sum of the products of `scales` and `cells`.
fn by_each_kernel<K: Semiring>(scales: [K; 2], cells: [K; 2]) -> [Result<K, Fault>; 3] {
    let rows = [vec![cells[0].clone(); 8], vec![cells[1].clone(); 8]].concat();
    let mut out = vec![K::zero(); 8];
    let summed =
        sum_rows::<K, Sum, 1>(&mut out, picked_rows(&rows, 8, 0..2, &scales), Write::Replace);
    let summed = summed.map(|()| out[7].clone());
    let (left, right) = (Matrix::new(&scales, 1, 2), Matrix::new(&rows, 2, 8));
    let target = MatrixMut { cells: &mut out, stride: 8 };
    let multiplied =
        matrix_product::<K, Sum>(target, left, right, Write::Replace, &Budget::UNLIMITED);
    [summed, multiplied.map(|()| out[7].clone()), dot::<K, Sum, 2>([&scales, &cells])]
}

fn check_edges<K: Semiring + PartialEq + Debug>(values: &[K]) {
    let pairs = || values.iter().flat_map(|a| values.iter().map(move |b| [a.clone(), b.clone()]));
    for (scales, cells) in
        pairs().flat_map(|scales| pairs().map(move |cells| (scales.clone(), cells)))
    {
        let exact = || scales[0].times(&cells[0])?.plus(&scales[1].times(&cells[1])?);
        let expected = [(); 3].map(|()| exact().ok_or(Fault::Overflow));
        assert_eq!(by_each_kernel(scales.clone(), cells.clone()), expected, "{scales:?} {cells:?}");
    }
}

#[test]
fn overflow_is_reported_exactly_where_it_happens() {
    check_edges::<i8>(&[-128, -127, -64, -8, -1, 0, 1, 8, 64, 127]);
    check_edges::<u64>(&[0, 1, 2, 1 << 32, 1 << 63, u64::MAX]);
    check_edges(&[0, 1, 127, 128, 254, 255].map(MinPlus::<u8>));
    check_edges(&[-128, -127, -64, -1, 0, 63, 64, 126, 127].map(MinPlus::<i8>));
    check_edges(&[-128, -127, -64, -1, 0, 63, 64, 127].map(MaxPlus::<i8>));
}

fn check_best<K: Semiring + PartialEq + Debug, O: Operator<K>>(mut data: Data<K>) {
    for (width, write) in WIDTHS.into_iter().flat_map(|width| WRITES.map(|write| (width, write))) {
        for count in [0, 1, 2, 9] {
            let (cells, picks) = (data.cells(20 * width), data.picks(count, 20));
            let (scales, old) = (data.cells(count), data.cells(width));
            let best = |j: usize| {
                let term =
                    |(&pick, scale)| (product(&[scale, &cells[pick as usize * width + j]]), pick);
                let terms: Vec<(K, u32)> = picks.iter().zip(&scales).map(term).collect();
                let best = total::<K, O>(&old[j], write, terms.iter().map(|term| term.0.clone()));
                let is_kept = write == Write::Combine && best == old[j];
                terms.into_iter().find(|term| term.0 == best && !is_kept).unwrap_or((best, 77))
            };
            let expected: (Vec<K>, Vec<u32>) = (0..width).map(best).unzip();
            let terms = picked_rows(&cells, width, picks.iter().copied(), &scales);
            let [mut got, mut twin] = [(); 2].map(|()| (old.clone(), vec![77; width]));
            best_rows::<K, O, 1>(&mut got.0, &mut got.1, terms.clone(), write).unwrap();
            best_plainly::<K, O, 1>(&mut twin.0, &mut twin.1, &terms, write).unwrap();
            assert_eq!([&got, &twin], [&expected; 2]);
        }
    }
}

#[test]
fn the_first_best_row_is_the_witness() {
    check_best::<MinPlus<f64>, Min>(Data::exact(|n| {
        MinPlus([0.0, 1.0, f64::INFINITY][n as usize % 3])
    }));
    check_best::<u32, Max>(Data::exact(|n| n % 3));
    // Each product fits, though the bound on them does not.
    check_best::<MinPlus<i8>, Min>(Data::exact(|n| MinPlus([-64, 0, 63][n as usize % 3])));
}

#[test]
fn long_sums_of_singles_do_not_drift() {
    let cells = vec![0.1_f32; 1 << 21];
    let is_close =
        |sum: f32, count: usize| (f64::from(sum) / (0.1 * count as f64) - 1.0).abs() < 2e-5;
    assert!(is_close(dot::<f32, Sum, 1>([&cells]).unwrap(), cells.len()));
    for width in [2, 8] {
        let (mut out, count) = (vec![0.0; width], 200_001);
        let scales = vec![Unit; count];
        sum_rows::<f32, Sum, 1>(
            &mut out,
            picked_rows(&cells, width, 0..count as u32, &scales),
            Write::Replace,
        )
        .unwrap();
        assert!(out.iter().all(|&sum| is_close(sum, count)), "{out:?}");
    }
}

#[test]
fn copies_of_an_operand_count_against_the_cap() {
    let (cells, mut out) = ([1_u32; 400], [0; 400]);
    let operand = Matrix::new(&cells, 20, 20).transposed();
    let target = MatrixMut { cells: &mut out, stride: 20 };
    let outcome =
        matrix_product::<_, Sum>(target, operand, operand, Write::Replace, &Budget::capped(999));
    assert_eq!(outcome, Err(Fault::OverCap));
}
