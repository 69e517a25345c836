//! Decimals as fields. A number with more digits than a `Decimal` holds is an error, and is not rounded.

use super::{FromField, ToField};
use rust_decimal::Decimal;

/// `digits` × 10 to the `exponent`, if a `Decimal` holds that exactly.
fn shifted(digits: &str, exponent: &str) -> Option<Decimal> {
    let number = Decimal::from_str_exact(digits).ok()?.normalize();
    let scale = i64::from(number.scale()) - i64::from(exponent.parse::<i32>().ok()?);
    let zeros = 10_i128.checked_pow(u32::try_from(-scale.min(0)).ok()?)?;
    let scale = u32::try_from(scale.max(0)).ok()?;
    Decimal::try_from_i128_with_scale(number.mantissa().checked_mul(zeros)?, scale).ok()
}

impl FromField for Decimal {
    const NUMBER: bool = true;

    fn from_field(text: &str) -> Result<Self, String> {
        let value = match Self::from_str_exact(text) {
            _ if text.contains('_') => None,
            Ok(value) => Some(value),
            Err(_) => {
                text.split_once(['e', 'E']).and_then(|(digits, power)| shifted(digits, power))
            }
        };
        value.ok_or_else(|| match text.parse::<f64>() {
            Ok(number) if number.is_finite() => "has more digits than a `Decimal` holds".into(),
            _ => "is not a plain number, such as -1234.5".into(),
        })
    }
}

impl ToField for Decimal {
    const NUMBER: bool = true;

    fn to_field(&self) -> String {
        self.to_string()
    }
}
