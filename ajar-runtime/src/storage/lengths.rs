//! An order for visiting all rows of a level in which neighbours are equally long. A loop over a
//! short row costs less than its mispredicted exit, and this makes the exits predictable.

use super::sort::into_offsets;

/// Positions move only within windows of this many, which keeps their rows in the cache.
pub const WINDOW: usize = 512;

/// A predictor learns a sequence of so many lengths by heart.
pub(super) const FEW_ROWS: usize = 4 * WINDOW;

/// Longer rows pay for their exits.
const LONGEST: usize = 63;

/// Empty where the stored order is predictable enough.
pub(super) fn by_length(starts: &[u32]) -> Vec<u32> {
    let rows = starts.len().saturating_sub(1);
    let class = |row: usize| LONGEST.min((starts[row + 1] - starts[row]) as usize);
    // Long rows are better streamed in order.
    let suits = starts[rows] as usize <= 24 * rows;
    if !suits || 8 * (1..rows).filter(|&row| class(row - 1) != class(row)).count() < rows {
        return Vec::new();
    }
    let mut order = vec![0; rows];
    for (first, places) in (0..).step_by(WINDOW).zip(order.chunks_mut(WINDOW)) {
        let (window, mut next) = (first..first + places.len(), [0; LONGEST + 1]);
        window.clone().for_each(|row| next[class(row)] += 1);
        into_offsets(&mut next);
        for row in window {
            places[next[class(row)] as usize] = row as u32;
            next[class(row)] += 1;
        }
    }
    order
}
