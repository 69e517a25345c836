//! The least number of whole edges that cover a bag, by branch and bound.

use std::cmp::Reverse;

/// After this much work on one bag, the best cover so far has to do.
const STEPS_FOR_A_BAG: u64 = 50_000;

/// Covers the union of `sets`, which takes `at_least` of them. Returns the number used, and
/// whether it is proven least.
pub(super) fn solve(sets: &[u32], at_least: u32, steps: &mut u64) -> (u32, bool) {
    let everything = sets.iter().fold(0, |union, set| union | set);
    let largest = sets.iter().map(|set| set.count_ones()).max().unwrap_or(1);
    let (mut best, deadline) = (everything.count_ones(), *steps + STEPS_FOR_A_BAG);
    let mut stack = vec![(everything, 0)];
    while let Some((uncovered, used)) = stack.pop() {
        if best <= at_least {
            break;
        }
        if *steps > deadline {
            return (best, false);
        }
        if uncovered == 0 {
            best = best.min(used);
        } else if used + uncovered.count_ones().div_ceil(largest) < best {
            let element = 1 << uncovered.trailing_zeros();
            let holders = sets.iter().filter(|&set| set & element != 0);
            let mut rests: Vec<u32> = holders.map(|set| uncovered & !set).collect();
            rests.sort_unstable_by_key(|&rest| Reverse((rest.count_ones(), rest)));
            rests.dedup();
            *steps += (sets.len() / 2 + 8 * rests.len()) as u64;
            stack.extend(rests.into_iter().map(|rest| (rest, used + 1)));
        }
    }
    (best, true)
}
