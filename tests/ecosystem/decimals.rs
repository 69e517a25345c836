use crate::arrow::batch;
use crate::fails;
use ajar::io::FromField;
use ajar::laws::{check_operator, check_semiring};
use ajar::{Max, Relation, Semiring, Set};
use arrow_array::Decimal128Array;
use rust_decimal::Decimal;

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[test]
fn decimals_are_exact_annotations() {
    let samples = ["0", "0.1", "19.99", "-3"].map(decimal);
    check_semiring(&samples, PartialEq::eq).unwrap();
    check_operator::<Max, _>(&samples[..3], PartialEq::eq).unwrap();
    assert_eq!(Decimal::MAX.plus(&Decimal::ONE), None);
    let price = Relation::from([((1,), decimal("0.1")), ((2,), decimal("0.2"))]);
    assert_eq!(ajar::ajar! { sum A : price(A) }, decimal("0.3"));
}

#[test]
fn a_field_is_never_rounded() {
    for text in ["1250.5", "1.2505E+03", "125050e-2"] {
        assert_eq!(Decimal::from_field(text), Ok(decimal("1250.5")));
    }
    for text in ["0.12345678901234567890123456789", "1e29", "1.5e-28"] {
        fails(Decimal::from_field(text), "more digits");
    }
    for text in ["1_0", "NaN", ""] {
        fails(Decimal::from_field(text), "not a plain number");
    }
}

#[test]
fn decimals_go_through_batches_exactly() {
    let rates = Relation::from([
        ((decimal("0.5"),), decimal("-19.99")),
        ((decimal("7"),), decimal("0.125")),
    ]);
    let names = ["rate", "amount"];
    assert_eq!(Relation::from_arrow([&rates.to_arrow(&names).unwrap()], &names), Ok(rates));
    let read = |digits: i128, scale| {
        let array =
            Decimal128Array::from(vec![digits]).with_precision_and_scale(38, scale).unwrap();
        Set::<(Decimal,)>::from_arrow([&batch(array)], &["x"]).map(|set| set.to_vec()[0].0)
    };
    assert_eq!(read(12, -2), Ok(decimal("1200")));
    assert_eq!(read(15 * 10_i128.pow(34), 35), Ok(decimal("1.5")));
    fails(read(15, 35), "a value in row 0");
    let wide = Set::from([(Decimal::MAX,), (Decimal::new(1, 28),)]);
    fails(wide.to_arrow(&["x"]), "column \"x\" cannot hold");
}
