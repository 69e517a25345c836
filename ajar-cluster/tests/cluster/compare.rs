//! Seeded relations, whole and in shares, and the comparison of a query's answers on them.

use ajar::{ErrorKind, Relation, Semiring, Set};
use ajar_cluster::{Annotation, Config, Error, Row, Worker, execute};
use serde::{Deserialize, Serialize};
use std::fmt::Debug;
use std::ops::Range;

const SEEDS: u64 = 16;

/// Numbers of workers, and the seeds that each is tried with.
const CLUSTERS: [(usize, Range<u64>); 4] = [(1, 0..2), (2, 2..6), (3, 6..12), (5, 12..SEEDS)];

/// The SplitMix64 generator.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % u64::from(bound)) as u32
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Line {
    pub order: u32,
    pub part: u32,
    pub price: u64,
}

/// It cannot be sent, and need not be.
pub struct Order {
    pub key: u32,
    pub shop: String,
}

pub struct Data<K> {
    pub r: Relation<(u32, u32), K>,
    pub s: Relation<(u32, u32), K>,
    pub t: Relation<(u32, u32), K>,
    pub u: Relation<(u32,), K>,
    pub w: Relation<(u32, u32, u32), K>,
    pub z: Relation<(), K>,
    pub e: Set<(u32, u32)>,
    pub f: Set<(u32, u32)>,
    pub v: Set<(u32,)>,
    pub named: Set<(String, u32)>,
    pub lines: Vec<Line>,
    pub orders: Vec<Order>,
    /// Its annotations are no semiring, so each row is on one worker.
    pub labels: Relation<(u32,), String>,
}

impl<K: Semiring> Data<K> {
    /// The rows of worker `index` of `peers`. Keys repeat, on one worker and across them. Seeds
    /// differ in density, in whether 0 is a heavy key, and in whether one worker has all rows.
    pub fn new(seed: u64, value: fn(u32) -> K, index: usize, peers: usize) -> Self {
        let mut random = Random(seed);
        let (values, fill) = [(3, 16), (4, 6), (6, 2), (9, 1)][seed as usize % 4];
        let (is_skewed, owners) = (seed % 3 == 1, if seed % 7 == 6 { 1 } else { 30 });
        // The workers' slices make up the whole one in their order.
        let mut slice = |count: usize| {
            let all: Vec<_> = (0..count).map(|_| [0; 3].map(|_| random.below(values))).collect();
            all[count * index / peers..count * (index + 1) / peers].to_vec()
        };
        let lines = slice(11)
            .into_iter()
            .map(|[order, part, n]| Line { order, part, price: n.into() })
            .collect();
        let shop = |n: u32| "s".repeat(n as usize % 3);
        let orders = slice(4).into_iter().map(|[key, n, _]| Order { key, shop: shop(n) }).collect();
        let labels = (1..values).skip(index).step_by(peers).map(|key| ((key,), shop(key)));
        let labels = Relation::from_distinct(labels).unwrap();
        let mut rows = |arity: u32| {
            let count = random.below(2) + fill * u32::pow(values, arity) / 6;
            let rows = (0..count).map(|_| {
                let mut key = [0; 3].map(|_| random.below(values));
                if is_skewed && random.below(3) > 0 {
                    key[random.below(2) as usize] = 0;
                }
                (random.below(owners) as usize % peers, key, value(random.below(4)))
            });
            let own = rows.filter(|(owner, ..)| *owner == index);
            own.map(|(_, key, value)| (key, value)).collect::<Vec<_>>().into_iter()
        };
        Self {
            r: rows(2).map(|([a, b, _], value)| ((a, b), value)).collect(),
            s: rows(2).map(|([a, b, _], value)| ((a, b), value)).collect(),
            t: rows(2).map(|([a, b, _], value)| ((a, b), value)).collect(),
            u: rows(1).map(|([a, ..], value)| ((a,), value)).collect(),
            w: rows(3).map(|(key, value)| (key.into(), value)).collect(),
            z: rows(0).map(|(_, value)| ((), value)).collect(),
            e: rows(2).map(|([a, b, _], _)| (a, b)).collect(),
            f: rows(2).map(|([a, b, _], _)| (a, b)).collect(),
            v: rows(1).map(|([a, ..], _)| (a,)).collect(),
            named: rows(2).map(|([a, b, _], _)| ("x".repeat(a as usize), b)).collect(),
            lines,
            orders,
            labels,
        }
    }
}

pub trait Answer: Debug + PartialEq + Send + 'static {
    fn gathered(self, worker: &mut Worker) -> Self;
    fn is_trivial(&self) -> bool;
}

impl Answer for u64 {
    fn gathered(self, _: &mut Worker) -> Self {
        self
    }

    fn is_trivial(&self) -> bool {
        *self == 0
    }
}

impl<T: Row + 'static, K: Annotation + Debug + PartialEq> Answer for Relation<T, K> {
    fn gathered(self, worker: &mut Worker) -> Self {
        let holders = worker.gather(&self.map(|_| 1_u64)).unwrap();
        assert!(holders.iter().all(|(_, count)| count == 1), "a row is on several workers");
        worker.gather(&self).unwrap()
    }

    fn is_trivial(&self) -> bool {
        self.is_empty()
    }
}

/// Asserts that all workers get one machine's answer or kind of error, for every seed. Returns
/// the errors.
pub fn compare<K: Semiring, A: Answer>(
    value: fn(u32) -> K,
    alone: fn(&Data<K>) -> Result<A, ajar::Error>,
    together: fn(&mut Worker, &Data<K>) -> Result<A, Error>,
) -> Vec<ErrorKind> {
    let expected: Vec<_> = (0..SEEDS).map(|seed| alone(&Data::new(seed, value, 0, 1))).collect();
    assert!(expected.iter().flatten().any(|answer| !answer.is_trivial()), "nothing ever joins");
    for (peers, seeds) in CLUSTERS {
        let own = seeds.clone();
        let all_seeds = move |worker: &mut Worker| -> Vec<_> {
            let one_seed = |seed| {
                let share = Data::new(seed, value, worker.index(), peers);
                together(worker, &share).map(|part| part.gathered(worker))
            };
            own.clone().map(one_seed).collect()
        };
        let workers = execute(Config::threads(peers), all_seeds).unwrap();
        assert!(workers.iter().all(|found| *found == workers[0]), "{peers} workers disagree");
        for (seed, found) in seeds.zip(&workers[0]) {
            let expected = &expected[seed as usize];
            assert_eq!(
                found.as_ref().map_err(Error::kind),
                expected.as_ref().map_err(|error| ajar_cluster::ErrorKind::Data(error.kind())),
                "seed {seed}, {peers} workers"
            );
        }
    }
    expected.into_iter().filter_map(|outcome| Some(outcome.err()?.kind())).collect()
}

/// `same!(annotation of 0..4, |data| query)` runs [`compare`].
macro_rules! same {
    ($value:expr, |$data:ident| $($query:tt)*) => {
        $crate::compare::compare(
            $value,
            |$data| ajar::try_ajar! { $($query)* },
            |worker, $data| ajar_cluster::try_cluster! { worker, $($query)* },
        )
    };
}
pub(crate) use same;

/// A test for each query, over `u64`, in which no seed gives an error.
macro_rules! queries {
    (|$data:ident| $($name:ident { $($query:tt)* })*) => {$(
        #[test]
        fn $name() {
            assert_eq!($crate::compare::same!(u64::from, |$data| #[over(u64)] $($query)*), []);
        }
    )*};
}
pub(crate) use queries;
