//! A sales report on plain vectors of structs, with dates and money.

use ajar::{MaxPlus, Relation, Set, ajar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Date {
    year: u16,
    month: u8,
    day: u8,
}

impl Date {
    fn quarter(self) -> u8 {
        self.month.div_ceil(3)
    }
}

/// Whole cents add up exactly, and an overflow is an error.
type Cents = i64;

struct Customer {
    id: u32,
    city: String,
}

/// A refund is a sale with a negative amount.
struct Sale {
    customer: u32,
    date: Date,
    amount: Cents,
}

const SINCE: Date = Date { year: 2025, month: 1, day: 1 };

/// The revenue, the number of sales and the largest sale.
type Figures = (Cents, u32, MaxPlus<Cents>);

fn by_city_and_quarter<'a>(
    customers: &'a [Customer],
    sales: &[Sale],
) -> Relation<(&'a str, u8), Figures> {
    ajar! {
        sum C, S : for C in customers, for S in sales, if S.customer == C.id && S.date >= SINCE,
        let City = C.city.as_str(), let Quarter = S.date.quarter(),
        weight (S.amount, 1, MaxPlus(S.amount))
    }
}

/// What each customer has spent, also those who bought nothing.
fn by_customer(customers: &[Customer], sales: &[Sale]) -> Relation<(u32,), Cents> {
    let spent = ajar! { sum S : for S in sales, let Id = S.customer, weight S.amount };
    let known = Set::from_iter(customers.iter().map(|customer| (customer.id,)));
    ajar! { known(Id), spent(Id) or 0 }
}

fn generate() -> (Vec<Customer>, Vec<Sale>) {
    let rng = &mut fastrand::Rng::with_seed(7);
    let city = |id: u32| ["Lima", "Oslo", "Rome"][id as usize % 3].to_owned();
    let sale = |_| {
        let date = Date { year: rng.u16(2024..=2025), month: rng.u8(1..=12), day: rng.u8(1..=28) };
        Sale { customer: rng.u32(..90), date, amount: rng.i64(-2_000..50_000) }
    };
    ((0..100).map(|id| Customer { id, city: city(id) }).collect(), (0..10_000).map(sale).collect())
}

fn money(cents: Cents) -> String {
    format!("{}{}.{:02}", if cents < 0 { "-" } else { "" }, cents.abs() / 100, cents.abs() % 100)
}

fn main() {
    let (customers, sales) = generate();
    println!(
        "{:<6}{:<9}{:>11}{:>7}{:>9}{:>9}",
        "city", "quarter", "revenue", "sales", "mean", "largest"
    );
    for ((city, quarter), (revenue, count, largest)) in &by_city_and_quarter(&customers, &sales) {
        let [revenue, mean, largest] = [revenue, revenue / i64::from(count), largest.0].map(money);
        println!("{city:<6}{quarter:<9}{revenue:>11}{count:>7}{mean:>9}{largest:>9}");
    }
    println!("\nthe best customers:");
    for ((id,), spent) in by_customer(&customers, &sales).top(3) {
        println!("{id:>4}{:>12}", money(spent));
    }
}

#[test]
fn agrees_with_a_loop_over_the_sales() {
    let (customers, sales) = generate();
    let (mut figures, mut spent) = (std::collections::BTreeMap::new(), [0; 100]);
    for sale in &sales {
        spent[sale.customer as usize] += sale.amount;
        if sale.date.year == 2025 {
            let key = (customers[sale.customer as usize].city.as_str(), sale.date.quarter());
            let (revenue, count, largest) =
                figures.entry(key).or_insert((0, 0, MaxPlus(sale.amount)));
            (*revenue, *count, largest.0) =
                (*revenue + sale.amount, *count + 1, sale.amount.max(largest.0));
        }
    }
    assert_eq!(by_city_and_quarter(&customers, &sales).to_vec(), Vec::from_iter(figures));
    assert!(by_customer(&customers, &sales).iter().eq((0..).map(|id| (id,)).zip(spent)));
}
