//! Hands a record to serde. Each value is parsed as a tuple's would be, so all options apply.

use super::Fault;
use super::fields::Field;
use crate::io::csv::read::Reader;
use crate::io::csv::row::Cells;
use crate::io::{Error, FromField};
use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde::forward_to_deserialize_any;

/// The reader's current record, whose chosen columns are `fields`.
#[inline]
pub(super) fn read_row<T: DeserializeOwned>(
    reader: &mut Reader<'_>,
    fields: &[Field],
) -> Result<T, Error> {
    let row = T::deserialize(MapAccessDeserializer::new(&mut Record { reader, fields }));
    row.map_err(|fault| match fault {
        Fault::Placed(error) => error,
        Fault::Unplaced(cause) => reader.error(&cause),
    })
}

/// As a map it gives the fields in turn, and as a `Deserializer` the value of the current one.
struct Record<'r, 'a> {
    reader: &'r mut Reader<'a>,
    fields: &'r [Field],
}

impl Record<'_, '_> {
    #[inline(always)]
    fn take<F: FromField>(&mut self) -> Result<F, Fault> {
        self.reader.take().map_err(Fault::Placed)
    }
}

impl<'de> MapAccess<'de> for Record<'_, '_> {
    type Error = Fault;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Fault> {
        let field = self.fields.get(self.reader.column);
        field.map(|field| seed.deserialize(StrDeserializer::new(field.name))).transpose()
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Fault> {
        let column = self.reader.column;
        let value = seed.deserialize(&mut *self);
        self.reader.column = column + 1;
        value.map_err(|fault| match fault {
            Fault::Unplaced(cause) => Fault::Placed(self.reader.error_in(column, &cause)),
            placed => placed,
        })
    }
}

macro_rules! parsed {
    ($($method:ident $visit:ident)*) => {$(
        #[inline(always)]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            visitor.$visit(self.take()?)
        }
    )*};
}

impl<'de> Deserializer<'de> for &mut Record<'_, '_> {
    type Error = Fault;

    parsed! {
        deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32
        deserialize_i64 visit_i64 deserialize_i128 visit_i128
        deserialize_u8 visit_u8 deserialize_u16 visit_u16 deserialize_u32 visit_u32
        deserialize_u64 visit_u64 deserialize_u128 visit_u128
        deserialize_f32 visit_f32 deserialize_f64 visit_f64
        deserialize_bool visit_bool deserialize_char visit_char deserialize_string visit_string
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.reader.peek().is_empty() {
            return visitor.visit_none();
        }
        // A word like `NA` is a value of an `Option<String>`.
        if self.reader.is_marked_missing() && !super::is_same::<V::Value, Option<String>>() {
            return visitor.visit_none();
        }
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_enum(StrDeserializer::new(&self.take::<String>()?))
    }

    /// Dates and decimals ask for text and parse it strictly. So they get their field as it would
    /// be written, after this crate has read it.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        #[allow(unused_macros, reason = "only some features use it")]
        macro_rules! rewrite {
            ($($type:ty),*) => {$(
                if super::is_same::<V::Value, $type>() {
                    return visitor.visit_str(&crate::io::ToField::to_field(&self.take::<$type>()?));
                }
            )*};
        }
        #[cfg(feature = "chrono")]
        rewrite!(chrono::NaiveDate, chrono::NaiveDateTime, chrono::DateTime<chrono::FixedOffset>);
        #[cfg(feature = "rust_decimal")]
        rewrite!(rust_decimal::Decimal);
        visitor.visit_string(self.take()?)
    }

    forward_to_deserialize_any! {
        str bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
