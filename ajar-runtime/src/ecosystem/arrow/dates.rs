//! Dates and times as Arrow arrays. A timestamp with a time zone is an instant, and one without is
//! a time on some clock, so neither is read as the other.

use super::column::{Column, Getter};
use arrow_array::cast::AsArray;
use arrow_array::types::{
    ArrowTimestampType, Date32Type, Date64Type, TimestampMicrosecondType as Microseconds,
    TimestampMillisecondType as Milliseconds, TimestampNanosecondType as Nanoseconds,
    TimestampSecondType as Seconds,
};
use arrow_array::{Array, ArrayRef, Date32Array, PrimitiveArray};
use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Timelike, Utc};
use std::sync::Arc;

impl Column for NaiveDate {
    fn getter(array: &dyn Array) -> Option<Getter<'_, Self>> {
        if let Some(days) = array.as_primitive_opt::<Date32Type>() {
            return Some(Box::new(|row| days.value_as_date(row)));
        }
        let moments = array.as_primitive_opt::<Date64Type>()?;
        let is_midnight = |moment: &NaiveDateTime| moment.time() == NaiveTime::MIN;
        Some(Box::new(move |row| Some(moments.value_as_datetime(row).filter(is_midnight)?.date())))
    }

    fn write(values: Vec<Self>) -> Result<ArrayRef, String> {
        let days = values.into_iter().map(Date32Type::from_naive_date);
        Ok(Arc::new(Date32Array::from_iter_values(days)))
    }
}

fn timestamps(array: &dyn Array, has_zone: bool) -> Option<Getter<'_, NaiveDateTime>> {
    fn of<U: ArrowTimestampType>(
        array: &dyn Array,
        has_zone: bool,
    ) -> Option<Getter<'_, NaiveDateTime>> {
        let array =
            array.as_primitive_opt::<U>().filter(|it| it.timezone().is_some() == has_zone)?;
        Some(Box::new(|row| array.value_as_datetime(row)))
    }
    let units = [of::<Seconds>, of::<Milliseconds>, of::<Microseconds>, of::<Nanoseconds>];
    units.into_iter().find_map(|unit| unit(array, has_zone))
}

/// In microseconds, which reach any year, unless a value needs nanoseconds.
fn write_timestamps(values: &[DateTime<Utc>], zone: Option<&str>) -> Result<ArrayRef, String> {
    if let Some(leap) = values.iter().find(|it| it.nanosecond() >= 1_000_000_000) {
        return Err(format!("the leap second {leap:?}"));
    }
    if values.iter().all(|it| it.nanosecond() % 1000 == 0) {
        let counts = values.iter().map(DateTime::timestamp_micros);
        return Ok(Arc::new(
            PrimitiveArray::<Microseconds>::from_iter_values(counts).with_timezone_opt(zone),
        ));
    }
    let count = |it: &DateTime<Utc>| {
        it.timestamp_nanos_opt().ok_or_else(|| format!("{it:?} in nanoseconds"))
    };
    let counts = values.iter().map(count).collect::<Result<Vec<_>, _>>()?;
    Ok(Arc::new(PrimitiveArray::<Nanoseconds>::from(counts).with_timezone_opt(zone)))
}

impl Column for NaiveDateTime {
    fn getter(array: &dyn Array) -> Option<Getter<'_, Self>> {
        timestamps(array, false)
    }

    fn write(values: Vec<Self>) -> Result<ArrayRef, String> {
        write_timestamps(&Vec::from_iter(values.iter().map(Self::and_utc)), None)
    }
}

impl Column for DateTime<Utc> {
    fn getter(array: &dyn Array) -> Option<Getter<'_, Self>> {
        let in_utc = timestamps(array, true)?;
        Some(Box::new(move |row| Some(in_utc(row)?.and_utc())))
    }

    fn write(values: Vec<Self>) -> Result<ArrayRef, String> {
        write_timestamps(&values, Some("+00:00"))
    }
}
