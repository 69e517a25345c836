//! The scan of one table into one total, which is a single loop in the caller's code.

use crate::error::{Error, Fault};
use crate::platform::step;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::sink::Total;
use std::marker::PhantomData;

/// The closures get the position of a row, as those of any scan do. An error names the `place`.
#[cfg_attr(optimized, inline(always))]
pub fn total<K: Semiring, O: Operator<K>>(
    _: (PhantomData<K>, PhantomData<O>),
    (rows, place): (usize, &str),
    passes: impl Fn(usize) -> bool,
    key: impl Fn([usize; 1]) -> Option<()>,
    value: impl Fn([usize; 1]) -> Result<Option<K>, Fault>,
) -> Result<K, Error> {
    u32::try_from(rows).map_err(|_| Fault::TooManyRows.at(place))?;
    step(rows);
    let mut total = Total::<K, O>::empty();
    for row in 0..rows {
        if passes(row) && key([row]).is_some() {
            let added =
                value([row]).and_then(|value| value.map_or(Ok(()), |value| total.add(value)));
            added.map_err(|fault| fault.at(place))?;
        }
    }
    Ok(total.finish().unwrap_or_else(K::zero))
}
