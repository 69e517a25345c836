//! Runs a compiled query and the naive evaluator on the same instances.

use crate::algebra::Sample;
use crate::data::{Data, Node, Recipe, Row, Rows, Shape};
use crate::{naive, text};
use ajar::Relation;
use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

/// The naive evaluator's work on one instance.
const STEPS: usize = 25_000;

/// Each query runs on the first size of each shape that the evaluator can finish. Hundreds of keys
/// in a row reach the kernels for long rows, and thousands of nodes make constants selective.
const LARGE: [(Shape, &[u32]); 4] = [
    (Shape::Hubs, &[500, 150, 40, 6]),
    (Shape::Sparse, &[2000, 200, 20]),
    (Shape::Uniform(15), &[90, 30, 12]),
    (Shape::Uniform(80), &[70, 18, 7, 4]),
];

/// What a query gives, as rows.
pub trait Answer<K> {
    fn rows(self) -> Rows<K>;
}

impl<K: Sample> Answer<K> for K {
    fn rows(self) -> Rows<K> {
        vec![(vec![], self)]
    }
}

impl<T: Row, K: Sample> Answer<K> for Relation<T, K> {
    fn rows(self) -> Rows<K> {
        assert_eq!(self.len(), self.iter().count());
        assert!(self.iter().take(50).all(|(key, value)| self.get(&key) == Some(value)));
        self.iter().map(|(key, value)| (key.numbers(), value)).collect()
    }
}

type Compiled<N, K> = fn(&Data<N, K>) -> Rows<K>;

/// Tests share instances, which saves building them and has each meet the tries that others cached.
fn instance<N: Node, K: Sample>(recipe: Recipe) -> Arc<Data<N, K>> {
    type Shelf = BTreeMap<(TypeId, u64, u32), Arc<dyn Any + Send + Sync>>;
    static BUILT: Mutex<Shelf> = Mutex::new(BTreeMap::new());
    let key = (TypeId::of::<(N, K)>(), recipe.seed, recipe.nodes);
    let mut built = BUILT.lock().unwrap();
    let data = built.entry(key).or_insert_with(|| Arc::new(Data::<N, K>::new(recipe)));
    data.clone().downcast().unwrap()
}

pub fn check<N: Node, K: Sample>(text: &str, compiled: Compiled<N, K>) {
    let mut answered = 0;
    for seed in 0..60 {
        let shape = Shape::Uniform([0, 25, 50, 70, 85, 100, 40][seed as usize % 7]);
        let recipe = Recipe { seed, shape, nodes: 1 + seed as u32 % 4 };
        answered += usize::from(compare(text, compiled, recipe, usize::MAX) > Some(0));
    }
    assert!(answered >= 5, "only {answered} small instances have an answer");
    for (turn, (shape, sizes)) in (0..).zip(LARGE) {
        // The kind of keys goes by the seed, and so varies from query to query.
        let seed = 99 + 3 * turn + (turn + text.len() as u64 % 2) % 3;
        let mut recipes = sizes.iter().map(|&nodes| Recipe { seed, shape, nodes });
        assert!(
            recipes.any(|recipe| compare(text, compiled, recipe, STEPS).is_some()),
            "{shape:?}"
        );
    }
}

/// The number of groups in the answer, or `None` where the evaluator ran out of `steps`.
pub fn compare<N: Node, K: Sample>(
    text: &str,
    compiled: Compiled<N, K>,
    recipe: Recipe,
    steps: usize,
) -> Option<usize> {
    let (query, data) = (text::parse(text), instance(recipe));
    let mut expected = naive::evaluate(&query, &data.model, steps)?;
    let groups = expected.len();
    if query.columns.is_none() && groups == 0 {
        expected.push((vec![vec![]], K::zero()));
    }
    let found = compiled(&data);
    assert!(found.is_sorted_by(|left, right| left.0 < right.0), "unsorted on {recipe:?}");
    for (ties, value) in &expected {
        let row = ties.iter().find_map(|keys| found.binary_search_by(|row| row.0.cmp(keys)).ok());
        assert_eq!(row.map(|row| &found[row].1), Some(value), "{ties:?} on {recipe:?}");
    }
    assert_eq!(found.len(), expected.len(), "extra rows on {recipe:?}");
    Some(groups)
}

/// For each group, a module with a test for each query. `$fields` names the relations of `Data`.
macro_rules! agree {
    ($fields:pat, $(mod $group:ident<$key:ty, $value:ty> { $($name:ident { $($query:tt)* })* })*) => {$(
        mod $group {
            use super::*;
            use $crate::agree::{Answer, check};

            $(
                #[test]
                fn $name() {
                    check::<$key, $value>(stringify!($($query)*), |#[allow(unused_variables)] $fields| {
                        Answer::<$value>::rows(ajar::ajar! { #[over($value)] $($query)* })
                    });
                }
            )*
        }
    )*};
}
pub(crate) use agree;
