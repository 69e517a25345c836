//! What can go wrong with the data of a well-formed query.

use std::fmt;

/// A fault in a query's data, with a message that names its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<(ErrorKind, String)>);

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An annotation left the range of its type, or floats lost a backward pass's answer.
    Overflow,
    /// A negative annotation met a `max` or `min` that must distribute over the product.
    Negative,
    /// A NaN annotation met a `max` or `min`.
    NotANumber,
    /// The domain of a `prod` or `forall` has no values.
    EmptyDomain,
    /// Two rows have one key, where keys must be distinct.
    DuplicateKey,
    /// A relation would have more than 2³² − 1 rows.
    TooManyRows,
    /// A bag passed `#[max_memory]`, or the allocator refused it.
    Memory,
    /// An iteration has no fixed point.
    Diverged,
    /// Another crate's type cannot hold these rows, or a relation cannot hold its values.
    Conversion,
    /// Routes were asked for, but a total is a sum that no single path attains.
    NoBestPath,
    /// An input has other dimensions or another structure than the query needs, or a key lies
    /// outside the array of `#[into]`.
    Shape,
}

impl Error {
    #[doc(hidden)]
    #[cold]
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new((kind, message.to_string())))
    }

    /// The cause, for callers that handle some and pass on others.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.1)
    }
}

impl std::error::Error for Error {}

/// An error as the loops carry it: one byte, put into words only once they have stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Fault {
    Overflow,
    Negative,
    NotANumber,
    TooManyRows,
    OverCap,
    AllocationFailed,
}

impl Fault {
    /// `place` is a noun phrase, such as "relation `r`" or "the bag {A, B}".
    #[cold]
    pub fn at(self, place: &str) -> Error {
        let (kind, message) = match self {
            Self::Overflow => (
                ErrorKind::Overflow,
                format!("integer overflow in {place}; use a wider annotation type, or `Wrapping`"),
            ),
            Self::Negative => (
                ErrorKind::Negative,
                format!(
                    "negative annotation in {place}: `max` and `min` cannot move across a product \
                     of such values here; join all factors in one query, and aggregate its result \
                     in a second"
                ),
            ),
            Self::NotANumber => (
                ErrorKind::NotANumber,
                format!("NaN annotation in {place}: `max` and `min` cannot order it"),
            ),
            Self::TooManyRows => {
                (ErrorKind::TooManyRows, format!("more than {} rows in {place}", u32::MAX))
            }
            Self::OverCap => (
                ErrorKind::Memory,
                format!("the query needs more memory than `max_memory` allows in {place}"),
            ),
            Self::AllocationFailed => {
                (ErrorKind::Memory, format!("out of memory: an allocation failed in {place}"))
            }
        };
        Error::new(kind, message)
    }
}

/// Names the place of a fault. Generated code calls this rather than `map_err` with a closure.
#[inline(always)]
pub fn locate<T>(outcome: Result<T, Fault>, place: &str) -> Result<T, Error> {
    outcome.map_err(|fault| fault.at(place))
}

/// What `ajar!` does with `try_ajar!`'s result.
#[cfg_attr(optimized, inline(always))]
#[track_caller]
pub fn or_panic<T>(outcome: Result<T, Error>) -> T {
    match outcome {
        Ok(value) => value,
        Err(error) => fail(error),
    }
}

#[cold]
#[track_caller]
fn fail(error: Error) -> ! {
    panic!("{error}")
}

/// Calls `work`, whose `?` and `return` then end only that.
#[inline(always)]
pub fn attempt<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Stands for the value of a query that did not compile.
pub fn rejected<T>() -> T {
    unreachable!("the expansion holds a compile error")
}
