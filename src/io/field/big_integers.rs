//! Integers of any size as fields.

use super::numbers::whole;
use super::{FromField, ToField};

macro_rules! big_integers {
    ($($type:ident)*) => {$(
        impl FromField for num_bigint::$type {
            const NUMBER: bool = true;
            fn from_field(text: &str) -> Result<Self, String> {
                let value = whole(text).parse().ok().filter(|_| !text.contains('_'));
                value.ok_or_else(|| format!("is not a whole number (`{}`)", stringify!($type)))
            }
        }

        impl ToField for num_bigint::$type {
            const NUMBER: bool = true;
            fn to_field(&self) -> String { self.to_string() }
        }
    )*};
}
big_integers!(BigInt BigUint);
