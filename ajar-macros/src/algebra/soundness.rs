//! What a query demands of its annotations, so that every plan gives the same answer.
//!
//! A plan moves `max` and `min` inside products, which is only right for values that are ordered and
//! not negative. Each back end checks the data against these findings.

use super::{Contraction, Kind, Source};
use ajar_plan::MAX_EDGES;
use ajar_plan::Operator::{self, ArgMax, ArgMin, Custom, Max, Min, Product, Sum};

pub struct Demands {
    /// The query has a `max` or `min`.
    pub compares: bool,
    /// It has a `sum`, which in some semirings compares too.
    pub sums: bool,
    /// From this many annotated relations on, some `max` or `min` moves across a product. If none
    /// ever does, it is more than a query can have.
    pub distributes_from: usize,
}

impl Demands {
    pub fn of(query: &Contraction) -> Self {
        let has = |wanted: fn(Operator) -> bool| query.ordering.iter().any(|step| wanted(step.1));
        let compares = has(|operator| matches!(operator, Max | Min | ArgMax | ArgMin));
        let combines = has(|operator| matches!(operator, Sum | Product | Custom(_)));
        let weights = query.factors.iter().filter(|it| matches!(it.kind, Kind::Weight(_))).count();
        let relations: Vec<_> = (query.factors.iter())
            .filter(|it| {
                it.positive().is_some_and(|it| matches!(it.source, Source::Relation { .. }))
            })
            .collect();
        // One atom with every attribute is aggregated in the order written.
        let is_lone = matches!(relations[..], [only]
            if weights == 0 && only.distinct_attributes().len() == query.names.len());
        let least = if combines { 0 } else { 2_usize.saturating_sub(weights) };
        let distributes_from = if compares && !is_lone { least } else { MAX_EDGES + 1 };
        Self { compares, sums: has(|operator| operator == Sum), distributes_from }
    }
}
