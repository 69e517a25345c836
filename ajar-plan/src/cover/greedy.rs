//! A quick cover that need not be least, for queries whose exact covers would take too long.

use super::simplex::{Column, Solution};

/// Takes the column with the least cost for each newly covered element, until all are covered.
pub(super) fn solve(columns: &[Column]) -> Solution {
    let mut uncovered = columns.iter().fold(0, |union, column| union | column.members);
    let mut solution = Solution { cost: 0, weights: Vec::new(), denominator: 1 };
    while uncovered != 0 {
        let (mut best, mut most) = (&columns[0], 0);
        for column in columns {
            let gain = (column.members & uncovered).count_ones();
            if gain > 0 && (most == 0 || column.cost * most < best.cost * gain) {
                (best, most) = (column, gain);
            }
        }
        uncovered &= !best.members;
        solution.cost += u128::from(best.cost);
        solution.weights.push((best.edge, 1));
    }
    solution
}
