//! Reads a table into the user's structs, through serde.

mod cell;
mod fields;

use super::header::{MOST_TITLES, places};
use super::read::Reader;
use super::table::DELIMITERS;
use super::{Columns, Csv};
use crate::io::text::Text;
use crate::io::{Error, Source, memory};
use fields::Field;
use serde::de::{self, DeserializeOwned};
use std::fmt;

impl Csv {
    /// Chooses the columns that are named as the fields of the struct that
    /// [`read_structs`](Self::read_structs) reads.
    pub fn by_fields() -> Self {
        Self::new(Columns::Names(Vec::new()))
    }

    /// Reads every row into a struct with named fields, and keeps the order of the file.
    ///
    /// Columns that were chosen by name or by position fill the fields in order. With
    /// [`by_fields`](Self::by_fields), only a field with `#[serde(default)]` that is not an `Option`
    /// may lack its column.
    ///
    /// # Errors
    /// As for [`read`](Self::read), or the first fault in a row, or memory runs out.
    pub fn read_structs<'a, T: DeserializeOwned>(
        &self,
        source: impl Into<Source<'a>>,
    ) -> Result<Vec<T>, Error> {
        let text = self.open(source.into())?;
        let (name, mut format) = (text.name.clone(), self.clone());
        let mut fields = fields::of::<T>().map_err(|cause| Error::new(&name, cause))?;
        if let Columns::Names(names) = &mut format.columns
            && names.is_empty()
        {
            fields = self.fields_with_columns(fields, &text);
            names.extend(fields.iter().map(|field| field.name.to_owned()));
        }
        fields.dedup_by(|a, b| a.identity == b.identity);
        let numbers = Vec::from_iter(fields.iter().map(|field| field.is_number));
        let mut reader = Reader::open(format, text, &numbers)?;
        let mut rows = Vec::new();
        while let Some((row, _)) = reader.next(|reader| cell::read_row(reader, &fields))? {
            memory::push(&mut rows, row).map_err(|full| full.in_file(&name))?;
        }
        Ok(rows)
    }

    /// Of each field's names, the one that the header has. A field without a column is left to
    /// serde, which knows whether it has a default. But serde would make a misspelt `Option` `None`
    /// in every row, so that stays, and its missing column becomes an error.
    fn fields_with_columns(&self, fields: Vec<Field>, text: &Text<'_>) -> Vec<Field> {
        let mut found: Vec<&str> = Vec::new();
        for delimiter in self.delimiter.map_or(DELIMITERS.to_vec(), |given| vec![given]) {
            let mut records = self.records(Text::of(text.preview()), delimiter);
            for _ in 0..=MOST_TITLES {
                if found.len() == fields.len() || !records.advance().unwrap_or(false) {
                    break;
                }
                let names = fields.iter().map(|field| field.name);
                let here =
                    Vec::from_iter(names.filter(|it| !places(self, it, &records).is_empty()));
                if here.len() > found.len() {
                    found = here;
                }
            }
        }
        let chosen = fields.chunk_by(|a, b| a.identity == b.identity).filter_map(|aliases| {
            let required = aliases.first().filter(|field| field.is_option || found.is_empty());
            aliases.iter().find(|field| found.contains(&field.name)).or(required)
        });
        chosen.cloned().collect()
    }
}

/// An error on its way through serde.
#[derive(Debug)]
enum Fault {
    Placed(Error),
    /// From serde or the user's own `Deserialize`, which know nothing of lines and columns.
    Unplaced(String),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Placed(error) => error.fmt(f),
            Self::Unplaced(cause) => cause.fmt(f),
        }
    }
}

impl std::error::Error for Fault {}

impl de::Error for Fault {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::Unplaced(cause.to_string())
    }

    fn missing_field(name: &'static str) -> Self {
        Self::Unplaced(format!("no column is named {name:?}"))
    }
}

/// Whether `T` is `U`. Unlike a `TypeId`, this works for the types of visitors, which may borrow.
fn is_same<T, U>() -> bool {
    std::any::type_name::<T>() == std::any::type_name::<U>()
}
