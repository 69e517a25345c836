//! Matrices in the Matrix Market exchange format.

mod read;
mod triangles;
mod write;

pub use read::MatrixFile;

/// Reads and writes Matrix Market files. Indices count from 0 here, and from 1 in the file.
///
/// The settings are for writing, since a file states its own.
///
/// ```
/// use ajar::io::{Duplicates, MatrixMarket, Source};
///
/// let text = "%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 7\n";
/// let file = MatrixMarket::read(Source::reader("example", text.as_bytes()))?;
/// assert_eq!(file.shape(), (2, 2));
/// let matrix = file.entries::<i64>().into_relation(Duplicates::Reject)?;
/// assert_eq!(matrix.to_vec(), [((0, 1), 7), ((1, 0), 7)]);
/// # Ok::<(), ajar::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct MatrixMarket {
    layout: Layout,
    symmetry: Symmetry,
}

/// Which entries a Matrix Market file lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// The stored ones, each with its indices.
    #[default]
    Coordinate,
    /// All, column by column.
    Array,
}

/// How the upper triangle of a matrix follows from the lower.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symmetry {
    /// It does not, and the file has both.
    #[default]
    General,
    /// It is the same.
    Symmetric,
    /// It is negated, and the diagonal is zero.
    SkewSymmetric,
}

impl MatrixMarket {
    /// The coordinate layout, without symmetry.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the layout to write.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Writes only the lower triangle, after checking that the matrix has this symmetry.
    pub fn symmetry(self, symmetry: Symmetry) -> Self {
        Self { symmetry, ..self }
    }

    /// Why a matrix of this shape cannot have this format.
    fn conflict(self, (rows, columns): (u32, u32), pattern: bool) -> Option<String> {
        if self.symmetry != Symmetry::General && rows != columns {
            Some(format!("a {rows} × {columns} matrix cannot be {}", self.symmetry.keyword()))
        } else if pattern
            && (self.layout == Layout::Array || self.symmetry == Symmetry::SkewSymmetric)
        {
            Some("a pattern has no values, so it cannot be an array or skew-symmetric".into())
        } else {
            None
        }
    }
}

impl Layout {
    fn keyword(self) -> &'static str {
        match self {
            Self::Coordinate => "coordinate",
            Self::Array => "array",
        }
    }
}

impl Symmetry {
    fn keyword(self) -> &'static str {
        match self {
            Self::General => "general",
            Self::Symmetric => "symmetric",
            Self::SkewSymmetric => "skew-symmetric",
        }
    }

    /// The first row of `column` that a file lists.
    fn first_row(self, column: u32) -> u32 {
        match self {
            Self::General => 0,
            Self::Symmetric => column,
            Self::SkewSymmetric => column + 1,
        }
    }

    /// The places that an array file lists, in its order.
    fn places(self, (rows, columns): (u32, u32)) -> impl Iterator<Item = (u32, u32)> {
        let columns = if rows == 0 { 0 } else { columns };
        (0..columns).flat_map(move |j| (self.first_row(j)..rows).map(move |i| (i, j)))
    }
}

/// Whether `text` starts as a Matrix Market file does. Some collections write only one `%`.
pub(super) fn is_banner(text: &str) -> bool {
    let word = text.split_whitespace().next().unwrap_or_default();
    ["%%MatrixMarket", "%MatrixMarket"].iter().any(|banner| banner.eq_ignore_ascii_case(word))
}

pub(super) fn is_zero(number: &str) -> bool {
    super::field::parse::<f64>(number) == Ok(0.0)
}

/// Negates a number as text, which works for every type and leaves overflow to its parser.
fn negate(number: &str) -> String {
    match number.strip_prefix(['-', '\u{2212}']) {
        Some(magnitude) => magnitude.to_owned(),
        None => format!("-{}", number.trim_start_matches('+')),
    }
}
