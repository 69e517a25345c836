//! The least-cost fractional cover of at most 32 elements, by the revised simplex method.
//!
//! All entries are integers over one denominator, the determinant of the basis, and each pivot
//! divides exactly by the one before. An entry is therefore a minor of a 0/1 matrix of order at
//! most 33, below 2⁵⁵, times at most one cost. With costs up to 2¹⁴, products of two entries fit
//! in an `i128`. The lexicographic ratio test rules out cycling.

/// A set of elements, as bits, with the cost of giving it weight 1.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column {
    pub members: u32,
    pub cost: u32,
    /// The edge that it is a projection of.
    pub edge: usize,
}

/// The cost and each edge's weight, as numerators. An edge may appear more than once.
pub(super) struct Solution {
    pub cost: u128,
    pub weights: Vec<(usize, u128)>,
    pub denominator: u128,
}

/// Covers `0..size`. The first `size` columns are the singletons, which form the first basis.
pub(super) fn solve(size: usize, columns: &[Column], steps: &mut u64) -> Solution {
    let mut tableau = Tableau::new(&columns[..size]);
    let mut basis: Vec<_> = columns[..size].iter().map(|column| Some(column.edge)).collect();
    let mut direction = vec![0; size + 1];
    let members: u32 = columns.iter().map(|column| column.members.count_ones()).sum();
    let pricing_steps = columns.len() / 2 + members as usize / 4;
    *steps += (pricing_steps + 8 * size) as u64;
    while let Some((edge, gain)) = tableau.entering(columns, &mut direction[..size]) {
        direction[size] = gain;
        let row = tableau.leaving(&direction);
        let changed = tableau.pivot(row, &direction);
        basis[row] = edge;
        *steps += (pricing_steps + 2 * size + changed * size / 2) as u64;
    }
    let value = |row: usize| tableau.cells[row * (size + 1)].unsigned_abs();
    let weights = (0..size).filter_map(|row| Some((basis[row]?, value(row))));
    Solution {
        cost: value(size),
        weights: weights.filter(|weight| weight.1 != 0).collect(),
        denominator: tableau.determinant.unsigned_abs(),
    }
}

/// A row for each basic variable: its value, then its row of the inverse. The last row holds the
/// total cost, then each element's price.
struct Tableau {
    size: usize,
    cells: Box<[i128]>,
    determinant: i128,
}

impl Tableau {
    fn new(singletons: &[Column]) -> Self {
        let (size, stride) = (singletons.len(), singletons.len() + 1);
        let mut cells: Box<[i128]> = vec![0; stride * stride].into();
        for (row, column) in singletons.iter().enumerate() {
            cells[row * stride] = 1;
            cells[row * stride + 1 + row] = 1;
            cells[size * stride] += i128::from(column.cost);
            cells[size * stride + 1 + row] = column.cost.into();
        }
        Self { size, cells, determinant: 1 }
    }

    fn sum(&self, row: usize, mut members: u32) -> i128 {
        let (start, mut sum) = (row * (self.size + 1) + 1, 0);
        while members != 0 {
            sum += self.cells[start + members.trailing_zeros() as usize];
            members &= members - 1;
        }
        sum
    }

    /// Finds a variable that lowers the cost and writes its `direction`. Returns its edge, or
    /// `None` for an element's surplus, and its gain.
    fn entering(
        &self,
        columns: &[Column],
        direction: &mut [i128],
    ) -> Option<(Option<usize>, i128)> {
        let (mut edge, mut members, mut gain) = (None, 0, 0);
        let mut at = 0;
        while at < columns.len() {
            let column = &columns[at];
            let price = self.sum(self.size, column.members);
            if at < self.size && -price > gain {
                (edge, members, gain) = (None, column.members, -price);
            }
            let saving = price - column.cost as i128 * self.determinant;
            if saving > gain {
                (edge, members, gain) = (Some(column.edge), column.members, saving);
            }
            at += 1;
        }
        if gain == 0 {
            return None;
        }
        let (sign, mut row) = (if edge.is_some() { 1 } else { -1 }, 0);
        while row < self.size {
            direction[row] = sign * self.sum(row, members);
            row += 1;
        }
        Some((edge, gain))
    }

    /// The row that is lexicographically least once divided by its positive `direction`.
    fn leaving(&self, direction: &[i128]) -> usize {
        let stride = self.size + 1;
        let is_less = |row: usize, other: usize| {
            let mut at = 0;
            loop {
                let ours = self.cells[row * stride + at] * direction[other];
                let theirs = self.cells[other * stride + at] * direction[row];
                if ours != theirs || at == self.size {
                    return ours < theirs;
                }
                at += 1;
            }
        };
        (0..self.size)
            .filter(|&row| direction[row] > 0)
            .reduce(|least, row| if is_less(row, least) { row } else { least })
            .expect("no cost is negative, so the program is bounded")
    }

    /// Returns how many rows changed.
    fn pivot(&mut self, pivot_row: usize, direction: &[i128]) -> usize {
        let (stride, pivot) = (self.size + 1, direction[pivot_row]);
        let mut changed = 0;
        for (row, &multiple) in direction.iter().enumerate() {
            if row == pivot_row || (multiple == 0 && pivot == self.determinant) {
                continue;
            }
            let (mut at, mut source) = (row * stride, pivot_row * stride);
            while at < (row + 1) * stride {
                let (ours, theirs) = (self.cells[at], self.cells[source]);
                if ours != 0 || theirs != 0 {
                    self.cells[at] = (ours * pivot - multiple * theirs) / self.determinant;
                }
                at += 1;
                source += 1;
            }
            changed += 1;
        }
        self.determinant = pivot;
        changed
    }
}
