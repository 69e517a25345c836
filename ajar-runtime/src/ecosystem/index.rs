//! Keys as the indices of arrays, and back.

use crate::{Error, ErrorKind, Key};

/// The key type that holds every index below `extent`, as a function that cannot fail.
pub(super) fn keys_below<N: TryFrom<usize>>(extent: usize) -> Result<impl Fn(usize) -> N, Error> {
    let last = extent.saturating_sub(1);
    if N::try_from(0).is_err() || N::try_from(last).is_err() {
        let name = std::any::type_name::<N>();
        let message = format!("the indices 0..{extent} do not fit the key type `{name}`");
        return Err(Error::new(ErrorKind::Conversion, message));
    }
    Ok(|index| N::try_from(index).ok().expect("an index between two that fit also fits"))
}

pub(super) fn indices<N: Key + TryInto<usize>, const RANK: usize>(
    key: [N; RANK],
    shape: [usize; RANK],
) -> Result<[usize; RANK], Error> {
    let indices = key.clone().map(|part| part.try_into().unwrap_or(usize::MAX));
    if indices.iter().zip(&shape).any(|(index, extent)| index >= extent) {
        let message = format!("the key {key:?} is outside the shape {shape:?}");
        return Err(Error::new(ErrorKind::Conversion, message));
    }
    Ok(indices)
}
