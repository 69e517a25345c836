//! Products of atoms, at sizes that reach the plain loops, each dense kernel, and the tries.

use crate::oracle::{MAX, MIN, SUM, brute, cell, cells, matrix, rows, total, vector};
use ajar::{LogProb, MinPlus, Relation, ajar};
use fastrand::Rng;

/// `a` has `n` rows and `w` columns, `b` has `w` of each, and `x` and `y` have `w` and `n` cells. The
/// closures look their cells up.
macro_rules! check_products {
    ([$a:ident, $b:ident, $x:ident, $y:ident], [$n:expr, $w:expr], $row:ident, $lookups:expr) => {{
        let ((a, b, x, y), [n, w]) = ($lookups, [$n, $w]);
        let expected = brute([n, w, w], &[SUM], |[i, j, k]| Some(a(i, k)? * b(k, j)?));
        assert_eq!(rows(&ajar! { sum K : $a(I, K), $b(K, J) }), expected);
        let expected = brute([w, n], &[SUM], |[s, p]| Some(y(p)? * a(p, s)? * b($row, s)?));
        assert_eq!(rows(&ajar! { sum P : $y(P), $a(P, S), $b(&$row, S) }), expected);
        let expected = brute([n, w, w], &[SUM, SUM], |[i, k, l]| Some(a(i, k)? * b(k, l)? * x(l)?));
        assert_eq!(rows(&ajar! { sum K, L : $a(I, K), $b(K, L), $x(L) }), expected);
        let expected = brute([w, n, w], &[MAX], |[j, i, k]| Some(a(i, k)? * b(j, k)?));
        assert_eq!(rows(&ajar! { (J, I) = max K : $a(I, K), $b(J, K) }), expected);
        let expected = brute([n, w], &[MIN, SUM], |[i, j]| Some(a(i, j)? * b(j, j)? * y(i)?));
        assert_eq!(ajar! { min I, sum J : $a(I, J), $b(J, J), $y(I) }, total(&expected));
        let expected = brute([n, w], &[SUM, SUM], |[i, j]| Some(a(i, j)? * a(i, j)?));
        assert_eq!(ajar! { sum I, J : $a(I, J), $a(I, J) }, total(&expected));
        let expected = brute([n, w, w], &[SUM], |[i, j, k]| Some(a(i, j)? * x(k)? * y(i)?));
        assert_eq!(rows(&ajar! { sum K : $a(I, J), $x(K), $y(I) }), expected);
        let united = |cells: &[Option<i64>]| cells.iter().flatten().copied().reduce(SUM);
        let expected = brute([w, w], &[], |[j, k]| united(&[b(j, k), b(k, j)]));
        assert_eq!(rows(&ajar! { $b(J, K) + $b(K, J) }), expected);
        let term = |[i, k, j]: [usize; 3]| Some(a(i, j)? * united(&[b(j, k), b(k, j), b(j, k)])?);
        let found = ajar! { max K, sum J : $a(I, J), $b(J, K) + $b(K, J) + $b(J, K) };
        assert_eq!(rows(&found), brute([n, w, w], &[MAX, SUM], term));

        let (start, end) = ($row / 2, $row + 1);
        let term = |[i, j]: [usize; 2]| Some(a(i, j).filter(|_| i >= start && j < end)? * x(j)?);
        let (expected, mut place) = (brute([n, w], &[SUM], term), vec![-1; n + $row % 2]);
        ajar! { #[into(&mut place)] sum J in 0..end : I in start..n, $a(I, J), $x(J) };
        assert_eq!(place, cells(&expected, &[place.len()]));
        let mut place = Relation::from([((0, 0), 7)]);
        for _ in 0..2 {
            ajar! { #[into(&mut place)] (J, I) = $a(I, J), $x(J) };
            assert_eq!(rows(&place), brute([w, n], &[], |[j, i]| Some(a(i, j)? * x(j)?)));
            place.update(|_, value| *value += 1);
        }
    }};
}

fn check_arrays<const W: usize>(random: &mut Rng, height: usize) {
    let (least, row) = (random.i64(-1..=0), random.usize(..=W));
    let (tall, square) = (matrix::<W>(random, height, least), matrix::<W>(random, W, least));
    let (wide, long) = (vector(random, W, least), vector(random, height, least));
    let lookups = (
        |i, j| cell(&tall, i, j),
        |i, j| cell(&square, i, j),
        |i: usize| wide.get(i).copied(),
        |i: usize| long.get(i).copied(),
    );
    check_products!([tall, square, wide, long], [height, W], row, lookups);
}

#[test]
fn arrays_agree_with_brute_force() {
    let random = &mut Rng::with_seed(1);
    for height in [0, 1, 2, 3, 3, 5, 17, 100] {
        check_arrays::<3>(random, height);
        check_arrays::<13>(random, height.min(30));
    }
}

/// All keys of a matrix, or nearly: one may be missing, removed later, or far out.
fn nearly_dense(random: &mut Rng, height: usize, width: usize) -> Relation<(usize, usize), i64> {
    let (flaw, odd) = (random.usize(..16), (random.usize(..height), random.usize(..width)));
    let keys = (0..height * width).map(|at| (at / width, at % width));
    let keys = keys.filter(|&key| flaw != 0 || key != odd);
    let mut relation: Relation<_, i64> =
        keys.map(|key| (key, random.i64(-i64::from(flaw == 1)..9))).collect();
    match flaw {
        2 => drop(relation.remove(&odd)),
        3 => drop(relation.insert((height, odd.1), 5)),
        _ => {}
    }
    relation
}

#[test]
fn small_relations_agree_with_brute_force() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..150 {
        let (height, width, row) = (random.usize(1..6), random.usize(1..6), random.usize(..5));
        let (tall, square) =
            (nearly_dense(random, height, width), nearly_dense(random, width, width));
        let [wide, long]: [Relation<_, i64>; 2] = [width, height].map(|length| {
            nearly_dense(random, length, 1).iter().map(|((i, _), value)| ((i,), value)).collect()
        });
        let lookups = (
            |i, j| tall.get(&(i, j)),
            |i, j| square.get(&(i, j)),
            |i| wide.get(&(i,)),
            |i| long.get(&(i,)),
        );
        check_products!([tall, square, wide, long], [height + 1, width + 1], row, lookups);
    }
}

#[test]
fn other_semirings_take_the_same_loops() {
    let costs = [[1, 9], [4, 2]].map(|row| row.map(MinPlus));
    let mut two_steps = [[MinPlus(0_u32); 2]; 3];
    ajar! { #[into(&mut two_steps)] sum K : costs(I, K), costs(K, J) };
    assert_eq!(two_steps.map(|row| row.map(|cost| cost.0)), [[2, 10], [5, 4], [u32::MAX; 2]]);

    let chances = [0.5_f64, 0.25, 0.125].map(|chance| LogProb(chance.ln()));
    assert!((ajar! { sum I : chances(I) }.0.exp() - 0.875).abs() < 1e-12);

    let cube = [[[1, 2], [3, 4]], [[5, 6], [7, 8]]];
    assert_eq!(ajar! { sum I, J : cube(I, J) }, [16, 20]);
}

#[test]
fn long_sums_of_singles_do_not_drift() {
    let pairs = vec![[0.1_f32, 0.0]; 1 << 19];
    let exact = 0.1 * pairs.len() as f32;
    for total in [ajar! { sum I : pairs(I, 0) }, ajar! { sum I, J : pairs(I, J) }] {
        assert!((total / exact - 1.0).abs() < 1e-4, "{total} is not {exact}");
    }
}
