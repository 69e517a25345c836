//! Edge covers of bags: fractional, integral, and weighted by size hints.
//!
//! Every covering edge of the query may cover every bag, through its projection onto the bag.

mod greedy;
mod integral;
mod simplex;
mod sizes;

use std::collections::{BTreeMap, HashMap};

use crate::shape::{Shape, distinct};
use crate::{Attribute, Cover, Error, Fraction, MAX_BAG, Query};
use simplex::{Column, Solution};
pub(crate) use sizes::{Sizes, UNIT};

/// The least fractional cover of `bag` by the query's covering edges, all of one size.
///
/// `None` if there is no cover, the query is malformed, or `bag` is not a list of at most
/// [`MAX_BAG`] distinct attributes.
#[must_use]
pub fn cover(query: &Query, bag: &[Attribute]) -> Option<Cover> {
    let shape = Shape::new(query).ok()?;
    let bag = distinct(shape.size(), bag.iter().copied()).ok()?.to_vec();
    let mut covers = Covers::new(&shape);
    covers.check(&bag).ok()?;
    Some(covers.fractional(&bag).clone())
}

/// Computes covers of ascending bags that pass [`Covers::check`].
pub(crate) struct Covers<'a> {
    shape: &'a Shape<'a>,
    /// For each attribute, the covering edges that hold it.
    pub holders: Vec<Vec<usize>>,
    /// For each edge, its projection onto the bag at hand. All 0 between calls.
    projections: Box<[u32]>,
    known: HashMap<Vec<Attribute>, Cover>,
    /// The work done so far, to which the search adds its own.
    pub steps: u64,
    /// Past this many steps, covers are greedy.
    pub allowance: u64,
    /// Whether every cover so far is proven least.
    pub exact: bool,
}

impl<'a> Covers<'a> {
    pub fn new(shape: &'a Shape<'a>) -> Self {
        let mut holders = vec![Vec::new(); shape.size()];
        for (index, edge) in shape.query.edges.iter().enumerate().filter(|(_, edge)| edge.covers) {
            for &attribute in &edge.attributes {
                holders[attribute].push(index);
            }
        }
        let projections = vec![0; shape.edges.len()].into();
        let known = HashMap::new();
        Self { shape, holders, projections, known, steps: 0, allowance: u64::MAX, exact: true }
    }

    /// Tests that `bag` has a cover and is within the limit.
    pub fn check(&self, bag: &[Attribute]) -> Result<(), Error> {
        match bag.iter().find(|&&attribute| self.holders[attribute].is_empty()) {
            Some(&attribute) => Err(Error::Uncovered(attribute)),
            None if bag.len() > MAX_BAG => Err(Error::BagTooLarge(bag.to_vec())),
            None => Ok(()),
        }
    }

    pub fn is_spent(&self) -> bool {
        self.steps > self.allowance
    }

    pub fn fractional(&mut self, bag: &[Attribute]) -> &Cover {
        if !self.known.contains_key(bag) {
            let cover = self.by_one_edge(bag).unwrap_or_else(|| self.by_program(bag));
            self.known.insert(bag.to_vec(), cover);
        }
        &self.known[bag]
    }

    /// The fewest whole edges that cover `bag`.
    pub fn integral(&mut self, bag: &[Attribute]) -> Fraction {
        let relaxed = self.fractional(bag).width;
        let at_least = relaxed.numerator().div_ceil(relaxed.denominator());
        if self.is_spent() {
            self.exact = false;
            return Fraction::whole(greedy::solve(&self.columns(bag, |_| 1, |_| 1)).cost as u64);
        }
        let columns = self.columns(bag, |_| 1, |_| 1);
        let sets: Vec<u32> = columns.iter().map(|column| column.members).collect();
        let (count, proven) = integral::solve(&sets, at_least as u32, &mut self.steps);
        self.exact &= proven;
        Fraction::whole(count.into())
    }

    /// The binary logarithm of the AGM bound on the rows of `bag`, rounded up to a 256th.
    ///
    /// A projection has at most its relation's rows, and at most the product of its domain
    /// sizes. The singleton columns, which cost the domain sizes, stand for the second bound.
    pub fn hinted(&mut self, bag: &[Attribute], sizes: &Sizes) -> Fraction {
        let units = if sizes.dense {
            bag.iter().map(|&attribute| u64::from(sizes.values[attribute])).sum()
        } else {
            let columns = self.columns(bag, |a| sizes.values[a], |edge| sizes.rows[edge]);
            let solution = self.solve(bag.len(), columns);
            solution.cost.div_ceil(solution.denominator) as u64
        };
        Fraction::new(units, UNIT.into())
    }

    fn by_one_edge(&mut self, bag: &[Attribute]) -> Option<Cover> {
        let rarest = bag.iter().map(|&a| &self.holders[a]).min_by_key(|edges| edges.len())?;
        self.steps += (rarest.len() + 40) as u64;
        let holds_all = |edge: usize| bag.iter().all(|&a| self.shape.edges[edge].contains(a));
        rarest.iter().copied().find(|&edge| holds_all(edge)).map(Cover::by)
    }

    fn by_program(&mut self, bag: &[Attribute]) -> Cover {
        let columns = self.columns(bag, |_| 1, |_| 1);
        let solution = self.solve(bag.len(), columns);
        let fraction = |numerator| {
            Fraction::reduced(numerator, solution.denominator).expect("minors are below 2⁵⁵")
        };
        let mut weights = BTreeMap::new();
        for &(edge, weight) in &solution.weights {
            *weights.entry(edge).or_insert(0) += weight;
        }
        self.steps += 20 * weights.len() as u64;
        Cover {
            width: fraction(solution.cost),
            weights: weights.into_iter().map(|(edge, weight)| (edge, fraction(weight))).collect(),
        }
    }

    /// A singleton for each attribute of `bag`, then the larger projections.
    fn columns(
        &mut self,
        bag: &[Attribute],
        attribute_cost: impl Fn(Attribute) -> u32,
        edge_cost: impl Fn(usize) -> u32,
    ) -> Vec<Column> {
        let (mut columns, mut touched) = (Vec::new(), Vec::new());
        for (bit, &attribute) in bag.iter().enumerate() {
            let holders = self.holders[attribute].as_slice();
            let cost = attribute_cost(attribute);
            columns.push(Column { members: 1 << bit, cost, edge: holders[0] });
            for &edge in holders {
                if self.projections[edge] == 0 {
                    touched.push(edge);
                }
                self.projections[edge] |= 1 << bit;
            }
            self.steps += holders.len() as u64;
        }
        for edge in touched {
            let members = std::mem::take(&mut self.projections[edge]);
            if !members.is_power_of_two() {
                columns.push(Column { members, cost: edge_cost(edge), edge });
            }
        }
        columns
    }

    fn solve(&mut self, size: usize, mut columns: Vec<Column>) -> Solution {
        if self.is_spent() {
            self.exact = false;
            return greedy::solve(&columns);
        }
        // Dropping repeats costs more than it saves unless there are many columns.
        if columns.len() > 3 * MAX_BAG {
            self.steps += 10 * columns.len() as u64;
            let mut larger = columns.split_off(size);
            larger.sort_unstable();
            larger.dedup_by_key(|column| column.members);
            columns.extend(larger);
        }
        simplex::solve(size, &columns, &mut self.steps)
    }
}
