//! Which workers a row goes to.
//!
//! The cells of a step's grids are dealt to the workers, one to each in a **pass**. Several atoms
//! may read one table. A row goes once to each worker where any of them needs it.

use super::{Grid, Row};
use std::collections::{BTreeMap, BTreeSet};

/// For each column of a table, the attribute that one atom has there, if any.
pub type Columns<'a> = &'a [Option<usize>];

/// For some attributes, the hashes of all values that can be in a row of the query's join.
#[derive(Default)]
pub struct Candidates(pub BTreeMap<usize, BTreeSet<u64>>);

impl Candidates {
    /// The columns that must hold candidates, with those.
    pub fn of(&self, columns: Columns<'_>) -> Vec<(usize, &BTreeSet<u64>)> {
        let known =
            |(column, attribute): (_, &Option<_>)| Some((column, self.0.get(&(*attribute)?)?));
        columns.iter().enumerate().filter_map(known).collect()
    }
}

/// The grid and cell of each worker. The last workers may have none.
pub type Pass<'a> = [(&'a Grid, usize)];

/// The way of one atom's rows into one grid.
struct Route<'a> {
    grid: &'a Grid,
    candidates: Vec<(usize, &'a BTreeSet<u64>)>,
    /// The columns that lie on a cut axis, with that axis.
    cuts: Vec<(usize, usize)>,
    /// For each combination of places on those axes, the workers of the cells that have it.
    workers: Vec<Vec<usize>>,
}

impl Route<'_> {
    #[inline]
    fn combination(&self, place: impl Fn(usize, usize) -> Option<usize>) -> Option<usize> {
        self.cuts.iter().try_fold(0, |earlier, &(column, axis)| {
            Some(earlier * self.grid.shares[axis] + place(column, axis)?)
        })
    }
}

pub struct Router<'a>(Vec<Route<'a>>);

impl<'a> Router<'a> {
    /// `axes` has the attribute of each of the grids' first axes.
    pub fn new(
        pass: &Pass<'a>,
        axes: &[usize],
        atoms: &[Columns<'_>],
        candidates: &'a Candidates,
    ) -> Self {
        let (mut routes, mut first) = (Vec::new(), 0);
        for cells in pass.chunk_by(|left, right| std::ptr::eq(left.0, right.0)) {
            let grid = cells[0].0;
            for columns in atoms {
                let cuts = columns.iter().enumerate().filter_map(|(column, &attribute)| {
                    let axis = axes.iter().position(|&own| Some(own) == attribute)?;
                    grid.cuts(axis).then_some((column, axis))
                });
                let (cuts, candidates) = (Vec::from_iter(cuts), candidates.of(columns));
                let workers = vec![Vec::new(); cuts.iter().map(|cut| grid.shares[cut.1]).product()];
                let mut route = Route { grid, candidates, cuts, workers };
                for (worker, &(_, cell)) in (first..).zip(cells) {
                    let own = route.combination(|_, axis| Some(grid.coordinate(cell, axis)));
                    route.workers[own.expect("a cell lies on every axis")].push(worker);
                }
                routes.push(route);
            }
            first += cells.len();
        }
        // Atoms that are cut alike go the same way.
        routes.dedup_by(|left, right| {
            std::ptr::eq(left.grid, right.grid)
                && (&left.cuts, &left.candidates) == (&right.cuts, &right.candidates)
        });
        Self(routes)
    }

    /// Fills `workers`, which is empty.
    #[inline]
    pub fn route<R: Row>(&self, row: &R, workers: &mut Vec<usize>) {
        for route in &self.0 {
            let place = |column, axis| route.grid.place(axis, row.hash_column(column));
            if route.candidates.iter().all(|(at, known)| known.contains(&row.hash_column(*at)))
                && let Some(combination) = route.combination(place)
            {
                workers.extend(route.workers[combination].iter().copied());
            }
        }
        if self.0.len() > 1 {
            workers.sort_unstable();
            workers.dedup();
        }
    }
}
