//! Plain arrays as atoms and as places, computed indices, and bounds.

use crate::duel::{Duels, Workload};
use ajar::{Relation, ajar};
use compare::algebra::generate::{Random, checksum, vector_entries};
use std::hint::black_box;

pub fn print() {
    Duels::print("Arrays", WORKLOADS);
}

const WORKLOADS: &[Workload] = &[
    ("product3x3", small_product),
    ("dot", dot_product),
    ("dense-mv64", times_vector),
    ("convolution16", convolution),
    ("image3x3", image_filter),
    ("stencil", stencil),
    ("histogram", histogram),
    ("gather", gather),
    ("band-join", band_join),
];

const LENGTH: usize = 20_000;

/// Fills one buffer again and again, as a hot loop would.
fn refill<B>(mut buffer: B, fill: impl Fn(&mut B)) -> B {
    (0..50).for_each(|_| fill(black_box(&mut buffer)));
    buffer
}

/// Compares two ways to fill `cells` cells.
fn race(
    (duels, name): (&mut Duels, &str),
    cells: usize,
    by_hand: impl Fn(&mut Vec<f64>),
    query: impl Fn(&mut Vec<f64>),
) {
    let digest = |cells: Vec<f64>| checksum(vector_entries(&cells));
    duels.compare(
        name,
        || refill(vec![0.0; cells], &by_hand),
        || refill(vec![0.0; cells], &query),
        |expected, found| (digest(expected), digest(found)),
    );
}

/// Eight sums go side by side, as the compiler may not reorder one. The lengths are multiples of 8.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let mut sums = [0.0; 8];
    for (left, right) in left.as_chunks::<8>().0.iter().zip(right.as_chunks::<8>().0) {
        (0..8).for_each(|lane| sums[lane] += left[lane] * right[lane]);
    }
    sums.iter().sum()
}

fn small_product(duels: &mut Duels, name: &str, random: &mut Random) {
    let cells = random.stochastic(3 * 2_000, 3);
    let matrices: &[[[f64; 3]; 3]] = cells.as_chunks().0.as_chunks().0;
    let by_hand = |a: [[f64; 3]; 3], b: &[[f64; 3]; 3]| {
        a.map(|[x, y, z]| [0, 1, 2].map(|j| x * b[0][j] + y * b[1][j] + z * b[2][j]))
    };
    let query = |a: [[f64; 3]; 3], b: &[[f64; 3]; 3]| {
        let mut product = [[0.0; 3]; 3];
        ajar! { #[into(&mut product)] sum K : a(I, K), b(K, J) };
        product
    };
    race(
        (duels, name),
        9,
        |out| out.copy_from_slice(matrices.iter().fold(matrices[0], by_hand).as_flattened()),
        |out| out.copy_from_slice(matrices.iter().fold(matrices[0], query).as_flattened()),
    );
}

fn dot_product(duels: &mut Duels, name: &str, random: &mut Random) {
    let (x, y) = (random.values(LENGTH), random.values(LENGTH));
    let query = |out: &mut Vec<f64>| out[0] = ajar! { sum I : x(I), y(I) };
    race((duels, name), 1, |out| out[0] = dot(&x, &y), query);
}

fn times_vector(duels: &mut Duels, name: &str, random: &mut Random) {
    let (cells, x) = (random.values(1_000 * 64), random.values(64));
    let m = cells.as_chunks::<64>().0;
    race(
        (duels, name),
        m.len(),
        |out| out.iter_mut().zip(m).for_each(|(cell, row)| *cell = dot(row, &x)),
        |out| ajar! { #[into(out)] sum J : m(I, J), x(J) },
    );
}

fn convolution(duels: &mut Duels, name: &str, random: &mut Random) {
    let (signal, taps) = (random.values(LENGTH + 15), [(); 16].map(|()| random.value()));
    let by_hand = |out: &mut Vec<f64>| {
        let windows = signal.array_windows::<23>().step_by(8);
        for (block, window) in out.as_chunks_mut::<8>().0.iter_mut().zip(windows) {
            let mut sums = [0.0; 8];
            for (at, tap) in taps.iter().enumerate() {
                (0..8).for_each(|lane| sums[lane] += window[at + lane] * tap);
            }
            *block = sums;
        }
    };
    race((duels, name), LENGTH, by_hand, |out| {
        ajar! { #[into(out)] sum A : I in 0..LENGTH, signal(I + A), taps(A) };
    });
}

fn image_filter(duels: &mut Duels, name: &str, random: &mut Random) {
    let (cells, filter) =
        (random.values(130 * 130), [[(); 3]; 3].map(|row| row.map(|()| random.value())));
    let image = cells.as_chunks::<130>().0;
    let by_hand = |out: &mut Vec<f64>| {
        for (row, near) in out.as_chunks_mut::<128>().0.iter_mut().zip(image.array_windows::<3>()) {
            for (j, cell) in row.iter_mut().enumerate() {
                *cell = (0..9).map(|at| near[at / 3][j + at % 3] * filter[at / 3][at % 3]).sum();
            }
        }
    };
    race((duels, name), 128 * 128, by_hand, |out| {
        let rows = out.as_chunks_mut::<128>().0;
        ajar! { #[into(rows)] sum A, B : I in 0..128, J in 0..128, image(I + A, J + B), filter(A, B) };
    });
}

fn stencil(duels: &mut Duels, name: &str, random: &mut Random) {
    let x = random.values(LENGTH + 2);
    race(
        (duels, name),
        LENGTH,
        |out| out.iter_mut().zip(x.array_windows()).for_each(|(cell, [a, b, c])| *cell = a + b + c),
        |out| ajar! { #[into(out)] I in 0..LENGTH, x(I) + x(I + 1) + x(I + 2) },
    );
}

fn histogram(duels: &mut Duels, name: &str, random: &mut Random) {
    let (samples, bin) = (random.values(LENGTH), |sample: f64| (sample * 255.0) as u32 as usize);
    let by_hand = |out: &mut Vec<f64>| {
        out.fill(0.0);
        samples.iter().for_each(|&sample| out[bin(sample)] += 1.0);
    };
    race((duels, name), 256, by_hand, |out| {
        ajar! { #[into(out)] sum S : for S in samples, let Bin = bin(*S) };
    });
}

fn gather(duels: &mut Duels, name: &str, random: &mut Random) {
    let (x, picks) = (random.values(1_000), random.picks(LENGTH, 1_000));
    race(
        (duels, name),
        1,
        |out| out[0] = picks.iter().map(|&pick| x[pick as usize]).sum(),
        |out| out[0] = ajar! { sum I : I in 0..LENGTH, x(picks[I] as usize) },
    );
}

/// The pairs of entries of two sparse vectors whose keys differ by at most 2.
fn band_join(duels: &mut Duels, name: &str, random: &mut Random) {
    let [left, right] = [(); 2].map(|()| {
        let keys = random.picks(200_000, 1_000_000).into_iter().map(|key| (key.cast_signed(),));
        random.entries(keys.collect())
    });
    let [a, b] = [&left, &right].map(|entries| Relation::from_iter(entries.iter().copied()));
    let by_hand = || {
        let mut rest = &right[..];
        let term = |&((x,), scale): &((i32,), f64)| {
            rest = &rest[rest.iter().take_while(|entry| entry.0.0 < x - 2).count()..];
            let near = rest.iter().take_while(|entry| entry.0.0 <= x + 2);
            scale * near.map(|entry| entry.1).sum::<f64>()
        };
        left.iter().map(term).sum::<f64>()
    };
    let query = || ajar! { sum X, Y : a(X), b(Y), if Y >= X - 2 && Y <= X + 2 };
    duels.compare(name, by_hand, query, |expected, found| (expected, found));
}
