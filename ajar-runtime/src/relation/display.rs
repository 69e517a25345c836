//! Relations as aligned tables.
//!
//! Keys are written with `Debug`, which every key has, and which quotes and escapes text so that it
//! cannot pass for another cell or row.

use super::{Relation, Set};
use crate::key::Tuple;
use std::fmt;

/// One line a row, with a bar before the annotation. A precision applies to the annotations.
impl<T: Tuple, K: Clone + fmt::Display> fmt::Display for Relation<T, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let precision = f.precision();
        let rows = self.iter().map(|(key, value)| {
            let text =
                precision.map_or_else(|| value.to_string(), |digits| format!("{value:.digits$}"));
            [key.cells(), vec!["|".into(), text.replace(char::is_control, " ")]].concat()
        });
        write_table(f, &rows.collect::<Vec<_>>())
    }
}

/// One line a row.
impl<T: Tuple> fmt::Display for Set<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_table(f, &self.iter().map(|row| row.cells()).collect::<Vec<_>>())
    }
}

fn write_table(f: &mut fmt::Formatter<'_>, rows: &[Vec<String>]) -> fmt::Result {
    let Some(first) = rows.first() else { return f.write_str("(no rows)") };
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..first.len()).filter_map(width).collect();
    for (number, row) in rows.iter().enumerate() {
        if number > 0 {
            f.write_str("\n")?;
        }
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let padding = width - cell.chars().count() + usize::from(column > 0);
            write!(f, "{}{cell}", " ".repeat(padding))?;
        }
    }
    Ok(())
}
