//! Writes a Matrix Market file, after checking that it will read back as the same matrix.

use super::{Layout, MatrixMarket, Symmetry, is_zero, negate};
use crate::io::{Destination, Error, ToField};
use crate::{Relation, Semiring, Set};

impl MatrixMarket {
    /// Writes a matrix of `shape` rows and columns. An array has the semiring's zero for an absent
    /// entry.
    ///
    /// # Errors
    /// An index is outside the shape, the matrix lacks the symmetry, `K` is not a number, or the
    /// destination fails.
    pub fn write<'a, K: Semiring + ToField>(
        self,
        destination: impl Into<Destination<'a>>,
        shape: (u32, u32),
        matrix: &Relation<(u32, u32), K>,
    ) -> Result<(), Error> {
        let destination = destination.into();
        if !K::NUMBER {
            let cause = "the entries are not numbers; `map` them, or use `write_pattern`";
            return Err(Error::new(&destination.name, cause));
        }
        let is_whole = |value: K| value.to_field().bytes().all(|b| b.is_ascii_digit() || b == b'-');
        let whole = is_whole(K::zero()) && matrix.iter().all(|(_, value)| is_whole(value));
        self.write_as(destination, shape, matrix, Some(if whole { "integer" } else { "real" }))
    }

    /// Writes the places of a matrix without values.
    ///
    /// # Errors
    /// As for [`write`](Self::write). A pattern cannot be an array or skew-symmetric.
    pub fn write_pattern<'a>(
        self,
        destination: impl Into<Destination<'a>>,
        shape: (u32, u32),
        places: &Set<(u32, u32)>,
    ) -> Result<(), Error> {
        self.write_as(destination.into(), shape, &places.annotate(|_| 1u8), None)
    }

    /// `kind` is `None` for a pattern.
    fn write_as<K: Semiring + ToField>(
        self,
        destination: Destination<'_>,
        shape: (u32, u32),
        matrix: &Relation<(u32, u32), K>,
        kind: Option<&str>,
    ) -> Result<(), Error> {
        let misfit = || matrix.iter().find_map(|entry| self.misfit(shape, matrix, entry));
        if let Some(cause) = self.conflict(shape, kind.is_none()).or_else(misfit) {
            return Err(Error::new(&destination.name, cause));
        }
        let (Self { layout, symmetry }, (rows, columns)) = (self, shape);
        destination.write(|output| {
            let keywords = [layout.keyword(), kind.unwrap_or("pattern"), symmetry.keyword()];
            write!(output, "%%MatrixMarket matrix {}\n{rows} {columns}", keywords.join(" "))?;
            if layout == Layout::Array {
                for place in symmetry.places(shape) {
                    write!(output, "\n{}", matrix.get(&place).unwrap_or_else(K::zero).to_field())?;
                }
            } else {
                let listed = || matrix.iter().filter(|&((i, j), _)| i >= symmetry.first_row(j));
                write!(output, " {}", listed().count())?;
                for ((row, column), value) in listed() {
                    write!(output, "\n{} {}", row + 1, column + 1)?;
                    if kind.is_some() {
                        write!(output, " {}", value.to_field())?;
                    }
                }
            }
            writeln!(output)
        })
    }

    /// Why the file could not give this entry back.
    fn misfit<K: Clone + ToField>(
        self,
        (rows, columns): (u32, u32),
        matrix: &Relation<(u32, u32), K>,
        ((row, column), value): ((u32, u32), K),
    ) -> Option<String> {
        if row >= rows || column >= columns {
            return Some(format!("({row}, {column}) is outside a {rows} × {columns} matrix"));
        }
        let expected = match self.symmetry {
            Symmetry::General => return None,
            Symmetry::Symmetric => value.to_field(),
            Symmetry::SkewSymmetric => negate(&value.to_field()),
        };
        let mirrored = matrix.get(&(column, row)).map(|value| value.to_field());
        let fits = mirrored.is_some_and(|it| it == expected || is_zero(&it) && is_zero(&expected));
        let name = self.symmetry.keyword();
        (!fits).then(|| format!("the matrix is not {name}: ({column}, {row}) is not {expected}"))
    }
}
