//! The kernels of sparse algebra: folds of rows, and sums of scaled rows.

use super::Kernel;
use crate::emit::routine::Routine;
use crate::lower::{Sink, StageId};
use quote::quote;

impl Routine<'_> {
    /// Whether the loop is the total of one row, or of the product of two.
    pub fn folds(&self, id: StageId, depth: usize) -> bool {
        let members = &self.program.stages[id].loop_at(depth).members;
        self.is_plain_total(id, depth)
            && members.len() <= 2
            && members.iter().all(|member| self.program.factors[member.factor].multiplied)
    }

    pub(super) fn fold(&mut self, id: StageId, depth: usize) -> Kernel {
        let members = &self.program.stages[id].loop_at(depth).members;
        self.folds(id, depth).then(|| {
            let (total, values) = (self.of_stage("total", id), self.values(members[0].factor).0);
            match members.get(1).map(|other| self.of_factor("vector", other.factor, 0)) {
                None => (quote!(is_long(driver)), quote!(#total = fold_one(driver, #values)?;)),
                Some(vector) => (
                    quote!(is_long(driver) && #vector.covers(driver)),
                    quote!(#total = fold_two(driver, #values, #vector)?;),
                ),
            }
        })
    }

    /// Both loops of a routine that folds each row of one binary relation.
    pub(super) fn all_rows(&mut self, id: StageId, depth: usize) -> Kernel {
        let stage = &self.program.stages[id];
        let [outer, inner] = &stage.loops[..] else { return None };
        let ([parents], [driver, vector @ ..]) = (&outer.members[..], &inner.members[..]) else {
            return None;
        };
        let applies = depth == 0
            && self.folds(id, 1)
            && outer.hosted.is_empty()
            && outer.ready.is_empty()
            && stage.ready.is_empty()
            && inner.ready.len() == inner.members.len()
            && parents.factor == driver.factor
            && self.is_binary(driver);
        applies.then(|| {
            let (operator, trie, values) =
                (self.operator_type(id), self.trie(driver.factor), self.values(driver.factor).0);
            let source = quote!(PhantomData::<#operator>, (#trie, driver, #values));
            match vector.first().map(|other| self.of_factor("vector", other.factor, 0)) {
                None => (quote!(walk.is_whole()), quote!(total_rows(#source, rows)?;)),
                Some(vector) => (
                    quote!(walk.is_whole() && #vector.covers_leaves(#trie)),
                    quote!(multiply_rows(#source, #vector, rows)?;),
                ),
            }
        })
    }

    /// Both loops of an accumulation in which one row chooses and scales the rows of a binary relation.
    pub(super) fn scatter(&mut self, id: StageId, depth: usize) -> Kernel {
        let (program, stage) = (self.program, &self.program.stages[id]);
        let [.., outer, inner] = &stage.loops[..] else { return None };
        let ([driver, chosen], [added]) = (&outer.members[..], &inner.members[..]) else {
            return None;
        };
        let applies = self.tuned
            && depth + 2 == stage.stack.len()
            && matches!(stage.sink, Sink::Accumulate | Sink::Cells)
            && stage.factors.len() == 2
            && stage.factors.iter().all(|&factor| program.factors[factor].counts_once())
            && (&outer.ready[..], &inner.ready[..]) == (&[driver.factor], &[added.factor])
            && program.next_level(driver) == driver.level + 1
            && !program.is_cells(driver.factor)
            && chosen.factor == added.factor
            && self.is_binary(added);
        applies.then(|| {
            let (scales, values) = (self.values(driver.factor).0, self.values(added.factor).0);
            let (index, trie, name) = (
                self.index(added.factor),
                self.trie(added.factor),
                self.of_factor("added", added.factor, 0),
            );
            let added = self
                .set_up(name, |name| quote!(let #name = (#index, #trie.leaf_extent(), #values);));
            let cells = self.accumulator(id);
            let level = self.level(driver);
            let parents = quote!(&#level[driver.first..]);
            let tally = self.only_squared(id).map(|only| {
                let diagonal = self.diagonal(id, driver, chosen.factor);
                quote!(if #only { #cells.tally(#parents, driver.len(), (&#added.0, #added.1), #diagonal)?; } else)
            });
            let scatter =
                quote!(scatter_rows(#parents, driver.len(), &#scales[driver.first..], &#added, #cells)?;);
            (quote!(walk.is_whole()), quote!(#tally { #scatter }))
        })
    }
}
