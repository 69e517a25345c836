//! Size hints as logarithms, with defaults for the sizes that have none.

use crate::{Edge, Query};

/// Logarithms are to base 2 and counted in 256ths, so that the cover program stays exact.
pub(crate) const UNIT: u32 = 256;
/// A relation about which nothing is known has about a million rows.
const DEFAULT_ROWS: u32 = 20 * UNIT;
/// No relation has more rows than this, however large its domains.
const MOST_ROWS: u32 = 32 * UNIT;

pub(crate) struct Sizes {
    /// For each edge.
    pub rows: Vec<u32>,
    /// For each attribute: its hint, or fewer if one of its relations has fewer rows.
    pub values: Vec<u32>,
    /// Whether every relation is a complete table, so that a bag's bound is the product of its
    /// domain sizes.
    pub dense: bool,
}

impl Sizes {
    /// `None` if the query has no hints.
    pub fn new(query: &Query) -> Option<Self> {
        let hint = |attribute: usize| query.values.get(attribute).copied().flatten().map(logarithm);
        let hints: Vec<_> = (0..query.attribute_count).map(hint).collect();
        if hints.iter().all(Option::is_none) && query.edges.iter().all(|edge| edge.rows.is_none()) {
            return None;
        }
        let default_rows = |edge: &Edge| {
            let domains = edge.attributes.iter().map(|&attribute| hints[attribute]);
            let complete = domains.clone().sum::<Option<u32>>();
            let sparse = || domains.flatten().fold(DEFAULT_ROWS, u32::max);
            complete.unwrap_or_else(sparse).min(MOST_ROWS)
        };
        let rows: Vec<u32> = (query.edges.iter())
            .map(|edge| edge.rows.map_or_else(|| default_rows(edge), logarithm))
            .collect();
        let covering = || query.edges.iter().zip(&rows).filter(|(edge, _)| edge.covers);
        let mut values: Vec<u32> = hints.iter().map(|hint| hint.unwrap_or(u32::MAX)).collect();
        for (edge, &rows) in covering() {
            for &attribute in &edge.attributes {
                values[attribute] = values[attribute].min(rows);
            }
        }
        let dense = covering().all(|(edge, &rows)| {
            edge.attributes.iter().map(|&attribute| values[attribute]).sum::<u32>() <= rows
        });
        Some(Self { rows, values, dense })
    }
}

fn logarithm(size: u64) -> u32 {
    ((size.max(1) as f64).log2() * f64::from(UNIT)).round() as u32
}
