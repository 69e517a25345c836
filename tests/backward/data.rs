//! Seeded relations, and dual numbers to differentiate with.

use ajar::{Relation, Semiring, Set, Tuple};
use fastrand::Rng;

pub type Six = (u32, u32, u32, u32, u32, u32);

pub struct Data<K> {
    pub u: Relation<(u32,), K>,
    pub e: Relation<(u32, u32), K>,
    pub t: Relation<(u32, u32, u32), K>,
    pub w: Relation<Six, K>,
    pub s: Set<(u32, u32)>,
}

/// The seeds below this give few keys, of every density and spacing. This one gives a graph that
/// is large enough for threads, and for constants to narrow the loops.
pub const LARGE: u64 = 24;

fn relation<T: Tuple + From<[u32; N]>, const N: usize>(
    random: &mut Rng,
    keys: &[u32],
    percents: &[usize],
) -> Relation<T, i64> {
    let (size, percent) = (keys.len(), *random.choice(percents).unwrap());
    let key =
        |cell: usize| T::from(std::array::from_fn(|at| keys[cell / size.pow(at as u32) % size]));
    let mut rows = Relation::new();
    for cell in
        (0..size.pow(N as u32)).filter(|_| random.usize(..100) < percent).collect::<Vec<_>>()
    {
        rows.insert(key(cell), random.i64(0..4));
    }
    rows
}

impl Data<i64> {
    pub fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        if seed == LARGE {
            return Self::graph(random);
        }
        let (keys, percents): (&[u32], &[usize]) = match seed % 6 {
            0 => (&[0, 1], &[100]),
            1 => (&[1, 7], &[100, 70]),
            2 => (&[0, 1, 2], &[100]),
            3 => (&[1, 900, 4_000_000_000], &[100, 80, 50]),
            4 => (&[0, 1, 2, 5], &[60, 35]),
            _ => (&[0, 1, 2, 3], &[100, 45, 20]),
        };
        let thinned =
            Vec::from_iter(percents.iter().map(|it| if keys.len() > 3 { it / 12 } else { *it }));
        let mut data = Self {
            u: relation(random, keys, percents),
            e: relation(random, keys, percents),
            t: relation(random, keys, percents),
            w: relation(random, keys, &thinned),
            s: relation(random, keys, percents).keys(),
        };
        // Keys that join nothing give the relations different codes.
        if seed % 4 == 3 {
            data.u.insert((77_777_777,), 1);
            data.e.insert((88_888_888, 1), 2);
        }
        data
    }

    /// Neighbours are close, so that there are triangles.
    fn graph(random: &mut Rng) -> Self {
        let mut near = || {
            let from = random.u32(..600);
            let [to, third] = [(); 2].map(|()| (from + 597 + random.u32(..7)) % 600);
            (from, to, third, random.i64(0..4))
        };
        let mut rows = |count| Vec::from_iter((0..count).map(|_| near())).into_iter();
        let mut data = Self {
            u: rows(900).map(|(a, _, _, value)| ((a,), value)).collect(),
            e: rows(2500).map(|(a, b, _, value)| ((a, b), value)).collect(),
            t: rows(2500).map(|(a, b, c, value)| ((a, b, c), value)).collect(),
            w: Relation::new(),
            s: rows(2500).map(|(a, b, ..)| (a, b)).collect(),
        };
        // An edit that still waits when the query runs.
        data.e.insert((1, 300), 3);
        data
    }

    /// Each annotation, moving in the direction that the same row of `directions` has.
    pub fn moving(&self, directions: &Self) -> Data<Dual> {
        fn zip<T: Tuple>(
            values: &Relation<T, i64>,
            slopes: &Relation<T, i64>,
        ) -> Relation<T, Dual> {
            values
                .iter()
                .zip(slopes)
                .map(|((key, value), (_, slope))| (key, Dual(value, slope)))
                .collect()
        }
        let Self { u, e, t, w, .. } = directions;
        Data {
            u: zip(&self.u, u),
            e: zip(&self.e, e),
            t: zip(&self.t, t),
            w: zip(&self.w, w),
            s: self.s.clone(),
        }
    }

    /// The same keys, with the annotations that `change` gives.
    pub fn changed(&self, mut change: impl FnMut(i64) -> i64) -> Self {
        let Self { u, e, t, w, s } = self;
        let mut copy =
            Self { u: u.clone(), e: e.clone(), t: t.clone(), w: w.clone(), s: s.clone() };
        copy.u.update(|_, value| *value = change(*value));
        copy.e.update(|_, value| *value = change(*value));
        copy.t.update(|_, value| *value = change(*value));
        copy.w.update(|_, value| *value = change(*value));
        copy
    }
}

/// `a + bε` with `ε² = 0`. A query over these gives its total and that total's slope.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dual(pub i64, pub i64);

impl From<u8> for Dual {
    fn from(constant: u8) -> Self {
        Self(constant.into(), 0)
    }
}

impl Semiring for Dual {
    fn zero() -> Self {
        Self(0, 0)
    }

    fn one() -> Self {
        Self(1, 0)
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        Some(Self(self.0 + other.0, self.1 + other.1))
    }

    fn times(&self, other: &Self) -> Option<Self> {
        Some(Self(self.0 * other.0, self.0 * other.1 + self.1 * other.0))
    }
}
