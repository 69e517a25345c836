//! Chooses the grids of one step from samples of its inputs.
//!
//! Shares are chosen to minimize the bytes that a cell's atoms read. A value with too many rows would
//! overload the cells that it hashes to, so such values get a grid of their own, which is cut
//! along the other axes. The grids divide the assignments among them, so none counts twice.
//!
//! Every worker computes this from the same samples in the same order, and so gets the same grids.

use super::grid::{Grid, Values};
use super::sample::PARTS_OF_A_BYTE;
use std::collections::BTreeMap;

/// How many attributes may have their heavy values set apart. Each can double the grids.
const SPLITS: usize = 3;

/// Under a memory cap, a grid may have up to 2 to this power cells for each worker.
const MOST_DOUBLINGS: u32 = 8;

/// A grid that is cut along the leading axis alone may store this much more than the best.
const LEADING_ALLOWANCE: f64 = 1.2;

/// A sample of the rows that one atom reads.
#[derive(Clone)]
pub struct Estimate<'a> {
    pub table: usize,
    /// The columns that lie on an axis, with that axis.
    pub axes: Vec<(usize, usize)>,
    /// The hashes of a row's columns, and the parts of bytes that it stands for.
    pub rows: Vec<(&'a [u64], u128)>,
}

impl Estimate<'_> {
    fn size(&self) -> u128 {
        self.rows.iter().map(|(_, weight)| weight).sum()
    }

    /// Into how many parts a grid cuts these rows.
    fn parts(&self, shares: &[usize]) -> u128 {
        self.axes.iter().map(|&(_, axis)| shares[axis] as u128).product()
    }

    fn column(&self, axis: usize) -> Option<usize> {
        self.axes.iter().find(|own| own.1 == axis).map(|own| own.0)
    }

    fn within(&self, axis: usize, values: &Values) -> Self {
        let mut kept = self.clone();
        if let Some(column) = self.column(axis) {
            kept.rows.retain(|(hashes, _)| values.contains(hashes[column]));
        }
        kept
    }
}

pub struct Shape {
    pub axes: usize,
    /// An axis that is worth cutting alone, as the local join then tests no other attribute.
    pub leading: Option<usize>,
    /// The size of each table, in parts of bytes.
    pub tables: Vec<u128>,
}

pub struct Layout {
    pub grids: Vec<Grid>,
    /// What the atoms read on a worker that has the fullest cell of each grid.
    load: u128,
    /// What the fullest cell of all stores.
    fullest: u128,
}

impl Shape {
    /// Grids with a cell for each worker, or with as many more as it takes to fit each into `room`
    /// bytes. If none fits, the best.
    pub fn layout(&self, atoms: &[Estimate<'_>], workers: usize, room: u64) -> Layout {
        let divide = |cells| self.divide(atoms, vec![Values::All; self.axes], cells, SPLITS);
        let mut best = divide(workers);
        for cells in (1..=MOST_DOUBLINGS).map_while(|power| workers.checked_mul(1 << power)) {
            if best.fullest <= u128::from(room) * PARTS_OF_A_BYTE {
                break;
            }
            best = std::cmp::min_by_key(best, divide(cells), |layout| layout.fullest);
        }
        best
    }

    /// The grids for the assignments within `values`.
    fn divide(
        &self,
        atoms: &[Estimate<'_>],
        values: Vec<Values>,
        cells: usize,
        splits: usize,
    ) -> Layout {
        let sizes: Vec<u128> = atoms.iter().map(Estimate::size).collect();
        let stored = |shares: &[usize]| self.stored(atoms, &sizes, shares);
        let mut shares = shares(atoms, &sizes, &values, cells);
        if let Some(axis) = self.leading.filter(|&it| !matches!(values[it], Values::Heavy(_))) {
            let alone = Vec::from_iter((0..self.axes).map(|it| if it == axis { cells } else { 1 }));
            if stored(&alone) <= LEADING_ALLOWANCE * stored(&shares) {
                shares = alone;
            }
        }
        let load = load(atoms, &sizes, &shares);
        let open = (0..self.axes).filter(|&axis| shares[axis] > 1 && values[axis] == Values::All);
        let skews = open.map(|axis| (heavy_values(atoms, &shares, axis, load), axis));
        let ((heavy, excess), axis) = skews.max_by_key(|skew| skew.0.1).unwrap_or_default();
        if excess > 0 && splits > 0 {
            let [light, heavy] = [Values::Light(heavy.clone()), Values::Heavy(heavy)].map(|part| {
                let atoms: Vec<_> = atoms.iter().map(|atom| atom.within(axis, &part)).collect();
                let mut values = values.clone();
                values[axis] = part;
                self.divide(&atoms, values, cells, splits - 1)
            });
            if light.load + heavy.load < load + excess {
                let (load, fullest) = (light.load + heavy.load, light.fullest.max(heavy.fullest));
                return Layout { grids: [light.grids, heavy.grids].concat(), load, fullest };
            }
        }
        let fullest = stored(&shares) as u128 + excess;
        Layout { grids: vec![Grid { values, shares }], load: load + excess, fullest }
    }

    /// What a cell stores, if the atoms of one table pick its rows independently.
    fn stored(&self, atoms: &[Estimate<'_>], sizes: &[u128], shares: &[usize]) -> f64 {
        let of_table = |(table, &whole): (usize, &u128)| {
            let own = atoms.iter().zip(sizes).filter(|(atom, _)| atom.table == table);
            let picked = own.map(|(atom, size)| (size / atom.parts(shares)) as f64);
            let missed: f64 = picked.map(|picked| 1.0 - picked / whole.max(1) as f64).product();
            whole as f64 * (1.0 - missed)
        };
        self.tables.iter().enumerate().map(of_table).sum()
    }
}

fn load(atoms: &[Estimate<'_>], sizes: &[u128], shares: &[usize]) -> u128 {
    atoms.iter().zip(sizes).map(|(atom, size)| size / atom.parts(shares)).sum()
}

/// The values that bring a cell more than half of `load` alone, and how far the heaviest takes
/// its cells past the mean.
fn heavy_values(
    atoms: &[Estimate<'_>],
    shares: &[usize],
    axis: usize,
    load: u128,
) -> (Vec<u64>, u128) {
    let share = shares[axis] as u128;
    let mut sizes = BTreeMap::<u64, u128>::new();
    for atom in atoms {
        let Some(column) = atom.column(axis) else { continue };
        let cells = atom.parts(shares) / share;
        for (hashes, weight) in &atom.rows {
            *sizes.entry(hashes[column]).or_default() += weight / cells;
        }
    }
    sizes.retain(|_, size| *size > load / 2);
    let most = sizes.values().copied().max().unwrap_or(0);
    (sizes.into_keys().collect(), most - most / share)
}

/// The shares of at most `most` cells with the least load. For each number of cells that is tried,
/// its prime factors go one by one, largest first, to the axis where they save the most.
fn shares(atoms: &[Estimate<'_>], sizes: &[u128], values: &[Values], most: usize) -> Vec<usize> {
    let cut = |shares: Vec<usize>, factor: usize| {
        let options = (0..shares.len()).filter_map(|axis| {
            let mut finer = shares.clone();
            finer[axis] *= factor;
            let too_fine = matches!(&values[axis], Values::Heavy(few) if finer[axis] > few.len());
            (!too_fine).then_some(finer)
        });
        options.min_by_key(|finer| load(atoms, sizes, finer))
    };
    let uncut = vec![1; values.len()];
    let tried = (2..=most).rev().take(32).chain((1..=most.ilog2()).rev().map(|power| 1 << power));
    let options = tried.filter_map(|cells| primes(cells).rev().try_fold(uncut.clone(), cut));
    options.min_by_key(|shares| load(atoms, sizes, shares)).unwrap_or_else(|| uncut.clone())
}

/// The prime factors, ascending.
fn primes(mut number: usize) -> std::vec::IntoIter<usize> {
    let mut factors = Vec::new();
    while let Some(factor) = (2..=number).find(|&factor| number.is_multiple_of(factor)) {
        factors.push(factor);
        number /= factor;
    }
    factors.into_iter()
}
