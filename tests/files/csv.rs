use crate::{fails, seeded, source, written};
use ajar::io::{Csv, Error, FromRow, Header};
use proptest::prelude::*;
use proptest::{collection::vec, sample::select};

fn read<R: FromRow>(format: &Csv, text: &str) -> Result<Vec<R>, Error> {
    format.read(source(text))?.collect()
}

fn named() -> Csv {
    Csv::by_name(["city", "unit_price"])
}

fn prices(format: &Csv, text: &str) -> Result<Vec<f64>, Error> {
    Ok(read::<(String, f64)>(format, text)?.into_iter().map(|row| row.1).collect())
}

#[test]
fn saved_forms_give_the_same_rows() {
    for text in [
        "city,unit_price\nOslo,1.125\nRome,-2.5",
        "Unit Price;City;\r\n1,125;Oslo;\r\n;;\r\n\u{2212}2,5;Rome;\r\n",
        "sep=|\ncity|note|unit_price\nOslo|a,b|1.125\nRome||-2.5\n",
        "Report,\n,\n# by a, b and c\ncity,unit_price\n \"Oslo\" , 1.125 \n  \nRome,\"-2.5\"\n",
        "# city\tunit_price\rOslo\t1.125\rRome\t-25e-1\r",
    ] {
        let expected = [("Oslo".to_owned(), 1.125), ("Rome".to_owned(), -2.5)];
        assert_eq!(read::<(String, f64)>(&named(), text).unwrap(), expected, "{text:?}");
    }
}

#[test]
fn bad_tables_name_their_place_and_cause() {
    for (text, message) in [
        ("", "input: the file is empty"),
        ("city;cost\nOslo;1", "line 1: no column is named \"unit_price\" among \"city\", \"cost\""),
        ("city,City ,CITY,unit_price,city", "column 5: column 1 is also named \"city\""),
        ("Oslo,1\ncity,unit_price", "line 1: this row is above the header on line 2"),
        ("#N/A,1\ncity,unit_price", "line 1: this row is above the header on line 2"),
        (
            "city,unit_price\n\"a\nb\",1\nc,n/a",
            "line 4, column 2: in \"unit_price\", \"n/a\" is not",
        ),
        ("city,unit_price\nOslo,", "the empty field"),
        ("city,unit_price\nOslo", "line 2, column 2: the row has 1 of the table's 2 fields"),
        ("city,unit_price,\nOslo,1,5", "line 2, column 3: the row has 3 fields"),
        ("city,unit_price\n\"Oslo,1\nRome,2", "line 2, column 1: the quote is not closed"),
        ("city,unit_price\n\"Oslo,1\n\"Rome\",2", "line 2, column 1: text follows the closing"),
        ("city,unit_price\nOslo,\"1,234\"", "decimals or thousands"),
        ("city;unit_price\nOslo;1.234", "decimals or thousands"),
        (
            "city;unit_price\nOslo;1.234\nRome;2,5",
            "line 2, column 2: in \"unit_price\", \"1.234\" has a point",
        ),
        ("city,unit_price\nOslo,1.5\nRome,\"1,234\"", "\"1,234\" is not a plain number"),
        ("city,unit_price\nOslo,1\nTotal,1\n\n", "line 3: the last row looks like a total"),
    ] {
        fails(prices(&named(), text), message);
    }
    fails(read::<(u8,)>(&named(), ""), "2 columns are chosen, but the row type has 1");
    fails(prices(&named().delimiter(b'"'), ""), "the delimiter must be");
    let wide = "x,".repeat(70_000);
    fails(prices(&named().delimiter(b','), &wide), "limit of 65536 fields");
}

#[test]
fn options_settle_what_is_ambiguous() {
    let totals = "city,unit_price\nOslo,1\nTotal,2";
    assert_eq!(prices(&named().skip_totals(true), totals).unwrap(), [1.0]);
    assert_eq!(prices(&named().skip_totals(false), totals).unwrap(), [1.0, 2.0]);
    assert_eq!(prices(&named().skip_lines(1), "a,\"b\ncity,unit_price\nx,3").unwrap(), [3.0]);
    assert_eq!(prices(&named().decimal_comma(true), "city;unit_price\nx;1,234").unwrap(), [1.234]);
    assert_eq!(prices(&named().decimal_comma(false), "city;unit_price\nx;1.234").unwrap(), [1.234]);
}

#[test]
fn text_is_normalized_only_on_request() {
    let (format, text) = (Csv::by_name(["année"]), "anne\u{301}e\ne\u{301}\u{a0}x");
    assert_eq!(read::<String>(&format, text).unwrap(), ["e\u{301}\u{a0}x"]);
    assert_eq!(read::<String>(&format.normalize_text(true), text).unwrap(), ["é x"]);
}

#[test]
fn columns_may_be_chosen_by_position() {
    let format = |header| Csv::by_position([2, 0], header);
    let text = "1,x,2\n3.0,y,\n";
    type Row = (Option<u8>, u8);
    assert_eq!(read::<Row>(&format(Header::Absent), text).unwrap(), [(Some(2), 1), (None, 3)]);
    assert_eq!(read::<Row>(&format(Header::Present), text).unwrap(), [(None, 3)]);
    fails(read::<Row>(&format(Header::Absent), "1,2"), "too few for position 2");
    fails(read::<Row>(&format(Header::Present), "Report,,\na,b,c"), "looks like a title");
    fails(prices(&Csv::by_position([0, 1], Header::Absent), "a;1,5"), "could be the delimiter");
    fails(written(|output| format(Header::Absent).write(output, [(1, 2)])), "`Csv::by_name`");
}

#[test]
fn written_text_is_quoted_and_cannot_run_as_a_formula() {
    let rows = [("=1+1", -1), ("'@a", 2), ("a \"b\"", 3)];
    assert_eq!(
        written(|output| named().write(output, rows)).unwrap(),
        "city,unit_price\n\"'=1+1\",-1\n\"''@a\",2\n\"a \"\"b\"\"\",3\n"
    );
    let unguarded = Csv::by_position([0], Header::Absent).guard_formulas(false);
    assert_eq!(written(|output| unguarded.write(output, ["=1"])).unwrap(), "\"=1\"\n");
    assert_eq!(read::<String>(&unguarded, "'=1").unwrap(), ["'=1"]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn written_rows_read_back(
        rows in vec((
            (any::<i32>(), "[a1=+'\",;| \t\r\né\u{feff}-]{0,5}|Total"),
            prop_oneof![any::<f64>(), (-9999..9999).prop_map(|n| f64::from(n) / 1000.0)],
        ), 0..6),
        columns in select(vec![Csv::by_name(["a b", "=c", "d;"]), Csv::by_position(0..3, Header::Absent)]),
        delimiter in select(&b",;\t|"[..]),
        decimal_comma: bool,
    ) {
        let format = if decimal_comma { columns.decimal_comma(true) } else { columns };
        let text = written(|output| format.clone().delimiter(delimiter).write(output, rows.clone()))?;
        prop_assert_eq!(read::<((i32, String), f64)>(&format, &text)?, rows, "{:?}", text);
    }

    #[test]
    fn any_layout_gives_the_same_rows(
        rows in vec(("[a-cé]([a-c ']{0,3}[a-c])?", 0..9999, any::<[bool; 3]>()), 0..10),
        delimiter in select(&[",", ";", "\t"][..]),
        end in select(&["\n", "\r\n", "\r"][..]),
        comma: bool,
    ) {
        let mut text = format!("Title{end}UNIT-PRICE {delimiter}other{delimiter}City{end}");
        for (city, halves, [quoted, padded, blank]) in &rows {
            let mark = if comma && delimiter != "," { "," } else { "." };
            let price = (f64::from(*halves) / 2.0).to_string().replace('.', mark);
            let (quote, pad) = (if *quoted { "\"" } else { "" }, if *padded { "  " } else { "" });
            let fields = [&price, "", city].map(|field| format!("{pad}{quote}{field}{quote}{pad}"));
            text += &(fields.join(delimiter) + &end.repeat(1 + usize::from(*blank)));
        }
        let expected: Vec<_> = rows.into_iter().map(|row| (row.0, f64::from(row.1) / 2.0)).collect();
        prop_assert_eq!(read::<(String, f64)>(&named(), &text)?, expected);
    }
}
