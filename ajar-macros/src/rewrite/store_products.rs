//! Rule **store products**: where all matrices are dense, computes each product of two as a whole.
//!
//! Law: a message is the same whether it is stored, or made a row at a time inside its reader's loops.
//! Sparse data does better with the second, since a row stays in the cache. Dense data does better
//! with the first, since a tiled product loads each cell once for many rows.
//!
//! Example: `sum J, K : a(I, J), b(J, K), c(K, L)` is two calls of the matrix product.
//!
//! Conditions: every atom with several attributes is complete, so no product is larger than dense
//! loops would make it.

use super::{Fact, Rule, Variant};
use crate::algebra::{Contraction, Graph, Work};

pub fn store_products(whole: &Contraction) -> Variant {
    let matrices = whole.factors.iter().filter(|it| it.distinct_attributes().len() > 1);
    let items: Vec<_> = matrices.filter_map(|factor| factor.positive()?.item()).collect();
    let (mut graph, mut stored) = (Graph::default(), whole.clone());
    stored.stores_products = true;
    graph.push(Work::Contract(stored), false);
    let facts = vec![Fact::Sets(items.clone(), false), Fact::Complete(items)];
    Variant { facts, rules: [Rule::StoreProducts].into(), graph, looped: None }
}

#[cfg(test)]
mod tests {
    use crate::loops::{CANDIDATES, Kernel, choose};
    use crate::{planning, testing};

    /// The matrix products in the query's variant, if it has one.
    fn products(text: &str) -> Option<usize> {
        let query = testing::checked(text);
        let strategy = choose(&query, &planning::plan(&query, CANDIDATES).unwrap()).unwrap();
        let stages = strategy.variants.first()?.programs.iter().flatten().flat_map(|it| &it.stages);
        let kernels = stages.flat_map(|stage| &stage.loops).flat_map(|body| &body.kernels);
        Some(kernels.filter(|kernel| matches!(kernel, Kernel::MatrixProduct)).count())
    }

    #[test]
    fn only_a_product_inside_other_loops_needs_the_rule() {
        assert_eq!(products("sum J, K : a(I, J), b(J, K), c(K, L)"), Some(2));
        assert_eq!(products("sum J : d(I), a(I, J), b(J, K)"), Some(1));
        assert_eq!(products("sum J : a(I, J), b(J, K)"), None);
    }
}
