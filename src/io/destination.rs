//! Where written text goes: a file, gzipped if so named, or a writer.

use super::Error;
use super::source::refusal;
use super::text::LONGEST;
use flate2::{Compression, write::GzEncoder};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// The output of a writer. Any path converts into one, and is gzipped if it ends in `.gz`.
///
/// The text is UTF-8 with `\n` line ends. Data that the format cannot hold is refused before the
/// file is touched.
#[must_use]
pub struct Destination<'a> {
    pub(super) name: String,
    target: Target<'a>,
}

enum Target<'a> {
    File(PathBuf),
    Writer(Box<dyn Write + 'a>),
}

impl<P: AsRef<Path>> From<P> for Destination<'_> {
    fn from(path: P) -> Self {
        let path = path.as_ref();
        Self { name: path.display().to_string(), target: Target::File(path.to_owned()) }
    }
}

impl<'a> Destination<'a> {
    /// Writes to `writer`, which errors call `name`. It needs no buffer.
    pub fn writer(name: impl Into<String>, writer: impl Write + 'a) -> Self {
        Self { name: name.into(), target: Target::Writer(Box::new(writer)) }
    }

    pub(super) fn write(
        self,
        body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let buffered = |output: &mut dyn Write| {
            let mut output = BufWriter::new(output);
            body(&mut output)?;
            output.flush()
        };
        let outcome = match self.target {
            Target::Writer(mut writer) => buffered(&mut writer),
            Target::File(path) => File::create(&path).and_then(|mut file| {
                if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
                    return buffered(&mut file);
                }
                let mut packed = GzEncoder::new(file, Compression::default());
                buffered(&mut packed)?;
                packed.try_finish()
            }),
        };
        outcome.map_err(|error| Error::io(&self.name, "write", &error))
    }
}

/// Writes each of `lines` with its end, and fails at one that is too long for the readers.
pub(super) fn write_lines(
    output: &mut dyn Write,
    lines: impl Iterator<Item = String>,
) -> io::Result<()> {
    for (number, line) in lines.enumerate() {
        if line.len() > LONGEST {
            let cause = format!("a row is longer than the limit of {} MiB", LONGEST >> 20);
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        // Text that starts as an archive or as UTF-16 does needs a byte-order mark.
        let mark =
            if number == 0 && refusal(line.as_bytes(), false).is_some() { "\u{feff}" } else { "" };
        writeln!(output, "{mark}{line}")?;
    }
    Ok(())
}
