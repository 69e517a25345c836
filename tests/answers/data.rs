//! Seeded random instances, as plain rows for the evaluator and as relations for the macro.

use crate::algebra::Sample;
use ajar::{Key, Relation, Set, Tuple};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

/// Ascending, with distinct keys.
pub type Rows<K> = Vec<(Vec<u32>, K)>;

/// A key type that orders as the numbers that it stands for.
pub trait Node: Key + 'static {
    fn new(number: u32) -> Self;
    fn number(self) -> u32;
}

impl Node for u32 {
    fn new(number: u32) -> Self {
        number
    }

    fn number(self) -> u32 {
        self
    }
}

impl Node for String {
    fn new(number: u32) -> Self {
        format!("{number:010}")
    }

    fn number(self) -> u32 {
        self.parse().unwrap()
    }
}

pub fn even<N: Node>(left: N, right: N) -> bool {
    (left.number() ^ right.number()).is_multiple_of(2)
}

pub fn cost<N: Node, K: Sample>(left: N, right: N) -> K {
    K::sample(left.number() % 11 + right.number() % 13 * 3)
}

pub trait Row: Tuple {
    fn new(numbers: &[u32]) -> Self;
    fn numbers(self) -> Vec<u32>;
}

macro_rules! rows {
    ($(($($type:ident $place:tt)*))*) => {$(
        impl<$($type: Node),*> Row for ($($type,)*) {
            #[allow(clippy::unused_unit)]
            fn new(_numbers: &[u32]) -> Self {
                ($($type::new(_numbers[$place]),)*)
            }

            fn numbers(self) -> Vec<u32> {
                vec![$(self.$place.number()),*]
            }
        }
    )*};
}
rows!(() (A 0) (A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4));
rows!((A 0 B 1 C 2 D 3 E 4 F 5));

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Each row is there with this chance, in percent.
    Uniform(u32),
    /// About two rows for each first key.
    Sparse,
    /// Three keys have most others after them, and the rest have few.
    Hubs,
}

#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub seed: u64,
    pub shape: Shape,
    pub nodes: u32,
}

impl Recipe {
    /// Keys are compact from 0, compact from elsewhere, or scattered.
    fn key(self, node: u32) -> u32 {
        [node, 1000 + node, 7 + node * 100_003][(self.seed % 3) as usize]
    }

    fn keys(self, arity: u32, random: &mut Rng) -> BTreeSet<Vec<u32>> {
        let nodes = self.nodes;
        let mut rows: Vec<Vec<u32>> = Vec::new();
        match self.shape {
            Shape::Uniform(percent) if nodes.saturating_pow(arity) <= 10_000 => {
                let digits = |row: u32| (0..arity).map(|at| row / nodes.pow(at) % nodes).collect();
                rows.extend(
                    (0..nodes.pow(arity)).filter(|_| random.u32(..100) < percent).map(digits),
                );
            }
            shape => {
                for _ in 0..2 * nodes {
                    rows.push((0..arity).map(|_| random.u32(..nodes)).collect());
                }
                if matches!(shape, Shape::Hubs) && arity == 2 {
                    for hub in [0, nodes / 2, nodes - 1] {
                        rows.extend(
                            (0..nodes).filter(|_| random.u32(..4) > 0).map(|to| vec![hub, to]),
                        );
                    }
                }
            }
        }
        rows.into_iter().map(|row| row.into_iter().map(|node| self.key(node)).collect()).collect()
    }
}

/// The rows of each relation, domain and constant of [`Data`], by name.
pub struct Model<K>(BTreeMap<&'static str, Rows<K>>);

impl<K: Sample> Model<K> {
    fn new(recipe: Recipe) -> Self {
        let random = &mut Rng::with_seed(recipe.seed);
        let mut tables = BTreeMap::new();
        for (name, arity) in [("z", 0), ("u", 1), ("v", 1), ("r", 2), ("s", 2), ("t", 2), ("w", 3)]
        {
            let keys = recipe.keys(arity, random).into_iter();
            tables.insert(name, keys.map(|keys| (keys, K::sample(random.u32(..)))).collect());
        }
        let mut sets = BTreeMap::new();
        for (name, arity) in [("p", 1), ("many", 1), ("e", 2), ("f", 2), ("x", 3)] {
            sets.insert(name, recipe.keys(arity, random));
        }
        let both_ways = |row: &Vec<u32>| [vec![row[0], row[1]], vec![row[1], row[0]]];
        sets.insert(
            "g",
            sets["e"].iter().filter(|row| row[0] != row[1]).flat_map(both_ways).collect(),
        );
        sets.insert("up", sets["g"].iter().filter(|row| row[0] < row[1]).cloned().collect());
        let mirrored = |row: &Vec<u32>| (row.clone(), cost(row[0].min(row[1]), row[0].max(row[1])));
        tables.insert("m", sets["g"].iter().map(mirrored).collect());
        for (name, most) in [("a", 1), ("b", 1), ("few", 3)] {
            // Now and then, a key that no relation has.
            let nodes = recipe.nodes + u32::from(random.u32(..4) == 0);
            sets.insert(name, (0..most).map(|_| vec![recipe.key(random.u32(..nodes))]).collect());
        }
        for (name, keys) in sets {
            tables.insert(name, keys.into_iter().map(|keys| (keys, K::one())).collect());
        }
        Self::of(tables)
    }

    pub fn of(tables: BTreeMap<&'static str, Rows<K>>) -> Self {
        Self(tables)
    }

    pub fn rows(&self, name: &str) -> &Rows<K> {
        &self.0[name]
    }

    pub fn constant(&self, name: &str) -> u32 {
        self.rows(name)[0].0[0]
    }

    pub fn relation<T: Row>(&self, name: &str) -> Relation<T, K> {
        // Backwards, so that there is something to sort.
        self.rows(name).iter().rev().map(|(keys, value)| (T::new(keys), value.clone())).collect()
    }

    pub fn set<T: Row>(&self, name: &str) -> Set<T> {
        self.rows(name).iter().rev().map(|(keys, _)| T::new(keys)).collect()
    }

    fn domain<N: Node>(&self, name: &str) -> Domain<N> {
        // Each value twice, as a domain is a set whatever its iterator gives.
        let values = self.rows(name).iter().map(|(keys, _)| N::new(keys[0]));
        Domain(values.clone().chain(values).collect())
    }
}

/// Values for `in`, which a query can take by reference.
pub struct Domain<N>(Vec<N>);

impl<N: Clone> IntoIterator for &Domain<N> {
    type Item = N;
    type IntoIter = std::vec::IntoIter<N>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.clone().into_iter()
    }
}

pub struct Data<N: Node, K> {
    pub model: Model<K>,
    pub z: Relation<(), K>,
    pub u: Relation<(N,), K>,
    pub v: Relation<(N,), K>,
    pub r: Relation<(N, N), K>,
    pub s: Relation<(N, N), K>,
    pub t: Relation<(N, N), K>,
    /// Symmetric, in its annotations too.
    pub m: Relation<(N, N), K>,
    pub w: Relation<(N, N, N), K>,
    pub p: Set<(N,)>,
    pub e: Set<(N, N)>,
    pub f: Set<(N, N)>,
    /// An undirected graph, with each edge both ways.
    pub g: Set<(N, N)>,
    /// The edges of `g` that ascend.
    pub up: Set<(N, N)>,
    pub x: Set<(N, N, N)>,
    pub a: N,
    pub b: N,
    /// One to three values.
    pub few: Domain<N>,
    pub many: Domain<N>,
}

impl<N: Node, K: Sample> Data<N, K> {
    pub fn new(recipe: Recipe) -> Self {
        let model = Model::new(recipe);
        Self {
            z: model.relation("z"),
            u: model.relation("u"),
            v: model.relation("v"),
            r: model.relation("r"),
            s: model.relation("s"),
            t: model.relation("t"),
            m: model.relation("m"),
            w: model.relation("w"),
            p: model.set("p"),
            e: model.set("e"),
            f: model.set("f"),
            g: model.set("g"),
            up: model.set("up"),
            x: model.set("x"),
            a: N::new(model.constant("a")),
            b: N::new(model.constant("b")),
            few: model.domain("few"),
            many: model.domain("many"),
            model,
        }
    }
}
