//! The trie of an array, in which every level is complete. It depends on the shape alone.

use super::shared::{SHORT_ROWS, counted_keys};
use super::{Level, SharedTrie, Trie};
use crate::platform::{Budget, Reservation, Reusable, Scratch};
use std::sync::Arc;

/// A thread keeps the tries of this many shapes, each of up to this many cells.
const MOST_SHAPES: usize = 8;
const MOST_CELLS: usize = 1 << 20;

/// Oldest first.
struct Recent(Vec<(Vec<usize>, SharedTrie)>);

impl Reusable for Recent {
    fn new(_: Reservation) -> Self {
        Self(Vec::new())
    }

    fn reset(&mut self) {}
}

impl SharedTrie {
    /// The trie of all indices below `shape`, which must be fewer than 2³².
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn grid(shape: &[usize]) -> Self {
        match *shape {
            [length @ ..SHORT_ROWS] => Self::complete(length),
            _ => Self::recent_grid(shape),
        }
    }

    fn recent_grid(shape: &[usize]) -> Self {
        let Recent(recent) = &mut *Scratch::take(&Budget::UNLIMITED);
        if let Some((_, trie)) = recent.iter().find(|(known, _)| known.iter().eq(shape)) {
            return trie.clone();
        }
        let trie = Self::from(Arc::new(Trie::grid(shape)));
        if trie.rows <= MOST_CELLS {
            if recent.len() == MOST_SHAPES {
                recent.remove(0);
            }
            recent.push((shape.to_vec(), trie.clone()));
        }
        trie
    }
}

impl Trie {
    fn grid(shape: &[usize]) -> Self {
        if shape.contains(&0) {
            return Self::build_distinct(vec![Vec::new(); shape.len()], 0, false).0;
        }
        let (mut levels, mut positions) = (Vec::new(), 1);
        for &[length, below] in shape.array_windows() {
            let keys = counted_keys(length).repeat(positions);
            positions *= length;
            levels.push(Level::new(keys, (0..=positions).map(|at| (at * below) as u32).collect()));
        }
        let width = shape[shape.len() - 1];
        levels.push(Level { keys: counted_keys(width), starts: Vec::new() });
        Self { levels, rows: positions * width, is_complete: shape.len() > 1, ..Self::default() }
    }
}
