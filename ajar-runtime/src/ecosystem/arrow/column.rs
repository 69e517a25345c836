//! Rust values as Arrow arrays. Types must match exactly, since a cast could change a value.

use crate::{MaxPlus, MinPlus};
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BooleanArray, LargeStringArray, StringArray};
use std::sync::Arc;

/// Gives the value in a row of an array, or `None` if the Rust type cannot hold it.
pub type Getter<'a, T> = Box<dyn Fn(usize) -> Option<T> + 'a>;

/// A type with an Arrow counterpart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no Arrow column type",
    note = "use `i8` to `i64`, `u8` to `u64`, `f32`, `f64`, `bool` or `String`, or with their \
            features `Decimal` or the dates of `chrono`"
)]
pub trait Column: Sized + 'static {
    /// Reads an array without nulls, or gives `None` if it has another type.
    fn getter(array: &dyn Array) -> Option<Getter<'_, Self>>;

    /// Fails with a value that no Arrow array holds exactly.
    fn write(values: Vec<Self>) -> Result<ArrayRef, String>;
}

/// As `Column::getter`, but also through a dictionary. Batches often share one, so a batch must
/// cost only the entries that its rows use.
pub fn getter<C: Column>(array: &dyn Array) -> Option<Getter<'_, C>> {
    let Some(dictionary) = array.as_any_dictionary_opt() else { return C::getter(array) };
    let entry = getter(dictionary.values())?;
    // `normalized_keys` panics where there are no entries.
    let keys =
        if dictionary.values().is_empty() { Vec::new() } else { dictionary.normalized_keys() };
    Some(Box::new(move |row| entry(keys[row])))
}

macro_rules! primitives {
    ($($type:ty: $array:ty,)*) => {$(
        impl Column for $type {
            fn getter(array: &dyn Array) -> Option<Getter<'_, Self>> {
                let array = array.as_any().downcast_ref::<$array>()?;
                Some(Box::new(|row| Some(array.value(row))))
            }

            fn write(values: Vec<Self>) -> Result<ArrayRef, String> {
                Ok(Arc::new(<$array>::from(values)))
            }
        }
    )*};
}
primitives! {
    i8: arrow_array::Int8Array, i16: arrow_array::Int16Array,
    i32: arrow_array::Int32Array, i64: arrow_array::Int64Array,
    u8: arrow_array::UInt8Array, u16: arrow_array::UInt16Array,
    u32: arrow_array::UInt32Array, u64: arrow_array::UInt64Array,
    f32: arrow_array::Float32Array, f64: arrow_array::Float64Array,
    bool: BooleanArray,
}

impl Column for String {
    fn getter(array: &dyn Array) -> Option<Getter<'_, Self>> {
        fn owned<'a>(text: impl Fn(usize) -> &'a str + 'a) -> Getter<'a, String> {
            Box::new(move |row| Some(text(row).to_owned()))
        }
        (array.as_string_opt::<i32>().map(|texts| owned(|row| texts.value(row))))
            .or_else(|| array.as_string_opt::<i64>().map(|texts| owned(|row| texts.value(row))))
            .or_else(|| array.as_string_view_opt().map(|texts| owned(|row| texts.value(row))))
    }

    fn write(values: Vec<Self>) -> Result<ArrayRef, String> {
        Ok(match i32::try_from(values.iter().map(Self::len).sum::<usize>()) {
            Ok(_) => Arc::new(StringArray::from(values)),
            Err(_) => Arc::new(LargeStringArray::from(values)),
        })
    }
}

macro_rules! wrappers {
    ($($name:ident)*) => {$(
        impl<T: Column> Column for $name<T> {
            fn getter(array: &dyn Array) -> Option<Getter<'_, Self>> {
                let inner = T::getter(array)?;
                Some(Box::new(move |row| inner(row).map(Self)))
            }

            fn write(values: Vec<Self>) -> Result<ArrayRef, String> {
                T::write(values.into_iter().map(|value| value.0).collect())
            }
        }
    )*};
}
wrappers!(MinPlus MaxPlus);
