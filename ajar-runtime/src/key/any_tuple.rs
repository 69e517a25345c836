//! Makes a key without its tuple, such as `"bolt"` for `("bolt",)`, one compile error.
//!
//! A constructor from `(T, K)` would infer `T` to be `&str`, and every later use of the relation would
//! repeat the error. So constructors take `(Given, K)`, and `T` follows from `Given` only for a tuple.

use seq_macro::seq;

/// Other crates cannot name it, which seals [`Tuple`](super::Tuple).
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the key of a row",
    label = "with one column, write `(key,)`",
    note = "a row's key is a tuple of 0 to 12 `Ord` values"
)]
pub trait AnyTuple {
    type Itself;

    fn itself(self) -> Self::Itself;
}

/// Lets the compiler infer in the other direction: the given keys' type from the relation's.
#[diagnostic::on_unimplemented(
    message = "the given keys are `{Given}`, but they must be `{Self}` here",
    label = "the rows have another type of key"
)]
pub trait SameKey<Given> {}

#[diagnostic::do_not_recommend]
impl<T> SameKey<T> for T {}

macro_rules! any_tuple {
    ($arity:literal) => {
        seq!(I in 0..$arity {
            #[diagnostic::do_not_recommend]
            impl<#(T~I,)*> AnyTuple for (#(T~I,)*) {
                type Itself = Self;

                #[inline(always)]
                fn itself(self) -> Self {
                    self
                }
            }
        });
    };
}
seq!(N in 0..=12 { #(any_tuple!(N);)* });
