//! Tries every assignment of a query's attributes, and then aggregates from the right.

use ajar::__private::derived::always_give_up;
use ajar::{Error, ErrorKind, Relation, Set};
use fastrand::Rng;
use std::collections::BTreeMap;

/// Every key, and every position of a row, is below this.
pub const KEYS: usize = 5;

/// The domain of each `prod` and `forall` is `0..PRODUCT_KEYS`.
pub const PRODUCT_KEYS: usize = 2;

pub type Groups = BTreeMap<Vec<usize>, i64>;

pub struct Row {
    pub a: usize,
    pub b: usize,
}

pub struct Data {
    pub p: Relation<(usize,), i64>,
    pub r: Relation<(usize, usize), i64>,
    pub w: Relation<(usize, usize), i64>,
    pub u: Set<(usize,)>,
    pub e: Set<(usize, usize)>,
    pub few: Set<(usize, usize)>,
    pub xs: Vec<Row>,
    pub ys: Vec<Row>,
    /// The least annotation or weight.
    pub least: i64,
}

impl Data {
    fn draw(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (least, share) =
            (if seed % 3 == 2 { -2 } else { 0 }, [0.15, 0.6, 0.8, 0.95][seed as usize % 4]);
        let mut pairs = || -> Relation<_, _> {
            let all = (0..KEYS * KEYS).map(|at| (at / KEYS, at % KEYS));
            let mut value = || (rng.f64() < share).then(|| rng.i64(least..4));
            all.filter_map(|key| Some((key, value()?))).collect()
        };
        let column = |rows: Relation<(usize, usize), i64>| -> Relation<_, _> {
            rows.iter()
                .filter(|row| row.0.1 == 0)
                .map(|((key, _), value)| ((key,), value))
                .collect()
        };
        let (p, r, w, u, e) =
            (column(pairs()), pairs(), pairs(), column(pairs()).keys(), pairs().keys());
        let [xs, ys] = [(); 2].map(|()| {
            let (count, spread) =
                ((0..KEYS).filter(|_| rng.f64() < share).count(), rng.usize(2..=KEYS));
            (0..count).map(|_| Row { a: rng.usize(..spread), b: rng.usize(..spread) }).collect()
        });
        let few = (0..seed % 3).map(|_| (rng.usize(..KEYS), rng.usize(..KEYS))).collect();
        Self { p, r, w, u, e, few, xs, ys, least }
    }
}

/// A value as a text, which joins by a hash.
pub fn text(value: usize) -> String {
    format!("key {value}")
}

/// A value as a type that has no digest.
pub fn real(value: usize) -> f64 {
    value as f64
}

pub fn unit(has_row: bool) -> Option<i64> {
    has_row.then_some(1)
}

pub fn plus(left: Option<i64>, right: Option<i64>) -> Option<i64> {
    left.or(right).map(|_| left.unwrap_or(0) + right.unwrap_or(0))
}

pub struct Case {
    pub text: &'static str,
    /// The operator of each attribute: first the outputs, which have none, then the steps in order.
    pub operators: &'static [&'static str],
    /// Its keys are the outputs, and then any witnesses.
    pub query: fn(&Data) -> Result<Groups, Error>,
    /// The product of the items for an assignment, unless some item excludes it.
    pub annotation: fn(&Data, &[usize]) -> Option<i64>,
}

/// Writes each `Case`, from its operators, its columns, its query, and the statements that give an
/// assignment's annotation.
macro_rules! cases {
    ($($operators:tt ($($column:ident)*) |$data:pat_param, $keys:ident| { $($query:tt)* } $annotation:block)*) => {
        pub const CASES: &[Case] = &[$(Case {
            text: stringify!($($query)*),
            operators: &$operators,
            query: |$data| {
                let rows: ajar::Relation<_, i64> = ajar::try_ajar! { $($query)* }?;
                Ok(rows.iter().map(|(($($column,)*), value)| (vec![$($column),*], value)).collect())
            },
            annotation: |$data, $keys| $annotation,
        }),*];
    };
}
pub(crate) use cases;

impl Case {
    /// The annotation that is left for the `keys` of the first attributes once the others are aggregated.
    fn aggregate(&self, data: &Data, keys: &mut Vec<usize>) -> Option<i64> {
        let Some(&operator) = self.operators.get(keys.len()) else {
            return (self.annotation)(data, keys);
        };
        let is_product = ["prod", "forall"].contains(&operator);
        let mut values = (0..if is_product { PRODUCT_KEYS } else { KEYS }).map(|key| {
            keys.push(key);
            let value = self.aggregate(data, keys);
            keys.pop();
            value
        });
        match operator {
            "sum" => values.flatten().reduce(|left, right| left + right),
            "max" | "argmax" | "exists" => values.flatten().max(),
            "min" | "argmin" => values.flatten().min(),
            "prod" => values.product(),
            _ => values.try_fold(1, |_, value| value),
        }
    }

    /// The annotation of each assignment of the first `count` attributes.
    fn groups(&self, data: &Data, count: usize) -> Groups {
        let keys = |number: usize| {
            Vec::from_iter((0..count as u32).map(|at| number / KEYS.pow(at) % KEYS))
        };
        let all = (0..KEYS.pow(count as u32)).map(keys);
        all.filter_map(|mut keys| self.aggregate(data, &mut keys).map(|value| (keys, value)))
            .collect()
    }

    /// Whether the manual promises an answer for negative values.
    fn takes_negatives(&self) -> bool {
        let steps = self
            .operators
            .iter()
            .map(|it| it.trim_start_matches("arg"))
            .filter(|it| !it.is_empty());
        let first = steps.clone().next().filter(|first| ["max", "min"].contains(first));
        let mut rest =
            steps.clone().skip_while(|&it| Some(it) == first).skip_while(|&it| it == "sum");
        rest.all(|it| ["exists", "forall"].contains(&it))
            || steps.clone().all(|it| !["max", "min"].contains(&it))
    }

    pub fn check(&self) -> Result<(), String> {
        let outputs = self.operators.iter().filter(|it| it.is_empty()).count();
        for seed in 0..12 {
            let data = Data::draw(seed);
            let expected = self.groups(&data, outputs);
            for gives_up in [false, true] {
                always_give_up(gives_up);
                let fail =
                    |why: String| format!("{}\n    seed {seed}, {gives_up}: {why}", self.text);
                let found = match (self.query)(&data) {
                    Err(error)
                        if error.kind() == ErrorKind::Negative && !self.takes_negatives() =>
                    {
                        continue;
                    }
                    found => found.map_err(|error| fail(error.to_string()))?,
                };
                let groups = found.iter().map(|(keys, &value)| (keys[..outputs].to_vec(), value));
                let is_attained = |(keys, &value): (&Vec<usize>, &i64)| {
                    self.aggregate(&data, &mut keys.clone()) == Some(value)
                };
                if !groups.eq(expected.clone()) || !found.iter().all(is_attained) {
                    return Err(fail(format!("got {found:?}, expected {expected:?}")));
                }
            }
        }
        Ok(())
    }
}
