//! Integers and floats as fields. A number that its type cannot hold is an error.

use super::{FromField, ToField};
use std::num::{IntErrorKind, ParseIntError};

/// Drops the `.0` that spreadsheets and data frames add. `1.000` may be a thousand, so it stays.
pub(super) fn whole(text: &str) -> &str {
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
pub(in crate::io) fn short_number(text: &str) -> Option<u64> {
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
