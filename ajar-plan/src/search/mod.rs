//! Finds an order of least measure for each characteristic hypergraph.
//!
//! A tree measures as its greatest bag, so the hypergraphs share one lower bound, and none needs
//! to be searched below it.

mod anneal;
mod exact;
mod forest;
mod greedy;
mod kernel;
mod piece;
mod random;

use crate::measure::Gauge;
use crate::set::Set;
use crate::shape::Shape;
use crate::{Attribute, Error, Fraction, Hypergraph};
use anneal::Schedule;
use forest::Forest;
use piece::Piece;

/// The characteristic hypergraphs after the reductions.
pub(crate) struct Problem {
    parts: Vec<Part>,
    /// No valid tree measures less.
    pub floor: Fraction,
}

struct Part {
    whole: Piece,
    /// The vertices that the reductions eliminate, innermost first.
    peeled: Vec<usize>,
    kernel: Option<Piece>,
}

impl Problem {
    pub fn new(
        shape: &Shape,
        hypergraphs: &[Hypergraph],
        gauge: &mut Gauge,
    ) -> Result<Self, Error> {
        let mut floor = Fraction::ZERO;
        // Every tree has a bag that holds each edge, and one that holds each interface.
        let edges = shape.edges.iter().map(Set::to_vec);
        for clique in edges.chain(hypergraphs.iter().map(|h| h.interface.clone())) {
            gauge.covers.check(&clique)?;
            gauge.raise_to_bag(&mut floor, &clique);
        }
        let mut parts = Vec::new();
        for hypergraph in hypergraphs.iter().filter(|h| !h.attributes.is_empty()) {
            let whole = Piece::new(hypergraph);
            let mut peeled = Vec::new();
            for (vertex, bag) in whole.peel() {
                gauge.raise_to_bag(&mut floor, &whole.named(bag.iter()));
                peeled.push(vertex);
            }
            let kernel = (peeled.len() < whole.own.len())
                .then(|| whole.without(&Set::of(whole.size(), peeled.iter().copied())));
            if let Some(kernel) = &kernel {
                floor = floor.max(gauge.least_for_size(kernel.least_largest_bag()));
            }
            parts.push(Part { whole, peeled, kernel });
        }
        Ok(Self { parts, floor })
    }

    /// Orders each hypergraph's attributes, outermost first, and raises the floor by what it
    /// proves. With `polish`, it also lowers the total cost where the measure is already least.
    pub fn solve(
        &mut self,
        gauge: &mut Gauge,
        budget: u64,
        polish: bool,
    ) -> Result<Vec<Attribute>, Error> {
        let deadline = gauge.steps().saturating_add(budget);
        let mut kernels_left =
            self.parts.iter().filter(|part| part.kernel.is_some()).count() as u64;
        let mut attributes = Vec::new();
        for Part { whole, peeled, kernel } in &self.parts {
            let mut order = peeled.clone();
            if let Some(kernel) = kernel {
                let share = deadline.saturating_sub(gauge.steps()) / kernels_left;
                kernels_left -= 1;
                let forest = kernel::search(kernel, gauge, &mut self.floor, share, polish)?;
                order.extend(whole.vertices(&kernel.named(forest.order(kernel))));
            }
            let found = Forest::new(whole, &order);
            let mut forest = found.centred(whole);
            if polish {
                let allowance = budget / 4 / self.parts.len() as u64;
                forest = cheapest(whole, [forest, found], gauge, allowance);
            }
            attributes.extend(whole.named(forest.order(whole).into_iter().rev()));
        }
        Ok(attributes)
    }
}

/// Rotates each forest while that lowers its cost, and returns the first that ends cheapest.
/// The reductions keep the least measure, but not the least total.
fn cheapest(piece: &Piece, forests: [Forest; 2], gauge: &mut Gauge, budget: u64) -> Forest {
    let descent = Schedule { sweeps: 64, temperature: 0.0 };
    let [first, second] = forests.map(|mut forest| {
        if let Some(score) = forest.score(piece, gauge, None) {
            let deadline = gauge.steps().saturating_add(budget / 2);
            kernel::refine(piece, &mut forest, gauge, &descent, score.width, deadline);
        }
        (forest.score(piece, gauge, None), forest)
    });
    if second.0 < first.0 { second.1 } else { first.1 }
}
