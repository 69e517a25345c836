//! Rust values as Arrow arrays. Types must match exactly, since a cast could change a value.

use crate::{MaxPlus, MinPlus};
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BooleanArray, LargeStringArray, StringArray};
use std::sync::Arc;

/// A type with an Arrow counterpart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no Arrow column type",
    note = "use `i8` to `i64`, `u8` to `u64`, `f32`, `f64`, `bool` or `String`"
)]
pub trait Column: Sized {
    /// The values of an array without nulls, or `None` if it has another type.
    fn read(array: &dyn Array) -> Option<Vec<Self>>;

    fn write(values: Vec<Self>) -> ArrayRef;
}

macro_rules! primitives {
    ($($type:ty: $array:ident,)*) => {$(
        impl Column for $type {
            fn read(array: &dyn Array) -> Option<Vec<Self>> {
                Some(array.as_any().downcast_ref::<arrow_array::$array>()?.values().to_vec())
            }

            fn write(values: Vec<Self>) -> ArrayRef {
                Arc::new(arrow_array::$array::from(values))
            }
        }
    )*};
}
primitives! {
    i8: Int8Array, i16: Int16Array, i32: Int32Array, i64: Int64Array,
    u8: UInt8Array, u16: UInt16Array, u32: UInt32Array, u64: UInt64Array,
    f32: Float32Array, f64: Float64Array,
}

impl Column for bool {
    fn read(array: &dyn Array) -> Option<Vec<Self>> {
        Some(array.as_boolean_opt()?.values().iter().collect())
    }

    fn write(values: Vec<Self>) -> ArrayRef {
        Arc::new(BooleanArray::from(values))
    }
}

impl Column for String {
    fn read(array: &dyn Array) -> Option<Vec<Self>> {
        let own = |text: Option<&str>| text.unwrap_or_default().to_owned();
        if let Some(dictionary) = array.as_any_dictionary_opt() {
            let words = Self::read(dictionary.values())?;
            // `normalized_keys` panics where there are no words.
            let keys = if words.is_empty() { Vec::new() } else { dictionary.normalized_keys() };
            return Some(keys.into_iter().map(|key| words[key].clone()).collect());
        }
        (array.as_string_opt::<i32>().map(|texts| texts.iter().map(own).collect()))
            .or_else(|| Some(array.as_string_opt::<i64>()?.iter().map(own).collect()))
            .or_else(|| Some(array.as_string_view_opt()?.iter().map(own).collect()))
    }

    fn write(values: Vec<Self>) -> ArrayRef {
        match i32::try_from(values.iter().map(Self::len).sum::<usize>()) {
            Ok(_) => Arc::new(StringArray::from(values)),
            Err(_) => Arc::new(LargeStringArray::from(values)),
        }
    }
}

macro_rules! wrappers {
    ($($name:ident)*) => {$(
        impl<T: Column> Column for $name<T> {
            fn read(array: &dyn Array) -> Option<Vec<Self>> {
                Some(T::read(array)?.into_iter().map(Self).collect())
            }

            fn write(values: Vec<Self>) -> ArrayRef {
                T::write(values.into_iter().map(|value| value.0).collect())
            }
        }
    )*};
}
wrappers!(MinPlus MaxPlus);
