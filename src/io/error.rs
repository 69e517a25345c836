//! Errors that say where in a file they arose.

use std::{fmt, io};

/// A file that cannot be read or written, with the place and the cause.
pub struct Error(Box<Details>);

struct Details {
    file: String,
    line: Option<u64>,
    column: Option<usize>,
    cause: String,
    io_kind: Option<io::ErrorKind>,
}

impl Error {
    #[cold]
    pub(super) fn new(file: &str, cause: impl fmt::Display) -> Self {
        let (file, cause) = (file.to_owned(), cause.to_string());
        Self(Box::new(Details { file, line: None, column: None, cause, io_kind: None }))
    }

    pub(super) fn io(file: &str, action: &str, error: &io::Error) -> Self {
        let mut this = Self::new(file, format_args!("cannot {action}: {error}"));
        this.0.io_kind = Some(error.kind());
        this
    }

    pub(super) fn on_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }

    /// `index` counts from 0.
    pub(super) fn in_column(mut self, index: usize) -> Self {
        self.0.column = Some(index + 1);
        self
    }

    /// The file's path, or the name given to the reader or writer.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The field within the row, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// What the system, the allocator or the decompressor reported, if the fault is not in the text.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io_kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.file())?;
        if let Some(line) = self.line() {
            write!(f, ", line {line}")?;
        }
        if let Some(column) = self.column() {
            write!(f, ", column {column}")?;
        }
        write!(f, ": {}", self.0.cause)
    }
}

/// The same as `Display`, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// A file's text as a message shows it: quoted, escaped and short.
pub(super) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
