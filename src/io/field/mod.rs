//! Single values as text.

#[cfg(feature = "num-bigint")]
mod big_integers;
#[cfg(feature = "chrono")]
pub(super) mod dates;
#[cfg(feature = "rust_decimal")]
mod decimals;
mod numbers;

pub(super) use numbers::short_number;

use super::error::excerpt;
use crate::{MaxPlus, MinPlus, Modular, Wrapping};
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// A type that can be read from one field of a file.
///
/// Implement it for your own keys and annotations.
pub trait FromField: Sized {
    /// Whether the field is a number. Readers then turn a decimal comma into a point.
    const NUMBER: bool = false;

    /// Whether the field starts with a date, whose parts a reader may put in the order of ISO 8601.
    #[doc(hidden)]
    const DATE: bool = false;

    /// Parses a field, which has lost its quotes and padding.
    ///
    /// # Errors
    /// What is wrong, to follow the field's text in a message: `"is not a colour"`.
    fn from_field(text: &str) -> Result<Self, String>;
}

/// A type that can be written as one field of a file.
pub trait ToField {
    /// Whether the field is a number. All else is text, which writers quote and guard.
    const NUMBER: bool = false;

    /// The text from which [`FromField`] gives this value again.
    fn to_field(&self) -> String;
}

/// Parses `text`, or gives the cause for an error.
#[inline(always)]
pub(super) fn parse<F: FromField>(text: &str) -> Result<F, String> {
    let is_plain = |byte: Option<u8>| byte.is_some_and(|byte| byte.is_ascii_graphic());
    if (!F::NUMBER || (is_plain(text.bytes().next()) && is_plain(text.bytes().next_back())))
        && let Ok(value) = F::from_field(text)
    {
        return Ok(value);
    }
    parse_with_care(text)
}

/// Allows for padding and the typographic minus sign in a number, and words the error.
#[cold]
fn parse_with_care<F: FromField>(text: &str) -> Result<F, String> {
    let text = if F::NUMBER && !text.is_ascii() {
        Cow::Owned(text.replace('\u{2212}', "-"))
    } else {
        Cow::Borrowed(text)
    };
    F::from_field(if F::NUMBER { text.trim() } else { &text }).map_err(|fault| match &*text {
        "" => format!("the empty field {fault}"),
        _ => format!("{} {fault}", excerpt(&text)),
    })
}

/// Whether `text` is empty, or is what R, pandas, a database or a spreadsheet writes for no value.
pub(super) fn is_missing(text: &str) -> bool {
    matches!(text, "" | "NA" | "N/A" | "n/a" | "#N/A" | "<NA>" | "NaN" | "nan")
        || matches!(text, "NULL" | "null" | "None" | "\\N")
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `text` in Unicode's composed form, with no-break spaces as spaces.
pub(super) fn normalize(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    text.nfc().map(|c| if matches!(c, '\u{a0}' | '\u{202f}') { ' ' } else { c }).collect()
}

/// Writes a field of a file whose decimal mark may be a comma.
pub(super) fn print<F: ToField + ?Sized>(value: &F, decimal_comma: bool) -> String {
    let text = value.to_field();
    if F::NUMBER && decimal_comma { text.replace('.', ",") } else { text }
}

pub(super) fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

macro_rules! wrappers {
    ($($name:ident)*) => {$(
        impl<T: FromField> FromField for $name<T> {
            const NUMBER: bool = T::NUMBER;
            fn from_field(text: &str) -> Result<Self, String> { T::from_field(text).map(Self) }
        }

        impl<T: ToField> ToField for $name<T> {
            const NUMBER: bool = T::NUMBER;
            fn to_field(&self) -> String { self.0.to_field() }
        }
    )*};
}
wrappers!(MinPlus MaxPlus Wrapping);

impl<const M: u64> FromField for Modular<M> {
    const NUMBER: bool = true;

    fn from_field(text: &str) -> Result<Self, String> {
        u64::from_field(text).map(Self::new)
    }
}

impl<const M: u64> ToField for Modular<M> {
    const NUMBER: bool = true;

    fn to_field(&self) -> String {
        self.to_string()
    }
}

impl FromField for bool {
    fn from_field(text: &str) -> Result<Self, String> {
        match text {
            _ if text == "1" || text.eq_ignore_ascii_case("true") => Ok(true),
            _ if text == "0" || text.eq_ignore_ascii_case("false") => Ok(false),
            _ => Err("is not true, false, 1 or 0".into()),
        }
    }
}

impl FromField for char {
    fn from_field(text: &str) -> Result<Self, String> {
        text.parse().map_err(|_| "is not a single character".into())
    }
}

impl FromField for String {
    #[inline]
    fn from_field(text: &str) -> Result<Self, String> {
        Ok(text.to_owned())
    }
}

/// An empty field is `None`.
impl<T: FromField> FromField for Option<T> {
    const NUMBER: bool = T::NUMBER;
    const DATE: bool = T::DATE;

    fn from_field(text: &str) -> Result<Self, String> {
        (!text.is_empty()).then(|| T::from_field(text)).transpose()
    }
}

macro_rules! texts {
    ($($type:ty)*) => {$(
        impl ToField for $type {
            fn to_field(&self) -> String { self.to_string() }
        }
    )*};
}
texts!(bool char str String);

impl<T: ToField + ?Sized> ToField for &T {
    const NUMBER: bool = T::NUMBER;

    fn to_field(&self) -> String {
        T::to_field(self)
    }
}
