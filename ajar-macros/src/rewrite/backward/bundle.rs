//! Multiplies a bag's factors in pairs, so that the way down makes only a few passes over the bag.
//!
//! Each wanted factor needs the product of all the others. For the `n` features of a class, that
//! would be `n` joins of `n` factors. With the factors in pairs, and those in pairs again, it is `3n`
//! joins of two. Two small factors also share one pass over a large bag in this way.

use super::Writer;
use crate::algebra::Factor;
use crate::sorting::Arrange;
use ajar_plan::Attribute;

/// A bag keeps at most this many wanted factors, as far as some have the same attributes.
const MOST_WANTED: usize = 3;
/// A pair saves one pass over its bag and takes three of its own, so it must be this much smaller.
const SAVING: f64 = 4.0;
/// A pass over fewer keys takes less time than it takes to start one.
const SMALL_BAG: f64 = 256.0;

impl Writer<'_> {
    /// Replaces some of a bag's wanted `factors` by their products.
    pub(super) fn bundle(
        &mut self,
        factors: Vec<Factor>,
        guards: &[Factor],
        bag: &[Attribute],
    ) -> Vec<Factor> {
        let (mut open, mut settled): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|it| it.positive().is_some() && self.is_wanted(it));
        let (mut wanted, bag_size) = (open.len(), self.size(bag));
        open.arrange_by(|left, right| self.size_of(&[right]).total_cmp(&self.size_of(&[left])));
        while let Some(smallest) = open.pop() {
            let pays = |&(other, size): &(usize, f64)| {
                let pair = [&smallest, &open[other]];
                let saves = bag_size >= SMALL_BAG && SAVING * size <= bag_size;
                let [first, second] = pair.map(|factor| self.attributes([factor]));
                let is_vector = first == second && first.len() == 1;
                (saves && (is_vector || self.is_hinted(pair)))
                    || (first == second && wanted > MOST_WANTED)
            };
            let pairs =
                (0..open.len()).map(|other| (other, self.size_of(&[&smallest, &open[other]])));
            let Some((partner, size)) = pairs.filter(pays).min_by(|a, b| a.1.total_cmp(&b.1))
            else {
                settled.push(smallest);
                continue;
            };
            let pair = [open.remove(partner), smallest];
            let product = self.pair(pair, open.iter().chain(&settled).chain(guards));
            open.insert(open.partition_point(|other| self.size_of(&[other]) > size), product);
            wanted -= 1;
        }
        settled
    }

    /// A pair that has more attributes than either part is guarded by the bag's `others`, since it
    /// could otherwise pass the plan's width where the hints are wrong.
    fn pair<'f>(&mut self, pair: [Factor; 2], others: impl Iterator<Item = &'f Factor>) -> Factor {
        let (key, is_nested) = (self.attributes(&pair), self.is_nested(pair.each_ref()));
        let links_two = |other: &&Factor| {
            other.positive().is_some()
                && key.iter().filter(|attribute| other.attributes.contains(attribute)).count() > 1
        };
        let guards = others.filter(|other| !is_nested && links_two(other));
        let guards = guards.map(|other| self.guard(other, &key)).collect();
        self.multiply(pair.into(), guards, Vec::new())
    }

    fn size_of(&self, factors: &[&Factor]) -> f64 {
        self.size(&self.attributes(factors.iter().copied()))
    }

    /// Whether one has all the attributes of the other, so that their product has no more rows.
    fn is_nested(&self, pair: [&Factor; 2]) -> bool {
        let count = self.attributes(pair).len();
        pair.iter().any(|factor| factor.distinct_attributes().len() == count)
    }

    fn is_hinted(&self, pair: [&Factor; 2]) -> bool {
        self.attributes(pair).iter().all(|&at| self.tree.hypergraph.values[at].is_some())
    }
}
