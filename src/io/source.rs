//! Where bytes come from: a file or a reader, counted for progress and unpacked if gzipped.

use super::Error;
use super::gzip::Unpacked;
use encoding_rs::Encoding;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

/// The input of a reader. Any path converts into one.
///
/// Gzip is recognized by its first bytes, whatever the name.
#[must_use]
pub struct Source<'a> {
    name: String,
    input: io::Result<Box<dyn Read + 'a>>,
    size: Option<u64>,
    encoding: Option<String>,
}

impl<P: AsRef<Path>> From<P> for Source<'_> {
    fn from(path: P) -> Self {
        let file = File::open(&path);
        let metadata = file.as_ref().ok().and_then(|file| file.metadata().ok());
        Self {
            name: path.as_ref().display().to_string(),
            input: file.map(|file| Box::new(file) as _),
            size: metadata.filter(|metadata| metadata.is_file()).map(|metadata| metadata.len()),
            encoding: None,
        }
    }
}

impl<'a> Source<'a> {
    /// Reads from `reader`, which errors call `name`. It needs no buffer.
    pub fn reader(name: impl Into<String>, reader: impl Read + 'a) -> Self {
        Self { name: name.into(), input: Ok(Box::new(reader)), size: None, encoding: None }
    }

    /// Names the encoding of a file that has no byte-order mark and is not UTF-8, by a label of
    /// the WHATWG Encoding Standard such as `"windows-1252"`, `"shift_jis"` or `"utf-16le"`.
    pub fn encoding(mut self, label: &str) -> Self {
        self.encoding = Some(label.to_owned());
        self
    }

    /// Calls `report` after each block with the bytes read so far and, for a file, its size.
    /// Both count bytes as stored, before unpacking.
    pub fn progress(mut self, mut report: impl FnMut(u64, Option<u64>) + 'a) -> Self {
        let size = self.size;
        let report = move |done| report(done, size);
        self.input = self.input.map(|input| Box::new(Counted { input, done: 0, report }) as _);
        self
    }

    pub(super) fn open(self) -> Result<Opened<'a>, Error> {
        let name = self.name;
        let known = |label: String| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                Error::new(&name, format!("unknown encoding {label:?}; try \"windows-1252\""))
            })
        };
        let encoding = self.encoding.map(known).transpose()?;
        let input = self.input.map_err(|error| Error::io(&name, "open", &error))?;
        let peek = |input| peek(input).map_err(|error| Error::io(&name, "read", &error));
        let (mut start, mut input) = peek(input)?;
        if start.starts_with(&[0x1f, 0x8b]) {
            (start, input) = peek(Box::new(Unpacked::new(input)))?;
        }
        match refusal(&start, encoding.is_some()) {
            Some(cause) => Err(Error::new(&name, cause)),
            None => Ok(Opened { name, input, encoding: encoding.unwrap_or(encoding_rs::UTF_8) }),
        }
    }
}

pub(super) struct Opened<'a> {
    pub name: String,
    pub input: Box<dyn Read + 'a>,
    /// Holds unless there is a byte-order mark.
    pub encoding: &'static Encoding,
}

/// The first bytes, and a reader that still starts with them.
fn peek<'a>(mut input: Box<dyn Read + 'a>) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut start = Vec::new();
    input.by_ref().take(6).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}

/// Why a file that begins with `start` is not text that can be read.
pub(super) fn refusal(start: &[u8], encoding_given: bool) -> Option<&'static str> {
    Some(match start {
        [b'P', b'K', 3, 4, ..] => "this is a zip archive or a workbook; unpack it, or save as CSV",
        [b'B', b'Z', b'h', _, b'1', b'A', ..]
        | [0xfd, b'7', b'z', b'X', b'Z', 0, ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..] => "this is packed with bzip2, xz or zstd; unpack it first",
        [b'P', b'A', b'R', b'1', 0x15, ..] => "this is a Parquet file; save it as CSV",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "this is an old Excel workbook; save it as CSV",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "this is UTF-32; save it as UTF-8",
        [0, ..] | [_, 0, ..] if !encoding_given => {
            "this is binary, or UTF-16 without a byte-order mark; for that, use \
             `Source::encoding(\"utf-16le\")` or `Source::encoding(\"utf-16be\")`"
        }
        _ => return None,
    })
}

struct Counted<R, F> {
    input: R,
    done: u64,
    report: F,
}

impl<R: Read, F: FnMut(u64)> Read for Counted<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.done += count as u64;
        (self.report)(self.done);
        Ok(count)
    }
}
