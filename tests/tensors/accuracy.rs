//! Float sums that are right only with care: long ones in `f32`, logarithms, and filled gaps.

use ajar::{LogProb, Relation, Set, ajar};

/// Added one by one in `f32`, so many tenths are 0.1% off.
const TERMS: u32 = 300_000;

#[track_caller]
fn assert_tenths(total: f32, terms: u32) {
    assert!((f64::from(total) / (0.1 * f64::from(terms)) - 1.0).abs() < 1e-5, "{total}");
}

#[test]
fn long_sums_of_singles_do_not_drift() {
    let ones: Relation<(u32,), f32> = (0..TERMS).map(|row| ((row,), 1.0)).collect();
    for columns in [[0, 1], [0, 0]] {
        // With one column for each row it is dense, and with two in turn it is sparse.
        let cell = |row: u32| ((row, columns[row as usize % 2]), 0.1);
        let m: Relation<(u32, u8), f32> = (0..TERMS).map(cell).collect();
        let (all, each) = (m.keys(), TERMS / (1 + u32::from(columns[1])));
        assert_tenths(ajar! { sum I, C : m(I, C) }, TERMS);
        assert_tenths(ajar! { sum I, C : all(I, C), weight 0.1_f32 + 0.0 * f32::from(C) }, TERMS);
        assert_tenths(ajar! { sum I : m(I, C) }.get(&(0,)).unwrap(), each);
        assert_tenths(ajar! { sum I : m(I, C), ones(I) }.get(&(0,)).unwrap(), each);
        assert_tenths(ajar! { sum I : m(I, C), all(I, D) }.get(&(0, 0)).unwrap(), each);
        let by_sorting = ajar! { sum I : m(I, C), all(I, D), all(I, E) };
        assert_tenths(by_sorting.get(&(0, 0, 0)).unwrap(), each);
    }
}

#[test]
fn sums_of_logarithms_agree_with_sums_of_probabilities() {
    let chance = |a: u32, b: u32| f64::from((a * 7 + b * 3) % 11) / 10.0;
    for kept in [1, 3] {
        let cells = (0..40).flat_map(|a| (0..40).map(move |b| ((a, b), chance(a, b))));
        let m: Relation<_, f64> = cells.filter(|((a, b), _)| (a + b) % kept == 0).collect();
        let x: Relation<_, f64> =
            (0..40).filter(|a| a % 9 < 9 / kept).map(|a| ((a,), chance(a, 1))).collect();
        let (log_m, log_x) = (m.map(LogProb::from_probability), x.map(LogProb::from_probability));
        let is_close =
            |plain: f64, log: LogProb| (plain - log.probability()).abs() <= 1e-12 * plain;
        macro_rules! assert_same {
            ($plain:expr, $log:expr) => {
                let (plain, log) = ($plain, $log);
                assert!(
                    plain.keys() == log.keys()
                        && plain.iter().zip(&log).all(|(a, b)| is_close(a.1, b.1))
                );
            };
        }
        assert_same!(ajar! { sum A : x(A), m(A, B) }, ajar! { sum A : log_x(A), log_m(A, B) });
        assert_same!(ajar! { sum B : x(B), m(A, B) }, ajar! { sum B : log_x(B), log_m(A, B) });
        assert_same!(
            ajar! { sum B : m(A, B), m(B, C) },
            ajar! { sum B : log_m(A, B), log_m(B, C) }
        );
        assert!(is_close(
            ajar! { sum A, B : m(A, B), m(B, A) },
            ajar! { sum A, B : log_m(A, B), log_m(B, A) }
        ));
    }
}

#[test]
fn a_gap_is_not_a_zero() {
    let m = Relation::from([
        ((0, 0), f64::INFINITY),
        ((0, 1), 2.0),
        ((1, 0), -1.0),
        ((2, 2), 5.0),
        ((3, 3), 1.0),
    ]);
    let x: Relation<(u32,), f64> = [((1,), 3.0), ((2,), 0.0), ((4,), 1.0)].into();
    assert_eq!(ajar! { sum B : m(A, B), x(B) }.to_vec(), [((0_u32,), 6.0), ((2,), 0.0)]);
    let present: Set<_> = x.keys();
    assert_eq!(ajar! { sum B : m(A, B), present(B) }.to_vec(), [((0,), 2.0), ((2,), 5.0)]);
}
