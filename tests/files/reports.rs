//! Tables that were made for people to read: with totals, formatted numbers and gaps.

use crate::{fails, source};
use ajar::io::{Csv, Error};

fn amounts() -> Csv {
    Csv::by_name(["customer", "amount"])
}

fn read(format: Csv, text: &str) -> Result<String, Error> {
    let rows = format.read::<(String, f64)>(source(text))?.into_vec()?;
    Ok(Vec::from_iter(rows.iter().map(|(name, amount)| format!("{name} {amount}"))).join(", "))
}

#[test]
fn decimal_commas_in_another_column_make_a_point_doubtful() {
    let text = "customer\tamount\tprice\nada\t1.250\t2,50\nbo\t60\t3,75\n";
    fails(
        read(amounts(), text),
        "line 2, column 2: in \"amount\", the mark in \"1.250\" could set",
    );
    fails(read(amounts().decimal_comma(true), text), "`Csv::formatted_numbers`");
    let german = amounts().decimal_comma(true).formatted_numbers(true);
    assert_eq!(read(german, text).unwrap(), "ada 1250, bo 60");
    assert_eq!(read(amounts(), &text.replace("60", "0.5")).unwrap(), "ada 1.25, bo 0.5");
}

#[test]
fn a_total_in_any_row_or_column_is_refused_or_skipped() {
    for (text, line) in [
        ("customer,amount\nada,60\nTotal,60\nbo,40\n", 3),
        ("date,customer,amount\n2025-01-01,ada,60\n2025-01-02,bo,40\n,Total,100\n", 4),
        ("customer,amount\nada,60\nada Total,60\nbo,40\nSubtotal:,40\nGrand Total,100", 3),
        ("\"customer\",\"amount\"\n\"ada\",\"60\"\n\"bo\",\"40\"\n\"Total\",\"100\"", 4),
    ] {
        assert_eq!(read(amounts(), text).unwrap_err().line(), Some(line));
        fails(
            read(amounts(), text),
            "looks like a total; say whether it is with `Csv::skip_totals`",
        );
        assert_eq!(read(amounts().skip_totals(true), text).unwrap(), "ada 60, bo 40");
    }
    let names = "customer,amount\n\"Total\",1\nColgate Total,2";
    assert_eq!(read(amounts(), names).unwrap(), "Total 1, Colgate Total 2");
}

#[test]
fn quotes_may_be_only_text() {
    let text = "customer\tamount\n\"Al\t60\nbo\"\t40\ncy\t1\n";
    fails(read(amounts(), text), "line 2: a quote opens here and closes in a later row");
    assert_eq!(read(amounts().quoting(false), text).unwrap(), "\"Al 60, bo\" 40, cy 1");
    assert_eq!(read(amounts().quoting(true), text).unwrap(), "Al\t60\nbo 40, cy 1");
}

#[test]
fn formatted_numbers_are_read_with_the_option_that_the_error_names() {
    for rows in [
        "ada,60.50\nbo,\"1,250.00\"",
        "ada,$60.50\nbo,\"$1,250.00\"",
        "ada,\"60,50 €\"\nbo,1.250 €",
        "ada,CHF 60.5\nbo,CHF 1'250",
        "ada,60.5\nbo,1\u{a0}250",
    ] {
        let text = format!("customer,amount\n{rows}");
        fails(read(amounts(), &text), "set `Csv::formatted_numbers`");
        assert_eq!(read(amounts().formatted_numbers(true), &text).unwrap(), "ada 60.5, bo 1250");
    }
    let formatted =
        |rows| read(amounts().formatted_numbers(true), &format!("customer|amount\n{rows}"));
    assert_eq!(
        formatted("a|($5)\nb|5-\nc|-$1,234,567\nd|1e-2").unwrap(),
        "a -5, b -5, c -1234567, d 0.01"
    );
    fails(formatted("a|$5\nb|€5"), "\"€5\" is not in $");
    fails(formatted("a|$1,250"), "could set off decimals or thousands");
    fails(formatted("a|0.5\nb|12,50"), "misplaced thousands mark");
    for unclear in ["a|$1.5M", "a|5%", "a|(5", "a|--5", "a|1-2"] {
        fails(formatted(unclear), "is not a plain number");
    }
}

#[test]
fn rows_that_lack_a_value_are_skipped_with_the_option_that_the_error_names() {
    let text = "customer,amount\nada,60.50\nbo,\ncy,NA";
    fails(read(amounts(), text), "line 3, column 2: in \"amount\", the empty field");
    fails(read(amounts(), text), "set `Csv::skip_incomplete`");
    let skipping = amounts().skip_incomplete(true);
    assert_eq!(read(skipping.clone(), text).unwrap(), "ada 60.5");
    let options = skipping.read::<(String, Option<f64>)>(source(text)).unwrap();
    assert_eq!(Vec::from_iter(options.map(|row| row.unwrap().1)), [Some(60.5), None, None]);
    fails(read(skipping, "customer,amount\nada,sixty"), "is not a plain number");
}
