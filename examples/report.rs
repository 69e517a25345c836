//! A report in the style of TPC-H's fifth query: the revenue in each nation from suppliers who
//! served a customer of their own nation.

use ajar::{Relation, Set, ajar};
use tpchgen::distribution::Distributions;
use tpchgen::generators::{
    CustomerGenerator, LineItemGenerator, NationGenerator, OrderGenerator, SupplierGenerator,
};
use tpchgen::text::TextPool;

struct Tables {
    nation: Set<(i64, String)>,
    customer: Set<(i64, i64)>,
    supplier: Set<(i64, i64)>,
    order: Set<(i64, i64)>,
    /// By order and supplier, in hundredths of a cent.
    revenue: Relation<(i64, i64), i64>,
}

fn generate(scale: f64) -> Tables {
    // The report reads no comments, so a small pool of text will do.
    let words = Distributions::static_default();
    let text = TextPool::new(1 << 16, words);
    macro_rules! rows {
        ($generator:ident) => {
            $generator::new_with_distributions_and_text_pool(scale, 1, 1, words, &text).iter()
        };
    }
    let nations = NationGenerator::new_with_distributions_and_text_pool(words, &text);
    Tables {
        nation: nations.iter().map(|row| (row.n_nationkey, row.n_name.to_owned())).collect(),
        customer: rows!(CustomerGenerator).map(|row| (row.c_custkey, row.c_nationkey)).collect(),
        supplier: rows!(SupplierGenerator).map(|row| (row.s_suppkey, row.s_nationkey)).collect(),
        order: rows!(OrderGenerator).map(|row| (row.o_orderkey, row.o_custkey)).collect(),
        revenue: rows!(LineItemGenerator)
            .map(|row| {
                ((row.l_orderkey, row.l_suppkey), row.l_extendedprice.0 * (100 - row.l_discount.0))
            })
            .collect(),
    }
}

fn local_revenue(tables: &Tables) -> Relation<(String,), i64> {
    ajar! {
        sum Nation, Customer, Order, Supplier :
            tables.nation(Nation, Name), tables.customer(Customer, Nation), tables.order(Order, Customer),
            tables.revenue(Order, Supplier), tables.supplier(Supplier, Nation)
    }
}

fn main() {
    println!("{:.2}", local_revenue(&generate(0.01)).map(|revenue| revenue as f64 / 1e4));
}

#[test]
fn agrees_with_lookups_for_each_line() {
    use std::collections::{BTreeMap, HashMap};
    let tables = generate(0.002);
    let [customer, supplier, order] =
        [&tables.customer, &tables.supplier, &tables.order].map(HashMap::<_, _>::from_iter);
    let (names, mut expected) = (HashMap::<_, _>::from_iter(&tables.nation), BTreeMap::new());
    for ((id, from), revenue) in &tables.revenue {
        if customer[&order[&id]] == supplier[&from] {
            *expected.entry((names[&supplier[&from]].clone(),)).or_insert(0) += revenue;
        }
    }
    assert!(!expected.is_empty());
    assert_eq!(local_revenue(&tables).to_vec(), Vec::from_iter(expected));
}
