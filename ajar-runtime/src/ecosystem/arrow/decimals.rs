//! Decimals as Arrow arrays, which have one scale for all their values.

use super::column::{Column, Getter};
use arrow_array::cast::AsArray;
use arrow_array::types::{
    Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type, DecimalType,
};
use arrow_array::{Array, ArrayRef, Decimal128Array};
use rust_decimal::Decimal;
use std::sync::Arc;

const DIGITS: u8 = Decimal128Type::MAX_PRECISION;

/// `digits` × 10^−`scale`, if a `Decimal` holds that, perhaps after dropping zeros at its end.
fn decimal(mut digits: i128, scale: i8) -> Option<Decimal> {
    let Ok(mut scale) = u32::try_from(scale) else {
        return decimal(digits.checked_mul(10_i128.checked_pow(scale.unsigned_abs().into())?)?, 0);
    };
    loop {
        match Decimal::try_from_i128_with_scale(digits, scale) {
            Err(_) if scale > 0 && digits % 10 == 0 => (digits, scale) = (digits / 10, scale - 1),
            outcome => return outcome.ok(),
        }
    }
}

fn getter<D: DecimalType>(
    array: &dyn Array,
    digits: fn(D::Native) -> Option<i128>,
) -> Option<Getter<'_, Decimal>> {
    let array = array.as_primitive_opt::<D>()?;
    let scale = array.scale();
    Some(Box::new(move |row| decimal(digits(array.value(row))?, scale)))
}

impl Column for Decimal {
    fn getter(array: &dyn Array) -> Option<Getter<'_, Self>> {
        getter::<Decimal128Type>(array, Some)
            .or_else(|| getter::<Decimal64Type>(array, |digits| Some(digits.into())))
            .or_else(|| getter::<Decimal32Type>(array, |digits| Some(digits.into())))
            .or_else(|| getter::<Decimal256Type>(array, |digits| digits.to_i128()))
    }

    fn write(values: Vec<Self>) -> Result<ArrayRef, String> {
        let scale = values.iter().map(Self::scale).max().unwrap_or(0);
        let digits = values.iter().map(|value| {
            let digits = value.mantissa().checked_mul(10_i128.pow(scale - value.scale()));
            let digits = digits.filter(|it| it.unsigned_abs() < 10_u128.pow(DIGITS.into()));
            digits
                .ok_or_else(|| format!("{value} with the {scale} decimals that another value has"))
        });
        let array = Decimal128Array::from(digits.collect::<Result<Vec<_>, _>>()?);
        Ok(Arc::new(
            array.with_precision_and_scale(DIGITS, scale as i8).map_err(|it| it.to_string())?,
        ))
    }
}
