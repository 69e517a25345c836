//! A HyperCube: a grid of cells with one axis for each attribute of a bag.
//!
//! An assignment belongs to the one cell whose coordinates its values hash to. A row goes to every
//! cell that agrees with it, so each assignment meets all its rows, and counts, exactly once.

use super::row::mix;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Values {
    All,
    /// Only these hashes, which are ascending.
    Heavy(Vec<u64>),
    /// All but these.
    Light(Vec<u64>),
}

impl Values {
    pub fn contains(&self, hash: u64) -> bool {
        match self {
            Self::All => true,
            Self::Heavy(heavy) => heavy.binary_search(&hash).is_ok(),
            Self::Light(heavy) => heavy.binary_search(&hash).is_err(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    /// For each axis, the values that this grid is for.
    pub values: Vec<Values>,
    /// For each axis, into how many parts it is cut.
    pub shares: Vec<usize>,
}

impl Grid {
    pub fn whole(shares: Vec<usize>) -> Self {
        Self { values: vec![Values::All; shares.len()], shares }
    }

    pub fn cells(&self) -> usize {
        self.shares.iter().product()
    }

    /// The first cell of a row whose columns lie on `axes`, if the row belongs to this grid.
    pub fn corner(&self, axes: &[usize], hash: impl Fn(usize) -> u64) -> Option<usize> {
        let mut cell = 0;
        for (column, &axis) in axes.iter().enumerate() {
            let share = self.shares[axis];
            let coordinate = match &self.values[axis] {
                Values::All if share == 1 => continue,
                Values::Heavy(heavy) => heavy.binary_search(&hash(column)).ok()? % share,
                values => {
                    let hash = Some(hash(column)).filter(|&hash| values.contains(hash))?;
                    (((mix(hash ^ axis as u64) >> 32) * share as u64) >> 32) as usize
                }
            };
            cell += coordinate * self.stride(axis);
        }
        Some(cell)
    }

    /// What to add to such a row's corner to get each of its cells.
    pub fn copies(&self, axes: &[usize]) -> Vec<usize> {
        let mut offsets = vec![0];
        for axis in (0..self.shares.len()).filter(|axis| !axes.contains(axis)) {
            let steps = (0..self.shares[axis]).map(|coordinate| coordinate * self.stride(axis));
            offsets = steps.flat_map(|step| offsets.iter().map(move |at| at + step)).collect();
        }
        offsets
    }

    fn stride(&self, axis: usize) -> usize {
        self.shares[..axis].iter().product()
    }
}
