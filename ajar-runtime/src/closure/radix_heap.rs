//! A queue of nodes for totals that have an integer rank, which compares no two entries in a push.
//!
//! Dijkstra's algorithm never adds a rank below the last one taken. An entry waits in the bucket of
//! its highest digit that differs from that rank, and moves down when its bucket is the least.

use super::heap::Queue;
use super::node_set::set_bits;
use crate::semiring::Semiring;

const DIGIT_BITS: usize = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const PLACES: usize = 64_usize.div_ceil(DIGIT_BITS);

#[derive(Debug, Default)]
pub struct RadixHeap {
    /// By a digit's place, and then its value.
    buckets: Vec<Vec<(u64, u32)>>,
    /// A bit for each bucket that has entries, and one for each place that has such buckets.
    digits: [u64; PLACES],
    places: u64,
    last: u64,
}

impl RadixHeap {
    #[cfg_attr(optimized, inline(always))]
    fn insert(&mut self, rank: u64, node: u32) {
        let place = ((rank ^ self.last) | 1).ilog2() as usize / DIGIT_BITS;
        let digit = (rank >> (place * DIGIT_BITS)) as usize % DIGITS;
        self.buckets[place * DIGITS + digit].push((rank, node));
        self.digits[place] |= 1 << digit;
        self.places |= 1 << place;
    }

    #[cfg_attr(optimized, inline(always))]
    fn take_least(&mut self) -> Option<u32> {
        let place = set_bits(0, self.places).next()?;
        let index = place * DIGITS + self.digits[place].trailing_zeros() as usize;
        let bucket = &mut self.buckets[index];
        // The ranks in a bucket of the last digit are equal.
        if place > 0 {
            let (mut least, mut at) = (u64::MAX, 0);
            for (next, &(rank, _)) in bucket.iter().enumerate() {
                at = std::hint::select_unpredictable(rank < least, next, at);
                least = least.min(rank);
            }
            let end = bucket.len() - 1;
            bucket.swap(at, end);
        }
        let (rank, node) = bucket.pop()?;
        self.last = rank;
        if place > 0 || bucket.is_empty() {
            self.digits[place] &= self.digits[place] - 1;
            self.places ^= u64::from(self.digits[place] == 0) << place;
            while let Some((rank, node)) = self.buckets[index].pop() {
                self.insert(rank, node);
            }
        }
        Some(node)
    }
}

impl<K: Semiring> Queue<K> for RadixHeap {
    fn clear(&mut self) {
        self.buckets.resize_with(PLACES * DIGITS, Vec::new);
        for (place, digits) in self.digits.iter_mut().enumerate() {
            set_bits(place, std::mem::take(digits)).for_each(|index| self.buckets[index].clear());
        }
        (self.places, self.last) = (0, 0);
    }

    /// A total that is better than the last one taken, after a negative cost, ranks as equal to it.
    #[inline(always)]
    fn push(&mut self, total: K, node: u32) {
        self.insert(total.annotation_rank().max(self.last), node);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u32> {
        self.take_least()
    }
}

#[cfg(test)]
mod tests {
    use super::super::heap::Heap;
    use super::*;
    use crate::{MaxPlus, MinPlus};

    /// `totals` go from best to worst. Each is pushed before any worse one is taken.
    fn check<K: Semiring + PartialEq>(totals: &[K]) {
        let queues: [&mut dyn Queue<K>; 2] = [&mut RadixHeap::default(), &mut Heap::new()];
        for queue in queues {
            queue.clear();
            queue.push(totals[0].clone(), 0);
            queue.clear();
            let mut taken = Vec::new();
            for batch in Vec::from_iter(0..totals.len()).chunks(50) {
                let scrambled = (0..batch.len()).map(|turn| batch[turn * 13 % batch.len()]);
                scrambled.for_each(|node| queue.push(totals[node].clone(), node as u32));
                taken.extend((0..20).filter_map(|_| queue.pop()));
            }
            taken.extend(std::iter::from_fn(|| queue.pop()));
            assert!(taken.iter().map(|&node| &totals[node as usize]).eq(totals));
        }
    }

    #[test]
    fn both_queues_give_the_best_total_first() {
        let steps = || (-300..300_i64).map(|step| (step / 2).pow(7));
        check(&Vec::from_iter(steps().map(MinPlus)));
        check(&Vec::from_iter(steps().map(|step| MaxPlus(-step))));
        check(&Vec::from_iter(steps().map(|step| MinPlus(step as f32 / 7.0))));
        check(&Vec::from_iter(steps().map(|step| MaxPlus(step as f64 / -7.0))));
        check(&Vec::from_iter((0..=255_u8).map(MinPlus)));
        check(&[0, 1, 1 << 63, u64::MAX, u64::MAX].map(MinPlus));
    }
}
