//! Dates and times as fields. Nothing is guessed: not the order of day and month, not the century,
//! and not the time zone.

use super::{FromField, ToField, is_digits};
use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};

/// `%B` reads a month's English name, in full or in three letters.
const WITH_MONTH_NAME: [&str; 4] = ["%d %B %Y", "%d-%B-%Y", "%B %d, %Y", "%B %d %Y"];

/// The longer ones come first, since a shorter one would match their start.
const TIMES: [&str; 4] = ["%I:%M:%S %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];

/// The three numbers of a date like `2025-01-31` or `31.1.2025`, and the text after them.
fn numbers(text: &str) -> Option<([&str; 3], &str)> {
    let mark = char::from(text.bytes().find(|byte| !byte.is_ascii_digit())?);
    if !matches!(mark, '-' | '/' | '.') {
        return None;
    }
    let (first, rest) = text.split_once(mark)?;
    let (second, rest) = rest.split_once(mark)?;
    let (third, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    let numbers = [first, second, third];
    numbers.into_iter().all(is_digits).then_some((numbers, rest))
}

/// Puts a date that ends in its year, such as `31/1/2025`, in the order of ISO 8601.
pub(in crate::io) fn year_first(text: &str, day_first: bool) -> Option<String> {
    let ([first, second, year], rest) = numbers(text)?;
    let (day, month) = if day_first { (first, second) } else { (second, first) };
    (first.len() <= 2 && year.len() == 4).then(|| format!("{year}-{month}-{day}{rest}"))
}

/// The date at the start of `text`, and the text after it.
fn date(text: &str) -> Result<(NaiveDate, &str), String> {
    let found = match numbers(text) {
        Some(([year, month, day], rest)) if year.len() == 4 => {
            let date = || {
                NaiveDate::from_ymd_opt(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?)
            };
            return Ok((date().ok_or("is not a day of the calendar")?, rest));
        }
        Some(([_, _, year], _)) if year.len() == 4 => {
            return Err("does not say whether its day or its month comes first; write it as \
                        2025-01-31, or in a CSV file give the order with `Csv::day_first`"
                .into());
        }
        Some(_) => return Err("has no year of four digits".into()),
        // ISO 8601 puts a sign before the years that do not have four digits.
        None if text.starts_with(['+', '-']) => NaiveDate::parse_and_remainder(text, "%F").ok(),
        None => WITH_MONTH_NAME
            .iter()
            .filter_map(|format| NaiveDate::parse_and_remainder(text, format).ok())
            .find(|(date, _)| chrono::Datelike::year(date) >= 1000),
    };
    found.ok_or_else(|| "is not a date, such as 2025-01-31".into())
}

/// The date and time in `text`, and its offset from UTC if it has one. A date alone is its midnight.
fn moment(text: &str) -> Result<(NaiveDateTime, Option<FixedOffset>), String> {
    let (date, rest) = date(text.trim())?;
    if rest.is_empty() {
        return Ok((date.and_time(NaiveTime::MIN), None));
    }
    let time_and_offset = || {
        let rest = rest.strip_prefix(['T', ' '])?;
        let (time, zone) =
            TIMES.iter().find_map(|it| NaiveTime::parse_and_remainder(rest, it).ok())?;
        let offset = match zone.trim_start() {
            "" => None,
            "Z" | "UTC" => FixedOffset::east_opt(0),
            // PostgreSQL writes whole hours, as in `+01`.
            hours if hours.len() == 3 => Some(format!("{hours}:00").parse().ok()?),
            offset if offset.len() <= "+01:00".len() => Some(offset.parse().ok()?),
            _ => return None,
        };
        Some((date.and_time(time), offset))
    };
    time_and_offset()
        .ok_or_else(|| "has text after its date that is not a time, such as 13:05".into())
}

impl FromField for NaiveDate {
    const DATE: bool = true;

    fn from_field(text: &str) -> Result<Self, String> {
        match moment(text)? {
            (moment, None) if moment.time() == NaiveTime::MIN => Ok(moment.date()),
            _ => Err("has a time, which a `NaiveDate` would lose".into()),
        }
    }
}

impl FromField for NaiveDateTime {
    const DATE: bool = true;

    fn from_field(text: &str) -> Result<Self, String> {
        match moment(text)? {
            (moment, None) => Ok(moment),
            _ => Err("has a time zone, which a `NaiveDateTime` would lose".into()),
        }
    }
}

impl FromField for DateTime<FixedOffset> {
    const DATE: bool = true;

    fn from_field(text: &str) -> Result<Self, String> {
        let (moment, offset) = moment(text)?;
        let offset = offset.ok_or("has no time zone; read it as a `NaiveDateTime`")?;
        moment.and_local_timezone(offset).single().ok_or_else(|| "is out of range".into())
    }
}

impl FromField for DateTime<Utc> {
    const DATE: bool = true;

    fn from_field(text: &str) -> Result<Self, String> {
        DateTime::<FixedOffset>::from_field(text).map(|moment| moment.to_utc())
    }
}

macro_rules! in_iso_8601 {
    ($($type:ty),*) => {$(
        impl ToField for $type {
            fn to_field(&self) -> String { format!("{self:?}") }
        }
    )*};
}
in_iso_8601!(NaiveDate, NaiveDateTime, DateTime<FixedOffset>, DateTime<Utc>);
