//! Scans of tables that are large enough for sampling, sieves, threads and every kind of group.

use ajar::{ErrorKind, Key, Relation, ajar, try_ajar};
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Mode {
    Air,
    Rail,
    Ship,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Day(u32);

struct Order {
    key: i64,
    name: String,
    day: u32,
}

struct Line {
    order: i64,
    order_name: String,
    part: u32,
    mode: Mode,
    price: i64,
}

/// Keys are `stride` apart and partly negative. Some lines have no order.
fn generate(orders: i64, lines: usize, stride: i64) -> (Vec<Order>, Vec<Line>) {
    let rng = &mut fastrand::Rng::with_seed(stride as u64);
    let order = |at: i64| Order {
        key: (at - 9) * stride,
        name: format!("order {at}"),
        day: rng.u32(..400),
    };
    let mut all: Vec<_> = (0..orders).map(order).collect();
    rng.shuffle(&mut all);
    let line = |_| {
        let (at, mode) =
            (rng.i64(..=orders).rem_euclid(orders + 5), [Mode::Air, Mode::Rail, Mode::Ship]);
        let (order, order_name) = ((at - 9) * stride, format!("order {at}"));
        Line {
            order,
            order_name,
            part: rng.u32(..3000),
            mode: mode[rng.usize(..3)],
            price: rng.i64(-9..90),
        }
    };
    (all, (0..lines).map(line).collect())
}

/// The prices of the matches that `group` gives a key.
fn by_hand<T: Key>(
    (orders, lines): &(Vec<Order>, Vec<Line>),
    group: impl Fn(&Order, &Line) -> Option<T>,
) -> Vec<(T, i64)> {
    let (by_key, mut totals) =
        (HashMap::<_, _>::from_iter(orders.iter().map(|it| (it.key, it))), BTreeMap::new());
    for line in lines {
        if let Some(key) = by_key.get(&line.order).and_then(|order| group(order, line)) {
            *totals.entry(key).or_insert(0) += line.price;
        }
    }
    Vec::from_iter(totals)
}

#[test]
fn either_table_may_be_streamed_or_sifted() {
    for (tables, stride) in
        [(generate(9000, 12_000, 1), 1), (generate(12_000, 9000, 1 << 40), 1 << 40)]
    {
        let (orders, lines) = &tables;
        for (days, parts) in [(400, 3000), (20, 3000), (400, 30), (0, 3000)] {
            let found = ajar! {
                sum O, L : for O in orders, for L in lines, if L.order == O.key,
                if O.day < days && L.part < parts, let Key = O.key / stride, let Part = L.part % 7, weight L.price
            };
            let group = |o: &Order, l: &Line| {
                (o.day < days && l.part < parts).then_some((o.key / stride, l.part % 7))
            };
            assert_eq!(found.to_vec(), by_hand(&tables, group));
        }
    }
}

#[test]
fn texts_join_and_any_key_groups() {
    let tables @ (orders, lines) = &generate(2000, 9000, 3);
    let by_text = ajar! {
        sum O, L : for O in orders, for L in lines, if L.order_name == O.name.as_str(),
        let Name = O.name.as_str(), let Mode = L.mode, weight L.price
    };
    let by_text = by_text.iter().map(|((name, mode), total)| ((name.to_owned(), mode), total));
    assert_eq!(Vec::from_iter(by_text), by_hand(tables, |o, l| Some((o.name.clone(), l.mode))));
    let by_order = ajar! {
        sum O, L : for O in orders, for L in lines, if L.order == O.key && L.order_name == O.name,
        let When = Day(O.day * 3 + L.part % 3), weight L.price
    };
    assert_eq!(by_order.to_vec(), by_hand(tables, |o, l| Some((Day(o.day * 3 + l.part % 3),))));
}

#[test]
fn keys_at_the_ends_of_their_types_group() {
    let keys = [u64::MAX, 0, 1 << 63, (1 << 63) - 1, u64::MAX - 1, 5, 0, u64::MAX];
    for rows in (1..=keys.len()).flat_map(|length| keys.windows(length)) {
        let found: Relation<_, u32> =
            ajar! { sum R : for R in rows, let Key = *R, let Low = *R as i8 };
        assert_eq!(found, rows.iter().map(|&key| ((key, key as i8), 1)).collect());
    }
}

#[test]
fn threads_give_the_same_bits() {
    let tables @ (orders, lines) = &generate(70_000, 100_000, 2);
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| ajar! {
            #[parallel] sum O, L : for O in orders, for L in lines, if L.order == O.key, if O.day % 3 > 0,
            let Part = L.part, weight (L.price, L.price as f64 / 7.0)
        })
    };
    let found = run(3);
    assert_eq!(found, run(1));
    assert_eq!(
        found.map(|it| it.0).to_vec(),
        by_hand(tables, |o, l| (o.day % 3 > 0).then_some((l.part,)))
    );
}

#[test]
fn a_scan_names_its_faults() {
    let (_, lines) = generate(2000, 9000, 1 << 20);
    let groups = |bytes| try_ajar! { #[max_memory(bytes)] sum L : for L in lines, let Order = L.order, weight L.price };
    let error = groups(10_000).unwrap_err();
    assert!(error.kind() == ErrorKind::Memory && error.to_string().contains("the scan of `lines`"));
    assert!(groups(1 << 20).is_ok());
    let kind = |outcome: Result<f64, ajar::Error>| outcome.unwrap_err().kind();
    assert_eq!(
        kind(try_ajar! { max L : for L in lines, weight f64::from(L.part % 2) / 0.0 }),
        ErrorKind::NotANumber
    );
    assert_eq!(kind(try_ajar! { sum I : I in 0..1_u64 << 40 }), ErrorKind::TooManyRows);
    assert_eq!(
        try_ajar! { sum L : for L in lines, weight 1_u8 }.unwrap_err().kind(),
        ErrorKind::Overflow
    );
    let stored = try_ajar! { #[max_memory(1 << 20)] I in 0..1_u64 << 31, weight 1 };
    assert_eq!(stored.unwrap_err().kind(), ErrorKind::Memory);
}
