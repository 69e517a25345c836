//! The side of `ajar!`: typed relations that follow the tables, and queries compiled over them.

use crate::annotation::{Annotation, Arithmetic};
use crate::brute_force::{Groups, Tables};
use crate::data::{Node, Row as Keys};
use crate::graphs::Recipe;
use crate::tables::{CONSTANTS, Row, Table, Weights, constant, is_even};
use ajar::{ErrorKind, Relation, Set};

/// A key keeps its node in its lowest bits, and orders as the node does.
const KEY_STRIDE: usize = 1024;

fn key(node: usize, recipe: Recipe) -> u32 {
    (node + usize::from(recipe.is_scattered) * node * node * KEY_STRIDE) as u32
}

fn node(key: u32) -> usize {
    key as usize % KEY_STRIDE
}

/// The filter `if even(&A, &B)`.
pub fn even<N: Node>(left: &N, right: &N) -> bool {
    is_even(node(left.clone().number()), node(right.clone().number()))
}

/// The computed `weight cost(&A, &B)`.
pub fn cost<N: Node, K: Annotation>(left: &N, right: &N) -> K {
    let row = [node(left.clone().number()), node(right.clone().number()), 0];
    K::from_number(K::REFERENCE.weight(Weights::Asymmetric.draw(&row)))
}

/// A `Set` or a `Relation`. Each row comes with the draw of its weight.
trait Stored {
    fn load(&mut self, rows: &mut dyn Iterator<Item = ([u32; 3], usize)>);
    fn edit(&mut self, keys: [u32; 3], draw: Option<usize>);
}

impl<T: Keys> Stored for Set<T> {
    fn load(&mut self, rows: &mut dyn Iterator<Item = ([u32; 3], usize)>) {
        *self = rows.map(|(keys, _)| T::new(&keys)).collect();
    }

    fn edit(&mut self, keys: [u32; 3], draw: Option<usize>) {
        let row = T::new(&keys);
        assert!(if draw.is_some() { self.insert(row) } else { self.remove(&row) });
    }
}

impl<T: Keys, K: Annotation> Stored for Relation<T, K> {
    fn load(&mut self, rows: &mut dyn Iterator<Item = ([u32; 3], usize)>) {
        let weight = |draw| K::from_number(K::REFERENCE.weight(draw));
        *self = rows.map(|(keys, draw)| (T::new(&keys), weight(draw))).collect();
    }

    fn edit(&mut self, keys: [u32; 3], draw: Option<usize>) {
        match draw {
            Some(draw) => self.insert(T::new(&keys), K::from_number(K::REFERENCE.weight(draw))),
            None => self.remove(&T::new(&keys)),
        };
    }
}

/// Loads `new`, or if the relation holds `old` edits the rows that differ.
fn follow(stored: &mut dyn Stored, old: Option<&Table>, new: &Table, recipe: Recipe) {
    let keys = |row: &Row| [key(row[0], recipe), key(row[1], recipe), key(row[2], recipe)];
    let draw = |table: &Table, row| table.weights.map_or(0, |weights| weights.draw(row));
    let Some(old) = old else {
        return stored.load(&mut new.rows.iter().map(|row| (keys(row), draw(new, row))));
    };
    let mut old_rows = old.rows.iter().peekable();
    for row in &new.rows {
        while let Some(gone) = old_rows.next_if(|old_row| *old_row < row) {
            stored.edit(keys(gone), None);
        }
        if old_rows.next_if_eq(&row).is_none() || draw(old, row) != draw(new, row) {
            stored.edit(keys(row), Some(draw(new, row)));
        }
    }
    old_rows.for_each(|gone| stored.edit(keys(gone), None));
}

/// What a query may name. Only the relations that it does name are filled.
pub struct Relations<N: Node, K> {
    /// The graph, in the recipe's form.
    pub e: Set<(N, N)>,
    /// Another graph of the same kind.
    pub f: Set<(N, N)>,
    /// The rows of `e`, with the same weight in both directions.
    pub w: Relation<(N, N), K>,
    /// The rows of `e`, with a weight for each direction.
    pub d: Relation<(N, N), K>,
    /// The rows of `e` after the key `a`, and those of `f` after `b`.
    pub layers: Set<(N, N, N)>,
    /// Most nodes.
    pub p: Set<(N,)>,
    /// Most nodes, with weights.
    pub u: Relation<(N,), K>,
    /// Nodes with their labels, which are `a`, `b` and `c`.
    pub label: Set<(N, N)>,
    /// The starts and ends of intervals.
    pub span: Set<(N, N)>,
    /// The ids, starts and ends of intervals.
    pub booking: Set<(N, N, N)>,
    pub a: N,
    pub b: N,
    pub c: N,
}

pub type Outcome = Result<Groups, ErrorKind>;

/// Brings the relations to the given tables, and runs the query on them.
pub type Runner = Box<dyn FnMut(&Tables) -> Outcome>;

impl<N: Node, K: Annotation> Relations<N, K> {
    fn named(&mut self, name: &str) -> &mut dyn Stored {
        match name {
            "e" => &mut self.e,
            "f" => &mut self.f,
            "w" => &mut self.w,
            "d" => &mut self.d,
            "layers" => &mut self.layers,
            "p" => &mut self.p,
            "u" => &mut self.u,
            "label" => &mut self.label,
            "span" => &mut self.span,
            "booking" => &mut self.booking,
            _ => panic!("no relation is called {name}"),
        }
    }

    pub fn runner(recipe: Recipe, query: fn(&Self) -> Outcome) -> Runner {
        let [a, b, c] = CONSTANTS.map(|name| N::new(key(constant(name), recipe)));
        let [e, f, label, span] = std::array::from_fn(|_| Set::new());
        let (w, d, u) = (Relation::new(), Relation::new(), Relation::new());
        let (layers, booking, p) = (Set::new(), Set::new(), Set::new());
        let mut relations = Self { e, f, w, d, layers, p, u, label, span, booking, a, b, c };
        let mut held = Tables::new();
        Box::new(move |tables| {
            for (name, table) in tables {
                follow(relations.named(name), held.get(name).map(|old| &**old), table, recipe);
            }
            held.clone_from(tables);
            query(&relations)
        })
    }
}

pub trait Answer<K> {
    fn groups(self) -> Groups;
}

impl<K: Annotation> Answer<K> for K {
    fn groups(self) -> Groups {
        vec![(vec![], self.to_number())]
    }
}

impl<T: Keys, K: Annotation> Answer<K> for Relation<T, K> {
    fn groups(self) -> Groups {
        assert!(self.iter().step_by(61).all(|(keys, _)| self.get(&keys).is_some()));
        let nodes = |keys: T| keys.numbers().into_iter().map(node).collect();
        self.iter().map(|(keys, value)| (nodes(keys), value.to_number())).collect()
    }
}

pub struct Compiled {
    pub text: &'static str,
    pub types: &'static str,
    pub arithmetic: Arithmetic,
    /// The value of a total over no matches.
    pub zero: fn() -> f64,
    pub runner: fn(Recipe) -> Runner,
}

impl Compiled {
    /// `stringify!` breaks long lines.
    pub fn one_line(&self) -> String {
        format!("{} {}", self.types, Vec::from_iter(self.text.split_whitespace()).join(" "))
    }
}

/// Defines `QUERIES`. `$fields` names the `Relations`, and each query has its key and annotation type.
macro_rules! queries {
    ($fields:pat, $([$key:ty, $value:ty] { $($query:tt)* })*) => {
        use $crate::annotation::Annotation;
        use $crate::compiled::{Answer, Compiled, Relations};

        pub static QUERIES: &[Compiled] = &[$(Compiled {
            text: stringify!($($query)*),
            types: stringify!([$key, $value]),
            arithmetic: <$value>::REFERENCE,
            zero: || <$value as ajar::Semiring>::zero().to_number(),
            runner: |recipe| {
                Relations::<$key, $value>::runner(recipe, |#[allow(unused_variables)] $fields| {
                    let outcome = ajar::try_ajar! { #[over($value)] $($query)* };
                    outcome.map(Answer::<$value>::groups).map_err(|error| error.kind())
                })
            },
        }),*];
    };
}
pub(crate) use queries;
