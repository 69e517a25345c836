use crate::fails;
use ajar::io::{Csv, Error, Header, Source};
use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Debug, Deserialize, PartialEq)]
enum Status {
    Open,
    Paid,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Id(u32);

#[derive(Debug, Deserialize, PartialEq)]
struct Order {
    order_id: Id,
    #[serde(alias = "client")]
    customer: String,
    date: NaiveDate,
    amount: Decimal,
    discount: Option<f64>,
    status: Status,
    #[serde(default)]
    urgent: bool,
}

fn read<T: DeserializeOwned>(format: &Csv, text: &str) -> Result<Vec<T>, Error> {
    format.read_structs(Source::reader("input", text.as_bytes()))
}

const PLAIN: &str = "order_id,customer,date,amount,discount,status\n\
                     1,007,2025-02-01,1250.125,0.5,Open\n2,bo,2025-02-03,-20.5,,Paid\n";

#[test]
fn structs_are_read_with_the_tolerance_of_tuples() {
    let expected: Vec<Order> = read(&Csv::by_fields(), PLAIN).unwrap();
    let (date, amount) = (NaiveDate::from_ymd_opt(2025, 2, 1).unwrap(), Decimal::new(1_250_125, 3));
    let (customer, discount, status) = ("007".into(), Some(0.5), Status::Open);
    let first = Order { order_id: Id(1), customer, date, amount, discount, status, urgent: false };
    assert_eq!((&expected[0], expected[1].discount), (&first, None));
    let german = Csv::by_fields().day_first(true).formatted_numbers(true).skip_totals(true);
    let headless = Csv::by_position([0, 1, 2, 3, 4, 5, 7], Header::Absent);
    for (format, text) in [
        (
            german.skip_incomplete(true),
            "Orders;;\r\nStatus;Order ID;Client;Date;Amount;Discount;Note\r\n\
             Open;1;007;01.02.2025;1.250,125 €;0,5;\r\nOpen;3;cy;;1;1;\r\n\
             Paid;2;bo;3 Feb 2025;(20,50 €);NA;\r\nTotal;;;;1;;",
        ),
        (headless, "1|007|2025-02-01|1250.125|0.5|Open|x|0|\n2|bo|2025-02-03|-20.5||Paid|y|0|"),
    ] {
        assert_eq!(read::<Order>(&format, text).unwrap(), expected);
    }
}

#[test]
fn a_later_row_settles_the_decimal_mark() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Price {
        net: Decimal,
    }
    let prices: Vec<Price> = read(&Csv::by_fields(), "net;vat\n1,125;x\n0,5;y").unwrap();
    assert_eq!(prices[0].net, Decimal::new(1125, 3));
}

#[test]
fn faults_name_their_place_and_cause() {
    for (old, new, message) in [
        ("-20.5", "x", "line 3, column 4: in \"amount\", \"x\" is not a plain number"),
        ("Paid", "Lost", "line 3, column 6: in \"status\", unknown variant `Lost`"),
        ("2025-02-01", "01/02/2025", "line 2, column 3: in \"date\", \"01/02/2025\" does not say"),
        ("amount", "sum", "no column is named \"amount\""),
        ("discount", "rebate", "no column is named \"discount\" among"),
    ] {
        fails(read::<Order>(&Csv::by_fields(), &PLAIN.replace(old, new)), message);
    }
    fails(
        read::<Order>(&Csv::by_name(["date"]), PLAIN),
        "1 columns are chosen, but the row type has 7",
    );
    fails(read::<(u8,)>(&Csv::by_fields(), PLAIN), "must be a struct with named fields");
}
