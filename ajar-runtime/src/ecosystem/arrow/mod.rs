//! Arrow record batches: a column for each key, then one for the annotation.

mod column;
#[cfg(feature = "chrono")]
mod dates;
#[cfg(feature = "rust_decimal")]
mod decimals;

use crate::{Error, ErrorKind, Key, Relation, Set, Tuple};
use arrow_array::{ArrayRef, RecordBatch};
use column::Column;
use seq_macro::seq;
use std::fmt::Display;

fn refuse(message: impl Display) -> Error {
    Error::new(ErrorKind::Conversion, message)
}

fn check_names(names: &[&str], columns: usize) -> Result<(), Error> {
    match names.len() {
        count if count == columns => Ok(()),
        count => Err(refuse(format_args!("{count} names are given for {columns} columns"))),
    }
}

/// A batch, and its place among those being read.
#[derive(Clone, Copy)]
pub struct Batch<'a>(&'a RecordBatch, usize);

impl Batch<'_> {
    fn column<C: Column>(self, name: &str) -> Result<Vec<C>, Error> {
        let Self(batch, number) = self;
        let fault =
            |cause: String| refuse(format_args!("column {name:?} of batch {number} {cause}"));
        let names: Vec<_> = batch.schema_ref().fields().iter().map(|field| field.name()).collect();
        let mut matching = names.iter().zip(batch.columns()).filter(|(it, _)| it.as_str() == name);
        let array = match (matching.next(), matching.next()) {
            (Some((_, array)), None) => array,
            (None, _) => return Err(fault(format!("is missing; the batch has {names:?}"))),
            _ => return Err(fault("occurs twice".into())),
        };
        if let Some(row) = array.logical_nulls().and_then(|valid| valid.iter().position(|is| !is)) {
            return Err(fault(format!("is null in row {row}; filter or fill the nulls first")));
        }
        let wanted = std::any::type_name::<C>();
        let value = column::getter(array).ok_or_else(|| {
            fault(format!("is {}, not `{wanted}`; cast it first", array.data_type()))
        })?;
        let misfit = |row| fault(format!("has a value in row {row} that `{wanted}` cannot hold"));
        (0..array.len()).map(|row| value(row).ok_or_else(|| misfit(row))).collect()
    }
}

/// A tuple of one or more [`Column`]s.
pub trait Columns: Tuple {
    fn read(batch: Batch<'_>, names: &[&str]) -> Result<Vec<Self>, Error>;

    fn write(rows: impl Iterator<Item = Self>) -> Vec<Result<ArrayRef, String>>;
}

macro_rules! columns {
    ($arity:literal) => {
        seq!(I in 0..$arity {
            impl<#(T~I: Key + Column,)*> Columns for (#(T~I,)*) {
                fn read(batch: Batch<'_>, names: &[&str]) -> Result<Vec<Self>, Error> {
                    let mut columns = (#(batch.column::<T~I>(names[I])?.into_iter(),)*);
                    Ok(std::iter::from_fn(|| Some((#(columns.I.next()?,)*))).collect())
                }

                fn write(rows: impl Iterator<Item = Self>) -> Vec<Result<ArrayRef, String>> {
                    let columns: (#(Vec<T~I>,)*) = rows.collect();
                    vec![#(T~I::write(columns.I),)*]
                }
            }
        });
    };
}
seq!(N in 1..=12 { #(columns!(N);)* });

fn batch(names: &[&str], arrays: Vec<Result<ArrayRef, String>>) -> Result<RecordBatch, Error> {
    check_names(names, arrays.len())?;
    if let Some(index) = (0..names.len()).find(|&index| names[..index].contains(&names[index])) {
        return Err(refuse(format_args!("two columns are named {:?}", names[index])));
    }
    let columns = names.iter().zip(arrays).map(|(name, array)| match array {
        Ok(array) => Ok((name, array, false)),
        Err(value) => Err(refuse(format_args!("column {name:?} cannot hold {value}"))),
    });
    RecordBatch::try_from_iter_with_nullable(columns.collect::<Result<Vec<_>, _>>()?)
        .map_err(refuse)
}

impl<T: Columns, K: Column + Clone> Relation<T, K> {
    /// Reads the named columns of all `batches`: the keys, then the annotation.
    ///
    /// # Errors
    /// A column is missing, has a null or another type, or a key repeats.
    pub fn from_arrow<'a>(
        batches: impl IntoIterator<Item = &'a RecordBatch>,
        names: &[&str],
    ) -> Result<Self, Error> {
        check_names(names, T::ARITY + 1)?;
        let mut rows = Vec::new();
        for (number, batch) in batches.into_iter().enumerate() {
            let batch = Batch(batch, number);
            rows.extend(T::read(batch, names)?.into_iter().zip(batch.column(names[T::ARITY])?));
        }
        Self::from_distinct(rows)
    }

    /// One batch with the rows in ascending order, and these names for the keys and annotation.
    ///
    /// # Errors
    /// The names are too few or too many, or repeat, or no Arrow array holds a value exactly.
    pub fn to_arrow(&self, names: &[&str]) -> Result<RecordBatch, Error> {
        let (keys, annotations): (Vec<T>, Vec<K>) = self.iter().unzip();
        batch(names, [T::write(keys.into_iter()), vec![K::write(annotations)]].concat())
    }
}

impl<T: Columns> Set<T> {
    /// Reads the named columns of all `batches`.
    ///
    /// # Errors
    /// A column is missing, has a null or another type, or a row repeats.
    pub fn from_arrow<'a>(
        batches: impl IntoIterator<Item = &'a RecordBatch>,
        names: &[&str],
    ) -> Result<Self, Error> {
        check_names(names, T::ARITY)?;
        let mut rows = Vec::new();
        for (number, batch) in batches.into_iter().enumerate() {
            rows.extend(T::read(Batch(batch, number), names)?);
        }
        Self::from_distinct(rows)
    }

    /// One batch with the rows in ascending order, and these names for the columns.
    ///
    /// # Errors
    /// The names are too few or too many, or repeat, or no Arrow array holds a value exactly.
    pub fn to_arrow(&self, names: &[&str]) -> Result<RecordBatch, Error> {
        batch(names, T::write(self.iter()))
    }
}
