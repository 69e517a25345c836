//! Splits the values of a cycle's attributes into heavy and light, where the statistics show a gain.
//!
//! A cycle of `k` attributes is joined along two paths of at most `h = ⌈k/2⌉` atoms. With degrees
//! below `D` that takes `N·D^(h-1)` steps, and the at most `N/D` heavier values take `N` each. The
//! threshold `D = N^(1/h)` balances the two, for `N^(2-1/h)` in all.

use super::AtomKeys;
use super::choice::FEW_ROWS;
use crate::platform::{Path, step, took};
use crate::query::bind::{Input, Unchanged};
use crate::relation::snapshot::Coded;
use crate::semiring::Unit;
use crate::storage::Trie;
use std::sync::Arc;

/// The parts have more to look up in each loop, so they must be estimated this many times cheaper.
const MARGIN: f64 = 3.0;

struct Values {
    heavy: Coded<Unit>,
    light: Coded<Unit>,
    all: Coded<Unit>,
}

/// The values of each core attribute, by degree.
pub struct Degrees(Vec<Values>);

impl Degrees {
    #[inline(never)]
    pub fn worth_splitting(atoms: &[AtomKeys<'_>], core: &[usize]) -> Option<Self> {
        let in_cycle =
            |atom: &&AtomKeys<'_>| core.iter().filter(|&&at| atom.column(at).is_some()).count() > 1;
        let rows = atoms
            .iter()
            .filter(in_cycle)
            .map(|atom| atom.0.rows())
            .max()
            .filter(|&rows| rows >= FEW_ROWS)? as f64;
        let half = core.len().div_ceil(2) as i32;
        let power = (rows.log2() / f64::from(half)).ceil() as u32;
        // The steps along a path of `half` atoms, through a number of pairs of rows at each joint.
        let paths = |pairs: f64| (pairs * (pairs / rows).powi(half - 2)).min(rows * rows);
        let (mut whole, mut light, mut heavy, mut share) = (0.0_f64, 0.0_f64, 0.0, 1.0_f64);
        for &attribute in core {
            let columns = || atoms.iter().filter_map(|atom| Some((atom, atom.column(attribute)?)));
            let joint = || columns().filter(|(atom, _)| in_cycle(atom));
            // By Cauchy and Schwarz, two atoms pair up no more rows than the mean of their own pairs.
            let pairs = |power| {
                let each = joint().take(2).map(|(atom, column)| {
                    atom.measure(column, |degrees| degrees.pairs_below(power))
                });
                each.product::<f64>().sqrt()
            };
            (whole, light) = (whole.max(paths(pairs(u32::BITS))), light.max(paths(pairs(power))));
            heavy += joint()
                .map(|(atom, column)| atom.measure(column, |degrees| degrees.keys_from(power)))
                .fold(0.0, f64::max);
            // A small relation on the cycle already limits the usual plan to what it touches.
            let keys = joint()
                .map(|(atom, column)| atom.measure(column, |degrees| degrees.keys))
                .fold(f64::MAX, f64::min);
            share = columns().map(|(atom, _)| atom.0.rows() as f64 / keys).fold(share, f64::min);
        }
        (whole * share > MARGIN * (light + heavy * rows)).then(|| {
            took(Path::DegreeSplit);
            Self(core.iter().map(|&attribute| values(atoms, attribute, 1 << power)).collect())
        })
    }

    /// The values that the attribute at `place` takes in one part. The part after the last
    /// attribute's is the light one.
    pub fn domain(&self, part: usize, place: usize) -> Input<'_, Unit> {
        let Values { heavy, light, all } = &self.0[place];
        let values = match place.cmp(&part) {
            std::cmp::Ordering::Less => light,
            std::cmp::Ordering::Equal => heavy,
            std::cmp::Ordering::Greater => all,
        };
        Input::new(values.stored(), &[&Unchanged])
    }
}

/// Any partition gives the right answer, so constants in the atoms are ignored.
fn values(atoms: &[AtomKeys<'_>], attribute: usize, threshold: usize) -> Values {
    let (mut all, mut heavy) = (None::<Vec<u32>>, Vec::new());
    for (atom, column) in atoms.iter().filter_map(|atom| Some((atom, atom.column(attribute)?))) {
        atom.with_trie(|other| other != column, &mut |trie| {
            let keys = trie.root().keys;
            step(keys.len());
            let is_heavy =
                |&at: &usize| trie.first_row(0, at + 1) - trie.first_row(0, at) >= threshold;
            heavy.extend((0..keys.len()).filter(is_heavy).map(|at| keys[at]));
            if all.as_ref().is_none_or(|all| keys.len() < all.len()) {
                all = Some(keys.to_vec());
            }
        });
    }
    heavy.sort_unstable();
    let all = all.unwrap_or_default();
    let (heavy, light) = all.iter().partition(|key| heavy.binary_search(key).is_ok());
    let set = |keys: Vec<u32>| {
        let rows = keys.len();
        Coded::new(Arc::new(Trie::build(vec![keys], rows)), vec![Unit; rows])
    };
    Values { heavy: set(heavy), light: set(light), all: set(all) }
}
