//! Any sequence of edits and queries gives what `BTreeMap`s and plain loops give.

mod queries;

use ajar::{Key, Relation, Set, ajar};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::{BTreeMap, BTreeSet};

/// The first rows use the nodes below this, and edits use twice as many.
const NODES: u32 = 40;

#[derive(Clone, Debug)]
enum Action {
    Insert([u32; 3], u64),
    Extend([u32; 3], u64),
    Remove([u32; 3]),
    /// Removes the row of each relation that is so many hundredths through it.
    RemovePresent(usize),
    /// Adds or removes many rows that start with one key, which is a different structure inside.
    Fill(u32, bool),
    Update,
    Clone,
    Query(u8, [u32; 2]),
}

fn action() -> impl Strategy<Value = Action> {
    let node = || prop_oneof![0..6_u32, 0..2 * NODES];
    let row = move || [node(), node(), node()];
    prop_oneof![
        30 => (row(), 0..9_u64).prop_map(|(row, value)| Action::Insert(row, value)),
        8 => (row(), 0..9_u64).prop_map(|(row, value)| Action::Extend(row, value)),
        15 => row().prop_map(Action::Remove),
        15 => (0..100_usize).prop_map(Action::RemovePresent),
        1 => (0..3_u32, any::<bool>()).prop_map(|(node, adds)| Action::Fill(node, adds)),
        1 => prop_oneof![Just(Action::Update), Just(Action::Clone)],
        50 => (0..queries::COUNT, [node(), node()]).prop_map(|(query, nodes)| Action::Query(query, nodes)),
    ]
}

/// A relation and its model.
type Annotated<T> = (Relation<T, u64>, BTreeMap<T, u64>);
type Plain<T> = (Set<T>, BTreeSet<T>);

struct World<N: Key> {
    m: Annotated<(N, N)>,
    t: Plain<(N, N, N)>,
    s: Plain<(N,)>,
    /// Never edited.
    fixed: Plain<(N, N)>,
}

fn both<R: Clone, A: FromIterator<R>, B: FromIterator<R>>(rows: impl Iterator<Item = R>) -> (A, B) {
    let rows = Vec::from_iter(rows);
    (rows.iter().cloned().collect(), rows.into_iter().collect())
}

impl<N: Key> World<N> {
    fn new(rows: usize, key: &impl Fn(u32) -> N) -> Self {
        let mut random = fastrand::Rng::with_seed(rows as u64);
        let mut node = || key(random.u32(..NODES));
        let pairs = BTreeSet::from_iter((0..rows).map(|_| (node(), node())));
        Self {
            m: both(pairs.into_iter().zip((1..5).cycle())),
            t: both((0..rows).map(|_| (node(), node(), node()))),
            s: both((0..rows / 30).map(|_| (node(),))),
            fixed: both((0..200).map(|at| (key(at % (2 * NODES)), node()))),
        }
    }

    fn insert(&mut self, [a, b, c]: [N; 3], value: u64) {
        let (pair, triple) = ((a.clone(), b.clone()), (a, b.clone(), c));
        assert_eq!(self.m.0.insert(pair.clone(), value), self.m.1.insert(pair, value));
        assert_eq!(self.t.0.insert(triple.clone()), self.t.1.insert(triple));
        assert_eq!(self.s.0.insert((b.clone(),)), self.s.1.insert((b,)));
    }

    fn remove(&mut self, [a, b, c]: [N; 3]) {
        let (pair, triple, single) = ((a.clone(), b.clone()), (a, b.clone(), c), (b,));
        assert_eq!(self.m.0.remove(&pair), self.m.1.remove(&pair));
        assert_eq!(self.t.0.remove(&triple), self.t.1.remove(&triple));
        assert_eq!(self.s.0.remove(&single), self.s.1.remove(&single));
    }

    fn act(&mut self, action: &Action, key: &impl Fn(u32) -> N) {
        match *action {
            Action::Insert(row, value) => self.insert(row.map(key), value),
            Action::Remove(row) => self.remove(row.map(key)),
            Action::Extend([a, b, _], value) => {
                self.m.0.extend([((key(a), key(b)), value)]);
                *self.m.1.entry((key(a), key(b))).or_default() += value;
            }
            Action::RemovePresent(share) => {
                if let Some((a, b)) = self.m.1.keys().nth(self.m.1.len() * share / 100).cloned() {
                    self.remove([a, b.clone(), b]);
                }
                if let Some(row) = self.t.1.iter().nth(self.t.1.len() * share / 100).cloned() {
                    self.remove(row.into());
                }
            }
            Action::Fill(node, adds) => (0..300)
                .map(|other| [node, other, 1].map(key))
                .for_each(|row| if adds { self.insert(row, 2) } else { self.remove(row) }),
            Action::Update => {
                self.m.0.update(|(a, b), value| *value += u64::from(a < b));
                self.m.1.iter_mut().for_each(|((a, b), value)| *value += u64::from(a < b));
            }
            Action::Clone => (self.m.0, self.t.0) = (self.m.0.clone(), self.t.0.clone()),
            Action::Query(query, nodes) => {
                let [u, v] = nodes.map(key);
                let pair = (u.clone(), v.clone());
                assert_eq!(self.m.0.get(&pair), self.m.1.get(&pair).copied());
                assert_eq!(self.s.0.contains(&(u.clone(),)), self.s.1.contains(&(u.clone(),)));
                self.query(query, &u, &v);
            }
        }
        let lengths = [self.m.0.len(), self.t.0.len(), self.s.0.len()];
        assert_eq!(lengths, [self.m.1.len(), self.t.1.len(), self.s.1.len()]);
    }
}

fn follow<N: Key>(rows: usize, actions: &[Action], key: impl Fn(u32) -> N) {
    let mut world = World::new(rows, &key);
    actions.iter().for_each(|action| world.act(action, &key));
    assert_eq!(world.m.0.to_vec(), Vec::from_iter(world.m.1));
    assert_eq!(world.t.0.to_vec(), Vec::from_iter(world.t.1));
    assert_eq!(world.s.0.to_vec(), Vec::from_iter(world.s.1));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn integer_keys_follow_the_model(
        rows in prop::sample::select(vec![0, 20, 500]),
        actions in prop::collection::vec(action(), 0..300),
    ) {
        // Compact; compact until edits come; scattered; scattered, but with new keys that are small.
        let keys: [fn(i64) -> i64; 4] = [
            |node| node,
            |node| if node < NODES.into() { node } else { [-node, node << 20, node << 26][node as usize % 3] },
            |node| (node * 37 % 307 - 100) << 24,
            |node| if node < NODES.into() { node * 1000 } else { node * 130 + 1 },
        ];
        keys.iter().for_each(|key| follow(rows, &actions, |node| key(node.into())));
    }

    #[test]
    fn text_keys_follow_the_model(
        rows in prop::sample::select(vec![0, 20, 500]),
        actions in prop::collection::vec(action(), 0..300),
    ) {
        follow(rows, &actions, crate::name);
        let names = Vec::from_iter((0..300).map(crate::name));
        follow(rows, &actions, |node| names[node as usize].as_str());
    }
}

#[test]
fn text_constants_of_either_type_find_new_keys() {
    let mut owned = Relation::from([((String::from("a"), 1), 1)]);
    let mut borrowed = Relation::from([(("a", 1), 1)]);
    owned.insert(("b".into(), 2), 5);
    borrowed.insert(("b", 2), 7);
    assert_eq!(ajar! { sum N : owned("b", N), borrowed(String::from("b"), N) }, 35);
}
