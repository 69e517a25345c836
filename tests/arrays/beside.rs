//! Arrays beside relations and the other items, where they are given tries.

use crate::oracle::{MAX, SUM, brute, cell, cells, matrix, rows, total, vector};
use ajar::{ErrorKind, Relation, ajar, try_ajar};
use fastrand::Rng;
use std::rc::Rc;

const N: usize = 12;

/// One key may be far out, so that the relation needs a dictionary, and edits may be waiting.
fn sparse(random: &mut Rng) -> Relation<(usize, usize), i64> {
    let count = random.usize(..60);
    let mut row = || ((random.usize(..N), random.usize(..N)), random.i64(0..9));
    let mut relation: Relation<_, _> = (0..count)
        .map(|_| row())
        .chain(count.is_multiple_of(3).then_some(((1 << 40, 1 << 40), 1)))
        .collect();
    relation.extend((0..count % 2).map(|_| row()));
    relation
}

#[test]
fn arrays_join_with_relations_and_every_item() {
    let random = &mut Rng::with_seed(5);
    for _ in 0..40 {
        let (height, least) = (random.usize(..N), random.i64(-1..=0));
        let (edges, table) = (sparse(random), matrix::<5>(random, height, least));
        let values: Rc<[i64]> = vector(random, height, least).into();
        let (e, x) = (|i, j| edges.get(&(i, j)), |i: usize| values.get(i).copied());

        let expected = brute([N, N], &[SUM], |[b, c]| Some(e(3, b)? * cell(&table, c, b)?));
        assert_eq!(rows(&ajar! { sum C : edges(3, B), table(C, B) }), expected);

        let expected = brute([N, N], &[], |[i, j]| e(i, j).filter(|_| i == 2 && x(j).is_none()));
        assert_eq!(rows(&ajar! { edges(I, J), !values(J), if I == 2 }), expected);

        let (expected, mut place) =
            (brute([N, N], &[SUM], |[i, j]| Some(e(i, j)? * x(j)?)), [-1; N]);
        ajar! { #[into(&mut place)] #[max_memory(1 << 20)] sum J : edges(I, J), values(J) };
        assert_eq!(place[..], cells(&expected, &[N]));

        let expected = brute([N, N], &[MAX], |[i, j]| Some(cell(&table, i, j)? * x(i)?));
        let best = ajar! { argmax J : table(I, J), values(I) };
        assert!(best.iter().all(|((i, j), value)| table[i][j] * values[i] == value));
        assert_eq!(Vec::from_iter(best.iter().map(|((i, _), value)| (vec![i], value))), expected);

        let term = |[i]: [usize; 1]| Some(x(i)?.pow(2) * x(i / 2 + 4).unwrap_or(3));
        let found = ajar! { sum I : values(I) as v, values(I / 2 + 4) or 3, weight v * v };
        assert_eq!(found, total(&brute([N], &[SUM], term)));

        let expected = brute([2, N], &[SUM], |[parity, i]| x(i).filter(|_| i % 2 == parity));
        assert_eq!(rows(&ajar! { sum I : values(I), let Parity = I % 2 }), expected);

        let expected = brute([N], &[], |[i]| Some(x(i)? + cell(&table, i, 1)?));
        assert_eq!(rows(&ajar! { values(I) + table(I, 1) }), expected);
    }
}

#[test]
fn a_scan_adds_its_rows_to_the_cells_of_a_place() {
    let random = &mut Rng::with_seed(8);
    for length in [0, 1, 40, 700] {
        let (samples, mut place) = (vector(random, length, -3), [[-1; 3]; 9]);
        let term = |[bin, rest, i]: [usize; 3]| {
            Some(samples[i] + 1).filter(|_| samples[i] == bin as i64 && bin % 3 == rest)
        };
        let mut fill = |least: i64| {
            try_ajar! {
                #[into(&mut place)] sum S : for S in samples, if *S >= least,
                let Bin = S.unsigned_abs() as usize + 9 * usize::from(*S < 0), let Rest = Bin % 3, weight S + 1
            }
            .map(|()| place.as_flattened().to_vec())
        };
        assert_eq!(fill(0), Ok(cells(&brute([9, 3, length], &[SUM], term), &[9, 3])));
        let error = samples.iter().any(|&sample| sample < 0).then_some(ErrorKind::Shape);
        assert_eq!(fill(-3).err().map(|error| error.kind()), error);
    }
}

#[test]
fn computed_indices_gather_and_scatter() {
    let random = &mut Rng::with_seed(8);
    let (values, picks) =
        (vector(random, 50, -5), Vec::from_iter((0..50).map(|_| random.usize(..60))));
    let picked = || picks.iter().filter_map(|&pick| values.get(pick).copied());
    assert_eq!(ajar! { sum I : I in 0..50, values(picks[I]) }, picked().sum::<i64>());
    assert_eq!(ajar! { min I : I in 0..50, values(picks[I]) }, picked().min().unwrap());
    let (mut bins, mut expected) = ([7; 60], [0; 60]);
    picks.iter().zip(&values).for_each(|(&pick, value)| expected[pick] += value);
    ajar! { #[into(&mut bins)] sum I : values(I), let Bin = picks[I] };
    assert_eq!(bins, expected);
    let too_large = try_ajar! { sum I : I in 0..50_usize, weight u8::try_from(picks[I]).unwrap() };
    assert_eq!(too_large.unwrap_err().kind(), ErrorKind::Overflow);
}

#[test]
fn shifts_and_bands_join_whatever_the_keys() {
    let random = &mut Rng::with_seed(9);
    // Their own codes, dictionaries with a bitmap, and hashed ones.
    let ranges = [0..400, -300..300, -4000..4000, 5000..5300, -900_000..900_000, 0..1];
    for (left, right) in ranges.iter().flat_map(|left| ranges.iter().map(move |it| (left, it))) {
        let [a, b]: [Relation<(i64,), i64>; 2] = [left, right].map(|keys| {
            (0..250).map(|_| ((random.i64(keys.clone()),), random.i64(1..5))).collect()
        });
        let total = |holds: fn(i64, i64) -> bool| -> i64 {
            let pairs = a.iter().flat_map(|own| b.iter().map(move |other| (own, other)));
            pairs.filter(|(x, y)| holds(x.0.0, y.0.0)).map(|(x, y)| x.1 * y.1).sum()
        };
        assert_eq!(ajar! { sum X : a(X), b(X + 3) }, total(|x, y| y == x + 3));
        let band = ajar! { sum X, Y : a(X), b(Y), if X < Y && Y < X + 40 };
        assert_eq!(band, total(|x, y| x < y && y < x + 40));
        let mirrored = ajar! { sum X, Y : a(X), b(Y), if Y >= -X - 9 && Y <= 2 - X };
        assert_eq!(mirrored, total(|x, y| (-9..=2).contains(&(x + y))));
    }
}

#[test]
fn a_gradient_has_the_type_of_its_array() {
    let (table, weights) = ([[1, 2, 3], [4, 5, 6]], &[10, 20, 30][..]);
    let found = ajar! { #[gradient(table, weights)] sum I, J : table(I, J), weights(J) };
    assert_eq!((found.total, found.table, found.weights), (460, [[10, 20, 30]; 2], vec![5, 7, 9]));
}

#[test]
fn vectors_and_matrices_add_whatever_their_keys() {
    let random = &mut Rng::with_seed(6);
    let ranges = [0..50, 0..1500, 0..90_000, -20..20, 0..1 << 33, 0..1, 0..6];
    for keys in ranges.into_iter().cycle().take(140) {
        let limits = [random.u32(..8), random.u32(..8)].map(|power| 1 << power);
        let [left, right]: [Vec<_>; 2] = limits.map(|limit| {
            let count = random.usize(..limit);
            (0..count).map(|_| ((random.i64(keys.clone()),), random.i64(-5..5))).collect()
        });
        let expected = Relation::from_iter([&left[..], &right[..]].concat());
        let [left, right] = [left, right].map(Relation::from_iter);
        assert_eq!(ajar! { left(I) + right(I) }, expected);
        assert_eq!(&left + &right, expected);

        let fold = |vector: &Relation<(i64,), i64>| -> Relation<_, i64> {
            vector.iter().map(|((key,), value)| ((key % 7, key / 7), value)).collect()
        };
        let (left, right) = (fold(&left), fold(&right));
        assert_eq!(ajar! { left(I, J) + right(I, J) }, fold(&expected));
    }
}

#[test]
#[cfg(feature = "parallel")]
fn threads_share_a_large_array() {
    let random = &mut Rng::with_seed(7);
    let (table, weights) = (matrix::<64>(random, 4200, -5), vector(random, 64, -5));
    let mut place = vec![0; table.len()];
    ajar! { #[parallel] #[into(&mut place)] sum J : table(I, J), weights(J) };
    let dot = |row: &[i64; 64]| row.iter().zip(&weights).map(|(a, b)| a * b).sum::<i64>();
    assert_eq!(place, Vec::from_iter(table.iter().map(dot)));
}
