//! A queue of nodes, best total first, where a semiring's `plus` says which total is better.

use super::covers;
use crate::semiring::Semiring;
use std::hint::select_unpredictable;

/// Four children lie in one cache line, and the best is found without a branch.
const CHILDREN: usize = 4;

pub trait Queue<K> {
    /// Also makes a new one ready.
    fn clear(&mut self);
    fn push(&mut self, total: K, node: u32);
    fn pop(&mut self) -> Option<u32>;
}

pub struct Heap<K>(Vec<(K, u32)>);

#[inline(always)]
fn beats<K: Semiring + PartialEq>(next: &(K, u32), best: &(K, u32)) -> bool {
    !covers(&best.0, &next.0)
}

impl<K: Semiring + PartialEq> Heap<K> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Puts `entry` at `hole`, or as far above it as it belongs.
    #[cfg_attr(optimized, inline(always))]
    fn lift(&mut self, mut hole: usize, entry: (K, u32)) {
        let entries = &mut self.0[..];
        while hole > 0 && beats(&entry, &entries[(hole - 1) / CHILDREN]) {
            entries[hole] = entries[(hole - 1) / CHILDREN].clone();
            hole = (hole - 1) / CHILDREN;
        }
        entries[hole] = entry;
    }
}

impl<K: Semiring + PartialEq> Queue<K> for Heap<K> {
    fn clear(&mut self) {
        self.0.clear();
    }

    #[inline(always)]
    fn push(&mut self, total: K, node: u32) {
        self.0.push((total.clone(), node));
        self.lift(self.0.len() - 1, (total, node));
    }

    /// The last entry almost always belongs at the bottom, so the hole sinks there unasked.
    #[cfg_attr(optimized, inline(always))]
    fn pop(&mut self) -> Option<u32> {
        let last = self.0.pop()?;
        let entries = &mut self.0[..];
        let Some(&(_, best)) = entries.first() else { return Some(last.1) };
        let (mut hole, mut first) = (0, 1);
        while let Some(children @ [a, b, c, d]) = entries.get(first..first + CHILDREN) {
            // A choice between places needs no branch, as one between floats would.
            let (left, right) = (usize::from(beats(b, a)), 2 + usize::from(beats(d, c)));
            let child =
                first + select_unpredictable(beats(&children[right], &children[left]), right, left);
            entries[hole] = entries[child].clone();
            hole = child;
            first = CHILDREN * hole + 1;
        }
        let better = |best: usize, next: usize| {
            if beats(&entries[next], &entries[best]) { next } else { best }
        };
        if let Some(child) = (first..entries.len()).reduce(better) {
            entries[hole] = entries[child].clone();
            hole = child;
        }
        self.lift(hole, last);
        Some(best)
    }
}
