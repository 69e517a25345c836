#![doc = include_str!("../../docs/files.md")]

mod csv;
mod decimal_mark;
mod destination;
mod dimacs;
mod edges;
mod error;
mod field;
mod graph;
mod gzip;
mod matrix_market;
mod memory;
mod merging;
mod plain;
mod records;
mod rows;
mod source;
mod spreadsheet;
mod text;
mod uai;
mod uai_query;
mod words;

pub use csv::{Csv, FromRow, Header, ToRow};
pub use destination::Destination;
pub use edges::EdgeList;
pub use error::Error;
pub use field::{FromField, ToField};
pub use graph::{Graph, GraphForm, GraphReader};
pub use matrix_market::{Layout, MatrixFile, MatrixMarket, Symmetry};
pub use rows::{Duplicates, Rows};
pub use source::Source;
pub use uai::{UaiFactor, UaiModel};
pub use uai_query::{UaiAnswer, UaiTables};
