//! The algebra of messages: what a query computes, before anything is decided about loops.
//!
//! A query starts as one [`Contraction`]. Rewriting turns it into a [`Graph`] of smaller ones, with
//! shared nodes and sums of nodes. The planner then cuts each contraction into [`Messages`], from
//! which generated loops, dense tables and the cluster all start.

mod contraction;
mod factor;
mod graph;
mod guards;
mod messages;
mod soundness;

pub use contraction::{Contraction, Limited};
pub use factor::{Atom, Factor, Kind, Select, Source, without_repeats};
pub use graph::{Credit, Graph, Node, NodeId, Ranking, Side, Sum, Term, Work, last_reads};
pub use messages::Messages;
pub use soundness::Demands;
