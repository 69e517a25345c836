//! Refuses arrays that give one attribute different lengths.

use crate::error::{Error, ErrorKind, Fault};
use crate::kernel::strided::Span;
use crate::query::bind::Source;
use crate::relation::lent::Shape;
use std::cell::Cell;

#[inline]
pub fn shape<S: Source>(source: &S) -> Option<&Shape> {
    source.shape()
}

/// One more than the greatest index that an `in` gives its attribute.
#[derive(Default)]
pub struct Reach(Cell<usize>);

impl Reach {
    /// An empty range has no span.
    #[inline(always)]
    pub fn of(range: Option<Span>) -> Self {
        Self(Cell::new(range.map_or(0, Span::end)))
    }

    /// The same values, each of which is noted as it passes.
    #[inline]
    pub fn note<I: IntoIterator>(values: I, reach: &Self) -> impl Iterator<Item = I::Item> {
        values.into_iter().inspect(move |value| {
            let end = Span::index(value).map_or(0, |index| index.saturating_add(1));
            reach.0.set(reach.0.get().max(end));
        })
    }
}

/// An attribute's name, and the atom and column of each place where it stands alone.
type Uses = (&'static str, &'static [(usize, usize)]);

/// `outcome`, unless the shapes disagree. It comes after the query, which is what reads the values
/// of an `in`. Each of `reaches` has the number of its attribute in `attributes`.
#[cfg_attr(optimized, inline(always))]
pub fn check_shapes<R, const N: usize>(
    shapes: [Option<&Shape>; N],
    (names, attributes): &(&[&str], &[Uses]),
    reaches: &[(usize, &Reach)],
    outcome: Result<R, Error>,
) -> Result<R, Error> {
    if shapes.iter().any(Option::is_some) {
        compare(&shapes, names, attributes, reaches)?;
    }
    outcome
}

fn compare(
    shapes: &[Option<&Shape>],
    names: &[&str],
    attributes: &[Uses],
    reaches: &[(usize, &Reach)],
) -> Result<(), Error> {
    if let Some(atom) = shapes.iter().position(|shape| shape.is_some_and(|it| it.is_too_large)) {
        return Err(Fault::TooManyRows.at(&format!("the array `{}`", names[atom])));
    }
    for (number, (attribute, uses)) in attributes.iter().enumerate() {
        let lengths = uses
            .iter()
            .filter_map(|&(atom, column)| Some((shapes[atom]?.lengths[column], atom, column)));
        let (Some(short), Some(long)) = (lengths.clone().min(), lengths.max()) else { continue };
        let is_limited =
            reaches.iter().any(|&(own, reach)| own == number && reach.0.get() <= short.0);
        if short.0 < long.0 && !is_limited {
            let [first, second] = [short, long].map(|(length, atom, column)| {
                format!("{length} in dimension {} of `{}`", column + 1, names[atom])
            });
            let message = format_args!(
                "`{attribute}` has the length {first}, but {second}; to use only the indices that \
                 both have, add the item `{attribute} in 0..{}`",
                short.0
            );
            return Err(Error::new(ErrorKind::Shape, message));
        }
    }
    Ok(())
}
