//! What can go wrong on a cluster.

use serde::{Deserialize, Serialize};
use std::fmt;

/// A fault in the data, the configuration or another worker.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// Whether all workers know of it.
    pub(crate) is_shared: bool,
}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A fault that the query would also meet on one machine.
    Data(ajar::ErrorKind),
    /// A key or annotation could not be serialized, or did not read back as it was.
    Encoding,
    /// The workers differ in their query, its types, terms or domains, or their configuration.
    Mismatch,
    /// A worker stopped early, or its process died.
    WorkerLost,
    /// The configuration is wrong, or the processes could not connect.
    Startup,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string(), is_shared: false }
    }

    pub(crate) fn shared(self) -> Self {
        Self { is_shared: true, ..self }
    }

    pub(crate) fn encoding(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Encoding, format_args!("a row cannot cross the wire: {cause}"))
    }

    /// The cause, for callers that handle some and pass on others.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl From<ajar::Error> for Error {
    fn from(error: ajar::Error) -> Self {
        Self::new(ErrorKind::Data(error.kind()), error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The kinds that one worker can meet alone. Where several do, the first listed is reported.
const LOCAL_KINDS: [ErrorKind; 9] = [
    ErrorKind::Encoding,
    ErrorKind::Data(ajar::ErrorKind::NotANumber),
    ErrorKind::Data(ajar::ErrorKind::Negative),
    ErrorKind::Data(ajar::ErrorKind::EmptyDomain),
    ErrorKind::Data(ajar::ErrorKind::Diverged),
    ErrorKind::Data(ajar::ErrorKind::DuplicateKey),
    ErrorKind::Data(ajar::ErrorKind::Overflow),
    ErrorKind::Data(ajar::ErrorKind::TooManyRows),
    ErrorKind::Data(ajar::ErrorKind::Memory),
];

/// One worker's error, as it is sent to the others. All report the least.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Failure {
    kind: usize,
    message: String,
}

impl From<Error> for Failure {
    fn from(Error { kind, message, .. }: Error) -> Self {
        let kind = LOCAL_KINDS.iter().position(|&known| known == kind);
        Self { kind: kind.unwrap_or(LOCAL_KINDS.len()), message }
    }
}

impl From<Failure> for Error {
    fn from(Failure { kind, message }: Failure) -> Self {
        Self::new(LOCAL_KINDS.get(kind).copied().unwrap_or(ErrorKind::WorkerLost), message).shared()
    }
}

/// What `cluster!` does with `try_cluster!`'s result.
#[track_caller]
pub fn or_panic<T>(outcome: Result<T, Error>) -> T {
    match outcome {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
