//! Reading and changing a relation of one column, against the same on a `Vec`.

use crate::report::{header, race, row};
use ajar::Relation;
use compare::answer::Answer;
use compare::timing::{Start, Trial};
use std::cell::RefCell;
use std::hint::black_box;

const LENGTHS: [u32; 3] = [16, 1_000, 1_000_000];

/// Each trial makes as many passes as visit this many entries.
const VISITS: u32 = 2_000_000;

type Vector = Relation<(u32,), f64>;

fn entries(length: u32) -> impl Iterator<Item = f64> {
    (0..length).map(|key| f64::from(key % 7))
}

fn trial<'a, V: 'a>(
    length: u32,
    build: impl Fn() -> V + 'a,
    pass: impl Fn(&mut V) -> f64 + 'a,
) -> Trial<'a> {
    let passes = move |vector: &RefCell<V>| {
        let vector = &mut *vector.borrow_mut();
        (0..VISITS / length).map(|_| pass(black_box(vector))).sum()
    };
    Trial::new(move || RefCell::new(build()), passes, Answer::Checksum)
}

fn ratio(
    length: u32,
    plain: impl Fn(&mut Vec<f64>) -> f64,
    ours: impl Fn(&mut Vector) -> f64,
) -> String {
    let vector = || (0..).map(|key| (key,)).zip(entries(length)).collect();
    let trials = [trial(length, || entries(length).collect(), plain), trial(length, vector, ours)];
    let [plain, ours] = race(trials, Start::Warm);
    format!("{:.2}", ours / plain)
}

fn get(length: u32) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let keys = Vec::from_iter((0..length).map(|_| random.u32(..length)));
    ratio(
        length,
        |plain| keys.iter().filter_map(|&key| plain.get(key as usize)).sum(),
        |ours| keys.iter().filter_map(|&key| ours.get(&(key,))).sum(),
    )
}

fn update(length: u32) -> String {
    let change = |key: u32, value: &mut f64| *value = f64::from(key) - *value;
    ratio(
        length,
        |plain| {
            (0..).zip(&mut *plain).for_each(|(key, value)| change(key, value));
            plain[1]
        },
        |ours| {
            ours.update(|(key,), value| change(key, value));
            ours.get(&(1,)).unwrap_or(f64::NAN)
        },
    )
}

fn iter(length: u32) -> String {
    ratio(
        length,
        |plain| (0_u32..).zip(&*plain).map(|(key, value)| f64::from(key) * value).sum(),
        |ours| ours.iter().map(|((key,), value)| f64::from(key) * value).sum(),
    )
}

pub fn print() {
    let lengths = LENGTHS.map(|length| format!("{length} keys"));
    header("Time over a `Vec`'s", lengths.iter().map(String::as_str));
    row("`get`, in random order", LENGTHS.map(get));
    row("`update`", LENGTHS.map(update));
    row("`iter`", LENGTHS.map(iter));
}
