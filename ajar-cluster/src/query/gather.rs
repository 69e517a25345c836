//! Brings a partitioned relation together.

use super::grid::Grid;
use super::row::{Annotation, Row, hash};
use super::shuffle::{decode, send};
use super::source::share;
use super::trusted::Trusted;
use crate::net::Slot;
use crate::{Error, Worker};
use ajar::Relation;

/// The whole relation on the first `receivers` workers, and an empty one on the rest.
pub fn gather<T: Row, K: Annotation>(
    worker: &mut Worker,
    part: &Relation<T, K>,
    receivers: usize,
) -> Result<Relation<T, K>, Error> {
    let task = format!("a gather at {receivers} of {} workers", worker.peers());
    worker.agree(&task, hash(&std::any::type_name::<(T, K)>()))?;
    let grid = Grid::whole(vec![receivers]);
    let sent = send(&mut worker.post, Slot::default(), &grid, 0, &share(part), &[]);
    worker.defer(sent);
    let whole = decode(worker.post.receive()?.iter()).and_then(|rows| {
        Ok(Relation::try_from_iter(rows.into_iter().map(|(row, Trusted(value))| (row, value)))?)
    });
    let whole = worker.defer(whole);
    worker.poll(&())?;
    Ok(whole.unwrap_or_default())
}
