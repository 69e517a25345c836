//! The keys of a row that a hoisted row has too, as a list, found without branching on each.

use super::count::word;
use super::{Hoisted, Operand};
use crate::error::Fault;
use crate::kernel::walk::SKEW;
use crate::platform::simd::{EIGHT, Run, SimdKeys};
use crate::platform::{Cpu, dispatched, step};
use crate::storage::Row;

impl Hoisted {
    /// Those of `driver`'s keys that `row`, the hoisted one, has.
    #[cfg_attr(optimized, inline(always))]
    pub fn list(
        &mut self,
        cpu: Cpu,
        row: Operand<'_>,
        driver: Operand<'_>,
    ) -> Result<Operand<'_>, Fault> {
        let short = cpu.has_avx2() && row.run.length <= EIGHT && driver.run.length <= EIGHT;
        if short && !overlap(cpu, row.run.tail, row.run.length, driver.run.tail, driver.run.length)
        {
            return Ok(Operand::listed(&[]));
        }
        let length = keep(cpu, self, &{ row }, &{ driver })?;
        Ok(Operand::listed(&self.kept[..length]))
    }
}

dispatched! {
    pub fn overlap(few: &[u32], count: usize, tail: &[u32], length: usize) -> bool = any_match;
}

#[cfg_attr(optimized, inline(always))]
fn any_match(cpu: Cpu, few: &[u32], count: usize, tail: &[u32], length: usize) -> bool {
    step(1);
    let (few, keys) = (Run { tail: few, length: count }, Run { tail, length });
    match few.length {
        ..=4 => SimdKeys::<4>::new(cpu, few).matches(keys) != 0,
        _ => SimdKeys::<EIGHT>::new(cpu, few).matches(keys) != 0,
    }
}

dispatched! {
    pub fn keep(hoisted: &mut Hoisted, row: &Operand<'_>, driver: &Operand<'_>) -> Result<usize, Fault> = write_kept;
}

#[cfg_attr(optimized, inline(always))]
fn write_kept(
    _: Cpu,
    hoisted: &mut Hoisted,
    row: &Operand<'_>,
    driver: &Operand<'_>,
) -> Result<usize, Fault> {
    let Hoisted { marks, bitmap, reservation, kept, .. } = hoisted;
    let (keys, blocks, mut length) = (driver.keys(), driver.blocks(), 0);
    if keys.len() > SKEW * (row.run.length + 1) {
        std::hint::cold_path();
        step(row.run.length);
        reservation.lengthen(kept, row.run.length, 0)?;
        for key in row.keys() {
            kept[length] = *key;
            length += usize::from(keys.binary_search(key).is_ok());
        }
        return Ok(length);
    }
    step(keys.len());
    if kept.len() < keys.len() {
        reservation.lengthen(kept, keys.len(), 0)?;
    }
    let kept = &mut kept[..];
    if !blocks.is_empty() && bitmap.prepare(*row, keys.len(), reservation)? {
        for block in blocks {
            let mut common = block.bits & word(bitmap.words(), block.index);
            while common != 0 {
                kept[length] = 64 * block.index + common.trailing_zeros();
                length += 1;
                common &= common - 1;
            }
        }
        return Ok(length);
    }
    let marked = marks.prepare(row.keys(), keys.len(), reservation)?;
    let probe = marks.probe(Row { keys: row.keys(), first: 0 });
    for &key in keys {
        kept[length] = key;
        length += usize::from(if marked { probe.has(key) } else { probe.find(key).is_some() });
    }
    Ok(length)
}
