//! Single values as text.

#[cfg(feature = "num-bigint")]
mod big_integers;
#[cfg(feature = "chrono")]
pub(super) mod dates;
#[cfg(feature = "rust_decimal")]
mod decimals;

use super::error::excerpt;
use crate::{MaxPlus, MinPlus, Modular, Wrapping};
use std::borrow::Cow;
use std::num::{IntErrorKind, ParseIntError};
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

/// Drops the `.0` that spreadsheets and data frames add. `1.000` may be a thousand, so it stays.
fn whole(text: &str) -> &str {
    text.strip_suffix(".0").or_else(|| text.strip_suffix(".00")).unwrap_or(text)
}

/// The whole number in a text like NumPy's `1.400000e+03`. It must have all its digits, and no more
/// than a float holds: a spreadsheet's `1.23457E+11` stands for many numbers.
#[cold]
fn without_exponent(text: &str) -> Option<String> {
    let (mantissa, exponent) = text.split_once(['e', 'E'])?;
    let (first, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (digits, rest) = fraction.split_at_checked(exponent.parse().ok()?)?;
    let exact =
        first.len() + digits.len() <= f64::DIGITS as usize && rest.bytes().all(|b| b == b'0');
    exact.then(|| format!("{first}{digits}"))
}

/// The value of up to 18 digits. So few cannot overflow, which makes this quicker than `parse`.
#[inline(always)]
pub(super) fn short_number(text: &str) -> Option<u64> {
    let digits = Some(text).filter(|text| (1..=18).contains(&text.len()))?.bytes();
    digits
        .map(|byte| byte.wrapping_sub(b'0'))
        .try_fold(0, |number, digit| (digit < 10).then(|| number * 10 + u64::from(digit)))
}

fn integer_fault(error: &ParseIntError, text: &str, name: &str) -> String {
    let overflow = matches!(error.kind(), IntErrorKind::PosOverflow | IntErrorKind::NegOverflow);
    if overflow || whole(text).parse::<i128>().is_ok() {
        format!("is outside the range of `{name}`")
    } else if text.contains(['e', 'E']) && text.parse().is_ok_and(|value: f64| value.fract() == 0.0)
    {
        format!("may have been rounded; save it as plain digits (`{name}`)")
    } else {
        format!("is not a whole number (`{name}`)")
    }
}

macro_rules! integers {
    ($($type:ident)*) => {$(
        impl FromField for $type {
            const NUMBER: bool = true;
            #[inline(always)]
            fn from_field(text: &str) -> Result<Self, String> {
                #[inline(never)]
                fn from_other_spelling(text: &str) -> Result<$type, String> {
                    whole(text).parse().or_else(|error| match without_exponent(text) {
                        Some(digits) => from_other_spelling(&digits),
                        None => Err(integer_fault(&error, text, stringify!($type))),
                    })
                }
                let short = short_number(text).and_then(|number| number.try_into().ok());
                short.map_or_else(|| from_other_spelling(text), Ok)
            }
        }

        impl ToField for $type {
            const NUMBER: bool = true;
            fn to_field(&self) -> String { self.to_string() }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// Whether the digits before any exponent are those of a finite number other than 0.
fn has_magnitude(text: &str) -> bool {
    text.bytes().take_while(|byte| !matches!(byte, b'e' | b'E')).any(|b| matches!(b, b'1'..=b'9'))
}

macro_rules! floats {
    ($($type:ident)*) => {$(
        impl FromField for $type {
            const NUMBER: bool = true;
            #[inline]
            fn from_field(text: &str) -> Result<Self, String> {
                match text.parse::<Self>() {
                    Ok(value) if (value == 0.0 || value.is_infinite()) && has_magnitude(text) => {
                        Err(format!("is outside the range of `{}`", stringify!($type)))
                    }
                    Ok(value) => Ok(value),
                    Err(_) => Err("is not a plain number, such as -1234.5".into()),
                }
            }
        }

        impl ToField for $type {
            const NUMBER: bool = true;
            // `Debug` has the shortest digits that read back exactly, and uses exponents.
            fn to_field(&self) -> String { format!("{self:?}") }
        }
    )*};
}
floats!(f32 f64);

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
