//! Finds out a struct's fields before any row is read.
//!
//! serde has no reflection. So the struct is deserialized from nothing, once for its names and once
//! for each field, and each attempt fails as soon as the struct has shown what it asks for.

use super::Fault;
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde::forward_to_deserialize_any;

#[derive(Clone, Default)]
pub(super) struct Field {
    pub name: &'static str,
    /// Equal for the aliases of one field, which serde lists side by side.
    pub identity: String,
    pub is_number: bool,
    pub is_option: bool,
}

/// Every name that `T`'s fields go by, in order.
pub(super) fn of<T: DeserializeOwned>() -> Result<Vec<Field>, &'static str> {
    let mut names: &[&str] = &[];
    let _ = T::deserialize(StructProbe { names: &mut names, field: None });
    let mut fields = Vec::from_iter(names.iter().map(|name| Field { name, ..Field::default() }));
    for field in &mut fields {
        let _ = T::deserialize(StructProbe { names: &mut names, field: Some(field) });
    }
    if fields.is_empty() {
        return Err("a row must be a struct with named fields and without `#[serde(flatten)]`; \
                    read tuples with `Csv::read`");
    }
    Ok(fields)
}

fn stop<T>() -> Result<T, Fault> {
    Err(Fault::Unplaced(String::new()))
}

/// Notes the struct's names, and offers it one field.
struct StructProbe<'p> {
    names: &'p mut &'static [&'static str],
    field: Option<&'p mut Field>,
}

impl<'de> Deserializer<'de> for StructProbe<'_> {
    type Error = Fault;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        *self.names = names;
        self.field.map_or_else(stop, |field| visitor.visit_map(field))
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Fault> {
        stop()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de> MapAccess<'de> for Field {
    type Error = Fault;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Fault> {
        let key = seed.deserialize(StrDeserializer::<Fault>::new(self.name))?;
        // A derived key is an enum with a variant for each field. Any other key has no aliases.
        let is_derived = std::any::type_name::<K::Value>().contains("__Field");
        let variant = format!("{:?}", std::mem::discriminant(&key));
        self.identity = if is_derived { variant } else { self.name.to_owned() };
        Ok(Some(key))
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Fault> {
        seed.deserialize(self).and_then(|_| stop())
    }
}

macro_rules! numbers {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Fault> {
            self.is_number = true;
            stop()
        }
    )*};
}

/// Notes what kind of value the field asks for.
impl<'de> Deserializer<'de> for &mut Field {
    type Error = Fault;

    numbers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        deserialize_f32 deserialize_f64
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.is_option = true;
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Fault> {
        #[cfg(feature = "rust_decimal")]
        if super::is_same::<V::Value, rust_decimal::Decimal>() {
            self.is_number = true;
        }
        stop()
    }

    forward_to_deserialize_any! {
        bool char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct enum
        identifier ignored_any
    }
}
