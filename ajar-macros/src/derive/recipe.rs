//! What `derive` hands to emission: nodes that derive relations, and the plain query that is left.

use super::formula::{Formula, Side};
use crate::check::{Atom, Query};
use crate::planning::plan;
use ajar_plan::{Attribute, Fraction, Operator};
use proc_macro2::{Ident, TokenStream};

pub struct Recipe {
    /// Each comes after those that it reads.
    pub nodes: Vec<Node>,
    pub rest: Query,
    /// Whether `rest` would only copy the last node's relation.
    pub ends_with_node: bool,
    /// The query's attributes, and then those that were added.
    pub attributes: Vec<Ident>,
    /// Whether some `let` is computed apart from an atom that could have carried it.
    pub(super) has_projected: bool,
    /// Whether no other recipe could do with less than the matches that its scans list.
    pub(super) must_list_matches: bool,
}

#[derive(Clone)]
pub struct Node {
    pub work: Work,
    /// How plans and errors name its relation.
    pub name: String,
    pub columns: Vec<Attribute>,
    /// Whether it gives a `Set`, and not a `Relation` over the query's semiring.
    pub is_set: bool,
}

/// A `TokenStream` here is the place of a relation.
#[allow(clippy::large_enum_variant, reason = "a query has few nodes")]
#[derive(Clone)]
pub enum Work {
    Keys(TokenStream),
    /// The values of the range that this code gives.
    List(TokenStream),
    Union([TokenStream; 2]),
    Query(Query),
    Scan(Scan),
}

/// Something that lists values of attributes.
#[derive(Clone)]
pub struct Table {
    pub rows: Rows,
    /// Distinct.
    pub attributes: Vec<Attribute>,
    pub name: String,
    /// False if it is known to count as one.
    pub is_annotated: bool,
}

#[derive(Clone)]
pub enum Rows {
    /// The positions of the slice of the `for` that is this form.
    Slice(usize),
    /// The range of the `in` that is this form.
    Range(usize),
    /// One row without columns.
    One,
    /// In a scan, it has just the table's attributes as its terms.
    Atom(Atom),
}

/// The runtime's `scan` module says how one runs.
#[derive(Clone)]
pub struct Scan {
    pub tables: Vec<Table>,
    /// Each comes after those that guard it.
    pub tests: Vec<ScanTest>,
    pub sides: Vec<ScanSide>,
    /// What gives the columns of its relation, and what gives the weights their attributes.
    pub key_inputs: Inputs,
    pub weight_inputs: Inputs,
    pub weights: Vec<Formula>,
    /// The attributes that it aggregates, all with `operator`.
    pub aggregated: Vec<Attribute>,
    pub operator: Operator,
}

#[derive(Clone)]
pub struct ScanTest {
    pub inputs: Inputs,
    pub parts: Vec<TokenStream>,
    pub text: String,
    pub is_simple: bool,
    /// Whether it computes a `let`, which other tests may guard.
    pub is_guarded: bool,
    /// For the equality of two sides, their class.
    pub class: Option<usize>,
}

#[derive(Clone)]
pub struct ScanSide {
    pub inputs: Inputs,
    pub side: Side,
    pub class: usize,
    pub is_simple: bool,
}

/// How a step of a scan comes by the attributes that it needs.
#[derive(Clone)]
pub struct Inputs {
    /// The tables that it reads, by their places in the scan. There is at least one.
    pub tables: Vec<usize>,
    /// The attributes that it needs.
    pub attributes: Vec<Attribute>,
    /// Those that are no table's own, in order, with formulas that give an `Option`.
    pub lets: Vec<(Attribute, Formula)>,
}

impl Scan {
    /// A scan lists the matches of its tables, which at worst are all their combinations.
    pub fn width(&self) -> Fraction {
        let tables = self.tables.iter().filter(|table| !table.attributes.is_empty());
        Fraction::new(tables.count() as u64, 1)
    }
}

impl Recipe {
    /// The greatest width of its parts, and a bound below which no plan of them can be.
    pub fn width(&self) -> syn::Result<(Fraction, Fraction)> {
        let of_query = |query| plan(query, 1).map(|it| (it.plan.width, it.plan.lower_bound));
        let mut widest = of_query(&self.rest)?;
        for node in &self.nodes {
            let own = match &node.work {
                Work::Query(query) => of_query(query)?,
                Work::Scan(scan) => (scan.width(), scan.width()),
                Work::Keys(_) | Work::List(_) | Work::Union(_) => continue,
            };
            widest = (widest.0.max(own.0), widest.1.max(own.1));
        }
        Ok(widest)
    }
}
