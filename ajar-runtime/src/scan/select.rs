//! Filters first: finds the rows of each table that can join, and picks the table to stream.

use super::block::{BLOCK, Blocks};
use super::filter::{Filter, Pass};
use super::index::SCATTER;
use super::selected::Selected;
use super::sieve::Sieve;
use super::workers::Workers;
use super::{Freedom, Scan};
use crate::error::Fault;
use crate::platform::{Scratch, sort_few};

/// From this many rows on, a sample of one block decides the order of a table's tests.
const WORTH_SAMPLING: usize = 16 * BLOCK;

/// A sieve that lets a greater share through is left out, as the join finds the same.
const USEFUL_SIEVE: f64 = 0.75;

/// An unfiltered table gives a sieve only to one with this many times its rows.
const MUCH_LARGER: usize = 16;

/// The largest table is streamed unless another has this many times its rows left. Streaming it
/// spares reading its rows twice.
const HEAD_START: usize = 8;

/// Guesses at what a pass costs for a row.
const SIMPLE_TEST: f64 = 1.0;
const SIFTING: f64 = 1.1;
const LATER_TEST: f64 = 1.5;
const OTHER_TEST: f64 = 3.0;

struct Selector<'a> {
    scan: &'a Scan<'a>,
    workers: Workers<'a>,
    /// By table, once it has had its turn.
    filters: Vec<Option<Filter>>,
    selected: Vec<Option<Selected>>,
}

/// The filter of the table to stream, and by table the rows of the others.
pub(super) fn select(
    scan: &Scan<'_>,
    workers: Workers<'_>,
) -> Result<(Filter, Vec<Option<Selected>>), Fault> {
    let mut order = Vec::from_iter(0..scan.rows.len());
    let (filters, selected) = order.iter().map(|_| (None, None)).unzip();
    let mut selector = Selector { scan, workers, filters, selected };
    sort_few(&mut order, |&table| scan.rows[table]);
    let largest = order[order.len() - 1];
    u32::try_from(scan.rows[largest]).map_err(|_| Fault::TooManyRows)?;
    let (mut streamed, mut most) = (largest, 0);
    for &table in &order {
        let filter = selector.filter(table)?;
        let claim = filter.estimate.saturating_mul(if table == largest { HEAD_START } else { 1 });
        if claim >= most {
            (streamed, most) = (table, claim);
        }
        selector.filters[table] = Some(filter);
    }
    for &table in order.iter().filter(|&&table| table != streamed) {
        selector.rows(table)?;
    }
    // A table that had its turn early can now be sifted by the later ones.
    let filter = selector.filters[streamed].take().filter(|_| streamed == largest);
    let filter = filter.map_or_else(|| selector.filter(streamed), Ok)?;
    selector.selected[streamed] = None;
    Ok((filter, selector.selected))
}

impl Selector<'_> {
    fn filter(&mut self, table: usize) -> Result<Filter, Fault> {
        let (scan, rows) = (self.scan, self.scan.rows[table]);
        // Each chain of passes that may run first, with the cost of its first pass.
        let (mut free, mut guarded) = (Vec::new(), Vec::new());
        for test in scan.tests.iter().filter(|test| test.tables == 1 << table) {
            let chain = Vec::from_iter(test.steps.clone().map(|step| Pass { step, sieve: None }));
            match test.freedom {
                Freedom::Simple => free.push((SIMPLE_TEST, chain)),
                Freedom::Unguarded => free.push((OTHER_TEST, chain)),
                Freedom::Guarded => guarded.extend(chain),
            }
        }
        for side in scan.keys_of(table) {
            let Some(sieve) = self.sieve(side.class, rows)? else { continue };
            let pass = Pass { step: side.step, sieve: Some(sieve) };
            if side.is_simple { free.push((SIFTING, vec![pass])) } else { guarded.push(pass) }
        }
        let mut blocks = Scratch::<Blocks>::take(scan.budget);
        let (block, steps) = (&mut blocks.for_tables(scan.rows.len())[0], self.workers.steps());
        // The share of a sample that passes, and the shares that reach each later pass, added up.
        let mut shares = |passes: &[Pass]| {
            // Uneven gaps, so that no period in the data misleads it.
            let (gap, jitter) =
                ((rows / BLOCK) as u32, |at| (u64::from(at).wrapping_mul(SCATTER) >> 40) as u32);
            block.load_full(table, |at| at * gap + jitter(at) % gap);
            let mut later = 0;
            for (turn, pass) in passes.iter().enumerate() {
                later += if turn > 0 { block.len } else { 0 };
                pass.apply(steps, block);
            }
            [block.len, later].map(|count| count as f64 / BLOCK as f64)
        };
        if rows >= WORTH_SAMPLING {
            free.retain_mut(|(cost, chain)| {
                let [passing, later] = shares(chain);
                *cost = (*cost + later * cost.max(LATER_TEST)) / (1.0 - passing);
                passing <= USEFUL_SIEVE || chain.iter().all(|pass| pass.sieve.is_none())
            });
        }
        sort_few(&mut free, |it| it.0);
        let passes: Vec<_> = free.into_iter().flat_map(|(_, chain)| chain).chain(guarded).collect();
        let is_sampled = rows >= WORTH_SAMPLING && !passes.is_empty();
        // A sample in which nothing passes says only that little does.
        let share = if is_sampled { shares(&passes)[0].max(1.0 / BLOCK as f64) } else { 1.0 };
        let estimate = (share * rows as f64) as usize;
        Ok(Filter { table, passes, estimate })
    }

    /// The digests that a class can still have, by the table that has the fewest rows left.
    fn sieve(&mut self, class: usize, rows: usize) -> Result<Option<Sieve>, Fault> {
        let scan = self.scan;
        let sources = self.filters.iter().flatten().filter_map(|filter| {
            let key = scan.keys_of(filter.table).position(|side| side.class == class)?;
            let is_telling =
                !filter.passes.is_empty() || scan.rows[filter.table] <= rows / MUCH_LARGER;
            is_telling.then_some((filter.estimate, filter.table, key))
        });
        let Some((_, table, key)) = sources.min() else { return Ok(None) };
        Sieve::new(&self.rows(table)?.by_key(key), rows, scan.budget).map(Some)
    }

    fn rows(&mut self, table: usize) -> Result<&Selected, Fault> {
        let selected = match (self.selected[table].take(), &self.filters[table]) {
            (Some(selected), _) => selected,
            (None, filter) => {
                let filter = filter.as_ref().expect("the table has had its turn");
                Selected::read(self.scan, self.workers, filter)?
            }
        };
        Ok(self.selected[table].insert(selected))
    }
}
