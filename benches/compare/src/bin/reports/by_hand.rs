//! The reports as tuned loops: a scan of each table, and arrays indexed by key.
//!
//! Nothing is kept between calls, and nothing relies on the order of the rows. Each answer has the
//! rows and the order of the query's.

use crate::tables::{Line, Order, Tables};
use rustc_hash::FxHashMap;
use std::{cmp::Reverse, hint::select_unpredictable, ops::Range};

const NATIONS: usize = 25;
const NO_NATION: u8 = u8::MAX;

/// An array that holds each value at its key, and the default elsewhere.
fn by_key<T: Clone + Default>(entries: impl Iterator<Item = (u32, T)>) -> Vec<T> {
    let mut values = Vec::new();
    for (key, value) in entries {
        *cell(&mut values, key) = value;
    }
    values
}

/// Grows the array to reach the key, which saves a scan for the greatest one.
#[inline]
fn cell<T: Clone + Default>(values: &mut Vec<T>, key: u32) -> &mut T {
    if key as usize >= values.len() {
        values.resize(key as usize + 4096, T::default());
    }
    &mut values[key as usize]
}

/// `range.contains`, without a branch.
#[inline]
fn within(range: &Range<u32>, value: u32) -> bool {
    value.wrapping_sub(range.start) < range.end - range.start
}

/// Calls `visit` with each row that passes, in blocks, so that an unpredictable test costs no branch.
#[inline]
fn select<R>(rows: &[R], passes: impl Fn(&R) -> bool, mut visit: impl FnMut(&R)) {
    const BLOCK: usize = 256;
    let mut chosen = [0_u8; BLOCK];
    for block in rows.chunks(BLOCK) {
        let mut count = 0;
        for (at, row) in block.iter().enumerate() {
            chosen[count % BLOCK] = at as u8;
            count += usize::from(passes(row));
        }
        chosen[..count].iter().for_each(|&at| visit(&block[usize::from(at)]));
    }
}

/// The `count` greatest values, equal ones by ascending key.
fn top<T: Ord + Copy>(count: usize, rows: impl Iterator<Item = (T, i64)>) -> Vec<(T, i64)> {
    let (mut rows, rank) = (Vec::from_iter(rows), |&(key, value): &(T, i64)| (Reverse(value), key));
    if rows.len() > count {
        rows.select_nth_unstable_by_key(count, rank);
        rows.truncate(count);
    }
    rows.sort_unstable_by_key(rank);
    rows
}

/// Quantity, price, revenue, charge, discount and a count. The averages are ratios of these.
pub type Summary = (i64, i64, i64, i64, i64, u64);

pub fn q1(Tables { lines, .. }: &Tables, until: u32) -> Vec<((u8, u8), Summary)> {
    let mut groups = [Summary::default(); 6];
    for line in lines.iter().filter(|line| line.shipped <= until) {
        let (quantity, price, revenue, charge, discount, count) =
            &mut groups[usize::from(line.flag * 2 + line.status)];
        *quantity += i64::from(line.quantity);
        *price += line.price;
        *revenue += line.revenue();
        *charge += line.charge();
        *discount += i64::from(line.discount);
        *count += 1;
    }
    (0..)
        .zip(groups)
        .filter(|(_, sums)| sums.5 > 0)
        .map(|(group, sums)| ((group / 2, group % 2), sums))
        .collect()
}

pub fn q3(
    Tables { customers, orders, lines, .. }: &Tables,
    segment: u8,
    date: u32,
) -> Vec<((u32, u32, u8), i64)> {
    let in_segment =
        by_key(customers.iter().map(|customer| (customer.key, customer.segment == segment)));
    let is_wanted = |order: &Order| (order.placed < date) & in_segment[order.customer as usize];
    let wanted = by_key(orders.iter().map(|order| (order.key, is_wanted(order))));
    let mut revenue = FxHashMap::<u32, i64>::default();
    select(
        lines,
        |line| wanted[line.order as usize] & (line.shipped > date),
        |line| *revenue.entry(line.order).or_default() += line.revenue(),
    );
    let mut groups = Vec::with_capacity(revenue.len());
    select(orders, is_wanted, |order| {
        groups.extend(
            revenue
                .get(&order.key)
                .map(|&total| ((order.placed, order.key, order.ship_priority), total)),
        );
    });
    top(10, groups.into_iter())
}

pub fn q5(tables: &Tables, region: u8, dates: &Range<u32>) -> Vec<((u8,), i64)> {
    let Tables { nations, customers, suppliers, orders, lines, .. } = tables;
    let mut in_region = [NO_NATION; NATIONS];
    for nation in nations.iter().filter(|nation| nation.region == region) {
        in_region[usize::from(nation.key)] = nation.key;
    }
    let of_customer = by_key(
        customers.iter().map(|customer| (customer.key, in_region[usize::from(customer.nation)])),
    );
    let of_supplier = by_key(suppliers.iter().map(|supplier| (supplier.key, supplier.nation)));
    let of_order = by_key(orders.iter().map(|order| {
        (
            order.key,
            select_unpredictable(
                within(dates, order.placed),
                of_customer[order.customer as usize],
                NO_NATION,
            ),
        )
    }));
    let mut revenue = [None; NATIONS];
    for line in lines {
        let nation = of_order[line.order as usize];
        if nation == of_supplier[line.supplier as usize] {
            *revenue[usize::from(nation)].get_or_insert(0) += line.revenue();
        }
    }
    (0..).zip(revenue).filter_map(|(nation, total)| Some(((nation,), total?))).collect()
}

pub fn q6(Tables { lines, .. }: &Tables, dates: &Range<u32>, discount: u8, quantity: u8) -> i64 {
    let gain = |line: &Line| {
        let is_small = (line.discount.abs_diff(discount) <= 1) & (line.quantity < quantity);
        select_unpredictable(
            within(dates, line.shipped) & is_small,
            line.price * i64::from(line.discount),
            0,
        )
    };
    lines.iter().map(gain).sum()
}

pub fn q9(
    Tables { parts, suppliers, offers, orders, lines, .. }: &Tables,
    colour: &str,
) -> Vec<((u8, u32), i64)> {
    const FIRST_YEAR: u32 = 1992;
    let wanted = by_key(parts.iter().map(|part| (part.key, part.name.contains(colour))));
    let offers = offers.iter().filter(|offer| wanted[offer.part as usize]);
    let costs: FxHashMap<_, _> =
        offers.map(|offer| ((offer.part, offer.supplier), offer.cost)).collect();
    let nations = by_key(suppliers.iter().map(|supplier| (supplier.key, supplier.nation)));
    let years = by_key(orders.iter().map(|order| (order.key, (order.year() - FIRST_YEAR) as u8)));
    let mut profit = [[None; 7]; NATIONS];
    select(
        lines,
        |line| wanted[line.part as usize],
        |line| {
            let (nation, year) = (nations[line.supplier as usize], years[line.order as usize]);
            let cost = 100 * costs[&(line.part, line.supplier)] * i64::from(line.quantity);
            *profit[usize::from(nation)][usize::from(year)].get_or_insert(0) +=
                line.revenue() - cost;
        },
    );
    let by_year = |(nation, totals): (u8, [Option<i64>; 7])| {
        (FIRST_YEAR..).zip(totals).filter_map(move |(year, total)| Some(((nation, year), total?)))
    };
    (0..).zip(profit).flat_map(by_year).collect()
}

pub fn q10(
    Tables { customers, orders, lines, .. }: &Tables,
    dates: &Range<u32>,
    flag: u8,
) -> Vec<((usize,), i64)> {
    // No customer has the key 0, and no line's revenue is 0.
    let buyer =
        |order: &Order| select_unpredictable(within(dates, order.placed), order.customer, 0);
    let buyers = by_key(orders.iter().map(|order| (order.key, buyer(order))));
    let mut revenue = by_key(customers.iter().map(|customer| (customer.key, 0)));
    select(
        lines,
        |line| (buyers[line.order as usize] != 0) & (line.flag == flag),
        |line| revenue[buyers[line.order as usize] as usize] += line.revenue(),
    );
    let groups =
        customers.iter().enumerate().map(|(at, customer)| ((at,), revenue[customer.key as usize]));
    top(20, groups.filter(|&(_, total)| total > 0))
}

pub fn q12(
    Tables { orders, lines, .. }: &Tables,
    modes: [u8; 2],
    dates: &Range<u32>,
) -> Vec<((u8,), (u64, u64))> {
    let pressing = by_key(orders.iter().map(|order| (order.key, order.is_pressing())));
    let mut counts = [[0; 2]; 7];
    select(
        lines,
        |line| within(dates, line.received),
        |line| {
            let is_late = (line.shipped < line.promised) & (line.promised < line.received);
            let is_wanted = (line.mode == modes[0]) | (line.mode == modes[1]);
            let count =
                &mut counts[usize::from(line.mode)][usize::from(pressing[line.order as usize])];
            *count += u64::from(is_late & is_wanted);
        },
    );
    (0..)
        .zip(counts)
        .filter(|group| group.1 != [0, 0])
        .map(|(mode, [low, high])| ((mode,), (high, low)))
        .collect()
}

pub fn q18(
    Tables { customers, orders, lines, .. }: &Tables,
    least: u32,
) -> Vec<((u32, usize, usize, u32), i64)> {
    let mut quantities = Vec::<u32>::new();
    lines.iter().for_each(|line| *cell(&mut quantities, line.order) += u32::from(line.quantity));
    let positions = by_key(customers.iter().enumerate().map(|(at, customer)| (customer.key, at)));
    let large = orders.iter().enumerate().filter_map(|(at, order)| {
        let quantity = *quantities.get(order.key as usize).filter(|&&quantity| quantity > least)?;
        Some(((order.placed, at, positions[order.customer as usize], quantity), order.total))
    });
    top(100, large)
}
