//! Seeded queries and instances.

use ajar_plan::{Edge, Operator, Query};

use crate::naive::{Instance, Table, is_product, is_quantifier};

pub const ADDITIONS: &[Operator] = &[Operator::Sum, Operator::Max, Operator::Min];
pub const ARITHMETIC: &[Operator] =
    &[Operator::Sum, Operator::Max, Operator::Min, Operator::Product];
pub const QUANTIFIERS: &[Operator] = &[Operator::Exists, Operator::Forall];
pub const EVERYTHING: &[Operator] = &[
    Operator::ArgMax,
    Operator::Sum,
    Operator::Max,
    Operator::Min,
    Operator::Product,
    Operator::Exists,
    Operator::Forall,
];

/// The SplitMix64 generator.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ (mixed >> 31)) as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Up to `count` distinct numbers below `bound`.
    pub fn sample(&mut self, bound: usize, count: usize) -> Vec<usize> {
        let mut left: Vec<_> = (0..bound).collect();
        (0..count.min(bound)).map(|_| left.swap_remove(self.below(left.len()))).collect()
    }

    /// A query with filters, nullary and repeated edges, and a domain for each product.
    pub fn query(&mut self, size: usize, operators: &[Operator]) -> Query {
        let outputs = self.pick(&[0, 0, 1, 2, 3]).min(size);
        let aggregated = self.sample(size, size - outputs).into_iter();
        let mut ordering: Vec<_> = aggregated.map(|a| (a, self.pick(operators))).collect();
        ordering
            .sort_by_key(|&(_, operator)| (operator != Operator::ArgMax, is_quantifier(operator)));
        let mut edges = Vec::new();
        for _ in 0..size / 2 + self.below(size + 2) {
            let arity = self.pick(&[0, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3]);
            let attributes = self.sample(size, arity);
            edges.push(Edge { attributes, covers: self.below(8) > 0, rows: None });
        }
        for attribute in 0..size {
            if ordering.iter().any(|&(a, operator)| a == attribute && is_product(operator))
                || !edges.iter().any(|edge| edge.covers && edge.attributes.contains(&attribute))
            {
                edges.push(atom([attribute]));
            }
        }
        Query { attribute_count: size, edges, ordering, values: Vec::new() }
    }

    /// Nearly complete tables, so that products often have a result. They hold stored zeros.
    pub fn instance(&mut self, query: &Query) -> Instance {
        let domains: Vec<u8> =
            (0..query.attribute_count).map(|_| self.pick(&[2, 2, 2, 3])).collect();
        let gaps = self.pick(&[4, 10, 40]);
        let mut tables = Vec::new();
        for edge in &query.edges {
            let quantified = |&(a, operator): &(usize, _)| {
                is_quantifier(operator) && edge.attributes.contains(&a)
            };
            let is_set = query.ordering.iter().any(quantified);
            let mut table = Table::new();
            for row in crate::naive::assignments(&domains, &edge.attributes) {
                if self.below(gaps) > 0 {
                    table.insert(
                        row,
                        if is_set { 1 } else { self.pick(&[1, 1, 1, 2, 2, 3, 1, 2, 1, 2, 0]) },
                    );
                }
            }
            tables.push(table);
        }
        Instance { domains, tables }
    }
}

pub fn atom(attributes: impl Into<Vec<usize>>) -> Edge {
    Edge { attributes: attributes.into(), covers: true, rows: None }
}
