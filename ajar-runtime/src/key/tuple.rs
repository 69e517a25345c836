//! Rows: tuples of keys, coded column by column.

use super::draft::Draft;
use super::sharing::share_codes;
use super::{AnyTuple, Domain, Key, NewKeys, Renumbering, integer};
use seq_macro::seq;

pub const MAX_COLUMNS: usize = 12;

/// The codes of one row, in the first places.
pub type Codes = [u32; MAX_COLUMNS];

/// The key of a row: a tuple of 0 to 12 [`Key`]s. It cannot be implemented elsewhere.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the key of a row",
    note = "a row's key is a tuple of 0 to 12 `Ord` values; with one column, write `(key,)`"
)]
pub trait Tuple: Key + AnyTuple<Itself = Self> {
    #[doc(hidden)]
    const ARITY: usize;

    #[doc(hidden)]
    type Domains: Clone + Send + Sync;

    /// For each column, the keys that edits have brought.
    #[doc(hidden)]
    type NewKeys: Default + Send + Sync;

    /// Splits rows into coded columns and their annotations.
    #[doc(hidden)]
    fn encode<V>(rows: impl Iterator<Item = (Self, V)>) -> (Self::Domains, Vec<Vec<u32>>, Vec<V>);

    #[doc(hidden)]
    fn codes(&self, domains: &Self::Domains) -> Option<Codes>;

    #[doc(hidden)]
    fn decode(domains: &Self::Domains, codes: &Codes) -> Self;

    /// The key of a row with one column of integers. One that is no index gives `usize::MAX`.
    #[doc(hidden)]
    fn as_index(&self) -> Option<usize>;

    /// Each column's extent, and whether its keys are their own codes.
    #[doc(hidden)]
    fn extents(domains: &Self::Domains) -> [(u32, bool); MAX_COLUMNS];

    /// Appends the low 32 bits of the first column's integers with these distinct, ascending `codes`.
    #[doc(hidden)]
    fn narrow(domains: &Self::Domains, codes: &[u32], keys: &mut Vec<u32>);

    /// The domains of integer columns whose keys are below these extents.
    #[doc(hidden)]
    fn direct(extents: &[usize]) -> Self::Domains;

    #[doc(hidden)]
    fn edit_codes(&self, domains: &Self::Domains, new: &Self::NewKeys) -> Option<Codes>;

    /// The row's edit codes. Keys that have none get one.
    #[doc(hidden)]
    fn admit(self, domains: &Self::Domains, new: &mut Self::NewKeys) -> Codes;

    /// The number of new keys in the column that has the most.
    #[doc(hidden)]
    fn count_new(new: &Self::NewKeys) -> usize;

    /// The domains after each column's plan, into which it writes the new codes.
    #[doc(hidden)]
    fn renumber(
        domains: &Self::Domains,
        new: &Self::NewKeys,
        plans: &mut [Renumbering],
    ) -> Self::Domains;

    #[doc(hidden)]
    fn cells(&self) -> Vec<String>;

    /// Whether codes mean the same in both.
    #[doc(hidden)]
    fn agree(left: &Self::Domains, right: &Self::Domains) -> bool;
}

impl Tuple for () {
    const ARITY: usize = 0;
    type Domains = ();
    type NewKeys = ();

    fn encode<V>(rows: impl Iterator<Item = (Self, V)>) -> ((), Vec<Vec<u32>>, Vec<V>) {
        ((), Vec::new(), rows.map(|((), value)| value).collect())
    }

    fn codes(&self, (): &()) -> Option<Codes> {
        Some(Codes::default())
    }

    fn decode((): &(), _: &Codes) {}

    fn as_index(&self) -> Option<usize> {
        None
    }

    fn extents((): &()) -> [(u32, bool); MAX_COLUMNS] {
        Default::default()
    }

    fn narrow((): &(), _: &[u32], _: &mut Vec<u32>) {}

    fn direct(_: &[usize]) {}

    fn edit_codes(&self, (): &(), (): &()) -> Option<Codes> {
        Some(Codes::default())
    }

    fn admit(self, (): &(), (): &mut ()) -> Codes {
        Codes::default()
    }

    fn count_new((): &()) -> usize {
        0
    }

    fn renumber((): &(), (): &(), _: &mut [Renumbering]) {}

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
            impl<#(T~I: Key,)*> Tuple for (#(T~I,)*) {
                const ARITY: usize = $arity;
                type Domains = (#(Domain<T~I>,)*);
                type NewKeys = (#(NewKeys<T~I>,)*);

                fn encode<V>(
                    rows: impl Iterator<Item = (Self, V)>,
                ) -> (Self::Domains, Vec<Vec<u32>>, Vec<V>) {
                    let (columns, values): ((#(Vec<T~I>,)*), Vec<V>) = rows.collect();
                    let mut drafts = (#(Draft::new(columns.I),)*);
                    if Self::ARITY > 1 && (false #(|| drafts.I.keys.is_some())*) {
                        share_codes(&mut [#(drafts.I.known(),)*]);
                    }
                    let coded = (#(drafts.I.finish(false),)*);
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

                #[inline(always)]
                fn as_index(&self) -> Option<usize> {
                    let bits = integer::bits(&self.0).filter(|_| Self::ARITY == 1)?;
                    Some(usize::try_from(bits).unwrap_or(usize::MAX))
                }

                #[inline]
                fn extents(domains: &Self::Domains) -> [(u32, bool); MAX_COLUMNS] {
                    let mut extents = [(0, false); MAX_COLUMNS];
                    #(extents[I] = (domains.I.extent(), domains.I.is_direct());)*
                    extents
                }

                fn narrow(domains: &Self::Domains, codes: &[u32], keys: &mut Vec<u32>) {
                    domains.0.narrow(codes, keys);
                }

                #[inline(always)]
                fn direct(extents: &[usize]) -> Self::Domains {
                    (#(Domain::Direct { extent: extents[I] as u32 },)*)
                }

                #[inline]
                fn edit_codes(&self, domains: &Self::Domains, new: &Self::NewKeys) -> Option<Codes> {
                    let mut codes = Codes::default();
                    #(codes[I] = domains.I.edit_code(&new.I, &self.I)?;)*
                    Some(codes)
                }

                #[inline]
                fn admit(self, domains: &Self::Domains, new: &mut Self::NewKeys) -> Codes {
                    let mut codes = Codes::default();
                    #(codes[I] = domains.I.admit(&mut new.I, self.I);)*
                    codes
                }

                #[inline]
                fn count_new(new: &Self::NewKeys) -> usize {
                    0 #(.max(new.I.len()))*
                }

                fn renumber(
                    domains: &Self::Domains,
                    new: &Self::NewKeys,
                    plans: &mut [Renumbering],
                ) -> Self::Domains {
                    let mut drafts = (#(domains.I.redraft(&new.I, &plans[I]),)*);
                    if Self::ARITY > 1 && (0 #(+ usize::from(drafts.I.is_some()))*) > 1 {
                        share_codes(&mut [#(drafts.I.as_mut().and_then(Draft::known),)*]);
                    }
                    (#(domains.I.renumbered(drafts.I, &mut plans[I]),)*)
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
