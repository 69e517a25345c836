use crate::arrow::batch;
use crate::fails;
use ajar::Set;
use ajar::io::{Csv, Destination, Error, FromField, Source};
use arrow_array::{Date64Array, TimestampSecondArray};
use chrono::{DateTime, NaiveDate, NaiveDateTime, TimeDelta, Utc};

fn read<F: FromField>(format: Csv, field: &str) -> Result<F, Error> {
    let text = format!("when\n\"{field}\"");
    format.read(Source::reader("input", text.as_bytes()))?.next().unwrap()
}

fn when() -> Csv {
    Csv::by_name(["when"])
}

const DAY: NaiveDate = NaiveDate::from_ymd_opt(2025, 2, 1).unwrap();

#[test]
fn day_and_month_are_never_guessed() {
    for text in [
        "2025-02-01",
        "2025/2/1",
        "1 Feb 2025",
        "01-Feb-2025",
        "February 1, 2025",
        "2025-02-01 00:00:00",
    ] {
        assert_eq!(read::<NaiveDate>(when(), text).unwrap(), DAY, "{text}");
    }
    assert_eq!(read::<NaiveDate>(when().day_first(true), "01.02.2025").unwrap(), DAY);
    assert_eq!(read::<Option<NaiveDate>>(when().day_first(false), "2/1/2025").unwrap(), Some(DAY));
    fails(read::<NaiveDate>(when().day_first(false), "31/01/2025"), "\"31/01/2025\" is not a day");
    for (text, message) in [
        ("01/02/2025", "`Csv::day_first`"),
        ("31/01/2025", "`Csv::day_first`"),
        ("01/02/03", "no year of four digits"),
        ("1 Feb 25", "is not a date"),
        ("45689", "is not a date"),
        ("2025-02-30", "not a day of the calendar"),
        ("2025-02-01 10:00", "has a time"),
    ] {
        fails(read::<NaiveDate>(when(), text), message);
    }
}

#[test]
fn a_time_zone_is_neither_dropped_nor_assumed() {
    let moment = DAY.and_hms_opt(13, 5, 0).unwrap();
    for text in ["2025-02-01T13:05:00", "2025-02-01 13:05", "2/1/2025 1:05 PM"] {
        assert_eq!(read::<NaiveDateTime>(when().day_first(false), text).unwrap(), moment);
        fails(read::<DateTime<Utc>>(when().day_first(false), text), "has no time zone");
    }
    for text in ["2025-02-01T13:05:00Z", "2025-02-01 14:05:00+01", "2025-02-01T07:35:00-05:30"] {
        assert_eq!(read::<DateTime<Utc>>(when(), text).unwrap(), moment.and_utc());
        fails(read::<NaiveDateTime>(when(), text), "has a time zone");
    }
}

#[test]
fn dates_read_back_from_files_and_batches() {
    for fraction in [TimeDelta::microseconds(1), TimeDelta::nanoseconds(1)] {
        let moment = DAY.and_hms_opt(1, 2, 3).unwrap() + fraction;
        let rows = Set::from(
            [NaiveDate::MIN, DAY, NaiveDate::MAX].map(|it| (it, moment, moment.and_utc())),
        );
        let (names, mut bytes) = (["day", "clock", "instant"], Vec::new());
        Csv::by_name(names).write(Destination::writer("memory", &mut bytes), &rows).unwrap();
        let again = Csv::by_name(names).read(Source::reader("memory", &bytes[..])).unwrap();
        assert_eq!(again.into_set().unwrap(), rows);
        assert_eq!(Set::from_arrow([&rows.to_arrow(&names).unwrap()], &names), Ok(rows));
    }
    let zoned = batch(TimestampSecondArray::from(vec![0]).with_timezone("+01:00"));
    assert_eq!(Set::from_arrow([&zoned], &["x"]), Ok(Set::from([(DateTime::UNIX_EPOCH,)])));
    fails(Set::<(NaiveDateTime,)>::from_arrow([&zoned], &["x"]), "cast it first");
    let noon = batch(Date64Array::from(vec![43_200_000]));
    fails(Set::<(NaiveDate,)>::from_arrow([&noon], &["x"]), "a value in row 0");
}
