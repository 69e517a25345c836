//! What each relation that a query may name holds, as plain rows over nodes.

use crate::graphs::{Recipe, Round, flawed_row, node_at};
use crate::nodes::{NODES, Nodes};
use fastrand::Rng;
use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

/// A row's nodes, padded with zeros.
pub type Row = [usize; 3];

/// These name the best linked nodes, which also serve as labels.
pub const CONSTANTS: [&str; 3] = ["a", "b", "c"];

pub fn constant(name: &str) -> usize {
    node_at(CONSTANTS.iter().position(|known| *known == name).expect(name))
}

/// Holds for half of all pairs. It skips the lowest bit, which tells the two sides of a graph apart.
pub fn is_even(left: usize, right: usize) -> bool {
    (left / 2 + right / 2).is_multiple_of(2)
}

/// Which weight of a palette a row gets.
#[derive(Clone, Copy)]
pub enum Weights {
    /// The same in both directions, except in the row given.
    Symmetric(Option<Row>),
    Asymmetric,
}

impl Weights {
    pub fn draw(self, row: &Row) -> usize {
        let mixed = |a: usize, b: usize| (a * 7919 + b * 104_729 + a * b) % 1009;
        match self {
            Self::Symmetric(Some(odd)) if odd[0] == row[0] && odd[1] == row[1] => {
                Self::Symmetric(None).draw(row) + 2
            }
            Self::Symmetric(_) if row[0] > row[1] => mixed(row[1], row[0]),
            _ => mixed(row[0], row[1]),
        }
    }
}

pub struct Table {
    pub arity: usize,
    /// Ascending and distinct.
    pub rows: Vec<Row>,
    /// `None` for a `Set`.
    pub weights: Option<Weights>,
    /// The nodes in each column.
    pub columns: Vec<Nodes>,
    /// `beside[i][j][node]` holds column `j` of the rows that have `node` in column `i`.
    pub beside: Vec<Vec<Vec<Nodes>>>,
}

impl Table {
    fn new(arity: usize, rows: impl IntoIterator<Item = Row>, weights: Option<Weights>) -> Self {
        let mut rows = Vec::from_iter(rows);
        rows.sort();
        rows.dedup();
        let mut columns = vec![Nodes::NONE; arity];
        let mut beside = vec![vec![Vec::new(); arity]; arity];
        for i in 0..arity {
            rows.iter().for_each(|row| columns[i].insert(row[i]));
            for j in (0..arity).filter(|&j| j != i) {
                beside[i][j] = vec![Nodes::NONE; NODES];
                rows.iter().for_each(|row| beside[i][j][row[i]].insert(row[j]));
            }
        }
        Self { arity, rows, weights, columns, beside }
    }

    fn build(name: &str, recipe: Recipe, round: Round) -> Self {
        let graph =
            |variant, round| recipe.rows(variant, round).into_iter().map(|(a, b)| [a, b, 0]);
        let random = &mut Rng::with_seed(recipe.seed + u64::from(name.as_bytes()[0]));
        // The relations that are not graphs lose some rows in the last round.
        let thinned = |arity, rows: Vec<Row>, weights| {
            let stays = |row: &Row| round != Round::Changed || row[0] % 50 != 7;
            Self::new(arity, rows.into_iter().filter(stays), weights)
        };
        let is_central = |node| (0..3).any(|place| node_at(place) == node);
        let most_nodes = |random: &mut Rng| -> Vec<Row> {
            let kept = (0..NODES).filter(|&node| random.u32(..5) > 0 || is_central(node));
            kept.map(|node| [node, 0, 0]).collect()
        };
        let intervals = |random: &mut Rng| -> Vec<Row> {
            // Most are short. Some are long, a single point, or empty as they end before they start.
            let interval = |id| {
                let (start, longest) = (random.usize(2..NODES), [4, 8, 12, 90][random.usize(..4)]);
                [id, start, (start + random.usize(..longest) - 1).min(NODES - 1)]
            };
            (0..560).map(interval).collect()
        };
        match name {
            "e" => Self::new(2, graph(0, round), None),
            // Never flawed, so that one symmetric relation meets one that is not.
            "f" if round == Round::Flawed => Self::new(2, graph(1, Round::Fresh), None),
            "f" => Self::new(2, graph(1, round), None),
            "w" if round == Round::Flawed && !recipe.seed.is_multiple_of(3) => {
                let (a, b) = flawed_row(&recipe.rows(0, Round::Fresh));
                Self::new(2, graph(0, Round::Fresh), Some(Weights::Symmetric(Some([a, b, 0]))))
            }
            "w" => Self::new(2, graph(0, round), Some(Weights::Symmetric(None))),
            "d" => Self::new(2, graph(0, round), Some(Weights::Asymmetric)),
            "layers" => {
                let layer = |name, variant| {
                    graph(variant, round).map(move |[a, b, _]| [constant(name), a, b])
                };
                Self::new(3, layer("a", 0).chain(layer("b", 1)), None)
            }
            "p" => thinned(1, most_nodes(random), None),
            "u" => thinned(1, most_nodes(random), Some(Weights::Asymmetric)),
            "label" => {
                // A node has up to two labels.
                let twice = (0..NODES).chain((0..NODES).step_by(3));
                thinned(2, twice.map(|node| [node, node_at(random.usize(..3)), 0]).collect(), None)
            }
            "span" => {
                thinned(2, intervals(random).iter().map(|row| [row[1], row[2], 0]).collect(), None)
            }
            "booking" => thinned(3, intervals(random), None),
            _ => panic!("no relation is called {name}"),
        }
    }

    /// Tables are built once, as many queries use each.
    pub fn get(name: &'static str, recipe: Recipe, round: Round) -> Arc<Self> {
        type Built = HashMap<(&'static str, Recipe, Round), Arc<Table>>;
        static BUILT: LazyLock<Mutex<Built>> = LazyLock::new(Mutex::default);
        let known = BUILT.lock().unwrap().get(&(name, recipe, round)).cloned();
        known.unwrap_or_else(|| {
            let table = Arc::new(Self::build(name, recipe, round));
            BUILT.lock().unwrap().insert((name, recipe, round), table.clone());
            table
        })
    }

    pub fn contains(&self, row: &Row) -> bool {
        self.rows.binary_search(row).is_ok()
    }
}
