//! The size of the intersection of rows that all change with every call.

use super::Operand;
use crate::kernel::walk::SKEW;
use crate::platform::simd::{EIGHT, Run, SimdKeys};
use crate::platform::{Cpu, dispatched, step};
use crate::storage::Block;
use std::hint::select_unpredictable;

/// The number of keys in both.
#[cfg_attr(optimized, inline(always))]
pub fn count_common(cpu: Cpu, first: Operand<'_>, second: Operand<'_>) -> u64 {
    if first.run.length + second.run.length > 8 * EIGHT {
        let (left, right) = (first.keys(), second.keys());
        if left.len().max(right.len()) > SKEW * left.len().min(right.len()) {
            return count_by_search(left, right);
        }
        let (blocks, others) = (first.blocks(), second.blocks());
        if !blocks.is_empty()
            && !others.is_empty()
            && 3 * (blocks.len() + others.len()) < left.len() + right.len()
        {
            return common_bits(cpu, blocks, others);
        }
    }
    common_keys(cpu, first.run.tail, first.run.length, second.run.tail, second.run.length)
}

dispatched! {
    pub fn common_bits(left: &[Block], right: &[Block]) -> u64 = merge_blocks;
}

#[cfg_attr(optimized, inline(always))]
fn merge_blocks(_: Cpu, left: &[Block], right: &[Block]) -> u64 {
    merge(
        left,
        right,
        |block| block.index,
        #[inline(always)]
        |a, b| (a.bits & b.bits).count_ones(),
    )
}

dispatched! {
    pub fn common_keys(left: &[u32], left_length: usize, right: &[u32], right_length: usize) -> u64 = merge_keys;
}

#[cfg_attr(optimized, inline(always))]
fn merge_keys(
    cpu: Cpu,
    left: &[u32],
    left_length: usize,
    right: &[u32],
    right_length: usize,
) -> u64 {
    let (mut left, mut right) =
        (Run { tail: left, length: left_length }, Run { tail: right, length: right_length });
    if !cpu.has_avx2() {
        return merge(left.keys(), right.keys(), |&key| key, |_, _| 1);
    }
    step(left.length + right.length);
    let mut count = 0;
    // Eight keys of each against each other, then on past the eight that end lower.
    while left.length > EIGHT && right.length > EIGHT {
        count += u64::from(SimdKeys::<EIGHT>::new(cpu, left).matches(right).count_ones());
        let (a, b) = (left.tail[EIGHT - 1], right.tail[EIGHT - 1]);
        left = left.skip(select_unpredictable(a <= b, EIGHT, 0));
        right = right.skip(select_unpredictable(b <= a, EIGHT, 0));
    }
    let (short, mut long) = if left.length <= EIGHT { (left, right) } else { (right, left) };
    let few = SimdKeys::<EIGHT>::new(cpu, short);
    loop {
        count += u64::from(few.matches(long).count_ones());
        if long.length <= EIGHT || short.keys().last() < Some(&long.tail[EIGHT]) {
            return count;
        }
        long = long.skip(EIGHT);
    }
}

/// Adds up `common` over the pairs with one `rank`, without branching on the comparisons.
#[cfg_attr(optimized, inline(always))]
fn merge<T>(
    left: &[T],
    right: &[T],
    rank: impl Fn(&T) -> u32,
    common: impl Fn(&T, &T) -> u32,
) -> u64 {
    step(left.len() + right.len());
    let (mut i, mut j, mut count) = (0, 0, 0);
    while i < left.len() && j < right.len() {
        let (a, b) = (rank(&left[i]), rank(&right[j]));
        count += u64::from(select_unpredictable(a == b, common(&left[i], &right[j]), 0));
        i += usize::from(a <= b);
        j += usize::from(a >= b);
    }
    count
}

/// Walks the shorter row and searches the other.
#[inline(never)]
pub(super) fn count_by_search(left: &[u32], right: &[u32]) -> u64 {
    let (walked, searched) = if left.len() <= right.len() { (left, right) } else { (right, left) };
    step(walked.len());
    walked.iter().filter(|key| searched.binary_search(key).is_ok()).count() as u64
}
