//! Relations as aligned tables.
//!
//! Keys are written with `Debug`, which every key has, and which quotes and escapes text so that it
//! cannot pass for another cell or row.

use super::{Relation, Set};
use crate::key::Tuple;
use std::fmt;

/// `text` on one line.
fn cell(text: &str) -> String {
    text.replace(char::is_control, " ")
}

impl<T: Tuple, K: Clone + fmt::Display> Relation<T, K> {
    /// Displays as the relation does, below a name for each column and perhaps one for the annotation.
    ///
    /// # Panics
    /// If there are more or fewer names than that.
    #[track_caller]
    pub fn with_header(&self, names: &[&str]) -> impl fmt::Display + use<T, K> {
        let count = names.len();
        assert!(
            count == T::ARITY || count == T::ARITY + 1,
            "{count} names for {} columns",
            T::ARITY
        );
        let annotation = names.get(T::ARITY).map_or(String::new(), |name| cell(name));
        let header = [key_names::<T>(names), vec!["|".into(), annotation]].concat();
        let relation = self.clone();
        fmt::from_fn(move |f| write_table(f, Some(&header), relation.cells(f.precision())))
    }

    fn cells(&self, precision: Option<usize>) -> Vec<Vec<String>> {
        let rows = self.iter().map(|(key, value)| {
            let text =
                precision.map_or_else(|| value.to_string(), |digits| format!("{value:.digits$}"));
            [key.cells(), vec!["|".into(), cell(&text)]].concat()
        });
        rows.collect()
    }
}

impl<T: Tuple> Set<T> {
    /// Displays as the set does, below a name for each column.
    ///
    /// # Panics
    /// If there are more or fewer names than columns.
    #[track_caller]
    pub fn with_header(&self, names: &[&str]) -> impl fmt::Display + use<T> {
        assert!(names.len() == T::ARITY, "{} names for {} columns", names.len(), T::ARITY);
        let (header, set) = (key_names::<T>(names), self.clone());
        fmt::from_fn(move |f| write_table(f, Some(&header), set.cells()))
    }

    fn cells(&self) -> Vec<Vec<String>> {
        self.iter().map(|row| row.cells()).collect()
    }
}

/// A key without columns still has one cell, `()`.
fn key_names<T: Tuple>(names: &[&str]) -> Vec<String> {
    if T::ARITY == 0 {
        vec![String::new()]
    } else {
        names[..T::ARITY].iter().map(|it| cell(it)).collect()
    }
}

/// One line a row, with a bar before the annotation. A precision applies to the annotations.
impl<T: Tuple, K: Clone + fmt::Display> fmt::Display for Relation<T, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_table(f, None, self.cells(f.precision()))
    }
}

/// One line a row.
impl<T: Tuple> fmt::Display for Set<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_table(f, None, self.cells())
    }
}

fn write_table(
    f: &mut fmt::Formatter<'_>,
    header: Option<&Vec<String>>,
    body: Vec<Vec<String>>,
) -> fmt::Result {
    let rows = Vec::from_iter(header.into_iter().chain(&body));
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> =
        (0..rows.first().map_or(0, |first| first.len())).filter_map(width).collect();
    let line = |row: &&Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| " ".repeat(width - cell.chars().count()) + cell);
        Vec::from_iter(cells).join(" ").trim_end().to_owned()
    };
    let lines = rows.iter().map(line).chain(body.is_empty().then(|| "(no rows)".to_owned()));
    f.write_str(&Vec::from_iter(lines).join("\n"))
}
