use super::*;
use crate::platform::Budget;
use crate::{LogProb, Min, MinPlus, Sum};

/// Axis 0 is in no bag.
const EXTENTS: [usize; 5] = [1, 41, 9, 3, 130];

/// The aggregated axes, and the axes of each factor. First come products of matrices either way
/// round and in batches, scaled rows, and shapes of neither kind. Then come those of a backward pass.
const SHAPES: &[(&[usize], &[&[usize]])] = &[
    (&[4], &[&[4, 2], &[4, 1]]),
    (&[4], &[&[4, 1], &[4, 3, 2]]),
    (&[4], &[&[4, 3, 2], &[4, 3, 1]]),
    (&[4], &[&[4, 2], &[4, 3, 1]]),
    (&[4], &[&[4], &[4, 3, 2, 1], &[4, 3]]),
    (&[4], &[&[4, 2]]),
    (&[4], &[&[4], &[4]]),
    (&[4], &[&[4, 3], &[4, 2], &[4, 3, 2]]),
    (&[1], &[&[4, 1], &[2, 1]]),
    (&[2], &[&[4, 2], &[3, 2, 1]]),
    (&[2], &[&[4, 2, 1], &[2]]),
    (&[4, 2], &[&[4, 3, 2, 1], &[4, 2]]),
    (&[3, 2, 1], &[&[3, 2, 1]]),
    (&[], &[&[4, 3], &[2, 1]]),
];

fn cell_of(axes: &[usize], codes: &[usize; 5]) -> usize {
    axes.iter().fold(0, |cell, &axis| cell * EXTENTS[axis] + codes[axis])
}

/// The message by the definition, with `None` for a cell that nothing joins.
fn expected<K: Semiring, O: Operator<K>>(bag: &Bag<'_, K>) -> Vec<Option<K>> {
    let key = &bag.axes[bag.aggregated..];
    let mut message = vec![None; cells(key, &EXTENTS)];
    for mut number in 0..cells(bag.axes, &EXTENTS) {
        let mut codes = [0; 5];
        for &axis in bag.axes.iter().rev() {
            (codes[axis], number) = (number % EXTENTS[axis], number / EXTENTS[axis]);
        }
        let product = bag.tables.iter().try_fold(K::one(), |product, table| {
            let cell = cell_of(&table.axes, &codes);
            product.times(&table.values[cell]).filter(|_| table.present.get(cell) != Some(&false))
        });
        let total = &mut message[cell_of(key, &codes)];
        *total = total.take().into_iter().chain(product).reduce(|a, b| O::combine(&a, &b).unwrap());
    }
    message
}

fn check<K: Semiring + PartialEq + std::fmt::Debug, O: Operator<K>>(
    value: fn(usize) -> K,
    agree: fn(&K, &K) -> bool,
    gaps: bool,
) {
    let reservation = || Budget::UNLIMITED.reservation();
    for (aggregated, shape) in SHAPES {
        let table = |(axes, seed): (&&[usize], usize)| {
            let numbers = (0..cells(axes, &EXTENTS)).map(|cell| (cell * seed + 5) % 23);
            let present = numbers.clone().map(|number| number > 12).filter(|_| gaps).collect();
            let values = numbers.map(value).collect();
            Table { axes: axes.to_vec(), values, present, ..Table::new(reservation()) }
        };
        let tables = &Vec::from_iter(shape.iter().zip(7..).map(table));
        let is_key = |axis: &usize| shape.concat().contains(axis) && !aggregated.contains(axis);
        let axes = &Vec::from_iter(aggregated.iter().copied().chain((1..=4).rev().filter(is_key)));
        let (aggregated, factors) = (aggregated.len(), &Vec::from_iter(0..tables.len()));
        let bag = |threads| Bag { axes, aggregated, extents: &EXTENTS, tables, factors, threads };
        let message = |threads| {
            let mut message = Table::new(reservation());
            eliminate::<K, O>(&bag(threads), &mut Blocks::new(reservation()), &mut message)
                .unwrap();
            (message.values, message.present)
        };
        let ((values, present), expected) =
            (message(Threads::One), expected::<K, O>(&bag(Threads::One)));
        assert_eq!(values.len(), expected.len());
        for (cell, (got, expected)) in values.iter().zip(expected).enumerate() {
            assert_eq!(present.get(cell) != Some(&false), expected.is_some(), "{shape:?}");
            let expected = expected.unwrap_or_else(K::zero);
            assert!(agree(got, &expected), "{got:?} for {expected:?} in {shape:?}");
        }
        #[cfg(feature = "parallel")]
        assert!(message(Threads::Pool) == (values, present), "threads change {shape:?}");
    }
}

#[test]
fn every_shape_agrees_with_the_definition() {
    check::<u64, Sum>(|n| n as u64, u64::eq, false);
    check::<u64, Sum>(|n| n as u64, u64::eq, true);
    check::<f64, Sum>(|n| n as f64, f64::eq, false);
    check::<MinPlus<f32>, Min>(|n| MinPlus(n as f32), MinPlus::eq, false);
    check::<LogProb, Sum>(|n| LogProb(n as f64 / -3.0), |a, b| (a.0 - b.0).abs() < 1e-11, false);
}
