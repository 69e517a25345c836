//! Eight TPC-H queries with `ajar!`, on one thread and on the rayon pool.

macro_rules! queries {
    ($module:ident $(#[$option:meta])*) => {
        pub mod $module {
            use crate::by_hand::Summary;
            use crate::tables::Tables;
            use ajar::ajar;
            use std::ops::Range;

            pub fn q1(Tables { lines, .. }: &Tables, until: u32) -> Vec<((u8, u8), Summary)> {
                let summaries = ajar! {
                    $(#[$option])* sum L : for L in lines, if L.shipped <= until,
                    let Flag = L.flag, let Status = L.status,
                    weight (i64::from(L.quantity), L.price, L.revenue(), L.charge(), i64::from(L.discount), 1_u64)
                };
                summaries.to_vec()
            }

            /// The date leads the key, since it breaks ties.
            pub fn q3(tables: &Tables, segment: u8, date: u32) -> Vec<((u32, u32, u8), i64)> {
                let Tables { customers, orders, lines, .. } = tables;
                let revenue = ajar! {
                    $(#[$option])* sum C, O, L : for C in customers, for O in orders, for L in lines,
                    if O.customer == C.key && L.order == O.key,
                    if C.segment == segment && O.placed < date && L.shipped > date,
                    let Date = O.placed, let Order = O.key, let Priority = O.ship_priority,
                    weight L.revenue()
                };
                revenue.top(10)
            }

            pub fn q5(tables: &Tables, region: u8, dates: &Range<u32>) -> Vec<((u8,), i64)> {
                let Tables { nations, customers, suppliers, orders, lines, .. } = tables;
                let revenue = ajar! {
                    $(#[$option])* sum C, O, L, S, N :
                    for C in customers, for O in orders, for L in lines, for S in suppliers, for N in nations,
                    if O.customer == C.key && L.order == O.key && L.supplier == S.key,
                    if C.nation == S.nation && S.nation == N.key,
                    if N.region == region && dates.contains(&O.placed),
                    let Nation = N.key,
                    weight L.revenue()
                };
                revenue.to_vec()
            }

            pub fn q6(tables: &Tables, dates: &Range<u32>, discount: u8, quantity: u8) -> i64 {
                ajar! {
                    $(#[$option])* sum L : for L in tables.lines,
                    if dates.contains(&L.shipped) && L.discount.abs_diff(discount) <= 1 && L.quantity < quantity,
                    weight L.price * i64::from(L.discount)
                }
            }

            pub fn q9(tables: &Tables, colour: &str) -> Vec<((u8, u32), i64)> {
                let Tables { parts, suppliers, offers, orders, lines, .. } = tables;
                let profit = ajar! {
                    $(#[$option])* sum P, S, F, O, L :
                    for P in parts, for S in suppliers, for F in offers, for O in orders, for L in lines,
                    if L.part == P.key && L.supplier == S.key && L.order == O.key,
                    if F.part == L.part && F.supplier == L.supplier,
                    if P.name.contains(colour),
                    let Nation = S.nation, let Year = O.year(),
                    weight L.revenue() - 100 * F.cost * i64::from(L.quantity)
                };
                profit.to_vec()
            }

            /// A customer is reported by position.
            pub fn q10(tables: &Tables, dates: &Range<u32>, flag: u8) -> Vec<((usize,), i64)> {
                let Tables { customers, orders, lines, .. } = tables;
                let lost = ajar! {
                    $(#[$option])* sum O, L : for C in customers, for O in orders, for L in lines,
                    if O.customer == C.key && L.order == O.key,
                    if dates.contains(&O.placed) && L.flag == flag,
                    weight L.revenue()
                };
                lost.top(20)
            }

            pub fn q12(tables: &Tables, modes: [u8; 2], dates: &Range<u32>) -> Vec<((u8,), (u64, u64))> {
                let Tables { orders, lines, .. } = tables;
                let counts = ajar! {
                    $(#[$option])* sum O, L : for O in orders, for L in lines, if L.order == O.key,
                    if modes.contains(&L.mode) && dates.contains(&L.received),
                    if L.shipped < L.promised && L.promised < L.received,
                    let Mode = L.mode,
                    weight (u64::from(O.is_pressing()), u64::from(!O.is_pressing()))
                };
                counts.to_vec()
            }

            /// `HAVING` falls between two queries.
            pub fn q18(tables: &Tables, least: u32) -> Vec<((u32, usize, usize, u32), i64)> {
                let Tables { customers, orders, lines, .. } = tables;
                let quantities = ajar! {
                    $(#[$option])* sum L : for L in lines, let Order = L.order, weight u32::from(L.quantity)
                };
                let large = ajar! {
                    $(#[$option])* (Date, O, C, Quantity) =
                    for O in orders, for C in customers, if O.customer == C.key,
                    quantities(O.key) as quantity, if quantity > least,
                    let Date = O.placed, let Quantity = quantity,
                    weight O.total
                };
                large.top(100)
            }
        }
    };
}

queries!(serial);
queries!(parallel #[parallel]);
