//! What the search minimizes: a node-monotone function of a bag.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use crate::cover::{Covers, Sizes, UNIT};
use crate::shape::Shape;
use crate::{Attribute, Fraction, MAX_BAG};

type BagFunction = dyn Fn(&[Attribute]) -> Fraction + Send + Sync;

/// A measure of bags that never falls as a bag grows. A tree measures as its greatest bag.
#[non_exhaustive]
#[derive(Clone, Default)]
pub enum Measure {
    /// Fractional hypertree width. If the query has size hints, the binary logarithm of the
    /// bound that they put on a bag's rows.
    #[default]
    Fractional,
    /// Generalized hypertree width: the fewest whole edges that cover a bag.
    Generalized,
    /// Treewidth: a bag's size less one.
    Treewidth,
    /// Any other function of a bag's attributes, which it gets in ascending order. If it is not
    /// monotone, the trees are still valid but need not be the least.
    Custom(Arc<BagFunction>),
}

impl fmt::Debug for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Fractional => "Fractional",
            Self::Generalized => "Generalized",
            Self::Treewidth => "Treewidth",
            Self::Custom(_) => "Custom(..)",
        })
    }
}

/// Without hints, a bag is taken to cost 1,024 to the power of its width, times 4 for each
/// attribute. That is steep enough to prefer any two bags of a triangulation to their union.
const LOG_COST_OF_WIDTH: f64 = 10.0;
const LOG_COST_OF_ATTRIBUTE: f64 = 2.0;

/// Applies a measure to the bags of one query.
pub(crate) struct Gauge<'a> {
    pub covers: Covers<'a>,
    measure: Measure,
    sizes: Option<Sizes>,
    /// For each attribute, about how much it adds to the binary logarithm of a bag's cost.
    /// Heuristics add these up where a cover would take too long.
    pub weights: Vec<f64>,
    largest_edge: u64,
    known: HashMap<Vec<Attribute>, Fraction>,
}

impl<'a> Gauge<'a> {
    pub fn new(shape: &'a Shape<'a>, measure: &Measure) -> Self {
        let covers = Covers::new(shape);
        let sizes = Sizes::new(shape.query).filter(|_| matches!(measure, Measure::Fractional));
        let arity = |edge: usize| shape.query.edges[edge].attributes.len();
        let widest = |a: Attribute| covers.holders[a].iter().map(|&e| arity(e)).fold(1, usize::max);
        let weight = |attribute: Attribute| match (&sizes, measure) {
            (Some(sizes), _) if sizes.dense => f64::from(sizes.values[attribute]) / f64::from(UNIT),
            (Some(sizes), _) => {
                let shares =
                    covers.holders[attribute].iter().map(|&e| sizes.rows[e] / arity(e) as u32);
                f64::from(shares.fold(sizes.values[attribute], u32::min)) / f64::from(UNIT)
            }
            (None, Measure::Treewidth | Measure::Custom(_)) => 1.0,
            (None, _) => 0.25 + 1.5 / widest(attribute).max(2) as f64,
        };
        Self {
            weights: (0..shape.size()).map(weight).collect(),
            largest_edge: (0..shape.size()).map(widest).fold(1, usize::max) as u64,
            covers,
            measure: measure.clone(),
            sizes,
            known: HashMap::new(),
        }
    }

    /// Turns to fractional hypertree width with equal sizes, and keeps the covers found so far.
    pub fn use_equal_sizes(&mut self) {
        (self.measure, self.sizes) = (Measure::Fractional, None);
        self.covers.exact = !self.covers.is_spent();
    }

    pub fn is_equal_sizes(&self) -> bool {
        matches!(self.measure, Measure::Fractional) && !self.is_hinted()
    }

    /// With hints, a tree's cost counts every node. Without, it counts the maximal bags.
    pub fn is_hinted(&self) -> bool {
        self.sizes.is_some()
    }

    /// Whether a bag's measure follows from the sum of its `weights`.
    pub fn is_additive(&self) -> bool {
        matches!(self.measure, Measure::Treewidth) || self.sizes.as_ref().is_some_and(|s| s.dense)
    }

    pub fn steps(&self) -> u64 {
        self.covers.steps
    }

    pub fn spend(&mut self, steps: usize) {
        self.covers.steps += steps as u64;
    }

    /// The measure of an ascending bag of at most [`MAX_BAG`] attributes.
    pub fn measure(&mut self, bag: &[Attribute]) -> Fraction {
        self.spend(30 + 2 * bag.len());
        match (&self.measure, &self.sizes) {
            (Measure::Treewidth, _) => Fraction::whole(bag.len().saturating_sub(1) as u64),
            (Measure::Fractional, None) => self.covers.fractional(bag).width,
            (_, Some(sizes)) if sizes.dense => self.covers.hinted(bag, sizes),
            _ if self.known.contains_key(bag) => self.known[bag],
            (measure, sizes) => {
                let value = match (measure, sizes) {
                    (Measure::Custom(function), _) => function(bag),
                    (_, Some(sizes)) => self.covers.hinted(bag, sizes),
                    (_, None) => self.covers.integral(bag),
                };

                self.known.insert(bag.to_vec(), value);
                value
            }
        }
    }

    /// Raises `floor` to a measure that every tree reaches, unless a cover was overestimated.
    pub fn raise(&self, floor: &mut Fraction, measure: Fraction) {
        if self.covers.exact {
            *floor = measure.max(*floor);
        }
    }

    /// Raises `floor` for a set of attributes that every tree has in one bag.
    pub fn raise_to_bag(&mut self, floor: &mut Fraction, bag: &[Attribute]) {
        let measure = self.measure(bag);
        *floor = self.least_for_size(bag.len()).max(*floor);
        self.raise(floor, measure);
    }

    /// No bag of `size` attributes measures less.
    pub fn least_for_size(&self, size: usize) -> Fraction {
        let size = size as u64;
        match (&self.measure, &self.sizes) {
            (Measure::Treewidth, _) => Fraction::whole(size.saturating_sub(1)),
            (Measure::Generalized, _) => Fraction::whole(size.div_ceil(self.largest_edge)),
            (Measure::Fractional, None) => Fraction::new(size, self.largest_edge),
            (_, Some(sizes)) if sizes.dense => {
                let least = sizes.values.iter().copied().min().unwrap_or(0);
                Fraction::new(size * u64::from(least), UNIT.into())
            }
            _ => Fraction::ZERO,
        }
    }

    /// The cost of a bag of this measure and size, as a share of the greatest cost that a bag
    /// within `ceiling` can have. Sums of these break ties between trees.
    pub fn cost(&self, measure: Fraction, size: usize, ceiling: Fraction) -> f64 {
        let excess = measure.to_f64() - ceiling.to_f64();
        if self.is_hinted() {
            return excess.exp2();
        }
        let missing = MAX_BAG as f64 - size as f64;
        (LOG_COST_OF_WIDTH * excess - LOG_COST_OF_ATTRIBUTE * missing).exp2()
    }
}
