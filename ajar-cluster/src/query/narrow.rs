//! Spreads an atom's constants through the query, so that rows which cannot join are never sent.
//!
//! An attribute's **candidates** are the hashes of its values in the rows that are left of one atom.
//! Every row of the join has one of them, so dropping the other rows of any atom changes no answer.
//! Two values with one hash only keep a row that could have gone.

use super::run::Run;
use crate::Error;
use crate::shuffle::{Columns, Untyped};
use std::collections::BTreeSet;

/// Every worker gets all candidates, so an attribute with more than about this many has none.
const MOST_CANDIDATES: usize = 1 << 16;

impl Run<'_> {
    /// Finds candidates for an atom's other attributes, if constants have selected the rows of
    /// `table` or some of its attributes have candidates.
    pub fn narrow(
        &mut self,
        table: &dyn Untyped,
        columns: Columns<'_>,
        is_selected: bool,
    ) -> Result<(), Error> {
        let known = self.candidates.of(columns);
        let is_open = |&(column, _): &(usize, usize)| known.iter().all(|it| it.0 != column);
        let named = columns.iter().enumerate().filter_map(|(column, it)| Some((column, (*it)?)));
        let open: Vec<_> = named.filter(is_open).collect();
        if open.is_empty() || (known.is_empty() && !is_selected) {
            return Ok(());
        }
        let most = (MOST_CANDIDATES / self.worker.peers()).max(1 << 10);
        let mut found = vec![Some(BTreeSet::new()); open.len()];
        table.visit(&mut |hash| {
            if known.iter().all(|(column, hashes)| hashes.contains(&hash(*column))) {
                for (hashes, &(column, _)) in found.iter_mut().zip(&open) {
                    hashes.take_if(|hashes| hashes.insert(hash(column)) && hashes.len() > most);
                }
            }
            found.iter().any(Option::is_some)
        });
        let answers = self.worker.poll(&found)?;
        for (at, (_, attribute)) in open.into_iter().enumerate() {
            let all: Option<Vec<_>> =
                answers.iter().map(|theirs| theirs.get(at)?.as_ref()).collect();
            let hashes = all.map(|all| all.into_iter().flatten().copied().collect());
            self.candidates.0.extend(hashes.map(|hashes| (attribute, hashes)));
        }
        Ok(())
    }
}
