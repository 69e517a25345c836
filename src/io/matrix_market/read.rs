//! Reads a Matrix Market file. Its stated size is checked against the entries, never allocated.

use super::triangles::ListedPlaces;
use super::{Layout, MatrixMarket, Symmetry, is_zero, negate};
use crate::io::error::excerpt;
use crate::io::field::parse;
use crate::io::plain::next_words;
use crate::io::rows::Step;
use crate::io::text::Text;
use crate::io::{Error, FromField, Rows, Source};

/// A Matrix Market file whose header has been read.
#[must_use]
pub struct MatrixFile<'a> {
    text: Text<'a>,
    symmetry: Symmetry,
    pattern: bool,
    shape: (u32, u32),
    /// The places still to come, in an array.
    places: Option<Box<dyn Iterator<Item = (u32, u32)>>>,
    /// Kept where a value that is listed on both sides of the diagonal would be doubled.
    listed: Option<ListedPlaces>,
    promised: u64,
    found: u64,
}

impl MatrixMarket {
    /// Opens a file and reads its header.
    ///
    /// # Errors
    /// The file cannot be opened, has a bad header, or is complex.
    pub fn read<'a>(source: impl Into<Source<'a>>) -> Result<MatrixFile<'a>, Error> {
        MatrixFile::open(Text::open(source.into())?)
    }
}

impl<'a> MatrixFile<'a> {
    pub(in crate::io) fn open(mut text: Text<'a>) -> Result<Self, Error> {
        text.is_comment = |line| line.trim_start().starts_with('%');
        while text.next_line()? && text.current().trim().is_empty() {}
        let (format, pattern) = banner(&text)?;
        if !next_content(&mut text)? {
            return Err(text.error("the file ends before the size of the matrix"));
        }
        let is_array = format.layout == Layout::Array;
        let sizes = fields(&text, &["rows", "columns", "entries"][..3 - usize::from(is_array)])?;
        let shape: (u32, u32) = (field(&text, sizes[0], 0)?, field(&text, sizes[1], 1)?);
        if let Some(cause) = format.conflict(shape, pattern) {
            return Err(text.error(cause));
        }
        let (rows, columns, symmetry) = (u64::from(shape.0), u64::from(shape.1), format.symmetry);
        let promised = match symmetry {
            _ if !is_array => field(&text, sizes[2], 2)?,
            Symmetry::General => rows * columns,
            Symmetry::Symmetric => rows * (rows + 1) / 2,
            Symmetry::SkewSymmetric => rows * rows.saturating_sub(1) / 2,
        };
        let places = is_array.then(|| Box::new(symmetry.places(shape)) as _);
        Ok(MatrixFile { text, symmetry, pattern, shape, places, listed: None, promised, found: 0 })
    }

    pub(in crate::io) fn is_array(&self) -> bool {
        self.places.is_some()
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (u32, u32) {
        self.shape
    }

    /// The symmetry that the file states. The rows have both triangles in any case.
    pub fn symmetry(&self) -> Symmetry {
        self.symmetry
    }

    /// Streams the entries, zeros included. Each entry of a pattern file is 1.
    ///
    /// A symmetric file that lists both an entry and its mirror image ends in an error. To see that,
    /// the stream keeps 8 bytes for each place in such a file.
    pub fn entries<K: FromField + 'a>(self) -> Rows<'a, ((u32, u32), K)> {
        self.refusing_both_triangles().rows(|place, number| Ok((place, parse(number)?)))
    }

    /// Streams the places of the entries, zeros included.
    pub fn pattern(self) -> Rows<'a, (u32, u32)> {
        self.rows(|place, number| match number.parse::<f64>() {
            Ok(_) => Ok(place),
            Err(_) => parse::<f64>(number).map(|_| place),
        })
    }

    pub(in crate::io) fn refusing_both_triangles(mut self) -> Self {
        let may_double = self.symmetry != Symmetry::General && !self.is_array();
        self.listed = may_double.then(|| ListedPlaces::new(self.text.name.clone()));
        self
    }

    /// Streams what `entry` makes of each place and the text of its value.
    pub(in crate::io) fn rows<R: 'a>(
        mut self,
        entry: impl Fn((u32, u32), &str) -> Result<R, String> + 'a,
    ) -> Rows<'a, R> {
        let mut mirrored = None;
        Rows::new(self.text.name.clone(), move || match mirrored.take() {
            Some(row) => Ok(Some((row, self.text.line))),
            None => self.next(&entry, &mut mirrored),
        })
    }

    fn next<R>(
        &mut self,
        entry: impl Fn((u32, u32), &str) -> Result<R, String>,
        mirrored: &mut Option<R>,
    ) -> Step<R> {
        let words = next_words(&mut self.text, b' ');
        let more = words.is_some() || next_content(&mut self.text)?;
        let (text, promised) = (&self.text, self.promised);
        let fields = |names: &[&str]| match words {
            Some(([a, b, c], count)) if count == names.len() => {
                Ok([text.part(a), text.part(b), text.part(c)])
            }
            _ => fields(text, names),
        };
        if more == (self.found == promised) {
            let found = if more { "more".to_owned() } else { self.found.to_string() };
            let cause = format!("the header promises {promised} entries, but the file has {found}");
            return Err(text.error(cause));
        } else if !more {
            return self.finish().map(|()| None);
        }
        self.found += 1;
        let ((row, column), number, at) = match self.places.as_mut().and_then(Iterator::next) {
            Some(place) => (place, fields(&["value"])?[0], 0),
            None => {
                let names = &["row", "column", "value"][..3 - usize::from(self.pattern)];
                let [row, column, number] = fields(names)?;
                let place =
                    (index(text, row, 0, self.shape.0)?, index(text, column, 1, self.shape.1)?);
                (place, if self.pattern { "1" } else { number }, 2)
            }
        };
        if let Some(places) = &mut self.listed {
            places.add((row, column))?;
        }
        let fault = |cause: String| text.error(cause).in_column(at);
        let listed = entry((row, column), number).map_err(fault)?;
        *mirrored = match (self.symmetry, row == column) {
            (Symmetry::SkewSymmetric, true) if !is_zero(number) => {
                return Err(fault("the diagonal of a skew-symmetric matrix must be zero".into()));
            }
            (Symmetry::General, _) | (_, true) => None,
            (Symmetry::Symmetric, _) => Some(entry((column, row), number).map_err(fault)?),
            (Symmetry::SkewSymmetric, _) => Some(
                entry((column, row), &negate(number))
                    .map_err(|cause| fault(format!("the mirrored entry {cause}")))?,
            ),
        };
        Ok(Some((listed, text.line)))
    }

    fn finish(&mut self) -> Result<(), Error> {
        let Some((row, column)) = self.listed.take().and_then(ListedPlaces::listed_twice) else {
            return Ok(());
        };
        let (row, column, symmetry) = (row + 1, column + 1, self.symmetry.keyword());
        let cause = format!(
            "the entries `{row} {column}` and `{column} {row}` are both listed, but a {symmetry} \
             file lists only one of them; if it has the whole matrix, call it general in line 1"
        );
        Err(Error::new(&self.text.name, cause))
    }
}

/// The format that the current line states, and whether it is a pattern.
fn banner(text: &Text<'_>) -> Result<(MatrixMarket, bool), Error> {
    let line = text.current().to_ascii_lowercase();
    let words: Vec<_> = line.split_whitespace().take(6).collect();
    let ["%%matrixmarket" | "%matrixmarket", "matrix", layout, kind, symmetry] = words[..] else {
        return Err(text.error(format_args!(
            "expected a line like \"%%MatrixMarket matrix coordinate real general\", found {}",
            excerpt(text.current())
        )));
    };
    let unknown = |index: usize, known: &str| {
        let cause = format!("cannot read a matrix that is {}, only {known}", excerpt(words[index]));
        text.error(cause).in_column(index)
    };
    let layout = ([Layout::Coordinate, Layout::Array].into_iter())
        .find(|known| known.keyword() == layout)
        .ok_or_else(|| unknown(2, "coordinate or array"))?;
    if !matches!(kind, "real" | "double" | "integer" | "unsigned-integer" | "pattern") {
        return Err(unknown(3, "real, integer or pattern"));
    }
    let symmetry = ([Symmetry::General, Symmetry::Symmetric, Symmetry::SkewSymmetric].into_iter())
        .find(|known| known.keyword() == symmetry)
        .ok_or_else(|| unknown(4, "general, symmetric or skew-symmetric"))?;
    Ok((MatrixMarket { layout, symmetry }, kind == "pattern"))
}

/// Moves to the next line that is neither blank nor a comment, if there is one.
fn next_content(text: &mut Text<'_>) -> Result<bool, Error> {
    while text.next_line()? {
        if text.current().trim_start().starts_with(|first| first != '%') {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The fields of the current line, which must be as many as `names`.
fn fields<'t>(text: &'t Text<'_>, names: &[&str]) -> Result<[&'t str; 3], Error> {
    let mut words = text.current().split_whitespace();
    let fields: [&str; 3] = std::array::from_fn(|_| words.next().unwrap_or_default());
    if fields.iter().filter(|field| !field.is_empty()).count() + words.count() == names.len() {
        return Ok(fields);
    }
    let (names, found) = (names.join(" "), excerpt(text.current()));
    Err(text.error(format_args!("expected `{names}`, found {found}")))
}

#[inline]
fn field<F: FromField>(text: &Text<'_>, word: &str, at: usize) -> Result<F, Error> {
    parse(word).map_err(|cause| text.error(cause).in_column(at))
}

#[inline]
fn index(text: &Text<'_>, word: &str, at: usize, extent: u32) -> Result<u32, Error> {
    let index: u32 = field(text, word, at)?;
    index.checked_sub(1).filter(|&index| index < extent).ok_or_else(|| {
        text.error(format_args!("the index {index} is not from 1 to {extent}")).in_column(at)
    })
}
