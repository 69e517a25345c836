//! Evaluates a junction tree that arrives as data, for queries over many small domains.
//!
//! An attribute is named by its node's number, and every table has its attributes in descending
//! order. So a table's axes are a subsequence of its bag's, and nothing is ever transposed.
//!
//! `load` copies the atoms and finds the values that each attribute really has. `sweep` computes
//! the messages from the leaves up, each bag by `dense` or by `sparse` as its tables' rows suggest.
//! `answer` goes back down through the outputs and the `argmax` attributes. `backward` runs the
//! steps that give marginals and derivatives.

mod answer;
mod backward;
mod contract;
mod dense;
mod load;
mod sparse;
mod sweep;
mod table;

pub use backward::{Backward, Step};
pub use load::Rows;

use crate::error::{Error, locate};
use crate::platform::{Budget, Scratch, Threads};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::sink::Builder;
use std::marker::PhantomData;
use sweep::Workspace;

/// A query's plan.
pub struct Network {
    /// The root, which has no attribute, and then parents before children.
    pub nodes: &'static [Node],
    /// In the order of [`Call::inputs`].
    pub atoms: &'static [Atom],
    /// The result's attributes.
    pub columns: &'static [usize],
}

/// One attribute's place in the tree.
pub struct Node {
    /// What becomes of the attribute.
    pub role: Role,
    /// The bag, descending: the node's own attribute, and then its message's.
    pub bag: &'static [usize],
    /// The atoms that it multiplies.
    pub atoms: &'static [usize],
    /// The nodes whose messages it multiplies.
    pub children: &'static [usize],
    /// Atoms from elsewhere that keep a sparse join within the bag's width.
    pub guards: &'static [usize],
    /// How an error names it.
    pub place: &'static str,
}

/// The numbers are places in [`Call::aggregations`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// An output, or the root. Its message only says which keys reach the result.
    Keep,
    /// Aggregated away.
    Aggregate(usize),
    /// Aggregated, with a best value in the result.
    Choose(usize),
}

/// How to read one input.
pub struct Atom {
    /// Its columns: those with constants, and then those of `levels`.
    pub order: &'static [u8],
    /// Descending, with any repeats.
    pub levels: &'static [usize],
    /// The node that multiplies it.
    pub home: usize,
}

/// The kernels of one operator.
pub struct Aggregation<K> {
    dense: dense::Kernel<K>,
    sparse: sparse::Kernel<K>,
    /// Whether the second value beats the first.
    improves: fn(&K, &K) -> bool,
}

impl<K: Semiring> Aggregation<K> {
    /// For [`Role::Aggregate`].
    pub fn of<O: Operator<K>>(_: PhantomData<O>) -> Self {
        Self {
            dense: dense::eliminate::<K, O>,
            sparse: sparse::collect::<K, O>,
            improves: |_, _| false,
        }
    }

    /// For [`Role::Choose`].
    pub fn choosing<O: Operator<K>>(operator: PhantomData<O>) -> Self
    where
        K: PartialEq,
    {
        let improves = |best: &K, next: &K| O::combine(best, next).is_some_and(|new| new != *best);
        Self { improves, ..Self::of(operator) }
    }
}

/// One evaluation.
pub struct Call<'a, K> {
    /// The plan.
    pub network: &'static Network,
    /// The annotation type.
    pub semiring: PhantomData<K>,
    /// The cap on its tables.
    pub budget: &'a Budget,
    /// Those that share out a large dense bag.
    pub threads: Threads,
    /// The relation of each atom.
    pub inputs: &'a [&'a dyn Rows<K>],
    /// The codes of all atoms' constants, in order.
    pub constants: &'a [u32],
    /// The query's distinct operators.
    pub aggregations: &'a [Aggregation<K>],
}

impl<K: Semiring> Call<'_, K> {
    /// The value of a query without outputs, if anything joins.
    #[inline(never)]
    pub fn total(&self) -> Result<Option<K>, Error> {
        self.swept(false)?.map_or(Ok(None), |mut workspace| self.only_row(&mut workspace, &mut []))
    }

    /// The same, with the codes of its `argmax` attributes.
    #[inline(never)]
    pub fn assignment<const N: usize>(&self) -> Result<Option<(K, [u32; N])>, Error> {
        let (Some(mut workspace), mut codes) = (self.swept(false)?, [0; N]) else {
            return Ok(None);
        };
        Ok(self.only_row(&mut workspace, &mut codes)?.map(|total| (total, codes)))
    }

    /// The row's annotation. `codes` gets as many of its codes as it has room for.
    fn only_row(
        &self,
        workspace: &mut Workspace<K>,
        codes: &mut [u32],
    ) -> Result<Option<K>, Error> {
        let mut total = None;
        let listed = answer::list(self, workspace, &mut |key, value| {
            codes.copy_from_slice(&key[..codes.len()]);
            total = Some(value);
            Ok(())
        });
        locate(listed, self.network.nodes[0].place).map(|()| total)
    }

    /// The result's rows.
    #[inline(never)]
    pub fn rows(&self) -> Result<Builder<K>, Error> {
        let (mut workspace, mut rows) = (self.swept(false)?, Builder::owned(self.budget));
        let sorted = sparse::collect::<K, sparse::First>(
            self.budget,
            self.network.columns.len(),
            &mut |sink| workspace.as_mut().map_or(Ok(()), |swept| answer::list(self, swept, sink)),
            &mut rows,
        );
        locate(sorted.and_then(|()| rows.seal_result()), self.network.nodes[0].place)?;
        Ok(rows)
    }

    /// The messages, or `None` if nothing joins.
    fn swept(&self, keeps_all: bool) -> Result<Option<Scratch<Workspace<K>>>, Error> {
        let mut workspace = Scratch::<Workspace<K>>::take(self.budget);
        Ok(workspace.sweep(self, keeps_all)?.then_some(workspace))
    }
}
