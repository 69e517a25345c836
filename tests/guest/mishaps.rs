//! Panics and lawless types in the caller's code do no lasting harm.

use ajar::{Relation, Semiring, Set, ajar};
use std::cell::Cell;
use std::cmp::Ordering;
use std::panic::{self, AssertUnwindSafe, catch_unwind};

thread_local! {
    /// Operations left before one panics.
    static FUSE: Cell<u32> = const { Cell::new(u32::MAX) };
    static PANIC_PLACE: Cell<Option<(String, u32)>> = const { Cell::new(None) };
}

fn burn() -> bool {
    if FUSE.replace(FUSE.get().wrapping_sub(1)) == 0 {
        panic::resume_unwind(Box::new("the fuse is out"));
    }
    true
}

#[derive(Clone, Debug, PartialEq)]
struct Fragile(Box<u64>);

impl Semiring for Fragile {
    fn zero() -> Self {
        Self(Box::new(0))
    }

    fn one() -> Self {
        Self(Box::new(1))
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        burn().then(|| Self(Box::new(*self.0 + *other.0)))
    }

    fn times(&self, other: &Self) -> Option<Self> {
        burn().then(|| Self(Box::new(*self.0 * *other.0)))
    }
}

fn graph(nodes: u32, edges: usize, seed: u64) -> Set<(u32, u32)> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..edges).map(|_| (random.u32(..nodes), random.u32(..nodes))).collect()
}

/// Runs `query` with a panic at one point after another, each time followed by a whole run on other
/// data, which would meet whatever the first left in the scratch buffers.
fn survives<T: PartialEq + std::fmt::Debug>(query: impl Fn(&Set<(u32, u32)>) -> T) {
    let (first, second) = (graph(20, 120, 1), graph(20, 60, 2));
    let expected = [query(&first), query(&second)];
    for fuse in [0, 1, 2, 5, 17, 40, 90] {
        FUSE.set(fuse);
        assert!(catch_unwind(AssertUnwindSafe(|| query(&first))).is_err());
        assert_eq!(query(&second), expected[1]);
        assert_eq!(query(&first), expected[0]);
    }
}

#[test]
fn a_panic_in_a_filter_leaves_later_queries_intact() {
    survives(|e| ajar! { #[over(u64)] sum B : e(A, B), e(B, C), if burn() && B != C + 1 });
    survives(
        |e| ajar! { #[over(u64)] sum A, B, C : e(A, B), e(B, C), e(A, C), if burn() && B + C > 3 },
    );
}

#[test]
fn a_panic_in_a_semiring_leaves_later_queries_intact() {
    survives(|e| {
        let r = e.annotate(|(from, _)| Fragile(Box::new(from.into())));
        ajar! { sum B, C : r(A, B), r(B, C), r(C, D), r(D, A) }
    });
}

#[test]
fn an_error_leaves_later_queries_intact() {
    let square = |r: &Relation<(u32, u32), u8>| ajar::try_ajar! { sum B : r(A, B), r(B, C) };
    let (small, large) = (graph(9, 30, 3).annotate(|_| 1), graph(9, 60, 4).annotate(|_| 11));
    let expected = square(&small).unwrap();
    assert!(square(&large).is_err());
    assert_eq!(square(&small), Ok(expected));
}

#[test]
fn a_panic_in_an_update_leaves_all_column_orders_alike() {
    let mut r = crate::path();
    let transposed = |r: &Relation<_, u64>| ajar! { (B, A) = r(A, B) }.to_vec();
    transposed(&r);
    FUSE.set(1);
    assert!(
        catch_unwind(AssertUnwindSafe(|| r.update(|_, value| *value += u64::from(burn()))))
            .is_err()
    );
    assert_eq!(transposed(&r), [((2, 1), 3), ((3, 2), 3), ((4, 3), 5)]);
}

#[test]
fn a_data_error_panics_at_the_callers_line() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        PANIC_PLACE.set(info.location().map(|place| (place.file().to_owned(), place.line())));
        usual(info);
    }));
    let r = Relation::from([((1,), 200_u8), ((2,), 100)]);
    let (outcome, line) = (catch_unwind(AssertUnwindSafe(|| ajar! { sum A : r(A) })), line!());
    assert!(outcome.is_err());
    assert_eq!(PANIC_PLACE.take(), Some((file!().to_owned(), line)));
}

/// Each comparison is a throw of the dice.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Fickle(u32);

impl Ord for Fickle {
    fn cmp(&self, other: &Self) -> Ordering {
        if fastrand::u8(..40) == 0 { other.0.cmp(&self.0) } else { self.0.cmp(&other.0) }
    }
}

impl PartialOrd for Fickle {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The answer means nothing, and a panic is allowed. A crash or a hang is not.
#[test]
fn a_lawless_order_harms_only_its_own_query() {
    let (first, second) = (graph(12, 60, 5), graph(14, 80, 6));
    fn triangles<N: ajar::Key>(e: &Set<(N, N)>, f: &Set<(N, N)>) -> usize {
        ajar! { #[over(u64)] sum B : e(A, B), f(B, C), e(C, A), if A < C }.to_vec().len()
    }
    let expected = triangles(&first, &second);
    let fickle = |e: &Set<(u32, u32)>| e.iter().map(|(a, b)| (Fickle(a), Fickle(b))).collect();
    let finished = (0..40).filter(|&seed| {
        fastrand::seed(seed);
        let outcome =
            catch_unwind(AssertUnwindSafe(|| triangles(&fickle(&first), &fickle(&second))));
        assert_eq!(triangles(&first, &second), expected);
        outcome.is_ok()
    });
    assert!(finished.count() > 0);
}
