//! Rows: tuples of keys, coded column by column.

use super::{Domain, Key};
use seq_macro::seq;

pub const MAX_COLUMNS: usize = 12;

/// The codes of one row, in the first places.
pub type Codes = [u32; MAX_COLUMNS];

/// The key of a row: a tuple of 0 to 12 [`Key`]s. It cannot be implemented elsewhere.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the key of a row",
    note = "a row's key is a tuple of 0 to 12 `Ord` values; with one column, write `(key,)`"
)]
pub trait Tuple: Key + sealed::Sealed {
    #[doc(hidden)]
    const ARITY: usize;

    #[doc(hidden)]
    type Domains: Clone + Send + Sync;

    /// Splits rows into coded columns and their annotations.
    #[doc(hidden)]
    fn encode<V>(rows: impl Iterator<Item = (Self, V)>) -> (Self::Domains, Vec<Vec<u32>>, Vec<V>);

    #[doc(hidden)]
    fn codes(&self, domains: &Self::Domains) -> Option<Codes>;

    #[doc(hidden)]
    fn decode(domains: &Self::Domains, codes: &Codes) -> Self;

    #[doc(hidden)]
    fn cells(&self) -> Vec<String>;

    /// Whether codes mean the same in both.
    #[doc(hidden)]
    fn agree(left: &Self::Domains, right: &Self::Domains) -> bool;
}

mod sealed {
    pub trait Sealed {}
}

impl sealed::Sealed for () {}

impl Tuple for () {
    const ARITY: usize = 0;
    type Domains = ();

    fn encode<V>(rows: impl Iterator<Item = (Self, V)>) -> ((), Vec<Vec<u32>>, Vec<V>) {
        ((), Vec::new(), rows.map(|((), value)| value).collect())
    }

    fn codes(&self, (): &()) -> Option<Codes> {
        Some(Codes::default())
    }

    fn decode((): &(), _: &Codes) {}

    fn cells(&self) -> Vec<String> {
        vec!["()".into()]
    }

    fn agree((): &(), (): &()) -> bool {
        true
    }
}

macro_rules! tuple {
    ($arity:literal) => {
        seq!(I in 0..$arity {
            impl<#(T~I: Key,)*> sealed::Sealed for (#(T~I,)*) {}

            impl<#(T~I: Key,)*> Tuple for (#(T~I,)*) {
                const ARITY: usize = $arity;
                type Domains = (#(Domain<T~I>,)*);

                fn encode<V>(
                    rows: impl Iterator<Item = (Self, V)>,
                ) -> (Self::Domains, Vec<Vec<u32>>, Vec<V>) {
                    let (columns, values): ((#(Vec<T~I>,)*), Vec<V>) = rows.collect();
                    let coded = (#(Domain::encode(columns.I),)*);
                    ((#(coded.I.0,)*), vec![#(coded.I.1,)*], values)
                }

                #[inline]
                fn codes(&self, domains: &Self::Domains) -> Option<Codes> {
                    let mut codes = Codes::default();
                    #(codes[I] = domains.I.code(&self.I)?;)*
                    Some(codes)
                }

                #[inline]
                fn decode(domains: &Self::Domains, codes: &Codes) -> Self {
                    (#(domains.I.key(codes[I]).into_owned(),)*)
                }

                fn cells(&self) -> Vec<String> {
                    vec![#(format!("{:?}", self.I),)*]
                }

                fn agree(left: &Self::Domains, right: &Self::Domains) -> bool {
                    #(left.I.agrees_with(&right.I) &&)* true
                }
            }
        });
    };
}
seq!(N in 1..=12 { #(tuple!(N);)* });
