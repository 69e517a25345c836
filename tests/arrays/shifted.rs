//! Computed indices, which stay inside their arrays or pass their ends.

use crate::oracle::{MAX, SUM, brute, cell, cells, matrix, rows, total, vector};
use ajar::ajar;
use fastrand::Rng;

#[test]
fn windows_agree_with_brute_force() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..60 {
        let (length, width, stride) = (random.usize(..90), random.usize(1..20), random.usize(1..3));
        let (signal, taps) = (vector(random, length, -5), vector(random, width, -5));
        let (at, n) = (|i: usize| signal.get(i).copied(), random.usize(..=length + 2));
        let mut place = vec![-1; n];

        let expected = brute([n, width], &[SUM], |[i, a]| Some(at(i * stride + a)? * taps[a]));
        ajar! { #[into(&mut place)] sum A : I in 0..n, signal(I * stride + A), taps(A) };
        assert_eq!(place, cells(&expected, &[n]));

        let term =
            |[i, a]: [usize; 2]| Some(at(i.checked_sub(a).filter(|_| i >= width)?)? * taps[a]);
        ajar! { #[into(&mut place)] sum A : I in width..n, signal(I - A), taps(A) };
        assert_eq!(place, cells(&brute([n, width], &[SUM], term), &[n]));

        let pooled = ajar! { max A in 0..=2 : I in 0..n, signal(I + A) };
        assert_eq!(rows(&pooled), brute([n, 3], &[MAX], |[i, a]| at(i + a)));

        let term = |[i]: [usize; 1]| at(i).into_iter().chain(at(i + width)).reduce(SUM);
        assert_eq!(
            rows(&ajar! { I in 0..n, signal(I) + signal(I + width) }),
            brute([n], &[], term)
        );
        let term = |[i]: [usize; 1]| at(i).into_iter().chain(at(i.checked_sub(2)?)).reduce(SUM);
        ajar! { #[into(&mut place)] I in 2..n, signal(I) + signal(I - 2) };
        assert_eq!(place, cells(&brute([n], &[], term), &[n]));

        let expected = brute([length], &[SUM], |[i]| Some(at(i)? * at(i + width)?));
        assert_eq!(ajar! { sum I : signal(I), signal(I + width) }, total(&expected));
    }
}

#[test]
fn a_filter_runs_over_an_image() {
    let random = &mut Rng::with_seed(4);
    for (height, width) in [(10, 38), (12, 40), (1, 2), (5, 39)] {
        let (image, filter) = (matrix::<40>(random, 12, -5), matrix::<3>(random, 3, -5));
        let mut place = [[-1; 40]; 12];
        ajar! {
            #[into(&mut place)]
            sum A, B : I in 0..height, J in 0..width, image(I + A, J + B), filter(A, B)
        };
        let term = |[i, j, a, b]: [usize; 4]| Some(cell(&image, i + a, j + b)? * filter[a][b]);
        let expected = brute([height, width, 3, 3], &[SUM, SUM], term);
        assert_eq!(place.as_flattened(), cells(&expected, &[12, 40]));
    }
}
