//! Keys, and the order-preserving `u32` codes that stand for them in every trie and loop.

mod any_tuple;
mod dictionary;
mod domain;
mod draft;
mod edited;
mod hashing;
mod integer;
mod numbered;
#[expect(missing_docs, reason = "for generated code")]
mod ordinal;
mod ranked_bits;
mod sharing;
mod tuple;

pub(crate) use any_tuple::{AnyTuple, SameKey};
pub use domain::Domain;
pub(crate) use draft::{Draft, direct_limit};
pub(crate) use edited::{FIRST_NEW, NewKeys, Renumbering};
pub(crate) use integer::{bits as integer_bits, from_code as from_integer_code};
pub use ordinal::{Likeness, Ordinal};
pub(crate) use ordinal::{from_digest, reversible_digest};
pub(crate) use ranked_bits::RankedBits;
pub(crate) use sharing::share_codes;
pub use tuple::{Codes, MAX_COLUMNS, Tuple};

use std::fmt::Debug;

/// The type of a column.
///
/// Every ordered type is one, so an enum or newtype needs only the usual
/// `#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a column of a relation",
    note = "a column's type must be `Ord + Clone + Debug + Send + Sync`; floats are annotations, \
            not keys"
)]
pub trait Key: Ord + Clone + Debug + Send + Sync {}

#[diagnostic::do_not_recommend]
impl<T: Ord + Clone + Debug + Send + Sync> Key for T {}
